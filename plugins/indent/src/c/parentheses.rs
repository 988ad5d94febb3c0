//! Lines inside parentheses.

use super::Indenter;
use super::Pos;
use super::line::Line;

impl Indenter<'_> {
    pub(super) fn in_parentheses(&self, opener: Pos) -> isize {
        let closes = self.current.starts_with(b')');
        if closes && self.is_on(b'M') {
            return self.source.line(self.current.number - 1).indent;
        }
        let is_directly_inside = |line: &Line| self.source.opener(Pos::new(line.number, 0), b'(') == Some(opener);
        let sibling = (self.source.above(self.current.number))
            .take_while(|line| line.number > opener.line)
            .filter(|line| !line.is_directive && line.comment.is_none())
            .filter(|line| !line.code().is_empty() || line.trimmed().starts_with(b"/*"))
            .find(|line| is_directly_inside(line))
            .map(|line| line.indent);
        let line = self.source.line(opener.line);
        let (indent, column) = (self.code_column(&line), line.column(opener.col));
        let is_condition = self.is_on(b'k') && self.opens_condition(opener);
        let is_nested_here = self
            .source
            .opener(opener, b'(')
            .is_some_and(|outer| outer.line == opener.line && line.code_from(0) < Some(outer.col));
        let starts_line =
            line.code_from(0) == Some(opener.col) || line.starts_with(b'(') && open_before(&line, opener.col) > 0;
        let is_on_later_line = self.outermost(opener).line < opener.line;
        let aligns = !self.is_on(b'(') && (!is_condition || is_on_later_line)
            || !self.is_on(b'U') && starts_line && !is_nested_here;
        let stepped = || self.stepped_in(&line, opener, is_condition);
        match sibling {
            _ if closes && self.is_on(b'm') => indent,
            _ if closes && aligns => sibling.map_or(column, |sibling| sibling.min(column)),
            _ if closes => stepped().min(sibling.map_or(column, |sibling| sibling.min(column))),
            Some(sibling) => sibling,
            None if !aligns => stepped(),
            None if self.is_on(b'W') && line.code_from(opener.col + 1).is_none() => {
                indent + (1 + open_before(&line, opener.col).max(0)) * self.option(b'W')
            }
            None if self.is_on(b'w') => column + 1,
            None => {
                let gap = line.text[opener.col + 1..].iter().position(|byte| !byte.is_ascii_whitespace());
                line.column(opener.col + 1 + gap.unwrap_or(0))
            }
        }
    }

    /// One step for the outermost parenthesis, and another kind for each further one.
    fn stepped_in(&self, line: &Line, opener: Pos, is_condition: bool) -> isize {
        let before = &line.masked[..opener.col];
        let outermost_here = before.iter().position(|byte| b"()".contains(byte)).unwrap_or(opener.col);
        let outermost_here = Pos { col: outermost_here, ..opener };
        let first_step = match self.source.opener(outermost_here, b'(') {
            outer @ Some(_)
                if line.masked[outermost_here.col] == b'(' && outer > self.source.opener(outermost_here, b'{') =>
            {
                b'u'
            }
            _ if is_condition => b'k',
            _ => b'(',
        };
        self.column_after_labels(line) + self.option(first_step) + open_before(line, opener.col) * self.option(b'u')
    }

    fn outermost(&self, opener: Pos) -> Pos {
        std::iter::successors(Some(opener), |&inner| self.source.opener(inner, b'(')).last().unwrap_or(opener)
    }

    /// Whether the outermost parenthesis around `opener` is that of an `if`, `for` or `while`.
    fn opens_condition(&self, opener: Pos) -> bool {
        let outermost = self.outermost(opener);
        let line = self.source.line(outermost.line);
        let word = line.tokens().take_while(|&(col, _)| col < outermost.col).last();
        matches!(word, Some((_, b"if" | b"for" | b"while")))
    }
}

/// How many more parentheses a line opens than it closes before `col`.
fn open_before(line: &Line, col: usize) -> isize {
    line.masked[..col].iter().map(|&byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
}
