//! The scratch buffers and floating windows that plugins made.

use tenon_editor::autocmd::Event;
use tenon_editor::buffers::{Changed, Fate};
use tenon_editor::owner::{Made, Owner, Superseded};
use tenon_editor::{Buffer, BufferId, Editor, Result, Str, WindowId, opt};

/// Marks a plugin's buffer in which the user has written, and which is therefore never wiped.
#[derive(Default)]
struct Written;

pub fn note_edit(ed: &mut Editor, changed: &Changed<'_>) {
    if ed.context.owner == Owner::USER
        && let Ok(buffer) = ed.buffer_mut(changed.buffer)
        && buffer.states.get::<Made>().is_some()
    {
        buffer.state::<Written>();
        buffer.states.remove::<Superseded>();
    }
}

#[derive(PartialEq, Eq)]
enum Lot {
    /// It is the user's, or another plugin's.
    Untouched,
    /// The user has asked for it or written in it. It goes on as it is, with the old code's mappings.
    Spared,
    /// The new code will open it again, in a window that must not be there twice.
    ClosedNow,
    /// It goes once the old code is sure to go.
    Doomed,
}

fn lot(ed: &mut Editor, id: BufferId, owners: &[Owner]) -> Lot {
    let Ok(buffer) = ed.buffer(id) else { return Lot::Untouched };
    let (made, name) = (Made::by(&buffer.states, owners), buffer.full_name());
    let kind = buffer.options.get(opt::buftype).cloned();
    let is_theirs = made.is_some() || kind.as_ref().is_some_and(|kind| owners.contains(&kind.origin.owner));
    let is_in_split = ed.windows().any(|window| window.buffer == id && window.float.is_none());
    let is_written = buffer.states.get::<Written>().is_some();
    match kind.map(|kind| kind.string()).unwrap_or_default().as_bytes() {
        _ if !is_theirs => Lot::Untouched,
        b"terminal" => Lot::Spared,
        _ if !name.is_empty() && ed.handles(Event::BufReadCmd, &name) => Lot::Untouched,
        b"nofile" | b"nowrite" | b"prompt" => match made {
            Some(_) if !is_written && !is_in_split => Lot::Doomed,
            Some(made) if !is_written && made.at_start => Lot::ClosedNow,
            _ => Lot::Spared,
        },
        _ => Lot::Untouched,
    }
}

pub struct Leftovers {
    pub spared: Vec<BufferId>,
    /// Each with the name that it has given up for the new code.
    doomed: Vec<(BufferId, Str)>,
    floats: Vec<WindowId>,
    newest: (Option<BufferId>, Option<WindowId>),
}

fn floats_made_at_start(ed: &Editor, owners: &[Owner]) -> Vec<WindowId> {
    let is_theirs = |window: &&tenon_editor::Window| Made::by(&window.states, owners).is_some_and(|made| made.at_start);
    ed.windows()
        .filter(|window| window.float.is_some() && !window.is_popup())
        .filter(is_theirs)
        .map(|window| window.id)
        .collect()
}

fn buffer_ids(ed: &Editor) -> Vec<BufferId> {
    ed.buffers().map(|buffer: &Buffer| buffer.id).collect()
}

/// With no event, since the code that would answer it is gone.
fn close(ed: &mut Editor, floats: &[WindowId], buffers: &[BufferId]) -> Result<()> {
    ed.without_autocmds(|ed| {
        floats.iter().try_for_each(|&id| if ed.window(id).is_ok() { ed.close_window(id, true) } else { Ok(()) })?;
        buffers
            .iter()
            .try_for_each(|&id| if ed.buffer(id).is_ok() { ed.close_buffer(id, Fate::Wipe, true) } else { Ok(()) })
    })
}

fn rename(ed: &mut Editor, id: BufferId, name: &[u8]) -> Result<()> {
    let is_needed = ed.buffer(id).is_ok_and(|buffer| buffer.name() != name);
    if is_needed { ed.without_autocmds(|ed| ed.rename_buffer(id, name)) } else { Ok(()) }
}

impl Leftovers {
    pub fn set_aside(ed: &mut Editor, owners: &[Owner]) -> Result<Leftovers> {
        let (mut spared, mut doomed) = (Vec::new(), Vec::new());
        for id in buffer_ids(ed) {
            match lot(ed, id, owners) {
                Lot::Untouched => {}
                Lot::Spared => spared.push(id),
                Lot::ClosedNow => close(ed, &[], &[id])?,
                Lot::Doomed => {
                    doomed.push((id, ed.buffer(id)?.name()));
                    rename(ed, id, b"")?;
                }
            }
        }
        let mut floats = floats_made_at_start(ed, owners);
        floats.retain(|&id| ed.window(id).is_ok_and(|window| !spared.contains(&window.buffer)));
        let newest = (buffer_ids(ed).last().copied(), ed.windows().map(|window| window.id).max());
        Ok(Leftovers { spared, doomed, floats, newest })
    }

    pub fn holds(&self, id: BufferId) -> bool {
        self.spared.contains(&id) || self.doomed.iter().any(|(doomed, _)| *doomed == id)
    }

    /// Says what stays.
    pub fn remove(self, ed: &mut Editor) -> Result<Option<String>> {
        close(ed, &self.floats, &Vec::from_iter(self.doomed.iter().map(|(id, _)| *id)))?;
        for &id in &self.spared {
            if let Ok(buffer) = ed.buffer_mut(id)
                && buffer.states.get::<Made>().is_some()
                && buffer.states.get::<Written>().is_none()
                && buffer.options.string(opt::buftype) != "terminal"
            {
                buffer.state::<Superseded>();
            }
        }
        let is_view =
            |buffer: &&Buffer| buffer.options.string(opt::buftype) != "terminal" && ed.window_count(buffer.id) > 0;
        let views: Vec<_> = self.spared.iter().filter_map(|&id| ed.buffer(id).ok()).filter(is_view).collect();
        Ok(match views[..] {
            [] => None,
            [view] => Some(format!("buffer {} keeps the old code", view.id)),
            _ => Some(format!("{} buffers keep the old code", views.len())),
        })
    }

    /// Closes what the failed code has made.
    pub fn put_back(self, ed: &mut Editor, owners: &[Owner]) -> Result<()> {
        let (mut buffers, mut floats) = (buffer_ids(ed), floats_made_at_start(ed, owners));
        buffers.retain(|&id| Some(id) > self.newest.0 && matches!(lot(ed, id, owners), Lot::Doomed | Lot::ClosedNow));
        floats.retain(|&id| Some(id) > self.newest.1);
        close(ed, &floats, &buffers)?;
        self.doomed.iter().try_for_each(|(id, name)| rename(ed, *id, name))
    }
}
