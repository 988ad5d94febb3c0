//! The storage of a text: runs of whole lines, and an index that finds the run which holds a line or a byte.

use memchr::{memchr, memrchr};
use std::cell::{Cell, RefCell};
use std::ops::{Add, Range, Sub};
use std::sync::{Arc, Weak};

/// A new leaf is filled this far, unless one line is longer.
const FILL: usize = 6 * 1024;
/// Beyond this a leaf of several lines is split. An edit moves half a leaf on average.
const MAX: usize = 8 * 1024;
/// Below this a leaf joins a neighbour that has room.
const MIN: usize = 1024;
/// What a leaf grows by at least.
const SLACK: usize = 256;
/// So many lines from the last place, going from leaf to leaf is quicker than using the index; and than repairing it.
const NEAR: usize = 256;
const NEAR_WHILE_STALE: usize = 8192;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Extent {
    pub lines: usize,
    pub bytes: usize,
}

// These wrap, so that the difference of two extents can be added to a third.
impl Add for Extent {
    type Output = Extent;

    fn add(self, other: Extent) -> Extent {
        Extent { lines: self.lines.wrapping_add(other.lines), bytes: self.bytes.wrapping_add(other.bytes) }
    }
}

impl Sub for Extent {
    type Output = Extent;

    fn sub(self, other: Extent) -> Extent {
        Extent { lines: self.lines.wrapping_sub(other.lines), bytes: self.bytes.wrapping_sub(other.bytes) }
    }
}

/// One line or more, each with its LF. Copies of a text share a leaf until one of them changes it.
#[derive(Clone)]
pub struct Leaf {
    bytes: Arc<Vec<u8>>,
    lines: usize,
}

#[inline]
pub fn count_lines(bytes: &[u8]) -> usize {
    // A sum of bytes needs the fewest vector instructions, and so many cannot overflow one.
    let ends = |run: &[u8]| usize::from(run.iter().fold(0u8, |ends, &byte| ends + u8::from(byte == b'\n')));
    let (runs, rest) = bytes.as_chunks::<128>();
    runs.iter().map(|run| ends(run)).sum::<usize>() + ends(rest)
}

impl Leaf {
    fn new(bytes: Vec<u8>) -> Leaf {
        Leaf { lines: count_lines(&bytes), bytes: Arc::new(bytes) }
    }

    fn extent(&self) -> Extent {
        Extent { lines: self.lines, bytes: self.bytes.len() }
    }
}

/// Which leaves a text had, without their bytes. A leaf that is edited moves, and so is no longer among them.
#[derive(Default)]
pub struct Outline(Vec<Weak<Vec<u8>>>);

/// The offset after the first `count` lines.
#[inline]
fn skip_lines(bytes: &[u8], mut count: usize) -> usize {
    const RUN: usize = 128;
    let mut skipped = 0;
    while count > 2
        && let Some(run) = bytes[skipped..].first_chunk::<RUN>()
    {
        let ends = usize::from(run.iter().fold(0u8, |ends, &byte| ends + u8::from(byte == b'\n')));
        if ends >= count {
            break;
        }
        (skipped, count) = (skipped + RUN, count - ends);
    }
    (0..count).fold(skipped, |at, _| memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end + 1))
}

/// The offset of the last `count` lines.
#[inline]
fn skip_lines_back(mut bytes: &[u8], count: usize) -> usize {
    let mut ends = count + 1;
    while ends > 3
        && let Some((rest, run)) = bytes.split_last_chunk::<128>()
        && let passed = count_lines(run)
        && passed < ends
    {
        (bytes, ends) = (rest, ends - passed);
    }
    memchr::memrchr_iter(b'\n', bytes).nth(ends - 1).map_or(0, |end| end + 1)
}

/// The start of a line. That of the line after the last is in the leaf after the last.
#[derive(Clone, Copy, Default)]
pub struct Place {
    leaf: usize,
    /// Of the leaves before it.
    before: Extent,
    /// In the whole text, from 0.
    pub line: usize,
    /// In the leaf.
    offset: usize,
}

impl Place {
    pub fn byte(&self) -> usize {
        self.before.bytes + self.offset
    }

    fn start_of(leaf: usize, before: Extent) -> Place {
        Place { leaf, before, line: before.lines, offset: 0 }
    }
}

#[derive(Clone, Default)]
pub struct Leaves {
    leaves: Vec<Leaf>,
    total: Extent,
    /// A Fenwick tree of the first leaves' extents. It is cut off where leaves come or go, and completed when needed.
    sums: RefCell<Vec<Extent>>,
    /// Most access is at the previous one, or near it.
    landmark: Cell<Place>,
    /// Where the line at the landmark ends in its leaf, or 0 when that is not known.
    landmark_end: Cell<usize>,
}

