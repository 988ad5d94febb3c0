//! Options and their global, buffer and window values.

mod added;
mod assign;
mod check;
mod command;
mod effects;
mod modeline;
mod table;

pub use assign::{Target, Watcher};
pub use check::{check_screen_chars, choices};
pub use modeline::modeline_arguments;
pub use table::{ROWS, opt};

use crate::owner::Context;
use crate::{Buffer, Editor, Func, Result, Value, Window, error, show};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use tenon_text::chars::CharSet;
use tenon_text::{Str, TabStops};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OptionId(u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Global,
    Buffer,
    Window,
    /// The global value holds until a local one is set.
    GlobalOrBuffer,
    GlobalOrWindow,
}

/// The type of an option, with its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Initial {
    Flag(bool),
    Number(i64),
    Text(&'static str),
    /// Items between commas.
    List(&'static str),
    /// A set of single-letter flags.
    Letters(&'static str),
}

bitflags::bitflags! {
    /// What sets an added option apart.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Traits: u8 {
        /// No modeline and no code in the sandbox may set it.
        const SECURE = 1;
        /// `:set` expands `~` and `$NAME` in it.
        const PATH = 2;
        /// It takes a function, or the name of one.
        const FUNCTION = 4;
    }
}

#[derive(PartialEq, Eq)]
pub struct OptionRow {
    pub name: &'static str,
    pub short: &'static str,
    pub scope: Scope,
    pub initial: Initial,
    pub doc: &'static str,
    /// Of an added option, as [`choices`] gives them.
    pub choices: &'static str,
    pub traits: Traits,
}

impl OptionId {
    fn of_table() -> impl Iterator<Item = OptionId> {
        (0..ROWS.len() as u16).map(OptionId)
    }

    /// Those that exist now, by name.
    pub fn all() -> impl Iterator<Item = OptionId> {
        let mut all: Vec<OptionId> = OptionId::of_table().chain(added::all()).collect();
        all.sort_by_key(|id| id.row().name);
        all.into_iter()
    }

    /// By full or short name.
    pub fn find(name: &[u8]) -> Option<OptionId> {
        static BY_NAME: LazyLock<FxHashMap<&[u8], OptionId>> = LazyLock::new(|| {
            let names =
                OptionId::of_table().flat_map(|id| [(id.row().name.as_bytes(), id), (id.row().short.as_bytes(), id)]);
            let neovim_only = [(b"winhl".as_slice(), opt::winhighlight)];
            let mut by_name = FxHashMap::with_capacity_and_hasher(2 * ROWS.len(), Default::default());
            by_name.extend(names.filter(|(name, _)| !name.is_empty()).chain(neovim_only));
            by_name
        });
        BY_NAME.get(name).copied().or_else(|| added::find(name))
    }

    pub fn named(name: &[u8]) -> Result<OptionId> {
        OptionId::find(name).ok_or_else(|| error!("E355: Unknown option: {}", show(name)))
    }

    #[inline]
    pub fn row(self) -> &'static OptionRow {
        ROWS.get(usize::from(self.0)).unwrap_or_else(|| added::row(self))
    }

    #[inline(always)]
    fn scope(self) -> Scope {
        table::SCOPES.get(usize::from(self.0)).copied().unwrap_or_else(|| added::row(self).scope)
    }

    pub fn doc(self) -> &'static str {
        added::doc(self).unwrap_or(self.row().doc)
    }

    pub fn has_effect(self) -> bool {
        usize::from(self.0) >= ROWS.len() || !self.doc().is_empty()
    }

    pub fn is_flag(self) -> bool {
        matches!(self.row().initial, Initial::Flag(_))
    }

    pub fn is_string(self) -> bool {
        !matches!(self.row().initial, Initial::Flag(_) | Initial::Number(_))
    }

    /// What scripts read as the local value of a global-or-local option that has none.
    pub fn unset_marker(self) -> Value {
        match self {
            opt::undolevels => Value::Number(-123_456),
            _ if self.is_string() => "".into(),
            _ => Value::Number(-1),
        }
    }
}

/// Flags are stored as the numbers 0 and 1.
#[derive(Clone, Debug)]
pub struct Setting {
    pub value: Value,
    /// Who set it. Expressions in the value run as that script.
    pub origin: Context,
}

/// A value for some of the options. Copies share their storage, but for the few chunks in which one is changed.
#[derive(Clone, Default)]
pub struct Settings(Rc<[Rc<Chunk>]>, usize);

const CHUNK_LEN: usize = 16;
type Chunk = [Option<Setting>; CHUNK_LEN];

