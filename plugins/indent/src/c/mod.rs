//! The indent that 'cindent' gives a line.
//!
//! It goes by how the lines above look, not by a grammar: the code being typed is unfinished, and `=` applies these
//! rules to any text that has no others. Indents follow those that the text really has, so a block that was indented
//! by hand carries on that way.

mod block;
mod comment;
mod line;
mod memory;
mod options;
mod parentheses;
mod source;
mod top_level;

use std::rc::Rc;
use tenon_sdk::{Host, Result};

use line::Line;
use options::Settings;
use source::Source;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pos {
    line: usize,
    col: usize,
}

impl Pos {
    fn new(line: usize, col: usize) -> Pos {
        Pos { line, col }
    }
}

struct Indenter<'a> {
    source: Source<'a>,
    settings: &'a Settings,
    /// The line that is to be indented.
    current: Rc<Line>,
}

pub fn indent(host: &mut Host, line: usize) -> Result<usize> {
    memory::with(host, |host, settings, known| {
        let source = Source::new(host, settings, known);
        Indenter { current: source.line(line), source, settings }.indent().max(0) as usize
    })
}

impl Indenter<'_> {
    fn option(&self, letter: u8) -> isize {
        self.settings.get(letter)
    }

    fn is_on(&self, letter: u8) -> bool {
        self.option(letter) != 0
    }

    fn indent(&self) -> isize {
        let current = &self.current;
        let (text, start) = (current.trimmed(), Pos::new(current.number, 0));
        let is_label = !self.is_on(b'J') && self.is_jump_label(current);
        if current.number == 1 {
            return 0;
        }
        if current.in_raw_string {
            return current.indent;
        }
        if text.starts_with(b"#")
            && (current.indent == 0 || self.settings.hash_goes_left)
            && !(self.is_on(b'P') && text[1..].trim_ascii_start().starts_with(b"pragma"))
        {
            return self.option(b'#');
        }
        if is_label && self.option(b'L') < 0 {
            return 0;
        }
        if let Some(indent) = self.in_comment().or_else(|| self.after_line_comment()) {
            return indent;
        }
        if text.starts_with(b"]")
            && let Some(opener) = self.source.opener(start, b'[')
        {
            return self.source.line(opener.line).indent;
        }
        let parenthesis = self.source.opener(start, b'(');
        let brace = || self.source.open_brace(current.number);
        let indent = match parenthesis {
            Some(parenthesis) if !self.is_on(b'j') || brace() < Some(parenthesis) => self.in_parentheses(parenthesis),
            _ => match brace() {
                Some(brace) if is_label => self.in_block(brace) - self.option(b'L'),
                Some(brace) => self.in_block(brace),
                None => self.at_top_level(),
            },
        };
        indent + if current.starts_comment() { self.option(b'/') } else { 0 }
    }

    /// A name and a colon are a label only where a statement can start.
    fn is_jump_label(&self, line: &Line) -> bool {
        line.has_name_and_colon()
            && !line.is_case()
            && !self.is_scope_label(line)
            && self.source.code_above(line.number).next().is_none_or(|above| {
                matches!(above.ending(), Some(b';' | b'{' | b'}'))
                    || above.is_case()
                    || self.is_scope_label(&above)
                    || above.has_name_and_colon() && above.after_label().is_none()
            })
    }

    fn is_scope_label(&self, line: &Line) -> bool {
        self.settings
            .scope_words
            .iter()
            .any(|word| line.code().strip_prefix(&word[..]).is_some_and(line::starts_with_lone_colon))
    }

    /// Where the code of a line starts, passing over a jump label.
    fn code_column(&self, line: &Line) -> isize {
        let is_label = !self.is_on(b'J') && self.is_jump_label(line);
        if is_label { line.after_label().map_or(0, |col| line.column(col)) } else { line.indent }
    }

    /// The same, passing over `case` too.
    fn column_after_labels(&self, line: &Line) -> isize {
        line.after_label().filter(|_| line.is_case()).map_or_else(|| self.code_column(line), |col| line.column(col))
    }

    /// In a list of base classes or a constructor's initialisers that goes on after `last`, the indent of the next item.
    fn in_base_list(&self, last: &Line) -> Option<isize> {
        let is_same_statement = |line: &Rc<Line>| {
            !line.trimmed().is_empty() && !line.is_directive && !matches!(line.code().last(), Some(b';' | b'{' | b'}'))
        };
        let mut lines: Vec<_> = self.source.above(last.number).take_while(is_same_statement).collect();
        lines.reverse();
        let mut head = Head::default();
        lines.iter().map(|line| &**line).chain([last]).try_for_each(|line| head.read(line))?;
        let indent = match head.first_item {
            _ if !head.is_in_list || !self.is_on(b'i') => return None,
            _ if last.code().ends_with(b",") => self.source.parentheses_start(last).indent,
            Some(col) => last.column(col),
            None => self.source.parentheses_start(last).indent + self.option(b'i'),
        };
        Some(indent.max(self.option(b'i')))
    }
}

/// What has been read of the head of a class or a constructor.
#[derive(Default)]
struct Head {
    is_class: bool,
    after_parenthesis: bool,
    is_in_list: bool,
    first_item: Option<usize>,
}

impl Head {
    /// `None` for a conditional expression, whose colon starts no list.
    fn read(&mut self, line: &Line) -> Option<()> {
        let skipped = if line.is_case() { line.after_label().unwrap_or(usize::MAX) } else { 0 };
        for (col, token) in line.tokens().filter(|&(col, _)| col >= skipped) {
            match token {
                b"?" => return None,
                b"{" | b"}" | b";" => *self = Head::default(),
                b"class" | b"struct" => self.is_class = true,
                b":" if self.is_class || self.after_parenthesis => *self = Head { is_in_list: true, ..Head::default() },
                [first, ..] if !line::is_name_byte(*first) => self.is_class &= token == b"::",
                _ if self.is_in_list => _ = self.first_item.get_or_insert(col),
                _ => {}
            }
            self.after_parenthesis = token == b")";
        }
        Some(())
    }
}
