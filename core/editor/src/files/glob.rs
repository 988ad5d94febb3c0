//! Wildcards in file names.

use super::path::{as_path, expand_environment, unescape};
use crate::{Editor, Result, bail};
use bstr::ByteSlice;
use tenon_pattern::{Pattern, Syntax};
use tenon_text::Str;

/// How far `**` descends, and how many `{a,b}` may stand in one glob.
const MAX_DEPTH: usize = 100;

pub fn has_wildcard(glob: &[u8]) -> bool {
    let mut escaped = false;
    glob.iter().any(|&byte| {
        let wild = !escaped && b"*?[{".contains(&byte);
        escaped = !escaped && byte == b'\\';
        wild
    })
}

/// `glob2regpat()`.
pub fn glob_to_pattern(glob: &[u8]) -> Result<Vec<u8>> {
    let body = glob.trim_start_with(|c| c == '*');
    let open_end = body.ends_with(b"*") && !body.ends_with(b"\\*") || body.is_empty() && !glob.is_empty();
    let mut rest = if open_end { body.trim_end_with(|c| c == '*') } else { body };
    let mut pattern = if body.len() == glob.len() { b"^".to_vec() } else { Vec::new() };
    let mut depth = 0;
    while !rest.is_empty() {
        let (text, len): (&[u8], usize) = match rest {
            [b'*', ..] => (b".*", rest.iter().take_while(|&&byte| byte == b'*').count()),
            [b'.', ..] => (b"\\.", 1),
            [b'~', ..] => (b"\\~", 1),
            [b'?', ..] => (b".", 1),
            [b'\\', b'\\', b'\\', b'{', ..] => (b"\\{", 4),
            [b'\\', b'?' | b',' | b'%' | b'#' | b' ' | b'\t' | b'{' | b'}', ..] => (&rest[1..2], 2),
            [b'\\', _, ..] => (&rest[..2], 2),
            [b'{', ..] => (b"\\(", 1),
            [b'}', ..] => (b"\\)", 1),
            [b',', ..] if depth > 0 => (b"\\|", 1),
            _ => (&rest[..1], 1),
        };
        depth += i32::from(rest[0] == b'{') - i32::from(rest[0] == b'}');
        pattern.extend_from_slice(text);
        rest = &rest[len..];
    }
    match depth {
        ..0 => bail!("E219: Missing {{."),
        1.. => bail!("E220: Missing }}."),
        0 if pattern.is_empty() => pattern.extend(b".*"),
        0 if !open_end => pattern.push(b'$'),
        0 => {}
    }
    Ok(pattern)
}

/// The globs that the first `{a,b}` in `glob` stands for.
fn alternatives(glob: &[u8]) -> Option<Vec<Vec<u8>>> {
    glob.find_byte(b'{')?;
    let (mut depth, mut cuts, mut escaped) = (0, Vec::new(), false);
    for (at, &byte) in glob.iter().enumerate() {
        match byte {
            _ if escaped => {}
            b'{' | b',' if depth == usize::from(byte == b',') => cuts.push(at),
            b'}' if depth == 1 => {
                cuts.push(at);
                return Some(
                    cuts.windows(2)
                        .map(|cut| [&glob[..cuts[0]], &glob[cut[0] + 1..cut[1]], &glob[at + 1..]].concat())
                        .collect(),
                );
            }
            _ => {}
        }
        depth = (depth + usize::from(byte == b'{' && !escaped)).saturating_sub(usize::from(byte == b'}' && !escaped));
        escaped = !escaped && byte == b'\\';
    }
    None
}

impl Editor {
    /// The existing files that `glob` matches, sorted within each folder. 'wildignore' does not apply.
    /// CTRL-C cuts the search short, and is left for the caller's next check.
    pub fn glob(&self, glob: &[u8]) -> Vec<Str> {
        // Most searches of 'runtimepath' are for a plain name.
        if glob.find_byteset(b"*?[{\\$~").is_none() && !self.flag(crate::opt::wildignorecase) {
            return Vec::from_iter(as_path(glob).exists().then(|| glob.into()));
        }
        let mut found = Vec::new();
        self.branch(&super::path::expand_in_glob(glob), 0, &mut found);
        found
    }

    fn branch(&self, glob: &[u8], depth: usize, found: &mut Vec<Str>) {
        match alternatives(glob) {
            _ if depth > MAX_DEPTH || self.is_interrupted() => {}
            Some(globs) => globs.iter().for_each(|glob| self.branch(&expand_environment(glob), depth + 1, found)),
            None => self.descend(Vec::new(), glob, 0, found),
        }
    }

    /// Whether one of the globs in a list such as 'wildignore' matches the name or its tail.
    pub fn matches_any_glob(&mut self, globs: &[u8], name: &[u8]) -> bool {
        crate::options::split_list(globs).iter().any(|glob| {
            let Ok(pattern) =
                glob_to_pattern(glob).and_then(|source| self.pattern(&source, self.flag(crate::opt::fileignorecase)))
            else {
                return false;
            };
            if glob.contains(&b'/') {
                self.matches(&pattern, name) || self.matches(&pattern, &super::path::full_name(name))
            } else {
                self.matches(&pattern, super::path::tail(name.strip_suffix(b"/").unwrap_or(name)))
            }
        })
    }

