//! `{`, `}`, `[[`, `]]`, `[]` and `][`.

use tenon_text::{Pos, Str, Text};

use super::{Direction, last_char};

const FORM_FEED: u8 = 0x0c;

/// The nroff macros of 'paragraphs' and 'sections', two characters each.
#[derive(Clone, Default)]
pub struct Macros {
    pub paragraphs: Str,
    pub sections: Str,
}

fn names_macro(macros: &[u8], line: &[u8]) -> bool {
    let Some(name) = line.strip_prefix(b".") else { return false };
    let padded = |text: &[u8]| [0, 1].map(|index| text.get(index).copied().unwrap_or(b' '));
    macros.chunks(2).any(|known| padded(known) == padded(name))
}

impl Macros {
    fn starts_section(&self, line: &[u8]) -> bool {
        line.first() == Some(&FORM_FEED) || names_macro(&self.sections, line)
    }

    pub fn starts_paragraph(&self, line: &[u8]) -> bool {
        line.is_empty() || self.starts_section(line) || names_macro(&self.paragraphs, line)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    Paragraph,
    /// A section macro, or this brace in the first column.
    Section(u8),
    /// As `Section(b'{')`, but also just below a `}`: what `]]` is to an operator.
    Function,
}

/// Where the `count`th boundary is, and whether the motion includes that character.
pub fn find(
    text: &Text,
    macros: &Macros,
    from: usize,
    direction: Direction,
    count: usize,
    boundary: Boundary,
) -> Option<(Pos, bool)> {
    let is_boundary = |line: &[u8]| match boundary {
        Boundary::Paragraph => macros.starts_paragraph(line),
        Boundary::Section(brace) => line.first() == Some(&brace) || macros.starts_section(line),
        Boundary::Function => matches!(line.first(), Some(b'{' | b'}')) || macros.starts_section(line),
    };
    let mut number = from;
    for left in (0..count).rev() {
        let mut passed_text = text.line_len(number) > 0;
        loop {
            match direction.next_line(number, text.line_count()) {
                Some(next) => number = next,
                None if left > 0 => return None,
                None => break,
            }
            let line = text.peek(number);
            passed_text |= !line.is_empty();
            if passed_text && is_boundary(&line) {
                break;
            }
        }
    }
    if boundary == Boundary::Function && text.line(number).starts_with(b"}") {
        number = (number + 1).min(text.line_count());
    }
    let line = text.line(number);
    let to_end = number == text.line_count()
        && direction.is_forward()
        && boundary != Boundary::Section(b'}')
        && !line.is_empty();
    Some((Pos::new(number, if to_end { last_char(&line) } else { 0 }), to_end))
}

impl Macros {
    /// By 'paragraphs' and 'sections'.
    pub fn of(ed: &tenon_editor::Editor) -> Macros {
        use tenon_editor::opt;
        Macros { paragraphs: ed.string(opt::paragraphs), sections: ed.string(opt::sections) }
    }
}
