//! Compiled code, and how a sequence of commands runs and meets errors.

use std::rc::Rc;

use tenon_editor::{Editor, Error, Result, Str, Value};

use crate::runtime::frame::Frame;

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
            Code::Slot(slot, otherwise) => frame.get(*slot).map_or_else(|| otherwise(ed, frame), Ok),
            Code::Constant(Value::Number(number)) => Ok(Value::Number(*number)),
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
    let (one, two, three, many);
    let values: &[Value] = match codes {
        [] => &[],
        [first] => {
            one = [first.eval(ed, frame)?];
            &one
        }
        [first, second] => {
            two = [first.eval(ed, frame)?, second.eval(ed, frame)?];
            &two
        }
        [first, second, third] => {
            three = [first.eval(ed, frame)?, second.eval(ed, frame)?, third.eval(ed, frame)?];
            &three
        }
        _ => {
            many = eval_all(codes, ed, frame)?;
            &many
        }
    };
    call(ed, values)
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
#[derive(Default)]
pub enum Flow {
    #[default]
    Next,
    /// The commands after it on its line turned out to be its argument.
    SkipLine,
    Break,
    Continue,
    Return(Value),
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
    pub action: Action,
}

pub struct Program {
    pub commands: Vec<Command>,
    pub on_error: OnError,
}

impl Program {
    #[inline]
    pub fn run(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Flow> {
        let mut commands = self.commands.iter();
        while let Some(command) = commands.next() {
            if command.line != 0 {
                ed.context.line = command.line;
            }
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
        if self.on_error == OnError::Raise {
            return Err(error);
        }
        ed.report(error)?;
        if self.on_error == OnError::GoOn || ed.messages.silent_errors > 0 { Ok(()) } else { Err(Error::failed()) }
    }
}
