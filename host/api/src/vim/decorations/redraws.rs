//! `redraw_listener_add()`: callbacks at the start and the end of each redraw.

use super::numbered;
use tenon_editor::extmarks::Redraw;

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

impl numbered::Item for Listener {
    const KIND: &'static str = "redraw listener";
}

#[derive(Default)]
struct Listeners {
    is_calling: bool,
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
    let id = numbered::add(ed, listener);
    if id == 1 {
        ed.watch_redraws(call_all);
    }

    Ok(id.into())
}

fn remove(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(numbered::remove::<Listener>(ed, args.number(0)?)))
}

fn call_all(ed: &mut Editor, moment: Redraw) {
    ed.state::<Listeners>().is_calling = true;
    for listener in Vec::from_iter(numbered::all::<Listener>(ed).cloned()) {
        let callback = if moment == Redraw::Start { listener.on_start } else { listener.on_end };
        if let Some(Err(error)) = callback.map(|callback| callback.call(ed, &[])) {
            ed.show_error(&error);
        }
    }
    ed.state::<Listeners>().is_calling = false;
}
