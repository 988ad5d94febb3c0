//! Finding a file in a list of folders, with `**` to search downwards and `;` to search upwards.

use std::path::{Path, PathBuf};

use super::path;
use crate::options::{opt, split_list};
use crate::{Editor, Result, Str, bail};

/// How far `**` goes down when no number follows it.
const DEFAULT_DEPTH: usize = 30;

fn subfolders(ed: &Editor, folder: &Path, glob: &[u8]) -> Vec<PathBuf> {
    let found = ed.glob(&[&path::escape(&Str::from(folder), b"*?[{$\\"), b"/".as_slice(), glob].concat());
    found.iter().map(|name| name.as_path().to_owned()).filter(|path| path.is_dir()).collect()
}

/// Is told of each folder to search, and says whether to go on.
type Visitor<'a> = &'a mut dyn FnMut(&Path) -> bool;

/// Visits the folders that the rest of an entry leads to from `folder`, and says whether to go on.
fn descend(ed: &Editor, folder: &Path, parts: &[&[u8]], visit: Visitor<'_>) -> Result<bool> {
    ed.check_interrupt()?;
    let [part, rest @ ..] = parts else { return Ok(visit(folder)) };
    let mut each = |folders: Vec<PathBuf>, parts: &[&[u8]]| {
        folders.iter().try_fold(true, |goes_on, next| Ok(goes_on && descend(ed, next, parts, visit)?))
    };
    if let Some(digits) = part.strip_prefix(b"**") {
        if !digits.iter().all(u8::is_ascii_digit) {
            bail!("E343: Invalid path: '**[number]' must be at the end of the path or be followed by '/'");
        }
        let depth = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).unwrap_or(DEFAULT_DEPTH);
        let deeper = format!("**{}", depth.saturating_sub(1));
        return Ok(each(vec![folder.into()], rest)?
            && (depth == 0 || each(subfolders(ed, folder, b"*"), &[&[deeper.as_bytes()], rest].concat())?));
    }
    each(if part.contains(&b'*') { subfolders(ed, folder, part) } else { vec![folder.join(path::as_path(part))] }, rest)
}

/// Visits the folders that one entry of a path stands for, in the order to search them, and says whether to go on.
fn visit_folders(ed: &Editor, entry: &[u8], beside: &Path, visit: Visitor<'_>) -> Result<bool> {
    if entry.len() > libc::PATH_MAX as usize {
        bail!("E854: Path too long for completion");
    }
    let entry = path::expand_environment(&path::unescape(entry));
    let mut pieces = entry.split(|&byte| byte == b';');
    let parts: Vec<&[u8]> = pieces.next().unwrap_or_default().split(|&byte| byte == b'/').collect();
    let stops: Vec<PathBuf> =
        pieces.map(|stop| if stop.is_empty() { PathBuf::new() } else { path::absolute(path::as_path(stop)) }).collect();
    let (fixed, wild) = parts.split_at(parts.iter().position(|part| part.contains(&b'*')).unwrap_or(parts.len()));
    let base = if parts[0] == b"." { beside } else { Path::new(if entry.starts_with(b"/") { "/" } else { "." }) };
    // A relative name is looked for below each folder on the way up.
    let climbs = if entry.starts_with(b"/") {
        fixed.len()
    } else {
        fixed.iter().take_while(|part| matches!(**part, b"." | b"..")).count()
    };
    let start = path::absolute(&base.join(path::as_path(&fixed[..climbs].join(&b'/'))));
    for folder in start.ancestors() {
        if !descend(ed, folder, &[&fixed[climbs..], wild].concat(), visit)? {
            return Ok(false);
        }
        if stops.is_empty() || stops.iter().any(|stop| stop == folder) {
            break;
        }
    }
    Ok(true)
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
    let mut search = |folder: &Path| {
        let candidates = suffixes.iter().map(|suffix| (suffix, folder.join(Str::concat(&[&name, suffix]).as_path())));
        for (suffix, candidate) in candidates {
            let Ok(true) = candidate.metadata().map(|file| file.is_dir() == wants_folder) else { continue };
            let full = Str::from(path::absolute(&candidate).as_path());
            let (shown, given) = (path::relative(&full), Str::concat(&[&name, suffix]));
            let shown = match &name[..] {
                [b'/', ..] => full,
                [b'.', b'/', ..] if shown == given[2..] => given,
                _ => shown,
            };
            if !found.contains(&shown) {
                found.push(shown);
            }
        }
        found.len() < enough
    };
    for entry in entries {
        if !visit_folders(ed, &entry, beside, &mut search)? {
            break;
        }
    }
    Ok(found)
}
