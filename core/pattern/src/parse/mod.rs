//! Parses Vim's pattern dialect to a tree.

mod collection;
mod lexer;
pub mod scan;

use std::cmp::Ordering;

use self::collection::collection;
use self::lexer::{Lexer, Magic, Token};
use crate::PatternError;
use crate::set::Set;
use crate::tree::{Assertion, Axis, GROUPS, Look, Node, UNBOUNDED};
use crate::unicode::{decode, is_composing};

/// Bounds the recursion of everything that walks the tree.
const MAX_NESTING: usize = 100;

type Result<T> = std::result::Result<T, PatternError>;

pub struct Parsed {
    pub root: Node,
    /// What `\c` or `\C` asked for.
    pub ignore_case: Option<bool>,
    /// `\Z`
    pub ignore_composing: bool,
    /// `~`
    pub has_last_substitute: bool,
}

pub fn parse(source: &[u8], magic: bool, last_substitute: &[u8]) -> Result<Parsed> {
    let mut parser = Parser {
        lexer: Lexer { source, at: 0, magic: Magic::from_option(magic) },
        last_substitute,
        has_last_substitute: false,
        groups: 0,
        external_groups: 0,
        closed: [false; GROUPS],
        depth: 0,
        ignore_case: None,
        ignore_composing: false,
    };
    if parser.lexer.eat_bytes(b"\\%#=") && !matches!(parser.lexer.next_byte(), Some(b'0'..=b'2')) {
        return fail("E864: \\%#= can only be followed by 0, 1, or 2. The automatic engine will be used");
    }
    let root = parser.alternatives()?;
    if parser.lexer.peek() != Token::End {
        return fail(format!("E55: Unmatched {})", parser.lexer.backslash()));
    }
    let Parser { ignore_case, ignore_composing, has_last_substitute, .. } = parser;
    Ok(Parsed { root, ignore_case, ignore_composing, has_last_substitute })
}

fn fail<T>(message: impl Into<Box<str>>) -> Result<T> {
    Err(PatternError::invalid(message))
}

fn collapse(mut nodes: Vec<Node>, combine: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { combine(nodes) }
}

fn is_multi(token: Token) -> bool {
    matches!(token, Token::Meta(b'*' | b'+' | b'=' | b'?' | b'{' | b'@'))
}

fn repeat(node: Node, min: u32, max: u32, greedy: bool) -> Node {
    Node::Repeat { node: Box::new(node), min, max, greedy }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    last_substitute: &'a [u8],
    has_last_substitute: bool,
    groups: usize,
    external_groups: usize,
    closed: [bool; GROUPS],
    depth: usize,
    ignore_case: Option<bool>,
    ignore_composing: bool,
}

