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
mod function;
mod host;
mod keys;
mod pattern;
mod ruler;
mod script;
mod settings;
mod threads;
mod value;
mod window;
mod wire;

pub use bstr::{self, BStr, BString, ByteSlice, ByteVec};
pub use buffer::Buffer;
pub use commands::{Call, Command};
pub use convert::{from_value, to_value};
pub use decorations::{Decoration, Namespace};
pub use error::{Error, Result};
pub use events::{Event, LineChange, Listener, Subscription, Timer};
pub use extend::{Invocation, NewOption, OptionScope};
pub use function::Function;
pub use host::Host;
pub use keys::{Mapping, Region, RegionKind};
pub use pattern::{Match, Pattern, PatternOptions};
pub use ruler::Ruler;
pub use script::{escape, leading_number, option_items, pattern_end};
pub use settings::Scope;
pub use tenon_abi::{TenonPosition as Position, TenonSpan as Span};
pub use threads::Poster;
pub use value::{Arguments, Dict, Value};
pub use window::Window;
