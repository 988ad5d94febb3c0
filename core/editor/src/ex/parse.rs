//! Taking a command line apart. Nothing here depends on the cursor or the text, so the result can be kept.

use super::{ExCommand, Modifier, Modifiers, RangeSpec, Takes};
use crate::{Editor, Result};
use tenon_text::Str;
use tenon_text::chars::{is_blank, skip_blanks};

const CTRL_V: u8 = 0x16;

/// All of a command up to the end of its name.
#[derive(Clone)]
pub struct Head {
    pub modifiers: Modifiers,
    pub range: RangeSpec,
    /// As typed; empty for a bare range.
    pub name: Str,
    /// `None` for a user command, or an unknown one.
    pub command: Option<&'static ExCommand>,
    /// Offsets in the line.
    pub modifiers_end: usize,
    pub name_start: usize,
    pub name_end: usize,
}

fn skip_colons(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b':' || is_blank(byte)).count()..]
}

/// `:s` may have its flags right after it, `:k` its mark and `:d` its `l` or `p`.
fn name_at<'a>(ed: &Editor, text: &'a [u8]) -> (&'a [u8], Option<&'static ExCommand>) {
    let length = match text.first() {
        Some(b'A'..=b'Z') => text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count(),
        Some(b'!' | b'#' | b'&' | b'<' | b'=' | b'>' | b'@' | b'~') => 1,
        _ if text.starts_with(b"vim9") || text.starts_with(b"py") => {
            text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()
        }
        _ => text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count(),
    };
    let word = &text[..length];
    let length = match word {
        _ if let found @ Some(_) = ed.commands.builtin(word) => return (word, found),
        [b'k', ..] if !word.starts_with(b"kee") => 1,
        [b's', flags @ ..]
            if flags.len() <= 3
                && flags.iter().all(|flag| b"cegiInplr".contains(flag))
                && !b"sign".starts_with(word) =>
        {
            1
        }
        [b's', b'i'] => 1,
        [name @ .., b'l' | b'p'] if !name.is_empty() && b"delete".starts_with(name) => name.len(),
        _ => return (word, None),
    };
    (&word[..length], ed.commands.builtin(&word[..length]))
}

impl Head {
    /// Where the expression starts in `line`, for `:put =` and the likes of `:cexpr`.
    pub fn expression_start(&self, line: &[u8]) -> Option<usize> {
        let (name, tail) = (self.command?.name(), &line[self.name_end..]);
        let argument = skip_blanks(tail.strip_prefix(b"!").unwrap_or(tail));
        let expression = match &name[..] {
            b"put" | b"iput" => skip_blanks(argument.strip_prefix(b"=")?),
            _ if self.command?.takes.contains(Takes::EXPRESSION) => argument,
            _ => return None,
        };
        (!expression.is_empty()).then_some(line.len() - expression.len())
    }

    pub fn parse(ed: &Editor, line: &[u8]) -> Result<Head> {
        let mut modifiers = Modifiers::default();
        let mut text = skip_colons(line);
        // The range that `:` puts there in Visual mode may stand before modifiers.
        let mut visual = None;
        if let Some(rest) = text.strip_prefix(b"'<,'>")
            && let Ok(Some(_)) = Modifiers::default().take(&RangeSpec::default(), skip_colons(rest))
        {
            (visual, text) = (Some(RangeSpec::parse(text).0), skip_colons(rest));
        }
        loop {
            let (range, after_range) = RangeSpec::parse(text);
            let after_range = skip_colons(after_range);
            if let Some(rest) = modifiers.take(&range, after_range)? {
                text = skip_colons(rest);
                continue;
            }
            let (name, command) = name_at(ed, after_range);
            let name_start = line.len() - after_range.len();
            let (modifiers_end, name_end) = (line.len() - text.len(), name_start + name.len());
            return Ok(Head {
                modifiers,
                range: visual.filter(|_| range.is_empty()).unwrap_or(range),
                name: name.into(),
                command,
                modifiers_end,
                name_start,
                name_end,
            });
        }
    }
}

