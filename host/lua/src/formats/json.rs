//! JSON. Plugins read the place of a fault out of the message, so those are worded as Neovim's are.

use super::{GATHERED, Item, Lua, Outcome};
use std::ffi::c_int;
use std::io::Write;

/// A list with holes may be this long, or else at least half full.
const SHORT_LIST: usize = 10;
const DEEP: usize = 50;

/// The arguments: a value, and whether to escape slashes.
pub fn encode(lua: Lua) -> Outcome<c_int> {
    let mut encoder = Encoder { lua, text: Vec::new(), escapes_slash: lua.flag(2) };
    lua.keep_first();
    encoder.value(0)?;
    lua.push(Item::Text(&encoder.text));
    Ok(1)
}

struct Encoder {
    lua: Lua,
    text: Vec<u8>,
    escapes_slash: bool,
}

impl Encoder {
    fn value(&mut self, depth: usize) -> Outcome {
        match self.lua.item(-1) {
            Item::Null => self.text.extend(b"null"),
            Item::Bool(yes) => self.text.extend(if yes { "true" } else { "false" }.as_bytes()),
            Item::Number(number) => self.number(number)?,
            Item::Text(text) => self.string(text),
            Item::Table => self.table(depth + 1)?,
            Item::Other(kind) => {
                return Err(format!("Cannot serialise {}: type not supported", kind.to_string_lossy()));
            }
        }
        Ok(())
    }

    fn number(&mut self, number: f64) -> Outcome {
        if (1.0..1e15).contains(&number.abs()) && number as i64 as f64 == number {
            self.text.extend_from_slice(&tenon_editor::Str::of_number(number as i64));
            return Ok(());
        }
        if !number.is_finite() {
            return Err("Cannot serialise number: must not be NaN or Infinity".into());
        }
        let scientific = (number != 0.0 && !(1e-4..1e16).contains(&number.abs())).then(|| format!("{number:e}"));
        // Writing to memory cannot fail.
        let _ = match scientific.as_ref().and_then(|text| text.split_once('e')) {
            Some((digits, power)) => write!(self.text, "{digits}e{:+03}", power.parse().unwrap_or(0)),
            None => write!(self.text, "{number}"),
        };
        Ok(())
    }

    fn string(&mut self, mut text: &[u8]) {
        self.text.push(b'"');
        let is_special =
            |byte: &u8| matches!(byte, ..b' ' | b'"' | b'\\' | 0x7f) || *byte == b'/' && self.escapes_slash;
        while let Some(index) = text.iter().position(is_special) {
            self.text.extend_from_slice(&text[..index]);
            match ESCAPES.iter().find(|(_, byte)| *byte == text[index]) {
                Some(&(letter, _)) => self.text.extend([b'\\', letter]),
                None => self.text.extend(format!("\\u{:04x}", text[index]).bytes()),
            }
            text = &text[index + 1..];
        }
        self.text.extend_from_slice(text);
        self.text.push(b'"');
    }

    fn table(&mut self, depth: usize) -> Outcome {
        let lua = self.lua;
        lua.descend(depth).map_err(|problem| format!("Cannot serialise: {problem}"))?;
        let (count, last) = if lua.starts_with_name() { (0, None) } else { lua.measure()? };
        let [open, close] = if last.is_some() { *b"[]" } else { *b"{}" };
        self.text.push(open);
        match last {
            Some(last) if last > SHORT_LIST.max(2 * count) => {
                return Err("Cannot serialise table: excessively sparse array".into());
            }
            Some(last) => lua.each_item(last, |_| self.value(depth).map(|()| self.text.push(b',')))?,
            None => lua.each_entry(|| self.entry(depth))?,
        }
        self.text.pop_if(|last| *last == b',');
        self.text.push(close);
        Ok(())
    }

    fn entry(&mut self, depth: usize) -> Outcome {
        match self.lua.item(-2) {
            Item::Text(key) => self.string(key),
            Item::Number(key) => self.string(key.to_string().as_bytes()),
            _ => return Err("Cannot serialise table: table key must be a number or string".into()),
        }
        self.text.push(b':');
        self.value(depth).map(|()| self.text.push(b','))
    }
}

/// A letter after a backslash, and the byte that it stands for.
const ESCAPES: [(u8, u8); 8] =
    [(b'"', b'"'), (b'\\', b'\\'), (b'/', b'/'), (b'b', 8), (b'f', 12), (b'n', b'\n'), (b'r', b'\r'), (b't', b'\t')];

/// The arguments: the text, and whether to leave out the nulls in objects, and those in arrays.
pub fn decode(lua: Lua) -> Outcome<c_int> {
    let mut decoder =
        Decoder { lua, text: lua.text_argument()?, at: 0, drops_nulls: [lua.flag(2), lua.flag(3)], spare: Vec::new() };
    decoder.value(0)?;
    if decoder.peek().is_some() { Err(decoder.expected("the end")) } else { Ok(1) }
}

struct Decoder<'a> {
    lua: Lua,
    text: &'a [u8],
    at: usize,
    drops_nulls: [bool; 2],
    /// For strings with escapes.
    spare: Vec<u8>,
}

