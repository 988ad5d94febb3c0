//! Neovim's channels, and MessagePack-RPC over them: one more caller of the API table.
//!
//! Whatever a client does is the user's doing, so no reload takes it back. A client can cost the editor only a bounded
//! amount of memory: one that sends nonsense, or reads nothing, is cut off.

pub mod channel;
pub mod client;
mod dispatch;
mod interrupt;
pub mod metadata;
pub mod msgpack;
mod old_names;
mod peer;
mod remote_only;
pub mod server;
pub mod stdio;
pub mod ui;

pub use channel::Channel;
pub use dispatch::{caller, has_served_unseen, is_called_directly};
pub use msgpack::Handle;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    ed.variables.before_servername = Some(|ed| {
        if ed.speaks_neovim() {
            server::own_address(ed);
        }
    });
    ed.set_vvar("stderr", channel::STDERR);
}
