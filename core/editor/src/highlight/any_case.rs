//! A name as a key, in whatever case it is written.

use indexmap::Equivalent;
use std::hash::{Hash, Hasher};
use tenon_text::Str;

pub struct AnyCase<T>(pub T);

impl<T: AsRef<[u8]>> Hash for AnyCase<T> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        const CASE_BITS: u64 = u64::from_ne_bytes([b'a' ^ b'A'; 8]);
        let name = self.0.as_ref();
        let (words, rest) = name.as_chunks();
        let short = || rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        words.iter().for_each(|word| hasher.write_u64(u64::from_ne_bytes(*word) | CASE_BITS));
        hasher.write_u64(name.last_chunk().map_or_else(short, |word| u64::from_be_bytes(*word)) | CASE_BITS);
    }
}

impl Equivalent<AnyCase<Str>> for AnyCase<&[u8]> {
    #[inline]
    fn equivalent(&self, key: &AnyCase<Str>) -> bool {
        key.0.is(self.0) || key.0.eq_ignore_ascii_case(self.0)
    }
}

impl PartialEq for AnyCase<Str> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Eq for AnyCase<Str> {}
