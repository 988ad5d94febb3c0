//! What the fuzz targets share.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use tenon_editor::Editor;

const STACK_BYTES: usize = 192 << 20;
const PATIENCE: Duration = Duration::from_millis(50);

/// Runs `action` on a fresh editor with the stack that the program has, and presses CTRL-C until it ends.
pub fn with_editor(action: impl FnOnce(&mut Editor) + Send) {
    let (started, interrupt) = channel();
    let run = move || {
        let mut ed = Editor::new();
        started.send(ed.interrupt.clone()).unwrap();
        action(&mut ed);
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).unwrap();
        let flag = interrupt.recv().unwrap();
        while let Err(RecvTimeoutError::Timeout) = interrupt.recv_timeout(PATIENCE) {
            flag.store(true, Ordering::Relaxed);
        }
    });
}
