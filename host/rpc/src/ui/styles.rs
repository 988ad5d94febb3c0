//! The numbers by which a screen knows styles.

use super::{Batch, Ui};
use rustc_hash::FxHashMap;
use tenon_editor::highlight::{Attributes, Color, Style};
use tenon_editor::{Dict, Editor, Value, list};

#[derive(Default)]
pub struct Styles {
    /// What has the number 0, and whose colours the others leave out.
    normal: Option<Style>,
    numbers: FxHashMap<Style, usize>,
}

fn color_number(color: Color, as_rgb: bool) -> Option<i64> {
    match color {
        Color::Rgb([red, green, blue]) if as_rgb => Some(u32::from_be_bytes([0, red, green, blue]).into()),
        Color::Indexed(index) if !as_rgb => Some(index.into()),
        _ => None,
    }
}

impl Styles {
    pub fn attributes(&self, style: Style, as_rgb: bool) -> Dict {
        let normal = self.normal.unwrap_or_default();
        let flags = (style.attributes - Attributes::NOCOMBINE).names().map(|name| (name.to_owned(), Value::from(true)));
        let colors = [
            ("foreground", style.fg, normal.fg),
            ("background", style.bg, normal.bg),
            ("special", style.special, None),
        ];
        let colors = colors.into_iter().filter(|(_, own, usual)| own != usual);
        let colors =
            colors.filter_map(|(name, color, _)| Some((name.to_owned(), color_number(color?, as_rgb)?.into())));
        flags.chain(colors).collect()
    }

    /// Defines it first, if it is new.
    pub fn number(&mut self, style: Style, batch: &mut Batch) -> usize {
        if style == self.normal.unwrap_or_default() || style == Style::default() {
            return 0;
        }
        if let Some(&number) = self.numbers.get(&style) {
            return number;
        }
        let number = self.numbers.len() + 1;
        self.numbers.insert(style, number);
        let [rgb, cterm] = [true, false].map(|as_rgb| self.attributes(style, as_rgb).into());
        batch.push("hl_attr_define", [number.into(), rgb, cterm, list![]]);
        number
    }
}

impl Ui {
    /// When `Normal` changes, every style means something else.
    pub(super) fn follow_normal(&self, ed: &Editor, batch: &mut Batch) {
        let normal = ed.style_named("Normal");
        if self.styles.borrow().normal == Some(normal) {
            return;
        }
        self.repaint();
        self.styles.borrow_mut().normal = Some(normal);
        let number = |color: Option<Color>, as_rgb| color.and_then(|color| color_number(color, as_rgb));
        let is_dark = ed.string(tenon_editor::opt::background) == "dark";
        let (usual_fg, usual_bg) = if is_dark { (0xff_ffff, 0) } else { (0, 0xff_ffff) };
        let colors = [(normal.fg, usual_fg), (normal.bg, usual_bg), (normal.special, 0xff_0000)];
        let [fg, bg, special] = colors.map(|(color, usual)| {
            Value::from(number(color, true).unwrap_or(if self.options.flag("ext_termcolors") { -1 } else { usual }))
        });
        let [cterm_fg, cterm_bg] =
            [normal.fg, normal.bg].map(|color| number(color, false).map_or(0, |index| index + 1));
        if !self.options.flag("ext_linegrid") {
            for (event, color) in [("update_fg", &fg), ("update_bg", &bg), ("update_sp", &special)] {
                batch.push(event, [color.clone()]);
            }
        }
        batch.push("default_colors_set", [fg, bg, special, cterm_fg.into(), cterm_bg.into()]);
    }
}
