//! The diff of the current tab page, made again whenever what it was made from has changed.

use crate::blocks::{self, Block, Edit};
use crate::inline::{self, Mark};
use crate::options::Options;
use crate::{anchors, compare, external};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, Host, Result, Scope, Window};

pub const MAX_BUFFERS: usize = 8;

/// Texts longer than this are compared again only around an edit. `:diffupdate` compares all.
const LONG_TEXT: usize = 1000;

/// Windows, each with its side: the index of its buffer.
type Sides = Vec<(Window, usize)>;

/// One buffer in diff mode, as it was when the diff was made.
#[derive(Clone, PartialEq)]
struct Input {
    buffer: Buffer,
    tick: u64,
    anchors: String,
}

#[derive(Default)]
pub struct Session {
    /// Tells it from the others, so that nobody has to keep it alive for that.
    pub serial: u64,
    pub windows: Sides,
    pub options: Options,
    pub texts: Vec<Vec<BString>>,
    pub blocks: Vec<Block>,
    inputs: Vec<Input>,
    /// For each text, its token of `buffer_unchanged()`.
    tokens: Vec<i64>,
    /// 'diffexpr'.
    expression: String,
    /// For each block.
    insides: Vec<OnceCell<Inside>>,
}

/// The marks of each side of a block; `None` for one that only has what the others have too, or lack altogether.
type Inside = Vec<Option<Vec<Mark>>>;

pub enum LineState<'a> {
    Added,
    /// The line's place in its block, and the marks of the whole block.
    Changed(usize, &'a [Mark]),
}

/// The diff of each tab page that has one.
#[derive(Default)]
struct Sessions(HashMap<i64, Rc<Session>>, u64);

pub fn tab_page(host: &mut Host) -> Result<i64> {
    host.call("nvim_get_current_tabpage", ())?.number()
}

/// Takes the hidden buffers out of the diff.
pub fn forget(host: &mut Host) -> Result<()> {
    let tab = tab_page(host)?;
    host.state::<Sessions>().borrow_mut().0.remove(&tab);
    Ok(())
}

/// The buffers of the diff in the order in which they joined it, and each window in diff mode with its side.
/// A buffer that has left the screen stays, unless `hiddenoff` says otherwise.
fn members(host: &mut Host, last: &Session, options: &Options) -> Result<(Vec<Buffer>, Sides)> {
    let (mut compared, mut plain) = (Vec::new(), Vec::new());
    for window in host.windows()? {
        let buffer = window.buffer(host)?;
        if host.option(window, "diff")?.is_truthy() { compared.push((window, buffer)) } else { plain.push(buffer) }
    }
    let mut buffers = Vec::new();
    for buffer in last.buffers() {
        let stays = compared.iter().any(|(_, own)| *own == buffer)
            || !options.has("hiddenoff") && !plain.contains(&buffer) && buffer.is_loaded(host)?;
        buffers.extend(stays.then_some(buffer));
    }
    let with_side = |(window, buffer)| {
        let side = buffers.iter().position(|own| *own == buffer).unwrap_or(buffers.len());
        buffers.extend((side == buffers.len()).then_some(buffer));
        (window, side)
    };
    let windows = compared.into_iter().map(with_side).filter(|(_, side)| *side < MAX_BUFFERS).collect();
    buffers.truncate(MAX_BUFFERS);
    Ok((buffers, windows))
}

pub fn current(host: &mut Host) -> Result<Rc<Session>> {
    refresh(host, false)
}

/// Only with `anew` is an anchor that cannot be found an error.
pub fn refresh(host: &mut Host, anew: bool) -> Result<Rc<Session>> {
    let options = Options::parse(&host.option(Scope::Global, "diffopt")?.text());
    let (state, tab) = (host.state::<Sessions>(), tab_page(host)?);
    let last = state.borrow_mut().0.entry(tab).or_default().clone();
    let ((buffers, windows), mut inputs) = (members(host, &last, &options)?, Vec::new());
    for buffer in buffers {
        let anchors = if options.has("anchor") { anchors_of(host, buffer)? } else { String::new() };
        inputs.push(Input { buffer, tick: buffer.changed_tick(host)?, anchors });
    }
    let expression = host.option(Scope::Global, "diffexpr")?.text().into_owned();
    if !anew
        && (&last.windows, &last.inputs, &last.options, &last.expression) == (&windows, &inputs, &options, &expression)
    {
        return Ok(last);
    }
    state.borrow_mut().0.remove(&tab);
    state.borrow_mut().1 += 1;
    let mut session = Session { serial: state.borrow().1, windows, options, inputs, expression, ..Session::default() };
    let mut last = Rc::try_unwrap(last).unwrap_or_default();
    let mut edits = session.read_texts(host, &mut last)?;
    let edit = edits.pop().filter(|_| edits.is_empty() && !anew && session.may_mend(&last));
    session.blocks = last.blocks;
    let anchors = session.anchors(host);
    // A failure is kept as a diff with no blocks, so that it is reported once and not at each redraw.
    let compared = session.compare(host, anchors.as_deref().unwrap_or_default(), edit);
    let session = Rc::new(session);
    state.borrow_mut().0.insert(tab, session.clone());
    compared?;
    if anew { anchors.and(Ok(session)) } else { Ok(session) }
}

