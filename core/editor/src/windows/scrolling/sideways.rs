//! Following the cursor sideways, under 'nowrap'.

use crate::Editor;
use crate::options::opt;
use crate::windows::Window;

impl Editor {
    /// 'sidescrolloff'
    pub fn side_margin(&self, window: &Window) -> usize {
        self.setting_for(opt::sidescrolloff, window, self.buffer_of(window)).number().clamp(0, i32::MAX.into()) as usize
    }

    /// The columns that must be in view for the cursor: all of its character.
    pub fn cursor_columns(&self, window: &Window) -> std::ops::Range<usize> {
        let text = self.buffer_of(window).text().peek(window.cursor.line);
        let columns = self.line_layout(window).columns_of(&text, window.cursor.col);
        let is_divisible = self.is_virtual_editing() && text.get(window.cursor.col).is_none_or(|&byte| byte == b'\t');
        if is_divisible { columns.start + window.cursor.virt..columns.start + window.cursor.virt + 1 } else { columns }
    }

    pub(super) fn left_column_for(&self, window: &Window) -> usize {
        if window.options.flag(opt::wrap) {
            return 0;
        }
        let (left, width, margin) = (window.left_column, self.text_width(window), self.side_margin(window));
        if window.closed_fold(window.cursor.line).is_some() {
            return left;
        }
        let columns = self.cursor_columns(window);
        let (too_far_left, too_far_right) =
            ((left + margin).saturating_sub(columns.start), (columns.end + margin).saturating_sub(left + width));
        let distance = if too_far_left > 0 { too_far_left } else { too_far_right };
        let (step, has_room) = (self.size(opt::sidescroll), columns.len() + 2 * margin < width);
        match distance {
            0 => left,
            _ if step == 0 || distance >= width / 2 || !has_room => {
                self.cursor_column(window).saturating_sub(width / 2)
            }
            _ if too_far_left > 0 => left.saturating_sub(distance.max(step)).max(columns.end.saturating_sub(width)),
            _ => (left + distance.max(step)).min(columns.start),
        }
    }
}
