//! The motions over characters, lines, words, sentences and paragraphs, and text objects.

use tenon_editor::mode::Visual;

use super::{Command, Motion};
use crate::motion::bracket::Rules;
use crate::motion::find::CharSearch;
use crate::motion::paragraph::{self, Boundary, Macros};
use crate::motion::sentence::Sentences;
use crate::motion::word::Words;
use crate::motion::{last_char, trimmed_len};
use crate::object::Request;
use crate::operator::Operator;
use crate::operator::region::{columns_at, pos_at_column};
use crate::prelude::*;

pub fn bracket_rules(ed: &Editor) -> Rules {
    Rules { ignore_quotes: ed.has_cpo("%"), ignore_backslashes: ed.has_cpo("M"), skip_comments: false }
}

/// Whether 'whichwrap' lets `key` move to another line.
fn wraps(ed: &Editor, key: Key) -> bool {
    let flag = match key {
        Key::Char('h') => "h",
        Key::Char('l') => "l",
        Key::Char(' ') => "s",
        Key::Named(Named::Left, _) => "<",
        Key::Named(Named::Right, _) => ">",
        _ => "b",
    };
    ed.wraps_with(flag)
}

/// One character or, under 'virtualedit', one cell to the side. `None` at the end of the line.
pub fn beside(ed: &Editor, pos: Pos, direction: Direction) -> Option<Pos> {
    if ed.is_virtual_editing() {
        let columns = columns_at(ed, pos, true);
        let column = if direction.is_forward() { columns.end } else { columns.start.checked_sub(1)? };
        return Some(pos_at_column(ed, pos.line, column, true));
    }
    let line = ed.line(pos.line);
    let col = if direction.is_forward() { next_col(&line, pos.col) } else { chars::previous_cluster(&line, pos.col) };
    Some(Pos::new(pos.line, col)).filter(|&next| col != pos.col && ed.clamp(next) == next)
}

pub fn right(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let mut motion = Motion::EXCLUSIVE;
    for moved in 0..command.count() {
        let cursor = ed.cursor();
        if let Some(next) = beside(ed, cursor, Forward) {
            ed.place(next);
            continue;
        }
        let takes_last = command.operator.is_some() && !motion.inclusive && cursor.col < ed.cursor_line().len();
        let may_wrap = wraps(ed, command.key) && cursor.line < ed.line_count();
        if takes_last {
            motion.inclusive = true;
        } else if may_wrap {
            ed.place(Pos::new(cursor.line + 1, 0));
            motion.inclusive = false;
        }
        if !may_wrap {
            ensure(moved > 0 || command.operator.is_some())?;
            break;
        }
    }
    ed.open_fold_for("hor");
    Ok(motion)
}

pub fn left(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let mut motion = Motion::EXCLUSIVE;
    for moved in 0..command.count() {
        let cursor = ed.cursor();
        if let Some(next) = beside(ed, cursor, Backward) {
            ed.place(next);
        } else if wraps(ed, command.key) && cursor.line > 1 {
            let end = Pos::new(cursor.line - 1, ed.line(cursor.line - 1).len());
            let takes_break = matches!(command.operator, Some(Operator::Delete | Operator::Change)) && end.col > 0;
            motion.exact |= takes_break;
            // The room that `onemore` gives after the text is not where `h` arrives.
            let last = Pos::new(end.line, chars::previous_cluster(&ed.line(end.line), end.col));
            let stays_on_text = ed.visual.is_none() && ed.display.resume.is_none() && !ed.is_virtual_editing();
            ed.place(match (takes_break, stays_on_text) {
                (true, _) => end,
                (false, true) => last,
                (false, false) => ed.clamp(end),
            });
        } else {
            ensure(moved > 0 || command.operator.is_some())?;
            break;
        }
    }
    ed.open_fold_for("hor");
    Ok(motion)
}

