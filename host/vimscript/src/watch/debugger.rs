//! Breakpoints, and the prompt at which a script is stepped through.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tenon_editor::ex::Invocation;
use tenon_editor::value::parse_number;
use tenon_editor::{Dict, Editor, Error, ErrorKind, Result, Str, bail, show};
use tenon_text::chars::skip_blanks;

use super::points::{Kind, Point, split_word};
use super::{Position, Subject};
use crate::runtime::engine::Engine;
use crate::runtime::frame::Frame;
use crate::runtime::stack::Activation;

#[derive(Clone)]
struct Breakpoint {
    number: u32,
    point: Point,
    /// What an expression gave last, as text; `None` while it cannot be evaluated.
    value: Option<Str>,
}

#[derive(Default)]
pub struct Debugger {
    breakpoints: RefCell<Vec<Breakpoint>>,
    last_number: Cell<u32>,
    /// It stops at each command that is nested no deeper than this.
    stops_within: Cell<Option<usize>>,
    is_greedy: Cell<bool>,
    /// While it asks or evaluates, what runs is not debugged.
    is_busy: Cell<bool>,
    has_greeted: Cell<bool>,
    /// What Enter repeats.
    last_order: Cell<Option<Order>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Continue,
    Quit,
    Next,
    Step,
    Interrupt,
    Finish,
    Backtrace,
    Frame,
    Up,
    Down,
}

/// The first whose name starts with what was typed is meant.
const ORDERS: [(&str, Order); 12] = [
    ("cont", Order::Continue),
    ("quit", Order::Quit),
    ("next", Order::Next),
    ("step", Order::Step),
    ("interrupt", Order::Interrupt),
    ("finish", Order::Finish),
    ("backtrace", Order::Backtrace),
    ("bt", Order::Backtrace),
    ("where", Order::Backtrace),
    ("frame", Order::Frame),
    ("up", Order::Up),
    ("down", Order::Down),
];

impl Debugger {
    pub fn is_on(&self) -> bool {
        self.stops_within.get().is_some() || !self.breakpoints.borrow().is_empty()
    }

    fn busy_with<T>(&self, action: impl FnOnce() -> T) -> T {
        let outer = self.is_busy.replace(true);
        let result = action();
        self.is_busy.set(outer);
        result
    }
}

impl Engine {
    fn nesting(&self) -> usize {
        self.stack.borrow().len() + self.text_depth.get()
    }

    fn stop_within(&self, nesting: Option<usize>) -> Option<usize> {
        let before = self.watch.debugger.stops_within.replace(nesting);
        self.renew_watching();
        before
    }

    fn is_stepping(&self) -> bool {
        self.watch.debugger.stops_within.get().is_some_and(|deepest| self.nesting() <= deepest)
    }
}

/// Stops at the next command that runs.
pub fn step_from_now(ed: &Editor) {
    Engine::of(ed).stop_within(Some(usize::MAX));
}

pub fn debug(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let engine = Engine::of(ed);
    let outer = engine.stop_within(Some(usize::MAX));
    let outcome = ed.execute(&call.arg);
    engine.stop_within(outer);
    engine.watch.debugger.has_greeted.set(outer.is_some());
    outcome
}

pub fn set_greedy(ed: &mut Editor, call: &Invocation) -> Result<()> {
    Engine::of(ed).watch.debugger.is_greedy.set(call.count() != Some(0));
    Ok(())
}

fn value_of(ed: &mut Editor, engine: &Rc<Engine>, expression: &Str) -> Option<Str> {
    let value = engine.watch.debugger.busy_with(|| ed.catching(|ed| engine.evaluate(ed, expression)));
    value.and_then(|value| value.to_literal()).ok()
}

pub fn add_breakpoint(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (engine, mut point) = (Engine::of(ed), Point::parse(ed, &call.arg)?);
    let debugger = &engine.watch.debugger;
    let value = if point.kind == Kind::Expression { value_of(ed, &engine, &point.name) } else { None };
    point.line = point.line.max(1);
    debugger.last_number.set(debugger.last_number.get() + 1);
    debugger.breakpoints.borrow_mut().push(Breakpoint { number: debugger.last_number.get(), point, value });
    engine.renew_watching();
    Ok(())
}

