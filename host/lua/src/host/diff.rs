//! `vim.diff()`.

use bstr::ByteSlice;
use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;
use tenon_alignment::{linematch, patience};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail};

pub const ROWS: &[Builtin] = &[Builtin::new(3..=3, diff, "diff({old}, {new}, {opts}): unified text, or indices.")];

fn diff(_: &mut Editor, args: Args) -> Result<Value> {
    let (old, new, options) = (args.string(0)?, args.string(1)?, args.dict(2).unwrap_or_default());
    let (old, new): (Vec<_>, Vec<_>) = (old.lines_with_terminator().collect(), new.lines_with_terminator().collect());
    let hunks = find_hunks(&old, &new, &options)?;
    if options.string("result_type")?.is_some_and(|kind| kind == "indices") {
        let indices = |hunk: &Hunk| Value::list([header_range(&hunk.before), header_range(&hunk.after)].concat());
        return Ok(Value::list(match_lines(hunks, [&old, &new], &options)?.iter().map(indices)));
    }
    let length = |name| options.number(name).map(|lines| lines.unwrap_or(0).clamp(0, (u32::MAX / 4).into()) as u32);
    let context = length("ctxlen")?;
    let gap = 2 * context + length("interhunkctxlen")?;
    let mut text = Vec::new();
    for group in hunks.chunk_by(|one, next| next.before.start - one.before.end <= gap) {
        write_group(&mut text, group, (&old, &new), context);
    }
    Ok(text.into())
}

fn find_hunks(old: &[&[u8]], new: &[&[u8]], options: &Dict) -> Result<Vec<Hunk>> {
    let mut input = InternedInput::default();
    input.update_before(old.iter().map(|line| comparable(line, options)));
    input.update_after(new.iter().map(|line| comparable(line, options)));
    let mut diff = match options.string("algorithm")?.as_deref() {
        None | Some(b"myers") => Diff::compute(Algorithm::Myers, &input),
        Some(b"minimal") => Diff::compute(Algorithm::MyersMinimal, &input),
        Some(b"histogram") => Diff::compute(Algorithm::Histogram, &input),
        Some(b"patience") => patience::compute(&input),
        Some(_) => bail!("not a valid algorithm"),
    };
    if options.flag("indent_heuristic") {
        diff.postprocess_lines(&input);
    } else {
        diff.postprocess_no_heuristic(&input);
    }
    let is_blank = |lines: &[&[u8]], range: &Range<u32>| {
        slice(lines, range.clone()).iter().all(|line| line.trim_ascii().is_empty())
    };
    let ignores_blank = options.flag("ignore_blank_lines");
    Ok(diff
        .hunks()
        .filter(|hunk| !(ignores_blank && is_blank(old, &hunk.before) && is_blank(new, &hunk.after)))
        .collect())
}

/// Splits hunks as `linematch` asks: those of up to that many lines, or with `true` all.
fn match_lines(hunks: Vec<Hunk>, texts: [&[&[u8]]; 2], options: &Dict) -> Result<Vec<Hunk>> {
    let most_lines = match options.get("linematch") {
        None | Some(Value::Bool(false)) => return Ok(hunks),
        Some(Value::Bool(true)) => usize::MAX,
        Some(Value::Number(lines)) => lines.try_into().unwrap_or(0),
        Some(_) => bail!("linematch must be a boolean or integer"),
    };
    let split = |hunk: Hunk| {
        let block = [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        linematch::split(block.into(), most_lines, |side, index| comparable(texts[side][index], options))
    };
    let narrow = |range: &Range<usize>| range.start as u32..range.end as u32;
    Ok(hunks
        .into_iter()
        .flat_map(split)
        .map(|block| Hunk { before: narrow(&block[0]), after: narrow(&block[1]) })
        .collect())
}

/// A line without the white space that the options ignore.
fn comparable<'a>(line: &'a [u8], options: &Dict) -> Cow<'a, [u8]> {
    let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    if options.flag("ignore_whitespace") {
        bstr::concat(words).into()
    } else if options.flag("ignore_whitespace_change") {
        let indent =
            line.first().filter(|byte| byte.is_ascii_whitespace() && !line.trim_ascii().is_empty()).map(|_| &b""[..]);
        bstr::join(" ", indent.into_iter().chain(words)).into()
    } else if options.flag("ignore_whitespace_change_at_eol") {
        line.trim_ascii_end().into()
    } else if options.flag("ignore_cr_at_eol") {
        line.trim_end_with(|c| c == '\r' || c == '\n').into()
    } else {
        line.into()
    }
}

fn slice<'a>(lines: &'a [&'a [u8]], range: Range<u32>) -> &'a [&'a [u8]] {
    &lines[range.start as usize..range.end as usize]
}

/// The first line and the count. An empty range is named by the line before it.
fn header_range(range: &Range<u32>) -> [u32; 2] {
    [range.start + u32::from(!range.is_empty()), range.end - range.start]
}

fn write_group(text: &mut Vec<u8>, hunks: &[Hunk], (old, new): (&[&[u8]], &[&[u8]]), context: u32) {
    let (first, last) = (&hunks[0], &hunks[hunks.len() - 1]);
    let above = context.min(first.before.start).min(first.after.start);
    let below = context.min(old.len() as u32 - last.before.end);
    let label = |range: Range<u32>| match header_range(&range) {
        [start, 1] => start.to_string(),
        [start, count] => format!("{start},{count}"),
    };
    let (before, after) =
        (first.before.start - above..last.before.end + below, first.after.start - above..last.after.end + below);
    let _ = writeln!(text, "@@ -{} +{} @@", label(before.clone()), label(after));
    let mut unchanged_from = before.start;
    for hunk in hunks {
        write_lines(text, b' ', slice(old, unchanged_from..hunk.before.start));
        write_lines(text, b'-', slice(old, hunk.before.clone()));
        write_lines(text, b'+', slice(new, hunk.after.clone()));
        unchanged_from = hunk.before.end;
    }
    write_lines(text, b' ', slice(old, unchanged_from..before.end));
}

fn write_lines(text: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        text.push(sign);
        text.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            text.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}
