//! Normal commands that change text without a motion, and `.`.

use super::{Command, visual};
use crate::format::{self, Opening};
use crate::insert::{self, Start};
use crate::operator::Operator;
use crate::operator::number::Scope;
use crate::operator::put::{self, Put};
use crate::operator::region::materialize;
use crate::operator::transform::{self, Case};
use crate::prelude::*;
use crate::typed::{self, CTRL_V};
use crate::undo;

/// `i`, `a`, `I`, `A`, `gI`, `gi`, `R` and `gR`
pub fn insert(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if insert::terminal::is_current(ed) {
        return insert::terminal::start(ed);
    }
    ed.check_modifiable()?;
    let (cursor, line, has_prefix) = (ed.cursor(), ed.cursor_line(), command.prefix.is_some());
    let in_void = ed.is_virtual_editing() && line.get(cursor.col).is_none_or(|&byte| byte == b'\t');
    let at = match (command.char(), has_prefix) {
        ('a', _) if in_void => Pos { virt: cursor.virt + 1, ..cursor },
        ('a', _) => Pos::new(cursor.line, next_col(&line, cursor.col)),
        ('A', _) => Pos::new(cursor.line, line.len()),
        ('I', true) => Pos::new(cursor.line, 0),
        ('I', false) if ed.has_cpo("H") => ed.first_non_blank(cursor.line),
        ('I', false) => Pos::new(cursor.line, indent_len(&line)),
        ('i', true) => {
            let mark = ed.buf().marks.get('^').unwrap_or(cursor);
            let lost = mark.col.saturating_sub(ed.line(mark.line.min(ed.line_count())).len());
            Pos { virt: if ed.is_virtual_editing() { mark.virt + lost } else { 0 }, ..mark }
        }
        _ => cursor,
    };
    if command.is("i") {
        command.keys = vec![command.key];
    }
    command.remember(ed);
    ed.place(at);
    let mode = match (command.char(), has_prefix) {
        ('R', false) => Mode::Replace,
        ('R', true) => Mode::VirtualReplace,
        _ => Mode::Insert,
    };
    insert::run(ed, Start { mode, count: command.count(), ..Start::default() }).map(drop)
}

/// `o` and `O`
pub fn open(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (direction, cursor) = (Direction::forward_if(command.is("o")), ed.cursor());
    command.count.take_if(|_| ed.has_cpo("#"));
    ed.open_undo_step()?;
    command.remember(ed);
    ed.place(Pos {
        line: if direction.is_forward() { ed.win().fold_end(cursor.line) } else { ed.win().fold_start(cursor.line) },
        ..cursor
    });
    let opened =
        format::open_line(ed, Opening { direction, continues_comment: ed.has_format("o"), ..Opening::default() })?;
    insert::run(ed, Start { count: command.count(), opened, repeats_on_new_line: true, ..Start::default() }).map(drop)
}

/// The character after `r`, and whether CTRL-V came before it.
pub fn read_replacement(ed: &mut Editor, command: &mut Command) -> Result<(Vec<u8>, bool)> {
    let text = command.text_argument(ed)?;
    if text != [ctrl('v') as u8] && text != [ctrl('q') as u8] {
        return Ok((text, false));
    }
    let text = typed::read_literal(ed)?;
    command.keys.splice(command.keys.len() - 1.., insert::keys_for_literal(&text));
    let is_control = text.first().is_some_and(u8::is_ascii_control);
    if !is_control && command.keys.ends_with(&[CTRL_V]) {
        command.keys.pop();
    }
    Ok((text, true))
}

