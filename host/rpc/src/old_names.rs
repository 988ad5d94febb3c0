//! The calls from before the API had versions.

use crate::dispatch::call_row;
use tenon_editor::{Args, Editor, Result, Value, list};

const PREFIXES: [(&str, &str); 5] = [
    ("vim_", "nvim_"),
    ("buffer_", "nvim_buf_"),
    ("window_", "nvim_win_"),
    ("tabpage_", "nvim_tabpage_"),
    ("ui_", "nvim_ui_"),
];
const RENAMED: [(&str, &str); 11] = [
    ("get_buffers", "list_bufs"),
    ("get_windows", "list_wins"),
    ("get_tabpages", "list_tabpages"),
    ("get_buffer", "get_buf"),
    ("get_window", "get_win"),
    ("get_current_buffer", "get_current_buf"),
    ("set_current_buffer", "set_current_buf"),
    ("get_current_window", "get_current_win"),
    ("set_current_window", "set_current_win"),
    ("change_directory", "set_current_dir"),
    ("name_to_color", "get_color_by_name"),
];

/// The old name of a function on a buffer, a window or a tab page.
pub fn of(name: &str) -> Option<String> {
    PREFIXES[1..4].iter().find_map(|(old, new)| Some(format!("{old}{}", name.strip_prefix(new)?)))
}

/// `None` when `method` is no such name.
pub fn call(ed: &mut Editor, method: &[u8], args: &[Value]) -> Option<Result<Value>> {
    let (prefix, rest) = PREFIXES.iter().find_map(|(old, new)| Some((*new, method.strip_prefix(old.as_bytes())?)))?;
    let rest = RENAMED.iter().find(|(old, _)| old.as_bytes() == rest).map_or(rest, |(_, new)| new.as_bytes());
    let mut run = |name: &[u8], args: &[Value]| call_row(ed, &[prefix.as_bytes(), name].concat(), args);
    Some(match (rest, args) {
        // These give the value that there was.
        (b"set_var", [named @ .., _]) | (b"del_var", named) => {
            let old = run(b"get_var", named).unwrap_or_default();
            run(rest, args).map(|_| old)
        }
        (b"get_line" | b"set_line" | b"del_line" | b"insert" | b"get_line_slice" | b"set_line_slice", [_, _, ..]) => {
            lines(&mut run, rest, Args(args))
        }
        _ => run(rest, args),
    })
}

type Run<'a> = dyn FnMut(&[u8], &[Value]) -> Result<Value> + 'a;

/// Here -1 is the last line, and a range says of each end whether it is included.
fn lines(run: &mut Run, name: &[u8], args: Args) -> Result<Value> {
    let index = |at| args.number(at).map(|index| if index < 0 { index.saturating_sub(1) } else { index });
    let (first, is_slice) = (index(1)?, name.ends_with(b"slice"));
    let (start, end) = match name {
        _ if is_slice => (first + i64::from(!args.flag(3)?), index(2)?.saturating_add(args.flag(4)?.into())),
        b"insert" => (args.number(1)?, args.number(1)?),
        _ => (first, first.saturating_add(1)),
    };
    let range = [args[0].clone(), start.into(), end.into(), (!is_slice).into()];
    let last = args.last().cloned().unwrap_or_default();
    let replacement = match name {
        b"get_line" => {
            return Args(&[run(b"get_lines", &range)?]).list(0).map(|lines| lines.get(0).unwrap_or_default());
        }
        b"get_line_slice" => return run(b"get_lines", &range),
        b"set_line" => list![last],
        b"del_line" => list![],
        _ => last,
    };
    run(b"set_lines", &[&range[..], &[replacement]].concat())
}
