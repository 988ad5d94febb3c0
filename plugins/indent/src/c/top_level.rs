//! Lines outside all braces and parentheses.

use super::Indenter;
use super::line::Line;
use std::rc::Rc;

impl Indenter<'_> {
    pub(super) fn at_top_level(&self) -> isize {
        if self.current.trimmed().starts_with(b"{") {
            return self.option(b'f');
        }
        if self.is_return_type() {
            return self.option(b't');
        }
        let indent =
            self.source.code_above(self.current.number).next().map_or(0, |above| self.after_declaration(&above));
        let previous = self.source.line(self.current.number - 1);
        match previous.has_backslash() && !self.source.line(previous.number.saturating_sub(1)).has_backslash() {
            true => previous.value_column().unwrap_or(indent + self.option(b'+')),
            false if previous.has_backslash() && previous.is_directive => previous.indent,
            false => indent,
        }
    }

    /// Whether this line stands alone above the name of a function.
    fn is_return_type(&self) -> bool {
        let (line, next) = (&self.current, self.source.line(self.current.number + 1));
        let code = line.code();
        !code.is_empty()
            && !line.trimmed().iter().any(|byte| b"{}".contains(byte))
            && !matches!(code.last(), Some(b':' | b',' | b';'))
            && self.source.parentheses_start(&next).number == next.number
            && self.is_function_head(&next)
    }

    fn after_declaration(&self, above: &Rc<Line>) -> isize {
        if let Some(indent) = self.in_base_list(above) {
            return indent;
        }
        let code = above.code();
        let earlier = || self.source.code_above(above.number).next();
        if code.ends_with(b",") || above.has_backslash() {
            let start = self.source.parentheses_start(above);
            let joined =
                self.source.above(start.number).take_while(|line| !above.has_backslash() && line.has_backslash());
            let start = joined.last().unwrap_or(start);
            return if start.indent > 0 {
                start.indent
            } else {
                start.declared_name_column().unwrap_or(self.option(b'+'))
            };
        }
        match code {
            _ if self.is_function_head(&self.current) => 0,
            [b'}', ..] | [.., b'}', b';'] => 0,
            [.., b'['] => above.indent + self.option(b'+'),
            [b';'] if earlier().is_some_and(|line| line.code().ends_with(b"}")) => 0,
            _ if self.is_function_head(above) => self.option(b'p'),
            [.., b';']
                if {
                    let before = self.source.line(above.number - 1);
                    before.code().ends_with(b",") || before.has_backslash()
                } =>
            {
                0
            }
            _ => self.source.parentheses_start(above).indent,
        }
    }

    /// Whether `line` is, or ends, a name with a list of parameters that nothing follows.
    pub(super) fn is_function_head(&self, line: &Line) -> bool {
        let first = self.source.parentheses_start(line);
        let before_list = first.masked.iter().position(|byte| b"(;'\"".contains(byte));
        let Some(open) = before_list.filter(|&at| first.masked[at] == b'(' && !first.trimmed().starts_with(b"#"))
        else {
            return false;
        };
        if first.tokens().any(|(col, token)| col < open && token == b":") {
            return false;
        }
        let (mut line, mut from) = (first.clone(), open);
        loop {
            let code = line.masked[from..].trim_ascii_end();
            if code.iter().any(|byte| b";'\"".contains(byte)) {
                return false;
            }
            if code.ends_with(b")") {
                return !self.source.line(first.number - 1).has_backslash();
            }
            let mut below = (line.number + 1..).map(|number| self.source.line(number));
            let Some(next) = below.find(|line| !line.is_directive) else { return false };
            if !(code.ends_with(b",") || code == b"(" || matches!(next.trimmed(), [b',' | b')', ..])) {
                return false;
            }
            (line, from) = (next, 0);
        }
    }
}
