//! The indent that 'lisp' gives a line.

use tenon_text::{Pos, Str, Text, chars};

use super::{indent_width, width_of};
use crate::motion::{indent_len, is_blank_line};

/// How much the body of a form in 'lispwords' is indented.
const BODY_INDENT: usize = 2;

/// A list that is still open.
struct Form {
    opening: Pos,
    /// The last line that starts directly inside it.
    last_child_line: Option<usize>,
}

pub fn indent(text: &Text, line: usize, stops: &tenon_text::TabStops, body_words: &[Str]) -> usize {
    let top = (1..line).rev().find(|&above| text.line(above).starts_with(b"(")).unwrap_or(1);
    let mut open: Vec<Form> = Vec::new();
    let mut in_string = false;
    for number in top..line {
        let content = text.line(number);
        let is_code = !in_string && !is_blank_line(&content) && !chars::skip_blanks(&content).starts_with(b";");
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
                b'(' | b'[' => open.push(Form { opening: Pos::new(number, col), last_child_line: None }),
                b')' | b']' => _ = open.pop(),
                _ => {}
            }
        }
    }
    match open.pop() {
        None => 0,
        Some(Form { last_child_line: Some(sibling), .. }) => indent_width(&text.line(sibling), stops),
        Some(Form { opening, .. }) => first_child_indent(&text.line(opening.line), opening.col, stops, body_words),
    }
}

/// Under the first argument, or under the head when there is none on the line.
fn first_child_indent(line: &[u8], opening: usize, stops: &tenon_text::TabStops, body_words: &[Str]) -> usize {
    let head = opening + 1 + indent_len(&line[opening + 1..]);
    let head_len = line[head..].iter().take_while(|&&byte| !chars::is_blank(byte)).count();
    if body_words.iter().any(|word| *word == line[head..head + head_len]) {
        return width_of(&line[..opening], stops) + BODY_INDENT;
    }
    let argument = head + head_len + indent_len(&line[head + head_len..]);
    let is_call = line.get(head).is_some_and(|byte| !b"([\"'#;".contains(byte) && !byte.is_ascii_digit());
    let has_argument = line.get(argument).is_some_and(|&byte| byte != b';');
    width_of(&line[..if is_call && has_argument { argument } else { head }], stops)
}
