//! `redraw_listener_add()`: callbacks at the start and the end of each redraw.

use std::collections::BTreeMap;
use tenon_editor::extmarks::Redraw;
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Builtin, Editor, Func, Result, Value, bail};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, add, "redraw_listener_add({options}): calls `on_start` and `on_end` around each redraw.")
        .types("(dict): number")
        .restricted(),
    Builtin::new(1..=1, remove, "redraw_listener_remove({id}): removes a listener, and says whether there was one.")
        .types("(number): void"),
];

#[derive(Clone)]
struct Listener {
    on_start: Option<Func>,
    on_end: Option<Func>,
}

#[derive(Default)]
struct Listeners {
    all: BTreeMap<i64, Listener>,
    last_id: i64,
    is_calling: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ListenerSlot(i64);

impl Slot for ListenerSlot {
    type State = Option<Listener>;

    fn read(&self, ed: &Editor) -> Option<Listener> {
        ed.states.get::<Listeners>()?.all.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, listener: Option<Listener>) {
        let all = &mut ed.state::<Listeners>().all;
        match listener {
            Some(listener) => all.insert(self.0, listener),
            None => all.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("redraw listener {}", self.0)
    }
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    if ed.state::<Listeners>().is_calling {
        bail!("E1570: Cannot use redraw_listener_add in a redraw listener callback");
    }
    let options = args.dict(0)?;
    let mut callback = |key| options.get(key).map(|value| ed.to_func(&value)).transpose();
    let listener = Listener { on_start: callback("on_start")?, on_end: callback("on_end")? };
    if listener.on_start.is_none() && listener.on_end.is_none() {
        bail!("E1571: Must specify at least one callback for redraw_listener_add");
    }
    ed.state::<Listeners>().last_id += 1;
    let id = ed.state::<Listeners>().last_id;
    if id == 1 {
        ed.watch_redraws(call_all);
    }
    ed.register(ListenerSlot(id), Some(listener));
    Ok(id.into())
}

fn remove(ed: &mut Editor, args: Args) -> Result<Value> {
    let slot = ListenerSlot(args.number(0)?);
    let existed = slot.read(ed).is_some();
    slot.write(ed, None);
    ed.release(slot);
    Ok(Value::flag(existed))
}

fn call_all(ed: &mut Editor, moment: Redraw) {
    ed.state::<Listeners>().is_calling = true;
    for listener in ed.state::<Listeners>().all.clone().into_values() {
        let callback = if moment == Redraw::Start { listener.on_start } else { listener.on_end };
        if let Some(Err(error)) = callback.map(|callback| callback.call(ed, &[])) {
            ed.show_error(&error);
        }
    }
    ed.state::<Listeners>().is_calling = false;
}
