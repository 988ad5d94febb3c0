//! Lines inside braces.

use super::Indenter;
use super::Pos;
use super::line::{Line, name_at};
use std::ops::Deref;
use std::rc::Rc;

struct Block<'a, 'b> {
    indenter: &'b Indenter<'a>,
    brace: Pos,
}

impl<'a> Deref for Block<'a, '_> {
    type Target = Indenter<'a>;

    fn deref(&self) -> &Indenter<'a> {
        self.indenter
    }
}

impl Indenter<'_> {
    pub(super) fn in_block(&self, brace: Pos) -> isize {
        let (block, current) = (Block { indenter: self, brace }, &self.current);
        let (outer, inner) = block.margins();
        if current.trimmed().starts_with(b"}") {
            return outer + self.option(b'}');
        }
        let partner = match current.first_word() {
            b"else" => block.if_of(current),
            b"while" if block.ends_do(current) => block.do_of(current),
            _ => None,
        };
        if let Some(partner) = partner {
            return partner.indent;
        }
        if current.is_case() {
            return block.siblings().find(|line| line.is_case()).map_or(inner + self.option(b':'), |case| case.indent);
        }
        if self.is_scope_label(current) {
            let earlier = block.siblings().find(|line| self.is_scope_label(line));
            return earlier.map_or(inner + self.option(b'g'), |label| label.indent);
        }
        if self.is_on(b'b')
            && current.first_word() == b"break"
            && block.previous(current).is_some_and(|above| !above.is_unfinished() || above.is_case())
            && let Some(case) = block.siblings().find(|line| line.is_case())
        {
            return case.indent;
        }
        block.statement_after(current, inner + self.option(b'>'))
    }
}

/// After the word come no more than names with `::` between them.
fn is_namespace_head(line: &Line) -> bool {
    let after_word = line.tokens().map(|(_, word)| word).skip_while(|word| *word != b"namespace").skip(1);
    let path: Vec<_> = after_word.take_while(|word| *word != b"{").filter(|word| *word != b"inline").collect();
    let fits = |(index, word): (usize, &&[u8])| if index % 2 == 0 { !name_at(word).is_empty() } else { *word == b"::" };
    path.is_empty() || path.len() % 2 == 1 && path.iter().enumerate().all(fits)
}

impl<'a, 'b> Block<'a, 'b> {
    /// The indent of the closing brace, and what the lines inside are indented from.
    fn margins(&self) -> (isize, isize) {
        let line = self.source.line(self.brace.line);
        let scope = self.scope_option().map_or(0, |letter| self.option(letter));
        if line.trimmed().starts_with(b"{") {
            let outer = line.column(self.brace.col);
            let inner = if outer == 0 { self.option(b'^') } else { (outer - self.option(b'{')).max(0) };
            return (outer, inner + scope);
        }
        let opener = line.last_unmatched(b'(', b')').and_then(|_| self.source.opening_line(&line, b'(', b')'));
        let start = opener.unwrap_or(line);
        let outer = match start.after_label() {
            _ if self.is_on(b'J') || self.is_on(b'l') && start.is_case() => start.indent,
            Some(col) if start.is_case() || self.is_scope_label(&start) => start.column(col),
            _ => self.code_column(&start),
        };
        (outer, outer + self.option(b'e') + scope)
    }

    /// The letter of 'cinoptions' for a namespace or an `extern "C"`.
    fn scope_option(&self) -> Option<u8> {
        let line = self.source.line(self.brace.line);
        let head = if line.starts_with(b'{') { self.source.code_above(line.number).next()? } else { line };
        let mut words = head.tokens().map(|(_, word)| word).skip_while(|word| matches!(*word, b"inline" | b"export"));
        match (words.next()?, words.next()) {
            (b"namespace", _) if is_namespace_head(&head) => Some(b'N'),
            (b"extern", Some(b"\"")) => Some(b'E'),
            _ => None,
        }
    }

    /// The line of code above `line` within the block, passing over labels that stand alone.
    fn previous(&self, line: &Line) -> Option<Rc<Line>> {
        let is_bare_label = |line: &Line| !self.is_on(b'J') && self.is_jump_label(line) && line.after_label().is_none();
        self.source
            .code_above(line.number)
            .take_while(|line| line.number > self.brace.line)
            .find(|line| !is_bare_label(line))
    }

    /// The lines above that start directly in this block, nearest first.
    fn siblings(&self) -> impl Iterator<Item = Rc<Line>> {
        self.siblings_above(&self.current)
    }

