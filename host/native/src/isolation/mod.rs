//! Running a library in a process of its own.
//!
//! The child loads the library and gives it a host table whose slots send requests. The editor answers each by calling
//! its own table, so a slot means the same on both sides. Either side runs only while the other waits for it, and a
//! side that waits serves what the other asks meanwhile. So calls nest as they do in process.

mod child;
mod forward;
mod message;
mod process;
mod serve;
mod socket;
mod surroundings;

pub use child::{CHILD_FLAG, run_child};
pub use process::Process;
pub use serve::run_init;
