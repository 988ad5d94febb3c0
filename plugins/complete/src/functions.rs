//! Completion as scripts drive and inspect it.

use std::collections::HashSet;
use std::rc::Rc;

use tenon_sdk::{Host, Result, Value, bail, dict};

use crate::completion::{Completion, before_cursor};
use crate::display::{self, Active};
use crate::info;
use crate::item::Item;
use crate::keys::Prefix;
use crate::matches::Match;
use crate::settings::Settings;
use crate::sources::{Group, Request, Search, Source};

type Run = fn(&mut Host, &Value) -> Result<Value>;

const DECLARED: [(&str, Run); 6] = [
    ("complete", offer),
    ("complete_add", add_match),
    ("complete_check", check),
    ("complete_info", describe),
    ("preinserted", is_preinserted),
    ("popup_findinfo", find_popup),
];

pub fn add(host: &mut Host) -> Result<()> {
    DECLARED.into_iter().try_for_each(|(name, run)| host.implement_function(name, run))?;
    let doc = "nvim_select_popupmenu_item({item}, {insert}, {finish}, {opts}): select a match, from 0, or none for -1.";
    host.function("nvim_select_popupmenu_item", 4..=4, doc, select)
}

fn offer(host: &mut Host, given: &Value) -> Result<Value> {
    if !host.mode()?.starts_with(['i', 'R']) {
        bail!("E785: complete() can only be used in Insert mode");
    }
    // As a method it is given the matches first.
    let (column, list) = if let Value::List(_) = given[0] { (&given[1], &given[0]) } else { (&given[0], &given[1]) };
    if !matches!(list, Value::List(_)) {
        bail!("E1211: List required for argument 2");
    }
    let (items, is_searching) = (Item::from_list(list)?, host.state::<Search>().borrow().source.is_some());
    if column.size() == 0 || is_searching {
        return Ok(0.into());
    }
    host.state::<Prefix>().take();
    display::finish(host, "discard")?;
    let group = Group::listed((column.size() - 1).min(before_cursor(host)?.1.len()), items);
    let settings = Settings::read(host, false)?;
    let request = Request { source: Source::Script, is_backward: false, extends: None, settings };
    let mut completion = Completion::new(host, request, vec![group])?;
    completion.begin(host)?;
    display::show(host, completion).map(|()| 0.into())
}

fn add_match(host: &mut Host, given: &Value) -> Result<Value> {
    const ALREADY_THERE: i64 = 2;
    let (search, Some(item)) = (host.state::<Search>(), Item::from_value(&given[0])?) else { return Ok(0.into()) };
    let mut search = search.borrow_mut();
    if !search.added_words.insert(item.word.clone()) && !item.has(|own| own.dup) {
        return Ok(ALREADY_THERE.into());
    }
    search.added.push(item);
    Ok(1.into())
}

fn check(host: &mut Host, _: &Value) -> Result<Value> {
    Ok(i64::from(Search::should_stop(host)?).into())
}

fn is_preinserted(host: &mut Host, _: &Value) -> Result<Value> {
    let active = host.state::<Active>();
    Ok(i64::from(active.borrow().completion.as_ref().is_some_and(|own| own.preinserted.is_some())).into())
}

fn find_popup(host: &mut Host, _: &Value) -> Result<Value> {
    Ok(info::popup(host)?.map_or(0, |popup| popup.0).into())
}

fn select(host: &mut Host, given: &Value) -> Result<Value> {
    let (index, finishes) = (usize::try_from(given[0].number()?).ok(), given[2].is_truthy());
    let Some(mut completion) = display::take(host) else { return Ok(Value::Null) };
    completion.selected = index.filter(|&index| index < completion.shown.len());
    completion.apply(host, finishes || given[1].is_truthy())?;
    display::show(host, completion)?;
    if finishes {
        display::finish(host, "accept")?;
    }
    Ok(Value::Null)
}

fn describe(host: &mut Host, given: &Value) -> Result<Value> {
    let wanted: Vec<String> = match &given[0] {
        Value::Null => ["mode", "pum_visible", "items", "selected", "preinserted_text"].map(Into::into).into(),
        Value::List(keys) => keys.iter().map(|key| key.text().into_owned()).collect(),
        _ => bail!("E1211: List required for argument 1"),
    };
    let (has, is_visible) = (|key: &str| wanted.iter().any(|own| own == key), host.call("pumvisible", ())?);
    let (active, searched) = (host.state::<Active>(), host.state::<Search>().borrow().source);
    let active = &active.borrow().completion;
    let (all, shown) = active.as_ref().map_or((&[][..], &[][..]), |own| (&own.all, &own.shown));
    let chosen = active.as_ref().and_then(Completion::chosen);
    // The index is into the list that comes with it.
    let listed = if has("matches") && !has("items") { shown } else { all };
    let is_shown: HashSet<_> = shown.iter().map(|found| Rc::as_ptr(&found.item)).collect();
    let entry = |found: &Match| {
        let mut entry = found.item.to_value();
        if has("items") && has("matches") {
            entry.set("match", is_shown.contains(&Rc::as_ptr(&found.item)));
        }
        entry
    };
    let mut answer = dict! {};
    for key in &wanted {
        let value: Value = match key.as_str() {
            "mode" => {
                let source = active.as_ref().map(|own| own.request.source).or(searched);
                host.state::<Prefix>().borrow().mode().or(source.map(Source::name)).unwrap_or_default().into()
            }
            "pum_visible" => is_visible.clone(),
            "matches" if has("items") => continue,
            "items" | "matches" => listed.iter().map(entry).collect(),
            "selected" => {
                let index =
                    listed.iter().position(|found| chosen.is_some_and(|own| Rc::ptr_eq(&own.item, &found.item)));
                index.map_or((-1).into(), Value::from)
            }
            "completed" if let Some(chosen) = chosen => chosen.item.to_value(),
            "preinserted_text" => {
                active.as_ref().and_then(|own| own.preinserted.as_ref()).map_or("".into(), |(_, text)| text.into())
            }
            _ => continue,
        };
        answer.set(key.as_str(), value);
    }
    Ok(answer)
}
