//! File names, and globs.

use std::path::Path;

use tenon_editor::files::{glob::glob_to_pattern, path};
use tenon_editor::options::split_list;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, bail, opt};
use tenon_text::chars;

pub static ROWS: &[Builtin] = &[
    Builtin::new(2..=2, fnamemodify, "fnamemodify({fname}, {mods}): {fname} changed by modifiers such as :p and :h.")
        .types("(string, string): string"),
    Builtin::new(
        1..=1,
        |_, args| Ok(simplify(&args.string(0)?).into()),
        "simplify({filename}): {filename} without needless . and .. parts.",
    )
    .types("(string): string"),
    Builtin::new(1..=1, resolve, "resolve({filename}): {filename} with its symbolic links followed.")
        .types("(string): string"),
    Builtin::new(1..=2, pathshorten, "pathshorten({path} [, {len}]): {path} with each folder cut to {len} characters.")
        .types("(string, number): string"),
    Builtin::new(
        1..=1,
        isabsolutepath,
        "isabsolutepath({path}): whether {path} does not depend on the current folder.",
    )
    .types("(string): number"),
    Builtin::new(1..=4, glob, "glob({expr} [, {nosuf} [, {list} [, {alllinks}]]]): the files that match {expr}.")
        .types("(string, bool, bool, bool): any"),
    Builtin::new(
        2..=5,
        globpath,
        "globpath({path}, {expr} [, {nosuf} [, {list} [, {alllinks}]]]): glob() in each folder of {path}.",
    )
    .types("(string, string, bool, bool, bool): any")
    .method_base(1),
    Builtin::new(
        1..=1,
        |_, args| Ok(glob_to_pattern(&args.string(0)?)?.into()),
        "glob2regpat({string}): a pattern that matches what the glob does.",
    )
    .types("(string): string"),
];

const MAX_LINKS: usize = 100;

fn fnamemodify(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(ed.modify_file_name(&args.string(0)?, &args.string(1)?)?.0.into())
}

/// A `..` stays after a symbolic link, where dropping both would name another file.
pub fn simplify(name: &[u8]) -> Vec<u8> {
    let root: &[u8] = match name {
        [b'/', b'/', next, ..] if *next != b'/' => b"//",
        [b'/', ..] => b"/",
        _ => b"",
    };
    let mut parts: Vec<&[u8]> = Vec::new();
    let joined = |parts: &[&[u8]]| [root, &parts.join(&b'/')].concat();
    for (index, part) in name.split(|&byte| byte == b'/').enumerate() {
        let is_plain = |last: &&[u8]| {
            *last != b".." && !path::as_path(&joined(&parts)).symlink_metadata().is_ok_and(|file| !file.is_dir())
        };
        match part {
            b"" => {}
            b"." if index > 0 && (!parts.is_empty() || !root.is_empty()) => {}
            b".." if parts == [b"."] => parts[0] = part,
            b".." if parts.last().is_some_and(is_plain) => drop(parts.pop()),
            b".." if parts.is_empty() && !root.is_empty() => {}
            _ => parts.push(part),
        }
    }
    let mut simple = joined(&parts);
    if simple.is_empty() && !name.is_empty() {
        simple.push(b'.');
    }
    if name.ends_with(b"/") && !simple.ends_with(b"/") {
        simple.push(b'/');
    }
    simple
}

fn resolve(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    let split = |name: &[u8]| name.split(|&byte| byte == b'/').rev().map(<[u8]>::to_vec).collect::<Vec<_>>();
    let (mut pending, mut done, mut links) = (split(&name), Vec::<Vec<u8>>::new(), 0);
    while let Some(part) = pending.pop() {
        done.push(part);
        let Ok(target) = std::fs::read_link(path::as_path(&done.join(&b'/'))) else { continue };
        links += 1;
        if links > MAX_LINKS {
            bail!("E655: Too many symbolic links (cycle?)");
        }
        done.truncate(if target.is_absolute() { 0 } else { done.len() - 1 });
        pending.extend(split(&Str::from(Path::new(&target))));
    }
    let mut resolved = simplify(&done.join(&b'/'));
    if resolved.len() > 1 && (links == 0 || !name.ends_with(b"/")) {
        resolved.pop_if(|last| *last == b'/');
    }
    if resolved.starts_with(b"./") && !name.starts_with(b"./") {
        resolved.drain(.."./".len());
    }
    Ok(resolved.into())
}

fn pathshorten(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (name, length) = (args.string(0)?, args.number(1)?.max(1) as usize);
    let mut parts: Vec<&[u8]> = name.split(|&byte| byte == b'/').collect();
    for folder in parts.iter_mut().rev().skip(1) {
        let marks = folder.iter().take_while(|byte| b".~".contains(byte)).count();
        *folder =
            &folder[..chars::clusters(folder).nth(marks.saturating_add(length)).map_or(folder.len(), |(at, _)| at)];
    }
    Ok(parts.join(&b'/').into())
}

fn isabsolutepath(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?;
    Ok(Value::flag(matches!(name.first(), Some(b'/' | b'~')) || path::is_url(&name)))
}

/// The matches of some globs. `options` are {nosuf}, {list} and {alllinks}.
fn globbed(ed: &mut Editor, globs: &[Str], options: Args<'_>) -> Result<Value> {
    let (as_is, all_links) = (options.flag(0)?, options.flag(2)?);
    let (ignored, suffixes) = (ed.string(opt::wildignore), split_list(&ed.string(opt::suffixes)));
    let mut names = Vec::new();
    for glob in globs {
        let mut found = match glob.strip_prefix(b"`").and_then(|inside| inside.strip_suffix(b"`")) {
            Some(_) => ed.expand_file_names(glob)?,
            None => ed.glob(glob),
        };
        found.retain(|name| (all_links || name.as_path().exists()) && (as_is || !ed.matches_any_glob(&ignored, name)));
        found.sort_by_key(|name| !as_is && suffixes.iter().any(|suffix| !suffix.is_empty() && name.ends_with(suffix)));
        names.extend(found);
    }
    Ok(if options.flag(1)? { Value::list(names) } else { names.join(&b'\n').into() })
}

fn glob(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    globbed(ed, &[args.string(0)?], Args(&args[1..]))
}

fn globpath(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let glob = args.string(1)?;
    let mut folders = split_list(&args.string(0)?);
    if args.string(0)? == ed.string(opt::runtimepath) {
        let manual = ed.prepare_search(&glob)?.filter(|folder| !folders.contains(folder));
        folders.extend(manual);
    }
    let below = |folder: &Str| {
        Str::concat(&[folder, if folder.is_empty() || folder.ends_with(b"/") { b"" } else { b"/" }, &glob])
    };
    globbed(ed, &folders.iter().map(below).collect::<Vec<_>>(), Args(&args[2..]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn dots_are_dropped_where_that_keeps_the_meaning() {
        for (name, simple) in
            [("./no/.././/file/", "./file/"), ("/../no/./x", "/no/x"), ("no/..", "."), ("../no/../..", "../..")]
        {
            assert_eq!(super::simplify(name.as_bytes()), simple.as_bytes());
        }
    }
}
