//! The menus as a tree. The editor stores each item of each mode, so that it goes with the plugin that defined it.

use tenon_sdk::{BString, Host, Result, Value, bail, dict, list};

const TABLE: &str = "menu";
/// In a key of that table, what follows each name of the path. The letter of the mode ends the key.
const SEPARATOR: char = '\x01';

pub const USUAL_PRIORITY: usize = 500;

/// A name without its `&` and its accelerator.
pub fn displayed(written: &str) -> String {
    let name = written.split('\t').next().unwrap_or_default();
    name.split("&&").map(|piece| piece.replace('&', "")).collect::<Vec<_>>().join("&")
}

pub fn is_separator(name: &str) -> bool {
    name.starts_with('-') && name.ends_with('-')
}

#[derive(Clone)]
pub struct Item {
    /// Each name of its path as it was written, and its priority.
    pub path: Vec<(String, usize)>,
    /// One of `noxsict`.
    pub mode: char,
    pub keys: BString,
    /// As a listing shows it: `*` for none, `&` for those of a script, or a space.
    pub remap: char,
    pub silent: bool,
    pub enabled: bool,
}

fn key_of<'a>(path: impl IntoIterator<Item = &'a str>) -> String {
    path.into_iter().map(|name| format!("{}{SEPARATOR}", displayed(name))).collect()
}

impl Item {
    fn key(&self) -> String {
        format!("{}{SEPARATOR}{}", key_of(self.path.iter().map(|(name, _)| name.as_str())), self.mode)
    }

    pub fn store(&self, host: &mut Host) -> Result<()> {
        let path: Value = self.path.iter().map(|(name, priority)| list![name, *priority]).collect();
        let details = dict! {
            "path" => path, "keys" => &self.keys, "remap" => self.remap.to_string(), "silent" => self.silent,
            "enabled" => self.enabled,
        };
        crate::store(host, TABLE, self.key().as_bytes(), details)
    }

    pub fn remove(&self, host: &mut Host) -> Result<()> {
        crate::store(host, TABLE, self.key().as_bytes(), Value::Null)
    }

    fn from_entry(entry: &Value) -> Option<Item> {
        let details = &entry[1];
        Some(Item {
            path: details["path"].items().iter().map(|part| (part[0].text().into_owned(), part[1].size())).collect(),
            mode: entry[0].text().chars().last()?,
            keys: details["keys"].bytes().into(),
            remap: details["remap"].text().chars().next()?,
            silent: details["silent"].is_truthy(),
            enabled: details["enabled"].is_truthy(),
        })
    }
}

/// Whether `path` names an item, or with `is_item` false a menu that has some.
pub fn exists(host: &mut Host, path: &[String], is_item: bool) -> Result<bool> {
    let start = key_of(path.iter().map(String::as_str));
    let own = format!("{start}{SEPARATOR}");
    let found = host.call("plugin_stored", (TABLE, if is_item { &own } else { &start }))?;
    Ok(found.items().iter().any(|entry| entry[0].bytes().starts_with(own.as_bytes()) == is_item))
}

#[derive(Default)]
pub struct Node {
    pub written: String,
    pub priority: usize,
    /// By priority, and then in the order of their making.
    pub children: Vec<Node>,
    pub items: Vec<Item>,
}

impl Node {
    /// The root, with at least all that is on the way to `path` and below it.
    pub fn load(host: &mut Host, path: &[String]) -> Result<Node> {
        let mut root = Node::default();
        let stored = host.call("plugin_stored", (TABLE, key_of(path.first().map(String::as_str))))?;
        for item in stored.items().iter().filter_map(Item::from_entry) {
            let leaf = item.path.iter().fold(&mut root, |node, (name, priority)| node.child(name, *priority));
            leaf.items.push(item);
            leaf.items.sort_by_key(|item| "nxsoict".find(item.mode));
        }
        Ok(root)
    }

    fn child(&mut self, written: &str, priority: usize) -> &mut Node {
        let name = displayed(written);
        let index = self.children.iter().position(|child| child.name() == name).unwrap_or_else(|| {
            let index = self.children.partition_point(|child| child.priority <= priority);
            self.children.insert(index, Node { written: written.to_owned(), priority, ..Node::default() });
            index
        });
        &mut self.children[index]
    }

    pub fn name(&self) -> String {
        displayed(&self.written)
    }

    /// `None` when there is no such menu.
    pub fn find(&self, path: &[String]) -> Result<Option<&Node>> {
        let Some((first, rest)) = path.split_first() else { return Ok(Some(self)) };
        if !self.items.is_empty() {
            bail!("E327: Part of menu-item path is not sub-menu");
        }
        self.children.iter().find(|child| child.name() == displayed(first)).map_or(Ok(None), |child| child.find(rest))
    }

    /// Its own and all below it, of some modes.
    pub fn items_in(&self, modes: &str) -> Vec<&Item> {
        let own = self.items.iter().filter(|item| modes.contains(item.mode));
        own.chain(self.children.iter().flat_map(|child| child.items_in(modes))).collect()
    }
}
