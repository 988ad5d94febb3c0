//! 'listchars' and 'fillchars': the characters that stand for white space and fill the screen.

use crate::{Result, Str, bail, show};
use tenon_text::chars;

/// A character as it is, or as `\x`, `\u` or `\U` with its code; and the text after it.
fn next_char(text: &[u8]) -> (Option<Str>, &[u8]) {
    let digits = match text {
        [b'\\', b'x', ..] => 2,
        [b'\\', b'u', ..] => 4,
        [b'\\', b'U', ..] => 8,
        _ => {
            let (cluster, rest) = text.split_at(chars::cluster_len(text));
            return (Some(cluster.into()), rest);
        }
    };
    let code = text.get(2..2 + digits).and_then(|code| u32::from_str_radix(str::from_utf8(code).ok()?, 16).ok());
    (code.and_then(char::from_u32).map(Str::from), text.get(2 + digits..).unwrap_or_default())
}

/// Each field's name and the text of its characters. The first of those, and the second for a tab, may be a comma.
fn fields(mut list: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let colon = list.iter().position(|&byte| byte == b':' || byte == b',').unwrap_or(list.len());
        let (name, rest) = (list.get(..colon).filter(|_| !list.is_empty())?, list.get(colon + 1..).unwrap_or_default());
        let own = if name.ends_with(b"tab") { 2 } else { 1 };
        let own = (0..own).fold(0, |at, _| at + chars::cluster_len(&rest[at..]));
        let end = rest[own..].iter().position(|&byte| byte == b',').map_or(rest.len(), |comma| own + comma);
        list = rest.get(end + 1..).unwrap_or_default();
        Some((name, &rest[..end]))
    })
}

fn characters(mut text: &[u8]) -> impl Iterator<Item = Option<Str>> {
    std::iter::from_fn(move || {
        let (found, rest) = Some(text).filter(|text| !text.is_empty()).map(next_char)?;
        text = rest;
        Some(found)
    })
}

/// The characters that such an option gives for `name`.
pub fn screen_chars(list: &[u8], name: &str) -> Vec<Str> {
    let field = fields(list).filter(|(own, _)| *own == name.as_bytes()).last();
    field.map(|(_, text)| characters(text).flatten().collect()).unwrap_or_default()
}

/// Each field must be one of `names`, with as many characters as it takes, each printable in one cell.
pub fn check_screen_chars(list: &[u8], names: &str) -> Result<()> {
    for (name, text) in fields(list) {
        if !names.split_whitespace().any(|known| known.as_bytes() == name) {
            bail!("E474: Invalid argument");
        }
        let counts = match name {
            b"tab" | b"leadtab" => 2..=3,
            b"multispace" | b"leadmultispace" => 1..=usize::MAX,
            _ => 1..=1,
        };
        let is_narrow = |found: Option<Str>| found.is_some_and(|found| chars::cluster_width(&found) == 1);
        if !characters(text).take(*counts.end()).all(is_narrow) {
            bail!("E1512: Wrong character width for field \"{}\"", show(name));
        }
        if !counts.contains(&characters(text).count()) {
            bail!("E1511: Wrong number of characters for field \"{}\"", show(name));
        }
    }
    if !screen_chars(list, "leadtab").is_empty() && screen_chars(list, "tab").is_empty() {
        bail!("E1572: 'listchars' field \"leadtab\" requires \"tab\" to be specified");
    }
    Ok(())
}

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
        let field = |name| screen_chars(list, name).iter().map(|own| chars::decode(own).0).collect();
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

    /// `line` without its leading and trailing blanks.
    pub fn text_of(line: &[u8]) -> std::ops::Range<usize> {
        line.len() - chars::skip_blanks(line).len()
            ..line.iter().rposition(|&byte| !chars::is_blank(byte)).map_or(0, |last| last + 1)
    }

    /// For cell `index` of a tab that is `width` cells wide.
    pub fn tab_cell(&self, index: usize, width: usize, is_leading: bool) -> Option<char> {
        let marks = if is_leading && !self.lead_tab.is_empty() { &self.lead_tab } else { &self.tab };
        marks.get(2).filter(|_| index + 1 == width).or(marks.get(index.min(1))).copied()
    }

    /// For the space at `at`. `text` is the line without its leading and trailing blanks.
    pub fn space_at(&self, line: &[u8], at: usize, text: &std::ops::Range<usize>) -> Option<char> {
        let in_run = line.get(at + 1) == Some(&b' ') || at > 0 && line[at - 1] == b' ';
        let is_leading = at < text.start && text.start < line.len();
        let choices = [
            (at >= text.end, &self.trail),
            (is_leading && in_run, &self.lead_multispace),
            (is_leading, &self.lead),
            (in_run, &self.multispace),
            (true, &self.space),
        ];
        let (_, pattern) = choices.into_iter().find(|(applies, pattern)| *applies && !pattern.is_empty())?;
        let before =
            if pattern.len() > 1 { line[..at].iter().rev().take_while(|&&byte| byte == b' ').count() } else { 0 };
        Some(pattern[before % pattern.len()])
    }
}
