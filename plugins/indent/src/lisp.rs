//! The indent that 'lisp' gives a line.

use crate::{indent_len, is_blank, skip_blanks};
use tenon_sdk::{BString, Host, Position, Result, Ruler, option_items};

/// How much the body of a form in 'lispwords' is indented.
const BODY_INDENT: usize = 2;

/// A list that is still open.
struct Form {
    opening: Position,
    /// The last line that starts directly inside it.
    last_child_line: Option<usize>,
}

pub fn indent(host: &mut Host, line: usize) -> Result<usize> {
    let (buffer, mut top) = (host.current_buffer(), line.saturating_sub(1).max(1));
    while top > 1 && !buffer.line(host, top)?.starts_with(b"(") {
        top -= 1;
    }
    let mut open: Vec<Form> = Vec::new();
    let mut in_string = false;
    for number in top..line {
        let content = buffer.line(host, number)?;
        let is_code = !in_string && !matches!(skip_blanks(content), [] | [b';', ..]);
        if let Some(form) = open.last_mut().filter(|_| is_code) {
            form.last_child_line = Some(number);
        }
        let mut bytes = content.iter().enumerate();
        while let Some((col, &byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'"' => in_string = !in_string,
                _ if in_string => {}
                b';' => break,
                b'(' | b'[' => open.push(Form { opening: Position::new(number, col), last_child_line: None }),
                b')' | b']' => _ = open.pop(),
                _ => {}
            }
        }
    }
    let Some(form) = open.pop() else { return Ok(0) };
    let text = buffer.line(host, form.last_child_line.unwrap_or(form.opening.line))?.to_owned();
    let (offset, extra) = match form.last_child_line {
        Some(_) => (indent_len(&text), 0),
        None => first_child_place(&text, form.opening.column, &option_items(host.option_value("lispwords")?.bytes())),
    };
    Ok(Ruler::of_buffer(host)?.advance(host, 0, &text[..offset])? + extra)
}

/// Under the first argument, or under the head when there is none on the line: an offset, and columns beyond it.
fn first_child_place(line: &[u8], opening: usize, body_words: &[BString]) -> (usize, usize) {
    let head = opening + 1 + indent_len(&line[opening + 1..]);
    let head_len = line[head..].iter().take_while(|&&byte| !is_blank(byte)).count();
    if body_words.iter().any(|word| *word == line[head..head + head_len]) {
        return (opening, BODY_INDENT);
    }
    let argument = head + head_len + indent_len(&line[head + head_len..]);
    let is_call = line.get(head).is_some_and(|byte| !b"([\"'#;".contains(byte) && !byte.is_ascii_digit());
    let has_argument = line.get(argument).is_some_and(|&byte| byte != b';');
    (if is_call && has_argument { argument } else { head }, 0)
}
