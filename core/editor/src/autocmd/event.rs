//! The events that autocommands can wait for: Vim's and Neovim's, and those of plugin loading.

macro_rules! events {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Event { $($name),* }

        impl Event {
            pub const ALL: &[Event] = &[$(Event::$name),*];

            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[$(stringify!($name)),*];
                NAMES[self as usize]
            }
        }
    };
}

events! {
    BufAdd BufDelete BufEnter BufFilePost BufFilePre BufHidden BufLeave BufModifiedSet BufNew BufNewFile BufReadCmd
    BufReadPost BufReadPre BufUnload BufWinEnter BufWinLeave BufWipeout BufWriteCmd BufWritePost BufWritePre ChanInfo
    ChanOpen CmdUndefined CmdlineChanged CmdlineEnter CmdlineLeave CmdlineLeavePre CmdwinEnter CmdwinLeave ColorScheme
    ColorSchemePre CompleteChanged CompleteDone CompleteDonePre CursorHold CursorHoldI CursorMoved CursorMovedC
    CursorMovedI DiagnosticChanged DiffUpdated DirChanged DirChangedPre EncodingChanged ExitPre FileAppendCmd
    FileAppendPost FileAppendPre FileChangedRO FileChangedShell FileChangedShellPost FileReadCmd FileReadPost
    FileReadPre FileType FileWriteCmd FileWritePost FileWritePre FilterReadPost FilterReadPre FilterWritePost
    FilterWritePre FocusGained FocusLost FuncUndefined GUIEnter GUIFailed InsertChange InsertCharPre InsertEnter
    InsertLeave InsertLeavePre KeyInputPre LspAttach LspDetach LspNotify LspProgress LspRequest LspTokenUpdate MenuPopup
    ModeChanged OptionSet PackChanged PackChangedPre PluginLoaded PluginUnloaded QuickFixCmdPost QuickFixCmdPre QuitPre
    RecordingEnter RecordingLeave RemoteReply SafeState SafeStateAgain SearchWrapped SessionLoadPost SessionLoadPre
    SessionWritePost ShellCmdPost ShellFilterPost SigUSR1 Signal SourceCmd SourcePost SourcePre SpellFileMissing
    StdinReadPost StdinReadPre SwapExists Syntax TabClosed TabClosedPre TabEnter TabLeave TabNew TabNewEntered
    TermChanged TermClose TermEnter TermLeave TermOpen TermRequest TermResponse TermResponseAll TerminalOpen
    TerminalWinOpen TextChanged TextChangedI TextChangedP TextChangedT TextPutPost TextPutPre TextYankPost UIEnter
    UILeave User VimEnter VimLeave VimLeavePre VimResized VimResume VimSuspend WinClosed WinEnter WinLeave WinNew
    WinNewPre WinResized WinScrolled
}

impl Event {
    /// In any case, and by older names too.
    pub fn find(name: &[u8]) -> Option<Event> {
        const OLDER: [(&str, Event); 4] = [
            ("BufCreate", Event::BufAdd),
            ("BufRead", Event::BufReadPost),
            ("BufWrite", Event::BufWritePre),
            ("FileEncoding", Event::EncodingChanged),
        ];
        let mut known = Event::ALL.iter().map(|&event| (event.name(), event)).chain(OLDER);
        known.find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name)).map(|(_, event)| event)
    }

    /// Whether its patterns are matched against a file name, which is then made a full path.
    pub fn is_about_a_file(self) -> bool {
        use Event::*;
        !matches!(
            self,
            CmdUndefined
                | CmdlineChanged
                | CmdlineEnter
                | CmdlineLeave
                | CmdlineLeavePre
                | CmdwinEnter
                | CmdwinLeave
                | ColorScheme
                | ColorSchemePre
                | CursorMovedC
                | DirChanged
                | DirChangedPre
                | FileType
                | FuncUndefined
                | KeyInputPre
                | MenuPopup
                | ModeChanged
                | OptionSet
                | PluginLoaded
                | PluginUnloaded
                | QuickFixCmdPost
                | QuickFixCmdPre
                | Signal
                | Syntax
                | TabClosed
                | TermResponseAll
                | User
                | WinClosed
                | WinResized
                | WinScrolled
        )
    }
}
