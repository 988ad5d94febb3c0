//! Extmarks: positions and ranges that follow edits and undo.
//!
//! They are the one mechanism behind highlights, signs, text properties, virtual text and virtual lines.

mod decoration;
mod mark;
mod providers;
mod rows;
mod store;
mod tree;

pub use decoration::{Decoration, Layer, Piece, Placement, Sign};
pub use mark::{Extmark, Gravity, WhenDeleted};
pub use providers::{Provider, Redraw};
pub use store::{Cause, Extmarks, Move};

use crate::buffers::{self, Changed};
use crate::owner::{Home, Owner, Slot};
use crate::{BufferId, Editor, Result, WindowId};
use bstr::ByteSlice;
use indexmap::IndexMap;
use tenon_text::{Change, Pos, Shape, Str};

/// Keeps the marks and highlights of one plugin apart from those of others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Namespace(pub u32);

impl Namespace {
    pub const GLOBAL: Namespace = Namespace(0);
}

#[derive(Default)]
pub struct Namespaces {
    pub named: IndexMap<Str, Namespace>,
    /// Those that show only in some windows.
    pub scopes: rustc_hash::FxHashMap<Namespace, Vec<WindowId>>,
    last: u32,
}

impl Namespaces {
    /// The namespace of this name, which is made if it is new. An empty name always makes one.
    pub fn create(&mut self, name: &[u8]) -> Namespace {
        if let Some(&namespace) = self.named.get(name) {
            return namespace;
        }
        self.last += 1;
        self.named.extend((!name.is_empty()).then(|| (name.into(), Namespace(self.last))));
        Namespace(self.last)
    }

    pub fn exists(&self, namespace: Namespace) -> bool {
        (1..=self.last).contains(&namespace.0)
    }
}

/// All the marks of one owner in one buffer.
#[derive(Clone, PartialEq, Eq, Hash)]
struct MarksOf(Owner, BufferId);

impl Slot for MarksOf {
    type State = Vec<Extmark>;
    const IS_PRIVATE: bool = true;

    fn read(&self, ed: &Editor) -> Vec<Extmark> {
        let all = ed.buffer(self.1).map(|buffer| buffer.extmarks.all()).unwrap_or_default();
        all.into_iter().filter(|mark| mark.owner == self.0).collect()
    }

    fn write(&self, ed: &mut Editor, marks: Vec<Extmark>) {
        let present = self.read(ed);
        if let Ok(buffer) = ed.buffer_mut(self.1) {
            buffer.extmarks.remove_all(present);
            buffer.extmarks.put_moved(marks, 0);
        }
    }

    fn describe(&self) -> String {
        format!("extmarks in buffer {}", self.1.0)
    }

    fn home(&self) -> Home {
        Home::Buffer(self.1)
    }
}

#[derive(Default)]
struct ExactLines(bool);

/// When one line replaces another, the part of it that differs, so that marks on the rest stay where they are.
fn narrowed(changed: &Changed<'_>) -> Change {
    let Changed { change, removed, inserted, .. } = *changed;
    if change.shape != Shape::Lines || (change.old_lines(), change.new_lines()) != (1, 1) {
        return change;
    }
    differing_part(change.start.line, removed, inserted)
}

fn differing_part(line: usize, removed: &[u8], inserted: &[u8]) -> Change {
    let (old, new) = (removed.strip_suffix(b"\n").unwrap_or(removed), inserted.strip_suffix(b"\n").unwrap_or(inserted));
    let is_same = |(left, right): &(&u8, &u8)| left == right;
    let before = old.iter().zip(new).take_while(is_same).count();
    let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(is_same).count();
    let [start, old_end, new_end] = [before, old.len() - after, new.len() - after].map(|col| Pos::new(line, col));
    Change { shape: Shape::Chars, start, old_end, new_end }
}

impl Editor {
    pub fn namespaces(&mut self) -> &mut Namespaces {
        self.state()
    }

    #[inline]
    pub fn shows_in(&self, mark: &Extmark, window: WindowId) -> bool {
        let scope = self.states.get::<Namespaces>().and_then(|all| all.scopes.get(&mark.namespace));
        scope.is_none_or(|windows| windows.contains(&window))
    }

    /// Runs `action` so that a line which replaces another counts as wholly new, as Neovim's API has it.
    pub fn with_exact_lines<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = std::mem::replace(self.state(), ExactLines(true));
        let result = action(self);
        *self.state() = outer;
        result
    }

    pub fn has_exact_lines(&self) -> bool {
        self.states.get::<ExactLines>().is_some_and(|exact| exact.0)
    }

    /// The range of a change as extmarks see it.
    fn precise_change(&self, changed: &Changed<'_>) -> Change {
        if self.has_exact_lines() { changed.change } else { narrowed(changed) }
    }

    pub(crate) fn move_extmarks(&mut self, changed: &Changed<'_>) {
        let precise = self
            .buffer(changed.buffer)
            .ok()
            .filter(|buffer| !buffer.extmarks.is_empty())
            .map(|_| self.precise_change(changed));
        let (Some(precise), Ok(buffer)) = (precise, self.buffer_mut(changed.buffer)) else { return };
        let cause = match (changed.cause, buffer.undo.next_redo()) {
            (buffers::Cause::Load, _) => return buffer.extmarks.keep_within(&buffer.text),
            (buffers::Cause::Undo, Some(tenon_text::undo::Move::Redo(undone))) => Cause::Undo(undone),
            _ => Cause::Edit(buffer.undo.current),
        };
        let undoes_exact_edit = buffer.extmarks.is_undoing(cause, &changed.change);
        let change = if undoes_exact_edit { &changed.change } else { &precise };
        let is_replayed = !matches!(changed.cause, buffers::Cause::Edit);
        let Change { shape, start, .. } = changed.change;
        if is_replayed
            && !undoes_exact_edit
            && shape == Shape::Lines
            && change.added_lines() == 0
            && change.old_lines() > 1
        {
            // Changes within many lines are one edit if no mark was there, but some may have come since.
            let pairs = changed.removed.lines_with_terminator().zip(changed.inserted.lines_with_terminator());
            for (line, (old, new)) in (start.line..).zip(pairs).filter(|(_, (old, new))| old != new) {
                buffer.extmarks.follow(&differing_part(line, old, new), cause, false);
            }
            return;
        }
        let carried = is_replayed.then(|| buffer.extmarks.take_carried(cause, &changed.change)).flatten();
        buffer.extmarks.follow(change, cause, changed.change.shape == Shape::Chars);
        carried.into_iter().for_each(|(marks, distance)| buffer.extmarks.put_moved(marks, distance));
    }

    /// Adds or replaces a mark, which then belongs to the running code, and returns its id.
    pub fn set_extmark(&mut self, buffer: BufferId, mark: Extmark) -> Result<u32> {
        let owner = self.context.owner;
        if self.display.is_previewing {
            self.set_contents_aside(buffer, Vec::new())?;
        } else if owner != Owner::USER {
            self.claim(MarksOf(owner, buffer));
        }
        Ok(self.buffer_mut(buffer)?.extmarks.set(Extmark { owner, ..mark }))
    }
}
