//! The names that nearly all code that edits text uses.

pub use tenon_editor::autocmd::Event;
pub use tenon_editor::buffers::Ticks;
pub use tenon_editor::ex::{Call, Modifier};
pub use tenon_editor::input::Remap;
pub use tenon_editor::keys::{Key, Mods, Named, ctrl};
pub use tenon_editor::mode::{Kind, Mode};
pub use tenon_editor::{Editor, Error, Pos, Result, Str, Value, bail, error, opt, show};
pub use tenon_text::{Stops, TabStops, chars};

pub use crate::motion::Direction::{self, Backward, Forward};
pub use crate::motion::{Step, Walker, indent_len, next_col, steps};

pub use crate::current::Current;
pub use crate::limits::{check_size, check_width, padding, spaces};
pub use crate::outcome::{ensure, fail, plural};
