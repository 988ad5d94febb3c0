//! `:menu`, `:unmenu` and their kin.

use super::tree::{self, Item, Node, USUAL_PRIORITY, displayed};
use super::{ALL_MODES, modes_named, parse_path, show};
use tenon_sdk::{BString, ByteSlice, Host, Invocation, Result, bail, list};

fn modes_of(call: &Invocation, prefix: &str) -> &'static str {
    modes_named(if call.bang && prefix.is_empty() { "!" } else { prefix }).unwrap_or_default()
}

/// What stands before the path.
#[derive(Default)]
struct Attributes {
    silent: bool,
    script: bool,
    priorities: Vec<usize>,
    /// `enable` or `disable`.
    switch: Option<bool>,
}

fn split_attributes(call: &Invocation) -> (Attributes, &[u8]) {
    let (mut attributes, mut text) =
        (Attributes { priorities: Vec::from_iter(call.count), ..Default::default() }, &call.arguments[..]);
    loop {
        let (word, rest) = text.split_at(text.find_byteset(b" \t").unwrap_or(text.len()));
        match word {
            b"<silent>" => attributes.silent = true,
            b"<script>" => attributes.script = true,
            b"enable" | b"disable" => attributes.switch = Some(word == b"enable"),
            _ if word == b"<special>" || word.starts_with(b"icon=") => {}
            [_, ..] if word.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.') => {
                let priority =
                    |number: &str| number.parse().ok().filter(|&number| number > 0).unwrap_or(USUAL_PRIORITY);
                attributes.priorities = word.to_str_lossy().split('.').map(priority).collect();
            }
            _ => return (attributes, text),
        }
        text = rest.trim_ascii_start();
    }
}

/// The items of some modes at or below a path, in which a last `*` stands for all.
fn existing(host: &mut Host, path: &[String], modes: &str) -> Result<Vec<Item>> {
    let (wanted, is_all) =
        path.split_last().filter(|(last, _)| *last == "*").map_or((path, false), |(_, rest)| (rest, true));
    let root = Node::load(host, wanted)?;
    let Some(node) = root.find(wanted)? else { bail!("E329: No menu \"{}\"", wanted.last().map_or("", |name| name)) };
    let items = node.items_in(modes);
    if items.is_empty() && !is_all && !node.items_in(ALL_MODES).is_empty() && !wanted.is_empty() {
        bail!("E328: Menu only exists in another mode");
    }
    Ok(items.into_iter().cloned().collect())
}

fn check_new_path(host: &mut Host, path: &[String]) -> Result<()> {
    if path.iter().any(|name| displayed(name).is_empty()) {
        bail!("E792: Empty menu name");
    }
    if tree::exists(host, path, false)? {
        bail!("E330: Menu path must not lead to a sub-menu");
    }
    if path.len() < 2 {
        bail!("E331: Must not add menu items directly to menu bar");
    }
    for len in 1..path.len() {
        if tree::is_separator(&path[len - 1]) {
            bail!("E332: Separator cannot be part of a menu path");
        }
        if tree::exists(host, &path[..len], true)? {
            bail!("E327: Part of menu-item path is not sub-menu");
        }
    }
    Ok(())
}

/// The keys of `:amenu` are for Normal mode, so other modes are left for them, and then taken up again.
fn from_any_mode(keys: &[u8], mode: char) -> BString {
    let (before, after): (&[u8], &[u8]) = match mode {
        'i' => (b"\x1c\x0f", b""),
        'n' => (b"", b""),
        _ => (b"\x03", b"\x1c\x07"),
    };
    [before, keys, after].concat().into()
}

pub fn define(host: &mut Host, call: &Invocation, prefix: &str) -> Result<()> {
    let ((attributes, text), modes) = (split_attributes(call), modes_of(call, prefix));
    if text.starts_with(b".") {
        bail!("E475: Invalid argument: {}", text.as_bstr());
    }
    let (path, written) = parse_path(host, text, false);
    if let Some(enabled) = attributes.switch {
        return existing(host, &path, modes)?.into_iter().try_for_each(|item| Item { enabled, ..item }.store(host));
    }
    if written.is_empty() {
        return existing(host, &path, modes).and_then(|_| show::list(host, &path, modes));
    }
    check_new_path(host, &path)?;
    let is_nothing = written.eq_ignore_ascii_case(b"<nop>");
    let keys = match is_nothing {
        true => BString::default(),
        false => host.call("as_caller", ("nvim_replace_termcodes", list![written, true, true, true]))?.to_text()?,
    };
    let keeps_mode =
        prefix != "a" || is_nothing || written.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"<cmd>"));
    let remap = match () {
        () if attributes.script => '&',
        () if call.name.contains("nore") => '*',
        () => ' ',
    };
    let path: Vec<_> =
        path.into_iter().zip(attributes.priorities.into_iter().chain(std::iter::repeat(USUAL_PRIORITY))).collect();
    modes.chars().try_for_each(|mode| {
        let keys = if keeps_mode { keys.clone() } else { from_any_mode(&keys, mode) };
        Item { path: path.clone(), mode, keys, remap, silent: attributes.silent, enabled: true }.store(host)
    })
}

pub fn remove(host: &mut Host, call: &Invocation, prefix: &str) -> Result<()> {
    let (path, rest) = parse_path(host, &call.arguments, false);
    if !rest.is_empty() {
        bail!("E488: Trailing characters: {}", rest.as_bstr());
    }
    existing(host, &path, modes_of(call, prefix))?.iter().try_for_each(|item| item.remove(host))
}
