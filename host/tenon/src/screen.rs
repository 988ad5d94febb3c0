//! Composing the screen, for both front ends, and the functions that read it.

use std::time::Duration;
use tenon_draw::{Cell, Screen};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};
use tenon_text::chars;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        2..=2,
        |ed, args| Ok(cell(ed, args)?.map(|cell| Str::from(&*cell.text)).unwrap_or_default().into()),
        "screenstring({row}, {col}): the text of a screen cell.",
    )
    .types("(number, number): string"),
    Builtin::new(2..=2, screenchar, "screenchar({row}, {col}): the code of the character in a screen cell, or -1.")
        .types("(number, number): number"),
    Builtin::new(2..=2, screenchars, "screenchars({row}, {col}): the codes of the characters in a screen cell.")
        .types("(number, number): list<number>"),
    Builtin::new(
        2..=2,
        screenattr,
        "screenattr({row}, {col}): a number that is equal for cells that look alike, and 0 for plain ones.",
    )
    .types("(number, number): number"),
    Builtin::new(0..=0, |ed, _| Ok((cursor(ed)?.0 + 1).into()), "screenrow(): the cursor's screen row.")
        .types("(): number"),
    Builtin::new(0..=0, |ed, _| Ok((cursor(ed)?.1 + 1).into()), "screencol(): the cursor's screen column.")
        .types("(): number"),
];

/// The timer that brings about a draw which was put off.
#[derive(Default)]
struct PutOff(Option<tenon_events::Source>);

pub fn compose(ed: &mut Editor) -> Result<()> {
    ed.state::<PutOff>().0.take().into_iter().for_each(|timer| tenon_events::cancel(ed, timer));
    tenon_draw::draw(ed)
}

/// Any callback is followed by a draw, and so the timer has nothing to do.
pub fn compose_later(ed: &mut Editor) -> Result<()> {
    const DELAY: Duration = Duration::from_millis(10);
    ed.scroll_to_cursor(ed.win().id);
    let earlier = ed.state::<PutOff>().0;
    match earlier {
        Some(timer) if !tenon_events::is_active(ed, timer) => return compose(ed),
        Some(_) => {}
        None => {
            ed.state::<PutOff>().0 = Some(ed.as_user(|ed| tenon_events::timer::start(ed, DELAY, None, |_, _| Ok(()))))
        }
    }
    Ok(())
}

fn cursor(ed: &mut Editor) -> Result<(usize, usize)> {
    catch_up(ed).map(|()| Screen::of(ed).grid.cursor)
}

fn catch_up(ed: &mut Editor) -> Result<()> {
    if ed.state::<PutOff>().0.is_some() { compose(ed) } else { Ok(()) }
}

fn cell(ed: &mut Editor, args: Args) -> Result<Option<Cell>> {
    catch_up(ed)?;
    let from_zero = |number: i64| usize::try_from(number).ok()?.checked_sub(1);
    let (row, col) = (from_zero(args.number(0)?), from_zero(args.number(1)?));
    if row.is_some_and(|row| row + ed.size(tenon_editor::opt::cmdheight).max(1) >= ed.screen_size().0) {
        tenon_draw::draw_command_rows(ed);
    }
    let grid = &Screen::of(ed).grid;
    Ok(row.zip(col).and_then(|(row, col)| grid.cell(row, col)))
}

fn screenchar(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(cell(ed, args)?.map_or((-1).into(), |cell| u32::from(chars::decode(&cell.text).0).into()))
}

fn screenchars(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::list(match cell(ed, args)? {
        Some(second_half) if second_half.text.is_empty() => vec![0],
        Some(cell) => chars::char_indices(&cell.text).map(|(_, c)| u32::from(c)).collect(),
        None => Vec::new(),
    }))
}

/// The styles that `screenattr()` has met, after the plain one.
#[derive(Default)]
struct KnownStyles(Vec<tenon_editor::highlight::Style>);

fn screenattr(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(Cell { style, .. }) = cell(ed, args)? else { return Ok((-1).into()) };
    if style == ed.style_named("Normal") {
        return Ok(0.into());
    }
    let known = &mut ed.state::<KnownStyles>().0;
    if !known.contains(&style) {
        known.push(style);
    }
    Ok(known.iter().position(|own| *own == style).map_or(0, |index| index + 1).into())
}
