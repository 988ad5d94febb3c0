//! `TSNode`. Each is a part of its tree's userdata, which therefore outlives it.

use crate::lua::{Class, List, Lua, Method, Outcome, Part, WholeOf, With};
use crate::tree;
use std::ffi::CStr;
use tree_sitter::Point;

type Raw = tree_sitter::Node<'static>;

pub struct Node(pub Raw);

fn this(lua: Lua) -> Result<Raw, String> {
    lua.object::<Node>(1).map(|node| node.0)
}

/// A node of the same tree as the first argument.
fn relative(node: Raw) -> Part<Node> {
    Part(Node(node), 1)
}

fn give(lua: Lua, node: Option<Raw>) -> Outcome {
    lua.give(node.map(relative))
}

fn range(lua: Lua) -> Outcome {
    let numbers @ [row, column, _, end_row, end_column, _] = tree::numbers_of(this(lua)?.range());
    if lua.flag(2) { lua.give(numbers) } else { lua.give([row, column, end_row, end_column]) }
}

fn descendant(lua: Lua, find: fn(&Raw, Point, Point) -> Option<Raw>) -> Outcome {
    let point = |index| Ok::<_, String>(Point::new(lua.number(index)?, lua.number(index + 1)?));
    give(lua, find(&this(lua)?, point(2)?, point(4)?))
}

fn children_with_fields(node: Raw) -> Vec<(Raw, Option<&'static str>)> {
    let (mut cursor, mut children) = (node.walk(), Vec::new());
    let mut has_more = cursor.goto_first_child();
    while has_more {
        children.push((cursor.node(), cursor.field_name()));
        has_more = cursor.goto_next_sibling();
    }
    children
}

fn children_where(lua: Lua, is_wanted: impl Fn(Raw, Option<&str>) -> bool) -> Outcome {
    let wanted = children_with_fields(this(lua)?).into_iter().filter(|&(child, field)| is_wanted(child, field));
    lua.give(List(wanted.map(|(child, _)| relative(child))))
}

fn field(lua: Lua) -> Outcome {
    let name = lua.bytes(2)?;
    children_where(lua, |_, field| field.is_some_and(|field| field.as_bytes() == name))
}

/// `node:_children()`: a list of them, and their fields by the same index.
fn children(lua: Lua) -> Outcome {
    let children = children_with_fields(this(lua)?);
    let fields = |lua: Lua| {
        lua.push_table();
        children.iter().zip(1_usize..).for_each(|(&(_, field), index)| lua.set(index, field));
    };
    lua.give((List(children.iter().map(|&(child, _)| relative(child))), With(fields)))
}

/// `node:_has_ancestor(root, types)`. A node does not know its parent, so they are visited from the root down.
fn has_ancestor(lua: Lua) -> Outcome {
    let (node, root) = (this(lua)?, lua.object::<Node>(2)?.0);
    let kinds = lua.items(3, |index| lua.bytes(index))?;
    let path = std::iter::successors(Some(root), |above| above.child_with_descendant(node));
    lua.give(path.take_while(|&above| above != node).any(|above| kinds.contains(&above.kind().as_bytes())))
}

fn equals(lua: Lua) -> Outcome {
    // Unlike `==`, which compares ids, this tells the trees apart.
    let (node, other) = (this(lua)?.into_raw(), lua.object::<Node>(2).map(|other| other.0.into_raw()));
    lua.give(other.is_ok_and(|other| (node.id, node.tree) == (other.id, other.tree)))
}

fn give_point(lua: Lua, point: Point, byte: usize) -> Outcome {
    lua.give([point.row, point.column, byte])
}

impl Class for Node {
    const NAME: &CStr = c"TSNode";
    const METHODS: &[(&str, Method)] = &[
        ("__eq", equals),
        ("__len", |lua| lua.give(this(lua)?.child_count())),
        ("__tostring", |lua| lua.give(format!("<node {}>", this(lua)?.kind()).as_str())),
        ("_children", children),
        ("_has_ancestor", has_ancestor),
        ("byte_length", |lua| lua.give(this(lua)?.byte_range().len())),
        ("child", |lua| give(lua, this(lua)?.child(lua.number(2)?))),
        ("child_count", |lua| lua.give(this(lua)?.child_count())),
        ("child_with_descendant", |lua| give(lua, this(lua)?.child_with_descendant(lua.object::<Node>(2)?.0))),
        ("descendant_for_range", |lua| descendant(lua, Raw::descendant_for_point_range)),
        ("end_", |lua| give_point(lua, this(lua)?.end_position(), this(lua)?.end_byte())),
        ("equal", equals),
        ("extra", |lua| lua.give(this(lua)?.is_extra())),
        ("field", field),
        ("has_changes", |lua| lua.give(this(lua)?.has_changes())),
        ("has_error", |lua| lua.give(this(lua)?.has_error())),
        ("id", |lua| lua.give(&this(lua)?.id().to_ne_bytes()[..])),
        ("missing", |lua| lua.give(this(lua)?.is_missing())),
        ("named", |lua| lua.give(this(lua)?.is_named())),
        ("named_child", |lua| give(lua, this(lua)?.named_child(lua.number(2)?))),
        ("named_child_count", |lua| lua.give(this(lua)?.named_child_count())),
        ("named_children", |lua| children_where(lua, |child, _| child.is_named())),
        ("named_descendant_for_range", |lua| descendant(lua, Raw::named_descendant_for_point_range)),
        ("next_named_sibling", |lua| give(lua, this(lua)?.next_named_sibling())),
        ("next_sibling", |lua| give(lua, this(lua)?.next_sibling())),
        ("parent", |lua| give(lua, this(lua)?.parent())),
        ("prev_named_sibling", |lua| give(lua, this(lua)?.prev_named_sibling())),
        ("prev_sibling", |lua| give(lua, this(lua)?.prev_sibling())),
        ("range", range),
        ("sexpr", |lua| lua.give(this(lua)?.to_sexp().as_str())),
        ("start", |lua| give_point(lua, this(lua)?.start_position(), this(lua)?.start_byte())),
        ("symbol", |lua| lua.give(usize::from(this(lua)?.kind_id()))),
        ("tree", |lua| this(lua).and_then(|_| lua.give(WholeOf(1)))),
        ("type", |lua| lua.give(this(lua)?.kind())),
    ];
}
