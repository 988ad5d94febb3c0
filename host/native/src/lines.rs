//! The lines that a plugin was last lent. One that reads on and on is given ever larger blocks.

/// A buffer, and a number that changes when its text does.
pub type Source = (i64, usize);

#[derive(Default)]
pub struct Lines {
    source: Source,
    first: usize,
    /// In line form, one after the other.
    bytes: Vec<u8>,
    /// Where each starts, and then where the next one would.
    starts: Vec<usize>,
}

impl Lines {
    #[inline]
    pub fn get(&self, source: Source, line: usize) -> Option<&[u8]> {
        let index = line.checked_sub(self.first).filter(|_| source == self.source)?;
        let [start, next] = *self.starts.get(index..)?.first_chunk()?;
        Some(&self.bytes[start..next - 1])
    }

    /// How many lines to read from `line`, which is not here.
    pub fn worth_reading(&self, source: Source, line: usize) -> usize {
        let held = self.starts.len().saturating_sub(1);
        if source == self.source && line == self.first + held { (2 * held).max(1) } else { 1 }
    }

    /// Where to read from for `line`, if the plugin is going up through the text.
    pub fn worth_reading_from(&self, source: Source, line: usize) -> Option<usize> {
        const MOST: usize = 256;
        let held = self.starts.len().checked_sub(1).filter(|_| source == self.source && line + 1 == self.first)?;
        Some(line.saturating_sub((2 * held).min(MOST)).max(1))
    }

    /// `block` is in file form.
    pub fn fill(&mut self, source: Source, first: usize, mut block: Vec<u8>) {
        self.starts.clear();
        self.starts.push(0);
        self.starts.extend(memchr::memchr_iter(b'\n', &block).map(|at| at + 1));
        if memchr::memchr(0, &block).is_some() {
            block.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b'\n');
        }
        (self.source, self.first, self.bytes) = (source, first, block);
    }

    /// `text` is in line form.
    pub fn fill_with_one(&mut self, source: Source, line: usize, text: &[u8]) {
        self.bytes.clear();
        self.bytes.extend_from_slice(text);
        self.starts.clear();
        self.starts.extend([0, text.len() + 1]);
        (self.source, self.first) = (source, line);
    }

    /// What was lent stays where it is.
    pub fn forget(&mut self) {
        self.starts.clear();
    }
}
