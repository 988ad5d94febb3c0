//! Tests of the real program, headless and in a pseudo-terminal. One binary holds them all, so that it is linked once.

mod cases;
mod completion;
mod conveniences;
mod defaults;
mod files;
mod interactive;
mod languages;
mod lsp;
mod lua;
mod lua_modules;
mod manual;
mod plugins;
mod previews;
mod profiles;
#[cfg(target_os = "linux")]
mod recorded_screens;
mod recovery;
mod rows;
mod rpc;
mod safety;
mod screens;
mod script;
mod support;
mod terminal;
mod terminal_buffers;
mod treesitter;
