//! Registers, as scripts and commands read and set them.

mod clipboard;
mod provider;

use crate::mode::Kind;
use crate::{Editor, Result, bail};
use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use tenon_text::Str;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Register {
    /// In line form.
    pub lines: Vec<Str>,
    pub kind: Kind,
    /// In cells, for a block.
    pub width: usize,
}

impl Register {
    /// Linewise when `text` ends in a line break, as `:let @a = ...` decides it.
    pub fn from_text(text: &[u8]) -> Register {
        let kind = if matches!(text.last(), Some(b'\n' | b'\r')) { Kind::Lines } else { Kind::Chars };
        let lines = text.strip_suffix(b"\n").unwrap_or(text).split_str("\n").map(Str::from).collect();
        Register { lines, kind, width: 0 }
    }

    pub fn text(&self) -> Str {
        let mut text = bstr::join("\n", &self.lines);
        if self.kind == Kind::Lines {
            text.push(b'\n');
        }
        text.into()
    }

    /// As `getregtype()` gives it.
    pub fn type_name(&self) -> String {
        match self.kind {
            Kind::Block => format!("{}{}", self.kind.letter(), self.width),
            kind => kind.letter().into(),
        }
    }

    /// The kind, and perhaps the width, that `text` names last, as `setreg()` takes it.
    pub fn parse_type(text: &[u8]) -> Option<(Kind, Option<usize>)> {
        let at = text.iter().rposition(|letter| b"vcVlb\x16".contains(letter))?;
        let kind = match text[at] {
            b'v' | b'c' => Kind::Chars,
            b'V' | b'l' => Kind::Lines,
            _ => Kind::Block,
        };
        Some((kind, usize::try_from(crate::value::parse_number(&text[at + 1..]).0).ok().filter(|&width| width > 0)))
    }

    /// A block with no `width` is as wide as its widest line.
    pub fn set_type(&mut self, kind: Kind, width: Option<usize>) {
        let widest =
            || self.lines.iter().map(|line| tenon_text::chars::str_width(&line.replace("\n", " "))).max().unwrap_or(0);
        (self.kind, self.width) = (kind, if kind == Kind::Block { width.unwrap_or_else(widest) } else { 0 });
    }

    pub fn append(&mut self, mut more: Register) {
        if let (Kind::Chars, Some(last), false) = (self.kind, self.lines.last_mut(), more.lines.is_empty()) {
            last.push(&more.lines.remove(0));
        }
        self.lines.append(&mut more.lines);
        self.kind = more.kind;
    }
}

#[derive(Clone, Default)]
pub struct Registers {
    /// The writable registers, and `.`, `:` and `=`.
    pub stored: FxHashMap<char, Register>,
    /// The register that `"` stands for.
    pub unnamed: Option<char>,
}

pub fn is_writable(name: char) -> bool {
    name.is_ascii_alphanumeric() || "\"-_*+".contains(name)
}

pub fn is_readable(name: char) -> bool {
    is_writable(name) || ".:%#/=".contains(name)
}

impl Editor {
    /// `None` when it is empty. `=` gives its expression, not the value.
    pub fn register_named(&mut self, name: char) -> Option<Register> {
        let of_text = |text: Str| (!text.is_empty()).then(|| Register { lines: vec![text], ..Register::default() });
        match name {
            '"' | '@' => self.registers.stored.get(&self.registers.unnamed.unwrap_or('0')).cloned(),
            '%' => of_text(self.buf().name()),
            '#' => of_text(self.buffer(self.win().alternate?).ok()?.name()),
            '/' => of_text(self.search.pattern.clone()),
            '+' | '*' => self.clipboard(name).map_err(|error| self.show_error(&error)).ok().flatten(),
            _ => self.registers.stored.get(&name.to_ascii_lowercase()).cloned(),
        }
    }

    /// `+` or `*`.
    pub fn clipboard(&mut self, name: char) -> Result<Option<Register>> {
        let own = self.registers.stored.get(&name).cloned();
        let foreign = match self.clipboard_provider()? {
            Some(provider) => provider.paste(self, name)?,
            // What was copied from here keeps its kind.
            None => clipboard::paste(self, name)
                .filter(|text| own.as_ref().is_none_or(|own| own.text() != *text))
                .map(|text| Register::from_text(&text)),
        };
        Ok(foreign.or(own))
    }

    /// Whether there is a provider or a program that pastes what others have copied.
    pub fn reaches_clipboard(&mut self) -> Result<bool> {
        Ok(self.clipboard_provider()?.is_some() || clipboard::has_program(self))
    }

    /// The register that 'clipboard' puts in place of the unnamed one.
    pub fn clipboard_register(&self) -> Option<char> {
        let has = |item| self.option_has(crate::opt::clipboard, item);
        has("unnamedplus").then_some('+').or_else(|| has("unnamed").then_some('*'))
    }

    /// Sets the `.` register.
    pub fn remember_insert(&mut self, keys: &[crate::keys::Key]) {
        self.registers.stored.insert('.', Register { lines: vec![crate::keys::encode(keys)], ..Register::default() });
    }

    /// `@{name}`.
    pub fn register_text(&mut self, name: char) -> Str {
        self.register_named(name).map(|register| register.text()).unwrap_or_default()
    }

    /// An uppercase name appends.
    pub fn set_register(&mut self, name: char, register: Register) -> Result<()> {
        match name {
            '_' => {}
            '+' | '*' => {
                self.registers.stored.insert(name, register.clone());
                match self.clipboard_provider()? {
                    Some(provider) => provider.copy(self, name, &register)?,
                    None => clipboard::copy(self, name, &register.text()),
                }
            }
            '/' => {
                self.set_search_pattern(register.text());
                self.keep_search();
            }
            '#' => {
                self.win_mut().alternate = match register.text().lossy().parse() {
                    Ok(number) => Some(self.buffer(crate::BufferId(number))?.id),
                    Err(_) if register.text().is_empty() => None,
                    Err(_) => self.find_buffer(&register.text())?,
                }
            }
            '"' | '@' => {
                self.registers.stored.insert('0', register);
                self.registers.unnamed = Some('0');
            }
            'A'..='Z' if self.option_has(crate::opt::cpoptions, ">") => {
                self.registers.stored.entry(name.to_ascii_lowercase()).or_default().lines.extend(register.lines)
            }
            'A'..='Z' => self.registers.stored.entry(name.to_ascii_lowercase()).or_default().append(register),
            _ if is_writable(name) || name == '=' => drop(self.registers.stored.insert(name, register)),
            _ => bail!("E354: Invalid register name: '{name}'"),
        }
        Ok(())
    }
}
