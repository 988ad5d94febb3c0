//! The C ABI between tenon and its native plugins. `tenon.h` is generated from this crate.
//!
//! A released type never changes. [`TenonHost`] grows at its end only.

mod host;
pub mod root;
mod types;

pub use abi_stable;
pub use host::*;
pub use types::*;

/// Rust's name for this kind of machine, which is also that of its folder in a plugin's `prebuilt/`.
pub fn target() -> String {
    let system = match std::env::consts::OS {
        "linux" if cfg!(target_env = "musl") => "unknown-linux-musl",
        "linux" => "unknown-linux-gnu",
        "macos" => "apple-darwin",
        other => &format!("unknown-{other}"),
    };
    format!("{}-{system}", std::env::consts::ARCH)
}
