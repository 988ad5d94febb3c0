//! `:isearch`, `:dlist`, `:checkpath` and their kin: searching the buffer and the files that it includes.

use crate::includes::{self, Met, Target};
use crate::jump::in_preview;
use std::ops::{ControlFlow, Range};
use tenon_sdk::{
    BString, Buffer, ByteSlice, Host, Invocation, Pattern, PatternOptions, Position, Result, Ruler, Window, bail, dict,
    escape, leading_number, option_items, pattern_end,
};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("isearch ilist ijump isplit psearch dsearch dlist djump dsplit", for_command)?;
    host.implement_commands("checkpath", check_path)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Show,
    List,
    Jump,
    Split,
    Preview,
}

pub struct Request {
    /// A pattern, or for a definition a plain name.
    pub wanted: BString,
    pub whole_word: bool,
    pub definitions: bool,
    pub in_comments: bool,
    pub lines: Range<usize>,
    pub count: usize,
    pub action: Action,
}

struct Hit {
    /// `None` for the current buffer.
    file: Option<BString>,
    position: Position,
    /// More than one when a definition goes on after a backslash.
    lines: Vec<BString>,
}

/// Whether `column` lies in a comment that starts in this line. `leaders` are the items of 'comments'.
fn is_in_comment(line: &[u8], column: usize, leaders: &[BString]) -> bool {
    let (text, before) = (line.trim_ascii_start(), &line[..column]);
    let leads = |(flags, leader): (&[u8], &[u8])| {
        let is_set_off = |rest: &[u8]| !flags.contains(&b'b') || rest.first().is_none_or(u8::is_ascii_whitespace);
        !leader.is_empty() && text.strip_prefix(leader.trim_ascii_start()).is_some_and(is_set_off)
    };
    let is_directive = text.strip_prefix(b"#").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"define"));
    !is_directive && leaders.iter().filter_map(|item| item.split_once_str(":")).any(leads)
        || before.contains_str("//")
        || before.rfind("/*").is_some_and(|start| !before[start..].contains_str("*/"))
}

impl Request {
    fn pattern(&self, host: &mut Host) -> Result<Pattern> {
        let plain = [br"\V", &escape(&self.wanted, b"\\")[..], br"\m"].concat();
        let source = if self.definitions { &plain[..] } else { &self.wanted };
        let (before, after): (&[u8], &[u8]) = if self.whole_word { (br"\<", br"\>") } else { (b"", b"") };
        let ignore_case = host.option_value("ignorecase")?.is_truthy();
        Pattern::with_options(
            host,
            [before, source, after].concat(),
            PatternOptions { ignore_case, ..Default::default() },
        )
    }

