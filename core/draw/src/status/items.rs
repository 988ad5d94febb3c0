//! What each letter of a status line format stands for, in the current window.

use tenon_editor::files::path;
use tenon_editor::{Buffer, Editor, Str, Window, opt};
use tenon_text::chars;

pub enum Item {
    Text(Str),
    /// Text that may start with a comma of its own.
    Flag(Str),
    Number(Str),
}

pub fn value(ed: &Editor, letter: u8) -> Item {
    let (buffer, cursor) = (ed.buf(), ed.cursor());
    let number = |number: usize| Item::Number(Str::of_number(number as i64));
    let flag = |applies: bool, lower: &str, upper: &str| {
        Item::Flag(
            if !applies {
                ""
            } else if letter.is_ascii_lowercase() {
                lower
            } else {
                upper
            }
            .into(),
        )
    };
    let character = || u32::from(chars::decode(ed.cursor_line().get(cursor.col..).unwrap_or_default()).0);
    let offset = || buffer.text().offset_of_line(cursor.line) + cursor.col + 1;
    let (filetype, kind) = (buffer.options.bytes(opt::filetype), buffer.options.bytes(opt::buftype));
    let col = || cursor_byte(ed, ed.win());
    match letter {
        b'f' | b'F' | b't' if buffer.terminal().is_some_and(|terminal| terminal.label().is_some()) => {
            Item::Text(file_name(buffer))
        }
        b'F' if !buffer.name().is_empty() => Item::Text(path::with_tilde(&buffer.full_name())),
        b'f' | b'F' => Item::Text(file_name(buffer)),
        b't' => Item::Text(path::tail(&buffer.display_name()).into()),
        b'm' | b'M' if !ed.flag(opt::modifiable) => flag(
            true,
            if buffer.is_modified() { "[+-]" } else { "[-]" },
            if buffer.is_modified() { ",+-" } else { ",-" },
        ),
        b'm' | b'M' => flag(buffer.is_modified(), "[+]", ",+"),
        b'r' | b'R' => flag(ed.flag(opt::readonly), "[RO]", ",RO"),
        b'h' | b'H' => flag(kind == b"help", "[Help]", ",HLP"),
        b'w' | b'W' => flag(ed.flag(opt::previewwindow), "[Preview]", ",PRV"),
        b'y' | b'Y' if filetype.is_empty() => Item::Flag(Str::new()),
        b'y' => Item::Flag(Str::concat(&[b"[", filetype, b"]"])),
        b'Y' => Item::Flag(Str::concat(&[b",", &filetype.to_ascii_uppercase()])),
        b'q' => flag(kind == b"quickfix", &buffer.display_name().lossy(), ""),
        b'n' => number(buffer.id.0),
        b'b' => number(character() as usize),
        b'B' => Item::Number(format!("{:X}", character()).into()),
        b'o' => number(offset()),
        b'O' => Item::Number(format!("{:X}", offset()).into()),
        b'N' => number(ed.tabs.current + 1),
        b'l' => number(if buffer.text().is_empty() { 0 } else { cursor.line }),
        b'L' => number(buffer.line_count()),
        b'c' => number(col()),
        b'v' => number(ed.cursor_column(ed.win()) + 1),
        b'V' => Item::Text(
            Some(ed.cursor_column(ed.win()) + 1)
                .filter(|&column| column != col())
                .map(|column| format!("-{column}"))
                .unwrap_or_default()
                .into(),
        ),
        b'p' => number(cursor.line * 100 / buffer.line_count()),
        b'P' => Item::Text(scrolled(ed, ed.win())),
        b'S' => {
            Item::Text(if ed.flag(opt::showcmd) { crate::command_area::pending_text(ed).into() } else { Str::new() })
        }
        b'k' => Item::Text(ed.keymap_name(buffer).map(|name| format!("<{name}>")).unwrap_or_default().into()),
        b'a' => match ed.win().arguments.borrow().len() {
            count @ 2.. => Item::Text(format!(" ({} of {count})", ed.win().argument_index + 1).into()),
            _ => Item::Text(Str::new()),
        },
        _ => Item::Text(Str::new()),
    }
}

/// `%f`
pub fn file_name(buffer: &Buffer) -> Str {
    match buffer.terminal().and_then(|terminal| terminal.label()) {
        Some(label) => Str::concat(&[&buffer.name(), b" [", &label, b"]"]),
        None if buffer.options.string(opt::buftype) == "help" => path::tail(&buffer.name()).into(),
        None => buffer.display_name(),
    }
}

/// `%c`, which is 0 in an empty line.
pub fn cursor_byte(ed: &Editor, window: &Window) -> usize {
    let is_empty = ed.buffer_of(window).text().line_len(window.cursor.line) == 0;
    if is_empty && !ed.mode.is_inserting() { 0 } else { window.cursor.col + 1 }
}

/// `%P`
pub fn scrolled(ed: &Editor, window: &Window) -> Str {
    match (window.top_line - 1, ed.buffer_of(window).line_count() - ed.bottom_line(window)) {
        (0, 0) => "All".into(),
        (0, _) => "Top".into(),
        (_, 0) => "Bot".into(),
        (above, below) => {
            let percent = Str::of_number((above * 100 / (above + below)) as i64);
            Str::concat(&[if percent.len() < 2 { b" " } else { b"" }, &percent, b"%"])
        }
    }
}
