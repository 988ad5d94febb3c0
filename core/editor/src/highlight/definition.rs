//! What a highlight group is set to.

use super::colors::{nearest_indexed, rgb_color, terminal_color};
use super::{Attributes, Color, GroupId, Style};
use crate::{Result, bail, error};
use tenon_text::Str;

/// A `guifg`, `guibg` or `guisp`, with the name that it was given by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GuiColor {
    pub name: Str,
    pub rgb: u32,
}

impl GuiColor {
    pub fn from_rgb(rgb: u32) -> GuiColor {
        let digit = |place: u32| b"0123456789abcdef"[(rgb >> (4 * place) & 0xf) as usize];
        let name = [b'#', digit(5), digit(4), digit(3), digit(2), digit(1), digit(0)];
        GuiColor { name: name[..].into(), rgb }
    }
}

/// Indexes the colours of a [`Definition`].
pub const FOREGROUND: usize = 0;
pub const BACKGROUND: usize = 1;
pub const SPECIAL: usize = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definition {
    /// Takes the place of all else.
    pub link: Option<GroupId>,
    pub term: Attributes,
    pub cterm: Attributes,
    pub gui: Attributes,
    pub cterm_colors: [Option<u8>; 3],
    pub gui_colors: [Option<GuiColor>; 3],
    pub blend: Option<u8>,
    /// `start`, `stop`, `font` and `ctermfont`, which are only listed.
    pub unused: Vec<(&'static str, Str)>,
    /// The link that `:highlight clear` goes back to.
    pub default_link: Option<GroupId>,
    /// Whether it was set with `default`.
    pub is_default: bool,
    /// Whether `:highlight clear` was the last to set it, which keeps it out of completions.
    pub is_forgotten: bool,
}

const CTERM_KEYS: [&str; 3] = ["ctermfg", "ctermbg", "ctermul"];
const GUI_KEYS: [&str; 3] = ["guifg", "guibg", "guisp"];
const UNUSED_KEYS: [&str; 4] = ["start", "stop", "ctermfont", "font"];

impl Definition {
    /// Whether it has colours or attributes of its own.
    pub fn has_look(&self) -> bool {
        !(self.term | self.cterm | self.gui).is_empty()
            || self.cterm_colors.iter().any(Option::is_some)
            || self.gui_colors.iter().any(Option::is_some)
            || self.blend.is_some()
    }

    pub fn is_cleared(&self) -> bool {
        self.link.is_none() && !self.has_look() && self.unused.is_empty()
    }

    /// With nothing set but its default link.
    #[must_use]
    pub fn cleared(&self) -> Definition {
        Definition { link: self.default_link, default_link: self.default_link, ..Definition::default() }
    }

    /// Without true colours, a group that has only those gets the nearest that the terminal has.
    pub fn style(&self, true_colors: bool) -> Style {
        let approximates = !true_colors && self.cterm_colors == [None; 3];
        let [fg, bg, special] = [FOREGROUND, BACKGROUND, SPECIAL].map(|which| match &self.gui_colors[which] {
            Some(color) if true_colors => {
                let [_, channels @ ..] = color.rgb.to_be_bytes();
                Some(Color::Rgb(channels))
            }
            Some(color) if approximates && color.name.starts_with(b"#") => {
                Some(Color::Indexed(nearest_indexed(color.rgb)))
            }
            _ if true_colors && self.gui_colors.iter().any(Option::is_some) => None,
            _ => self.cterm_colors[which].map(Color::Indexed),
        });
        Style { fg, bg, special, attributes: if true_colors { self.gui | self.cterm_only() } else { self.cterm } }
    }

    /// Vim's colour schemes expect `cterm` attributes under 'termguicolors' too, and Neovim's expect `gui` ones.
    fn cterm_only(&self) -> Attributes {
        if self.gui.is_empty() && self.gui_colors.iter().all(Option::is_none) {
            self.cterm
        } else {
            Attributes::empty()
        }
    }

    /// One `key=value` of `:highlight`. `normal` gives the colours called `fg` and `bg`.
    pub fn set(&mut self, key: &str, value: &str, normal: &Definition) -> Result<()> {
        let is_none = value.eq_ignore_ascii_case("none");
        let of_normal = match value.to_ascii_lowercase().as_str() {
            "fg" | "foreground" => Some(FOREGROUND),
            "bg" | "background" => Some(BACKGROUND),
            "ul" => Some(SPECIAL),
            _ => None,
        };
        if let Some(which) = CTERM_KEYS.iter().position(|own| *own == key) {
            self.cterm_colors[which] = match of_normal {
                _ if is_none || value == "-1" => None,
                Some(source) => Some(normal.cterm_colors[source].ok_or_else(|| unknown_normal_color(source))?),
                None => Some(
                    terminal_color(value)
                        .ok_or_else(|| error!("E421: Color name or number not recognized: {key}={value}"))?,
                ),
            };
        } else if let Some(which) = GUI_KEYS.iter().position(|own| *own == key) {
            let rgb = match of_normal {
                _ if is_none => None,
                Some(source) => normal.gui_colors[source].as_ref().map(|color| color.rgb),
                None => Some(rgb_color(value).ok_or_else(|| error!("E254: Cannot allocate color {value}"))?),
            };
            self.gui_colors[which] = rgb.map(|rgb| GuiColor { name: value.into(), rgb });
        } else if let Some(&key) = UNUSED_KEYS.iter().find(|own| **own == key) {
            self.unused.retain(|(own, _)| *own != key);
            self.unused.extend((!is_none).then(|| (key, value.into())));
        } else {
            match key {
                "term" => self.term = parse_attributes(value)?,
                "cterm" => self.cterm = parse_attributes(value)?,
                "gui" => self.gui = parse_attributes(value)?,
                "blend" => self.blend = value.parse().ok(),
                _ => bail!("E423: Illegal argument: {key}={value}"),
            }
        }
        Ok(())
    }

    /// Each key that is set, with its value, in the order that `:highlight` lists them.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let attributes = |key, set: Attributes| (!set.is_empty()).then(|| (key, Vec::from_iter(set.names()).join(",")));
        let unused =
            |key| self.unused.iter().find(|(own, _)| *own == key).map(|(key, value)| (*key, value.to_string()));
        let mut settings = vec![attributes("term", self.term), unused("start"), unused("stop")];
        settings.push(attributes("cterm", self.cterm));
        settings.extend(CTERM_KEYS.iter().zip(self.cterm_colors).map(|(key, color)| Some((*key, color?.to_string()))));
        settings.extend([unused("ctermfont"), attributes("gui", self.gui)]);
        settings.extend(
            GUI_KEYS.iter().zip(&self.gui_colors).map(|(key, color)| Some((*key, color.as_ref()?.name.to_string()))),
        );
        settings.extend([unused("font"), self.blend.map(|blend| ("blend", blend.to_string()))]);
        settings.into_iter().flatten().collect()
    }
}

fn unknown_normal_color(which: usize) -> crate::Error {
    crate::Error::new(["E419: FG color unknown", "E420: BG color unknown", "E453: UL color unknown"][which])
}

fn parse_attributes(list: &str) -> Result<Attributes> {
    let names = list.split(',').filter(|name| !name.is_empty());
    names.map(|name| Attributes::named(name).ok_or_else(|| error!("E418: Illegal value: {list}"))).collect()
}
