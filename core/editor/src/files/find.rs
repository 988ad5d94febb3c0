//! Finding a file in a list of folders, with `**` to search downwards and `;` to search upwards.

use std::path::{Path, PathBuf};

use super::path;
use crate::options::{opt, split_list};
use crate::{Editor, Result, Str};

/// How far `**` goes down when no number follows it.
const DEFAULT_DEPTH: usize = 30;

fn subfolders(ed: &Editor, folder: &Path, glob: &[u8]) -> Vec<PathBuf> {
    let found = ed.glob(&[&path::escape(&Str::from(folder), b"*?[{$\\"), b"/".as_slice(), glob].concat());
    found.iter().map(|name| name.as_path().to_owned()).filter(|path| path.is_dir()).collect()
}

/// The folders that the rest of an entry leads to from `folder`.
fn descend(ed: &Editor, folder: PathBuf, parts: &[&[u8]], out: &mut Vec<PathBuf>) -> Result<()> {
    ed.check_interrupt()?;
    let [part, rest @ ..] = parts else {
        out.push(folder);
        return Ok(());
    };
    if let Some(digits) = part.strip_prefix(b"**") {
        let depth = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).unwrap_or(DEFAULT_DEPTH);
        descend(ed, folder.clone(), rest, out)?;
        let deeper = format!("**{}", depth.saturating_sub(1));
        let below = subfolders(ed, &folder, b"*").into_iter().filter(|_| depth > 0);
        return below.into_iter().try_for_each(|below| descend(ed, below, &[&[deeper.as_bytes()], rest].concat(), out));
    }
    let next =
        if part.contains(&b'*') { subfolders(ed, &folder, part) } else { vec![folder.join(path::as_path(part))] };
    next.into_iter().try_for_each(|next| descend(ed, next, rest, out))
}

/// The folders that one entry of a path stands for, in the order to search them.
fn folders(ed: &Editor, entry: &[u8], beside: &Path) -> Result<Vec<PathBuf>> {
    let entry = path::expand_environment(&path::unescape(entry));
    let mut pieces = entry.split(|&byte| byte == b';');
    let parts: Vec<&[u8]> = pieces.next().unwrap_or_default().split(|&byte| byte == b'/').collect();
    let stops: Vec<PathBuf> =
        pieces.map(|stop| if stop.is_empty() { PathBuf::new() } else { path::absolute(path::as_path(stop)) }).collect();
    let (fixed, wild) = parts.split_at(parts.iter().position(|part| part.contains(&b'*')).unwrap_or(parts.len()));
    let base = if parts[0] == b"." { beside } else { Path::new(if entry.starts_with(b"/") { "/" } else { "." }) };
    let start = path::absolute(&base.join(path::as_path(&fixed.join(&b'/'))));
    let mut found = Vec::new();
    for folder in start.ancestors() {
        descend(ed, folder.to_owned(), wild, &mut found)?;
        if stops.is_empty() || stops.iter().any(|stop| stop == folder) {
            break;
        }
    }
    Ok(found)
}

/// What is looked for, and where.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    pub name: &'a [u8],
    /// In the form of 'path', which counts when this is empty.
    pub path: &'a [u8],
    pub is_folder: bool,
}

impl Editor {
    /// The `count`th file that is found, from 1.
    pub fn find_file(&self, wanted: Wanted<'_>, count: usize) -> Result<Option<Str>> {
        Ok(find(self, wanted, count.max(1))?.into_iter().nth(count.max(1) - 1))
    }

    pub fn find_files(&self, wanted: Wanted<'_>) -> Result<Vec<Str>> {
        find(self, wanted, usize::MAX)
    }
}

/// It stops once it has `enough`.
fn find(ed: &Editor, wanted: Wanted<'_>, enough: usize) -> Result<Vec<Str>> {
    let (name, given, wants_folder) = (path::expand_environment(wanted.name), wanted.path, wanted.is_folder);
    let current = ed.buf().name();
    let beside = current.as_path().parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let suffixes =
        [vec![Str::new()], if wants_folder { Vec::new() } else { split_list(&ed.string(opt::suffixesadd)) }].concat();
    let entries = match &name[..] {
        [] => Vec::new(),
        [b'/', ..] => vec![Str::new()],
        [b'.', b'/', ..] | [b'.', b'.', b'/', ..] => vec![".".into(), Str::new()],
        _ if given.is_empty() => ed.string(opt::path).split(|&byte| byte == b',').map(Str::from).collect(),
        _ => split_list(given),
    };
    let mut found: Vec<Str> = Vec::new();
    for entry in entries {
        for folder in folders(ed, &entry, beside)? {
            let candidates = suffixes.iter().map(|suffix| folder.join(Str::concat(&[&name, suffix]).as_path()));
            for candidate in
                candidates.filter(|candidate| candidate.metadata().is_ok_and(|file| file.is_dir() == wants_folder))
            {
                let full = Str::from(path::absolute(&candidate).as_path());
                let shown = if name.starts_with(b"/") { full } else { path::relative(&full) };
                if !found.contains(&shown) {
                    found.push(shown);
                }
            }
            if found.len() >= enough {
                return Ok(found);
            }
        }
    }
    Ok(found)
}
