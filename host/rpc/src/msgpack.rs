//! Values as MessagePack, and finding where a message ends.

use rmp::Marker;
use rmp::encode::{self, ByteBuf};
use tenon_editor::value::{Object, Opaque, with_stack};
use tenon_editor::{Dict, Result, Str, Value, bail, error};

/// The limits on what is read.
pub const MAX_MESSAGE_BYTES: usize = 256 << 20;
pub const MAX_ITEMS: usize = 16 << 20;
pub const MAX_DEPTH: usize = 200;
/// Ours may be deeper than theirs.
const MAX_WRITTEN_DEPTH: usize = 5000;

/// What a number stands for. On the wire that is its extension type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handle {
    Buffer,
    Window,
    Tabpage,
}

struct Marked(Handle, i64);

impl Opaque for Marked {
    fn type_code(&self) -> i64 {
        0
    }

    fn describe(&self) -> Str {
        self.1.to_string().into()
    }
}

impl Handle {
    /// Makes a number, or each one in a list, be written as this kind of handle.
    pub fn mark(self, value: Value) -> Value {
        match value {
            Value::Number(number) => Object::new(Marked(self, number)).into(),
            Value::List(list) => Value::list(list.to_vec().into_iter().map(|item| self.mark(item))),
            other => other,
        }
    }
}

/// Writing to memory cannot fail, so the results of `rmp` are dropped.
#[derive(Default)]
pub struct Writer {
    bytes: ByteBuf,
    /// The containers that are being written.
    open: Vec<usize>,
}

impl Writer {
    pub fn finish(self) -> Vec<u8> {
        self.bytes.into_vec()
    }

    pub fn array(&mut self, length: usize) {
        let _ = encode::write_array_len(&mut self.bytes, length as u32);
    }

    pub fn map(&mut self, length: usize) {
        let _ = encode::write_map_len(&mut self.bytes, length as u32);
    }

    pub fn integer(&mut self, number: i64) {
        let _ = encode::write_sint(&mut self.bytes, number);
    }

    pub fn unsigned(&mut self, number: u64) {
        let _ = encode::write_uint(&mut self.bytes, number);
    }

    pub fn text(&mut self, text: &[u8]) {
        let _ = encode::write_str_len(&mut self.bytes, text.len() as u32);
        self.bytes.as_mut_vec().extend_from_slice(text);
    }

    pub fn binary(&mut self, bytes: &[u8]) {
        let _ = encode::write_bin(&mut self.bytes, bytes);
    }

    pub fn extension(&mut self, kind: i8, bytes: &[u8]) {
        let _ = encode::write_ext_meta(&mut self.bytes, bytes.len() as u32, kind);
        self.bytes.as_mut_vec().extend_from_slice(bytes);
    }

    /// A function, an object, and a container inside itself become nil.
    pub fn value(&mut self, value: &Value) {
        match value {
            Value::Bool(yes) => _ = encode::write_bool(&mut self.bytes, *yes),
            Value::Number(number) => self.integer(*number),
            Value::Float(number) => _ = encode::write_f64(&mut self.bytes, *number),
            Value::String(text) => self.text(text),
            Value::Blob(blob) => self.text(&blob.borrow()),
            Value::List(list) => self.container(list.address(), |writer| writer.values(&list.borrow().items)),
            Value::Tuple(tuple) => self.container(tuple.address(), |writer| writer.values(&tuple.borrow().items)),
            Value::Dict(dict) => self.container(dict.address(), |writer| {
                writer.map(dict.len());
                for (key, item) in &dict.borrow().entries {
                    writer.text(key);
                    writer.value(item);
                }
            }),
            Value::Object(object) if let Some(Marked(kind, number)) = object.get() => {
                self.extension(*kind as i8, &pack(&(*number).into()));
            }
            Value::Null | Value::None | Value::Func(_) | Value::Object(_) => _ = encode::write_nil(&mut self.bytes),
        }
    }

    pub fn values(&mut self, items: &[Value]) {
        self.array(items.len());
        items.iter().for_each(|item| self.value(item));
    }

    fn container(&mut self, address: usize, write: impl FnOnce(&mut Writer)) {
        if self.open.len() >= MAX_WRITTEN_DEPTH || self.open.contains(&address) {
            return self.value(&Value::Null);
        }
        self.open.push(address);
        with_stack(|| write(self));
        self.open.pop();
    }
}

pub fn pack(value: &Value) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.value(value);
    writer.finish()
}

