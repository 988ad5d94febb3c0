//! The current folder, of the editor, a tab page or a window.

use super::path;
use crate::autocmd::{Event, Occasion};
use crate::options::opt;
use crate::{Editor, Result, dict, error};
use tenon_text::Str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectoryScope {
    Global,
    Tab,
    Window,
}

fn current_directory() -> Str {
    std::env::current_dir().unwrap_or_default().into()
}

/// Why the folder changes.
#[derive(Clone, Copy, PartialEq)]
enum Reason {
    Command,
    /// Another window was entered.
    Window,
    /// Another file is current, under 'autochdir'.
    File,
}

impl Editor {
    /// The folder in force where no window or tab page has its own.
    pub fn global_directory(&self) -> Str {
        self.tabs.global_directory.clone().unwrap_or_else(current_directory)
    }

    /// The narrowest scope that has a folder of its own.
    pub fn directory_scope(&self) -> DirectoryScope {
        match (&self.win().directory, &self.tab().directory) {
            (Some(_), _) => DirectoryScope::Window,
            (_, Some(_)) => DirectoryScope::Tab,
            _ => DirectoryScope::Global,
        }
    }

    /// `:cd`, `:tcd` or `:lcd`.
    pub fn change_directory(&mut self, folder: &Str, scope: DirectoryScope) -> Result<()> {
        self.go_to_directory(folder, scope, Reason::Command)
    }

    /// 'autochdir'.
    pub(crate) fn follow_current_file(&mut self) -> Result<()> {
        if self.flag(opt::autochdir)
            && let Some(folder) = self.buf().full_name.as_path().parent().filter(|folder| folder.is_dir())
        {
            self.go_to_directory(&folder.into(), self.directory_scope(), Reason::File)?;
        }
        Ok(())
    }

    fn go_to_directory(&mut self, folder: &Str, scope: DirectoryScope, reason: Reason) -> Result<()> {
        self.check_sandbox()?;
        let (global, before) = (self.global_directory(), current_directory());
        let is_announced = match self.speaks_neovim() {
            true => path::full_name(folder) != before,
            false => *folder != before && folder.as_path().is_dir(),
        };
        if is_announced && (reason != Reason::File || path::full_name(folder) != before) {
            self.announce_directory(Event::DirChangedPre, folder, scope, reason)?;
        }
        std::env::set_current_dir(folder.as_path())
            .map_err(|_| error!("E344: Can't find directory \"{folder}\" in cdpath"))?;
        let now = current_directory();
        self.win_mut().directory = (scope == DirectoryScope::Window).then(|| now.clone());
        if scope != DirectoryScope::Window {
            self.tab_mut().directory = (scope == DirectoryScope::Tab).then(|| now.clone());
        }
        self.tabs.global_directory = (scope != DirectoryScope::Global).then_some(global);
        self.shorten_buffer_names();
        if now != before || is_announced && reason != Reason::File {
            self.announce_directory(Event::DirChanged, &now, scope, reason)?;
        }
        Ok(())
    }

    fn announce_directory(&mut self, event: Event, folder: &Str, scope: DirectoryScope, reason: Reason) -> Result<()> {
        if self.speaks_neovim() && self.autocmds.running.iter().any(|running| running.event == event) {
            return Ok(());
        }
        let scope_name = ["global", "tabpage", "window"][scope as usize];
        let (scope_name, pattern) = if reason == Reason::File { ("window", "auto") } else { (scope_name, scope_name) };
        let occasion = Occasion { file: Some(folder.clone()), ..Occasion::matching(event, pattern.into()) };
        let key = if event == Event::DirChanged { "cwd" } else { "directory" };
        let details = dict! { key => folder, "scope" => scope_name, "changed_window" => reason == Reason::Window };
        self.with_event(details, |ed| ed.fire_with(occasion)).map(drop)
    }

    /// Like [`Editor::follow_window_directory`], with the events of that.
    pub(crate) fn enter_window_directory(&mut self) -> Result<()> {
        let own = self.win().directory.clone().or_else(|| self.tab().directory.clone());
        let new = own.or_else(|| self.tabs.global_directory.clone()).filter(|wanted| *wanted != current_directory());
        let announce = |ed: &mut Editor, event| {
            new.as_ref()
                .map_or(Ok(()), |folder| ed.announce_directory(event, folder, ed.directory_scope(), Reason::Window))
        };
        announce(self, Event::DirChangedPre)?;
        self.follow_window_directory();
        announce(self, Event::DirChanged)
    }

    /// Goes to the folder of the window that has just become current.
    pub(crate) fn follow_window_directory(&mut self) {
        let wanted = match self.win().directory.clone().or_else(|| self.tab().directory.clone()) {
            Some(own) => {
                self.tabs.global_directory = Some(self.global_directory());
                own
            }
            None if let Some(global) = self.tabs.global_directory.take() => global,
            None => return,
        };
        if wanted != current_directory() && std::env::set_current_dir(wanted.as_path()).is_ok() {
            self.shorten_buffer_names();
        }
    }

    fn shorten_buffer_names(&mut self) {
        for buffer in self.buffers.iter_mut().filter(|buffer| !buffer.name.is_empty() && !buffer.is_scratch()) {
            buffer.name = path::relative(&buffer.full_name);
        }
    }
}