pub fn delete_breakpoint(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let engine = Engine::of(ed);
    let mut all = engine.watch.debugger.breakpoints.borrow_mut();
    let found = match call.arg.first() {
        Some(b'*') => Some(0..all.len()).filter(|_| !all.is_empty()),
        Some(b'0'..=b'9') => {
            all.iter().position(|own| i64::from(own.number) == parse_number(&call.arg).0).map(|at| at..at + 1)
        }
        _ => {
            let given = Point::parse(ed, &call.arg)?;
            let named = all.iter().enumerate().filter(|(_, own)| own.point.is_named_by(&given));
            named.min_by_key(|(_, own)| own.point.line).map(|(at, _)| at..at + 1)
        }
    };
    let Some(found) = found else { bail!("E161: Breakpoint not found: {}", call.arg) };
    all.drain(found);
    drop(all);
    engine.renew_watching();
    Ok(())
}

pub fn list_breakpoints(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let all = Engine::of(ed).watch.debugger.breakpoints.borrow().clone();
    if all.is_empty() {
        ed.echo("No breakpoints defined");
    }
    for Breakpoint { number, point: Point { kind, name, line }, .. } in all {
        ed.echo(match kind {
            Kind::Function => format!("{number:3}  func {name}  line {line}"),
            Kind::File => format!("{number:3}  file {}  line {line}", tenon_editor::files::path::with_tilde(&name)),
            Kind::Expression => format!("{number:3}  expr {name}"),
        });
    }
    Ok(())
}

/// The line of a breakpoint that is at `line`, or above it with no command between.
fn breakpoint_at(ed: &mut Editor, debugger: &Debugger, subject: &Subject, line: usize) -> Option<usize> {
    let lines = subject.lines()?;
    let is_idle =
        |line: &usize| matches!(skip_blanks(lines.get(line - 1).unwrap_or_default()), [] | [b'"' | b'#' | b'\\', ..]);
    let first = (1..line).rev().take_while(is_idle).last().unwrap_or(line);
    let near: Vec<Point> = debugger
        .breakpoints
        .borrow()
        .iter()
        .map(|own| &own.point)
        .filter(|own| (first..=line).contains(&own.line))
        .cloned()
        .collect();
    near.into_iter().find(|point| point.matches(ed, subject)).map(|point| point.line)
}

/// Two lines for each watched expression that has changed.
fn changed_values(ed: &mut Editor, engine: &Rc<Engine>) -> Vec<String> {
    let (all, mut notes) = (&engine.watch.debugger.breakpoints, Vec::new());
    let watched: Vec<Breakpoint> =
        all.borrow().iter().filter(|own| own.point.kind == Kind::Expression).cloned().collect();
    for Breakpoint { number, point, value: old } in watched {
        let new = value_of(ed, engine, &point.name);
        if new != old {
            let shown = |value: &Option<Str>| value.clone().unwrap_or("(does not exist)".into());
            notes.extend([format!("Oldval = \"{}\"", shown(&old)), format!("Newval = \"{}\"", shown(&new))]);
            all.borrow_mut().iter_mut().filter(|own| own.number == number).for_each(|own| own.value = new.clone());
        }
    }
    notes
}

