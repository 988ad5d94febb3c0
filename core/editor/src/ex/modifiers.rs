//! Command modifiers: `:silent`, `:vertical`, `:keepjumps` and the rest.

use super::RangeSpec;
use super::parse::parse_delimited;
use crate::options::opt;
use crate::{Editor, Result, bail};
use std::rc::Rc;
use tenon_text::Str;
use tenon_text::chars::skip_blanks;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Modifier: u32 {
        const ABOVELEFT = 1;
        const BELOWRIGHT = 1 << 1;
        const BOTRIGHT = 1 << 2;
        const BROWSE = 1 << 3;
        const CONFIRM = 1 << 4;
        const HIDE = 1 << 5;
        const HORIZONTAL = 1 << 6;
        const KEEPALT = 1 << 7;
        const KEEPJUMPS = 1 << 8;
        const KEEPMARKS = 1 << 9;
        const KEEPPATTERNS = 1 << 10;
        const LEGACY = 1 << 11;
        const LOCKMARKS = 1 << 12;
        const NOAUTOCMD = 1 << 13;
        const NOSWAPFILE = 1 << 14;
        const SANDBOX = 1 << 15;
        const SILENT = 1 << 16;
        /// `:silent!`, which has `SILENT` too.
        const SILENT_ERRORS = 1 << 17;
        const TOPLEFT = 1 << 18;
        const UNSILENT = 1 << 19;
        const VERTICAL = 1 << 20;
        const VIM9CMD = 1 << 21;
    }
}

/// Name, shortest form and flag, in the order that `<mods>` lists them. Those that take more have no flag.
const NAMES: &[(&str, usize, Modifier)] = &[
    ("browse", 3, Modifier::BROWSE),
    ("confirm", 4, Modifier::CONFIRM),
    ("hide", 3, Modifier::HIDE),
    ("keepalt", 5, Modifier::KEEPALT),
    ("keepjumps", 5, Modifier::KEEPJUMPS),
    ("keepmarks", 2, Modifier::KEEPMARKS),
    ("keeppatterns", 5, Modifier::KEEPPATTERNS),
    ("lockmarks", 3, Modifier::LOCKMARKS),
    ("noswapfile", 3, Modifier::NOSWAPFILE),
    ("unsilent", 3, Modifier::UNSILENT),
    ("noautocmd", 3, Modifier::NOAUTOCMD),
    ("sandbox", 3, Modifier::SANDBOX),
    ("legacy", 3, Modifier::LEGACY),
    ("vim9cmd", 4, Modifier::VIM9CMD),
    ("silent", 3, Modifier::SILENT),
    ("verbose", 4, Modifier::empty()),
    ("aboveleft", 3, Modifier::ABOVELEFT),
    ("belowright", 3, Modifier::BELOWRIGHT),
    ("botright", 2, Modifier::BOTRIGHT),
    ("tab", 3, Modifier::empty()),
    ("topleft", 2, Modifier::TOPLEFT),
    ("vertical", 4, Modifier::VERTICAL),
    ("horizontal", 3, Modifier::HORIZONTAL),
    ("leftabove", 5, Modifier::ABOVELEFT),
    ("rightbelow", 6, Modifier::BELOWRIGHT),
    ("filter", 4, Modifier::empty()),
];

#[derive(Clone, Debug, Default)]
pub struct Modifiers {
    pub flags: Modifier,
    pub verbose: Option<u16>,
    /// `:tab`, with the tab page after which to open a new one.
    pub tab: Option<RangeSpec>,
    /// The pattern of `:filter`, and whether it had a `!`.
    pub filter: Option<Rc<(Str, bool)>>,
}