/// One command, parsed.
#[derive(Clone)]
pub struct Statement {
    pub head: Head,
    /// All after the name up to the separator, with escaped separators restored.
    pub(super) tail: Str,
    /// For a user command, whose attributes count as they are when it runs: all of the line after the name.
    pub(super) uncut: Str,
    /// Whether the parser left what follows a separator to its caller.
    pub(super) was_cut: bool,
    pub(super) vim9: bool,
    /// For error messages.
    pub text: Str,
}

impl Statement {
    /// A Vim9 command whose end the caller has found.
    pub fn whole(head: Head, text: &[u8]) -> Statement {
        let tail = text[head.name_end..].into();
        Statement { head, tail, uncut: Str::new(), was_cut: false, vim9: true, text: text.into() }
    }

    /// The expressions in it: its argument, the replacement of a `:substitute`, or those between backticks among its
    /// file names.
    pub fn expressions(&self) -> Result<Vec<&[u8]>> {
        if let Some(start) = self.head.expression_start(&self.text) {
            return Ok(vec![&self.text[start..]]);
        }
        let Some(row) = self.head.command else { return Ok(Vec::new()) };
        if row.name() == "substitute" {
            return Ok(Vec::from_iter(replacement_expression(&self.tail)));
        }
        let mut expressions = Vec::new();
        let mut rest = if row.takes.intersects(Takes::FILES | Takes::ONE_FILE) { &self.tail[..] } else { b"" };
        while let Some(start) = memchr::memmem::find(rest, b"`=").map(|at| at + "`=".len()) {
            let Some(length) = memchr::memchr(b'`', &rest[start..]) else { crate::bail!("E1083: Missing backtick") };
            expressions.push(&rest[start..start + length]);
            rest = &rest[start + length + 1..];
        }
        Ok(expressions)
    }

    /// The first command in `line`, and the offset of the next one: the length of `line` when there is none.
    pub fn parse(ed: &Editor, line: &[u8], vim9: bool) -> Result<(Statement, usize)> {
        Ok(Statement::with_head(ed, Head::parse(ed, line)?, line, vim9))
    }

    /// The same, for a line whose head has been parsed.
    pub fn with_head(ed: &Editor, head: Head, line: &[u8], vim9: bool) -> (Statement, usize) {
        let vim9 = head.modifiers.has(Modifier::VIM9CMD) || vim9 && !head.modifiers.has(Modifier::LEGACY);
        let rest = &line[head.name_end..];
        let (takes, opaque) = match head.command {
            Some(row) if row.takes.contains(Takes::PLUS) && row.opaque.is_none() => (row.takes, plus_length(rest)),
            Some(row) => (row.takes, row.opaque.map_or(0, |length| length(rest).min(rest.len()))),
            None => (ed.find_user_command(&head.name).ok().flatten().map_or(Takes::BAR, |command| command.takes), 0),
        };
        let (tail, end, next) = cut(rest, takes, opaque, vim9);
        let (uncut, text) =
            (if head.command.is_none() { rest.into() } else { Str::new() }, line[..head.name_end + end].into());
        let next = head.name_end + next;
        (Statement { head, tail, uncut, was_cut: next < line.len(), vim9, text }, next)
    }
}

/// What follows `\=` in `/pattern/\=expression/flags`, unless a delimiter is escaped in it.
fn replacement_expression(argument: &[u8]) -> Option<&[u8]> {
    let &delimiter = argument.first().filter(|byte| byte.is_ascii_punctuation() && !b"\\&".contains(byte))?;
    let text = parse_delimited(argument)?.1.strip_prefix(b"\\=")?;
    let expression = &text[..memchr::memchr(delimiter, text).unwrap_or(text.len())];
    (!expression.ends_with(b"\\")).then_some(expression)
}

/// The first `|` after a blank that is followed by a command which continues or ends a block.
fn block_separator(text: &[u8]) -> Option<usize> {
    const WORDS: [&[u8]; 9] =
        [b"catch", b"else", b"elseif", b"en", b"endfor", b"endif", b"endtry", b"endwhile", b"finally"];
    memchr::memchr_iter(b'|', text).find(|&at| {
        let word = skip_blanks(&text[at + 1..]).split(|&byte| is_blank(byte) || byte == b'|').next();
        at > 0 && is_blank(text[at - 1]) && word.is_some_and(|word| WORDS.contains(&word))
    })
}