impl Parser<'_> {
    fn alternatives(&mut self) -> Result<Node> {
        let first = self.branch()?;
        if self.lexer.peek() != Token::Meta(b'|') {
            return Ok(first);
        }
        let mut branches = vec![first];
        while self.lexer.eat(b'|') {
            branches.push(self.branch()?);
        }
        Ok(Node::Alternatives(branches))
    }

    /// `a\&b` is `\%(a\)\@=b`.
    fn branch(&mut self) -> Result<Node> {
        let mut parts = Vec::new();
        loop {
            let sequence = self.sequence()?;
            if !self.lexer.eat(b'&') {
                if parts.is_empty() {
                    return Ok(sequence);
                }
                parts.push(sequence);
                return Ok(Node::Sequence(parts));
            }
            parts.push(Node::Look(Look::Ahead { negate: false }, Box::new(sequence)));
        }
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut pieces = Vec::with_capacity(if self.depth == 0 { self.lexer.rest().len().min(16) } else { 0 });
        let mut after_line_break = false;
        loop {
            // Of a word, only the last character can have a multi or a mark after it.
            if let [plain @ .., _] = self.lexer.word()
                && !plain.is_empty()
            {
                pieces.extend(plain.iter().map(|&byte| Node::Char(byte.into())));
                (self.lexer.at, after_line_break) = (self.lexer.at + plain.len(), false);
            }
            self.switches();
            let token = self.lexer.peek();
            let anchors_anywhere = matches!(self.lexer.magic, Magic::Very | Magic::None);
            let atom = match token {
                Token::End | Token::Meta(b'|' | b'&' | b')') => return Ok(collapse(pieces, Node::Sequence)),
                Token::Meta(b'^') if pieces.is_empty() || after_line_break || anchors_anywhere => {
                    self.lexer.next();
                    if pieces.is_empty() && self.lexer.eat(b'*') {
                        pieces.push(Node::Assert(Assertion::LineStart));
                        Node::Char('*'.into())
                    } else {
                        Node::Assert(Assertion::LineStart)
                    }
                }
                Token::Meta(b'*') if pieces.is_empty() => {
                    self.lexer.next();
                    Node::Char('*'.into())
                }
                _ => self.atom()?,
            };
            after_line_break = token == Token::Meta(b'n') && !is_multi(self.lexer.peek());
            pieces.push(self.multi(atom)?);
        }
    }

    /// Items that match nothing and change how the rest is read.
    fn switches(&mut self) {
        while let Token::Meta(letter) = self.lexer.peek() {
            match (letter, Magic::from_switch(letter)) {
                (b'c', _) => self.ignore_case = Some(true),
                (b'C', _) => self.ignore_case = self.ignore_case.or(Some(false)),
                (b'Z', _) => self.ignore_composing = true,
                (_, Some(magic)) => self.lexer.magic = magic,
                _ => return,
            }
            self.lexer.at += 2;
        }
    }

    fn multi(&mut self, atom: Node) -> Result<Node> {
        if !is_multi(self.lexer.peek()) {
            return Ok(atom);
        }
        let token = self.lexer.next();
        if matches!(token, Token::Meta(b'*' | b'+' | b'{')) && matches!(atom, Node::MatchStart | Node::MatchEnd) {
            let letter = if matches!(atom, Node::MatchStart) { 's' } else { 'e' };
            return fail(format!("E888: (NFA regexp) cannot repeat \\z{letter}"));
        }
        let node = match token {
            Token::Meta(b'*') => repeat(atom, 0, UNBOUNDED, true),
            Token::Meta(b'+') => repeat(atom, 1, UNBOUNDED, true),
            Token::Meta(b'{') => self.braces(atom)?,
            Token::Meta(b'@') => Node::Look(self.look()?, Box::new(atom)),
            _ => repeat(atom, 0, 1, true),
        };
        if is_multi(self.lexer.peek()) {
            return fail("E871: (NFA regexp) Can't have a multi follow a multi");
        }
        Ok(node)
    }

    fn braces(&mut self, atom: Node) -> Result<Node> {
        let greedy = !self.lexer.eat_bytes(b"-");
        let first = self.lexer.decimal();
        let second = if self.lexer.eat_bytes(b",") { self.lexer.decimal() } else { first };
        if !self.lexer.eat_bytes(b"}") && !self.lexer.eat_bytes(b"\\}") {
            return fail(format!("E554: Syntax error in {}{{...}}", self.lexer.backslash()));
        }
        let (first, second) = (first.unwrap_or(0), second.unwrap_or(UNBOUNDED));
        Ok(repeat(atom, first.min(second), first.max(second), greedy))
    }

    fn look(&mut self) -> Result<Look> {
        let limit = self.lexer.decimal().unwrap_or(0);
        // A backslash before any of these characters changes nothing.
        let behind = self.lexer.eat_bytes(b"<") || self.lexer.eat_bytes(b"\\<");
        if let [b'\\', b'>' | b'=' | b'!', ..] = self.lexer.rest() {
            self.lexer.next_byte();
        }
        match (behind, self.lexer.next_byte()) {
            (false, Some(b'>')) => Ok(Look::Atomic),
            (false, Some(kind @ (b'=' | b'!'))) => Ok(Look::Ahead { negate: kind == b'!' }),
            (true, Some(kind @ (b'=' | b'!'))) => Ok(Look::Behind { negate: kind == b'!', limit }),
            (_, other) => fail(format!("E869: (NFA regexp) Unknown operator '\\@{}'", shown(other))),
        }
    }

    fn atom(&mut self) -> Result<Node> {
        let meta = match self.lexer.next() {
            Token::Literal(code) => return Ok(self.with_marks(Some(code))),
            Token::Meta(meta) => meta,
            Token::End => return fail("E865: (NFA) Regexp end encountered prematurely"),
        };
        Ok(match meta {
            b'.' => self.with_marks(None),
            b'$' if self.dollar_is_anchor() => Node::Assert(Assertion::LineEnd),
            b'^' | b'$' => Node::Char(meta.into()),
            b'<' => Node::Assert(Assertion::WordStart),
            b'>' => Node::Assert(Assertion::WordEnd),
            b'n' => Node::Set(Set::default().with_line_break()),
            b'[' => collection(&mut self.lexer)?.map_or(Node::Char('['.into()), Node::Set),
            b'(' => self.capture()?,
            b'~' => self.previous_replacement()?,
            b'1'..=b'9' => self.back_reference(usize::from(meta - b'0'))?,
            b'_' => self.underscore()?,
            b'z' => self.z_item()?,
            b'%' => self.percent_item()?,
            _ => match Set::class(meta) {
                Some(set) => Node::Set(set),
                None => return fail(format!("E866: (NFA regexp) Misplaced {}", char::from(meta))),
            },
        })
    }

    /// A literal, or `.` for `None`, together with the composing marks that follow it.
    fn with_marks(&mut self, first: Option<u32>) -> Node {
        let base = first.filter(|&code| !is_composing(code));
        let mut marks: Vec<u32> = first.filter(|_| base.is_none()).into_iter().collect();
        while let Token::Literal(mark) = self.lexer.peek()
            && is_composing(mark)
        {
            marks.push(mark);
            self.lexer.next();
        }
        match base {
            _ if !marks.is_empty() => Node::Composed { base, marks },
            Some(code) => Node::Char(code),
            None => Node::Set(Set::any()),
        }
    }

    fn dollar_is_anchor(&self) -> bool {
        if matches!(self.lexer.magic, Magic::Very | Magic::None) {
            return true;
        }
        let mut ahead = Lexer { ..self.lexer };
        while let Token::Meta(letter @ (b'c' | b'C' | b'Z' | b'v' | b'V' | b'm' | b'M')) = ahead.peek() {
            ahead.next();
            ahead.magic = Magic::from_switch(letter).unwrap_or(ahead.magic);
        }
        matches!(ahead.peek(), Token::End | Token::Meta(b'|' | b'&' | b')' | b'n'))
    }

    fn enclosed(&mut self, unmatched: String) -> Result<Node> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(PatternError::TooComplex);
        }
        let node = self.alternatives()?;
        self.depth -= 1;
        if self.lexer.eat(b')') { Ok(node) } else { fail(unmatched) }
    }

    fn capture(&mut self) -> Result<Node> {
        self.groups += 1;
        let index = self.groups;
        if index >= GROUPS {
            return fail("E872: (NFA regexp) Too many '('");
        }
        let node = self.enclosed(format!("E54: Unmatched {}(", self.lexer.backslash()))?;
        self.closed[index] = true;
        Ok(Node::Group(index, Box::new(node)))
    }

    fn back_reference(&self, index: usize) -> Result<Node> {
        // Vim lets a look-behind refer to a group that comes after it.
        let before_look_behind = || self.lexer.rest().windows(3).any(|text| text == b"@<=" || text == b"@<!");
        if self.closed[index] || before_look_behind() {
            Ok(Node::BackReference(index))
        } else {
            fail("E65: Illegal back reference")
        }
    }

    fn previous_replacement(&mut self) -> Result<Node> {
        self.has_last_substitute = true;
        let text = self.last_substitute;
        if text.is_empty() {
            return fail("E33: No previous substitute regular expression");
        }
        let (mut chars, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let (code, len) = decode(text, at);
            chars.push(Node::Char(code));
            at += len;
        }
        Ok(Node::Sequence(chars))
    }

    fn underscore(&mut self) -> Result<Node> {
        let letter = self.lexer.next_byte();
        let set = match letter {
            None => return fail("E865: (NFA) Regexp end encountered prematurely"),
            Some(b'^') => return Ok(Node::Assert(Assertion::LineStart)),
            Some(b'$') => return Ok(Node::Assert(Assertion::LineEnd)),
            Some(b'.') => Some(Set::any()),
            Some(b'[') => match collection(&mut self.lexer)? {
                None => return Ok(Node::Char('['.into())),
                set => set,
            },
            // Vim lets a second backslash pass, as in `\_\s`.
            Some(b'\\') => self.lexer.next_byte().and_then(Set::class),
            Some(letter) => Set::class(letter),
        };
        match set {
            Some(set) => Ok(Node::Set(set.with_line_break())),
            None => fail(format!("E877: (NFA regexp) Invalid character class: {}", letter.unwrap_or(0))),
        }
    }

    fn z_item(&mut self) -> Result<Node> {
        self.skip_backslash_before_group();
        match self.lexer.next_byte() {
            Some(b's') => Ok(Node::MatchStart),
            Some(b'e') => Ok(Node::MatchEnd),
            Some(digit @ b'1'..=b'9') => Ok(Node::ExternalReference(usize::from(digit - b'0'))),
            Some(b'(') => {
                self.external_groups += 1;
                let index = self.external_groups;
                if index >= GROUPS {
                    return fail("E879: (NFA regexp) Too many \\z(");
                }
                Ok(Node::Group(GROUPS + index, Box::new(self.enclosed("E52: Unmatched \\z(".into())?)))
            }
            other => fail(format!("E867: (NFA regexp) Unknown operator '\\z{}'", shown(other))),
        }
    }

    /// Vim takes `\%\(` and `\z\(` too, and syntax files rely on it.
    fn skip_backslash_before_group(&mut self) {
        if self.lexer.rest().starts_with(br"\(") {
            self.lexer.next_byte();
        }
    }

    fn percent_item(&mut self) -> Result<Node> {
        let backslash = self.lexer.backslash();
        self.skip_backslash_before_group();
        Ok(match self.lexer.next_byte() {
            // Wrapped, so that `\%(\zs\)*` is not taken for `\zs*`.
            Some(b'(') => Node::Sequence(vec![self.enclosed(format!("E53: Unmatched {backslash}%("))?]),
            Some(b'^') => Node::Assert(Assertion::TextStart),
            Some(b'$') => Node::Assert(Assertion::TextEnd),
            Some(b'#') if matches!(self.lexer.rest(), [b'=', b'0'..=b'2', ..]) => {
                let engine = char::from(self.lexer.rest()[1]);
                return fail(format!("E1281: Atom '\\%#={engine}' must be at the start of the pattern"));
            }
            Some(b'#') => Node::Assert(Assertion::Cursor),
            Some(b'V') => Node::Assert(Assertion::Visual),
            Some(b'C') => Node::SkipComposing,
            Some(b'[') => self.optional_sequence()?,
            Some(base @ (b'd' | b'o' | b'x' | b'u' | b'U')) => {
                match self.lexer.coded_char(base).filter(|&code| i32::try_from(code).is_ok()) {
                    Some(code) if is_composing(code) => self.with_marks(Some(code)),
                    Some(code) => Node::Char(code),
                    None => return fail(format!("E678: Invalid character after {backslash}%[dxouU]")),
                }
            }
            other => {
                self.lexer.at -= usize::from(other.is_some());
                Node::Assert(self.place()?)
            }
        })
    }

    /// `\%[abc]` is `\%(a\%(bc\=\)\=\)\=`.
    fn optional_sequence(&mut self) -> Result<Node> {
        let backslash = self.lexer.backslash();
        let outer_depth = self.depth;
        let mut atoms = Vec::new();
        while !self.lexer.eat_bytes(b"]") {
            self.depth += 1;
            if self.depth > MAX_NESTING {
                return Err(PatternError::TooComplex);
            }
            if self.lexer.peek() == Token::End {
                return fail(format!("E69: Missing ] after {backslash}%["));
            }
            atoms.push(self.atom()?);
        }
        self.depth = outer_depth;
        let nest = |rest: Option<Node>, atom| {
            Some(repeat(Node::Sequence([atom].into_iter().chain(rest).collect()), 0, 1, true))
        };
        atoms.into_iter().rev().fold(None, nest).map_or_else(|| fail(format!("E70: Empty {backslash}%[]")), Ok)
    }

    /// `\%23l`, `\%<.c`, `\%>'m` and their kin.
    fn place(&mut self) -> Result<Assertion> {
        let order = if self.lexer.eat_bytes(b"<") {
            Ordering::Less
        } else if self.lexer.eat_bytes(b">") {
            Ordering::Greater
        } else {
            Ordering::Equal
        };
        let at_cursor = self.lexer.eat_bytes(b".");
        let number = self.lexer.decimal();
        let letter = self.lexer.next_byte();
        let axis = match letter {
            Some(b'l') => Axis::Line,
            Some(b'c') => Axis::Column,
            Some(b'v') => Axis::VirtualColumn,
            Some(b'\'') if number.is_none() && !self.lexer.rest().is_empty() => {
                return Ok(Assertion::Mark(order, self.lexer.next_byte().map_or('\0', char::from)));
            }
            _ => return fail(format!("E867: (NFA regexp) Unknown operator '\\%{}'", shown(letter))),
        };
        match number {
            Some(_) if at_cursor => fail(format!("E1204: No Number allowed after .: '\\%{}'", shown(letter))),
            None if !at_cursor => fail(format!("E1273: (NFA regexp) missing value in '\\%{}'", shown(letter))),
            Some(number) if number >= i32::MAX.unsigned_abs() => fail("E951: \\% value too large"),
            _ => Ok(Assertion::Place(axis, order, number.map(|number| number as usize))),
        }
    }
}

fn shown(byte: Option<u8>) -> String {
    byte.map(|byte| char::from(byte).to_string()).unwrap_or_default()
}
