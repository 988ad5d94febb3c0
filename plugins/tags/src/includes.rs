//! Going through the lines of a buffer and of the files that it includes, as 'include' and 'path' lead to them.

use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use tenon_sdk::{BString, ByteSlice, Host, Pattern, Result, dict, escape, option_items};

/// Deeper files are left out, so that the stack is safe.
const MAX_DEPTH: usize = 200;

/// What is met on the way, in order. An included file comes right after the line that names it.
pub enum Met<'a> {
    /// A line that includes nothing: the first of `rest`. `file` is `None` in the buffer itself.
    Line { file: Option<&'a BString>, number: usize, rest: &'a [BString] },
    Include {
        /// The files that it is inside of, outermost first, without the buffer.
        within: &'a [BString],
        /// With its quotes or angle brackets.
        written: &'a [u8],
        target: Target,
    },
}

pub enum Target {
    New(BString),
    AlreadySeen,
    Missing,
}

pub type Visitor<'a> = &'a mut dyn FnMut(&mut Host, Met<'_>) -> Result<ControlFlow<()>>;

struct Walk<'a> {
    /// It matches the name of an included file.
    name: Option<Pattern>,
    seen: Vec<PathBuf>,
    within: Vec<BString>,
    visit: Visitor<'a>,
}

impl Walk<'_> {
    /// A `.` in 'path' is the folder of the file that includes it.
    fn locate(&self, host: &mut Host, name: &[u8]) -> Result<Option<BString>> {
        let mut folders = option_items(host.option_value("path")?.bytes());
        if let Some(file) = self.within.last() {
            let folder = &file[..file.rfind_byte(b'/').map_or(0, |slash| slash + 1)];
            for entry in folders.iter_mut().filter(|entry| **entry == "." || entry.starts_with(b"./")) {
                *entry = [folder, entry[1..].trim_start_with(|c| c == '/')].concat().into();
            }
        }
        let folders: BString =
            folders.iter().flat_map(|entry| [escape(entry, b",").to_vec(), b",".to_vec()]).flatten().collect();
        let find = |host: &mut Host, name: &[u8]| {
            Ok(Some(host.call("findfile", (name, &folders))?.to_text()?).filter(|file| !file.is_empty()))
        };
        if !host.option_value("includeexpr")?.is_truthy() {
            return find(host, name);
        }
        let changed = host.call("eval_option", ("includeexpr", dict! { "fname" => name }))?.to_text()?;
        find(host, &changed)?.map_or_else(|| find(host, name), |file| Ok(Some(file)))
    }

    /// `text` starts with the line numbered `first`.
    fn through(&mut self, host: &mut Host, text: &[BString], first: usize) -> Result<ControlFlow<()>> {
        host.check_interrupt()?;
        for (index, line) in text.iter().enumerate() {
            let flow = match self.name.as_ref().map(|name| name.find(host, line, 0)).transpose()?.flatten() {
                Some(name) => self.enter(host, line, name.range())?,
                None => (self.visit)(
                    host,
                    Met::Line { file: self.within.last(), number: first + index, rest: &text[index..] },
                )?,
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn enter(&mut self, host: &mut Host, line: &[u8], name: Range<usize>) -> Result<ControlFlow<()>> {
        let is_quoted = matches!(line[..name.start].last(), Some(b'"' | b'<')) && name.end < line.len();
        let written = if is_quoted { &line[name.start - 1..name.end + 1] } else { &line[name.clone()] };
        let found = if name.is_empty() { None } else { self.locate(host, &line[name])? };
        let full = found.as_ref().map(|file| file.to_path_lossy().canonicalize().unwrap_or_default());
        let is_seen = full.as_ref().is_some_and(|full| self.seen.contains(full)) || self.within.len() >= MAX_DEPTH;
        let shortened = |file| host.modify_name(file, ":p:.");
        let file = found.filter(|_| !is_seen).map(shortened).transpose()?;
        let target = file.clone().map_or(if is_seen { Target::AlreadySeen } else { Target::Missing }, Target::New);
        let flow = (self.visit)(host, Met::Include { within: &self.within, written, target })?;
        let Some(file) = file.filter(|_| flow.is_continue()) else { return Ok(flow) };
        let text = host.read_text(file.to_path_lossy()).unwrap_or_default();
        self.seen.extend(full);
        self.within.push(file);
        let flow = self.through(host, &text.lines().map(BString::from).collect::<Vec<_>>(), 1);
        self.within.pop();
        flow
    }
}

/// Tells `visit` of `lines` of the current buffer and all that they include, until it breaks off.
pub fn walk(host: &mut Host, lines: Range<usize>, visit: Visitor<'_>) -> Result<()> {
    let (include, buffer) = (host.option_value("include")?.to_text()?, host.current_buffer());
    let source = match include.contains_str(r"\zs") {
        true => include.to_vec(),
        false => [br"\%(", &include[..], br"\m\)\%(\f\@!.\)*\zs\f*"].concat(),
    };
    let mut walk = Walk {
        name: (!include.is_empty()).then(|| Pattern::new(host, source)).transpose()?,
        seen: buffer.name(host)?.to_path_lossy().canonicalize().into_iter().collect(),
        within: Vec::new(),
        visit,
    };
    let text = buffer.lines(host, lines.clone())?;
    walk.through(host, &text, lines.start).map(drop)
}
