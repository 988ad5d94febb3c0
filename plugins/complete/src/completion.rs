//! A completion under way: its matches, the choice among them, and the text that stands for that choice.

use std::rc::Rc;

use tenon_sdk::{BString, Buffer, ByteSlice, Host, Position, Result, Span, Window};

use crate::matches::{self, Match};
use crate::sources::{Group, Request, Source};
use crate::words;

pub struct Completion {
    pub request: Request,
    pub buffer: Buffer,
    window: Window,
    /// The line where the text that is completed starts.
    pub line: usize,
    /// How many lines below that the inserted match ends.
    breaks: usize,
    /// That line up to the cursor as the user has typed it, and with what `longest` has added.
    typed: BString,
    pub leader: BString,
    /// The length of `typed` when the sources were asked.
    searched: usize,
    groups: Vec<Group>,
    pub all: Vec<Match>,
    /// Those that go with the leader.
    pub shown: Vec<Match>,
    /// The menu has not yet been told of `shown`.
    pub is_list_new: bool,
    /// An index into `shown`.
    pub selected: Option<usize>,
    /// Whether the first selection was made going backward. The matches are then numbered from the last.
    pub counts_backward: Option<bool>,
    /// Whether the text is the selected match, not the leader.
    pub is_inserted: bool,
    /// Whether Enter takes the selected match, and starts no line.
    pub enter_accepts: bool,
    /// What has been put after the cursor as a preview.
    pub preinserted: Option<(Position, BString)>,
}

/// The cursor, and its line up to it.
pub fn before_cursor(host: &mut Host) -> Result<(Position, BString)> {
    let cursor = Window::CURRENT.cursor(host)?;
    let line = host.current_buffer().line(host, cursor.line)?;
    Ok((cursor, line[..cursor.column.min(line.len())].into()))
}

impl Completion {
    /// `None` when a function declines to complete.
    pub fn search(host: &mut Host, request: Request) -> Result<Option<Completion>> {
        let (cursor, typed) = before_cursor(host)?;
        request.gather(host, cursor, &typed)?.map(|groups| Completion::new(host, request, groups)).transpose()
    }

    pub fn new(host: &mut Host, request: Request, groups: Vec<Group>) -> Result<Completion> {
        let (cursor, typed) = before_cursor(host)?;
        Ok(Completion {
            buffer: host.current_buffer(),
            window: host.current_window(),
            line: cursor.line,
            breaks: 0,
            searched: typed.len(),
            leader: typed.clone(),
            typed,
            all: matches::of_groups(&groups, request.is_backward),
            groups,
            request,
            shown: Vec::new(),
            is_list_new: true,
            selected: None,
            counts_backward: None,
            is_inserted: false,
            enter_accepts: false,
            preinserted: None,
        })
    }

    /// The first column that a match replaces.
    pub fn start(&self) -> usize {
        let used = self.groups.iter().filter(|group| !group.items.is_empty());
        let starts = used.map(|group| group.start).min().or(self.groups.iter().map(|group| group.start).max());
        starts.unwrap_or(self.typed.len()).min(self.typed.len())
    }

    pub fn chosen(&self) -> Option<&Match> {
        self.shown.get(self.selected?)
    }

    pub fn has_menu(&self) -> bool {
        let settings = &self.request.settings;
        !self.shown.is_empty() && (settings.has("menuone") || settings.has("menu") && self.all.len() > 1)
    }

    /// False when a command has taken the cursor away from the text.
    pub fn is_in_place(&self, host: &mut Host) -> Result<bool> {
        let breaks = self.breaks;
        let (cursor, line) = before_cursor(host)?;
        let is_here = (host.current_window(), host.current_buffer()) == (self.window, self.buffer);
        Ok(is_here
            && cursor.line == self.line + breaks
            && (breaks > 0 || line.starts_with(&self.typed[..self.start()])))
    }

    /// Makes the first choice that 'completeopt' asks for.
    pub fn begin(&mut self, host: &mut Host) -> Result<()> {
        let settings = self.request.settings.clone();
        let is_longest = settings.has("longest") && !settings.automatic;
        let inserts = !settings.has("noinsert") && !settings.preinserts();
        let selects = !settings.has("noselect") || settings.preinserts();
        self.shown = if settings.automatic {
            matches::narrow(host, &self.all, &self.leader, &settings)?
        } else if settings.has("fuzzy") && self.all.iter().all(|found| found.item.is_scanned) {
            self.all = matches::rank(host, &self.all, &self.leader, !settings.has("nosort"))?;
            self.all.clone()
        } else {
            self.all.clone()
        };
        matches::limit(&mut self.shown, &self.groups);
        if is_longest {
            return self.insert_common_start(host);
        }
        if selects {
            self.counts_backward = Some(self.request.is_backward && !settings.preinserts());
            self.selected = self.neighbour(self.request.is_backward && !settings.preinserts());
        }
        self.apply(host, inserts)
    }

    fn text_of(&self, found: &Match) -> BString {
        [&self.leader[..found.start.min(self.leader.len())], &found.item.word].concat().into()
    }

    /// The longest text that all the matches which continue the leader start with.
    fn common_start(&self, any_case: bool) -> BString {
        let mut texts: Vec<BString> = self.shown.iter().map(|found| self.text_of(found)).collect();
        // The case is that of the match that was found first.
        if self.request.is_backward {
            texts.reverse();
        }
        let continuing = texts.iter().filter(|text| words::starts_with(text, &self.leader, any_case));
        let common = words::common_start(continuing.map(|text| text.as_slice()), any_case);
        common.lines().next().unwrap_or_default().into()
    }

