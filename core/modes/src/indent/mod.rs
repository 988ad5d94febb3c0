//! Measuring, making and computing indents.

pub mod triggers;

use tenon_editor::extend::Hook;

use crate::prelude::*;

/// The screen width of `text` at the start of a line.
pub fn width_of(text: &[u8], stops: impl Stops) -> usize {
    chars::clusters(text).fold(0, |width, (_, cluster)| width + chars::width_at(cluster, width, stops))
}

pub fn indent_width(line: &[u8], stops: impl Stops) -> usize {
    let blanks = line.iter().take_while(|&&byte| chars::is_blank(byte));
    blanks.fold(0, |width, &byte| if byte == b' ' { width + 1 } else { stops.after(width) })
}

pub fn of_line(ed: &Editor, line: usize) -> usize {
    indent_width(&ed.buf().text().peek(line), &ed.tab_stops())
}

/// Blanks that fill the screen columns `columns`, with as many tabs as fit.
pub fn tabbed(columns: std::ops::Range<usize>, stops: impl Stops) -> Result<Vec<u8>> {
    check_width(columns.len())?;
    let tabs = stops.passed(columns.end) - stops.passed(columns.start);
    let rest = if tabs == 0 { columns.len() } else { columns.end - stops.at_or_before(columns.end) };
    Ok(std::iter::repeat_n(b'\t', tabs).chain(std::iter::repeat_n(b' ', rest)).collect())
}

/// Like [`tabbed`], under 'expandtab'.
pub fn blanks(ed: &Editor, columns: std::ops::Range<usize>) -> Result<Vec<u8>> {
    if ed.flag(opt::expandtab) { padding(columns.len()) } else { tabbed(columns, &ed.tab_stops()) }
}

/// An indent of `width` that keeps as much as it can of the one that `model` has.
pub fn modelled(ed: &Editor, model: &[u8], width: usize) -> Result<Vec<u8>> {
    let stops = &ed.tab_stops();
    let kept = (0..=indent_len(model)).take_while(|&len| width_of(&model[..len], stops) <= width).last().unwrap_or(0);
    Ok([&model[..kept], &blanks(ed, width_of(&model[..kept], stops)..width)?].concat())
}

/// The indent of `width` for a line that is `text` now.
pub fn for_line(ed: &Editor, text: &[u8], width: usize) -> Result<Vec<u8>> {
    if ed.flag(opt::preserveindent) { modelled(ed, text, width) } else { blanks(ed, 0..width) }
}

/// Gives `line` an indent of `width`, and returns its length.
pub fn set(ed: &mut Editor, line: usize, width: usize) -> Result<usize> {
    let text = ed.buf().text().peek(line);
    let (old, indent) = (indent_len(&text), for_line(ed, &text, width)?);
    if text[..old] != indent {
        ed.splice(line, 0..old, &indent)?;
    }
    Ok(indent.len())
}

/// [`set`] for the cursor's line, with the cursor staying on its text.
pub fn set_at_cursor(ed: &mut Editor, width: usize) -> Result<()> {
    let (cursor, old) = (ed.cursor(), indent_len(&ed.cursor_line()));
    let new = set(ed, cursor.line, width)?;
    ed.place_col(if cursor.col >= old { cursor.col - old + new } else { new.saturating_sub(old - cursor.col) });
    Ok(())
}

/// `width` after `steps` shifts.
pub fn shifted(ed: &Editor, width: usize, direction: Direction, steps: usize, round: bool) -> usize {
    let stops = &ed.shift_stops();
    let (passed, beyond) = (stops.passed(width), width - stops.at_or_before(width));
    let kept = if round { 0 } else { beyond };
    let reached = match direction {
        Forward => Some(passed.saturating_add(steps)),
        Backward => (passed + usize::from(round && beyond > 0)).checked_sub(steps),
    };
    reached.map_or(0, |count| stops.nth(count).saturating_add(kept))
}

/// With no plugin to answer, the line keeps its indent.
fn by_hook(ed: &mut Editor, hook: Hook, line: usize) -> Result<usize> {
    let width = ed.ask_hook(hook, &[line.into()])?.map(|width| width.to_number()).transpose()?;
    Ok(width.and_then(|width| usize::try_from(width).ok()).unwrap_or_else(|| of_line(ed, line)))
}

/// An error in 'indentexpr' keeps the indent, as a result of -1 does.
fn by_expression(ed: &mut Editor, line: usize) -> Result<usize> {
    let (cursor, wanted) = (ed.cursor(), ed.win().wanted_column);
    ed.set_vvar("lnum", line);
    let value = ed.with_text_lock(|ed| ed.eval_option(opt::indentexpr)).and_then(|value| value.to_number());
    (ed.win_mut().cursor, ed.win_mut().wanted_column) = (cursor, wanted);
    let width = match value {
        Ok(width) => usize::try_from(width).ok(),
        Err(error) if error.unwinds() => return Err(error),
        Err(error) => {
            ed.show_error(&error);
            None
        }
    };
    Ok(width.unwrap_or_else(|| of_line(ed, line)))
}

/// Whether 'cindent' or 'indentexpr' sets indents while typing.
pub fn is_computed(ed: &Editor) -> bool {
    (ed.flag(opt::cindent) || !ed.string(opt::indentexpr).is_empty()) && !ed.flag(opt::paste)
}

/// The indent that `=` gives `line`.
pub fn computed(ed: &mut Editor, line: usize) -> Result<usize> {
    let has_expression = !ed.string(opt::indentexpr).is_empty();
    if ed.flag(opt::lisp) && !(has_expression && ed.option_has(opt::lispoptions, "expr:1")) {
        by_hook(ed, Hook::LISP_INDENT, line)
    } else if has_expression {
        by_expression(ed, line)
    } else {
        by_hook(ed, Hook::C_INDENT, line)
    }
}

/// Gives the cursor's line its computed indent.
pub fn recompute_at_cursor(ed: &mut Editor) -> Result<()> {
    let width = computed(ed, ed.cursor().line)?;
    set_at_cursor(ed, width)
}
