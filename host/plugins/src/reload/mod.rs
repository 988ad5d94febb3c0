//! Reloading and unloading.
//!
//! A script's state is opaque, so what a plugin registered is never taken back without the state that made it.
//! A reload finds all who share that state, takes them out together, and then does what a fresh start would.

mod closed_set;
mod events;
mod inheritance;
mod leftovers;
mod round;
mod unload;

pub use closed_set::Causes;
pub use events::filetype_files;
pub use leftovers::note_edit;

use crate::registry::{self, plugin};
use crate::{load, native};
use closed_set::closed_set;
use std::time::Duration;
use tenon_editor::autocmd::Event;
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Result, Str};

/// How long to wait before looking again whether a plugin's code has left the stack.
const RETRY: Duration = Duration::from_millis(5);
/// Plugins that each change what the other reads are not followed further than this.
const MAX_ROUNDS: usize = 8;

type Action = fn(&mut Editor, Causes) -> Result<()>;

/// Runs `action` now, or as soon as none of the code that it concerns is on the stack.
fn when_idle(ed: &mut Editor, causes: Causes, action: Action) -> Result<()> {
    let is_busy = ed.check_text_lock().is_err()
        || ed.is_replaying()
        || ed.ledger.loading() != Owner::USER
        || closed_set(ed, causes.clone()).keys().any(|&member| ed.is_running(member));
    ed.as_user(|ed| {
        if !is_busy {
            return action(ed, causes);
        }
        tenon_events::timer::start(ed, RETRY, None, move |ed, _| when_idle(ed, causes.clone(), action));
        Ok(())
    })
}

/// Reloads a plugin because the user asked, or loads it if it is not loaded.
pub fn reload(ed: &mut Editor, owner: Owner) -> Result<()> {
    plugin(ed, owner).is_held = false;
    reload_all(ed, Causes::from([(owner, "you asked for it".into())]))
}

pub fn reload_all(ed: &mut Editor, causes: Causes) -> Result<()> {
    when_idle(ed, causes, reload_now)
}

pub fn unload(ed: &mut Editor, owner: Owner) -> Result<()> {
    when_idle(ed, Causes::from([(owner, Str::new())]), |ed, causes| {
        causes.into_keys().try_for_each(|owner| unload::unload(ed, owner))
    })
}

/// Takes back what a plugin whose process has died had registered. It stays failed, so that a reload starts it again.
pub fn bury(ed: &mut Editor, owner: Owner) -> Result<()> {
    when_idle(ed, Causes::from([(owner, Str::new())]), |ed, causes| {
        causes.into_keys().try_for_each(|owner| unload::bury(ed, owner))
    })
}

fn reload_now(ed: &mut Editor, causes: Causes) -> Result<()> {
    let mut running = Causes::new();
    for (owner, why) in causes {
        match registry::find(ed, owner) {
            Some(plugin) if plugin.is_active() => _ = running.insert(owner, why),
            Some(plugin) if plugin.name != registry::CONFIG => load_anew(ed, owner)?,
            _ => _ = running.insert(Owner::START_UP, why),
        }
    }
    let mut report = Report::default();
    let result = report.reload(ed, running);
    report.show(ed, "Reloaded");
    report.announce(ed).and(result)
}

fn load_anew(ed: &mut Editor, owner: Owner) -> Result<()> {
    let root = plugin(ed, owner).root.clone();
    load::load(ed, &root)
}

/// What a reload or an unload has done, for its one line.
#[derive(Default)]
struct Report {
    plugins: Vec<Owner>,
    /// What could not be taken back.
    remains: Vec<String>,
}

impl Report {
    /// Reloads `causes`, and then whoever has read a setting that this changed.
    fn reload(&mut self, ed: &mut Editor, mut causes: Causes) -> Result<()> {
        for _ in 0..MAX_ROUNDS {
            if causes.is_empty() {
                break;
            }
            let set = closed_set(ed, causes.clone());
            native::take_leave(ed, &Vec::from_iter(set.keys().copied()))?;
            causes = round::run(ed, &set, &causes, self)?;
        }
        Ok(())
    }

    fn announce(self, ed: &mut Editor) -> Result<()> {
        indexmap::IndexSet::<_>::from_iter(self.plugins).into_iter().try_for_each(|owner| {
            let event = if plugin(ed, owner).is_active() { Event::PluginLoaded } else { Event::PluginUnloaded };
            load::announce(ed, event, owner)
        })
    }

    fn show(&self, ed: &mut Editor, verb: &str) {
        // Bundled ones come and go with the configuration, and are no news beside it.
        let all = self.plugins.iter().filter_map(|&owner| registry::find(ed, owner)).enumerate();
        let named = all.filter(|(index, plugin)| *index == 0 || !plugin.is_bundled);
        let names: indexmap::IndexSet<_> = named.map(|(_, plugin)| plugin.name.to_string()).collect();
        let Some(first) = names.first() else { return };
        let remains: String = self.remains.iter().map(|what| format!("; {what}")).collect();
        let all = format!("{verb} {}{remains}", Vec::from_iter(names.iter().map(String::as_str)).join(", "));
        match names.len() - 1 {
            others @ 1.. if all.len() > ed.message_room() => {
                ed.message(format!("{verb} {first} and {others} more{remains}"))
            }
            _ => ed.message(all),
        }
    }
}
