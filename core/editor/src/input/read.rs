//! Reading a key: applying mappings, and running the event loop while there is none.

use super::typeahead::Queued;
use super::{KeyWait, MapAction, MapModes, Mapping, Remap};
use crate::autocmd::{Event, Occasion};
use crate::keys::{self, Key, Named};
use crate::mode::Mode;
use crate::options::opt;
use crate::{Editor, Error, ErrorKind, Result, Value, bail, dict};
use std::rc::Rc;
use std::time::{Duration, Instant};

enum Lookup {
    None,
    Found(Rc<Mapping>),
    /// More keys could complete a longer mapping than this one.
    Partial(Option<Rc<Mapping>>),
}

impl Editor {
    /// The next key, after the mappings of the current mode.
    pub fn next_key(&mut self) -> Result<Key> {
        loop {
            let mut depth = 0;
            while self.fill_queue(false)? && self.apply_mapping()? {
                depth += 1;
                if depth >= self.size(opt::maxmapdepth) {
                    self.typeahead.drop_untyped();
                    bail!("E223: Recursive mapping");
                }
            }
            if self.split_unmapped_alt() {
                continue;
            }
            if let Some(key) = self.take_key() {
                return Ok(key);
            }
        }
    }

    /// A terminal sends Alt and a key just as it sends a quick Esc and that key. With no mapping for it, it was Esc.
    fn split_unmapped_alt(&mut self) -> bool {
        let Some(first) = self.typeahead.queue.front_mut().filter(|first| first.typed) else { return false };
        let Key::Chord(c, keys::Mods::ALT) = first.key else { return false };
        first.key = Key::Char(c);
        let escape = Queued { key: Key::ESC, ..*first };
        self.typeahead.queue.push_front(escape);
        true
    }

    /// The next key as it is, such as the argument of `f`.
    pub fn next_raw_key(&mut self) -> Result<Key> {
        loop {
            self.fill_queue(true)?;
            if let Some(key) = self.take_key() {
                return Ok(key);
            }
        }
    }

    /// The next key as a character of text, to which only language mappings apply.
    pub fn next_text_key(&mut self) -> Result<Key> {
        if self.number(opt::iminsert) == 1 && self.fill_queue(true)? {
            self.typeahead.reads_text_argument = true;
            let mapped = self.apply_mapping();
            self.typeahead.reads_text_argument = false;
            mapped?;
        }
        self.next_raw_key()
    }

    /// Whether 'lazyredraw' holds back drawing and reports, because a mapping or macro is running.
    pub fn is_drawing_put_off(&self) -> bool {
        self.flag(opt::lazyredraw) && !self.typeahead.last_typed && !self.typeahead.is_empty()
    }

    /// Waits for a key and leaves it to be read, before mappings. `None` when scripted keys have run out.
    pub fn await_key(&mut self) -> Result<Option<Key>> {
        self.fill_queue(false)?;
        Ok(self.typeahead.peek())
    }

    /// Applies the Normal mode mappings that the queued keys complete. Vim does so when it looks for combining marks
    /// after the argument of `f`, so an `<expr>` mapping that follows in a macro sees the cursor before it has moved.
    pub fn map_queued_keys(&mut self) -> Result<()> {
        for _ in 0..self.size(opt::maxmapdepth) {
            if !(matches!(self.look_up(), Lookup::Found(_)) && self.mode_name() == "n" && self.apply_mapping()?) {
                break;
            }
        }
        Ok(())
    }

    /// The next key, if it is waiting, is a printable character and starts no mapping, nor `0 CTRL-D` or `^ CTRL-D`.
    pub fn next_plain_char(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        if self.typeahead.queue.is_empty() && (self.display.menu.is_some() || self.flag(opt::autocomplete)) {
            return None;
        }
        let key = self.typeahead.queue.front().map(|queued| queued.key).or_else(|| self.typeahead.peek_typed())?;
        let c = key.char().filter(|&c| !c.is_control() && c != '0' && c != '^' && is_wanted(c))?;
        self.typeahead.peek()?;
        let is_plain = !self.has_key_watchers() && matches!(self.look_up(), Lookup::None);
        is_plain.then(|| self.take_key().map(|_| c))?
    }

    /// The next key from the terminal, passing over all that is queued.
    pub fn next_typed_key(&mut self) -> Result<Key> {
        self.redraw()?;
        loop {
            if let Some(key) = self.typeahead.next_input() {
                return Ok(key);
            }
            if self.check_interrupt().is_err() {
                return Ok(Key::CTRL_C);
            }
            self.wait_as(KeyWait::Blocked, None)?;
            self.redraw()?;
        }
    }