/// Makes `lines` those of `buffer`, supposing that most are so already, at the start and at the end.
/// `token` is that of `buffer_unchanged()` for them.
fn catch_up(host: &mut Host, buffer: Buffer, side: usize, lines: &mut Vec<BString>, token: &mut i64) -> Result<Edit> {
    let (old_count, count) = (lines.len(), buffer.line_count(host)?);
    let unchanged = host.call("buffer_unchanged", (buffer, *token))?;
    let (mut start, sure_end) = (unchanged[1].size(), unchanged[2].size());
    *token = unchanged[0].number()?;
    while start + sure_end < old_count.min(count) && lines[start] == buffer.line(host, start + 1)? {
        start += 1;
    }
    let lost = old_count.saturating_sub(count);
    lines.splice(start..start + lost, vec![BString::default(); count.saturating_sub(old_count)]);
    let mut end = start + count.saturating_sub(old_count);
    for (index, known) in lines[..count - sure_end].iter_mut().enumerate().skip(start) {
        let line = buffer.line(host, index + 1)?;
        if known != line {
            (*known, end) = (line.into(), end.max(index + 1));
        }
    }
    Ok(Edit { side, replaced: start..end + old_count - count, count: end - start })
}

fn anchors_of(host: &mut Host, buffer: Buffer) -> Result<String> {
    Ok(host.call("getbufvar", (buffer, "&diffanchors"))?.text().into_owned())
}

impl Session {
    fn anchors(&self, host: &mut Host) -> Result<Vec<Vec<usize>>> {
        let of_side = |(side, input): (usize, &Input)| {
            let window = match self.windows.iter().find(|(_, own)| *own == side) {
                Some(&(window, _)) => window,
                None if input.anchors.is_empty() => Window::CURRENT,
                None => tenon_sdk::bail!("E1562: Diff anchors cannot be used with hidden diff windows"),
            };
            anchors::resolve(host, window, input.buffer, &input.anchors)
        };
        self.inputs.iter().enumerate().map(of_side).collect()
    }

    /// The lines of the `last` diff are used again, as far as they are still there. Gives the edits since.
    fn read_texts(&mut self, host: &mut Host, last: &mut Session) -> Result<Vec<Edit>> {
        let mut edits = Vec::new();
        for (side, input) in self.inputs.iter().enumerate() {
            let known = last.buffers().position(|buffer| buffer == input.buffer);
            let of_last =
                |old: usize| (Some(last.inputs[old].tick), std::mem::take(&mut last.texts[old]), last.tokens[old]);
            let (tick, mut lines, mut token) = known.map(of_last).unwrap_or_default();
            if tick != Some(input.tick) {
                edits.push(catch_up(host, input.buffer, side, &mut lines, &mut token)?);
            }
            self.texts.push(lines);
            self.tokens.push(token);
        }
        Ok(edits)
    }

    /// Whether the blocks of the `last` diff hold wherever the texts have not changed, and are worth keeping.
    fn may_mend(&self, last: &Session) -> bool {
        let lines_go_in_step = !self.options.has("iblank") && !self.options.has("anchor");
        lines_go_in_step
            && self.options == last.options
            && self.buffers().eq(last.buffers())
            && (self.expression.is_empty() && last.expression.is_empty())
            && self.texts.iter().all(|text| text.len() > LONG_TEXT)
    }

    /// With an `edit`, the blocks are those from before it.
    fn compare(&mut self, host: &mut Host, anchors: &[Vec<usize>], edit: Option<Edit>) -> Result<()> {
        let mut differ = |old: &[BString], new: &[BString]| match self.expression.is_empty() {
            true => Ok(compare::lines(old, new, &self.options)),
            false => external::compare(host, old, new),
        };
        let mut blocks = std::mem::take(&mut self.blocks);
        match edit {
            Some(edit) => blocks::mend(&mut blocks, &self.texts, edit, &self.options, &mut differ)?,
            None => blocks = blocks::compute(&self.texts, anchors, &self.options, &mut differ)?,
        }
        self.insides = vec![OnceCell::new(); blocks.len()];
        self.blocks = blocks;
        Ok(())
    }

    pub fn buffers(&self) -> impl Iterator<Item = Buffer> {
        self.inputs.iter().map(|input| input.buffer)
    }

