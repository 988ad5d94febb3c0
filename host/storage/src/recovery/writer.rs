//! The thread that writes journals, so that typing never waits for the disk.
//!
//! Each journal stays locked while its editor lives. That tells a second editor from one that has died.
//! A journal that cannot be written, or that someone deletes, is made anew from a text that the editor is asked for.

use super::journal::{FORMAT, FileFormat, Origin, Record};
use crate::format::write_record;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tenon_editor::BufferId;
use tenon_editor::files::safe_write::{make_private_folder, sync};
use tenon_text::{Snapshot, Text};

/// Changes gather for this long between writes.
const PAUSE: Duration = Duration::from_millis(100);
/// While something is unsaved, its journal is looked for this often, and a failed one is tried again.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

/// All that is unsaved in a buffer.
pub struct Work {
    pub text: Snapshot,
    pub format: FileFormat,
    /// The journals that it was recovered from.
    pub continues: Vec<Vec<u8>>,
}

pub enum Order {
    Open(PathBuf, Origin),
    /// Edits will follow on this.
    Start(Work),
    /// The same, but only if the journal is not in order.
    Mend(Work),
    Add(Record),
    /// Nothing is unsaved any more.
    Clear,
    Remove,
    /// It is dropped once all earlier orders are on the disk.
    Confirm(Sender<()>),
}

/// What the writing thread tells the editor about a journal.
pub enum News {
    Failed(io::Error),
    /// It should be sent [`Order::Mend`].
    NeedsText,
}

/// A journal that is in order so far.
struct Output {
    file: BufWriter<File>,
    /// The length with nothing unsaved.
    empty_len: u64,
    unsynced: bool,
}

impl Output {
    /// It gets its name only when it is locked and whole. So no other editor takes it for a dead one, and a journal that
    /// has failed keeps what it has until then.
    fn create(path: &Path, origin: &Origin, work: Option<Work>) -> io::Result<Output> {
        path.parent().map_or(Ok(()), make_private_folder)?;
        let unfinished = path.with_extension("new");
        let file = File::options().write(true).create_new(true).mode(0o600).open(&unfinished)?;
        // Where there are no locks, the process id has to do.
        file.try_lock().ok();
        let fill = |mut file: File| {
            file.write_all(&FORMAT.heading())?;
            write_record(&mut file, origin)?;
            let mut output = Output { empty_len: file.stream_position()?, file: BufWriter::new(file), unsynced: false };
            work.map_or(Ok(()), |work| output.start(work))?;
            output.sync()?;
            fs::rename(&unfinished, path).map(|()| output)
        };
        fill(file).inspect_err(|_| _ = fs::remove_file(&unfinished))
    }

    fn add(&mut self, record: &Record) -> io::Result<()> {
        self.unsynced = true;
        write_record(&mut self.file, record)
    }

    fn start(&mut self, work: Work) -> io::Result<()> {
        Text::from(work.text).blocks(1..usize::MAX).try_for_each(|(_, block)| self.add(&Record::Lines(block)))?;
        self.add(&Record::Text(work.format))?;
        work.continues.into_iter().try_for_each(|old| self.add(&Record::Continues(old)))
    }

    fn clear(&mut self) -> io::Result<()> {
        self.unsynced = true;
        self.file.seek(SeekFrom::Start(self.empty_len)).and_then(|len| self.file.get_ref().set_len(len))
    }

    fn sync(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.unsynced) {
            self.file.flush().and_then(|()| sync(self.file.get_ref()))
        } else {
            Ok(())
        }
    }
}

struct Open {
    path: PathBuf,
    origin: Origin,
    /// `None` while the journal is not in order.
    output: Option<Output>,
    has_work: bool,
    /// When to ask for the text, after a failure. `None` while it has been asked for.
    next_try: Option<Instant>,
    has_complained: bool,
}

impl Open {
    fn renew(&mut self, work: Option<Work>) -> io::Result<()> {
        self.output = Some(Output::create(&self.path, &self.origin, work)?);
        Ok(())
    }

    fn notice_deletion(&mut self) {
        if self.output.take_if(|_| !self.path.exists()).is_some() {
            self.next_try = Some(Instant::now());
        }
    }