    fn wait_as(&mut self, wait: KeyWait, limit: Option<Duration>) -> Result<()> {
        let outer = self.typeahead.wait.replace(wait);
        self.typeahead.new_wait = Some(wait);
        let result = self.wait(limit);
        self.typeahead.wait = outer;
        result
    }

    /// Waits until a key is queued. False means that scripted keys have run out.
    fn fill_queue(&mut self, is_argument: bool) -> Result<bool> {
        self.check_interrupt()?;
        if !self.typeahead.queue.is_empty() || self.typeahead.scripted > 0 {
            return Ok(!self.typeahead.queue.is_empty());
        }
        let mut idle_since = Some(Instant::now());
        let is_for_script = self.is_script_waiting();
        let wait = match self.mode {
            _ if is_argument && is_for_script => KeyWait::Script,
            _ if is_argument => KeyWait::Blocked,
            Mode::Normal if !matches!(self.display.pending_keys.as_bytes(), [] | [b'"', _]) => KeyWait::Blocked,
            _ => KeyWait::Command,
        };
        while self.typeahead.queue.is_empty() && !self.typeahead.take_input() {
            self.redraw()?;
            let event = self.hold_event();
            let due =
                event.and(idle_since).map(|since| since + Duration::from_millis(self.size(opt::updatetime) as u64));
            self.wait_as(wait, due.map(|due| due.saturating_duration_since(Instant::now())))?;
            if self.check_interrupt().is_err() {
                self.typeahead.unread_typed(Key::CTRL_C);
            }
            if let Some(event) = event
                && idle_since.take_if(|_| due.is_some_and(|due| due <= Instant::now())).is_some()
            {
                self.fire(event)?;
            }
            if let Some(follow) = self.typeahead.after_callbacks
                && wait == KeyWait::Command
                && !self.typeahead.has_keys()
            {
                follow(self)?;
            }
            if self.autocmds.has(Event::SafeStateAgain) && self.is_safe_state() {
                self.fire(Event::SafeStateAgain)?;
            }
        }
        Ok(true)
    }

    fn is_safe_state(&self) -> bool {
        let is_midway = matches!(self.mode, Mode::OperatorPending(_)) || self.display.menu.is_some();
        !is_midway && self.display.pending_keys.is_empty() && !self.typeahead.has_keys()
    }

    fn hold_event(&self) -> Option<Event> {
        let event = match self.mode {
            Mode::Normal if self.visual.is_none() && self.display.pending_keys.is_empty() => Event::CursorHold,
            mode if mode.is_inserting() => Event::CursorHoldI,
            _ => return None,
        };
        (self.autocmds.has(event) && self.typeahead.recording.is_none()).then_some(event)
    }

    /// `None` when a listener discarded the key.
    fn take_key(&mut self) -> Option<Key> {
        let queued = self.typeahead.queue.pop_front();
        self.typeahead.ran_out = queued.is_none();
        let Some(queued) = queued else {
            self.typeahead.last_typed = false;
            return Some(if self.mode == Mode::Cmdline { Key::CTRL_C } else { Key::ESC });
        };
        self.note_consumed(queued);
        let typeahead = &mut self.typeahead;
        (typeahead.last_typed, typeahead.last_silent) = (queued.typed, queued.silent);
        typeahead.last_remappable = queued.remap == Remap::Yes;
        if !typeahead.typed_since_read.is_empty() {
            typeahead.last_recorded = typeahead.typed_since_read.len();
        }
        if !self.has_key_watchers() {
            self.typeahead.typed_since_read.clear();
            return Some(queued.key);
        }
        let (typed, listeners) =
            (std::mem::take(&mut self.typeahead.typed_since_read), self.typeahead.listeners.clone());
        let key = self.announce_key(queued, &typed);
        listeners.into_iter().all(|listener| listener(self, key, &typed)).then_some(key)
    }

    fn has_key_watchers(&self) -> bool {
        !self.typeahead.listeners.is_empty() || self.autocmds.has(Event::KeyInputPre)
    }

    /// `KeyInputPre`, which may put another key in `v:char`.
    fn announce_key(&mut self, Queued { key, typed: is_typed, .. }: Queued, typed: &[Key]) -> Key {
        if !self.autocmds.has(Event::KeyInputPre) {
            return key;
        }
        let outer = self.set_vvar("char", keys::encode(&[key]));
        let occasion = Occasion::matching(Event::KeyInputPre, self.mode_name().into());
        let details = dict! { "typed" => is_typed, "typedchar" => keys::encode(typed) };
        if let Err(error) = self.with_event(details, |ed| ed.with_text_lock(|ed| ed.fire_with(occasion))) {
            self.show_error(&error);
        }
        let wanted = self.set_vvar("char", outer).to_str().unwrap_or_default();
        keys::decode(&wanted).first().copied().unwrap_or(key)
    }