impl Modifiers {
    pub fn of(flags: Modifier) -> Modifiers {
        Modifiers { flags, ..Modifiers::default() }
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|entry| entry.0)
    }

    /// The full name of the modifier that `word` spells.
    pub fn full_name(word: &[u8]) -> Option<&'static str> {
        Self::find(word).map(|entry| entry.0)
    }

    fn find(word: &[u8]) -> Option<&'static (&'static str, usize, Modifier)> {
        /// For each letter, a bit for each that follows it at the start of a modifier.
        const STARTS: [u32; 32] = {
            let (mut starts, mut index) = ([0; 32], 0);
            while index < NAMES.len() {
                let name = NAMES[index].0.as_bytes();
                starts[name[0] as usize % 32] |= 1 << (name[1] % 32);
                index += 1;
            }
            starts
        };
        let [first, _] =
            word.first_chunk().filter(|[first, second]| STARTS[usize::from(*first) % 32] >> (second % 32) & 1 == 1)?;
        let mut alike = NAMES.iter().filter(|(name, ..)| name.as_bytes().first() == Some(first));
        alike.find(|(name, shortest, _)| word.len() >= *shortest && name.as_bytes().starts_with(word))
    }

    #[inline]
    pub fn has(&self, flag: Modifier) -> bool {
        self.flags.intersects(flag)
    }

    pub fn is_empty(&self) -> bool {
        self.flags.is_empty() && self.verbose.is_none() && self.tab.is_none() && self.filter.is_none()
    }

    /// Takes the modifier that `text` starts with, and returns what follows it.
    pub(super) fn take<'a>(&mut self, range: &RangeSpec, text: &'a [u8]) -> Result<Option<&'a [u8]>> {
        let (word, rest) =
            text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'9').count());
        let Some(&(name, _, flag)) = Self::find(word) else { return Ok(None) };
        let stands_alone = matches!(skip_blanks(rest).first(), None | Some(b'|' | b'"' | b'\n'));
        let is_function = matches!(rest.first(), Some(b'(' | b'_' | b'#'));
        if is_function
            || name == "hide" && (stands_alone || rest[0] == b'!')
            || !range.is_empty() && name != "tab" && name != "verbose"
        {
            return Ok(None);
        }
        self.flags |= flag;
        match (name, rest) {
            ("silent", [b'!', rest @ ..]) => {
                self.flags |= Modifier::SILENT_ERRORS;
                return Ok(Some(rest));
            }
            ("verbose", _) => {
                self.verbose = Some(range.plain_number().map_or(1, |level| level.min(u16::MAX.into()) as u16))
            }
            ("tab", _) => self.tab = Some(range.clone()),
            ("filter", _) => {
                let inverted = rest.first() == Some(&b'!');
                let argument = skip_blanks(&rest[usize::from(inverted)..]);
                if argument.is_empty() {
                    bail!("E471: Argument required");
                }
                let Some((pattern, rest)) = parse_delimited(argument).filter(|(_, rest)| !skip_blanks(rest).is_empty())
                else {
                    bail!("E476: Invalid command");
                };
                self.filter = Some(Rc::new((pattern.into(), inverted)));
                return Ok(Some(rest));
            }
            _ => {}
        }
        Ok(Some(rest))
    }

    /// As `<mods>` gives them.
    pub fn to_text(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        let (mut words, mut left) = (Vec::new(), self.flags - Modifier::VIM9CMD);
        for &(name, _, flag) in NAMES {
            match (name, self.verbose, &self.tab) {
                ("silent", ..) if self.has(Modifier::SILENT_ERRORS) => words.push("silent!".into()),
                ("verbose", Some(1), _) => words.push(name.into()),
                ("verbose", Some(level), _) => words.push(format!("{level}verbose")),
                ("tab", _, Some(after)) => {
                    words.push(after.plain_number().map_or(name.into(), |after| format!("{after}tab")))
                }
                _ if left.intersects(flag) => words.push(name.into()),
                _ => {}
            }
            left -= flag;
        }
        words.join(" ")
    }
}

impl Editor {
    /// Runs `action` as a command with these modifiers. Under `:silent!` its error is only noted in `v:errmsg`.
    pub fn with_modifiers<T: Default>(
        &mut self,
        modifiers: &Modifiers,
        action: impl FnOnce(&mut Editor) -> Result<T>,
    ) -> Result<T> {
        if modifiers.is_empty() && self.modifiers.is_empty() {
            return action(self);
        }
        if let Some(filter) = &modifiers.filter {
            self.pattern(&filter.0, false)?;
        }
        let count = |flag| u32::from(modifiers.has(flag));
        let outer = std::mem::replace(&mut self.modifiers, modifiers.clone());
        let (silent, verbose) = (self.messages.silent, self.options.global.get(opt::verbose).cloned());
        self.messages.silent = if modifiers.has(Modifier::UNSILENT) { 0 } else { silent + count(Modifier::SILENT) };
        self.messages.silent_errors += count(Modifier::SILENT_ERRORS);
        self.autocmds.blocked += count(Modifier::NOAUTOCMD);
        self.sandbox += count(Modifier::SANDBOX);
        if let Some(level) = modifiers.verbose {
            self.options.global.put(
                opt::verbose,
                verbose.clone().map(|own| crate::options::Setting { value: i64::from(level).into(), ..own }),
            );
        }

        let mut result = action(self);
        if modifiers.has(Modifier::SILENT_ERRORS) {
            result = result.or_else(|error| self.report(error).map(|()| T::default()));
        }

        if modifiers.verbose.is_some() {
            self.options.global.put(opt::verbose, verbose);
        }
        self.sandbox -= count(Modifier::SANDBOX);
        self.autocmds.blocked -= count(Modifier::NOAUTOCMD);
        self.messages.silent_errors -= count(Modifier::SILENT_ERRORS);
        self.messages.silent = silent;
        self.modifiers = outer;
        result
    }

    /// Whether `:filter` lets a line about `subject` be shown.
    pub fn passes_filter(&mut self, subject: &[u8]) -> bool {
        let Some(filter) = self.modifiers.filter.clone() else { return true };
        self.pattern(&filter.0, false).is_ok_and(|pattern| self.matches(&pattern, subject) != filter.1)
    }
}
