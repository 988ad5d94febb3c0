//! Putting a register into the text.

use tenon_editor::dict;
use tenon_editor::registers::Register;

use super::region::{Cut, columns_at, materialize};
use crate::indent;
use crate::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Put {
    pub direction: Direction,
    pub count: usize,
    /// The cursor goes just after the new text, as for `gp`.
    pub cursor_after: bool,
    /// Lines take the indent of the cursor's, as for `]p`.
    pub fit_indent: bool,
    /// A block gets no trailing spaces, as for `zp`.
    pub trim_block: bool,
    /// Lines go at the cursor, and part its line in two.
    pub splits_line: bool,
}

/// The contents of a register, with `=` evaluated.
pub fn fetch(ed: &mut Editor, name: Option<char>) -> Result<Register> {
    let contents = match name.or(ed.clipboard_register()).unwrap_or('"') {
        '=' => Some(evaluate_register(ed)?),
        '_' => Some(Register::from_text(b"")),
        name => ed.register_named(name),
    };
    contents.filter(|register| !register.lines.is_empty()).ok_or_else(|| match name.unwrap_or('"') {
        '.' => error!("E29: No inserted text yet"),
        ':' => error!("E30: No previous command line"),
        '/' => error!("E35: No previous regular expression"),
        '%' => error!("E32: No file name"),
        '#' => error!("E23: No alternate file"),
        name => error!("E353: Nothing in register {name}"),
    })
}

/// A put as `TextPutPre` and `TextPutPost` tell of it.
#[derive(Clone, Copy)]
pub struct Announced {
    pub register: Option<char>,
    pub direction: Direction,
    pub visual: bool,
}

impl Announced {
    /// The register as `TextPutPre` leaves it.
    pub fn begin(self, ed: &mut Editor) -> Result<Register> {
        let contents = fetch(ed, self.register)?;
        let may_have_changed = self.fire(ed, Event::TextPutPre, &contents)? && self.register != Some('=');
        if may_have_changed { fetch(ed, self.register) } else { Ok(contents) }
    }

    pub fn end(self, ed: &mut Editor, contents: &Register) -> Result<()> {
        self.fire(ed, Event::TextPutPost, contents).map(drop)
    }

    fn fire(self, ed: &mut Editor, event: Event, contents: &Register) -> Result<bool> {
        if !ed.autocmds.has(event) || self.register == Some('_') {
            return Ok(false);
        }
        let details = dict! {
            "operator" => if self.direction.is_forward() { 'p' } else { 'P' }, "regcontents" => Value::list(&contents.lines),
            "regname" => self.register.map(String::from).unwrap_or_default(), "regtype" => contents.type_name(),
            "visual" => self.visual,
        };
        ed.with_event(details, |ed| ed.with_text_lock(|ed| ed.fire(event)))
    }
}

fn evaluate_register(ed: &mut Editor) -> Result<Register> {
    let expression = ed.register_text('=');
    if expression.is_empty() {
        return fail();
    }
    Ok(match ed.eval(expression)? {
        Value::List(list) if list.is_empty() => Register::from_text(b""),
        Value::Tuple(items) => {
            Register { lines: Value::List(items.as_ref().clone()).to_lines()?, kind: Kind::Lines, width: 0 }
        }
        value @ Value::List(_) => Register { lines: value.to_lines()?, kind: Kind::Lines, width: 0 },
        value @ (Value::Float(_) | Value::Dict(_)) => Register::from_text(&value.written(ed.context.vim9)?),
        value => {
            let text = value.to_str()?;
            Register {
                kind: if text.ends_with(b"\n") { Kind::Lines } else { Kind::Chars },
                ..Register::from_text(&text)
            }
        }
    })
}

impl Put {
    pub fn run(self, ed: &mut Editor, register: &Register) -> Result<()> {
        check_width(register.width)?;
        check_size(register.width, register.lines.len())?;
        check_size(register.lines.iter().map(|line| line.len().max(register.width) + 1).sum(), self.count)?;
        let lines_before = ed.line_count();
        match register.kind {
            Kind::Lines => self.lines(ed, &register.lines)?,
            Kind::Chars => self.chars(ed, &register.lines)?,
            Kind::Block => ed.batch(ed.buf().id, Ticks::after(1), |ed| self.block(ed, register))?,
        }
        ed.report_growth(lines_before);
        ed.set_cursor(ed.cursor());
        Ok(())
    }

