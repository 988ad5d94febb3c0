//! Where matches come from.

use std::time::{Duration, Instant};

use bstr::ByteSlice;
use tenon_editor::options::{OptionId, split_list};
use tenon_editor::{Buffer, Func};
use tenon_text::Text;

use super::{Completion, Item};
use crate::cmdline::{self, Prompt};
use crate::operator::transform::Case;
use crate::prelude::*;

/// Under 'autocomplete' the first source gets this long, and each next one half of that, down to the least.
const FIRST_SLICE: Duration = Duration::from_millis(80);
const LEAST_SLICE: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// What 'complete' lists.
    Keywords,
    Buffer,
    /// The words that follow, elsewhere, the one that starts in this column.
    Following(usize),
    Lines,
    /// The lines that follow, elsewhere, the one above the cursor.
    FollowingLine,
    Files,
    Dictionary,
    Thesaurus,
    Tags,
    Command,
    User,
    Omni,
    /// `complete()`
    Script,
}

/// What `complete_add()` and `complete_check()` act on.
#[derive(Default)]
pub struct Gathering {
    pub added: Vec<Item>,
    deadline: Option<Instant>,
}

impl Gathering {
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

pub fn ignores_case(ed: &Editor, typed: &[u8]) -> bool {
    ed.flag(opt::ignorecase)
        && !(ed.flag(opt::smartcase) && !ed.flag(opt::infercase) && tenon_pattern::has_uppercase(typed))
}

/// Where the run of characters that ends `text` starts.
fn run_start(text: &[u8], belongs: impl Fn(char) -> bool) -> usize {
    chars::char_indices(text).filter(|&(_, c)| !belongs(c)).last().map_or(0, |(at, _)| next_col(text, at))
}

/// Collects the words, or the lines, that start with `typed`.
struct Scanner<'a> {
    ed: &'a Editor,
    source: Source,
    typed: &'a [u8],
    any_case: bool,
    direction: Direction,
    items: Vec<Item>,
    seen: rustc_hash::FxHashSet<Str>,
}

impl<'a> Scanner<'a> {
    fn new(ed: &'a Editor, source: Source, typed: &'a [u8], direction: Direction) -> Self {
        Scanner {
            ed,
            source,
            typed,
            any_case: ignores_case(ed, typed),
            direction,
            items: Vec::new(),
            seen: Default::default(),
        }
    }

    fn is_match(&self, text: &[u8]) -> bool {
        let start = &text[..self.typed.len().min(text.len())];
        start == self.typed || self.any_case && Case::Lower.apply(start) == Case::Lower.apply(self.typed)
    }

    /// Under 'infercase', a word takes the case of what was typed.
    fn add(&mut self, word: &[u8]) {
        let (typed, rest) = (self.typed, word.get(self.typed.len()..).unwrap_or_default());
        let word: Str = match self.any_case && self.ed.flag(opt::infercase) && self.is_match(word) {
            true if typed.len() > 1 && typed == Case::Upper.apply(typed) && !word.starts_with(typed) => {
                Str::concat(&[typed, &Case::Upper.apply(rest)])
            }
            true if typed == Case::Lower.apply(typed) && !word.starts_with(typed) => {
                Str::concat(&[typed, &Case::Lower.apply(rest)])
            }
            true => Str::concat(&[typed, rest]),
            false => word.into(),
        };
        if self.seen.insert(word.clone()) {
            self.items.push(Item::of(word));
        }
    }

    /// The starts and ends of the matches in `line`.
    fn spans(&self, line: &[u8]) -> Vec<(usize, usize)> {
        let is_keyword = |c| self.ed.buf().keyword_chars.contains(c);
        let run_end = |from: usize, keywords: bool| {
            chars::char_indices(&line[from..])
                .find(|&(_, c)| is_keyword(c) != keywords)
                .map_or(line.len(), |(at, _)| from + at)
        };
        if self.source == Source::Lines {
            return Vec::from_iter(
                Some((indent_len(line), line.len()))
                    .filter(|&(start, end)| start < end && self.is_match(&line[start..])),
            );
        }
        let word_from = |from| {
            Some(run_end(from, false)).filter(|&start| start < line.len()).map(|start| (start, run_end(start, true)))
        };
        let words = std::iter::successors(word_from(0), |&(_, end)| word_from(end))
            .filter(|&(start, _)| self.is_match(&line[start..]));
        match self.source {
            Source::Following(_) => words
                .filter_map(|(start, _)| {
                    word_from(start + self.typed.len())
                        .filter(|next| next.0 > start + self.typed.len())
                        .map(|next| (start, next.1))
                })
                .collect(),
            _ => words
                .filter(|(start, end)| end - start > self.typed.len().max(1) || end - start == self.typed.len())
                .collect(),
        }
    }

