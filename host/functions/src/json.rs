//! JSON, and the looser JavaScript notation. Vim's dialect has NaN and Infinity, and its Strings are bytes.

use tenon_editor::value::{Entries, Type, format_float, push_code_point, with_stack};
use tenon_editor::{Args, Builtin, Dict, Editor, Error, Result, Str, Value, bail, error, opt, show};

pub static ROWS: &[Builtin] = &[
    Builtin::new(1..=1, |ed, args| encode(&args[0], Notation::json(ed)), "json_encode({expr}): {expr} as JSON.")
        .types("(any): string"),
    Builtin::new(
        1..=1,
        |_, args| encode(&args[0], Notation::JavaScript),
        "js_encode({expr}): as json_encode(), with bare keys and gaps for v:none.",
    )
    .types("(any): string"),
    Builtin::new(1..=1, decode_json, "json_decode({string}): the value that JSON text stands for.")
        .types("(string): any"),
    Builtin::new(
        1..=1,
        |ed, args| decode(&args.string(0)?, true, ed.size(opt::maxfuncdepth)),
        "js_decode({string}): as json_decode(), with bare keys and single quotes.",
    )
    .types("(string): any"),
];

/// How deep values may nest, or 'maxfuncdepth' when decoding if that is less.
const MAX_DEPTH: usize = 10_000;
/// The escapes with a letter, and the bytes that they stand for.
const ESCAPES: [(u8, u8); 7] =
    [(b'b', 8), (b't', b'\t'), (b'n', b'\n'), (b'f', 12), (b'r', b'\r'), (b'"', b'"'), (b'\\', b'\\')];

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Vim,
    /// With a space after each comma and colon, and nothing that JSON forbids.
    Neovim,
    JavaScript,
}

impl Notation {
    fn json(ed: &Editor) -> Notation {
        if ed.speaks_neovim() { Notation::Neovim } else { Notation::Vim }
    }
}

struct Encoder {
    out: Vec<u8>,
    notation: Notation,
    /// The containers that are being written. One that holds itself is written empty there.
    open: Vec<usize>,
}

fn encode(value: &Value, notation: Notation) -> Result<Value> {
    let mut encoder = Encoder { out: Vec::new(), notation, open: Vec::new() };
    encoder.value(value)?;
    Ok(encoder.out.into())
}

