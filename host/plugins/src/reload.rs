//! Reloading and unloading.

use crate::inheritance::Inherited;
use crate::layout::{Role, lua_module};
use crate::registry::{self, Generation, Registry, State, plugin};
use crate::{load, paths};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tenon_editor::autocmd::Event;
use tenon_editor::options::Target;
use tenon_editor::owner::{Owner, Replay};
use tenon_editor::{BufferId, Editor, ErrorKind, Result, Str, error, opt};

/// How long to wait before looking again whether a plugin's code has left the stack.
const RETRY: Duration = Duration::from_millis(5);

/// The folders of files for one filetype, the variable that says they are in use, and their names.
const FILETYPE_FILES: [(&str, &str, &[&str]); 2] =
    [("ftplugin", "did_load_ftplugin", &["{}", "{}_*", "{}/*"]), ("indent", "did_indent_on", &["{}"])];

/// `owner`, and all who ran its code while they loaded, in load order.
fn with_users(ed: &Editor, owner: Owner) -> Vec<Owner> {
    let mut owners = vec![owner];
    let mut next = 0;
    while let Some(&used) = owners.get(next) {
        let users: Vec<_> = ed.ledger.users_of(used).filter(|user| !owners.contains(user)).collect();
        owners.extend(users);
        next += 1;
    }
    // Of two that loaded at one time, the user of the other comes first: its file is the outer one.
    owners.reverse();
    owners.sort_by_key(|&owner| registry::find(ed, owner).and_then(|plugin| plugin.epoch).unwrap_or(u64::MAX));
    owners
}

/// Runs `action` now, or as soon as none of the code that it concerns is on the stack.
fn when_idle(ed: &mut Editor, owner: Owner, action: fn(&mut Editor, Owner) -> Result<()>) -> Result<()> {
    let busy = ed.text_lock > 0
        || ed.ledger.loading() != Owner::USER
        || with_users(ed, owner).iter().any(|&one| ed.is_running(one));
    ed.as_user(|ed| {
        if !busy {
            return action(ed, owner);
        }
        tenon_events::timer::start(ed, RETRY, None, move |ed, _| when_idle(ed, owner, action));
        Ok(())
    })
}

pub fn reload(ed: &mut Editor, owner: Owner) -> Result<()> {
    when_idle(ed, owner, reload_now)
}

pub fn unload(ed: &mut Editor, owner: Owner) -> Result<()> {
    when_idle(ed, owner, unload_now)
}

fn unload_now(ed: &mut Editor, owner: Owner) -> Result<()> {
    if plugin(ed, owner).current.state == State::Unloaded {
        return Ok(());
    }
    let inherited = Inherited::note(ed);
    ed.disown(owner);
    inherited.follow(ed);
    let plugin = plugin(ed, owner);
    let old = std::mem::take(&mut plugin.current);
    plugin.error = Str::new();
    // Loading it again starts from the init file, and from nothing else.
    plugin.current.files.extend(old.files.into_iter().filter(|(_, file)| file.role == Role::Config));
    let root = plugin.root.clone();
    paths::remove(ed, &root)?;
    loaded_buffers(ed).into_iter().try_for_each(|buffer| refresh_syntax(ed, &root, buffer))?;
    load::announce(ed, Event::PluginUnloaded, owner)
}

/// One plugin's part in a reload.
struct Former {
    owner: Owner,
    generation: Generation,
    error: Str,
}

fn reload_now(ed: &mut Editor, changed: Owner) -> Result<()> {
    let root = plugin(ed, changed).root.clone();
    if !plugin(ed, changed).is_active() {
        let init_files: Vec<_> = plugin(ed, changed).current.files.keys().cloned().collect();
        if root.is_dir() {
            paths::add(ed, std::slice::from_ref(&root))?;
        }
        load::source_all(ed, &init_files)?;
        return if root.is_dir() { load::load(ed, &root) } else { Ok(()) };
    }
    let owners = with_users(ed, changed);
    let (inherited, colors) = (Inherited::note(ed), ed.global_string("colors_name"));
    let take = |&owner: &Owner| {
        let plugin = plugin(ed, owner);
        // Its triggers stay, since a plugin that is replayed before it may be the one that woke it.
        let manifest = plugin.current.started_by.map(|_| plugin.current.manifest.clone()).unwrap_or_default();
        let fresh = Generation { state: State::Loaded, manifest, ..Generation::default() };
        Former {
            owner,
            generation: std::mem::replace(&mut plugin.current, fresh),
            error: std::mem::take(&mut plugin.error),
        }
    };
    let formers: Vec<_> = owners.iter().map(take).collect();
    let started_by_them = release_started(ed, &owners);
    let replay = ed.begin_replay(&owners);
    let run = Run { owners: &owners, changed, colors, replay: &replay };

    if let Err(error) = formers.iter().try_for_each(|former| run.replay(ed, former)) {
        ed.abort_replay(replay);
        for Former { owner, generation, error } in formers {
            (plugin(ed, owner).current, plugin(ed, owner).error) = (generation, error);
        }
        started_by_them.into_iter().for_each(|(owner, by)| plugin(ed, owner).current.started_by = Some(by));
        if matches!(error.kind, ErrorKind::Exit(_)) {
            return Err(error);
        }
        let plugin = plugin(ed, changed);
        plugin.note_error(&error, &root);
        return Err(error!("{} was not reloaded: {}", plugin.name, plugin.error));
    }
    ed.commit_replay(replay);
    inherited.follow(ed);
    for (owner, _) in started_by_them {
        if plugin(ed, owner).current.started_by.is_none() {
            unload_now(ed, owner)?;
        }
    }
    owners.iter().try_for_each(|&owner| {
        plugin(ed, owner).generation += 1;
        load::announce(ed, Event::PluginLoaded, owner)
    })
}

