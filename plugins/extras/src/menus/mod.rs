//! Menus. No menu bar is drawn; `:emenu` and `:popup` run their items.

mod define;
mod show;
mod tree;

use std::collections::BTreeMap;
use tenon_sdk::{ByteSlice, Host, Invocation, Result, bail, list};
use tree::{Item, Node, displayed};

const ALL_MODES: &str = "noxsict";

pub fn install(host: &mut Host) -> Result<()> {
    for prefix in ["", "a", "n", "v", "x", "s", "o", "i", "c", "tl"] {
        host.implement_commands(&format!("{prefix}menu {prefix}noremenu"), move |host, call| {
            define::define(host, call, prefix)
        })?;
        host.implement_commands(&format!("{prefix}unmenu"), move |host, call| define::remove(host, call, prefix))?;
    }
    host.implement_commands("tmenu tunmenu", |_, _| Ok(()))?;
    host.implement_commands("menutranslate", translate)?;
    host.implement_commands("emenu", run)?;
    host.implement_commands("popup", |host, call| pop_up(host, &call.arguments, call.bang))?;
    host.implement_function("extras#pointer_menu", |host, _| pop_up(host, b"PopUp", true).or(Ok(())))?;
    host.implement_function("extras#complete_menu", show::complete)?;
    host.implement_function("menu_get", show::menu_get)?;
    host.implement_function("menu_info", show::menu_info)
}

/// The modes, as letters of [`ALL_MODES`], that a prefix of a command or an argument names.
fn modes_named(name: &str) -> Option<&'static str> {
    Some(match name {
        "" | " " => "noxs",
        "!" => "ic",
        "a" => "noxsic",
        "v" => "xs",
        "tl" => "t",
        _ => ALL_MODES.find(name).filter(|_| name.len() == 1).map(|at| &ALL_MODES[at..=at])?,
    })
}

/// By the English name, in lowercase.
#[derive(Default)]
struct Translations(BTreeMap<String, String>);

fn translate(host: &mut Host, call: &Invocation) -> Result<()> {
    let (english, rest) = split_path(&call.arguments, false);
    let translations = host.state::<Translations>();
    match (&english[..], &split_path(rest, false).0[..]) {
        ([word], []) if word == "clear" => translations.borrow_mut().0.clear(),
        ([english], [other]) => {
            _ = translations.borrow_mut().0.insert(displayed(english).to_lowercase(), other.clone())
        }
        _ => bail!("E474: Invalid argument"),
    }
    Ok(())
}

/// The names of the path that `text` starts with, and what follows. With `whole`, blanks are part of it.
fn split_path(mut text: &[u8], whole: bool) -> (Vec<String>, &[u8]) {
    let mut parts = vec![Vec::new()];
    while let Some(part) = parts.last_mut() {
        text = match text {
            [b'\\', byte, rest @ ..] => (part.push(*byte), rest).1,
            [b'.', rest @ ..] => (parts.push(Vec::new()), rest).1,
            _ if text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"<tab>")) => {
                (part.push(b'\t'), &text[5..]).1
            }
            [byte, rest @ ..] if whole || !b" \t".contains(byte) => (part.push(*byte), rest).1,
            _ => break,
        };
    }
    parts.pop_if(|part| part.is_empty());
    (parts.iter().map(|part| part.to_str_lossy().into_owned()).collect(), text.trim_ascii_start())
}

/// As [`split_path`], with the names translated.
fn parse_path<'a>(host: &Host, text: &'a [u8], whole: bool) -> (Vec<String>, &'a [u8]) {
    let ((parts, rest), translations) = (split_path(text, whole), host.state::<Translations>());
    let translated =
        |part: String| translations.borrow().0.get(&displayed(&part).to_lowercase()).cloned().unwrap_or(part);
    (parts.into_iter().map(translated).collect(), rest)
}

fn current_mode(host: &mut Host) -> Result<&'static str> {
    Ok(match host.mode()?.as_bytes() {
        [b'n', b'o', ..] => "o",
        [b'v' | b'V' | 0x16, ..] => "x",
        [b's' | b'S' | 0x13, ..] => "s",
        [b'i' | b'R', ..] => "i",
        [b'c', ..] => "c",
        [b't', ..] => "t",
        _ => "n",
    })
}

fn type_keys(host: &mut Host, item: &Item) -> Result<()> {
    host.call("feedkeys", (&item.keys, if item.remap == '*' { "in" } else { "im" })).map(drop)
}

/// `:emenu`
fn run(host: &mut Host, call: &Invocation) -> Result<()> {
    let (mode, name) = match &call.arguments[..] {
        [letter @ (b'n' | b'v' | b's' | b'o' | b't' | b'i' | b'c'), b' ' | b'\t', name @ ..] => {
            (if *letter == b'v' { 'x' } else { char::from(*letter) }, name.trim_ascii_start())
        }
        [_, b' ' | b'\t', ..] => bail!("E475: Invalid argument: {}", call.arguments),
        name => (if call.count.is_some() { 'x' } else { 'n' }, name),
    };
    let path = parse_path(host, name, true).0;
    let root = Node::load(host, &path)?;
    let item = match root.find(&path)? {
        None => bail!("E334: Menu not found: {}", call.arguments),
        Some(node) if node.items.is_empty() => bail!("E333: Menu path must lead to a menu item"),
        Some(node) => node.items.iter().find(|item| item.mode == mode && item.enabled),
    };
    let Some(item) = item else { bail!("E335: Menu not defined for this mode") };
    if call.count.is_some() {
        let is_selected = (host.mark('<')?.line..=host.mark('>')?.line) == call.range;
        let lines = format!("{}GV{}G", call.range.start(), call.range.end());
        host.execute(format!("keepjumps normal! {}", if is_selected { "gv" } else { &lines }))?;
    }
    if !host.call("as_caller", ("expand", list!["<sfile>"])).is_ok_and(|script| script.is_truthy()) {
        return type_keys(host, item);
    }
    call.execute(host, &[if item.remap == '*' { &b"normal! "[..] } else { b"normal " }, &item.keys].concat())
}

/// Lets the user choose, level by level, and runs the item.
fn pop_up(host: &mut Host, name: &[u8], at_pointer: bool) -> Result<()> {
    let (path, mode) = (parse_path(host, name, true).0, current_mode(host)?);
    host.fire("MenuPopup", if mode == "x" { "v" } else { mode })?;
    let root = Node::load(host, &path)?;
    let is_usable =
        |node: &&Node| node.items_in(mode).iter().any(|item| item.enabled) && !tree::is_separator(&node.written);
    let Some(mut node) = root.find(&path)?.filter(is_usable) else { bail!("E337: Menu not found - check menu names") };
    while !node.children.is_empty() {
        let offered: Vec<&Node> = node.children.iter().filter(is_usable).collect();
        let chosen =
            host.call("menu_choose", (offered.iter().map(|node| node.name()).collect::<Vec<_>>(), at_pointer))?;
        let Some(chosen) = usize::try_from(chosen.number()?).ok().and_then(|index| offered.get(index)) else {
            return Ok(());
        };
        node = chosen;
    }
    node.items_in(mode).first().map_or(Ok(()), |item| type_keys(host, item))
}
