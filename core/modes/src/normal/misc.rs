//! Normal commands that lead elsewhere: to the command line, windows, files and tags.

use tenon_editor::files::path;
use tenon_editor::keys;

use super::{Command, cancelled, run_ex, visual};
use crate::cmdline::Prompt;
use crate::operator::Operator;
use crate::prelude::*;
use crate::{cmdline, insert, typed};

pub fn nothing(_: &mut Editor, _: &mut Command) -> Result<()> {
    Ok(())
}

/// `:`
pub fn colon(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let mut start = cmdline::range_for_count(command.count);
    if ed.visual.is_some() {
        let region = visual::take_region(ed, &Operator::Filter, true).0;
        ed.set_cursor(region.start);
        start = b"'<,'>".to_vec();
    }
    let line = cmdline::read_command(ed, &start)?.ok_or_else(cancelled)?;
    cmdline::execute(ed, line)
}

/// `<Cmd>` and its kin.
pub fn embedded(ed: &mut Editor, command: &mut Command) -> Result<()> {
    typed::run_embedded(ed, command.key)
}

/// `Q` and `gQ`: one Ex command after another, until `:visual`.
pub fn ex_mode(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.echo("Entering Ex mode.  Type \"visual\" to go to Normal mode.");
    let prompt =
        |ed: &Editor| Prompt { prompt: if ed.flag(opt::prompt) { ":" } else { "" }.into(), ..Prompt::of_kind(':') };
    while let Some(line) = cmdline::read_block(ed, prompt(ed))? {
        if line.len() >= 2 && b"visual".starts_with(&line) {
            break;
        }
        let is_address = !line.iter().any(u8::is_ascii_alphabetic);
        let result = ed.execute(if line.is_empty() {
            "+print".into()
        } else {
            Str::concat(&[&line, if is_address { b"print" } else { b"" }])
        });
        ed.carry_on(result)?;
    }
    Ok(())
}

/// Esc and CTRL-C
pub fn escape(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if command.key == Key::CTRL_C {
        ed.display.resume = None;
        if !cmdline::window::is_open(ed) && !ed.typeahead.ran_out {
            let (command, cost) = if ed.buffers().any(|buffer| buffer.is_modified()) {
                ("qa!", "abandon all changes and ")
            } else {
                ("qa", "")
            };
            ed.message(format!("Type  :{command}  and press <Enter> to {cost}exit tenon"));
        }
        cmdline::window::leave(ed, false);
        return Ok(());
    }
    if ed.flag(opt::insertmode) && !ed.typeahead.ran_out {
        ed.display.resume = Some(Mode::Insert);
    }
    if !(ed.typeahead.ran_out
        || ed.display.resume.is_some()
        || command.count.is_some()
        || command.register.is_some()
        || ed.messages.silent_errors > 0)
    {
        ed.ring("esc");
    }
    Ok(())
}

/// CTRL-\ CTRL-N, and CTRL-\ CTRL-G, which heeds 'insertmode'.
pub fn to_normal(ed: &mut Editor, command: &mut Command) -> Result<()> {
    ed.display.resume = (command.char() == ctrl('g') && ed.flag(opt::insertmode)).then_some(Mode::Insert);
    visual::end(ed);
    Ok(())
}

/// Enter: the next line, except where it chooses the one under the cursor.
pub fn enter(ed: &mut Editor, command: &mut Command) -> Result<super::Motion> {
    let is_alone = command.operator.is_none() && ed.visual.is_none();
    if is_alone && ed.string(opt::buftype) == "quickfix" {
        ed.ask_hook(tenon_editor::extend::Hook::QUICKFIX_ENTER, &[])?;
    } else if !(is_alone && cmdline::window::leave(ed, true)) {
        return super::motions::line_text(ed, command);
    }
    Ok(super::Motion::LINES)
}

/// CTRL-W
pub fn window(ed: &mut Editor, command: &mut Command) -> Result<()> {
    command.read_count(ed)?;
    let mut argument = vec![match command.key {
        Key::ESC | Key::CTRL_C => return Ok(()),
        Key::Named(Named::Left | Named::Backspace, _) => Key::Char('h'),
        Key::Named(Named::Down, _) | Key::Char('\n') => Key::Char('j'),
        Key::Named(Named::Up, _) => Key::Char('k'),
        Key::Named(Named::Right, _) => Key::Char('l'),
        Key::Char('\t') => Key::Char('i'),
        Key::Char(':') => return colon(ed, command),
        Key::Char(_) => command.key,
        _ => return fail(),
    }];
    if matches!(command.char(), 's' | 'S' | 'v' | 'n' | '^' | 'q' | 'c' | 'o' | '\x13' | '\x16' | '\x0e') {
        visual::end(ed);
    }
    if command.is("g\x07") {
        argument.push(command.argument(ed)?);
    }
    run_ex(ed, [format!("{}wincmd ", command.count_text()).as_bytes(), &keys::encode(&argument)].concat())
}

