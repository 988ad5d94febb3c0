//! Functions written in Vim script, and calling them.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use tenon_editor::owner::Context;
use tenon_editor::value::{FuncType, Type, with_stack};
use tenon_editor::{Callable, Dict, Editor, Error, ErrorKind, Func, Result, Str, Value, bail, opt};

use super::engine::Engine;
use super::frame::{Frame, Layout, SharedVariable, fixed_list};
use crate::ast::{Attributes, Body, Header};
use crate::compile::{self, Code, Program, Surroundings};

/// 'maxfuncdepth' cannot allow more than this.
const MAX_CALL_DEPTH: usize = 10_000;
/// The margin of the stack is enough for this many calls.
const CALLS_PER_STACK_CHECK: usize = 4;

/// What all closures made from one piece of text share.
pub struct Template {
    pub header: Rc<Header>,
    pub body: Body,
    pub attributes: Attributes,
    /// The line of the script that the definition starts on.
    pub first_line: u32,
    pub surroundings: Surroundings,
    pub layout: Layout,
    /// The types of a `:def`. Compiling refines those that the header leaves to inference.
    pub signature: RefCell<Option<Rc<FuncType>>>,
    pub compiled: OnceCell<Compiled>,
    pub state: Cell<CompileState>,
    pub is_constructor: bool,
    /// The variables of a `:def` and the lines that declare them, for the debugger.
    pub locals: RefCell<Vec<(Str, compile::Storage, u32)>>,
    /// A generic function for each list of types that it has been given.
    pub instances: RefCell<Vec<(Vec<Type>, Rc<Function>)>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum CompileState {
    #[default]
    Waiting,
    Running,
    Failed,
}

pub struct Compiled {
    /// One for each parameter.
    pub defaults: Vec<Option<Code>>,
    pub parameter_types: Vec<Type>,
    pub required: usize,
    /// The number of its arguments, if it always takes just those and needs nothing else of a call.
    pub plain_count: Option<usize>,
    pub slots: usize,
    /// The slot of `self` or `this`.
    pub receiver: Option<usize>,
    pub uses_range: bool,
    pub body: CompiledBody,
    pub numeric: Option<compile::Numeric>,
}

pub enum CompiledBody {
    Expression(Code),
    Statements(Program),
}

pub enum FunctionName {
    Named(Str),
    Lambda(u32),
    /// Defined as a member of a Dictionary.
    Numbered(u32),
}

pub struct Function {
    pub engine: Rc<Engine>,
    pub template: Rc<Template>,
    pub name: FunctionName,
    pub context: Context,
    pub outer: Option<Rc<Frame>>,
    pub captures: Vec<SharedVariable>,
    pub exported: bool,
    pub sandboxed: bool,
    /// How many times its script had been sourced when it was defined.
    pub generation: u32,
    me: Weak<Function>,
}

/// What a call has besides its arguments.
#[derive(Clone, Copy, Default)]
pub struct CallSite<'a> {
    /// `self`, or the object of a method.
    pub receiver: Option<&'a Value>,
    pub range: Option<(usize, usize)>,
}

impl Template {
    pub fn new(header: Rc<Header>, body: Body, attributes: Attributes, first_line: u32, at: Surroundings) -> Template {
        let (layout, signature, compiled, state, instances) = Default::default();
        Template {
            header,
            body,
            attributes,
            first_line,
            surroundings: at,
            layout,
            signature,
            compiled,
            state,
            is_constructor: false,
            locals: RefCell::default(),
            instances,
        }
    }

    /// The same text, to be compiled in other surroundings.
    pub fn within(&self, at: Surroundings) -> Template {
        let template = Template::new(self.header.clone(), self.body.clone(), self.attributes, self.first_line, at);
        Template { is_constructor: self.is_constructor, ..template }
    }

    pub fn is_generic(&self) -> bool {
        !self.header.type_parameters.is_empty()
    }
}