impl From<Vec<Leaf>> for Leaves {
    fn from(leaves: Vec<Leaf>) -> Leaves {
        Leaves { total: extent_of(&leaves), leaves, ..Leaves::default() }
    }
}

fn extent_of(leaves: &[Leaf]) -> Extent {
    leaves.iter().fold(Extent::default(), |sum, leaf| sum + leaf.extent())
}

impl Leaves {
    #[inline]
    pub fn total(&self) -> Extent {
        self.total
    }

    pub fn to_vec(&self) -> Vec<Leaf> {
        self.leaves.clone()
    }

    pub fn outline(&self) -> Outline {
        Outline(self.leaves.iter().map(|leaf| Arc::downgrade(&leaf.bytes)).collect())
    }

    /// The lines of the leaves that are still those of `earlier`, at the start and at the end.
    pub fn unchanged_since(&self, Outline(earlier): &Outline) -> [usize; 2] {
        let is_same = |(leaf, old): &(&Leaf, &Weak<Vec<u8>>)| Arc::as_ptr(&leaf.bytes) == old.as_ptr();
        let first = self.leaves.iter().zip(earlier).take_while(is_same).count();
        let last = self.leaves[first..].iter().rev().zip(earlier[first..].iter().rev()).take_while(is_same).count();
        [&self.leaves[..first], &self.leaves[self.leaves.len() - last..]].map(|leaves| extent_of(leaves).lines)
    }

    #[inline]
    fn set_landmark(&self, place: Place) {
        self.landmark.set(place);
        self.landmark_end.set(0);
    }

    /// The start of the first leaf at whose end `is_beyond` holds.
    fn search(&self, is_beyond: impl Fn(Extent) -> bool) -> Place {
        let mut sums = self.sums.borrow_mut();
        for index in sums.len()..self.leaves.len() {
            let covered = (0..index.trailing_ones()).map(|bit| sums[index - (1 << bit)]);
            let sum = covered.fold(self.leaves[index].extent(), Extent::add);
            sums.push(sum);
        }
        let (mut leaf, mut before) = (0, Extent::default());
        for bit in (0..=sums.len().max(1).ilog2()).rev() {
            if let Some(&sum) = sums.get(leaf + (1 << bit) - 1).filter(|&&sum| !is_beyond(before + sum)) {
                (leaf, before) = (leaf + (1 << bit), before + sum);
            }
        }
        Place::start_of(leaf, before)
    }

    /// Where `line`, counted from 0, starts; the end of the text when there is no such line.
    #[inline]
    pub fn locate(&self, line: usize) -> Place {
        let known = self.landmark.get();
        if known.line == line {
            return known;
        }
        let next = Place { line, offset: self.landmark_end.get(), ..known };
        if known.line + 1 == line
            && (1..self.leaves.get(known.leaf).map_or(0, |leaf| leaf.bytes.len())).contains(&next.offset)
        {
            self.set_landmark(next);
            return next;
        }
        if known.line.checked_sub(1) == Some(line)
            && let Some(leaf) = self.leaves.get(known.leaf).filter(|_| known.offset > 0)
        {
            let offset = memrchr(b'\n', &leaf.bytes[..known.offset - 1]).map_or(0, |end| end + 1);
            self.landmark.set(Place { line, offset, ..known });
            self.landmark_end.set(known.offset);
            return self.landmark.get();
        }
        self.travel(known, line)
    }

    fn travel(&self, mut at: Place, line: usize) -> Place {
        if line >= self.total.lines {
            return Place::start_of(self.leaves.len(), self.total);
        }
        let near = if self.sums.borrow().len() < self.leaves.len() { NEAR_WHILE_STALE } else { NEAR };
        if at.line.abs_diff(line) > near {
            at = self.search(|end| end.lines > line);
        }
        while line < at.before.lines {
            at = Place::start_of(at.leaf - 1, at.before - self.leaves[at.leaf - 1].extent());
        }
        while line >= at.before.lines + self.leaves[at.leaf].lines {
            at = Place::start_of(at.leaf + 1, at.before + self.leaves[at.leaf].extent());
        }
        let bytes = &self.leaves[at.leaf].bytes[..];
        let offset = match line.checked_sub(at.line) {
            Some(ahead) => at.offset + skip_lines(&bytes[at.offset..], ahead),
            None if at.line - line <= line - at.before.lines => skip_lines_back(&bytes[..at.offset], at.line - line),
            None => skip_lines(bytes, line - at.before.lines),
        };
        at = Place { line, offset, ..at };
        self.set_landmark(at);
        at
    }

