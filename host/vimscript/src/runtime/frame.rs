//! The variables of one call.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_editor::value::{EntryLock, Lock};
use tenon_editor::{Dict, Func, List, Result, Str, Value};

use super::engine::Engine;
use super::function::Function;
use super::script::Declaration;

/// A Vim9 variable that a closure shares with the function that declared it.
pub type SharedVariable = Rc<RefCell<Value>>;

/// The slots of a legacy function, by name. Arguments are named with their `a:`.
#[derive(Default)]
pub struct Layout {
    slots: RefCell<FxHashMap<Str, usize>>,
    /// Names that may be variables, and have no slot.
    others: RefCell<Vec<Str>>,
}

impl Layout {
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        self.slots.borrow().get(name).copied()
    }

    pub fn slot(&self, name: &Str) -> usize {
        let next = self.len();
        *self.slots.borrow_mut().entry(name.clone()).or_insert(next)
    }

    pub fn len(&self) -> usize {
        self.slots.borrow().len()
    }

    pub fn mention(&self, name: &Str) {
        self.others.borrow_mut().push(name.clone());
    }

    /// The names in a lambda that are not among its `parameters`.
    pub fn mentioned(&self, parameters: usize) -> Vec<Str> {
        self.names().into_iter().skip(parameters).map(|(name, _)| name).chain(self.others.take()).collect()
    }

    pub fn names(&self) -> Vec<(Str, usize)> {
        let mut names: Vec<_> = self.slots.borrow().iter().map(|(name, &slot)| (name.clone(), slot)).collect();
        names.sort_by_key(|&(_, slot)| slot);
        names
    }
}

/// What few calls need.
#[derive(Default)]
pub struct Extras {
    /// Once `l:` is used as a dictionary the locals live in it, and their slots stay empty.
    pub locals: Option<Dict>,
    /// `a:000`.
    pub more_arguments: Option<List>,
    /// `a:firstline` and `a:lastline`.
    pub range: Option<(usize, usize)>,
    /// Vim9 variables that left their slot when a closure took them.
    pub shared: FxHashMap<usize, SharedVariable>,
    pub deferred: Vec<(Func, Vec<Value>)>,
}

pub struct Frame {
    pub engine: Rc<Engine>,
    /// `None` outside any function.
    pub function: Option<Rc<Function>>,
    /// An empty slot sends an access down the slow path.
    pub slots: RefCell<Vec<Option<Value>>>,
    pub extras: RefCell<Option<Box<Extras>>>,
    /// The line in its script that the frame below had reached when this one began.
    pub caller_line: Cell<u32>,
    /// How a frame that is no function shows in the chain of calls.
    pub label: Str,
    /// What the function returns: `other_result`, or when that is empty `number_result`.
    number_result: Cell<i64>,
    pub other_result: RefCell<Option<Value>>,
}

impl Frame {
    pub fn new(engine: Rc<Engine>, label: Str) -> Frame {
        let (slots, extras, caller_line, number_result, other_result) = Default::default();
        Frame { engine, function: None, slots, extras, caller_line, label, number_result, other_result }
    }

    #[inline]
    pub fn get(&self, slot: usize) -> Option<Value> {
        match self.slots.borrow().get(slot) {
            Some(Some(Value::Number(number))) => Some(Value::Number(*number)),
            Some(value) => value.clone(),
            None => None,
        }
    }

    #[inline]
    pub fn number(&self, slot: usize) -> Option<i64> {
        match self.slots.borrow().get(slot) {
            Some(Some(Value::Number(number))) => Some(*number),
            _ => None,
        }
    }

    #[inline]
    pub fn put(&self, slot: usize, value: Value) {
        let mut slots = self.slots.borrow_mut();
        if slot >= slots.len() {
            slots.resize(slot + 1, None);
        }
        slots[slot] = Some(value);
    }

    /// Sets a slot that holds a number already. Says whether it did.
    #[inline(always)]
    pub fn replace_number(&self, slot: usize, number: i64) -> bool {
        let mut slots = self.slots.borrow_mut();
        let Some(Some(Value::Number(old))) = slots.get_mut(slot) else { return false };
        *old = number;
        true
    }

    /// As `replace_number`, for an item of the List in a slot.
    #[inline(always)]
    pub fn replace_number_in_list(&self, slot: usize, index: i64, number: i64) -> bool {
        matches!(self.slots.borrow().get(slot), Some(Some(Value::List(list))) if list.replace_number(index as usize, number))
    }

    #[inline(always)]
    pub fn set_number_result(&self, number: i64) {
        self.number_result.set(number);
        // Only a `:finally` can return a second time.
        if self.other_result.borrow().is_some() {
            self.other_result.take();
        }
    }

    /// What the function returns. The frame is left ready for another call.
    #[inline(always)]
    pub fn take_result(&self) -> Result<Value> {
        let number = self.number_result.take();
        if self.other_result.borrow().is_none() {
            Ok(Value::Number(number))
        } else {
            Ok(self.other_result.take().unwrap_or_default())
        }
    }

    /// Empties a frame that nothing else refers to.
    #[inline(always)]
    pub fn clear(&mut self) {
        let slots = self.slots.get_mut();
        while let Some(last) = slots.last() {
            if matches!(last, None | Some(Value::Number(_))) {
                std::mem::forget(slots.pop())
            } else {
                slots.truncate(slots.len() - 1)
            }
        }
        if self.extras.get_mut().is_some() {
            self.extras.take();
        }
    }