fn new_revision() -> usize {
    static LAST: AtomicUsize = AtomicUsize::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl Settings {
    #[inline]
    pub fn get(&self, id: OptionId) -> Option<&Setting> {
        self.0.get(usize::from(id.0) / CHUNK_LEN)?[usize::from(id.0) % CHUNK_LEN].as_ref()
    }

    /// The same for two that hold the same because one is a copy of the other, and for no others.
    pub fn revision(&self) -> usize {
        self.1
    }

    pub fn put(&mut self, id: OptionId, setting: Option<Setting>) {
        let is_same = self.get(id).zip(setting.as_ref()).is_some_and(|(old, new)| {
            matches!((&old.value, &new.value), (Value::Number(old), Value::Number(new)) if old == new)
                && old.origin == new.origin
        });
        if is_same {
            return;
        }
        self.1 = new_revision();
        let (chunk, place) = (usize::from(id.0) / CHUNK_LEN, usize::from(id.0) % CHUNK_LEN);
        if chunk >= self.0.len() {
            let more = std::iter::repeat_n(Rc::default(), chunk + 1 - self.0.len());
            self.0 = self.0.iter().cloned().chain(more).collect();
        }
        Rc::make_mut(&mut Rc::make_mut(&mut self.0)[chunk])[place] = setting;
    }

    /// Stores a value as the editor's own doing: unchecked, unowned and with no event.
    pub fn store(&mut self, id: OptionId, value: impl Into<Value>) {
        let value = match value.into() {
            Value::Bool(yes) => Value::flag(yes),
            value => value,
        };
        self.put(id, Some(Setting { value, origin: Context::default() }));
    }

    /// For options that always have a value here, as those of scope `Buffer` do in a buffer.
    #[inline]
    pub fn number(&self, id: OptionId) -> i64 {
        self.get(id).map_or(0, Setting::number)
    }

    #[inline]
    pub fn flag(&self, id: OptionId) -> bool {
        self.number(id) != 0
    }

    #[inline]
    pub fn size(&self, id: OptionId) -> usize {
        self.number(id).max(0) as usize
    }

    #[inline]
    pub fn string(&self, id: OptionId) -> Str {
        self.get(id).map(Setting::string).unwrap_or_default()
    }

    #[inline]
    pub fn bytes(&self, id: OptionId) -> &[u8] {
        if let Some(Setting { value: Value::String(text), .. }) = self.get(id) { text } else { b"" }
    }
}

impl Setting {
    #[inline]
    pub fn number(&self) -> i64 {
        if let Value::Number(number) = self.value { number } else { 0 }
    }

    #[inline]
    pub fn string(&self) -> Str {
        if let Value::String(text) = &self.value { text.clone() } else { Str::new() }
    }
}

pub struct Options {
    /// Holds every option.
    pub global: Settings,
    /// What `:set {option}&` restores.
    pub defaults: Settings,
    /// What a new buffer starts with.
    pub for_new_buffer: Settings,
    pub ident_chars: CharSet,
    pub fname_chars: CharSet,
    /// Terminal options (`t_xx`). The terminal reads a few of them.
    pub terminal_codes: FxHashMap<Str, Str>,
    /// Keeps a lambda alive while an option holds its name.
    functions: FxHashMap<Str, Func>,
    watchers: Vec<(OptionId, Watcher)>,
    /// The option that a script has read since any was last set.
    last_read: std::cell::Cell<Option<OptionId>>,
}

impl Default for Options {
    fn default() -> Options {
        let global = Settings::from_fn(ROWS.len(), |index| ROWS.get(index).map(initial_setting));
        let chars = |id| CharSet::parse(&global.string(id)).unwrap_or_default();
        Options {
            for_new_buffer: global.only(Scope::Buffer),
            ident_chars: chars(opt::isident),
            fname_chars: chars(opt::isfname),
            terminal_codes: FxHashMap::from_iter([("t_Co".into(), "256".into())]),
            defaults: global.clone(),
            global,
            functions: FxHashMap::default(),
            watchers: Vec::new(),
            last_read: Default::default(),
        }
    }
}

fn initial_setting(row: &OptionRow) -> Setting {
    let value = match row.initial {
        Initial::Flag(yes) => Value::flag(yes),
        Initial::Number(number) => number.into(),
        Initial::Text(text) | Initial::List(text) | Initial::Letters(text) => text.into(),
    };
    Setting { value, origin: Context::default() }
}

impl Settings {
    pub(crate) fn only(&self, scope: Scope) -> Settings {
        Settings::from_fn(self.0.len() * CHUNK_LEN, |index| {
            let id = OptionId(index as u16);
            self.get(id).filter(|_| id.scope() == scope).cloned()
        })
    }

    fn from_fn(count: usize, setting: impl Fn(usize) -> Option<Setting>) -> Settings {
        let chunk = |first: usize| Rc::new(std::array::from_fn(|place| setting(first + place)));
        Settings((0..count).step_by(CHUNK_LEN).map(chunk).collect(), new_revision())
    }
}

impl Options {
    /// Changes what a global option starts as and resets to, for defaults that depend on the environment.
    pub fn set_default(&mut self, id: OptionId, value: impl Into<Value>) {
        self.defaults.store(id, value);
        self.global.put(id, self.defaults.get(id).cloned());
    }
}

/// The items of a comma list; `\,` is a comma inside one.
pub fn split_list(list: &[u8]) -> Vec<Str> {
    if !list.is_empty() && !list.contains(&b'\\') {
        return list.strip_suffix(b",").unwrap_or(list).split(|&byte| byte == b',').map(Str::from).collect();
    }
    let (mut items, mut item) = (Vec::new(), Vec::new());
    let mut bytes = list.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if bytes.next_if_eq(&b',').is_some() => item.push(b','),
            b',' => items.push(std::mem::take(&mut item).into()),
            _ => item.push(byte),
        }
    }
    items.extend((!item.is_empty()).then(|| item.into()));
    items
}

