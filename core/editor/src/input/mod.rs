//! The one queue from which every mode pulls its keys, and the mappings applied on the way.

mod language;
mod mappings;
mod read;
mod typeahead;

pub(crate) use language::langmap_pairs;
pub use mappings::{MapAction, MapModes, MapTable, MapTarget, Mapping, Mappings};
pub use typeahead::{Input, KeyListener, KeyWait, Remap, SavedKeys, Typeahead};
