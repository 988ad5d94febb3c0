//! What a client is told besides the cells: the mode with its cursor, the mouse, the title and some options.

use super::{Batch, OPTIONS, Ui};
use crate::msgpack::pack;
use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use tenon_editor::mode::Mode;
use tenon_editor::options::{OptionId, Target, split_list};
use tenon_editor::{Dict, Editor, Str, Value, dict, opt};

/// Each with its name in 'guicursor'. Clients know them by their places.
const MODES: [(&str, &str); 18] = [
    ("normal", "n"),
    ("visual", "v"),
    ("insert", "i"),
    ("replace", "r"),
    ("cmdline_normal", "c"),
    ("cmdline_insert", "ci"),
    ("cmdline_replace", "cr"),
    ("operator", "o"),
    ("visual_select", "ve"),
    ("cmdline_hover", "e"),
    ("statusline_hover", "s"),
    ("statusline_drag", "sd"),
    ("vsep_hover", "vs"),
    ("vsep_drag", "vd"),
    ("more", "m"),
    ("more_lastline", "ml"),
    ("showmatch", "sm"),
    ("terminal", "t"),
];

const SHARED_OPTIONS: &str = "ambiwidth emoji guifont guifontwide linespace mousefocus mousehide mousemoveevent pumblend \
                              showtabline termguicolors termsync ttimeout ttimeoutlen verbose";

/// The last that was sent about each subject, packed.
pub type Shown = FxHashMap<&'static str, Vec<u8>>;

fn mode(ed: &Editor) -> &'static str {
    match ed.mode {
        Mode::Cmdline if ed.cmdline.as_ref().is_some_and(|line| line.cursor < line.text.len()) => "ci",
        Mode::Cmdline => "c",
        Mode::Insert => "i",
        Mode::Replace | Mode::VirtualReplace => "r",
        Mode::OperatorPending(_) => "o",
        Mode::Terminal => "t",
        Mode::Normal if ed.visual.is_none() => "n",
        Mode::Normal if ed.string(opt::selection) == "exclusive" => "ve",
        Mode::Normal => "v",
    }
}

fn cursor_style(items: &[Str], name: &str, letters: &str) -> Dict {
    let style = dict! {
        "name" => name, "short_name" => letters, "cursor_shape" => "block", "cell_percentage" => 0, "blinkwait" => 0,
        "blinkon" => 0, "blinkoff" => 0, "attr_id" => 0, "attr_id_lm" => 0, "hl_id" => 0, "id_lm" => 0, "mouse_shape" => 0,
    };
    let items = items.iter().filter_map(|item| item.split_once_str(":"));
    let own = items.filter(|(modes, _)| modes.split_str("-").any(|mode| mode == letters.as_bytes() || mode == b"a"));
    for part in own.flat_map(|(_, parts)| parts.split_str("-")) {
        let (word, digits) = part.split_at(part.iter().take_while(|byte| byte.is_ascii_lowercase()).count());
        let number = tenon_editor::value::parse_number(digits).0;
        let shape = match word {
            b"block" => "block",
            b"ver" => "vertical",
            b"hor" => "horizontal",
            b"blinkwait" | b"blinkon" | b"blinkoff" => {
                style.insert(word, number);
                continue;
            }
            _ => continue,
        };
        style.insert("cursor_shape", shape);
        style.insert("cell_percentage", number);
    }
    style
}

impl Ui {
    fn is_news(&self, subject: &'static str, state: &Value) -> bool {
        let packed = pack(state);
        self.status.borrow_mut().insert(subject, packed.clone()) != Some(packed)
    }

    pub(super) fn describe_status(&self, ed: &mut Editor, batch: &mut Batch) {
        let editor_options = SHARED_OPTIONS.split_whitespace().filter_map(|name| {
            let id = OptionId::find(name.as_bytes())?;
            Some((name, if id.is_flag() { ed.flag(id).into() } else { ed.option(id, Target::Both) }))
        });
        let own_options = OPTIONS[1..].iter().map(|&name| (name, self.options.flag(name).into()));
        for (name, value) in editor_options.chain(own_options).filter(|(name, value)| self.is_news(name, value)) {
            batch.push("option_set", [name.into(), value]);
        }
        let shapes = ed.string(opt::guicursor);
        if self.is_news("shapes", &shapes.clone().into()) {
            let items = split_list(&shapes);
            let styles = Value::list(MODES.map(|(name, letters)| cursor_style(&items, name, letters)));
            batch.push("mode_info_set", [(!items.is_empty()).into(), styles]);
        }
        let letters = mode(ed);
        if self.is_news("mode", &letters.into()) {
            let index = MODES.iter().position(|(_, own)| *own == letters).unwrap_or(0);
            batch.push("mode_change", [MODES[index].0.into(), index.into()]);
        }
        let has_mouse = ed.wants_mouse();
        if self.is_news("mouse", &has_mouse.into()) {
            batch.push(if has_mouse { "mouse_on" } else { "mouse_off" }, []);
        }
        let folder = std::env::current_dir().ok().map(|folder| folder.to_string_lossy().into_owned());
        for (event, text) in
            [("set_title", tenon_draw::title(ed)), ("set_icon", tenon_draw::icon(ed)), ("chdir", folder)]
        {
            if let Some(text) = text.map(Value::from).filter(|text| self.is_news(event, text)) {
                batch.push(event, [text]);
            }
        }
    }
}
