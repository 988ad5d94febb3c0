//! Stepping through completions on the command line, as 'wildmode' says.

use bstr::ByteSlice;
use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::options::split_list;

use super::{Reader, complete, line, splice};
use crate::prelude::*;

pub struct Matches {
    /// Where the word that is completed starts in the line.
    start: usize,
    typed: Vec<u8>,
    items: Vec<Str>,
    selected: Option<usize>,
    /// How many times 'wildchar' has been typed before.
    presses: usize,
    are_files: bool,
    is_listed: bool,
}

/// What one press of 'wildchar' does: a part of 'wildmode'.
struct Stage {
    full: bool,
    longest: bool,
    list: bool,
    lastused: bool,
    noselect: bool,
    noinsert: bool,
}

impl Stage {
    fn of(ed: &Editor, presses: usize) -> Stage {
        let parts = split_list(&ed.string(opt::wildmode));
        let part = parts.get(presses).or(parts.last()).cloned().unwrap_or_default();
        let has = |word: &str| part.split_str(":").any(|own| own == word.as_bytes());
        Stage {
            full: has("full"),
            longest: has("longest"),
            list: has("list"),
            lastused: has("lastused"),
            noselect: has("noselect") && ed.flag(opt::wildmenu),
            noinsert: has("noinsert") && ed.flag(opt::wildmenu),
        }
    }

    fn shows_matches(&self) -> bool {
        self.list || self.full
    }

    /// Whether, as the first stage, it leaves the line as it was typed.
    fn holds_back(&self, ed: &Editor) -> bool {
        self.noselect || self.noinsert || self.list && !ed.user_speaks_neovim()
    }
}

/// The completion that is going on, for scripts. It outlasts the `<CR>` that ends the line.
#[derive(Default)]
pub struct Completing {
    /// The line as it was typed.
    pub original: Str,
    pub items: Vec<Str>,
    pub selected: Option<usize>,
    /// Whether `wildtrigger()` has asked for one.
    is_wanted: bool,
}

impl Completing {
    pub fn of(ed: &mut Editor) -> &mut Completing {
        ed.state()
    }
}

/// Starts a completion before the next key is read, unless one is showing or more keys are waiting.
pub fn trigger_completion(ed: &mut Editor) {
    if ed.cmdline.is_some() && ed.display.menu.is_none() && !ed.typeahead.has_keys() {
        ed.state::<Completing>().is_wanted = true;
        ed.typeahead.unread(Key::named(Named::Ignore));
    }
}

/// The longest start that all of `items` share.
pub fn common_start(items: &[Str], ignore_case: bool) -> &[u8] {
    let Some(first) = items.first() else { return b"" };
    let shared = |other: &Str| {
        first.iter().zip(other.iter()).take_while(|(a, b)| a == b || ignore_case && a.eq_ignore_ascii_case(b)).count()
    };
    &first[..chars::cluster_start(first, items.iter().map(shared).min().unwrap_or(0))]
}

/// The last part of a path, as lists show it.
fn short_name(item: &[u8]) -> &[u8] {
    &item[item[..item.len().saturating_sub(1)].rfind_byte(b'/').map_or(0, |slash| slash + 1)..]
}

/// The folder above `folder`, which is empty or ends in a slash.
fn parent_folder(folder: &[u8]) -> Vec<u8> {
    match short_name(folder) {
        b"/" => folder.to_vec(),
        b"" | b"../" => [folder, b"../"].concat(),
        name => folder[..folder.len() - name.len()].to_vec(),
    }
}

impl Matches {
    fn put(&self, ed: &mut Editor, text: &[u8]) {
        let cursor = line(ed).cursor;
        splice(ed, self.start..cursor, text);
    }

    fn select(&mut self, ed: &mut Editor, selected: Option<usize>) {
        (self.selected, ed.state::<Completing>().selected) = (selected, selected);
        self.put(ed, selected.map_or(&self.typed, |index| &self.items[index]));
        ed.display.menu.iter_mut().for_each(|menu| menu.selected = selected);
    }

    /// What was typed stands between the last match and the first.
    fn step(&mut self, ed: &mut Editor, forward: bool) {
        let next = match (self.selected, forward) {
            (None, true) => Some(0),
            (None, false) => Some(self.items.len() - 1),
            (Some(index), true) => Some(index + 1).filter(|&next| next < self.items.len()),
            (Some(index), false) => index.checked_sub(1),
        };
        self.select(ed, next);
    }

