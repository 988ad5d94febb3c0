//! A place in a text.

/// Lines count from 1 and columns are byte offsets from 0. Positions order as they stand in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pos {
    pub line: usize,
    pub col: usize,
    /// Screen cells past the start of the character at `col`, under 'virtualedit'.
    pub virt: usize,
}

impl Pos {
    /// The column that stands for "the end of the line", as `v:maxcol` does.
    pub const MAX_COL: usize = i32::MAX as usize;
    pub const START: Pos = Pos::new(1, 0);

    pub const fn new(line: usize, col: usize) -> Pos {
        Pos { line, col, virt: 0 }
    }

    /// Where `text`, in file form, ends when it is put here.
    pub fn after(self, text: &[u8]) -> Pos {
        match memchr::memrchr(b'\n', text) {
            Some(last) => Pos::new(self.line + crate::leaves::count_lines(text), text.len() - last - 1),
            None => Pos::new(self.line, self.col + text.len()),
        }
    }
}
