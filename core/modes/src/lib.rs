//! What keys do in each mode.
//!
//! Modes nest as function calls: an operator calls Insert mode, which may run `:normal`, which may start Insert mode
//! again. Each pulls its keys from the editor's one queue, so none needs to know who is typing. Motions and text objects
//! are pure functions of text and position, and change nothing.

mod abbreviations;
pub mod binding;
pub mod cmdline;
mod current;
mod events;
pub mod folding;
pub mod format;
pub mod indent;
pub mod insert;
mod key_list;
mod limits;
pub mod motion;
pub mod normal;
mod object;
pub mod operator;
mod outcome;
pub mod prelude;
mod table;
mod typed;
pub mod undo;
mod words;

pub use words::word_count;

use self::prelude::*;
pub use insert::submode;
pub use key_list::{KeyRow, check_default_key, key_rows};

/// How many runs of scripted keys are under way, one inside another.
#[derive(Default)]
struct Nesting(usize);

pub fn install(ed: &mut Editor) {
    ed.push_jump();
    ed.typeahead.after_callbacks = Some(events::after_callbacks);
    ed.motion_marks = Some(normal::jumps::motion_mark);
    ed.change_listeners.push(tenon_editor::folds::follow_change);
    ed.watch_option(opt::insertmode, |ed, old| {
        match (old.is_truthy(), ed.flag(opt::insertmode)) {
            (false, true) => insert::request_start(ed, Mode::Insert),
            (true, false) => insert::request_stop(ed),
            _ => {}
        }
        Ok(())
    });
    ed.watch_option(opt::foldlevel, |ed, _| {
        folding::follow_foldlevel(ed);
        Ok(())
    });
    for id in [opt::foldenable, opt::foldminlines, opt::foldmethod] {
        ed.watch_option(id, |ed, _| {
            ed.refresh_folds();
            Ok(())
        });
    }
}

/// The main loop. It ends only with an error of the kind `Exit`.
pub fn run(ed: &mut Editor) -> Error {
    loop {
        match ed.contain(turn) {
            Err(error) if matches!(error.kind, tenon_editor::ErrorKind::Exit(_)) => return error,
            Err(error) => {
                // A panic leaves them as they were.
                (ed.mode, ed.cmdline) = (Mode::Normal, None);
                ed.show_error(&error);
            }
            Ok(()) => {}
        }
    }
}

/// One Normal command, after the events that the last one has caused.
fn turn(ed: &mut Editor) -> Result<()> {
    normal::macros::note_progress(ed);
    events::between_commands(ed)?;
    let result = normal::step(ed);
    ed.display.undrawn_commands += 1;
    result
}

/// Runs Normal commands until no key is queued, from whatever mode, as `feedkeys()` does for its `x`.
/// A command that is then unfinished ends as by Esc, unless it `may_wait` for the user.
pub fn execute_keys(ed: &mut Editor, may_wait: bool) -> Result<()> {
    if ed.state::<Nesting>().0 >= ed.size(opt::maxmapdepth).min(MAX_NESTING) {
        bail!("E192: Recursive use of :normal too deep");
    }
    let (mode, cmdline) = (std::mem::take(&mut ed.mode), ed.cmdline.take());
    ed.state::<Nesting>().0 += 1;
    // After `:startinsert` this only wakes the main loop, and here a real command comes first.
    let wakes =
        ed.display.resume.is_some() && ed.typeahead.len() > 1 && ed.typeahead.peek() == Some(Key::named(Named::Ignore));
    let result = ed.scripted_if(!may_wait, |ed| {
        if wakes {
            ed.next_raw_key()?;
        }
        while !ed.typeahead.is_empty() {
            normal::macros::note_progress(ed);
            ed.contain(normal::step)?;
        }
        Ok(())
    });
    normal::macros::note_progress(ed);
    ed.state::<Nesting>().0 -= 1;
    (ed.mode, ed.cmdline) = (mode, cmdline);
    result
}

/// Each level takes a good deal of stack.
const MAX_NESTING: usize = 200;

/// `:normal`: runs just `keys`, and leaves alone whatever was being typed.
pub fn run_keys(ed: &mut Editor, keys: &[Key], remap: Remap) -> Result<()> {
    if ed.is_text_locked() && ed.typeahead.evaluating_mapping {
        bail!("E523: Not allowed here");
    }
    let (resume, pending_keys) = (ed.display.resume.take(), std::mem::take(&mut ed.display.pending_keys));
    let (macros, ends_undo_steps) = (ed.state::<normal::macros::Macros>().pause(), ed.typeahead.ends_undo_steps);
    let selects_again = ed.display.selects_again.take();
    let tick = ed.buf().changedtick();
    let result = ed.with_keys(keys, remap, |ed| execute_keys(ed, false));
    ed.display.selects_again = selects_again.filter(|_| ed.buf().changedtick() == tick);
    ed.state::<normal::macros::Macros>().carry_on(macros);
    (ed.display.resume, ed.display.pending_keys, ed.typeahead.ends_undo_steps) =
        (resume, pending_keys, ends_undo_steps);
    result
}
