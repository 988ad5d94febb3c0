//! The keys of Command-line mode. Any other key is typed.

use std::sync::LazyLock;

use super::history::{self, HistoryKind};
use super::{Reader, insert, line, splice};
use crate::prelude::*;
use crate::table::{Binding, KeyTable, bind};
use crate::typed;

pub type Handler = fn(&mut Reader, &mut Editor, Key) -> Result<()>;

pub static TABLE: LazyLock<KeyTable<Handler>> = LazyLock::new(|| KeyTable::new(&[BINDINGS]));

#[rustfmt::skip]
pub const BINDINGS: &[Binding<Handler>] = &[
    bind("<CR> <C-J>", Reader::enter, "enter the line"),
    bind("<Esc> <C-C>", Reader::escape, "give the line up"),
    bind("<BS> <C-H> <Del> <C-W> <C-U>", Reader::delete, "delete a character, a word, or all before the cursor"),
    bind("<Left> <Right> <S-Left> <C-Left> <S-Right> <C-Right> <Home> <C-B> <End> <C-E>", Reader::move_cursor, "move"),
    bind("<Up> <Down>", Reader::recall, "recall a line that starts like this one"),
    bind("<C-P> <C-N> <S-Up> <S-Down> <PageUp> <PageDown>", Reader::recall, "recall an older or newer line"),
    bind("<C-V> <C-Q>", Reader::literal, "insert the next key as it is, or a character by its code"),
    bind("<C-K>", Reader::digraph, "insert a digraph"),
    bind("<C-R>", Reader::register, "insert a register, or the word, file name or line under the cursor"),
    bind("<C-\\>", Reader::backslash, "with `e`, replace the line by an expression; with CTRL-N, give it up"),
    bind("<C-]>", |reader, ed, _| reader.expand_abbreviation(ed, None).map(drop), "expand an abbreviation"),
    bind("<Insert>", Reader::toggle_overstrike, "switch between inserting and overwriting"),
    bind("<C-^>", Reader::toggle_language, "switch language mappings on or off"),
    bind("<C-D>", Reader::list_matches, "list the completions"),
    bind("<C-A>", Reader::insert_all_matches, "insert all completions"),
    bind("<C-L>", Reader::extend, "complete the common part, or take one more character of the match"),
    bind("<C-G> <C-T>", Reader::next_match, "go to the next or previous match of the search"),
    bind("<PasteStart>", Reader::paste, "insert pasted text"),
    bind("<Cmd> <ScriptCmd> <Callback>", |_, ed, key| typed::run_embedded(ed, key), "run the command of a mapping"),
    bind("<Ignore> <LeftMouse> <2-LeftMouse> <3-LeftMouse> <4-LeftMouse> <LeftDrag> <LeftRelease> <RightMouse> <RightRelease> <MiddleMouse> <MiddleRelease> <MouseMove> <ScrollWheelUp> <ScrollWheelDown> <FocusGained> <FocusLost> <CursorHold>", |_, _, _| Ok(()), "nothing"),
];

impl Reader {
    fn is_for_ex_mode(&self, ed: &Editor) -> bool {
        self.prompt.kind == ':' && ed.is_in_ex_mode()
    }

    /// In Ex mode a backslash before it carries the command on to another line.
    fn enter(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if self.is_for_ex_mode(ed) && key != Key::ESC && line(ed).text.ends_with(b"\\") {
            splice(ed, usize::MAX..usize::MAX, b"\n");
            return Ok(());
        }
        if !self.expand_abbreviation(ed, Some(key))? {
            self.accepted = Some(true);
        }
        Ok(())
    }

    /// An Esc from a mapping or macro enters the line. So does the end of a script's keys, in Ex mode.
    fn escape(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if self.is_for_ex_mode(ed) && ed.is_scripted() && !ed.typeahead.has_keys() {
            self.accepted = Some(!line(ed).text.is_empty() && !ed.typeahead.is_in_normal_command);
            return Ok(());
        }
        if key == Key::ESC && (!ed.typeahead.last_typed || ed.has_cpo("x")) {
            return self.enter(ed, key);
        }
        self.accepted = Some(false);
        Ok(())
    }

