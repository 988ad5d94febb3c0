//! Finding and comparing words.

use std::collections::HashMap;
use std::ops::Range;

use tenon_sdk::{BString, ByteSlice, Host, Result};

/// The least class of `charclass()` that makes words; each script has its own.
const WORD: usize = 2;

/// What 'iskeyword' says of each character, asked once.
pub struct Words {
    ascii: [Option<usize>; 128],
    others: HashMap<char, usize>,
}

impl Words {
    pub fn new() -> Words {
        Words { ascii: [None; 128], others: HashMap::new() }
    }

    fn class(&mut self, host: &mut Host, c: char) -> Result<usize> {
        if let Some(class) = self.ascii.get(c as usize).map_or_else(|| self.others.get(&c).copied(), |class| *class) {
            return Ok(class);
        }
        let class = host.call("charclass", (c.to_string(),))?.size();
        match self.ascii.get_mut(c as usize) {
            Some(known) => *known = Some(class),
            None => _ = self.others.insert(c, class),
        }
        Ok(class)
    }

    pub fn is_keyword(&mut self, host: &mut Host, c: char) -> Result<bool> {
        Ok(self.class(host, c)? >= WORD)
    }

    pub fn spans(&mut self, host: &mut Host, text: &[u8]) -> Result<Vec<Range<usize>>> {
        let (mut spans, mut last_class) = (Vec::<Range<usize>>::new(), 0);
        for (start, end, c) in text.char_indices() {
            let class = self.class(host, c)?;
            match spans.last_mut() {
                Some(span) if class >= WORD && class == last_class => span.end = end,
                _ if class >= WORD => spans.push(start..end),
                _ => {}
            }
            last_class = class;
        }
        Ok(spans)
    }

    /// Where the word that ends `text` starts; at its end if there is none.
    pub fn last_start(&mut self, host: &mut Host, text: &[u8]) -> Result<usize> {
        Ok(self.spans(host, text)?.pop().filter(|span| span.end == text.len()).map_or(text.len(), |span| span.start))
    }
}

pub fn indent_length(line: &[u8]) -> usize {
    line.iter().take_while(|byte| b" \t".contains(byte)).count()
}

fn is_same_letter(one: char, other: char) -> bool {
    one == other || one.to_lowercase().eq(other.to_lowercase())
}

/// How many bytes of `text` are like the start of `other`.
pub fn shared_length(text: &[u8], other: &[u8], any_case: bool) -> usize {
    let pairs = text.char_indices().zip(other.chars());
    let same = pairs.take_while(|&((.., own), other)| own == other || any_case && is_same_letter(own, other));
    same.last().map_or(0, |((_, end, _), _)| end)
}

pub fn starts_with(text: &[u8], start: &[u8], any_case: bool) -> bool {
    text.starts_with(start) || any_case && shared_length(start, text, true) == start.len()
}

/// Whether the characters of `typed` occur in `text` in their order.
pub fn has_in_order(text: &[u8], typed: &[u8]) -> bool {
    let mut rest = text.chars();
    typed.chars().all(|wanted| rest.any(|c| is_same_letter(c, wanted)))
}

pub fn common_start<'a>(mut words: impl Iterator<Item = &'a [u8]>, any_case: bool) -> &'a [u8] {
    let first = words.next().unwrap_or_default();
    words.fold(first, |common, word| &common[..shared_length(common, word, any_case)])
}

/// 'infercase': `word`, which starts like `typed`, in the case of that.
pub fn in_case_of(word: &[u8], typed: &[u8]) -> BString {
    let pairs = || typed.chars().zip(word.chars());
    let rest = &word[shared_length(word, typed, true)..];
    let mut after_letter = pairs().skip_while(|(own, _)| !own.is_alphabetic()).skip(1);
    let rest = if pairs().any(|(own, other)| own.is_lowercase() && other.is_uppercase()) {
        rest.to_str().map_or(rest.to_vec(), |rest| rest.to_lowercase().into_bytes())
    } else if !typed.chars().any(char::is_lowercase)
        && after_letter.any(|(own, other)| own.is_uppercase() && other.is_lowercase())
    {
        rest.to_str().map_or(rest.to_vec(), |rest| rest.to_uppercase().into_bytes())
    } else {
        rest.to_vec()
    };
    [typed, &rest].concat().into()
}
