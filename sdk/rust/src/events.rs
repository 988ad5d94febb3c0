//! Autocommands and timers.

use crate::{Buffer, Function, Host, Result, Value, dict};
use bstr::BString;
use std::time::Duration;

/// The declaration of an autocommand.
#[derive(Clone, Debug)]
pub struct Listener {
    events: Value,
    details: Value,
}

/// One occurrence of an event.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: String,
    pub buffer: Buffer,
    /// `<afile>`.
    pub file: BString,
    /// `<amatch>`.
    pub matched: BString,
    pub data: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subscription(i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timer(i64);

impl Listener {
    pub fn new(events: &[&str]) -> Self {
        Self { events: events.iter().copied().collect(), details: dict! {} }
    }

    pub fn pattern(self, pattern: &str) -> Self {
        self.with("pattern", pattern)
    }

    pub fn buffer(self, buffer: Buffer) -> Self {
        self.with("buffer", buffer)
    }

    /// Puts it in a group, which is made if need be.
    pub fn group(self, name: &str) -> Self {
        self.with("group", name)
    }

    pub fn once(self) -> Self {
        self.with("once", true)
    }

    /// What the closure does may trigger further autocommands.
    pub fn nested(self) -> Self {
        self.with("nested", true)
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.set(key, value);
        self
    }
}

/// Whole lines that were replaced by others. When the file is read again, both counts are `usize::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineChange {
    pub first_line: usize,
    pub removed: usize,
    pub added: usize,
}

impl Buffer {
    /// Calls `changed` after each change of the text, for as long as it returns true and the buffer is loaded.
    /// It must not change text itself.
    pub fn on_change(self, host: &mut Host, changed: impl Fn(&mut Host, LineChange) -> bool + 'static) -> Result<()> {
        let changed = std::rc::Rc::new(changed);
        let on_reload = Function::new(host, {
            let changed = changed.clone();
            move |host, _| Ok(!changed(host, LineChange { first_line: 1, removed: usize::MAX, added: usize::MAX }))
        });
        let on_lines = Function::new(host, move |host, given| {
            let [first, old_end, new_end] = [3, 4, 5].map(|index| given[index].size());
            Ok(!changed(host, LineChange { first_line: first + 1, removed: old_end - first, added: new_end - first }))
        });
        host.call("nvim_buf_attach", (self, false, dict! { "on_lines" => on_lines, "on_reload" => on_reload }))
            .map(drop)
    }
}

impl Subscription {
    pub fn cancel(self, host: &mut Host) -> Result<()> {
        host.call("nvim_del_autocmd", (self.0,)).map(drop)
    }
}

impl Timer {
    pub fn stop(self, host: &mut Host) -> Result<()> {
        host.call("timer_stop", (self.0,)).map(drop)
    }
}

impl Host {
    pub fn on(
        &mut self,
        listener: Listener,
        run: impl Fn(&mut Host, &Event) -> Result<()> + 'static,
    ) -> Result<Subscription> {
        if let Some(group) = listener.details.get("group") {
            self.call("nvim_create_augroup", (group, dict! { "clear" => false }))?;
        }
        let callback = Function::new(self, move |host, arguments| {
            let given = &arguments[0];
            let event = Event {
                name: given["event"].text().into_owned(),
                buffer: Buffer(given["buf"].as_number().unwrap_or(0)),
                file: given["file"].bytes().into(),
                matched: given["match"].bytes().into(),
                data: given["data"].clone(),
            };
            run(host, &event)
        });
        let Listener { events, details } = listener.with("callback", callback);
        Ok(Subscription(self.call("nvim_create_autocmd", (events, details))?.number()?))
    }

    /// Triggers the autocommands of `event` that match `pattern`.
    pub fn emit(&mut self, event: &str, pattern: impl AsRef<[u8]>, data: impl Into<Value>) -> Result<()> {
        let details = dict! { "pattern" => pattern.as_ref(), "data" => data.into(), "modeline" => false };
        self.call("nvim_exec_autocmds", (event, details)).map(drop)
    }

    /// Runs a closure once, after `delay`.
    pub fn after(&mut self, delay: Duration, run: impl Fn(&mut Host) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer(delay, dict! {}, run)
    }

    /// Runs a closure again and again.
    pub fn every(&mut self, interval: Duration, run: impl Fn(&mut Host) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer(interval, dict! { "repeat" => -1 }, run)
    }

    fn start_timer(
        &mut self,
        delay: Duration,
        details: Value,
        run: impl Fn(&mut Host) -> Result<()> + 'static,
    ) -> Result<Timer> {
        let callback = Function::new(self, move |host, _| run(host));
        let milliseconds = i64::try_from(delay.as_millis()).unwrap_or(i64::MAX);
        Ok(Timer(self.call("timer_start", (milliseconds, callback, details))?.number()?))
    }
}
