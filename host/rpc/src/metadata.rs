//! The description of the API that clients read, made from the rows themselves.

use crate::msgpack::Handle;
use crate::{old_names, remote_only, ui};
use tenon_editor::{Builtin, Dict, Editor, Value, dict, list};

pub fn handle_returned_by(method: &[u8]) -> Option<Handle> {
    Some(match method.strip_prefix(b"nvim_")? {
        b"list_bufs" | b"get_current_buf" | b"create_buf" | b"win_get_buf" => Handle::Buffer,
        b"list_wins" | b"get_current_win" | b"open_win" | b"tabpage_list_wins" | b"tabpage_get_win" => Handle::Window,
        b"list_tabpages" | b"get_current_tabpage" | b"win_get_tabpage" => Handle::Tabpage,
        _ => return None,
    })
}

/// Neovim's name for one of the types of [`Builtin::types`].
fn api_type(own: &str) -> &'static str {
    match own.split(['|', '<']).next() {
        Some("number") => "Integer",
        Some("bool") => "Boolean",
        Some("float") => "Float",
        Some("string") => "String",
        Some("list") => "Array",
        Some("dict") => "Dict",
        Some("func") => "LuaRef",
        _ => "Object",
    }
}

fn parameter((name, own_type): (&str, &str)) -> Value {
    let kind = match name {
        "buffer" => "Buffer",
        "window" => "Window",
        "tabpage" => "Tabpage",
        _ => api_type(own_type),
    };
    list![kind, name]
}

fn function(row: &Builtin) -> Dict {
    let signature = row.doc.split_once(')').map_or("", |(signature, _)| signature);
    let names = signature.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    let (types, result) = row.types.trim_start_matches('(').split_once("): ").unwrap_or_default();
    let parameters = names.zip(types.split(", ")).map(parameter);
    let result = match handle_returned_by(row.name.as_bytes()) {
        Some(kind) if row.name.contains("_list_") => format!("ArrayOf({kind:?})"),
        Some(kind) => format!("{kind:?}"),
        None => api_type(result).into(),
    };
    let is_method = ["nvim_buf_", "nvim_win_", "nvim_tabpage_"].iter().any(|prefix| row.name.starts_with(prefix));
    let entry = dict! {
        "name" => row.name, "parameters" => Value::list(parameters), "return_type" => result, "method" => is_method,
        "since" => 1,
    };
    if row.doc.ends_with("Deprecated.") {
        entry.insert("deprecated_since", API_LEVEL);
    }
    entry
}

const API_LEVEL: i64 = 13;

pub fn describe(ed: &Editor) -> Dict {
    let is_public = |row: &&Builtin| row.name.starts_with("nvim_") && !row.name.starts_with("nvim__");
    let mut rows: Vec<_> = ed.functions.builtins().chain(remote_only::ROWS).filter(is_public).collect();
    rows.sort_by_key(|row| row.name);
    let old = rows.iter().filter_map(|row| {
        let entry = function(row);
        entry.insert("name", old_names::of(row.name)?);
        entry.insert("deprecated_since", 1);
        Some(entry)
    });
    let functions = Value::list(rows.iter().map(|row| function(row)).chain(old));
    let version = dict! {
        "major" => 0, "minor" => 11, "patch" => 4, "api_level" => API_LEVEL, "api_compatible" => 0,
        "prerelease" => false, "api_prerelease" => false, "build" => concat!("tenon-", env!("CARGO_PKG_VERSION")),
    };
    let handle = |kind: Handle, prefix| dict! { "id" => kind as i64, "prefix" => prefix };
    let types = dict! {
        "Buffer" => handle(Handle::Buffer, "nvim_buf_"), "Window" => handle(Handle::Window, "nvim_win_"),
        "Tabpage" => handle(Handle::Tabpage, "nvim_tabpage_"),
    };
    let events =
        ui::EVENTS.split_whitespace().map(|name| dict! { "name" => name, "parameters" => list![], "since" => 1 });
    dict! {
        "version" => version, "functions" => functions, "types" => types,
        "error_types" => dict! { "Exception" => dict! { "id" => 0 }, "Validation" => dict! { "id" => 1 } },
        "ui_options" => Value::list(ui::OPTIONS), "ui_events" => Value::list(events),
    }
}