/// CTRL-L
pub fn repaint(ed: &mut Editor, _: &mut Command) -> Result<()> {
    ed.clear_messages();
    ed.services.frontend.iter().for_each(|frontend| frontend.invalidate());
    Ok(())
}

/// CTRL-^
pub fn alternate(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let buffer = command
        .count
        .map(tenon_editor::BufferId)
        .or(ed.win().alternate)
        .ok_or_else(|| error!("E23: No alternate file"))?;
    if ed.buffer(buffer).is_err() {
        bail!("E92: Buffer {buffer} not found");
    }
    ed.switch_buffer(buffer, &Default::default())
}

/// The selection if it is within a line, and otherwise `fallback`.
fn subject(ed: &mut Editor, fallback: impl FnOnce(&Editor) -> Result<Str>) -> Result<Str> {
    if ed.visual.is_none() {
        return fallback(ed);
    }
    let region = visual::take_region(ed, &Operator::Filter, true).0;
    ensure(region.line_count() == 1)?;
    Ok(region.contents(ed).lines.remove(0))
}

fn identifier(ed: &mut Editor) -> Result<Str> {
    subject(ed, |ed| Ok(ed.word_at_cursor(false).ok_or_else(|| error!("E349: No identifier under cursor"))?.1))
}

/// `K`
pub fn look_up(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let (word, count) = (identifier(ed)?, command.count.map(|count| format!("{count} ")).unwrap_or_default());
    let line = match ed.string(opt::keywordprg).as_bytes() {
        b"" | b":help" | b":he" => [b"help ", &word[..]].concat(),
        [b':', name @ ..] => [name, b" ", count.as_bytes(), &path::escape_name(&word)].concat(),
        program => {
            let program = if program == b"man -s" && count.is_empty() { b"man" } else { program };
            [b"! ", program, b" ", count.as_bytes(), &path::escape(&path::shell_quote(&word), b"%#!")].concat()
        }
    };
    run_ex(ed, line)
}

/// `gf` and `gF`
pub fn edit_file(ed: &mut Editor, command: &mut Command) -> Result<()> {
    let rest: Str = ed.cursor_line()[ed.cursor().col..].into();
    let name = subject(ed, |ed| ed.file_name_at_cursor().ok_or_else(|| error!("E446: No file name under cursor")))?;
    let mut found = locate(ed, &name, command.count())?;
    if found.is_empty() && !ed.string(opt::includeexpr).is_empty() {
        ed.set_vvar("fname", &name);
        let changed = ed.eval_option(opt::includeexpr)?.to_str()?;
        found = locate(ed, &changed, command.count())?;
    }
    if found.is_empty() {
        bail!("E447: Can't find file \"{name}\" in path");
    }
    if ed.buffer_named(&found) != Some(ed.buf().id) {
        ed.check_may_abandon(ed.buf().id, false)?;
    }
    ed.execute_on(b"edit", &[found])?;
    let after_name = rest.iter().skip_while(|&&byte| ed.options.fname_chars.contains(byte.into()));
    let digits = after_name.skip_while(|byte| !byte.is_ascii_digit()).take_while(|byte| byte.is_ascii_digit());
    if let Ok(line) = digits.map(|&byte| char::from(byte)).collect::<String>().parse()
        && command.is("F")
    {
        ed.go_to_line(line);
    }
    Ok(())
}

fn locate(ed: &mut Editor, name: &[u8], count: usize) -> Result<Str> {
    let arguments = [path::expand_environment(name).into(), "".into(), count.into()];
    let file = if path::is_url(name) { name.into() } else { ed.call("findfile", &arguments)?.to_str()? };
    if file.is_empty() { ed.call("finddir", &arguments)?.to_str() } else { Ok(file) }
}

/// A bracketed paste goes in before the cursor, or over the selection.
pub fn paste(ed: &mut Editor, command: &mut Command) -> Result<()> {
    if ed.visual.is_some() {
        command.register = Some('_');
        visual::operate(ed, command, &Operator::Delete)?;
    } else if ed.cursor().col > 0 {
        ed.place_col(next_col(&ed.cursor_line(), ed.cursor().col));
    }
    insert::type_keys(ed, insert::Start::default(), &[Key::named(Named::Paste)])
}

/// `g<`
pub fn show_output_again(ed: &mut Editor, _: &mut Command) -> Result<()> {
    if ed.messages.last_output.is_empty() {
        return run_ex(ed, "1messages");
    }
    ed.messages.last_output.clone().into_iter().for_each(|line| ed.echo_chunks(line));
    Ok(())
}
