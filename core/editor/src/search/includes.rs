//! Going through the lines of a buffer and of the files that it includes, as 'include' and 'path' lead to them.

use crate::files::path;
use crate::options::opt;
use crate::{Editor, Result};
use std::ops::{ControlFlow, Range};
use std::rc::Rc;
use tenon_pattern::Pattern;
use tenon_text::{Str, Text};

/// What is met on the way, in order. An included file comes right after the line that names it.
pub enum Met<'a> {
    /// A line that includes nothing. `file` is `None` in the buffer itself.
    Line { file: Option<&'a Str>, text: &'a Text, line: usize },
    Include {
        /// The files that it is inside of, outermost first, without the buffer.
        within: &'a [Str],
        /// With its quotes or angle brackets.
        written: &'a [u8],
        target: Target,
    },
}

pub enum Target {
    New(Str),
    AlreadySeen,
    Missing,
}

pub type Visitor<'a> = &'a mut dyn FnMut(&mut Editor, Met<'_>) -> Result<ControlFlow<()>>;

struct Walk<'a> {
    include: Option<Rc<Pattern>>,
    /// The name is the match itself, not what follows it.
    marks_name: bool,
    seen: Vec<Str>,
    within: Vec<Str>,
    visit: Visitor<'a>,
}

/// Deeper files are left out, so that the stack is safe.
const MAX_DEPTH: usize = 200;

impl Walk<'_> {
    /// Where the name of the file that `line` includes stands.
    fn name_in(&self, ed: &Editor, line: &[u8]) -> Result<Option<Range<usize>>> {
        let Some(found) = self.include.as_ref().map(|include| ed.find_in_str(include, line, 0)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        if self.marks_name {
            return Ok(Some(found.range()));
        }
        let is_in_name = |at: &usize| !line[*at].is_ascii() || ed.options.fname_chars.contains(line[*at].into());
        let start = (found.range().end..line.len()).find(is_in_name).unwrap_or(line.len());
        Ok(Some(start..(start..line.len()).find(|at| !is_in_name(at)).unwrap_or(line.len())))
    }

    /// A `.` in 'path' is the folder of the file that includes it.
    fn locate(&self, ed: &mut Editor, name: &[u8]) -> Result<Option<Str>> {
        let mut folders = crate::options::split_list(&ed.string(opt::path));
        if let Some(folder) = self.within.last().and_then(|file| file.as_path().parent()) {
            let beside = folders.iter_mut().filter(|entry| **entry == "." || entry.starts_with(b"./"));
            beside.for_each(|entry| *entry = folder.join(entry.as_path()).into());
        }
        let folders = Str::from(
            folders.iter().flat_map(|entry| [path::escape(entry, b","), b",".to_vec()]).flatten().collect::<Vec<u8>>(),
        );
        let find = |ed: &mut Editor, name: &[u8]| {
            Ok(Some(ed.call("findfile", &[name.into(), (&folders).into()])?.to_str()?).filter(|file| !file.is_empty()))
        };
        if ed.string(opt::includeexpr).is_empty() {
            return find(ed, name);
        }
        ed.set_vvar("fname", name);
        let changed = ed.eval_option(opt::includeexpr)?.to_str()?;
        find(ed, &changed)?.map_or_else(|| find(ed, name), |file| Ok(Some(file)))
    }

    fn through(&mut self, ed: &mut Editor, text: &Text, lines: Range<usize>) -> Result<ControlFlow<()>> {
        for line in lines {
            ed.check_interrupt()?;
            let content = text.line(line);
            let flow = match self.name_in(ed, &content)? {
                Some(name) => self.enter(ed, &content, name)?,
                None => (self.visit)(ed, Met::Line { file: self.within.last(), text, line })?,
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn enter(&mut self, ed: &mut Editor, line: &[u8], name: Range<usize>) -> Result<ControlFlow<()>> {
        let is_quoted = matches!(line[..name.start].last(), Some(b'"' | b'<')) && name.end < line.len();
        let written = if is_quoted { &line[name.start - 1..name.end + 1] } else { &line[name.clone()] };
        let found = if name.is_empty() { None } else { self.locate(ed, &line[name])? };
        let full = found.as_ref().map(|file| Str::from(file.as_path().canonicalize().unwrap_or_default()));
        let is_seen = full.as_ref().is_some_and(|full| self.seen.contains(full)) || self.within.len() >= MAX_DEPTH;
        let file = found.filter(|_| !is_seen).map(|file| path::relative(&path::full_name(&file)));
        let target = file.clone().map_or(if is_seen { Target::AlreadySeen } else { Target::Missing }, Target::New);
        let flow = (self.visit)(ed, Met::Include { within: &self.within, written, target })?;
        let Some(file) = file.filter(|_| flow.is_continue()) else { return Ok(flow) };
        let text = ed.decode_output(&std::fs::read(file.as_path()).unwrap_or_default());
        self.seen.extend(full);
        self.within.push(file);
        let flow = self.through(ed, &text, 1..text.line_count() + 1);
        self.within.pop();
        flow
    }
}

impl Editor {
    /// Tells `visit` of `lines` of the current buffer and all that they include, until it breaks off.
    pub fn walk_includes(&mut self, lines: Range<usize>, visit: Visitor<'_>) -> Result<()> {
        let source = self.string(opt::include);
        let mut walk = Walk {
            include: (!source.is_empty()).then(|| self.pattern(&source, false)).transpose()?,
            marks_name: bstr::ByteSlice::contains_str(source.as_bytes(), "\\zs"),
            seen: self.buf().full_name().as_path().canonicalize().into_iter().map(Str::from).collect(),
            within: Vec::new(),
            visit,
        };
        walk.through(self, &self.buf().text().clone(), lines).map(drop)
    }
}
