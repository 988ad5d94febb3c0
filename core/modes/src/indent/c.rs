//! The indent that 'cindent' gives a line.
//!
//! The code above the line is read forward from the last top-level brace, keeping a stack of what is still open.
//! Indents follow those that the text really has, so a block that was indented by hand carries on that way.

use tenon_text::{Str, Text, chars};

use super::c_options::CinOptions;
use super::{indent_width, width_of};
use crate::motion::indent_len;

/// How far up to look for a place where nothing is open.
const MAX_LINES_READ: usize = 2000;

/// A statement that has begun and not ended.
#[derive(Clone, Copy)]
struct Statement {
    indent: isize,
    /// The indent of its latest line, once it has more than one.
    continued_at: Option<isize>,
    /// It began with `if`, `for`, `while` or `switch`, whose condition has yet to close.
    awaits_condition: bool,
    is_if: bool,
    is_do: bool,
    /// It has an `=` or is an `enum`, so that a brace opens a list.
    is_data: bool,
    scope: u8,
}

impl Statement {
    fn latest_indent(self) -> isize {
        self.continued_at.unwrap_or(self.indent)
    }
}

#[derive(Default)]
struct Block {
    /// Of the statement that opened it.
    indent: isize,
    /// Where its statements stand.
    body: isize,
    /// The statement that goes on after it.
    outer: Option<Statement>,
    is_list: bool,
    statement: Option<Statement>,
    /// The `if`, `else` and loops whose one statement is still to come or to end, outermost first.
    controls: Vec<Statement>,
    /// The indents of the `if`s that an `else` could belong to, innermost last.
    closed_ifs: Vec<isize>,
    case: Option<isize>,
    brackets: Vec<Bracket>,
}

struct Bracket {
    line_indent: isize,
    column: isize,
    /// The column of what follows it on its line.
    content: Option<isize>,
    /// The indent of the latest line that starts directly inside it.
    sibling: Option<isize>,
    /// Brackets that opened on its line and are still open.
    rank: isize,
    number: usize,
}

struct Comment {
    column: isize,
    content: Option<isize>,
    last_line: Option<(isize, bool)>,
}

struct Reader<'a> {
    options: &'a CinOptions,
    scope_words: &'a [Str],
    tabstop: usize,
    outer: Vec<Block>,
    block: Block,
    comment: Option<Comment>,
    last_byte: u8,
}

pub fn indent(text: &Text, line: usize, tabstop: usize, options: &CinOptions, scope_words: &[Str]) -> usize {
    let floor = line.saturating_sub(MAX_LINES_READ).max(1);
    let ends_top_level = |above: &usize| matches!(text.line(*above).trim_ascii_end(), b"}" | b"};");
    let first = (floor..line).rev().find(ends_top_level).map_or(floor, |above| above + 1);
    let mut reader = Reader {
        options,
        scope_words,
        tabstop,
        outer: Vec::new(),
        block: Block::default(),
        comment: None,
        last_byte: b';',
    };
    let mut in_directive = false;
    for number in first..line {
        let content = text.line(number);
        let is_directive = in_directive || reader.comment.is_none() && chars::skip_blanks(&content).starts_with(b"#");
        in_directive = is_directive && content.ends_with(b"\\");
        if !is_directive {
            reader.forget_brackets_before(number.saturating_sub(options.get(b')') as usize));
            reader.read_line(&content, number);
        }
    }
    let above = text.line(line - 1);
    let indent = match (in_directive, above.starts_with(b"#")) {
        (true, true) => options.get(b'+'),
        (true, false) => indent_width(&above, tabstop) as isize,
        _ => reader.indent_for(chars::skip_blanks(&text.line(line))),
    };
    indent.max(0) as usize
}

fn word_at(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$').count()]
}

/// The length of the string or character constant that `text` starts with.
fn quoted_len(text: &[u8]) -> usize {
    let mut len = 1;
    while let Some(&byte) = text.get(len) {
        len += if byte == b'\\' { 2 } else { 1 };
        if byte == text[0] {
            return len;
        }
    }
    1
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Case,
    Scope,
    Jump,
}

