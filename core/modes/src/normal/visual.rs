//! Visual and Select mode: starting, changing and ending the selection, and making a region of it.

use tenon_editor::marks::LastVisual;
use tenon_editor::mode::Visual;
use tenon_editor::registers::{Register, is_writable};
use tenon_editor::repeat::Extent;

use super::{Command, Motion, pending};
use crate::operator::put::{self, Put};
use crate::operator::region::region_between;
use crate::operator::region::{columns_at, pos_at_column};
use crate::operator::transform::Case;
use crate::operator::{Operands, Operator, Region, yank};
use crate::prelude::*;
use crate::typed;

#[derive(Default)]
struct Selections {
    /// The size of the last one operated on, for `1v`.
    last_size: Option<Extent>,
    /// Set by `.` for the operator that it replays.
    repeated: Option<Extent>,

    /// Where what Select mode replaces goes, after CTRL-R.
    register: Option<char>,
}

pub fn kind_of(key: Key) -> Option<Kind> {
    match key.char()? {
        'v' => Some(Kind::Chars),
        'V' => Some(Kind::Lines),
        c => (c == ctrl('v') || c == ctrl('q')).then_some(Kind::Block),
    }
}

pub fn start(ed: &mut Editor, kind: Kind, select: bool) {
    // On a tab the cursor's column is the last in Normal mode and the first here, but moves go by the former.
    ed.win_mut().wanted_column = Some(ed.wanted_column());
    ed.visual = Some(Visual { anchor: ed.cursor(), kind, select });
    ed.state::<Selections>().register = None;
    ed.display.select_after = 0;
}

/// Ends Visual mode, and sets `'<` and `'>`.
pub fn end(ed: &mut Editor) {
    ed.end_visual();
    ed.clamp_cursor();
}

/// With `autoselect` in 'clipboard', a selection that is left without an operator goes to the desktop.
fn offer_selection(ed: &mut Editor) -> Result<()> {
    let wanted = [("autoselect", '*'), ("autoselectplus", '+')]
        .into_iter()
        .find(|(item, _)| ed.option_has(opt::clipboard, item));
    let Some((visual, (_, register))) = ed.visual.zip(wanted) else { return Ok(()) };
    let to_line_ends = ed.win().wanted_column == Some(Pos::MAX_COL);
    let region =
        region_between(ed, (visual.anchor, ed.cursor()), visual.kind, ed.selection_is("exclusive"), to_line_ends);
    let contents = region.contents(ed);
    ed.set_register(register, contents.clone())?;
    yank::announce_contents(ed, &Region { inclusive: false, ..region }, &contents, Some(register), 'y')
}

pub fn escape(ed: &mut Editor, _: &mut Command) -> Result<()> {
    offer_selection(ed)?;
    end(ed);
    ed.win_mut().wanted_column = None;
    Ok(())
}

/// Tidies up after a command: the anchor stays in the text, and Select mode returns after CTRL-O.
pub fn settle(ed: &mut Editor) {
    select_after_mapping(ed);
    let Some(visual) = ed.visual else { return };
    let waiting = &mut ed.display.select_after;
    let select = visual.select || *waiting == 1;
    *waiting = waiting.saturating_sub(1);
    ed.visual = Some(Visual { anchor: ed.clamp(visual.anchor), select, ..visual });
}

fn select_after_mapping(ed: &mut Editor) {
    let queued = ed.typeahead.len();
    let Some((window, buffer, _)) = ed.display.selects_again.take_if(|(.., left)| queued <= *left) else { return };
    if (window, buffer) == (ed.win().id, ed.buf().id) && (ed.visual.is_some() || select_last(ed).is_ok()) {
        ed.visual.iter_mut().for_each(|visual| visual.select = true);
    }
}

/// `gV`
pub fn stay_unselected(ed: &mut Editor, _: &mut Command) -> Result<()> {
    if ed.visual.is_none() {
        ed.display.selects_again = None;
    }
    Ok(())
}

