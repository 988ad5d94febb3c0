//! Ex commands: their table, and parsing a command once to run it any number of times.

mod call;
mod expand;
mod modifiers;
mod parse;
mod plugin;
mod range;
mod run;
mod user;

pub use call::Call;
pub use modifiers::{Modifier, Modifiers};
pub use parse::{Head, Statement, parse_delimited};
pub use range::RangeSpec;
pub use run::{ExMode, Flow};
pub use user::{Completion, UserAction, UserCommand, UserCommands, split_words};

use crate::files::FileOptions;
use crate::{Editor, Result, bail, show};
use tenon_text::Str;

bitflags::bitflags! {
    /// What a command accepts, and how its argument is read.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Takes: u32 {
        const RANGE = 1;
        /// Without a range it acts on everything, not on the current line.
        const WHOLE = 1 << 1;
        /// Line 0 is allowed.
        const ZERO = 1 << 2;
        const BANG = 1 << 3;
        /// A `!` after the name is part of the argument.
        const BANG_IN_ARG = 1 << 4;
        const ARG = 1 << 5;
        const NEEDS_ARG = 1 << 6;
        /// `|` ends it. Without this or `LINE` it takes all that follows.
        const BAR = 1 << 7;
        /// A line feed ends it, though `|` does not.
        const LINE = 1 << 8;
        /// `"` starts no comment, and trailing blanks and CTRL-V are kept.
        const VERBATIM = 1 << 9;
        const COUNT = 1 << 10;
        const REGISTER = 1 << 11;
        /// `%`, `#` and their like are expanded.
        const FILES = 1 << 12;
        /// As `FILES`, and the argument becomes one plain file name.
        const ONE_FILE = 1 << 13;
        /// `+{command}` and `++{option}`.
        const PLUS = 1 << 14;
        /// Fails when 'modifiable' is off.
        const MODIFIES = 1 << 15;
        /// Refused in the sandbox.
        const RESTRICTED = 1 << 16;
        /// Refused while text is locked, since it may change window or buffer.
        const SWITCHES = 1 << 17;
        /// It finds its own end and runs what follows, as `:syntax` does. Only `| endif` and its like are cut off.
        const OWN_END = 1 << 24;
        /// The line after the last is allowed, as for `:diffget`.
        const PAST_END = 1 << 25;
        /// The argument is an expression, so that a `|` in a string or in `||` does not end it.
        const EXPRESSION = 1 << 26;
        /// The argument starts with a pattern as `:vimgrep` takes it, in which a `|` does not end it.
        const PATTERN = 1 << 27;
        /// The same for a pattern between any marks that may follow some letters, as for `:sort`.
        const FLAGGED = 1 << 28;
        /// The same for a pattern between slashes that may follow a count, as for `:isearch`. Without them, `|` is text.
        const SLASHED = 1 << 29;
    }
}

/// Joins [`Takes`] flags in a constant: `takes!(RANGE BANG BAR)`.
#[macro_export]
macro_rules! takes {
    ($($flag:ident)*) => { $crate::ex::Takes::empty()$(.union($crate::ex::Takes::$flag))* };
}

/// What the numbers in a range count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Address {
    #[default]
    Lines,
    Arguments,
    Buffers,
    LoadedBuffers,
    Windows,
    Tabs,
    /// A plain number, such as the size of a split.
    Other,
    /// The same where only digits make sense, such as how many entries of a list to go on.
    Count,
}

impl Address {
    /// As `:command -addr` names it.
    pub fn named(name: &[u8]) -> Result<Address> {
        Ok(match name {
            b"lines" => Address::Lines,
            b"arguments" => Address::Arguments,
            b"buffers" => Address::Buffers,
            b"loaded_buffers" => Address::LoadedBuffers,
            b"windows" => Address::Windows,
            b"tabs" => Address::Tabs,
            b"other" | b"quickfix" => Address::Other,
            b"count" => Address::Count,
            _ => bail!("E180: Invalid address type value: {}", show(name)),
        })
    }
}

pub type RunCommand = fn(&mut Editor, &Invocation) -> Result<()>;

/// A row of the command table.
pub struct ExCommand {
    /// The part in brackets may be left off: `s[ubstitute]`.
    pub spelling: &'static str,
    /// The length of the part before them.
    shortest: usize,
    /// Whether the script engine compiles it.
    pub is_script: bool,
    pub takes: Takes,
    pub run: RunCommand,
    pub doc: &'static str,
    pub address: Address,
    /// Where the meaning of `.` and `$` depends on the argument.
    pub address_for: Option<fn(&[u8]) -> Address>,
    /// A kind of completion as `:command -complete` names it, or nothing.
    pub complete: &'static str,
    /// Given all after the name, how many bytes of it hold no separator, such as the pattern of `:s`.
    pub opaque: Option<fn(&[u8]) -> usize>,
    /// The plugin that declares it and, once loaded, gives the function to run; empty for the editor's own.
    pub plugin: &'static str,
}

