//! Which items may begin in a given place. Working that out through clusters is slow, so it is remembered.

use super::state::{Contents, State};
use crate::items::{Definitions, Item};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Menu {
    /// Matches and regions, by priority.
    pub items: Vec<Rc<Item>>,
    keywords: FxHashSet<*const Item>,
}

impl Menu {
    pub fn has_keywords(&self) -> bool {
        !self.keywords.is_empty()
    }

    pub fn has_keyword(&self, item: &Rc<Item>) -> bool {
        self.keywords.contains(&Rc::as_ptr(item))
    }
}

/// By the addresses of a list and of a container, which stay put as long as the definitions do.
#[derive(Default)]
pub struct Menus(FxHashMap<(usize, usize), Rc<Menu>>);

impl Menus {
    pub fn at(&mut self, definitions: &Definitions, state: &State) -> Rc<Menu> {
        let (contents, container) = match state.leader.as_ref().and_then(|leader| leader.options.next_group.clone()) {
            Some(list) => (Contents::Listed(list), None),
            None => (state.frames.last().map_or(Contents::TopLevel, |frame| frame.contents.clone()), state.container()),
        };
        let list = match &contents {
            Contents::Nothing => 0,
            Contents::TopLevel => 1,
            Contents::Listed(list) => Rc::as_ptr(list).addr(),
        };
        let key = (list, container.map_or(0, |item| Rc::as_ptr(item).addr()));
        self.0.entry(key).or_insert_with(|| Rc::new(compile(definitions, &contents, container))).clone()
    }
}

fn compile(definitions: &Definitions, contents: &Contents, container: Option<&Rc<Item>>) -> Menu {
    let mut menu = Menu::default();
    for item in definitions.items.iter().rev() {
        let is_listed = match contents {
            Contents::Nothing => false,
            Contents::TopLevel => !item.options.contained,
            Contents::Listed(list) => definitions.includes(list, item),
        };
        let invites_itself = || {
            item.options
                .contained_in
                .as_ref()
                .zip(container)
                .is_some_and(|(list, around)| definitions.includes(list, around))
        };
        match (is_listed || invites_itself(), item.openers()) {
            (false, _) => {}
            (true, []) => _ = menu.keywords.insert(Rc::as_ptr(item)),
            (true, _) => menu.items.push(item.clone()),
        }
    }
    menu
}