fn selects_by(ed: &Editor, cause: &str) -> bool {
    ed.option_has(opt::selectmode, cause) && (cause != "cmd" || ed.typeahead.last_typed)
}

fn is_cursor_key(name: Named) -> bool {
    use Named::{Down, End, Home, Left, PageDown, PageUp, Right, Up};
    matches!(name, Left | Right | Up | Down | Home | End | PageUp | PageDown)
}

/// Whether `key` is a shifted cursor key that 'keymodel' lets select.
pub fn starts_selection(ed: &Editor, key: Key) -> bool {
    matches!(key, Key::Named(name, mods) if is_cursor_key(name) && mods.contains(Mods::SHIFT))
        && ed.option_has(opt::keymodel, "startsel")
}

/// What Select mode and 'keymodel' make of the first key of a command.
pub fn prepare_key(ed: &mut Editor, command: &mut Command) -> Result<()> {
    match command.key {
        Key::Named(name, mods) if is_cursor_key(name) => {
            if starts_selection(ed, command.key) {
                command.key = Key::Named(name, mods - Mods::SHIFT);
                if ed.visual.is_none() {
                    start(ed, Kind::Chars, selects_by(ed, "key"));
                }
            } else if !mods.contains(Mods::SHIFT) && ed.option_has(opt::keymodel, "stopsel") {
                end(ed);
            }
        }
        _ if !ed.visual.is_some_and(|visual| visual.select) => {}
        key if key.char().is_some_and(|c| !c.is_control() || c == '\r' || c == '\n') => {
            ed.typeahead.feed(
                &[key],
                if ed.typeahead.last_remappable { Remap::Yes } else { Remap::No },
                false,
                true,
            )?;
            command.key = Key::Char(if ed.display.resume.is_some() { 'd' } else { 'c' });
            command.register = ed.state::<Selections>().register.take();
        }
        key if key == Key::named(Named::Backspace) || key == Key::Char(ctrl('h')) => command.key = Key::Char('x'),
        _ => {}
    }
    Ok(())
}

/// `v`, `V` and CTRL-V
pub fn toggle(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let kind = kind_of(command.key).unwrap_or_default();
    let last_size = ed.state::<Selections>().last_size;
    match (&mut ed.visual, command.count, last_size) {
        (Some(visual), ..) if visual.kind == kind => end(ed),
        (Some(visual), ..) => visual.kind = kind,
        (None, Some(count), Some(size)) => {
            let scale = |length: usize, applies: bool| {
                if applies { length.saturating_mul(count).min(Pos::MAX_COL) } else { length }
            };
            let is_multiline = size.kind != Kind::Chars || size.lines > 1;
            let lines = scale(size.lines, is_multiline);
            start(ed, size.kind, selects_by(ed, "cmd"));
            lay_out(
                ed,
                Extent { lines, columns: scale(size.columns, size.kind == Kind::Block || !is_multiline), ..size },
                ed.selection_is("exclusive"),
            );
        }
        (None, ..) => {
            start(ed, kind, selects_by(ed, "cmd"));
            let further = command.count() - usize::from(kind == Kind::Lines || !ed.selection_is("exclusive"));
            if further > 0 && command.count.is_some() {
                (command.count, command.key) = (Some(further), Key::Char('\0'));
                let extend = if kind == Kind::Lines { super::motions::down } else { super::motions::right };
                extend(ed, command)?;
            }
        }
    }
    Ok(())
}

/// `gh`, `gH` and `g CTRL-H`
pub fn start_select(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let kind = match command.char() {
        'h' => Kind::Chars,
        'H' => Kind::Lines,
        _ => Kind::Block,
    };
    start(ed, kind, true);
    Ok(())
}

/// CTRL-G
pub fn switch_select(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.visual.iter_mut().for_each(|visual| visual.select = !visual.select);
    Ok(())
}

/// CTRL-O and CTRL-R in Select mode.
pub fn select_command(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ensure(ed.visual.is_some_and(|visual| visual.select))?;
    if command.char() == ctrl('r') {
        ed.state::<Selections>().register = Some(command.char_argument(ed)?).filter(|&name| is_writable(name));
        return Ok(());
    }
    ed.display.select_after = 2;
    switch_select(ed, command)
}

