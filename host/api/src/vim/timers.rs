//! `timer_start()` and its kin.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::rc::{Rc, Weak};
use std::time::Duration;
use tenon_editor::{Args, Builtin, Editor, Func, Result, Value, bail, dict};
use tenon_events::{Source, cancel, is_active, timer};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        2..=3,
        start,
        "timer_start({ms}, {callback} [, {options}]): calls it after a time; `repeat` says how often.",
    )
    .types("(number, any, dict): number")
    .restricted(),
    Builtin::new(1..=1, stop, "timer_stop({timer}): stops a timer.").types("(number): void"),
    Builtin::new(0..=0, stop_all, "timer_stopall(): stops all timers.").types("(): void"),
    Builtin::new(2..=2, pause, "timer_pause({timer}, {paused}): holds a timer's callback back, or lets it run again.")
        .types("(number, bool): void"),
    Builtin::new(0..=1, info, "timer_info([{timer}]): a list that describes one timer, or all.")
        .types("(number): list<dict>"),
];

/// A repeating timer is stopped when its callback fails this many times.
const MOST_FAILURES: u32 = 3;

struct ScriptTimer {
    millis: i64,
    callback: Func,
    /// Negative for ever.
    repeats_left: Cell<i64>,
    failures: Cell<u32>,
}

/// Each entry lives as long as its source holds it.
#[derive(Default)]
struct ScriptTimers(BTreeMap<Source, Weak<ScriptTimer>>);

fn live(ed: &mut Editor, sources: impl RangeBounds<Source>) -> Vec<(Source, Rc<ScriptTimer>)> {
    let timers = ed.state::<ScriptTimers>().0.range(sources);
    let all: Vec<_> = timers.filter_map(|(&source, timer)| Some((source, timer.upgrade()?))).collect();
    all.into_iter().filter(|&(source, _)| is_active(ed, source)).collect()
}

fn named(ed: &mut Editor, args: Args) -> Result<Vec<(Source, Rc<ScriptTimer>)>> {
    match args.first() {
        Some(&Value::Number(id)) => Ok(live(ed, Source(id)..=Source(id))),
        Some(_) => bail!("E1210: Number required for argument 1"),
        None => Ok(live(ed, ..)),
    }
}

fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let (millis, repeats) = (args.number(0)?, args.dict(2)?.number("repeat")?.filter(|&count| count != 0).unwrap_or(1));
    if matches!(&args[1], Value::String(name) if name.first().is_none_or(u8::is_ascii_digit)) {
        bail!("E921: Invalid callback argument");
    }
    let own = Rc::new(ScriptTimer {
        millis,
        callback: ed.to_func(&args[1])?,
        repeats_left: repeats.into(),
        failures: 0.into(),
    });
    let (time, weak) = (Duration::from_millis(millis.max(0) as u64), Rc::downgrade(&own));
    let source = timer::start(ed, time, Some(time), move |ed, source| own.fire(ed, source));
    let timers = &mut ed.state::<ScriptTimers>().0;
    if timers.len().is_power_of_two() {
        timers.retain(|_, timer| timer.strong_count() > 0);
    }
    timers.insert(source, weak);
    Ok(source.0.into())
}

impl ScriptTimer {
    fn fire(&self, ed: &mut Editor, source: Source) -> Result<()> {
        let errors_before = ed.messages.errors_shown;
        self.repeats_left.update(|left| if left > 0 { left - 1 } else { left });
        let result = self.callback.call(ed, &[source.0.into()]);
        self.failures.update(|count| count + u32::from(result.is_err() || ed.messages.errors_shown > errors_before));
        if self.repeats_left.get() == 0 || self.failures.get() >= MOST_FAILURES {
            cancel(ed, source);
        }
        result.map(drop)
    }
}

fn stop(ed: &mut Editor, args: Args) -> Result<Value> {
    named(ed, args)?.into_iter().for_each(|(source, _)| cancel(ed, source));
    Ok(0.into())
}

fn stop_all(ed: &mut Editor, _: Args) -> Result<Value> {
    stop(ed, Args(&[]))
}

fn pause(ed: &mut Editor, args: Args) -> Result<Value> {
    let (Value::Number(_), paused) = (&args[0], args.flag(1)?) else { bail!("E39: Number expected") };
    named(ed, args)?.into_iter().for_each(|(source, _)| timer::pause(ed, source, paused));
    Ok(0.into())
}

fn info(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::list(named(ed, args)?.into_iter().rev().map(|(source, own)| {
        let (remaining, paused) = timer::status(ed, source).unwrap_or_default();
        dict! {
            "id" => source.0, "time" => own.millis, "remaining" => remaining.as_millis() as i64,
            "repeat" => own.repeats_left.get().max(-1), "paused" => Value::flag(paused), "callback" => own.callback.clone(),
        }
    })))
}
