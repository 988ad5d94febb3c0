//! One line of text, over as many rows as it takes.

use super::Painter;
use super::spans::{Span, Sweep};
use crate::Glyph;
use std::borrow::Cow;
use tenon_editor::extmarks::{Decoration, Placement};
use tenon_editor::highlight::Style;
use tenon_editor::windows::{Placed, screen_chars};
use tenon_editor::{Str, opt};
use tenon_text::{Pos, chars};

/// Where drawing stands in a line. A *place* counts cells from the line's start, as if its rows were one.
struct Flow {
    /// The width of a row; without 'wrap' there is one endless row.
    width: usize,
    /// The first and the last place that can be seen.
    seen: std::ops::Range<usize>,
    /// How far inline text and concealing have moved the text from where the layout has it.
    shift: isize,
    /// Just after what was drawn last.
    end: usize,
    /// The cells at the start of each later row that hold no text.
    indent: usize,
    /// The start of the concealed span that the last cluster lay in.
    concealed: Option<usize>,
}

impl Flow {
    /// The nearest place from `place` on where text can go.
    fn free(&self, place: usize) -> usize {
        if self.indent > 0 && place >= self.width {
            place.max(place / self.width * self.width + self.indent)
        } else {
            place
        }
    }
}

/// What there is to draw of a line.
struct Content<'c> {
    line: usize,
    text: &'c [u8],
    /// Nothing before this byte can be seen.
    first: usize,
    spans: &'c [Span],
    /// Those with text, and the byte that each belongs to.
    decorations: &'c [(usize, &'c Decoration)],
    base: Style,
}

impl<'a> Painter<'a> {
    /// Returns false when the window ends within the line.
    pub(super) fn line(&mut self, line: usize) -> bool {
        if self.row >= self.rect.height {
            return true;
        }
        let (text, layout, columns) =
            (self.buffer.text().peek(line), self.layout.clone(), (self.right() - self.left()).max(1));
        let skipped = self.skipped_text_rows(line);
        let seen = match layout.wrap {
            Some(_) => skipped * columns..(skipped + self.rect.height - self.row) * columns,
            None => self.window.left_column..self.window.left_column + columns,
        };
        let start =
            (seen.start > 0).then(|| layout.place_at_column(&text, seen.start).next()).flatten().unwrap_or_default();
        let first = start.bytes.start;
        let shown = first..(first + 4 * (seen.end - start.columns.start.min(seen.start))).min(text.len());
        let (spans, base) = (self.spans(line, &text, &shown), self.line_style(line));
        let mut flow = Flow {
            width: layout.wrap.map_or(usize::MAX, |_| columns),
            seen,
            shift: 0,
            end: 0,
            indent: layout.continuation_indent(&text),
            concealed: None,
        };
        let decorations: Vec<(usize, &Decoration)> = self
            .marks
            .iter()
            .filter(|mark| mark.start.line == line)
            .filter_map(|mark| {
                Some((mark.start.col.min(text.len()), mark.shown().filter(|decoration| !decoration.text.is_empty())?))
            })
            .collect();
        let is_inline =
            |(_, own): &(usize, &Decoration)| matches!(own.placement, Placement::Inline | Placement::Overlay);
        let is_plain = !decorations.iter().any(is_inline) && self.plain_text(&mut flow, line, &text, &spans, base);
        let overlays = if is_plain {
            Vec::new()
        } else {
            self.any_text(
                &mut flow,
                &Content { line, text: &text, first, spans: &spans, decorations: &decorations, base },
            )
        };

        let needed = layout.wrap.filter(|_| !is_plain || flow.end >= columns).map_or(1, |_| {
            flow.end
                .div_ceil(columns)
                .max(layout.rows_up_to(&text, skipped + self.rect.height + 1))
                .saturating_sub(skipped)
        });
        let rows = needed.clamp(1, self.rect.height - self.row);
        self.line_end(&mut flow, rows, &spans, text.len(), base);
        self.virtual_text(&flow, &decorations, overlays, base);
        self.row_starts(line, &text, rows, skipped, base);
        self.row += rows;
        rows >= needed
    }