    fn scan_line(&mut self, line: &[u8], wanted: impl Fn(usize) -> bool) {
        let mut spans = self.spans(line);
        if self.direction == Backward {
            spans.reverse();
        }
        spans.into_iter().filter(|&(start, _)| wanted(start)).for_each(|(start, end)| self.add(&line[start..end]));
    }

    fn scan(&mut self, text: &Text, lines: impl Iterator<Item = usize>) {
        const CHECK_EVERY: usize = 256;
        for (index, line) in lines.enumerate() {
            let is_late = || {
                self.ed.states.get::<Gathering>().is_some_and(Gathering::is_late) || self.ed.check_interrupt().is_err()
            };
            if index % CHECK_EVERY == CHECK_EVERY - 1 && is_late() {
                return;
            }
            let mut content = text.line(line);
            if matches!(self.source, Source::Following(_)) && content.trim_ascii_end().ends_with(self.typed) {
                content = Str::concat(&[content.trim_ascii_end(), b" ", chars::skip_blanks(&text.line(line + 1))]);
            }
            self.scan_line(&content, |_| true);
        }
    }

    /// From the text that is completed, all the way round.
    fn scan_current(&mut self, start: Pos) {
        let (text, forward) = (self.ed.buf().text(), self.direction.is_forward());
        let (own, others) = (text.line(start.line), (start.line + 1..=text.line_count()).chain(1..start.line));
        self.scan_line(&own, |col| if forward { col > start.col } else { col < start.col });
        if forward {
            self.scan(text, others)
        } else {
            self.scan(text, others.rev())
        }
        self.scan_line(&own, |col| col != start.col);
    }

    fn scan_buffers(&mut self, wanted: impl Fn(&Buffer) -> bool) {
        for buffer in self.ed.buffers().filter(|buffer| buffer.id != self.ed.buf().id && wanted(buffer)) {
            let on_disk = (!buffer.loaded)
                .then(|| Text::from_bytes(&std::fs::read(buffer.full_name().as_path()).unwrap_or_default()));
            let text = on_disk.as_ref().unwrap_or(buffer.text());
            self.scan(text, 1..=text.line_count());
        }
    }

    fn scan_files(&mut self, names: &[u8], whole_lines: bool) {
        let files = split_list(names)
            .into_iter()
            .flat_map(|name| self.ed.glob(&tenon_editor::files::path::expand_environment(&name)));
        for content in files.filter_map(|file| std::fs::read(file.as_path()).ok()).collect::<Vec<_>>() {
            for line in content.lines() {
                self.scan_line(line, |_| true);
                if whole_lines && !self.spans(line).is_empty() {
                    line.fields_with(char::is_whitespace).for_each(|word| self.add(word));
                }
            }
        }
    }
}

/// Asks a 'completefunc' where the text starts and what its matches are. `None` when it declines.
fn ask(ed: &mut Editor, function: &Func) -> Result<Option<(usize, Vec<Item>, bool)>> {
    const DECLINED: [i64; 2] = [-2, -3];
    let cursor = ed.cursor();
    let call = |ed: &mut Editor, find_start: i64, base: &[u8]| {
        let answer = ed.with_text_lock(|ed| function.call(ed, &[find_start.into(), base.into()]));
        ed.win_mut().cursor = cursor;
        answer
    };
    let start = call(ed, 1, b"")?.to_number()?;
    if DECLINED.contains(&start) {
        return Ok(None);
    }
    let start = usize::try_from(start).map_or(cursor.col, |start| start.min(cursor.col));
    let base: Str = ed.cursor_line()[start..cursor.col].into();
    let (words, refreshes) = match call(ed, 0, &base)? {
        Value::Dict(answer) => (
            answer.get("words").unwrap_or_default(),
            answer.string("refresh")?.is_some_and(|refresh| refresh == "always"),
        ),
        words => (words, false),
    };
    let mut items = std::mem::take(&mut ed.state::<Gathering>().added);
    if let Value::List(words) = words {
        items.extend(
            words.to_vec().iter().filter_map(|word| Item::from_value(word).transpose()).collect::<Result<Vec<_>>>()?,
        );
    }
    Ok(Some((start, items, refreshes)))
}

