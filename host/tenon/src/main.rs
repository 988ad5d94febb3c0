//! The `tenon` program.

mod allocator;
mod arguments;
mod assemble;
mod faults;
mod headless;
mod places;
mod profile;
mod remote;
mod screen;
mod serving;
mod signals;
mod start;
mod terminal;

use arguments::Request;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

/// Scripts nest calls, mappings and autocommands up to their own limits, and all of that must fit. Untouched pages cost nothing.
const STACK_BYTES: usize = 192 * 1024 * 1024;
const USAGE_ERROR: u8 = 2;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> ExitCode {
    allocator::serve_this_thread();
    stacker::grow(STACK_BYTES, run)
}

fn run() -> ExitCode {
    let mut words = std::env::args_os().skip(1);
    if let (Some(flag), Some(library)) = (words.next(), words.next())
        && flag == tenon_native::CHILD_FLAG
    {
        tenon_native::run_child(library.as_ref());
    }
    match arguments::parse(&profile::program_name(), std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => {
            println!("{text}");
            ExitCode::SUCCESS
        }
        Ok(Request::Edit(mut arguments)) => {
            let run = || remote::run(&mut arguments).unwrap_or_else(|| start::edit(&arguments));
            // A panic that nothing has contained leaves the journals, and is told of as any abort is.
            let status = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| std::process::abort());
            faults::say_how_to_recover();
            status
        }
        Err(problem) => {
            eprintln!("tenon: {problem}\nMore with: tenon --help");
            ExitCode::from(USAGE_ERROR)
        }
    }
}
