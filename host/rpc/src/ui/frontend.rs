//! The front end that serves the attached screens along with the editor's own.

use super::{Batch, Id, Ui, Uis};
use crate::channel;
use std::process::{Command, ExitStatus};
use std::rc::Rc;
use tenon_editor::messages::Chunk;
use tenon_editor::services::Frontend;
use tenon_editor::{Editor, ErrorKind, Result, Value, list};
use tenon_events::stream;

/// A client that is this far behind is sent nothing until it has caught up, and then only what differs.
const MAX_BACKLOG: usize = 1 << 20;

struct Shared {
    own: Rc<dyn Frontend>,
    uis: Uis,
}

/// The editor's own front end, once this one stands before it.
#[derive(Default)]
struct Own(Option<Rc<dyn Frontend>>);

pub fn install(ed: &mut Editor) {
    if let Some(own) = ed.services.frontend.clone().filter(|_| ed.states.get::<Own>().is_none()) {
        *ed.state() = Own(Some(Rc::clone(&own)));
        ed.services.frontend = Some(Rc::new(Shared { own, uis: ed.state::<Uis>().clone() }));
    }
}

pub fn has_terminal(ed: &Editor) -> bool {
    let own = ed.states.get::<Own>().map_or(&ed.services.frontend, |own| &own.0);
    own.as_ref().is_some_and(|own| own.is_interactive())
}

impl Ui {
    /// A handler that fails is detached, or its own error would be sent to it for ever.
    fn tell_script(&self, ed: &mut Editor) -> Result<()> {
        let Some(handler) = &self.handler else { return Ok(()) };
        for (name, args) in self.pending.take().0 {
            let args: Vec<Value> = [name.into()].into_iter().chain(args).collect();
            match ed.catching(|ed| handler.call(ed, &args)) {
                Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
                Err(error) => {
                    super::remove(ed, self.id)?;
                    ed.show_error(&error);
                    break;
                }
                Ok(_) => {}
            }
        }
        Ok(())
    }

    fn tell_client(&self, ed: &mut Editor) {
        let Id::Channel(id) = self.id else { return };
        let Some(channel) = channel::find(ed, id) else { return };
        if let Some(source) = channel.streams[0].get().filter(|_| channel.backlog(ed) > MAX_BACKLOG) {
            // Any callback is followed by a draw.
            stream::write(ed, source, Vec::new(), Some(Box::new(|_, _| Ok(()))));
            return;
        }
        let mut batch = self.pending.take();
        self.describe_status(ed, &mut batch);
        self.describe_grid(ed, &mut batch);
        if !batch.0.is_empty() {
            batch.push("flush", []);
            channel.notify(ed, b"redraw", &grouped(batch));
        }
    }
}

/// Events of one name that follow each other share a list.
fn grouped(batch: Batch) -> Vec<Value> {
    let (mut groups, mut last_name) = (Vec::new(), "");
    for (name, args) in batch.0 {
        match groups.last() {
            Some(Value::List(group)) if name == last_name => group.push(args),
            _ => groups.push(list![name, args]),
        }
        last_name = name;
    }
    groups
}

impl Shared {
    fn tell_clients(&self, event: &'static str) {
        self.uis.remote().iter().for_each(|ui| ui.pending.borrow_mut().push(event, []));
    }
}

impl Frontend for Shared {
    /// Scripts come first, since they show their widgets in windows.
    fn draw(&self, ed: &mut Editor) -> Result<()> {
        let (uis, messages) = (self.uis.all(), std::mem::take(&mut ed.messages.outbox));
        uis.iter().for_each(|ui| ui.describe_widgets(ed, &messages));
        uis.iter().try_for_each(|ui| ui.tell_script(ed))?;
        self.own.draw(ed)?;
        uis.iter().for_each(|ui| ui.tell_client(ed));
        Ok(())
    }

    fn is_interactive(&self) -> bool {
        self.own.is_interactive() || !self.uis.remote().is_empty()
    }

    fn log(&self, chunk: &Chunk) {
        if self.uis.remote().is_empty() {
            self.own.log(chunk);
        }
    }

    fn bell(&self) {
        self.own.bell();
        self.tell_clients("bell");
    }

    fn invalidate(&self) {
        self.own.invalidate();
        self.uis.remote().iter().for_each(|ui| drop(ui.grid.take()));
    }

    fn suspend(&self, ed: &mut Editor) -> Result<()> {
        self.tell_clients("suspend");
        self.own.suspend(ed)
    }

    fn run_attached(&self, ed: &mut Editor, command: &mut Command) -> std::io::Result<ExitStatus> {
        self.own.run_attached(ed, command)
    }

    fn lend_keyboard(&self, ed: &mut Editor, action: &mut dyn FnMut(&mut Editor)) -> std::io::Result<()> {
        self.own.lend_keyboard(ed, action)
    }

    fn copy(&self, text: &[u8]) {
        self.own.copy(text);
    }

    fn send_raw(&self, bytes: &[u8]) {
        self.own.send_raw(bytes);
    }
}
