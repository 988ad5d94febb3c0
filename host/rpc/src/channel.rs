//! A channel: a number for a job, a socket, the editor's standard streams, or a plugin's own end point.

use crate::peer::Peer;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::value::Blob;
use tenon_editor::{Dict, Editor, Func, Result, Value, bail, dict, error};
use tenon_events::process::Control;
use tenon_events::{Source, stream, timer};

pub const STDIO: i64 = 1;
pub const STDERR: i64 = 2;

/// A plugin that shows a channel, as a terminal does. It hears of everything before the channel's own callbacks.
#[derive(Clone, Default)]
pub struct Viewer {
    /// Gets a Blob of output.
    pub on_data: Option<Func>,
    /// Gets the exit status, or -1 when a channel with no process is closed.
    pub on_end: Option<Func>,
}

pub struct Channel {
    pub id: i64,
    /// What `nvim_get_chan_info()` gives.
    pub details: Dict,
    /// What is written to, what is read, and a job's errors. For a socket the first two are the same.
    pub streams: [Cell<Option<Source>>; 3],
    pub control: OnceCell<Control>,
    pub viewer: RefCell<Viewer>,
    /// Whether it has been told to stop or close.
    pub is_ending: Cell<bool>,
    pub exit_code: Cell<Option<i32>>,
    pub(crate) peer: Option<Peer>,
    /// Keeps it alive, until it is released or its owner is unloaded.
    anchor: Cell<Source>,
}

#[derive(Default)]
struct Channels {
    by_id: BTreeMap<i64, Weak<Channel>>,
    made: i64,
}

pub fn find(ed: &Editor, id: i64) -> Option<Rc<Channel>> {
    ed.states.get::<Channels>()?.by_id.get(&id)?.upgrade().filter(|channel| channel.is_listed(ed))
}

pub fn existing(ed: &Editor, id: i64) -> Result<Rc<Channel>> {
    find(ed, id).ok_or_else(|| error!("E900: Invalid channel id"))
}

pub fn all(ed: &Editor) -> Vec<Rc<Channel>> {
    let ids = ed.states.get::<Channels>().into_iter().flat_map(|channels| channels.by_id.keys());
    ids.filter_map(|&id| find(ed, id)).collect()
}

impl Channel {
    /// `stream` is `job`, `socket` or `stdio`.
    pub fn new(ed: &mut Editor, stream: &str, speaks_rpc: bool) -> Rc<Channel> {
        let channels = ed.state::<Channels>();
        channels.made += i64::from(stream != "stdio");
        let id = if stream == "stdio" { STDIO } else { STDERR + channels.made };
        let details = dict! { "id" => id, "stream" => stream, "mode" => if speaks_rpc { "rpc" } else { "bytes" } };
        if speaks_rpc {
            details.insert("client", Dict::default());
        }
        let channel = Rc::new(Channel {
            id,
            details,
            streams: Default::default(),
            control: OnceCell::new(),
            viewer: RefCell::default(),
            is_ending: Cell::new(false),
            exit_code: Cell::new(None),
            peer: speaks_rpc.then(Peer::default),
            anchor: Cell::new(Source(0)),
        });
        channels.by_id.retain(|_, channel| channel.strong_count() > 0);
        channels.by_id.insert(id, Rc::downgrade(&channel));
        channel.anchor.set(tenon_events::hold(ed, Rc::clone(&channel)));
        channel
    }

    pub fn speaks_rpc(&self) -> bool {
        self.peer.is_some()
    }

    pub fn is_listed(&self, ed: &Editor) -> bool {
        tenon_events::is_active(ed, self.anchor.get())
    }

    pub fn info(&self) -> Dict {
        self.details.to_vec().into_iter().collect()
    }

    /// Sends `ChanOpen` or `ChanInfo`, once the running code has ended.
    pub fn announce(&self, ed: &mut Editor, event: Event) {
        if ed.autocmds.has(event) {
            let info = self.info();
            timer::schedule(ed, move |ed| {
                let details = dict! { "info" => info.clone() };
                ed.with_event(details, |ed| ed.fire_with(Occasion::new(event).forced())).map(drop)
            });
        }
    }

    /// Writes to the other side, or to the viewer if there is no other side.
    pub fn send(&self, ed: &mut Editor, bytes: Vec<u8>) -> Result<()> {
        if self.speaks_rpc() {
            bail!("Can't send raw data to rpc channel");
        }
        if self.details.contains("internal") && !self.is_ending.get() {
            return self.show(ed, &bytes);
        }
        if !self.streams[0].get().is_some_and(|source| stream::write(ed, source, bytes, None)) {
            bail!("Can't send data to closed stream");
        }
        Ok(())
    }

    /// Passes output to the viewer.
    pub fn show(&self, ed: &mut Editor, bytes: &[u8]) -> Result<()> {
        let on_data = self.viewer.borrow().on_data.clone();
        on_data.map_or(Ok(()), |on_data| on_data.call(ed, &[Blob::new(bytes.to_vec()).into()]).map(drop))
    }

    /// Tells the viewer that there is no more to come.
    pub fn show_end(&self, ed: &mut Editor, status: i32) -> Result<()> {
        let on_end = self.viewer.borrow_mut().on_end.take();
        on_end.map_or(Ok(()), |on_end| on_end.call(ed, &[status.into()]).map(drop))
    }

    /// What has been written is still sent.
    pub fn close_stream(&self, ed: &mut Editor, index: usize) {
        let Some(source) = self.streams[index].take() else { return };
        match self.streams.iter().any(|other| other.get() == Some(source)) {
            true if index == 0 => stream::shutdown(ed, source, None),
            true => stream::read(ed, source, None),
            false => stream::close(ed, source),
        }
    }

    /// Closes its streams and gives up its number. One that is on view keeps the number until the viewer lets go.
    pub fn release(&self, ed: &mut Editor) {
        self.is_ending.set(true);
        (0..self.streams.len()).for_each(|index| self.close_stream(ed, index));
        if self.viewer.borrow().on_data.is_none() {
            tenon_events::cancel(ed, self.anchor.get());
        }
    }
}

/// `None` when there is no such channel.
pub fn info(ed: &Editor, id: i64) -> Option<Value> {
    let errors = || (id == STDERR).then(|| dict! { "id" => id, "stream" => "stderr", "mode" => "bytes" });
    find(ed, id).map(|channel| channel.info()).or_else(errors).map(Value::from)
}
