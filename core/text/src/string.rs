//! The byte string that lines, options and script values share.

use bstr::ByteSlice;
use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::ffi::OsStr;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// As much as fits while a `Str`, and a script value that holds one, stays at 16 bytes.
const INLINE: usize = 14;

/// An immutable byte string that is cheap to clone. Short ones do not allocate.
#[derive(Clone)]
pub struct Str(Repr);

#[derive(Clone)]
enum Repr {
    Inline { len: u8, bytes: [u8; INLINE] },
    Shared(Rc<Vec<u8>>),
}

impl Str {
    /// Vim9's `null_string`: empty, with a mark in the room that it does not use.
    pub const NULL: Str = Str(Repr::Inline { len: 0, bytes: [1; INLINE] });

    pub fn is_null(&self) -> bool {
        matches!(self.0, Repr::Inline { len: 0, bytes: [1, ..] })
    }

    pub const fn new() -> Str {
        Str(Repr::Inline { len: 0, bytes: [0; INLINE] })
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Repr::Inline { len, bytes } => &bytes[..usize::from(*len)],
            Repr::Shared(bytes) => bytes,
        }
    }

    /// The text, with invalid UTF-8 replaced.
    pub fn lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self)
    }

    pub fn as_path(&self) -> &Path {
        Path::new(OsStr::from_bytes(self))
    }

    pub fn concat(parts: &[&[u8]]) -> Str {
        let total: usize = parts.iter().map(|part| part.len()).sum();
        if total > INLINE {
            return parts.concat().into();
        }
        let mut joined = Str::new();
        parts.iter().for_each(|part| joined.push(part));
        joined
    }

    /// Appends in place when nothing else shares the bytes, so that building a string in a loop is linear.
    pub fn push(&mut self, more: &[u8]) {
        match &mut self.0 {
            Repr::Inline { len, bytes } if usize::from(*len) + more.len() <= INLINE => {
                bytes[usize::from(*len)..][..more.len()].copy_from_slice(more);
                *len += more.len() as u8;
            }
            Repr::Shared(shared) if Rc::strong_count(shared) == 1 => Rc::make_mut(shared).extend_from_slice(more),
            _ => *self = [self.as_bytes(), more].concat().into(),
        }
    }

    pub fn into_vec(self) -> Vec<u8> {
        match self.0 {
            Repr::Shared(bytes) => Rc::unwrap_or_clone(bytes),
            Repr::Inline { .. } => self.to_vec(),
        }
    }
}

impl Default for Str {
    fn default() -> Str {
        Str::new()
    }
}

impl From<&[u8]> for Str {
    #[inline]
    fn from(source: &[u8]) -> Str {
        if source.len() > INLINE {
            return Str(Repr::Shared(Rc::new(source.to_vec())));
        }
        let mut bytes = [0; INLINE];
        bytes[..source.len()].copy_from_slice(source);
        Str(Repr::Inline { len: source.len() as u8, bytes })
    }
}

impl From<Vec<u8>> for Str {
    #[inline]
    fn from(source: Vec<u8>) -> Str {
        if source.len() > INLINE { Str(Repr::Shared(Rc::new(source))) } else { source.as_slice().into() }
    }
}

impl<const N: usize> From<&[u8; N]> for Str {
    fn from(source: &[u8; N]) -> Str {
        source.as_slice().into()
    }
}

macro_rules! convert_from {
    ($($source:ty => |$name:ident| $bytes:expr;)*) => {$(
        impl From<$source> for Str {
            #[inline]
            fn from($name: $source) -> Str {
                $bytes.into()
            }
        }
    )*};
}

convert_from! {
    &str => |text| text.as_bytes();
    String => |text| text.into_bytes();
    char => |c| c.encode_utf8(&mut [0; 4]).as_bytes();
    &Str => |text| text.clone();
    &OsStr => |name| name.as_bytes();
    &Path => |path| path.as_os_str();
    PathBuf => |path| path.as_path();
}

impl Deref for Str {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Str {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Borrow<[u8]> for Str {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self
    }
}

impl<T: AsRef<[u8]> + ?Sized> PartialEq<T> for Str {
    #[inline]
    fn eq(&self, other: &T) -> bool {
        self.as_bytes() == other.as_ref()
    }
}

impl Eq for Str {}

impl PartialOrd for Str {
    fn partial_cmp(&self, other: &Str) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str {
    fn cmp(&self, other: &Str) -> Ordering {
        self.as_bytes().cmp(other)
    }
}

impl Hash for Str {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_bstr(), f)
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_bstr(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pushing_leaves_clones_alone() {
        let mut text = Str::from("short");
        for _ in 0..3 {
            let before = text.clone();
            text.push(b" and more");
            assert_eq!(text, [before.as_bytes(), b" and more"].concat());
        }
        assert_eq!(size_of::<Option<Str>>(), 16);
    }
}