/// The line `count` lines away, where a closed fold counts as one. It fails only when there is no line that way.
pub fn line_away(ed: &Editor, direction: Direction, count: usize) -> Result<usize> {
    let (window, line, last) = (ed.win(), ed.cursor().line, ed.line_count());
    let room = if direction.is_forward() { last.saturating_sub(window.fold_end(line)) } else { line - 1 };
    ensure(count == 0 || room > 0 && (count <= room || !ed.has_cpo("-")))?;
    let reached = match (direction, window.closed_folds.is_empty() || count == 0) {
        (Forward, true) => Some((line + count).min(last)),
        (Backward, true) => Some(line - count.min(room)),
        (Forward, false) => window.lines_down(line, last).nth(count).or(Some(last)),
        (Backward, false) => window.lines_up(line).take(count + 1).last(),
    };
    Ok(reached.unwrap_or(line))
}

pub fn down(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.go_to_wanted_column(line_away(ed, Forward, command.count())?);
    Ok(Motion::LINES)
}

pub fn up(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.go_to_wanted_column(line_away(ed, Backward, command.count())?);
    Ok(Motion::LINES)
}

/// `+`, `-` and `_`
pub fn line_text(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let count = command.count() - usize::from(command.is("_"));
    let line = line_away(ed, Direction::forward_if(!command.is("-")), count)?;
    match command.operator {
        Some(Operator::Yank) if command.is("_") => ed.go_to_wanted_column(line),
        _ => ed.go_to_text(line),
    }
    Ok(Motion::LINES)
}

/// The motion of a doubled operator.
pub fn whole_lines(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let line = line_away(ed, Forward, command.count() - 1)?;
    match command.operator {
        Some(Operator::Yank) if line == ed.cursor().line => {}
        Some(Operator::Yank) => ed.go_to_wanted_column(line),
        Some(Operator::Delete | Operator::Shift(_)) => ed.go_to_line(line),
        _ => ed.go_to_text(line),
    }
    Ok(Motion::LINES)
}

pub fn line_start(ed: &mut Editor, _: &mut Command) -> Result<Motion> {
    ed.place_col(0);
    ed.open_fold_for("hor");
    Ok(Motion::EXCLUSIVE)
}

pub fn first_text(ed: &mut Editor, _: &mut Command) -> Result<Motion> {
    ed.go_to_text(ed.cursor().line);
    ed.open_fold_for("hor");
    Ok(Motion::EXCLUSIVE)
}

pub fn line_end(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.win_mut().wanted_column = Some(Pos::MAX_COL);
    let line = line_away(ed, Forward, command.count() - 1)?;
    let text = ed.line(line);
    let end = if ed.visual.is_some() { ed.clamp(Pos::new(line, text.len())) } else { Pos::new(line, last_char(&text)) };
    let stays_in_void = command.operator.is_some() && ed.cursor() > end && line == ed.cursor().line;
    if !stays_in_void {
        ed.win_mut().cursor = end;
    }
    if ed.visual.is_none() && ed.is_virtual_editing() {
        ed.win_mut().wanted_column = None;
    }
    ed.open_fold_for("hor");
    Ok(Motion::INCLUSIVE)
}

/// `g_`
pub fn last_text(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.win_mut().wanted_column = Some(Pos::MAX_COL);
    let line = line_away(ed, Forward, command.count() - 1)?;
    let text = ed.line(line);
    ed.place(Pos::new(line, chars::previous_cluster(&text, trimmed_len(&text))));
    Ok(include_in_selection(ed, Motion::INCLUSIVE))
}

/// `|`
pub fn column(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.win_mut().wanted_column = Some(command.count() - 1);
    ed.go_to_wanted_column(ed.cursor().line);
    Ok(Motion::EXCLUSIVE)
}

/// `G`, `gg`, `<C-Home>` and `<C-End>`
pub fn go_to_line(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let to_end = command.key == Key::Named(Named::End, Mods::CTRL);
    let line = command.count.unwrap_or(if command.is("G") || to_end { ed.line_count() } else { 1 });
    ed.push_jump();
    ed.go_to_line(line);
    ed.open_fold_for("jump");
    if to_end {
        ed.place_col(last_char(&ed.cursor_line()));
        return Ok(Motion::INCLUSIVE);
    }
    Ok(Motion::LINES)
}

/// `go`
pub fn go_to_byte(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    super::jumps::go_to_byte(ed, command.count());
    Ok(Motion::EXCLUSIVE)
}