/// `r`
pub fn replace(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let ((with, is_literal), count) = (read_replacement(ed, command)?, command.count());
    if ed.is_virtual_editing() {
        let (cursor, len) = (ed.cursor(), ed.cursor_line().len());
        let pad = if cursor.col >= len { count } else { 0 };
        let real = materialize(ed, Pos { virt: cursor.virt + pad, ..cursor })?;
        ed.place_col(real.col - pad);
    }
    let (cursor, line) = (ed.cursor(), ed.cursor_line());
    let replaced: Vec<usize> =
        chars::clusters(&line[cursor.col..]).take(count).map(|(at, cluster)| cursor.col + at + cluster.len()).collect();
    ensure(replaced.len() == count)?;
    let end = replaced[count - 1];
    command.remember(ed);
    match with[..] {
        [b'\r' | b'\n'] if !is_literal => {
            ed.splice(cursor.line, cursor.col..end, b"")?;
            insert::type_keys(ed, Start::default(), &[Key::ENTER])
        }
        [b'\t'] if !is_literal && (ed.flag(opt::expandtab) || ed.flag(opt::smarttab)) => {
            insert::type_keys(ed, Start { mode: Mode::Replace, count, ..Start::default() }, &[Key::Char('\t')])
        }
        [copy @ (0x05 | 0x19)] if !is_literal => {
            let other = ed.line(if copy == 0x05 { cursor.line + 1 } else { cursor.line - 1 });
            for _ in 0..count {
                let (col, from) =
                    (ed.cursor().col, ed.line_layout(ed.win()).col_at(&other, ed.columns_of(ed.cursor()).start).0);
                if from < other.len() {
                    ed.splice(
                        cursor.line,
                        col..next_col(&ed.cursor_line(), col),
                        &other[from..next_col(&other, from)],
                    )?;
                }
                ed.place_col(next_col(&ed.cursor_line(), col));
            }
            ed.place_col(chars::previous_cluster(&ed.cursor_line(), ed.cursor().col));
            Ok(())
        }
        _ => {
            ed.splice(cursor.line, cursor.col..end, &with.repeat(count))?;
            ed.place_col(cursor.col + with.len() * (count - 1));
            ed.set_change_marks(cursor, ed.cursor());
            ed.remember_insert(&typed::keys_of_text(&with));
            Ok(())
        }
    }
}

/// `gr`
pub fn replace_virtually(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (with, _) = read_replacement(ed, command)?;
    command.remember(ed);
    let keys = if with == b"\t" { typed::keys_of_text(&with) } else { insert::keys_for_literal(&with) };
    insert::type_keys(ed, Start { mode: Mode::VirtualReplace, count: command.count(), ..Start::default() }, &keys)
}

/// `~`
pub fn toggle_case(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if ed.flag(opt::tildeop) {
        return super::pending::await_motion(ed, command, &Operator::Case(Case::Toggle));
    }
    let (start, wraps) = (ed.cursor(), ed.wraps_with("~"));
    ensure(wraps || !ed.cursor_line().is_empty())?;
    command.remember(ed);
    ed.open_undo_step()?;
    let mut left = command.count();
    while left > 0 {
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let (taken, len) = chars::clusters(&line[cursor.col..])
            .take(left)
            .fold((0, 0), |(taken, len), (_, cluster)| (taken + 1, len + cluster.len()));
        let toggled = Case::Toggle.apply_in(ed, &line[cursor.col..cursor.col + len]);
        if toggled != line[cursor.col..cursor.col + len] {
            ed.splice(cursor.line, cursor.col..cursor.col + len, &toggled)?;
        }
        ed.place_col(cursor.col + toggled.len());
        left -= taken.max(1);
        if cursor.col + len == line.len() {
            let Some(next) = Forward.next_line(cursor.line, ed.line_count()).filter(|_| wraps) else { break };
            ed.place(Pos::new(next, 0));
        }
    }
    ed.set_change_marks(start, Pos { col: ed.cursor().col.saturating_sub(1), ..ed.cursor() });
    Ok(())
}

/// `J` and `gJ`
pub fn join(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (wanted, available) = (command.count().max(2), ed.line_count() + 1 - ed.cursor().line);
    ensure(wanted <= available || wanted > 2)?;
    command.count = Some(wanted.min(available));
    command.remember(ed);
    ed.open_undo_step()?;
    if available == 1 {
        ed.place_col(0);
        return Ok(());
    }
    format::join(ed, command.count(), command.prefix.is_none())
}

