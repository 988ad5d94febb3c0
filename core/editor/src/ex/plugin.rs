//! Rows of the command table that a plugin runs: those that it declares, and those that it takes over.

use super::{Address, ExCommand, Invocation, Takes, UserCommand, key_of, parse_delimited};
use crate::extend::Fields;
use crate::owner::Slot;
use crate::{Editor, Result, Str, bail, error};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tenon_pattern::skip_pattern;
use tenon_text::chars::skip_blanks;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// Given by the plugin that declares the row.
    Implementation,
    /// Given by any other, and run in place of that or of the editor's own.
    Replacement,
}

#[derive(Default)]
pub(super) struct Functions {
    by_role: [FxHashMap<Str, Rc<UserCommand>>; 2],
    /// The commands whose replacements are running. Within one, its name means what it replaced.
    replacing: Vec<Str>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct FunctionSlot(Role, Str);

impl Slot for FunctionSlot {
    type State = Option<Rc<UserCommand>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.commands.of_plugins.by_role[self.0 as usize].get(&self.1).cloned()
    }

    fn write(&self, ed: &mut Editor, command: Self::State) {
        let table = &mut ed.commands.of_plugins.by_role[self.0 as usize];
        match command {
            Some(command) => table.insert(self.1.clone(), command),
            None => table.remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        format!("command :{}", self.1)
    }
}

/// By its spelling.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RowSlot([u8; super::KEY_LEN], &'static str);

impl Slot for RowSlot {
    type State = Option<&'static ExCommand>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.commands.builtin.get(&self.0)?.iter().copied().find(|row| row.spelling == self.1)
    }

    fn write(&self, ed: &mut Editor, row: Self::State) {
        let rows = ed.commands.builtin.entry(self.0).or_default();
        rows.retain(|own| own.spelling != self.1);
        rows.extend(row);
    }

    fn describe(&self) -> String {
        format!("declaration of :{}", self.1)
    }
}

/// Up to a `|` that is in no string and is not half of `||`.
fn expression_length(text: &[u8]) -> usize {
    let (mut quote, mut at) = (None, 0);
    while let Some(&byte) = text.get(at) {
        match (quote, byte) {
            (Some(b'"'), b'\\') => at += 1,
            (None, b'|') if text.get(at + 1) == Some(&b'|') => at += 1,
            (None, b'|' | b'\n') => break,
            (None, b'"' | b'\'') => quote = Some(byte),
            _ => quote = quote.filter(|&quote| quote != byte),
        }
        at += 1;
    }
    at
}

fn pattern_length(text: &[u8]) -> usize {
    parse_delimited(skip_blanks(text.strip_prefix(b"!").unwrap_or(text))).map_or(0, |(_, rest)| text.len() - rest.len())
}

fn flagged_length(text: &[u8]) -> usize {
    let start = text.iter().enumerate().position(|(at, &byte)| byte.is_ascii_punctuation() && (at, byte) != (0, b'!'));
    start
        .filter(|&at| !b"|\"".contains(&text[at]))
        .map_or(0, |at| at + 2 + skip_pattern(&text[at + 1..], text[at], true))
}

fn slashed_length(text: &[u8]) -> usize {
    let is_before = |byte: &&u8| byte.is_ascii_digit() || b"! \t".contains(byte);
    match &text[text.iter().take_while(is_before).count()..] {
        [b'/', rest @ ..] => text.len() - rest.len() + skip_pattern(rest, b'/', true) + 1,
        _ => memchr::memchr(b'\n', text).unwrap_or(text.len()),
    }
}

