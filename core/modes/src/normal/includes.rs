//! `[i`, `[d`, `:isearch`, `:checkpath` and their kin: searching the buffer and the files that it includes.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use bstr::ByteSlice;
use tenon_editor::buffers::Opening;
use tenon_editor::ex::Invocation;
use tenon_editor::files::path;
use tenon_editor::messages::Chunk;
use tenon_editor::search::includes::{Met, Target};
use tenon_pattern::{Pattern, skip_pattern};

use super::Command;
use crate::ex::print::rendered;
use crate::format::comments_if;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Show,
    List,
    Jump,
    Split,
    Preview,
}

struct Request {
    /// A pattern, or for a definition a plain name.
    wanted: Str,
    whole_word: bool,
    definitions: bool,
    in_comments: bool,
    lines: Range<usize>,
    count: usize,
    action: Action,
}

struct Hit {
    /// `None` for the current buffer.
    file: Option<Str>,
    pos: Pos,
    /// More than one when a definition goes on after a backslash.
    lines: Vec<Str>,
}

/// Whether `col` lies in a comment of C that starts in this line.
fn is_after_comment_start(line: &[u8], col: usize) -> bool {
    let before = &line[..col];
    before.contains_str("//") || before.rfind("/*").is_some_and(|start| !before[start..].contains_str("*/"))
}

impl Request {
    fn pattern(&self, ed: &mut Editor) -> Result<Rc<Pattern>> {
        let plain = [b"\\V", &path::escape(&self.wanted, b"\\")[..], b"\\m"].concat();
        let source = if self.definitions { &plain[..] } else { &self.wanted };
        let (before, after): (&[u8], &[u8]) = if self.whole_word { (b"\\<", b"\\>") } else { (b"", b"") };
        ed.pattern(&[before, source, after].concat(), ed.flag(opt::ignorecase))
    }