    /// The start of the line that holds `byte`, which lies in the text.
    pub fn locate_byte(&self, byte: usize) -> Place {
        let start = self.search(|end| end.bytes > byte);
        let above = &self.leaves[start.leaf].bytes[..byte - start.before.bytes];
        Place { line: start.line + count_lines(above), offset: memrchr(b'\n', above).map_or(0, |end| end + 1), ..start }
    }

    /// Without its LF.
    #[inline]
    pub fn line(&self, line: usize) -> &[u8] {
        let at = self.locate(line);
        let Some(leaf) = self.leaves.get(at.leaf) else { return b"" };
        if self.landmark_end.get() == 0 {
            let is_last = line + 1 == at.before.lines + leaf.lines;
            let length = if is_last { None } else { memchr(b'\n', &leaf.bytes[at.offset..]) };
            self.landmark_end.set(length.map_or(leaf.bytes.len(), |length| at.offset + length + 1));
        }
        &leaf.bytes[at.offset..self.landmark_end.get() - 1]
    }

    /// The parts of the leaves between two places, each with its lines.
    pub fn pieces(&self, from: Place, to: Place) -> impl DoubleEndedIterator<Item = (usize, &[u8])> {
        (from.leaf..to.leaf + usize::from(to.offset > 0)).map(move |index| {
            let leaf = &self.leaves[index];
            let (start, above) = if index == from.leaf { (from.offset, from.line - from.before.lines) } else { (0, 0) };
            let (end, lines) =
                if index == to.leaf { (to.offset, to.line - to.before.lines) } else { (leaf.bytes.len(), leaf.lines) };
            (lines - above, &leaf.bytes[start..end])
        })
    }

    /// Replaces what lies between two pairs of a line and a column, and returns it. All lines must stay whole.
    pub fn splice(&mut self, start: (usize, usize), end: (usize, usize), text: &[u8], breaks: usize) -> Vec<u8> {
        let mut from = self.locate(start.0);
        let to = if end.0 == start.0 { from } else { self.locate(end.0) };
        if from.leaf == self.leaves.len() {
            let Some(last) = self.leaves.last() else {
                *self = cut(&[text]).into();
                return Vec::new();
            };
            from = Place { leaf: from.leaf - 1, before: from.before - last.extent(), offset: last.bytes.len(), ..from };
        }
        let (first, last) = (from.offset + start.1, to.byte() + end.1 - from.before.bytes);
        let leaf = &mut self.leaves[from.leaf];
        // What ends at a leaf's end may leave its last line open, to go on in the next.
        let stays_whole = last < leaf.bytes.len()
            || last == leaf.bytes.len() && text.last().map_or(start.1 == 0, |&byte| byte == b'\n');
        if !stays_whole || text.len() > MAX && breaks > 0 {
            return self.splice_leaves(from, start.1, to, end.1, text);
        }
        let (old, removed) = (leaf.extent(), leaf.bytes[first..last].to_vec());
        replace_bytes(Arc::make_mut(&mut leaf.bytes), first..last, text);
        leaf.lines = leaf.lines + breaks - (end.0 - start.0);
        let (new, is_inside) = (leaf.extent(), from.offset < leaf.bytes.len());
        self.note_growth(from.leaf, new - old);
        self.set_landmark(if is_inside { from } else { Place::start_of(from.leaf + 1, from.before + new) });
        if new.bytes > MAX && new.lines > 1 {
            let bytes = self.leaves[from.leaf].bytes.clone();
            let middle = memrchr(b'\n', &bytes[..new.bytes / 2]).map_or(0, |end| end + 1);
            self.replace_leaves(from, 1, [cut(&[&bytes[..middle]]), cut(&[&bytes[middle..]])].concat());
        } else if new.bytes < MIN && new.bytes < old.bytes {
            self.join_neighbour(from);
        }
        removed
    }

    fn note_growth(&mut self, mut leaf: usize, growth: Extent) {
        self.total = self.total + growth;
        while let Some(sum) = self.sums.get_mut().get_mut(leaf) {
            *sum = *sum + growth;
            leaf |= leaf + 1;
        }
    }

