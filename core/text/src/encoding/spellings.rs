//! Characters that an encoding can write in more than one way, as cp932 can some hundreds.

use super::Encoding;
use std::borrow::Cow;
use std::collections::BTreeMap;

const LONGEST_CODE: usize = 4;

/// The bytes that one file uses for a character, where they are not those that the encoder would choose.
#[derive(Clone, Debug, Default)]
pub struct Spellings(BTreeMap<char, Vec<u8>>);

impl Spellings {
    /// From the `bytes` of a file, which are valid in `encoding`.
    pub fn of(encoding: Encoding, mut bytes: &[u8]) -> Spellings {
        let mut spellings = Spellings::default();
        let Encoding::System(name) = encoding else { return spellings };
        let Some((mut decoder, mut encoder)) = name.decoder().zip(name.encoder()) else { return spellings };
        while let Some(start) = bytes.iter().position(|byte| !byte.is_ascii()) {
            bytes = &bytes[start..];
            let mut codes = (1..=LONGEST_CODE.min(bytes.len())).map(|len| &bytes[..len]);
            let Some((code, text)) = codes.find_map(|code| Some((code, decoder.convert_whole(code)?))) else { break };
            if encoder.convert_whole(&text).as_deref() != Some(code)
                && let Some(c) = str::from_utf8(&text).ok().and_then(|text| text.parse().ok())
            {
                spellings.0.entry(c).or_insert_with(|| code.to_vec());
            }
            bytes = &bytes[code.len()..];
        }
        spellings
    }

    /// [`Encoding::encode`] with these spellings.
    pub fn encode<'a>(&self, encoding: Encoding, text: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        let (Encoding::System(name), false) = (encoding, self.0.is_empty()) else { return encoding.encode(text) };
        let (mut encoder, mut bytes, mut start) = (name.encoder()?, Vec::with_capacity(text.len()), 0);
        for (at, c) in str::from_utf8(text).ok()?.char_indices() {
            if let Some(code) = self.0.get(&c) {
                bytes.extend(encoder.convert_whole(&text[start..at])?);
                bytes.extend(code);
                start = at + c.len_utf8();
            }
        }
        bytes.extend(encoder.convert_whole(&text[start..])?);
        Some(bytes.into())
    }
}
