//! Picks the patterns for one filetype, mode and direction out of the user's dictionary.

use tenon_sdk::{BString, Value, dict, list};

const MODE_LETTERS: &[u8] = b"nxoic";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

/// Which end of a match the cursor goes to, and whether an operator includes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub name: &'static str,
    pub tail: bool,
    pub inclusive: bool,
}

const KINDS: [Kind; 4] = [
    Kind { name: "head", tail: false, inclusive: false },
    Kind { name: "tail", tail: true, inclusive: false },
    Kind { name: "head_inclusive", tail: false, inclusive: true },
    Kind { name: "tail_inclusive", tail: true, inclusive: true },
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub pattern: BString,
    pub kind: Kind,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

pub fn defaults() -> Value {
    let (first, word, last) = (r"^\s*\zs\S", r"\<\h\k*\>", ".$");
    dict! {
        "_" => dict! {
            "i" => dict! { "head" => list![first, ",", ")", "]", "}"], "tail" => list![word, last] },
            "n" => dict! { "head" => list![first, word, last] },
            "x" => dict! { "tail" => list![first, word, last] },
            "o" => dict! {
                "forward" => dict! { "tail_inclusive" => list![word] },
                "backward" => dict! { "head_inclusive" => list![word] },
            },
        },
        "*" => dict! { "c" => dict! { "head" => list!["^", " ", "/", "[A-Z]", ",", ")", "]", "}", "$"] } },
    }
}

/// `patterns` is a dictionary by filetype, or the short form `[[heads, tails], [inclusive heads, inclusive tails]]`.
pub fn select(patterns: &Value, filetype: &[u8], mode: u8, direction: Direction) -> Vec<Rule> {
    let mut rules = Vec::new();
    if let Value::List(_) = patterns {
        for kind in KINDS {
            add(&mut rules, &patterns[usize::from(kind.inclusive)][usize::from(kind.tail)], kind);
        }
    } else {
        let own = patterns.get(filetype).unwrap_or(&patterns["_"]);
        let included = one_or_many(&own["include"]).iter().filter_map(|name| patterns.get(name.bytes()));
        for section in [own].into_iter().chain(included).chain([&patterns["*"]]) {
            collect(&mut rules, section, mode, direction);
        }
    }
    rules.retain(|rule| mode == b'o' || !rule.kind.inclusive);
    rules
}

/// Each level, of modes, directions and kinds, may be left out.
fn collect(rules: &mut Vec<Rule>, section: &Value, mode: u8, direction: Direction) {
    let Some(entries) = section.as_dict() else { return add(rules, section, KINDS[0]) };
    for (key, inner) in entries {
        let is_for_mode = key.contains(&mode) && key.iter().all(|letter| MODE_LETTERS.contains(letter));
        if let Some(kind) = KINDS.into_iter().find(|kind| key == kind.name) {
            add(rules, inner, kind);
        } else if is_for_mode || key == "common" || key == direction.name() {
            collect(rules, inner, mode, direction);
        }
    }
}

fn add(rules: &mut Vec<Rule>, patterns: &Value, kind: Kind) {
    for pattern in one_or_many(patterns).iter().map(Value::bytes).filter(|pattern| !pattern.is_empty()) {
        let rule = Rule { pattern: pattern.into(), kind };
        if !rules.contains(&rule) {
            rules.push(rule);
        }
    }
}

fn one_or_many(value: &Value) -> &[Value] {
    if let Value::String(_) = value { std::slice::from_ref(value) } else { value.items() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filetype_gets_its_own_its_included_and_the_common_patterns() {
        let patterns = dict! {
            "_" => list!["fallback"],
            "*" => dict! { "ci" => list!["typing"], "backward" => list!["back"] },
            "c" => dict! { "include" => "_", "nx" => dict! { "tail" => list!["own"] } },
        };
        let chosen = |filetype: &[u8], mode, direction| -> Vec<_> {
            select(&patterns, filetype, mode, direction).into_iter().map(|rule| rule.pattern).collect()
        };
        assert_eq!(chosen(b"c", b'n', Direction::Backward), ["own", "fallback", "back"]);
        assert_eq!(chosen(b"rust", b'i', Direction::Forward), ["fallback", "typing"]);
    }
}
