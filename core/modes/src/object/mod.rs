//! Text objects as pure functions of text and position.

mod block;
mod paragraph;
mod quote;
mod sentence;
mod tag;
mod word;

use tenon_editor::mode::Kind;
use tenon_text::chars::CharSet;
use tenon_text::{Pos, Text};

use crate::motion::Walker;
use crate::motion::bracket::{Pair, Rules};
use crate::motion::sentence::Sentences;
use crate::motion::word::Words;

pub struct Request<'a> {
    pub text: &'a Text,
    pub cursor: Pos,
    /// The other end of the selection, and its kind, in Visual mode.
    pub selection: Option<(Pos, Kind)>,
    pub count: usize,
    /// `a` rather than `i`.
    pub around: bool,
    /// 'selection' is `exclusive`.
    pub exclusive: bool,
    pub keyword: &'a CharSet,
    pub sentences: Sentences<'a>,
    pub brackets: Rules,
    pub quote_escapes: &'a [u8],
    /// Whether CTRL-C was pressed, upon which a long search gives up.
    pub is_interrupted: &'a dyn Fn() -> bool,
}

/// What an operator acts on; in Visual mode, the new selection from its anchor to the cursor.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: Pos,
    pub end: Pos,
    pub kind: Kind,
    pub inclusive: bool,
}

/// A failure holds the place at which it leaves the cursor.
pub type Found = Result<Extent, Pos>;

impl<'a> Request<'a> {
    /// The object that `key` names after `i` or `a`.
    pub fn select(&self, key: char) -> Found {
        match key {
            'w' | 'W' => word::select(self, Words { keyword: self.keyword, big: key == 'W' }),
            's' => sentence::select(self),
            'p' => paragraph::select(self),
            'b' | '(' | ')' => block::select(self, Pair::ROUND),
            'B' | '{' | '}' => block::select(self, Pair::CURLY),
            '[' | ']' => block::select(self, Pair::SQUARE),
            '<' | '>' => block::select(self, Pair::ANGLE),
            't' => tag::select(self).ok_or(self.cursor),
            '"' | '\'' | '`' => quote::select(self, key as u8).ok_or(self.cursor),
            _ => Err(self.cursor),
        }
    }

    fn walker(&self, pos: Pos) -> Walker<'a> {
        Walker::new(self.text, pos)
    }

    fn anchor(&self) -> Option<Pos> {
        self.selection.map(|(anchor, _)| anchor)
    }

    /// The anchor of a selection that covers more than the cursor.
    fn distant_anchor(&self) -> Option<Pos> {
        self.anchor().filter(|&anchor| anchor != self.cursor)
    }
}

impl Extent {
    fn chars(start: Pos, end: Pos, inclusive: bool) -> Extent {
        Extent { start, end, kind: Kind::Chars, inclusive }
    }
}
