//! Where matches come from.

mod function;
mod includes;
mod lists;
mod scan;

use std::collections::HashSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use function::Callback;
pub use lists::misspelling;
use tenon_sdk::{BString, ByteSlice, Host, Pattern, Position, Result};

use self::scan::{Scanner, Unit};
use crate::item::Item;
use crate::settings::{self, Settings};
use crate::words::{self, Words};

/// Each source gets half the time of the one before it, down to the least.
const FIRST_SLICE: Duration = Duration::from_millis(80);
const LEAST_SLICE: Duration = Duration::from_millis(5);
/// A function may be asking a language server, and has to be stopped by its own `complete_check()`.
const FUNCTION_SLICE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// What 'complete' lists.
    Keywords,
    Buffer,
    Lines,
    Files,
    Dictionary,
    Thesaurus,
    Tags,
    Included,
    Defines,
    Command,
    User,
    Omni,
    Spelling,
    Registers,
    /// `complete()`
    Script,
}

/// Each source with the letters that choose it after CTRL-X, its name in `complete_info()`, and its title.
const SOURCES: [(Source, &str, &str, &str); 15] = [
    (Source::Keywords, "", "keyword", "Keyword completion (^N^P)"),
    (Source::Buffer, "NP", "keyword", "Keyword Local completion (^N^P)"),
    (Source::Lines, "L", "whole_line", "Whole line completion (^L^N^P)"),
    (Source::Files, "F", "files", "File name completion (^F^N^P)"),
    (Source::Dictionary, "K", "dictionary", "Dictionary completion (^K^N^P)"),
    (Source::Thesaurus, "T", "thesaurus", "Thesaurus completion (^T^N^P)"),
    (Source::Tags, "]", "tags", "Tag completion (^]^N^P)"),
    (Source::Included, "I", "path_patterns", "Path pattern completion (^N^P)"),
    (Source::Defines, "D", "path_defines", "Definition completion (^D^N^P)"),
    (Source::Command, "VQ", "cmdline", "Command-line completion (^V^N^P)"),
    (Source::User, "U", "function", "User defined completion (^U^N^P)"),
    (Source::Omni, "O", "omni", "Omni completion (^O^N^P)"),
    (Source::Spelling, "S", "spell", "Spelling suggestion (^S^N^P)"),
    (Source::Registers, "R", "register", "Register completion (^N^P)"),
    (Source::Script, "", "eval", ""),
];

pub const fn ctrl(letter: char) -> char {
    (letter as u8 ^ 0x40) as char
}

impl Source {
    pub fn of_key(key: char) -> Option<Source> {
        let found = SOURCES.iter().find(|(_, letters, ..)| letters.chars().any(|letter| ctrl(letter) == key));
        found.map(|row| row.0).or((key == 's').then_some(Source::Spelling))
    }

    /// The keys of all sources.
    pub fn keys() -> impl Iterator<Item = char> {
        SOURCES.iter().flat_map(|row| row.1.chars()).map(ctrl)
    }

    /// Whether `key` goes to the next match. Tab and CTRL-R keep their usual meaning.
    pub fn repeats_with(self, key: char) -> bool {
        key.is_control() && Source::of_key(key) == Some(self) && !matches!(self, Source::Included | Source::Registers)
    }

    pub fn name(self) -> &'static str {
        SOURCES[self as usize].2
    }

    pub fn title(self) -> &'static str {
        SOURCES[self as usize].3
    }

    /// Whether typing `c` narrows the matches, instead of ending the completion.
    pub fn accepts(self, host: &mut Host, c: char) -> Result<bool> {
        let is_in = |host: &mut Host, class| Pattern::new(host, class)?.is_match(host, c.to_string().as_bytes());
        match self {
            _ if c.is_control() => Ok(false),
            Source::Files => Ok(c != '/' && is_in(host, r"\f")?),
            Source::Lines => Ok(true),
            Source::Command | Source::Omni => Ok(c != ' '),
            _ => Words::new().is_keyword(host, c),
        }
    }
}

