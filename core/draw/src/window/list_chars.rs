//! How 'list' shows white space.

use tenon_editor::options::list_field;

pub struct ListChars {
    pub eol: Vec<char>,
    pub extends: Vec<char>,
    pub precedes: Vec<char>,
    pub tab: Vec<char>,
    pub nbsp: Vec<char>,
    lead_tab: Vec<char>,
    space: Vec<char>,
    multispace: Vec<char>,
    lead: Vec<char>,
    lead_multispace: Vec<char>,
    trail: Vec<char>,
}

impl ListChars {
    pub fn parse(list: &[u8]) -> ListChars {
        let field = |name| list_field(list, name).map(|value| value.lossy().chars().collect()).unwrap_or_default();
        ListChars {
            eol: field("eol"),
            extends: field("extends"),
            precedes: field("precedes"),
            tab: field("tab"),
            nbsp: field("nbsp"),
            lead_tab: field("leadtab"),
            space: field("space"),
            multispace: field("multispace"),
            lead: field("lead"),
            lead_multispace: field("leadmultispace"),
            trail: field("trail"),
        }
    }

    /// For cell `index` of a tab that is `width` cells wide.
    pub fn tab_cell(&self, index: usize, width: usize, is_leading: bool) -> Option<char> {
        let marks = if is_leading && !self.lead_tab.is_empty() { &self.lead_tab } else { &self.tab };
        marks.get(2).filter(|_| index + 1 == width).or(marks.get(index.min(1))).copied()
    }

    /// For the space at `at`. `text` is the line without its leading and trailing blanks.
    pub fn space_at(&self, line: &[u8], at: usize, text: &std::ops::Range<usize>) -> Option<char> {
        let in_run = line.get(at + 1) == Some(&b' ') || at > 0 && line[at - 1] == b' ';
        let choices = [
            (at >= text.end, &self.trail),
            (at < text.start && in_run, &self.lead_multispace),
            (at < text.start, &self.lead),
            (in_run, &self.multispace),
            (true, &self.space),
        ];
        let (_, pattern) = choices.into_iter().find(|(applies, pattern)| *applies && !pattern.is_empty())?;
        let before =
            if pattern.len() > 1 { line[..at].iter().rev().take_while(|&&byte| byte == b' ').count() } else { 0 };
        Some(pattern[before % pattern.len()])
    }
}