impl Function {
    pub fn new(ed: &Editor, engine: &Rc<Engine>, template: Rc<Template>, name: FunctionName) -> Function {
        Function {
            engine: engine.clone(),
            context: Context { vim9: template.attributes.contains(Attributes::DEF), ..ed.context },
            generation: template.surroundings.script.generation.get(),
            template,
            name,
            outer: None,
            captures: Vec::new(),
            exported: false,
            sandboxed: ed.is_sandboxed(),
            me: Weak::new(),
        }
    }

    pub fn finish(mut self) -> Rc<Function> {
        self.engine.cycles.note_closure(&self);
        Rc::new_cyclic(|me| {
            self.me = me.clone();
            self
        })
    }

    /// Lets a legacy closure use the variables of `frame`.
    pub fn capture(&mut self, frame: &Rc<Frame>) {
        self.outer = Some(frame.clone());
    }

    /// Compiles it to learn its type. An error is left for its first call, when more may be defined.
    pub fn inferred_type(self: &Rc<Self>, ed: &mut Editor) -> Option<Type> {
        if self.compiled(ed).is_err() {
            self.template.state.set(CompileState::Waiting);
        }
        self.signature().map(Type::Func)
    }

    pub fn compile_again_if_failed(self: &Rc<Self>, ed: &mut Editor) -> Result<()> {
        if self.template.state.get() == CompileState::Failed {
            self.template.state.set(CompileState::Waiting);
        }
        self.compiled(ed).map(drop)
    }

    pub fn has(&self, attribute: Attributes) -> bool {
        self.template.attributes.contains(attribute)
    }

    pub fn is_def(&self) -> bool {
        self.has(Attributes::DEF)
    }

    pub fn title(&self) -> Str {
        match &self.name {
            FunctionName::Named(name) => name.clone(),
            FunctionName::Lambda(number) => format!("<lambda>{number}").into(),
            FunctionName::Numbered(number) => number.to_string().into(),
        }
    }

    pub fn value(self: &Rc<Self>) -> Value {
        Func::new(self.clone()).into()
    }

    #[inline]
    pub fn compiled(self: &Rc<Self>, ed: &mut Editor) -> Result<&Compiled> {
        match self.template.compiled.get() {
            Some(compiled) => Ok(compiled),
            None => self.compile(ed),
        }
    }

    pub fn empty_frame(self: &Rc<Self>, caller_line: u32) -> Rc<Frame> {
        let mut frame = Frame::new(self.engine.clone(), Str::new());
        (frame.function, frame.caller_line) = (Some(self.clone()), caller_line.into());
        Rc::new(frame)
    }

    #[cold]
    fn compile(self: &Rc<Self>, ed: &mut Editor) -> Result<&Compiled> {
        crate::vim9::check_not_generic(self)?;
        if self.template.state.replace(CompileState::Running) == CompileState::Failed {
            self.template.state.set(CompileState::Failed);
            bail!("E1091: Function is not compiled: {}", self.title());
        }
        let frame = self.empty_frame(ed.context.line);
        let compiled = ed.with_context(self.context, |ed| {
            let compile = |ed: &mut Editor| compile::function(ed, &self.engine, &self.template);
            self.engine.enter(ed, &frame, |ed| compile(ed).map_err(|error| self.engine.locate(ed, error)))
        });
        self.template.state.set(if compiled.is_ok() { CompileState::Waiting } else { CompileState::Failed });
        let compiled = compiled?;
        Ok(self.template.compiled.get_or_init(|| compiled))
    }

    pub fn invoke(self: &Rc<Self>, ed: &mut Editor, args: &[Value], site: CallSite<'_>) -> Result<Value> {
        let compiled = self.compiled(ed)?;
        let mut frame = self.spare_frame();
        if let Some(unused) = Rc::get_mut(&mut frame) {
            self.check_call(ed, compiled, args.len(), site)?;
            self.bind(ed, unused, compiled, args, site)?;
        }
        self.run_in(ed, frame, compiled)
    }

