//! Menus as listings, as completions and as dictionaries.

use super::tree::{Item, Node};
use super::{ALL_MODES, modes_named, parse_path};
use tenon_sdk::{BString, ByteSlice, Host, Result, Value, dict, escape};

fn keys_text(host: &mut Host, item: &Item) -> Result<BString> {
    let text = host.call("keytrans", (&item.keys,))?.bytes().replace("<Space>", " ").replace("<lt>", "<");
    Ok(if text.is_empty() { "<Nop>".into() } else { text.into() })
}

fn list_node(host: &mut Host, node: &Node, modes: &str, depth: usize) -> Result<()> {
    if node.items_in(modes).is_empty() {
        return Ok(());
    }
    let head = format!("{}{} ", "  ".repeat(depth), node.priority);
    host.echo_line(&[(head.as_bytes(), ""), (node.written.replace('\t', "^I").as_bytes(), "Directory")])?;
    for item in node.items.iter().filter(|item| modes.contains(item.mode)) {
        let mode = if item.mode == 'x' { 'v' } else { item.mode };
        let (silent, disabled) = (if item.silent { 's' } else { ' ' }, if item.enabled { ' ' } else { '-' });
        let row =
            format!("{}{mode}{}{silent}{disabled} {}", "  ".repeat(depth + 2), item.remap, keys_text(host, item)?);
        host.echo_line(&[(row.as_bytes(), "")])?;
    }
    node.children.iter().try_for_each(|child| list_node(host, child, modes, depth + 1))
}

pub fn list(host: &mut Host, path: &[String], modes: &str) -> Result<()> {
    host.echo_line(&[(b"--- Menus ---", "Title")])?;
    let root = Node::load(host, path)?;
    match root.find(path)? {
        Some(node) if !path.is_empty() => list_node(host, node, modes, 0),
        _ => root.children.iter().try_for_each(|child| list_node(host, child, modes, 0)),
    }
}

pub fn complete(host: &mut Host, given: &Value) -> Result<Vec<BString>> {
    let word = given[0].bytes();
    let parent = &word[..word.rfind_byte(b'.').map_or(0, |dot| dot + 1)];
    let path = parse_path(host, parent, true).0;
    let root = Node::load(host, &path)?;
    let below = root.find(&path).ok().flatten().map_or(&[][..], |node| &node.children);
    let spelled = |node: &Node| {
        let dot: &[u8] = if node.children.is_empty() { b"" } else { b"." };
        BString::from([parent.as_bytes(), &escape(node.name().as_bytes(), b" .\\"), dot].concat())
    };
    Ok(below.iter().map(spelled).filter(|name| name.starts_with(word)).collect())
}

/// As the prefix of the command that would define them all.
fn modes_text(node: &Node) -> String {
    let items = node.items_in(ALL_MODES);
    let letters: String = ALL_MODES.chars().filter(|&mode| items.iter().any(|item| item.mode == mode)).collect();
    let whole = ["a", " ", "!", "tl"].into_iter().find(|name| modes_named(name) == Some(&letters));
    whole.map_or_else(|| letters.replace("xs", "v"), str::to_owned)
}

fn shortcut_and_accelerator(node: &Node) -> (String, Option<&str>) {
    let (name, accelerator) =
        node.written.split_once('\t').map_or((&*node.written, None), |(name, rest)| (name, Some(rest)));
    (name.replace("&&", "").split('&').nth(1).into_iter().flat_map(|rest| rest.chars().take(1)).collect(), accelerator)
}

fn describe_all<'a>(host: &mut Host, nodes: impl IntoIterator<Item = &'a Node>, modes: &str) -> Result<Value> {
    let used: Vec<&Node> = nodes.into_iter().filter(|node| !node.items_in(modes).is_empty()).collect();
    used.into_iter().map(|node| describe(host, node, modes)).collect()
}

fn describe(host: &mut Host, node: &Node, modes: &str) -> Result<Value> {
    let (name, (shortcut, accelerator)) = (node.name(), shortcut_and_accelerator(node));
    let is_hidden = name.starts_with(']') || name.starts_with("PopUp");
    let mut details = dict! { "name" => name, "priority" => node.priority, "hidden" => usize::from(is_hidden) };
    if !shortcut.is_empty() {
        details.set("shortcut", shortcut);
    }
    accelerator.into_iter().for_each(|text| details.set("actext", text));
    if node.items.is_empty() {
        details.set("submenus", describe_all(host, &node.children, modes)?);
        return Ok(details);
    }
    let mut mappings = dict! {};
    for item in node.items.iter().filter(|item| modes.contains(item.mode)) {
        let mapping = dict! {
            "rhs" => host.call("keytrans", (&item.keys,))?, "silent" => usize::from(item.silent),
            "enabled" => usize::from(item.enabled), "noremap" => usize::from(item.remap != ' '),
            "sid" => usize::from(item.remap == '*'),
        };
        mappings.set(item.mode.to_string().replace('x', "v").replace('t', "tl"), mapping);
    }
    details.set("mappings", mappings);
    Ok(details)
}

/// Neovim's form.
pub fn menu_get(host: &mut Host, given: &Value) -> Result<Value> {
    let (path, named) = (parse_path(host, &given[0].to_text()?, true).0, given[1].text());
    let modes = modes_named(&named).filter(|_| !named.is_empty()).unwrap_or(ALL_MODES);
    let root = Node::load(host, &path)?;
    if path.is_empty() {
        describe_all(host, &root.children, modes)
    } else {
        describe_all(host, root.find(&path)?, modes)
    }
}

pub fn menu_info(host: &mut Host, given: &Value) -> Result<Value> {
    let modes = if given[1].is_null() { Default::default() } else { given[1].to_text()? };
    let (path, modes) =
        (parse_path(host, &given[0].to_text()?, true).0, modes_named(&modes.to_str_lossy()).unwrap_or("noxs"));
    let root = Node::load(host, &path)?;
    let Some(node) = root.find(&path).ok().flatten().filter(|node| !node.items_in(modes).is_empty()) else {
        return Ok(dict! {});
    };
    let mut details = dict! {};
    if !path.is_empty() {
        let (shortcut, accelerator) = shortcut_and_accelerator(node);
        details = dict! {
            "name" => &node.written, "display" => node.name(), "shortcut" => shortcut, "priority" => node.priority,
            "modes" => modes_text(node),
        };
        accelerator.into_iter().for_each(|text| details.set("accel", text));
    }
    match node.items.iter().find(|item| modes.contains(item.mode)) {
        Some(item) => {
            details.set("rhs", keys_text(host, item)?);
            let flags = [
                ("noremenu", item.remap == '*'),
                ("script", item.remap == '&'),
                ("silent", item.silent),
                ("enabled", item.enabled),
            ];
            flags.into_iter().for_each(|(key, flag)| details.set(key, flag));
        }
        None => details.set("submenus", node.children.iter().map(Node::name).collect::<Vec<_>>()),
    }
    Ok(details)
}
