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
    Inline { len: Len, bytes: [u8; INLINE] },
    Shared(Rc<Vec<u8>>),
}

/// The length of a short string. The values that it lacks tell the other kinds of a script value apart.
///
/// Were it one byte, each move of a value would copy the next seven in two overlapping steps, which stalls the processor.
#[derive(Clone, Copy)]
#[repr(u16)]
enum Len {
    Zero,
    One,
    Two,
    Three,
    Four,
    Five,
    Six,
    Seven,
    Eight,
    Nine,
    Ten,
    Eleven,
    Twelve,
    Thirteen,
    Fourteen,
}

impl Len {
    #[inline]
    fn of(len: usize) -> Len {
        use Len::*;
        [Zero, One, Two, Three, Four, Five, Six, Seven, Eight, Nine, Ten, Eleven, Twelve, Thirteen, Fourteen][len]
    }
}

impl Str {
    /// Vim9's `null_string`: empty, with a mark in the room that it does not use.
    pub const NULL: Str = Str(Repr::Inline { len: Len::Zero, bytes: [1; INLINE] });

    pub fn is_null(&self) -> bool {
        matches!(self.0, Repr::Inline { len: Len::Zero, bytes: [1, ..] })
    }

    pub const fn new() -> Str {
        Str(Repr::Inline { len: Len::Zero, bytes: [0; INLINE] })
    }

    /// Of text in the source. A short one is made by the compiler.
    #[inline(always)]
    pub fn literal(text: &'static str) -> Str {
        if text.len() > INLINE {
            return text.into();
        }
        let mut bytes = [0; INLINE];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Str(Repr::Inline { len: Len::of(text.len()), bytes })
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Repr::Inline { len, bytes } => &bytes[..*len as usize],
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
        let [bytes @ .., _, _] =
            parts.iter().rfold(0, |sum, part| sum << (8 * part.len()) | gathered(part)).to_le_bytes();
        Str(Repr::Inline { len: Len::of(total), bytes })
    }

    /// Appends in place when nothing else shares the bytes, so that building a string in a loop is linear.
    pub fn push(&mut self, more: &[u8]) {
        match &mut self.0 {
            // The mark of `NULL` must not stay behind the text.
            Repr::Inline { len: Len::Zero, .. } if !more.is_empty() => *self = more.into(),
            Repr::Inline { len, bytes } if *len as usize + more.len() <= INLINE => {
                bytes[*len as usize..][..more.len()].copy_from_slice(more);
                *len = Len::of(*len as usize + more.len());
            }
            Repr::Shared(shared) if Rc::strong_count(shared) == 1 => Rc::make_mut(shared).extend_from_slice(more),
            _ => *self = [self.as_bytes(), more].concat().into(),
        }
    }

    /// Takes other bytes, in the memory that it has if nothing else shares that.
    pub fn assign(&mut self, bytes: &[u8]) {
        const MOST_SPARE: usize = 1024;
        if let Repr::Shared(shared) = &mut self.0
            && let Some(own) = Rc::get_mut(shared).filter(|own| own.capacity() <= bytes.len() + MOST_SPARE)
        {
            own.clear();
            return own.extend_from_slice(bytes);
        }
        *self = bytes.into();
    }

    /// As `==`, for keys and names. It spares short ones the call that compares bytes.
    #[inline]
    pub fn is(&self, other: &[u8]) -> bool {
        let own = self.as_bytes();
        own.len() == other.len() && if own.len() <= 16 { gathered(own) == gathered(other) } else { own == other }
    }

    /// As `==`, and with no call where both are short.
    #[inline]
    pub fn is_same(&self, other: &Str) -> bool {
        match (&self.0, &other.0) {
            (Repr::Inline { len, bytes }, Repr::Inline { len: other_len, bytes: other }) => {
                *len as u16 == *other_len as u16 && (bytes == other || matches!(len, Len::Zero))
            }
            _ => self == other,
        }
    }

    /// `None` for a text that would need memory of its own.
    #[inline]
    pub fn short(bytes: &[u8]) -> Option<Str> {
        (bytes.len() <= INLINE).then(|| bytes.into())
    }

    pub fn into_vec(self) -> Vec<u8> {
        match self.0 {
            Repr::Shared(bytes) => Rc::unwrap_or_clone(bytes),
            Repr::Inline { .. } => self.to_vec(),
        }
    }
}

impl Default for Str {
    #[inline]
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
        let [bytes @ .., _, _] = gathered(source).to_le_bytes();
        Str(Repr::Inline { len: Len::of(source.len()), bytes })
    }
}

/// Up to 16 bytes as one number. A copy of unknown length would be a call, and stall whoever then moves the string.
#[inline]
fn gathered(bytes: &[u8]) -> u128 {
    let last_at = |len: usize| 8 * (bytes.len() - len);
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << last_at(8)
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << last_at(4)).into()
    } else {
        bytes.iter().rfold(0u32, |sum, &byte| sum << 8 | u32::from(byte)).into()
    }
}

impl Str {
    pub fn of_number(number: i64) -> Str {
        let (mut digits, mut rest, mut start) = ([b'-'; 20], number.unsigned_abs(), 20);
        loop {
            start -= 1;
            (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
            if rest == 0 {
                return digits[start - usize::from(number < 0)..].into();
            }
        }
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
    fn short_strings_of_every_length_and_numbers_keep_their_bytes() {
        let text = b"abcdefghijklmnopq";
        for len in 0..=text.len() {
            assert_eq!(Str::from(&text[..len]), text[..len]);
            assert_eq!(Str::concat(&[&text[..len / 3], b"", &text[len / 3..len]]), text[..len]);
        }
        for number in [0, -7, 10, i64::MAX, i64::MIN] {
            assert_eq!(Str::of_number(number), number.to_string());
        }
    }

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
