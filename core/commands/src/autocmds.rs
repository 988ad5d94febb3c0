//! `:autocmd`, `:augroup` and `:doautocmd`.

use crate::split_word;
use bstr::ByteSlice;
use tenon_editor::autocmd::{Action, Autocmd, Event, GroupId, Occasion, Subject};
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::messages::Chunk;
use tenon_editor::{BufferId, Editor, Result, Str, bail, error, show, takes};
use tenon_text::chars::{is_blank, skip_blanks};

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "au[tocmd]",
        takes!(BANG ARG BAR VERBATIM RESTRICTED),
        autocmd,
        "Define, remove or list autocommands.",
    )
    .opaque(own_length)
    .complete("event"),
    ExCommand::new("aug[roup]", takes!(BANG ARG BAR), group, "Choose, delete or list groups of autocommands.")
        .complete("augroup"),
    ExCommand::new("do[autocmd]", takes!(ARG BAR), fire, "Run the autocommands for an event.").complete("event"),
    ExCommand::new(
        "doautoa[ll]",
        takes!(ARG BAR),
        fire_everywhere,
        "Run the autocommands for an event in every loaded buffer.",
    )
    .complete("event"),
];

/// A `|` is a separator only where it comes before the pattern.
fn own_length(text: &[u8]) -> usize {
    let before_bar = text.find_byteset(b"|\n").map(|bar| &text[usize::from(text.starts_with(b"!"))..bar]);
    let is_event_list = |word: &[u8]| word == b"*" || word.split_str(",").all(|name| Event::find(name).is_some());
    match before_bar.map(|start| start.fields_with(char::is_whitespace).collect::<Vec<_>>()).as_deref() {
        Some([] | [_]) => 0,
        Some([_, events]) if is_event_list(events) => 0,
        _ => text.len(),
    }
}

fn take_group<'a>(ed: &Editor, text: &'a [u8]) -> (Option<GroupId>, &'a [u8]) {
    let (word, rest) = split_word(text);
    ed.autocmds.find_group(word).map_or((None, text), |group| (Some(group), rest))
}

fn parse_events(list: &[u8], after_group: bool) -> Result<Vec<Event>> {
    if list == b"*" || list.is_empty() {
        return Ok(Event::all().collect());
    }
    if let [b'*', rest @ ..] = list {
        bail!("E215: Illegal character after *: {}", show(rest));
    }
    let unknown = |name| {
        if after_group {
            error!("E216: No such event: {}", show(name))
        } else {
            error!("E216: No such group or event: {}", show(name))
        }
    };
    list.split_str(",")
        .filter(|name| !name.is_empty())
        .map(|name| Event::find(name).ok_or_else(|| unknown(name)))
        .collect()
}

fn autocmd(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (named_group, rest) = take_group(ed, if call.arg.starts_with(b"\"") { b"" } else { &call.arg });
    let (event_list, rest) = split_word(rest);
    let events = parse_events(event_list, named_group.is_some())?;
    let end = (0..rest.len()).find(|&at| is_blank(rest[at]) && rest[at - 1] != b'\\').unwrap_or(rest.len());
    let subjects = ed.autocmd_subjects(&rest[..end])?;
    let (mut command, mut once, mut nested) = (skip_blanks(&rest[end..]), false, false);
    loop {
        match split_word(command) {
            (b"++once", after) if !once => (once, command) = (true, after),
            (b"nested", [_, ..]) if ed.context.vim9 => {
                bail!("E1078: Invalid command \"nested\", did you mean \"++nested\"?")
            }
            (b"++nested" | b"nested", after) if !nested && !after.is_empty() => (nested, command) = (true, after),
            (word @ (b"++once" | b"++nested"), _) | (word @ b"nested", [_, ..]) => {
                bail!("E983: Duplicate argument: {}", show(word))
            }
            _ => break,
        }
    }
    let group = named_group.unwrap_or(ed.autocmds.current_group);
    let is_meant = |autocmd: &Autocmd| {
        events.contains(&autocmd.event) && (subjects.is_empty() || subjects.contains(&autocmd.subject))
    };
    if call.bang {
        ed.remove_autocmds(|autocmd| autocmd.group == group && is_meant(autocmd));
    } else if command.is_empty() {
        list(ed, |autocmd| named_group.is_none_or(|group| group == autocmd.group) && is_meant(autocmd));
    }
    if command.is_empty() {
        return Ok(());
    }
    if event_list == b"*" {
        bail!("E1155: Cannot define autocommands for ALL events");
    }
    let (action, id) = (Action::Command(with_script_name(ed, command)?), ed.autocmds.new_id());
    for &event in &events {
        for subject in subjects.iter().cloned() {
            ed.add_autocmd(Autocmd {
                id,
                event,
                group,
                subject,
                action: action.clone(),
                once,
                nested,
                description: Str::new(),
                context: ed.context,
            });
        }
    }
    Ok(())
}

