//! Script files: their numbers, the languages that run them, and finding them on 'runtimepath'.

use crate::autocmd::Event;
use crate::extend::Hook;
use crate::options::{opt, split_list};
use crate::owner::{Context, Owner};
use crate::{Editor, Result, bail, files};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use tenon_text::Str;

/// Counts from 1, as in `<SNR>1_`.
pub type ScriptId = u32;

/// Runs the file at a full path. `ed.context` is already that of the script.
pub type Language = fn(&mut Editor, &Path) -> Result<()>;

/// Deeper than this, a script that sources itself is stopped.
const MAX_SOURCE_DEPTH: usize = 200;

#[derive(Default)]
pub struct ScriptFiles {
    paths: IndexSet<PathBuf>,
    /// By extension, in the order that a folder's files are sourced. The first also takes any other name.
    pub languages: Vec<(&'static str, Language)>,
    /// The scripts being sourced, outermost first.
    pub sourcing: Vec<ScriptId>,
    /// Those that `:import autoload` has named, and that nothing has needed yet.
    pub unread: Vec<ScriptId>,
    /// The folders of the buffers that have been sourced, whose scripts are elsewhere.
    pub buffer_folders: FxHashMap<ScriptId, PathBuf>,
    /// The plugin of each file that has run as part of one.
    pub owners: FxHashMap<Str, Owner>,
    /// The folders of the bundled plugins in use. They are searched even when 'runtimepath' does not name them.
    pub bundled: Vec<PathBuf>,
}

impl ScriptFiles {
    pub fn id_of(&mut self, path: &Path) -> ScriptId {
        self.paths.insert_full(path.to_owned()).0 as ScriptId + 1
    }

    pub fn find(&self, path: &Path) -> Option<ScriptId> {
        self.paths.get_index_of(path).map(|index| index as ScriptId + 1)
    }

    pub fn path(&self, id: ScriptId) -> Option<&Path> {
        self.paths.get_index((id as usize).checked_sub(1)?).map(PathBuf::as_path)
    }

    /// Where the relative imports of a script start from.
    pub fn folder(&self, id: ScriptId) -> Option<&Path> {
        self.buffer_folders.get(&id).map(PathBuf::as_path).or_else(|| self.path(id)?.parent())
    }

    pub fn all(&self) -> impl Iterator<Item = (ScriptId, &Path)> {
        (1..).zip(self.paths.iter().map(PathBuf::as_path))
    }
}

impl Editor {
    /// Runs a script file in the language that its extension names.
    pub fn source(&mut self, path: &Path) -> Result<()> {
        let full = files::path::absolute(path);
        let name = Str::from(full.as_path());
        if self.ask_hook(Hook::SOURCE, &[name.clone().into()])?.is_some_and(|left| left.to_bool().unwrap_or(false)) {
            return Ok(());
        }
        if self.fire_for_name(Event::SourceCmd, &Str::from(path))? {
            return self.fire_for_name(Event::SourcePost, &name).map(drop);
        }
        self.fire_for_name(Event::SourcePre, &name)?;
        let languages = &self.script_files.languages;
        let language = languages.iter().find(|(extension, _)| full.extension().is_some_and(|own| own == *extension));
        let is_readable = full.metadata().is_ok_and(|file| !file.is_dir());
        let Some(&(_, run)) = language.or(languages.first()).filter(|_| is_readable) else {
            bail!("E484: Can't open file {}", path.display());
        };
        if self.script_files.sourcing.len() >= MAX_SOURCE_DEPTH {
            bail!("E169: Command too recursive");
        }
        self.run_file(&full, &|ed| run(ed, &full))?;
        self.fire_for_name(Event::SourcePost, &name).map(drop)
    }

    /// Runs `run` as the script at the full `path`, and as the plugin that holds it.
    pub fn run_file(&mut self, path: &Path, run: &dyn Fn(&mut Editor) -> Result<()>) -> Result<()> {
        let script = self.script_files.id_of(path);
        self.script_files.unread.retain(|&id| id != script);
        let source = |ed: &mut Editor| {
            if ed.context.owner != Owner::USER {
                ed.script_files.owners.insert(path.into(), ed.context.owner);
            }
            ed.script_files.sourcing.push(script);
            let result = ed.with_context(Context { script, line: 0, vim9: false, lua: false, ..ed.context }, run);
            ed.script_files.sourcing.pop();
            result
        };
        match self.services.loader.clone() {
            Some(loader) => loader.source(self, path, &source),
            None => source(self),
        }
    }

    /// The entries of 'runtimepath', with the bundled plugins that it lacks before those named `after`.
    pub fn search_path(&self) -> Vec<Str> {
        let mut entries = split_list(&self.string(opt::runtimepath));
        let bundled = self
            .script_files
            .bundled
            .iter()
            .map(|folder| Str::from(files::path::escape(&Str::from(folder.as_path()), b"*?[{$\\")));
        let missing: Vec<_> = bundled.filter(|folder| !entries.contains(folder)).collect();
        let first_after = entries.iter().position(|entry| entry.as_path().ends_with("after")).unwrap_or(entries.len());
        entries.splice(first_after..first_after, missing);
        entries
    }

