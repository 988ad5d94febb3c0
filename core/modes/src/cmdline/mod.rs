//! Command-line mode: reading one line, for `:`, a search, an expression or `input()`.

pub mod complete;
mod context;
pub mod history;
mod incsearch;
pub mod keys;
mod preview;
mod wild;
pub mod window;

use tenon_editor::ErrorKind;
use tenon_editor::ex::{Completion, Head};
use tenon_editor::mode::Cmdline;
use tenon_editor::options::OptionId;
use tenon_editor::registers::Register;

use self::history::HistoryKind;
use self::incsearch::Incsearch;
use self::wild::Matches;
pub(crate) use self::wild::common_start;
pub use self::wild::{Completing, trigger_completion};
use crate::prelude::*;
use crate::{abbreviations, events, typed};

const MAX_NESTING: usize = 50;

#[derive(Clone, Default)]
pub struct Prompt {
    /// As `getcmdtype()` gives it.
    pub kind: char,
    pub prompt: Str,
    pub text: Vec<u8>,
    pub secret: bool,
    /// What `input()` completes.
    pub completion: Option<Completion>,
    /// The count of a search.
    pub count: usize,
}

impl Prompt {
    pub fn of_kind(kind: char) -> Prompt {
        Prompt { kind, prompt: kind.into(), count: 1, ..Prompt::default() }
    }
}

pub struct Reader {
    prompt: Prompt,
    /// `Some(true)` once the line is entered, and `Some(false)` once it is given up.
    accepted: Option<bool>,
    overstrikes: bool,
    any_typed: bool,
    /// How many registers have been inserted since the last key that was typed.
    registers_inserted: usize,
    /// The entry of the history that was last shown.
    recalled: Option<usize>,
    /// What was typed before the latest run of keys that recall.
    recall_start: Option<Vec<u8>>,
    matches: Option<Matches>,
    incsearch: Option<Incsearch>,
}

/// The range that a count before `:` stands for.
pub fn range_for_count(count: Option<usize>) -> Vec<u8> {
    match count {
        None => Vec::new(),
        Some(1) => b".".to_vec(),
        Some(count) => format!(".,.+{}", count - 1).into_bytes(),
    }
}

/// Reads an Ex command that starts as `text`.
pub fn read_command(ed: &mut Editor, text: &[u8]) -> Result<Option<Str>> {
    read_block(ed, Prompt { text: text.to_vec(), ..Prompt::of_kind(':') })
}

/// Reads a line, and more of them for as long as a block such as `:if` is open.
pub fn read_block(ed: &mut Editor, first: Prompt) -> Result<Option<Str>> {
    let Some(mut lines) = read(ed, first)? else { return Ok(None) };
    while let depth @ 1.. = open_blocks(ed, &lines) {
        let prompt = Prompt { prompt: format!(":{}", "  ".repeat(depth)).into(), ..Prompt::of_kind(':') };
        let Some(more) = read(ed, prompt)? else { break };
        lines = Str::concat(&[&lines, b"\n", &more]);
    }
    Ok(Some(lines))
}

/// How many blocks `lines` leaves open, if it starts with one such as `:if`.
fn open_blocks(ed: &Editor, lines: &[u8]) -> usize {
    let change = |command: &[u8]| match Head::parse(ed, command)
        .ok()
        .and_then(|head| head.command)
        .map(|row| row.name())
        .as_deref()
    {
        Some(b"if" | b"while" | b"for" | b"try") => 1,
        Some(b"function") if command.contains(&b'(') => 1,
        Some(b"endif" | b"endwhile" | b"endfor" | b"endtry" | b"endfunction") => -1,
        _ => 0,
    };
    let mut changes = lines.split(|&byte| byte == b'|' || byte == b'\n').map(change).peekable();
    if changes.peek() == Some(&1) { changes.sum::<isize>().max(0) as usize } else { 0 }
}

/// Runs a line from [`read_command`]; if it was typed, it becomes the `:` register.
pub fn execute(ed: &mut Editor, line: Str) -> Result<()> {
    let was_typed = ed.state::<LastWasTyped>().0;
    let result = run_lines(ed, &line);
    if was_typed && !line.is_empty() {
        ed.registers.stored.insert(':', Register { lines: vec![line], ..Register::default() });
    }
    result
}

