//! 'diffexpr' and 'patchexpr', and the `patch` program: work that is done through files.

use crate::compare::Hunk;
use std::ops::Range;
use std::process::Command;
use std::{fs, iter};
use tenon_sdk::{BString, ByteSlice, Host, Result, Scope, bail, bstr, dict};

/// A temporary file, removed when this is dropped.
struct Scratch(String);

impl Scratch {
    fn new(host: &mut Host) -> Result<Self> {
        Ok(Self(host.temporary_name()?.to_string_lossy().into_owned()))
    }

    fn holding(host: &mut Host, lines: &[BString]) -> Result<Self> {
        let file = Self::new(host)?;
        fs::write(&file.0, bstr::join("\n", lines.iter().chain(iter::once(&BString::default()))))?;
        Ok(file)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // An output file may never have been written.
        let _ = fs::remove_file(&self.0);
    }
}

/// Compares by 'diffexpr'.
pub fn compare(host: &mut Host, old: &[BString], new: &[BString]) -> Result<Vec<Hunk>> {
    let (before, after, output) = (Scratch::holding(host, old)?, Scratch::holding(host, new)?, Scratch::new(host)?);
    let files = dict! { "fname_in" => &before.0, "fname_new" => &after.0, "fname_out" => &output.0 };
    if let Err(error) = host.call("eval_option", ("diffexpr", files)) {
        host.call("report_error", (error.message(),))?;
    }
    let Ok(text) = fs::read(&output.0) else { bail!("E97: Cannot create diffs") };
    let hunks: Vec<_> = text.to_str_lossy().lines().filter_map(hunk).collect();
    let ends = iter::once([0, 0]).chain(hunks.iter().map(|[removed, added]| [removed.end, added.end]));
    let starts = hunks.iter().map(|[removed, added]| [removed.start, added.start]).chain([[old.len(), new.len()]]);
    if ends.zip(starts).any(|(end, start)| end[0] > start[0] || end[1] > start[1]) {
        bail!("E959: Invalid diff format");
    }
    Ok(hunks)
}

/// From `2,3c2` or `@@ -2,2 +2 @@`.
fn hunk(line: &str) -> Option<Hunk> {
    let numbers = |text: &str| -> Option<(usize, Option<usize>)> {
        let (first, second) = text.split_once(',').map_or((text, None), |(first, second)| (first, Some(second)));
        Some((first.parse().ok()?, second.map(str::parse).transpose().ok()?))
    };
    let range = |first: usize, count: usize| -> Option<Range<usize>> {
        let start = if count == 0 { first } else { first.checked_sub(1)? };
        Some(start..start.checked_add(count)?)
    };
    if let Some(header) = line.strip_prefix("@@ -") {
        let (old, new) = header.split_once(" @@")?.0.split_once(" +")?;
        let side = |text| numbers(text).and_then(|(first, count)| range(first, count.unwrap_or(1)));
        return Some([side(old)?, side(new)?]);
    }
    let at = line.find(['a', 'c', 'd'])?;
    let side = |text, empty_for: &str| {
        let (first, last) = numbers(text)?;
        range(
            first,
            if &line[at..=at] == empty_for { 0 } else { last.unwrap_or(first).checked_sub(first)?.checked_add(1)? },
        )
    };
    Some([side(&line[..at], "a")?, side(&line[at + 1..], "d")?])
}

/// `lines` as the patch in the file `patch` changes them.
pub fn patched(host: &mut Host, lines: &[BString], patch: &str) -> Result<Vec<BString>> {
    let (original, output) = (Scratch::holding(host, lines)?, Scratch::new(host)?);
    if host.option(Scope::Global, "patchexpr")?.is_truthy() {
        let files = dict! { "fname_in" => &original.0, "fname_diff" => patch, "fname_out" => &output.0 };
        host.call("eval_option", ("patchexpr", files))?;
    } else {
        let arguments = ["--batch", "--reject-file=-", "-o", &output.0, &original.0];
        let ran = Command::new("patch").args(arguments).stdin(fs::File::open(patch)?).output()?;
        if !ran.status.success() {
            bail!("E816: Cannot read patch output: {}", String::from_utf8_lossy(&ran.stdout).trim());
        }
    }
    let Ok(text) = fs::read(&output.0) else { bail!("E816: Cannot read patch output") };
    Ok(text.lines().map(BString::from).collect())
}

#[cfg(test)]
mod tests {
    use super::hunk;

    #[test]
    fn both_styles_of_header_are_read() {
        assert_eq!(["2,3c2", "@@ -2,2 +2 @@"].map(hunk), [Some([1..3, 1..2]), Some([1..3, 1..2])]);
        assert_eq!(["0a1", "@@ -0,0 +1 @@", "< a"].map(hunk), [Some([0..0, 0..1]), Some([0..0, 0..1]), None]);
    }
}