    fn lines(self, ed: &mut Editor, lines: &[Str]) -> Result<()> {
        let cursor = ed.cursor().line;
        let first = match self.direction {
            _ if self.splits_line => cursor + 1,
            Forward => ed.win().fold_end(cursor) + 1,
            Backward => ed.win().fold_start(cursor),
        };
        let fitted = self.fit_indent.then(|| fitted(ed, lines)).transpose()?;
        let lines = fitted.as_deref().unwrap_or(lines);
        let all = lines.iter().cycle().take(lines.len() * self.count);
        if self.splits_line {
            let edge = [&Str::new()];
            ed.replace_text(ed.cursor(), ed.cursor(), edge.into_iter().chain(all).chain(edge))?;
        } else {
            ed.replace_lines(first, 0, all)?;
        }
        let last = first + lines.len() * self.count - 1;
        ed.set_change_marks(Pos::new(first, 0), Pos::new(last, crate::motion::last_char(&ed.line(last))));
        if self.cursor_after {
            ed.place(Pos::new((last + 1).min(ed.line_count()), 0));
        } else {
            ed.go_to_text(first);
        }
        Ok(())
    }

    fn chars(self, ed: &mut Editor, pieces: &[Str]) -> Result<()> {
        let mut at = ed.cursor();
        let is_in_void = ed.is_virtual_editing() && ed.cursor_line().get(at.col).is_none_or(|&byte| byte == b'\t');
        if self.direction.is_forward() && is_in_void {
            at.virt += 1;
        } else if self.direction.is_forward() && !pieces[0].is_empty()
            || self.direction.is_forward() && pieces.len() > 1
        {
            at = Pos::new(at.line, next_col(&ed.cursor_line(), at.col));
        }
        let start = materialize(ed, at)?;
        let mut all: Vec<Vec<u8>> = vec![Vec::new()];
        for _ in 0..self.count {
            all.last_mut().into_iter().for_each(|last| last.extend_from_slice(&pieces[0]));
            all.extend(pieces[1..].iter().map(|piece| piece.to_vec()));
        }
        let last_len = all.last().map_or(0, Vec::len);
        let stop = Pos::new(start.line + all.len() - 1, if all.len() == 1 { start.col + last_len } else { last_len });
        if stop > start {
            let ticks = if all.len() == 1 { Ticks::before(1) } else { Ticks::after(1) };
            ed.batch(ed.buf().id, ticks, |ed| ed.replace_text(start, start, &all))?;
        }
        let last = Pos::new(stop.line, chars::previous_cluster(&ed.line(stop.line), stop.col));
        ed.set_change_marks(start, last);
        ed.place(match all.len() {
            _ if self.cursor_after => stop,
            1 if stop > start => last,
            _ => start,
        });
        Ok(())
    }

    fn block(self, ed: &mut Editor, register: &Register) -> Result<()> {
        let (cursor, layout) = (ed.cursor(), ed.line_layout(ed.win()));
        let at_cursor = columns_at(ed, cursor, ed.is_virtual_editing());
        let steps_over =
            self.direction.is_forward() && (cursor.col < ed.cursor_line().len() || ed.is_virtual_editing());
        let column = if steps_over { at_cursor.end } else { at_cursor.start };
        let (mut start, mut stop) = (cursor, cursor);
        for (line, piece) in (cursor.line..).zip(&register.lines) {
            if line > ed.line_count() {
                ed.replace_lines(line, 0, [b""])?;
            }
            let text = ed.line(line);
            let mut cut = Cut::new(&layout, &text, &(column..column));
            if text.get(cut.outer.start) != Some(&b'\t') {
                (cut.outer.end, cut.right_outside) = (cut.outer.start, 0);
            }
            let padding = if self.trim_block { 0 } else { register.width.saturating_sub(chars::str_width(piece)) };
            let mut body = [piece, &spaces(padding)[..]].concat().repeat(self.count);
            if cut.outer.start == text.len() {
                body.truncate(body.len() - padding);
            }
            check_width(cut.short_of_start)?;
            let col = cut.outer.start + cut.short_of_start + cut.left_outside;
            ed.splice(line, cut.outer.clone(), &[spaces(cut.short_of_start), cut.around(&body)].concat())?;
            start = if line == cursor.line { Pos::new(line, col) } else { start };
            stop = Pos::new(line, col + body.len() + cut.right_outside);
        }
        ed.set_change_marks(start, Pos::new(stop.line, stop.col.saturating_sub(1)));
        ed.place(if self.cursor_after { stop } else { start });
        Ok(())
    }
}

/// `lines`, shifted together so that the first has the indent of the cursor's line.
fn fitted(ed: &Editor, lines: &[Str]) -> Result<Vec<Str>> {
    let width = |line: &Str| indent::indent_width(line, &ed.tab_stops());
    let (wanted, own) =
        (indent::of_line(ed, ed.cursor().line), lines.iter().find(|line| !line.is_empty()).map_or(0, width));
    let fit = |line: &Str| {
        Ok(Str::concat(&[
            &indent::blanks(ed, 0..(width(line) + wanted).saturating_sub(own))?,
            chars::skip_blanks(line),
        ]))
    };
    lines.iter().map(|line| if line.is_empty() { Ok(line.clone()) } else { fit(line) }).collect()
}
