//! 'errorformat': turning a program's output into entries.

use crate::list::{Buffers, Entry, List};
use std::rc::Rc;
use tenon_sdk::{
    BString, Buffer, ByteSlice, Host, Match, Pattern, PatternOptions, Result, bail, escape, leading_number,
    option_items,
};

/// As compilers count screen columns, whatever 'tabstop' is.
pub const TAB_WIDTH: usize = 8;

struct Rule {
    /// The letter of `%E`, `%C` and their like, or 0.
    prefix: u8,
    /// `+` keeps the whole line as the message, and `-` leaves it out.
    sign: u8,
    /// `%>`: the next line is tried against this rule first.
    sticks: bool,
    pattern: Pattern,
    /// The conversion letter of each group.
    fields: Vec<u8>,
}

fn conversion(letter: u8, next: Option<u8>) -> Option<&'static str> {
    Some(match letter {
        b'f' if next.is_some_and(|next| next != b'\\' && next != b'%') => ".\\{-1,}",
        b'f' => "\\f\\+",
        b'b' | b'c' | b'e' | b'k' | b'l' | b'n' | b'v' => "\\d\\+",
        b'm' | b'o' | b's' => ".\\+",
        b'p' => "[- \t.]*",
        b'r' => ".*",
        b't' => ".",
        _ => return None,
    })
}

fn first_char(text: &[u8]) -> char {
    text.chars().next().unwrap_or(' ')
}

impl Rule {
    fn compile(host: &mut Host, format: &[u8]) -> Result<Rule> {
        const PREFIXES: &[u8] = b"DXAEWINCZGOPQ";
        let (sign, prefix, mut rest) = match format {
            [b'%', sign @ (b'+' | b'-'), prefix, rest @ ..] if PREFIXES.contains(prefix) => (*sign, *prefix, rest),
            [b'%', b'+' | b'-', other @ ..] => {
                bail!("E376: Invalid %{} in format string prefix", first_char(other))
            }
            [b'%', prefix, rest @ ..] if PREFIXES.contains(prefix) => (0, *prefix, rest),
            _ => (0, 0, format),
        };
        let (mut source, mut fields, mut sticks) = (b"^".to_vec(), Vec::new(), false);
        while !rest.is_empty() {
            let len = match rest {
                [b'%', letter, after @ ..] if let Some(pattern) = conversion(*letter, after.first().copied()) => {
                    if fields.contains(letter) {
                        bail!("E372: Too many %{} in format string", char::from(*letter));
                    }
                    if (*letter == b'r') != b"OPQ".contains(&prefix) && *letter != b'f' {
                        bail!("E373: Unexpected %{} in format string", char::from(*letter));
                    }
                    fields.push(*letter);
                    source.extend(format!("\\({pattern}\\)").bytes());
                    2
                }
                [b'%', b'*', class @ ..] => {
                    let len = match class {
                        [b'\\', _, ..] => 2,
                        [b'[', ..] => match class
                            .iter()
                            .skip(2 + usize::from(class.get(1) == Some(&b'^')))
                            .position(|&byte| byte == b']')
                        {
                            Some(end) => end + 3 + usize::from(class[1] == b'^'),
                            None => bail!("E374: Missing ] in format string"),
                        },
                        _ => bail!("E375: Unsupported %{} in format string", first_char(class)),
                    };
                    source.extend(class[..len].iter().chain(b"\\+"));
                    len + 2
                }
                [b'%', b'>', ..] => (sticks = true, 2).1,
                [b'%', b'#', ..] => (source.push(b'*'), 2).1,
                [b'%', magic @ (b'%' | b'\\' | b'.' | b'^' | b'$' | b'~' | b'['), ..] | [b'\\', magic, ..] => {
                    (source.push(*magic), 2).1
                }
                [b'%', other @ ..] if rest.len() == format.len() => {
                    bail!("E376: Invalid %{} in format string prefix", first_char(other))
                }
                [b'%', other @ ..] => bail!("E377: Invalid %{} in format string", first_char(other)),
                _ => (source.extend(escape(&rest[..1], b".*^$~[").iter()), 1).1,
            };
            rest = &rest[len..];
        }
        source.push(b'$');
        let pattern = Pattern::with_options(host, source, PatternOptions { ignore_case: true, ..Default::default() })?;
        Ok(Rule { prefix, sign, sticks, pattern, fields })
    }
}

