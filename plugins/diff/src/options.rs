//! 'diffopt'.

use tenon_sdk::{BString, ByteSlice};

const DEFAULT_CONTEXT: usize = 6;
const DEFAULT_FOLD_COLUMN: usize = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    items: Vec<String>,
    /// Folding asks for this at each block.
    context: Option<usize>,
}

impl Options {
    pub fn parse(text: &str) -> Self {
        let options = Self { items: text.split(',').map(str::to_owned).collect(), context: None };
        Self { context: options.number("context"), ..options }
    }

    pub fn has(&self, flag: &str) -> bool {
        self.items.iter().any(|item| item == flag)
    }

    /// What follows `name:` in its last item.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.items.iter().rev().find_map(|item| item.strip_prefix(name)?.strip_prefix(':'))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.value(name)?.parse().ok()
    }

    /// Two folds need a line between them.
    pub fn context(&self) -> usize {
        self.context.unwrap_or(DEFAULT_CONTEXT).max(1)
    }

    pub fn fold_column(&self) -> usize {
        self.number("foldcolumn").unwrap_or(DEFAULT_FOLD_COLUMN)
    }

    pub fn ignores_white_space(&self) -> bool {
        self.has("iwhite") || self.has("iwhiteall")
    }

    /// Whether only the same bytes count as equal.
    pub fn is_exact(&self) -> bool {
        !self.ignores_white_space() && !self.has("iwhiteeol") && !self.has("icase")
    }

    /// Gives the form of a line in which those that count as equal are the same.
    pub fn normalizer(&self) -> impl Fn(&[u8]) -> BString + use<> {
        let [all_white, white, trailing, case] =
            ["iwhiteall", "iwhite", "iwhiteeol", "icase"].map(|flag| self.has(flag));
        move |line| {
            let mut text = if white || trailing { line.trim_ascii_end() } else { line }.to_vec();
            if all_white {
                text.retain(|byte| !byte.is_ascii_whitespace());
            } else if white {
                text.iter_mut().filter(|byte| byte.is_ascii_whitespace()).for_each(|byte| *byte = b' ');
                text.dedup_by(|one, other| *one == b' ' && *other == b' ');
            }
            // Some capitals have two small forms.
            if case { text.to_str_lossy().to_uppercase().to_lowercase().into_bytes() } else { text }.into()
        }
    }
}
