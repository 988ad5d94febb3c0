//! What one script file keeps between runs: its variables, declarations and imports.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_editor::owner::Slot;
use tenon_editor::scripts::ScriptId;
use tenon_editor::value::Type;
use tenon_editor::{Dict, Editor, Str};

use super::engine::Engine;
use crate::ast::Binding;
use crate::parse::{Lines, Syntax};

/// A variable that a Vim9 script declares.
pub struct Declaration {
    pub name: Str,
    pub declared: Type,
    pub binding: Binding,
    pub exported: bool,
    /// The run of the script that declared it.
    pub generation: u32,
    /// How many blocks are around it.
    pub depth: usize,
    /// Where it was in its dictionary the last time.
    pub hint: Cell<usize>,
    /// Where the value went when the block that declares it ended; functions defined there still use it.
    pub retired: RefCell<Option<Dict>>,
}

pub struct Import {
    pub path: PathBuf,
    pub script: Rc<Script>,
    pub autoload: bool,
    /// The run of the importing script that made it.
    pub generation: u32,
}

/// What unloading a plugin takes away.
#[derive(Clone, Default)]
pub struct Contents {
    pub variables: Dict,
    pub declarations: FxHashMap<Str, Rc<Declaration>>,
    pub imports: FxHashMap<Str, Rc<Import>>,
    pub loaded: bool,
}

/// It lasts as long as the editor, so that compiled code may hold on to it.
pub struct Script {
    pub id: ScriptId,
    pub contents: RefCell<Contents>,
    pub syntax: Cell<Syntax>,
    /// How many times it has been sourced.
    pub generation: Cell<u32>,
    /// `a#b#` for a Vim9 script at `autoload/a/b.vim`.
    pub autoload_prefix: RefCell<Option<Str>>,
    /// The declarations of the blocks that are running, outermost first.
    pub block_declarations: RefCell<Vec<Rc<Declaration>>>,
    pub block_depth: Cell<usize>,
    /// Its lines, while it is being sourced.
    pub text: RefCell<Option<Lines>>,
}

impl Script {
    pub fn new(id: ScriptId) -> Script {
        let (contents, generation, autoload_prefix, block_declarations, block_depth) = Default::default();
        let syntax = Cell::new(Syntax::LEGACY);
        Script {
            id,
            contents,
            syntax,
            generation,
            autoload_prefix,
            block_declarations,
            block_depth,
            text: RefCell::default(),
        }
    }

    #[inline]
    pub fn variables(&self) -> Dict {
        self.contents.borrow().variables.clone()
    }

    pub fn is_vim9(&self) -> bool {
        self.syntax.get().vim9
    }

    pub fn is_loaded(&self) -> bool {
        self.contents.borrow().loaded
    }

    pub fn declaration(&self, name: &[u8]) -> Option<Rc<Declaration>> {
        self.contents.borrow().declarations.get(name).cloned()
    }

    /// Whether a Vim9 statement that starts with this name starts with a variable.
    pub fn declares(&self, name: &[u8]) -> bool {
        self.declaration(name).is_some() || self.import(name).is_some() || self.variables().contains(name)
    }

    pub fn import(&self, name: &[u8]) -> Option<Rc<Import>> {
        self.contents.borrow().imports.get(name).cloned()
    }

    pub fn function_name(&self, name: &[u8]) -> Str {
        Str::concat(&[format!("<SNR>{}_", self.id).as_bytes(), name])
    }

    /// The global name of something that a Vim9 autoload script exports.
    pub fn autoload_name(&self, name: &[u8]) -> Option<Str> {
        self.autoload_prefix.borrow().as_ref().map(|prefix| Str::concat(&[prefix, name]))
    }

    /// Marks the start of a run, which the running plugin then owns.
    pub fn begin(&self, ed: &mut Editor) {
        if !self.is_loaded() {
            ed.register(ScriptContents(self.id), Contents { loaded: true, ..Contents::default() });
        }
        self.generation.set(self.generation.get() + 1);
        self.syntax.set(Syntax::LEGACY);
    }

    /// The syntax of a command or expression that runs in this script's context.
    pub fn syntax_for(&self, vim9: bool) -> Syntax {
        match (vim9, self.syntax.get()) {
            (true, _) => Syntax::VIM9,
            (false, own) if own.vim9 => Syntax::LEGACY,
            (false, own) => own,
        }
    }
}

/// `a#b#` for `.../autoload/a/b.vim`.
pub fn autoload_prefix(path: &Path) -> Option<Str> {
    let path = path.to_str()?.strip_suffix(".vim")?;
    let (_, stem) = path.rsplit_once("/autoload/")?;
    Some(format!("{}#", stem.replace('/', "#")).into())
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ScriptContents(ScriptId);

impl Slot for ScriptContents {
    type State = Contents;

    fn read(&self, ed: &Editor) -> Contents {
        Engine::of(ed).script(self.0).contents.borrow().clone()
    }

    fn write(&self, ed: &mut Editor, contents: Contents) {
        Engine::of(ed).script(self.0).contents.replace(contents);
    }

    fn describe(&self) -> String {
        format!("variables of script {}", self.0)
    }
}
