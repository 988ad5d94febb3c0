//! A Vim channel: streams whose messages go to callbacks, to a buffer, or to whoever reads them.

use super::feed;
use super::framing::Mode;
use std::cell::{RefCell, RefMut};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};
use tenon_editor::options::opt;
use tenon_editor::value::{Object, Opaque};
use tenon_editor::{Args, BufferId, Dict, Editor, Func, Pos, Result, Str, Value, list};
use tenon_events::{Source, stream, timer};
use tenon_text::Edit;

const TYPE_CODE: i64 = 9;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(2);
/// How long a blocking read goes without looking for CTRL-C.
const READ_NAP: Duration = Duration::from_millis(20);

pub const OUT: usize = 0;
pub const ERR: usize = 1;
pub const PART_NAMES: [&str; 2] = ["out", "err"];

/// One of the two directions that a channel reads from.
pub struct Part {
    /// `None` once it has ended.
    pub stream: Option<Source>,
    pub mode: Mode,
    pub timeout: Duration,
    pub callback: Option<Func>,
    pub buffer: Option<BufferId>,
    /// Bytes that make no whole message yet.
    pub unfinished: Vec<u8>,
    pub messages: VecDeque<Value>,
}

pub struct State {
    pub input: Option<Source>,
    pub input_mode: Mode,
    pub input_buffer: Option<BufferId>,
    pub parts: [Part; 2],
    pub callback: Option<Func>,
    pub on_close: Option<Func>,
    pub keeps_messages: bool,
    /// Callbacks for single answers, by the id of the request; 0 for the next raw message.
    pub requests: Vec<(i64, Func)>,
    pub last_request: i64,
    /// Above 0 while a function waits for a message itself, so that no callback gets it.
    pub direct_readers: u32,
    /// The ids of the answers that functions wait for while other messages are handled, the innermost last.
    pub awaited: Vec<i64>,
    /// The channel by which a terminal shows the job.
    pub shown_by: Option<Rc<tenon_rpc::Channel>>,
    pub address: Option<Str>,
    pub job: Option<Object>,
    pub has_failed: bool,
}

struct Inner {
    id: i64,
    state: RefCell<State>,
}

impl Opaque for Inner {
    fn type_code(&self) -> i64 {
        TYPE_CODE
    }

    fn describe(&self) -> Str {
        match self.state.borrow().status(None) {
            "fail" => "channel fail".into(),
            status => format!("channel {} {status}", self.id).into(),
        }
    }
}

impl State {
    /// Of one part, or of the whole.
    pub fn status(&self, part: Option<usize>) -> &'static str {
        let parts = part.map_or(&self.parts[..], |part| &self.parts[part..=part]);
        match () {
            () if self.has_failed => "fail",
            () if parts.iter().any(|part| part.stream.is_some()) || (part.is_none() && self.input.is_some()) => "open",
            () if parts.iter().any(|part| !part.messages.is_empty()) => "buffered",
            () => "closed",
        }
    }
}

#[derive(Default)]
struct LastChannelId(i64);

#[derive(Clone)]
pub struct Channel(Object);

impl From<Channel> for Value {
    fn from(channel: Channel) -> Value {
        channel.0.into()
    }
}

impl Channel {
    pub fn new(ed: &mut Editor, mode: Mode) -> Channel {
        let (unfinished, messages) = (Vec::new, VecDeque::new);
        let part = || Part {
            stream: None,
            mode,
            timeout: DEFAULT_TIMEOUT,
            callback: None,
            buffer: None,
            unfinished: unfinished(),
            messages: messages(),
        };
        let state = State {
            input: None,
            input_mode: mode,
            input_buffer: None,
            parts: [part(), part()],
            callback: None,
            on_close: None,
            keeps_messages: false,
            requests: Vec::new(),
            last_request: 0,
            direct_readers: 0,
            awaited: Vec::new(),
            shown_by: None,
            address: None,
            job: None,
            has_failed: false,
        };
        let ids = ed.state::<LastChannelId>();
        ids.0 += 1;
        Channel(Object::new(Inner { id: ids.0 - 1, state: state.into() }))
    }

    pub fn from_object(object: &Object) -> Option<Channel> {
        object.get::<Inner>().map(|_| Channel(object.clone()))
    }

