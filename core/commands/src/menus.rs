//! Menus. No menu bar is drawn; `:emenu` and `:popup` run their items.

use crate::mappings::right_side;
use std::collections::BTreeMap;
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{Address, ExCommand, Invocation, RunCommand};
use tenon_editor::input::{MapModes, Remap};
use tenon_editor::keys::{Key, Named, to_notation};
use tenon_editor::mode::{Menu, MenuItem, MenuPlace};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, bail, dict, error, takes};
use tenon_text::chars::{is_blank, skip_blanks};

const USUAL_PRIORITY: usize = 500;

const fn row(spelling: &'static str, run: RunCommand, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes!(RANGE ZERO BANG ARG BAR VERBATIM), run, doc).address(Address::Other)
}

macro_rules! rows {
    ($($run:ident $doc:literal: $($spelling:literal)*;)*) => { &[$($(row($spelling, $run, $doc),)*)*] };
}

pub(crate) const COMMANDS: &[ExCommand] = rows! {
    define "Add a menu item for the modes that the name gives, or list them.": "me[nu]" "am[enu]" "nme[nu]" "vme[nu]" "xme[nu]" "sme[nu]" "ome[nu]" "ime[nu]" "cme[nu]" "tlm[enu]";
    define "Add a menu item whose keys are not mapped.":
        "noreme[nu]" "an[oremenu]" "nnoreme[nu]" "vnoreme[nu]" "xnoreme[nu]" "snoreme[nu]" "onoreme[nu]" "inoreme[nu]" "cnoreme[nu]" "tln[oremenu]";
    remove "Remove a menu or one of its items.": "unme[nu]" "aun[menu]" "nunme[nu]" "vunme[nu]" "xunme[nu]" "sunme[nu]" "ounme[nu]" "iunme[nu]" "cunme[nu]" "tlu[nmenu]";
    run "Run a menu item.": "em[enu]";
pop_up "Choose an item of a menu from a list at the cursor, or with ! at the pointer, and run it.": "popu[p]";
translate "Give a menu name another text, or `clear` those.": "menut[ranslate]";
ignore "Accepted for a menu's tip, which is never shown.": "tm[enu]" "tu[nmenu]";
};

pub(crate) const FUNCTIONS: &[Builtin] =
    &[Builtin::new(1..=2, menu_info, "menu_info({name} [, {mode}]): all about a menu or one of its items.")];

#[derive(Clone)]
struct Item {
    /// Each part as it was written, with its `&` and accelerator, and its priority.
    parts: Vec<(String, usize)>,
    keys: Vec<Key>,
    remap: Remap,
    silent: bool,
    enabled: bool,
}

/// A path of displayed names, and the bit of one mode.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place(Vec<String>, u8);

#[derive(Default)]
struct Menus(BTreeMap<Place, Item>);

impl Slot for Place {
    type State = Option<Item>;

    fn read(&self, ed: &Editor) -> Option<Item> {
        ed.states.get::<Menus>()?.0.get(self).cloned()
    }

    fn write(&self, ed: &mut Editor, item: Option<Item>) {
        let menus = &mut ed.state::<Menus>().0;
        if let Some(item) = item {
            menus.insert(self.clone(), item)
        } else {
            menus.remove(self)
        };
    }

    fn describe(&self) -> String {
        format!("menu {}", self.0.join("."))
    }
}

/// By the English name, in lowercase.
#[derive(Default)]
struct Translations(BTreeMap<String, String>);

fn translate(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (english, rest) = parse_path(&call.arg, false);
    let translations = &mut ed.state::<Translations>().0;
    match (&english[..], &parse_path(rest, false).0[..]) {
        ([word], []) if word == "clear" => translations.clear(),
        ([english], [translated]) => _ = translations.insert(displayed(english).to_lowercase(), translated.clone()),
        _ => bail!("E474: Invalid argument"),
    }
    Ok(())
}

fn translated(ed: &mut Editor, parts: &[String]) -> Vec<String> {
    let translations = &ed.state::<Translations>().0;
    parts.iter().map(|part| translations.get(&displayed(part).to_lowercase()).unwrap_or(part).clone()).collect()
}

fn ignore(_: &mut Editor, _: &Invocation) -> Result<()> {
    Ok(())
}

fn displayed(part: &str) -> String {
    part.split('\t')
        .next()
        .unwrap_or_default()
        .split("&&")
        .map(|piece| piece.replace('&', ""))
        .collect::<Vec<_>>()
        .join("&")
}

/// The parts of the path that `text` starts with, and what follows. With `whole`, blanks are part of it.
fn parse_path(mut text: &[u8], whole: bool) -> (Vec<String>, &[u8]) {
    let mut parts = vec![Vec::new()];
    while let Some(part) = parts.last_mut() {
        text = match text {
            [b'\\', byte, rest @ ..] => (part.push(*byte), rest).1,
            [b'.', rest @ ..] => (parts.push(Vec::new()), rest).1,
            _ if text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"<tab>")) => {
                (part.push(b'\t'), &text[5..]).1
            }
            [byte, rest @ ..] if whole || !is_blank(*byte) => (part.push(*byte), rest).1,
            _ => break,
        };
    }
    (
        parts.iter().filter(|part| !part.is_empty()).map(|part| String::from_utf8_lossy(part).into()).collect(),
        skip_blanks(text),
    )
}

