//! Running a script. Each command is parsed only when the one before it has run, since that may define it.

use std::path::Path;
use std::rc::Rc;

use tenon_editor::{Editor, Error, ErrorKind, Result, Str, bail, error, opt};

use super::engine::Engine;
use super::frame::Frame;
use super::script::{Script, autoload_prefix};
use super::stack::SCRIPT_LABEL;
use crate::ast::StatementKind;
use crate::compile::{Compiler, Flow, Surroundings};
use crate::parse::{Cursor, Lines, Parser, Syntax};
use crate::vim9;
use crate::watch::{self, Subject};

pub fn source_file(ed: &mut Editor, path: &Path) -> Result<()> {
    let text = std::fs::read(path).map_err(|_| error!("E484: Can't open file {}", path.display()))?;
    source_lines(ed, &path.into(), Lines::of_file(tenon_editor::files::decode_script(text)))
}

/// Runs lines as the script that `ed.context` names.
pub fn source_lines(ed: &mut Editor, name: &Str, lines: Lines) -> Result<()> {
    let engine = Engine::of(ed);
    let script = engine.script(ed.context.script);
    let was_vim9 = script.is_vim9();
    script.begin(ed);
    let (outer_text, syntax) = (script.text.replace(Some(lines.clone())), Syntax::LEGACY);
    let blocks = (script.block_declarations.take(), script.block_depth.take());
    let result = engine.enter_top_level(ed, Str::concat(&[SCRIPT_LABEL.as_bytes(), name]), |ed, frame| {
        let (subject, run) = (
            Subject::Script(script.clone(), lines.clone()),
            Run { frame, script: &script, is_file: true, was_vim9, syntax },
        );
        if engine.watched.get() {
            watch::run_whole(ed, frame, subject, |ed| run.all(ed, lines))
        } else {
            run.all(ed, lines)
        }
    });
    script.text.replace(outer_text);
    script.block_declarations.replace(blocks.0);
    script.block_depth.set(blocks.1);
    result
}

/// Runs lines in the frame and the script that are running, as `execute()` does with a List.
pub fn run_lines(ed: &mut Editor, lines: Lines) -> Result<()> {
    let engine = Engine::of(ed);
    let Surroundings { script, syntax, .. } = engine.surroundings(ed);
    engine.nest(|| {
        let run = Run { frame: &engine.frame(), script: &script, is_file: false, was_vim9: false, syntax };
        engine.with_text(|| lines.clone(), || run.all(ed, lines.clone()))
    })
}

struct Run<'a> {
    frame: &'a Rc<Frame>,
    script: &'a Rc<Script>,
    is_file: bool,
    /// Whether the last run of this file was as Vim9 script.
    was_vim9: bool,
    syntax: Syntax,
}

impl Run<'_> {
    fn all(mut self, ed: &mut Editor, lines: Lines) -> Result<()> {
        let mut cursor = Cursor::new(lines);
        let (mut is_first, mut skips_line) = (true, false);
        loop {
            if self.is_file {
                cursor.set_continues(self.syntax.vim9 || !ed.option_has(opt::cpoptions, "C"));
            }
            let is_variable = |name: &[u8]| self.script.declares(name);
            let mut parser = Parser::new(ed, cursor, self.syntax).with_variables(&is_variable);
            let Some(statement) = parser.statement() else { return Ok(()) };
            cursor = parser.into_cursor();
            if skips_line && statement.after_bar {
                continue;
            }
            if self.is_file {
                ed.context.line = statement.line as u32;
            }
            let engine = &self.frame.engine;
            let outcome = match self.describe_script(ed, &statement.kind, is_first, &mut cursor) {
                Some(outcome) => outcome.map(|()| Flow::Next).map_err(|error| engine.locate(ed, error)),
                None => {
                    let compiler = Compiler::new(ed, engine, Surroundings::new(self.script.clone(), self.syntax));
                    let program = compiler.counting_lines(self.is_file).compile_statement(&statement);
                    program.and_then(|program| program.run(ed, self.frame))
                }
            };
            // A script may start with `if !has('vim9script') ... finish ... endif`.
            is_first &= matches!(statement.kind, StatementKind::If(..));
            if self.is_file && !self.syntax.vim9 && !self.script.is_vim9() {
                // `:scriptversion` may have stood in a block.
                self.syntax = self.script.syntax.get();
            }
            skips_line = !matches!(outcome, Ok(Flow::Next));
            match outcome {
                Ok(Flow::Finish) => return Ok(()),
                Ok(_) => {}
                Err(error) if self.syntax.vim9 && !ed.silences_errors() => return stop(ed, error),
                Err(error) => ed.report(error)?,
            }
        }
    }

    /// Acts on a command that says how to read the rest of the file; `None` for any other.
    fn describe_script(
        &mut self,
        ed: &mut Editor,
        kind: &StatementKind,
        is_first: bool,
        cursor: &mut Cursor,
    ) -> Option<Result<()>> {
        Some(match *kind {
            _ if !self.is_file => return None,
            StatementKind::Vim9Script { .. } if !is_first => {
                Err(error!("E1039: \"vim9script\" must be the first command in a script"))
            }
            StatementKind::Vim9Script { clear } => {
                self.set_syntax(ed, Syntax::VIM9);
                self.script.autoload_prefix.replace(ed.script_files.path(self.script.id).and_then(autoload_prefix));
                if self.was_vim9 {
                    vim9::restart(ed, &self.frame.engine, self.script, clear);
                }
                Ok(())
            }
            StatementKind::ScriptVersion(_) if self.syntax.vim9 => {
                Err(error!("E1040: Cannot use :scriptversion after :vim9script"))
            }
            StatementKind::ScriptVersion(version) => {
                self.set_syntax(ed, Syntax { version, ..Syntax::LEGACY });
                Ok(())
            }
            StatementKind::ScriptEncoding(ref name) => convert_rest(ed, name, cursor),
            _ => return None,
        })
    }

    fn set_syntax(&mut self, ed: &mut Editor, syntax: Syntax) {
        (self.syntax, ed.context.vim9) = (syntax, syntax.vim9);
        self.script.syntax.set(syntax);
    }
}

/// An error ends a Vim9 script, but not the script that sources it.
fn stop(ed: &mut Editor, error: Error) -> Result<()> {
    if error.kind == ErrorKind::Failed { Ok(()) } else { ed.report(error) }
}

fn convert_rest(ed: &mut Editor, encoding: &Str, cursor: &mut Cursor) -> Result<()> {
    if matches!(&encoding.to_ascii_lowercase()[..], b"" | b"utf-8" | b"utf8") {
        return Ok(());
    }
    let Some(iconv) = ed.functions.builtin(b"iconv") else { bail!("E117: Unknown function: iconv") };
    cursor.map_lines(|line| iconv.call(ed, &[line.into(), encoding.into(), "utf-8".into()])?.to_str())
}
