//! The part of starting that runs scripts: the profile, the init file and the plugins. Saving the init file runs it again.

use crate::registry::{CONFIG, Registry, plugin};
use crate::{load, paths, watch};
use std::path::{Path, PathBuf};
use tenon_editor::files::path::absolute;
use tenon_editor::owner::{Epoch, Owner, Tie};
use tenon_editor::{Editor, ErrorKind, Result, Str, opt};

/// The bundle with a folder of Ex commands for each profile, and in it a file for each stage of starting.
const PROFILES: &str = "profiles";

#[derive(Clone, Debug, Default)]
pub enum Init {
    /// `-u NONE`: no stage of the profile but the first.
    #[default]
    Nothing,
    /// `-u NORC`.
    Skipped,
    /// `-u FILE`.
    File(PathBuf),
    /// The first of these that exists, if any does.
    Found(Vec<PathBuf>),
}

#[derive(Default)]
struct StartUp {
    profile: &'static str,
    init: Init,
    epoch: Epoch,
    /// The init file that was read.
    file: Option<PathBuf>,
    config: Option<Owner>,
}

/// Comes before all else. What it sets belongs to no plugin, as if it were built in.
pub fn choose_profile(ed: &mut Editor, profile: &'static str) -> Result<()> {
    ed.state::<StartUp>().profile = profile;
    stage_commands(ed, "first").map_or(Ok(()), |commands| ed.execute(commands))
}

fn stage_commands(ed: &mut Editor, stage: &str) -> Option<&'static [u8]> {
    let name = format!("{}/{stage}.vim", ed.state::<StartUp>().profile);
    tenon_runtime::plugin(PROFILES)?.files.iter().find(|(own, _)| *own == name).map(|(_, commands)| *commands)
}

fn run_stage(ed: &mut Editor, stage: &str) -> Result<()> {
    let Some(commands) = stage_commands(ed, stage) else { return Ok(()) };
    let result = ed.load_as(Owner::START_UP, |ed| ed.execute(commands));
    go_on(ed, result)
}

/// An error in one step is shown, and the next step goes on.
pub fn go_on(ed: &mut Editor, result: Result<()>) -> Result<()> {
    match result {
        Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
        Err(error) => ed.show_error(&error),
        Ok(()) => {}
    }
    Ok(())
}

/// Runs the init file between the stages of the profile, and returns it.
pub fn configure(ed: &mut Editor, init: Init) -> Result<Option<PathBuf>> {
    let epoch = ed.ledger.epoch();
    let start_up = ed.state::<StartUp>();
    (start_up.init, start_up.epoch) = (init.clone(), epoch);
    if matches!(init, Init::Nothing) {
        return Ok(None);
    }
    run_stage(ed, "before-init")?;
    let file = init_file(ed);
    ed.state::<StartUp>().file = file.clone();
    if let Init::Found(candidates) = &init {
        candidates.iter().for_each(|candidate| watch::file(ed, Owner::START_UP, candidate));
    }
    match (&file, &init) {
        (Some(file), _) => {
            let result = source_config(ed, file, matches!(init, Init::Found(_)));
            go_on(ed, result)?
        }
        (None, Init::Found(_)) => run_stage(ed, "no-init")?,
        (None, _) => {}
    }
    run_stage(ed, "after-init")?;
    Ok(file)
}

fn init_file(ed: &mut Editor) -> Option<PathBuf> {
    match &ed.state::<StartUp>().init {
        Init::Nothing | Init::Skipped => None,
        Init::File(file) => Some(file.clone()),
        Init::Found(candidates) => candidates.iter().find(|file| file.is_file()).cloned(),
    }
}

/// Sources the user's init file as a plugin named `config`.
fn source_config(ed: &mut Editor, path: &Path, is_the_usual_one: bool) -> Result<()> {
    if is_the_usual_one {
        ed.on_behalf_of(Owner::START_UP, |ed| ed.call("setenv", &["MYVIMRC".into(), Str::from(path).into()]))?;
    }
    let path = absolute(path);
    let is_named_as_usual = ["init.vim", "init.lua", "vimrc"].iter().any(|name| path.ends_with(name));
    let folder = path.parent().filter(|folder| is_named_as_usual && paths::is_on_runtimepath(ed, folder));
    let owner = Registry::of(ed).add(folder.unwrap_or(&path));
    ed.ledger.tie(Owner::START_UP, owner, Tie::Hold);
    let start_up = ed.state::<StartUp>();
    start_up.config = Some(owner);
    if let Init::File(file) = &mut start_up.init {
        file.clone_from(&path);
    }
    let config = plugin(ed, owner);
    config.name = CONFIG.into();
    if config.is_held { Ok(()) } else { ed.source(&path) }
}

/// The last step of starting.
pub fn load_plugins(ed: &mut Editor) -> Result<()> {
    ed.set_vvar("vim_did_init", 1);
    let result = if ed.flag(opt::loadplugins) { load::load_plugins(ed) } else { Ok(()) };
    ed.ledger.end_start_up();
    go_on(ed, result)
}

/// Runs all of it again, with the editor saying that it is starting.
pub fn again(ed: &mut Editor) -> Result<()> {
    let (init, was_starting) = (ed.state::<StartUp>().init.clone(), std::mem::replace(&mut ed.starting, true));
    ["vim_did_init", "vim_did_enter"].iter().for_each(|name| _ = ed.set_vvar(name, 0));
    load::forget_progress(ed);
    let first_window = ed.tab().layout.windows()[0];
    let result = ed.in_window(first_window, |ed| configure(ed, init).and_then(|_| load_plugins(ed)));
    ed.starting = was_starting;
    result
}

/// Plugins do one thing when they are loaded at start-up, and another when they are loaded later.
pub fn as_if_starting<T>(ed: &mut Editor, applies: bool, action: impl FnOnce(&mut Editor) -> T) -> T {
    if !applies {
        return action(ed);
    }
    let (was_starting, had_entered) = (std::mem::replace(&mut ed.starting, true), ed.set_vvar("vim_did_enter", 0));
    let result = action(ed);
    ed.starting = was_starting;
    ed.set_vvar("vim_did_enter", had_entered);
    result
}

pub fn epoch(ed: &mut Editor) -> Epoch {
    ed.state::<StartUp>().epoch
}

pub fn config(ed: &mut Editor) -> Option<Owner> {
    ed.state::<StartUp>().config
}

/// Whether a fresh start would read another init file, or one where there was none.
pub fn has_other_init_file(ed: &mut Editor) -> bool {
    init_file(ed).is_some_and(|file| Some(file) != ed.state::<StartUp>().file)
}