    fn splice_leaves(&mut self, from: Place, first_col: usize, to: Place, last_col: usize, text: &[u8]) -> Vec<u8> {
        let head = &self.leaves[from.leaf].bytes[..from.offset + first_col];
        let is_whole = text.last().or(head.last()).is_none_or(|&byte| byte == b'\n');
        let (tail, end) = match self.leaves.get(to.leaf) {
            Some(leaf) if !is_whole || to.offset + last_col > 0 || to.leaf == from.leaf => {
                (&leaf.bytes[to.offset + last_col..], to.leaf + 1)
            }
            _ => (&[][..], to.leaf),
        };
        let mut removed = Vec::with_capacity(to.byte() + last_col - from.byte() - first_col);
        for index in from.leaf..end {
            let bytes = &self.leaves[index].bytes;
            let start = if index == from.leaf { head.len() } else { 0 };
            removed.extend_from_slice(&bytes[start..bytes.len() - if index + 1 == end { tail.len() } else { 0 }]);
        }
        self.replace_leaves(from, end - from.leaf, cut(&[head, text, tail]));
        removed
    }

    /// Puts `new` in the place of `count` leaves from that of `from`.
    fn replace_leaves(&mut self, from: Place, count: usize, new: Vec<Leaf>) {
        let old = from.leaf..from.leaf + count;
        self.total = self.total - extent_of(&self.leaves[old.clone()]) + extent_of(&new);
        self.leaves.splice(old, new);
        self.sums.get_mut().truncate(from.leaf);
        self.set_landmark(Place::start_of(from.leaf, from.before));
    }

    fn join_neighbour(&mut self, small: Place) {
        let own = &self.leaves[small.leaf];
        if own.lines == 0 {
            return self.replace_leaves(small, 1, Vec::new());
        }
        let has_room =
            |index: usize| self.leaves.get(index).filter(|other| other.bytes.len() + own.bytes.len() <= FILL);
        let first = match has_room(small.leaf.wrapping_sub(1)) {
            Some(above) => Place::start_of(small.leaf - 1, small.before - above.extent()),
            None if has_room(small.leaf + 1).is_some() => small,
            None => return,
        };
        let bytes = [&self.leaves[first.leaf].bytes[..], &self.leaves[first.leaf + 1].bytes[..]].concat();
        self.replace_leaves(first, 2, vec![Leaf::new(bytes)]);
    }
}

fn replace_bytes(bytes: &mut Vec<u8>, old: Range<usize>, new: &[u8]) {
    let (len, new_end) = (bytes.len(), old.start + new.len());
    if new_end > old.end {
        let more = new_end - old.end;
        if bytes.capacity() < len + more {
            bytes.reserve_exact(more + SLACK.max(len / 16));
        }
        bytes.resize(len + more, 0);
    }
    if new_end != old.end {
        bytes.copy_within(old.end..len, new_end);
        bytes.truncate(len + new_end - old.end);
    }
    bytes[old.start..new_end].copy_from_slice(new);
}

fn cut(parts: &[&[u8]]) -> Vec<Leaf> {
    let mut builder = Builder::default();
    parts.iter().for_each(|part| builder.push(part));
    builder.finish()
}

/// Makes leaves of pieces that may be cut anywhere. A long line gets a leaf to itself.
#[derive(Default)]
pub struct Builder {
    done: Vec<Leaf>,
    /// The start of the next leaf.
    open: Vec<u8>,
}

impl Builder {
    pub fn push(&mut self, mut bytes: &[u8]) {
        while self.open.len() + bytes.len() > FILL {
            let fitting = &bytes[..FILL.saturating_sub(self.open.len())];
            if let Some(end) = memrchr(b'\n', fitting) {
                self.close_with(&bytes[..=end]);
                bytes = &bytes[end + 1..];
            } else if let Some(end) = (self.open.len() <= FILL).then(|| memrchr(b'\n', &self.open)).flatten() {
                let rest = self.open.split_off(end + 1);
                self.close_with(b"");
                self.open = rest;
            } else if let Some(end) = memchr(b'\n', bytes) {
                self.close_with(&bytes[..=end]);
                bytes = &bytes[end + 1..];
            } else {
                break;
            }
        }
        self.open.extend_from_slice(bytes);
    }

    fn close_with(&mut self, end: &[u8]) {
        let mut bytes = std::mem::take(&mut self.open);
        bytes.reserve_exact(end.len());
        bytes.extend_from_slice(end);
        bytes.shrink_to_fit();
        self.done.push(Leaf::new(bytes));
    }

    pub fn finish(mut self) -> Vec<Leaf> {
        match self.open.last() {
            None => {}
            Some(b'\n') => self.close_with(b""),
            Some(_) => self.close_with(b"\n"),
        }
        self.done
    }
}
