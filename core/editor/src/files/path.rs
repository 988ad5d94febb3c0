//! File names as byte strings: making them full or short, escaping them, and Vim's `:p:h` modifiers.

use crate::{Editor, Result};
use bstr::ByteSlice;
use std::ffi::{CStr, CString, OsStr};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use tenon_text::Str;

/// What `fnameescape()` puts a backslash before.
pub const SPECIAL_IN_NAMES: &[u8] = b" \t\n*?[{`$\\%#'\"|!<";

pub fn as_path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

pub fn is_url(name: &[u8]) -> bool {
    let scheme = name.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    scheme > 0 && name[scheme..].starts_with(b"://")
}

pub fn tail(name: &[u8]) -> &[u8] {
    &name[name.rfind_byte(b'/').map_or(0, |slash| slash + 1)..]
}

/// From the root, with no `.`, and no `..` where the folder before it exists. Symbolic links stay as they are.
pub fn absolute(path: &Path) -> PathBuf {
    let mut full = if path.is_absolute() { PathBuf::new() } else { std::env::current_dir().unwrap_or_default() };
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if !full.is_symlink() && full.is_dir() => _ = full.pop(),
            Component::ParentDir if let Ok(real) = full.join("..").canonicalize() => full = real,
            _ => full.push(component),
        }
    }
    full
}

/// [`absolute`], for a name that may be a URL.
pub fn full_name(name: &[u8]) -> Str {
    if is_url(name) { name.into() } else { absolute(as_path(name)).into() }
}

/// The name with no symbolic link in it, even of a file that does not exist yet.
pub fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let path = super::safe_write::follow_links(path);
        let folder = path.ancestors().skip(1).find_map(|folder| Some((folder, folder.canonicalize().ok()?)));
        folder.and_then(|(given, real)| Some(real.join(path.strip_prefix(given).ok()?))).unwrap_or_else(|| path.clone())
    })
}

fn below<'a>(name: &'a [u8], folder: &[u8]) -> Option<&'a [u8]> {
    name.strip_prefix(folder.strip_suffix(b"/").unwrap_or(folder))?.strip_prefix(b"/")
}

/// A full name made relative to the current folder, if it lies below that.
pub fn relative(name: &[u8]) -> Str {
    let folder = std::env::current_dir().map(Str::from).ok();
    folder.and_then(|folder| below(name, &folder)).filter(|rest| !rest.is_empty()).unwrap_or(name).into()
}

thread_local! {
    static FORMER_HOME: std::cell::RefCell<Option<Str>> = const { std::cell::RefCell::new(None) };
}

pub fn home() -> Option<Str> {
    let named = std::env::var_os("HOME").filter(|home| !home.is_empty());
    named.map(|home| home.as_os_str().into()).or_else(|| FORMER_HOME.with_borrow(Option::clone))
}

/// For just before `$HOME` is removed, after which `~` is what it was.
pub fn remember_home() {
    FORMER_HOME.set(home());
}

/// The folder that an XDG variable names. A relative value is ignored, so that nothing is read from the current folder.
pub fn base_folder(variable: &str, below_home: &str) -> PathBuf {
    let named = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    named.unwrap_or_else(|| std::env::home_dir().unwrap_or_else(|| "/nonexistent".into()).join(below_home))
}

pub fn with_tilde(name: &[u8]) -> Str {
    match home().filter(|home| *home != "/") {
        Some(home) if home == name => "~".into(),
        Some(home) if let Some(rest) = below(name, &home) => Str::concat(&[b"~/", rest]),
        _ => name.into(),
    }
}

/// The home folder of the account `user`.
fn home_of(user: &[u8]) -> Option<Vec<u8>> {
    let user = CString::new(user).ok()?;
    let (mut account, mut strings) = (MaybeUninit::<libc::passwd>::uninit(), vec![0; 1 << 14]);
    let mut found = std::ptr::null_mut();
    // SAFETY: each pointer is to live memory of the size given. `found` is null or the filled `account`, whose strings
    // end in NUL and lie in `strings`.
    unsafe {
        libc::getpwnam_r(user.as_ptr(), account.as_mut_ptr(), strings.as_mut_ptr(), strings.len(), &mut found);
        found
            .as_ref()
            .filter(|found| !found.pw_dir.is_null())
            .map(|found| CStr::from_ptr(found.pw_dir).to_bytes().to_vec())
    }
}

/// Replaces a leading `~` or `~user`, and each `$NAME` or `${NAME}` that is set.
pub fn expand_environment(text: &[u8]) -> Vec<u8> {
    expand_with(text, <[u8]>::to_vec)
}

/// The same in a glob. A variable that holds the name of a file stands for that, though it may look like a glob.
pub fn expand_in_glob(glob: &[u8]) -> Vec<u8> {
    let is_name = |value: &[u8]| value.find_byteset(b"*?[{").is_some() && as_path(value).exists();
    expand_with(glob, |value| if is_name(value) { escape(value, b"*?[{") } else { value.to_vec() })
}

