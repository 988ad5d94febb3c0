//! Sending new code the events that a fresh start with the same files open would have sent it.

use super::inheritance::Inherited;
use super::leftovers::Leftovers;
use crate::registry;
use crate::start_up::go_on;
use crate::{load, paths};
use std::mem::take;
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::{Audience, DetectedFiletype, Event, Occasion};
use tenon_editor::buffers::Opening;
use tenon_editor::options::{OptionId, Scope, Target};
use tenon_editor::owner::Owner;
use tenon_editor::{BufferId, Editor, Result, Str, WindowId, opt};

/// The folders of files for one filetype, the group whose autocommand sources them, and their names.
const FILETYPE_FILES: [(&str, &str, &[&str]); 2] =
    [("ftplugin", "filetypeplugin", &["{}", "{}_*", "{}/*"]), ("indent", "filetypeindent", &["{}"])];

/// Runs `action`, and then gives each window that still shows its buffer the cursor and the scrolling that it had.
fn keeping_views<T>(ed: &mut Editor, action: impl FnOnce(&mut Editor) -> T) -> T {
    let view =
        |own: &tenon_editor::Window| (own.cursor, own.wanted_column, own.top_line, own.skipped_rows, own.left_column);
    let views: Vec<_> = ed.windows().map(|window| (window.id, window.buffer, view(window))).collect();
    let result = action(ed);
    for (id, buffer, view) in views {
        if let Some(own) = ed.window_mut(id).ok().filter(|window| window.buffer == buffer) {
            (own.cursor, own.wanted_column, own.top_line, own.skipped_rows, own.left_column) = view;
        }
    }
    ed.clamp_cursor();
    result
}

/// Runs `action` apart from whatever is going on, and then puts the user back where they were.
pub fn undisturbed<T>(ed: &mut Editor, action: impl FnOnce(&mut Editor) -> T) -> T {
    let (current, visual, running) = (ed.win().id, ed.visual.take(), take(&mut ed.autocmds.running));
    let vvars = ["hlsearch", "vim_did_enter", "vim_did_init"].map(|name| (name, ed.vvar(name)));
    let (group, modifiers) = (take(&mut ed.autocmds.current_group), take(&mut ed.modifiers));

    let result = keeping_views(ed, |ed| {
        let result = ed.with_autocmds(|ed| ed.keeping_repeats(action));
        if ed.window(current).is_ok() && ed.enter_window(current).is_ok() {
            ed.visual = visual;
        }
        result
    });

    vvars.into_iter().for_each(|(name, value)| _ = ed.set_vvar(name, value));
    (ed.autocmds.running, ed.autocmds.current_group, ed.modifiers) = (running, group, modifiers);
    result
}

pub struct Sending<'a> {
    /// Autocommands with a higher number are the new code's.
    pub audience: usize,
    pub owners: &'a [Owner],
    /// Their folders, in the order of 'runtimepath'.
    pub roots: &'a [PathBuf],
    pub leftovers: &'a Leftovers,
}