fn list(ed: &mut Editor, wanted: impl Fn(&Autocmd) -> bool) {
    const COMMAND_COLUMN: usize = 14;
    ed.begin_listing();
    ed.echo_chunks([Chunk::new("--- Autocommands ---", "Title")]);
    let mut above: Option<(GroupId, Event, Subject)> = None;
    for autocmd in ed.autocmds.all().filter(|autocmd| wanted(autocmd)).cloned().collect::<Vec<_>>() {
        let this = (autocmd.group, autocmd.event, autocmd.subject.clone());
        if above.as_ref().is_none_or(|above| (above.0, above.1) != (this.0, this.1)) {
            let group = ed.autocmds.group_name(autocmd.group);
            let group = group.map(|name| [Chunk::new(name.to_string(), "Title"), Chunk::new("  ", "")]);
            let is_read = autocmd.event == Event::BufReadPost && !ed.speaks_neovim();
            let event = if is_read { "BufRead" } else { autocmd.event.name() };
            ed.echo_chunks(group.into_iter().flatten().chain([Chunk::new(event, "Title")]));
        }
        let mut start =
            if above.as_ref() == Some(&this) { String::new() } else { format!("    {}", autocmd.subject.text()) };
        if start.len() >= COMMAND_COLUMN {
            ed.echo(std::mem::take(&mut start));
        }
        match &autocmd.action {
            Action::Command(command) => {
                ed.echo(format!("{start:COMMAND_COLUMN$}{}", show(&tenon_text::chars::printable(command))))
            }
            Action::Func(func) => {
                ed.echo(format!("{start:COMMAND_COLUMN$}<Function {}> {}", func.name(), autocmd.description))
            }
        }
        if let Some(origin) = ed.describe_origin(autocmd.context) {
            ed.echo(origin);
        }
        above = Some(this);
    }
}

fn group(ed: &mut Editor, call: &Invocation) -> Result<()> {
    match (call.bang, call.arg.as_bytes()) {
        (true, b"") => bail!("E471: Argument required"),
        (true, name) => match ed.autocmds.find_group(name) {
            None => bail!("E367: No such group: \"{}\"", call.arg),
            Some(group) if group == ed.autocmds.current_group => bail!("E936: Cannot delete the current group"),
            Some(group) => {
                if ed.autocmds.all().any(|autocmd| autocmd.group == group) {
                    ed.warn("W19: Deleting augroup that is still in use");
                    ed.forget_autocmd_group(group);
                    return Ok(());
                }
                ed.delete_autocmd_group(group);
            }
        },
        (_, b"") => ed.echo(ed.autocmds.group_names().map(|name| format!("{name}  ")).collect::<String>()),
        (_, name) if name.eq_ignore_ascii_case(b"end") => ed.autocmds.current_group = 0,
        (_, name) => ed.autocmds.current_group = ed.autocmd_group(name),
    }
    Ok(())
}

fn fire(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let without_modelines = call.arg.strip_prefix(b"<nomodeline>").map(skip_blanks);
    let (group, rest) = take_group(ed, without_modelines.unwrap_or(&call.arg));
    let (events, name) = split_word(rest);
    if events.starts_with(b"*") {
        bail!("E217: Can't execute autocommands for ALL events");
    }
    let mut any = false;
    for event in if events.is_empty() || events == b"|" { Vec::new() } else { parse_events(events, group.is_some())? } {
        let mut occasion =
            Occasion { group, file: (!name.is_empty()).then(|| name.into()), ..Occasion::new(event).forced() };
        if event == Event::FileType && name.is_empty() {
            occasion.matched = Some(ed.string(tenon_editor::opt::filetype));
        }
        any |= ed.fire_with(occasion)?;
    }
    if !any && call.name == "doautocmd" && !ed.speaks_neovim() {
        ed.message(format!("No matching autocommands: {}", show(rest)));
    }
    if any && without_modelines.is_none() && ed.buf().loaded { ed.apply_modelines() } else { Ok(()) }
}

fn fire_everywhere(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut loaded: Vec<BufferId> = ed.buffers().filter(|buffer| buffer.loaded).map(|buffer| buffer.id).collect();
    loaded.sort_by_key(|&id| id == ed.buf().id);
    loaded
        .into_iter()
        .try_for_each(|id| if ed.buffer(id).is_ok() { ed.in_buffer(id, |ed| fire(ed, call)) } else { Ok(()) })
}

/// Replaces `<sfile>` and its modifiers, which name the script that defines the autocommand.
fn with_script_name(ed: &mut Editor, mut command: &[u8]) -> Result<Str> {
    let script = ed.script_files.path(ed.context.script).map(Str::from).unwrap_or_default();
    let mut replaced = Str::new();
    while let Some((before, after)) = command.split_once_str("<sfile>") {
        let (name, used) = ed.modify_file_name(&script, after)?;
        replaced.push(&[before.strip_suffix(b"\\").unwrap_or(before), &name].concat());
        command = &after[used..];
    }
    replaced.push(command);
    Ok(replaced)
}
