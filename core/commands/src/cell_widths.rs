//! Telling the editor how wide the terminal's font draws some characters.

use std::ops::RangeInclusive;
use tenon_editor::options::{check_screen_chars, opt};
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, list};
use tenon_text::cells;

pub(crate) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        set,
        "setcellwidths({list}): give ranges of characters, each [low, high, width], 1 or 2 cells.",
    )
    .types("(list): void"),
    Builtin::new(0..=0, get, "getcellwidths(): the list given to setcellwidths().").types("(): list"),
];

fn parse_range(index: usize, item: &Value) -> Result<(RangeInclusive<u32>, usize)> {
    let Value::List(numbers) = item else { bail!("E1109: List item {index} is not a List") };
    let [Value::Number(low), Value::Number(high), Value::Number(width)] = numbers.to_vec()[..] else {
        bail!("E1110: List item {index} does not contain 3 numbers");
    };
    match (u32::try_from(low), u32::try_from(high)) {
        _ if low < 0x80 => bail!("E1114: Only values of 0x80 and higher supported"),
        (Ok(low), Ok(high)) if low <= high && (1..=2).contains(&width) => Ok((low..=high, width as usize)),
        (Ok(low), Ok(high)) if low <= high => bail!("E1112: List item {index} cell width invalid"),
        _ => bail!("E1111: List item {index} range invalid"),
    }
}

fn set(ed: &mut Editor, args: Args) -> Result<Value> {
    let items = args.list(0)?.to_vec();
    let mut ranges =
        items.iter().enumerate().map(|(index, item)| parse_range(index, item)).collect::<Result<Vec<_>>>()?;
    ranges.sort_by_key(|(codes, _)| *codes.start());
    if let Some(pair) = ranges.windows(2).find(|pair| pair[0].0.end() >= pair[1].0.start()) {
        bail!("E1113: Overlapping ranges for {:#x}", pair[1].0.start());
    }
    cells::change_rules(|rules| std::mem::swap(&mut rules.overrides, &mut ranges));
    for (id, number) in [(opt::listchars, "E834"), (opt::fillchars, "E835")] {
        if check_screen_chars(id, &ed.string(id)).is_err() {
            cells::change_rules(|rules| rules.overrides = ranges);
            bail!("{number}: Conflicts with value of '{}'", id.row().name);
        }
    }
    Ok(0.into())
}

fn get(_: &mut Editor, _: Args) -> Result<Value> {
    let ranges = cells::with_rules(|rules| rules.overrides.clone());
    Ok(Value::list(ranges.into_iter().map(|(codes, width)| list![*codes.start(), *codes.end(), width])))
}