    fn inner(&self) -> &Inner {
        self.0.get().expect("a Channel is made only from its own kind of object")
    }

    pub fn id(&self) -> i64 {
        self.inner().id
    }

    /// Not to be held across a callback.
    pub fn state(&self) -> RefMut<'_, State> {
        self.inner().state.borrow_mut()
    }

    pub fn set_options(&self, ed: &mut Editor, options: &Dict) -> Result<()> {
        let mut function = |key: &str| match options.get(key) {
            Some(Value::String(name)) if name.is_empty() => Ok(Some(None)),
            given => given.map(|value| ed.to_func(&value).map(Some)).transpose(),
        };
        let callbacks = [function("callback")?, function("close_cb")?, function("out_cb")?, function("err_cb")?];
        let mode = |part: &str| {
            options
                .string(&format!("{part}_mode"))?
                .or(options.string("mode")?)
                .map(|name| Mode::named(&name))
                .transpose()
        };
        let state = &mut *self.state();
        let [out, err] = &mut state.parts;
        for (slot, new) in
            [&mut state.callback, &mut state.on_close, &mut out.callback, &mut err.callback].into_iter().zip(callbacks)
        {
            *slot = new.unwrap_or(slot.take());
        }
        state.input_mode = mode("in")?.unwrap_or(state.input_mode);
        state.keeps_messages = options.string("drop")?.map_or(state.keeps_messages, |when| when == "never");
        for (part, name) in state.parts.iter_mut().zip(PART_NAMES) {
            part.mode = mode(name)?.unwrap_or(part.mode);
            part.timeout =
                timeout(options, &format!("{name}_timeout"))?.or(timeout(options, "timeout")?).unwrap_or(part.timeout);
        }
        Ok(())
    }

    pub fn listen(&self, ed: &Editor, part: usize, source: Source) {
        self.state().parts[part].stream = Some(source);
        let channel = self.clone();
        stream::read(ed, source, Some(Rc::new(move |ed, piece| channel.receive(ed, part, piece))));
    }

    fn receive(&self, ed: &mut Editor, part: usize, piece: Option<&[u8]>) -> Result<()> {
        let terminal = self.state().shown_by.clone().filter(|terminal| terminal.streams[1 + part].get().is_some());
        if let (Some(terminal), Some(piece)) = (terminal, piece) {
            terminal.show(ed, piece)?;
            let state = self.state();
            if state.callback.is_none() && state.parts[part].callback.is_none() && state.direct_readers == 0 {
                tenon_events::note_quiet_callback(ed);
                return Ok(());
            }
        }
        let (mode, mut bytes) = {
            let own = &mut self.state().parts[part];
            (own.mode, std::mem::take(&mut own.unfinished))
        };
        bytes.extend_from_slice(piece.unwrap_or_default());
        let mut rest = bytes.as_slice();
        let texts: Vec<_> = std::iter::from_fn(|| mode.cut(&mut rest, piece.is_none())).collect();
        let messages: Vec<_> = texts.into_iter().filter_map(|text| mode.decode(ed, text)).collect();
        bytes.drain(..bytes.len() - rest.len());
        let ended = {
            let own = &mut self.state().parts[part];
            own.unfinished = bytes;
            own.messages.extend(messages);
            own.stream.take_if(|_| piece.is_none())
        };
        ended.into_iter().for_each(|source| tenon_events::cancel(ed, source));
        if self.state().direct_readers > 0 { Ok(()) } else { self.dispatch(ed) }
    }

    /// Hands out the messages that have arrived, and tells of the end once there is no more to come.
    fn dispatch(&self, ed: &mut Editor) -> Result<()> {
        for part in [OUT, ERR] {
            while let Some(message) = self.next_for_handler(part) {
                let result = self.handle(ed, part, message);
                ed.carry_on(result)?;
            }
        }
        if self.state().parts.iter().any(|part| part.stream.is_some()) {
            return Ok(());
        }
        self.close_input(ed);
        let on_close = self.state().on_close.take();
        on_close.map_or(Ok(()), |callback| callback.call(ed, &[self.clone().into()]).map(drop))
    }

    fn next_for_handler(&self, part: usize) -> Option<Value> {
        let state = &mut *self.state();
        let own = &mut state.parts[part];
        let has_handler = own.callback.is_some() || state.callback.is_some() || own.buffer.is_some();
        let is_kept = state.keeps_messages || state.on_close.is_some();
        if !own.mode.is_structured() {
            return own.messages.pop_front_if(|_| has_handler || !is_kept || !state.requests.is_empty());
        }
        // An answer that no callback waits for may still be read by its id.
        let is_handled = |message: &Value| match message_id(message) {
            None => true,
            Some(id) if state.awaited.contains(&id) => false,
            Some(id) => {
                state.requests.iter().any(|(own, _)| *own == id) || (has_handler && (id == 0 || own.mode.has_headers()))
            }
        };
        // What came after the answer that is waited for is handled after the wait.
        let innermost = state.awaited.last().copied();
        let earlier = own.messages.iter().take_while(|message| innermost.is_none() || message_id(message) != innermost);
        let index = earlier.into_iter().position(is_handled)?;
        own.messages.remove(index)
    }

    fn handle(&self, ed: &mut Editor, part: usize, message: Value) -> Result<()> {
        let Part { mode, buffer, .. } = self.state().parts[part];
        if let (Mode::Json | Mode::Js, Value::List(command), None) = (mode, &message, message_id(&message)) {
            return self.obey(ed, Args(&command.to_vec()));
        }
        let id = if mode.is_structured() { message_id(&message).filter(|&id| id != 0) } else { Some(0) };
        let callback = {
            let state = &mut *self.state();
            let request =
                state.requests.iter().position(|(own, _)| Some(*own) == id).map(|index| state.requests.remove(index).1);
            request.or(state.parts[part].callback.clone()).or(state.callback.clone())
        };
        if let Some(buffer) = buffer {
            let text = if mode.is_structured() {
                ed.call("json_encode", std::slice::from_ref(&message))?
            } else if let Value::Blob(blob) = &message {
                blob.borrow().clone().into()
            } else {
                message.clone()
            };
            let is_dialogue = mode != Mode::Raw && feed::skip_output(ed, self, buffer);
            append_to_buffer(ed, buffer, &text.to_str()?, mode == Mode::Raw, is_dialogue)?;
        }
        callback.map_or(Ok(()), |callback| callback.call(ed, &[self.clone().into(), payload(message)]).map(drop))
    }

    /// A command from the other side of a JSON channel.
    fn obey(&self, ed: &mut Editor, command: Args) -> Result<()> {
        let (result, id) = match command.string(0)?.as_bytes() {
            b"ex" => return ed.execute(command.string(1)?),
            b"normal" => return ed.execute(Str::concat(&[b"normal! ", &command.string(1)?])),
            b"redraw" => return ed.redraw(),
            b"expr" => (ed.catching(|ed| ed.eval(command.string(1)?)), command.get(2)),
            b"call" => (ed.catching(|ed| ed.call(command.string(1)?, &command.list(2)?.to_vec())), command.get(3)),
            _ => return Ok(()),
        };
        if let Some(id) = id {
            let mode = self.state().input_mode;
            let answer = mode.encode(ed, list![id.clone(), result.unwrap_or("ERROR".into())])?;
            self.send(ed, answer);
        }
        Ok(())
    }

    /// False when it is closed.
    pub fn send(&self, ed: &Editor, bytes: Vec<u8>) -> bool {
        self.state().input.is_some_and(|source| stream::write(ed, source, bytes, None))
    }

    /// Waits for the next message, and runs no callback meanwhile. For the answer with an `id`, all else is handled as
    /// it comes, since the other side may need something of the editor before it can answer.
    pub fn read(&self, ed: &mut Editor, part: usize, time: Duration, id: Option<i64>) -> Result<Option<Value>> {
        let readers = u32::from(id.is_none());
        self.state().direct_readers += readers;
        self.state().awaited.extend(id);
        let backlog = if id.is_some() { self.dispatch(ed) } else { Ok(()) };
        let is_wanted = |message: &Value| id.is_none() || message_id(message) == id;
        let result = backlog.and_then(|()| self.await_message(ed, part, time, is_wanted));
        self.state().direct_readers -= readers;
        self.state().awaited.pop_if(|_| id.is_some());
        let channel = self.clone();
        timer::schedule(ed, move |ed| channel.dispatch(ed));
        result
    }

    fn await_message(
        &self,
        ed: &mut Editor,
        part: usize,
        time: Duration,
        is_wanted: impl Fn(&Value) -> bool,
    ) -> Result<Option<Value>> {
        let mut start = Instant::now();
        loop {
            let sources = {
                let state = &mut *self.state();
                let own = &mut state.parts[part];
                match (own.messages.iter().position(&is_wanted), own.stream) {
                    (Some(index), _) => return Ok(own.messages.remove(index)),
                    (None, None) => return Ok(None),
                    (None, Some(source)) => [source, state.input.unwrap_or(source)],
                }
            };
            if stream::receive(ed, sources[0])? | stream::receive(ed, sources[1])? {
                start = Instant::now();
            } else {
                let Some(left) = time.checked_sub(start.elapsed()) else { return Ok(None) };
                stream::block_on(ed, &sources, left.min(READ_NAP));
            }
            ed.check_interrupt()?;
        }
    }

    /// Delivers all that can be read without waiting.
    pub fn drain(&self, ed: &mut Editor) -> Result<()> {
        let sources = self.state().parts.each_ref().map(|part| part.stream);
        sources.into_iter().flatten().try_for_each(|source| stream::drain(ed, source))
    }

    pub fn close_input(&self, ed: &mut Editor) {
        let state = &mut *self.state();
        match state.input.take() {
            Some(source) if state.parts[OUT].stream == Some(source) => stream::shutdown(ed, source, None),
            Some(source) => stream::close(ed, source),
            None => {}
        }
    }

    /// No callback hears of this.
    pub fn close(&self, ed: &mut Editor) {
        self.close_input(ed);
        let state = &mut *self.state();
        state.on_close = None;
        for part in &mut state.parts {
            part.messages.clear();
            part.stream.take().into_iter().for_each(|source| stream::close(ed, source));
        }
    }
}

