//! The conversation on a channel that speaks MessagePack-RPC.

use crate::channel::{Channel, STDIO};
use crate::dispatch::{self, Urgency};
use crate::msgpack::{Inbox, Writer};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use tenon_editor::{Editor, Error, ErrorKind, List, Result, Str, Value, bail, error, list};
use tenon_events::{stream, timer};

pub const REQUEST: i64 = 0;
pub const RESPONSE: i64 = 1;
pub const NOTIFICATION: i64 = 2;

/// A client is cut off when this much waits for it to read, or this many of its calls wait to be run.
const MAX_UNSENT_BYTES: usize = 256 << 20;
const MAX_WAITING_CALLS: usize = 1 << 20;

struct Call {
    /// A notification has none.
    id: Option<i64>,
    method: Str,
    args: List,
}

enum Message {
    Call(Call),
    Response(i64, Answer),
}

/// The result, or the error.
type Answer = Result<Value, Value>;

#[derive(Default)]
pub struct Peer {
    inbox: RefCell<Inbox>,
    calls: RefCell<VecDeque<Call>>,
    /// Our requests that are under way, the innermost last.
    awaited: RefCell<Vec<(i64, Option<Answer>)>>,
    last_request: Cell<i64>,
    /// Why nothing more is said.
    ending: RefCell<Option<String>>,
}

fn parse(message: Value) -> Result<Message> {
    let call =
        |id, method: &Str, args: &List| Ok(Message::Call(Call { id, method: method.clone(), args: args.clone() }));
    let Value::List(parts) = message else { bail!("a message is no array") };
    match &parts.borrow().items[..] {
        [Value::Number(REQUEST), Value::Number(id), Value::String(method), Value::List(args)] => {
            call(Some(*id), method, args)
        }
        [Value::Number(NOTIFICATION), Value::String(method), Value::List(args)] => call(None, method, args),
        [Value::Number(RESPONSE), Value::Number(id), Value::Null, result] => {
            Ok(Message::Response(*id, Ok(result.clone())))
        }
        [Value::Number(RESPONSE), Value::Number(id), error, _] => Ok(Message::Response(*id, Err(error.clone()))),
        _ => bail!("a message is no request, response or notification"),
    }
}

pub fn pack_call(id: Option<i64>, method: &[u8], args: &[Value]) -> Vec<u8> {
    let mut writer = Writer::default();
    writer.array(3 + usize::from(id.is_some()));
    writer.integer(if id.is_some() { REQUEST } else { NOTIFICATION });
    id.into_iter().for_each(|id| writer.integer(id));
    writer.text(method);
    writer.values(args);
    writer.finish()
}

/// The message in the error of a response.
pub fn error_text(error: &Value) -> Str {
    match error {
        Value::List(parts) if let Some(Value::String(text)) = parts.get(1) => text,
        other => other.to_str().unwrap_or("unknown error".into()),
    }
}

impl Channel {
    /// Starts to read messages from the stream that is read.
    pub fn converse(self: &Rc<Self>, ed: &mut Editor) {
        let channel = Rc::clone(self);
        if let Some(source) = self.streams[1].get() {
            stream::read(ed, source, Some(Rc::new(move |ed, piece| channel.receive(ed, piece))));
            stream::look_out(ed, source, crate::interrupt::is_asked_for);
        }
    }

    fn open_peer(&self) -> Option<&Peer> {
        self.peer.as_ref().filter(|peer| peer.ending.borrow().is_none())
    }

    pub fn is_conversing(&self) -> bool {
        self.open_peer().is_some()
    }

    fn receive(self: &Rc<Self>, ed: &mut Editor, piece: Option<&[u8]>) -> Result<()> {
        let Some(peer) = self.open_peer() else { return Ok(()) };
        let Some(piece) = piece else {
            self.hang_up(ed, format!("ch {} was closed by the client", self.id));
            return Ok(());
        };
        peer.inbox.borrow_mut().push(piece);
        let mut is_quiet = true;
        while self.is_conversing() {
            let next = peer.inbox.borrow_mut().next_value();
            match next.and_then(|value| value.map(parse).transpose()) {
                Ok(None) => break,
                Ok(Some(Message::Call(call))) => is_quiet &= self.accept(ed, peer, call)?,
                Ok(Some(Message::Response(id, answer))) => {
                    match peer.awaited.borrow_mut().iter_mut().find(|(own, _)| *own == id) {
                        Some((_, place)) => *place = Some(answer),
                        // The wait for it was interrupted.
                        None if (1..=peer.last_request.get()).contains(&id) => {}
                        None => return Err(self.cut_off(ed, "a response answers no request")),
                    }
                }
                Err(problem) => return Err(self.cut_off(ed, &problem.to_string())),
            }
        }
        if is_quiet {
            tenon_events::note_quiet_callback(ed);
        }
        Ok(())
    }

