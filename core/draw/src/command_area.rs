//! The bottom of the screen: messages, the command line, the mode and the ruler.

use crate::Grid;
use crate::status::ruler;
use tenon_editor::highlight::{Highlights, Style};
use tenon_editor::messages::{PENDING_KEYS_WIDTH, Rows, tail};
use tenon_editor::mode::{Cmdline, Kind, MenuPlace, Mode, Widgets};
use tenon_editor::windows::Rect;
use tenon_editor::{Editor, Str, opt};
use tenon_text::chars;

/// What the area shows. Rows beyond 'cmdheight' push the windows up.
#[derive(Default)]
pub struct Contents {
    rows: Rows,
    /// Its row and column, when it has the cursor.
    cursor: Option<(usize, usize)>,
    /// The name of the mode, which has the last row.
    label: Option<String>,
    /// Whether there are messages among the rows.
    pub has_messages: bool,
}

/// Whether the name of a mode was shown. The messages above it go when it does.
#[derive(Default)]
struct HadLabel(bool);

impl Contents {
    pub fn of(ed: &mut Editor) -> Contents {
        if ed.display.external.contains(Widgets::MESSAGES) {
            return Contents::default();
        }
        let ((screen_rows, columns), height) = (ed.screen_size(), ed.size(opt::cmdheight));
        let has_cmdline =
            ed.cmdline.as_ref().is_some_and(|line| !line.silent) && !ed.display.external.contains(Widgets::CMDLINE);
        let area = &ed.messages.area;
        let is_free = area.rows.len() < height || area.seen && !area.outranks_mode;
        let label = mode_label(ed).filter(|_| !has_cmdline && area.prompt.is_none() && height > 0 && is_free);
        let had_label = std::mem::replace(&mut ed.state::<HadLabel>().0, label.is_some());
        let awaits_answer = ed.is_script_waiting() && !ed.messages.area.seen && !ed.messages.area.is_read;
        let area = &mut ed.messages.area;
        if has_cmdline {
            area.drop_entered();
        } else if area.seen && had_label && label.is_none() && !area.is_fresh {
            area.clear();
        } else if label.is_some() {
            area.rows.truncate(height - 1);
        }
        area.is_fresh &= !area.seen;
        let mut rows = area.rows.window(screen_rows, area.rows_below);
        let has_messages = !rows.is_empty();
        if has_messages && ed.display.menu.as_ref().is_some_and(|menu| matches!(menu.place, MenuPlace::Row)) {
            // 'wildmenu' must not cover a listing.
            rows.new_line();
            rows.new_line();
        }
        let cursor = match (&area.prompt, ed.cmdline.as_ref().filter(|_| has_cmdline)) {
            (Some(prompt), _) => {
                rows.fresh_line();
                rows.push(&prompt.text, &prompt.group, columns);
                Some((rows.len() - 1, rows.col()))
            }
            (None, Some(cmdline)) => Some(push_cmdline(&mut rows, cmdline, columns)),
            (None, None) => (has_messages && awaits_answer).then(|| (rows.len() - 1, rows.col())),
        };
        Contents { rows, cursor, label, has_messages }
    }

    /// How far the windows are pushed up.
    pub fn overflow(&self, ed: &Editor) -> usize {
        self.rows.len().saturating_sub(ed.size(opt::cmdheight).max(1))
    }
}

/// Returns the cursor's position.
fn push_cmdline(rows: &mut Rows, cmdline: &Cmdline, columns: usize) -> (usize, usize) {
    let shown =
        |text: &[u8]| if cmdline.secret { b"*".repeat(chars::clusters(text).count()) } else { chars::printable(text) };
    let (before, after) = cmdline.text.split_at(cmdline.cursor.min(cmdline.text.len()));
    rows.fresh_line();
    rows.push(&cmdline.prompt, &cmdline.group, columns);
    rows.push(&shown(before), &Str::new(), columns);
    let cursor = (rows.len() - 1, rows.col());
    rows.push(&shown(after), &Str::new(), columns);
    cursor
}

