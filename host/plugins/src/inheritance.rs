//! A buffer or window copies the global value of an option when it is made. After a reload the copy must follow.

use tenon_editor::options::{OptionId, Scope, Setting, Settings};
use tenon_editor::owner::Owner;
use tenon_editor::{BufferId, Editor, WindowId};

/// An option, its global value, and who had a copy of that.
struct Copies(OptionId, Setting, Vec<BufferId>, Vec<WindowId>);

pub struct Inherited(Vec<Copies>);

fn is_same(one: &Setting, other: &Setting) -> bool {
    one.origin == other.origin && one.string() == other.string() && one.number() == other.number()
}

impl Inherited {
    pub fn note(ed: &Editor) -> Inherited {
        let local = OptionId::all().filter(|id| matches!(id.row().scope, Scope::Buffer | Scope::Window));
        let copies = local.filter_map(|id| {
            let global = ed.options.global.get(id)?;
            let has_copy = |options: &Settings| options.get(id).is_some_and(|own| is_same(own, global));
            let in_buffers = id.row().scope == Scope::Buffer;
            let buffers = ed.buffers().filter(|buffer| in_buffers && has_copy(&buffer.options)).map(|buffer| buffer.id);
            let windows =
                ed.windows().filter(|window| !in_buffers && has_copy(&window.options)).map(|window| window.id);
            Some(Copies(id, global.clone(), buffers.collect(), windows.collect()))
        });
        Inherited(copies.collect())
    }

    /// Gives each copy the global value that a plugin has changed, or no longer changes.
    pub fn follow(self, ed: &mut Editor) {
        for Copies(id, old, buffers, windows) in self.0 {
            let Some(new) = ed.options.global.get(id).filter(|new| !is_same(new, &old)).cloned() else { continue };
            // What is local to the current buffer now, a filetype plugin has just set.
            let keeps_own =
                |own: Option<&Setting>| own.is_some_and(|own| own.origin.owner != Owner::USER && !is_same(own, &old));
            for buffer in buffers {
                if let Ok(buffer) = ed.buffer_mut(buffer)
                    && !keeps_own(buffer.options.get(id))
                {
                    buffer.options.put(id, Some(new.clone()));
                }
            }
            for window in windows {
                if let Ok(window) = ed.window_mut(window)
                    && !keeps_own(window.options.get(id))
                {
                    window.options.put(id, Some(new.clone()));
                    window.option_defaults.put(id, Some(new.clone()));
                }
            }
        }
    }
}