/// With an exclusive 'selection', the cursor goes one further so that the character it reached is selected.
pub fn include_in_selection(ed: &mut Editor, motion: Motion) -> Motion {
    let extends = ed.visual.is_some_and(|visual| visual.anchor < ed.cursor()) && ed.selection_is("exclusive");
    if !(extends && motion.inclusive) || ed.walker().at_line_end() {
        return motion;
    }
    ed.place(ed.walker().after(Walker::forward).pos());
    Motion { inclusive: false, ..motion }
}

/// After a forward motion that ran onto the end of a line: goes back onto the last character, and includes it.
fn off_line_end(ed: &mut Editor, motion: Motion) -> Motion {
    let clamped = ed.clamp(ed.cursor());
    if clamped == ed.cursor() {
        return motion;
    }
    ed.place(clamped);
    Motion { inclusive: true, ..motion }
}

fn words<'a>(ed: &'a Editor, command: &Command) -> Words<'a> {
    Words {
        keyword: &ed.buf().keyword_chars,
        big: command.is("WBE") || matches!(command.key, Key::Named(_, Mods::CTRL)),
    }
}

/// The count as so many steps of so many words. A closed fold counts as one word, so each step looks for one.
fn word_steps(ed: &Editor, command: &Command) -> (usize, usize) {
    if ed.win().closed_folds.is_empty() { (1, command.count()) } else { (command.count(), 1) }
}

/// `w`, `W`, `e` and `E`
pub fn word_forward(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (origin, mut at, words) = (ed.cursor(), ed.walker(), words(ed, command));
    let changes = command.operator == Some(&Operator::Change) && !command.is("eE") && !at.at_line_end();
    if changes && at.on_blank() && command.count() == 1 && ed.has_cpo("w") {
        return Ok(Motion::INCLUSIVE);
    }
    let pass_fold = |at: &mut Walker| {
        if let Some((_, last)) = ed.win().closed_fold(at.pos().line) {
            at.go_to(Pos::new(last, last_char(&ed.line(last))));
        }
    };
    pass_fold(&mut at);
    // `cw` on a word is `ce`.
    let to_end = command.is("eE") || changes && !at.on_blank();
    let (steps, count) = word_steps(ed, command);
    let completed = (1..=steps).all(|step| {
        pass_fold(&mut at);
        match to_end {
            true => words.next_end(&mut at, count, changes && step == 1, false),
            false => words.next_start(&mut at, count, command.operator.is_some() && step == steps),
        }
    });
    ed.place(at.pos());
    let mut motion = Motion { inclusive: to_end, ..Motion::EXCLUSIVE };
    if origin < ed.cursor() {
        motion = off_line_end(ed, motion);
    }
    ensure(completed || command.operator.is_some())?;
    ed.open_fold_for("hor");
    Ok(include_in_selection(ed, motion))
}

/// `b`, `B`, `ge` and `gE`
pub fn word_backward(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (mut at, words, to_end) = (ed.walker(), words(ed, command), command.is("eE"));
    let (steps, count) = word_steps(ed, command);
    let completed = (0..steps).all(|_| {
        if let Some((first, _)) = ed.win().closed_fold(at.pos().line) {
            at.go_to(Pos::new(first, 0));
        }
        if to_end { words.previous_end(&mut at, count, false) } else { words.previous_start(&mut at, count, false) }
    });
    ed.place(at.pos());
    ensure(completed)?;
    ed.open_fold_for("hor");
    Ok(Motion { inclusive: to_end, ..Motion::EXCLUSIVE })
}

/// `f`, `F`, `t` and `T`
pub fn find_char(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let search = CharSearch {
        target: command.text_argument(ed)?.into(),
        direction: Direction::forward_if(command.is("ft")),
        until: command.is("tT"),
    };
    ed.map_queued_keys()?;
    if !super::edits::is_repeating(ed) {
        *ed.state() = search.clone();
    }
    go_to_char(ed, &search, command.count(), false)
}

/// `;` and `,`
pub fn find_char_again(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let mut search = ed.state::<CharSearch>().clone();
    ensure(!search.target.is_empty())?;
    if command.is(",") {
        search.direction = search.direction.reversed();
    }
    go_to_char(ed, &search, command.count(), search.until && command.count() == 1 && !ed.has_cpo(";"))
}

