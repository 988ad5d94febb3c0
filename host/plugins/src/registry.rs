//! The plugins that the editor has met.

use crate::layout::Role;
use crate::manifest::{Dialect, Manifest};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tenon_editor::owner::{Epoch, Owner};
use tenon_editor::{Dict, Editor, Error, Func, Result, Str, Value, WindowId, dict, error, show};
use tenon_native::Stamp;

/// The name of the user's own configuration.
pub const CONFIG: &str = "config";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    Loaded,
    Lazy,
    #[default]
    Unloaded,
    Failed,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            State::Loaded => "loaded",
            State::Lazy => "lazy",
            State::Unloaded => "unloaded",
            State::Failed => "failed",
        }
    }
}

#[derive(Clone)]
pub struct Sourced {
    pub role: Role,
    pub stamp: Option<Stamp>,
    /// The plugin that asked for it, or the user.
    pub by: Owner,
    /// Whether the user loaded it by name, and not by calling something in it.
    pub was_asked_for: bool,
    /// Loads a module again.
    pub again: Option<Func>,
}

impl Sourced {
    pub fn has_changed(&self, path: &Path) -> bool {
        self.stamp != Stamp::of(path)
    }
}

/// What a reload replaces, and a failed one puts back.
#[derive(Clone, Default)]
pub struct Generation {
    pub state: State,
    pub manifest: Manifest,
    pub files: IndexMap<PathBuf, Sourced>,
    /// Who had its `plugin/` files sourced, if anyone did.
    pub started_by: Option<Owner>,
    /// Whether it was loaded as a whole, and not by a script that picked files from it.
    pub is_whole: bool,
    pub load_time: Duration,
    /// Tells it from every other generation of any plugin; 0 until it is needed.
    pub serial: i64,
}

#[derive(Default)]
pub struct Plugin {
    pub owner: Owner,
    pub name: Str,
    /// A folder, or the file of a vimrc that has none of its own.
    pub root: PathBuf,
    pub current: Generation,
    pub generation: usize,
    /// `file:line: message` of the last failed load.
    pub error: Str,
    /// Why it was last reloaded.
    pub reason: Str,
    /// Its place in the load order.
    pub epoch: Option<Epoch>,
    /// The window that was current when it first loaded, and so got the window options that it set.
    pub window: Option<WindowId>,
    /// `plugin_state()`.
    pub kept: Dict,
    pub is_bundled: bool,
    pub is_watched: bool,
    /// Whether the user has unloaded it, so that no reload brings it back.
    pub is_held: bool,
    /// While its folder is gone: who is to load it when that is back.
    pub awaited_by: Option<Owner>,
    speaks_neovim: std::cell::OnceCell<bool>,
}

impl Plugin {
    pub fn is_active(&self) -> bool {
        matches!(self.current.state, State::Loaded | State::Failed)
    }

    /// `usual` is the dialect of the profile.
    pub fn speaks_neovim(&self, usual: Option<Dialect>) -> bool {
        let by_layout = || self.root.join("lua").is_dir() && !self.root.join("autoload").is_dir();
        let dialect = self.current.manifest.dialect.or(usual);
        dialect.map_or_else(|| *self.speaks_neovim.get_or_init(by_layout), |own| own == Dialect::Neovim)
    }

    pub fn languages(&self) -> Vec<&'static str> {
        let language = |path: &PathBuf| match path.extension().unwrap_or_default() {
            extension if extension == "lua" => "lua",
            extension if tenon_native::is_extension(extension) => "native",
            _ => "vim",
        };
        let mut languages: Vec<_> = self.current.files.keys().map(language).collect();
        languages.sort_unstable();
        languages.dedup();
        languages
    }

    pub fn note_error(&mut self, error: &Error, fallback: &Path) {
        let (file, line) = error.trace.first().cloned().unwrap_or((fallback.into(), 0));
        self.error = format!("{file}:{line}: {error}").into();
    }

    /// For `plugin_info()`.
    pub fn describe(&self, ed: &Editor) -> Dict {
        let Generation { state, manifest, load_time, .. } = &self.current;
        dict! {
            "name" => &self.name, "path" => Str::from(self.root.as_path()), "state" => state.name(),
            "generation" => self.generation, "error" => &self.error, "reason" => &self.reason, "languages" => Value::list(self.languages()),
            "load_time" => load_time.as_secs_f64(), "version" => manifest.version.as_str(),
            "description" => manifest.description.as_str(), "registered" => Value::list(ed.ledger.describe(self.owner)),
        }
    }
}

#[derive(Default)]
pub struct Registry {
    /// An owner's number is its index plus one.
    plugins: Vec<Plugin>,
    by_root: FxHashMap<PathBuf, Owner>,
    last_serial: i64,
    /// What scripts see that name no dialect of their own, where the profile says.
    pub dialect: Option<Dialect>,
}

impl Registry {
    pub fn of(ed: &mut Editor) -> &mut Registry {
        ed.state()
    }

    pub fn all(ed: &Editor) -> &[Plugin] {
        ed.states.get::<Registry>().map_or(&[], |registry| &registry.plugins)
    }

    pub fn at(&self, root: &Path) -> Option<Owner> {
        self.by_root.get(root).copied()
    }

    pub fn new_serial(&mut self) -> i64 {
        self.last_serial += 1;
        self.last_serial
    }

    /// The plugin in this folder, which starts out unloaded if it is new.
    pub fn add(&mut self, root: &Path) -> Owner {
        self.at(root).unwrap_or_else(|| {
            let owner = Owner(self.plugins.len() as u32 + 1);
            let (name, is_bundled) = (root.file_name().unwrap_or_default().into(), tenon_runtime::holds(root));
            self.by_root.insert(root.to_owned(), owner);
            self.plugins.push(Plugin {
                owner,
                name,
                root: root.to_owned(),
                generation: 1,
                is_bundled,
                ..Plugin::default()
            });
            owner
        })
    }
}

/// `None` for the user.
pub fn find(ed: &Editor, owner: Owner) -> Option<&Plugin> {
    Registry::all(ed).get((owner.0 as usize).checked_sub(1)?)
}

/// `owner` must be a plugin's.
pub fn plugin(ed: &mut Editor, owner: Owner) -> &mut Plugin {
    &mut Registry::of(ed).plugins[owner.0 as usize - 1]
}

/// Of several with one name, the first that is not unloaded.
pub fn named(ed: &Editor, name: &[u8]) -> Option<Owner> {
    let same_name = Registry::all(ed).iter().filter(|plugin| plugin.name == name);
    same_name.min_by_key(|plugin| plugin.current.state == State::Unloaded).map(|plugin| plugin.owner)
}

pub fn require(ed: &Editor, name: &[u8]) -> Result<Owner> {
    named(ed, name).ok_or_else(|| error!("E475: No plugin is named {}", show(name)))
}

/// The plugin on whose account code runs now, or the user. A bundled one only serves others.
pub fn asker(ed: &Editor) -> Owner {
    match ed.ledger.loading() {
        Owner::USER if find(ed, ed.context.owner).is_some_and(|plugin| !plugin.is_bundled) => ed.context.owner,
        loading => loading,
    }
}
