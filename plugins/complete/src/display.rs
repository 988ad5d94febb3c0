//! Making a completion the active one and ending it: the menu, the mode's label, and the events.

use tenon_sdk::{Buffer, ByteSlice, Decoration, Function, Host, Namespace, Position, Result, Span, Value, dict, list};

use crate::completion::Completion;
use crate::matches::Match;
use crate::sources::{Source, ctrl};
use crate::{info, keys, settings};

#[derive(Default)]
pub struct Active {
    pub completion: Option<Completion>,
    /// Where text has been highlighted.
    marked: Option<Buffer>,
    /// `CompleteDonePre` is being sent.
    is_ending: bool,
}

pub fn take(host: &mut Host) -> Option<Completion> {
    host.state::<Active>().borrow_mut().completion.take()
}

pub fn keep(host: &mut Host, completion: Completion) {
    host.state::<Active>().borrow_mut().completion = Some(completion);
}

/// Has the keys of Insert mode come here first.
pub fn enter_submode(host: &mut Host, name: &str, [label, note]: [&str; 2], unmapped: String) -> Result<()> {
    let on_key = Function::new(host, |host, given| keys::on_key(host, given[0].bytes()));
    let details =
        dict! { "on_key" => on_key, "name" => name, "label" => label, "note" => note, "unmapped" => unmapped };
    host.call("insert_submode", (details,)).map(drop)
}

/// What kind of completion it is, and how it stands.
fn label(host: &mut Host, completion: &Completion) -> Result<[String; 2]> {
    let request = &completion.request;
    if request.settings.automatic
        || request.source == Source::Script
        || settings::text(host, "shortmess")?.contains(&b'c')
    {
        return Ok(Default::default());
    }
    let status = match (completion.selected, completion.shown.len()) {
        _ if completion.all.is_empty() => "Pattern not found".into(),
        (None, _) => "Back at original".into(),
        _ if completion.all.len() == 1 => "The only match".into(),
        (Some(index), count) => format!(
            "match {} of {count}",
            if completion.counts_backward == Some(true) { count - index } else { index + 1 }
        ),
    };
    Ok([format!("{}{}", if request.extends.is_some() { "Adding " } else { "" }, request.source.title()), status])
}

fn menu_row(Match { item, positions, .. }: &Match) -> Value {
    match item.details() {
        None if positions.is_null() => (&item.word).into(),
        None => list![&item.word, "", "", "", "", positions],
        Some(own) => {
            let word = if own.abbr.is_empty() { &item.word } else { &own.abbr };
            list![word, &own.kind, &own.menu, &own.abbr_hlgroup, &own.kind_hlgroup, positions]
        }
    }
}

fn unmark(host: &mut Host) -> Result<Namespace> {
    let (namespace, marked) =
        (Namespace::new(host, "tenon.complete")?, host.state::<Active>().borrow_mut().marked.take());
    if let Some(buffer) = marked
        && buffer.exists(host)?
    {
        namespace.clear(host, buffer)?;
    }
    Ok(namespace)
}

/// Highlights the text that the user has not typed.
fn mark(host: &mut Host, completion: &Completion) -> Result<()> {
    let (namespace, start) = (unmark(host)?, Position::new(completion.line, completion.leader.len()));
    let (end, group) = match &completion.preinserted {
        Some((_, text)) => (Position::new(start.line, start.column + text.len()), "PreInsert"),
        None if completion.is_inserted && !completion.request.settings.has("fuzzy") => {
            (host.current_window().cursor(host)?, "ComplMatchIns")
        }
        None => return Ok(()),
    };
    if start < end && host.find_highlight(group)?.is_some() {
        namespace.add(host, completion.buffer, Decoration::highlight(Span { start, end }, group))?;
        host.state::<Active>().borrow_mut().marked = Some(completion.buffer);
    }
    Ok(())
}

/// Makes it the active one, and brings the screen up to date.
pub fn show(host: &mut Host, mut completion: Completion) -> Result<()> {
    let (source, start) = (completion.request.source, completion.start());
    let is_own = |&key: &char| source.repeats_with(key) || key == ctrl('N') || key == ctrl('P');
    let unmapped =
        Source::keys().filter(is_own).filter(|_| !matches!(source, Source::Keywords | Source::Script)).collect();
    let menu = completion.has_menu().then(|| {
        let typed = completion.leader[start.min(completion.leader.len())..].chars().count();
        let mut menu = dict! { "col" => start + 1, "selected" => completion.selected.map_or(-1, |index| index as i64), "typed" => typed };
        if std::mem::take(&mut completion.is_list_new) {
            menu.set("items", completion.shown.iter().map(menu_row).collect::<Value>());
        }
        menu
    });
    let (label, settings) = (label(host, &completion)?, completion.request.settings.clone());
    let (chosen, selected) = (completion.chosen().map(|found| found.item.clone()), completion.selected);
    let inserted = chosen.as_ref().filter(|_| completion.is_inserted).map_or(dict! {}, |item| item.to_value());
    mark(host, &completion)?;
    keep(host, completion);
    host.set_editor_variable("completed_item", inserted)?;
    enter_submode(host, "c", [&label[0], &label[1]], unmapped)?;
    let Some(menu) = menu else {
        info::hide(host)?;
        return host.call("insert_menu", ()).map(drop);
    };
    host.call("insert_menu", (menu,))?;
    info::show(host, chosen.as_deref(), selected.unwrap_or(0), &settings)?;
    let mut event = host.call("pum_getpos", ())?;
    event.set("completed_item", chosen.map_or(dict! {}, |item| item.to_value()));
    host.call("autocmd_fire", ("CompleteChanged", event, true)).map(drop)
}

/// Ends the completion, if there is one, and leaves the text as it is.
pub fn finish(host: &mut Host, reason: &str) -> Result<()> {
    let active = host.state::<Active>();
    if active.borrow().is_ending {
        return Ok(());
    }
    let Some(mut completion) = take(host) else { return host.call("insert_submode", ()).map(drop) };
    completion.remove_preinserted(host)?;
    unmark(host)?;
    let chosen = completion.chosen().filter(|_| completion.is_inserted).map(|found| found.item.clone());
    let word = chosen.as_ref().filter(|_| reason == "accept").map(|item| item.word.clone()).unwrap_or_default();
    let event =
        dict! { "complete_word" => word, "complete_type" => completion.request.source.name(), "reason" => reason };
    host.set_editor_variable("completed_item", chosen.map_or(dict! {}, |item| item.to_value()))?;
    keep(host, completion);
    active.borrow_mut().is_ending = true;
    let announced = host.call("autocmd_fire", ("CompleteDonePre", dict! {}));
    active.take();
    info::hide(host)?;
    host.call("insert_submode", ())?;
    announced.and_then(|_| host.call("autocmd_fire", ("CompleteDone", event))).map(drop)
}