impl Sending<'_> {
    pub fn send(&self, ed: &mut Editor, inherited: &mut Inherited) -> Result<()> {
        let result = self.send_to_audience(ed, inherited);
        ed.autocmds.audience = None;
        result
    }

    fn send_to_audience(&self, ed: &mut Editor, inherited: &mut Inherited) -> Result<()> {
        let is_open = |id: BufferId| ed.is_shielded(id) && !self.leftovers.holds(id);
        let buffers: Vec<_> =
            ed.buffers().filter(|buffer| buffer.loaded && is_open(buffer.id)).map(|buffer| buffer.id).collect();
        let splits = ed.windows().filter(|window| window.float.is_none() && is_open(window.buffer));
        let mut windows: Vec<_> = splits.map(|window| window.id).collect();
        windows.sort_by_key(|&window| window == ed.win().id);
        let is_elsewhere = !windows.contains(&ed.win().id);

        let globals = ed.options.global.clone();
        for buffer in buffers {
            if ed.buffer(buffer).is_ok() {
                inherited.follow_handlers(ed, buffer, &globals);
                // A handler may go to where the file was last left, which later handlers must not take for the user's place.
                let result = keeping_views(ed, |ed| ed.in_buffer(buffer, |ed| self.open_buffer(ed)));
                go_on(ed, result)?;
            }
        }
        for &window in &windows {
            let result = self.enter_window(ed, window, windows.len() > 1);
            go_on(ed, result)?;
        }
        if ed.autocmds.has_entered {
            ed.set_vvar("vim_did_enter", 1);
            let first_wait = [Event::UIEnter, Event::CursorMoved, Event::SafeState].into_iter();
            for event in
                [Event::VimEnter].into_iter().chain(first_wait.filter(|_| ed.is_interactive())).collect::<Vec<_>>()
            {
                // A fresh start has no plugin's float or scratch buffer that the cursor could be in.
                let result = match windows.first().filter(|&&first| is_elsewhere && ed.window(first).is_ok()) {
                    Some(&first) => ed.in_window(first, |ed| self.fire(ed, Occasion::new(event))),
                    None => self.fire(ed, Occasion::new(event)),
                };
                go_on(ed, result)?;
            }
        }
        Ok(())
    }

    fn address(&self, ed: &mut Editor, filetype: Str) {
        ed.autocmds.audience = Some(Audience { after: self.audience, buffer: ed.buf().id, filetype });
    }

    fn fire(&self, ed: &mut Editor, occasion: Occasion) -> Result<()> {
        self.address(ed, ed.string(opt::filetype));
        ed.fire_with(occasion).map(drop)
    }

    fn open_buffer(&self, ed: &mut Editor) -> Result<()> {
        let (buffer, filetypes_set) = (ed.buf().id, ed.autocmds.filetypes_set);
        self.address(ed, ed.string(opt::filetype));
        for root in self.roots {
            let files = files_for(ed, root, buffer, |number| number <= self.audience);
            load::source_all(ed, &files)?;
        }
        let (name, kind) = (ed.buf().full_name(), ed.string(opt::buftype));
        if !name.is_empty() && ed.handles(Event::BufReadCmd, &name) {
            // Its text is a plugin's picture of something else, which the new code has to know.
            if !ed.buf().is_modified() {
                ed.unshielded(|ed| ed.reload_buffer(&Opening::default()))?;
            }
        } else if !name.is_empty() && (kind.is_empty() || kind == "help") {
            self.read_file(ed)?;
        }
        let filetype = ed.string(opt::filetype);
        if ed.autocmds.filetypes_set == filetypes_set && !filetype.is_empty() {
            self.fire(ed, Occasion::matching(Event::FileType, filetype))?;
            self.roots.iter().try_for_each(|root| refresh_syntax(ed, root, buffer))?;
        }
        share_window_options(ed);
        Ok(())
    }

    /// The type is detected anew, unless it was chosen by hand or by a plugin that stays.
    fn read_file(&self, ed: &mut Editor) -> Result<()> {
        let old = ed.setting(opt::filetype).clone();
        let (setter, was_detected) = (old.origin.owner, ed.buf().states.get::<DetectedFiletype>().is_some());
        let is_theirs = was_detected && (self.owners.contains(&setter) || self.owners.contains(&Owner::START_UP));
        let by_rules = was_detected && registry::find(ed, setter).is_some_and(|plugin| plugin.is_bundled);
        let is_open = is_theirs && setter != Owner::USER || by_rules || old.string().is_empty();
        if is_open {
            ed.buf_mut().options.store(opt::filetype, "");
        }
        let events: &[_] =
            if ed.buf().stamp.is_some() { &[Event::BufReadPre, Event::BufReadPost] } else { &[Event::BufNewFile] };
        let result = events.iter().try_for_each(|&event| {
            self.address(ed, old.string());
            ed.autocmds.did_filetype = !is_open;
            ed.fire(event).map(drop)
        });
        ed.autocmds.did_filetype = false;
        let found = ed.string(opt::filetype);
        match () {
            () if !is_open && found != old.string() => ed.set_option(opt::filetype, old.string(), Target::Local)?,
            () if is_open && found.is_empty() && is_theirs => ed.set_option(opt::filetype, "", Target::Local)?,
            () if is_open && found.is_empty() => ed.buf_mut().options.put(opt::filetype, Some(old)),
            () => {}
        }
        result
    }

    fn enter_window(&self, ed: &mut Editor, window: WindowId, is_one_of_many: bool) -> Result<()> {
        let is_left = window != ed.win().id;
        let events = [
            (Event::BufWinEnter, true),
            (Event::WinEnter, is_one_of_many),
            (Event::BufEnter, true),
            (Event::WinLeave, is_left),
        ];
        for (event, is_due) in events {
            if is_due && ed.window(window).is_ok() {
                ed.in_window(window, |ed| self.fire(ed, Occasion::new(event)))?;
            }
        }
        Ok(())
    }
}