impl Encoder {
    #[inline]
    fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    fn separate(&mut self, mark: &str) {
        self.out.extend(mark.bytes().chain((self.notation == Notation::Neovim && !mark.is_empty()).then_some(b' ')));
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::None if self.notation == Notation::JavaScript => {}
            Value::Null | Value::None => self.push("null"),
            Value::Bool(yes) => self.push(&yes.to_string()),
            Value::Number(number) => self.out.extend_from_slice(&Str::of_number(*number)),
            Value::Float(number) if !number.is_finite() && self.notation == Notation::Neovim => {
                bail!("E474: Unable to represent {} in JSON", if number.is_nan() { "NaN value" } else { "infinity" })
            }
            Value::Float(number) if number.is_nan() => self.push("NaN"),
            Value::Float(number) if number.is_infinite() => {
                self.push(if *number < 0.0 { "-Infinity" } else { "Infinity" })
            }
            Value::Float(number) => self.push(&format_float(*number)),
            Value::String(text) => self.string(text),
            Value::Blob(blob) => self.push(&format!("{:?}", blob.borrow()).replace(' ', "")),
            Value::List(list) => {
                self.container(list.address(), *b"[]", |encoder| encoder.items(&list.borrow().items))?
            }
            Value::Tuple(tuple) => {
                self.container(tuple.address(), *b"[]", |encoder| encoder.items(&tuple.borrow().items))?
            }
            Value::Dict(dict) => self.container(dict.address(), *b"{}", |encoder| encoder.entries(dict))?,
            Value::Func(_) => bail!("E1161: Cannot json encode a func"),
            Value::Object(_) => bail!(
                "E1161: Cannot json encode a {}",
                Type::of(value).to_string().split('<').next().unwrap_or_default()
            ),
        }
        Ok(())
    }

    fn container(
        &mut self,
        address: usize,
        [open, close]: [u8; 2],
        inside: impl FnOnce(&mut Encoder) -> Result<()>,
    ) -> Result<()> {
        if self.open.len() >= MAX_DEPTH {
            bail!("E724: Variable nested too deep for displaying");
        }
        self.out.push(open);
        if !self.open.contains(&address) {
            self.open.push(address);
            with_stack(|| inside(self))?;
            self.open.pop();
        } else if self.notation == Notation::Neovim {
            bail!("E724: unable to correctly dump variable with self-referencing container");
        }
        self.out.push(close);
        tenon_editor::value::check_size(self.out.len(), 1)
    }

    fn items(&mut self, items: &[Value]) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            self.separate(if index > 0 { "," } else { "" });
            self.value(item)?;
        }
        self.push(if self.notation == Notation::JavaScript && matches!(items.last(), Some(Value::None)) {
            ","
        } else {
            ""
        });
        Ok(())
    }

    fn entries(&mut self, dict: &Dict) -> Result<()> {
        for (index, (key, value)) in dict.borrow().entries.iter().enumerate() {
            self.separate(if index > 0 { "," } else { "" });
            let is_name = || key.first().is_some_and(u8::is_ascii_alphabetic) && key.iter().all(|&byte| is_word(byte));
            if self.notation == Notation::JavaScript && is_name() {
                self.out.extend_from_slice(key)
            } else {
                self.string(key)
            }
            self.separate(":");
            self.value(if matches!(value, Value::None) { &Value::Null } else { value })?;
        }
        Ok(())
    }

    fn string(&mut self, text: &[u8]) {
        self.push("\"");
        let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
        let (plain, rest) = text.split_at(text.iter().take_while(|byte| is_plain(byte)).count());
        self.out.extend_from_slice(plain);
        for chunk in rest.utf8_chunks() {
            for byte in chunk.valid().bytes() {
                if is_plain(&byte) {
                    self.out.push(byte);
                    continue;
                }
                match ESCAPES.iter().find(|(_, escaped)| *escaped == byte) {
                    Some(&(letter, _)) => self.out.extend([b'\\', letter]),
                    None if byte < b' ' && self.notation == Notation::Neovim => self.push(&format!("\\u{byte:04X}")),
                    None if byte < b' ' => self.push(&format!("\\u{byte:04x}")),
                    None => self.out.push(byte),
                }
            }
            self.push(&"\u{fffd}".repeat(chunk.invalid().len()));
        }
        self.push("\"");
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

struct Decoder<'a> {
    rest: &'a [u8],
    javascript: bool,
    /// How much deeper containers may nest.
    room: usize,
}

/// Neovim also takes the lines that `readfile()` gives, and refuses a blank text.
fn decode_json(ed: &mut Editor, args: Args) -> Result<Value> {
    let is_neovim = Notation::json(ed) == Notation::Neovim;
    let text = if is_neovim { bstr::join("\n", args[0].to_lines()?).into() } else { args.string(0)? };
    if is_neovim && text.trim_ascii().is_empty() {
        bail!("E474: Attempt to decode a blank string");
    }
    decode(&text, false, ed.size(opt::maxfuncdepth))
}

fn decode(text: &[u8], javascript: bool, depth: usize) -> Result<Value> {
    let mut decoder = Decoder { rest: text.trim_ascii_start(), javascript, room: depth.min(MAX_DEPTH) };
    if decoder.rest.is_empty() {
        return Ok(Value::None);
    }
    let value = decoder.value()?;
    if decoder.rest.is_empty() { Ok(value) } else { Err(Error::trailing(decoder.rest)) }
}