/// What one line said.
#[derive(Default)]
struct Parsed {
    entry: Entry,
    file: BString,
    /// `%r`.
    rest: BString,
}

/// What `%D`, `%P` and a message of several lines have entered. A list keeps it, since output may come a line at a time.
#[derive(Clone, Default)]
pub struct Entered {
    folders: Vec<BString>,
    files: Vec<BString>,
    /// Whether a message of several lines is open, and if so whether it is being left out.
    open: Option<bool>,
}

/// The end of a list, which more output goes on from.
#[derive(Default)]
pub struct Tail {
    pub entered: Entered,
    /// The entry of an open message.
    pub last: Option<Entry>,
}

impl Tail {
    pub fn of(list: &List) -> Tail {
        let last = list.entries.last().filter(|_| list.entered.open.is_some()).cloned();
        Tail { entered: list.entered.clone(), last }
    }

    pub fn put_back(self, list: &mut List) {
        list.entered = self.entered;
        if let Some(last) = self.last
            && let Some(old) = Rc::make_mut(&mut list.entries).last_mut()
        {
            *old = last;
        }
    }
}

struct Parser {
    entries: Vec<Entry>,
    entered: Entered,
    first_rule: usize,
    captures: Match,
    buffers: Buffers,
}

fn apply(host: &mut Host, buffers: &mut Buffers, rule: &Rule, line: &[u8], captures: &Match) -> Result<Option<Parsed>> {
    let mut parsed = Parsed { entry: Entry { number: -1, valid: true, ..Entry::default() }, ..Parsed::default() };
    let entry = &mut parsed.entry;
    entry.kind = if b"EWIN".contains(&rule.prefix) { rule.prefix } else { 0 };
    for (letter, span) in
        rule.fields.iter().zip(1..).filter_map(|(letter, group)| Some((*letter, captures.group(group)?)))
    {
        let text = &line[span.start.column..span.end.column];
        let number = leading_number(text).0;
        match letter {
            b'f' => parsed.file = host.expand_environment(text)?,
            b'b' if !buffers.follow(host, Buffer(number))? => return Ok(None),
            b'b' => entry.buffer = Some(Buffer(number)),
            b'n' => entry.number = number,
            b'l' => entry.line = number as usize,
            b'e' => entry.end_line = number as usize,
            b'c' => entry.col = number as usize,
            b'k' => entry.end_col = number as usize,
            b'v' => (entry.col, entry.virtual_col) = (number as usize, true),
            b'p' => {
                let step =
                    |column: usize, byte: &u8| column + if *byte == b'\t' { TAB_WIDTH - column % TAB_WIDTH } else { 1 };
                (entry.col, entry.virtual_col) = (text.iter().fold(0, step) + 1, true)
            }
            b't' => entry.kind = text[0],
            b'm' => entry.text = text.into(),
            b's' => entry.pattern = [b"^\\V", text, b"\\$"].concat().into(),
            b'o' => entry.module = text.into(),
            _ => parsed.rest = text.into(),
        }
    }
    if rule.sign == b'+' {
        entry.text = line.into();
    }
    let names_missing_file =
        b"OPQ".contains(&rule.prefix) && !parsed.file.is_empty() && !parsed.file.to_path_lossy().exists();
    Ok((!names_missing_file).then_some(parsed))
}

impl Parser {
    /// The first rule that applies to `line`, by its index.
    fn first_match(&mut self, host: &mut Host, rules: &[Rule], line: &[u8]) -> Result<Option<(usize, Parsed)>> {
        for (index, rule) in rules.iter().enumerate().skip(std::mem::take(&mut self.first_rule)) {
            if (self.entered.open.is_some() || !b"CZ".contains(&rule.prefix))
                && rule.pattern.find_into(host, line, 0, &mut self.captures)?
                && let Some(parsed) = apply(host, &mut self.buffers, rule, line, &self.captures)?
            {
                return Ok(Some((index, parsed)));
            }
        }
        Ok(None)
    }