    fn siblings_above(&self, line: &Line) -> impl Iterator<Item = Rc<Line>> + use<'_, 'a, 'b> {
        let next = |line: &Line| {
            let mut above = self.previous(line)?;
            while let Some(opener) = self.source.opening_line(&above, b'{', b'}') {
                above = opener;
            }
            Some(above).filter(|above| above.number > self.brace.line)
        };
        std::iter::successors(next(line), move |line| next(line))
    }

    fn if_of(&self, line: &Line) -> Option<Rc<Line>> {
        let start = self.source.opening_line(line, b'{', b'}').filter(|_| line.starts_with(b'}'));
        let is_chained =
            |line: &Line| line.tokens().map(|(_, word)| word).skip_while(|word| *word != b"else").nth(1) == Some(b"if");
        let mut waiting = 1;
        start.clone().into_iter().chain(self.siblings_above(start.as_deref().unwrap_or(line))).find(|line| {
            waiting += isize::from(line.is_else() && !is_chained(line)) - isize::from(line.first_word() == b"if");
            waiting == 0
        })
    }

    fn do_of(&self, line: &Line) -> Option<Rc<Line>> {
        let mut waiting = 1;
        self.siblings_above(line).find(|line| {
            waiting += isize::from(self.ends_do(line)) - isize::from(line.first_word() == b"do");
            waiting == 0
        })
    }

    /// Whether it starts a `while (...);`.
    fn ends_do(&self, line: &Line) -> bool {
        let lines = (line.number..).map(|number| self.source.line(number)).take(self.option(b')').max(1) as usize);
        let code: Vec<u8> = if line.first_word() == b"while" {
            lines.flat_map(|line| line.masked.clone()).collect()
        } else {
            return false;
        };
        let mut depth = 0;
        let mut after = code.iter().skip_while(|&&byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth > 0 || byte != b')'
        });
        after.next().and_then(|_| after.find(|byte| !byte.is_ascii_whitespace())) == Some(&b';')
    }

    fn is_control(&self, line: &Line) -> bool {
        let code =
            line.after_label().filter(|_| self.is_jump_label(line)).map_or(line.code(), |col| &line.masked[col..]);
        line.is_else() || self.settings.control_words.iter().any(|word| word == name_at(code))
    }

    fn is_label(&self, line: &Line) -> bool {
        line.is_case() || self.is_scope_label(line)
    }

    /// What is added for a line that starts with an opening brace.
    fn brace_extra(&self, line: &Line) -> isize {
        if line.starts_with(b'{') { self.option(b'{') } else { 0 }
    }

    /// The indent of the current line, going by what is above `line`. With nothing there, it is `first_indent`.
    fn statement_after(&self, line: &Line, first_indent: isize) -> isize {
        let extra = self.brace_extra(&self.current);
        let Some(above) = self.previous(line) else { return first_indent + extra };
        let start = self.source.parentheses_start(&above);
        if self.is_label(&start) {
            let step = self.option(if start.is_case() { b'=' } else { b'h' });
            return match start.after_label().filter(|_| !(self.is_on(b'l') && start.code().ends_with(b"{"))) {
                Some(col) if self.settings.control_words.iter().any(|word| word == name_at(&start.masked[col..])) => {
                    start.column(col)
                        + if self.current.starts_with(b'{') { extra } else { self.option(b'>') + self.option(b'n') }
                }
                Some(col) => start.column(col),
                None if self.is_on(b'l') => start.indent + step + extra,
                None => self.statement_after(&start, start.indent + step),
            };
        }
        if self.is_on(b'b') && above.first_word() == b"break" {
            return self.statement_after(&above, first_indent);
        }
        if !above.is_unfinished() {
            return self.start_of_statement(above);
        }
        match self.in_base_list(&above) {
            Some(_) if self.current.starts_with(b'{') => self.head_above(above).unwrap_or(first_indent) + extra,
            Some(indent) => indent,
            None => self.continuing(&above),
        }
    }

    /// The indent of the line before a list of base classes, where that belongs to the same head.
    fn head_above(&self, last: Rc<Line>) -> Option<isize> {
        let mut lines = std::iter::successors(Some(last), |line| self.previous(line));
        let head = lines.find(|line| self.in_base_list(line).is_none())?;
        (head.is_unfinished() && !self.is_label(&head)).then(|| self.start_of_clause(&head).indent)
    }

    /// The line where what `last` closes was opened: parentheses, and for an item of a list, braces too.
    fn start_of_clause(&self, last: &Line) -> Rc<Line> {
        let braces = || self.source.opening_line(last, b'{', b'}').filter(|_| last.code().ends_with(b","));
        self.source.opening_line(last, b'(', b')').or_else(braces).unwrap_or_else(|| self.source.line(last.number))
    }

    /// The indent of the statement that ends with `last`, or of the outermost `if` or loop that it is the body of.
    fn start_of_statement(&self, last: Rc<Line>) -> isize {
        let mut line = self.source.parentheses_start(&last);
        while let Some(opener) = self.source.opening_line(&line, b'{', b'}') {
            line = self.source.parentheses_start(&opener);
        }
        if self.ends_do(&line) {
            line = self.do_of(&line).unwrap_or(line);
        }
        let extra = self.brace_extra(&self.current);
        let mut indent = self.code_column(&line) - self.brace_extra(&line) + extra;
        loop {
            if self.is_label(&line) {
                let code = line.after_label().filter(|_| !(self.is_on(b'l') && line.code().ends_with(b"{")));
                return code.map_or(indent, |col| line.column(col));
            }
            if line.is_else() {
                let Some(partner) = self.if_of(&line) else { return indent };
                (indent, line) = (self.code_column(&partner) + extra, partner);
            }
            let Some(above) = self.previous(&line) else { return indent };
            line = self.start_of_clause(&above);
            if self.is_label(&line) {
                continue;
            }
            if !above.is_unfinished() {
                return indent;
            }
            indent = self.code_column(&line) + extra;
            if line.first_word() == b"do" {
                return indent;
            }
        }
    }

    /// For a line after `above`, which leaves its statement unfinished.
    fn continuing(&self, above: &Rc<Line>) -> isize {
        let start = self.start_of_clause(above);
        let (indent, is_item) = (self.code_column(&start), above.code().ends_with(b","));
        if self.current.starts_with(b'{') && !is_item {
            return indent + self.option(b'{');
        }
        if self.is_on(b'J') && is_item && self.current.has_key() {
            let keyed = std::iter::once(above.clone()).chain(self.siblings_above(above));
            let hopped = keyed.map(|line| self.start_of_clause(&line));
            if let Some(key) = hopped.take_while(|line| line.is_unfinished()).find(|line| line.has_key()) {
                return key.indent;
            }
        }
        if self.is_control(&start) {
            return indent
                + if self.current.starts_with(b'{') {
                    self.option(b'{')
                } else {
                    self.option(b'>') + self.option(b'n')
                };
        }
        if is_item && (above.starts_with(b']') || above.code().ends_with(b"],")) {
            return indent;
        }
        if is_item {
            return self.next_item(&start);
        }
        let continued = above.value_column().filter(|_| above.has_backslash()).unwrap_or(indent + self.option(b'+'));
        match self.previous(&start) {
            Some(earlier) if self.is_label(&earlier) || !earlier.is_unfinished() || earlier.code().ends_with(b",") => {
                continued
            }
            Some(earlier) if self.is_control(&self.start_of_clause(&earlier)) => continued,
            Some(earlier) if earlier.starts_with(b'[') || earlier.code().ends_with(b"[") => indent + self.option(b'+'),
            Some(_) => indent,
            None => continued,
        }
    }

    /// After a comma: under the item before in a list, and under the first name in a declaration.
    fn next_item(&self, item: &Rc<Line>) -> isize {
        let (mut indent, mut line) = (self.code_column(item), item.clone());
        let continued = |indent| item.declared_name_column().unwrap_or(indent + self.option(b'+'));
        if self.is_on(b'J') {
            let bracket = self.source.opener(Pos::new(item.number, 0), b'[').map_or(0, |bracket| bracket.line);
            while let Some(above) =
                self.previous(&line).filter(|above| above.number > bracket && !above.code().ends_with(b","))
            {
                if !above.is_unfinished() {
                    return self.start_of_statement(above);
                }
                line = self.start_of_clause(&above);
                if self.is_control(&line) {
                    return line.indent + self.option(b'>') + self.option(b'n');
                }
                indent = line.indent;
            }
            return indent;
        }
        while let Some(above) = self.previous(&line) {
            if let Some(indent) = self.in_base_list(&above) {
                return indent;
            }
            line = self.start_of_clause(&above);
            if self.is_label(&line) || !above.is_unfinished() || self.is_control(&line) {
                return continued(indent);
            }
            if above.code().ends_with(b",") {
                return indent;
            }
            indent = indent.min(self.code_column(&line));
        }
        if self.is_list() { indent } else { continued(indent) }
    }

    /// Whether the block holds the items of an enumeration or an initial value, and not statements.
    fn is_list(&self) -> bool {
        for line in self.source.code_above(self.brace.line + 1).take(self.option(b')').max(1) as usize) {
            if line.ending() == Some(b',') || line.opens_list() && line.ending() != Some(b';') {
                return true;
            }
            let is_function = self.brace.col == 0 && self.is_function_head(&line);
            if is_function || matches!(line.ending(), Some(b';' | b'}')) {
                return false;
            }
        }
        false
    }
}