fn expand_with(text: &[u8], spelled: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let (mut expanded, mut rest) = match text {
        [b'~'] | [b'~', b'/', ..] if let Some(home) = home() => (home.into_vec(), &text[1..]),
        [b'~', after @ ..]
            if let Some(user) = after.split_str("/").next()
                && let Some(home) = home_of(user) =>
        {
            (home, &after[user.len()..])
        }
        _ => (Vec::new(), text),
    };
    while let Some(at) = rest.find_byteset(b"$\\") {
        expanded.extend_from_slice(&rest[..at]);
        rest = &rest[at..];
        let (name, len) = match rest {
            [b'\\', ..] => (&rest[..0], rest.len().min(2)),
            [_, b'{', inner @ ..] if let Some(end) = inner.find_byte(b'}') => (&inner[..end], end + 3),
            _ => {
                let len = rest[1..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
                (&rest[1..=len], len + 1)
            }
        };
        let value =
            Some(name).filter(|name| !name.is_empty()).and_then(|name| std::env::var_os(OsStr::from_bytes(name)));
        expanded.extend(value.as_ref().map_or_else(|| rest[..len].to_vec(), |value| spelled(value.as_bytes())));
        rest = &rest[len..];
        if value.is_some() && expanded.ends_with(b"/") {
            rest = rest.strip_prefix(b"/").unwrap_or(rest);
        }
    }
    expanded.extend_from_slice(rest);
    expanded
}

/// Puts a backslash before each byte of `special`.
pub fn escape(text: &[u8], special: &[u8]) -> Vec<u8> {
    let (mut escaped, mut rest) = (Vec::with_capacity(text.len()), text);
    while let Some(at) = rest.find_byteset(special) {
        escaped.extend_from_slice(&rest[..at]);
        escaped.extend([b'\\', rest[at]]);
        rest = &rest[at + 1..];
    }
    escaped.extend_from_slice(rest);
    escaped
}

/// `fnameescape()`.
pub fn escape_name(name: &[u8]) -> Vec<u8> {
    let guard: &[u8] = if matches!(name, [b'+' | b'>', ..] | b"-") { b"\\" } else { b"" };
    [guard, &escape(name, SPECIAL_IN_NAMES)].concat()
}

pub fn unescape(text: &[u8]) -> Vec<u8> {
    let mut bytes = text.iter().copied();
    std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
        .collect()
}

/// One word for a POSIX shell.
pub fn shell_quote(text: &[u8]) -> Vec<u8> {
    [b"'", text.replace("'", "'\\''").as_slice(), b"'"].concat()
}

fn head(name: &[u8]) -> &[u8] {
    let folder = &name[..name.len() - tail(name).len()];
    match folder.trim_end_with(|c| c == '/') {
        [] if folder.is_empty() => b".",
        [] => b"/",
        trimmed => trimmed,
    }
}

/// The offset of the dot before the last extension in `name[..end]`.
fn extension_dot(name: &[u8], end: usize) -> Option<usize> {
    let tail_start = name.len() - tail(name).len();
    name[..end].rfind_byte(b'.').filter(|&dot| dot > tail_start)
}

impl Editor {
    /// `fnamemodify()`. Also gives how many bytes of `modifiers` were modifiers.
    pub fn modify_file_name(&mut self, name: &[u8], modifiers: &[u8]) -> Result<(Str, usize)> {
        let (mut name, mut rest) = (Str::from(name), modifiers);
        let full =
            |name: &[u8]| full_name(&if name.starts_with(b"~") { expand_environment(name) } else { name.to_vec() });
        // What `:e` cut off, so that a second one can take more of it.
        let mut before_extension = Str::new();
        while let [b':', letter, after @ ..] = rest {
            let mut after = after;
            name = match letter {
                b'p' => {
                    let full = full(&name);
                    let needs_slash = !full.ends_with(b"/") && (name.ends_with(b"/") || full.as_path().is_dir());
                    if needs_slash { Str::concat(&[&full, b"/"]) } else { full }
                }
                b'8' => name,
                b'.' | b'~' if name.is_empty() => name,
                b'.' if name.starts_with(b"~") && relative(&full(&name)).starts_with(b"/") => name,
                b'.' if name.starts_with(b"~/") => relative(&expand_environment(&name)),
                b'.' | b'~' => {
                    let full = if name.starts_with(b"/") { name } else { full(&name) };
                    if *letter == b'.' { relative(&full) } else { with_tilde(&full) }
                }
                b'h' => head(&name).into(),
                b't' => tail(&name).into(),
                b'r' => name[..extension_dot(&name, name.len()).unwrap_or(name.len())].into(),
                b'e' => {
                    let whole = Str::concat(&[&before_extension, &name]);
                    let end = if before_extension.is_empty() { whole.len() } else { before_extension.len() - 1 };
                    match extension_dot(&whole, end) {
                        Some(dot) => {
                            before_extension = whole[..=dot].into();
                            whole[dot + 1..].into()
                        }
                        None if before_extension.is_empty() => Str::new(),
                        None => name,
                    }
                }
                b'S' => shell_quote(&name).into(),
                b's' | b'g' => {
                    let global = *letter == b'g';
                    let Some([delimiter, text @ ..]) = after.strip_prefix(if global { &b"s"[..] } else { b"" }) else {
                        break;
                    };
                    let [pattern, replacement, tail] = text.splitn(3, |byte| byte == delimiter).collect::<Vec<_>>()[..]
                    else {
                        break;
                    };
                    after = tail;
                    self.scripts()?.substitute(self, &name, pattern, replacement, global)?.to_str()?
                }
                _ => break,
            };
            rest = after;
        }
        Ok((name, modifiers.len() - rest.len()))
    }
}
