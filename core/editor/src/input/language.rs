//! Language mappings, which translate typed text and leave commands alone, and the 'keymap' files that hold them.

use super::{MapAction, MapModes, MapTarget, Mapping, Remap};
use crate::keys::Key;
use crate::mode::Mode;
use crate::options::{OptionId, Target, opt};
use crate::{Editor, Result, Str, bail};
use bstr::ByteSlice;

/// The left-hand sides that `:loadkeymap` has mapped in a buffer.
#[derive(Default)]
struct Loaded(Vec<Vec<Key>>);

/// What each character of 'langmap' stands for. An item is `aAbB` or `ab;AB`.
pub(crate) fn langmap_pairs(option: &[u8]) -> Result<Vec<(char, char)>> {
    let (mut items, mut letters) = (vec![vec![Vec::new()]], option.chars());
    while let (Some(c), Some(halves)) = (letters.next(), items.last_mut()) {
        match c {
            ',' => items.push(vec![Vec::new()]),
            ';' if halves.len() == 1 => halves.push(Vec::new()),
            _ => {
                let c = if c == '\\' { letters.next().unwrap_or(c) } else { c };
                halves.last_mut().into_iter().for_each(|half| half.push(c));
            }
        }
    }
    let mut pairs = Vec::new();
    for halves in items {
        match &halves[..] {
            [from, to] if to.len() > from.len() => {
                let extra = String::from_iter(&to[from.len()..]);
                bail!("E358: 'langmap': Extra characters after semicolon: {extra}")
            }
            [from, to] if to.len() == from.len() => pairs.extend(from.iter().copied().zip(to.iter().copied())),
            [both] if both.len() % 2 == 0 => pairs.extend(both.chunks_exact(2).map(|pair| (pair[0], pair[1]))),
            _ => {
                let lone = halves.get(1).map_or(halves[0].last(), |to| halves[0].get(to.len()));
                bail!("E357: 'langmap': Matching character missing for {}", String::from_iter(lone))
            }
        }
    }
    Ok(pairs)
}

impl Editor {
    /// What 'langmap' makes of a key.
    pub fn langmapped(&self, key: Key) -> Key {
        let langmap = self.string(opt::langmap);
        let Some(typed) = key.char().filter(|_| !langmap.is_empty()) else { return key };
        let pair = langmap_pairs(&langmap).unwrap_or_default().into_iter().rfind(|(from, _)| *from == typed);
        pair.map_or(key, |(_, to)| Key::Char(to))
    }

    /// Whether language mappings apply to a key that is typed now.
    pub fn uses_language_mappings(&self) -> bool {
        match self.mode {
            Mode::Cmdline => self.typeahead.language_in_cmdline,
            mode => (mode.is_inserting() || self.typeahead.reads_text_argument) && self.number(opt::iminsert) == 1,
        }
    }

    /// CTRL-^, for 'iminsert' or 'imsearch'. It switches on only when there is a language mapping.
    pub fn toggle_language_option(&mut self, id: OptionId) -> Result<()> {
        let tables = [&self.buf().mappings.keys, &self.mappings.keys];
        let any = tables.iter().any(|table| table.in_modes(MapModes::LANGUAGE).next().is_some());
        self.set_option(id, i64::from(any && self.number(id) != 1), Target::Both)
    }

    /// What `%k` and the mode message show while 'iminsert' is on in a buffer.
    pub fn keymap_name(&self, buffer: &crate::Buffer) -> Option<Str> {
        let short = buffer.variables.get("keymap_name").and_then(|name| name.to_str().ok());
        let name = short.unwrap_or_else(|| buffer.options.string(opt::keymap));
        (buffer.options.number(opt::iminsert) == 1).then(|| if name.is_empty() { "lang".into() } else { name })
    }

    fn keymap_target(&self) -> MapTarget {
        MapTarget { modes: MapModes::LANGUAGE, buffer: Some(self.buf().id), abbreviation: false }
    }

    fn unload_keymap(&mut self) {
        for lhs in std::mem::take(self.buf_mut().state::<Loaded>()).0 {
            self.unmap(self.keymap_target(), &lhs).ok();
        }
    }

    /// `:loadkeymap`, with the lines below it. There a backslash makes the next character plain.
    pub fn load_keymap_lines(&mut self, lines: &[u8]) -> Result<()> {
        self.unload_keymap();
        for line in lines.lines().map(<[u8]>::trim_ascii).filter(|line| !line.is_empty() && line[0] != b'"') {
            let mut sides = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let (Some(lhs), Some(written)) = (sides.next(), sides.next()) else { bail!("E791: Empty keymap entry") };
            let [lhs, rhs] = [lhs, written].map(|side| self.parse_quoted_keys(side, true));
            self.buf_mut().state::<Loaded>().0.push(lhs.clone());
            let mapping = Mapping::new(lhs, MapAction::Keys(rhs), self.context);
            self.map(self.keymap_target(), Mapping { written: written.into(), remap: Remap::No, ..mapping }, false)?;
        }
        Ok(())
    }

    /// Loads the file that 'keymap' names for the current buffer.
    pub(crate) fn load_keymap(&mut self) -> Result<()> {
        let name = self.string(opt::keymap);
        self.unload_keymap();
        self.buf().variables.remove("keymap_name");
        if name.is_empty() {
            return Ok(());
        }
        let candidates = [format!("keymap/{name}_utf-8.vim"), format!("keymap/{name}.vim")];
        let Some(file) = candidates.iter().find_map(|file| self.runtime_file(file.as_bytes())) else {
            bail!("E544: Keymap file not found");
        };
        self.source(&file)
    }
}
