//! One loaded copy of a library, and all that the editor holds for it.

use crate::crash::{self, Note};
use crate::library::{Library, Stamp};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use tenon_abi::TenonRelease;
use tenon_editor::owner::{Context, Slot};
use tenon_editor::{Editor, Func, Result, error};
use tenon_events::Poster;
use tenon_pattern::Pattern;
use tenon_text::chars::CharSet;

/// The part of a generation that its threads may use. It is leaked, so that it never dangles.
pub struct Link {
    pub path: PathBuf,
    pub poster: Poster,
    pub cancelled: AtomicBool,
    released: Mutex<Vec<i64>>,
}

impl Link {
    pub fn release(&self, handle: i64) {
        if !self.cancelled.load(Ordering::Relaxed) {
            self.released.lock().unwrap_or_else(PoisonError::into_inner).push(handle);
        }
    }
}

/// The plugin's own data, handed back to it when this is dropped.
pub struct Foreign {
    pub data: *mut c_void,
    pub release: TenonRelease,
}

// SAFETY: only `post` moves one to another thread, and the ABI says that it does.
unsafe impl Send for Foreign {}

impl Drop for Foreign {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the plugin gave this function for this data, and a library is never closed.
            unsafe { release(self.data) }
        }
    }
}

pub struct CompiledPattern {
    pub pattern: Rc<Pattern>,
    pub keyword_chars: Option<CharSet>,
}

#[derive(Clone)]
pub enum Held {
    Function(Func),
    Pattern(Rc<CompiledPattern>),
}

pub struct Generation {
    pub library: Library,
    pub link: &'static Link,
    pub context: Context,
    /// `None` for a bundled library, which is never held back.
    pub crash_note: Option<Note>,
    pub on_unload: RefCell<Vec<Foreign>>,
    stamp: Option<Stamp>,
    /// Each with how many times it is held.
    handles: RefCell<FxHashMap<i64, (Held, usize)>>,
    last_handle: Cell<i64>,
}

impl Generation {
    pub fn hold(&self, held: Held) -> i64 {
        self.release_all(&[]);
        self.last_handle.update(|last| last + 1);
        self.handles.borrow_mut().insert(self.last_handle.get(), (held, 1));
        self.last_handle.get()
    }

    pub fn held(&self, handle: i64) -> Result<Held> {
        self.handles.borrow().get(&handle).map(|(held, _)| held.clone()).ok_or_else(|| error!("Stale handle {handle}"))
    }

    pub fn keep(&self, handle: i64) -> Result<()> {
        self.held(handle)?;
        self.handles.borrow_mut().entry(handle).and_modify(|(_, holds)| *holds += 1);
        Ok(())
    }

    /// Lets go of these, and of those that the plugin has given up since the last time.
    pub fn release_all(&self, handles: &[i64]) {
        let given_up = std::mem::take(&mut *self.link.released.lock().unwrap_or_else(PoisonError::into_inner));
        for handle in handles.iter().chain(&given_up) {
            let mut table = self.handles.borrow_mut();
            let Some((_, holds)) = table.get_mut(handle) else { continue };
            *holds -= 1;
            if *holds == 0 {
                table.remove(handle);
            }
        }
    }
}

impl Drop for Generation {
    fn drop(&mut self) {
        self.link.cancelled.store(true, Ordering::SeqCst);
    }
}

#[derive(Default)]
struct Libraries {
    live: FxHashMap<PathBuf, Rc<Generation>>,
    ever_opened: FxHashSet<PathBuf>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct LibrarySlot(PathBuf);

impl Slot for LibrarySlot {
    type State = Option<Rc<Generation>>;

    fn read(&self, ed: &Editor) -> Self::State {
        live(ed, &self.0)
    }

    fn write(&self, ed: &mut Editor, generation: Self::State) {
        let live = &mut ed.state::<Libraries>().live;
        match generation {
            Some(generation) => live.insert(self.0.clone(), generation),
            None => live.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("library {}", self.0.display())
    }
}

pub fn live(ed: &Editor, path: &Path) -> Option<Rc<Generation>> {
    ed.states.get::<Libraries>()?.live.get(path).cloned()
}

/// The generation of the file as it is now. A filetype plugin is sourced many times but loaded once.
pub fn for_file(ed: &mut Editor, path: &Path) -> Result<Rc<Generation>> {
    let stamp = Stamp::of(path);
    if let Some(current) = live(ed, path).filter(|current| current.stamp == stamp) {
        return Ok(current);
    }
    let bundled = tenon_runtime::holds(path);
    let crash_note = if bundled { None } else { crash::note_unless_held_back(path, stamp)? };
    let is_new = ed.state::<Libraries>().ever_opened.insert(path.to_owned());
    let open = if bundled && is_new { Library::open_bundled } else { Library::open_copy };
    let library = crash::blaming(crash_note.as_ref(), || open(path))?;
    let link = Link {
        path: path.to_owned(),
        poster: tenon_events::poster(ed),
        cancelled: false.into(),
        released: Mutex::default(),
    };
    let generation = Rc::new(Generation {
        library,
        link: Box::leak(Box::new(link)),
        context: ed.context,
        crash_note,
        on_unload: RefCell::default(),
        stamp,
        handles: RefCell::default(),
        last_handle: Cell::new(0),
    });
    ed.register(LibrarySlot(path.to_owned()), Some(generation.clone()));
    Ok(generation)
}
