//! `:!` and the commands that pass text through the shell.

use std::process::Command;
use tenon_editor::autocmd::Event;
use tenon_editor::ex::{ExCommand, Invocation, Modifier};
use tenon_editor::files::{FileOptions, file_holding};
use tenon_editor::{Editor, Pos, Result, Str, bail, error, opt, takes};
use tenon_text::Edit;

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "!",
        takes!(RANGE BANG_IN_ARG ARG LINE RESTRICTED),
        bang,
        "Run a shell command, or filter lines through one.",
    )
    .complete("shellcmd"),
    ExCommand::new("sh[ell]", takes!(BAR RESTRICTED), shell, "Start a shell."),
];

#[derive(Default)]
struct PreviousCommand(Option<Str>);

/// What the shell would act on in a file name that is put in a command line.
const SHELL_SPECIAL: &[u8] = b" \t\n!\"#$&'()*;<>?[\\]`{|}~";

/// Fills in `%` and its like. A file name always stays one plain word.
pub fn expand_names(ed: &mut Editor, text: &[u8]) -> Result<Str> {
    // After a backslash the shell would drop a line feed.
    Ok(bstr::ByteSlice::replace(ed.expand_specials(text, SHELL_SPECIAL)?.as_bytes(), "\\\n", "'\n'").into())
}

/// Fills in `!` for the previous command, and names.
fn expand(ed: &mut Editor, text: &[u8]) -> Result<Str> {
    let text = bstr::ByteSlice::replace(text, "\\\n", "\n");
    let (mut text, mut line) = (&text[..], Vec::new());
    while let Some(at) = text.iter().position(|&byte| byte == b'!') {
        let escaped = text[..at].ends_with(b"\\");
        line.extend_from_slice(&expand_names(ed, &text[..at - usize::from(escaped)])?);
        match &ed.state::<PreviousCommand>().0 {
            _ if escaped => line.push(b'!'),
            Some(previous) => line.extend_from_slice(previous),
            None => bail!("E34: No previous command"),
        }
        text = &text[at + 1..];
    }
    line.extend_from_slice(&expand_names(ed, text)?);
    if !line.is_empty() {
        ed.state::<PreviousCommand>().0 = Some(line[..].into());
    }
    Ok(ed.inner_quoted(&line).into())
}

fn shell(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let program = ed.string(opt::shell);
    if program.is_empty() {
        bail!("E91: 'shell' option is empty");
    }
    attach(ed, Command::new(program.as_path()))
}

fn bang(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let line = expand(ed, &call.arg)?;
    if call.addresses > 0 {
        return filter(ed, call, &line);
    }
    if ed.flag(opt::autowrite) {
        crate::files::write_all(ed, call)?;
    }
    if ed.flag(opt::warn)
        && !ed.is_silent()
        && ed.autocmds.running.is_empty()
        && ed.buffers().any(|buffer| buffer.is_modified())
    {
        ed.echo("[No write since last change]");
    }
    if ed.speaks_neovim() && !ed.messages.captures.is_empty() {
        let output = ed.shell_output(&line, None)?;
        ed.echo([b":!", &line[..], b"\r\n\n", &output[..]].concat());
    } else {
        run_visibly(ed, &line)?;
    }
    ed.fire(Event::ShellCmdPost).map(drop)
}

/// Runs a command line with the terminal handed over to it.
pub fn run_visibly(ed: &mut Editor, line: &[u8]) -> Result<()> {
    attach(ed, ed.shell_command(line)?)
}

fn attach(ed: &mut Editor, mut command: Command) -> Result<()> {
    let status = match ed.services.frontend.clone() {
        Some(frontend) => frontend.run_attached(ed, &mut command),
        None => command.status(),
    };
    let status = status.map_err(|error| error!("E371: Cannot run {}: {error}", command.get_program().display()))?;
    ed.note_exit_status(status);
    ed.check_files_later();
    Ok(())
}

fn report_failure(ed: &mut Editor) -> Result<()> {
    let status = ed.vvar("shell_error").to_number()?;
    if status != 0 {
        ed.message(format!("shell returned {status}"));
    }
    Ok(())
}

/// The events of a filter's files, of which there are none without 'shelltemp'.
fn announce(ed: &mut Editor, event: Event) -> Result<()> {
    if ed.flag(opt::shelltemp) { ed.fire(event).map(drop) } else { Ok(()) }
}

fn filter(ed: &mut Editor, call: &Invocation, line: &[u8]) -> Result<()> {
    let marks = ed.buf().marks.named.clone();
    ed.buf_mut().marks.named.extend([('[', Pos::new(call.line1, 0)), (']', Pos::new(call.line2, 0))]);
    announce(ed, Event::FilterWritePre)?;
    ed.buf_mut().marks.named = marks;
    announce(ed, Event::FilterWritePost)?;
    // As in Vim, a pipe carries the text as the editor holds it, and a temporary file as :write would give it.
    let options = match ed.flag(opt::shelltemp) {
        true => FileOptions::default(),
        false => FileOptions { encoding: Some("utf-8".into()), format: Some("unix".into()), ..FileOptions::default() },
    };
    let input = ed.encode_lines(call.line1..call.line2 + 1, &options)?;
    let input = input.strip_prefix("\u{feff}".as_bytes()).filter(|_| options.encoding.is_some()).unwrap_or(&input);
    let printed = ed.filter_output(line, Some(input))?;
    let output = ed.decode_filtered(input, &printed)?.block(1..usize::MAX);
    announce(ed, Event::FilterReadPre)?;
    if ed.option_has(opt::cpoptions, "R") && !ed.modifiers.has(Modifier::KEEPMARKS) {
        let filtered = call.line1..=call.line2;
        ed.buf_mut().marks.named.retain(|name, pos| !name.is_ascii_lowercase() || !filtered.contains(&pos.line));
    }
    let count = call.line2 + 1 - call.line1;
    let edit = Edit::block(call.line1, count, output);
    let last = call.line1 + edit.change().new_lines().saturating_sub(1);
    ed.edit(ed.buf().id, edit)?;
    ed.set_change_marks(Pos::new(call.line1, 0), Pos::new(last, 0));
    ed.set_cursor(ed.first_non_blank(call.line1.min(ed.buf().line_count())));
    announce(ed, Event::FilterReadPost)?;
    if count > ed.size(opt::report) {
        ed.message(format!("{count} lines filtered"));
    }
    report_failure(ed)?;
    ed.fire(Event::ShellFilterPost).map(drop)
}

/// `:read !{command}`.
pub(crate) fn read_output(ed: &mut Editor, below: usize, command: &[u8], options: &FileOptions) -> Result<()> {
    let line = expand(ed, command)?;
    let printed = ed.filter_output(&line, None)?;
    let text = ed.decode_output_with(&printed, options)?;
    ed.insert_below(below, &text)?;
    if !text.is_empty() {
        ed.set_cursor(ed.first_non_blank(below + text.line_count()));
    }
    report_failure(ed)?;
    ed.fire(Event::ShellFilterPost).map(drop)
}

/// `:write !{command}`. It keeps the terminal, so that `sudo tee` can ask for a password.
pub(crate) fn write_input(ed: &mut Editor, call: &Invocation, command: &[u8], options: &FileOptions) -> Result<()> {
    let input = ed.encode_lines(call.line1..call.line2 + 1, options)?;
    let mut command = expand(ed, command).and_then(|line| ed.shell_command(&line))?;
    command.stdin(file_holding(&input).map_err(|error| error!("E482: Can't create a temporary file: {error}"))?);
    attach(ed, command)?;
    ed.fire(Event::ShellFilterPost).map(drop)
}
