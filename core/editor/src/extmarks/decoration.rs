//! What an extmark puts on the screen.

use crate::highlight::GroupId;
use std::any::Any;
use std::rc::Rc;
use tenon_text::Str;

/// Virtual text in some groups, each laid over the one before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Piece {
    pub text: Str,
    pub groups: Vec<GroupId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    /// After the line, one cell from its end.
    #[default]
    EndOfLine,
    /// Right after the line.
    AfterText,
    /// At the right edge, but never over the line's text.
    EndOfLineRight,
    /// Over the text at the mark.
    Overlay,
    /// At the right edge.
    Right,
    /// Before the character at the mark, which moves aside.
    Inline,
    /// At this cell of the window's text area.
    Column(usize),
}

/// How the highlight of a range meets the others there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layer {
    #[default]
    Combined,
    /// Those of lower priority do not show through.
    Opaque,
    /// Over matches and the selection too.
    Topmost,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sign {
    /// Two cells wide.
    pub text: Option<Str>,
    pub text_group: Option<GroupId>,
    /// Replaces `text_group` on the cursor's line under 'cursorline'.
    pub cursor_line_group: Option<GroupId>,
    pub number_group: Option<GroupId>,
    /// For the whole width of the line.
    pub line_group: Option<GroupId>,
}

#[derive(Clone, Default)]
pub struct Decoration {
    /// A higher one is drawn on top, and its sign further left.
    pub priority: i64,
    /// For the marked range, each laid over the one before.
    pub groups: Vec<GroupId>,
    pub layer: Layer,
    /// Whether `groups` go on to the window's edge where the range covers a line break.
    pub fills_line: bool,
    pub text: Vec<Piece>,
    pub placement: Placement,
    /// Whether `text` is laid over the style of what it covers, and not over the window's.
    pub text_combines: bool,
    /// Rows below the mark's line.
    pub lines: Vec<Vec<Piece>>,
    pub lines_above: bool,
    /// Whether `lines` start at the window's edge, and not after the number and sign columns.
    pub lines_from_edge: bool,
    /// Whether `lines`, and `text` after the line, go on in further rows when they are too long, under 'wrap'.
    pub wraps: bool,
    /// Whether what is too long, and does not wrap, ends in an ellipsis under 'wrap'.
    pub shows_cut: bool,
    pub sign: Option<Sign>,
    /// What stands for the range under 'conceallevel'; it may be empty.
    pub conceal: Option<Str>,
    /// Whether the lines that it touches take no rows, when 'conceallevel' is 2 or more.
    pub hides_lines: bool,
    /// Whether the range is checked for spelling.
    pub spell: Option<bool>,
    /// Whether `text` goes while the text under it is selected.
    pub text_gives_way: bool,
    /// What the interface that made the mark keeps with it, such as a text property's type.
    pub detail: Option<Rc<dyn Any>>,
}

impl Decoration {
    /// Whether one can stand for the other, which is never so with a `detail`.
    pub fn looks_like(&self, other: &Decoration) -> bool {
        let Decoration {
            priority,
            groups,
            layer,
            fills_line,
            text,
            placement,
            text_combines,
            lines,
            lines_above,
            lines_from_edge,
            wraps,
            shows_cut,
            sign,
            conceal,
            hides_lines,
            spell,
            text_gives_way,
            detail,
        } = other;
        (groups, priority, text, sign) == (&self.groups, &self.priority, &self.text, &self.sign)
            && (layer, fills_line, placement) == (&self.layer, &self.fills_line, &self.placement)
            && (lines, lines_above, lines_from_edge) == (&self.lines, &self.lines_above, &self.lines_from_edge)
            && (wraps, shows_cut, conceal, spell) == (&self.wraps, &self.shows_cut, &self.conceal, &self.spell)
            && (text_combines, text_gives_way) == (&self.text_combines, &self.text_gives_way)
            && *hides_lines == self.hides_lines
            && (detail.is_none() && self.detail.is_none())
    }

    /// Whether it moves text on the screen.
    pub fn takes_room(&self) -> bool {
        !self.lines.is_empty()
            || self.wraps
            || self.hides_lines
            || self.placement == Placement::Inline && !self.text.is_empty()
    }

    pub fn has_sign_text(&self) -> bool {
        self.sign.as_ref().is_some_and(|sign| sign.text.is_some())
    }
}