    pub fn side_of(&self, window: Window) -> Option<usize> {
        self.windows.iter().find(|(own, _)| *own == window).map(|(_, side)| *side)
    }

    /// The blocks that have not ended before the line at `index`.
    fn blocks_from(&self, side: usize, index: usize) -> impl Iterator<Item = (usize, &Block)> {
        let first = self.blocks.partition_point(|block| block.0[side].end < index);
        (first..).zip(&self.blocks[first..])
    }

    /// The rows that stand in for missing lines above the line at `index`.
    pub fn filler(&self, side: usize, index: usize) -> usize {
        let ending_here = self.blocks_from(side, index).take_while(|(_, block)| block.0[side].end == index);
        let rows = ending_here.map(|(_, block)| block.height() - block.0[side].len()).sum();
        if rows > 0 && self.options.has("filler") { rows } else { 0 }
    }

    pub fn line_state(&self, side: usize, index: usize) -> Option<LineState<'_>> {
        let (number, block) =
            self.blocks_from(side, index + 1).next().filter(|(_, block)| block.0[side].contains(&index))?;
        let (offset, inside) =
            (index - block.0[side].start, self.insides[number].get_or_init(|| self.look_into(block)));
        let is_beyond_others = block.0.iter().enumerate().all(|(other, lines)| other == side || lines.len() <= offset);
        Some(match &inside[side] {
            Some(marks) if !is_beyond_others => LineState::Changed(offset, marks),
            _ => LineState::Added,
        })
    }

    fn look_into(&self, block: &Block) -> Inside {
        let lines = |side: usize| &self.texts[side][block.0[side].clone()];
        let (normalize, mut inside) = (self.options.normalizer(), vec![None; self.texts.len()]);
        let normal = |side: usize| lines(side).iter().map(|line| normalize(line));
        let pairs = (0..self.texts.len()).flat_map(|new| (0..new).map(move |old| [old, new]));
        for pair in
            pairs.filter(|&[old, new]| !lines(old).is_empty() && !lines(new).is_empty() && !normal(old).eq(normal(new)))
        {
            for (side, marks) in pair.into_iter().zip(inline::marks(pair.map(lines), &self.options)) {
                inside[side].get_or_insert_with(Vec::new).extend(marks);
            }
        }
        inside
    }

    pub fn is_far_from_changes(&self, side: usize, index: usize) -> bool {
        let context = self.options.context();
        let next = self.blocks_from(side, (index + 1).saturating_sub(context)).next();
        self.texts.len() > 1 && next.is_none_or(|(_, block)| block.0[side].start > index + context)
    }

    /// Whether the line at `index` is folded, and the index after the lines from it of which that is the same.
    pub fn fold_run(&self, side: usize, index: usize) -> (bool, usize) {
        let (context, is_far) = (self.options.context(), self.is_far_from_changes(side, index));
        let next = self.blocks_from(side, (index + 1).saturating_sub(context)).next().map(|(_, block)| &block.0[side]);
        (
            is_far,
            next.map_or(self.texts[side].len(), |next| if is_far { next.start - context } else { next.end + context }),
        )
    }

    /// The index of the first line of each fold.
    pub fn fold_starts(&self, side: usize) -> Vec<usize> {
        let after_blocks = self.blocks.iter().map(|block| block.0[side].end + self.options.context());
        let starts = [0].into_iter().chain(after_blocks);
        starts.filter(|&index| index < self.texts[side].len() && self.is_far_from_changes(side, index)).collect()
    }

    /// The line of side `to` that stands beside a line of side `from`, or the next one where that is a filler.
    pub fn counterpart(&self, from: usize, to: usize, index: usize) -> usize {
        let passed = &self.blocks[..self.blocks.partition_point(|block| block.0[from].start <= index)];
        let Some((own, other)) = passed.last().map(|block| (&block.0[from], &block.0[to])) else { return index };
        if index >= own.end { other.end + index - own.end } else { (other.start + index - own.start).min(other.end) }
    }

    /// The top line and its filler rows that keep side `to` level with those of side `from`.
    pub fn level_view(&self, from: usize, to: usize, top: usize, filler: usize) -> (usize, usize) {
        if !self.options.has("filler") {
            return (self.counterpart(from, to, top), 0);
        }
        let row = |side: usize, index: usize| {
            let above = self.blocks.iter().take_while(|block| block.0[side].end <= index);
            index + above.map(|block| block.height() - block.0[side].len()).sum::<usize>()
        };
        let wanted = row(from, top).saturating_sub(filler);
        let earlier = (0..=self.counterpart(from, to, top)).rev().take_while(|&index| row(to, index) >= wanted);
        earlier.last().map_or((0, 0), |index| (index, row(to, index) - wanted))
    }
}