/// The matches of one source.
#[derive(Default)]
pub struct Group {
    pub items: Vec<Rc<Item>>,
    /// The column where their words go.
    pub start: usize,
    pub limit: Option<usize>,
    /// They are not in the order in which a search came upon them, and so do not turn round with its direction.
    pub keeps_order: bool,
    /// The function to ask again whenever the typed text changes.
    pub refresh: Option<Callback>,
    /// Its time ran out.
    pub is_partial: bool,
}

impl Group {
    pub fn listed(start: usize, items: impl IntoIterator<Item = Item>) -> Group {
        Group { items: items.into_iter().map(Rc::new).collect(), start, keeps_order: true, ..Group::default() }
    }
}

/// The search that is under way, as `complete_add()` and `complete_check()` see it.
#[derive(Default)]
pub struct Search {
    pub source: Option<Source>,
    pub added: Vec<Item>,
    pub added_words: HashSet<BString>,
    deadline: Option<Instant>,
}

impl Search {
    /// Whether the time is up, or the user has typed on. A key that only moves through the matches can wait.
    pub fn should_stop(host: &mut Host) -> Result<bool> {
        let search = host.state::<Search>();
        if search.borrow().deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Ok(true);
        }
        let key = host.call("typed_key", ())?;
        Ok(key.bytes().chars().next().is_some_and(|key| key != ctrl('N') && key != ctrl('P')))
    }
}

#[derive(Clone)]
pub struct Request {
    pub source: Source,
    pub is_backward: bool,
    /// The text from this column is an earlier match, and what follows it elsewhere is wanted.
    pub extends: Option<usize>,
    pub settings: Settings,
}

impl Request {
    /// The matches for `line`, which ends at `cursor`. `None` when a function declines to complete.
    pub fn gather(&self, host: &mut Host, cursor: Position, line: &[u8]) -> Result<Option<Vec<Group>>> {
        self.searching(host, |host| self.groups(host, cursor, line))
    }

    /// Asks again the functions that want that.
    pub fn refresh(&self, host: &mut Host, groups: &mut [Group], line: &[u8]) -> Result<()> {
        self.searching(host, |host| {
            for group in groups {
                if let Some(callback) = group.refresh.take() {
                    let slice = self.first_slice(host)?;
                    self.allow(host, slice.map(|slice| slice.max(FUNCTION_SLICE)));
                    *group = Group { limit: group.limit, ..callback.ask_among_others(host, line, group.start)? };
                }
            }
            Ok(())
        })
    }

    fn searching<T>(&self, host: &mut Host, search: impl FnOnce(&mut Host) -> Result<T>) -> Result<T> {
        let own = Search { source: Some(self.source), ..Search::default() };
        let outer = host.state::<Search>().replace(own);
        let result = search(host);
        host.state::<Search>().replace(outer);
        result
    }

    fn allow(&self, host: &mut Host, slice: Option<Duration>) {
        host.state::<Search>().borrow_mut().deadline = slice.and_then(|slice| Instant::now().checked_add(slice));
    }

    fn first_slice(&self, host: &mut Host) -> Result<Option<Duration>> {
        let milliseconds =
            |host: &mut Host, name| settings::size(host, name).map(|ms| Duration::from_millis(ms as u64));
        Ok(match self.source {
            _ if self.settings.automatic => Some(milliseconds(host, "autocompletetimeout")?.max(FIRST_SLICE)),
            Source::Keywords => Some(milliseconds(host, "completetimeout")?).filter(|slice| !slice.is_zero()),
            _ => None,
        })
    }

