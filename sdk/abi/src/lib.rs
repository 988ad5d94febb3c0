//! The C ABI between tenon and its native plugins. `tenon.h` is generated from this crate.
//!
//! A released type never changes. [`TenonHost`] grows at its end only.

mod host;
pub mod root;
mod types;

pub use abi_stable;
pub use host::*;
pub use types::*;
