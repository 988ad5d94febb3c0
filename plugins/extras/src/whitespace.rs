//! `:retab`, `:left`, `:right` and `:center`.

use crate::indent_len;
use tenon_sdk::{
    Buffer, ByteSlice, Host, Invocation, Position, Result, Ruler, Span, Window, bail, dict, leading_number, list,
};

const DEFAULT_WIDTH: usize = 80;
/// A line that would be wider is an error, and not the end of memory.
const MAX_WIDTH: usize = 1 << 24;

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("retab", retab)?;
    host.implement_commands("left right center", align)
}

fn check_width(width: usize) -> Result<usize> {
    if width > MAX_WIDTH {
        bail!("E1240: Resulting text too long");
    }
    Ok(width)
}

/// Changed lines that follow each other. Where there are many, and no extmark to keep in place, they become one edit.
struct Rewritten {
    buffer: Buffer,
    gathers: bool,
    first: usize,
    lines: Vec<Vec<u8>>,
}

impl Rewritten {
    fn new(host: &mut Host, call: &Invocation) -> Result<Rewritten> {
        const MANY: usize = 100;
        let (buffer, one) = (host.current_buffer(), dict! { "limit" => 1 });
        let gathers =
            call.range.clone().count() >= MANY && !host.call("nvim_buf_get_extmarks", (0, -1, 0, -1, one))?.is_truthy();
        Ok(Rewritten { buffer, gathers, first: 0, lines: Vec::new() })
    }

    fn set(&mut self, host: &mut Host, line: usize, text: Vec<u8>) -> Result<()> {
        const MOST: usize = 1000;
        if !self.gathers || self.first + self.lines.len() != line || self.lines.len() >= MOST {
            self.flush(host)?;
            self.first = line;
        }
        self.lines.push(text);
        Ok(())
    }

    /// A line that stays as it is need not end the edit.
    fn keep(&mut self, host: &mut Host, line: usize, text: &[u8]) -> Result<()> {
        if self.gathers && !self.lines.is_empty() { self.set(host, line, text.to_vec()) } else { Ok(()) }
    }

    fn flush(&mut self, host: &mut Host) -> Result<()> {
        let lines = std::mem::take(&mut self.lines);
        if lines.is_empty() {
            Ok(())
        } else {
            self.buffer.set_lines(host, self.first..self.first + lines.len(), &lines)
        }
    }
}

fn retab(host: &mut Host, call: &Invocation) -> Result<()> {
    let argument = call.arguments.to_str_lossy();
    let after_flag =
        argument.strip_prefix("-indentonly").filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']));
    let (only_indent, stops) = after_flag.map_or((false, &*argument), |rest| (true, rest.trim()));
    let given = match (stops, Ruler::parse(stops.as_bytes())) {
        ("" | "0", _) => None,
        _ if leading_number(stops.as_bytes()).0 < 0 => bail!("E487: Argument must be positive"),
        (_, None) => bail!("E475: Invalid argument: {argument}"),
        (_, given) => given,
    };
    let (mut old, expands) = (Ruler::of_buffer(host)?, host.option_value("expandtab")?.is_truthy());
    let (new, buffer, cursor) =
        (given.clone().unwrap_or(old.clone()), host.current_buffer(), host.call("getcurpos", ())?);
    let (mut rewritten, mut text) = (Rewritten::new(host, call)?, Vec::new());
    for line in call.range.clone() {
        text.clear();
        text.extend_from_slice(buffer.line(host, line)?);
        let (mut laid_out, mut width) = (Vec::with_capacity(text.len()), 0);
        for run in text.chunk_by(|a, b| matches!(a, b' ' | b'\t') == matches!(b, b' ' | b'\t')) {
            let (end, has_tab) = (old.advance(host, width, run)?, run.contains(&b'\t'));
            let applies = indent_len(run) > 0 && (has_tab || call.bang && run.len() > 1) && !(only_indent && width > 0);
            let blanks =
                applies.then(|| check_width(end - width).map(|_| new.blanks(width..end, expands))).transpose()?;
            laid_out.extend(
                blanks.as_deref().filter(|blanks| expands || has_tab || blanks.len() < run.len()).unwrap_or(run),
            );
            width = end;
        }
        if text == laid_out { rewritten.keep(host, line, &text)? } else { rewritten.set(host, line, laid_out)? }
    }
    rewritten.flush(host)?;
    if given.is_some() {
        let varies = stops.contains(',') || host.option_value("vartabstop")?.is_truthy();
        call.execute(host, format!("setlocal {}={stops}", if varies { "vartabstop" } else { "tabstop" }).as_bytes())?;
    }
    let column = host.call("virtcol2col", (0, &cursor[1], &cursor[4]))?;
    host.call("setpos", (".", list![0, &cursor[1], column, 0, &cursor[4]])).map(drop)
}

