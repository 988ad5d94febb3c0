//! What is remembered of laying lines out, so that neither a long line nor one that is shown again is gone through anew.
//!
//! Each is kept with its text and compared with the line at hand, so nothing has to tell of an edit.

use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::hash::BuildHasher;
use tenon_text::{Str, TabStops};

/// The bytes between two waypoints of a long line. A shorter line has none.
pub const STRIDE: usize = 2048;
const LONG_LINES: usize = 4;
const SHORT_LINES: usize = 256;

/// All that decides where a line's characters fall.
#[derive(Clone, PartialEq)]
pub struct Rules {
    pub tab_stops: TabStops,
    pub tab_as_control: bool,
    pub width: usize,
    pub break_at: u128,
    pub indent: usize,
    pub cell_revision: usize,
}

/// The start of a cluster, with the row and cell that the text before it has reached.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Waypoint {
    pub byte: usize,
    pub row: usize,
    pub cell: usize,
}

struct LongLine {
    rules: Rules,
    /// As much of the line as the waypoints depend on.
    text: Vec<u8>,
    waypoints: Vec<Waypoint>,
}

thread_local! {
    /// The one used last is last.
    static LONG: RefCell<Vec<LongLine>> = const { RefCell::new(Vec::new()) };
    static WIDTHS: RefCell<Vec<Option<(Rules, Str, usize)>>> = const { RefCell::new(Vec::new()) };
}

/// How many bytes at their starts are the same, to within a stride.
fn common_start(one: &[u8], other: &[u8]) -> usize {
    let same = one.chunks(STRIDE).zip(other.chunks(STRIDE)).take_while(|(own, other)| other.starts_with(own));
    same.map(|(own, _)| own.len()).sum()
}

/// The last waypoint of `line` for which `is_before` holds. `advance` lays text out from one up to about a byte.
pub fn waypoint(
    rules: Rules,
    line: &[u8],
    is_before: impl Fn(&Waypoint) -> bool,
    advance: impl Fn(Waypoint, usize) -> Waypoint,
) -> Waypoint {
    // Under 'linebreak', what lies up to a row further on has a say.
    let margin = if rules.break_at == 0 { 64 } else { rules.width.saturating_mul(16) };
    let is_alike = |own: &LongLine| own.rules == rules && own.text.first_chunk::<64>() == line.first_chunk();
    let known = LONG.with_borrow_mut(|all| all.iter().rposition(is_alike).map(|index| all.remove(index)));
    let mut known = known.unwrap_or(LongLine { rules, text: Vec::new(), waypoints: vec![Waypoint::default()] });
    let wanted = known.waypoints[known.waypoints.partition_point(&is_before).max(1) - 1];
    let needed = &known.text[..known.text.len().min(wanted.byte.saturating_add(margin))];
    let same = common_start(needed, line);
    if same < needed.len() {
        known.text.truncate(same);
        known
            .waypoints
            .truncate(known.waypoints.partition_point(|point| point.byte.saturating_add(margin) <= same).max(1));
    }
    while let Some(&last) = known.waypoints.last().filter(|last| is_before(last) && last.byte + STRIDE < line.len()) {
        let next = advance(last, last.byte + STRIDE);
        let Some(more) = line.get(known.text.len()..next.byte.saturating_add(margin)) else { break };
        known.text.extend_from_slice(more);
        known.waypoints.push(next);
    }
    let found = known.waypoints[known.waypoints.partition_point(is_before).max(1) - 1];
    LONG.with_borrow_mut(|all| {
        all.drain(..all.len().saturating_sub(LONG_LINES - 1));
        all.push(known);
    });
    found
}

/// The virtual width of a short line, which `measure` works out if it is not known.
pub fn width(rules: Rules, line: &[u8], measure: impl FnOnce() -> usize) -> usize {
    let index = FxBuildHasher.hash_one((line, rules.width)) as usize % SHORT_LINES;
    let known = WIDTHS.with_borrow(|all| {
        all.get(index)?.as_ref().filter(|(own, text, _)| *own == rules && text == line).map(|known| known.2)
    });
    known.unwrap_or_else(|| {
        let width = measure();
        WIDTHS.with_borrow_mut(|all| {
            all.resize(SHORT_LINES, None);
            all[index] = Some((rules, line.into(), width));
        });
        width
    })
}
