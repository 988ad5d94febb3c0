//! MessagePack.

use super::{Item, Lua, Outcome};
use std::ffi::c_int;
use tenon_editor::Value;
use tenon_rpc::msgpack::{Problem, Token, Writer, next_token};

const INCOMPLETE: &str = "incomplete msgpack string";

pub fn encode(lua: Lua) -> Outcome<c_int> {
    let mut writer = Writer::default();
    lua.keep_first();
    write(lua, &mut writer, -1, 0)?;
    lua.push(Item::Text(&writer.finish()));
    Ok(1)
}

fn write(lua: Lua, writer: &mut Writer, index: c_int, depth: usize) -> Outcome {
    match lua.item(index) {
        Item::Null => writer.value(&Value::Null),
        Item::Bool(yes) => writer.value(&yes.into()),
        Item::Number(number) if number as i64 as f64 == number => writer.integer(number as i64),
        Item::Number(number) => writer.value(&number.into()),
        Item::Text(text) => writer.text(text),
        Item::Table if index != -1 => return Err("can't serialize a table as a key".into()),
        Item::Table => {
            lua.descend(depth + 1)?;
            return match lua.measure()? {
                (count, last) if last == Some(count) => {
                    writer.array(count);
                    lua.each_item(count, |_| write(lua, writer, -1, depth + 1))
                }
                (count, _) => {
                    writer.map(count);
                    lua.each_entry(|| [-2, -1].into_iter().try_for_each(|index| write(lua, writer, index, depth + 1)))
                }
            };
        }
        Item::Other(kind) => return Err(format!("can't serialize object of type {}", kind.to_string_lossy())),
    }
    Ok(())
}

/// The arguments: bytes, and how many of them to skip. Gives the first value, and how many bytes are left after it.
pub fn decode(lua: Lua) -> Outcome<c_int> {
    let skipped = if let Item::Number(count) = lua.item(2) { count as usize } else { 0 };
    let mut bytes = lua.text_argument()?.get(skipped..).unwrap_or_default();
    read(lua, &mut bytes, 0)?;
    lua.push(Item::Number(bytes.len() as f64));
    Ok(2)
}

fn read(lua: Lua, bytes: &mut &[u8], depth: usize) -> Outcome {
    lua.descend(depth)?;
    let describe = |problem| if problem == Problem::Malformed { "invalid msgpack string" } else { INCOMPLETE };
    match next_token(bytes).map_err(describe)? {
        Token::Nil => lua.push(Item::Null),
        Token::Bool(yes) => lua.push(Item::Bool(yes)),
        Token::Integer(number) => lua.push(Item::Number(number as f64)),
        Token::Float(number) => lua.push(Item::Number(number)),
        Token::Text(text) | Token::Binary(text) | Token::Extension(_, text) => lua.push(Item::Text(text)),
        Token::Array(length) => {
            lua.push(Item::Table);
            (1..=length).try_for_each(|index| read(lua, bytes, depth + 1).map(|()| lua.store_at(index)))?;
        }
        Token::Map(length) => {
            lua.push(Item::Table);
            lua.mark_as_dictionary();
            for _ in 0..length {
                read(lua, bytes, depth + 1)?;
                if matches!(lua.item(-1), Item::Number(key) if key.is_nan()) {
                    return Err("a key is NaN".into());
                }
                read(lua, bytes, depth + 1)?;
                lua.store();
            }
        }
    }
    Ok(())
}
