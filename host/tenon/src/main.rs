//! The `tenon` program.

mod arguments;
mod assemble;
mod headless;
mod places;
mod screen;
mod signals;
mod start;
mod terminal;

use arguments::Request;
use std::process::ExitCode;

/// Loading scripts is mostly allocating, and the system's allocator took a fifth of that time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Scripts nest calls, mappings and autocommands up to their own limits, and all of that must fit. Untouched pages cost nothing.
const STACK_BYTES: usize = 192 * 1024 * 1024;
const USAGE_ERROR: u8 = 2;

fn main() -> ExitCode {
    let editor = std::thread::Builder::new().name("editor".into()).stack_size(STACK_BYTES).spawn(run);
    match editor.map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => status,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            eprintln!("tenon: cannot start: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> ExitCode {
    match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => {
            println!("{text}");
            ExitCode::SUCCESS
        }
        Ok(Request::Edit(arguments)) => start::edit(&arguments),
        Err(problem) => {
            eprintln!("tenon: {problem}\nMore with: tenon --help");
            ExitCode::from(USAGE_ERROR)
        }
    }
}