    fn find(&self, host: &mut Host) -> Result<Vec<Hit>> {
        let (pattern, keyword) = (self.pattern(host)?, Pattern::new(host, r"\k")?);
        let (leaders, define) = (option_items(host.option_value("comments")?.bytes()), host.option_value("define")?);
        let define = self.definitions.then(|| Pattern::new(host, define.bytes())).transpose()?;
        let column = |host: &mut Host, line: &[u8]| -> Result<Option<usize>> {
            let start_of = |host: &mut Host, pattern: &Pattern, from| {
                pattern.find(host, line, from).map(|found| found.map(|found| found.range().start))
            };
            let Some(define) = &define else {
                return Ok(
                    start_of(host, &pattern, 0)?.filter(|&at| self.in_comments || !is_in_comment(line, at, &leaders))
                );
            };
            let Some(end) = define.find(host, line, 0)?.map(|found| found.range().end) else { return Ok(None) };
            let name = start_of(host, &keyword, end)?;
            Ok(start_of(host, &pattern, end)?.filter(|&at| Some(at) == name))
        };
        let mut hits = Vec::new();
        includes::walk(host, self.lines.clone(), &mut |host, met| {
            if let Met::Line { file, number, rest } = met
                && let Some(column) = column(host, &rest[0])?
            {
                let continued = rest.iter().take_while(|line| self.definitions && line.ends_with(b"\\")).count();
                let lines = rest.iter().take(continued + 1).cloned().collect();
                hits.push(Hit { file: file.cloned(), position: Position::new(number, column), lines });
            }
            let is_done = self.action != Action::List && hits.len() >= self.count;
            Ok(if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(hits)
    }

    pub fn run(&self, host: &mut Host) -> Result<()> {
        let hits = self.find(host)?;
        let Some(hit) = hits.get(if self.action == Action::List { 0 } else { self.count - 1 }) else {
            bail!(
                "{}",
                if self.definitions { "E388: Couldn't find definition" } else { "E389: Couldn't find pattern" }
            );
        };
        let is_at_cursor = hit.file.is_none() && hit.position.line == Window::CURRENT.cursor(host)?.line;
        match self.action {
            Action::List => list(host, &hits),
            _ if is_at_cursor => bail!("E387: Match is on current line"),
            Action::Show => {
                let lines = hit.lines.iter().map(|line| rendered(host, line)).collect::<Result<Vec<_>>>()?;
                host.call("echo_line", (tenon_sdk::list![tenon_sdk::list![lines.join(&b'\n').as_slice()]], true))
                    .map(drop)
            }
            action => go_to(host, hit, action, self.in_comments),
        }
    }
}

/// With spaces for its tabs.
fn rendered(host: &mut Host, line: &[u8]) -> Result<Vec<u8>> {
    let (mut ruler, mut shown, mut column) = (Ruler::of_buffer(host)?, Vec::new(), 0);
    for (index, piece) in line.split_str("\t").enumerate() {
        let start = if index == 0 { 0 } else { ruler.stop_after(column) };
        shown.extend(b" ".repeat(start - column));
        shown.extend_from_slice(host.call("strtrans", (piece,))?.bytes());
        column = ruler.advance(host, start, piece)?;
    }
    Ok(shown)
}

fn list(host: &mut Host, hits: &[Hit]) -> Result<()> {
    for (index, hit) in hits.iter().enumerate() {
        if index == 0 || hits[index - 1].file != hit.file {
            let name = hit.file.clone().map_or_else(|| host.current_buffer().short_name(host), Ok)?;
            host.echo_line(&[(&name, "Directory")])?;
        }
        for (line, text) in (hit.position.line..).zip(&hit.lines) {
            let (count, number, text) = (format!("{:3}: ", index + 1), format!("{line:4} "), rendered(host, text)?);
            host.echo_line(&[(count.as_bytes(), ""), (number.as_bytes(), "LineNr"), (&text, "")])?;
        }
    }
    Ok(())
}

fn go_to(host: &mut Host, hit: &Hit, action: Action, force: bool) -> Result<()> {
    let buffer = match &hit.file {
        Some(file) => Buffer(host.call("bufadd", (file,))?.number()?),
        None => host.current_buffer(),
    };
    let (position, is_own) = (hit.position, hit.file.is_none());
    let show = move |host: &mut Host| {
        host.call("buffer_visit", (buffer, dict! { "unlisted" => is_own, "force" => force }))?;
        host.call("cursor", (position.line, position.column + 1))?;
        host.call("fold_reveal", ("search",)).map(drop)
    };
    match action {
        Action::Preview => in_preview(host, show),
        Action::Split => host.call("window_split", ()).and_then(|_| show(host)),
        _ => show(host),
    }
}

fn for_command(host: &mut Host, call: &Invocation) -> Result<()> {
    let (count, len) = leading_number(&call.arguments);
    let text = call.arguments[len..].trim_ascii_start();
    let wanted = match text {
        [b'/', rest @ ..] => match rest.split_at(pattern_end(rest, b'/')) {
            (_, [_, trailing @ ..]) if !trailing.trim_ascii().is_empty() => {
                bail!("E488: Trailing characters: {}", trailing.trim_ascii().as_bstr())
            }
            (pattern, _) => pattern,
        },
        word => word.trim_ascii(),
    };
    let action = match &call.name[1..] {
        _ if call.name.starts_with('p') => Action::Preview,
        "search" => Action::Show,
        "list" => Action::List,
        "jump" => Action::Jump,
        _ => Action::Split,
    };
    let request = Request {
        wanted: wanted.into(),
        whole_word: !text.starts_with(b"/"),
        definitions: call.name.starts_with('d'),
        in_comments: call.bang,
        lines: *call.range.start()..call.range.end() + 1,
        count: count.max(1) as usize,
        action,
    };
    request.run(host)
}

fn check_path(host: &mut Host, call: &Invocation) -> Result<()> {
    let (mut rows, mut headed) = (Vec::new(), Vec::<BString>::new());
    includes::walk(host, 1..usize::MAX, &mut |host, met| {
        let Met::Include { within, written, target } = met else { return Ok(ControlFlow::Continue(())) };
        let mut with_tilde = |file: &BString| match file.starts_with(b"/") {
            true => host.modify_name(file, ":~"),
            false => Ok(file.clone()),
        };
        let row = match target {
            Target::Missing => format!("{}{}", written.as_bstr(), if call.bang { "  NOT FOUND" } else { "" }),
            _ if !call.bang => return Ok(ControlFlow::Continue(())),
            Target::AlreadySeen => format!("{}  (Already listed)", written.as_bstr()),
            Target::New(file) => with_tilde(&file)?.to_string(),
        };
        let shared = headed.iter().zip(within).take_while(|(old, new)| old == new).count();
        for (depth, file) in within.iter().enumerate().skip(shared) {
            rows.push(format!("{}{} -->", "  ".repeat(depth), with_tilde(file)?));
        }
        rows.push(format!("{}{row}", "  ".repeat(within.len())));
        headed = within.to_vec();
        Ok(ControlFlow::Continue(()))
    })?;
    if rows.is_empty() {
        return host.message(if call.bang { "No included files" } else { "All included files were found" });
    }
    let title = format!("--- Included files {}in path ---", if call.bang { "" } else { "not found " });
    host.echo_line(&[(title.as_bytes(), "Title")])?;
    rows.iter().try_for_each(|row| host.echo_line(&[(row.as_bytes(), "")]))
}
