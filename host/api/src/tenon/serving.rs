//! For a plugin that stands behind a row: acting for the script that called, and keeping what that defines.

use std::collections::BTreeMap;
use tenon_editor::options::{OptionId, Target};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, list};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        2..=2,
        as_caller,
        "as_caller({name}, {args}): call a function as the script that invoked the running declared command or function.",
    ).types("(string, list): any"),
    Builtin::new(
        3..=3,
        store,
        "plugin_store({table}, {key}, {value}): keep {value} until the caller is unloaded; v:null removes the entry.",
    ).types("(string, string, any): any")
    .restricted(),
    Builtin::new(
        1..=2,
        stored,
        "plugin_stored({table} [, {start}]): the [key, value] pairs whose keys start so, oldest first.",
    ).types("(string, string): list"),
    Builtin::new(1..=1, option_values, "option_values({names}): the value in effect of each of some options.").types("(list): any"),
    Builtin::new(
        0..=0,
        |ed, _| ed.check_interrupt().map(|()| 0.into()),
        "check_interrupt(): fail if CTRL-C was pressed.",
    ).types("(): any"),
];

fn as_caller(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, given) = (args.string(0)?, args.list(1)?.to_vec());
    ed.with_context(ed.extensions.caller.unwrap_or(ed.context), |ed| ed.call(name, &given))
}

fn option_values(ed: &mut Editor, args: Args) -> Result<Value> {
    let value = |name: Value| Ok(ed.option(OptionId::named(&name.to_str()?)?, Target::Both));
    args.list(0)?.to_vec().into_iter().map(value).collect::<Result<Vec<_>>>().map(Value::list)
}

#[derive(Default)]
struct Store {
    /// Each value with the number of its entry's making.
    entries: BTreeMap<Key, (usize, Value)>,
    made: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    table: Str,
    name: Str,
}

impl Slot for Key {
    type State = Option<(usize, Value)>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.states.get::<Store>()?.entries.get(self).cloned()
    }

    fn write(&self, ed: &mut Editor, entry: Self::State) {
        let entries = &mut ed.state::<Store>().entries;
        match entry {
            Some(entry) => entries.insert(self.clone(), entry),
            None => entries.remove(self),
        };
    }

    fn describe(&self) -> String {
        format!("{} {}", self.table, self.name.lossy().replace(char::is_control, " "))
    }
}

fn store(ed: &mut Editor, args: Args) -> Result<Value> {
    let key = Key { table: args.string(0)?, name: args.string(1)? };
    ed.state::<Store>().made += 1;
    let number = key.read(ed).map_or(ed.state::<Store>().made, |(number, _)| number);
    ed.register(key, (!matches!(args[2], Value::Null)).then(|| (number, args[2].clone())));
    Ok(0.into())
}

fn stored(ed: &mut Editor, args: Args) -> Result<Value> {
    let start = Key { table: args.string(0)?, name: args.string(1)? };
    let following = ed.state::<Store>().entries.range(start.clone()..);
    let mut found: Vec<_> =
        following.take_while(|(key, _)| key.table == start.table && key.name.starts_with(&start.name)).collect();
    found.sort_by_key(|(_, (number, _))| *number);
    Ok(Value::list(found.into_iter().map(|(key, (_, value))| list![&key.name, value.clone()])))
}
