//! Lines in and after comments.

use super::Indenter;
use super::line::Line;

impl Indenter<'_> {
    /// A `//` comment stands under one that ends the line above, or that is the last line with any text.
    pub(super) fn after_line_comment(&self) -> Option<isize> {
        self.current.trimmed().starts_with(b"//").then_some(())?;
        let above = self.source.above(self.current.number).find(|line| !line.trimmed().is_empty())?;
        let applies = above.code().is_empty() || above.number + 1 == self.current.number;
        Some(above.column(above.line_comment.filter(|_| applies)?))
    }

    pub(super) fn in_comment(&self) -> Option<isize> {
        let start = self.current.comment?;
        let first = self.source.line(start.line);
        let column = first.column(start.col);
        let mut inside = self.source.above(self.current.number).take_while(|line| line.number > start.line);
        let text = first.text[start.col + 2..].iter().position(|byte| !byte.is_ascii_whitespace());
        Some(match self.by_comments_option(&first, start.col) {
            Some(indent) => indent,
            None if self.current.trimmed().starts_with(b"*") => column + 1,
            None => match (inside.find(|line| !line.trimmed().is_empty()), text) {
                (Some(above), _) => above.indent,
                (None, Some(gap)) if !self.is_on(b'C') => first.column(start.col + 2 + gap),
                (None, _) => column + self.option(b'c'),
            },
        })
    }

    /// For a line that starts with the middle or the end of a three-piece comment of 'comments'.
    fn by_comments_option(&self, first: &Line, col: usize) -> Option<isize> {
        let (text, above) = (self.current.trimmed(), self.source.line(self.current.number - 1));
        self.settings.three_pieces().find_map(|[start, middle, end]| {
            match (text.starts_with(&middle.text), text.starts_with(&end.text)) {
                (true, false) if above.trimmed().starts_with(&start.text) => Some(above.indent + start.shift(middle)),
                (true, false) if above.trimmed().starts_with(&middle.text) => Some(above.indent),
                (true, false) if first.text[col..].starts_with(&start.text) => {
                    Some(first.column(col) + start.shift(middle))
                }
                (false, true) => Some(above.indent + end.offset()),
                _ => None,
            }
        })
    }
}
