//! The rows that decorations add above and below a line.

use super::{Decoration, Extmark, Piece, Placement};
use crate::{Editor, Window};
use std::borrow::Cow;
use tenon_text::chars;

type Rows<'a> = Cow<'a, [Vec<Piece>]>;

/// Cuts `pieces` into a row of `first` cells and further rows of `width`.
fn cut(pieces: &[Piece], first: usize, width: usize) -> Vec<Vec<Piece>> {
    let (mut rows, mut row, mut room) = (Vec::new(), Vec::new(), first);
    for Piece { text, groups } in pieces {
        let mut start = 0;
        for (at, cluster) in chars::clusters(text) {
            let cells = chars::cluster_width(cluster);
            if cells > room {
                row.push(Piece { text: text[start..at].into(), groups: groups.clone() });
                rows.push(std::mem::take(&mut row));
                (start, room) = (at, width);
            }
            room = room.saturating_sub(cells);
        }
        row.push(Piece { text: text[start..].into(), groups: groups.clone() });
    }
    rows.push(row);
    rows
}

impl Editor {
    /// The rows that each of `marks` adds to `line`: its virtual lines, and what is too long of its wrapping text.
    pub fn added_rows<'a>(
        &self,
        window: &Window,
        line: usize,
        marks: impl IntoIterator<Item = &'a Extmark>,
    ) -> Vec<(&'a Decoration, Rows<'a>)> {
        let mut decorations: Vec<_> = marks
            .into_iter()
            .filter(|mark| mark.start.line == line && self.shows_in(mark, window.id))
            .filter_map(Extmark::shown)
            .collect();
        let layout = decorations.iter().any(|own| own.wraps).then(|| self.line_layout(window));
        let Some((width, layout)) = layout.and_then(|layout| Some((layout.wrap?, layout))) else {
            return decorations.into_iter().map(|own| (own, Cow::from(&own.lines))).collect();
        };
        decorations.sort_by_key(|own| own.priority);
        let end =
            layout.place(&self.buffer_of(window).line(line), usize::MAX).last().map(|last| last.cell + last.width);
        let mut room = width.saturating_sub(end.unwrap_or(0));
        let rows_of = |own: &'a Decoration| {
            let is_after = matches!(own.placement, Placement::AfterText | Placement::EndOfLineRight);
            let rows = match (own.wraps, is_after) {
                (false, _) => Cow::from(&own.lines),
                (true, true) => cut(&own.text, room, width).split_off(1).into(),
                (true, false) => own.lines.iter().flat_map(|pieces| cut(pieces, width, width)).collect(),
            };
            if own.placement == Placement::AfterText {
                room = room.saturating_sub(own.text.iter().map(|piece| chars::str_width(&piece.text)).sum());
            }
            (own, rows)
        };
        decorations.into_iter().map(rows_of).collect()
    }
}