    fn find(&self, ed: &mut Editor) -> Result<Vec<Hit>> {
        let (pattern, comments) = (self.pattern(ed)?, comments_if(ed, !self.in_comments));
        let define = self.definitions.then(|| ed.pattern(&ed.string(opt::define), false)).transpose()?;
        let column = |ed: &Editor, line: &[u8]| -> Result<Option<usize>> {
            let Some(define) = &define else {
                let is_directive =
                    line.trim_ascii().strip_prefix(b"#").is_some_and(|rest| rest.trim_ascii().starts_with(b"define"));
                let is_hidden = |&col: &usize| {
                    !self.in_comments
                        && (!is_directive && comments.leader(line).is_some() || is_after_comment_start(line, col))
                };
                return Ok(ed
                    .find_in_str(&pattern, line, 0)?
                    .map(|found| found.range().start)
                    .filter(|col| !is_hidden(col)));
            };
            let Some(end) = ed.find_in_str(define, line, 0)?.map(|found| found.range().end) else { return Ok(None) };
            let name = chars::char_indices(&line[end..])
                .find(|&(_, c)| ed.buf().keyword_chars.contains(c))
                .map(|(at, _)| end + at);
            Ok(ed.find_in_str(&pattern, line, end)?.map(|found| found.range().start).filter(|&col| Some(col) == name))
        };
        let mut hits = Vec::new();
        ed.walk_includes(self.lines.clone(), &mut |ed, met| {
            if let Met::Line { file, text, line } = met
                && let Some(col) = column(ed, &text.line(line))?
            {
                let goes_on =
                    |&line: &usize| self.definitions && line < text.line_count() && text.line(line).ends_with(b"\\");
                let lines = text.lines(line..line + 1 + (line..).take_while(goes_on).count()).collect();
                hits.push(Hit { file: file.cloned(), pos: Pos::new(line, col), lines });
            }
            Ok(if self.action != Action::List && hits.len() >= self.count {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        Ok(hits)
    }

    fn run(&self, ed: &mut Editor) -> Result<()> {
        let hits = self.find(ed)?;
        let Some(hit) = hits.get(if self.action == Action::List { 0 } else { self.count - 1 }) else {
            bail!(
                "{}",
                if self.definitions { "E388: Couldn't find definition" } else { "E389: Couldn't find pattern" }
            );
        };
        match self.action {
            Action::List => list(ed, &hits),
            _ if hit.file.is_none() && hit.pos.line == ed.cursor().line => bail!("E387: Match is on current line"),
            Action::Show => hit.lines.iter().for_each(|line| ed.echo(rendered(ed, line, false))),
            action => go_to(ed, hit, action)?,
        }
        Ok(())
    }
}

fn list(ed: &mut Editor, hits: &[Hit]) {
    for (index, hit) in hits.iter().enumerate() {
        if index == 0 || hits[index - 1].file != hit.file {
            ed.echo_chunks([Chunk::new(hit.file.clone().unwrap_or_else(|| ed.buf().name()), "Directory")]);
        }
        for (line, text) in (hit.pos.line..).zip(&hit.lines) {
            ed.echo_chunks([
                Chunk::new(format!("{:3}: ", index + 1), ""),
                Chunk::new(format!("{line:4} "), "LineNr"),
                Chunk::new(rendered(ed, text, false), ""),
            ]);
        }
    }
}

fn go_to(ed: &mut Editor, hit: &Hit, action: Action) -> Result<()> {
    let origin = ed.win().id;
    let buffer = hit.file.as_ref().map_or(Ok(ed.buf().id), |file| ed.buffer_for(file, true))?;
    match action {
        Action::Split => _ = ed.open_window(false, None)?,
        Action::Preview => ed.execute(format!("pbuffer {buffer} | wincmd P"))?,
        _ => {}
    }
    ed.push_jump();
    ed.switch_buffer(buffer, &Opening::default())?;
    ed.set_cursor(hit.pos);
    ed.open_fold_for("search");
    if action == Action::Preview { ed.enter_window(origin) } else { Ok(()) }
}

/// `[i`, `]I`, `[ CTRL-D` and the rest.
pub fn for_key(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (word, definitions) = (super::misc::identifier(ed)?, command.is("dD\x04"));
    let first = if command.prefix == Some(Key::Char(']')) { ed.cursor().line + 1 } else { 1 };
    let action = match command.char() {
        'i' | 'd' => Action::Show,
        'I' | 'D' => Action::List,
        _ => Action::Jump,
    };
    Request {
        wanted: if definitions { word } else { path::escape(&word, b"\\.*$^~[").into() },
        whole_word: true,
        definitions,
        in_comments: command.count.is_some() || action == Action::List,
        lines: first..ed.line_count() + 1,
        count: command.count(),
        action,
    }
    .run(ed)
}

fn split_count(text: &[u8]) -> (Option<usize>, &[u8]) {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    (show(digits).to_string().parse().ok(), chars::skip_blanks(rest))
}

/// Only after a pattern between slashes can another command follow.
pub fn opaque_len(tail: &[u8]) -> usize {
    match split_count(chars::skip_blanks(tail.strip_prefix(b"!").unwrap_or(tail))).1 {
        [b'/', rest @ ..] => tail.len() - rest.len() + skip_pattern(rest, b'/', true) + 1,
        _ => tail.find_byte(b'\n').unwrap_or(tail.len()),
    }
}

/// `:isearch`, `:dlist`, `:psearch` and the rest.
pub fn for_command(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (count, text) = split_count(&call.arg);
    let wanted = match text {
        [b'/', rest @ ..] => match rest.split_at(skip_pattern(rest, b'/', true)) {
            (_, [_, trailing @ ..]) if !trailing.trim_ascii().is_empty() => {
                return Err(Error::trailing(trailing.trim_ascii()));
            }
            (pattern, _) => pattern,
        },
        word => word.trim_ascii(),
    };
    let action = match &call.name[1..] {
        _ if call.name[0] == b'p' => Action::Preview,
        b"search" => Action::Show,
        b"list" => Action::List,
        b"jump" => Action::Jump,
        _ => Action::Split,
    };
    Request {
        wanted: wanted.into(),
        whole_word: !text.starts_with(b"/"),
        definitions: call.name[0] == b'd',
        in_comments: call.bang,
        lines: call.line1..call.line2 + 1,
        count: count.unwrap_or(1).max(1),
        action,
    }
    .run(ed)
}

/// `:checkpath`
pub fn check_path(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (mut rows, mut headed) = (Vec::new(), Vec::<Str>::new());
    ed.walk_includes(1..ed.line_count() + 1, &mut |_, met| {
        if let Met::Include { within, written, target } = met {
            let row = match target {
                Target::Missing => format!("{}{}", show(written), if call.bang { "  NOT FOUND" } else { "" }),
                _ if !call.bang => return Ok(ControlFlow::Continue(())),
                Target::AlreadySeen => format!("{}  (Already listed)", show(written)),
                Target::New(file) => path::with_tilde(&file).to_string(),
            };
            let shared = headed.iter().zip(within).take_while(|(old, new)| old == new).count();
            let headings = within.iter().enumerate().skip(shared);
            rows.extend(headings.map(|(depth, file)| format!("{}{} -->", "  ".repeat(depth), path::with_tilde(file))));
            rows.push(format!("{}{row}", "  ".repeat(within.len())));
            headed = within.to_vec();
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if rows.is_empty() {
        ed.message(if call.bang { "No included files" } else { "All included files were found" });
        return Ok(());
    }
    ed.echo_chunks([Chunk::new(
        format!("--- Included files {}in path ---", if call.bang { "" } else { "not found " }),
        "Title",
    )]);
    rows.into_iter().for_each(|row| ed.echo(row));
    Ok(())
}
