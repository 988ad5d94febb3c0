//! Which mode the editor is in, and what that mode puts on the screen. The modes themselves are in `tenon-modes`.

use crate::keys::{Key, key_name};
use tenon_text::{Pos, Str};

/// The shape of a selection, a register or a motion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Chars,
    Lines,
    Block,
}

impl Kind {
    /// The key that starts Visual mode of this kind.
    pub fn letter(self) -> char {
        match self {
            Kind::Chars => 'v',
            Kind::Lines => 'V',
            Kind::Block => '\x16',
        }
    }
}

/// Visual and Select mode are `Normal` with a selection in `ed.visual`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Normal,
    /// With the kind forced by `v`, `V` or CTRL-V.
    OperatorPending(Option<Kind>),
    Insert,
    Replace,
    VirtualReplace,
    Cmdline,
    /// Keys go to the program that the buffer shows.
    Terminal,
}

impl Mode {
    pub fn is_inserting(self) -> bool {
        matches!(self, Mode::Insert | Mode::Replace | Mode::VirtualReplace)
    }
}

/// The selection in the current window, from `anchor` to the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub anchor: Pos,
    pub kind: Kind,
    /// Select mode.
    pub select: bool,
}

/// The command line being typed.
#[derive(Clone, Default)]
pub struct Cmdline {
    /// As `getcmdtype()` gives it.
    pub kind: char,
    /// What is shown before the text: `:`, or the prompt of `input()`.
    pub prompt: Str,
    /// The highlight group of the prompt, or empty.
    pub group: Str,
    pub text: Vec<u8>,
    pub cursor: usize,
    /// Shown as stars.
    pub secret: bool,
    /// What `input()` completes.
    pub completion: Option<crate::ex::Completion>,
    /// Typed by a `<silent>` mapping, and so not shown.
    pub silent: bool,
}

#[derive(Clone, Debug, Default)]
pub struct MenuItem {
    pub word: Str,
    pub kind: Str,
    pub extra: Str,
    /// Highlight groups that go over the menu's own.
    pub word_group: Str,
    pub kind_group: Str,
    /// A bit for each character of the word that matches what was typed.
    pub matched: u64,
}

/// Where a completion menu shows.
#[derive(Clone, Copy, Debug)]
pub enum MenuPlace {
    /// Beside this column of the cursor's line.
    Text(usize),
    /// Beside this row and column of the screen.
    Cell(usize, usize),
    /// Above this byte of the command line.
    Cmdline(usize),
    /// In a row above the command line, as 'wildmenu' does.
    Row,
}

#[derive(Clone, Debug)]
pub struct Menu {
    pub place: MenuPlace,
    pub items: Vec<MenuItem>,
    pub selected: Option<usize>,
}

bitflags::bitflags! {
    /// The parts of the screen that someone else can show in place of the grid.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Widgets: u8 {
        const CMDLINE = 1;
        const MENU = 2;
        const MESSAGES = 4;
    }
}

/// What the modes want shown besides the text.
#[derive(Clone, Default)]
pub struct ModeDisplay {
    /// The keys of an unfinished command, for 'showcmd'.
    pub pending_keys: String,
    /// Replaces the usual 'showmode' text, as `(insert)` does after CTRL-O.
    pub label: Option<String>,
    /// Follows the label, and stays where there is no room for both.
    pub label_note: String,
    /// The match that 'incsearch' or `:s///c` points at; the end is exclusive.
    pub current_match: Option<(Pos, Pos)>,
    pub menu: Option<Menu>,
    /// The item that was in the menu's first row when it was last drawn.
    pub menu_top: usize,
    /// How many commands of the main loop have ended since the last draw.
    pub undrawn_commands: usize,
    /// Under `$` in 'cpoptions': where a change began, and the text that it took, which shows until it is typed over.
    pub changed_text: Option<(Pos, Str)>,
    /// What stands under the cursor while CTRL-R, CTRL-V or CTRL-K waits for more.
    pub placeholder: Option<char>,
    /// The command-line window, and the kind of command line that it edits.
    pub command_window: Option<(crate::WindowId, char)>,
    /// Whether a command has asked to close that window, which then happens between commands.
    pub leaves_command_window: bool,
    /// The window that it was opened from.
    pub command_window_origin: Option<crate::WindowId>,
    /// A mapping of Visual mode was used in Select mode, which comes back in this window and buffer once only so many
    /// keys are left in the queue.
    pub selects_again: Option<(crate::WindowId, crate::BufferId, usize)>,
    /// Select mode comes back when this many commands have ended, after CTRL-O.
    pub select_after: u8,
    /// The mode to enter when the running Normal command ends, after CTRL-O or `:startinsert`.
    pub resume: Option<Mode>,
    /// What a submode adds to the name of Insert mode, as completion does `x` and `c`.
    pub submode: String,
    /// The command lines that wait for an inner one, such as that of CTRL-R =.
    pub outer_cmdlines: Vec<Cmdline>,
    /// Whether the last command line ended without being entered.
    pub gave_up_cmdline: bool,
    /// Whether the text shows what the command being typed would do.
    pub is_previewing: bool,
    /// What is left off the grid.
    pub external: Widgets,
}

