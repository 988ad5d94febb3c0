//! Other processes, as `/proc` shows them.

use super::args::row;
use std::fs;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, dict};

pub const ROWS: &[Builtin] = &[
    row!(1, describe, "nvim_get_proc({pid}): the `name`, `pid` and `ppid` of a process, or nil.")
        .types("(number): any"),
    row!(1, children, "nvim_get_proc_children({pid}): the ids of the processes that it started.")
        .types("(number): list"),
];

fn process_id(args: Args) -> Result<i64> {
    match args.number(0)? {
        _ if !cfg!(target_os = "linux") => bail!("Processes can only be looked up on Linux"),
        id @ 1.. => Ok(id),
        id => bail!("Invalid 'pid': {id}"),
    }
}

fn name_and_parent(id: i64) -> Option<(String, i64)> {
    let status = fs::read(format!("/proc/{id}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    let field = |label| status.lines().find_map(|line| line.strip_prefix(label)).map(str::trim);
    Some((field("Name:")?.to_owned(), field("PPid:")?.parse().ok()?))
}

fn describe(_: &mut Editor, args: Args) -> Result<Value> {
    let id = process_id(args)?;
    let details = name_and_parent(id).map(|(name, parent)| dict! { "name" => name, "pid" => id, "ppid" => parent });
    Ok(details.map_or(Value::Null, Value::from))
}

fn children(_: &mut Editor, args: Args) -> Result<Value> {
    let own = process_id(args)?;
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let all = entries.filter_map(|entry| entry.file_name().to_str()?.parse::<i64>().ok());
    Ok(Value::list(all.filter(|&id| name_and_parent(id).is_some_and(|(_, parent)| parent == own))))
}
