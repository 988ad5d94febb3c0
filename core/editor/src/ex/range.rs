//! Ranges, as written and as resolved.

use super::Address;
use crate::{Editor, Result, bail};
use std::rc::Rc;
use tenon_text::Str;
use tenon_text::chars::skip_blanks;

/// An address is a run of steps, each starting from where the last one led.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Step {
    Current,
    Last,
    Number(i64),
    Offset(i64),
    Mark(char),
    Search {
        pattern: Str,
        forward: bool,
    },
    All,
    /// Ends an address. After `;` the next one counts from it.
    Separator {
        moves: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub struct RangeSpec(Option<Rc<[Step]>>);

/// `count` says how many addresses were given. The lines are not yet checked.
#[derive(Clone, Copy, Debug)]
pub struct Resolved {
    pub first: i64,
    pub last: i64,
    pub count: usize,
}

fn take_number(text: &[u8]) -> (Option<i64>, &[u8]) {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let value = digits.iter().fold(0i64, |value, digit| value.saturating_mul(10).saturating_add((digit - b'0').into()));
    ((!digits.is_empty()).then_some(value), rest)
}

impl RangeSpec {
    /// The range that `text` starts with, and what follows it.
    pub fn parse(mut text: &[u8]) -> (RangeSpec, &[u8]) {
        let mut steps = Vec::new();
        loop {
            text = skip_blanks(text);
            let starts_address = matches!(steps.last(), None | Some(Step::Separator { .. }));
            let (step, rest) = match text {
                [b'.', rest @ ..] if starts_address => (Step::Current, rest),
                [b'$', rest @ ..] if starts_address => (Step::Last, rest),
                [b'%', rest @ ..] if starts_address => (Step::All, rest),
                [b'*', rest @ ..] if steps.is_empty() => {
                    steps.extend([Step::Mark('<'), Step::Separator { moves: false }]);
                    (Step::Mark('>'), rest)
                }
                [b'\'', name, rest @ ..] if starts_address => (Step::Mark(char::from(*name)), rest),
                [b'\\', kind @ (b'/' | b'?' | b'&'), rest @ ..] => {
                    (Step::Search { pattern: Str::new(), forward: *kind != b'?' }, rest)
                }
                [delimiter @ (b'/' | b'?'), rest @ ..] => {
                    let (pattern, rest) = rest.split_at(tenon_pattern::skip_pattern(rest, *delimiter, true));
                    (
                        Step::Search { pattern: pattern.into(), forward: *delimiter == b'/' },
                        rest.get(1..).unwrap_or_default(),
                    )
                }
                [sign @ (b'+' | b'-'), rest @ ..] => {
                    let (amount, rest) = take_number(rest);
                    (Step::Offset(amount.unwrap_or(1) * if *sign == b'-' { -1 } else { 1 }), rest)
                }
                [separator @ (b',' | b';'), rest @ ..] => (Step::Separator { moves: *separator == b';' }, rest),
                _ => match take_number(text) {
                    (Some(number), rest) => {
                        (if starts_address { Step::Number(number) } else { Step::Offset(number) }, rest)
                    }
                    (None, _) => return (RangeSpec((!steps.is_empty()).then(|| steps.into())), text),
                },
            };
            steps.push(step);
            text = rest;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The number, when the range is just that.
    pub fn plain_number(&self) -> Option<i64> {
        if let Some([Step::Number(number)]) = self.0.as_deref() { Some(*number) } else { None }
    }

    pub(super) fn is_all(&self) -> bool {
        matches!(self.0.as_deref(), Some([Step::All]))
    }

    pub(super) fn counts_back(&self) -> bool {
        matches!(self.0.as_deref(), Some([Step::Offset(..0)]))
    }

    pub fn resolve(&self, ed: &mut Editor, address: Address) -> Result<Resolved> {
        let mut current = ed.current_address(address);
        let mut range = Resolved { first: current, last: current, count: 0 };
        let Some(steps) = &self.0 else { return Ok(range) };
        let mut value = None;
        for step in steps.iter().chain([&Step::Separator { moves: false }]) {
            value = Some(match step {
                Step::Current | Step::Last | Step::All if address == Address::Count => bail!("E16: Invalid range"),
                Step::Current => current,
                Step::Last => ed.last_address(address),
                Step::Number(number) => *number,
                Step::Offset(offset) => {
                    let mut base = value.unwrap_or(current);
                    // The end of a range counts from the last line of a closed fold.
                    if address == Address::Lines && range.count > 0 && base > 0 {
                        ed.update_folds();
                        base = ed.win().closed_fold(base as usize).map_or(base, |fold| fold.1 as i64);
                    }
                    match base.checked_add(*offset) {
                        Some(line) if line < i64::MAX => line,
                        _ => bail!("E1247: Line number out of range"),
                    }
                }
                Step::All if ed.last_address(address) == 0 => 0,
                Step::All => {
                    range.last = if matches!(address, Address::Buffers | Address::LoadedBuffers) {
                        ed.buffers().next().map_or(1, |first| first.id.0 as i64)
                    } else {
                        1
                    };
                    range.count += 1;
                    ed.last_address(address)
                }
                Step::Mark(_) | Step::Search { .. } if address != Address::Lines => {
                    bail!("E16: Invalid range")
                }
                Step::Mark(name) => match ed.mark(*name) {
                    Some(place) if place.buffer == ed.buf().id => place.pos.line as i64,
                    None if !name.is_ascii_alphanumeric() && !"<>[]'`\"^.(){}".contains(*name) => {
                        bail!("E78: Unknown mark")
                    }
                    _ => bail!("E20: Mark not set"),
                },
                Step::Search { pattern, forward } => {
                    ed.search_line(pattern, value.unwrap_or(current).max(0) as usize, *forward)? as i64
                }
                Step::Separator { moves } => {
                    range =
                        Resolved { first: range.last, last: value.take().unwrap_or(current), count: range.count + 1 };
                    if *moves {
                        current = range.last;
                        if address == Address::Lines && current > 0 {
                            ed.win_mut().cursor.line = (current as usize).min(ed.buf().line_count());
                        }
                    }
                    continue;
                }
            });
        }
        Ok(if range.count == 1 { Resolved { first: range.last, ..range } } else { Resolved { count: 2, ..range } })
    }
}

impl Editor {
    fn current_address(&self, address: Address) -> i64 {
        (match address {
            Address::Lines | Address::Other => self.win().cursor.line,
            Address::Count => 0,
            Address::Arguments => (self.win().argument_index + 1).min(self.win().arguments.borrow().len()),
            Address::Buffers | Address::LoadedBuffers => self.buf().id.0,
            Address::Windows => self.window_number(self.win().id).unwrap_or(1),
            Address::Tabs => self.tabs.current + 1,
        }) as i64
    }

    pub(super) fn last_address(&self, address: Address) -> i64 {
        (match address {
            Address::Lines | Address::Other | Address::Count => self.buf().line_count(),
            Address::Arguments => self.win().arguments.borrow().len(),
            Address::Buffers => self.buffers().next_back().map_or(0, |buffer| buffer.id.0),
            Address::LoadedBuffers => self.buffers().rfind(|buffer| buffer.loaded).map_or(0, |buffer| buffer.id.0),
            Address::Windows => self.numbered_windows(self.tab()).len(),
            Address::Tabs => self.tabs.pages.len(),
        }) as i64
    }
}