    fn delete(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let (text, cursor) = (line(ed).text.clone(), line(ed).cursor);
        let bytes = match key {
            Key::Char('\x15') => 0..cursor,
            _ if text.is_empty()
                && key != Key::Char('\x17')
                && !self.prompt.prompt.is_empty()
                && self.prompt.kind != '@'
                && !self.is_for_ex_mode(ed) =>
            {
                self.accepted = Some(false);
                0..0
            }
            Key::Char('\x17') => crate::insert::word_start(ed, &text[..cursor])..cursor,
            Key::Named(Named::Delete, _) if cursor < text.len() => cursor..next_col(&text, cursor),
            _ => chars::previous_cluster(&text, cursor)..cursor,
        };
        splice(ed, bytes, b"");
        Ok(())
    }

    fn move_cursor(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let line = line(ed);
        let (text, cursor) = (&line.text, line.cursor);
        line.cursor = match key {
            Key::Named(Named::Left, Mods::NONE) => chars::previous_cluster(text, cursor),
            Key::Named(Named::Right, Mods::NONE) => next_col(text, cursor),
            Key::Named(Named::Left, _) => (1..cursor).rfind(|&at| text[at - 1] == b' ').unwrap_or(0),
            Key::Named(Named::Right, _) => (cursor + 1..text.len()).find(|&at| text[at] == b' ').unwrap_or(text.len()),
            Key::Named(Named::Home, _) | Key::Char('\x02') => 0,
            _ => text.len(),
        };
        Ok(())
    }

    fn recall(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let Some(kind) = HistoryKind::of_prompt(self.prompt.kind) else { return Ok(()) };
        let entries: Vec<Str> = history::entries(ed, kind).iter().map(|entry| entry.text.clone()).collect();
        let typed = line(ed);
        let index = self.recalled.get_or_insert(entries.len());
        let start = self.recall_start.get_or_insert_with(|| typed.text[..typed.cursor].to_vec());
        let by_start = matches!(key, Key::Named(Named::Up | Named::Down, Mods::NONE));
        let fits = |index: &usize| entries.get(*index).is_none_or(|entry| !by_start || entry.starts_with(start));
        let is_older = matches!(key, Key::Named(Named::Up | Named::PageUp, _) | Key::Char('\x10'));
        let found = if is_older { (0..*index).rfind(fits) } else { (*index + 1..=entries.len()).find(fits) };
        *index = found.ok_or_else(Error::failed)?;
        splice(ed, 0..usize::MAX, entries.get(*index).map_or(start, |entry| entry));
        Ok(())
    }

    fn literal(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        typed::read_literal(ed).map(|text| insert(ed, &text))
    }

    fn digraph(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        typed::read_digraph(ed).map(|text| insert(ed, &text.unwrap_or_default()))
    }

