//! The Lua module `tenon_highlight`: tree-sitter's grammars, trees and queries, and work on other threads.
//!
//! It knows no editor. What is parsed when, and what is drawn, is decided by `lua/vim/treesitter`.

mod grammar;
mod job;
mod lua;
mod node;
mod parse;
mod query;
mod text;
mod tree;

use lua::{Lua, Method};

const FUNCTIONS: &[(&str, Method)] =
    &[("compile", query::compile), ("load_grammar", grammar::load), ("new_text", text::new), ("parse", parse::parse)];

#[unsafe(no_mangle)]
extern "C-unwind" fn luaopen_tenon_highlight(lua: Lua) -> i32 {
    lua.declare::<grammar::Grammar>();
    lua.declare::<job::Job>();
    lua.declare::<node::Node>();
    lua.declare::<query::Cursor>();
    lua.declare::<query::Query>();
    lua.declare::<text::Text>();
    lua.declare::<tree::Tree>();
    lua.push_functions(FUNCTIONS);
    lua.set("newest_abi", tree_sitter::LANGUAGE_VERSION);
    lua.set("oldest_abi", tree_sitter::MIN_COMPATIBLE_LANGUAGE_VERSION);
    1
}
