//! The syntax tree of a pattern.

use std::cmp::Ordering;

use crate::set::Set;

/// Groups `\1` to `\9`, and the whole match as group 0. External group `\z1` is `GROUPS + 1`, and so on.
pub const GROUPS: usize = 10;
pub const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub enum Node {
    Char(u32),
    /// A character that carries at least these composing marks. With no base, any character does.
    Composed {
        base: Option<u32>,
        marks: Vec<u32>,
    },
    /// `\%C`
    SkipComposing,
    Set(Set),
    Sequence(Vec<Node>),
    Alternatives(Vec<Node>),
    Group(usize, Box<Node>),
    Repeat {
        node: Box<Node>,
        min: u32,
        max: u32,
        greedy: bool,
    },
    Look(Look, Box<Node>),
    BackReference(usize),
    /// `\z1`: text that the start of a syntax region captured.
    ExternalReference(usize),
    Assert(Assertion),
    /// `\zs`
    MatchStart,
    /// `\ze`
    MatchEnd,
}

#[derive(Clone, Copy, Debug)]
pub enum Look {
    Ahead {
        negate: bool,
    },
    /// `limit` is how many bytes to look back, or 0 for no limit.
    Behind {
        negate: bool,
        limit: u32,
    },
    /// `\@>`
    Atomic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assertion {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    WordStart,
    WordEnd,
    Cursor,
    Visual,
    Mark(Ordering, char),
    /// A line or column compared with a number, or with the cursor's when there is none.
    Place(Axis, Ordering, Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Line,
    Column,
    VirtualColumn,
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Node::Sequence(nodes) | Node::Alternatives(nodes) => nodes,
            Node::Group(_, node) | Node::Repeat { node, .. } | Node::Look(_, node) => std::slice::from_ref(node),
            _ => &[],
        }
    }

    /// Whether `test` holds for this node or one below it.
    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        // Most nodes are characters, which are not worth a call.
        let holds = |child: &Node| if let Node::Char(_) = child { test(child) } else { child.any(test) };
        test(self) || self.children().iter().any(holds)
    }

    /// The highest of the groups `\1` to `\9` in it, or 0.
    pub fn last_group(&self) -> usize {
        let own = if let Node::Group(index @ ..GROUPS, _) = *self { index } else { 0 };
        self.children()
            .iter()
            .filter(|child| !matches!(child, Node::Char(_)))
            .map(Node::last_group)
            .fold(own, usize::max)
    }

    pub fn crosses_lines(&self) -> bool {
        self.any(&|node| matches!(node, Node::Set(set) if set.line_break))
    }

    pub fn can_be_empty(&self) -> bool {
        self.min_chars() == 0
    }

    pub fn min_chars(&self) -> u32 {
        match self {
            Node::Char(_) | Node::Composed { .. } | Node::Set(_) => 1,
            Node::Sequence(nodes) => nodes.iter().map(Node::min_chars).fold(0, u32::saturating_add),
            Node::Alternatives(nodes) => nodes.iter().map(Node::min_chars).min().unwrap_or(0),
            Node::Group(_, node) | Node::Look(Look::Atomic, node) => node.min_chars(),
            Node::Repeat { node, min, .. } => node.min_chars().saturating_mul(*min),
            _ => 0,
        }
    }

    /// Whether it can match nothing in two ways, of which Vim may not take the first.
    #[inline]
    pub fn is_ambiguous_when_empty(&self) -> bool {
        let is_check = |node: &Node| matches!(node, Node::Assert(_) | Node::Look(..) | Node::BackReference(_));
        let is_checked_empty = |node: &Node| node.can_be_empty() && node.any(&is_check);
        match self {
            Node::Alternatives(nodes) => {
                nodes.iter().skip_while(|node| !is_checked_empty(node)).skip(1).any(Node::can_be_empty)
            }
            Node::Repeat { node, max, .. } => is_checked_empty(node) || *max > 1 && node.can_be_empty(),
            _ => false,
        }
    }

    /// The most characters that this node can consume.
    pub fn max_chars(&self) -> u32 {
        match self {
            Node::Char(_) | Node::Composed { .. } | Node::Set(_) => 1,
            Node::Sequence(nodes) => nodes.iter().map(Node::max_chars).fold(0, u32::saturating_add),
            Node::Alternatives(nodes) => nodes.iter().map(Node::max_chars).max().unwrap_or(0),
            Node::Group(_, node) | Node::Look(Look::Atomic, node) => node.max_chars(),
            Node::Repeat { node, max, .. } => node.max_chars().saturating_mul(*max),
            Node::BackReference(_) | Node::ExternalReference(_) => UNBOUNDED,
            _ => 0,
        }
    }
}