pub fn before_command(
    ed: &mut Editor,
    frame: &Rc<Frame>,
    subject: Option<&Subject>,
    at: Position,
    starts_line: bool,
) -> Result<()> {
    let (engine, debugger) = (&frame.engine, &frame.engine.watch.debugger);
    let is_editors_own = ed.starting && subject.is_none() && ed.context.script == 0;
    if debugger.is_busy.get() || !debugger.is_on() || is_editors_own {
        return Ok(());
    }
    let changes = changed_values(ed, engine);
    let hit = subject.filter(|_| starts_line).and_then(|subject| {
        breakpoint_at(ed, debugger, subject, subject.line_of(at)).map(|line| (subject.name(ed), line))
    });
    if hit.is_none() && changes.is_empty() && !engine.is_stepping() {
        return Ok(());
    }
    let (label, lines, row) = match subject {
        Some(subject) => (format!("line {}", subject.line_of(at)), subject.lines().cloned(), subject.line_of(at)),
        None => ("cmd".into(), engine.watch.texts.borrow().last().cloned(), at.row as usize),
    };
    let line =
        lines.and_then(|lines| lines.joined(row.saturating_sub(1), false)).map(|(line, _)| line).unwrap_or_default();
    let place = format!("{label}: {}", show(line.get(at.column as usize..).unwrap_or_default()));
    stop(ed, frame, hit.map(|(name, line)| format!("Breakpoint in \"{name}\" line {line}")), changes, place)
}

pub fn at_end(ed: &mut Editor, frame: &Rc<Frame>, subject: &Subject) -> Result<()> {
    let engine = &frame.engine;
    if engine.watch.debugger.is_busy.get() || !engine.is_stepping() {
        return Ok(());
    }
    let what = if matches!(subject, Subject::Function(_)) { "function" } else { "sourced file" };
    let line = (ed.context.line as usize).saturating_sub(subject.lines().map_or(0, |lines| lines.first_row()));
    stop(ed, frame, None, Vec::new(), format!("line {line}: End of {what}"))
}

/// Stepping ends with the command that the user gave.
pub fn after_block(engine: &Engine) {
    if engine.nesting() <= 1 && engine.stack.borrow().is_empty() {
        engine.stop_within(None);
        engine.watch.debugger.has_greeted.set(false);
    }
}

fn stop(ed: &mut Editor, frame: &Rc<Frame>, reason: Option<String>, changes: Vec<String>, place: String) -> Result<()> {
    let (engine, debugger) = (&frame.engine, &frame.engine.watch.debugger);
    let greeting =
        (!debugger.has_greeted.replace(true)).then(|| "Entering Debug mode.  Type \"cont\" to continue.".into());
    let chain = Some(engine.describe_stack(ed).0).filter(|chain| !chain.is_empty());
    let captures = std::mem::take(&mut ed.messages.captures);
    let order = debugger.busy_with(|| {
        ed.apart_from_caller(|ed| {
            ed.unsilenced(|ed| {
                reason.into_iter().chain(greeting).chain(changes).chain(chain).for_each(|line| ed.message(line));
                ed.message(&place[..]);
                Prompt { frame, place, level: 0 }.run(ed)
            })
        })
    });
    ed.messages.captures = captures;
    let (order, nesting) = (order?, engine.nesting());
    engine.stop_within(match order {
        Order::Step | Order::Interrupt => Some(usize::MAX),
        Order::Next => Some(nesting),
        Order::Finish => nesting.checked_sub(1),
        _ => None,
    });
    debugger.has_greeted.set(debugger.stops_within.get().is_some());
    ed.messages.area.seen |= !debugger.has_greeted.get();
    if order == Order::Interrupt {
        debugger.last_order.set(Some(Order::Step));
    }
    if matches!(order, Order::Quit | Order::Interrupt) { Err(Error::interrupt()) } else { Ok(()) }
}

struct Prompt<'a> {
    frame: &'a Rc<Frame>,
    place: String,
    /// How many calls up from the innermost the chosen frame is.
    level: usize,
}

