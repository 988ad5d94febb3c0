//! The bundled `side-effects` plugin: turns a function into a `<Plug>(name)` motion that takes a count.
#![forbid(unsafe_code)]

use std::collections::BTreeMap;
use tenon_sdk::{Error, Function, Host, Mapping, Result, Value};

tenon_sdk::plugin!(init);

const GENERATED_PREFIX: &str = "MapToSideEffects-";
const LONGEST_NAME: usize = 45;
const ALL_MODES: &str = "nvxso";
const DEFAULT_MODES: &str = "nvo";

/// What an action does with the count.
#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Ignores it.
    Idempotent,
    /// Runs that many times.
    Repeatable,
    /// Takes it, or 0.
    WithCount,
    /// Takes it, or 1.
    WithCount1,
}

struct Action {
    name: String,
    modes: String,
    /// How to set it up again after a reload, if it is the user's. A plugin does that by itself.
    recipe: Option<Value>,
}

/// The mappings are the truth about which names are taken: unloading the plugin that set one up removes it.
#[derive(Default)]
struct Actions {
    by_id: BTreeMap<i64, Action>,
    last_id: i64,
}

const KINDS: [Kind; 4] = [Kind::Idempotent, Kind::Repeatable, Kind::WithCount, Kind::WithCount1];

fn init(host: &mut Host) -> Result<()> {
    restore_users_actions(host)?;
    for kind in KINDS {
        let name = format!("mapToSideEffects#SetUp{kind:?}");
        let doc = format!("{name}({{action}} [, {{options}}]): map <Plug>(name) to {{action}}; returns its id.");
        host.function(&name, 1..=2, &doc, move |host, given| set_up(host, kind, &given[0], &given[1]))?;
    }
    let mut add = |name: &str, arity: usize, doc: &str, run: fn(&mut Host, &Value) -> Result<i64>| {
        let name = format!("mapToSideEffects#{name}");
        host.function(&name, arity..=arity, &format!("{name}{doc}"), move |host, given| run(host, &given[0]))
    };
    add("ClearOne", 1, "({id}): remove an action.", clear_by_id)?;
    add("ClearOneByName", 1, "({name}): remove an action.", clear_by_name)?;
    add("ClearMultiple", 1, "({ids}): remove actions.", |host, ids| clear_each(host, ids, clear_by_id))?;
    add("ClearMultipleByNames", 1, "({names}): remove actions.", |host, names| clear_each(host, names, clear_by_name))?;
    add("Reset", 0, "(): remove all actions.", reset)?;
    add("NameFormatValid", 1, "({name}): whether {name} is well formed.", |_, name| {
        Ok(is_well_formed(&name.text()).into())
    })?;
    add("NameAvailable", 1, "({name}): whether {name} is free.", |host, name| {
        Ok((!is_taken(host, &name.text())?).into())
    })
}

fn refuse(reason: String) -> Error {
    Error::new(format!("MapToSideEffects: {reason}"))
}

fn keys(name: &str) -> String {
    format!("<Plug>({name})")
}

fn is_well_formed(name: &str) -> bool {
    (1..=LONGEST_NAME).contains(&name.len())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
        && !name.to_ascii_lowercase().starts_with(&GENERATED_PREFIX.to_ascii_lowercase())
}

fn is_mapped(host: &mut Host, name: &str, mode: char) -> Result<bool> {
    host.is_mapped(&mode.to_string(), &keys(name))
}

fn is_taken(host: &mut Host, name: &str) -> Result<bool> {
    ALL_MODES.chars().try_fold(false, |taken, mode| Ok(taken || is_mapped(host, name, mode)?))
}

fn checked_name(host: &mut Host, name: &str) -> Result<String> {
    if !is_well_formed(name) {
        let rule = format!("1 to {LONGEST_NAME} letters, digits or -_.: and not start with {GENERATED_PREFIX}");
        return Err(refuse(format!("the name '{name}' must have {rule}")));
    }
    if is_taken(host, name)? {
        return Err(refuse(format!("the name '{name}' is already taken")));
    }
    Ok(name.to_owned())
}

