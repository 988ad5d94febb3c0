//! Feeding and reading keys, and asking the user.

use bstr::ByteSlice;
use tenon_editor::ex::Completion;
use tenon_editor::input::{Input, Remap, SavedKeys};
use tenon_editor::keys::{self, Key, Named};
use tenon_editor::messages::Chunk;
use tenon_editor::mode::Mode;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};
use tenon_modes::cmdline::{self, Prompt};
use tenon_modes::normal::macros::Macros;

use super::optional_char;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=2, feedkeys, "feedkeys({keys} [, {mode}]): queue keys as if from a mapping; `t` as typed, `n` unmapped, `i` first, `x` now.").types("(string, string): void").restricted(),
    Builtin::new(0..=2, |ed, args| getchar(ed, args, false), "getchar([{wait} [, {opts}]]): the next key; with 0 only if there is one, and with 1 without taking it.").types("(number|bool, dict): any"),
    Builtin::new(0..=2, |ed, args| getchar(ed, args, true), "getcharstr([{wait} [, {opts}]]): getchar(), always as a string.").types("(number|bool, dict): string"),
    Builtin::new(0..=0, |ed, _| Ok(i64::from(ed.state::<LastModifiers>().0).into()), "getcharmod(): the modifiers of the last key from getchar().").types("(): number"),
    Builtin::new(1..=3, |ed, args| input(ed, args, false), "input({prompt} [, {text} [, {completion}]]): a line from the user.").types("(string, string, string): string"),
    Builtin::new(1..=2, |ed, args| input(ed, args, true), "inputsecret({prompt} [, {text}]): input(), shown as stars.").types("(string, string): string"),
    Builtin::new(1..=3, inputdialog, "inputdialog({prompt} [, {text} [, {cancelreturn}]]): input(), with a value for Esc.").types("(string, string, string): string"),
    Builtin::new(1..=1, inputlist, "inputlist({lines}): show lines, and ask for a number.").types("(list<string>): number"),
    Builtin::new(0..=0, inputsave, "inputsave(): set the queued keys aside.").types("(): number"),
    Builtin::new(0..=0, inputrestore, "inputrestore(): bring back the keys of inputsave().").types("(): number"),
    Builtin::new(1..=4, confirm, "confirm({message} [, {choices} [, {default} [, {type}]]]): the number of the user's choice, or 0.").types("(string, string, number, string): number"),
    Builtin::new(0..=1, mode, "mode([{full}]): the current mode, as a letter or in full.").types("(bool): string"),
    Builtin::new(0..=1, state, "state([{what}]): what the editor is busy with.").types("(string): string"),
    Builtin::new(0..=1, visualmode, "visualmode([{clear}]): the kind of the last selection in this buffer.").types("(bool): string"),
    Builtin::new(0..=0, |ed, _| optional_char(ed.typeahead.recording.as_ref().map(|recording| recording.0)), "reg_recording(): the register being recorded.").types("(): string"),
    Builtin::new(0..=0, |ed, _| optional_char(Macros::of(ed).running()), "reg_executing(): the register being run.").types("(): string"),
    Builtin::new(0..=0, |ed, _| optional_char(Macros::of(ed).last_recorded), "reg_recorded(): the register recorded last.").types("(): string"),
];

fn feedkeys(ed: &mut Editor, args: Args) -> Result<Value> {
    let (keys, flags) = (keys::decode(&args.string(0)?), args.string(1)?);
    let has = |flag| flags.contains(&flag);
    if has(b'L') {
        ed.typeahead.input.extend(keys.into_iter().map(Input::Key));
    } else {
        ed.typeahead.feed(&keys, if has(b'n') { Remap::No } else { Remap::Yes }, has(b't'), has(b'i'))?;
    }
    if has(b'x') {
        tenon_modes::execute_keys(ed, has(b'!'))?;
    }
    Ok(0.into())
}

#[derive(Default)]
struct LastModifiers(u8);

fn wait_for_key(ed: &mut Editor) -> Result<Key> {
    ed.waiting_in_script(Editor::next_raw_key)
}