    fn note_consumed(&mut self, queued: Queued) {
        if !queued.typed {
            return;
        }
        self.typeahead.typed_since_read.push(queued.key);
        if let Some((_, recorded)) = &mut self.typeahead.recording {
            recorded.push(queued.key);
        }
        if self.mode != Mode::Cmdline && (!self.mode.is_inserting() || self.typeahead.ends_undo_steps) {
            self.end_undo_step();
        }
    }

    pub fn map_mode(&self) -> MapModes {
        match (self.mode, self.visual) {
            (Mode::Cmdline, _) => MapModes::CMDLINE,
            (Mode::Terminal, _) => MapModes::TERMINAL,
            (Mode::OperatorPending(_), _) => MapModes::OPERATOR,
            (_, Some(visual)) if visual.select => MapModes::SELECT,
            (_, Some(_)) => MapModes::VISUAL,
            (Mode::Normal, _) => MapModes::NORMAL,
            _ => MapModes::INSERT,
        }
    }

    fn look_up<'a>(&'a self) -> Lookup {
        let (queue, mode) = (&self.typeahead.queue, self.map_mode());
        let Some(first) = queue.front() else { return Lookup::None };
        let always_applies =
            first.key == Key::named(Named::Plug) || first.remap == Remap::Script && first.key == Key::named(Named::Snr);
        if first.remap != Remap::Yes && !always_applies {
            return Lookup::None;
        }
        if first.typed && self.typeahead.suspends_mappings.is_some_and(|suspends| suspends(self)) {
            return Lookup::None;
        }
        let is_command = mode.intersects(MapModes::NORMAL | MapModes::VISUAL | MapModes::OPERATOR);
        let uses_langmap = is_command && !self.typeahead.reads_text_argument && !self.string(opt::langmap).is_empty();
        let key_of = |queued: &Queued| match uses_langmap && (queued.typed || self.flag(opt::langremap)) {
            true => self.langmapped(queued.key),
            false => queued.key,
        };
        let (mut best, mut partial): (Option<&Rc<Mapping>>, bool) = (None, false);
        // Tells whether the best so far waits for no longer one.
        let mut consider = |mapping: &'a Rc<Mapping>| {
            let mut pairs = mapping.lhs.iter().zip(queue);
            if pairs.all(|(key, queued)| *key == key_of(queued) && (always_applies || queued.remap == Remap::Yes)) {
                if mapping.lhs.len() > queue.len() {
                    partial = true;
                } else if best.is_none_or(|best| mapping.lhs.len() > best.lhs.len()) {
                    best = Some(mapping);
                }
            }
            best.is_some_and(|mapping| mapping.nowait)
        };
        let only_language = self.typeahead.reads_text_argument;
        if let Some(toggle) = &self.typeahead.paste_toggle
            && mode.intersects(MapModes::NORMAL | MapModes::INSERT)
            && !only_language
        {
            consider(toggle);
        }
        let mut modes = if only_language { MapModes::empty() } else { mode };
        modes.set(MapModes::LANGUAGE, first.typed && !first.translated && self.uses_language_mappings());
        if !(mode.intersects(MapModes::TYPING) && self.flag(opt::paste)) {
            for table in [&self.buf().mappings.keys, &self.mappings.keys] {
                let mut is_settled = false;
                for mode in modes.iter() {
                    table.each_candidate(mode, queue.iter().map(key_of), |mapping| is_settled = consider(mapping));
                }
                if is_settled {
                    break;
                }
            }
        }
        match best.cloned() {
            Some(mapping) if mapping.nowait || !partial => Lookup::Found(mapping),
            best if partial => Lookup::Partial(best),
            _ => Lookup::None,
        }
    }

    /// Replaces the keys of a mapping at the front of the queue, and says whether there was one.
    fn apply_mapping(&mut self) -> Result<bool> {
        let mapping = loop {
            match self.look_up() {
                Lookup::None => return Ok(false),
                Lookup::Found(mapping) => break mapping,
                Lookup::Partial(_) if self.wait_for_more()? => {}
                Lookup::Partial(Some(mapping)) => break mapping,
                Lookup::Partial(None) => return Ok(false),
            }
        };
        // What a language mapping gives counts as typed in its place, so that a recording replays the same text.
        let translates = self.uses_language_mappings()
            && [&self.buf().mappings, &self.mappings]
                .iter()
                .any(|tables| tables.modes_of(&mapping).contains(MapModes::LANGUAGE));
        for _ in &mapping.lhs {
            if let Some(queued) = self.typeahead.queue.pop_front().filter(|_| !translates) {
                self.note_consumed(queued);
            }
        }
        let is_visual = |tables: &&super::Mappings| tables.modes_of(&mapping).contains(MapModes::VISUAL);
        if self.visual.is_some_and(|visual| visual.select)
            && [&self.buf().mappings, &self.mappings].iter().any(is_visual)
        {
            self.visual.iter_mut().for_each(|visual| visual.select = false);
            self.display.selects_again = Some((self.win().id, self.buf().id, self.typeahead.len()));
        }
        self.typeahead.mapping_context = mapping.context;
        let evaluated;
        let rhs = match &mapping.action {
            _ if mapping.expr => {
                evaluated = self.evaluate_mapping(&mapping).or_else(|error| self.mapping_failed(error))?;
                &evaluated
            }
            MapAction::Keys(keys) => keys.as_slice(),
            MapAction::Func(func) => {
                self.typeahead.callbacks.push(func.clone());
                &[Key::named(Named::Callback)]
            }
        };
        let remap = if self.flag(opt::remap) { mapping.remap } else { Remap::No };
        self.typeahead.insert(rhs, remap, translates, mapping.silent)?;
        if translates {
            self.typeahead.queue.iter_mut().take(rhs.len()).for_each(|queued| queued.translated = true);
        }
        if let Some(first) = self.typeahead.queue.front_mut().filter(|_| rhs.starts_with(&mapping.lhs)) {
            first.remap = Remap::No;
        }
        Ok(true)
    }

    /// Such a mapping gives no keys. What it throws waits until the keys of the script have run.
    fn mapping_failed(&mut self, error: Error) -> Result<Vec<Key>> {
        match self.report(error) {
            Err(error)
                if self.typeahead.scripted > 0 && matches!(error.kind, ErrorKind::Thrown | ErrorKind::Message) =>
            {
                let depth = self.typeahead.scripted;
                self.typeahead.thrown.get_or_insert((depth, error));
            }
            result => result?,
        }
        Ok(Vec::new())
    }

    /// The keys that an `<expr>` mapping or abbreviation stands for.
    pub fn evaluate_mapping(&mut self, mapping: &Mapping) -> Result<Vec<Key>> {
        let (window, cursor) = (self.win().id, self.win().cursor);
        let outer = std::mem::replace(&mut self.typeahead.evaluating_mapping, true);
        let value = self.with_context(mapping.context, |ed| {
            ed.with_text_lock(|ed| match &mapping.action {
                MapAction::Keys(keys) => ed.eval(keys::encode(keys)),
                MapAction::Func(func) => func.call(ed, &[]),
            })
        });
        self.typeahead.evaluating_mapping = outer;
        self.window_mut(window)?.cursor = cursor;
        Ok(match value? {
            Value::Null => Vec::new(),
            value if mapping.replace_keycodes => self.parse_keys(&value.to_str()?),
            value => keys::decode(&value.to_str()?),
        })
    }

    /// Waits for one more key, up to 'timeoutlen'.
    fn wait_for_more(&mut self) -> Result<bool> {
        if self.typeahead.scripted > 0 {
            return Ok(false);
        }
        let (start, queued) = (Instant::now(), self.typeahead.len());
        let limit = self.flag(opt::timeout).then(|| Duration::from_millis(self.size(opt::timeoutlen) as u64));
        while self.typeahead.len() == queued && !self.typeahead.take_input() {
            if limit.is_some_and(|limit| start.elapsed() >= limit) {
                return Ok(false);
            }
            self.redraw_with_queued_keys()?;
            self.wait_as(KeyWait::Blocked, limit.map(|limit| limit.saturating_sub(start.elapsed())))?;
            self.check_interrupt()?;
        }
        Ok(true)
    }

    /// Shows the start of a mapping: as an unfinished command, or its last character where text is typed.
    fn redraw_with_queued_keys(&mut self) -> Result<()> {
        let (mut keys, display) = (self.typeahead.queue.iter().map(|queued| queued.key), &mut self.display);
        let (len, placeholder) = (display.pending_keys.len(), display.placeholder);
        if self.mode.is_inserting() || self.mode == Mode::Cmdline {
            display.placeholder = keys.next_back().and_then(Key::char).filter(|c| !c.is_control());
        } else {
            keys.for_each(|key| display.add_pending(key));
        }
        let result = self.redraw();
        self.display.pending_keys.truncate(len);
        self.display.placeholder = placeholder;
        result
    }
}