    #[inline]
    pub fn is_set(&self, slot: usize) -> bool {
        matches!(self.slots.borrow().get(slot), Some(Some(_)))
    }

    /// An item of the List in a slot, if both are there.
    #[inline]
    pub fn list_item(&self, slot: usize, index: i64) -> Option<Value> {
        let slots = self.slots.borrow();
        let Some(Some(Value::List(list))) = slots.get(slot) else { return None };
        list.get(usize::try_from(index).ok()?)
    }

    /// A variable of the script-level block in which the running function was defined.
    pub fn block_declaration(&self, name: &[u8]) -> Option<Rc<Declaration>> {
        self.function
            .as_ref()?
            .template
            .surroundings
            .blocks
            .iter()
            .rfind(|declaration| declaration.name == name)
            .cloned()
    }

    pub fn take(&self, slot: usize) -> Option<Value> {
        self.slots.borrow_mut().get_mut(slot)?.take()
    }

    /// Whether a legacy local that is not set can only belong in this frame's slot.
    #[inline]
    pub fn owns_all_locals(&self) -> bool {
        self.outer().is_none() && self.extras.borrow().as_ref().is_none_or(|extras| extras.locals.is_none())
    }

    pub fn extras(&self) -> RefMut<'_, Extras> {
        RefMut::map(self.extras.borrow_mut(), |extras| extras.get_or_insert_default().as_mut())
    }

    /// `None` outside a legacy function.
    pub fn layout(&self) -> Option<&Layout> {
        self.function.as_ref().filter(|function| !function.is_def()).map(|function| &function.template.layout)
    }

    /// The frame whose variables a legacy closure sees.
    #[inline]
    pub fn outer(&self) -> Option<&Rc<Frame>> {
        self.function.as_ref()?.outer.as_ref()
    }

    pub fn spilled_locals(&self) -> Option<Dict> {
        self.extras.borrow().as_ref()?.locals.clone()
    }

    /// `l:`.
    pub fn locals(&self) -> Dict {
        if let Some(locals) = self.spilled_locals() {
            return locals;
        }
        let names = self.layout().map(Layout::names).unwrap_or_default();
        let own = names.into_iter().filter(|(name, _)| !name.starts_with(b"a:"));
        let locals: Dict = own.filter_map(|(name, slot)| Some((name, self.take(slot)?))).collect();
        self.extras().locals = Some(locals.clone());
        locals
    }

    /// A local or an `a:` argument of this frame itself.
    pub fn own_variable(&self, name: &[u8]) -> Option<Value> {
        if let Some(value) = self.layout()?.find(name).and_then(|slot| self.get(slot)) {
            return Some(value);
        }
        match name.strip_prefix(b"a:") {
            Some(argument) => self.implicit_argument(argument),
            None => self.spilled_locals()?.get(name),
        }
    }

    /// The innermost frame that has the variable, and its value.
    pub fn find_variable(&self, name: &[u8]) -> Option<(&Frame, Value)> {
        let mut frames = std::iter::successors(Some(self), |frame| frame.outer().map(Rc::as_ref));
        frames.find_map(|frame| Some((frame, frame.own_variable(name)?)))
    }

    fn implicit_argument(&self, name: &[u8]) -> Option<Value> {
        let extras = self.extras.borrow();
        let more = extras.as_ref().and_then(|extras| extras.more_arguments.as_ref());
        let range = extras.as_ref().and_then(|extras| extras.range);
        match name {
            b"0" => Some(more.map_or(0, List::len).into()),
            b"000" => Some(more.cloned().unwrap_or_else(|| fixed_list(&[])).into()),
            b"firstline" => Some(range?.0.into()),
            b"lastline" => Some(range?.1.into()),
            _ => more?.get(str::from_utf8(name).ok()?.parse::<usize>().ok()?.checked_sub(1)?),
        }
    }

    /// `a:`.
    pub fn arguments(&self) -> Dict {
        let named = self.layout().map(Layout::names).unwrap_or_default();
        let named = named.iter().filter_map(|(name, _)| name.strip_prefix(b"a:")).map(Str::from);
        let more = self.extras().more_arguments.as_ref().map_or(0, List::len);
        let implicit = ["0", "000", "firstline", "lastline"].map(Str::from);
        let names = named.chain(implicit).chain((1..=more).map(|position| position.to_string().into()));
        let arguments = Dict::default();
        for name in names {
            if let Some(value) = self.own_variable(&Str::concat(&[b"a:", &name])) {
                arguments.insert(&name, value);
                arguments.set_entry_lock(&name, EntryLock::READ_ONLY, true);
            }
        }
        arguments.set_lock(Lock::Fixed);
        arguments
    }

    /// Moves a Vim9 variable out of its slot, so that a closure can share it.
    pub fn share(&self, slot: usize) -> SharedVariable {
        let shared = &mut self.extras().shared;
        if let Some(value) = self.take(slot) {
            shared.insert(slot, Rc::new(RefCell::new(value)));
        }
        shared.entry(slot).or_default().clone()
    }

    pub fn captured(&self, index: usize) -> SharedVariable {
        self.function.as_ref().and_then(|function| function.captures.get(index).cloned()).unwrap_or_default()
    }
}

pub fn fixed_list(items: &[Value]) -> List {
    let list = List::from(items.to_vec());
    list.set_lock(Lock::Fixed);
    list
}
