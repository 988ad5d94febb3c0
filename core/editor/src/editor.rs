//! The editor: all of its state, on one thread and in no global.

use crate::api::Functions;
use crate::autocmd::Autocmds;
use crate::buffers::ChangeListener;
use crate::ex::{Commands, Modifiers};
use crate::extend::{DefaultKeys, Extensions};
use crate::highlight::Highlights;
use crate::input::{Mappings, Typeahead};
use crate::messages::Messages;
use crate::mode::{Cmdline, Mode, ModeDisplay, Visual};
use crate::options::{Options, opt};
use crate::owner::{Context, Ledger};
use crate::registers::Registers;
use crate::scripts::ScriptFiles;
use crate::search::Search;
use crate::services::Services;
use crate::state::{Arena, States};
use crate::variables::Variables;
use crate::windows::Tabs;
use crate::{Buffer, BufferId, Error, Result, Window, WindowId};
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub struct Editor {
    pub(crate) buffers: Arena<Buffer>,
    pub(crate) windows: Arena<Window>,
    /// Always names an open window, which always shows an existing buffer.
    pub(crate) current_window: WindowId,
    pub tabs: Tabs,

    pub mode: Mode,
    pub visual: Option<Visual>,
    pub cmdline: Option<Cmdline>,
    pub display: ModeDisplay,
    pub typeahead: Typeahead,
    pub messages: Messages,
    pub registers: Registers,
    pub search: Search,
    pub variables: Variables,

    pub options: Options,
    pub functions: Functions,
    pub commands: Commands,
    pub mappings: Mappings,
    pub default_keys: DefaultKeys,
    pub autocmds: Autocmds,
    pub extensions: Extensions,
    pub highlights: Highlights,
    pub script_files: ScriptFiles,
    /// Called after every change of text, in order. They must not change text themselves.
    pub change_listeners: Vec<ChangeListener>,
    /// Told, before an edit that adds or removes lines, of the buffer and the line that it starts in.
    pub before_lines_move: Option<crate::buffers::LinesNotice>,
    /// Told when `b:changedtick` grows with no change to the text, as at the end of an undo or a batch.
    pub tick_listeners: Vec<fn(&mut Editor, BufferId)>,
    pub(crate) batch: Option<crate::buffers::Batch>,
    pub file_listeners: Vec<crate::files::FileListener>,
    /// Finds the marks that are the ends of motions, which the modes know.
    pub motion_marks: Option<fn(&Editor, char) -> Option<tenon_text::Pos>>,
    pub services: Services,

    pub context: Context,
    pub ledger: Ledger,
    /// Those of the Ex command that is running.
    pub modifiers: Modifiers,
    /// Above 0 in the sandbox.
    pub(crate) sandbox: u32,
    /// Above 0 while text and windows may not change, as in an `<expr>` mapping.
    pub(crate) text_lock: u32,
    pub(crate) script_waits: u32,
    pub(crate) held_reports: u32,
    /// True until start-up has ended.
    pub starting: bool,
    /// Set from any thread by CTRL-C.
    pub interrupt: Arc<AtomicBool>,
    pub states: States,
}

impl Editor {
    /// An editor with one window on an empty buffer, and empty tables.
    pub fn new() -> Editor {
        let mut ed = Editor::default();
        ed.open_first_window();
        ed
    }

    /// The state of type `T` that some other crate keeps here.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get_mut()
    }

    /// Long loops call this. It takes the interrupt, which then travels as an error.
    #[inline]
    pub fn check_interrupt(&self) -> Result<()> {
        if self.interrupt.load(Ordering::Relaxed) {
            self.interrupt.store(false, Ordering::Relaxed);
            return Err(Error::interrupt());
        }
        Ok(())
    }

    /// For a loop that cannot fail. The interrupt stays for the next check.
    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// The height and width of the screen.
    pub fn screen_size(&self) -> (usize, usize) {
        (self.size(opt::lines), self.size(opt::columns))
    }
}