/// How far `+command` reaches. A `|` in it is the command's.
fn plus_length(text: &[u8]) -> usize {
    let mut rest = skip_blanks(text.strip_prefix(b"!").unwrap_or(text));
    while rest.starts_with(b"++") {
        rest = first_word(rest).1;
    }
    let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
    let word = &line[..line.len() - first_word(line).1.len()];
    // An escaped one loses its backslash in `cut`.
    let has_bar = word.starts_with(b"+") && word.contains(&b'|') && !word.windows(2).any(|pair| pair == b"\\|");
    if has_bar { text.len() - rest.len() + word.len() } else { 0 }
}

/// The argument, where it ends, and where the next command starts.
pub(super) fn cut(text: &[u8], takes: Takes, opaque: usize, vim9: bool) -> (Str, usize, usize) {
    let line_end = |from: usize| memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |at| from + at);
    let past = |end: usize| (end + 1).min(text.len());
    if !takes.contains(Takes::BAR) {
        let unescaped = memchr::memchr_iter(b'\n', text).find(|&at| at == 0 || text[at - 1] != b'\\');
        let end = unescaped.filter(|_| takes.contains(Takes::LINE)).unwrap_or(text.len());
        let end = if takes.contains(Takes::OWN_END) { block_separator(&text[..end]).unwrap_or(end) } else { end };
        return (text[..end].into(), end, past(end));
    }
    let verbatim = takes.contains(Takes::VERBATIM);
    let (mut argument, mut at) = (text[..opaque].to_vec(), opaque);
    let mut protected = opaque;
    let next = loop {
        let Some(&byte) = text.get(at) else { break at };
        let starts_comment =
            !verbatim && if vim9 { byte == b'#' && at > 0 && is_blank(text[at - 1]) } else { byte == b'"' };
        let taken = match byte {
            CTRL_V if at + 1 < text.len() => {
                at += usize::from(!verbatim);
                protected = argument.len() + 1;
                1 + usize::from(verbatim)
            }
            b'`' if text.get(at + 1) == Some(&b'=') && takes.intersects(Takes::FILES | Takes::ONE_FILE) => {
                memchr::memchr(b'`', &text[at + 1..]).map_or(1, |end| end + 2)
            }
            _ if !(starts_comment || byte == b'|' || byte == b'\n') => {
                1 + text[at + 1..]
                    .iter()
                    .take_while(|byte| !matches!(**byte, CTRL_V | b'`' | b'|' | b'\n' | b'"' | b'#'))
                    .count()
            }
            _ if at > opaque && text[at - 1] == b'\\' => {
                argument.pop();
                1
            }
            _ => break past(if starts_comment { line_end(at) } else { at }),
        };
        argument.extend_from_slice(&text[at..at + taken]);
        at += taken;
    };
    while !verbatim
        && argument.len() > protected
        && argument.last().is_some_and(|&last| is_blank(last))
        && !argument.ends_with(b"\\ ")
    {
        argument.pop();
    }
    (argument.into(), at, next)
}

/// A pattern as `:vimgrep` and `:filter` take it, between delimiters or as one word, and what follows it.
pub fn parse_delimited(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&first, rest) = text.split_first()?;
    if first.is_ascii_alphanumeric() || first == b'_' || !first.is_ascii() {
        return Some(text.split_at(text.iter().position(|&byte| is_blank(byte)).unwrap_or(text.len())));
    }
    let end = tenon_pattern::skip_pattern(rest, first, true);
    Some((&rest[..end], rest.get(end + 1..)?))
}

/// Splits off the first word, in which a backslash protects a blank.
pub(super) fn first_word(text: &[u8]) -> (Vec<u8>, &[u8]) {
    let (mut word, mut rest) = (Vec::new(), text);
    loop {
        match rest {
            [b'\\', byte, more @ ..] if is_blank(*byte) || *byte == b'\\' => (_, rest) = (word.push(*byte), more),
            [byte, more @ ..] if !is_blank(*byte) => (_, rest) = (word.push(*byte), more),
            _ => return (word, skip_blanks(rest)),
        }
    }
}