    /// The usual call, whose arguments go straight from the caller's code to their slots.
    #[inline]
    pub fn invoke_with(self: &Rc<Self>, ed: &mut Editor, caller: &Rc<Frame>, arguments: &[Code]) -> Result<Value> {
        let Some(compiled) =
            self.template.compiled.get().filter(|compiled| compiled.plain_count == Some(arguments.len()))
        else {
            let args = compile::eval_all(arguments, ed, caller)?;
            return self.invoke(ed, &args, CallSite::default());
        };
        let mut frame = self.spare_frame();
        if let Some(slots) = Rc::get_mut(&mut frame).map(|unused| unused.slots.get_mut()) {
            slots.resize_with(compiled.slots, || None);
            for (index, (argument, slot)) in arguments.iter().zip(slots).enumerate() {
                let wanted = compiled.parameter_types.get(index);
                let mut bind = |_: &mut Editor, value: Value| {
                    *slot = Some(match wanted {
                        Some(wanted) => checked_argument(wanted, &value, index)?,
                        None => value,
                    });
                    Ok(())
                };
                match (argument.eval_number(ed, caller, &mut bind)?, wanted) {
                    (Some(number), None | Some(Type::Number | Type::Any)) => {
                        std::mem::forget(slot.replace(Value::Number(number)))
                    }
                    (Some(number), _) => bind(ed, Value::Number(number))?,
                    (None, _) => {}
                }
            }
        }
        self.check_depth(ed)?;
        self.run_in(ed, frame, compiled)
    }

    #[inline(always)]
    fn spare_frame(&self) -> Rc<Frame> {
        self.engine.spare_frames.borrow_mut().pop().unwrap_or_else(|| self.new_frame())
    }

    #[inline(always)]
    fn run_in(self: &Rc<Self>, ed: &mut Editor, mut frame: Rc<Frame>, compiled: &Compiled) -> Result<Value> {
        let engine = &self.engine;
        if let Some(result) = compiled.numeric.as_ref().and_then(|numeric| self.run_numeric(ed, numeric, &frame)) {
            frame.slots.borrow_mut().clear();
            engine.spare_frames.borrow_mut().push(frame);
            return Ok(Value::Number(result));
        }
        if let Some(unused) = Rc::get_mut(&mut frame) {
            unused.function = Some(self.clone());
            unused.caller_line.set(ed.context.line);
        }
        let caller = ed.enter_context(self.context);
        let depth = engine.call_depth.replace(engine.call_depth.get() + 1);
        let run = |ed: &mut Editor| match depth % CALLS_PER_STACK_CHECK {
            0 => with_stack(|| self.run(ed, &frame, compiled)),
            _ => self.run(ed, &frame, compiled),
        };
        let outcome = ed.in_sandbox_if(self.sandboxed, |ed| engine.enter(ed, &frame, |ed| ed.keeping_repeats(run)));
        engine.call_depth.set(depth);
        ed.leave_context(caller);
        outcome?;
        let Some(unused) = Rc::get_mut(&mut frame) else { return frame.take_result() };
        unused.clear();
        unused.function = None;
        let mut spare = engine.spare_frames.borrow_mut();
        spare.push(frame);
        spare[spare.len() - 1].take_result()
    }

    #[inline(never)]
    fn run_numeric(&self, ed: &Editor, numeric: &compile::Numeric, frame: &Frame) -> Option<i64> {
        let room = max_depth(ed).saturating_sub(self.engine.call_depth.get());
        (!self.engine.watched.get()).then(|| numeric.call(ed, &frame.slots.borrow(), room))?
    }

    #[cold]
    fn new_frame(&self) -> Rc<Frame> {
        Rc::new(Frame::new(self.engine.clone(), Str::new()))
    }

    #[inline]
    fn check_call(&self, ed: &Editor, compiled: &Compiled, count: usize, site: CallSite<'_>) -> Result<()> {
        if count < compiled.required || count > compiled.defaults.len() {
            self.check_count(count)?;
        }
        if site.receiver.is_none() && self.has(Attributes::DICT) {
            bail!("E725: Calling dict function without Dictionary: {}", self.title());
        }
        self.check_depth(ed)
    }

