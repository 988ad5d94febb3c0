//! The bottom of the screen: messages, the command line, the mode and the ruler. It grows upward over the windows.

use crate::Grid;
use crate::status::{draw_ruler, ruler};
use tenon_editor::highlight::Style;
use tenon_editor::messages::Chunk;
use tenon_editor::mode::{Cmdline, Kind, Mode, Widgets};
use tenon_editor::windows::Rect;
use tenon_editor::{Editor, Str, opt};
use tenon_text::chars;

const TAB_WIDTH: usize = 8;

/// Text broken into rows of the screen's width.
struct Rows {
    columns: usize,
    /// Each cluster with its column.
    rows: Vec<Vec<(usize, Str, Style)>>,
    col: usize,
}

impl Rows {
    fn new_row(&mut self) {
        self.rows.push(Vec::new());
        self.col = 0;
    }

    fn push(&mut self, text: &[u8], style: Style) {
        for (_, cluster) in chars::clusters(text) {
            match cluster {
                b"\n" => self.new_row(),
                b"\t" => self.push(" ".repeat(TAB_WIDTH - self.col % TAB_WIDTH).as_bytes(), style),
                _ if let Some(shown) = chars::placeholder(cluster) => self.push(shown.as_bytes(), style),
                _ => {
                    let width = chars::cluster_width(cluster);
                    if self.col + width > self.columns {
                        self.new_row();
                    }
                    self.rows.last_mut().into_iter().for_each(|row| row.push((self.col, cluster.into(), style)));
                    self.col += width;
                }
            }
        }
    }

    /// Where the next character would go.
    fn position(&mut self) -> (usize, usize) {
        if self.col >= self.columns {
            self.new_row();
        }
        (self.rows.len() - 1, self.col)
    }

    /// Returns the cursor's position.
    fn push_cmdline(&mut self, cmdline: &Cmdline, prompt_style: Style, style: Style) -> (usize, usize) {
        let shown = |text: &[u8]| {
            if cmdline.secret { b"*".repeat(chars::clusters(text).count()) } else { chars::printable(text) }
        };
        let (before, after) = cmdline.text.split_at(cmdline.cursor.min(cmdline.text.len()));
        self.new_row();
        self.push(&cmdline.prompt, prompt_style);
        self.push(&shown(before), style);
        let cursor = self.position();
        self.push(&shown(after), style);
        cursor
    }
}