pub fn timeout(options: &Dict, key: &str) -> Result<Option<Duration>> {
    Ok(options.number(key)?.map(|millis| Duration::from_millis(millis.max(0) as u64)))
}

/// Of `[id, value]`, or of the request that a language server or debug adapter answers, where 0 stands for none.
pub fn message_id(message: &Value) -> Option<i64> {
    match message {
        Value::List(list) => list.get(0).and_then(|id| if let Value::Number(id) = id { Some(id) } else { None }),
        Value::Dict(dict) if dict.contains("seq") => Some(dict.number("request_seq").ok().flatten().unwrap_or(0)),
        Value::Dict(dict) if dict.contains("method") => Some(0),
        Value::Dict(dict) => Some(dict.number("id").ok().flatten().unwrap_or(0)),
        _ => None,
    }
}

/// A message without its id.
pub fn payload(message: Value) -> Value {
    match message {
        Value::List(list) => list.get(1).unwrap_or_default(),
        other => other,
    }
}

/// Cursors on the last line stay on the last line. In a dialogue that line is the user's, and output goes above it.
fn append_to_buffer(ed: &mut Editor, id: BufferId, text: &[u8], is_raw: bool, is_dialogue: bool) -> Result<()> {
    let Ok(buffer) = ed.buffer_mut(id) else { return Ok(()) };
    let (last, was_modifiable) = (buffer.line_count(), buffer.options.flag(opt::modifiable));
    let end = Pos::new(last, buffer.text().line_len(last));
    let edit = match () {
        () if is_raw => Edit::chars(end, end, text.split(|&byte| byte == b'\n')),
        () if is_dialogue => Edit::lines(last, 0, [text]),
        () if buffer.text().is_empty() => Edit::lines(1, 1, [text]),
        () => Edit::lines(last + 1, 0, [text]),
    };
    buffer.options.store(opt::modifiable, true);
    let result = ed.edit(id, edit);
    let buffer = ed.buffer_mut(id)?;
    buffer.options.store(opt::modifiable, was_modifiable);
    let new_last = buffer.line_count();
    let following: Vec<_> = ed
        .windows()
        .filter(|window| window.buffer == id && window.cursor.line == last && (is_dialogue || window.cursor.col == 0))
        .map(|window| window.id)
        .collect();
    for window in following {
        ed.window_mut(window)?.cursor.line = new_last;
        ed.scroll_to_cursor(window);
    }
    result
}