impl Prompt<'_> {
    /// Takes commands until one says how to go on.
    fn run(mut self, ed: &mut Editor) -> Result<Order> {
        let debugger = &self.frame.engine.watch.debugger;
        loop {
            let Some(line) = read_line(ed, debugger.is_greedy.get())? else { return Ok(Order::Continue) };
            let (word, argument) = split_word(skip_blanks(&line));
            let named = ORDERS.iter().find(|(name, _)| name.as_bytes().starts_with(word)).map(|&(_, order)| order);
            let order = match named {
                _ if word.is_empty() => debugger.last_order.get(),
                named => named.filter(|&order| argument.is_empty() || order == Order::Frame),
            };
            debugger.last_order.set(order);
            match (order, argument) {
                (None, _) => self.execute(ed, &line)?,
                (Some(Order::Backtrace), _) | (Some(Order::Frame), []) => self.show_backtrace(ed),
                (Some(Order::Frame), [b'+', digits @ ..]) => {
                    self.choose(ed, parse_number(digits).0.saturating_add(self.level as i64))
                }
                (Some(Order::Frame), [b'-', digits @ ..]) => {
                    self.choose(ed, self.level as i64 - parse_number(digits).0.max(0))
                }
                (Some(Order::Frame), _) => self.choose(ed, parse_number(argument).0),
                (Some(Order::Up), _) => self.choose(ed, self.level as i64 + 1),
                (Some(Order::Down), _) => self.choose(ed, self.level as i64 - 1),
                (Some(order), _) => return Ok(order),
            }
        }
    }

    fn choose(&mut self, ed: &mut Editor, level: i64) {
        let highest = self.frame.engine.activations(ed).len().saturating_sub(1);
        self.level = (level.max(0) as usize).min(highest);
        if level < 0 {
            ed.message("frame is zero");
        } else if level as usize > highest {
            ed.message(format!("frame at highest level: {highest}"));
        }
    }

    fn show_backtrace(&self, ed: &mut Editor) {
        let links = self.frame.engine.describe_links(ed);
        for (level, (name, line)) in (0..links.len()).rev().zip(&links) {
            let mark = if level == self.level { "->" } else { "  " };
            let line = if level > 0 && *line > 0 { format!("[{line}]") } else { String::new() };
            ed.message(format!("{mark}{level} {name}{line}"));
        }
        ed.message(&self.place[..]);
    }

    /// Runs a command with the variables of the chosen frame.
    fn execute(&self, ed: &mut Editor, command: &Str) -> Result<()> {
        let engine = &self.frame.engine;
        let chosen = engine.activations(ed).into_iter().rev().nth(self.level);
        let Activation { frame, line } = chosen.unwrap_or(Activation { frame: self.frame.clone(), line: 0 });
        let context =
            frame.function.as_ref().filter(|_| self.level > 0).map_or(ed.context, |function| function.context);
        let outer = engine.exposed_locals.replace(Some(declared_locals(&frame, line)));
        let outcome = ed.with_context(context, |ed| {
            engine.enter(ed, &frame, |ed| engine.run_text(ed, &frame, &engine.script(context.script), command, true))
        });
        engine.exposed_locals.replace(outer);
        match outcome {
            Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
            Err(error) if error.kind != ErrorKind::Failed => ed.show_error(&error),
            _ => {}
        }
        Ok(())
    }
}

/// The variables of a `:def` that have a value at `line`.
fn declared_locals(frame: &Frame, line: u32) -> Dict {
    let Some(function) = &frame.function else { return Dict::default() };
    let locals = function.template.locals.borrow();
    let known = locals.iter().filter(|(_, storage, declared)| *declared < line && storage.is_filled(frame));
    known.map(|(name, storage, _)| (name, storage.get(frame))).collect()
}

/// `None` when nobody can answer.
fn read_line(ed: &mut Editor, is_greedy: bool) -> Result<Option<Str>> {
    if !(ed.is_interactive() || is_greedy && ed.typeahead.has_keys()) {
        return Ok(None);
    }
    let ask = |ed: &mut Editor| ed.call("input", &[">".into(), "".into(), "command".into()])?.to_str().map(Some);
    if is_greedy && ed.typeahead.has_keys() {
        return ask(ed);
    }
    let waiting = ed.typeahead.save();
    let line = ed.unscripted(ask);
    ed.typeahead.restore(waiting);
    ed.messages.area.go_on_below();
    line
}
