//! Expanding the abbreviation that has just been typed.

use tenon_editor::input::{MapAction, MapModes};

use crate::prelude::*;
use crate::typed;

pub fn exist(ed: &Editor) -> bool {
    !ed.mappings.abbreviations.is_empty() || !ed.buf().mappings.abbreviations.is_empty()
}

/// The end of `typed` that could be an abbreviation: keyword characters, one of them after others, or any non-blanks.
fn candidate<'a>(ed: &Editor, typed: &'a [u8]) -> &'a [u8] {
    let is_keyword = |c| ed.buf().keyword_chars.contains(c);
    let before = |end: usize| chars::decode(&typed[chars::previous_cluster(typed, end)..end]).0;
    let mut start = chars::previous_cluster(typed, typed.len());
    let kind = is_keyword(before(typed.len())).then(|| is_keyword(before(start)));
    while start > 0 && !before(start).is_ascii_whitespace() && kind.is_none_or(|kind| is_keyword(before(start)) == kind)
    {
        start = chars::previous_cluster(typed, start);
    }
    &typed[start..]
}

/// Queues the keys that replace an abbreviation at the end of `typed`, and then `trigger`. Tells whether there was one.
pub fn expand(ed: &mut Editor, typed: &[u8], trigger: Option<Key>) -> Result<bool> {
    let queued = ed.typeahead.len();
    let held_back = &mut ed.state::<HeldBack>().0;
    let is_held_back = held_back.is_some_and(|rest| queued > rest);
    held_back.take_if(|_| !is_held_back);
    if is_held_back || !ed.typeahead.last_remappable && trigger.is_some() || ed.flag(opt::paste) {
        return Ok(false);
    }
    let (lhs, mode) = (
        typed::keys_of_text(candidate(ed, typed)),
        if ed.mode == Mode::Cmdline { MapModes::CMDLINE } else { MapModes::INSERT },
    );
    let found = ed.buf().mappings.abbreviations.get(mode, &lhs).or_else(|| ed.mappings.abbreviations.get(mode, &lhs));
    let Some(abbreviation) = found.cloned() else { return Ok(false) };
    let (rhs, trigger) = match &abbreviation.action {
        MapAction::Keys(keys) if !abbreviation.expr => (keys.clone(), trigger),
        _ => match ed.evaluate_mapping(&abbreviation) {
            Ok(keys) => (keys, trigger),
            Err(error) => ed.report(error).map(|()| Default::default())?,
        },
    };
    ed.state::<HeldBack>().0 = Some(ed.typeahead.len());
    ed.typeahead.prepend(trigger.as_slice(), Remap::No)?;
    ed.typeahead.prepend(&rhs, abbreviation.remap)?;
    let count = if ed.flag(opt::delcombine) { lhs.len() } else { chars::clusters(candidate(ed, typed)).count() };
    ed.typeahead.prepend(&vec![Key::Char(ctrl('h')); count], Remap::No)?;
    Ok(true)
}

/// While more keys than this are queued, they come from an expansion and are not expanded themselves.
#[derive(Default)]
struct HeldBack(Option<usize>);