fn getchar(ed: &mut Editor, args: Args, as_string: bool) -> Result<Value> {
    let (wait, options) = (args.number_or(0, -1)?, args.dict(1)?);
    if ed.context.vim9 && !(-1..=1).contains(&wait) {
        tenon_editor::bail!("E1023: Using a Number as a Bool: {wait}");
    }
    let as_string = as_string || options.get("number").is_some_and(|number| !number.to_bool().unwrap_or(true));
    if wait >= 0 && !ed.typeahead.has_keys() && !ed.is_scripted() {
        ed.wait(Some(std::time::Duration::ZERO))?;
    }
    let key = loop {
        match ed.typeahead.peek() {
            Some(Key::Named(Named::Ignore | Named::MouseMove, _)) => ed.next_raw_key()?,
            key if wait == 1 || wait == 0 && key.is_none() => break key,
            _ => match wait_for_key(ed)? {
                Key::Named(Named::Ignore | Named::MouseMove, _) => continue,
                key => break Some(key),
            },
        };
    };
    let Some(key) = key else { return Ok(if as_string { "".into() } else { 0.into() }) };
    ed.state::<LastModifiers>().0 = if let Key::Chord(_, mods) | Key::Named(_, mods) = key { mods.bits() } else { 0 };
    if matches!(key, Key::Named(name, _) if (Named::LeftMouse..=Named::WheelLeft).contains(&name))
        && let Value::Dict(pointer) = ed.call("getmousepos", &[])?
    {
        let window = pointer.get("winid").unwrap_or_default();
        let number = ed.call("win_id2win", std::slice::from_ref(&window))?;
        for (name, value) in [
            ("mouse_winid", Some(window)),
            ("mouse_win", Some(number)),
            ("mouse_lnum", pointer.get("line")),
            ("mouse_col", pointer.get("column")),
        ] {
            ed.set_vvar(name, value.unwrap_or_default());
        }
    }
    Ok(match key {
        Key::Char(c) if !as_string && c != '\0' => u32::from(c).into(),
        _ => keys::encode(&[key]).into(),
    })
}

/// All but the last line of a prompt are shown as a message.
fn ask(ed: &mut Editor, prompt: &[u8], rest: Prompt) -> Result<Option<Str>> {
    let (above, last) = prompt.rsplit_once_str("\n").map_or((None, prompt), |(above, last)| (Some(above), last));
    let group = ed.messages.echo_group.clone();
    above.into_iter().for_each(|above| ed.echo_chunks(vec![Chunk { text: above.into(), group: group.clone() }]));
    let answer = cmdline::read(ed, Prompt { kind: '@', prompt: last.into(), ..rest });
    ed.messages.area.seen = true;
    answer
}

fn parse_completion(spec: &[u8]) -> Option<Completion> {
    let (kind, function) =
        spec.split_once_str(",").map_or((spec, None), |(kind, function)| (kind, Some(function.into())));
    (!kind.is_empty()).then(|| Completion { kind: kind.into(), function })
}

/// Neovim's form takes one dictionary.
fn input(ed: &mut Editor, args: Args, secret: bool) -> Result<Value> {
    let argument = |index: usize, key: &str| match &args[0] {
        Value::Dict(options) => options.string(key).map(Option::unwrap_or_default),
        _ => args.string(index),
    };
    if args.dict(0).is_ok() && args.len() > 1 {
        tenon_editor::bail!("E5050: {{opts}} must be the only argument");
    }
    let question = argument(0, "prompt")?;
    let (mut text, completion) = (argument(1, "default")?.to_vec(), parse_completion(&argument(2, "completion")?));
    completion.iter().try_for_each(|completion| Completion::check_kind(ed, &completion.kind))?;
    // The default counts as typed, so that it may hold keys such as `<Left>`, but none that ends the line.
    let typed = keys::decode(&text);
    if typed.iter().any(|key| matches!(key, Key::Named(..) | Key::Char('\x01'..='\x08' | '\n'..='\x1f'))) {
        let harmless = |key| if matches!(key, Key::Char('\r' | '\n' | '\x1b')) { Key::Char(' ') } else { key };
        ed.typeahead.prepend(&typed.into_iter().map(harmless).collect::<Vec<_>>(), Remap::No)?;
        text.clear();
    }
    let prompt = Prompt { text, secret, completion, ..Prompt::default() };
    let cancelled = args.dict(0).ok().and_then(|options| options.get("cancelreturn")).unwrap_or_else(|| "".into());
    Ok(ask(ed, &question, prompt)?.map_or(cancelled, Value::from))
}

fn inputdialog(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.dict(0).is_ok() {
        return input(ed, args, false);
    }
    let cancelled = args.string(2)?;
    let answer = ask(ed, &args.string(0)?, Prompt { text: args.string(1)?.to_vec(), ..Prompt::default() })?;
    Ok(answer.unwrap_or(cancelled).into())
}