    /// It stops at either end before it goes on to what was typed.
    fn page(&mut self, ed: &mut Editor, forward: bool) {
        const KEPT_IN_VIEW: usize = 2;
        let (last, rows) = (
            self.items.len() - 1,
            Some(ed.size(opt::pumheight)).filter(|&rows| rows > 0).unwrap_or(ed.screen_size().0 - 1),
        );
        let page = rows.min(last + 1).saturating_sub(KEPT_IN_VIEW).max(1);
        match self.selected {
            Some(index) if forward && index < last => self.select(ed, Some(last.min(index + page))),
            Some(index @ 1..) if !forward => self.select(ed, Some(index.saturating_sub(page))),
            _ => self.step(ed, forward),
        }
    }

    /// Tells whether that is more than was there.
    fn put_common(&self, ed: &mut Editor) -> bool {
        let common = common_start(&self.items, ed.flag(opt::ignorecase) || ed.flag(opt::wildignorecase));
        let is_longer = common.len() > self.typed.len();
        if is_longer {
            self.put(ed, common);
        }
        is_longer
    }

    fn show_menu(&self, ed: &mut Editor) {
        let place =
            if ed.option_has(opt::wildoptions, "pum") { MenuPlace::Cmdline(self.start) } else { MenuPlace::Row };
        let items =
            self.items.iter().map(|item| MenuItem { word: short_name(item).into(), ..MenuItem::default() }).collect();
        ed.display.menu = ed.flag(opt::wildmenu).then_some(Menu { place, items, selected: self.selected });
    }

    fn list(&self, ed: &mut Editor) -> Result<()> {
        const GAP: usize = 2;
        let width = self.items.iter().map(|item| chars::str_width(short_name(item))).max().unwrap_or(0) + GAP;
        let rows = self.items.len().div_ceil(((ed.screen_size().1 + GAP) / width).max(1));
        let typed = line(ed).clone();
        ed.show_entered(&Str::concat(&[&typed.prompt, &chars::printable(&typed.text)]));
        ed.begin_listing();
        for row in 0..rows {
            let cell = |item: &Str| [short_name(item), &spaces(width - chars::str_width(short_name(item)))].concat();
            ed.echo(self.items.iter().skip(row).step_by(rows).flat_map(cell).collect::<Vec<u8>>().trim_ascii_end());
        }
        ed.page_listing()
    }
}

impl Reader {
    /// Whether anything can be completed here. Where not, the keys for it are typed as text.
    fn has_context(&self, ed: &mut Editor) -> bool {
        let typed = line(ed).clone();
        self.prompt.kind == '='
            || self.prompt.completion.is_some()
            || typed.kind == ':'
                && complete::context(ed, &typed.text[..typed.cursor]).is_some_and(|context| {
                    // A Tab may well be one of the keys of a new mapping.
                    context.completion.kind != "mapping" || self.find_matches(ed).is_ok()
                })
    }

    fn find_matches(&self, ed: &mut Editor) -> Result<Matches> {
        let typed = line(ed);
        let (text, cursor) = (typed.text.clone(), typed.cursor);
        let (start, items) = ed.with_text_lock(|ed| complete::for_prompt(ed, &self.prompt, &text, cursor))?;
        ensure(!items.is_empty())?;
        let are_files = complete::context(ed, &text[..cursor])
            .is_some_and(|context| matches!(context.completion.kind.as_bytes(), b"file" | b"dir" | b"dir_in_path"));
        Ok(Matches {
            start,
            are_files,
            typed: text[start..cursor].to_vec(),
            items,
            selected: None,
            presses: 0,
            is_listed: false,
        })
    }

    pub(super) fn close_matches(&mut self, ed: &mut Editor) {
        if self.matches.take().is_some() {
            ed.display.menu = None;
        }
    }