impl crate::Editor {
    /// In the command-line window, the only way to another window or buffer is to close it.
    pub fn check_may_switch(&self, command: &[u8]) -> crate::Result<()> {
        let closes = matches!(command, b"quit" | b"close" | b"hide" | b"qall" | b"quitall" | b"xit" | b"exit" | b"wq");
        if !closes
            && !matches!(command, b"tabclose" | b"tabonly")
            && self.display.command_window.is_some_and(|(window, _)| window == self.win().id)
        {
            return Err(self.refusal_in_command_window());
        }
        Ok(())
    }

    pub fn refusal_in_command_window(&self) -> crate::Error {
        let advice = if self.speaks_neovim() { "<CR> executes, CTRL-C quits" } else { ":q<CR> closes the window" };
        crate::error!("E11: Invalid in command-line window; {advice}")
    }

    /// Ends Visual mode, and keeps the selection for `gv`, `'<` and `'>`.
    pub fn end_visual(&mut self) {
        if let Some(Visual { anchor, kind, .. }) = self.visual {
            let (cursor, wanted_column) = (self.cursor(), self.wanted_column());
            self.buf_mut().marks.visual = Some(crate::marks::LastVisual { anchor, cursor, kind, wanted_column });
            self.visual = None;
        }
    }

    /// Whether 'mouse' names the present mode.
    pub fn wants_mouse(&self) -> bool {
        let letter = match self.mode {
            _ if self.messages.area.prompt.is_some() => "r",
            Mode::Cmdline => "c",
            _ if self.visual.is_some() => "v",
            mode if mode.is_inserting() || mode == Mode::Terminal => "i",
            _ => "n",
        };
        let has = |letter| self.option_has(crate::opt::mouse, letter);
        has(letter) || has("a") || has("h") && self.string(crate::opt::buftype) == "help"
    }

    /// As `mode(1)` gives it.
    pub fn mode_name(&self) -> String {
        match (self.mode, self.visual) {
            (Mode::Cmdline, _) => "c".into(),
            (Mode::Terminal, _) => "t".into(),
            (_, Some(Visual { kind, select: false, .. })) => {
                [kind.letter()].into_iter().chain((self.display.select_after > 0).then_some('s')).collect()
            }
            (_, Some(Visual { kind: Kind::Chars, .. })) => "s".into(),
            (_, Some(Visual { kind: Kind::Lines, .. })) => "S".into(),
            (_, Some(Visual { kind: Kind::Block, .. })) => "\x13".into(),
            (Mode::Normal, _) if let Some(terminal) = self.buf().terminal().filter(|own| own.takes_keys()) => {
                match self.display.resume {
                    _ if terminal.is_live() => "t".into(),
                    Some(Mode::Terminal) => "ntT".into(),
                    _ => "nt".into(),
                }
            }
            (Mode::Normal, _) => match self.display.resume {
                None => "n".into(),
                Some(Mode::Replace) => "niR".into(),
                Some(Mode::VirtualReplace) => "niV".into(),
                Some(_) => "niI".into(),
            },
            (Mode::OperatorPending(forced), _) => "no".chars().chain(forced.map(Kind::letter)).collect(),
            (Mode::Insert, _) => format!("i{}", self.display.submode),
            (Mode::Replace, _) => format!("R{}", self.display.submode),
            (Mode::VirtualReplace, _) => format!("Rv{}", self.display.submode),
        }
    }
}

impl ModeDisplay {
    pub fn add_pending(&mut self, key: Key) {
        match key {
            Key::Char(c) if c.is_ascii_control() => self.pending_keys.extend(['^', char::from(c as u8 ^ 0x40)]),
            _ => self.pending_keys.push_str(&key_name(key)),
        }
    }
}
