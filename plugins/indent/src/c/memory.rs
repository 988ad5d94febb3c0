//! What has been read of a buffer is kept from one line to the next, so that `=` costs the same for each.

use super::Settings;
use super::source::Known;
use tenon_sdk::{Buffer, Host, Result, Value};

/// After so many changes with no question in between, it is no longer worth hearing of them.
const MAX_IDLE_CHANGES: usize = 200;

struct Remembered {
    buffer: Buffer,
    /// The values that `settings` were made from.
    options: Value,
    settings: Settings,
    known: Known,
    tick: u64,
    idle_changes: usize,
}

#[derive(Default)]
struct Memory {
    remembered: Option<Remembered>,
    /// Counts the buffers that were listened to, so that an earlier listener ends itself.
    generation: usize,
}

fn listen(host: &mut Host, buffer: Buffer, generation: usize) -> Result<()> {
    buffer.on_change(host, move |host, change| {
        let (tick, memory) = (buffer.changed_tick(host).unwrap_or(0), host.state::<Memory>());
        let mut memory = memory.borrow_mut();
        if memory.generation != generation {
            return false;
        }
        if let Some(own) = &mut memory.remembered {
            own.known.forget_from(change.first_line);
            (own.tick, own.idle_changes) = (tick, own.idle_changes + 1);
        }
        memory.remembered.take_if(|own| own.idle_changes > MAX_IDLE_CHANGES);
        memory.remembered.is_some()
    })
}

pub(super) fn with<T>(host: &mut Host, read: impl FnOnce(&mut Host, &Settings, &mut Known) -> T) -> Result<T> {
    let (buffer, options, memory) = (host.current_buffer(), Settings::values(host)?, host.state::<Memory>());
    let tick = buffer.changed_tick(host)?;
    let earlier = memory.borrow_mut().remembered.take();
    let mut own = match earlier.filter(|own| own.buffer == buffer && own.tick == tick && own.options == options) {
        Some(own) => own,
        None => {
            memory.borrow_mut().generation += 1;
            let generation = memory.borrow().generation;
            listen(host, buffer, generation)?;
            let settings = Settings::new(host, &options)?;
            Remembered { buffer, options, known: Known::new(settings.tabstop), settings, tick, idle_changes: 0 }
        }
    };
    let result = read(host, &own.settings, &mut own.known);
    memory.borrow_mut().remembered = Some(Remembered { idle_changes: 0, ..own });
    Ok(result)
}
