//! A buffer or window copies the global value of an option when it is made. After a reload the copy must follow.

use tenon_editor::options::{OptionId, Scope, Setting, Settings};
use tenon_editor::owner::Owner;
use tenon_editor::{BufferId, Editor, WindowId};

#[derive(Clone, Copy)]
enum Holder {
    Buffer(BufferId),
    Window(WindowId),
    /// What a window gives the next buffer that it shows.
    WindowDefaults(WindowId),
    /// What a buffer remembers of a window that showed it.
    Visit(BufferId, usize),
}

impl Holder {
    fn all(ed: &Editor, scope: Scope, spared: &[BufferId]) -> Vec<Holder> {
        let buffers = ed.buffers().filter(|buffer| !spared.contains(&buffer.id));
        if scope == Scope::Buffer {
            return buffers.map(|buffer| Holder::Buffer(buffer.id)).collect();
        }
        let visits = buffers.flat_map(|buffer| (0..buffer.visits.len()).map(|index| Holder::Visit(buffer.id, index)));
        let windows =
            ed.windows().filter(|window| !spared.contains(&window.buffer)).map(|window| Holder::Window(window.id));
        visits.chain(windows).chain(ed.windows().map(|window| Holder::WindowDefaults(window.id))).collect()
    }

    /// `None` too when someone has set the option there, so that it is no copy.
    fn copy(self, ed: &Editor, id: OptionId) -> Option<&Setting> {
        match self {
            Holder::Buffer(buffer) if !ed.buffer_option_is_claimed(id, buffer) => {
                ed.buffer(buffer).ok()?.options.get(id)
            }
            Holder::Window(window) if !ed.window_option_is_claimed(id, window) => {
                ed.window(window).ok()?.options.get(id)
            }
            Holder::WindowDefaults(window) => ed.window(window).ok()?.option_defaults.get(id),
            Holder::Visit(buffer, index) => ed.buffer(buffer).ok()?.visits.get(index)?.options.as_ref()?.get(id),
            Holder::Buffer(_) | Holder::Window(_) => None,
        }
    }

    fn put(self, ed: &mut Editor, id: OptionId, setting: Option<Setting>) -> Option<()> {
        self.copy(ed, id)?;
        match self {
            Holder::Buffer(buffer) => ed.buffer_mut(buffer).ok()?.put_option(id, setting),
            Holder::Window(window) => ed.window_mut(window).ok()?.options.put(id, setting),
            Holder::WindowDefaults(window) => ed.window_mut(window).ok()?.option_defaults.put(id, setting),
            Holder::Visit(buffer, index) => {
                ed.buffer_mut(buffer).ok()?.visits[index].options.as_mut()?.put(id, setting)
            }
        }
        Some(())
    }
}

pub struct Inherited {
    owners: Vec<Owner>,
    /// Those that buffers and windows copy.
    options: Vec<OptionId>,
    old_globals: Settings,
    /// The global values without the owners' changes.
    bare_globals: Settings,
    /// The copies that have been changed, each with what it held.
    changed: Vec<(Holder, OptionId, Setting)>,
}

fn is_same(one: &Setting, other: Option<&Setting>) -> bool {
    other.is_some_and(|other| {
        one.origin == other.origin && one.string() == other.string() && one.number() == other.number()
    })
}

impl Inherited {
    /// Comes right after the changes of `owners` were taken back.
    pub fn note(ed: &Editor, owners: &[Owner], old_globals: Settings) -> Inherited {
        let is_copied = |id: &OptionId| {
            matches!(id.row().scope, Scope::Buffer | Scope::Window | Scope::GlobalOrWindow) && !id.describes_contents()
        };
        Inherited {
            options: OptionId::all().filter(is_copied).collect(),
            owners: owners.to_vec(),
            old_globals,
            bare_globals: ed.options.global.clone(),
            changed: Vec::new(),
        }
    }

    /// Gives the present global values to the copies of the old ones, and of whatever the owners had set.
    pub fn follow_new_code(&mut self, ed: &mut Editor, spared: &[BufferId]) {
        let globals = ed.options.global.clone();
        let first = ed.buffers().next().map(|buffer| buffer.id).filter(|id| id.0 == 1);
        // A split copies even the local value of an option that need not have one.
        for scope in [Scope::Buffer, Scope::Window, Scope::GlobalOrWindow] {
            let holders = Holder::all(ed, scope, spared);
            for &id in self.options.iter().filter(|id| id.row().scope == scope) {
                for &holder in &holders {
                    let global = globals.get(id).filter(|_| scope != Scope::GlobalOrWindow);
                    let is_outdated = |copy: &&Setting| {
                        // The first buffer is older than the configuration, so `:setglobal` there never reached it.
                        let is_passed_over = matches!(holder, Holder::Buffer(buffer) if Some(buffer) == first)
                            && !ed.buffer_option_is_claimed(id, ed.buf().id);
                        let earlier = [&self.old_globals, &self.bare_globals];
                        let earlier = &earlier[..if is_passed_over { 0 } else { 2 }];
                        let is_global = global.is_some() && earlier.iter().any(|own| is_same(copy, own.get(id)));
                        (is_global || self.owners.contains(&copy.origin.owner)) && !is_same(copy, global)
                    };
                    if let Some(copy) = holder.copy(ed, id).filter(is_outdated).cloned() {
                        holder.put(ed, id, global.cloned());
                        self.changed.push((holder, id, copy));
                    }
                }
            }
        }
    }

    /// A buffer that a fresh start opened later would copy what handlers have set since the globals were `earlier`.
    pub fn follow_handlers(&mut self, ed: &mut Editor, buffer: BufferId, earlier: &Settings) {
        let (globals, holder) = (ed.options.global.clone(), Holder::Buffer(buffer));
        let is_changed = |id: &OptionId| earlier.get(*id).is_some_and(|old| !is_same(old, globals.get(*id)));
        for &id in self.options.iter().filter(|id| id.row().scope == Scope::Buffer && is_changed(id)) {
            if let Some(copy) = holder.copy(ed, id).filter(|copy| is_same(copy, earlier.get(id))).cloned() {
                holder.put(ed, id, globals.get(id).cloned());
                self.changed.push((holder, id, copy));
            }
        }
    }

    /// Once later changes lie on top again, the copies of what was on top follow that.
    pub fn follow_user(&self, ed: &mut Editor) {
        for (holder, id, _) in self.changed.iter().filter(|(_, id, copy)| is_same(copy, self.old_globals.get(*id))) {
            holder.put(ed, *id, ed.options.global.get(*id).cloned());
        }
    }

    pub fn put_back(self, ed: &mut Editor) {
        self.changed.into_iter().rev().for_each(|(holder, id, copy)| _ = holder.put(ed, id, Some(copy)));
    }
}