/// 'textwidth', or what 'wrapmargin' leaves of the window.
fn text_width(host: &mut Host) -> Result<usize> {
    Ok(match (host.option_value("textwidth")?.size(), host.option_value("wrapmargin")?.size()) {
        (0, 0) => DEFAULT_WIDTH,
        (0, margin) => host.call("winwidth", (0,))?.size().saturating_sub(margin).max(1),
        (width, _) => width,
    })
}

/// The widest indent near `room` after which `text` ends within `width`. Tabs in it change its own width as it moves.
fn right_indent(host: &mut Host, ruler: &mut Ruler, text: &[u8], room: usize, width: usize) -> Result<usize> {
    let gap = ruler.stop_after(0);
    for indent in (room.saturating_sub(gap)..=room + gap).rev() {
        if ruler.advance(host, indent, text)? <= width {
            return Ok(indent);
        }
    }
    Ok(0)
}

fn align(host: &mut Host, call: &Invocation) -> Result<()> {
    let given = check_width(leading_number(&call.arguments).0.max(0) as usize)?;
    let width = if given > 0 { given } else { check_width(text_width(host)?)? };
    let (buffer, mut ruler) = (host.current_buffer(), Ruler::of_buffer(host)?);
    let options = host.call("option_values", (list!["expandtab", "preserveindent", "rightleft"],))?;
    let side = match &*call.name {
        "left" if options[2].is_truthy() => "right",
        "right" if options[2].is_truthy() => "left",
        side => side,
    };
    let (mut rewritten, mut whole) = (Rewritten::new(host, call)?, Vec::new());
    for line in call.range.clone() {
        whole.clear();
        whole.extend_from_slice(buffer.line(host, line)?);
        let (old, text) = whole.split_at(indent_len(&whole));
        let (text, start) = (text.trim_end_with(|c| c == ' ' || c == '\t'), ruler.advance(host, 0, old)?);
        let room = width.saturating_sub(ruler.advance(host, start, text)? - start);
        let indent = match side {
            "left" => given,
            _ if text.is_empty() => continue,
            "center" => room / 2,
            _ if !text.contains(&b'\t') => room,
            _ => right_indent(host, &mut ruler, text, room, width)?,
        };
        let mut kept = if options[1].is_truthy() { old } else { &[] };
        while ruler.advance(host, 0, kept)? > indent {
            kept = &kept[..kept.len() - 1];
        }
        let from = ruler.advance(host, 0, kept)?;
        let new = [kept, &ruler.blanks(from..indent, options[0].is_truthy())].concat();
        if new == old {
            rewritten.keep(host, line, &whole)?;
        } else if rewritten.gathers {
            rewritten.set(host, line, [&new, &whole[old.len()..]].concat())?;
        } else {
            buffer.set_text(host, Span { start: Position::new(line, 0), end: Position::new(line, old.len()) }, new)?;
        }
    }
    rewritten.flush(host)?;
    let line = Window::CURRENT.cursor(host)?.line;
    crate::go_to_text(host, line)
}
