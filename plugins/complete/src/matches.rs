//! The matches of a completion, and which of them go with the typed text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use tenon_sdk::{BString, Host, Result, Value, dict};

use crate::item::Item;
use crate::settings::Settings;
use crate::sources::Group;
use crate::words;

#[derive(Clone)]
pub struct Match {
    pub item: Rc<Item>,
    /// Which source gave it.
    group: usize,
    /// The column where its word goes.
    pub start: usize,
    /// Which characters match loosely.
    pub positions: Value,
}

/// Those of all sources, each word once, in the order of the menu. Going backward, the nearest is last.
pub fn of_groups(groups: &[Group], is_backward: bool) -> Vec<Match> {
    let mut seen = HashSet::new();
    let mut lists: Vec<Vec<Match>> = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let items = group.items.iter().filter(|item| seen.insert(&item.word) || item.has(|own| own.dup));
        let as_match =
            |item: &Rc<Item>| Match { item: item.clone(), group: index, start: group.start, positions: Value::Null };
        lists.push(items.map(as_match).collect());
        if is_backward && !group.keeps_order {
            lists[index].reverse();
        }
    }
    if is_backward {
        lists.reverse();
    }
    lists.concat()
}

/// Those that go with `line`, which ends at the cursor.
pub fn narrow(host: &mut Host, all: &[Match], line: &[u8], settings: &Settings) -> Result<Vec<Match>> {
    if settings.has("fuzzy") {
        return rank(host, all, line, !settings.has("nosort"));
    }
    let fits = |found: &&Match| {
        let item = &found.item;
        line.get(found.start..).is_some_and(|typed| {
            let any_case = item.has(|own| own.icase) || item.is_scanned && settings.ignores_case_of(typed);
            item.has(|own| own.equal) || words::starts_with(&item.word, typed, any_case)
        })
    };
    Ok(all.iter().filter(fits).cloned().collect())
}

/// Those that match loosely, and with `sorts` the best first.
pub fn rank(host: &mut Host, all: &[Match], line: &[u8], sorts: bool) -> Result<Vec<Match>> {
    let mut scores: HashMap<(usize, BString), (i64, Value)> = HashMap::new();
    for start in all.iter().map(|found| found.start).filter(|&start| start < line.len()).collect::<HashSet<_>>() {
        let words: Value = all.iter().filter(|found| found.start == start).map(|found| &found.item.word).collect();
        let ranked = host.call("matchfuzzypos", (words, &line[start..], dict! { "matchseq" => true }))?;
        for (index, word) in ranked[0].items().iter().enumerate() {
            scores.insert((start, word.bytes().into()), (ranked[2][index].number()?, ranked[1][index].clone()));
        }
    }
    let scored = |found: &Match| match scores.get(&(found.start, found.item.word.clone())) {
        Some((score, positions)) => Some((*score, Match { positions: positions.clone(), ..found.clone() })),
        None => (found.start == line.len() || found.item.has(|own| own.equal)).then(|| (0, found.clone())),
    };
    let mut kept: Vec<_> = all.iter().filter_map(scored).collect();
    if sorts {
        kept.sort_by_key(|(score, _)| -score);
    }
    Ok(kept.into_iter().map(|(_, found)| found).collect())
}

/// Keeps as many of each source as its `^count` allows.
pub fn limit(matches: &mut Vec<Match>, groups: &[Group]) {
    let mut counts = vec![0; groups.len()];
    matches.retain(|found| {
        counts[found.group] += 1;
        groups[found.group].limit.is_none_or(|most| counts[found.group] <= most)
    });
}
