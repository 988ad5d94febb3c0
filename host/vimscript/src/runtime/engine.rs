//! The engine: what it keeps for an editor, and running command lines and expressions.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use tenon_editor::scripts::ScriptId;
use tenon_editor::services::Scripts;
use tenon_editor::value::with_stack;
use tenon_editor::{Dict, Editor, Func, Result, Str, Value, bail};

use super::callee::Entry;
use super::cycles::Cycles;
use super::frame::Frame;
use super::function::{Function, FunctionName};
use super::redirect::Destination;
use super::script::Script;
use crate::ast::StatementKind;
use crate::compile::{Code, Compiler, Flow, Program, Surroundings};
use crate::parse::{Cursor, Lines, Parser, Syntax};

/// How deep `:execute`, user commands, `eval()` and their like may nest.
const MAX_TEXT_DEPTH: usize = 200;

/// Compiled strings, each under the script and syntax that it was compiled for.
type Cache<T> = tenon_editor::cache::Cache<(ScriptId, Syntax), Rc<T>>;

/// What `test_override()` has switched on.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    /// `:import autoload` loads at once.
    pub autoload: bool,
    /// A `:def` is compiled when it is defined.
    pub defcompile: bool,
    /// Code after `:return` or `:throw` is no error.
    pub unreachable: bool,
    /// Whether the editor really is starting, while it pretends not to be.
    pub starting: Option<bool>,
}

#[derive(Default)]
pub struct Engine {
    pub overrides: Cell<Overrides>,
    pub stack: RefCell<Vec<Rc<Frame>>>,
    pub spare_frames: RefCell<Vec<Rc<Frame>>>,
    pub call_depth: Cell<usize>,
    pub text_depth: Cell<usize>,
    /// How many autocommands were running when the innermost frame for one began.
    autocmd_depth: Cell<usize>,
    /// Set when an `abort` function has stopped at an error, until the command that called it ends.
    pub aborted: Cell<bool>,
    /// Whether the debugger or the profiler is on.
    pub watched: Cell<bool>,
    pub watch: crate::watch::Watch,
    /// Whether a `:silent!` inside a `:def` is running. The functions that it calls go on after an error.
    pub silenced_by_def: Cell<bool>,
    /// The line of the editor command that is running, which may be sourcing another script.
    pub command_line: Cell<u32>,
    pub functions: RefCell<FxHashMap<Str, Rc<Entry>>>,
    /// Lambdas and numbered functions whose names have been given out.
    pub anonymous: RefCell<FxHashMap<Str, Weak<Function>>>,
    lambdas: Cell<u32>,
    numbered: Cell<u32>,
    scripts: RefCell<FxHashMap<ScriptId, Rc<Script>>>,
    pub redirection: RefCell<Option<Destination>>,
    /// Variables of a `:def` that the editor command which it is running may use.
    pub exposed_locals: RefCell<Option<Dict>>,
    /// Whether some class has a `string()` method, so that showing a container may have to call it.
    pub has_string_methods: Cell<bool>,
    pub cycles: Cycles,
    commands: Cache<Program>,
    expressions: Cache<Code>,
}

impl Engine {
    pub fn of(ed: &Editor) -> Rc<Engine> {
        ed.states.get::<Rc<Engine>>().cloned().unwrap_or_default()
    }

    pub fn script(&self, id: ScriptId) -> Rc<Script> {
        self.scripts.borrow_mut().entry(id).or_insert_with(|| Rc::new(Script::new(id))).clone()
    }

    pub fn next_lambda(&self) -> FunctionName {
        self.lambdas.set(self.lambdas.get().wrapping_add(1));
        FunctionName::Lambda(self.lambdas.get())
    }

    pub fn next_numbered(&self) -> FunctionName {
        self.numbered.set(self.numbered.get().wrapping_add(1));
        FunctionName::Numbered(self.numbered.get())
    }

    /// Calls `func` when the running function ends.
    pub fn defer(self: &Rc<Self>, func: Func, args: Vec<Value>) -> Result<()> {
        let frame = self.frame();
        if frame.function.is_none() {
            bail!("E193: defer not inside a function");
        }
        frame.extras().deferred.push((func, args));
        Ok(())
    }

    /// Where text that is given now is compiled.
    pub fn surroundings(&self, ed: &Editor) -> Surroundings {
        let script = self.script(ed.context.script);
        Surroundings::new(script.clone(), self.syntax_for(&script, ed.context.vim9))
    }

    /// A function keeps the `:scriptversion` that it was defined under.
    fn syntax_for(&self, script: &Script, vim9: bool) -> Syntax {
        let stack = self.stack.borrow();
        let running = stack
            .last()
            .and_then(|frame| frame.function.as_ref())
            .filter(|function| function.context.script == script.id);
        let own = running.map(|function| function.template.surroundings.syntax).filter(|syntax| !vim9 && !syntax.vim9);
        own.unwrap_or_else(|| script.syntax_for(vim9))
    }

    pub fn nest<T>(&self, run: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.text_depth.get() >= MAX_TEXT_DEPTH + self.call_depth.get() {
            bail!("E169: Command too recursive");
        }
        self.text_depth.set(self.text_depth.get() + 1);
        let result = with_stack(run);
        self.text_depth.set(self.text_depth.get() - 1);
        result
    }

