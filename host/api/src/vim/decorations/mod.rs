//! Vim's functions for what is shown on and around text, built on highlights, extmarks and floating windows.

mod highlights;
mod listeners;
mod matches;
mod numbered;
mod popups;
mod prompts;
mod properties;
mod property_types;
mod redraws;
mod sign_command;
mod signs;

pub(crate) use popups::under_pointer as popup_under_pointer;
pub(crate) use properties::inline_width;

use tenon_editor::{Args, BufferId, Editor, Result, Value, bail, error};

pub fn install(ed: &mut Editor) {
    for rows in [
        highlights::ROWS,
        listeners::ROWS,
        matches::ROWS,
        popups::ROWS,
        prompts::ROWS,
        properties::ROWS,
        property_types::ROWS,
        redraws::ROWS,
        signs::ROWS,
    ] {
        ed.functions.add(rows);
    }
    ed.services.preview_popup = Some(std::rc::Rc::new(popups::preview::Preview));
    ed.commands.add(matches::COMMANDS);
    ed.commands.add(sign_command::COMMANDS);
}

/// A `{buf}` argument that has to name a buffer.
fn existing_buffer(ed: &mut Editor, value: &Value) -> Result<BufferId> {
    let name = value.to_str()?;
    ed.buffer_from(value).ok_or_else(|| error!("E158: Invalid buffer name: {name}"))
}

fn refuse_null(args: Args, index: usize) -> Result<()> {
    match args.get(index) {
        Some(Value::Dict(dict)) if dict.is_null() => {
            bail!("E1297: Non-NULL Dictionary required for argument {}", index + 1)
        }
        Some(Value::List(list)) if list.is_null() => bail!("E1298: Non-NULL List required for argument {}", index + 1),
        _ => Ok(()),
    }
}
