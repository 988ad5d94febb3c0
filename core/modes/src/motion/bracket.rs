//! `%`, `[(`, `]}`, `[#` and `[*`: pairs of brackets, comments and preprocessor conditions.

use bstr::ByteSlice;
use tenon_text::{Pos, Text, chars};

use super::comments::CommentSpans;
use super::{Direction, Step, Walker, indent_len, next_col};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub open: char,
    pub close: char,
}

impl Pair {
    pub const ROUND: Pair = Pair { open: '(', close: ')' };
    pub const SQUARE: Pair = Pair { open: '[', close: ']' };
    pub const CURLY: Pair = Pair { open: '{', close: '}' };
    pub const ANGLE: Pair = Pair { open: '<', close: '>' };

    /// From the value of 'matchpairs'.
    pub fn parse_list(option: &[u8]) -> Vec<Pair> {
        let all: Vec<char> = option.chars().collect();
        all.chunks(4).filter_map(|item| Some(Pair { open: item[0], close: *item.get(2)? })).collect()
    }
}

/// Which brackets count, as 'cpoptions' decides.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// Brackets in quotes count too.
    pub ignore_quotes: bool,
    /// A backslash before a bracket means nothing.
    pub ignore_backslashes: bool,
    /// Brackets in C comments do not count, unless the search starts in one.
    pub skip_comments: bool,
}