    fn obey(&mut self, order: Order) -> io::Result<()> {
        if matches!(order, Order::Start(_) | Order::Mend(_)) {
            self.has_work = true;
            self.notice_deletion();
        }
        match (order, &mut self.output) {
            (Order::Start(work) | Order::Mend(work), None) => self.renew(Some(work)),
            (Order::Start(work), Some(output)) => output.start(work),
            (Order::Add(record), Some(output)) => output.add(&record),
            (Order::Clear, output) => {
                (self.has_work, self.has_complained) = (false, false);
                // What a failed journal holds is older than the file by now.
                output.as_mut().map_or_else(|| fs::remove_file(&self.path).or(Ok(())), Output::clear)
            }
            _ => Ok(()),
        }
    }

    /// Carries out one step, and gives the first failure of a series.
    fn attempt(&mut self, step: impl FnOnce(&mut Open) -> io::Result<()>) -> Option<News> {
        let start = Instant::now();
        let error = step(self).err()?;
        // A large text that takes long to fail is tried less often.
        (self.output, self.next_try) = (None, Some(Instant::now() + LOOK_AGAIN.max(start.elapsed() * 10)));
        (!std::mem::replace(&mut self.has_complained, true)).then_some(News::Failed(error))
    }

    fn needs_text(&mut self) -> bool {
        if self.has_work {
            self.notice_deletion();
        }
        self.has_work && self.output.is_none() && self.next_try.take_if(|due| *due <= Instant::now()).is_some()
    }
}

/// Dropping it waits until all is on the disk, and leaves the journals that were not removed.
pub struct Writer {
    orders: Option<Sender<(BufferId, Order)>>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    /// `tell` is called on the writing thread.
    pub fn start(tell: impl Fn(BufferId, News) + Send + 'static) -> io::Result<Writer> {
        let (orders, received) = mpsc::channel();
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || serve(&received, &tell))?;
        Ok(Writer { orders: Some(orders), thread: Some(thread) })
    }

    pub fn send(&self, buffer: BufferId, order: Order) {
        self.orders.as_ref().and_then(|orders| orders.send((buffer, order)).ok());
    }

    /// Returns when all that was sent is on the disk, or has failed.
    pub fn flush(&self) {
        let (confirmation, done) = mpsc::channel();
        self.send(BufferId::default(), Order::Confirm(confirmation));
        self.thread.iter().for_each(|thread| thread.thread().unpark());
        done.recv().ok();
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.orders = None;
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            thread.join().ok();
        }
    }
}

fn serve(orders: &Receiver<(BufferId, Order)>, tell: &dyn Fn(BufferId, News)) {
    let mut journals: HashMap<BufferId, Open> = HashMap::new();
    loop {
        let limit = if journals.values().any(|journal| journal.has_work) { LOOK_AGAIN } else { Duration::MAX };
        let first = match orders.recv_timeout(limit) {
            Err(RecvTimeoutError::Disconnected) => return,
            first => first.ok(),
        };
        let (mut waiting, round) = (Vec::new(), Instant::now());
        // A script that edits without end must not put off the sync without end.
        let more = std::iter::from_fn(|| (round.elapsed() < LOOK_AGAIN).then(|| orders.try_recv().ok())?);
        for (buffer, order) in first.into_iter().chain(more) {
            let news = match order {
                Order::Open(path, origin) => {
                    let journal =
                        Open { path, origin, output: None, has_work: false, next_try: None, has_complained: false };
                    journals.entry(buffer).insert_entry(journal).get_mut().attempt(|journal| journal.renew(None))
                }
                Order::Remove => {
                    journals.remove(&buffer).and_then(|journal| fs::remove_file(journal.path).ok());
                    None
                }
                Order::Confirm(confirmation) => {
                    waiting.push(confirmation);
                    None
                }
                order => journals.get_mut(&buffer).and_then(|journal| journal.attempt(|journal| journal.obey(order))),
            };
            news.into_iter().for_each(|news| tell(buffer, news));
        }
        for (&buffer, journal) in &mut journals {
            let failure = journal.attempt(|journal| journal.output.as_mut().map_or(Ok(()), Output::sync));
            failure
                .into_iter()
                .chain(journal.needs_text().then_some(News::NeedsText))
                .for_each(|news| tell(buffer, news));
        }
        drop(waiting);
        std::thread::park_timeout(PAUSE.saturating_sub(round.elapsed()));
    }
}