impl Decoder<'_> {
    fn malformed(&self) -> Error {
        error!("E491: JSON decode error at '{}'", show(self.rest))
    }

    #[inline(always)]
    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.get(..token.len()).is_some_and(|start| start.eq_ignore_ascii_case(token.as_bytes()));
        if found {
            self.rest = self.rest[token.len()..].trim_ascii_start();
        }
        found
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> Str {
        let (taken, rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| wanted(byte)).count());
        self.rest = rest.trim_ascii_start();
        taken.into()
    }

    fn value(&mut self) -> Result<Value> {
        let start = self.rest;
        match start {
            [b'[' | b'{', ..] if self.room == 0 => bail!("E132: Function call depth is higher than 'maxfuncdepth'"),
            [open @ (b'[' | b'{'), rest @ ..] => {
                (self.rest, self.room) = (rest.trim_ascii_start(), self.room - 1);
                let value = with_stack(|| if *open == b'[' { self.list() } else { self.dict() });
                self.room += 1;
                value
            }
            [b'"', ..] => self.string().map(Value::from),
            [b'\'', ..] if self.javascript => self.string().map(Value::from),
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => self.number(),
            _ if self.eat("true") => Ok(Value::Bool(true)),
            _ if self.eat("false") => Ok(Value::Bool(false)),
            _ if self.eat("null") => Ok(Value::Null),
            _ if self.eat("NaN") => Ok(Value::Float(f64::NAN)),
            _ if self.eat("Infinity") => Ok(Value::Float(f64::INFINITY)),
            _ if self.eat("-Infinity") => Ok(Value::Float(f64::NEG_INFINITY)),
            _ => Err(self.malformed()),
        }
    }

    fn number(&mut self) -> Result<Value> {
        let start = Decoder { ..*self };
        let text = self.take(|byte| byte.is_ascii_digit() || matches!(byte, b'+' | b'-' | b'.' | b'e' | b'E'));
        if text.len() < 19 && text.iter().all(u8::is_ascii_digit) {
            return Ok(Value::Number(text.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0'))));
        }
        let text = text.lossy();
        let whole = text.parse::<i64>().ok().map(Value::from);
        whole
            .or_else(|| {
                text.parse::<f64>()
                    .ok()
                    .map(|float| if text.contains(['.', 'e', 'E']) { float.into() } else { (float as i64).into() })
            })
            .ok_or_else(|| start.malformed())
    }

    fn list(&mut self) -> Result<Value> {
        let mut items = Vec::with_capacity(2);
        while !self.eat("]") {
            items.push(if self.javascript && self.rest.starts_with(b",") { Value::None } else { self.value()? });
            if !self.eat(",") && !self.rest.starts_with(b"]") {
                return Err(self.malformed());
            }
        }
        Ok(items.into())
    }

    fn dict(&mut self) -> Result<Value> {
        let mut entries = Entries::with_capacity(2);
        while !self.eat("}") {
            let is_bare = self.javascript && !matches!(self.rest, [b'"' | b'\'', ..]);
            let key = if is_bare { self.take(|byte| byte > b' ' && byte != b':') } else { self.value()?.to_str()? };
            if !self.eat(":") {
                return Err(self.malformed());
            }
            if entries.insert(key.clone(), self.value()?).is_some() {
                bail!("E938: Duplicate key in JSON: \"{key}\"");
            }
            if !self.eat(",") && !self.rest.starts_with(b"}") {
                return Err(self.malformed());
            }
        }
        Ok(Dict::from(entries).into())
    }

    fn string(&mut self) -> Result<Str> {
        let (quote, rest) = (self.rest[0], &self.rest[1..]);
        let (plain, mut rest) = rest.split_at(rest.iter().take_while(|&&byte| byte != quote && byte != b'\\').count());
        if rest.first() == Some(&quote) {
            self.rest = rest[1..].trim_ascii_start();
            return Ok(plain.into());
        }
        let mut text = plain.to_vec();
        let unit =
            |text: &[u8]| u32::from_str_radix(str::from_utf8(text.strip_prefix(b"\\u")?.get(..4)?).ok()?, 16).ok();
        loop {
            let length = match rest {
                [] | [b'\\'] => return Err(self.malformed()),
                [byte, after @ ..] if *byte == quote => {
                    self.rest = after.trim_ascii_start();
                    return Ok(text.into());
                }
                [b'\\', b'u', ..] => {
                    let high = unit(rest).ok_or_else(|| self.malformed())?;
                    let low = unit(&rest[6..])
                        .filter(|low| (0xd800..0xdc00).contains(&high) && (0xdc00..0xe000).contains(low));
                    let code = low.map_or(high, |low| 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff));
                    if low.is_none() && (0xd800..0xdc00).contains(&high) && unit(&rest[6..]).is_some() {
                        return Err(self.malformed());
                    }
                    if code != 0 {
                        push_code_point(&mut text, code);
                    }
                    if low.is_some() { 12 } else { 6 }
                }
                [b'\\', letter, ..] => {
                    text.push(ESCAPES.iter().find(|(known, _)| known == letter).map_or(*letter, |&(_, byte)| byte));
                    2
                }
                [byte, ..] => {
                    text.push(*byte);
                    1
                }
            };
            rest = &rest[length..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_survives_a_round_trip() {
        let text = r#"{"a":[1,2.5,null,true],"b\n":"\"\u0001😀"}"#;
        let value = decode(text.replace('😀', r"\ud83d\ude00").as_bytes(), false, 10).unwrap();
        assert_eq!(encode(&value, Notation::Vim).unwrap().to_str().unwrap(), text);
    }
}