    fn insert_common_start(&mut self, host: &mut Host) -> Result<()> {
        let is_loose = |found: &Match| found.item.is_scanned || found.item.has(|own| own.icase);
        let any_case = self.request.settings.ignores_case && self.all.iter().all(is_loose);
        match &self.shown[..] {
            [only] => self.leader = self.text_of(only).lines().next().unwrap_or_default().into(),
            _ => {
                self.leader = Some(self.common_start(any_case))
                    .filter(|common| common.len() > self.leader.len())
                    .unwrap_or(self.leader.clone())
            }
        }
        if self.request.settings.has("noinsert") { Ok(()) } else { self.put(host, &self.leader.clone()) }
    }

    /// Makes `text` the line up to the cursor.
    fn put(&mut self, host: &mut Host, text: &[u8]) -> Result<()> {
        self.breaks = text.find_iter("\n").count();
        let start = self.start().min(text.len());
        host.call("insert_replace", (self.line, start + 1, &text[start..])).map(drop)
    }

    /// The typed text stands between the last match and the first.
    pub fn neighbour(&self, is_backward: bool) -> Option<usize> {
        let index = match (self.selected, is_backward) {
            (None, false) => Some(0),
            (None, true) => self.shown.len().checked_sub(1),
            (Some(index), false) => Some(index + 1),
            (Some(index), true) => index.checked_sub(1),
        };
        index.filter(|&index| index < self.shown.len())
    }

    /// Brings the text in line with the selection. Without `inserts`, only the menu shows that.
    pub fn apply(&mut self, host: &mut Host, inserts: bool) -> Result<()> {
        self.remove_preinserted(host)?;
        (self.is_inserted, self.enter_accepts) =
            (inserts && self.selected.is_some(), !inserts && self.selected.is_some());
        match self.chosen() {
            Some(found) if inserts => return self.put(host, &self.text_of(found)),
            None if inserts => self.leader = self.typed.clone(),
            _ if !self.request.settings.preinserts() => return self.preinsert(host),
            _ => {}
        }
        self.put(host, &self.leader.clone())?;
        self.preinsert(host)
    }

    /// CTRL-E
    pub fn cancel(&mut self, host: &mut Host) -> Result<()> {
        (self.selected, self.is_inserted) = (None, false);
        self.remove_preinserted(host)?;
        self.put(host, &self.leader.clone())
    }

    fn preinsert(&mut self, host: &mut Host) -> Result<()> {
        let (settings, cursor) = (&self.request.settings, Position::new(self.line, self.leader.len()));
        let whole = match self.chosen() {
            Some(found) if settings.preinserts() => self.text_of(found),
            None if settings.preinserts_common() && before_cursor(host)?.1 == self.leader => self.common_start(false),
            _ => return Ok(()),
        };
        let mut rest = whole.get(self.leader.len()..).and_then(|rest| rest.lines().next()).unwrap_or_default();
        if self.selected.is_none() {
            let after = self.buffer.line(host, self.line)?.get(cursor.column..).unwrap_or_default();
            let word_end = after.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
            rest = rest.strip_suffix(&after[..word_end]).unwrap_or(rest);
        }
        if !rest.is_empty() {
            self.buffer.set_text(host, Span { start: cursor, end: cursor }, rest)?;
            self.window.set_cursor(host, cursor)?;
            self.preinserted = Some((cursor, rest.into()));
        }
        Ok(())
    }

    /// Leaves alone text that is no longer the preview.
    pub fn remove_preinserted(&mut self, host: &mut Host) -> Result<()> {
        let Some((start, text)) = self.preinserted.take() else { return Ok(()) };
        let span = Span { start, end: Position::new(start.line, start.column + text.len()) };
        if self.buffer.text(host, span).is_ok_and(|there| there == text) {
            self.buffer.set_text(host, span, "")?;
        }
        Ok(())
    }

    /// Makes `line` the typed text up to the cursor, and narrows or widens the matches for it.
    pub fn retype(&mut self, host: &mut Host, line: BString) -> Result<()> {
        self.remove_preinserted(host)?;
        self.put(host, &line)?;
        let earlier = self.chosen().map(|found| found.item.clone());
        let is_sole_function =
            !matches!(self.request.source, Source::Keywords) && self.groups.iter().any(|group| group.refresh.is_some());
        let is_stale =
            line.len() < self.searched || is_sole_function || self.groups.iter().any(|group| group.is_partial);
        if is_stale && self.request.source != Source::Script {
            self.request.is_backward = false;
            let found = self.request.gather(host, Position::new(self.line, line.len()), &line)?;
            (self.groups, self.searched) = (found.unwrap_or_default(), line.len());
        } else {
            self.request.refresh(host, &mut self.groups, &line)?;
        }
        let settings = &self.request.settings;
        self.all = matches::of_groups(&self.groups, self.request.is_backward);
        self.shown =
            if is_sole_function { self.all.clone() } else { matches::narrow(host, &self.all, &line, settings)? };
        matches::limit(&mut self.shown, &self.groups);

        let place_in = |list: &[Match]| {
            list.iter().position(|found| earlier.as_ref().is_some_and(|item| Rc::ptr_eq(item, &found.item)))
        };
        let first = (!self.shown.is_empty()).then_some(0);
        self.selected = match () {
            () if settings.preinserts() => first.filter(|_| line.len() > self.start()),
            () if settings.automatic || settings.has("noselect") && earlier.is_none() => None,
            () if settings.has("noinsert") && (settings.has("fuzzy") || earlier.is_some() && is_stale) => first,
            () if settings.has("noinsert") && !settings.has("longest") => place_in(&self.shown).or(first),
            () => place_in(&self.shown).or(place_in(&self.all).and(first)),
        };
        (self.typed, self.leader, self.is_list_new) = (line.clone(), line, true);
        self.apply(host, false)
    }
}
