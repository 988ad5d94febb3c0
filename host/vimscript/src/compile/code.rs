//! Compiled code, and how a sequence of commands runs and meets errors.

use std::rc::Rc;

use tenon_editor::{Editor, Error, Result, Str, Value};

use crate::runtime::frame::Frame;
use crate::watch::Position;

type Closure<T> = Box<dyn Fn(&mut Editor, &Rc<Frame>) -> Result<T>>;

/// An expression. Operators look at the first two forms to save a call.
pub enum Code {
    Constant(Value),
    /// A local variable, and how to find it when its slot is empty.
    Slot(usize, Closure<Value>),
    Computed(Closure<Value>),
}

impl Code {
    pub fn new(run: impl Fn(&mut Editor, &Rc<Frame>) -> Result<Value> + 'static) -> Code {
        Code::Computed(Box::new(run))
    }

    #[inline(always)]
    pub fn eval(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Value> {
        match self {
            Code::Computed(run) => run(ed, frame),
            Code::Slot(slot, otherwise) => {
                if let Some(Some(value)) = frame.slots.borrow().get(*slot) {
                    return Ok(value.clone());
                }
                otherwise(ed, frame)
            }
            Code::Constant(value) => Ok(value.clone()),
        }
    }

    /// The value, if it is a number that is at hand with no work.
    #[inline(always)]
    pub fn ready_number(&self, frame: &Frame) -> Option<i64> {
        match self {
            Code::Slot(slot, _) => frame.number(*slot),
            Code::Constant(Value::Number(number)) => Some(*number),
            _ => None,
        }
    }

    /// Gives the value if it is a number, and hands any other to `other`. A number stays in a register, where moving a whole
    /// `Value` that was only just written would stall the processor.
    #[inline(always)]
    pub fn eval_number(
        &self,
        ed: &mut Editor,
        frame: &Rc<Frame>,
        other: impl FnOnce(&mut Editor, Value) -> Result<()>,
    ) -> Result<Option<i64>> {
        let result = match self {
            Code::Computed(run) => run(ed, frame),
            _ if let Some(number) = self.ready_number(frame) => return Ok(Some(number)),
            _ => self.eval_apart(ed, frame),
        };
        if let Ok(Value::Number(number)) = result {
            std::mem::forget(result);
            return Ok(Some(number));
        }
        other(ed, result?).map(|()| None)
    }

    #[inline(never)]
    fn eval_apart(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Value> {
        self.eval(ed, frame)
    }

    /// Evaluates into the result of the running function.
    #[inline(always)]
    pub fn eval_result(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<()> {
        let other = |_: &mut Editor, value| {
            frame.other_result.replace(Some(value));
            Ok(())
        };
        if let Some(number) = self.eval_number(ed, frame, other)? {
            frame.set_number_result(number);
        }
        Ok(())
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Code::Constant(value) = self { Some(value) } else { None }
    }
}

pub fn eval_all(codes: &[Code], ed: &mut Editor, frame: &Rc<Frame>) -> Result<Vec<Value>> {
    let mut values = Vec::with_capacity(codes.len());
    for code in codes {
        values.push(code.eval(ed, frame)?);
    }
    Ok(values)
}

/// Evaluates the arguments of a call; a few need no allocation.
#[inline(always)]
pub fn with_arguments(
    codes: &[Code],
    ed: &mut Editor,
    frame: &Rc<Frame>,
    call: impl FnOnce(&mut Editor, &[Value]) -> Result<Value>,
) -> Result<Value> {
    match codes {
        [] => call(ed, &[]),
        [first] => match &first.eval(ed, frame) {
            Ok(value) => call(ed, std::slice::from_ref(value)),
            Err(error) => Err(error.clone()),
        },
        [first, second] => {
            let values = [first.eval(ed, frame)?, second.eval(ed, frame)?];
            call(ed, &values)
        }
        [first, second, third] => {
            let values = [first.eval(ed, frame)?, second.eval(ed, frame)?, third.eval(ed, frame)?];
            call(ed, &values)
        }
        _ => {
            let values = eval_all(codes, ed, frame)?;
            call(ed, &values)
        }
    }
}

/// An expression that is used as a condition.
pub enum Test {
    Known(bool),
    Computed(Closure<bool>),
}

impl Test {
    pub fn new(run: impl Fn(&mut Editor, &Rc<Frame>) -> Result<bool> + 'static) -> Test {
        Test::Computed(Box::new(run))
    }

    #[inline(always)]
    pub fn holds(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<bool> {
        match self {
            Test::Known(yes) => Ok(*yes),
            Test::Computed(run) => run(ed, frame),
        }
    }
}

/// Where control goes after a command.
#[derive(Clone, Copy, Default)]
// As wide as an error, so that a result of either is returned in registers.
#[repr(usize)]
pub enum Flow {
    #[default]
    Next,
    /// The commands after it on its line turned out to be its argument.
    SkipLine,
    Break,
    Continue,
    /// The value is in the frame.
    Return,
    Finish,
}

pub type Action = Closure<Flow>;

pub fn action(run: impl Fn(&mut Editor, &Rc<Frame>) -> Result<Flow> + 'static) -> Result<Action> {
    Ok(Box::new(run))
}

/// A command after which the next one runs.
pub fn simple(run: impl Fn(&mut Editor, &Rc<Frame>) -> Result<()> + 'static) -> Result<Action> {
    action(move |ed, frame| run(ed, frame).map(|()| Flow::Next))
}

/// What an error does to the commands that follow, when nothing catches it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnError {
    /// It is shown and they run: a function without `abort`.
    GoOn,
    /// It is shown and they are skipped, except under `:silent!`.
    Stop,
    /// It is passed up: Vim9 script.
    Raise,
}

pub struct Command {
    /// 0 leaves the current line as it is.
    pub line: u32,
    pub name: Str,
    pub after_bar: bool,
    pub position: Option<Position>,
    pub action: Action,
}

pub struct Program {
    pub commands: Vec<Command>,
    pub on_error: OnError,
    /// The `:while` or `:for` that it is the body of.
    pub loop_head: Option<Position>,
}

impl Program {
    #[inline]
    pub fn run(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Flow> {
        if frame.engine.watched.get() {
            return self.run_watched(ed, frame);
        }
        self.run_commands(ed, frame, |_, _| Ok(()))
    }

    #[inline(always)]
    pub(crate) fn run_commands(
        &self,
        ed: &mut Editor,
        frame: &Rc<Frame>,
        before: impl Fn(&mut Editor, &Command) -> Result<()>,
    ) -> Result<Flow> {
        let mut commands = self.commands.iter();
        while let Some(command) = commands.next() {
            if command.line != 0 {
                ed.context.line = command.line;
            }
            before(ed, command)?;
            match (command.action)(ed, frame) {
                Ok(Flow::Next) if !frame.engine.aborted.get() => {}
                Ok(Flow::Next) => self.recover(ed, frame, command, Error::failed())?,
                Ok(Flow::SkipLine) => {
                    let rest = commands.as_slice();
                    commands = rest[rest.iter().take_while(|command| command.after_bar).count()..].iter();
                }
                Ok(flow) => return Ok(flow),
                Err(error) => self.recover(ed, frame, command, error)?,
            }
        }
        Ok(Flow::Next)
    }

    #[cold]
    fn recover(&self, ed: &mut Editor, frame: &Frame, command: &Command, error: Error) -> Result<()> {
        frame.engine.aborted.set(false);
        let error = frame.engine.locate(ed, error.in_command(&command.name.lossy()));
        if self.on_error == OnError::Raise && !(ed.silences_errors() && frame.engine.silenced_by_def.get()) {
            return Err(error);
        }
        ed.report(error)?;
        if self.on_error == OnError::GoOn || ed.silences_errors() { Ok(()) } else { Err(Error::failed()) }
    }
}