    /// Runs commands in `frame`, whose variables they see.
    pub fn run_text(
        self: &Rc<Self>,
        ed: &mut Editor,
        frame: &Rc<Frame>,
        script: &Rc<Script>,
        text: &[u8],
        from_editor: bool,
    ) -> Result<Flow> {
        // The block of a command or autocommand is Vim9 script, wherever it was defined.
        let is_block = text.starts_with(b"{")
            && text.contains(&b'\n')
            && text.rsplit(|&byte| byte == b'\n').next().map(<[u8]>::trim_ascii) == Some(b"}");
        let is_autocommand = frame.function.is_none() && frame.label.ends_with(b"\"");
        let syntax = self.syntax_for(script, ed.context.vim9 || is_block);
        let syntax = Syntax { from_editor: from_editor && syntax.vim9 && !is_block, ..syntax };
        let lines = || match is_block {
            true => Lines::of(text.split(|&byte| byte == b'\n'), true),
            false => Lines::of([text], false),
        };
        let program = self.commands.get_or_make((script.id, syntax), text, || {
            let is_variable = |name: &[u8]| script.declares(name);
            let mut statements =
                Parser::new(ed, Cursor::new(lines()), syntax).with_variables(&is_variable).statements();
            // An autocommand may leave its last `:if` open.
            if let Some(last) = statements.last_mut().filter(|_| from_editor && is_autocommand)
                && let StatementKind::Unclosed(block, _) = &mut last.kind
            {
                last.kind = std::mem::replace(block, StatementKind::Finish);
            }
            let program =
                Compiler::new(ed, self, Surroundings::new(script.clone(), syntax)).compile_block(&statements)?;
            Ok((Rc::new(program), true))
        })?;
        let outer = std::mem::replace(&mut ed.context.vim9, syntax.vim9);
        let flow = self.nest(|| self.with_text(lines, || program.run(ed, frame)));
        ed.context.vim9 = outer;
        flow
    }

    pub fn compile_expression(self: &Rc<Self>, ed: &mut Editor, text: &[u8]) -> Result<Rc<Code>> {
        let script = self.script(ed.context.script);
        let syntax = self.syntax_for(&script, ed.context.vim9);
        self.expressions.get_or_make((script.id, syntax), text, || {
            let expression = Parser::of_text(ed, text, syntax).only_expression()?;
            let code = Compiler::new(ed, self, Surroundings::new(script, syntax)).compile_expression(&expression)?;
            Ok((Rc::new(code), true))
        })
    }

    pub fn evaluate(self: &Rc<Self>, ed: &mut Editor, text: &[u8]) -> Result<Value> {
        let code = self.compile_expression(ed, text)?;
        self.nest(|| code.eval(ed, &self.frame()))
    }

    /// Runs `action` in the frame that the editor's own requests get: autocommands see no function's variables.
    fn for_editor<T>(self: &Rc<Self>, ed: &mut Editor, action: impl FnOnce(&mut Editor, &Rc<Frame>) -> T) -> T {
        let depth = ed.autocmds.running.len();
        let Some(running) = ed.autocmds.running.last().filter(|_| depth > self.autocmd_depth.get()) else {
            return action(ed, &self.frame());
        };
        let pattern = running.subject.as_ref().map(|subject| subject.text()).unwrap_or_default();
        let label = format!("{} Autocommands for \"{pattern}\"", running.event.name());
        let outer = self.autocmd_depth.replace(depth);
        let result = self.enter_top_level(ed, label.into(), action);
        self.autocmd_depth.set(outer);
        result
    }
}

pub struct Service(pub Rc<Engine>);

impl Scripts for Service {
    fn execute(&self, ed: &mut Editor, commands: &[u8]) -> Result<()> {
        let script = self.0.script(ed.context.script);
        self.0.for_editor(ed, |ed, frame| self.0.run_text(ed, frame, &script, commands, true).map(drop))
    }

    fn eval(&self, ed: &mut Editor, expression: &[u8]) -> Result<Value> {
        let value = self.0.for_editor(ed, |ed, _| self.0.evaluate(ed, expression));
        self.0.aborted.set(false);
        value
    }

    fn execute_lines(&self, ed: &mut Editor, lines: &[&[u8]]) -> Result<()> {
        ed.call("execute", &[Value::list(lines.iter().copied()), "".into()]).map(drop)
    }

    fn substitute(&self, ed: &mut Editor, text: &[u8], pattern: &[u8], replacement: &[u8], all: bool) -> Result<Value> {
        ed.call("substitute", &[text.into(), pattern.into(), replacement.into(), if all { "g" } else { "" }.into()])
    }

    fn defined_functions(&self) -> Vec<(Str, bool)> {
        let functions = self.0.defined_functions().into_iter();
        functions.map(|function| (function.title(), !super::listing::function_head(&function).contains("()"))).collect()
    }

    fn call_stack(&self, ed: &mut Editor, with_scripts: bool) -> Option<Str> {
        let (chain, line) = self.0.describe_stack(ed);
        if with_scripts {
            return Some(if line > 0 { format!("{chain}[{line}]") } else { chain }.into());
        }
        self.0.frame().function.as_ref().map(|_| chain.into())
    }

    fn finish(&self, ed: &mut Editor) -> Result<()> {
        crate::watch::finish(ed, &self.0)
    }

    fn line_in_function(&self, ed: &Editor) -> Option<u32> {
        let first = self.0.frame().function.as_ref()?.template.first_line;
        Some(ed.context.line.saturating_sub(first))
    }

    fn function(&self, ed: &mut Editor, name: &[u8]) -> Result<Func> {
        self.0.resolve(ed, name)
    }
}
