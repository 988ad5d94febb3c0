//! Loading a plugin on first use of a command, function, key or filetype that its manifest declares.

use crate::load;
use crate::manifest::{Manifest, Triggers, command_name};
use crate::registry::{self, Generation, Plugin, Registry, State, plugin};
use bstr::ByteSlice;
use tenon_editor::autocmd::{Action, Autocmd, Event, Occasion};
use tenon_editor::input::{MapAction, MapModes, MapTarget, Mapping, Remap};
use tenon_editor::options::OptionId;
use tenon_editor::owner::{Context, Owner};
use tenon_editor::services::Missing;
use tenon_editor::{Editor, Func, Result, Str, Value, error};
use tenon_runtime::Bundle;

/// Leaves a plugin unloaded, with stand-ins for its keys, filetypes and options.
pub fn postpone(ed: &mut Editor, owner: Owner, manifest: Manifest) -> Result<()> {
    let triggers = manifest.lazy.clone().unwrap_or_default();
    let current = &mut plugin(ed, owner).current;
    if std::mem::replace(&mut current.state, State::Lazy) == State::Lazy {
        return Ok(());
    }
    current.manifest = manifest;
    let result = ed.with_context(Context { owner, ..Context::default() }, |ed| {
        crate::declarations::of_folder(ed, owner)?;
        triggers.keys.iter().try_for_each(|keys| stand_in_for_keys(ed, owner, keys))?;
        stand_in_for_event(ed, owner, Event::FileType, &triggers.filetypes)?;
        stand_in_for_event(ed, owner, Event::OptionSet, &triggers.options)?;
        stand_in_for_start(ed, owner, &triggers.options)
    });
    ed.carry_on(result)
}

pub fn wake(ed: &mut Editor, owner: Owner) -> Result<()> {
    ed.as_user(|ed| load::start(ed, owner))
}

fn stand_in_for_keys(ed: &mut Editor, owner: Owner, declared: &str) -> Result<()> {
    let (modes, keys) = declared.split_once(' ').unwrap_or(("n", declared));
    let modes =
        MapModes::parse(modes.as_bytes()).ok_or_else(|| error!("E474: Invalid modes in the lazy keys '{declared}'"))?;
    let keys = ed.parse_keys(keys.as_bytes());
    let retyped = keys.clone();
    // An expression leaves a pending count, register or operator as it is. Keys that it returned would not be mapped.
    let load_and_retype = Func::from_closure("<lazy>", move |ed, _| {
        let result = ed.without_text_lock(|ed| wake(ed, owner));
        result.and_then(|()| ed.typeahead.prepend(&retyped, Remap::Yes)).map(|()| Value::Null)
    });
    let mapping =
        Mapping { expr: true, remap: Remap::Yes, ..Mapping::new(keys, MapAction::Func(load_and_retype), ed.context) };
    ed.map(MapTarget { modes, buffer: None, abbreviation: false }, mapping, false)
}

/// The event is sent again once the plugin is there to hear it.
fn stand_in_for_event(ed: &mut Editor, owner: Owner, event: Event, patterns: &[String]) -> Result<()> {
    let load_and_repeat = Func::from_closure("<lazy>", move |ed, _| {
        let matched = ed.autocmds.running.last().map(|running| running.matched.clone()).unwrap_or_default();
        wake(ed, owner)?;
        ed.as_user(|ed| ed.fire_with(Occasion::matching(event, matched).forced())).map(|_| Value::Null)
    });
    listen(ed, event, &patterns.join(","), &load_and_repeat)
}

/// `OptionSet` is not sent for what the init file sets.
fn stand_in_for_start(ed: &mut Editor, owner: Owner, options: &[String]) -> Result<()> {
    let mut ids = options.iter().filter_map(|name| OptionId::find(name.as_bytes()));
    if ed.starting && ids.any(|id| ed.setting(id).origin != Context::default()) {
        listen(
            ed,
            Event::VimEnter,
            "*",
            &Func::from_closure("<lazy>", move |ed, _| wake(ed, owner).map(|()| Value::Null)),
        )?;
    }
    Ok(())
}

pub fn listen(ed: &mut Editor, event: Event, patterns: &str, func: &Func) -> Result<()> {
    for subject in ed.autocmd_subjects(patterns.as_bytes())? {
        let (id, action) = (ed.autocmds.new_id(), Action::Func(func.clone()));
        let (description, context) = (Str::new(), ed.context);
        ed.add_autocmd(Autocmd {
            id,
            event,
            group: 0,
            subject,
            action,
            once: false,
            nested: true,
            description,
            context,
        });
    }
    Ok(())
}

