//! What the editor and a plugin's process say to each other. Both are the same program, so this has no version.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tenon_abi::*;

/// Deeper than the editor takes, so that it is the editor that refuses.
const MAX_DEPTH: usize = 110;

/// As a `Vec<u8>`, they would be written one by one.
#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bytes, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Bytes(bytes.to_vec()))
    }
}

impl Bytes {
    /// # Safety
    /// `lent` must still be valid.
    pub unsafe fn copy(lent: TenonBytes) -> Bytes {
        // SAFETY: passed on to the caller.
        Bytes(unsafe { lent.as_slice() }.to_vec())
    }

    pub fn lend(&self) -> TenonBytes {
        TenonBytes::new(&self.0)
    }
}

/// A [`TenonValue`] that owns what it points at.
#[derive(Serialize, Deserialize)]
pub enum Data {
    Number(TenonKind, i64),
    Float(f64),
    Bytes(TenonKind, Bytes),
    Items(TenonKind, Vec<Data>),
}

impl Data {
    /// # Safety
    /// `values` must still be valid.
    pub unsafe fn copy_all(values: &[TenonValue], depth: usize) -> Vec<Data> {
        // SAFETY: what a value points at is as valid as it is.
        let copy = |value: &TenonValue| unsafe {
            match value.kind {
                TENON_FLOAT => Data::Float(value.real),
                TENON_STRING | TENON_BLOB => Data::Bytes(value.kind, Bytes::copy(value.bytes)),
                TENON_LIST | TENON_DICT if depth < MAX_DEPTH => {
                    Data::Items(value.kind, Data::copy_all(value.children(), depth + 1))
                }
                kind => Data::Number(kind, value.number),
            }
        };
        values.iter().map(copy).collect()
    }
}

/// Data in the borrowed form, which holds for as long as this does.
#[derive(Default)]
pub struct Lent {
    pub values: Vec<TenonValue>,
    _arrays: Vec<Vec<TenonValue>>,
    _data: Vec<Data>,
}

impl Lent {
    pub fn new(data: Vec<Data>) -> Lent {
        fn lend(data: &[Data], arrays: &mut Vec<Vec<TenonValue>>) -> Vec<TenonValue> {
            let one = |data: &Data| match data {
                Data::Number(kind, number) => TenonValue::with_number(*kind, *number),
                Data::Float(float) => TenonValue::with_float(*float),
                Data::Bytes(kind, bytes) => TenonValue::with_bytes(*kind, &bytes.0),
                Data::Items(kind, items) => {
                    let items = lend(items, arrays);
                    let value = TenonValue::with_items(*kind, &items);
                    arrays.push(items);
                    value
                }
            };
            data.iter().map(one).collect()
        }
        let mut arrays = Vec::new();
        Lent { values: lend(&data, &mut arrays), _arrays: arrays, _data: data }
    }
}

/// A line and a column.
pub type Place = (usize, usize);
/// The number of a callback with its data, in the child.
pub type CallbackId = u64;

pub fn place(position: TenonPosition) -> Place {
    (position.line, position.column)
}

pub fn position((line, column): Place) -> TenonPosition {
    TenonPosition { line, column }
}

#[derive(Serialize, Deserialize)]
pub enum ToPlugin {
    Init,
    Call(CallbackId, Vec<Data>),
    /// With the message of the error, if the status is `TENON_FAILED`.
    Answer(TenonStatus, Payload),
    Release(CallbackId),
    /// The current folder and the environment are now these.
    Surroundings(Bytes, Vec<Bytes>),
    Unload,
}

#[derive(Serialize, Deserialize)]
pub enum Payload {
    Nothing,
    Error(Bytes),
    Number(i64),
    Values(Vec<Data>),
    Places(Vec<Place>),
    /// In file form.
    Lines(Bytes),
}

#[derive(Serialize, Deserialize)]
pub enum ToEditor {
    /// The library's ABI version, or why it cannot be loaded.
    Opened(Result<u32, String>),
    /// An `Init`, a `Call` or an `Unload` has ended.
    Returned(TenonStatus),
    /// It is answered.
    Request(Request),
    SetResult(Vec<Data>),
    Fail(Bytes),
    Notice(Notice),
}

/// What any thread may say at any time.
#[derive(Serialize, Deserialize)]
pub enum Notice {
    Post(CallbackId),
    ReleaseHandle(i64),
}

/// The slots of the host table.
#[derive(Serialize, Deserialize)]
pub enum Request {
    Call {
        name: Bytes,
        arguments: Vec<Data>,
        wants_result: bool,
    },
    FunctionCall {
        function: TenonFunction,
        arguments: Vec<Data>,
        wants_result: bool,
    },
    Execute(Bytes),
    FunctionNew(CallbackId),
    HandleKeep(i64),
    CurrentBuffer,
    CurrentWindow,
    LineCount(TenonBuffer),
    ChangedTick(TenonBuffer),
    /// At least the first of them, and no more than a block.
    Lines {
        buffer: TenonBuffer,
        first: usize,
        count: usize,
    },
    SetLines {
        buffer: TenonBuffer,
        first: usize,
        removed: usize,
        lines: Vec<Bytes>,
    },
    SetText {
        buffer: TenonBuffer,
        start: Place,
        end: Place,
        text: Bytes,
    },
    Cursor(TenonWindow),
    SetCursor(TenonWindow, Place),
    PatternCompile {
        source: Bytes,
        flags: u32,
        keyword_chars: Bytes,
    },
    PatternMatch {
        pattern: TenonPattern,
        text: Bytes,
        from: usize,
    },
    PatternSearch {
        pattern: TenonPattern,
        buffer: TenonBuffer,
        from: Place,
        external: Vec<Bytes>,
    },
    Interrupted,
}

impl Request {
    /// Whether it can run scripts or edit, and so change text, the current folder or the environment.
    pub fn can_change_things(&self) -> bool {
        use Request::*;
        matches!(self, Call { .. } | FunctionCall { .. } | Execute(_) | SetLines { .. } | SetText { .. })
    }
}