/// Moves the cursor so that the selection, anchored at the cursor, has this size.
fn lay_out(ed: &mut Editor, size: Extent, one_more: bool) {
    let start = ed.cursor();
    let column = match size.kind {
        _ if size.columns == Pos::MAX_COL => Pos::MAX_COL,
        Kind::Chars if size.lines > 1 => size.columns,
        Kind::Lines => return ed.set_cursor(Pos { line: start.line + size.lines - 1, ..start }),
        _ => columns_at(ed, start, ed.is_virtual_editing()).start + size.columns + usize::from(one_more) - 1,
    };
    ed.win_mut().wanted_column = Some(column);
    ed.go_to_wanted_column(start.line + size.lines - 1);
}

/// Selects as much as the change that `.` is about to repeat.
pub fn select_for_repeat(ed: &mut Editor, size: Extent) {
    start(ed, size.kind, false);
    lay_out(ed, size, false);
    ed.state::<Selections>().repeated = Some(size);
}

/// `gv`
pub fn reselect(ed: &mut Editor, _: &mut Command) -> Result<Motion> {
    select_last(ed).map(|()| Motion::INCLUSIVE)
}

fn select_last(ed: &mut Editor) -> Result<()> {
    let last =
        ed.buf().marks.visual.filter(|last| (1..=ed.line_count()).contains(&last.anchor.line) && last.cursor.line > 0);
    let LastVisual { anchor, cursor, kind, wanted_column } = last.ok_or_else(Error::failed)?;
    ed.end_visual();
    ed.visual = Some(Visual { anchor, kind, select: selects_by(ed, "cmd") });
    ed.set_cursor(cursor);
    ed.win_mut().wanted_column = Some(wanted_column);
    Ok(())
}

/// `o` and `O`
pub fn swap_ends(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let Some(visual) = ed.visual else { return fail() };
    let (mut anchor, mut cursor) = (ed.cursor(), visual.anchor);
    if command.is("O") && visual.kind == Kind::Block {
        let is_virtual = ed.is_virtual_editing();
        let column = |pos| columns_at(ed, pos, is_virtual).start;
        // An exclusive selection leaves out the column of its lower end when that is on the right.
        let lower_is_right = column(cursor.max(anchor)) > column(cursor.min(anchor));
        let nudge = |other: Pos| match (ed.selection_is("exclusive"), lower_is_right) {
            (true, true) if other == cursor.max(anchor) => -1,
            (true, false) if other == cursor.min(anchor) => 1,
            _ => 0,
        };
        let across = |own: Pos, other: Pos| {
            pos_at_column(ed, own.line, column(other).saturating_add_signed(nudge(other)), is_virtual)
        };
        (anchor, cursor) = (across(visual.anchor, ed.cursor()), across(ed.cursor(), visual.anchor));
    }
    ed.visual = Some(Visual { anchor, ..visual });
    ed.set_cursor(cursor);
    Ok(())
}