    /// The files that match `pattern` below each folder of 'runtimepath', in order.
    /// Start packages count too while they are not on it: for the init file, and for one that loads on first use.
    pub fn runtime_files(&self, pattern: &[u8]) -> Vec<PathBuf> {
        // Plugin managers make the option's next value from the folders themselves.
        let folders = if pattern.is_empty() { split_list(&self.string(opt::runtimepath)) } else { self.search_path() };
        let below = |folder: &Str| match pattern {
            // So they would drop this one on a first start, just before a plugin installs something there.
            [] if folder.ends_with(b"/site") && !files::glob::has_wildcard(folder) => vec![folder.as_path().to_owned()],
            _ => self.files_below(folder, pattern),
        };
        let mut found: IndexSet<_> = folders.iter().flat_map(below).collect();
        if found.is_empty() || self.starting {
            found.extend(self.package_files("start", pattern));
        }
        found.into_iter().collect()
    }

    /// Comes before a script's own search for `pattern` on 'runtimepath', since help files may be made on demand.
    /// Gives the folder that holds them, which 'runtimepath' may lack.
    pub fn prepare_search(&mut self, pattern: &[u8]) -> Result<Option<Str>> {
        if !pattern.starts_with(b"doc/") {
            return Ok(None);
        }
        self.ask_hook(crate::extend::Hook::HELP_FILES, &[])?.map(|folder| folder.to_str()).transpose()
    }

    /// The first of [`Editor::runtime_files`].
    pub fn runtime_file(&self, pattern: &[u8]) -> Option<PathBuf> {
        let folders = self.search_path();
        let on_path = folders.iter().find_map(|folder| self.files_below(folder, pattern).into_iter().next());
        on_path.or_else(|| self.package_files("start", pattern).into_iter().next())
    }

    /// The files that match `pattern` in the packages of one kind, `start` or `opt`.
    pub fn package_files(&self, kind: &str, pattern: &[u8]) -> Vec<PathBuf> {
        let pattern = [format!("pack/*/{kind}/*/").as_bytes(), pattern].concat();
        split_list(&self.string(opt::packpath)).iter().flat_map(|folder| self.files_below(folder, &pattern)).collect()
    }

    /// As Neovim searches: also in the start packages, which join 'runtimepath' only after the init file.
    pub fn runtime_and_package_files(&self, pattern: &[u8]) -> Vec<PathBuf> {
        let all = self.runtime_files(pattern).into_iter().chain(self.start_package_files(pattern));
        IndexSet::<_>::from_iter(all).into_iter().collect()
    }

    /// The second part of [`Editor::runtime_and_package_files`].
    pub fn start_package_files(&self, pattern: &[u8]) -> Vec<PathBuf> {
        let sites = split_list(&self.string(opt::packpath));
        let packaged = ["pack/*/start/*/", "start/*/", "pack/*/start/*/after/"].into_iter().flat_map(|packages| {
            sites.iter().flat_map(move |site| self.files_below(site, &[packages.as_bytes(), pattern].concat()))
        });
        packaged.collect()
    }

    /// The files that match `pattern` below one entry of 'runtimepath' or 'packpath'.
    pub fn files_below(&self, folder: &[u8], pattern: &[u8]) -> Vec<PathBuf> {
        let found = self.glob(&[folder, b"/".as_slice(), pattern].concat());
        found.iter().map(|name| name.as_path().to_owned()).collect()
    }

    /// `<SNR>1_`, which `<SID>` and `s:` stand for in the running script.
    pub fn script_prefix(&self) -> Result<String> {
        match self.context.script {
            0 => bail!("E81: Using <SID> not in a script context"),
            script => Ok(format!("<SNR>{script}_")),
        }
    }

    /// The "Last set from" line that `:verbose` adds, when it is in effect and there is something to say.
    pub fn describe_origin(&self, context: Context) -> Option<String> {
        let path = self.script_files.path(context.script).filter(|_| self.number(opt::verbose) > 0)?;
        let mut text = format!("\tLast set from {}", files::path::with_tilde(&Str::from(path)));
        if context.line > 0 {
            text += &format!(" line {}", context.line);
        }
        // A script that captures this reads the line number off its end.
        let is_captured = !self.messages.captures.is_empty() || self.messages.redirected.is_some();
        let plugin = self.services.loader.as_ref().and_then(|loader| loader.name_of(self, context.owner));
        if let Some(plugin) = plugin.filter(|_| !is_captured) {
            text += &format!(" (plugin {plugin})");
        }
        Some(text)
    }
}