/// One step through the bytes. The items of an array or map follow it.
#[derive(Clone, Copy, Debug)]
pub enum Token<'a> {
    Nil,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(&'a [u8]),
    Binary(&'a [u8]),
    Extension(i8, &'a [u8]),
    Array(usize),
    Map(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// At least this many bytes are missing.
    Unfinished(usize),
    Malformed,
}

fn take<'a>(bytes: &mut &'a [u8], count: usize) -> Result<&'a [u8], Problem> {
    let missing = count.saturating_sub(bytes.len());
    bytes.split_off(..count).ok_or(Problem::Unfinished(missing))
}

fn unsigned(bytes: &mut &[u8], size: usize) -> Result<u64, Problem> {
    Ok(take(bytes, size)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

fn signed(bytes: &mut &[u8], size: usize) -> Result<Token<'static>, Problem> {
    let unused = 64 - 8 * size;
    Ok(Token::Integer(((unsigned(bytes, size)? << unused).cast_signed() >> unused).into()))
}

fn counted<'a>(bytes: &mut &'a [u8], size: usize) -> Result<&'a [u8], Problem> {
    let length = unsigned(bytes, size)?;
    take(bytes, length as usize)
}

fn extension<'a>(bytes: &mut &'a [u8], length: u64) -> Result<Token<'a>, Problem> {
    Ok(Token::Extension(take(bytes, 1)?[0].cast_signed(), take(bytes, length as usize)?))
}

/// Takes the first token from `bytes`.
pub fn next_token<'a>(bytes: &mut &'a [u8]) -> Result<Token<'a>, Problem> {
    let byte = take(bytes, 1)?[0];
    // Within each family the markers stand in the order of their sizes, which double.
    let size = |first: Marker| 1 << (byte - first.to_u8());
    Ok(match Marker::from_u8(byte) {
        Marker::Null => Token::Nil,
        Marker::True => Token::Bool(true),
        Marker::False => Token::Bool(false),
        Marker::FixPos(number) => Token::Integer(number.into()),
        Marker::FixNeg(number) => Token::Integer(number.into()),
        Marker::U8 | Marker::U16 | Marker::U32 | Marker::U64 => {
            Token::Integer(unsigned(bytes, size(Marker::U8))?.into())
        }
        Marker::I8 | Marker::I16 | Marker::I32 | Marker::I64 => signed(bytes, size(Marker::I8))?,
        Marker::F32 => Token::Float(f32::from_bits(unsigned(bytes, 4)? as u32).into()),
        Marker::F64 => Token::Float(f64::from_bits(unsigned(bytes, 8)?)),
        Marker::FixStr(length) => Token::Text(take(bytes, length.into())?),
        Marker::Str8 | Marker::Str16 | Marker::Str32 => Token::Text(counted(bytes, size(Marker::Str8))?),
        Marker::Bin8 | Marker::Bin16 | Marker::Bin32 => Token::Binary(counted(bytes, size(Marker::Bin8))?),
        Marker::FixArray(length) => Token::Array(length.into()),
        Marker::Array16 | Marker::Array32 => Token::Array(unsigned(bytes, 2 * size(Marker::Array16))? as usize),
        Marker::FixMap(length) => Token::Map(length.into()),
        Marker::Map16 | Marker::Map32 => Token::Map(unsigned(bytes, 2 * size(Marker::Map16))? as usize),
        Marker::FixExt1 | Marker::FixExt2 | Marker::FixExt4 | Marker::FixExt8 | Marker::FixExt16 => {
            extension(bytes, size(Marker::FixExt1) as u64)?
        }
        Marker::Ext8 | Marker::Ext16 | Marker::Ext32 => {
            let length = unsigned(bytes, size(Marker::Ext8))?;
            extension(bytes, length)?
        }
        Marker::Reserved => return Err(Problem::Malformed),
    })
}

/// Takes the first value from `bytes`. A handle becomes its number.
pub fn unpack(bytes: &mut &[u8]) -> Result<Value> {
    unpack_nested(bytes, 0)
}

fn unpack_nested(bytes: &mut &[u8], depth: usize) -> Result<Value> {
    if depth > MAX_DEPTH {
        bail!("a value is nested more than {MAX_DEPTH} deep");
    }
    let token = next_token(bytes).map_err(|problem| match problem {
        Problem::Unfinished(_) => error!("incomplete MessagePack"),
        Problem::Malformed => error!("invalid MessagePack"),
    })?;
    Ok(match token {
        Token::Nil => Value::Null,
        Token::Bool(yes) => yes.into(),
        Token::Integer(number) => i64::try_from(number).map_or(Value::Float(number as f64), Value::Number),
        Token::Float(number) => number.into(),
        Token::Text(text) | Token::Binary(text) => text.into(),
        Token::Extension(_, mut content) => match next_token(&mut content) {
            Ok(Token::Integer(number)) => Value::Number(number as i64),
            _ => Value::Null,
        },
        Token::Array(length) => {
            let mut items = Vec::with_capacity(length.min(bytes.len()).min(1 << 16));
            for _ in 0..length {
                items.push(unpack_nested(bytes, depth + 1)?);
            }
            items.into()
        }
        Token::Map(length) => {
            let dict = Dict::default();
            for _ in 0..length {
                let key = unpack_nested(bytes, depth + 1)?.to_str().map_err(|_| error!("a key is no string"))?;
                dict.insert(key, unpack_nested(bytes, depth + 1)?);
            }
            dict.into()
        }
    })
}