/// Ends Visual mode, and gives what `operator` is to act on and its size. It is the `last` selection if `is_real`.
pub fn take_region(ed: &mut Editor, operator: &Operator, is_real: bool) -> (Region, Extent) {
    let Visual { mut anchor, mut kind, select } =
        ed.visual.unwrap_or(Visual { anchor: ed.cursor(), kind: Kind::Chars, select: false });
    let (repeated, mut cursor) = (ed.state::<Selections>().repeated.take(), ed.cursor());
    let to_line_ends = repeated.map_or(ed.win().wanted_column, |size| Some(size.columns)) == Some(Pos::MAX_COL);
    let mut exclusive = repeated.is_none() && ed.selection_is("exclusive");
    anchor = ed.clamp(anchor);
    let (first, last) = (anchor.line.min(cursor.line), anchor.line.max(cursor.line));
    if select && kind == Kind::Lines && *operator != Operator::Delete {
        (anchor, cursor, kind, exclusive) =
            (Pos::new(first, 0), Pos::new(last, ed.line(last).len()), Kind::Chars, false);
    }
    if kind == Kind::Lines && repeated.is_none() {
        anchor = Pos::new(anchor.line, 0);
    }
    let mut region = region_between(ed, (anchor, cursor), kind, exclusive, to_line_ends);

    if let Some((first, _)) = ed.win().closed_fold(first) {
        region.start = Pos::new(first, if kind == Kind::Block { region.start.col } else { 0 });
    }
    if let Some((_, last)) = ed.win().closed_fold(last) {
        region.end = Pos::new(last, ed.line(last).len());
    }
    if let Some(size) = repeated.filter(|size| size.kind == Kind::Block && !to_line_ends) {
        let left = columns_at(ed, anchor, region.is_virtual).start;
        region.columns = left..left + size.columns;
        region.start = anchor;
    }
    let size = repeated.unwrap_or_else(|| size_of(ed, &region, to_line_ends));
    if kind == Kind::Lines && !to_line_ends {
        region.columns = usize::from(size.lines == 1)..size.columns;
    }
    if repeated.is_none() && is_real {
        ed.state::<Selections>().last_size = Some(size);
        ed.end_visual();
    }
    ed.visual = None;
    if matches!(
        operator,
        Operator::Delete | Operator::Change | Operator::Insert(_) | Operator::Replace(_) | Operator::Join { .. }
    ) {
        ed.display.selects_again = None;
    }
    let stepped_over_break = exclusive && region.end.line < last;
    if kind == Kind::Chars
        && region.end.col >= ed.line(region.end.line).len()
        && (!region.is_virtual || stepped_over_break)
    {
        region.inclusive = false;
        if !ed.selection_is("old") && !operator.is_on_lines() && region.end.line < ed.line_count() {
            region.end = Pos::new(region.end.line + 1, 0);
        }
    }
    (region, size)
}

fn size_of(ed: &Editor, region: &Region, to_line_ends: bool) -> Extent {
    let column = |pos| columns_at(ed, pos, region.is_virtual);
    let columns = match region.kind {
        _ if to_line_ends => Pos::MAX_COL,
        Kind::Block => region.columns.len(),
        _ if region.line_count() > 1 => column(region.end).end - 1,
        _ => column(region.end).end.saturating_sub(column(region.start).start),
    };
    Extent { kind: region.kind, lines: region.line_count(), columns }
}

pub fn operate(ed: &mut Editor, command: &mut Command, operator: &Operator) -> Result<()> {
    let (origin, wanted) = (ed.cursor(), ed.wanted_column());
    let name: Vec<Key> = command.prefix.into_iter().chain([command.key]).collect();
    ed.set_vvar("operator", tenon_editor::keys::encode(&name));
    let (mut region, size) = take_region(ed, operator, true);
    let end_adjusted = pending::leave_out_last_line(ed, &mut region);
    if operator.is_repeatable(ed) {
        command.remember(ed);
        ed.last_change_mut().selection = Some(size);
    }
    pending::apply(
        ed,
        operator,
        &region,
        Operands { register: command.register, count: command.count(), origin, end_adjusted },
    )?;
    if matches!(operator, Operator::Delete | Operator::Shift(_))
        && region.kind == Kind::Lines
        && !ed.flag(opt::startofline)
    {
        ed.win_mut().wanted_column = Some(wanted);
        ed.go_to_wanted_column(ed.cursor().line);
    }
    Ok(())
}

/// `D`, `X`, `Y`, `C`, `S`, `R`, `I` and `A` take whole lines, though some leave a block a block.
pub fn operate_on_lines(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let Some(visual) = ed.visual.as_mut() else { return fail() };
    let own_kind = visual.kind;
    if visual.kind != Kind::Block || command.is("SR") {
        visual.kind = Kind::Lines;
    } else if command.is("CD") {
        ed.win_mut().wanted_column = Some(Pos::MAX_COL);
    }
    let operator = match command.char() {
        'I' => Operator::Insert(Backward),
        'A' => Operator::Insert(Forward),
        'Y' => Operator::Yank,
        'D' | 'X' => Operator::Delete,
        _ => Operator::Change,
    };
    let result = operate(ed, command, &operator);
    ed.buf_mut().marks.visual.iter_mut().for_each(|last| last.kind = own_kind);
    result
}