    #[inline(always)]
    fn check_depth(&self, ed: &Editor) -> Result<()> {
        if self.engine.call_depth.get() >= max_depth(ed) {
            bail!("E132: Function call depth is higher than 'maxfuncdepth'");
        }
        ed.check_interrupt()
    }

    /// What a `:def` checks a call of it against. Of a legacy function only the number of arguments is known.
    pub fn call_type(&self) -> Type {
        let Header { parameters, rest, .. } = self.template.header.as_ref();
        Type::Func(self.signature().unwrap_or_else(|| {
            let required = parameters.iter().filter(|parameter| parameter.default.is_none()).count();
            Rc::new(FuncType {
                parameters: Some(vec![Type::Any; parameters.len()]),
                required,
                rest: rest.as_ref().map(|_| Type::Any),
                result: Type::Any,
            })
        }))
    }

    /// As `check_count`, in the words for a lambda that `map()` and its like call.
    pub fn check_callback_count(&self, count: usize) -> Result<()> {
        let amount = |off: usize| if off == 1 { "One argument".into() } else { format!("{off} arguments") };
        let wanted = self.template.header.parameters.len();
        match self.check_count(count) {
            Err(_) if count < wanted && self.is_def() => bail!("E1190: {} too few", amount(wanted - count)),
            Err(_) if self.is_def() => bail!("E1106: {} too many", amount(count - wanted)),
            _ => Ok(()),
        }
    }

    pub fn check_count(&self, count: usize) -> Result<()> {
        let Header { parameters, rest, .. } = self.template.header.as_ref();
        if parameters.get(count).is_some_and(|missing| missing.default.is_none()) {
            bail!("E119: Not enough arguments for function: {}", self.title());
        }
        if count > parameters.len() && rest.is_none() && !self.is_legacy_lambda() {
            bail!("E118: Too many arguments for function: {}", self.title());
        }
        Ok(())
    }

    /// Whether it is a constructor that has been compiled, and has nothing to do but take `this.{name}` arguments.
    pub fn only_sets_members(&self) -> bool {
        let Header { parameters, rest, .. } = self.template.header.as_ref();
        let body = self.template.compiled.get().map(|compiled| &compiled.body);
        matches!(body, Some(CompiledBody::Statements(program)) if program.commands.is_empty())
            && rest.is_none()
            && parameters.iter().all(|parameter| parameter.sets_member)
            && !self.engine.watched.get()
    }

    pub fn is_legacy_lambda(&self) -> bool {
        !self.is_def() && matches!(self.name, FunctionName::Lambda(_))
    }

    /// Puts the arguments in their slots. One that takes its default stays empty.
    #[inline]
    fn bind(&self, ed: &Editor, frame: &mut Frame, code: &Compiled, args: &[Value], site: CallSite<'_>) -> Result<()> {
        let (named, more) = args.split_at(args.len().min(code.defaults.len()));
        let slots = frame.slots.get_mut();
        slots.resize_with(code.slots, || None);
        for (index, argument) in named.iter().enumerate() {
            slots[index] = match (argument, code.parameter_types.get(index)) {
                (Value::None, _) if code.defaults[index].is_some() => None,
                (&Value::Number(number), None | Some(Type::Number | Type::Any)) => Some(Value::Number(number)),
                (_, Some(wanted)) => Some(checked_argument(wanted, argument, index)?),
                (_, None) => Some(argument.clone()),
            };
        }
        if let Some((slot, receiver)) = code.receiver.zip(site.receiver) {
            slots[slot] = Some(receiver.clone());
        }
        if let Some(list_type @ Type::List(item)) = code.parameter_types.get(code.defaults.len()) {
            let checked = more.iter().zip(named.len()..).map(|(value, index)| checked_argument(item, value, index));
            let list = Value::from(checked.collect::<Result<Vec<_>>>()?);
            list_type.impose(&list);
            slots[code.defaults.len()] = Some(list);
        } else if !more.is_empty() {
            frame.extras().more_arguments = Some(fixed_list(more));
        }
        if code.uses_range {
            let line = ed.win().cursor.line;
            frame.extras().range = Some(site.range.unwrap_or((line, line)));
        }
        Ok(())
    }

