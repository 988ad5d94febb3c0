//! Looking through buffers and files for the words or lines that start with the typed text.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tenon_sdk::bstr::Finder;
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Pattern, Position, Result};

use super::includes::Includes;
use super::lists::texts;
use super::{Group, Request, Search, Source};
use crate::item::{Details, Item};
use crate::settings;
use crate::words::{self, Words};

/// How many bytes are read between two looks at the clock and the keyboard.
const CHECK_EVERY: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Words,
    /// The typed text, and the word after it.
    Phrases,
    Lines,
    /// The lines after those that start with the typed text.
    NextLines,
}

pub struct Scanner<'a> {
    request: &'a Request,
    unit: Unit,
    typed: BString,
    /// Finds `typed`.
    needle: Option<Finder<'static>>,
    /// Where the text that is completed starts.
    origin: Position,
    any_case: bool,
    is_fuzzy: bool,
    joins_with_two_spaces: bool,
    words: Words,
    /// Each match of the current place, with its distance from the cursor.
    found: Vec<(Item, usize)>,
    indexes: HashMap<BString, usize>,
    distance: usize,
    /// The file that is being read, which the menu names.
    file: Option<BString>,
    searched_buffers: HashSet<Buffer>,
    unchecked: usize,
    is_stopped: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(host: &mut Host, request: &'a Request, unit: Unit, typed: BString, origin: Position) -> Result<Self> {
        Ok(Scanner {
            request,
            unit,
            origin,
            any_case: request.settings.ignores_case_of(&typed),
            is_fuzzy: request.settings.has("fuzzy") && matches!(unit, Unit::Words | Unit::Lines),
            joins_with_two_spaces: settings::flag(host, "joinspaces")?,
            needle: None,
            typed,
            words: Words::new(),
            found: Vec::new(),
            indexes: HashMap::new(),
            distance: 0,
            file: None,
            searched_buffers: HashSet::from([host.current_buffer()]),
            unchecked: 0,
            is_stopped: false,
        })
    }

    /// The matches in a place as 'complete' spells it, in the order in which they are come upon.
    pub fn search(&mut self, host: &mut Host, place: &[u8]) -> Result<Group> {
        (self.is_stopped, self.file) = (false, None);
        match place {
            b"." => self.current_buffer(host)?,
            &[kind @ (b'w' | b'b' | b'u' | b'U')] => self.other_buffers(host, kind)?,
            _ if matches!(self.unit, Unit::Lines | Unit::NextLines) => {}
            b"i" | b"d" => self.included_files(host, place == b"d")?,
            _ if self.unit == Unit::Phrases => {}
            b"t" | b"]" => self.tags(host)?,
            b"k" | b"kspell" => self.dictionaries(host, place == b"kspell")?,
            b"s" => settings::list(host, "thesaurus")?.iter().try_for_each(|name| self.word_files(host, name, true))?,
            [kind @ (b'k' | b's'), name @ ..] => self.word_files(host, name, *kind == b's')?,
            _ => {}
        }
        let is_by_distance = place == b"." && self.request.settings.has("nearest") && !self.is_fuzzy;
        if is_by_distance {
            self.found.sort_by_key(|(_, distance)| *distance);
        }
        self.indexes.clear();
        Ok(Group {
            items: self.found.drain(..).map(|(item, _)| Rc::new(item)).collect(),
            start: self.origin.column,
            keeps_order: is_by_distance,
            is_partial: self.is_stopped,
            ..Group::default()
        })
    }

    /// Counts `line` as read, and tells whether to go on.
    fn goes_on(&mut self, host: &mut Host, line_length: usize) -> Result<bool> {
        self.unchecked += line_length + 1;
        if self.unchecked > CHECK_EVERY {
            self.unchecked = 0;
            // Keys typed ahead must not change what an explicit search finds.
            let is_timed = host.state::<Search>().borrow().deadline.is_some();
            self.is_stopped = Search::should_stop(host)? && is_timed;
        }
        Ok(!self.is_stopped)
    }

    fn rules_out(&mut self, line: &[u8]) -> bool {
        let needle = self.needle.get_or_insert_with(|| Finder::new(&self.typed).into_owned());
        !self.any_case && !self.is_fuzzy && needle.find(line).is_none()
    }

    fn fits(&self, text: &[u8]) -> bool {
        words::starts_with(text, &self.typed, self.any_case) || self.is_fuzzy && words::has_in_order(text, &self.typed)
    }

    fn add(&mut self, word: &[u8], phrase_start: usize) {
        let infers = self.request.settings.infers_case && self.unit != Unit::NextLines;
        let inferred =
            (infers && words::starts_with(word, &self.typed, true)).then(|| words::in_case_of(word, &self.typed));
        let word = inferred.as_ref().map_or(word.as_bstr(), |word| word.as_bstr());
        if let Some(&index) = self.indexes.get(word) {
            self.found[index].1 = self.found[index].1.min(self.distance);
            return;
        }
        self.indexes.insert(word.into(), self.found.len());
        let details = self.file.as_ref().map(|file| Details::naming(file).into());
        self.found.push((Item { word: word.into(), details, is_scanned: true, phrase_start }, self.distance));
    }

    /// Adds the matches of `line` that start within `columns`. `next` is the line after it, if a match may need that.
    fn line(
        &mut self,
        host: &mut Host,
        line: &[u8],
        next: Option<&[u8]>,
        columns: Range<usize>,
        is_backward: bool,
    ) -> Result<()> {
        if self.rules_out(line) {
            return Ok(());
        }
        let text = line.trim_ascii_start();
        match self.unit {
            Unit::Lines if !text.is_empty() && self.fits(text) => self.add(text, 0),
            Unit::NextLines if self.fits(text) => {
                next.into_iter().for_each(|next| self.add(next.trim_ascii_start(), 0))
            }
            Unit::Lines | Unit::NextLines => {}
            Unit::Words | Unit::Phrases => {
                let spans = self.words.spans(host, line)?;
                let mut wanted: Vec<_> = spans.iter().filter(|span| columns.contains(&span.start)).cloned().collect();
                if is_backward {
                    wanted.reverse();
                }
                for span in wanted {
                    match self.unit {
                        Unit::Phrases => self.phrase(host, line, &spans, span.start, next)?,
                        _ => self.word(&line[span]),
                    }
                }
            }
        }
        Ok(())
    }

    /// A single character is never worth completing.
    fn word(&mut self, word: &[u8]) {
        if self.fits(word) && word.chars().nth(1).is_some() {
            self.add(word, 0);
        }
    }

    fn phrase(
        &mut self,
        host: &mut Host,
        line: &[u8],
        spans: &[Range<usize>],
        start: usize,
        next: Option<&[u8]>,
    ) -> Result<()> {
        let end = start + self.typed.len();
        if !self.fits(&line[start..]) || spans.iter().any(|span| span.contains(&end) && span.start < end) {
            return Ok(());
        }
        if end < line.len() {
            self.add(&line[start..spans.iter().find(|span| span.start >= end).map_or(line.len(), |span| span.end)], 0);
        } else if let Some(next) = next.map(<[u8]>::trim_ascii_start).filter(|next| !next.is_empty()) {
            let word = self.words.spans(host, next)?.first().cloned().unwrap_or(0..next.len());
            let ends_sentence = line.last().is_some_and(|last| b".?!".contains(last)) && self.joins_with_two_spaces;
            let gap: &[u8] = if ends_sentence {
                b"  "
            } else if next.starts_with(b")") {
                b""
            } else {
                b" "
            };
            let phrase = [&line[start..], gap, &next[..word.end]].concat();
            self.add(&phrase, phrase.len() - word.len());
        }
        Ok(())
    }

    fn buffer_line(&mut self, host: &mut Host, buffer: Buffer, number: usize, columns: Range<usize>) -> Result<bool> {
        let line = buffer.line(host, number)?;
        let length = line.len();
        if self.rules_out(line) {
            return self.goes_on(host, length);
        }
        let line = BString::from(line);
        let needs_next = matches!(self.unit, Unit::Phrases | Unit::NextLines) && number < buffer.line_count(host)?;
        let next = if needs_next { Some(buffer.line(host, number + 1)?.to_vec()) } else { None };
        self.line(host, &line, next.as_deref(), columns, self.request.is_backward)?;
        self.goes_on(host, length)
    }

    /// From the text that is completed, all the way round; under `nearest`, outward from it.
    fn current_buffer(&mut self, host: &mut Host) -> Result<()> {
        let (buffer, Position { line: own, column }) = (host.current_buffer(), self.origin);
        let (count, is_backward) = (buffer.line_count(host)?, self.request.is_backward);
        let (before, after) = (0..column, column + usize::from(self.unit == Unit::Phrases)..usize::MAX);
        let (first, last) = if is_backward { (before, after) } else { (after, before) };
        let round = (own + 1..=count).chain(1..own);
        let others: Box<dyn Iterator<Item = usize>> = match is_backward {
            _ if self.request.settings.has("nearest") && !self.is_fuzzy => {
                let pairs = (1..count).flat_map(|step| [own + step, own.saturating_sub(step)]);
                Box::new(pairs.filter(|number| (1..=count).contains(number)))
            }
            true => Box::new(round.rev()),
            false => Box::new(round),
        };
        self.distance = 0;
        if self.unit != Unit::Lines {
            self.own_line(host, first)?;
        }
        let is_subject = |number: usize, unit| unit == Unit::NextLines && number + 1 == own;
        for number in others {
            self.distance = number.abs_diff(own);
            if !is_subject(number, self.unit) && !self.buffer_line(host, buffer, number, 0..usize::MAX)? {
                break;
            }
        }
        self.distance = 0;
        self.own_line(host, last)
    }

    /// It is read without the typed text, so that what stands right after the cursor counts as a word.
    fn own_line(&mut self, host: &mut Host, columns: Range<usize>) -> Result<()> {
        let (buffer, Position { line: number, column }) = (host.current_buffer(), self.origin);
        match self.unit {
            Unit::NextLines => Ok(()),
            Unit::Phrases => self.buffer_line(host, buffer, number, columns).map(drop),
            Unit::Words | Unit::Lines => {
                let mut line = buffer.line(host, number)?.to_vec();
                line.drain(column.min(line.len())..(column + self.typed.len()).min(line.len()));
                self.line(host, &line, None, columns, self.request.is_backward)
            }
        }
    }

    fn other_buffers(&mut self, host: &mut Host, kind: u8) -> Result<()> {
        let mut buffers: Vec<Buffer> = match kind {
            b'w' => {
                let (mut windows, current) = (host.windows()?, host.current_window());
                let own = windows.iter().position(|&window| window == current).unwrap_or(0);
                windows.rotate_left(own);
                windows.into_iter().map(|window| window.buffer(host)).collect::<Result<_>>()?
            }
            _ => {
                let (mut all, own) = (host.buffers()?, host.current_buffer());
                all.sort_by_key(|&buffer| (buffer < own, buffer));
                all
            }
        };
        buffers.retain(|buffer| !self.searched_buffers.contains(buffer));
        for buffer in buffers {
            let is_loaded = buffer.is_loaded(host)?;
            let own_kind = match buffer.is_listed(host)? {
                false => b'U',
                true if is_loaded => b'b',
                true => b'u',
            };
            if self.is_stopped || kind != b'w' && kind != own_kind || !self.searched_buffers.insert(buffer) {
                continue;
            }
            self.file = Some(buffer.short_name(host)?);
            if !is_loaded {
                let path = buffer.name(host)?;
                self.each_line(host, &path.to_path_lossy(), |_, _, _| Ok(()))?;
                continue;
            }
            let count = buffer.line_count(host)?;
            for index in 0..count {
                let number = if self.request.is_backward { count - index } else { index + 1 };
                if !self.buffer_line(host, buffer, number, 0..usize::MAX)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Adds the matches in a file, and hands each line to `also`.
    fn each_line(
        &mut self,
        host: &mut Host,
        path: &Path,
        mut also: impl FnMut(&mut Self, &mut Host, &[u8]) -> Result<()>,
    ) -> Result<()> {
        for line in read(host, path).lines() {
            if !self.goes_on(host, line.len())? {
                break;
            }
            self.line(host, line, None, 0..usize::MAX, false)?;
            also(self, host, line)?;
        }
        Ok(())
    }

    /// In a thesaurus, all the words of a line go with each of them.
    fn word_files(&mut self, host: &mut Host, pattern: &[u8], is_thesaurus: bool) -> Result<()> {
        for name in texts(&host.call("glob", (pattern, true, true))?) {
            self.file = Some(name.clone());
            self.each_line(host, &name.to_path_lossy(), |scanner, host, line| {
                let spans = if is_thesaurus { scanner.words.spans(host, line)? } else { Vec::new() };
                if spans.iter().any(|span| scanner.fits(&line[span.clone()])) {
                    spans.into_iter().for_each(|span| scanner.add(&line[span], 0));
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn dictionaries(&mut self, host: &mut Host, only_spelling: bool) -> Result<()> {
        let names = if only_spelling { Vec::new() } else { settings::list(host, "dictionary")? };
        if (names.is_empty() || names.iter().any(|name| name == "spell")) && settings::flag(host, "spell")? {
            texts(&host.call("spell#words", (&self.typed,))?).iter().for_each(|word| self.word(word));
        }
        names.iter().try_for_each(|name| self.word_files(host, name, false))
    }

    /// Under 'showfulltag', the line that defines a tag comes after its name.
    fn tags(&mut self, host: &mut Host) -> Result<()> {
        if self.typed.is_empty() && self.request.source != Source::Tags {
            return Ok(());
        }
        let (start, shows_line) = (self.typed.replace("\\", "\\\\"), settings::flag(host, "showfulltag")?);
        let pattern = [if self.any_case { b"^\\c\\V" } else { b"^\\C\\V" }, &start[..]].concat();
        for tag in host.call("taglist", (&pattern[..],))?.items() {
            self.add(tag["name"].bytes(), 0);
            let line = tag["cmd"].bytes().strip_prefix(b"/^").and_then(|rest| rest.strip_suffix(b"$/"));
            line.filter(|_| shows_line)
                .into_iter()
                .for_each(|line| self.add(&line.trim_ascii().replace("\\/", "/"), 0));
        }
        Ok(())
    }

    /// The current buffer and what it includes; with `only_defines`, the names after 'define' in them.
    fn included_files(&mut self, host: &mut Host, only_defines: bool) -> Result<()> {
        let define = settings::text(host, "define")?;
        let define = if only_defines { Some(Pattern::new(host, define)?) } else { None };
        let (mut includes, buffer) = (Includes::new(host)?, host.current_buffer());
        let mut waiting: Vec<PathBuf> = Vec::new();
        if self.request.source != Source::Keywords && !only_defines {
            self.current_buffer(host)?;
        }
        for number in 1..=buffer.line_count(host)? {
            let line = BString::from(buffer.line(host, number)?);
            if !self.goes_on(host, line.len())? {
                break;
            }
            if let Some(define) = define.as_ref().filter(|_| number != self.origin.line) {
                self.definition(host, define, &line)?;
            }
            waiting.extend(includes.as_mut().map(|all| all.follow(host, &line, None)).transpose()?.flatten());
        }
        let mut next = 0;
        while let (Some(path), Some(includes)) = (waiting.get(next).cloned(), &mut includes) {
            next += 1;
            self.file = Some(host.modify_name(path.as_os_str().as_encoded_bytes(), ":~:.")?);
            for line in read(host, &path).lines() {
                if !self.goes_on(host, line.len())? {
                    return Ok(());
                }
                match &define {
                    Some(define) => self.definition(host, define, line)?,
                    None => self.line(host, line, None, 0..usize::MAX, false)?,
                }
                waiting.extend(includes.follow(host, line, path.parent())?);
            }
        }
        Ok(())
    }

    fn definition(&mut self, host: &mut Host, define: &Pattern, line: &[u8]) -> Result<()> {
        let Some(end) = define.find(host, line, 0)?.map(|found| found.range().end) else { return Ok(()) };
        let name = self.words.spans(host, &line[end..])?.first().map(|span| end + span.start);
        name.map_or(Ok(()), |start| self.line(host, line, None, start..start + 1, false))
    }
}

/// Empty for what cannot be read, or would never end.
fn read(host: &mut Host, path: &Path) -> Vec<u8> {
    if path.is_file() { host.read_text(path).unwrap_or_default().into() } else { Vec::new() }
}
