//! Completion in Insert mode: the list of matches, the choice among them, and the menu that shows it.

mod keys;
mod sources;

use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::{Dict, dict};

pub use self::keys::{after_typing, take_key};
pub use self::sources::{Gathering, Source};
use crate::prelude::*;

#[derive(Clone, Default)]
pub struct Item {
    pub word: Str,
    /// What a script said about it: `abbr`, `menu`, `kind`, `info`, `user_data` and its flags.
    details: Option<Dict>,
}

impl Item {
    pub fn of(word: impl Into<Str>) -> Item {
        Item { word: word.into(), details: None }
    }

    /// From a string or a dictionary; `None` when it is empty and may not be.
    pub fn from_value(value: &Value) -> Result<Option<Item>> {
        let item = match value {
            Value::Dict(details) => {
                Item { word: details.string("word")?.unwrap_or_default(), details: Some(details.clone()) }
            }
            value => Item::of(value.to_str()?),
        };
        Ok((!item.word.is_empty() || item.has("empty")).then_some(item))
    }

    fn has(&self, flag: &str) -> bool {
        self.details.as_ref().is_some_and(|details| details.flag(flag))
    }

    fn detail(&self, key: &str) -> Value {
        self.details.as_ref().and_then(|details| details.get(key)).unwrap_or_else(|| "".into())
    }

    pub fn to_dict(&self) -> Dict {
        let details = ["abbr", "menu", "kind", "info", "user_data"].map(|key| (key, self.detail(key)));
        [("word", Value::from(&self.word))].into_iter().chain(details).collect()
    }
}

pub struct Completion {
    pub source: Source,
    /// Where the text that is completed starts.
    start: Pos,
    /// That text as it was at first, and as the user has edited it since.
    original: Str,
    leader: Str,
    pub items: Vec<Item>,
    /// The indexes of the items that go with the leader.
    pub shown: Vec<usize>,
    /// An index into `shown`.
    pub selected: Option<usize>,
    /// Whether the text is the selected match, not the leader.
    inserted: bool,
    /// Whether Enter takes the selected match, and starts no line.
    enter_accepts: bool,
    /// Opened by 'autocomplete'.
    automatic: bool,
    /// The source is to be asked again whenever the leader changes.
    refreshes: bool,
}

#[derive(Default)]
pub struct Completing {
    pub active: Option<Completion>,
    /// CTRL-X has been typed, and waits for the key of a source.
    pub after_ctrl_x: bool,
    /// The keys that repeat what finished completions have done, for Insert mode to take.
    typed: Vec<Key>,
}

pub fn active(ed: &Editor) -> Option<&Completion> {
    ed.states.get::<Completing>()?.active.as_ref()
}

pub fn take_typed(ed: &mut Editor) -> Vec<Key> {
    std::mem::take(&mut ed.state::<Completing>().typed)
}

/// `complete()`
pub fn offer(ed: &mut Editor, col: usize, items: Vec<Item>) -> Result<()> {
    finish(ed, "discard")?;
    Completion::new(ed, Source::Script, col, items).begin(ed, Forward)
}

/// Selects one of the matches that are shown, or none.
pub fn select(ed: &mut Editor, index: Option<usize>, inserts: bool) -> Result<()> {
    let Some(mut completion) = ed.state::<Completing>().active.take() else { return Ok(()) };
    completion.selected = index.filter(|&index| index < completion.shown.len());
    completion.insert_choice(ed, inserts)?;
    completion.show(ed)
}

/// Ends the completion, if there is one, and leaves the text as it is.
pub fn finish(ed: &mut Editor, reason: &str) -> Result<()> {
    let Some(completion) = active(ed) else { return Ok(()) };
    let (chosen, text) = (completion.chosen().filter(|_| completion.inserted).map(Item::to_dict), completion.text(ed));
    let kept = crate::cmdline::common_start(&[completion.original.clone(), text.clone()], false).len();
    let erased = vec![Key::named(Named::Backspace); chars::clusters(&completion.original[kept..]).count()];
    let word = chosen.as_ref().and_then(|chosen| chosen.get("word")).unwrap_or_else(|| "".into());
    let details = dict! { "complete_word" => word, "complete_type" => completion.source.name(), "reason" => reason };
    ed.state::<Completing>().typed.extend(erased.into_iter().chain(crate::insert::keys_for_literal(&text[kept..])));
    ed.set_vvar("completed_item", chosen.unwrap_or_default());
    let announced = ed.fire(Event::CompleteDonePre);
    ed.state::<Completing>().active = None;
    (ed.display.menu, ed.display.label, ed.display.submode) = (None, None, "");
    crate::events::mode_changed(ed)?;
    announced.and_then(|_| ed.with_event(details, |ed| ed.fire(Event::CompleteDone))).map(drop)
}

impl Completion {
    fn new(ed: &Editor, source: Source, col: usize, mut items: Vec<Item>) -> Completion {
        let (cursor, mut seen) = (ed.cursor(), rustc_hash::FxHashSet::default());
        items.retain(|item| seen.insert(item.word.clone()) || item.has("dup"));
        let start = Pos::new(cursor.line, col.min(cursor.col));
        let original: Str = ed.cursor_line()[start.col..cursor.col].into();
        let shown = (0..items.len()).collect();
        Completion {
            source,
            start,
            leader: original.clone(),
            original,
            items,
            shown,
            selected: None,
            inserted: false,
            enter_accepts: false,
            automatic: false,
            refreshes: false,
        }
    }