/// What follows `name:` in a list such as 'listchars'.
pub fn list_field(list: &[u8], name: &str) -> Option<Str> {
    if !list.contains(&b'\\') {
        let mut items = list.rsplit(|&byte| byte == b',');
        return items.find_map(|item| item.strip_prefix(name.as_bytes())?.strip_prefix(b":").map(Str::from));
    }
    split_list(list).iter().rev().find_map(|item| item.strip_prefix(name.as_bytes())?.strip_prefix(b":").map(Str::from))
}

/// The number after `name:` in a list such as 'messagesopt'.
pub fn list_number(list: &[u8], name: &str) -> Option<i64> {
    list_field(list, name).map(|digits| crate::value::parse_number(&digits).0)
}

impl Editor {
    /// The setting in effect for a window and a buffer.
    #[inline(always)]
    pub fn setting_for<'a>(&'a self, id: OptionId, window: &'a Window, buffer: &'a Buffer) -> &'a Setting {
        let local = match id.scope() {
            Scope::Global => None,
            Scope::Buffer | Scope::GlobalOrBuffer => buffer.options.get(id),
            Scope::Window | Scope::GlobalOrWindow => window.options.get(id),
        };
        local.or_else(|| self.options.global.get(id)).expect("every option has a global value")
    }

    /// The setting in effect in the current window.
    #[inline(always)]
    pub fn setting(&self, id: OptionId) -> &Setting {
        let local = match id.scope() {
            Scope::Global => None,
            Scope::Buffer | Scope::GlobalOrBuffer => self.buf().options.get(id),
            Scope::Window | Scope::GlobalOrWindow => self.win().options.get(id),
        };
        local.or_else(|| self.options.global.get(id)).expect("every option has a global value")
    }

    #[inline(always)]
    pub fn number(&self, id: OptionId) -> i64 {
        self.setting(id).number()
    }

    /// A number, with negative ones read as 0.
    #[inline(always)]
    pub fn size(&self, id: OptionId) -> usize {
        self.number(id).max(0) as usize
    }

    #[inline(always)]
    pub fn flag(&self, id: OptionId) -> bool {
        self.number(id) != 0
    }

    #[inline(always)]
    pub fn string(&self, id: OptionId) -> Str {
        self.setting(id).string()
    }

    /// Whether a comma list has this item, or a set of flags this letter.
    #[inline]
    pub fn option_has(&self, id: OptionId, item: &str) -> bool {
        let Value::String(value) = &self.setting(id).value else { return false };
        match id.row().initial {
            _ if value.len() < item.len() => false,
            Initial::Letters(_) => item.bytes().all(|letter| value.contains(&letter)),
            _ => value.split(|&byte| byte == b',').any(|own| own == item.as_bytes()),
        }
    }

    /// The stops that shifting moves by: those of 'shiftwidth', or the tab stops when that is 0.
    pub fn shift_stops(&self) -> TabStops {
        match self.size(opt::shiftwidth) {
            0 => self.buf().tab_stops(),
            width => TabStops::every(width),
        }
    }

    /// The width of the first indent.
    pub fn shift_width(&self) -> usize {
        self.shift_stops().gap_at(0)
    }

    /// Evaluates an option such as 'indentexpr', as the script that set it.
    pub fn eval_option(&mut self, id: OptionId) -> Result<Value> {
        let setting = self.setting(id).clone();
        self.as_setter_of(&setting, |ed| ed.eval(setting.string()))
    }

    /// Runs `action` as the script that made `setting`, and in the sandbox if that was a modeline.
    pub fn as_setter_of<T>(&mut self, setting: &Setting, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.in_sandbox_if(setting.is_from_modeline(), |ed| ed.with_context(setting.origin, action))
    }

    /// The function that an option such as 'operatorfunc' names; `None` when it is empty.
    pub fn option_function(&mut self, id: OptionId) -> Result<Option<Func>> {
        let Setting { value, origin } = self.setting(id).clone();
        let name = value.to_str()?;
        if name.is_empty() || self.options.functions.contains_key(&name) {
            return Ok(self.options.functions.get(&name).cloned());
        }
        self.with_context(origin, |ed| ed.to_func(&value)).map(Some)
    }
}
