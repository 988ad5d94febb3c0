//! Normal commands that lead to another file or to a manual.

use tenon_editor::files::find::Wanted;
use tenon_editor::files::path;

use super::{Command, invoke, run_ex, visual};
use crate::operator::Operator;
use crate::prelude::*;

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
    match ed.string(opt::keywordprg).as_bytes() {
        b"" | b":help" | b":he" => invoke(ed, Call::new("help").argument(&word)),
        [b':', name @ ..] => run_ex(ed, [name, b" ", count.as_bytes(), &path::escape_name(&word)].concat()),
        program => {
            let program = if program == b"man -s" && count.is_empty() { b"man" } else { program };
            let line = [program, b" ", count.as_bytes(), &path::escape(&path::shell_quote(&word), b"%#!")].concat();
            invoke(ed, Call::new("!").argument(&line))
        }
    }
}

/// The file that is named under the cursor, or by the selection.
pub struct Target {
    file: Str,
    line: Option<usize>,
}

impl Target {
    /// The `count`th that 'path' leads to. `with_line` takes the number that follows the name.
    pub fn at_cursor(ed: &mut Editor, count: usize, with_line: bool) -> Result<Target> {
        let rest: Str = ed.cursor_line()[ed.cursor().col..].into();
        let name = subject(ed, |ed| ed.file_name_at_cursor().ok_or_else(|| error!("E446: No file name under cursor")))?;
        let mut found = locate(ed, &name, count)?;
        if found.is_none() && !ed.string(opt::includeexpr).is_empty() {
            ed.set_vvar("fname", &name);
            let changed = ed.eval_option(opt::includeexpr)?.to_str()?;
            found = locate(ed, &changed, count)?;
        }
        let Some(file) = found else { bail!("E447: Can't find file \"{name}\" in path") };
        let after_name = rest.iter().skip_while(|&&byte| ed.options.fname_chars.contains(byte.into()));
        let digits = after_name.skip_while(|byte| !byte.is_ascii_digit()).take_while(|byte| byte.is_ascii_digit());
        Ok(Target {
            file,
            line: digits.map(|&byte| char::from(byte)).collect::<String>().parse().ok().filter(|_| with_line),
        })
    }

    pub fn buffer(&self, ed: &Editor) -> Option<tenon_editor::BufferId> {
        ed.buffer_named(&self.file)
    }

    pub fn go_to_line(&self, ed: &mut Editor) {
        self.line.into_iter().for_each(|line| ed.go_to_line(line));
    }

    pub fn edit(self, ed: &mut Editor) -> Result<()> {
        if self.buffer(ed) != Some(ed.buf().id) {
            ed.check_may_abandon(ed.buf().id, false)?;
        }
        ed.execute_on(b"edit", std::slice::from_ref(&self.file))?;
        self.go_to_line(ed);
        Ok(())
    }
}

fn locate(ed: &Editor, name: &[u8], count: usize) -> Result<Option<Str>> {
    let wanted = Wanted { name, ..Wanted::default() };
    let file = if path::is_url(name) { Some(name.into()) } else { ed.find_file(wanted, count)? };
    if file.is_some() { Ok(file) } else { ed.find_file(Wanted { is_folder: true, ..wanted }, count) }
}

/// `gf` and `gF`
pub fn edit_file(ed: &mut Editor, command: &mut Command) -> Result<()> {
    Target::at_cursor(ed, command.count(), command.is("F"))?.edit(ed)
}