    fn take_line(&mut self, host: &mut Host, rules: &[Rule], line: &[u8]) -> Result<()> {
        let unparsed = || Entry { text: line.into(), number: -1, ..Entry::default() };
        let Some((index, Parsed { mut entry, file, rest })) = self.first_match(host, rules, line)? else {
            self.entered.open = None;
            self.entries.push(unparsed());
            return Ok(());
        };
        let rule = &rules[index];
        self.first_rule = if rule.sticks { index } else { 0 };
        match rule.prefix {
            b'D' if file.is_empty() => bail!("E379: Missing or empty directory name"),
            b'D' | b'X' | b'O' | b'P' | b'Q' => {
                match rule.prefix {
                    b'D' => self.entered.folders.push(self.locate(&file)),
                    b'X' => _ = self.entered.folders.pop(),
                    b'P' => self.entered.files.push(file),
                    b'Q' => _ = self.entered.files.pop(),
                    _ => {}
                }
                if !rest.is_empty() && rest.len() < line.len() {
                    return self.take_line(host, rules, rest.trim_ascii_start());
                }
                entry = unparsed();
            }
            _ => {
                if let Some(file) = Some(&file).filter(|file| !file.is_empty()).or(self.entered.files.last()) {
                    let file = self.locate(file);
                    entry.buffer = Some(self.buffers.for_file(host, &file)?);
                }
            }
        }
        match (rule.prefix, self.entries.last_mut()) {
            (b'C' | b'Z', Some(open)) if self.entered.open == Some(false) => continue_entry(open, entry),
            (b'C' | b'Z', _) => {}
            _ if rule.sign == b'-' => self.entered.open = self.entered.open.map(|_| true),
            _ => self.entries.push(entry),
        }
        match rule.prefix {
            b'A' | b'E' | b'W' | b'I' | b'N' => self.entered.open = Some(rule.sign == b'-'),
            b'Z' => self.entered.open = None,
            _ => {}
        }
        Ok(())
    }

    /// A relative name is looked for in the folders entered, innermost first.
    fn locate(&self, name: &BString) -> BString {
        let mut candidates =
            self.entered.folders.iter().rev().map(|folder| folder.to_path_lossy().join(name.to_path_lossy()));
        candidates
            .find(|candidate| candidate.exists())
            .map_or(name.clone(), |path| path.as_os_str().as_encoded_bytes().into())
    }
}

/// A later line of a message adds its text, and whatever is still unknown.
fn continue_entry(open: &mut Entry, more: Entry) {
    if !more.text.is_empty() {
        open.text = [&open.text, &b"\n"[..], &more.text].concat().into();
    }
    if open.col == 0 {
        (open.col, open.virtual_col) = (more.col, more.virtual_col);
    }
    for (own, other) in
        [(&mut open.line, more.line), (&mut open.end_line, more.end_line), (&mut open.end_col, more.end_col)]
    {
        *own = if *own == 0 { other } else { *own };
    }
    open.number = if open.number < 0 { more.number } else { open.number };
    open.kind = if open.kind == 0 { more.kind } else { open.kind };
    open.buffer = open.buffer.or(more.buffer);
}

pub fn parse(host: &mut Host, format: &[u8], lines: &[BString], tail: &mut Tail) -> Result<Vec<Entry>> {
    let formats = option_items(format);
    let rules =
        formats.iter().map(|format| Rule::compile(host, format.trim_ascii_start())).collect::<Result<Vec<_>>>()?;
    if rules.is_empty() {
        bail!("E378: 'errorformat' contains no pattern");
    }
    let entries = Vec::from_iter(tail.last.clone());
    let mut parser = Parser {
        entered: std::mem::take(&mut tail.entered),
        entries,
        first_rule: 0,
        captures: Match::default(),
        buffers: Buffers::default(),
    };
    for (index, line) in lines.iter().enumerate() {
        if index % 1024 == 0 {
            host.check_interrupt()?;
        }
        parser.take_line(host, &rules, line.strip_suffix(b"\r").unwrap_or(line))?;
    }
    tail.entered = parser.entered;
    tail.last.iter_mut().for_each(|last| *last = parser.entries.remove(0));
    Ok(parser.entries)
}