/// Marks the plugins that `owners` added as not started, and returns each with the one that had added it.
fn release_started(ed: &mut Editor, owners: &[Owner]) -> Vec<(Owner, Owner)> {
    let started = Registry::all(ed).iter().filter_map(|plugin| Some((plugin.owner, plugin.current.started_by?)));
    let started: Vec<_> = started.filter(|(_, by)| owners.contains(by)).collect();
    started.iter().for_each(|&(owner, _)| plugin(ed, owner).current.started_by = None);
    started
}

struct Run<'a> {
    owners: &'a [Owner],
    changed: Owner,
    /// The colour scheme that was in use.
    colors: Option<Str>,
    replay: &'a Replay,
}

impl Run<'_> {
    fn replay(&self, ed: &mut Editor, former: &Former) -> Result<()> {
        let epoch = plugin(ed, former.owner).epoch.unwrap_or(ed.ledger.epoch());
        // An error that an unchanged plugin had all along must not block the reload of another.
        let had_errors = former.owner != self.changed && former.generation.state == State::Failed;
        let window = plugin(ed, former.owner).window.filter(|&window| ed.window(window).is_ok()).unwrap_or(ed.win().id);
        let source = |ed: &mut Editor| ed.in_window(window, |ed| self.source_again(ed, former));
        self.replay.at(ed, epoch, |ed| if had_errors { source(ed) } else { ed.catching(source) })
    }

    fn source_again(&self, ed: &mut Editor, former: &Former) -> Result<()> {
        let (owner, root) = (former.owner, plugin(ed, former.owner).root.clone());
        // What another of the reloaded plugins sourced, that one sources again if it still wants to.
        let is_ours = |by: Owner| !self.owners.contains(&by);
        let earlier = |role: Role| -> Vec<PathBuf> {
            let files = former
                .generation
                .files
                .iter()
                .filter(|(path, file)| file.role == role && is_ours(file.by) && path.exists());
            files.map(|(path, _)| path.clone()).collect()
        };
        source_new(ed, owner, earlier(Role::Config))?;
        if former.generation.started_by.is_some_and(is_ours) {
            load::prepare(ed, owner)?;
            source_new(ed, owner, load::first_files(ed, &root))?;
            source_new(ed, owner, paths::scripts_in(ed, &root, "after/plugin/**/*"))?;
        }
        source_new(ed, owner, earlier(Role::Detection))?;
        source_new(ed, owner, earlier(Role::Module))?;
        for path in earlier(Role::LuaModule) {
            if let Some(name) =
                path.strip_prefix(&root).ok().and_then(lua_module).filter(|_| !is_sourced(ed, owner, &path))
            {
                ed.call("luaeval", &["require(_A) and nil".into(), name.into()])?;
            }
        }
        let is_in_use = |path: &PathBuf| {
            self.colors.as_ref().is_some_and(|name| path.file_stem() == Some(name.as_path().as_os_str()))
        };
        source_new(ed, owner, earlier(Role::Colors).into_iter().filter(is_in_use).collect())?;
        loaded_buffers(ed).into_iter().try_for_each(|buffer| apply_filetype_files(ed, &root, buffer))
    }
}

fn is_sourced(ed: &mut Editor, owner: Owner, path: &Path) -> bool {
    plugin(ed, owner).current.files.contains_key(path)
}

/// Sources those of `files` that the new generation has not.
fn source_new(ed: &mut Editor, owner: Owner, files: Vec<PathBuf>) -> Result<()> {
    files
        .into_iter()
        .try_for_each(|file| if is_sourced(ed, owner, &file) { Ok(()) } else { load::source_all(ed, &[file]) })
}

/// The files of the plugin in `root` that apply to a buffer.
pub fn filetype_files(ed: &Editor, root: &Path, buffer: BufferId) -> Vec<PathBuf> {
    let filetype = ed.buffer(buffer).map(|buffer| buffer.options.string(opt::filetype).to_string()).unwrap_or_default();
    let kinds = FILETYPE_FILES.iter().filter(|(_, switch, _)| ed.variables.global.contains(switch));
    let mut files = Vec::new();
    for (folder, _, stems) in kinds {
        for name in filetype.split('.').filter(|name| !name.is_empty()) {
            for place in [root.join(folder), root.join("after").join(folder)] {
                files.extend(stems.iter().flat_map(|stem| paths::scripts_in(ed, &place, &stem.replace("{}", name))));
            }
        }
    }
    files
}

fn apply_filetype_files(ed: &mut Editor, root: &Path, buffer: BufferId) -> Result<()> {
    let files = filetype_files(ed, root, buffer);
    if !files.is_empty() {
        ed.in_buffer(buffer, |ed| load::source_all(ed, &files))?;
    }
    refresh_syntax(ed, root, buffer)
}

/// Syntax items cannot be taken out one file at a time, so a buffer that `root` has a file for gets all of them anew.
fn refresh_syntax(ed: &mut Editor, root: &Path, buffer: BufferId) -> Result<()> {
    let syntax = ed.buffer(buffer)?.options.string(opt::syntax);
    let has_file =
        |name: &str| ["syntax", "after/syntax"].iter().any(|folder| root.join(format!("{folder}/{name}.vim")).exists());
    if !syntax.lossy().split('.').any(has_file) {
        return Ok(());
    }
    ed.in_buffer(buffer, |ed| ed.set_option(opt::syntax, syntax, Target::Local))
}

fn loaded_buffers(ed: &Editor) -> Vec<BufferId> {
    ed.buffers().filter(|buffer| buffer.loaded).map(|buffer| buffer.id).collect()
}