    /// Returns the virtual texts that go over it, with their places.
    fn any_text<'c>(&mut self, flow: &mut Flow, content: &Content<'c>) -> Vec<(usize, &'c Decoration)> {
        let (&Content { line, text, first, spans, decorations, base }, layout) = (content, self.layout.clone());
        let blanks = super::ListChars::text_of(text);
        let conceals = self.conceals(line);
        let (mut overlays, mut sweep, mut style) = (Vec::new(), Sweep::new(spans), base);

        let past_end = Placed { bytes: text.len()..text.len() + 1, ..Placed::default() };
        for placed in layout.place(text, first).chain([past_end]) {
            let at = placed.bytes.start;
            if placed.columns.end + 1 < flow.seen.start && at < text.len() && decorations.is_empty() && !conceals {
                flow.end = placed.columns.start + placed.width;
                continue;
            }
            let laid_out = placed.row.saturating_mul(flow.width) + placed.cell;
            let mut place = if at == text.len() { flow.end } else { laid_out.saturating_add_signed(flow.shift) };
            if placed.was_pushed && flow.shift == 0 {
                self.put(flow, placed.row * flow.width - 1, b">", self.style("NonText").over(base));
            }
            if place >= flow.seen.end {
                flow.end = place + usize::from(at < text.len());
                break;
            }
            for (_, decoration) in decorations.iter().filter(|(col, _)| placed.bytes.contains(col)) {
                match decoration.placement {
                    Placement::Inline => place = self.inline(flow, place, decoration, base),
                    Placement::Overlay if decoration.text_gives_way && self.is_selected(line, text, at) => {}
                    Placement::Overlay => overlays.push((place, *decoration)),
                    _ => {}
                }
            }
            self.follow_cursor(line, &placed, place, flow);
            if let Some(rest) = self
                .ed
                .display
                .changed_text
                .as_ref()
                .and_then(|changed| self.not_typed_over(changed, Pos::new(line, at)))
            {
                let end = self.put_text(flow, place, &rest, base);
                (flow.shift, place) = (flow.shift + (end - place) as isize, end);
            }
            flow.end = place;
            if at == text.len() {
                break;
            }
            if sweep.advance(at) {
                style = sweep.covering().fold(base, |style, span| span.style.over(style));
            }
            let width = match conceals.then(|| sweep.covering().rfind(|span| span.conceal.is_some())).flatten() {
                Some(span) => self.conceal(flow, place, span, base),
                None => {
                    flow.concealed = None;
                    if conceals && text[at] == b'\t' && flow.shift < 0 {
                        // A tab makes up for what is concealed, so that columns stay in line.
                        let missing = std::mem::take(&mut flow.shift).unsigned_abs();
                        (place..place + missing).for_each(|place| self.put(flow, place, b" ", base));
                        place += missing;
                    }
                    self.cluster(flow, place, text, &placed, style, &blanks);
                    placed.width
                }
            };
            flow.shift += width as isize - placed.width as isize;
            flow.end = place + width;
            if width == placed.width && placed.cell + width > flow.width {
                flow.end = place + placed.columns.len();
            }
        }
        overlays
    }

    /// Draws a line of ASCII and tabs that shows whole and as it is, as most lines of code do. False for any other.
    fn plain_text(&mut self, flow: &mut Flow, line: usize, text: &[u8], spans: &[Span], base: Style) -> bool {
        let is_altered = self.list.is_some()
            || self.ed.display.changed_text.is_some()
            || spans.iter().any(|span| span.conceal.is_some()) && self.conceals(line);
        if is_altered || flow.seen.start > 0 || text.len() >= flow.seen.end {
            return false;
        }
        // For each tab: the byte after it, and how many more cells than bytes there are up to there.
        let (mut tabs, mut expanded) = (Vec::new(), Cow::Borrowed(text));
        if !chars::is_plain(text) {
            let (mut cells, mut bytes) = (Vec::with_capacity(2 * text.len()), 0);
            for part in text.split(|&byte| byte == b'\t') {
                cells.extend_from_slice(part);
                bytes += part.len() + 1;
                if bytes <= text.len() {
                    cells.resize(cells.len() + self.layout.width_at(b"\t", cells.len()), b' ');
                    tabs.push((bytes, cells.len() - bytes));
                }
                if cells.len() >= flow.seen.end || !chars::is_plain(part) {
                    return self.one_row_of_glyphs(flow, text, spans, base);
                }
            }
            expanded = cells.into();
        }
        let columns = self.right() - self.left();
        if expanded.len() >= columns && (columns == 0 || flow.indent > 0 || self.window.options.flag(opt::linebreak)) {
            return false;
        }
        let cell_of = |byte: usize| {
            let passed = &tabs[..tabs.partition_point(|tab| tab.0 <= byte)];
            byte.min(text.len()) + passed.last().map_or(0, |tab| tab.1)
        };
        for (row, part) in expanded.chunks(columns).enumerate() {
            let cells = self.grid.put_ascii(self.rect.row + self.row + row, self.left(), part, base);
            for Span { bytes, style, .. } in spans {
                let [start, end] = [bytes.start, bytes.end].map(|byte| cell_of(byte).saturating_sub(row * columns));
                cells.iter_mut().take(end).skip(start).for_each(|cell| cell.style = style.over(cell.style));
            }
        }
        flow.end = expanded.len();
        true
    }

    /// The same for a line of any printable characters with no marks on them, if it takes less than a row.
    fn one_row_of_glyphs(&mut self, flow: &mut Flow, text: &[u8], spans: &[Span], base: Style) -> bool {
        let columns = self.right() - self.left();
        // The glyph of each cell, and the byte where its character starts.
        let (mut glyphs, mut starts) = (Vec::with_capacity(columns), Vec::with_capacity(columns));
        for (at, cluster) in chars::clusters(text) {
            match chars::glyph_width(cluster) {
                Some(1) => glyphs.push(Glyph::single(cluster)),
                Some(_) => glyphs.extend([Glyph::single(cluster), Glyph::default()]),
                None if cluster == b"\t" => {
                    glyphs.resize(glyphs.len() + self.layout.width_at(cluster, glyphs.len()), Glyph::BLANK)
                }
                None => return false,
            }
            if glyphs.len() >= columns {
                return false;
            }
            starts.resize(glyphs.len(), at);
        }
        let cells = self.grid.put_glyphs(self.rect.row + self.row, self.left(), &glyphs, base);
        for Span { bytes, style, .. } in spans {
            let [start, end] = [bytes.start, bytes.end].map(|byte| starts.partition_point(|&own| own < byte));
            cells.iter_mut().take(end).skip(start).for_each(|cell| cell.style = style.over(cell.style));
        }
        flow.end = glyphs.len();
        true
    }

    /// What is left at `at` of the text that a change took, with a `$` for its last character.
    fn not_typed_over(&self, (start, taken): &(Pos, Str), at: Pos) -> Option<Str> {
        let cursor = self.window.cursor;
        if self.window.id != self.ed.win().id || (at.line, at.col, at.line) != (cursor.line, cursor.col, start.line) {
            return None;
        }
        let typed = chars::clusters(self.buffer.line(at.line).get(start.col..at.col)?).count();
        let left: Vec<&[u8]> = chars::clusters(taken).skip(typed).map(|(_, cluster)| cluster).collect();
        Some(Str::concat(&[&left.split_last()?.1.concat(), b"$"]))
    }

    pub(super) fn line_style(&self, line: usize) -> Style {
        let signed = self
            .signs()
            .find_map(|sign| sign.line_group)
            .map_or(self.base, |group| self.group_style(group).over(self.base));
        match self.has_cursor_line(line, "line") && !self.is_selecting() {
            true if self.window.is_popup() => self.style("PopupSelected").over(signed),
            true => self.style("CursorLine").over(signed),
            false => signed,
        }
    }

    pub(super) fn conceals(&self, line: usize) -> bool {
        let options = &self.window.options;
        if options.size(opt::conceallevel) == 0 {
            return false;
        }
        let mode =
            || if self.ed.visual.is_some() { b'v' } else { self.ed.mode_name().as_bytes()[0].to_ascii_lowercase() };
        let has_cursor = self.window.id == self.ed.win().id && line == self.window.cursor.line;
        !has_cursor || options.string(opt::concealcursor).contains(&mode())
    }

    /// The row within the window and the screen column of a place that can be seen.
    fn cell(&self, flow: &Flow, place: usize) -> Option<(usize, usize)> {
        let offset = flow.seen.contains(&place).then(|| place - flow.seen.start)?;
        // Division is slow, and most lines take one row.
        let (rows, cell) = if offset < flow.width { (0, offset) } else { (offset / flow.width, offset % flow.width) };
        Some((self.row + rows, self.left() + cell))
    }

    fn put(&mut self, flow: &Flow, place: usize, cluster: &[u8], style: Style) {
        let width = chars::cluster_width(cluster);
        match self.cell(flow, place) {
            Some((row, col)) if col + width <= self.right() => {
                self.grid.put(self.rect.row + row, col, cluster, width, style)
            }
            Some((row, col)) if col < self.right() => {
                self.grid.put(self.rect.row + row, col, b">", 1, self.style("NonText").over(style))
            }
            None if width == 2 && place + 1 == flow.seen.start && self.layout.wrap.is_none() => {
                self.put(flow, place + 1, b"<", self.style("NonText").over(style))
            }
            _ => {}
        }
    }

    /// Returns the place after it.
    fn put_text(&mut self, flow: &Flow, place: usize, text: &[u8], style: Style) -> usize {
        let printable = if chars::is_plain(text) { Cow::Borrowed(text) } else { chars::printable(text).into() };
        chars::clusters(&printable).fold(place, |place, (_, cluster)| {
            let place = flow.free(place);
            self.put(flow, place, cluster, style);
            place + chars::cluster_width(cluster)
        })
    }

    fn cluster(
        &mut self,
        flow: &Flow,
        place: usize,
        text: &[u8],
        placed: &Placed,
        style: Style,
        blanks: &std::ops::Range<usize>,
    ) {
        let cluster = &text[placed.bytes.clone()];
        let listed =
            |choose: &dyn Fn(&super::ListChars) -> Option<char>| self.list.as_deref().and_then(choose).map(Str::from);
        let special: Option<Str> = match cluster {
            [b'!'..=b'~', ..] => None,
            b" " => listed(&|list| list.space_at(text, placed.bytes.start, blanks)),
            b"\t" if self.list.is_none() => {
                self.put_text(flow, place, &b" ".repeat(placed.width), style);
                return;
            }
            b"\t" if !self.layout.tab_as_control => self.list.as_ref().map(|list| {
                let is_leading = placed.bytes.start < blanks.start && blanks.end > 0;
                (0..placed.width)
                    .filter_map(|cell| list.tab_cell(cell, placed.width, is_leading))
                    .collect::<String>()
                    .into()
            }),
            b"\xC2\xA0" | b"\xE2\x80\xAF" => listed(&|list| list.nbsp.first().copied()),
            _ => chars::placeholder(cluster).map(Str::from),
        };
        match special {
            Some(shown) => _ = self.put_text(flow, place, &shown, self.style("SpecialKey").over(style)),
            None if cluster.len() == 1 => self.put(flow, place, cluster, style),
            None => {
                let unseen = (cluster.len() > chars::decode(cluster).1)
                    .then(|| chars::char_indices(cluster).nth(1 + self.ed.size(opt::maxcombine)))
                    .flatten();
                self.put(flow, place, &cluster[..unseen.map_or(cluster.len(), |(at, _)| at)], style)
            }
        }
    }

    /// Returns the width of what stands for the cluster.
    fn conceal(&mut self, flow: &mut Flow, place: usize, span: &Span, base: Style) -> usize {
        let is_first = flow.concealed.replace(span.bytes.start) != Some(span.bytes.start);
        let listed =
            screen_chars(&self.ed.setting_for(opt::listchars, self.window, self.buffer).string(), "conceal").pop();
        let stand_in = match (self.window.options.size(opt::conceallevel), span.conceal.as_deref()) {
            (1 | 2, Some(own @ [_, ..])) if is_first => own,
            (1, _) if is_first => listed.as_deref().unwrap_or(b" "),
            _ => b"",
        };
        let is_styled = span.style != Style::default() && span.is_of_mark;
        self.put_text(flow, place, stand_in, if is_styled { span.style } else { self.style("Conceal") }.over(base))
            - place
    }

    fn inline(&mut self, flow: &mut Flow, place: usize, decoration: &Decoration, base: Style) -> usize {
        let end = decoration
            .text
            .iter()
            .fold(place, |place, piece| self.put_text(flow, place, &piece.text, self.layered(&piece.groups, base)));
        flow.shift += (end - place) as isize;
        end
    }

    /// The cursor goes with its character where that has moved.
    fn follow_cursor(&mut self, line: usize, placed: &Placed, place: usize, flow: &Flow) {
        let cursor = self.window.cursor;
        if flow.shift != 0
            && (self.window.id, line) == (self.ed.win().id, cursor.line)
            && placed.bytes.contains(&cursor.col)
            && let Some((row, col)) = self.cell(flow, place)
        {
            self.grid.cursor = (self.rect.row + row, col);
        }
    }

    fn line_end(&mut self, flow: &mut Flow, rows: usize, spans: &[Span], len: usize, base: Style) {
        let on_break = || spans.iter().filter(|span| span.bytes.contains(&len));
        let columns = self.right() - self.left();
        flow.seen.end = flow.seen.end.min(flow.seen.start + rows * columns);
        let rest = on_break().filter(|span| span.fills).fold(base, |style, span| span.style.over(style));
        if rest != self.base {
            let mut place = flow.end.max(flow.seen.start);
            while let Some((row, col)) = self.cell(flow, place).filter(|&(_, col)| col < self.right()) {
                self.grid.fill_cells(self.rect.row + row, col..self.right(), rest);
                place += self.right() - col;
            }
        }
        let (style, edge_style) = (on_break().fold(base, |style, span| span.style.over(style)), self.style("NonText"));
        let marks = self
            .list
            .as_ref()
            .map(|list| [&list.eol, &list.precedes, &list.extends].map(|mark| mark.first().copied().map(Str::from)));
        let [eol, precedes, mut extends] = marks.unwrap_or_default();
        // A file must not be able to hide its own text.
        if self.layout.wrap.is_none() && self.ed.setting_for(opt::wrap, self.window, self.buffer).is_from_modeline() {
            extends = Some(">".into());
        }
        let is_unwrapped = self.layout.wrap.is_none() && columns > 0;
        // The mark for the end shows even where all the text is scrolled out.
        let end = if is_unwrapped && eol.is_some() { flow.end.max(flow.seen.start) } else { flow.end };
        let is_blended = eol.is_some() && (style == base || on_break().all(|span| span.is_of_mark));
        let end_style = if is_blended { edge_style.over(style) } else { style };
        self.put_text(flow, end, eol.as_deref().unwrap_or(b" "), end_style);
        if !is_unwrapped {
            return;
        }
        let (end, edge_style) = (end + usize::from(eol.is_some()), edge_style.over(base));
        let is_second_half = |this: &Self, place| {
            let cell = this.cell(flow, place).and_then(|(row, col)| this.grid.cell(this.rect.row + row, col));
            cell.is_some_and(|cell| cell.text.is_empty())
        };
        if let Some(mark) = precedes.filter(|_| flow.seen.start > 0 && end > flow.seen.start) {
            let halves = chars::str_width(&mark) == 1 && is_second_half(self, flow.seen.start + 1);
            self.put_text(flow, flow.seen.start, &[&mark[..], if halves { b"<" } else { b"" }].concat(), edge_style);
        }
        if let Some(mark) = extends.filter(|_| end > flow.seen.end && !is_second_half(self, flow.seen.end - 1)) {
            self.put_text(flow, flow.seen.end - 1, &mark, edge_style);
        }
    }

    fn virtual_text(
        &mut self,
        flow: &Flow,
        decorations: &[(usize, &'a Decoration)],
        overlays: Vec<(usize, &Decoration)>,
        base: Style,
    ) {
        let (mut after_text, mut right) = (self.cell(flow, flow.end + 1), self.right());
        for (place, decoration) in overlays {
            if let Some((row, col)) = self.cell(flow, place) {
                self.write_pieces(row, col, &decoration.text, base);
            }
        }
        let shows_end = self.list.as_ref().is_some_and(|list| !list.eol.is_empty());
        let mut adjoining = self.cell(flow, flow.end);
        for (index, (_, decoration)) in
            decorations.iter().filter(|(_, own)| own.placement == Placement::AfterText).enumerate()
        {
            let Some((row, col)) = adjoining else { break };
            let gap = usize::from(index == 0 && shows_end && !decoration.wraps);
            let end = self.write_cut(row, col + gap, decoration, &decoration.text, base);
            (adjoining, after_text) = (Some((row, end)), Some((row, end + 1)));
        }
        for (_, decoration) in decorations {
            let width: usize = decoration.text.iter().map(|piece| chars::str_width(&piece.text)).sum();
            match (decoration.placement, after_text) {
                (Placement::EndOfLine, Some((row, col))) => {
                    after_text = Some((row, self.write_pieces(row, col, &decoration.text, base) + 1))
                }
                (Placement::EndOfLineRight, Some((row, col))) => {
                    let col = right.saturating_sub(width).max(col - usize::from(decoration.wraps));
                    self.write_cut(row, col, decoration, &decoration.text, base);
                    right = col.saturating_sub(1).max(self.left());
                }
                (Placement::Right, _) => {
                    right = right.saturating_sub(width).max(self.left());
                    self.write_pieces(self.row, right, &decoration.text, base);
                }
                (Placement::Column(cell), _) => {
                    _ = self.write_pieces(self.row, self.left() + cell, &decoration.text, base)
                }
                _ => {}
            }
        }
    }

    /// The gutter of each row, and 'showbreak' on all but the first.
    fn row_starts(&mut self, line: usize, text: &[u8], rows: usize, skipped: usize, base: Style) {
        let marker = self.break_marker();
        for index in 0..rows {
            self.draw_gutter(line, self.row + index, (index + skipped) as isize);
            if index + skipped > 0 && !marker.is_empty() {
                let end = self.left() + self.layout.continuation_indent(text);
                self.grid.write(
                    self.rect.row + self.row + index,
                    end.saturating_sub(if self.layout.marker_leads() { end } else { chars::str_width(&marker) })
                        .max(self.left())..end,
                    &marker,
                    self.style("NonText").over(base),
                );
            }
        }
    }
}
