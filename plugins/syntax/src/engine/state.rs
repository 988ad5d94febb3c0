//! The items that are open at a place in the text.

use crate::items::{Group, GroupList, Item};
use std::rc::Rc;
use tenon_sdk::{BString, Position};

/// What may begin inside an item.
#[derive(Clone)]
pub enum Contents {
    Nothing,
    /// All that is not `contained`.
    TopLevel,
    Listed(Rc<GroupList>),
}

/// One open item. The start or end of a region that has a `matchgroup` is one too.
#[derive(Clone)]
pub struct Frame {
    pub item: Rc<Item>,
    pub group: Group,
    /// The group that shows: the surrounding one for a transparent item, and 0 for none.
    pub shown: Group,
    pub contents: Contents,
    /// Whether it stands for a `matchgroup`.
    pub is_delimiter: bool,
    /// Whether `nextgroup` applies when it ends.
    pub leads_on: bool,
    /// `None` while a region's end has not been seen.
    pub end: Option<Position>,
    pub highlight_start: Position,
    pub highlight_end: Option<Position>,
    /// The `matchgroup` of the end that was found, and where that match stops.
    pub closing: Option<(Group, Position)>,
    pub takes_line_end: bool,
    pub concealed: bool,
    /// The texts of the start pattern's `\z(` groups.
    pub external: Rc<[BString]>,
    /// Tells one use of an item from the next.
    pub serial: usize,
}

impl Frame {
    pub fn is_open_region(&self) -> bool {
        self.item.is_region() && !self.is_delimiter
    }

    pub fn keeps_end(&self) -> bool {
        self.item.options.keepend && !self.is_delimiter
    }

    pub fn extends(&self) -> bool {
        self.item.options.extend && !self.is_delimiter
    }

    pub fn highlights(&self, at: Position) -> bool {
        self.highlight_start <= at && self.highlight_end.is_none_or(|end| at < end)
    }
}

#[derive(Clone, Default)]
pub struct State {
    /// Outermost first.
    pub frames: Vec<Frame>,
    /// The item that has just ended, whose `nextgroup` has the first chance.
    pub leader: Option<Rc<Item>>,
    /// The fold level at the start of the line last parsed, without the items that end there.
    pub entry_fold_level: usize,
}

impl State {
    /// Makes each item end no later than a `keepend` item around it, unless an `extend` item lies between.
    pub fn enforce_kept_ends(&mut self) {
        let Some(outermost) = self.frames.iter().position(Frame::keeps_end) else { return };
        let first = self.frames.iter().rposition(Frame::extends).unwrap_or(0).max(outermost);
        let (mut limit, mut highlight_limit) = (None, None);
        for frame in &mut self.frames[first..] {
            if let Some(limit) = limit {
                frame.end = earlier(frame.end, Some(limit));
                frame.highlight_end = earlier(frame.highlight_end, highlight_limit);
                frame.closing = frame.closing.map(|(group, end)| (group, end.min(limit)));
            }
            if frame.keeps_end() && frame.end.is_some() {
                (limit, highlight_limit) = (earlier(limit, frame.end), earlier(highlight_limit, frame.highlight_end));
            }
        }
    }

    pub fn fold_level(&self) -> usize {
        self.frames.iter().filter(|frame| frame.item.options.fold && frame.leads_on).count()
    }

    /// The item whose group counts for `containedin`: a transparent one stands for the one around it.
    pub fn container(&self) -> Option<&Rc<Item>> {
        let inherits = |frame: &Frame| frame.item.options.transparent && frame.item.options.contains.is_none();
        let top = self.frames.last().filter(|frame| !frame.is_delimiter)?;
        Some(&self.frames.iter().rfind(|frame| !inherits(frame)).unwrap_or(self.frames.first().unwrap_or(top)).item)
    }
}

/// `None` is later than any place.
fn earlier(one: Option<Position>, other: Option<Position>) -> Option<Position> {
    one.into_iter().chain(other).min()
}