/// The files of the plugin in `root` that apply to a buffer.
pub fn filetype_files(ed: &Editor, root: &Path, buffer: BufferId) -> Vec<PathBuf> {
    files_for(ed, root, buffer, |_| true)
}

/// Only of the kinds that are switched on, by an autocommand whose number passes.
fn files_for(ed: &Editor, root: &Path, buffer: BufferId, passes: impl Fn(usize) -> bool) -> Vec<PathBuf> {
    let filetype = ed.buffer(buffer).map(|buffer| buffer.options.string(opt::filetype).to_string()).unwrap_or_default();
    let is_on = |group: &str| {
        let group = ed.autocmds.find_group(group.as_bytes());
        ed.autocmds.of(Event::FileType).any(|autocmd| Some(autocmd.group) == group && passes(autocmd.id))
    };
    let mut files = Vec::new();
    for (folder, _, stems) in FILETYPE_FILES.iter().filter(|(_, group, _)| is_on(group)) {
        for name in filetype.split('.').filter(|name| !name.is_empty()) {
            for place in [root.join(folder), root.join("after").join(folder)] {
                files.extend(stems.iter().flat_map(|stem| paths::scripts_in(ed, &place, &stem.replace("{}", name))));
            }
        }
    }
    files
}

/// A syntax file expects an empty slate, so a buffer that `root` has one for gets all of them anew.
pub fn refresh_syntax(ed: &mut Editor, root: &Path, buffer: BufferId) -> Result<()> {
    let syntax = ed.buffer(buffer)?.options.string(opt::syntax);
    let folders = [root.join("syntax"), root.join("after/syntax")];
    let has_file = |name: &str| folders.iter().any(|folder| !paths::scripts_in(ed, folder, name).is_empty());
    if syntax.is_empty() || !syntax.lossy().split('.').any(has_file) {
        return Ok(());
    }
    let audience = ed.autocmds.audience.take();
    let result = ed.in_buffer(buffer, |ed| ed.set_option(opt::syntax, syntax, Target::Local));
    ed.autocmds.audience = audience;
    result
}

/// A buffer's events are sent in one window. Its other windows would have copied what they set there.
fn share_window_options(ed: &mut Editor) {
    let (current, buffer) = (ed.win().id, ed.buf().id);
    let others: Vec<_> =
        ed.windows().filter(|own| own.buffer == buffer && own.id != current).map(|own| own.id).collect();
    for id in OptionId::all().filter(|id| matches!(id.row().scope, Scope::Window | Scope::GlobalOrWindow)) {
        let setting = ed.win().options.get(id).filter(|setting| setting.origin.owner != Owner::USER).cloned();
        if setting.is_none() || !ed.window_option_is_claimed(id, current) {
            continue;
        }
        for &window in &others {
            if !ed.window_option_is_claimed(id, window) {
                _ = ed.window_mut(window).map(|window| window.options.put(id, setting.clone()));
            }
        }
        let global = ed.options.global.get(id).map(|setting| setting.value.to_str().ok());
        for options in ed.buf_mut().visits.iter_mut().filter_map(|visit| visit.options.as_mut()) {
            if options
                .get(id)
                .is_none_or(|own| own.origin.owner != Owner::USER || Some(own.value.to_str().ok()) == global)
            {
                options.put(id, setting.clone());
            }
        }
    }
}