    fn register(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        /// A register that holds CTRL-R and its own name would never end.
        const MAX_IN_A_ROW: usize = 1000;
        self.registers_inserted = if ed.typeahead.last_typed { 0 } else { self.registers_inserted + 1 };
        if self.registers_inserted > MAX_IN_A_ROW {
            bail!("E169: Command too recursive");
        }
        let first = typed::marked(ed, '"', Editor::next_raw_key)?;
        let is_literal = first == Key::Char(ctrl('r')) || first == Key::Char(ctrl('o'));
        let name = if is_literal { typed::marked(ed, '"', Editor::next_raw_key)? } else { first };
        let Some(name) = name.char().filter(|_| name != Key::ESC) else { return Ok(()) };
        ensure(name != '=' || self.prompt.kind != '=')?;
        if matches!(name, '%' | '#') && ed.register_named(name).is_none() {
            return Ok(());
        }
        let cursor = line(ed).cursor;
        let contents = ed.with_text_lock(|ed| typed::register_contents(ed, name))?;
        // An expression may have called setcmdpos(), which for a literal insert applies once its value is in.
        let chosen = line(ed).cursor;
        if is_literal && chosen != cursor {
            splice(ed, cursor..cursor, &contents.text());
            line(ed).cursor = chosen;
            return Ok(());
        }
        let mut text = bstr::join("\r", &contents.lines);
        if contents.kind == Kind::Lines && contents.lines.len() > 1 && name != '=' {
            text.push(b'\r');
        }
        if name == ctrl('w') && self.incsearch.is_some() {
            // The start of the word may have been typed already.
            let before = ed.cmdline.as_ref().map_or(&[][..], |line| &line.text[..line.cursor]);
            let typed = &before[crate::insert::word_start(ed, before)..];
            text.drain(..if text.starts_with(typed) { typed.len() } else { 0 });
        }
        let is_watched = name != '=' && ed.autocmds.has(Event::CmdlineChanged);
        if is_literal || !is_watched && !text.iter().any(|byte| byte.is_ascii_control() || *byte == 0x80) {
            insert(ed, &text);
            return Ok(());
        }
        let ends_line = |key: Key| {
            matches!(key.char(), Some('\r' | '\n' | '\x1b' | '\x03' | '\x0c' | '\x1c' | '\t'))
                || key == typed::CTRL_V && name != '='
        };
        let keys = tenon_editor::keys::decode(&text)
            .into_iter()
            .flat_map(|key| ends_line(key).then_some(typed::CTRL_V).into_iter().chain([key]));
        ed.typeahead.prepend(&keys.collect::<Vec<_>>(), Remap::No)
    }

    fn backslash(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        match ed.await_key()?.and_then(Key::char) {
            Some('\x0e' | '\x07') => {
                self.accepted = Some(false);
                if ed.next_raw_key()? == Key::Char(ctrl('g')) && ed.flag(opt::insertmode) {
                    ed.display.resume = Some(Mode::Insert);
                }
                Ok(())
            }
            Some('e') if self.prompt.kind != '=' => {
                ed.next_raw_key()?;
                let cursor = line(ed).cursor;
                let text = ed.with_text_lock(|ed| typed::register_contents(ed, '=')).inspect_err(|_| ed.beep())?.text();
                let chosen = Some(line(ed).cursor).filter(|&moved| moved != cursor);
                splice(ed, 0..usize::MAX, &text);
                line(ed).cursor = chosen.map_or(text.len(), |chosen| chosen.min(text.len()));
                Ok(())
            }
            _ => self.type_key(ed, key),
        }
    }

    /// A search remembers the choice; any other line starts with them off.
    fn toggle_language(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let remembered_in = super::language_option(ed, self.prompt.kind);
        remembered_in.map_or(Ok(()), |id| ed.toggle_language_option(id))?;
        ed.typeahead.language_in_cmdline =
            remembered_in.map_or(!ed.typeahead.language_in_cmdline, |id| ed.number(id) == 1);
        Ok(())
    }

    fn toggle_overstrike(&mut self, _: &mut Editor, _: Key) -> Result<()> {
        self.overstrikes = !self.overstrikes;
        Ok(())
    }

    fn paste(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        let text = ed.typeahead.pasted.clone();
        insert(ed, text.trim_ascii_end());
        Ok(())
    }

    fn extend(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        match self.incsearch.as_mut().and_then(|incsearch| incsearch.next_char(ed, self.prompt.count)) {
            Some(text) => insert(ed, &text),
            None => self.complete_common(ed)?,
        }
        Ok(())
    }

    fn next_match(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        match &mut self.incsearch {
            Some(incsearch) => incsearch.step(ed, key == Key::Char(ctrl('g')), self.prompt.count),
            None => self.type_key(ed, key),
        }
    }
}