fn inputlist(ed: &mut Editor, args: Args) -> Result<Value> {
    const ASKS_NUMBER: &str = "Type number and <Enter> (q or empty cancels): ";
    let Value::List(lines) = &args[0] else { tenon_editor::bail!("E686: Argument of inputlist() must be a List") };
    Value::List(lines.clone()).to_lines()?.into_iter().for_each(|line| ed.echo(line));
    let mut number = 0i64;
    let chosen = loop {
        let typed = if number > 0 { number.to_string() } else { String::new() };
        ed.messages.area.prompt = Some(Chunk::new(format!("{ASKS_NUMBER}{typed}"), ""));
        number = match wait_for_key(ed)? {
            Key::Char(digit @ '0'..='9') => number.saturating_mul(10).saturating_add(i64::from(digit as u8 - b'0')),
            Key::Named(Named::Backspace | Named::Delete, _) | Key::Char('\x08') => number / 10,
            Key::ENTER | Key::Char('\n') => break number,
            Key::ESC | Key::CTRL_C | Key::Char('q') => break 0,
            _ => number,
        };
    };
    if !ed.messages.captures.is_empty() {
        ed.echo(ASKS_NUMBER);
    }
    ed.messages.area.prompt = None;
    ed.clear_messages();
    Ok(chosen.into())
}

#[derive(Default)]
struct SetAside(Vec<SavedKeys>);

fn inputsave(ed: &mut Editor, _: Args) -> Result<Value> {
    let saved = ed.typeahead.save();
    ed.state::<SetAside>().0.push(saved);
    Ok(0.into())
}

fn inputrestore(ed: &mut Editor, _: Args) -> Result<Value> {
    let saved = ed.state::<SetAside>().0.pop();
    Ok(Value::flag(saved.map(|saved| ed.typeahead.restore(saved)).is_none()))
}

fn confirm(ed: &mut Editor, args: Args) -> Result<Value> {
    let (given, default, _kind) = (args.string(1)?, args.number_or(2, 1)?, args.string(3)?);
    let choices = if given.is_empty() { "&Ok".into() } else { given.lossy() };
    let (mut labels, mut letters) = (Vec::new(), String::from('\0'));
    for (number, choice) in (1..).zip(choices.lines()) {
        let (before, rest) = choice.split_once('&').unwrap_or(("", choice));
        let letter = rest.chars().next().unwrap_or(' ');
        let (open, close) = if number == default { ('[', ']') } else { ('(', ')') };
        labels.push(format!("{before}{open}{letter}{close}{}", rest.get(letter.len_utf8()..).unwrap_or_default()));
        letters.push(letter.to_ascii_lowercase());
    }
    if ed.is_silent() && !ed.typeahead.has_keys() {
        return Ok(default.into());
    }
    ed.begin_listing();
    ed.echo(args.string(0)?);
    let question = format!("{}: ", labels.join(", "));
    Ok(match ed.waiting_in_script(|ed| ed.ask(&question, &letters))? {
        Some('\0') => default.into(),
        answer => letters.chars().position(|letter| Some(letter) == answer).unwrap_or(0).into(),
    })
}

fn mode(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = ed.mode_name();
    let in_full = args
        .first()
        .is_some_and(|full| matches!(full, Value::String(text) if !text.is_empty()) || full.to_bool().unwrap_or(false));
    Ok(if in_full { name.into() } else { name[..1].into() })
}

fn state(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = args.string(0)?;
    let states = [
        (b'm', !ed.typeahead.is_empty()),
        (b'o', matches!(ed.mode, Mode::OperatorPending(_)) || !ed.display.pending_keys.is_empty()),
        (b'x', !ed.autocmds.running.is_empty()),
        (b'a', !ed.display.submode.is_empty()),
    ];
    let holding = states.into_iter().filter(|(letter, holds)| *holds && (wanted.is_empty() || wanted.contains(letter)));
    Ok(holding.map(|(letter, _)| letter).collect::<Vec<u8>>().into())
}

/// The selection that `visualmode(1)` has been told to forget.
#[derive(Default)]
struct Forgotten(Option<tenon_editor::marks::LastVisual>);

fn visualmode(ed: &mut Editor, args: Args) -> Result<Value> {
    let last = ed.buf().marks.visual;
    let forgotten = &mut ed.buf_mut().state::<Forgotten>().0;
    let kind = last.filter(|_| last != *forgotten).map(|last| last.kind.letter());
    if args.flag(0)? {
        *forgotten = last;
    }
    optional_char(kind)
}
