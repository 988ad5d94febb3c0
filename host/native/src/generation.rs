//! One loaded copy of a library, and all that the editor holds for it.

use crate::crash::{self, Note};
use crate::isolation::Process;
use crate::library::{Library, Stamp};
use crate::{Supervisor, lock, log};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use tenon_abi::TenonRelease;
use tenon_editor::owner::{Context, Slot};
use tenon_editor::{Editor, Error, Func, Result, error};
use tenon_events::Poster;
use tenon_pattern::Pattern;
use tenon_text::chars::CharSet;

/// The part of a generation that its threads may use. That of a library in this process is leaked, so that it never
/// dangles.
pub struct Link {
    pub path: PathBuf,
    pub poster: Poster,
    pub cancelled: AtomicBool,
    released: Mutex<Vec<i64>>,
}

impl Link {
    pub fn release(&self, handle: i64) {
        if !self.cancelled.load(Ordering::Relaxed) {
            lock(&self.released).push(handle);
        }
    }

    /// From any thread: runs `action` on the editor's, unless the generation has been unloaded by then.
    pub fn post(self: Arc<Link>, action: impl FnOnce(&mut Editor, Rc<Generation>) -> Result<()> + Send + 'static) {
        self.poster.clone().try_post(move |ed| {
            let generation = live(ed, &self.path).filter(|generation| Arc::ptr_eq(&generation.link, &self));
            generation.map_or(Ok(()), |generation| action(ed, generation))
        });
    }

    /// The process of an isolated plugin has ended, perhaps while no call was waiting for it.
    pub fn report_death(self: Arc<Link>) {
        if !self.cancelled.load(Ordering::SeqCst) {
            self.post(|ed, generation| generation.bury(ed)?.map_or(Ok(()), Err));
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

pub enum Code {
    InProcess(Library),
    Isolated(Arc<Process>),
}

pub struct Generation {
    pub code: Code,
    pub link: Arc<Link>,
    pub context: Context,
    pub is_bundled: bool,
    /// `None` for a library that is bundled or isolated.
    pub crash_note: Option<&'static Note>,
    /// Whether the death of its process has been acted on.
    is_buried: Cell<bool>,
    pub on_unload: RefCell<Vec<Foreign>>,
    stamp: Option<Stamp>,
    /// Each with how many times it is held.
    handles: RefCell<FxHashMap<i64, (Held, usize)>>,
    last_handle: Cell<i64>,
}

impl Generation {
    pub fn has_died(&self) -> bool {
        matches!(&self.code, Code::Isolated(process) if process.has_ended())
    }

    /// If its process has died, has its registrations taken back, and gives the news. That is once only.
    pub fn bury(&self, ed: &mut Editor) -> Result<Option<Error>> {
        let Code::Isolated(process) = &self.code else { return Ok(None) };
        // A reload goes back to the old generation by itself.
        if !process.has_ended() || ed.is_replaying() || self.is_buried.replace(true) {
            return Ok(None);
        }
        let news = process.obituary();
        if let Some(supervisor) = *ed.state::<Option<Supervisor>>() {
            (supervisor.on_death)(ed, self.context.owner, &news)?;
        }
        Ok(Some(news))
    }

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
        let given_up = std::mem::take(&mut *lock(&self.link.released));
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
        if let Code::Isolated(process) = &self.code {
            process.unload();
        }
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
    if let Some(current) = live(ed, path).filter(|current| current.stamp == stamp && !current.has_died()) {
        return Ok(current);
    }
    let is_bundled = tenon_runtime::holds(path);
    let (poster, released) = (tenon_events::poster(ed), Mutex::default());
    let link = Arc::new(Link { path: path.to_owned(), poster, cancelled: false.into(), released });
    let (code, crash_note) = if needs_isolation(ed, path, stamp) {
        let (process, _) = Process::start(ed, path)?;
        process.listen(link.clone()).map_err(|cause| error!("Cannot start a thread: {cause}"))?;
        (Code::Isolated(process), None)
    } else {
        std::mem::forget(link.clone());
        let crash_note = (!is_bundled).then(|| Note::prepare(path, stamp));
        (Code::InProcess(open_here(ed, path, crash_note)?), crash_note)
    };
    let generation = Rc::new(Generation {
        code,
        link,
        context: ed.context,
        is_bundled,
        crash_note,
        is_buried: Cell::new(false),
        on_unload: RefCell::default(),
        stamp,
        handles: RefCell::default(),
        last_handle: Cell::new(0),
    });
    ed.register(LibrarySlot(path.to_owned()), Some(generation.clone()));
    Ok(generation)
}

fn needs_isolation(ed: &mut Editor, path: &Path, stamp: Option<Stamp>) -> bool {
    let supervisor = *ed.state::<Option<Supervisor>>();
    if supervisor.is_some_and(|supervisor| (supervisor.wants_isolation)(ed, ed.context.owner)) {
        return true;
    }
    let has_crashed = !tenon_runtime::holds(path) && crash::has_crashed(path, stamp);
    if has_crashed {
        ed.warn(format!("The plugin {} crashed tenon, so it runs isolated until it changes", crate::plugin_name(path)));
    }
    has_crashed
}

/// A library with no `crash_note` is a bundled one.
fn open_here(ed: &mut Editor, path: &Path, crash_note: Option<&'static Note>) -> Result<Library> {
    let is_new = ed.state::<Libraries>().ever_opened.insert(path.to_owned());
    let Some(note) = crash_note else {
        return if is_new { Library::open_bundled(path) } else { Library::open_copy(path) };
    };
    if ed.is_interactive() {
        log::divert_standard_streams();
    }
    crash::blaming(crash_note, || Library::open_copy(path)).inspect(|library| note.watch_threads(library.address))
}
