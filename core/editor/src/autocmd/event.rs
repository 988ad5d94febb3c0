//! The events that autocommands can wait for: Vim's and Neovim's, those of plugin loading, and those that plugins add.

use crate::extend::{Fields, intern};
use crate::owner::Slot;
use crate::{Editor, Result, bail};
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Event(u16);

macro_rules! events {
    ($($name:ident)*) => {
        enum Index { $($name),* }

        const NAMES: &[&str] = &[$(stringify!($name)),*];

        #[allow(non_upper_case_globals)]
        impl Event {
            $(pub const $name: Event = Event(Index::$name as u16);)*
        }
    };
}

events! {
    BufAdd BufDelete BufEnter BufFilePost BufFilePre BufHidden BufLeave BufModifiedSet BufNew BufNewFile BufReadCmd
    BufReadPost BufReadPre BufUnload BufWinEnter BufWinLeave BufWipeout BufWriteCmd BufWritePost BufWritePre ChanInfo
    ChanOpen CmdUndefined CmdlineChanged CmdlineEnter CmdlineLeave CmdlineLeavePre CmdwinEnter CmdwinLeave ColorScheme
    ColorSchemePre CursorHold CursorHoldI CursorMoved CursorMovedC CursorMovedI DiagnosticChanged DirChanged
    DirChangedPre EncodingChanged ExitPre FileAppendCmd FileAppendPost FileAppendPre FileChangedRO FileChangedShell
    FileChangedShellPost FileReadCmd FileReadPost FileReadPre FileType FileWriteCmd FileWritePost FileWritePre
    FilterReadPost FilterReadPre FilterWritePost FilterWritePre FocusGained FocusLost FuncUndefined GUIEnter GUIFailed
    InsertChange InsertCharPre InsertEnter InsertLeave InsertLeavePre KeyInputPre LspAttach LspDetach LspNotify
    LspProgress LspRequest LspTokenUpdate ModeChanged OptionSet PackChanged PackChangedPre PluginLoaded PluginUnloaded
    QuitPre RecordingEnter RecordingLeave RemoteReply SafeState SafeStateAgain SearchWrapped ShellCmdPost
    ShellFilterPost SigUSR1 Signal SourceCmd SourcePost SourcePre SpellFileMissing StdinReadPost StdinReadPre SwapExists
    Syntax TabClosed TabClosedPre TabEnter TabLeave TabNew TabNewEntered TermChanged TermClose TermEnter TermLeave
    TermOpen TermRequest TermResponse TermResponseAll TerminalOpen TerminalWinOpen TextChanged TextChangedI TextChangedP
    TextChangedT TextPutPost TextPutPre TextYankPost UIEnter UILeave User VimEnter VimLeave VimLeavePre VimResized
    VimResume VimSuspend WinClosed WinEnter WinLeave WinNew WinNewPre WinResized WinScrolled
}

/// Their patterns are matched against a word, such as the name of an option.
const NOT_ABOUT_A_FILE: &[Event] = &[
    Event::CmdUndefined,
    Event::CmdlineChanged,
    Event::CmdlineEnter,
    Event::CmdlineLeave,
    Event::CmdlineLeavePre,
    Event::CmdwinEnter,
    Event::CmdwinLeave,
    Event::ColorScheme,
    Event::ColorSchemePre,
    Event::CursorMovedC,
    Event::DirChanged,
    Event::DirChangedPre,
    Event::FileType,
    Event::FuncUndefined,
    Event::KeyInputPre,
    Event::ModeChanged,
    Event::OptionSet,
    Event::PluginLoaded,
    Event::PluginUnloaded,
    Event::Signal,
    Event::Syntax,
    Event::TabClosed,
    Event::TermResponseAll,
    Event::User,
    Event::WinClosed,
    Event::WinResized,
    Event::WinScrolled,
];

#[derive(Clone, Copy)]
struct Added {
    is_about_a_file: bool,
    doc: &'static str,
}

thread_local! {
    /// A name keeps its place for good, so that those who listen to a plugin's event still do after its reload.
    static ADDED: RefCell<Vec<(&'static str, Option<Added>)>> = const { RefCell::new(Vec::new()) };
}

impl Event {
    /// Those that exist now.
    pub fn all() -> impl Iterator<Item = Event> {
        let count = NAMES.len() + ADDED.with_borrow(Vec::len);
        (0..count as u16).map(Event).filter(|event| event.index() < NAMES.len() || event.added().is_some())
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    fn added(self) -> Option<Added> {
        ADDED.with_borrow(|added| added[self.index().checked_sub(NAMES.len())?].1)
    }

    pub fn name(self) -> &'static str {
        NAMES
            .get(self.index())
            .copied()
            .unwrap_or_else(|| ADDED.with_borrow(|added| added[self.index() - NAMES.len()].0))
    }

    /// What the plugin that added it says of it.
    pub fn doc(self) -> &'static str {
        self.added().map_or("", |added| added.doc)
    }

    /// In any case, and by older names too.
    pub fn find(name: &[u8]) -> Option<Event> {
        const OLDER: [(&str, Event); 4] = [
            ("BufCreate", Event::BufAdd),
            ("BufRead", Event::BufReadPost),
            ("BufWrite", Event::BufWritePre),
            ("FileEncoding", Event::EncodingChanged),
        ];
        let mut known = Event::all().map(|event| (event.name(), event)).chain(OLDER);
        known.find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name)).map(|(_, event)| event)
    }

    /// Whether its patterns are matched against a file name, which is then made a full path.
    pub fn is_about_a_file(self) -> bool {
        self.added().map_or(!NOT_ABOUT_A_FILE.contains(&self), |added| added.is_about_a_file)
    }
}

/// A place in `ADDED`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct EventSlot(usize);

impl Slot for EventSlot {
    type State = Option<Added>;

    fn read(&self, _: &Editor) -> Option<Added> {
        ADDED.with_borrow(|added| added[self.0].1)
    }

    fn write(&self, _: &mut Editor, event: Option<Added>) {
        ADDED.with_borrow_mut(|added| added[self.0].1 = event);
    }

    fn describe(&self) -> String {
        format!("event {}", ADDED.with_borrow(|added| added[self.0].0))
    }
}

impl Editor {
    /// One that is built in stays as it is.
    pub fn add_event(&mut self, name: &str, fields: &dyn Fields) -> Result<()> {
        fields.check_keys(&["doc", "matches"])?;
        if !name.starts_with(|c: char| c.is_ascii_uppercase()) || !name.chars().all(|c| c.is_ascii_alphanumeric()) {
            bail!("E475: The name of an event is letters and digits, and starts with a capital: {name}");
        }
        let is_about_a_file = match fields.text("matches")? {
            "file" => true,
            "" | "text" => false,
            other => bail!("E475: An event matches file or text, not {other}"),
        };
        if Event::find(name.as_bytes()).is_some_and(|event| event.index() < NAMES.len()) {
            return Ok(());
        }
        let known = ADDED.with_borrow(|added| added.iter().position(|(own, _)| own.eq_ignore_ascii_case(name)));
        let place = known.unwrap_or_else(|| ADDED.with_borrow(Vec::len));
        if NAMES.len() + place >= usize::from(u16::MAX) {
            bail!("E475: Too many events");
        }
        ADDED.with_borrow_mut(|added| added.extend(known.is_none().then(|| (intern(name), None))));
        self.register(EventSlot(place), Some(Added { is_about_a_file, doc: fields.text("doc")? }));
        Ok(())
    }
}
