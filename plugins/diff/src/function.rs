//! `diff()`.

use crate::compare::{self, Hunk};
use crate::options::Options;
use std::ops::Range;
use tenon_sdk::{BString, ByteVec, Host, Result, Value, bail, dict};

const FLAGS: [&str; 6] = ["icase", "iblank", "iwhite", "iwhiteall", "iwhiteeol", "indent-heuristic"];

pub fn define(host: &mut Host) -> Result<()> {
    host.implement_function("diff", |_, given| diff(&lines(given, 0)?, &lines(given, 1)?, &given[2]))
}

fn lines(given: &Value, index: usize) -> Result<Vec<BString>> {
    let Value::List(items) = &given[index] else { bail!("E1211: List required for argument {}", index + 1) };
    Ok(items
        .iter()
        .map(|item| if let Value::String(line) = item { line.clone() } else { item.text().as_ref().into() })
        .collect())
}

fn diff(old: &[BString], new: &[BString], settings: &Value) -> Result<Value> {
    if !matches!(settings, Value::Dict(_) | Value::Null) {
        bail!("E1206: Dictionary required for argument 3");
    }
    let flags: Vec<_> = FLAGS.into_iter().filter(|flag| settings[*flag].is_truthy()).collect();
    let hunks = compare::lines(
        old,
        new,
        &Options::parse(&format!("{},algorithm:{}", flags.join(","), settings["algorithm"].text())),
    );
    if matches!(settings["context"], Value::List(_)) {
        bail!("E745: Using a List as a Number");
    }
    let context = settings["context"].size();
    let groups = hunks
        .chunk_by(|one, next| next[0].start - one[0].end <= 2 * context)
        .map(|group| (group, extent(group, context, old.len())));
    match &*settings["output"].text() {
        "" | "unified" => {
            Ok(BString::from(groups.flat_map(|(group, extent)| unified(old, new, group, extent)).collect::<Vec<_>>())
                .into())
        }
        "indices" => {
            let indexes = |[from, to]: Hunk| dict! { "from_idx" => from.start, "from_count" => from.len(), "to_idx" => to.start, "to_count" => to.len() };
            Ok(groups.map(|(_, extent)| indexes(extent)).collect())
        }
        other => bail!("E106: Unsupported diff output format: {other}"),
    }
}

/// The lines that some hunks span, with their context.
fn extent(group: &[Hunk], context: usize, old_count: usize) -> Hunk {
    let (first, last) = (&group[0], &group[group.len() - 1]);
    let (before, after) = (context.min(first[0].start).min(first[1].start), context.min(old_count - last[0].end));
    [0, 1].map(|side| first[side].start - before..last[side].end + after)
}

fn unified(old: &[BString], new: &[BString], group: &[Hunk], [from, to]: Hunk) -> Vec<u8> {
    let place = |range: &Range<usize>| match range.len() {
        0 => format!("{},0", range.start),
        1 => range.end.to_string(),
        count => format!("{},{count}", range.start + 1),
    };
    let mut text = format!("@@ -{} +{} @@\n", place(&from), place(&to)).into_bytes();
    let mut put =
        |sign: &[u8], lines: &[BString]| lines.iter().for_each(|line| text.push_str([sign, line, b"\n"].concat()));
    let mut next = from.start;
    for [removed, added] in group {
        put(b" ", &old[next..removed.start]);
        put(b"-", &old[removed.clone()]);
        put(b"+", &new[added.clone()]);
        next = removed.end;
    }
    put(b" ", &old[next..from.end]);
    text
}