/// `r`
pub fn replace(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (text, is_literal) = super::edits::read_replacement(ed, command)?;
    let breaks = !is_literal
        && matches!(text[..], [b'\r' | b'\n'])
        && ed.visual.is_some_and(|visual| visual.kind == Kind::Block);
    operate(ed, command, &Operator::Replace((!breaks).then_some(text)))
}

/// `u`, `U` and `~`
pub fn change_case(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let case = match command.char() {
        'u' => Case::Lower,
        'U' => Case::Upper,
        _ => Case::Toggle,
    };
    operate(ed, command, &Operator::Case(case))
}

/// `p` and `P`
pub fn put(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let direction = Direction::forward_if(command.is("p"));
    let announced = put::Announced { register: command.register, direction, visual: true };
    let contents = announced.begin(ed);
    let register = command.is("P").then_some('_');
    let (region, size) = take_region(ed, &Operator::Delete, true);
    (command.keys, command.register) = (typed::keys_of_text(b"d"), register);
    command.remember(ed);
    ed.last_change_mut().selection = Some(size);
    ed.place(region.start);
    ed.silently(|ed| yank::delete(ed, &region, register))?;
    let was_emptied = ed.buf().text().is_empty();
    let mut contents = contents?;
    let how = Put {
        direction: Backward,
        count: command.count(),
        cursor_after: command.prefix == Some(Key::Char('g')),
        splits_line: region.kind == Kind::Chars,
        ..Put::default()
    };
    let mut direction = Backward;
    match (region.kind, contents.kind) {
        (Kind::Lines, _) => {
            contents.kind = Kind::Lines;
            direction = Direction::forward_if(ed.cursor().line < region.start.line);
        }
        (Kind::Block, Kind::Lines) if command.is("p") => {
            ed.place(Pos::new(region.end.line, 0));
            direction = Forward;
        }
        (Kind::Block, Kind::Chars) if contents.lines.len() == 1 => {
            put_in_each_line(ed, &region, &contents, how)?;
            return announced.end(ed, &contents);
        }
        _ => {}
    }
    Put { direction, ..how }.run(ed, &contents)?;
    if was_emptied && ed.line(ed.line_count()).is_empty() {
        ed.replace_lines(ed.line_count(), 1, [b""; 0])?;
    }
    select_what_was_put(ed);
    announced.end(ed, &contents)
}

fn put_in_each_line(ed: &mut Editor, region: &Region, contents: &Register, how: Put) -> Result<()> {
    let (first, column) = (ed.cursor(), ed.columns_of(ed.cursor()).start);
    how.run(ed, contents)?;
    let (cursor, start) = (ed.cursor(), ed.buf().marks.get('[').unwrap_or(first));
    for line in region.lines().skip(1) {
        let at = pos_at_column(ed, line, column, true);
        if at.virt == 0 || at.col < ed.line(line).len() {
            ed.place(Pos::new(line, at.col));
            how.run(ed, contents)?;
        }
    }
    ed.set_change_marks(start, ed.buf().marks.get(']').unwrap_or(start));
    ed.set_cursor(cursor);
    select_what_was_put(ed);
    Ok(())
}

/// So that `gv` selects the new text.
fn select_what_was_put(ed: &mut Editor) {
    let (Some(start), Some(mut end)) = (ed.buf().marks.get('['), ed.buf().marks.get(']')) else { return };
    if ed.selection_is("exclusive") {
        end.col = next_col(&ed.line(end.line), end.col);
    }
    ed.buf_mut().marks.visual.iter_mut().for_each(|last| (last.anchor, last.cursor) = (start, end));
}