/// `items`, which replace the text of `line` from column `own`, as they would be from column `wanted`.
fn rebased(line: &[u8], items: Vec<Item>, own: usize, wanted: usize) -> Vec<Item> {
    let between = line.get(own.min(wanted)..own.max(wanted)).unwrap_or_default();
    let rebase = |item: Item| {
        let word = if own > wanted {
            Str::concat(&[between, &item.word])
        } else {
            item.word.strip_prefix(between).unwrap_or(&item.word).into()
        };
        Item { word, ..item }
    };
    items.into_iter().map(rebase).collect()
}

fn function_of(ed: &mut Editor, option: OptionId) -> Result<Func> {
    ed.option_function(option)?.ok_or_else(|| error!("E764: Option '{}' is not set", option.row().name))
}

fn tags(ed: &mut Editor, typed: &[u8]) -> Vec<Item> {
    let kind = tenon_editor::ex::Completion { kind: "tag".into(), function: None };
    cmdline::complete::candidates(ed, &kind, typed, (typed, 0)).unwrap_or_default().into_iter().map(Item::of).collect()
}

impl Source {
    /// The source that CTRL-X and this key choose.
    pub fn of_key(key: char) -> Option<Source> {
        use Source::*;
        let letters = [
            ("npid", Buffer),
            ("l", Lines),
            ("f", Files),
            ("k", Dictionary),
            ("t", Thesaurus),
            ("]", Tags),
            ("vq", Command),
            ("u", User),
            ("o", Omni),
        ];
        letters
            .into_iter()
            .find(|(letters, _)| letters.chars().any(|letter| ctrl(letter) == key))
            .map(|(_, source)| source)
    }

