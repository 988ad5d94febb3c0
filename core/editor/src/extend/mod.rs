//! What plugins add to the editor's own tables, beyond functions and commands.

mod fields;
mod keys;
pub(crate) mod references;

pub use fields::{Fields, intern};
pub use keys::{DefaultKey, DefaultKeys, KeyAction, Lookup};

use crate::owner::{Context, Owner, Slot};
use crate::{Editor, Func, Result, Str, Value, error, show};
use rustc_hash::FxHashMap;

/// A kind of question that a plugin's function answers, under some name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    /// A value of 'foldmethod'.
    FoldMethod,
    /// A kind of completion on the command line.
    Completion,
    /// A feature for `has()`.
    Feature,
    /// Whether an option may take a value.
    OptionCheck,
    /// What follows the setting of an option.
    OptionEffect,
    Hook,
}

impl Point {
    const COUNT: usize = Point::Hook as usize + 1;

    fn noun(self) -> &'static str {
        match self {
            Point::FoldMethod => "fold method",
            Point::Completion => "kind of completion",
            Point::Feature => "feature",
            Point::OptionCheck => "check of the option",
            Point::OptionEffect => "effect of the option",
            Point::Hook => "hook",
        }
    }
}

/// A place where the core calls a plugin. Unlike an event it cannot be ignored, and it may have a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hook {
    pub name: &'static str,
    /// Whether every plugin that has a function for it is called, and not only the last.
    is_shared: bool,
}

impl Hook {
    /// `({from}, {to})`: a window was split off another.
    pub const WINDOW_COPIED: Hook = Hook { name: "window_copied", is_shared: true };

    /// `({buf}, {start}, {end}, {shift})`: in a buffer that is followed, some lines are gone and later ones have moved.
    pub const LINES_MOVED: Hook = Hook { name: "lines_moved", is_shared: true };
    /// `({lnum})`: the indent that 'cindent' gives a line.
    pub const C_INDENT: Hook = Hook { name: "c_indent", is_shared: false };
    /// `({lnum})`: the indent that 'lisp' gives a line.
    pub const LISP_INDENT: Hook = Hook { name: "lisp_indent", is_shared: false };
    /// `({chars})`: the character that two others stand for.
    pub const DIGRAPH: Hook = Hook { name: "digraph", is_shared: false };
    /// `()`: the right button asks for a menu.
    pub const POINTER_MENU: Hook = Hook { name: "pointer_menu", is_shared: false };
    /// `()`: Enter was pressed in a buffer of the type `quickfix`.
    pub const QUICKFIX_ENTER: Hook = Hook { name: "quickfix_enter", is_shared: false };
    /// `({path})`: a script is about to run, also inside an autocommand. A true result leaves it out.
    pub const SOURCE: Hook = Hook { name: "source", is_shared: false };
    /// `()`: a script is about to look for help files on 'runtimepath'.
    pub const HELP_FILES: Hook = Hook { name: "help_files", is_shared: false };

    const ALL: &[Hook] = &[
        Hook::HELP_FILES,
        Hook::WINDOW_COPIED,
        Hook::LINES_MOVED,
        Hook::C_INDENT,
        Hook::LISP_INDENT,
        Hook::DIGRAPH,
        Hook::POINTER_MENU,
        Hook::QUICKFIX_ENTER,
        Hook::SOURCE,
    ];

    pub fn named(name: &[u8]) -> Result<Hook> {
        let found = Hook::ALL.iter().find(|hook| hook.name.as_bytes() == name);
        found.copied().ok_or_else(|| error!("E475: No hook is named {}", show(name)))
    }
}

#[derive(Default)]
pub struct Extensions {
    by_point: [FxHashMap<Str, Vec<(Owner, Func)>>; Point::COUNT],
    /// Who invoked the innermost row that a plugin is running.
    pub caller: Option<Context>,
}

impl Extensions {
    fn entries(&self, point: Point, name: &[u8]) -> &[(Owner, Func)] {
        self.by_point[point as usize].get(name).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, point: Point, name: &[u8]) -> Option<&Func> {
        self.entries(point, name).last().map(|(_, func)| func)
    }

    pub fn all(&self, point: Point, name: &[u8]) -> Vec<Func> {
        self.entries(point, name).iter().map(|(_, func)| func.clone()).collect()
    }

    pub fn names(&self, point: Point) -> impl Iterator<Item = &Str> {
        self.by_point[point as usize].iter().filter(|(_, entries)| !entries.is_empty()).map(|(name, _)| name)
    }
}

/// Where each plugin may have a function of its own, its owner is part of the place.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ExtensionSlot(Point, Str, Owner);

impl Slot for ExtensionSlot {
    type State = Option<Func>;

    fn read(&self, ed: &Editor) -> Option<Func> {
        ed.extensions.entries(self.0, &self.1).iter().find(|(owner, _)| *owner == self.2).map(|(_, func)| func.clone())
    }

    fn write(&self, ed: &mut Editor, func: Option<Func>) {
        let entries = ed.extensions.by_point[self.0 as usize].entry(self.1.clone()).or_default();
        let found = entries.binary_search_by_key(&self.2, |(owner, _)| *owner);
        entries.splice(found.map_or_else(|at| at..at, |at| at..at + 1), func.map(|func| (self.2, func)));
    }

    fn describe(&self) -> String {
        format!("{} {}", self.0.noun(), self.1)
    }
}

impl Editor {
    /// Has `func` answer for `name`, until the running plugin is unloaded.
    pub fn extend(&mut self, point: Point, name: Str, func: Func) -> Result<()> {
        let is_shared = match point {
            Point::OptionCheck | Point::OptionEffect => true,
            Point::Hook => Hook::named(&name)?.is_shared,
            Point::FoldMethod | Point::Completion | Point::Feature => false,
        };
        let owner = if is_shared { self.context.owner } else { Owner::USER };
        self.register(ExtensionSlot(point, name, owner), Some(func));
        Ok(())
    }

    /// The answer to `hook`; `None` when no plugin has one.
    pub fn ask_hook(&mut self, hook: Hook, arguments: &[Value]) -> Result<Option<Value>> {
        let func = self.extensions.get(Point::Hook, hook.name.as_bytes()).cloned();
        Ok(func.map(|func| func.call(self, arguments)).transpose()?.filter(|answer| !matches!(answer, Value::Null)))
    }

    /// Calls the function that a plugin gave for a row, and lets it know who invoked that.
    pub(crate) fn serve(&mut self, func: &Func, arguments: &[Value], caller: Context) -> Result<Value> {
        let outer = self.extensions.caller.replace(caller);
        let result = func.call(self, arguments);
        self.extensions.caller = outer;
        result
    }

    /// Calls every function of `hook`. None of them may change text or windows.
    pub fn tell_hook(&mut self, hook: Hook, arguments: &[Value]) -> Result<()> {
        self.extensions.all(Point::Hook, hook.name.as_bytes()).iter().try_for_each(|func| {
            let result = self.with_text_lock(|ed| func.call(ed, arguments));
            self.carry_on(result)
        })
    }
}