    /// Most globs have no wildcard but `*`, and finding their pieces costs less than compiling a pattern.
    fn name_matcher<'a>(&'a self, part: &'a [u8]) -> Option<impl Fn(&[u8]) -> bool + 'a> {
        let ignore_case = self.flag(crate::opt::fileignorecase) || self.flag(crate::opt::wildignorecase);
        let pattern = match ignore_case || part.find_byteset(b"?[{\\").is_some() {
            true => {
                let source = glob_to_pattern(&part.replace("[!", "[^")).unwrap_or_default();
                Some(Pattern::new(&source, Syntax { magic: true, ignore_case }, b"").ok()?)
            }
            false => None,
        };
        Some(move |name: &[u8]| match &pattern {
            Some(pattern) => self.matches(pattern, name),
            None => fits_stars(part, name).is_some(),
        })
    }

    /// `folder` is empty or ends in a slash.
    fn descend(&self, mut folder: Vec<u8>, glob: &[u8], depth: usize, found: &mut Vec<Str>) {
        let special = memchr::memchr3(b'*', b'?', b'[', glob).unwrap_or(glob.len());
        let special = memchr::memchr2(b'{', b'\\', &glob[..special]).unwrap_or(special);
        let (plain, glob) = glob.split_at(glob[..special].rfind_byte(b'/').map_or(0, |slash| slash + 1));
        folder.extend_from_slice(plain);
        let (part, rest) = glob.split_once_str("/").map_or((glob, None), |(part, rest)| (part, Some(rest)));
        let may_differ_in_case = rest.is_none() && !part.is_empty() && self.flag(crate::opt::wildignorecase);
        if !has_wildcard(part) && !may_differ_in_case {
            folder.extend(unescape(part));
            match rest {
                Some(rest) => self.descend([folder.as_slice(), b"/"].concat(), rest, depth, found),
                None if as_path(&folder).exists() => found.push(folder.into()),
                None => {}
            }
            return;
        }
        if self.is_interrupted() {
            return;
        }
        let Some(names) = listing(&folder, part.starts_with(b".")) else { return };
        self.descend_into(&folder, names, glob, depth, found);
    }

    /// `names` is the listing of `folder`, and the first part of `glob` has a wildcard.
    fn descend_into(&self, folder: &[u8], mut names: Listing, glob: &[u8], depth: usize, found: &mut Vec<Str>) {
        let (part, rest) = glob.split_once_str("/").map_or((glob, None), |(part, rest)| (part, Some(rest)));
        let Some(matches) = self.name_matcher(part) else { return };
        let (first, recursive) = (found.len(), part.starts_with(b"**"));
        names.retain(|(name, _)| recursive || matches(name));
        names.sort_unstable();
        match (part, rest) {
            (b"**", Some(rest @ [b'*', ..])) => self.descend_into(folder, names.clone(), rest, depth, found),
            (b"**", Some(rest)) => self.descend(folder.to_vec(), rest, depth, found),
            _ => {}
        }
        for (name, is_file) in names {
            let path = [folder, &name].concat();
            let inside = || [path.as_slice(), b"/"].concat();
            match rest {
                _ if recursive && !matches(&name) => {}
                Some(_) if is_file => {}
                None if is_file || as_path(&path).exists() => found.push(path.as_slice().into()),
                Some(rest) if part != b"**" => self.descend(inside(), rest, depth, found),
                _ => {}
            }
            if recursive && !is_file && depth < MAX_DEPTH && as_path(&path).is_dir() && !leads_back(folder, &path) {
                self.descend(inside(), glob, depth + 1, found);
            }
        }
        if recursive && depth == 0 {
            found[first..].sort_by(|a, b| a.as_path().cmp(b.as_path()));
        }
    }
}

/// Names, with whether each is a plain file, which spares asking the system about it again.
type Listing = Vec<(Str, bool)>;

fn listing(folder: &[u8], with_hidden: bool) -> Option<Listing> {
    let entries = std::fs::read_dir(as_path(if folder.is_empty() { b"." } else { folder })).ok()?;
    let described = |entry: std::fs::DirEntry| {
        (Str::from(entry.file_name().as_os_str()), entry.file_type().is_ok_and(|kind| kind.is_file()))
    };
    let mut names: Listing = entries.flatten().map(described).collect();
    if with_hidden {
        names.extend([(".".into(), false), ("..".into(), false)]);
    } else {
        names.retain(|(name, _)| !name.starts_with(b"."));
    }
    Some(names)
}

/// Whether `name` matches a glob that has a `*` and no other wildcard.
fn fits_stars(glob: &[u8], name: &[u8]) -> Option<()> {
    let mut pieces = glob.split(|&byte| byte == b'*');
    let middle = name.strip_prefix(pieces.next()?)?.strip_suffix(pieces.next_back()?)?;
    pieces.try_fold(middle, |rest, piece| Some(&rest[rest.find(piece)? + piece.len()..])).map(drop)
}

/// Whether `path` is a link to `folder` or to one above it.
fn leads_back(folder: &[u8], path: &[u8]) -> bool {
    let real = |name: &[u8]| as_path(if name.is_empty() { b"." } else { name }).canonicalize().unwrap_or_default();
    as_path(path).is_symlink() && real(folder).starts_with(real(path))
}