impl ExCommand {
    /// The row of a command that `plugin` implements when it is loaded.
    pub fn declared(plugin: &'static str, spelling: &'static str, fields: &dyn Fields) -> Result<ExCommand> {
        fields.check_keys(&["takes", "address", "complete", "doc"])?;
        let (shortest, rest) = spelling.split_once('[').unwrap_or((spelling, "]"));
        let is_word = |word: &str| word.chars().all(|c| c.is_ascii_alphabetic());
        if !shortest.starts_with(|c: char| c.is_ascii_lowercase())
            || !is_word(shortest)
            || !rest.strip_suffix(']').is_some_and(is_word)
        {
            bail!("E182: A declared command is spelled in letters, the first of them small: {spelling}");
        }
        let flag = |word: &str| {
            let known = <Takes as bitflags::Flags>::FLAGS.iter().find(|own| own.name().eq_ignore_ascii_case(word));
            known.map(|own| *own.value()).ok_or_else(|| error!("E181: Invalid attribute: {word}"))
        };
        let takes: Takes = fields.text("takes")?.split_ascii_whitespace().map(flag).collect::<Result<_>>()?;
        let mut row = ExCommand { plugin, ..ExCommand::new(spelling, takes, run_declared, fields.text("doc")?) };
        if let address @ [_, ..] = fields.text("address")?.as_bytes() {
            row.address = Address::named(address)?;
        }
        row.complete = Some(fields.text("complete")?).filter(|kind| !kind.is_empty()).unwrap_or(row.complete);
        type Length = fn(&[u8]) -> usize;
        let lengths: [(Takes, Length); 4] = [
            (Takes::EXPRESSION, expression_length),
            (Takes::PATTERN, pattern_length),
            (Takes::FLAGGED, flagged_length),
            (Takes::SLASHED, slashed_length),
        ];
        row.opaque = lengths.into_iter().find(|(flag, _)| takes.contains(*flag)).map(|(_, length)| length);
        Ok(row)
    }
}

fn run_declared(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let slot = FunctionSlot(Role::Implementation, call.name.clone());
    if slot.read(ed).is_none()
        && let Some(row) = ed.commands.builtin(&call.name)
    {
        ed.wake(row.plugin)?;
    }
    slot.read(ed).ok_or_else(|| error!("E492: Not an editor command: {}", call.name))?.run_for_row(ed, call)
}

impl Editor {
    pub fn declare_command(&mut self, row: &'static ExCommand) -> Result<()> {
        let name = row.name();
        if self.commands.builtin(&name).is_some_and(|known| known.plugin.is_empty() && known.name() == name) {
            bail!("E174: Command already exists: {name}");
        }
        self.register(RowSlot(key_of(row.parts().0), row.spelling), Some(row));
        Ok(())
    }

    /// Has `command` run for `row`, until the running plugin is unloaded.
    pub fn implement_command(&mut self, row: &ExCommand, command: UserCommand) -> Result<()> {
        if row.is_script {
            bail!("E841: :{} is part of the script language, and cannot be replaced", row.name());
        }
        let running = self.services.loader.as_ref().and_then(|loader| loader.name_of(self, self.context.owner));
        let role =
            if running.is_some_and(|name| name == row.plugin) { Role::Implementation } else { Role::Replacement };
        self.register(FunctionSlot(role, row.name()), Some(Rc::new(command)));
        Ok(())
    }

    /// What a plugin has put in place of the command with this full name.
    #[inline]
    pub fn replacement_of(&self, name: &Str) -> Option<Rc<UserCommand>> {
        let Functions { by_role, replacing } = &self.commands.of_plugins;
        by_role[Role::Replacement as usize].get(name).filter(|_| !replacing.contains(name)).cloned()
    }

    pub(super) fn run_replacement(&mut self, command: &UserCommand, call: &Invocation) -> Result<()> {
        self.commands.of_plugins.replacing.push(call.name.clone());
        let result = command.run_for_row(self, call);
        self.commands.of_plugins.replacing.pop();
        result
    }

    /// Whether `row` can be run: it is the editor's own, or some plugin stands behind it.
    pub fn has_command(&self, row: &ExCommand) -> bool {
        self.offers(row.plugin) || self.replacement_of(&row.name()).is_some()
    }
}
