//! The functions that set up a prompt buffer.

use tenon_editor::options::opt;
use tenon_editor::prompt::Prompt;
use tenon_editor::{Args, Builtin, Editor, Func, Result, Value};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=2, set_prompt, "prompt_setprompt({buf}, {text}): sets the prompt of a prompt buffer.")
        .types("(string|number, string): void"),
    Builtin::new(1..=1, get_prompt, "prompt_getprompt({buf}): the prompt of a prompt buffer.")
        .types("(string|number): string"),
    Builtin::new(2..=2, set_on_enter, "prompt_setcallback({buf}, {callback}): gets each line that is entered.")
        .types("(string|number, any): void"),
    Builtin::new(2..=2, set_on_interrupt, "prompt_setinterrupt({buf}, {callback}): is called for CTRL-C.")
        .types("(string|number, any): void"),
];

fn change(ed: &mut Editor, args: Args, action: impl FnOnce(&mut Prompt)) -> Result<Value> {
    if let Some(buffer) = ed.buffer_from(&args[0]) {
        action(ed.buffer_mut(buffer)?.state());
    }
    Ok(0.into())
}

fn set_prompt(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.string(1)?;
    change(ed, args, |prompt| prompt.text = text)
}

fn get_prompt(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffer = ed.buffer_from(&args[0]).and_then(|buffer| ed.buffer_mut(buffer).ok());
    let buffer = buffer.filter(|buffer| buffer.options.string(opt::buftype) == "prompt");
    Ok(buffer.map(|buffer| buffer.state::<Prompt>().text.clone()).unwrap_or_default().into())
}

/// An empty string removes the callback.
fn callback(ed: &mut Editor, args: Args) -> Result<Option<Func>> {
    let is_removal = matches!(&args[1], Value::String(name) if name.is_empty());
    (!is_removal).then(|| ed.to_func(&args[1])).transpose()
}

fn set_on_enter(ed: &mut Editor, args: Args) -> Result<Value> {
    let callback = callback(ed, args)?;
    change(ed, args, |prompt| prompt.on_enter = callback)
}

fn set_on_interrupt(ed: &mut Editor, args: Args) -> Result<Value> {
    let callback = callback(ed, args)?;
    change(ed, args, |prompt| prompt.on_interrupt = callback)
}