fn modes_of(call: &Invocation) -> MapModes {
    match call.name.as_bytes() {
        [b'a', ..] => MapModes::COMMANDS | MapModes::TYPING,
        b"menu" | b"noremenu" | b"unmenu" => {
            if call.bang {
                MapModes::TYPING
            } else {
                MapModes::COMMANDS
            }
        }
        name => MapModes::parse(&name[..1]).unwrap_or(MapModes::COMMANDS),
    }
}

/// The items at or below a path, in the order of their priorities.
fn below(ed: &mut Editor, parts: &[String], modes: MapModes) -> Vec<(Place, Item)> {
    let path: Vec<String> =
        translated(ed, parts).iter().filter(|part| *part != "*").map(|part| displayed(part)).collect();
    let found =
        ed.state::<Menus>().0.iter().filter(|(place, _)| place.0.starts_with(&path) && modes.bits() & place.1 != 0);
    let mut found: Vec<(Place, Item)> = found.map(|(place, item)| (place.clone(), item.clone())).collect();
    found.sort_by_cached_key(|(_, item)| item.parts.iter().map(|part| part.1).collect::<Vec<_>>());
    found
}

fn define(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut item = Item {
        parts: Vec::new(),
        keys: Vec::new(),
        remap: if call.name.lossy().contains("nore") { Remap::No } else { Remap::Yes },
        silent: false,
        enabled: true,
    };
    let (mut text, mut priorities, mut switch) = (call.arg.as_bytes(), Vec::from_iter(call.count()), None);
    loop {
        let (word, rest) = crate::split_word(text);
        match word {
            b"<silent>" => item.silent = true,
            b"<script>" => item.remap = Remap::Script,
            b"enable" | b"disable" => switch = Some(word == b"enable"),
            _ if word == b"<special>" || word.starts_with(b"icon=") => {}
            [_, ..] if word.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.') => {
                priorities = String::from_utf8_lossy(word)
                    .split('.')
                    .map(|number| number.parse().unwrap_or(USUAL_PRIORITY))
                    .collect();
            }
            _ => break,
        }
        text = rest;
    }
    let ((parts, written), modes) = (parse_path(text, false), modes_of(call));
    if written.is_empty() {
        for (place, item) in below(ed, &parts, modes) {
            match switch {
                Some(enabled) => ed.register(place, Some(Item { enabled, ..item })),
                None => ed.echo(format!(
                    "{:2} {}  {}",
                    MapModes::from_bits_retain(place.1).letters(),
                    place.0.join("."),
                    to_notation(&item.keys, "")
                )),
            }
        }
        return Ok(());
    }
    if parts.len() < 2 {
        bail!("E331: Must not add menu items directly to menu bar");
    }
    let parts = translated(ed, &parts);
    let path: Vec<String> = parts.iter().map(|part| displayed(part)).collect();
    item.parts = parts.into_iter().zip(priorities.into_iter().chain(std::iter::repeat(USUAL_PRIORITY))).collect();
    item.keys = right_side(ed, written);
    modes.iter().for_each(|mode| ed.register(Place(path.clone(), mode.bits()), Some(item.clone())));
    Ok(())
}

fn remove(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let found = below(ed, &parse_path(&call.arg, false).0, modes_of(call));
    if found.is_empty() && call.arg != "*" {
        bail!("E329: No menu \"{}\"", call.arg);
    }
    found.into_iter().for_each(|(place, _)| ed.register(place, None));
    Ok(())
}

fn run(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (mode, name) = match crate::split_word(&call.arg) {
        (letter @ [_], name @ [_, ..]) => {
            (MapModes::parse(letter).ok_or_else(|| error!("E475: Invalid argument: {}", call.arg))?, name)
        }
        _ => (if call.addresses > 0 { MapModes::VISUAL } else { MapModes::NORMAL }, call.arg.as_bytes()),
    };
    let parts = parse_path(name, true).0;
    match below(ed, &parts, MapModes::all()).first() {
        None => bail!("E334: Menu not found: {}", call.arg),
        Some((place, _)) if place.0.len() > parts.len() => bail!("E333: Menu path must lead to a menu item"),
        Some(_) => {}
    }
    let Some((_, item)) = below(ed, &parts, mode).into_iter().find(|(_, item)| item.enabled) else {
        bail!("E335: Menu not defined for this mode")
    };
    if call.addresses > 0 {
        ed.execute("normal! gv")?;
    }
    if ed.context.script == 0 {
        return ed.typeahead.prepend(&item.keys, item.remap);
    }
    ed.execute(Str::concat(&[
        if item.remap == Remap::Yes { b"normal " } else { b"normal! " },
        &tenon_editor::keys::encode(&item.keys),
    ]))
}

