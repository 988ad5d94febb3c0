//! Places that can be assigned, removed and locked, as they are when the code runs.

use std::rc::Rc;

use tenon_editor::options::{OptionId, Target};
use tenon_editor::registers::Register;
use tenon_editor::value::{EntryLock, Type};
use tenon_editor::{Editor, Result, Str, Value, bail, error};

use super::Code;
use super::locals::Storage;
use super::names::{read_terminal_code, register_name, spell_out};
use crate::ast::BinaryOp;
use crate::parse::Syntax;
use crate::runtime::environment::{getenv, setenv};
use crate::runtime::frame::Frame;
use crate::runtime::operators;
use crate::runtime::script::{Declaration, Script};
use crate::runtime::subscript::{self, Change};
use crate::runtime::variable::{Scope, Variable};
use crate::vim9::{self, Class};

pub enum Selector {
    Index(Code),
    Member(Str),
    Slice(Option<Code>, Option<Code>),
}

pub enum Location {
    /// With its slot, in a legacy function.
    Variable(Variable, Option<usize>),
    Curly(Vec<Code>, Rc<Script>),
    Local(Storage),
    Declared(Rc<Script>, Rc<Declaration>),
    Option(OptionId, Target),
    TerminalCode(Str),
    Environment(Str),
    Register(u8),
    Item(Code, Selector, Option<Rc<Class>>),
}

pub struct Place {
    pub location: Location,
    pub text: Str,
    pub strict: bool,
    /// Whether it is part of a `:def`, which has errors of its own.
    pub compiled: bool,
    /// What a `:def` knows of the type that it holds.
    pub of: Type,
}

impl Place {
    pub fn assign(&self, ed: &mut Editor, frame: &Rc<Frame>, operator: Option<BinaryOp>, value: Value) -> Result<()> {
        match (&self.location, operator) {
            (Location::Local(storage), None) => storage.set(frame, value),
            (Location::Variable(variable, Some(slot)), None)
                if !matches!(value, Value::Func(_))
                    && variable.is_plain_local()
                    && (frame.is_set(*slot) || frame.owns_all_locals()) =>
            {
                frame.put(*slot, value);
            }
            _ => return self.assign_slowly(ed, frame, operator, value),
        }
        Ok(())
    }

    /// The slot that it is in while that is not empty.
    pub fn slot(&self) -> Option<usize> {
        match &self.location {
            Location::Variable(variable, slot) if variable.is_plain_local() => *slot,
            Location::Local(Storage::Slot(slot)) => Some(*slot),
            _ => None,
        }
    }

    fn assign_slowly(
        &self,
        ed: &mut Editor,
        frame: &Rc<Frame>,
        operator: Option<BinaryOp>,
        value: Value,
    ) -> Result<()> {
        let change = Change { operator, strict: self.strict, compiled: self.compiled, name: &self.text };
        match &self.location {
            Location::Variable(variable, _) => assign_variable(ed, frame, variable, change, value),
            Location::Curly(..) => {
                let variable = self.variable(ed, frame)?.ok_or_else(|| self.invalid())?;
                assign_variable(ed, frame, &variable, change, value)
            }
            Location::Local(storage) => {
                storage.set(frame, self.of.check(&change.apply(|| Ok(storage.get(frame)), value)?)?);
                Ok(())
            }
            Location::Declared(script, declaration) => {
                let value = change.apply(|| vim9::read(ed, script, declaration), value)?;
                vim9::write(ed, script, declaration, value)
            }
            Location::Option(id, target) => assign_option(ed, *id, *target, change, value),
            Location::TerminalCode(name) => {
                if self.strict && !matches!(value, Value::String(_)) {
                    bail!("E928: String required");
                }
                let code = self.text_value(|| read_terminal_code(ed, name), operator, &value)?;
                ed.options.terminal_codes.insert(name.clone(), code);
                Ok(())
            }
            Location::Environment(name) => {
                ed.check_sandbox()?;
                let text = self.text_value(|| getenv(name).unwrap_or_default().into(), operator, &value)?;
                setenv(ed, name, Some(&text));
                Ok(())
            }
            Location::Register(name) => {
                let name = register_name(*name);
                let text = self.text_value(|| ed.register_text(name).into(), operator, &value)?;
                ed.set_register(name, Register::from_text(&text))
            }
            Location::Item(container, selector, from) => {
                let container = container.eval(ed, frame)?;
                frame.engine.cycles.note_store(&container, &value);
                ed.claim_contents(&container);
                self.assign_item(ed, frame, &container, selector, from.as_ref(), change, value)
            }
        }
    }