fn mode_name(ed: &Editor) -> String {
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

fn mode_label(ed: &Editor) -> Option<String> {
    let name = Some(ed.display.label.clone().unwrap_or_else(|| mode_name(ed)))
        .filter(|name| !name.is_empty() && ed.flag(opt::showmode));
    let recording = ed.typeahead.recording.as_ref().map(|(register, _)| {
        if ed.string(opt::shortmess).contains(&b'q') { "recording".into() } else { format!("recording @{register}") }
    });
    Some(name.map(|name| format!("-- {name} --")).unwrap_or_default() + &recording.unwrap_or_default())
        .filter(|label| !label.is_empty())
}

/// For 'showcmd': the unfinished command, or else the size of the selection.
pub(crate) fn pending_text(ed: &Editor) -> String {
    let Some(visual) = ed.visual.filter(|_| ed.display.pending_keys.is_empty()) else {
        return ed.display.pending_keys.clone();
    };
    let (start, end) = (visual.anchor.min(ed.cursor()), visual.anchor.max(ed.cursor()));
    let ([first, second], lines) = ([start, end].map(|pos| ed.columns_of(pos)), end.line - start.line + 1);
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
    let has_ruler = ed.room_before_ruler() < ed.screen_size().1;
    let ruler = has_ruler.then(|| ruler(ed).into_iter().map(|piece| piece.text).collect());
    let keys = (ed.flag(opt::showcmd) && !ed.mode.is_inserting()).then(|| pending_text(ed));
    [mode_label(ed).filter(|_| ed.cmdline.is_none()), keys, ruler].map(Option::unwrap_or_default)
}

pub fn draw(ed: &mut Editor, grid: &mut Grid) {
    let base = ed.style_named("MsgArea").over(ed.style_named("Normal"));
    let (messages, height) = (&ed.messages, ed.size(opt::cmdheight));
    if ed.display.external.contains(Widgets::MESSAGES) {
        return;
    }
    let cmdline = ed.cmdline.as_ref().filter(|line| !line.silent && !ed.display.external.contains(Widgets::CMDLINE));
    let label = mode_label(ed).filter(|_| {
        let is_free = messages.seen && !messages.outranks_mode || messages.shown.is_empty();
        cmdline.is_none() && messages.prompt.is_none() && height > 0 && is_free
    });
    let mut rows = Rows { columns: grid.columns, rows: Vec::new(), col: 0 };
    let push_line = |rows: &mut Rows, line: &[Chunk]| {
        rows.new_row();
        line.iter().for_each(|chunk| rows.push(&chunk.text, ed.style_named(&chunk.group).over(base)));
    };

    let replaced = messages.seen && (cmdline.is_some() || label.is_some());
    let within_reach = messages.shown.len().saturating_sub(messages.rows_below + grid.rows);
    messages.shown.iter().skip(within_reach).filter(|_| !replaced).for_each(|line| push_line(&mut rows, line));
    rows.rows.truncate(rows.rows.len().saturating_sub(messages.rows_below));
    let cursor = match (&messages.prompt, cmdline, &label) {
        (Some(prompt), ..) => {
            push_line(&mut rows, std::slice::from_ref(prompt));
            Some(rows.position())
        }
        (_, Some(cmdline), _) => Some(rows.push_cmdline(cmdline, ed.style_named(&cmdline.group).over(base), base)),
        (.., Some(label)) => {
            (1..height).for_each(|_| rows.new_row());
            push_line(&mut rows, &[Chunk::new(label.as_str(), "ModeMsg")]);
            None
        }
        _ => None,
    };

    let hidden = rows.rows.len().saturating_sub(grid.rows).min(cursor.map_or(usize::MAX, |cursor| cursor.0));
    let top = grid.rows.saturating_sub(rows.rows.len().max(height));
    (top..grid.rows).for_each(|row| grid.fill(row, 0..grid.columns, " ", base));
    if rows.rows.len() > height.max(1) && top > 0 && ed.user_speaks_neovim() {
        let fill = crate::fill_char(ed, ed.win(), "msgsep", " ");
        grid.fill(top - 1, 0..grid.columns, &fill, ed.style_named("MsgSeparator").over(base));
    }
    for (row, clusters) in (top..).zip(&rows.rows[hidden..]) {
        clusters
            .iter()
            .for_each(|(col, cluster, style)| grid.put(row, *col, cluster, chars::cluster_width(cluster), *style));
    }
    match cursor {
        Some((row, col)) => grid.cursor = (top + row - hidden, col),
        None if height > 0 && rows.rows.len() <= height => {
            draw_corner(ed, grid, if rows.rows.len() == height { rows.col } else { 0 }, base)
        }
        None => {}
    }
    if let Some(mark) = ed.display.placeholder {
        let (row, col) = grid.cursor;
        grid.write(row, col..grid.columns, Str::from(mark).as_bytes(), ed.style_named("SpecialKey").over(base));
    }
    let is_search = ed.cmdline.as_ref().is_some_and(|cmdline| matches!(cmdline.kind, '/' | '?'));
    if is_search && ed.flag(opt::rightleft) && ed.option_has(opt::rightleftcmd, "search") {
        grid.mirror(Rect { row: top, col: 0, height: grid.rows - top, width: grid.columns });
    }
    if label.is_some() {
        ed.clear_messages();
    }
}

/// The ruler and 'showcmd', where they leave the first `used` cells alone.
fn draw_corner(ed: &mut Editor, grid: &mut Grid, used: usize, style: Style) {
    let (start, end) = (ed.message_room(), ed.room_before_ruler());
    if end < grid.columns && used < end {
        draw_ruler(ed, grid, style);
    }
    if start < end && used < start && !ed.mode.is_inserting() {
        grid.write(grid.rows - 1, start + 1..end, pending_text(ed).as_bytes(), style);
    }
}