/// Gathers bytes into whole values. It scans each byte once, however slowly they come.
#[derive(Default)]
pub struct Inbox {
    bytes: Vec<u8>,
    /// Where the unfinished value starts, and how far it has been scanned.
    start: usize,
    scanned: usize,
    /// How many items each of its open containers still lacks.
    lacking: Vec<usize>,
    items: usize,
}

impl Inbox {
    pub fn push(&mut self, piece: &[u8]) {
        if self.start == self.bytes.len() {
            // This gives back the room of a large message.
            self.bytes.clear();
            self.bytes.shrink_to(1 << 16);
        } else {
            self.bytes.drain(..self.start);
        }
        (self.scanned, self.start) = (self.scanned - self.start, 0);
        self.bytes.extend_from_slice(piece);
    }

    /// `None` until a value is whole. After an error there is no telling where the next one starts.
    pub fn next_value(&mut self) -> Result<Option<Value>> {
        loop {
            let mut rest = &self.bytes[self.scanned..];
            let inner = match next_token(&mut rest) {
                Ok(Token::Array(length)) => length,
                Ok(Token::Map(length)) => 2 * length,
                Ok(_) => 0,
                Err(Problem::Malformed) => bail!("invalid MessagePack"),
                Err(Problem::Unfinished(missing)) if self.bytes.len() - self.start + missing > MAX_MESSAGE_BYTES => {
                    bail!("a message is larger than {} MiB", MAX_MESSAGE_BYTES >> 20)
                }
                Err(Problem::Unfinished(_)) => return Ok(None),
            };
            self.scanned = self.bytes.len() - rest.len();
            self.count(inner)?;
            if self.lacking.is_empty() {
                let mut whole = &self.bytes[self.start..self.scanned];
                (self.start, self.items) = (self.scanned, 0);
                return unpack(&mut whole).map(Some);
            }
        }
    }

    /// Notes one more item, which holds `inner` others.
    fn count(&mut self, inner: usize) -> Result<()> {
        self.items += inner;
        if let Some(lacking) = self.lacking.last_mut() {
            *lacking -= 1;
        }
        self.lacking.push(inner);
        while self.lacking.pop_if(|lacking| *lacking == 0).is_some() {}
        if self.items > MAX_ITEMS {
            bail!("a message has more than {MAX_ITEMS} items");
        }
        if self.lacking.len() > MAX_DEPTH {
            bail!("a message is nested more than {MAX_DEPTH} deep");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use tenon_editor::{dict, list};

    fn first_problem(bytes: &[u8]) -> String {
        let mut inbox = Inbox::default();
        inbox.push(bytes);
        inbox.next_value().unwrap_err().to_string()
    }

    #[test]
    fn values_survive_arriving_a_byte_at_a_time() {
        let numbers = list![0, -1, -33, 255, -129, 65_536, i64::MIN, i64::MAX, 0.5];
        let packed = pack(&list![numbers, dict! { "a" => list![], "b" => () }, "x".repeat(300), true]);
        let (mut inbox, mut arrived) = (Inbox::default(), Vec::new());
        for byte in packed.repeat(2) {
            inbox.push(&[byte]);
            arrived.extend(inbox.next_value().unwrap().map(|value| pack(&value)));
        }
        assert_eq!(arrived, [packed.clone(), packed]);
    }

    #[test]
    fn the_limits_are_noticed_before_the_rest_arrives() {
        assert_eq!(first_problem(b"\xdb\x7f\xff\xff\xff"), "a message is larger than 256 MiB");
        assert_eq!(first_problem(b"\xdd\x7f\xff\xff\xff"), "a message has more than 16777216 items");
        assert_eq!(first_problem(&[0x91; 300]), "a message is nested more than 200 deep");
        assert_eq!(first_problem(b"\x92\xc1"), "invalid MessagePack");
    }

    #[test]
    fn a_list_inside_itself_is_nil() {
        let Value::List(list) = list![1] else { unreachable!() };
        list.push(list.clone());
        assert_eq!(pack(&list.into()), b"\x92\x01\xc0");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn what_is_read_from_any_bytes_can_be_written_and_read_again(bytes: Vec<u8>) {
            let mut inbox = Inbox::default();
            inbox.push(&bytes);
            while let Ok(Some(value)) = inbox.next_value() {
                let packed = pack(&value);
                prop_assert_eq!(pack(&unpack(&mut &packed[..]).unwrap()), packed);
            }
        }
    }
}