fn mode_name(ed: &Editor) -> String {
    if ed.mode == Mode::Normal && ed.visual.is_none() && ed.display.resume.is_none() {
        return String::new();
    }
    let resumed = ed.display.resume.map(|mode| match mode {
        Mode::Insert => "(insert)".to_owned(),
        Mode::Terminal => "(terminal)".to_owned(),
        Mode::VirtualReplace => "(vreplace)".to_owned(),
        _ => "(replace)".to_owned(),
    });
    let parts = match ed.visual {
        Some(visual) => {
            let name = if visual.select { "SELECT" } else { "VISUAL" };
            [resumed, Some(name.to_owned() + ["", " LINE", " BLOCK"][visual.kind as usize]), None]
        }
        None if ed.mode.is_inserting() => {
            let name = match ed.mode {
                Mode::Replace => "REPLACE",
                Mode::VirtualReplace => "VREPLACE",
                _ if ed.flag(opt::revins) => "REVERSE INSERT",
                _ => "INSERT",
            };
            let language = ed.keymap_name(ed.buf()).map(|name| format!("({name})"));
            [Some(name.to_owned()), language, ed.flag(opt::paste).then(|| "(paste)".to_owned())]
        }
        None if ed.mode == Mode::Terminal => {
            [ed.buf().terminal().filter(|own| !own.is_automatic).map(|_| "TERMINAL".to_owned()), None, None]
        }
        None => [resumed, None, None],
    };
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The name of a submode gives way to its note on a narrow screen.
fn submode_label(label: &str, note: &str, columns: usize) -> String {
    let width = |text: &str| chars::str_width(text.as_bytes());
    let label = if "--  ".len() + width(label) + width(note) < columns { label } else { "" };
    ["--", label, note].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

fn mode_label(ed: &Editor) -> Option<String> {
    let name = match &ed.display.label {
        _ if !ed.flag(opt::showmode) => None,
        Some(label) => Some(submode_label(label, &ed.display.label_note, ed.screen_size().1)),
        None => Some(mode_name(ed)).filter(|name| !name.is_empty()).map(|name| format!("-- {name} --")),
    };
    let recording = ed.typeahead.recording.as_ref().filter(|_| ed.display.label.is_none()).map(|(register, _)| {
        if ed.string(opt::shortmess).contains(&b'q') { "recording".into() } else { format!("recording @{register}") }
    });
    Some(name.unwrap_or_default() + &recording.unwrap_or_default()).filter(|label| !label.is_empty())
}

/// For 'showcmd': the unfinished command, or else the size of the selection.
pub(crate) fn pending_text(ed: &Editor) -> String {
    let Some(visual) = ed.visual.filter(|_| ed.display.pending_keys.is_empty()) else {
        return String::from_utf8_lossy(tail(ed.display.pending_keys.as_bytes(), PENDING_KEYS_WIDTH)).into();
    };
    let (start, end) = (visual.anchor.min(ed.cursor()), visual.anchor.max(ed.cursor()));
    let lines = ed.win().fold_end(end.line) - ed.win().fold_start(start.line) + 1;
    let [first, second] = [start, end].map(|pos| ed.columns_of(pos));
    let [first, second] = [(first, start.virt), (second, end.virt)]
        .map(|(own, virt)| if virt > 0 { own.start + virt..own.start + virt + 1 } else { own });
    let width = first.end.max(second.end) - first.start.min(second.start);
    match visual.kind {
        Kind::Block => format!("{lines}x{width}"),
        Kind::Chars if lines == 1 => {
            let line = ed.cursor_line();
            let (before, rest) = line.split_at(end.col.min(line.len()));
            let last = chars::clusters(rest).next().map_or(1, |(_, cluster)| cluster.len());
            let last = if ed.string(opt::selection) == "exclusive" { 0 } else { last };
            let before = before.get(start.col..).unwrap_or_default();
            match (chars::clusters(before).count() + last.min(1), before.len() + last) {
                (count, bytes) if count == bytes => count.to_string(),
                (count, bytes) => format!("{count}-{bytes}"),
            }
        }
        _ => lines.to_string(),
    }
}

/// The mode, 'showcmd' and the ruler, for a screen that shows them itself.
pub fn corner_texts(ed: &mut Editor) -> [String; 3] {
    let ruler = ed.window_with_bare_ruler().map(|window| ruler::last_row_text(ed, window));
    let keys = ed.flag(opt::showcmd).then(|| pending_text(ed));
    [mode_label(ed).filter(|_| ed.cmdline.is_none()), keys, ruler].map(Option::unwrap_or_default)
}

pub fn draw(ed: &mut Editor, grid: &mut Grid, Contents { rows, cursor, label, .. }: &Contents) {
    if ed.display.external.contains(Widgets::MESSAGES) {
        return;
    }
    let (base, height) = (ed.style_named("MsgArea").over(ed.style(Highlights::NORMAL)), ed.size(opt::cmdheight));
    let hidden = rows.len().saturating_sub(grid.rows).min(cursor.map_or(usize::MAX, |cursor| cursor.0));
    let top = grid.rows.saturating_sub(rows.len().max(height));
    (top..grid.rows).for_each(|row| grid.fill(row, 0..grid.columns, " ", base));
    if rows.len() > height.max(1) && top > 0 && ed.user_speaks_neovim() {
        let fill = crate::fill_char(ed, ed.win(), "msgsep", " ");
        grid.fill(top - 1, 0..grid.columns, &fill, ed.style_named("MsgSeparator").over(base));
    }
    for (row, chunks) in (top..grid.rows).zip(rows.iter().skip(hidden)) {
        let columns = grid.columns;
        chunks
            .iter()
            .fold(0, |col, chunk| grid.write(row, col..columns, &chunk.text, ed.style_named(&chunk.group).over(base)));
    }
    if let Some(label) = label {
        grid.write(grid.rows - 1, 0..grid.columns, label.as_bytes(), ed.style_named("ModeMsg").over(base));
    }
    if let Some((row, col)) = cursor {
        grid.cursor = (top + row - hidden, *col);
    }
    let asks_about_text = ed.messages.area.prompt.is_some() && ed.display.current_match.is_some();
    if height > 0 && rows.len() <= height && (cursor.is_none() || asks_about_text) {
        draw_corner(ed, grid, base);
    }
    if let Some(mark) = ed.display.placeholder {
        let (row, col) = grid.cursor;
        grid.write(row, col..grid.columns, Str::from(mark).as_bytes(), ed.style_named("SpecialKey").over(base));
    }
    let is_search = ed.cmdline.as_ref().is_some_and(|cmdline| matches!(cmdline.kind, '/' | '?'));
    if is_search && ed.flag(opt::rightleft) && ed.option_has(opt::rightleftcmd, "search") {
        grid.mirror(Rect { row: top, col: 0, height: grid.rows - top, width: grid.columns });
    }
}

/// The ruler and 'showcmd'. They keep clear of a submode's label, and of a message that a running script has given.
fn draw_corner(ed: &mut Editor, grid: &mut Grid, style: Style) {
    let (area, row, start) = (&ed.messages.area, grid.rows - 1, ed.pending_keys_start());
    if !area.seen && !area.is_read && area.rows.len() == ed.size(opt::cmdheight) && area.rows.col() >= start {
        return;
    }
    if let Some(window) = ed.window_with_bare_ruler().filter(|_| ed.display.label.is_none()) {
        ruler::draw_in_last_row(ed, grid, window, style);
    }
    let shows_keys = ed.flag(opt::showcmd) && ed.string(opt::showcmdloc) == "last";
    if let Some(keys) = shows_keys.then(|| pending_text(ed)).filter(|keys| !keys.is_empty()) {
        let columns = start..(start + PENDING_KEYS_WIDTH).min(grid.columns);
        grid.fill(row, columns.clone(), " ", style);
        grid.write(row, columns, keys.as_bytes(), style);
    }
}