    /// Runs a call or queues it, and tells whether it only queued it.
    fn accept(self: &Rc<Self>, ed: &mut Editor, peer: &Peer, call: Call) -> Result<bool> {
        let channel = Rc::clone(self);
        match dispatch::urgency(&call.method) {
            Urgency::AfterKeys if peer.awaited.borrow().is_empty() => {
                ed.as_user(|ed| timer::after_keys(ed, true, move |ed| channel.run(ed, &call)));
            }
            Urgency::Now | Urgency::AfterKeys => return self.run(ed, &call).map(|()| false),
            Urgency::BetweenCommands if peer.calls.borrow().len() >= MAX_WAITING_CALLS => {
                return Err(self.cut_off(ed, "too many calls are waiting"));
            }
            Urgency::BetweenCommands => {
                peer.calls.borrow_mut().push_back(call);
                ed.as_user(|ed| timer::after_keys(ed, false, move |ed| channel.run_next(ed).map(drop)));
            }
        }
        Ok(true)
    }

    /// False when no call was waiting.
    fn run_next(&self, ed: &mut Editor) -> Result<bool> {
        let call = self.peer.as_ref().and_then(|peer| peer.calls.borrow_mut().pop_front());
        call.map_or(Ok(false), |call| self.run(ed, &call).map(|()| true))
    }

    fn run(&self, ed: &mut Editor, call: &Call) -> Result<()> {
        let outcome = dispatch::call(ed, self.id, &call.method, &call.args.borrow().items);
        let (error, result) = match outcome {
            Ok(result) => (Value::Null, result),
            Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
            Err(error) => (list![dispatch::error_type(&error), error.for_api()], Value::Null),
        };
        match (call.id, &error) {
            (Some(id), _) => {
                let mut writer = Writer::default();
                writer.values(&[RESPONSE.into(), id.into(), error, result]);
                self.write(ed, writer.finish());
                tenon_events::expect_reply(ed);
            }
            // Two editors would otherwise complain to each other for ever.
            (None, Value::List(_)) if call.method == "nvim_error_event" || call.method == "redraw" => {}
            (None, Value::List(parts)) => _ = self.notify(ed, b"nvim_error_event", &parts.to_vec()),
            (None, _) => {}
        }
        Ok(())
    }

    /// How many bytes the other side has yet to take.
    pub fn backlog(&self, ed: &Editor) -> usize {
        self.streams[0].get().map_or(0, |source| stream::backlog(ed, source))
    }

    /// False when the conversation is over.
    fn write(&self, ed: &mut Editor, message: Vec<u8>) -> bool {
        let Some(source) = self.streams[0].get().filter(|_| self.is_conversing()) else { return false };
        if self.backlog(ed) > MAX_UNSENT_BYTES {
            tenon_events::cancel(ed, source);
            let error = self.cut_off(ed, "the client does not read");
            ed.show_error(&error);
            return false;
        }
        stream::write(ed, source, message, None)
    }

    /// False when the conversation is over.
    pub fn notify(&self, ed: &mut Editor, method: &[u8], args: &[Value]) -> bool {
        self.write(ed, pack_call(None, method, args))
    }

    /// Waits for the answer, and serves the other side's calls meanwhile.
    pub fn request(&self, ed: &mut Editor, method: &[u8], args: &[Value]) -> Result<Value> {
        let Some(peer) = self.open_peer() else { bail!("Invalid channel: {}", self.id) };
        peer.last_request.update(|id| id + 1);
        let (id, depth) = (peer.last_request.get(), peer.awaited.borrow().len());
        peer.awaited.borrow_mut().push((id, None));
        self.write(ed, pack_call(Some(id), method, args));
        tenon_events::expect_reply(ed);
        let waited = self.await_answer(ed, peer, depth);
        let answer = peer.awaited.borrow_mut().pop().and_then(|(_, answer)| answer);
        waited?;
        match answer {
            Some(answer) => answer.map_err(|error| Error::new(error_text(&error))),
            None => Err(Error::new(peer.ending.borrow().clone().unwrap_or(format!("ch {} was closed", self.id)))),
        }
    }

    fn await_answer(&self, ed: &mut Editor, peer: &Peer, depth: usize) -> Result<()> {
        loop {
            while self.run_next(ed)? {}
            if peer.awaited.borrow()[depth].1.is_some() || !self.is_conversing() || !self.is_listed(ed) {
                return Ok(());
            }
            tenon_events::turn(ed, None, false)?;
            ed.check_interrupt()?;
        }
    }

    fn cut_off(&self, ed: &mut Editor, reason: &str) -> Error {
        let error = error!("Closed channel {}: {reason}", self.id);
        self.peer.iter().for_each(|peer| peer.calls.borrow_mut().clear());
        self.hang_up(ed, error.to_string());
        error
    }

    /// Ends the conversation. The calls that have arrived are still run.
    pub fn hang_up(&self, ed: &mut Editor, reason: String) {
        let Some(peer) = self.open_peer() else { return };
        peer.ending.replace(Some(reason));
        peer.inbox.take();
        (0..2).for_each(|index| self.close_stream(ed, index));
        if self.control.get().is_none() {
            self.release(ed);
        }
        let id = self.id;
        let part = move |ed: &mut Editor| {
            crate::ui::detach_remote(ed, id)?;
            if id == STDIO { Err(crate::stdio::end_editor(ed)) } else { Ok(()) }
        };
        ed.as_user(|ed| timer::after_keys(ed, true, part));
    }
}
