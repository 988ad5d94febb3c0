//! Taking a plugin out for good.

use super::closed_set::{because_they_read, closed_set};
use super::events::refresh_syntax;
use super::inheritance::Inherited;
use super::leftovers::Leftovers;
use super::{Causes, Report};
use crate::registry::{self, Generation, State, plugin};
use crate::{native, paths};
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Result, Str};

pub fn unload(ed: &mut Editor, owner: Owner) -> Result<()> {
    if plugin(ed, owner).current.state == State::Unloaded {
        return Ok(());
    }
    let name = plugin(ed, owner).name.clone();
    let users: Vec<_> = ed.ledger.ties().filter(|tie| tie.1 == owner).map(|tie| tie.0).collect();
    let is_script =
        |used: &Owner| registry::find(ed, *used).is_some_and(|plugin| plugin.is_active() && !plugin.is_bundled);
    let used: Vec<_> = ed.ledger.ties().filter(|tie| tie.0 == owner).map(|tie| tie.1).filter(is_script).collect();
    let is_its_own =
        |used: &Owner| registry::find(ed, *used).is_some_and(|plugin| plugin.current.started_by == Some(owner));
    let owners: Vec<_> = std::iter::once(owner).chain(used.iter().copied().filter(is_its_own)).collect();

    native::take_leave(ed, &owners)?;
    let mut report = Report { plugins: owners.clone(), remains: Vec::new() };
    let readers = take_out(ed, &owners, &mut report)?;
    plugin(ed, owner).is_held = true;
    owners.iter().try_for_each(|&owner| forget(ed, owner))?;

    // Reloading one of its users would only bring it back.
    let set_up = used.into_iter().map(|used| (used, Str::from(format!("{name} had set it up"))));
    let mut causes: Causes = readers.into_iter().chain(set_up).filter(|(other, _)| !owners.contains(other)).collect();
    causes.retain(|&other, why| {
        !closed_set(ed, Causes::from([(other, why.clone())])).keys().any(|one| users.contains(one))
    });
    let holders =
        users.iter().filter_map(|&user| registry::find(ed, user)).filter(|user| user.is_active() && !user.is_bundled);
    report.remains.extend(holders.map(|user| format!("{} may still call it", user.name)).min());
    let mut followers = Report::default();
    let result = followers.reload(ed, causes);
    report.show(ed, "Unloaded");
    report.announce(ed).and(followers.announce(ed)).and(result)
}

pub fn bury(ed: &mut Editor, owner: Owner) -> Result<()> {
    match plugin(ed, owner).current.state {
        State::Failed => take_out(ed, &[owner], &mut Report::default()).map(drop),
        _ => Ok(()),
    }
}

/// Returns those who have read a setting that is now different.
fn take_out(ed: &mut Editor, owners: &[Owner], report: &mut Report) -> Result<Causes> {
    let old_globals = ed.options.global.clone();
    let leftovers = Leftovers::set_aside(ed, owners)?;
    let replay = ed.begin_replay(owners, &[]);
    let mut inherited = Inherited::note(ed, owners, old_globals);
    let readers = because_they_read(ed.commit_replay(replay));
    inherited.follow_new_code(ed, &[]);
    report.remains.extend(leftovers.remove(ed)?.map(|_| "its windows stay open".into()));
    ed.fit_layout();
    Ok(readers)
}

fn forget(ed: &mut Editor, owner: Owner) -> Result<()> {
    let plugin = plugin(ed, owner);
    (plugin.current, plugin.error, plugin.reason) = (Generation::default(), Str::new(), Str::new());
    plugin.epoch = None;
    let root = plugin.root.clone();
    paths::remove(ed, &root)?;
    let buffers: Vec<_> = ed.buffers().filter(|buffer| buffer.loaded).map(|buffer| buffer.id).collect();
    buffers.into_iter().try_for_each(|buffer| refresh_syntax(ed, &root, buffer))
}
