//! The `tenon` program.

mod arguments;
mod assemble;
mod headless;
mod places;
mod remote;
mod screen;
mod serving;
mod signals;
mod start;
mod terminal;

use arguments::Request;
use std::process::ExitCode;

/// Scripts nest calls, mappings and autocommands up to their own limits, and all of that must fit. Untouched pages cost nothing.
const STACK_BYTES: usize = 192 * 1024 * 1024;
const USAGE_ERROR: u8 = 2;

fn main() -> ExitCode {
    // A thread could have such a stack too, but the system's allocator is slower off the main one.
    stacker::grow(STACK_BYTES, run)
}

fn run() -> ExitCode {
    match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => {
            println!("{text}");
            ExitCode::SUCCESS
        }
        Ok(Request::Edit(mut arguments)) => remote::run(&mut arguments).unwrap_or_else(|| start::edit(&arguments)),
        Err(problem) => {
            eprintln!("tenon: {problem}\nMore with: tenon --help");
            ExitCode::from(USAGE_ERROR)
        }
    }
}
