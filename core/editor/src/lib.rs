//! The state of an editor, and the tables through which everything acts on it.
//!
//! Any call may run a script, and any script may close any window. So buffers and windows are named by ids,
//! which are looked up again after each such call, and no borrow is held across one.

pub mod api;
pub mod autocmd;
pub mod buffers;
pub mod cache;
mod contain;
mod editor;
mod error;
pub mod ex;
pub mod extend;
pub mod extmarks;
pub mod files;
pub mod folds;
pub mod highlight;
pub mod input;
pub mod keys;
pub mod marks;
pub mod messages;
pub mod mode;
pub mod options;
pub mod owner;
mod preview;
pub mod prompt;
pub mod registers;
pub mod repeat;
mod scopes;
pub mod scripts;
pub mod search;
pub mod services;
mod state;
pub mod terminal;
pub mod value;
mod variables;
pub mod windows;

pub use api::{Args, Builtin};
pub use buffers::{Buffer, BufferId};
pub use contain::note_panic;
pub use editor::Editor;
pub use error::{Error, ErrorDetail, ErrorKind, Result, show};
pub use options::opt;
pub use state::States;
pub use tenon_text::{Pos, Str};
pub use value::{Blob, Callable, Dict, Func, List, Value};
pub use windows::{TabId, Window, WindowId};
