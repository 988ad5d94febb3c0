//! Sending the lines of a buffer to a job.

use super::channel::Channel;
use tenon_editor::buffers::Changed;
use tenon_editor::{BufferId, Dict, Editor, Result};
use tenon_events::timer;

/// Buffer state: the jobs that get each line once another has been begun below it.
#[derive(Default)]
struct Followers {
    /// With the first line that it has not had.
    channels: Vec<(Channel, usize)>,
    is_due: bool,
}

#[derive(Default)]
struct IsListening(bool);

pub fn start(ed: &mut Editor, channel: &Channel, id: BufferId, options: &Dict) -> Result<()> {
    let (top, bottom, text) = (options.number("in_top")?, options.number("in_bot")?, ed.buffer(id)?.text());
    channel.state().input_buffer = Some(id);
    if (top, bottom) == (Some(0), None) {
        let next = text.line_count();
        ed.buffer_mut(id)?.state::<Followers>().channels.push((channel.clone(), next));
        if !std::mem::replace(&mut ed.state::<IsListening>().0, true) {
            ed.change_listeners.push(note_change);
        }
        return Ok(());
    }
    let first = top.unwrap_or(1).max(1) as usize;
    let last = bottom.map_or(usize::MAX, |line| line.max(0) as usize).min(text.line_count());
    channel.send(ed, if first <= last { text.block(first..last + 1) } else { Vec::new() });
    if let Some(ending) = options.string("eof_chars")? {
        channel.send(ed, [&ending[..], b"\r"].concat());
    }
    channel.close_input(ed);
    Ok(())
}

/// The command that makes the change may have more to do, so the lines are sent after it.
fn note_change(ed: &mut Editor, changed: &Changed<'_>) {
    let id = changed.buffer;
    let Some(buffer) = ed.buffer_mut(id).ok().filter(|buffer| buffer.states.get::<Followers>().is_some()) else {
        return;
    };
    if !std::mem::replace(&mut buffer.state::<Followers>().is_due, true) {
        ed.as_user(|ed| timer::schedule(ed, move |ed| send_finished_lines(ed, id)));
    }
}

fn send_finished_lines(ed: &mut Editor, id: BufferId) -> Result<()> {
    let Some(followers) = ed.buffer_mut(id).ok().and_then(|buffer| buffer.states.remove::<Followers>()) else {
        return Ok(());
    };
    let (mut channels, text) = (followers.channels, ed.buffer(id)?.text());
    let last = text.line_count();
    channels.retain_mut(|(channel, next)| {
        let first = std::mem::replace(next, last);
        channel.send(ed, if first < last { text.block(first..last) } else { Vec::new() })
    });
    if !channels.is_empty() {
        ed.buffer_mut(id)?.state::<Followers>().channels = channels;
    }
    Ok(())
}

/// Keeps a line of the job's own output from being sent back. False when the buffer is not its input.
pub fn skip_output(ed: &mut Editor, channel: &Channel, id: BufferId) -> bool {
    let Some(buffer) = ed.buffer_mut(id).ok().filter(|buffer| buffer.states.get::<Followers>().is_some()) else {
        return false;
    };
    let own = buffer.state::<Followers>().channels.iter_mut().find(|(own, _)| own.id() == channel.id());
    own.map(|(_, next)| *next += 1).is_some()
}
