//! Comment leaders, as 'comments' defines them.

use bstr::ByteSlice;
use tenon_editor::options::split_list;
use tenon_text::{Str, TabStops, chars};

use crate::motion::{indent_len, is_blank_line, trimmed_len};

#[derive(Clone, Debug)]
pub struct Part {
    flags: Str,
    pub text: Str,
}

impl Part {
    pub fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    /// How far the middle of a three-piece comment stands right of its start.
    pub fn offset(&self) -> isize {
        let number: String = self.flags.chars().filter(|&c| c == '-' || c.is_ascii_digit()).collect();
        number.parse().unwrap_or(0)
    }

    /// The length that this part takes at `col`.
    fn match_at(&self, line: &[u8], col: usize) -> Option<usize> {
        let text = chars::skip_blanks(&self.text);
        if text.first() != line.get(col) {
            return None;
        }
        let has_blank_before = text.len() == self.text.len() || col > 0 && chars::is_blank(line[col - 1]);
        let rest = line[col..].strip_prefix(text).filter(|_| has_blank_before && !text.is_empty())?;
        (!self.has(b'b') || rest.first().is_none_or(|&byte| chars::is_blank(byte))).then_some(text.len())
    }
}

/// The comment leader that a line starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leader {
    /// With the indent before it and the blanks after it.
    pub len: usize,
    part: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Comments(Vec<Part>);

impl Comments {
    pub fn parse(option: &[u8]) -> Comments {
        let part =
            |item: &Str| item.split_once_str(":").map(|(flags, text)| Part { flags: flags.into(), text: text.into() });
        Comments(split_list(option).iter().filter_map(part).collect())
    }

    pub fn part(&self, leader: Leader) -> &Part {
        &self.0[leader.part]
    }

    /// The part at `col` and its length. A middle yields to a longer end that follows it in the list.
    fn part_at(&self, line: &[u8], col: usize, allowed: impl Fn(&Part) -> bool) -> Option<(usize, usize)> {
        let found = |index: usize| Some((index, self.0.get(index).filter(|part| allowed(part))?.match_at(line, col)?));
        let (index, len) = (0..self.0.len()).find_map(found)?;
        let end = self.0[index].has(b'm').then(|| found(index + 1)).flatten();
        end.filter(|&(end, end_len)| self.0[end].has(b'e') && end_len > len).or(Some((index, len)))
    }

    pub fn leader(&self, line: &[u8]) -> Option<Leader> {
        let mut leader: Option<Leader> = None;
        let mut col = indent_len(line);
        while let Some((part, len)) = self.part_at(line, col, |part| leader.is_none() || part.has(b'n')) {
            col += len + indent_len(&line[col + len..]);
            leader = Some(Leader { len: col, part: leader.map_or(part, |first| first.part) });
            if !self.0[part].has(b'n') {
                break;
            }
        }
        leader
    }

    pub fn leader_len(&self, line: &[u8]) -> usize {
        self.leader(line).map_or(0, |leader| leader.len)
    }

    /// Whether `line` ends inside a comment, which may start after code.
    pub fn is_open_at_end(&self, line: &[u8]) -> bool {
        let last = (0..line.len())
            .rev()
            .find_map(|col| self.part_at(line, col, |part| !part.has(b'm') || is_blank_line(&line[..col])));
        last.is_some_and(|(part, _)| !self.0[part].has(b'e'))
    }

    /// Whether the comment in `second` carries on the paragraph in `first`.
    pub fn continues(&self, first: &[u8], second: &[u8]) -> bool {
        let (Some(upper), lower) = (self.leader(first), self.leader(second)) else {
            return self.leader(second).is_none();
        };
        let marks = |text: &[u8]| text.iter().copied().filter(|&byte| !chars::is_blank(byte)).collect::<Vec<_>>();
        match (self.part(upper), lower) {
            (part, _) if part.has(b'f') => lower.is_none(),
            (part, _) if part.has(b'e') => false,
            (_, None) => false,
            (part, Some(lower)) if part.has(b's') => upper.len < first.len() && self.part(lower).has(b'm'),
            (_, Some(lower)) => marks(&first[..upper.len]) == marks(&second[..lower.len]),
        }
    }

    fn next_with(&self, from: usize, flag: u8) -> Option<&Part> {
        self.0[from..].iter().find(|part| part.has(flag))
    }

    /// The end that typing its last character right after a fresh middle leader stands for.
    pub fn automatic_end(&self, leader: Leader) -> Option<(&Part, &Part)> {
        let end = self.next_with(leader.part, b'e').filter(|end| end.has(b'x') && !self.part(leader).has(b'e'))?;
        Some((self.next_with(leader.part, b'm')?, end))
    }

    /// What a line opened below or above `line` starts with: the width of its indent, and the text after that.
    /// Unless the line `indents`, an offset to the right is all of its indent, and one to the left has no effect.
    pub fn continuation(&self, line: &[u8], above: bool, indents: bool, stops: &TabStops) -> Option<(usize, Vec<u8>)> {
        let leader = self.leader(line)?;
        let (part, indent) = (self.part(leader), indent_len(line));
        let width_to = |col: usize| crate::indent::width_of(&line[..col], stops);
        let (indent_width, own) = (width_to(indent), &line[indent..leader.len]);
        let with_middle = |middle: &Part, offset: isize| {
            let middle_text = chars::skip_blanks(&middle.text);
            let own_width = width_to(indent + trimmed_len(own)) - indent_width;
            let flush_right =
                if part.has(b'r') { own_width as isize - chars::str_width(middle_text) as isize } else { 0 };
            let start = indent_width.saturating_add_signed(if indents { offset } else { offset.max(0) } + flush_right);
            let gap = width_to(leader.len).saturating_sub(start + chars::str_width(middle_text));
            let needs_gap = middle.has(b'b') || trimmed_len(own) < own.len() || leader.len == line.len() || above;
            let own_gap = &own[trimmed_len(own)..];
            let gap = match own_gap.starts_with(b"\t") && gap > 0 {
                true => own_gap.to_vec(),
                false => b" ".repeat(gap.max(usize::from(needs_gap))),
            };
            let start = if indents || offset <= 0 { start } else { offset.unsigned_abs() };
            (start, [middle_text, &gap].concat())
        };
        if above && (part.has(b'O') || part.has(b's') || part.has(b'f')) {
            return None;
        }
        if part.has(b'f') {
            return Some((width_to(leader.len), Vec::new()));
        }
        if part.has(b'e') {
            let middle = self.0[..leader.part].iter().rfind(|part| part.has(b'm'))?;
            return above.then(|| with_middle(middle, part.offset()));
        }
        let is_closed =
            || self.next_with(leader.part, b'e').is_some_and(|end| line[leader.len..].contains_str(&*end.text));
        if (part.has(b's') || part.has(b'm')) && !above && is_closed() {
            return None;
        }
        if part.has(b's') {
            return Some(with_middle(self.next_with(leader.part, b'm')?, part.offset()));
        }
        let needs_gap = part.has(b'b') && trimmed_len(own) == own.len();
        Some((indent_width, [own, if needs_gap { b" " } else { b"" }].concat()))
    }
}