/// The lines of a block are those of a script, where even `:normal` ends with its line.
pub fn run_lines(ed: &mut Editor, text: &[u8]) -> Result<()> {
    let lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
    if lines.len() > 1 && open_blocks(ed, lines[0]) > 0 {
        return ed.scripts()?.execute_lines(ed, &lines);
    }
    crate::normal::run_ex(ed, text)
}

#[derive(Default)]
struct LastWasTyped(bool);

/// `None` when the line is given up.
pub fn read(ed: &mut Editor, prompt: Prompt) -> Result<Option<Str>> {
    if ed.display.outer_cmdlines.len() >= MAX_NESTING {
        bail!("E169: Command too recursive");
    }
    let Prompt { kind, secret, .. } = prompt;
    let line = Cmdline {
        kind,
        prompt: prompt.prompt.clone(),
        group: if kind == '@' { ed.messages.echo_group.clone() } else { Str::new() },
        text: prompt.text.clone(),
        cursor: prompt.text.len(),
        secret,
        completion: prompt.completion.clone(),
        silent: ed.typeahead.last_silent && kind != '@',
    };
    ed.display.pending_keys.clear();
    let outer = ed.cmdline.replace(line);
    let is_nested = outer.is_some();
    ed.display.outer_cmdlines.extend(outer);
    let mode = std::mem::replace(&mut ed.mode, Mode::Cmdline);
    let uses_language = language_option(ed, kind).is_some_and(|id| ed.number(id) == 1);
    let outer_language = std::mem::replace(&mut ed.typeahead.language_in_cmdline, uses_language);
    let incsearch = Incsearch::start(ed, kind);
    let mut reader = Reader {
        prompt,
        accepted: None,
        overstrikes: false,
        any_typed: false,
        registers_inserted: 0,
        recalled: None,
        recall_start: None,
        matches: None,
        incsearch,
    };
    let result = reader.read_keys(ed);

    ed.display.gave_up_cmdline = reader.accepted != Some(true);
    reader.close_matches(ed);
    ed.end_preview();
    reader.incsearch.take().into_iter().for_each(|incsearch| incsearch.finish(ed, reader.accepted == Some(true)));
    let Cmdline { text, silent, .. } = ed.cmdline.take().unwrap_or_default();
    let text = Str::from(text);
    ed.cmdline = if is_nested { ed.display.outer_cmdlines.pop() } else { None };
    (ed.mode, ed.typeahead.language_in_cmdline) = (mode, outer_language);
    if !is_nested && !silent && (reader.any_typed || !ed.is_scripted()) && ed.display.external.is_empty() {
        if reader.accepted == Some(true) && !secret {
            ed.show_entered(&Str::concat(&[&reader.prompt.prompt, &chars::printable(&text)]));
        } else {
            ed.clear_messages();
        }
    }
    result?;
    events::mode_changed(ed)?;
    let keeps_history =
        !secret && (reader.any_typed || matches!(kind, '/' | '?') && !ed.modifiers.has(Modifier::KEEPPATTERNS));
    if let Some(history) = HistoryKind::of_prompt(kind).filter(|_| keeps_history && !text.is_empty()) {
        history::add(ed, history, &text);
    }
    ed.state::<LastWasTyped>().0 = reader.any_typed;
    Ok((reader.accepted == Some(true)).then_some(text))
}

/// The option that says whether language mappings apply to a line of this kind.
fn language_option(ed: &Editor, kind: char) -> Option<OptionId> {
    matches!(kind, '/' | '?' | '@').then(|| if ed.number(opt::imsearch) < 0 { opt::iminsert } else { opt::imsearch })
}

/// The line being typed.
fn line(ed: &mut Editor) -> &mut Cmdline {
    ed.cmdline.get_or_insert_default()
}

/// Replaces bytes of the line, and puts the cursor after the new text.
fn splice(ed: &mut Editor, bytes: std::ops::Range<usize>, text: &[u8]) {
    let line = line(ed);
    let bytes = bytes.start.min(line.text.len())..bytes.end.min(line.text.len());
    line.cursor = bytes.start + text.len();
    line.text.splice(bytes, text.iter().copied());
}

fn insert(ed: &mut Editor, text: &[u8]) {
    let cursor = line(ed).cursor;
    splice(ed, cursor..cursor, text);
}

