//! What each 'foldmethod' says about a line.

use bstr::ByteSlice;
use tenon_text::{Str, TabStops, chars};

use super::levels::{Level, Levels};
use crate::extend::Point;
use crate::options::opt;
use crate::value::parse_number;
use crate::{Editor, Func, Value};

/// A method with the options that it reads.
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Source {
    #[default]
    Manual,
    Indent {
        shift: usize,
        tab_stops: TabStops,
        ignore: Str,
        deepest: usize,
    },
    /// The start and the end marker.
    Marker([Str; 2]),
    Expression(Str),
    /// A plugin answers for this method as 'foldexpr' would, with the function at this address.
    Plugin(Str, Option<usize>),
}

impl Source {
    pub fn of(ed: &Editor) -> Source {
        match ed.string(opt::foldmethod).as_bytes() {
            b"manual" => Source::Manual,
            b"indent" => Source::Indent {
                shift: ed.shift_width().max(1),
                tab_stops: ed.buf().tab_stops(),
                ignore: ed.string(opt::foldignore),
                deepest: ed.size(opt::foldnestmax),
            },
            b"marker" => {
                let markers = ed.string(opt::foldmarker);
                let pair = markers.split_once_str(",").filter(|(start, end)| !start.is_empty() && !end.is_empty());
                Source::Marker(<[&[u8]; 2]>::from(pair.unwrap_or((b"{{{", b"}}}"))).map(Str::from))
            }
            b"expr" => Source::Expression(ed.string(opt::foldexpr)),
            method => Source::Plugin(method.into(), function_for(ed, method).map(Func::address)),
        }
    }

    pub fn is_computed(&self) -> bool {
        *self != Source::Manual
    }

    /// Whether a script or plugin is asked about each line, so that its answers are worth keeping.
    pub fn asks(&self) -> bool {
        matches!(self, Source::Expression(_) | Source::Plugin(..))
    }

    /// For a method that [asks](Source::asks): what it says of `line`, and the last line of which it says the same.
    pub fn ask(&self, ed: &mut Editor, line: usize) -> (Level, usize) {
        let answer = match self {
            Source::Plugin(method, _) => match function_for(ed, method).cloned() {
                Some(function) => evaluate(ed, |ed| function.call(ed, &[line.into()])),
                None => return (Level::Is(0), usize::MAX),
            },
            _ => {
                ed.set_vvar("lnum", line);
                return (level_of(&evaluate(ed, |ed| ed.eval_option(opt::foldexpr))), line);
            }
        };
        if let Value::List(run) = &answer
            && let [level, Value::Number(last @ 0..)] = &run.borrow().items[..]
        {
            return (level_of(level), line.max(*last as usize));
        }
        (level_of(&answer), line)
    }

    /// For a method that needs only the text of a line.
    pub fn read(&self, text: &[u8]) -> Levels {
        let level = match self {
            Source::Marker(markers) => return marker_levels(text, markers),
            Source::Indent { shift, tab_stops, ignore, deepest } => {
                let indent = &text[..text.len() - chars::skip_blanks(text).len()];
                let width = indent.chunks(1).fold(0, |width, blank| width + chars::width_at(blank, width, tab_stops));
                match text.get(indent.len()) {
                    Some(first) if !ignore.contains(first) => Level::Is(Level::of((width / shift).min(*deepest))),
                    _ => Level::Undefined,
                }
            }
            _ => Level::Same,
        };
        smallvec::smallvec![level]
    }
}

/// For `syntax` and `diff`, a function named `{method}_foldlevel` will do too.
fn function_for<'a>(ed: &'a Editor, method: &[u8]) -> Option<&'a Func> {
    ed.extensions.get(Point::FoldMethod, method).or_else(|| ed.functions.added(&[method, b"_foldlevel"].concat()))
}

/// As in Vim, an error that leaves no value means level 0.
fn evaluate(ed: &mut Editor, action: impl FnOnce(&mut Editor) -> crate::Result<Value>) -> Value {
    let (cursor, wanted) = (ed.cursor(), ed.win().wanted_column);
    let value = ed.with_text_lock(action);
    (ed.win_mut().cursor, ed.win_mut().wanted_column) = (cursor, wanted);
    value.unwrap_or(Value::Number(0))
}

fn level_of(value: &Value) -> Level {
    match value {
        Value::Number(depth @ 0..) => Level::Is(Level::of(*depth as usize)),
        _ => value.to_str().map_or(Level::Is(0), |text| Level::parse(&text)),
    }
}

fn marker_levels(mut line: &[u8], [start, end]: &[Str; 2]) -> Levels {
    let (mut levels, start, end) = (Levels::new(), start.as_bytes(), end.as_bytes());
    while let Some(at) = memchr::memchr2(start[0], end[0], line) {
        line = &line[at..];
        let (opens, rest) = match (line.strip_prefix(start), line.strip_prefix(end)) {
            (Some(rest), _) => (true, rest),
            (_, Some(rest)) => (false, rest),
            _ => {
                line = &line[1..];
                continue;
            }
        };
        levels.push(match (opens, Level::of(parse_number(rest).0.max(0) as usize)) {
            (true, 0) => Level::Add(1),
            (false, 0) => Level::Subtract(1),
            (true, level) => Level::Start(level),
            (false, level) => Level::End(level),
        });
        line = rest;
    }
    if levels.is_empty() {
        levels.push(Level::Same);
    }
    levels
}