fn go_to_char(ed: &mut Editor, search: &CharSearch, count: usize, skip_adjacent: bool) -> Result<Motion> {
    ed.place_col(search.find(&ed.cursor_line(), ed.cursor().col, count, skip_adjacent).ok_or_else(Error::failed)?);
    if search.until && search.direction.is_forward() && ed.is_virtual_editing() {
        ed.place(pos_at_column(ed, ed.cursor().line, ed.columns_of(ed.cursor()).end - 1, true));
    }
    ed.open_fold_for("hor");
    Ok(include_in_selection(ed, Motion { inclusive: search.direction.is_forward(), ..Motion::EXCLUSIVE }))
}

pub fn sentence_from(ed: &Editor, direction: Direction, count: usize) -> Option<Pos> {
    let mut at = ed.walker();
    Sentences { macros: &Macros::of(ed), two_spaces: ed.has_cpo("J") }.find(&mut at, direction, count).then(|| at.pos())
}

/// `(` and `)`
pub fn sentence(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    ed.win_mut().wanted_column = None;
    let reached =
        sentence_from(ed, Direction::forward_if(command.is(")")), command.count()).ok_or_else(Error::failed)?;
    ed.push_jump();
    ed.place(reached);
    ed.open_fold_for("block");
    Ok(off_line_end(ed, Motion::JUMP))
}

pub fn boundary_from(ed: &Editor, direction: Direction, count: usize, boundary: Boundary) -> Option<(Pos, bool)> {
    paragraph::find(ed.buf().text(), &Macros::of(ed), ed.cursor().line, direction, count, boundary)
}

/// `{`, `}`, `[[`, `]]`, `[]` and `][`
pub fn paragraph(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let direction = Direction::forward_if(command.is("}") || command.prefix == Some(Key::Char(']')));
    let boundary = match command.prefix {
        None => Boundary::Paragraph,
        Some(prefix) if prefix != command.key => Boundary::Section(b'}'),
        Some(_) if direction.is_forward() && command.operator.is_some() => Boundary::Function,
        Some(_) => Boundary::Section(b'{'),
    };
    ed.win_mut().wanted_column = None;
    let (reached, inclusive) = boundary_from(ed, direction, command.count(), boundary).ok_or_else(Error::failed)?;
    ed.push_jump();
    ed.place(if boundary != Boundary::Paragraph && command.operator.is_none() {
        ed.first_non_blank(reached.line)
    } else {
        reached
    });
    ed.open_fold_for("block");
    Ok(Motion { inclusive, numbered: boundary == Boundary::Paragraph, ..Motion::EXCLUSIVE })
}

/// `i` and `a` with the key of a text object.
pub fn object(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (key, macros, escapes) = (command.char_argument(ed)?, Macros::of(ed), ed.string(opt::quoteescape));
    let request = Request {
        text: ed.buf().text(),
        cursor: ed.cursor(),
        selection: ed.visual.map(|visual| (visual.anchor, visual.kind)),
        count: command.count(),
        around: command.is("a"),
        exclusive: ed.selection_is("exclusive"),
        keyword: &ed.buf().keyword_chars,
        sentences: Sentences { macros: &macros, two_spaces: ed.has_cpo("J") },
        brackets: bracket_rules(ed),
        quote_escapes: &escapes,
        is_interrupted: &|| ed.is_interrupted(),
    };
    let found = request.select(key);
    ed.check_interrupt()?;
    let end = found.map_or_else(|stuck| stuck, |extent| extent.end);
    let may_pass_end = ed.visual.is_some() && !ed.selection_is("old") || ed.is_virtual_editing();
    ed.place(if may_pass_end { end } else { Pos::new(end.line, end.col.min(last_char(&ed.line(end.line)))) });
    let extent = found.map_err(|_| Error::failed())?;
    if let Some(visual) = &mut ed.visual {
        *visual = Visual { anchor: extent.start, kind: extent.kind, ..*visual };
    }
    let inclusive = extent.inclusive || ed.cursor() != end && extent.start < end;
    Ok(Motion { kind: extent.kind, inclusive, start: Some(extent.start), exact: key == 't', ..Motion::EXCLUSIVE })
}
