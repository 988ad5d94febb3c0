//! What options and the mode ask of the terminal besides its cells.

use bstr::ByteSlice;
use crossterm::cursor::SetCursorStyle;
use crossterm::event::DisableMouseCapture;
use crossterm::queue;
use crossterm::terminal::SetTitle;
use std::io::{self, Write};
use tenon_editor::autocmd::Event;
use tenon_editor::mode::Mode;
use tenon_editor::options::split_list;
use tenon_editor::{Editor, Str, opt};

/// Presses, drags and the wheel, with any coordinates.
const REPORT_MOUSE: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
const REPORT_MOVEMENT: &[u8] = b"\x1b[?1003h";
const ASK_VERSION: &[u8] = b"\x1b[>c";

#[derive(Clone, Copy, Default, PartialEq)]
enum Mouse {
    #[default]
    Off,
    Buttons,
    Movement,
}

#[derive(Default, PartialEq)]
pub struct Features {
    mouse: Mouse,
    /// Asked only for a script that waits for it: a slow answer could reach the shell after the editor has ended.
    version: bool,
    cursor: Option<SetCursorStyle>,
    /// 't_SI' or 't_SR' while typing.
    typing_code: Option<Str>,
    /// 't_EI'.
    end_typing_code: Str,
    /// What turns a 'keyprotocol' on and off.
    key_protocol: Option<[&'static str; 2]>,
    title: Option<String>,
    old_title: Str,
    icon: Option<String>,
}

fn mouse(ed: &Editor) -> Mouse {
    match ed.wants_mouse() {
        true if ed.flag(opt::mousemoveevent) => Mouse::Movement,
        true => Mouse::Buttons,
        false => Mouse::Off,
    }
}

/// From the last item of 'guicursor' that names the mode and a shape.
fn cursor(ed: &Editor) -> Option<SetCursorStyle> {
    let mode: &[u8] = match ed.mode {
        Mode::Cmdline if ed.cmdline.as_ref().is_some_and(|line| line.cursor < line.text.len()) => b"ci",
        Mode::Cmdline => b"c",
        Mode::Insert => b"i",
        Mode::Replace | Mode::VirtualReplace => b"r",
        Mode::OperatorPending(_) => b"o",
        Mode::Terminal => b"t",
        Mode::Normal if ed.visual.is_some() => b"v",
        Mode::Normal => b"n",
    };
    let items = split_list(&ed.string(opt::guicursor));
    let (mut shape, mut blinks) = (None, false);
    for (modes, parts) in items.iter().filter_map(|item| item.split_once_str(":")) {
        let applies = modes.split_str("-").any(|own| own == mode || own == b"a");
        for part in parts.split_str("-").filter(|_| applies) {
            match part.split_at(part.iter().take_while(|byte| byte.is_ascii_lowercase()).count()) {
                (name @ (b"block" | b"ver" | b"hor"), _) => shape = Some(name),
                (b"blinkon", time) => blinks = time != b"0",
                _ => {}
            }
        }
    }
    (!items.is_empty()).then_some(match (shape, blinks) {
        (Some(b"ver"), false) => SetCursorStyle::SteadyBar,
        (Some(b"ver"), true) => SetCursorStyle::BlinkingBar,
        (Some(b"hor"), false) => SetCursorStyle::SteadyUnderScore,
        (Some(b"hor"), true) => SetCursorStyle::BlinkingUnderScore,
        (_, false) => SetCursorStyle::SteadyBlock,
        (_, true) => SetCursorStyle::BlinkingBlock,
    })
}

/// By the first item of 'keyprotocol' whose text is part of the terminal's name.
fn key_protocol(ed: &Editor) -> Option<[&'static str; 2]> {
    let (term, list) = (ed.string(opt::term), ed.string(opt::keyprotocol));
    let mut items = list.split_str(",").filter_map(|item| item.rsplit_once_str(":"));
    match items.find(|(name, _)| term.contains_str(name))?.1 {
        b"mok2" => Some(["\x1b[>4;2m", "\x1b[>4;m"]),
        b"kitty" => Some(["\x1b[=1;1u", "\x1b[=0;1u"]),
        _ => None,
    }
}

impl Features {
    pub fn wanted_by(ed: &mut Editor) -> Features {
        let (title, icon) = (tenon_draw::title(ed), tenon_draw::icon(ed));
        let code = |name: &str| ed.options.terminal_codes.get(name.as_bytes()).filter(|code| !code.is_empty()).cloned();
        let typing_code = match ed.mode {
            Mode::Insert => code("t_SI"),
            Mode::Replace | Mode::VirtualReplace => code("t_SR").or_else(|| code("t_SI")),
            _ => None,
        };
        Features {
            mouse: mouse(ed),
            version: [Event::TermResponse, Event::TermResponseAll].into_iter().any(|event| ed.autocmds.has(event))
                && !ed.vvar("termresponse").is_truthy(),
            cursor: cursor(ed),
            typing_code,
            end_typing_code: code("t_EI").unwrap_or_default(),
            key_protocol: key_protocol(ed),
            old_title: title.as_ref().map(|_| ed.string(opt::titleold)).unwrap_or_default(),
            title,
            icon,
        }
    }

    pub fn switch_from(&self, old: &Features, bytes: &mut Vec<u8>) -> io::Result<()> {
        if old.mouse != self.mouse {
            if old.mouse != Mouse::Off {
                queue!(bytes, DisableMouseCapture)?;
            }
            bytes.extend(if self.mouse == Mouse::Off { b"" } else { REPORT_MOUSE });
            bytes.extend(if self.mouse == Mouse::Movement { REPORT_MOVEMENT } else { b"" });
        }
        if self.version && !old.version {
            bytes.extend(ASK_VERSION);
        }
        if old.cursor != self.cursor {
            queue!(bytes, self.cursor.unwrap_or(SetCursorStyle::DefaultUserShape))?;
        }
        if old.typing_code != self.typing_code {
            bytes.extend_from_slice(self.typing_code.as_ref().unwrap_or(&old.end_typing_code));
        }
        if old.key_protocol != self.key_protocol {
            write!(
                bytes,
                "{}{}",
                old.key_protocol.map_or("", |[_, off]| off),
                self.key_protocol.map_or("", |[on, _]| on)
            )?;
        }
        if let Some(title) = self.title.as_ref().filter(|_| old.title != self.title) {
            queue!(bytes, SetTitle(title))?;
        }
        // Setting the title sets the icon too.
        match &self.icon {
            Some(icon) if (&old.icon, &old.title) != (&self.icon, &self.title) => write!(bytes, "\x1b]1;{icon}\x07"),
            _ => Ok(()),
        }
    }

    /// What takes them all back.
    pub fn farewell(&self) -> io::Result<Vec<u8>> {
        let title = (!self.old_title.is_empty()).then(|| self.old_title.lossy().replace(char::is_control, ""));
        let mut bytes = Vec::new();
        Features { title, ..Features::default() }.switch_from(self, &mut bytes)?;
        Ok(bytes)
    }
}
