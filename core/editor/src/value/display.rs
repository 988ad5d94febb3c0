//! Values as text, as `string()` and `:echo` give them.

use super::{Func, Value, format_float};
use crate::{Result, bail};
use tenon_text::Str;

/// How deep values may nest where they are shown, copied or locked.
pub const MAX_NESTING: usize = 100;
/// The types that show as strings inside a container.
const JOB_AND_CHANNEL: [i64; 2] = [8, 9];

#[derive(Default)]
struct Writer {
    out: Vec<u8>,
    /// The containers that are being written.
    seen: Vec<usize>,
    /// Vim9 script writes `true` for `v:true`.
    vim9: bool,
    /// `:echo` shows the strings in an object without quotes.
    bare_fields: bool,
    /// Neovim writes `inf` and `nan` so that they can be read back.
    spells_out_floats: bool,
}

pub fn push_quoted(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'\'');
    for &byte in text {
        out.push(byte);
        if byte == b'\'' {
            out.push(byte);
        }
    }
    out.push(b'\'');
}

impl Writer {
    fn push(&mut self, text: impl AsRef<[u8]>) {
        self.out.extend_from_slice(text.as_ref());
    }

    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        if depth >= MAX_NESTING {
            bail!("E724: Variable nested too deep for displaying");
        }
        match value {
            Value::String(text) => push_quoted(&mut self.out, text),
            Value::Float(number) if self.spells_out_floats && !number.is_finite() => {
                let sign = if *number < 0.0 { "-" } else { "" };
                self.push(format!("{sign}str2float('{}')", format_float(number.abs())))
            }
            Value::Float(number) => self.push(format_float(*number)),
            Value::Bool(_) | Value::Null if self.vim9 => self.push(&value.to_str()?["v:".len()..]),
            Value::Blob(blob) => self.blob(&blob.borrow()),
            Value::List(list) => self.container(list.address(), *b"[]", list.is_empty(), |writer| {
                writer.items(&list.borrow().items, depth)
            })?,
            Value::Tuple(tuple) => self.container(tuple.address(), *b"()", tuple.is_empty(), |writer| {
                writer.items(&tuple.borrow().items, depth)?;
                writer.push(if tuple.len() == 1 { ", " } else { "" });
                Ok(())
            })?,
            Value::Dict(dict) => self.container(dict.address(), *b"{}", dict.is_empty(), |writer| {
                for (index, (key, value)) in dict.borrow().entries.iter().enumerate() {
                    writer.push(if index > 0 { ", " } else { "" });
                    push_quoted(&mut writer.out, key);
                    writer.push(": ");
                    writer.value(value, depth + 1)?;
                }
                Ok(())
            })?,
            Value::Func(func) => self.function(func, depth)?,
            Value::Object(object) if depth > 0 && JOB_AND_CHANNEL.contains(&object.opaque().type_code()) => {
                push_quoted(&mut self.out, &object.opaque().describe())
            }
            Value::Object(object) => {
                self.push(object.opaque().describe());
                let Some(fields) = object.opaque().fields() else { return Ok(()) };
                self.push(" ");
                self.container(object.address(), *b"{}", fields.is_empty(), |writer| {
                    for (index, (name, value)) in fields.iter().enumerate() {
                        writer.push(format!("{}{name}: ", if index > 0 { ", " } else { "" }));
                        match value {
                            Value::String(text) if writer.bare_fields => writer.push(text),
                            _ => writer.value(value, depth + 1)?,
                        }
                    }
                    Ok(())
                })?;
            }
            other => self.push(other.to_str()?),
        }
        Ok(())
    }

    fn container(
        &mut self,
        address: usize,
        [open, close]: [u8; 2],
        empty: bool,
        inside: impl FnOnce(&mut Writer) -> Result<()>,
    ) -> Result<()> {
        self.out.push(open);
        if self.seen.contains(&address) {
            self.push("...");
        } else if !empty {
            self.seen.push(address);
            inside(self)?;
            self.seen.pop();
        }
        self.out.push(close);
        Ok(())
    }

    fn items(&mut self, items: &[Value], depth: usize) -> Result<()> {
        for (index, item) in items.iter().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            self.value(item, depth + 1)?;
        }
        Ok(())
    }

    fn blob(&mut self, bytes: &[u8]) {
        self.push("0z");
        for (index, byte) in bytes.iter().enumerate() {
            self.push(format!("{}{byte:02X}", if index > 0 && index % 4 == 0 { "." } else { "" }));
        }
    }

    fn function(&mut self, func: &Func, depth: usize) -> Result<()> {
        self.push("function(");
        if !func.is_null() {
            push_quoted(&mut self.out, &func.name());
        }
        if !func.args.is_empty() {
            self.push(", [");
            self.items(&func.args, depth)?;
            self.push("]");
        }
        if let Some(this) = &func.this {
            self.push(", ");
            self.value(&this.clone().into(), depth + 1)?;
        }
        self.push(")");
        Ok(())
    }
}

impl Value {
    /// [`Value::to_literal`] in the words of a dialect.
    pub fn written(&self, vim9: bool) -> Result<Str> {
        self.write(Writer { vim9, ..Writer::default() })
    }

    /// As Neovim's `string()` gives it, and its `:echo` for all but a string.
    pub fn written_as_in_neovim(&self) -> Result<Str> {
        self.write(Writer { spells_out_floats: true, ..Writer::default() })
    }

    fn write(&self, mut writer: Writer) -> Result<Str> {
        writer.value(self, 0)?;
        Ok(writer.out.into())
    }

    /// As `string()` gives it: text that `eval()` reads back.
    pub fn to_literal(&self) -> Result<Str> {
        self.written(false)
    }

    /// As `:echo` and `join()` give it: a string stands without quotes.
    pub fn to_display(&self) -> Result<Str> {
        self.displayed(false)
    }

    /// [`Value::to_display`] in the words of a dialect.
    pub fn displayed(&self, vim9: bool) -> Result<Str> {
        match self {
            Value::String(_) | Value::Number(_) => self.to_str(),
            Value::Func(func) if !func.is_null() && !func.is_partial() && !func.name().starts_with(b"<lambda>") => {
                Ok(func.name())
            }
            _ => self.write(Writer { vim9, bare_fields: true, ..Writer::default() }),
        }
    }
}