    fn text_value(&self, old: impl FnOnce() -> Value, operator: Option<BinaryOp>, value: &Value) -> Result<Str> {
        let text = operators::text(value, self.strict)?;
        match operator {
            None => Ok(text),
            Some(BinaryOp::Concatenate) => Ok(Str::concat(&[&old().to_str()?, &text])),
            Some(other) => Err(operators::wrong_variable_type(other)),
        }
    }

    #[expect(clippy::too_many_arguments, reason = "the parts of one assignment")]
    fn assign_item(
        &self,
        ed: &mut Editor,
        frame: &Rc<Frame>,
        container: &Value,
        selector: &Selector,
        from: Option<&Rc<Class>>,
        change: Change<'_>,
        value: Value,
    ) -> Result<()> {
        match (selector, container) {
            (Selector::Slice(first, last), _) => {
                let (first, last) = (self.bound(first, ed, frame)?, self.bound(last, ed, frame)?);
                change.range(container, first, last, &value)
            }
            (_, Value::Dict(dict)) => {
                let key = self.key(selector, ed, frame)?;
                if let Some(variable) = Variable::in_dict(ed, frame, dict, &key) {
                    variable.check_name()?;
                    return assign_variable(ed, frame, &variable, change, value);
                }

                if matches!(value, Value::Func(_)) {
                    let script = frame.engine.script(ed.context.script);
                    if script.is_vim9() && dict.is(&script.variables()) {
                        Variable::new(&key, &script, Syntax::VIM9).check_function_name(&frame.engine)?;
                    }
                }
                change.entry(dict, &key, value)
            }
            (Selector::Index(index), _) => change.item(container, &index.eval(ed, frame)?, value),
            (Selector::Member(key), Value::Object(_)) => {
                let value = change.apply(|| vim9::member(ed, container, key, from), value)?;
                vim9::set_member(ed, container, key, value, from, frame)
            }
            (Selector::Member(_), other) => Err(self.dot_after(other)),
        }
    }

    fn dot_after(&self, value: &Value) -> tenon_editor::Error {
        error!("E1203: Dot not allowed after a {}: {}", crate::runtime::compare::kind_name(&Type::of(value)), self.text)
    }

    fn invalid(&self) -> tenon_editor::Error {
        tenon_editor::Error::invalid_argument(&self.text)
    }

