//! Write tenon plugins in safe Rust.
//!
//! ```
//! use tenon_sdk::{Call, Command, Host, Result};
//!
//! tenon_sdk::plugin!(init);
//!
//! fn init(host: &mut Host) -> Result<()> {
//!     host.command(Command::new("Stamp", "Append the arguments as a last line.").arguments(), stamp)
//! }
//!
//! fn stamp(host: &mut Host, call: &Call) -> Result<()> {
//!     let buffer = host.current_buffer();
//!     buffer.append_line(host, &call.arguments)
//! }
//! ```
//!
//! The editor owns whatever a plugin registers, and takes it back on unload and reload.

mod allocator;
mod buffer;
mod commands;
mod convert;
mod decorations;
#[doc(hidden)]
pub mod entry;
mod error;
mod events;
mod extend;
mod files;
mod floats;
mod function;
mod highlights;
mod host;
mod jobs;
mod keys;
mod module;
mod pattern;
mod prompts;
mod ruler;
mod script;
mod settings;
mod threads;
mod value;
mod window;
mod wire;

pub use allocator::EditorAllocator;
pub use bstr::{self, BStr, BString, ByteSlice, ByteVec};
pub use buffer::Buffer;
pub use commands::{Call, Command};
pub use convert::{from_value, to_value};
pub use decorations::{Decoration, Namespace};
pub use error::{Error, Result};
pub use events::{Event, LineChange, Listener, Subscription, Timer};
pub use extend::{Invocation, NewOption, OptionScope};
pub use floats::{Border, Float};
pub use function::Function;
pub use highlights::Highlight;
pub use host::Host;
pub use jobs::{Job, NewJob};
pub use keys::{Mapping, Region, RegionKind};
pub use module::Module;
pub use pattern::{Match, Pattern, PatternOptions};
pub use ruler::Ruler;
pub use script::{escape, leading_number, option_items, pattern_end};
pub use settings::Scope;
pub use tenon_abi::{TenonPosition as Position, TenonSpan as Span, target};
pub use threads::Poster;
pub use value::{Arguments, Dict, Value};
pub use window::Window;
