//! Variables as slots, so that load guards go with the plugin that set them.

use super::contents::Snapshot;
use super::{Home, Slot};
use crate::windows::TabId;
use crate::{BufferId, Dict, Editor, WindowId};
use tenon_text::Str;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum VariableScope {
    Global,
    Buffer(BufferId),
    Window(WindowId),
    Tab(TabId),
}

impl VariableScope {
    fn variables(self, ed: &Editor) -> Option<&Dict> {
        Some(match self {
            VariableScope::Global => &ed.variables.global,
            VariableScope::Buffer(id) => &ed.buffer(id).ok()?.variables,
            VariableScope::Window(id) => &ed.window(id).ok()?.variables,
            VariableScope::Tab(id) => &ed.tabs.get(id).ok()?.variables,
        })
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Variable(pub VariableScope, pub Str);

impl Slot for Variable {
    type State = Option<Snapshot>;

    fn read(&self, ed: &Editor) -> Option<Snapshot> {
        // Not by `get`, which would count as the loading plugin's read.
        let value = self.0.variables(ed)?.borrow().entries.get(&self.1)?.clone();
        Some(if self.0 == VariableScope::Global { Snapshot::of(value) } else { Snapshot::Plain(value) })
    }

    fn write(&self, ed: &mut Editor, snapshot: Option<Snapshot>) {
        let Some(variables) = self.0.variables(ed) else { return };
        match snapshot {
            Some(snapshot) => variables.insert(&self.1, snapshot.restore()),
            None => variables.remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        let letter = match self.0 {
            VariableScope::Global => 'g',
            VariableScope::Buffer(_) => 'b',
            VariableScope::Window(_) => 'w',
            VariableScope::Tab(_) => 't',
        };
        format!("variable {letter}:{}", self.1)
    }

    fn home(&self) -> Home {
        match self.0 {
            VariableScope::Buffer(id) => Home::Buffer(id),
            VariableScope::Window(id) => Home::Window(id),
            VariableScope::Global | VariableScope::Tab(_) => Home::Editor,
        }
    }

    fn may_build_on(&self, ed: &Editor) -> bool {
        ed.ledger.published.is_being_changed
    }

    fn rebase(&self, before: &Self::State, after: &Self::State, other: &Self::State) -> Self::State {
        match (before, after) {
            (Some(before), Some(after)) => Some(Snapshot::merge(before, after, other.as_ref()?)),
            _ => after.clone(),
        }
    }

    fn looks_same(one: &Self::State, other: &Self::State) -> bool {
        match (one, other) {
            (Some(one), Some(other)) => one.looks_like(other),
            _ => one.is_none() && other.is_none(),
        }
    }
}

impl Editor {
    /// To be called before an entry of `dict` is set or removed. It matters for `g:`, for the current `b:`, `w:` and
    /// `t:`, and for a dictionary that a `g:` variable holds.
    #[inline]
    pub fn claim_variable(&mut self, dict: &Dict, name: &Str) {
        let scope = match () {
            () if dict.is(&self.variables.global) => VariableScope::Global,
            () if !self.ledger.has_plugins => return,
            () if dict.is(&self.buf().variables) => VariableScope::Buffer(self.buf().id),
            () if dict.is(&self.win().variables) => VariableScope::Window(self.win().id),
            () if dict.is(&self.tab().variables) => VariableScope::Tab(self.tab().id),
            () => return self.claim_holder(dict.holder()),
        };
        self.claim_variable_in(scope, name);
    }

    #[inline]
    pub fn claim_variable_in(&mut self, scope: VariableScope, name: &Str) {
        self.claim(Variable(scope, name.clone()));
    }

    /// [`Editor::claim_variable`] for the variables of any buffer, window or tab page.
    pub fn claim_variable_anywhere(&mut self, variables: &Dict, name: &Str) {
        let buffers = self.buffers().map(|buffer| (VariableScope::Buffer(buffer.id), &buffer.variables));
        let windows = self.windows().map(|window| (VariableScope::Window(window.id), &window.variables));
        let tabs = self.tabs.pages.iter().map(|tab| (VariableScope::Tab(tab.id), &tab.variables));
        let global = std::iter::once((VariableScope::Global, &self.variables.global));
        let found = global.chain(windows).chain(tabs).chain(buffers).find(|(_, own)| own.is(variables));
        if let Some((scope, _)) = found {
            self.claim_variable_in(scope, name);
        }
    }
}