    /// Deals with the keys that complete, and tells whether `key` was one.
    pub(super) fn handle_wild(&mut self, ed: &mut Editor, key: Key) -> Result<bool> {
        // A script has replaced the line.
        if ed.state::<Completing>().items.is_empty() {
            self.close_matches(ed);
        }
        let is_option = |id| key.number().is_some_and(|number| number != 0 && number == ed.number(id));
        let is_wild = is_option(opt::wildchar) && ed.typeahead.last_typed
            || is_option(opt::wildcharm)
            || key == Key::named(Named::BackTab);
        if is_wild && (self.matches.is_some() || self.has_context(ed)) {
            return self.complete(ed, key != Key::named(Named::BackTab)).map(|()| true);
        }
        if key == Key::named(Named::Ignore) && std::mem::take(&mut ed.state::<Completing>().is_wanted) {
            self.matches = self.has_context(ed).then(|| self.find_matches(ed).ok()).flatten();
            return if self.matches.is_some() { self.complete(ed, true).map(|()| true) } else { Ok(true) };
        }
        let Some(matches) = &mut self.matches else {
            ed.state::<Completing>().items.clear();
            return Ok(false);
        };
        let place = ed.display.menu.as_ref().map(|menu| menu.place);
        match (key, place) {
            (Key::Char('\x0e'), _)
            | (Key::Named(Named::Right, _), Some(MenuPlace::Row))
            | (Key::Named(Named::Down, _), Some(MenuPlace::Cmdline(_))) => matches.step(ed, true),
            (Key::Char('\x10'), _)
            | (Key::Named(Named::Left, _), Some(MenuPlace::Row))
            | (Key::Named(Named::Up, _), Some(MenuPlace::Cmdline(_))) => matches.step(ed, false),
            (Key::Named(Named::Cmd | Named::ScriptCmd | Named::Callback | Named::Ignore, _), _) => return Ok(false),
            (Key::Named(page @ (Named::PageUp | Named::PageDown), _), Some(MenuPlace::Cmdline(_))) => {
                matches.page(ed, page == Named::PageDown)
            }
            (Key::Char('\x05' | '\x19'), Some(_)) => {
                matches.select(ed, matches.selected.filter(|_| key == Key::Char('\x19')));
                self.close_matches(ed);
            }
            (Key::Named(Named::Down | Named::Right, _), Some(_)) if line(ed).text.ends_with(b"/") => {
                self.close_matches(ed);
                self.complete(ed, true)?;
            }
            (Key::Named(Named::Up | Named::Left, _), Some(_)) if matches.are_files => {
                let shown = &line(ed).text[matches.start..];
                let parent = parent_folder(&shown[..shown.len() - short_name(shown).len()]);
                matches.put(ed, &parent);
                self.close_matches(ed);
                self.complete(ed, true)?;
            }
            (Key::Char('\x01'), _) => {
                matches.select(ed, None);
                self.close_matches(ed);
                return Ok(false);
            }
            _ => {
                if key != Key::ENTER {
                    ed.state::<Completing>().items.clear();
                }
                self.close_matches(ed);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn complete(&mut self, ed: &mut Editor, forward: bool) -> Result<()> {
        let mut matches = self.matches.take().map_or_else(|| self.find_matches(ed), Ok)?;
        let mut stage = Stage::of(ed, matches.presses);
        let is_first = matches.presses == 0;
        if let ([only], true) = (&matches.items[..], is_first && (stage.longest || !stage.holds_back(ed))) {
            matches.put(ed, only);
            return Ok(());
        }
        if stage.lastused && is_first {
            let typed = line(ed).text.clone();
            if complete::context(ed, &typed).is_some_and(|context| context.completion.kind == "buffer") {
                let last_used = |name: &Str| {
                    ed.buffer_named(name)
                        .filter(|&id| id != ed.buf().id)
                        .and_then(|id| Some(ed.buffer(id).ok()?.last_used))
                };
                matches.items.sort_by_cached_key(|name| std::cmp::Reverse(last_used(name)));
            }
        }
        if is_first {
            let original = line(ed).text.clone().into();
            *ed.state() = Completing { original, items: matches.items.clone(), ..Completing::default() };
        }
        if stage.longest && forward && !matches.put_common(ed) && is_first && !stage.shows_matches() {
            // With nothing to add, the next stage follows at once.
            let next = Stage::of(ed, 1);
            if next.list || next.full && ed.flag(opt::wildmenu) {
                (stage, matches.presses) = (next, 1);
            }
        }
        if stage.list && matches.items.len() > 1 && !std::mem::replace(&mut matches.is_listed, true) {
            matches.list(ed)?;
        }
        let waits = matches.presses == 0 && stage.holds_back(ed);
        if (stage.full && !(waits && stage.list) || stage.noselect || stage.noinsert) && ed.display.menu.is_none() {
            matches.show_menu(ed);
        }
        if waits && stage.noinsert && !stage.noselect {
            matches.select(ed, Some(0));
            matches.put(ed, &matches.typed);
        } else if !forward || !waits && !stage.longest && (stage.full || is_first && !stage.list) {
            matches.step(ed, forward);
        }
        matches.presses += 1;
        self.matches = Some(matches);
        Ok(())
    }

    pub(super) fn list_matches(&mut self, ed: &mut Editor, _: Key) -> Result<()> {
        self.find_matches(ed)?.list(ed)
    }

    pub(super) fn insert_all_matches(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        if !self.has_context(ed) {
            return self.type_key(ed, key);
        }
        self.find_matches(ed).map(|matches| matches.put(ed, &bstr::join(" ", &matches.items)))
    }

    pub(super) fn complete_common(&mut self, ed: &mut Editor) -> Result<()> {
        self.find_matches(ed).map(|matches| _ = matches.put_common(ed))
    }
}