    pub fn chosen(&self) -> Option<&Item> {
        self.items.get(*self.shown.get(self.selected?)?)
    }

    /// From where it starts to the cursor.
    pub fn text(&self, ed: &Editor) -> Str {
        ed.line(self.start.line).get(self.start.col..ed.cursor().col).unwrap_or_default().into()
    }

    fn put(&self, ed: &mut Editor, text: &[u8]) -> Result<()> {
        let old = self.text(ed);
        let kept = old.iter().zip(text).take_while(|(old, new)| old == new).count();
        crate::insert::insert_at_cursor(ed, old.len() - kept, &text[kept..])
    }

    /// Makes the first choice that 'completeopt' asks for.
    fn begin(mut self, ed: &mut Editor, direction: Direction) -> Result<()> {
        let wants = |flag| ed.option_has(opt::completeopt, flag);
        let (selects, inserts) = (!wants("noselect") && !self.automatic, !wants("noinsert"));
        if wants("longest")
            && !matches!(self.source, Source::Script | Source::Thesaurus)
            && !self.automatic
            && self.items.len() > 1
        {
            let words: Vec<Str> = self.items.iter().map(|item| item.word.clone()).collect();
            self.leader = crate::cmdline::common_start(&words, ed.flag(opt::ignorecase)).into();
            self.put(ed, &self.leader)?;
        } else if selects {
            self.step(ed, direction, inserts)?;
        }
        self.show(ed)
    }

    /// The leader stands between the last match and the first.
    fn step(&mut self, ed: &mut Editor, direction: Direction, inserts: bool) -> Result<()> {
        self.selected = match (self.selected, direction) {
            (None, Forward) => Some(0),
            (None, Backward) => self.shown.len().checked_sub(1),
            (Some(index), Forward) => Some(index + 1),
            (Some(index), Backward) => index.checked_sub(1),
        }
        .filter(|&index| index < self.shown.len());
        self.insert_choice(ed, inserts)
    }

    fn insert_choice(&mut self, ed: &mut Editor, inserts: bool) -> Result<()> {
        (self.inserted, self.enter_accepts) = (inserts && self.selected.is_some(), !inserts);
        self.put(ed, self.chosen().filter(|_| inserts).map_or(&self.leader, |item| &item.word))
    }

    /// Narrows the matches to those that go with the text as it now is.
    fn follow_text(&mut self, ed: &mut Editor) -> Result<()> {
        self.leader = self.text(ed);
        if self.source != Source::Script && (self.refreshes || self.leader.len() < self.original.len()) {
            self.items = self.source.gather(ed, Forward, self.automatic)?.map(|fresh| fresh.items).unwrap_or_default();
        }
        let (leader, is_fuzzy) = (&self.leader, ed.option_has(opt::completeopt, "fuzzy"));
        let fits = |item: &Item| {
            let mut letters = item.word.iter();
            let any_case = item.has("icase") || item.details.is_none() && sources::ignores_case(ed, leader);
            item.word
                .get(..leader.len())
                .is_some_and(|start| start == &leader[..] || any_case && start.eq_ignore_ascii_case(leader))
                || item.has("equal")
                || is_fuzzy && leader.iter().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(wanted)))
        };
        self.shown = (0..self.items.len()).filter(|&index| self.refreshes || fits(&self.items[index])).collect();
        let preselects = !self.automatic
            && ed.option_has(opt::completeopt, "noinsert")
            && !ed.option_has(opt::completeopt, "noselect");
        (self.selected, self.inserted) = ((preselects && !self.shown.is_empty()).then_some(0), false);
        self.enter_accepts = preselects;
        Ok(())
    }

    /// Makes it the active one, and brings the menu up to date.
    fn show(self, ed: &mut Editor) -> Result<()> {
        let wants = |flag| ed.option_has(opt::completeopt, flag);
        let least = if wants("menuone") || self.automatic {
            1
        } else if wants("menu") {
            2
        } else {
            usize::MAX
        };
        let row = |&index: &usize| {
            let item: &Item = &self.items[index];
            let text = |key| item.detail(key).to_str().unwrap_or_default();
            MenuItem {
                word: Some(text("abbr")).filter(|abbr| !abbr.is_empty()).unwrap_or(item.word.clone()),
                kind: text("kind"),
                extra: text("menu"),
            }
        };
        let menu = (self.shown.len() >= least).then(|| Menu {
            place: MenuPlace::Text(self.start.col),
            items: self.shown.iter().map(row).collect(),
            selected: self.selected,
        });
        let status = match (self.selected, self.shown.len()) {
            (_, 0) => "Pattern not found".into(),
            (None, _) => "Back at original".into(),
            (_, 1) => "The only match".into(),
            (Some(index), count) => format!("match {} of {count}", index + 1),
        };
        let details = dict! { "completed_item" => self.chosen().map(Item::to_dict).unwrap_or_default(), "size" => self.shown.len() };
        ed.display.label = (!self.automatic && !ed.option_has(opt::shortmess, "c")).then_some(status);
        (ed.display.menu, ed.display.submode) = (menu, "c");
        ed.state::<Completing>().active = Some(self);
        crate::events::mode_changed(ed)?;
        if ed.display.menu.is_some() {
            ed.with_event(details, |ed| ed.with_text_lock(|ed| ed.fire(Event::CompleteChanged)))?;
        }
        Ok(())
    }
}