    /// As `complete_info()` gives it.
    pub fn name(self) -> &'static str {
        match self {
            Source::Keywords | Source::Buffer | Source::Following(_) => "keyword",
            Source::Lines | Source::FollowingLine => "whole_line",
            Source::Files => "files",
            Source::Dictionary => "dictionary",
            Source::Thesaurus => "thesaurus",
            Source::Tags => "tags",
            Source::Command => "cmdline",
            Source::User => "function",
            Source::Omni => "omni",
            Source::Script => "eval",
        }
    }

    /// Whether typing `c` narrows the matches, instead of ending the completion.
    pub fn accepts(self, ed: &Editor, c: char) -> bool {
        match self {
            Source::Files => ed.options.fname_chars.contains(c) && c != '/',
            Source::Lines | Source::FollowingLine => !c.is_control(),
            Source::Command | Source::Omni => !c.is_control() && c != ' ',
            _ => ed.buf().keyword_chars.contains(c),
        }
    }

    /// The option that names the function that is this source.
    fn function_option(self, ed: &Editor) -> Option<OptionId> {
        match self {
            Source::User => Some(opt::completefunc),
            Source::Omni => Some(opt::omnifunc),
            Source::Thesaurus => (!ed.string(opt::thesaurusfunc).is_empty()).then_some(opt::thesaurusfunc),
            _ => None,
        }
    }

    /// `None` when a function declines to complete.
    pub fn gather(self, ed: &mut Editor, direction: Direction, automatic: bool) -> Result<Option<Completion>> {
        let before: Str = ed.cursor_line()[..ed.cursor().col].into();
        let start = match self {
            Source::Following(col) => col,
            Source::Lines | Source::FollowingLine => indent_len(&before),
            Source::Files => run_start(&before, |c| ed.options.fname_chars.contains(c)),
            _ => run_start(&before, |c| ed.buf().keyword_chars.contains(c)),
        };
        let typed = &before[start..];
        let (start, items, refreshes) = match self {
            _ if let Some(option) = self.function_option(ed) => {
                let function = function_of(ed, option)?;
                let Some(answer) = ask(ed, &function)? else { return Ok(None) };
                answer
            }
            Source::Command => {
                let (start, words) = cmdline::complete::for_prompt(ed, &Prompt::of_kind(':'), &before, before.len())?;
                (start, words.into_iter().map(Item::of).collect(), false)
            }
            Source::FollowingLine => {
                let (text, above) = (ed.buf().text(), ed.cursor().line - 1);
                let is_twin =
                    |&line: &usize| line != above && text.line(line).trim_ascii() == text.line(above).trim_ascii();
                let twins = (1..above).rev().chain((above..text.line_count()).rev()).filter(is_twin);
                (start, twins.map(|line| Item::of(chars::skip_blanks(&text.line(line + 1)))).collect(), false)
            }
            Source::Files => {
                (start, cmdline::complete::files(ed, typed, false).into_iter().map(Item::of).collect(), false)
            }
            _ => {
                let places = match self {
                    Source::Dictionary => "k".into(),
                    Source::Thesaurus => "s".into(),
                    Source::Tags => "t".into(),
                    Source::Buffer => ".".into(),
                    _ => ed.string(opt::complete),
                };
                let setting = ed.setting(opt::complete).clone();
                let found = ed.as_setter_of(&setting, |ed| self.search(ed, &places, start, direction, automatic));
                ed.state::<Gathering>().deadline = None;
                (start, found?, false)
            }
        };
        let mut completion = Completion { automatic, refreshes, ..Completion::new(ed, self, start, items) };
        if direction == Backward
            && !matches!(self, Source::User | Source::Omni | Source::Files | Source::Command | Source::FollowingLine)
        {
            completion.items.reverse();
        }
        Ok(Some(completion))
    }

    /// The matches from each of `places`, as 'complete' spells them, nearest first.
    fn search(
        self,
        ed: &mut Editor,
        places: &[u8],
        start: usize,
        direction: Direction,
        automatic: bool,
    ) -> Result<Vec<Item>> {
        let (start, mut items, mut slice) = (Pos::new(ed.cursor().line, start), Vec::new(), FIRST_SLICE);
        let typed: Str = ed.cursor_line()[start.col..ed.cursor().col].into();
        for place in split_list(places) {
            ed.state::<Gathering>().deadline = automatic.then(|| Instant::now() + slice);
            slice = (slice / 2).max(LEAST_SLICE);
            let (place, limit) = place.rsplit_once_str("^").map_or((&place[..], usize::MAX), |(place, limit)| {
                (place, limit.to_str_lossy().parse().unwrap_or(usize::MAX))
            });
            let function = match place {
                _ if matches!(self, Source::Lines | Source::Following(_)) => None,
                b"F" => ed.option_function(opt::completefunc)?,
                b"o" => ed.option_function(opt::omnifunc)?,
                [b'F', name @ ..] => Some(ed.to_func(&name.into())?),
                _ => None,
            };
            let found = match (function, place) {
                (Some(function), _) => ask(ed, &function)?
                    .map(|(own, items, _)| rebased(&ed.cursor_line(), items, own, start.col))
                    .unwrap_or_default(),
                (_, b"t" | b"]") if self != Source::Lines && !typed.is_empty() => tags(ed, &typed),
                _ => self.scan(ed, place, start, &typed, direction),
            };
            items.extend(found.into_iter().filter(|item| !automatic || item.word != typed).take(limit));
        }
        Ok(items)
    }

    fn scan(self, ed: &Editor, place: &[u8], start: Pos, typed: &[u8], direction: Direction) -> Vec<Item> {
        let mut scanner = Scanner::new(ed, self, typed, direction);
        match place {
            b"." => scanner.scan_current(start),
            b"w" => scanner
                .scan_buffers(|buffer| ed.windows().any(|window| window.buffer == buffer.id && !window.is_popup())),
            b"b" | b"u" => scanner.scan_buffers(|buffer| buffer.is_listed() && buffer.loaded == (place == b"b")),
            b"U" => scanner.scan_buffers(|buffer| !buffer.is_listed()),
            b"k" => scanner.scan_files(&ed.string(opt::dictionary), false),
            b"s" => scanner.scan_files(&ed.string(opt::thesaurus), true),
            [kind @ (b'k' | b's'), file @ ..] => scanner.scan_files(file, *kind == b's'),
            _ => {}
        }
        scanner.items
    }
}