pub fn is_escaped(line: &[u8], col: usize) -> bool {
    line[..col].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// Whether the double quotes of `line` pair up, so that they can be trusted to mark strings.
fn quotes_pair_up(line: &[u8]) -> bool {
    let is_char_literal = |col: usize| col > 0 && line[col - 1] == b'\'' && line.get(col + 1) == Some(&b'\'');
    memchr::memchr_iter(b'"', line).filter(|&col| !is_escaped(line, col) && !is_char_literal(col)).count() % 2 == 0
}

/// From one quote of `'x'` or `'\x'`, the column of the other.
fn across_char_literal(line: &[u8], col: usize, direction: Direction) -> Option<usize> {
    match direction {
        Direction::Forward => match line[col..] {
            [_, b'\\', _, b'\'', ..] => Some(col + 3),
            [_, _, b'\'', ..] => Some(col + 2),
            _ => None,
        },
        Direction::Backward => match line[..col] {
            [.., b'\'', _] => Some(col - 2),
            [.., b'\'', b'\\', _] => Some(col - 3),
            _ => None,
        },
    }
}

impl Rules {
    /// The first `target` beyond `from` that no `nester` on the way has paired with.
    fn scan(
        self,
        text: &Text,
        from: Pos,
        direction: Direction,
        (target, nester): (char, char),
        escaped: bool,
    ) -> Option<Pos> {
        let mut at = Walker::new(text, from);
        let (mut depth, mut in_string) = (0, false);
        let mut trust_quotes = None;
        let mut comments =
            self.skip_comments.then(|| CommentSpans::of(at.line())).filter(|comments| !comments.contains(from.col));
        loop {
            at.skip_ascii_but([target as u8, nester as u8, b'"', b'\''], direction);
            match at.step(direction) {
                Step::Stuck => return None,
                Step::OtherLine => {
                    (trust_quotes, comments) = (None, comments.map(|before| before.next(at.line(), direction)))
                }
                _ => {}
            }
            let (line, Pos { col, .. }) = (at.line(), at.pos());
            match at.char() {
                '\0' => in_string &= line.ends_with(b"\\"),
                _ if comments.as_ref().is_some_and(|comments| comments.contains(col)) => {}
                c if c == target || c == nester => {
                    if in_string || !self.ignore_backslashes && is_escaped(line, col) != escaped {
                        continue;
                    }
                    if c == target && depth == 0 {
                        return Some(at.pos());
                    }
                    depth += if c == target { -1 } else { 1 };
                }
                _ if self.ignore_quotes => {}
                '"' if !is_escaped(line, col) => in_string ^= *trust_quotes.get_or_insert_with(|| quotes_pair_up(line)),
                '\'' => {
                    if let Some(col) = across_char_literal(line, col, direction) {
                        at.go_to(Pos { col, ..at.pos() });
                    }
                }
                _ => {}
            }
        }
    }

    /// The bracket that encloses `from` on the side that `direction` names.
    pub fn enclosing(self, text: &Text, from: Pos, pair: Pair, direction: Direction) -> Option<Pos> {
        let wanted = if direction.is_forward() { (pair.close, pair.open) } else { (pair.open, pair.close) };
        self.scan(text, from, direction, wanted, false)
    }

    /// The next opening bracket after `from`.
    pub fn next_opening(self, text: &Text, from: Pos, pair: Pair) -> Option<Pos> {
        self.scan(text, from, Direction::Forward, (pair.open, pair.close), false)
    }

    /// The partner of the bracket at `at`.
    pub fn partner(self, text: &Text, at: Pos, pairs: &[Pair]) -> Option<Pos> {
        let line = text.line(at.line);
        let c = chars::decode(line.get(at.col..)?).0;
        let pair = pairs.iter().find(|pair| pair.open == c || pair.close == c)?;
        let other = if pair.open == c { pair.close } else { pair.open };
        self.scan(text, at, Direction::forward_if(pair.open == c), (other, c), is_escaped(&line, at.col))
    }

    /// Where `%` goes, and whether that makes it linewise.
    pub fn matching_item(self, text: &Text, from: Pos, pairs: &[Pair]) -> Option<(Pos, bool)> {
        let line = text.line(from.line);
        let directive = Directive::of(&line).filter(|_| !self.ignore_quotes);
        let by_directive = || {
            let direction = Direction::forward_if(directive? != Directive::End);
            Some((condition(text, from.line, direction, direction.is_forward())?, true))
        };
        if directive.is_some() && from.col <= indent_len(&line) {
            return by_directive();
        }
        if !self.ignore_quotes
            && let Some((col, direction)) = comment_mark_at(&line, from.col)
        {
            return Some((comment_end(text, Pos::new(from.line, col), direction)?, false));
        }
        let mut col = from.col.min(super::last_char(&line));
        while col < line.len() {
            let c = chars::decode(&line[col..]).0;
            if pairs.iter().any(|pair| pair.open == c || pair.close == c) {
                return Some((self.partner(text, Pos::new(from.line, col), pairs)?, false));
            }
            col = next_col(&line, col);
        }
        by_directive()
    }
}

/// When `col` is on `/*` or `*/`: where to look from for the other end, and which way.
fn comment_mark_at(line: &[u8], col: usize) -> Option<(usize, Direction)> {
    let pair_at = |start: usize| line.get(start..start + 2);
    match (pair_at(col), col.checked_sub(1).and_then(pair_at)) {
        (Some(b"/*"), _) => Some((col + 1, Direction::Forward)),
        (Some(b"*/"), _) => Some((col, Direction::Backward)),
        (_, Some(b"*/")) => Some((col - 1, Direction::Backward)),
        (_, Some(b"/*")) => Some((col, Direction::Forward)),
        _ => None,
    }
}

/// The outer `/` at one end of the C comment around `from`.
pub fn comment_end(text: &Text, from: Pos, direction: Direction) -> Option<Pos> {
    let mut at = Walker::new(text, from);
    let mut opening = None;
    while at.step(direction) != Step::Stuck {
        match (at.rest(), direction) {
            ([b'*', b'/', ..], Direction::Forward) => return Some(at.after(Walker::forward).pos()),
            ([b'*', b'/', ..], Direction::Backward) if opening.is_some() || at.after(Walker::forward).pos() < from => {
                break;
            }
            ([b'/', b'*', ..], Direction::Backward) => opening = Some(at.pos()),
            _ => {}
        }
    }
    opening
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    If,
    Else,
    End,
}

impl Directive {
    fn of(line: &[u8]) -> Option<Directive> {
        let name = chars::skip_blanks(chars::skip_blanks(line).strip_prefix(b"#")?);
        [("if", Directive::If), ("el", Directive::Else), ("endif", Directive::End)]
            .into_iter()
            .find_map(|(start, directive)| name.starts_with(start.as_bytes()).then_some(directive))
    }
}

/// The `#if`, `#else` or `#endif` that encloses line `from`.
pub fn condition(text: &Text, mut from: usize, direction: Direction, stop_at_else: bool) -> Option<Pos> {
    let nester = if direction.is_forward() { Directive::If } else { Directive::End };
    let mut depth = 0;
    loop {
        from = direction.next_line(from, text.line_count())?;
        let line = text.line(from);
        match Directive::of(&line) {
            None => {}
            Some(directive) if directive == nester => depth += 1,
            Some(Directive::Else) if depth > 0 || !stop_at_else => {}
            Some(_) if depth > 0 => depth -= 1,
            Some(_) => return Some(Pos::new(from, indent_len(&line))),
        }
    }
}
