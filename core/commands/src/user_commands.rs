//! `:command` and its family.

use crate::split_word;
use std::rc::Rc;
use tenon_editor::ex::{ExCommand, Invocation, Takes, UserAction, UserCommand};
use tenon_editor::messages::Chunk;
use tenon_editor::{Editor, Result, Str, Value, bail, keys, opt, takes};

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "com[mand]",
        takes!(BANG ARG BAR VERBATIM RESTRICTED),
        define,
        "Define a user command, or list them.",
    )
    .opaque(|text| if text.trim_ascii_start().starts_with(b"|") { 0 } else { text.len() })
    .complete("command"),
    ExCommand::new("delc[ommand]", takes!(NEEDS_ARG BAR), delete, "Delete a user command.").complete("command"),
    ExCommand::new("comc[lear]", takes!(BAR), clear, "Delete all user commands."),
];

fn define(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut command = UserCommand::new(Str::new(), UserAction::Text(Str::new()), ed.context);
    let (mut buffer, mut rest) = (None, call.arg.as_bytes());
    while let Some((attribute, after)) = rest.strip_prefix(b"-").map(split_word) {
        if attribute.is_empty() {
            bail!("E175: No attribute specified");
        } else if attribute.len() > 1 && b"buffer".starts_with(attribute) {
            buffer = Some(ed.buf().id)
        } else {
            command.set_attribute(ed, attribute)?
        }
        rest = after;
    }
    let (name, text) = split_word(rest);
    if !name.iter().all(u8::is_ascii_alphanumeric) || name.first().is_some_and(u8::is_ascii_digit) {
        bail!("E182: Invalid command name");
    }
    if rest.len() == call.arg.len() && text.is_empty() {
        list(ed, name);
        return Ok(());
    }
    if !name.first().is_some_and(u8::is_ascii_uppercase) {
        bail!("E183: User defined commands must start with an uppercase letter");
    }
    if name == b"X" || b"Next".starts_with(name) {
        bail!("E841: Reserved name, cannot be used for user defined command");
    }
    if command.complete.is_some() && command.nargs == '0' {
        const USELESS: &str = "E1208: -complete used without allowing arguments";
        if ed.context.vim9 {
            bail!("{USELESS}");
        }
        ed.set_vvar("warningmsg", USELESS);
    }
    if command.escapes_arguments && command.nargs == '_' {
        bail!("E1579: -completeopt=escape cannot be used with -nargs=_");
    }
    // Sourcing a script again may replace what it defined itself.
    let is_own = |old: &UserCommand| {
        old.context.script != 0 && (old.context.script, old.context.line) == (ed.context.script, ed.context.line)
    };
    if !call.bang && ed.user_commands(buffer)?.get(name).is_some_and(|old| !is_own(old)) {
        bail!("E174: Command already exists: add ! to replace it: {}", tenon_editor::show(rest));
    }
    ed.define_command(buffer, UserCommand { name: name.into(), action: UserAction::Text(text.into()), ..command });
    Ok(())
}

fn delete(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (local, id) = (call.arg.strip_prefix(b"-buffer").map(tenon_text::chars::skip_blanks), ed.buf().id);
    let name = local.unwrap_or(&call.arg);
    match ed.buf().commands.contains_key(name) {
        false if local.is_some() => {
            bail!("E1237: No such user-defined command in current buffer: {}", tenon_editor::show(name))
        }
        is_local => ed.delete_command(is_local.then_some(id), name),
    }
}

fn clear(ed: &mut Editor, _: &Invocation) -> Result<()> {
    for buffer in [Some(ed.buf().id), None] {
        let removable = ed.user_commands(buffer)?.keys().filter(|name| name[0].is_ascii_uppercase());
        removable.cloned().collect::<Vec<_>>().iter().try_for_each(|name| ed.delete_command(buffer, name))?;
    }
    Ok(())
}

fn with_usual_key_names(mut text: &[u8]) -> Str {
    let mut usual = Str::new();
    while let Some(first) = text.get(..1) {
        let key = keys::parse_key_name(text).filter(|(key, _)| key.char().is_none_or(char::is_control));
        usual.push(&key.map_or_else(|| first.to_vec(), |(key, _)| keys::to_notation(&[key], "").into()));
        text = &text[key.map_or(1, |(_, len)| len)..];
    }
    usual
}

fn list(ed: &mut Editor, start: &[u8]) {
    let tables = [(&ed.buf().commands, 'b'), (&ed.commands.user, ' ')];
    let all = tables.into_iter().flat_map(|(table, local)| table.values().map(move |command| (command.clone(), local)));
    let mut found: Vec<(Rc<UserCommand>, char)> =
        all.filter(|(command, _)| command.name.starts_with(start) && command.name[0].is_ascii_uppercase()).collect();
    found.retain(|(command, _)| ed.passes_filter(&command.name));
    if found.is_empty() {
        return ed.message("No user-defined commands found");
    }
    ed.begin_listing();
    ed.echo_chunks([Chunk::new("    Name              Args Address Complete    Definition", "Title")]);
    for (command, local) in found {
        let marks = [(Takes::BANG, '!'), (Takes::REGISTER, '"')]
            .into_iter()
            .filter(|(flag, _)| command.takes.contains(*flag))
            .map(|(_, mark)| mark);
        let marks: String = marks
            .chain((local == 'b').then_some(local))
            .chain(command.takes.contains(Takes::BAR).then_some('|'))
            .collect();
        let range = match command.default_count {
            Some(count) if command.takes.contains(Takes::COUNT) => format!("{count}c"),
            Some(count) => count.to_string(),
            None if command.takes.contains(Takes::WHOLE) => "%".into(),
            None => if command.takes.contains(Takes::RANGE) { "." } else { "" }.into(),
        };
        let address = ["", "arg", "buf", "load", "win", "tab", "?"][command.address as usize];
        let range = format!("{range:2} {address}");
        let complete = command.complete.as_ref().map_or_else(String::new, |complete| match &complete.function {
            Some(Value::String(function)) if ed.number(opt::verbose) > 0 => format!("{},{function}", complete.kind),
            _ => complete.kind.to_string(),
        });
        let definition = match &command.action {
            UserAction::Text(text) => with_usual_key_names(text),
            UserAction::Func(_) => command.description.clone(),
        };
        ed.echo(format!(
            "{:21} {:4} {range:7} {complete:11} {definition}",
            format!("{marks:4}{}", command.name),
            command.nargs
        ));
        if let Some(origin) = ed.describe_origin(command.context) {
            ed.echo(origin);
        }
    }
}
