//! The file that `:profile` writes. Its columns are Vim's, since tools for coverage read them.

use std::cmp::Reverse;
use std::time::Duration;

use tenon_editor::files::path::with_tilde;
use tenon_editor::{Editor, Str};

use super::Subject;
use super::profile::{Record, Times};

const HEADING: &str = "count     total (s)      self (s)";
/// How many functions each summary names.
const RANKED: usize = 20;

fn seconds(time: Duration) -> String {
    format!("{:13.9}", time.as_secs_f64())
}

/// Of two times that are the same only one is given: the total if `prefers_total`.
fn columns(times: Times, prefers_total: bool) -> String {
    let shown = |time: Duration, is_preferred: bool| {
        if times.total == times.own && !is_preferred { String::new() } else { seconds(time) }
    };
    match times.count {
        0 => format!("{:width$}", "", width = HEADING.len() + 1),
        count => format!("{count:5} {:13} {:13} ", shown(times.total, prefers_total), shown(times.own, !prefers_total)),
    }
}

fn section(ed: &Editor, record: &Record, out: &mut Vec<u8>) {
    let Record { subject, name, whole, lines } = record;
    let times = format!("{} time{}", whole.count, if whole.count == 1 { "" } else { "s" });
    let head = match subject {
        Subject::Script(..) => format!("SCRIPT  {name}\nSourced {times}"),
        Subject::Function(function) => {
            let file = ed.script_files.path(function.context.script).map(|file| with_tilde(&Str::from(file)));
            let defined = file.map(|file| format!("    Defined: {file}:{}\n", function.template.first_line));
            format!("FUNCTION  {name}()\n{}Called {times}", defined.unwrap_or_default())
        }
    };
    let (total, own) = (seconds(whole.total), seconds(whole.own));
    out.extend(format!("{head}\nTotal time: {total}\n Self time: {own}\n\n{HEADING}\n").bytes());
    let mut row = 0;
    while let Some((text, next)) = subject.lines().and_then(|text| match subject {
        Subject::Function(_) => text.joined(row, false),
        Subject::Script(..) => Some((text.get(row)?.into(), row + 1)),
    }) {
        out.extend(columns(lines.get(&(row + 1)).copied().unwrap_or_default(), false).bytes());
        out.extend(text.iter().chain(b"\n"));
        row = next;
    }
    out.push(b'\n');
}

pub fn of(ed: &Editor, records: &[Record]) -> Vec<u8> {
    let (scripts, mut functions): (Vec<&Record>, Vec<&Record>) =
        records.iter().partition(|record| matches!(record.subject, Subject::Script(..)));
    let mut out = Vec::new();
    scripts.iter().chain(&functions).for_each(|record| section(ed, record, &mut out));
    for (title, by_total) in [("TOTAL", true), ("SELF", false)].into_iter().filter(|_| records.len() > scripts.len()) {
        functions.sort_by_key(|record| Reverse(if by_total { record.whole.total } else { record.whole.own }));
        out.extend(format!("FUNCTIONS SORTED ON {title} TIME\n{HEADING}  function\n").bytes());
        for record in functions.iter().take(RANKED) {
            out.extend(format!("{} {}()\n", columns(record.whole, by_total), record.name).bytes());
        }
        out.push(b'\n');
    }
    out
}