    #[inline]
    fn run(&self, ed: &mut Editor, frame: &Rc<Frame>, compiled: &Compiled) -> Result<()> {
        if compiled.plain_count.is_none() {
            fill_in_defaults(ed, frame, compiled)?;
        }
        let outcome = match &compiled.body {
            CompiledBody::Expression(code) => {
                ed.context.line = self.template.first_line + 1;
                code.eval_result(ed, frame).map_err(|error| self.engine.locate(ed, error))
            }
            CompiledBody::Statements(program) => {
                program.run(ed, frame).map(drop).or_else(|error| self.aborted(frame, error))
            }
        };
        if frame.extras.borrow().is_some() { run_deferred(ed, frame, outcome) } else { outcome }
    }

    /// A legacy function that stops at an error it has shown gives -1, and its caller finishes the command.
    #[cold]
    fn aborted(&self, frame: &Frame, error: Error) -> Result<()> {
        if error.kind != ErrorKind::Failed || self.is_def() {
            return Err(error);
        }
        self.engine.aborted.set(true);
        frame.set_number_result(-1);
        Ok(())
    }
}

#[inline(always)]
fn max_depth(ed: &Editor) -> usize {
    ed.options.global.size(opt::maxfuncdepth).min(MAX_CALL_DEPTH)
}

fn fill_in_defaults(ed: &mut Editor, frame: &Rc<Frame>, compiled: &Compiled) -> Result<()> {
    for (slot, default) in compiled.defaults.iter().enumerate().skip(compiled.required) {
        if let Some(default) = default.as_ref().filter(|_| !frame.is_set(slot)) {
            frame.put(slot, default.eval(ed, frame)?);
        }
    }
    Ok(())
}

#[inline]
fn checked_argument(wanted: &Type, argument: &Value, index: usize) -> Result<Value> {
    if let (Type::String | Type::Any, Value::String(text)) = (wanted, argument) {
        return Ok(text.into());
    }
    if let (Type::Object(Some(class)), Some(object)) = (wanted, crate::vim9::Instance::of(argument))
        && std::ptr::addr_eq(Rc::as_ptr(class), Rc::as_ptr(&object.class))
    {
        return Ok(argument.clone());
    }
    if let Value::Object(object) = argument {
        compile::check_is_value(&object.opaque().value_type())?;
    }
    wanted.convert(argument).ok_or_else(|| wanted.argument_mismatch(&Type::of(argument), index + 1))
}

fn run_deferred(ed: &mut Editor, frame: &Frame, mut result: Result<()>) -> Result<()> {
    let aborted = frame.engine.aborted.take();
    while let Some((func, args)) = { frame.extras().deferred.pop() } {
        let outcome = func.call(ed, &args).map_err(|error| frame.engine.locate(ed, error));
        if let Err(error) = ed.carry_on(outcome) {
            if result.is_ok() && error.kind != ErrorKind::Thrown { result = Err(error) } else { ed.show_error(&error) }
        }
    }
    frame.engine.aborted.set(aborted);
    result
}

impl Callable for Function {
    fn name(&self) -> Str {
        let title = self.title();
        if !matches!(self.name, FunctionName::Named(_)) {
            self.engine.remember_anonymous(&title, &self.me);
        }
        title
    }

    fn call(&self, ed: &mut Editor, args: &[Value], this: Option<&Dict>) -> Result<Value> {
        let Some(me) = self.me.upgrade() else { bail!("E933: Function was deleted: {}", self.title()) };
        let receiver = this.cloned().map(Value::Dict);
        me.invoke(ed, args, CallSite { receiver: receiver.as_ref(), range: None })
    }

    fn signature(&self) -> Option<Rc<FuncType>> {
        self.template.signature.borrow().clone()
    }

    fn takes_self(&self) -> bool {
        self.has(Attributes::DICT)
    }
}
