//! The keys that look up the word under the cursor.

use crate::jump::Request;
use crate::search::{self, Action};
use tenon_sdk::{BString, Host, Pattern, Result, Window, bail, dict, escape};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("tags#key", |host, given| {
        let count = Some(given[0]["count"].size()).filter(|&count| count > 0);
        identifier(host)?.map_or(Ok(()), |word| look_up(host, &given[0]["keys"].text(), word, count))
    })
}

/// The word under the cursor, or the selection, which this ends. `None`, with a beep, for one of several lines.
fn identifier(host: &mut Host) -> Result<Option<BString>> {
    let mode = host.call("mode", ())?;
    if !matches!(&*mode.text(), "v" | "V" | "\x16") {
        return match host.expand("<cword>")? {
            word if !Pattern::new(host, r"\k")?.is_match(host, &word)? => bail!("E349: No identifier under cursor"),
            word => Ok(Some(word)),
        };
    }
    let ends = (host.call("getpos", ("v",))?, host.call("getpos", (".",))?);
    let lines = host.call("getregion", (ends.0, ends.1, dict! { "type" => mode }))?;
    host.execute("normal! \x1b")?;
    let [line] = lines.items() else { return host.execute("normal! \x1b").map(|()| None) };
    let start = host.mark('<')?;
    Window::CURRENT.set_cursor(host, start)?;
    Ok(Some(line.bytes().into()))
}

fn look_up(host: &mut Host, keys: &str, word: BString, count: Option<usize>) -> Result<()> {
    let command = match keys {
        "<C-]>" if host.option_value("buftype")?.bytes() == "help" => {
            return host.execute([b"help ", &escape(&word, b"\\|\"\n")[..]].concat());
        }
        "<C-]>" => "tag",
        "g]" => "tselect",
        "g<C-]>" => "tjump",
        "<C-W>]" => "stag",
        "<C-W>g]" => "stselect",
        "<C-W>g<C-]>" => "stjump",
        "<C-W>}" => "ptag",
        "<C-W>g}" => "ptjump",
        _ => return search_included(host, keys, word, count),
    };
    Request { command, count, force: false, is_at_cursor: true }.go_by_name(host, &word)
}

/// `[i`, `]I`, `[ CTRL-D`, `CTRL-W d` and the rest.
fn search_included(host: &mut Host, keys: &str, word: BString, count: Option<usize>) -> Result<()> {
    let last = keys.strip_prefix("<C-W>").unwrap_or(&keys[1..]);
    let definitions = matches!(last, "d" | "D" | "<C-D>");
    let action = match last {
        _ if keys.starts_with("<C-W>") => Action::Split,
        "i" | "d" => Action::Show,
        "I" | "D" => Action::List,
        _ => Action::Jump,
    };
    let first = if keys.starts_with(']') { Window::CURRENT.cursor(host)?.line + 1 } else { 1 };
    let request = search::Request {
        wanted: if definitions { word } else { escape(&word, b"\\.*$^~[") },
        whole_word: true,
        definitions,
        in_comments: count.is_some() || action == Action::List,
        lines: first..usize::MAX,
        count: count.unwrap_or(1),
        action,
    };
    request.run(host)
}
