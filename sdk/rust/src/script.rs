//! Reading values and options by the rules of Vim script.

use crate::{Dict, Error, Host, Result, Value, Window, dict, list};
use bstr::BString;

/// The decimal number that `text` starts with, and its length, which is 0 when there is none.
pub fn leading_number(text: &[u8]) -> (i64, usize) {
    let sign = usize::from(text.starts_with(b"-"));
    let digits = text[sign..].iter().take_while(|byte| byte.is_ascii_digit());
    let (size, len) = digits.fold((0_i64, 0), |(size, len), digit| {
        (size.saturating_mul(10).saturating_add((digit - b'0').into()), len + 1)
    });
    if len == 0 { (0, 0) } else { (if sign == 1 { -size } else { size }, sign + len) }
}

/// The items of an option that is a list; `\,` is a comma inside one.
pub fn option_items(list: &[u8]) -> Vec<BString> {
    let (mut items, mut item) = (Vec::new(), BString::default());
    let mut bytes = list.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if bytes.next_if_eq(&b',').is_some() => item.push(b','),
            b',' => items.push(std::mem::take(&mut item)),
            _ => item.push(byte),
        }
    }
    items.extend((!item.is_empty()).then_some(item));
    items
}

/// `text` with a backslash before each of the bytes in `special`.
pub fn escape(text: &[u8], special: &[u8]) -> BString {
    text.iter().flat_map(|byte| special.contains(byte).then_some(b'\\').into_iter().chain([*byte])).collect()
}

/// Where the pattern that `text` starts with is ended by `delimiter`; the length of `text` if it is not.
pub fn pattern_end(text: &[u8], delimiter: u8) -> usize {
    let (mut at, mut is_magic) = (0, true);
    while at < text.len() && text[at] != delimiter {
        at += match text[at..] {
            [b'[', ..] if is_magic => collection_len(&text[at..]),
            [b'\\', b'[', ..] if !is_magic => 1 + collection_len(&text[at + 1..]),
            [b'\\', letter, ..] => {
                is_magic = b"vm".contains(&letter) || is_magic && !b"VM".contains(&letter);
                2
            }
            _ => 1,
        };
    }
    at.min(text.len())
}

/// With its brackets. One that is not closed takes all that follows.
fn collection_len(text: &[u8]) -> usize {
    let mut at = 1 + usize::from(text.get(1) == Some(&b'^'));
    at += usize::from(text.get(at) == Some(&b']'));
    while at < text.len() && text[at] != b']' {
        at += match &text[at..] {
            [b'\\', ..] => 2,
            [b'[', b':', rest @ ..] => rest.windows(2).position(|pair| pair == b":]").map_or(1, |len| len + 4),
            _ => 1,
        };
    }
    at + 1
}

impl Window {
    /// The window that a function's argument names: by its id, by its number, or as 0 the current one.
    pub fn from_argument(host: &mut Host, argument: &Value) -> Result<Option<Self>> {
        const FIRST_ID: i64 = 1000;
        let window = match argument.to_number()? {
            ..0 => return Ok(None),
            0 => host.current_window(),
            number @ 1..FIRST_ID => Self(host.call("win_getid", (number,))?.number()?),
            id => Self(id),
        };
        Ok((window.0 != 0 && window.exists(host)?).then_some(window))
    }
}

/// What a built-in command does as a matter of course.
impl Host {
    /// The value in effect in the current window. A flag is a number.
    pub fn option_value(&mut self, name: &str) -> Result<Value> {
        Ok(self.call("option_values", (list![name],))?[0].clone())
    }

    /// Sends an event for the current buffer. Its patterns are matched against `name`, unless that is empty.
    pub fn fire(&mut self, event: &str, name: &str) -> Result<()> {
        self.call("autocmd_fire", (event, dict! {}, false, name)).map(drop)
    }

    /// Shows one line of a listing, as texts and their highlight groups.
    pub fn echo_line(&mut self, chunks: &[(&[u8], &str)]) -> Result<()> {
        self.call("echo_line", (chunks.iter().map(|(text, group)| list![*text, *group]).collect::<Value>(),)).map(drop)
    }

    /// Whether `:filter` lets a listing show `text`.
    pub fn passes_filter(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.call("filter_passes", (text,))?.is_truthy())
    }

    /// A file name with `~` and `$NAME` filled in.
    pub fn expand_environment(&mut self, name: &[u8]) -> Result<BString> {
        if !name.starts_with(b"~") && !name.contains(&b'$') {
            return Ok(name.into());
        }
        self.call("expand_environment", (name,))?.to_text()
    }

    /// Fails once CTRL-C was pressed.
    pub fn check_interrupt(&mut self) -> Result<()> {
        self.call("check_interrupt", ()).map(drop)
    }
}

impl Value {
    /// As a built-in function takes a number: a string counts as the one that it starts with, and null as 0.
    pub fn to_number(&self) -> Result<i64> {
        let (code, kind) = match self {
            Self::Null => return Ok(0),
            Self::Bool(flag) => return Ok((*flag).into()),
            Self::Number(number) => return Ok(*number),
            Self::String(text) => return Ok(leading_number(text).0),
            Self::Float(_) => (805, "Float"),
            Self::Blob(_) => (974, "Blob"),
            Self::List(_) => (745, "List"),
            Self::Dict(_) => (728, "Dictionary"),
            Self::Function(_) => (703, "Funcref"),
        };
        Err(Error::new(format!("E{code}: Using a {kind} as a Number")))
    }

    /// As a built-in function takes a string: a number counts as its digits, and null as empty.
    pub fn to_text(&self) -> Result<BString> {
        let (code, kind) = match self {
            Self::Null => return Ok(BString::default()),
            Self::Bool(flag) => return Ok(format!("v:{flag}").into()),
            Self::Number(number) => return Ok(number.to_string().into()),
            Self::Float(float) => return Ok(format!("{float:?}").into()),
            Self::String(text) => return Ok(text.clone()),
            Self::Blob(_) => (976, "Blob"),
            Self::List(_) => (730, "List"),
            Self::Dict(_) => (731, "Dictionary"),
            Self::Function(_) => (729, "Funcref"),
        };
        Err(Error::new(format!("E{code}: Using a {kind} as a String")))
    }

    /// Of a list of arguments, the one at `index`, which is a dictionary or left out.
    pub fn dict_argument(&self, index: usize) -> Result<&Value> {
        match self.items().get(index) {
            Some(dict @ Self::Dict(_)) => Ok(dict),
            None => Ok(const { &Value::Dict(Dict::new()) }),
            Some(_) => Err(Error::new(format!("E1206: Dictionary required for argument {}", index + 1))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_counts_as_the_number_that_it_starts_with() {
        assert_eq!([b"-12x".as_slice(), b"-", b"x1"].map(leading_number), [(-12, 3), (0, 0), (0, 0)]);
        assert_eq!(crate::list![].to_number().unwrap_err().message(), "E745: Using a List as a Number");
    }

    #[test]
    fn a_delimiter_in_a_collection_does_not_end_a_pattern() {
        assert_eq!([br"a[/]\//x".as_slice(), br"\V[/]", b"[/"].map(|text| pattern_end(text, b'/')), [6, 3, 2]);
    }

    #[test]
    fn a_backslash_keeps_a_comma_in_an_item() {
        assert_eq!(option_items(br"a\,b,,c\d,"), ["a,b", "", r"c\d"]);
    }
}
