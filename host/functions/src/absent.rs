//! The functions for parts of other platforms, which a terminal lacks.

use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, opt};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    Builtin::new(0..=0, input_method_status, "getimstatus(): what 'imstatusfunc' says, or 0.").types("(): number"),
    Builtin::new(0..=0, |_, _| Ok(0.into()), "eventhandler(): 0, since nothing in a terminal interrupts the wait for a key.").types("(): number"),
    Builtin::new(0..=0, |_, _| Ok("".into()), "getmouseshape(): empty, since the terminal shapes the pointer.").types("(): string"),
    Builtin::new(0..=0, |_, _| Ok("".into()), "windowsversion(): empty, since this is not Windows.").types("(): string"),
    Builtin::new(0..=1, |_, _| Ok("".into()), "getfontname([{name}]): empty, since the terminal chooses the font.").types("(string): string"),
    Builtin::new(0..=0, |_, _| Ok(0.into()), "foreground(): nothing, since a terminal has no window to raise.").types("(): void"),
    Builtin::new(0..=3, |_, _| Ok(0.into()), "cscope_connection([{num}, {dbpath} [, {prepend}]]): 0, since there is no cscope.").types("(number, string, string): number"),
    Builtin::new(4..=4, no_browser, "browse({save}, {title}, {initdir}, {default}): an error, since it needs a GUI.").types("(bool, string, string, string): string"),
    Builtin::new(2..=2, no_browser, "browsedir({title}, {initdir}): an error, since it needs a GUI.").types("(string, string): string"),
];

fn input_method_status(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let function = ed.string(opt::imstatusfunc);
    Ok(Value::flag(!function.is_empty() && ed.call(function, &[])?.is_truthy()))
}

fn no_browser(_: &mut Editor, _: Args<'_>) -> Result<Value> {
    bail!("E338: Sorry, no file browser in console mode")
}