impl ExCommand {
    pub const fn new(spelling: &'static str, takes: Takes, run: RunCommand, doc: &'static str) -> ExCommand {
        let complete = if takes.intersects(takes!(FILES ONE_FILE)) { "file" } else { "" };
        let mut shortest = 0;
        while shortest < spelling.len() && spelling.as_bytes()[shortest] != b'[' {
            shortest += 1;
        }
        ExCommand {
            spelling,
            shortest,
            is_script: false,
            takes,
            run,
            doc,
            address: Address::Lines,
            complete,
            opaque: None,
            address_for: None,
            plugin: "",
        }
    }

    /// A command that the script engine compiles itself. Its row serves to resolve, complete and document the name.
    pub const fn script(spelling: &'static str, doc: &'static str) -> ExCommand {
        let refuse: RunCommand = |_, call| bail!("E476: Invalid command: {}", call.name);
        ExCommand { is_script: true, ..ExCommand::new(spelling, takes!(RANGE BANG ARG), refuse, doc) }
    }

    pub const fn address(mut self, address: Address) -> ExCommand {
        self.address = address;
        self
    }

    pub const fn complete(mut self, kind: &'static str) -> ExCommand {
        self.complete = kind;
        self
    }

    pub const fn address_for(mut self, argument: fn(&[u8]) -> Address) -> ExCommand {
        self.address_for = Some(argument);
        self
    }

    pub const fn opaque(mut self, length: fn(&[u8]) -> usize) -> ExCommand {
        self.opaque = Some(length);
        self
    }

    /// The shortest form, and the rest of the name.
    fn parts(&self) -> (&'static [u8], &'static [u8]) {
        match self.spelling.as_bytes().split_at(self.shortest) {
            (short, [b'[', rest @ .., b']']) | (short, rest) => (short, rest),
        }
    }

    pub fn name(&self) -> Str {
        let (short, rest) = self.parts();
        Str::concat(&[short, rest])
    }

    fn is_spelled(&self, typed: &[u8]) -> bool {
        let (short, rest) = self.parts();
        typed.strip_prefix(short).is_some_and(|more| rest.starts_with(more))
    }
}

/// One run of a command, with its range resolved and its argument taken apart.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// In full.
    pub name: Str,
    pub bang: bool,
    pub line1: usize,
    pub line2: usize,
    /// How many addresses were given; a count is one.
    pub addresses: usize,
    /// Whether the range was just `-` or `-N`.
    pub counts_back: bool,
    pub register: Option<char>,
    pub arg: Str,
    pub plus_command: Option<Str>,
    pub file_options: FileOptions,
}

impl Invocation {
    /// The count or last address, when one was given.
    pub fn count(&self) -> Option<usize> {
        (self.addresses > 0).then_some(self.line2)
    }

    pub fn invalid_argument<T>(&self) -> Result<T> {
        bail!("E475: Invalid argument: {}", show(&self.arg))
    }
}

#[derive(Default)]
pub struct Commands {
    /// By the start of the shortest form, which every accepted abbreviation begins with.
    builtin: rustc_hash::FxHashMap<[u8; KEY_LEN], smallvec::SmallVec<[&'static ExCommand; 2]>>,
    pub user: UserCommands,
    of_plugins: plugin::Functions,
}

const KEY_LEN: usize = 4;
const USUAL_KEY_COUNT: usize = 448;

fn key_of(name: &[u8]) -> [u8; KEY_LEN] {
    std::array::from_fn(|index| name.get(index).copied().unwrap_or(0))
}

impl Commands {
    pub fn add(&mut self, rows: &'static [ExCommand]) {
        // Growing to the full size step by step would be a tenth of a start.
        self.builtin.reserve(USUAL_KEY_COUNT.saturating_sub(self.builtin.len()));
        for row in rows {
            self.builtin.entry(key_of(row.parts().0)).or_default().push(row);
        }
    }

    /// By any accepted abbreviation. Of several commands, it is the one with the longest shortest form.
    pub fn builtin(&self, typed: &[u8]) -> Option<&'static ExCommand> {
        (1..=typed.len().min(KEY_LEN)).rev().find_map(|len| {
            let spelled = self.builtin.get(&key_of(&typed[..len]))?.iter().filter(|row| row.is_spelled(typed));
            spelled.max_by_key(|row| row.parts().0.len()).copied()
        })
    }

    pub fn builtins(&self) -> impl Iterator<Item = &'static ExCommand> + '_ {
        self.builtin.values().flatten().copied()
    }
}
