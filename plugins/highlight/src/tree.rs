//! Syntax trees. One never changes, so a node of it stays right for the text that it was made from.

use crate::lua::{Class, List, Lua, Method, Outcome, Part, Whole};
use crate::node::Node;
use std::ffi::CStr;
use tree_sitter::{InputEdit, Point, Range};

#[derive(Clone)]
pub struct Tree {
    pub tree: tree_sitter::Tree,
    /// Whether it ends before its text does.
    pub is_cut: bool,
}

pub fn numbers_of(range: Range) -> [usize; 6] {
    let (start, end) = (range.start_point, range.end_point);
    [start.row, start.column, range.start_byte, end.row, end.column, range.end_byte]
}

/// Reads a list of ranges, each of six numbers.
pub fn ranges_at(lua: Lua, index: i32) -> Result<Vec<Range>, String> {
    lua.items(index, |range| match lua.items(range, |number| lua.number(number))?[..] {
        [row, column, start_byte, end_row, end_column, end_byte] => {
            let (start_point, end_point) = (Point::new(row, column), Point::new(end_row, end_column));
            Ok(Range { start_byte, end_byte, start_point, end_point })
        }
        _ => Err("a range has six numbers".into()),
    })
}

fn give_ranges(lua: Lua, ranges: impl IntoIterator<Item = Range>, with_bytes: bool) -> Outcome {
    let listed = |range| {
        let numbers = numbers_of(range).into_iter().enumerate();
        List(numbers.filter(move |(index, _)| with_bytes || index % 3 != 2).map(|(_, number)| number))
    };
    lua.give(List(ranges.into_iter().map(listed)))
}

fn root(lua: Lua) -> Outcome {
    // SAFETY: as a part of the tree, the node keeps it alive.
    let root = unsafe { tree_sitter::Node::from_raw(lua.object::<Tree>(1)?.tree.root_node().into_raw()) };
    lua.give(Part(Node(root), 1))
}

/// `tree:_edited(...)`, with the nine numbers of `text:replace()`: a tree whose nodes have moved along.
fn edited(lua: Lua) -> Outcome {
    let point = |index| Ok::<_, String>(Point::new(lua.number(index)?, lua.number(index + 1)?));
    let mut copy = lua.object::<Tree>(1)?.clone();
    copy.tree.edit(&InputEdit {
        start_position: point(2)?,
        start_byte: lua.number(4)?,
        old_end_position: point(5)?,
        old_end_byte: lua.number(7)?,
        new_end_position: point(8)?,
        new_end_byte: lua.number(10)?,
    });
    lua.give(Whole(copy))
}

/// `old:_changed_ranges(new)`
fn changed_ranges(lua: Lua) -> Outcome {
    give_ranges(lua, lua.object::<Tree>(1)?.tree.changed_ranges(&lua.object::<Tree>(2)?.tree), true)
}

impl Class for Tree {
    const NAME: &CStr = c"TSTree";
    const METHODS: &[(&str, Method)] = &[
        ("__tostring", |lua| lua.give("<tree>")),
        ("_changed_ranges", changed_ranges),
        ("_edited", edited),
        ("copy", |lua| lua.give(Whole(lua.object::<Tree>(1)?.clone()))),
        ("included_ranges", |lua| give_ranges(lua, lua.object::<Tree>(1)?.tree.included_ranges(), lua.flag(2))),
        ("root", root),
    ];
}
