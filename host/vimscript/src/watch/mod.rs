//! Watching scripts as they run, for the debugger and the profiler.
//!
//! Both use the code that runs anyway. While neither is on, they cost one test of a flag for each block.

mod debugger;
mod points;
mod profile;
mod report;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tenon_editor::ex::ExCommand;
use tenon_editor::{Editor, Result, Str, takes};

use crate::ast::Body;
use crate::compile::{Flow, Program};
use crate::parse::Lines;
use crate::runtime::engine::Engine;
use crate::runtime::frame::Frame;
use crate::runtime::function::{CompiledBody, Function};
use crate::runtime::script::Script;

pub use debugger::step_from_now;
pub use profile::finish;

pub static COMMANDS: &[ExCommand] = &[
    ExCommand::new("deb[ug]", takes!(NEEDS_ARG VERBATIM), debugger::debug, "Runs a command in the debugger.")
        .complete("command"),
    ExCommand::new(
        "debugg[reedy]",
        takes!(RANGE ZERO BAR),
        debugger::set_greedy,
        "Lets the debugger take the keys that wait; with 0, not.",
    )
    .address(tenon_editor::ex::Address::Other),
    ExCommand::new("breaka[dd]", takes!(ARG BAR), debugger::add_breakpoint, "Sets a breakpoint.")
        .complete("breakpoint"),
    ExCommand::new("breakd[el]", takes!(ARG BAR), debugger::delete_breakpoint, "Removes a breakpoint.")
        .complete("breakpoint"),
    ExCommand::new("breakl[ist]", takes!(BAR), debugger::list_breakpoints, "Lists the breakpoints."),
    ExCommand::new(
        "prof[ile]",
        takes!(BANG ARG BAR RESTRICTED),
        profile::profile,
        "Measures the time that scripts and functions take.",
    ),
    ExCommand::new("profd[el]", takes!(ARG BAR), profile::forget, "Takes back a `:profile func` or `:profile file`."),
];

/// Where a command starts in the text that it was compiled from.
#[derive(Clone, Copy)]
pub struct Position {
    /// From 1.
    pub row: u32,
    pub column: u32,
    /// False for the text of an `:execute` and its like, which is no line of a function or script.
    pub is_numbered: bool,
}

/// What has lines to stop at and to measure.
#[derive(Clone)]
pub enum Subject {
    Function(Rc<Function>),
    Script(Rc<Script>, Lines),
}

impl Subject {
    /// The name of the function, or the full path of the script.
    fn name(&self, ed: &Editor) -> Str {
        match self {
            Subject::Function(function) => function.title(),
            Subject::Script(script, _) => ed.script_files.path(script.id).map(Str::from).unwrap_or_default(),
        }
    }

    fn lines(&self) -> Option<&Lines> {
        match self {
            Subject::Function(function) if let Body::Lines(lines) = &function.template.body => Some(lines),
            Subject::Function(_) => None,
            Subject::Script(_, lines) => Some(lines),
        }
    }

    /// Counted from its own start.
    fn line_of(&self, at: Position) -> usize {
        (at.row as usize).saturating_sub(self.lines().map_or(0, Lines::first_row))
    }

    fn running_in(ed: &Editor, frame: &Frame) -> Option<Subject> {
        let script = || {
            let script = frame.engine.script(ed.context.script);
            let lines = script.text.borrow().clone()?;
            Some(Subject::Script(script, lines))
        };
        frame.function.clone().map(Subject::Function).or_else(script)
    }
}

#[derive(Default)]
pub struct Watch {
    debugger: debugger::Debugger,
    profile: RefCell<profile::Profile>,
    /// The strings that are being executed, innermost last.
    texts: RefCell<Vec<Lines>>,
    between_commands: Cell<Option<BetweenCommands>>,
}

type BetweenCommands = fn(&mut Editor) -> Result<()>;

/// Has `look` called before each command and after each block that starts from now on. Scripts are slower for it.
pub fn look_between_commands(ed: &mut Editor, look: Option<BetweenCommands>) {
    let engine = Engine::of(ed);
    engine.watch.between_commands.set(look);
    engine.renew_watching();
}

impl Engine {
    /// To be called when the debugger or the profiler may have been turned on or off.
    fn renew_watching(&self) {
        let Watch { debugger, profile, between_commands, .. } = &self.watch;
        self.watched.set(debugger.is_on() || profile.borrow().is_on() || between_commands.get().is_some());
    }

    /// Runs `run`, whose commands were compiled from `text` and are no lines of a script.
    pub fn with_text<T>(&self, text: impl FnOnce() -> Lines, run: impl FnOnce() -> T) -> T {
        if !self.watched.get() {
            return run();
        }
        self.watch.texts.borrow_mut().push(text());
        let result = run();
        self.watch.texts.borrow_mut().pop();
        result
    }
}

/// Runs all of a function or script.
pub fn run_whole<T>(
    ed: &mut Editor,
    frame: &Rc<Frame>,
    subject: Subject,
    run: impl FnOnce(&mut Editor) -> Result<T>,
) -> Result<T> {
    let is_measured = profile::enter(ed, &frame.engine, &subject);
    let result = run(ed).and_then(|result| debugger::at_end(ed, frame, &subject).map(|()| result));
    if is_measured {
        frame.engine.watch.profile.borrow_mut().leave();
    }
    result
}

fn visit(ed: &mut Editor, frame: &Rc<Frame>, at: Position, starts_line: bool) -> Result<()> {
    let subject = Subject::running_in(ed, frame).filter(|_| at.is_numbered);
    if let Some(subject) = subject.as_ref().filter(|_| starts_line) {
        frame.engine.watch.profile.borrow_mut().begin_line(subject, subject.line_of(at));
    }
    debugger::before_command(ed, frame, subject.as_ref(), at, starts_line)
}

impl Program {
    #[cold]
    pub(crate) fn run_watched(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Flow> {
        let Watch { debugger, profile, between_commands, .. } = &frame.engine.watch;
        let look = |ed: &mut Editor| between_commands.get().map_or(Ok(()), |look| look(ed));
        if !debugger.is_on() && !profile.borrow().is_on() {
            return self.run_commands(ed, frame, |ed, _| look(ed)).and_then(|flow| look(ed).map(|()| flow));
        }
        let run = |ed: &mut Editor| {
            let flow = self.run_commands(ed, frame, |ed, command| {
                look(ed)?;
                command.position.map_or(Ok(()), |at| visit(ed, frame, at, !command.after_bar))
            })?;
            if let (Some(head), Flow::Next | Flow::Continue) = (self.loop_head, flow) {
                ed.context.line = if head.is_numbered { head.row } else { ed.context.line };
                visit(ed, frame, head, true)?;
            }
            Ok(flow)
        };
        let is_body = |function: &&Rc<Function>| {
            let body = function.template.compiled.get().map(|compiled| &compiled.body);
            matches!(body, Some(CompiledBody::Statements(own)) if std::ptr::eq(own, self))
        };
        let flow = match frame.function.as_ref().filter(is_body) {
            Some(function) => run_whole(ed, frame, Subject::Function(function.clone()), run),
            None => run(ed),
        };
        debugger::after_block(&frame.engine);
        flow
    }
}
