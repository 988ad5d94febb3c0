//! Tests of the real program, headless and in a pseudo-terminal. One binary holds them all, so that it is linked once.

mod cases;
mod plugins;
mod script;
mod files;
mod recovery;
mod safety;
mod support;
mod terminal;