    fn bound(&self, code: &Option<Code>, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Option<i64>> {
        code.as_ref().map(|code| self.index(code, ed, frame)).transpose()
    }

    fn index(&self, code: &Code, ed: &mut Editor, frame: &Rc<Frame>) -> Result<i64> {
        match code.eval(ed, frame)? {
            Value::Number(index) => Ok(index),
            other if self.compiled => bail!("E1029: Expected number but got {}", Type::of(&other)),
            other @ (Value::List(_) | Value::Dict(_) | Value::Blob(_)) => other.to_str().map(|_| 0),
            other => operators::number(&other, self.strict),
        }
    }

    fn key(&self, selector: &Selector, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Str> {
        match selector {
            Selector::Member(key) => Ok(key.clone()),
            Selector::Index(index) => operators::text(&index.eval(ed, frame)?, self.strict),
            Selector::Slice(..) => bail!("E719: Cannot slice a Dictionary"),
        }
    }

    /// The variable that it is, if it is one that is found by name.
    pub fn variable(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<Option<Variable>> {
        Ok(match &self.location {
            Location::Variable(variable, _) => Some(variable.clone()),
            Location::Declared(script, declaration) => Some(Variable::new(&declaration.name, script, Syntax::VIM9)),
            Location::Curly(parts, script) => {
                let variable = Variable::new(&spell_out(parts, ed, frame)?, script, Syntax::LEGACY);
                variable.check_name()?;
                Some(variable)
            }
            _ => None,
        })
    }

    /// The items of a List that a selector names.
    fn positions(
        &self,
        list: &tenon_editor::List,
        selector: &Selector,
        ed: &mut Editor,
        frame: &Rc<Frame>,
    ) -> Result<std::ops::Range<usize>> {
        match selector {
            Selector::Index(index) => {
                let position = subscript::list_position(list, self.index(index, ed, frame)?)?;
                Ok(position..position + 1)
            }
            Selector::Slice(first, last) => {
                subscript::list_range(list, self.bound(first, ed, frame)?.unwrap_or(0), self.bound(last, ed, frame)?)
            }
            Selector::Member(_) => Err(self.dot_after(&list.clone().into())),
        }
    }

    pub fn remove(&self, ed: &mut Editor, frame: &Rc<Frame>, quiet: bool) -> Result<()> {
        if let Some(variable) = self.variable(ed, frame)? {
            if matches!(&variable.scope, Scope::Script(script) if script.is_vim9() && self.strict) {
                bail!("E1081: Cannot unlet {}", variable.text);
            }
            if !variable.remove(ed, frame)? && !quiet {
                bail!("E108: No such variable: \"{}\"", variable.text);
            }
            return Ok(());
        }
        match &self.location {
            Location::Environment(name) => setenv(ed, name, None),
            Location::Item(container, selector, _) => match container.eval(ed, frame)? {
                Value::Dict(dict) => {
                    let key = self.key(selector, ed, frame)?;
                    if dict.is(&ed.variables.vim) && ed.is_read_only_vvar(&key) {
                        bail!("E46: Cannot change read-only variable \"{}\"", self.text);
                    }
                    if !dict.contains(&key) {
                        return if quiet { Ok(()) } else { Err(subscript::missing_key(&key)) };
                    }
                    ed.claim_variable(&dict, &key);
                    dict.delete(&key, &self.text)?;
                }
                Value::List(list) => {
                    let positions = self.positions(&list, selector, ed, frame)?;
                    list.check_open(&self.text)?;
                    ed.claim_contents(&list.clone().into());
                    if matches!(selector, Selector::Slice(..)) {
                        positions.clone().try_for_each(|position| list.check_item(position, &self.text))?;
                    }
                    list.splice(positions, Vec::new());
                }
                Value::Tuple(_) => bail!("E1532: Cannot modify a tuple"),
                Value::Object(_) => bail!("E1260: Cannot unlet an imported item: {}", self.text),
                other if matches!(selector, Selector::Member(_)) => return Err(self.dot_after(&other)),
                other if self.compiled => bail!("E1148: Cannot index a {}", Type::of(&other)),
                other => bail!("E689: Index not allowed after a {}: {}", Type::of(&other), self.text),
            },
            _ => return Err(self.invalid()),
        }
        Ok(())
    }

    pub fn lock(&self, ed: &mut Editor, frame: &Rc<Frame>, depth: usize, locked: bool) -> Result<()> {
        if let Some(variable) = self.variable(ed, frame)? {
            if let Scope::Script(script) = &variable.scope
                && script.declaration(&variable.key).is_some_and(|own| own.binding == crate::ast::Binding::Const)
                && !locked
            {
                bail!("E46: Cannot change read-only variable \"{}\"", variable.key);
            }
            if self.strict && variable.peek(ed, frame).is_none() {
                bail!("E1246: Cannot find variable to (un)lock: {}", variable.text);
            }
            return variable.lock(ed, frame, depth, locked);
        }
        match &self.location {
            Location::Local(storage) => storage.get(frame).set_locked(depth, locked),
            Location::Item(container, selector, from) => match (container.eval(ed, frame)?, selector) {
                (Value::Dict(dict), _) => {
                    let key = self.key(selector, ed, frame)?;
                    subscript::entry(&dict, &key)?;
                    dict.lock_entry(&key, depth, locked)
                }
                (Value::List(list), _) => {
                    self.positions(&list, selector, ed, frame)?.try_for_each(|at| list.lock_item(at, depth, locked))
                }
                (Value::Tuple(_), _) => bail!("E1532: Cannot modify a tuple"),
                (object @ Value::Object(_), Selector::Member(key)) => {
                    vim9::lock_member(&object, key, from.as_ref(), &self.text)
                }
                (other, _) => Err(self.dot_after(&other)),
            },
            _ => bail!("E940: Cannot lock or unlock variable {}", self.text),
        }
    }

    /// As `islocked()` answers: -1 when there is no such variable.
    pub fn lock_state(&self, ed: &mut Editor, frame: &Rc<Frame>) -> Result<i64> {
        let entry = |dict: &tenon_editor::Dict, key: &Str| {
            dict.entry_lock(key).intersects(EntryLock::VALUE | EntryLock::NAME)
                || dict.get(key).is_some_and(|value| value.is_locked())
        };
        if let Some(variable) = self.variable(ed, frame)? {
            let home = variable.peek(ed, frame).and_then(|_| variable.home(ed, frame));
            return Ok(home.map_or(-1, |home| entry(&home, &variable.key).into()));
        }
        let Location::Item(container, selector, from) = &self.location else { return Ok(-1) };
        let locked = match (container.eval(ed, frame)?, selector) {
            (_, Selector::Slice(..)) => bail!("E786: Range not allowed"),
            (Value::Dict(dict), _) => {
                let key = self.key(selector, ed, frame)?;
                subscript::entry(&dict, &key).map(|_| entry(&dict, &key))?
            }
            (Value::List(list), _) => {
                let position = self.positions(&list, selector, ed, frame)?.start;
                list.is_item_locked(position) || list.get(position).is_some_and(|item| item.is_locked())
            }
            (object @ Value::Object(_), Selector::Member(key)) => {
                vim9::member(ed, &object, key, from.as_ref())?.is_locked()
            }
            (other, Selector::Index(index)) => {
                subscript::index(&other, &index.eval(ed, frame)?, self.strict)?.is_locked()
            }
            (other, Selector::Member(_)) => return Err(self.dot_after(&other)),
        };
        Ok(locked.into())
    }
}

fn assign_variable(
    ed: &mut Editor,
    frame: &Frame,
    variable: &Variable,
    change: Change<'_>,
    value: Value,
) -> Result<()> {
    if let (Some(BinaryOp::Concatenate), Value::String(more)) = (change.operator, &value)
        && variable.append(ed, frame, more)?
    {
        return Ok(());
    }
    if matches!(variable.scope, Scope::Argument) && change.operator.is_some() {
        bail!("E46: Cannot change read-only variable \"{}\"", variable.text);
    }
    let old = || match variable.get(ed, frame)? {
        module if vim9::is_module(&module) => Err(vim9::expected_dot(&variable.text)),
        value => Ok(value),
    };
    let value = change.apply(old, value)?;
    variable.set(ed, frame, value).map_err(|mut error| {
        // A `:def` has dropped the scope from the name of what is locked.
        if change.compiled
            && matches!(variable.scope, Scope::Global)
            && let Some(start) =
                error.message.strip_suffix(&variable.text[..]).filter(|start| start.ends_with(b"locked: "))
        {
            error.message = Str::concat(&[start, &variable.key]);
        }
        error
    })
}

fn assign_option(ed: &mut Editor, id: OptionId, target: Target, change: Change<'_>, value: Value) -> Result<()> {
    let takes_function = id.row().name.ends_with("func") || id.row().name == "quickfixtextfunc";
    let value = match (&value, change.operator) {
        (Value::Func(_), None) if takes_function => value,
        (_, Some(operator)) if id.is_string() != (operator == BinaryOp::Concatenate) => {
            return Err(operators::wrong_variable_type(operator));
        }
        (Value::Bool(_) | Value::Null | Value::None, _) if id.is_string() => bail!("E928: String required"),
        (Value::Number(_), None) if id.is_string() && change.strict => bail!("E928: String required"),
        _ if id.is_string() => value.to_str()?.into(),
        _ if id.is_flag() && change.strict => Value::flag(operators::truth(&value, true)?),
        (Value::String(text), _) if !change.strict && tenon_editor::value::parse_number(text).1 == 0 => {
            bail!("E521: Number required: &{} = '{text}'", id.row().name)
        }
        _ => operators::number(&value, change.strict)?.into(),
    };
    let value = change.apply(|| Ok(ed.option(id, target)), value)?;
    ed.set_option(id, value, target)
}
