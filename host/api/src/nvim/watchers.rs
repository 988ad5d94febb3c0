//! `dictwatcheradd()`. Changes are looked for between Vim script's commands and at each turn of the event loop, so that
//! assignments cost no more while there is no watcher.

use std::cell::RefCell;
use std::rc::Rc;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Str, Value, bail, error};
use tenon_events::{Source, timer};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        3..=3,
        add,
        "dictwatcheradd({dict}, {pattern}, {callback}): tells of changes to a key, or to `start*`.",
    )
    .types("(dict, string, string|func): any")
    .restricted(),
    Builtin::new(3..=3, delete, "dictwatcherdel({dict}, {pattern}, {callback}): removes a watcher.")
        .types("(dict, string, string|func): any")
        .restricted(),
];

struct Watcher {
    dict: Dict,
    pattern: Str,
    callback: Func,
    seen: RefCell<Vec<(Str, Value)>>,
}

#[derive(Default)]
struct Watchers(Vec<(Source, Rc<Watcher>)>);

/// A container that is changed in place is still the same value.
fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::List(one), Value::List(other)) => one.is(other),
        (Value::Dict(one), Value::Dict(other)) => one.is(other),
        (Value::Float(one), Value::Float(other)) => one.to_bits() == other.to_bits(),
        _ => one.equals(other, false),
    }
}

impl Watcher {
    fn from(ed: &mut Editor, args: Args) -> Result<Watcher> {
        let Value::Dict(dict) = &args[0] else { bail!("E475: Invalid argument: dict") };
        if !matches!(args[1], Value::String(_) | Value::Number(_)) {
            bail!("E475: Invalid argument: key");
        }
        let callback = ed.to_func(&args[2])?;
        let watcher = Watcher { dict: dict.clone(), pattern: args.string(1)?, callback, seen: RefCell::default() };
        watcher.seen.replace(watcher.entries());
        Ok(watcher)
    }

    fn entries(&self) -> Vec<(Str, Value)> {
        match self.pattern.strip_suffix(b"*") {
            Some(start) => self.dict.to_vec().into_iter().filter(|(key, _)| key.starts_with(start)).collect(),
            None => Vec::from_iter(self.dict.get(&self.pattern).map(|value| (self.pattern.clone(), value))),
        }
    }

    /// Whether looking costs little enough to be done after every command.
    fn is_cheap(&self) -> bool {
        const MOST_SCANNED: usize = 32;
        !self.pattern.ends_with(b"*") || self.dict.len() <= MOST_SCANNED
    }

    /// Says whether anything had changed.
    fn report(&self, ed: &mut Editor) -> Result<bool> {
        let now = self.entries();
        let before: Dict = self.seen.replace(now.clone()).into_iter().collect();
        let mut changes: Vec<_> = now.into_iter().map(|(key, new)| (before.remove(&key), Some(new), key)).collect();
        changes.extend(before.to_vec().into_iter().map(|(key, old)| (Some(old), None, key)));
        changes.retain(|(old, new, _)| !old.as_ref().zip(new.as_ref()).is_some_and(|(old, new)| is_same(old, new)));
        let has_changed = !changes.is_empty();
        for (old, new, key) in changes {
            let values: Dict =
                [("old", old), ("new", new)].into_iter().filter_map(|(name, own)| Some((name, own?))).collect();
            self.callback.call(ed, &[self.dict.clone().into(), key.into(), values.into()])?;
        }
        Ok(has_changed)
    }
}

/// Forgets the watchers of plugins that have been unloaded.
fn active(ed: &mut Editor) -> &mut Vec<(Source, Rc<Watcher>)> {
    let mut all = std::mem::take(&mut ed.state::<Watchers>().0);
    all.retain(|(source, _)| tenon_events::is_active(ed, *source));
    ed.state::<Watchers>().0 = all;
    &mut ed.state::<Watchers>().0
}

fn report_between_commands(ed: &mut Editor) -> Result<()> {
    let all = active(ed).clone();
    if all.is_empty() {
        tenon_vimscript::look_between_commands(ed, None);
    }
    all.iter().filter(|(_, watcher)| watcher.is_cheap()).try_for_each(|(_, watcher)| watcher.report(ed).map(drop))
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    let watcher = Rc::new(Watcher::from(ed, args)?);
    let own = Rc::clone(&watcher);
    let source = timer::each_turn(ed, false, move |ed, _| {
        if !own.report(ed)? {
            tenon_events::note_quiet_callback(ed);
        }
        Ok(())
    });
    active(ed).push((source, watcher));
    tenon_vimscript::look_between_commands(ed, Some(report_between_commands));
    Ok(0.into())
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = Watcher::from(ed, args)?;
    let is_wanted = |(_, own): &(Source, Rc<Watcher>)| {
        own.dict.is(&wanted.dict) && own.pattern == wanted.pattern && own.callback.name() == wanted.callback.name()
    };
    let all = &mut ed.state::<Watchers>().0;
    let index =
        all.iter().rposition(is_wanted).ok_or_else(|| error!("Couldn't find a watcher matching key and callback"))?;
    let (source, watcher) = all.remove(index);
    tenon_events::cancel(ed, source);
    watcher.report(ed).map(|_| 0.into())
}
