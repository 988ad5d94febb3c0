//! Handing what a channel reads to the callbacks among its options, as lists of lines.

use bstr::ByteSlice;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use tenon_editor::value::FuncData;
use tenon_editor::{Dict, Editor, Func, Result, Value, bail};
use tenon_events::stream;
use tenon_rpc::Channel;

/// The place of the callback for a job's end, which is that of the stream that is never read.
pub const EXIT: usize = 0;

pub struct Callbacks {
    pub channel: Rc<Channel>,
    /// Also `self` in the callbacks.
    options: Dict,
    /// By stream: `stdout` for `on_stdout`, and so on.
    names: [&'static str; 3],
    functions: [Option<Func>; 3],
    gathered: [RefCell<Vec<u8>>; 3],
    /// What has happened while a callback was waiting. No callback of a channel runs inside another.
    due: RefCell<VecDeque<(usize, Value)>>,
    is_running: Cell<bool>,
}

pub fn functions(ed: &mut Editor, options: &Dict, names: [&str; 3]) -> Result<[Option<Func>; 3]> {
    let mut function = |index: usize| match options.get(format!("on_{}", names[index])) {
        None | Some(Value::Null | Value::Number(0)) => Ok(None),
        Some(Value::String(name)) if name.is_empty() => Ok(None),
        Some(callback) => ed.to_func(&callback).map(Some),
    };
    Ok([function(0)?, function(1)?, function(2)?])
}

fn lines(bytes: &[u8]) -> Value {
    Value::list(bytes.split_str("\n").map(|line| line.replace(b"\0", b"\n")))
}

impl Callbacks {
    pub fn new(
        channel: Rc<Channel>,
        options: Dict,
        names: [&'static str; 3],
        functions: [Option<Func>; 3],
    ) -> Rc<Callbacks> {
        let (gathered, due, is_running) = Default::default();
        Rc::new(Callbacks { channel, options, names, functions, gathered, due, is_running })
    }

    /// Starts to read the channel's streams.
    pub fn listen(self: &Rc<Self>, ed: &mut Editor) {
        for index in 1..self.names.len() {
            let own = Rc::clone(self);
            match self.channel.streams[index].get() {
                Some(_) if index == 1 && self.channel.speaks_rpc() => self.channel.converse(ed),
                Some(source) => stream::read(ed, source, Some(Rc::new(move |ed, piece| own.receive(ed, index, piece)))),
                None => {}
            }
        }
    }

    pub fn tell(&self, ed: &mut Editor, index: usize, data: Value) -> Result<()> {
        self.due.borrow_mut().push_back((index, data));
        if self.is_running.replace(true) {
            return Ok(());
        }
        let mut result = Ok(());
        while let Some((index, data)) = result.is_ok().then(|| self.due.borrow_mut().pop_front()).flatten() {
            let outcome = self.call(ed, index, data);
            result = ed.carry_on(outcome);
        }
        self.is_running.set(false);
        result
    }

    fn call(&self, ed: &mut Editor, index: usize, data: Value) -> Result<()> {
        if let (EXIT, Value::Number(code)) = (index, &data) {
            self.channel.exit_code.set(Some(*code as i32));
        }
        let result = self.functions[index].as_ref().map_or(Ok(()), |callback| {
            let this = callback.this.clone().or(Some(self.options.clone()));
            let args = [self.channel.id.into(), data, self.names[index].into()];
            Func::from(FuncData { this, ..FuncData::clone(callback) }).call(ed, &args).map(drop)
        });
        if index == EXIT {
            self.channel.release(ed);
        }
        result
    }

    pub fn receive(&self, ed: &mut Editor, index: usize, piece: Option<&[u8]>) -> Result<()> {
        let name = self.names[index];
        let is_buffered = self.options.flag(&format!("{name}_buffered"));
        let Some(piece) = piece else { return self.end_stream(ed, index, is_buffered) };
        self.channel.show(ed, piece)?;
        if is_buffered {
            self.gathered[index].borrow_mut().extend_from_slice(piece);
        } else if self.functions[index].is_some() {
            return self.tell(ed, index, lines(piece));
        }
        // A viewer draws when it sees fit.
        tenon_events::note_quiet_callback(ed);
        Ok(())
    }

    fn end_stream(&self, ed: &mut Editor, index: usize, is_buffered: bool) -> Result<()> {
        let (name, channel) = (self.names[index], &self.channel);
        if channel.streams[index].get().is_none() {
            return Ok(());
        }
        channel.close_stream(ed, index);
        let data = lines(&self.gathered[index].take());
        if is_buffered && self.functions[index].is_none() {
            if self.options.contains(name) {
                bail!("E5210: dict key '{name}' already set for buffered stream in channel {}", channel.id);
            }
            self.options.insert(name, data.clone());
        }
        self.tell(ed, index, data)
    }
}