fn set_up(host: &mut Host, kind: Kind, action: &Value, options: &Value) -> Result<i64> {
    let action = action.as_function().ok_or_else(|| refuse("the action must be a function".into()))?.clone();
    let modes = options.get("modes").map_or(DEFAULT_MODES.into(), Value::text).into_owned();
    if let Some(mode) = modes.chars().find(|mode| !ALL_MODES.contains(*mode)) {
        return Err(refuse(format!("the mode '{mode}' is not one of {ALL_MODES}")));
    }
    let id = host.state::<Actions>().borrow().last_id + 1;
    let name = match options.get("name") {
        Some(name) => checked_name(host, &name.text())?,
        None => format!("{GENERATED_PREFIX}{id}"),
    };
    let is_users = host.is_called_by_user()?;
    let recipe = [id.into(), (kind as i64).into(), action.into(), name.into(), modes.into()]
        .into_iter()
        .collect::<Vec<Value>>()
        .into();
    define(host, &recipe, is_users)?;
    keep_users_actions(host).map(|()| id)
}

/// `recipe` lists an action's id, kind, function, name and modes.
fn define(host: &mut Host, recipe: &Value, is_users: bool) -> Result<()> {
    let (id, name, modes) = (recipe[0].number()?, recipe[3].text().into_owned(), recipe[4].text().into_owned());
    let (Some(&kind), Some(action)) = (KINDS.get(recipe[1].size()), recipe[2].as_function().cloned()) else {
        return Ok(());
    };
    host.map(Mapping::new(&modes, &keys(&name)).silent(), move |host| perform(host, kind, &action))?;
    let state = host.state::<Actions>();
    let mut actions = state.borrow_mut();
    actions.last_id = actions.last_id.max(id);
    actions.by_id.retain(|_, known| known.name != name);
    actions.by_id.insert(id, Action { name, modes, recipe: is_users.then(|| recipe.clone()) });
    Ok(())
}

fn keep_users_actions(host: &mut Host) -> Result<()> {
    let recipes: Value =
        host.state::<Actions>().borrow().by_id.values().filter_map(|action| action.recipe.clone()).collect();
    host.keep("actions", recipes)
}

fn restore_users_actions(host: &mut Host) -> Result<()> {
    host.kept("actions")?.items().iter().try_for_each(|recipe| define(host, recipe, true))
}

fn perform(host: &mut Host, kind: Kind, action: &Function) -> Result<()> {
    let count = host.count()?;
    match kind {
        Kind::Idempotent => action.call(host, ()).map(drop),
        Kind::Repeatable => (0..count.unwrap_or(1)).try_for_each(|_| action.call(host, ()).map(drop)),
        Kind::WithCount => action.call(host, (count.unwrap_or(0),)).map(drop),
        Kind::WithCount1 => action.call(host, (count.unwrap_or(1),)).map(drop),
    }
}

fn unmap(host: &mut Host, action: &Action) -> Result<()> {
    for mode in action.modes.replace('v', "xs").chars() {
        if is_mapped(host, &action.name, mode)? {
            host.unmap(&mode.to_string(), &keys(&action.name))?;
        }
    }
    keep_users_actions(host)
}

fn clear_by_id(host: &mut Host, id: &Value) -> Result<i64> {
    let action = host.state::<Actions>().borrow_mut().by_id.remove(&id.number()?);
    let action = action.ok_or_else(|| refuse(format!("no action has the id {}", id.text())))?;
    unmap(host, &action).map(|()| 0)
}

fn clear_by_name(host: &mut Host, name: &Value) -> Result<i64> {
    let name = name.text();
    let id = host.state::<Actions>().borrow().by_id.iter().find(|(_, action)| action.name == name).map(|(id, _)| *id);
    clear_by_id(host, &id.ok_or_else(|| refuse(format!("no action has the name '{name}'")))?.into())
}

fn clear_each(host: &mut Host, list: &Value, clear: fn(&mut Host, &Value) -> Result<i64>) -> Result<i64> {
    list.items().iter().try_fold(0, |_, item| clear(host, item))
}

fn reset(host: &mut Host, _: &Value) -> Result<i64> {
    let actions = host.state::<Actions>().take();
    actions.by_id.values().try_for_each(|action| unmap(host, action)).map(|()| 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_short_plain_and_not_reserved() {
        assert!(is_well_formed("-my.action:1"));
        for name in ["", "two words", "a)", "maptosideeffects-1", &"x".repeat(LONGEST_NAME + 1)] {
            assert!(!is_well_formed(name), "{name}");
        }
    }
}
