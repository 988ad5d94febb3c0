//! Work on other threads, and the way back to the editor's.

use crate::entry::{Connection, connection, contain, enter, release_box};
use crate::host::slot;
use crate::{Host, Result};
use std::any::Any;
use std::collections::HashMap;
use std::ffi::c_void;
use tenon_abi::{TENON_BOOL, TenonContext, TenonStatus, TenonValue};

/// Lets any thread run code on the editor's thread.
#[derive(Clone, Copy)]
pub struct Poster(&'static Connection);

type Posted = Option<Box<dyn FnOnce(&mut Host) -> Result<()> + Send>>;
type Continuation = Box<dyn FnOnce(&mut Host, Box<dyn Any>) -> Result<()>>;

/// What is to follow each running [`Host::spawn`]. It stays on the editor's thread, so it need not be `Send`.
#[derive(Default)]
struct Continuations {
    waiting: HashMap<u64, Continuation>,
    last_id: u64,
}

impl Poster {
    pub(crate) fn of(connection: &'static Connection) -> Self {
        Self(connection)
    }

    /// Queues `run`. Once the plugin is unloaded it is dropped instead.
    pub fn post(self, run: impl FnOnce(&mut Host) -> Result<()> + Send + 'static) {
        let posted: Posted = Some(Box::new(run));
        let data = Box::into_raw(Box::new(posted)).cast();
        // SAFETY: a link never dangles, and the editor owns `data` from here on.
        unsafe { (self.0.table.post)(self.0.link, run_posted, data, Some(release_box::<Posted>)) };
    }

    /// Whether the plugin was unloaded. Long work should ask now and then, and end.
    pub fn is_cancelled(self) -> bool {
        // SAFETY: a link never dangles.
        unsafe { (self.0.table.cancelled)(self.0.link) }
    }
}

unsafe extern "C" fn run_posted(
    context: *mut TenonContext,
    data: *mut c_void,
    _: *const TenonValue,
    _: usize,
) -> TenonStatus {
    // SAFETY: `data` is the box that `post` made, not yet released, and the context is that of this call.
    unsafe {
        let run = (*data.cast::<Posted>()).take();
        enter(context, |host| run.map_or(Ok(()), |run| run(host)))
    }
}

impl Host {
    /// Whether CTRL-C was pressed during this call. Long work should ask now and then, and return.
    #[inline]
    pub fn is_interrupted(&mut self) -> bool {
        slot!(self, interrupted)
    }

    pub fn poster(&self) -> Poster {
        Poster(connection())
    }

    /// Runs `run` once the screen is up to date and the editor is about to wait. No redraw follows it.
    pub fn when_idle(&mut self, run: impl FnOnce(&mut Host) -> Result<()> + Send + 'static) {
        self.poster().post(|host| {
            run(host)?;
            let status = slot!(host, set_result, &TenonValue::with_number(TENON_BOOL, 0));
            host.check(status)
        });
    }

    /// Runs `work` on a new thread, then `done` with its result on the editor's, unless the plugin was
    /// unloaded meanwhile. A panic in `work` is shown as an error.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(Poster) -> T + Send + 'static,
        done: impl FnOnce(&mut Host, T) -> Result<()> + 'static,
    ) -> Result<()> {
        let continuation: Continuation =
            Box::new(move |host, result| result.downcast().map_or(Ok(()), |result| done(host, *result)));
        let state = self.state::<Continuations>();
        let mut continuations = state.borrow_mut();
        continuations.last_id += 1;
        let (id, poster) = (continuations.last_id, self.poster());
        std::thread::Builder::new().spawn(move || {
            let result = contain(|| Ok(work(poster)));
            poster.post(move |host| {
                let continuation = host.state::<Continuations>().borrow_mut().waiting.remove(&id);
                continuation.map_or(Ok(()), |done| done(host, Box::new(result?)))
            });
        })?;
        continuations.waiting.insert(id, continuation);
        Ok(())
    }
}
