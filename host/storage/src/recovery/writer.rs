//! The thread that writes journals, so that typing never waits for the disk.
//!
//! Each journal stays locked while its editor lives. That tells a second editor from one that has died.

use super::journal::{FORMAT, FileFormat, Origin, Record};
use crate::format::write_record;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::Duration;
use tenon_editor::BufferId;
use tenon_editor::files::safe_write::make_private_folder;
use tenon_text::{Snapshot, Text};

/// Changes gather for this long between writes.
const PAUSE: Duration = Duration::from_millis(100);

pub enum Order {
    Open(PathBuf, Origin),
    Note(Note),
    Remove,
}

pub enum Note {
    /// The first unsaved change has made this text.
    Start(Snapshot, FileFormat),
    Add(Record),
    /// Nothing is unsaved any more.
    Clear,
}

struct Open {
    path: PathBuf,
    file: BufWriter<File>,
    /// The length with nothing unsaved.
    empty_len: u64,
    unsynced: bool,
}

impl Open {
    fn create(path: PathBuf, origin: &Origin) -> io::Result<Open> {
        path.parent().map_or(Ok(()), make_private_folder)?;
        // It gets its name only when it is locked and whole, so that no other editor takes it for a dead one.
        let unfinished = path.with_extension("new");
        let mut file = File::options().write(true).create_new(true).mode(0o600).open(&unfinished)?;
        file.lock()?;
        file.write_all(&FORMAT.heading())?;
        write_record(&mut file, origin)?;
        fs::rename(unfinished, &path)?;
        Ok(Open { path, empty_len: file.stream_position()?, file: BufWriter::new(file), unsynced: false })
    }

    fn note(&mut self, note: Note) -> io::Result<()> {
        self.unsynced = true;
        match note {
            Note::Start(snapshot, format) => {
                Text::from(snapshot)
                    .blocks(1..usize::MAX)
                    .try_for_each(|(_, block)| write_record(&mut self.file, &Record::Lines(block)))?;
                write_record(&mut self.file, &Record::Text(format))
            }
            Note::Add(record) => write_record(&mut self.file, &record),
            Note::Clear => {
                self.file.seek(SeekFrom::Start(self.empty_len)).and_then(|len| self.file.get_ref().set_len(len))
            }
        }
    }

    fn sync(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.unsynced) {
            self.file.flush().and_then(|()| self.file.get_ref().sync_data())
        } else {
            Ok(())
        }
    }
}

/// Dropping it waits until all is on the disk, and leaves the journals that were not removed.
pub struct Writer {
    orders: Option<Sender<(BufferId, Order)>>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    /// `complain` is told, on the writing thread, when a journal is given up.
    pub fn start(complain: impl Fn(BufferId, io::Error) + Send + 'static) -> io::Result<Writer> {
        let (orders, received) = mpsc::channel();
        let thread = std::thread::Builder::new().name("journal".into()).spawn(move || serve(&received, &complain))?;
        Ok(Writer { orders: Some(orders), thread: Some(thread) })
    }

    pub fn send(&self, buffer: BufferId, order: Order) {
        self.orders.as_ref().and_then(|orders| orders.send((buffer, order)).ok());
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

fn serve(orders: &Receiver<(BufferId, Order)>, complain: &dyn Fn(BufferId, io::Error)) {
    let mut journals: HashMap<BufferId, Open> = HashMap::new();
    while let Ok(first) = orders.recv() {
        for (buffer, order) in [first].into_iter().chain(orders.try_iter()) {
            let result = match order {
                Order::Open(path, origin) => {
                    Open::create(path, &origin).map(|journal| _ = journals.insert(buffer, journal))
                }
                Order::Remove => journals.remove(&buffer).map_or(Ok(()), |journal| fs::remove_file(journal.path)),
                Order::Note(note) => journals.get_mut(&buffer).map_or(Ok(()), |journal| journal.note(note)),
            };
            if let Err(error) = result {
                journals.remove(&buffer);
                complain(buffer, error);
            }
        }
        journals.retain(|&buffer, journal| journal.sync().map_err(|error| complain(buffer, error)).is_ok());
        std::thread::park_timeout(PAUSE);
    }
}
