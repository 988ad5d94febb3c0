//! A copy of what is parsed, which another thread can read while the buffer changes.

use crate::lua::{Class, Lua, Method, Object, Outcome};
use crate::node::Node;
use std::cell::RefCell;
use std::ffi::CStr;
use std::ops::Range;
use std::sync::Arc;

pub struct Text(RefCell<Lines>);

struct Lines {
    /// Shared with a running parse, and copied when it changes meanwhile.
    bytes: Arc<Vec<u8>>,
    /// Where each line starts, also the empty one after the last line break.
    starts: Vec<usize>,
}

fn line_ends(bytes: &[u8], offset: usize) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b'\n', bytes).map(move |index| offset + index + 1)
}

impl Lines {
    fn point(&self, byte: usize) -> [usize; 2] {
        let row = self.starts.partition_point(|&start| start <= byte) - 1;
        [row, byte - self.starts[row]]
    }

    /// Replaces rows with whole lines. The edit names only the bytes that differ, so that an edited tree stays good
    /// enough to draw. It has the start, the old end and the new end, each as a row, a column and a byte.
    fn replace(&mut self, rows: Range<usize>, new: &[u8]) -> [usize; 9] {
        let count = self.starts.len() - 1;
        let rows = rows.start.min(count)..rows.end.clamp(rows.start.min(count), count);
        let bytes = self.starts[rows.start]..self.starts[rows.end];
        let old = &self.bytes[bytes.clone()];
        let is_same = |(left, right): &(&u8, &u8)| left == right;
        let before = old.iter().zip(new).take_while(is_same).count();
        let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(is_same).count();
        let (start, old_end, new_end) = (bytes.start + before, bytes.end - after, bytes.start + new.len() - after);
        let ([row, column], [old_row, old_column]) = (self.point(start), self.point(old_end));

        self.starts[rows.end + 1..].iter_mut().for_each(|start| *start = *start + new.len() - bytes.len());
        self.starts.splice(rows.start + 1..rows.end + 1, line_ends(new, bytes.start));
        Arc::make_mut(&mut self.bytes).splice(bytes, new.iter().copied());
        let [new_row, new_column] = self.point(new_end);
        [row, column, start, old_row, old_column, old_end, new_row, new_column, new_end]
    }
}

impl Text {
    pub fn bytes(&self) -> Arc<Vec<u8>> {
        Arc::clone(&self.0.borrow().bytes)
    }
}

/// `new_text(string)`
pub fn new(lua: Lua) -> Outcome {
    let bytes = lua.bytes(1)?;
    let starts = [0].into_iter().chain(line_ends(bytes, 0)).collect();
    lua.give(Object(Text(RefCell::new(Lines { bytes: bytes.to_vec().into(), starts }))))
}

/// `text:replace(first, last, lines)`: the nine numbers of the edit.
fn replace(lua: Lua) -> Outcome {
    let mut new = Vec::new();
    for line in lua.items(4, |index| lua.bytes(index))? {
        // Within a line, a line feed stands for NUL.
        new.extend(line.iter().map(|&byte| if byte == b'\n' { 0 } else { byte }));
        new.push(b'\n');
    }
    lua.give(lua.object::<Text>(1)?.0.borrow_mut().replace(lua.number(2)?..lua.number(3)?, &new))
}

/// `text:offset(row)`: where the row starts, or the text ends.
fn offset(lua: Lua) -> Outcome {
    let lines = lua.object::<Text>(1)?.0.borrow();
    lua.give(lines.starts.get(lua.number(2)?).copied().unwrap_or(lines.bytes.len()))
}

/// `text:point(byte)`: its row and column.
fn point(lua: Lua) -> Outcome {
    lua.give(lua.object::<Text>(1)?.0.borrow().point(lua.number(2)?))
}

/// `text:of(node)`: the text that it covers, or nothing if that ends with a line break or lies outside.
fn of(lua: Lua) -> Outcome {
    let (bytes, node) = (lua.object::<Text>(1)?.bytes(), lua.object::<Node>(2).ok());
    lua.give(node.and_then(|node| bytes.get(node.0.byte_range())).filter(|covered| !covered.ends_with(b"\n")))
}

impl Class for Text {
    const NAME: &CStr = c"TSText";
    const METHODS: &[(&str, Method)] = &[("of", of), ("offset", offset), ("point", point), ("replace", replace)];
}
