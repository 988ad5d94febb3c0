//! Who has to start anew together.

use crate::registry::{self, Plugin, Registry};
use indexmap::IndexMap;
use tenon_editor::owner::{Owner, Tie};
use tenon_editor::{Editor, Str};

/// Plugins, each with the reason to reload it. [`Owner::START_UP`] among them stands for all that start-up loads.
pub type Causes = IndexMap<Owner, Str>;

pub fn closed_set(ed: &Editor, mut set: Causes) -> Causes {
    let mut ties: Vec<_> = ed.ledger.ties().collect();
    ties.sort_by_key(|&(user, used, _)| (user, used));
    let mut next = 0;
    while let Some((&member, _)) = set.get_index(next) {
        let name = registry::find(ed, member).map_or("the configuration".into(), |plugin| plugin.name.clone());
        let mut join = |other: Owner, why: &dyn Fn() -> String| {
            if registry::find(ed, other).is_none_or(Plugin::is_active) {
                set.entry(other).or_insert_with(|| why().into());
            }
        };
        for &(user, used, tie) in &ties {
            if used == member && needs_reloading_with(ed, user, used, tie) {
                join(user, &|| format!("it uses {name}"));
            }
            if user == member && may_have_set_up(ed, user, used, tie) {
                join(used, &|| format!("{name} uses it"));
            }
        }
        for plugin in Registry::all(ed).iter().filter(|plugin| comes_with(plugin, member)) {
            join(plugin.owner, &|| format!("{name} loads it"));
        }
        next += 1;
    }
    set
}

fn is_bundled(ed: &Editor, owner: Owner) -> bool {
    registry::find(ed, owner).is_some_and(|plugin| plugin.is_bundled)
}

/// A bundled plugin calls others only to serve them, as completion calls 'omnifunc'.
fn needs_reloading_with(ed: &Editor, user: Owner, used: Owner, tie: Tie) -> bool {
    tie == Tie::Hold || !is_bundled(ed, user) || is_bundled(ed, used)
}

/// What a bundled plugin is asked to do goes with the one that asked. The rest, such as a terminal, is the user's.
fn may_have_set_up(ed: &Editor, user: Owner, used: Owner, tie: Tie) -> bool {
    tie == Tie::Hold || !is_bundled(ed, user) && !is_bundled(ed, used)
}

/// One that nobody started is there because the configuration put it on 'runtimepath'.
fn comes_with(plugin: &Plugin, member: Owner) -> bool {
    match plugin.current.started_by {
        Some(starter) => starter == member,
        None => member == Owner::START_UP && !plugin.is_bundled,
    }
}

/// Those whom a finished replay has left with an outdated setting.
pub fn because_they_read(misled: Vec<(Owner, String)>) -> Causes {
    misled.into_iter().map(|(reader, what)| (reader, format!("it read the {what}").into())).collect()
}