impl Decoder<'_> {
    /// The first byte of the next token.
    fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\t' | b'\n' | b'\r') = self.text.get(self.at) {
            self.at += 1;
        }
        self.text.get(self.at).copied()
    }

    #[inline(always)]
    fn eat(&mut self, word: &str) -> bool {
        self.peek();
        let is_there = self.text[self.at..].starts_with(word.as_bytes());
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    fn fault(&self, wanted: &str, found: &str) -> String {
        format!("Expected {wanted} but found {found} at character {}", self.at + 1)
    }

    fn expected(&mut self, wanted: &str) -> String {
        self.peek();
        let found = match &self.text[self.at..] {
            [] => "T_END",
            [b'{', ..] => "T_OBJ_BEGIN",
            [b'}', ..] => "T_OBJ_END",
            [b'[', ..] => "T_ARR_BEGIN",
            [b']', ..] => "T_ARR_END",
            [b':', ..] => "T_COLON",
            [b',', ..] => "T_COMMA",
            [b'"', ..] => "T_STRING",
            [b'-' | b'0'..=b'9', rest @ ..] => match rest.iter().find(|byte| !byte.is_ascii_digit()) {
                Some(b'.' | b'e' | b'E') => "T_NUMBER",
                _ => "T_INTEGER",
            },
            rest if rest.starts_with(b"true") || rest.starts_with(b"false") => "T_BOOLEAN",
            rest if rest.starts_with(b"null") => "T_NULL",
            _ => "invalid token",
        };
        self.fault(wanted, found)
    }

    fn value(&mut self, depth: usize) -> Outcome {
        match self.peek() {
            Some(b'"') => return self.string(),
            Some(b'{') => return self.object(depth + 1),
            Some(b'[') => return self.array(depth + 1),
            Some(b'-' | b'0'..=b'9') => return self.number(),
            _ if self.eat("true") => self.lua.push(Item::Bool(true)),
            _ if self.eat("false") => self.lua.push(Item::Bool(false)),
            _ if self.eat("null") => self.lua.push(Item::Null),
            _ => return Err(self.expected("value")),
        }
        Ok(())
    }

    fn number(&mut self) -> Outcome {
        let rest = &self.text[self.at..];
        let digits = &rest
            [..rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E')).count()];
        let number = match digits.len() < 16 && digits.iter().all(u8::is_ascii_digit) {
            true => Some(digits.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')) as f64),
            false => str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()),
        };
        self.lua.push(Item::Number(number.ok_or_else(|| self.fault("value", "invalid number"))?));
        self.at += digits.len();
        Ok(())
    }

    fn string(&mut self) -> Outcome {
        self.at += 1;
        self.spare.clear();
        loop {
            let rest = &self.text[self.at..];
            let Some(length) = memchr::memchr2(b'"', b'\\', rest) else {
                self.at = self.text.len();
                return Err(self.fault("value", "unexpected end of string"));
            };
            self.at += length;
            if rest[length] == b'"' && self.spare.is_empty() {
                self.lua.push(Item::Text(&rest[..length]));
                break;
            }
            self.spare.extend_from_slice(&rest[..length]);
            if rest[length] == b'"' {
                self.lua.push(Item::Text(&self.spare));
                break;
            }
            self.escape()?;
        }
        self.at += 1;
        Ok(())
    }

    fn escape(&mut self) -> Outcome {
        let rest = &self.text[self.at..];
        if let Some((_, byte)) = ESCAPES.iter().find(|(letter, _)| rest.get(1) == Some(letter)) {
            self.spare.push(*byte);
            self.at += 2;
            return Ok(());
        }
        let unit = |escape: &[u8]| u16::from_str_radix(str::from_utf8(escape.strip_prefix(b"\\u")?).ok()?, 16).ok();
        let Some(Ok(c)) = char::decode_utf16(rest.chunks_exact(6).map_while(unit)).next() else {
            let is_unicode = rest.get(1) == Some(&b'u');
            return Err(
                self.fault("value", if is_unicode { "invalid unicode escape code" } else { "invalid escape code" })
            );
        };
        self.spare.extend(c.encode_utf8(&mut [0; 4]).bytes());
        self.at += 6 * c.len_utf16();
        Ok(())
    }

    fn open(&mut self, depth: usize) -> Outcome {
        self.at += 1;
        self.lua.descend(depth).map_err(|_| format!("Found too many nested data structures at character {}", self.at))
    }

    fn array(&mut self, depth: usize) -> Outcome {
        self.open(depth)?;
        // Deep down, the stack has no room for so many at each level.
        let (mut count, gathered) = (0, if depth < DEEP { GATHERED } else { 0 });
        while !self.eat("]") {
            if count > 0 && !self.eat(",") {
                return Err(self.expected("comma or array end"));
            }
            if count == gathered {
                self.lua.gather_list(count);
            }
            count += 1;
            if self.drops_nulls[1] && self.eat("null") {
                self.lua.push_nil()
            } else {
                self.value(depth)?
            }
            if count > gathered {
                self.lua.store_at(count as usize);
            }
        }
        if count <= gathered {
            self.lua.gather_list(count);
        }
        Ok(())
    }

    fn object(&mut self, depth: usize) -> Outcome {
        self.open(depth)?;
        if self.eat("}") {
            self.lua.push(Item::Table);
            self.lua.mark_as_dictionary();
            return Ok(());
        }
        let (mut waiting, gathered) = (Some(0), if depth < DEEP { GATHERED } else { 0 });
        loop {
            waiting.take_if(|count| *count == gathered).into_iter().for_each(|count| self.lua.gather_table(count));
            if self.peek() != Some(b'"') {
                return Err(self.expected("object key string"));
            }
            self.string()?;
            if !self.eat(":") {
                return Err(self.expected("colon"));
            }
            if self.drops_nulls[0] && self.eat("null") {
                self.lua.pop(1);
            } else {
                self.value(depth)?;
                waiting.as_mut().map_or_else(|| self.lua.store(), |count| *count += 1);
            }
            if !self.eat(",") {
                waiting.into_iter().for_each(|count| self.lua.gather_table(count));
                return if self.eat("}") { Ok(()) } else { Err(self.expected("comma or object end")) };
            }
        }
    }
}