/// Also while it is being reloaded, until its turn has come.
pub fn waits(own: &Generation) -> bool {
    own.state == State::Lazy || own.state == State::Loaded && own.started_by.is_none() && own.manifest.lazy.is_some()
}

fn lazy_plugins(ed: &Editor) -> impl Iterator<Item = (Owner, &Triggers)> {
    let lazy = Registry::all(ed).iter().filter(|plugin| waits(&plugin.current));
    lazy.filter_map(|plugin| Some((plugin.owner, plugin.current.manifest.lazy.as_ref()?)))
}

/// Whether a bundled plugin has been neither loaded nor unloaded, in any copy.
pub fn is_untouched(ed: &Editor, bundle: &Bundle) -> bool {
    let found = registry::named(ed, bundle.name.as_bytes()).and_then(|owner| registry::find(ed, owner));
    found.is_none_or(|plugin| plugin.epoch.is_none() && !plugin.is_held)
}

pub fn bundled_triggers(bundle: &Bundle) -> Option<Triggers> {
    thread_local! {
        /// Each call of a function that does not exist asks again.
        static PARSED: std::cell::RefCell<Vec<(&'static str, Option<Triggers>)>> = Default::default();
    }
    PARSED.with_borrow_mut(|parsed| {
        let index = parsed.iter().position(|(name, _)| *name == bundle.name).unwrap_or_else(|| {
            parsed.push((bundle.name, Manifest::parse(bundle.manifest).ok().and_then(|manifest| manifest.lazy)));
            parsed.len() - 1
        });
        parsed[index].1.clone()
    })
}

pub fn provide(ed: &mut Editor, missing: Missing<'_>) -> Result<bool> {
    let (Missing::Command(name) | Missing::Function(name) | Missing::Module(name)) = missing;
    let declares = |triggers: &Triggers| match missing {
        Missing::Command(_) => triggers.has_command(name),
        Missing::Function(_) => triggers.has_function(name),
        Missing::Module(_) => triggers.has_module(name),
    };
    let declared = lazy_plugins(ed).find(|(_, triggers)| declares(triggers)).map(|(owner, _)| owner);
    if let Some(owner) = declared {
        return wake(ed, owner).map(|()| true);
    }
    let has_module =
        |plugin: &Plugin| plugin.is_active() && plugin.current.manifest.lazy.as_ref().is_some_and(declares);
    if matches!(missing, Missing::Module(_)) && Registry::all(ed).iter().any(has_module) {
        return Ok(true);
    }
    // A look at the text spares parsing most manifests.
    let start = format!("\"{}", String::from_utf8_lossy(&name[..name.len().min(1)]));
    let mut bundles =
        tenon_runtime::PLUGINS.iter().filter(|bundle| bundle.manifest.contains(&start) && is_untouched(ed, bundle));
    let Some(bundle) = bundles.find(|bundle| bundled_triggers(bundle).is_some_and(|triggers| declares(&triggers)))
    else {
        return Ok(false);
    };
    // The user's own copy of an autoload script wins, whatever its folder is called.
    let script =
        name.rsplit_once_str("#").map(|(script, _)| [b"autoload/", &script.replace("#", "/")[..], b".vim"].concat());
    if matches!(missing, Missing::Function(_)) && script.is_some_and(|script| ed.runtime_file(&script).is_some()) {
        return Ok(false);
    }
    wake_bundle(ed, bundle).map(|()| true)
}

fn wake_bundle(ed: &mut Editor, bundle: &Bundle) -> Result<()> {
    let Some(root) = load::locate(ed, bundle.name.as_bytes())? else { return Ok(()) };
    let owner = Registry::of(ed).add(&root);
    wake(ed, owner)
}

/// Loads the bundled plugins that wait for their first use, and have not declared all of their rows.
pub fn wake_bundled(ed: &mut Editor) -> Result<()> {
    let mut waiting = tenon_runtime::PLUGINS
        .iter()
        .filter(|bundle| bundled_triggers(bundle).is_some_and(|own| own != Triggers::default()));
    waiting.try_for_each(|bundle| if is_untouched(ed, bundle) { wake_bundle(ed, bundle) } else { Ok(()) })
}

pub fn commands(ed: &Editor) -> Vec<String> {
    let bundled = tenon_runtime::PLUGINS.iter().filter(|bundle| is_untouched(ed, bundle)).filter_map(bundled_triggers);
    let all = lazy_plugins(ed).map(|(_, triggers)| triggers.clone()).chain(bundled);
    all.flat_map(|triggers| triggers.commands).map(|spelling| command_name(&spelling).0).collect()
}