/// `p`, `P`, `gp`, `]p`, `zp` and their kin.
pub fn put(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if ed.buf().terminal().is_some_and(|terminal| !terminal.is_automatic) {
        let register = put::fetch(ed, command.register)?;
        let paste = |_| insert::terminal::paste_lines(ed, &register.lines, register.kind).map(drop);
        return (0..command.count()).try_for_each(paste);
    }
    let prefix = command.prefix.and_then(Key::char).unwrap_or_default();
    command.remember(ed);
    ed.open_undo_step()?;
    let how = Put {
        direction: Direction::forward_if(command.is("p") && prefix != '['),
        count: command.count(),
        cursor_after: prefix == 'g',
        fit_indent: matches!(prefix, '[' | ']'),
        trim_block: prefix == 'z',
        splits_line: false,
    };
    let announced = put::Announced { register: command.register, direction: how.direction, visual: false };
    let contents = announced.begin(ed)?;
    if command.register == Some('.') {
        announced.end(ed, &contents)?;
        let keys = tenon_editor::keys::decode(&contents.text());
        if how.direction.is_forward() {
            ed.place_col(next_col(&ed.cursor_line(), ed.cursor().col));
        }
        insert::type_keys(ed, Start { count: how.count, ..Start::default() }, &keys)?;
        ed.place_col(if how.cursor_after { next_col(&ed.cursor_line(), ed.cursor().col) } else { ed.cursor().col });
        return Ok(());
    }
    how.run(ed, &contents)?;
    announced.end(ed, &contents)?;
    format::reflow_at_cursor(ed)
}

/// CTRL-A and CTRL-X
pub fn add(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (cursor, count) = (ed.cursor(), command.count() as i128);
    command.remember(ed);
    ed.open_undo_step()?;
    let delta = if command.char() == ctrl('a') { count } else { -count };
    let (start, end) =
        transform::add_in_line(ed, cursor.line, Scope::Cursor(cursor.col), delta)?.ok_or_else(Error::failed)?;
    ed.set_change_marks(start, end);
    ed.place(end);
    Ok(())
}

/// `u` and CTRL-R
pub fn undo(ed: &mut Editor, command: &mut Command) -> Result<()> {
    undo::step(ed, Direction::forward_if(command.char() == ctrl('r')), command.count())
}

/// `g-` and `g+`
pub fn undo_in_time(ed: &mut Editor, command: &mut Command) -> Result<()> {
    undo::travel(ed, Direction::forward_if(command.is("+")), undo::Distance::Changes(command.count()))
}

#[derive(Default)]
struct Repeating(bool);

pub fn is_repeating(ed: &Editor) -> bool {
    ed.states.get::<Repeating>().is_some_and(|repeating| repeating.0)
}

/// `.`
pub fn repeat(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let change = ed.last_change().clone();
    ensure(!change.keys.is_empty())?;
    // Repeating `"1p` goes through the numbered registers.
    let next_numbered = |name: char| if ('1'..'9').contains(&name) { char::from(name as u8 + 1) } else { name };
    let register = change.register.map(next_numbered).or(command.register);
    let count = if change.selection.is_some() { change.count } else { command.count.or(change.count) };
    let mut head = register.map(|name| format!("\"{name}{}", if name == '=' { "\r" } else { "" })).unwrap_or_default();
    head.extend(count.map(|count| count.to_string()));
    let keys = [typed::keys_of_text(head.as_bytes()), change.keys].concat();
    if let Some(size) = change.selection {
        visual::select_for_repeat(ed, size);
    }
    let outer = std::mem::replace(&mut ed.state::<Repeating>().0, true);
    let resume = ed.display.resume.take();
    let queued = ed.typeahead.len();
    change.callback.into_iter().for_each(|callback| ed.typeahead.push_callback(callback));
    let result = ed.typeahead.prepend(&keys, Remap::No).and_then(|()| super::command(ed));
    // A motion that fails leaves the text of its change unread.
    while ed.typeahead.len() > queued && result.is_err() {
        ed.next_raw_key()?;
    }
    (ed.state::<Repeating>().0, ed.display.resume) = (outer, resume);
    result
}

/// A bracketed paste goes in before the cursor, or over the selection.
pub fn paste(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if ed.visual.is_some() {
        command.register = Some('_');
        super::visual::operate(ed, command, &crate::operator::Operator::Delete)?;
    } else if ed.cursor().col > 0 {
        ed.place_col(next_col(&ed.cursor_line(), ed.cursor().col));
    }
    insert::type_keys(ed, insert::Start::default(), &[Key::named(Named::Paste)])
}

/// `U`
pub fn undo_line(ed: &mut Editor, _: &mut Command) -> Result<()> {
    crate::undo::undo_line(ed)
}
