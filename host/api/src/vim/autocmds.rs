//! Autocommands as lists of dictionaries.

use tenon_editor::autocmd::{Action, Autocmd, Event, GroupId, Subject};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, dict, error};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=1,
        |ed, args| each(ed, args, add),
        "autocmd_add({list}): define the autocommands that dictionaries describe.",
    )
    .types("(list): number")
    .restricted(),
    Builtin::new(
        1..=1,
        |ed, args| each(ed, args, delete),
        "autocmd_delete({list}): remove autocommands, or whole groups.",
    )
    .types("(list): number")
    .restricted(),
    Builtin::new(0..=1, get, "autocmd_get([{filter}]): a dictionary for each autocommand.").types("(dict): list<dict>"),
];

/// The events and subjects that a dictionary names. An empty list stands for all.
struct Selection {
    events: Vec<Event>,
    subjects: Vec<Subject>,
}

impl Selection {
    fn of(ed: &Editor, entry: &Dict) -> Result<Selection> {
        let words = |key| entry.get(key).map_or(Ok(Vec::new()), |value| value.to_lines());
        let find = |name: &Str| Event::find(name).ok_or_else(|| error!("E216: No such event: {name}"));
        let events = words("event")?.iter().filter(|name| **name != "*").map(find).collect::<Result<_>>()?;
        let subjects = match entry.number("bufnr")?.filter(|&number| number >= 0) {
            Some(number) => ed.autocmd_subjects(format!("<buffer={number}>").as_bytes())?,
            None => ed.autocmd_subjects(&bstr::join(",", words("pattern")?))?,
        };
        Ok(Selection { events, subjects })
    }

    fn covers(&self, autocmd: &Autocmd) -> bool {
        (self.events.is_empty() || self.events.contains(&autocmd.event))
            && (self.subjects.is_empty() || self.subjects.contains(&autocmd.subject))
    }
}

fn each(ed: &mut Editor, args: Args, action: fn(&mut Editor, &Dict) -> Result<()>) -> Result<Value> {
    let entries = args
        .list(0)?
        .to_vec()
        .into_iter()
        .filter_map(|entry| if let Value::Dict(entry) = entry { Some(entry) } else { None });
    entries.into_iter().try_for_each(|entry| action(ed, &entry)).map(|()| true.into())
}

fn existing_group(ed: &Editor, entry: &Dict) -> Result<Option<GroupId>> {
    let find = |name: Str| {
        if name.is_empty() {
            Ok(0)
        } else {
            ed.autocmds.find_group(&name).ok_or_else(|| error!("E367: No such group: \"{name}\""))
        }
    };
    entry.string("group")?.map(find).transpose()
}

fn add(ed: &mut Editor, entry: &Dict) -> Result<()> {
    let selection = Selection::of(ed, entry)?;
    let group = entry
        .string("group")?
        .filter(|name| !name.is_empty())
        .map_or(ed.autocmds.current_group, |name| ed.autocmd_group(&name));
    let Some(command) = entry.string("cmd")?.filter(|_| !selection.events.is_empty() && !selection.subjects.is_empty())
    else {
        return Ok(());
    };
    if entry.flag("replace") {
        ed.remove_autocmds(|autocmd| autocmd.group == group && selection.covers(autocmd));
    }
    let (id, once, nested) = (ed.autocmds.new_id(), entry.flag("once"), entry.flag("nested"));
    for &event in &selection.events {
        for subject in selection.subjects.iter().cloned() {
            ed.add_autocmd(Autocmd {
                id,
                event,
                group,
                subject,
                action: Action::Command(command.clone()),
                once,
                nested,
                description: Str::new(),
                context: ed.context,
            });
        }
    }
    Ok(())
}

fn delete(ed: &mut Editor, entry: &Dict) -> Result<()> {
    let (selection, named) = (Selection::of(ed, entry)?, existing_group(ed, entry)?);
    let group = named.unwrap_or(ed.autocmds.current_group);
    if entry.len() == 1 && named.is_some() {
        ed.delete_autocmd_group(group);
        return Ok(());
    }
    if entry.contains("event") {
        ed.remove_autocmds(|autocmd| autocmd.group == group && selection.covers(autocmd));
    }
    add(ed, entry)
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    let filter = args.dict(0)?;
    let (selection, group) = (Selection::of(ed, &filter)?, existing_group(ed, &filter)?);
    let describe = |autocmd: &Autocmd| {
        let details = dict! {
            "group" => ed.autocmds.group_name(autocmd.group).cloned().unwrap_or_default(), "event" => if autocmd.event == Event::BufReadPost { "BufRead" } else { autocmd.event.name() },
            "pattern" => autocmd.subject.text(), "once" => autocmd.once, "nested" => autocmd.nested,
            "cmd" => if let Action::Command(command) = &autocmd.action { command.clone() } else { Str::new() },
        };
        if let Subject::Buffer(buffer) = autocmd.subject {
            details.insert("bufnr", buffer);
        }
        details
    };
    let found = ed
        .autocmds
        .all()
        .filter(|autocmd| group.is_none_or(|group| group == autocmd.group) && selection.covers(autocmd));
    Ok(Value::list(found.map(|autocmd| describe(autocmd))))
}