    fn groups(&self, host: &mut Host, cursor: Position, line: &[u8]) -> Result<Option<Vec<Group>>> {
        let one = |place: &str| vec![BString::from(place)];
        let places = match self.source {
            Source::User => return Callback::of_option("completefunc").ask_alone(host, line),
            Source::Omni => return Callback::of_option("omnifunc").ask_alone(host, line),
            Source::Thesaurus if !settings::text(host, "thesaurusfunc")?.is_empty() => {
                return Callback::of_option("thesaurusfunc").ask_alone(host, line);
            }
            Source::Files => return Ok(Some(vec![lists::files(host, line, self.settings.has("fuzzy"))?])),
            Source::Command => return Ok(Some(vec![lists::commands(host, line)?])),
            Source::Spelling => return Ok(Some(vec![lists::suggestions(host, line)?])),
            Source::Registers => return Ok(Some(vec![lists::registers(host, line, self)?])),
            Source::Script => Vec::new(),
            Source::Keywords | Source::Lines => settings::list(host, "complete")?,
            Source::Buffer => one("."),
            Source::Dictionary => one("k"),
            Source::Thesaurus => one("s"),
            Source::Tags => one("t"),
            Source::Included => one("i"),
            Source::Defines => one("d"),
        };
        self.search(host, &places, cursor, line).map(Some)
    }

    /// What to look for: the column where the matches go, and the text that they start with.
    fn subject(&self, host: &mut Host, cursor: Position, line: &[u8]) -> Result<(Unit, usize, BString)> {
        let (unit, start) = match (self.source, self.extends) {
            (Source::Lines, Some(_)) => {
                let above = host.current_buffer().line(host, cursor.line.max(2) - 1)?;
                return Ok((Unit::NextLines, words::indent_length(line), above.trim_ascii_start().into()));
            }
            (Source::Lines, None) => (Unit::Lines, words::indent_length(line)),
            (_, Some(start)) => (Unit::Phrases, start.min(line.len())),
            (_, None) => (Unit::Words, Words::new().last_start(host, line)?),
        };
        Ok((unit, start, line[start..].into()))
    }

    /// Says that tags are being read, where the name of the mode leaves a row for that.
    fn announce(&self, host: &mut Host, place: &[u8]) -> Result<()> {
        let is_wanted = matches!(place, b"t" | b"]")
            && !self.settings.automatic
            && settings::size(host, "cmdheight")? > 1
            && !settings::text(host, "shortmess")?.contains(&b'C');
        if is_wanted { host.echo("Scanning tags.") } else { Ok(()) }
    }

    /// The matches from each of `places`, as 'complete' spells them.
    fn search(&self, host: &mut Host, places: &[BString], cursor: Position, line: &[u8]) -> Result<Vec<Group>> {
        let (unit, start, typed) = self.subject(host, cursor, line)?;
        let mut scanner = Scanner::new(host, self, unit, typed, Position::new(cursor.line, start))?;
        let (mut groups, mut slice) = (Vec::new(), self.first_slice(host)?);
        for place in places {
            let counted =
                place.rsplit_once_str("^").and_then(|(place, count)| Some((place, count.to_str().ok()?.parse().ok()?)));
            let (place, limit) = counted.unwrap_or((place, 0));
            let group = match Callback::of_place(host, place)? {
                Some(callback) if unit == Unit::Words => {
                    self.allow(host, slice.map(|slice| slice.max(FUNCTION_SLICE)));
                    callback.ask_among_others(host, line, start)?
                }
                // Every word there is would be no help after a blank or a bracket.
                None if !self.settings.automatic || start < line.len() => {
                    self.allow(host, slice);
                    self.announce(host, place)?;
                    scanner.search(host, place)?
                }
                _ => continue,
            };
            groups.push(Group { limit: Some(limit).filter(|&limit| limit > 0 && !self.is_backward), ..group });
            slice = slice.map(|slice| (slice / 2).max(LEAST_SLICE));
        }
        groups.extend(groups.is_empty().then(|| Group::listed(start, [])));
        Ok(groups)
    }
}