/// The entry that the user picks from a list.
fn choose(ed: &mut Editor, names: &[String], place: MenuPlace) -> Result<Option<usize>> {
    let items: Vec<MenuItem> =
        names.iter().map(|name| MenuItem { word: name[..].into(), ..MenuItem::default() }).collect();
    let mut selected = 0;
    let chosen = loop {
        ed.display.menu = Some(Menu { place, items: items.clone(), selected: Some(selected) });
        let key = ed.next_raw_key().inspect_err(|_| ed.display.menu = None)?;
        let pointed = usize::try_from(ed.call("pum_pointed", &[])?.to_number()?).ok();
        match key {
            Key::Char('j') | Key::Named(Named::Down | Named::WheelDown, _) => {
                selected = (selected + 1).min(names.len() - 1)
            }
            Key::Char('k') | Key::Named(Named::Up | Named::WheelUp, _) => selected = selected.saturating_sub(1),
            Key::ENTER => break Some(selected),
            Key::Named(Named::LeftMouse, _) => break pointed,
            Key::Named(Named::RightRelease, _) if pointed.is_some() => break pointed,
            Key::Named(Named::RightDrag | Named::MouseMove | Named::RightRelease | Named::LeftRelease, _) => {
                selected = pointed.unwrap_or(selected)
            }
            _ => break None,
        }
    };
    ed.display.menu = None;
    Ok(chosen.filter(|&index| index < names.len()))
}

fn pop_up(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (mut parts, mode) = (parse_path(&call.arg, true).0, ed.map_mode());
    ed.fire_for_name(Event::MenuPopup, &ed.mode_name()[..1].to_lowercase().into())?;
    let (row, col) = ed.typeahead.mouse;
    let place = if call.bang { MenuPlace::Cell(row, col) } else { MenuPlace::Text(ed.cursor().col) };
    loop {
        let found: Vec<(Place, Item)> = below(ed, &parts, mode).into_iter().filter(|(_, item)| item.enabled).collect();
        let mut names: Vec<String> = found.iter().filter_map(|(place, _)| place.0.get(parts.len()).cloned()).collect();
        names.retain(|name| !(name.starts_with('-') && name.ends_with('-')));
        names.dedup();
        match found.first() {
            None => bail!("E337: Menu not found - check menu names"),
            Some((_, item)) if names.is_empty() => return ed.typeahead.prepend(&item.keys, item.remap),
            Some(_) => match choose(ed, &names, place)? {
                Some(index) => parts.push(names.swap_remove(index)),
                None => return Ok(()),
            },
        }
    }
}

fn menu_info(ed: &mut Editor, args: Args) -> Result<Value> {
    let (parts, wanted) =
        (parse_path(&args.string(0)?, true).0, MapModes::parse(&args.string(1)?).unwrap_or(MapModes::all()));
    let (found, all) = (below(ed, &parts, wanted), below(ed, &parts, MapModes::all()));
    let Some((place, item)) = found.first() else { return Ok(dict! {}.into()) };
    let details = dict! {};
    if let Some((written, priority)) = parts.len().checked_sub(1).map(|last| &item.parts[last]) {
        let (name, accelerator) =
            written.split_once('\t').map_or((written.as_str(), None), |(name, accelerator)| (name, Some(accelerator)));
        let shortcut: String =
            name.replace("&&", "").split('&').nth(1).into_iter().flat_map(|rest| rest.chars().take(1)).collect();
        let modes: MapModes = all.iter().map(|(place, _)| MapModes::from_bits_retain(place.1)).collect();
        let letters = if modes == MapModes::COMMANDS | MapModes::TYPING { "a".into() } else { modes.letters() };
        let facts = [
            ("name", Value::from(written.as_str())),
            ("display", displayed(name).into()),
            ("shortcut", shortcut.into()),
            ("priority", (*priority).into()),
            ("modes", letters.into()),
        ];
        facts
            .into_iter()
            .chain(accelerator.map(|text| ("accel", text.into())))
            .for_each(|(key, value)| _ = details.insert(key, value));
    }
    if place.0.len() == parts.len() {
        details.insert("rhs", if item.keys.is_empty() { "<Nop>".into() } else { to_notation(&item.keys, "") });
        let flags = [
            ("noremenu", item.remap == Remap::No),
            ("script", item.remap == Remap::Script),
            ("silent", item.silent),
            ("enabled", item.enabled),
        ];
        flags.into_iter().for_each(|(key, value)| _ = details.insert(key, value));
    } else {
        let mut names: Vec<&str> =
            found.iter().filter_map(|(place, _)| Some(place.0.get(parts.len())?.as_str())).collect();
        names.dedup();
        details.insert("submenus", Value::list(names));
    }
    Ok(details.into())
}
