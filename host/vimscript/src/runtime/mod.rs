//! What compiled code runs on: frames, functions, scripts, variables and the operators.

pub mod callee;
pub mod compare;
pub mod cycles;
pub mod engine;
pub mod environment;
pub mod frame;
pub mod function;
pub mod listing;
pub mod operators;
pub mod redirect;
pub mod script;
pub mod source;
pub mod stack;
pub mod subscript;
pub mod variable;