impl Reader {
    fn fire(&mut self, ed: &mut Editor, event: Event) -> Result<()> {
        if !ed.autocmds.has(event) {
            return Ok(());
        }
        let (level, kind) = (ed.display.outer_cmdlines.len() + 1, self.prompt.kind);
        let details = tenon_editor::dict! { "cmdtype" => kind, "cmdlevel" => level };
        if event == Event::CmdlineLeave {
            details.insert("abort", self.accepted == Some(false));
        }
        let result = ed.with_event(details.clone(), |ed| ed.fire_for_name(event, &kind.into()));
        if details.flag("abort") {
            self.accepted = Some(false);
        }
        ed.carry_on(result)
    }

    fn read_keys(&mut self, ed: &mut Editor) -> Result<()> {
        self.fire(ed, Event::CmdlineEnter)?;
        events::mode_changed(ed)?;
        if window::take_request(ed) {
            self.open_window(ed, Key::ESC)?;
        }
        let is_watched = |ed: &Editor| ed.autocmds.has(Event::CmdlineChanged) || ed.autocmds.has(Event::CursorMovedC);
        let mut last_key = Key::ESC;
        while self.accepted.is_none() {
            if self.matches.is_none() && !ed.typeahead.has_keys() && !ed.is_scripted() {
                events::fire(ed, Event::SafeState)?;
            }
            let key = typed::without_keypad(ed.next_key()?);
            last_key = key;
            self.any_typed |= ed.typeahead.last_typed;
            line(ed).silent &= ed.typeahead.last_silent;
            let before = is_watched(ed).then(|| line(ed).clone());
            match self.handle(ed, key) {
                Err(error) if error.kind == ErrorKind::Failed => ed.beep(),
                result => ed.carry_on(result)?,
            }
            if let Some(before) = before {
                // setcmdline() sends the event itself.
                let ran_command = matches!(key, Key::Named(Named::Cmd | Named::ScriptCmd | Named::Callback, _));
                if before.text != line(ed).text && !ran_command {
                    self.fire(ed, Event::CmdlineChanged)?;
                }
                if before.cursor != line(ed).cursor {
                    let cursor = line(ed).cursor;
                    self.fire(ed, Event::CursorMovedC)?;
                    line(ed).cursor = cursor.min(line(ed).text.len());
                }
            }
            if let Some(incsearch) =
                self.incsearch.as_mut().filter(|_| self.accepted.is_none() && !ed.typeahead.has_keys())
            {
                incsearch.update(ed, self.prompt.count);
            }
            if self.accepted.is_none() && !ed.typeahead.has_keys() && !ed.is_scripted() {
                preview::update(ed);
            }
        }
        ed.set_vvar("char", tenon_editor::keys::encode(&[last_key]));
        let result = self.fire(ed, Event::CmdlineLeavePre).and_then(|()| self.fire(ed, Event::CmdlineLeave));
        ed.set_vvar("char", "");
        result
    }

    fn handle(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if self.handle_wild(ed, key)? {
            return Ok(());
        }
        if !matches!(
            key,
            Key::Named(Named::Up | Named::Down | Named::PageUp | Named::PageDown, _) | Key::Char('\x0e' | '\x10')
        ) {
            self.recall_start = None;
        }
        let opens_window = ed.parse_keys(&ed.string(opt::cedit)).first() == Some(&key);
        match keys::TABLE.get(None, key) {
            _ if opens_window => self.open_window(ed, key),
            Some(handler) => handler(self, ed, key),
            None => self.type_key(ed, key),
        }
    }

    fn expand_abbreviation(&mut self, ed: &mut Editor, trigger: Option<Key>) -> Result<bool> {
        if !abbreviations::exist(ed) {
            return Ok(false);
        }
        let line = line(ed);
        let typed = line.text[..line.cursor].to_vec();
        abbreviations::expand(ed, typed.strip_prefix(b"'<,'>").unwrap_or(&typed), trigger)
    }

    fn type_key(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let ends_word = key.char().is_some_and(|c| !ed.buf().keyword_chars.contains(c));
        if !(ends_word && self.expand_abbreviation(ed, Some(key))?) {
            let text = typed::text_of(key).unwrap_or_else(|| tenon_editor::keys::key_name(key).into_bytes());
            let line = line(ed);
            let covered = line.cursor..if self.overstrikes { next_col(&line.text, line.cursor) } else { line.cursor };
            splice(ed, covered, &text);
        }
        Ok(())
    }
}