impl Reader<'_> {
    /// The label that `text` starts with, and its length with the colon.
    fn label(&self, text: &[u8]) -> Option<(Label, usize)> {
        let word = word_at(text);
        let is_lone_colon = |at: usize| text[at] == b':' && text.get(at + 1) != Some(&b':') && text[at - 1] != b':';
        let colon = (1..text.len()).find(|&at| is_lone_colon(at) && !text[at + 1..].starts_with(b"'"))?;
        let name = text[..colon].trim_ascii_end();
        let label = match word {
            b"case" => Label::Case,
            b"default" if name == word => Label::Case,
            _ if self.scope_words.iter().any(|scope| scope == name) => Label::Scope,
            _ if name == word && !self.block.is_list && !self.options.is_on(b'J') => Label::Jump,
            _ => return None,
        };
        Some((label, colon + 1))
    }

    /// A parenthesis that stays open for long is taken to be a stray one.
    fn forget_brackets_before(&mut self, line: usize) {
        if !self.options.is_on(b'J') {
            self.block.brackets.retain(|bracket| bracket.number >= line);
        }
    }

    fn read_line(&mut self, line: &[u8], number: usize) {
        let (mut col, indent) = (indent_len(line), indent_width(line, self.tabstop) as isize);
        let tabstop = self.tabstop;
        let column = |col: usize| width_of(&line[..col], tabstop) as isize;
        let content_after =
            |col: usize| Some(col + indent_len(&line[col..])).filter(|&col| col < line.len()).map(column);
        let mut is_first = true;
        if let Some(comment) = self.comment.as_mut().filter(|_| col < line.len()) {
            comment.last_line = Some((indent, line[col] == b'*'));
        }
        while col < line.len() {
            let rest = &line[col..];
            col += match rest {
                [b'*', b'/', ..] if self.comment.take().is_some() => 2,
                _ if self.comment.is_some() => 1,
                [b' ' | b'\t', ..] => 1,
                [b'/', b'/', ..] if !line[..col].ends_with(b":") => return,
                [b'/', b'*', ..] => {
                    self.comment =
                        Some(Comment { column: column(col), content: content_after(col + 2), last_line: None });
                    2
                }
                _ => {
                    let starts_line = std::mem::take(&mut is_first);
                    let len = self.read_token(rest, indent, starts_line);
                    if rest[0] == b'(' || rest[0] == b'[' && self.options.is_on(b'J') {
                        let rank =
                            self.block.brackets.iter().filter(|bracket| bracket.number == number).count() as isize;
                        let content = content_after(col + 1);
                        self.block.brackets.push(Bracket {
                            line_indent: indent,
                            column: column(col),
                            content,
                            sibling: None,
                            rank,
                            number,
                        });
                    }
                    self.last_byte = rest[len.min(rest.len()) - 1];
                    len
                }
            };
        }
    }

    fn read_token(&mut self, text: &[u8], indent: isize, starts_line: bool) -> usize {
        let word = word_at(text);
        if let Some(bracket) = self.block.brackets.last_mut() {
            bracket.sibling = if starts_line { Some(indent) } else { bracket.sibling };
        } else if let Some(statement) = &mut self.block.statement {
            statement.continued_at = if starts_line { Some(indent) } else { statement.continued_at };
            statement.is_data |= matches!(word, b"enum" | b"return") || text[0] == b'=';
        } else if let Some((label, len)) = self.label(text) {
            self.read_label(label, indent);
            return len;
        } else if !matches!(text[0], b'{' | b'}') {
            self.begin_statement(word, indent, starts_line);
        }
        match text[0] {
            b'"' | b'\'' => return quoted_len(text),
            b')' => self.close_bracket(),
            b']' if self.options.is_on(b'J') => self.close_bracket(),
            b'{' => self.open_block(indent, starts_line),
            b'}' => self.close_block(),
            b';' if self.block.brackets.is_empty() => self.end_statement(),
            b',' if self.block.brackets.is_empty() && self.block.is_list => self.end_statement(),
            _ => {}
        }
        word.len().max(1)
    }

    fn read_label(&mut self, label: Label, indent: isize) {
        match label {
            Label::Case => (self.block.case, self.block.body) = (Some(indent), indent + self.options.get(b'=')),
            Label::Scope => self.block.body = indent + self.options.get(b'h'),
            Label::Jump => {}
        }
    }

    fn begin_statement(&mut self, word: &[u8], indent: isize, starts_line: bool) {
        let block = &mut self.block;
        if starts_line && block.controls.is_empty() && word != b"else" && !self.outer.is_empty() {
            block.body = indent;
        }
        let ends_do = word == b"while"
            && block
                .controls
                .pop_if(|control| control.is_do && !control.awaits_condition && self.last_byte != b'o')
                .is_some();
        let statement = Statement {
            indent,
            continued_at: None,
            awaits_condition: matches!(word, b"if" | b"for" | b"while" | b"switch") && !ends_do,
            is_if: word == b"if",
            is_do: word == b"do",
            is_data: matches!(word, b"enum" | b"return"),
            scope: match word {
                b"namespace" => b'N',
                b"extern" => b'E',
                _ => 0,
            },
        };
        if word == b"else" {
            block.closed_ifs.pop();
        } else if block.controls.is_empty() {
            block.closed_ifs.clear();
        }
        if matches!(word, b"else" | b"do") {
            block.controls.push(statement);
        } else {
            block.statement = Some(statement);
        }
    }

    fn close_bracket(&mut self) {
        let block = &mut self.block;
        block.brackets.pop();
        if block.brackets.is_empty() {
            block.controls.extend(block.statement.take_if(|statement| statement.awaits_condition));
        }
    }

    fn end_statement(&mut self) {
        let block = &mut self.block;
        block.statement = None;
        let waiting = block.controls.iter().rposition(|control| control.is_do).map_or(0, |index| index + 1);
        block
            .closed_ifs
            .extend(block.controls.drain(waiting..).filter(|control| control.is_if).map(|control| control.indent));
    }

    fn open_block(&mut self, line_indent: isize, starts_line: bool) {
        let (options, outer) = (self.options, self.block.statement);
        let in_brackets = !self.block.brackets.is_empty();
        let owner = outer.or(self.block.controls.last().copied()).filter(|_| !starts_line && !in_brackets);
        let indent = owner.map_or(line_indent, Statement::latest_indent);
        let is_list =
            self.last_byte != b')' && (outer.is_some_and(|outer| outer.is_data) || self.block.is_list || in_brackets);
        let adjustment = match outer.map_or(0, |outer| outer.scope) {
            0 if !starts_line => options.get(b'e'),
            0 if indent == 0 => options.get(b'^'),
            0 => -options.get(b'{'),
            scope => options.get(scope),
        };
        let inner = Block { indent, body: indent + options.get(b'>') + adjustment, outer, is_list, ..Block::default() };
        self.outer.push(std::mem::replace(&mut self.block, inner));
    }

    fn close_block(&mut self) {
        let closed = std::mem::replace(&mut self.block, self.outer.pop().unwrap_or_default());
        if self.block.brackets.is_empty() && !(closed.is_list && closed.outer.is_some()) {
            self.end_statement();
        }
    }

    fn indent_for(&self, text: &[u8]) -> isize {
        let (options, block) = (self.options, &self.block);
        if let Some(comment) = &self.comment {
            return self.inside_comment(comment, text);
        }
        if let Some(bracket) = block.brackets.last() {
            return self.inside_bracket(bracket, text);
        }
        let at_top = self.outer.is_empty();
        let control = block.controls.last().map(|control| control.indent);
        let statement_indent = control.map_or(block.body, |indent| indent + options.get(b'>') + options.get(b'n'));
        let label = self.label(text).filter(|_| block.statement.is_none()).map(|(label, _)| label);
        match (text.first(), label, block.statement) {
            (Some(b'#'), ..) if !options.is_on(b'#') => 0,
            (Some(b'}'), ..) => block.indent + options.get(b'}'),
            (Some(b'{'), ..) if at_top && control.is_none() => options.get(b'f'),
            (Some(b'{'), _, statement) => {
                statement.map(|open| open.indent).or(control).unwrap_or(block.body) + options.get(b'{')
            }
            (_, Some(Label::Case), _) => block.case.unwrap_or(block.indent + options.get(b':')),
            (_, Some(Label::Scope), _) => block.indent + options.get(b'g'),
            (_, Some(Label::Jump), _) if options.get(b'L') < 0 => 0,
            (_, Some(Label::Jump), _) => statement_indent - options.get(b'L'),
            (Some(b':'), _, Some(open)) if !open.is_data => open.indent + options.get(b'i'),
            (_, _, Some(open)) if self.last_byte == b'[' => open.latest_indent() + options.get(b'+'),
            (Some(b']'), _, Some(open)) => open.indent,
            (_, _, Some(open)) if at_top && self.last_byte != b',' => open.latest_indent(),
            (_, _, Some(open)) if at_top && open.latest_indent() == 0 => options.get(b'+'),
            (_, _, Some(open)) => open.continued_at.unwrap_or(open.indent + options.get(b'+')),
            _ if word_at(text) == b"else" => block.closed_ifs.last().copied().unwrap_or(statement_indent),
            _ if word_at(text) == b"while"
                && self.last_byte == b';'
                && block.controls.last().is_some_and(|open| open.is_do) =>
            {
                control.unwrap_or(0)
            }
            _ if word_at(text) == b"break" && options.is_on(b'b') && control.is_none() => {
                block.case.unwrap_or(statement_indent)
            }
            (Some(b'/'), ..) => statement_indent + options.get(b'/'),
            _ => statement_indent,
        }
    }

    fn inside_comment(&self, comment: &Comment, text: &[u8]) -> isize {
        match comment.last_line {
            Some((indent, true)) => indent,
            _ if text.starts_with(b"*") => comment.column + 1,
            Some((indent, false)) => indent,
            None => {
                comment.content.filter(|_| !self.options.is_on(b'C')).unwrap_or(comment.column + self.options.get(b'c'))
            }
        }
    }

    fn inside_bracket(&self, bracket: &Bracket, text: &[u8]) -> isize {
        let options = self.options;
        let closes = matches!(text.first(), Some(b')' | b']'));
        let is_outermost = self.block.brackets.len() as isize == bracket.rank + 1;
        let step = options.get(if is_outermost { b'(' } else { b'u' });
        let aligns = step == 0 || bracket.rank > 0 && options.get(b'u') == 0;
        match (bracket.sibling, bracket.content) {
            _ if closes && options.is_on(b'm') => bracket.line_indent,
            _ if closes && aligns => bracket.column,
            (Some(sibling), _) => sibling,
            (_, None) if aligns && options.is_on(b'W') => bracket.line_indent + options.get(b'W'),
            (_, Some(content)) if aligns && !options.is_on(b'w') => content,
            _ if aligns => bracket.column + 1,
            _ => bracket.line_indent + step + bracket.rank * options.get(b'u'),
        }
    }
}
