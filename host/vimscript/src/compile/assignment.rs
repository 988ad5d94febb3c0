//! Assignments and declarations.

use std::rc::Rc;

use tenon_editor::value::{Fit, Type};
use tenon_editor::{Editor, Result, Str, Value, bail, error};

use super::code::{Action, simple};
use super::locals::Storage;
use super::names::option_type;
use super::place::{Location, Place, Selector};
use super::{Code, Compiler, Typed, check, is_reserved};
use crate::ast::{Assignment, BinaryOp, Binding, Expr, Name, Step, Target, Targets, TypeExpr};
use crate::runtime::frame::Frame;
use crate::runtime::operators::{self, simple_arithmetic};
use crate::runtime::variable::Scope;
use crate::vim9;

/// How deep a legacy `:const` locks.
const CONST_DEPTH: usize = 1;

/// Stores one value.
pub type Store = Box<dyn Fn(&mut Editor, &Rc<Frame>, Value) -> Result<()>>;

/// What an assignment does to each of its targets.
#[derive(Clone, Copy)]
pub struct Manner {
    pub binding: Option<Binding>,
    pub operator: Option<BinaryOp>,
    pub exported: bool,
    /// The variable of a `:for`, which cannot be assigned and whose value is left as it is.
    pub of_loop: bool,
}

fn store(run: impl Fn(&mut Editor, &Rc<Frame>, Value) -> Result<()> + 'static) -> Result<Store> {
    Ok(Box::new(run))
}

impl Compiler<'_> {
    pub fn place(&mut self, target: &Target) -> Result<Place> {
        let (location, of) = match &target.place {
            Expr::Variable(Name::Plain(name)) => self.variable_location(name)?,
            Expr::Variable(Name::Curly(parts)) => {
                (Location::Curly(self.codes(parts)?, self.at.script.clone()), Type::Any)
            }
            Expr::Option(option) => match self.option(option) {
                Ok(Some(id)) if id.row().name.ends_with("func") => {
                    (Location::Option(id, option.scope.target()), Type::Any)
                }
                Ok(Some(id)) => (Location::Option(id, option.scope.target()), option_type(id)),
                Ok(None) => (Location::TerminalCode(option.name.clone()), Type::String),
                Err(error) if self.checks() => return Err(error),
                Err(_) => bail!("E355: Unknown option: {}", option.name),
            },
            Expr::Environment(name) => (Location::Environment(name.clone()), Type::String),
            Expr::Register(name) if self.strict() && b".%:".contains(name) => {
                bail!("E354: Invalid register name: '{}'", char::from(*name))
            }
            Expr::Register(b'#') => (Location::Register(b'#'), Type::Any),
            Expr::Register(name) => (Location::Register(*name), Type::String),
            Expr::Chain(base, steps) => self.item_location(base, steps, &target.text)?,
            Expr::Invalid(error) => return Err(error.clone()),
            _ => return Err(tenon_editor::Error::invalid_argument(&target.text)),
        };
        Ok(Place { location, text: target.text.clone(), strict: self.strict(), of })
    }

    fn variable_location(&mut self, name: &Str) -> Result<(Location, Type)> {
        self.check_script_prefix(name)?;
        let variable = self.named(name);
        if !self.checks() {
            let slot = self.slot_of(&variable);
            return Ok((Location::Variable(variable, slot), Type::Any));
        }
        if let Some(local) = self.local(name) {
            return Ok((Location::Local(local.storage), local.declared));
        }
        let of = match &variable.scope {
            Scope::Script(script) => {
                if let Some(class) = self.at.class.clone().filter(|class| class.has_static(name)) {
                    let of = vim9::assignable_type(&Type::of(&class.value()), name, Some(&class), false)?;
                    return Ok((
                        Location::Item(Code::Constant(class.value()), Selector::Member(name.clone()), Some(class)),
                        of,
                    ));
                }
                if let Some(declaration) = self.declaration(&variable.key) {
                    let of = declaration.declared.clone();
                    return Ok((Location::Declared(script.clone(), declaration), of));
                }
                if script.import(name).is_some() {
                    bail!("E1258: No '.' after imported name: {name}");
                }
                if is_reserved(name) {
                    bail!("E1034: Cannot use reserved name {name}");
                }
                if script.is_vim9() || variable.key == *name && !script.variables().contains(name) {
                    self.at.class.as_ref().map_or(Ok(()), |class| class.check_not_inherited(name))?;
                    bail!("E1089: Unknown variable: {name}");
                }
                Type::Any
            }
            Scope::Vim if !self.ed.variables.vim.contains(&variable.key) => bail!("E1001: Variable not found: {name}"),
            Scope::Vim => self.variable(&Name::Plain(name.clone()))?.of,
            Scope::Local | Scope::Argument => bail!("E1089: Unknown variable: {name}"),
            _ => Type::Any,
        };
        Ok((Location::Variable(variable, None), of))
    }

    fn item_location(&mut self, base: &Expr, steps: &[Step], text: &Str) -> Result<(Location, Type)> {
        let [path @ .., last] = steps else { return Err(tenon_editor::Error::invalid_argument(text)) };
        if let (Expr::Variable(Name::Plain(name)), [Step::Member(key)]) = (base, steps)
            && let Some(import) = self.at.script.import(name).filter(|_| self.checks())
        {
            let of = vim9::imported_type(self.ed, &import, key)?;
            if import.script.declaration(key).is_some_and(|declaration| declaration.binding != Binding::Var) {
                bail!("E46: Cannot change read-only variable \"{key}\"");
            }
            return Ok((Location::Item(Code::Constant(vim9::module(import)), Selector::Member(key.clone()), None), of));
        }
        let (mut container, path) = self.chain_start(base, path).map_err(|error| match base {
            Expr::Variable(Name::Plain(name)) if error.message.starts_with(b"E1001") => {
                error!("E1089: Unknown variable: {name}")
            }
            _ => error,
        })?;
        for step in path {
            container = match step {
                Step::Member(key) => self.member(container, key)?,
                Step::Index(index) => self.index(container, index)?,
                _ => bail!("E708: [:] must come last"),
            };
        }
        let (selector, of) = match (last, &container.of) {
            (_, Type::Tuple(_)) if self.checks() => bail!("E1532: Cannot modify a tuple"),
            (Step::Member(key), Type::Object(Some(_)) | Type::Class(_) | Type::Alias(..)) if self.checks() => {
                let of = vim9::assignable_type(&container.of, key, self.at.class.as_ref(), self.in_constructor)?;
                (Selector::Member(key.clone()), of)
            }
            (_, Type::String | Type::Number | Type::Float | Type::Bool | Type::Func(_)) if self.checks() => {
                bail!("E1141: Indexable type required")
            }
            (Step::Member(key), Type::Dict(item)) => (Selector::Member(key.clone()), item.settled()),
            (Step::Member(key), _) => (Selector::Member(key.clone()), Type::Any),
            (Step::Index(index), _) => {
                let (index, of) = self.subscript(&container.of, index)?;
                (Selector::Index(index), of)
            }
            (Step::Slice(..), Type::Dict(_)) if self.checks() => {
                bail!("E1165: Cannot use a range with an assignment: {text}")
            }
            (Step::Slice(first, last), of) => (Selector::Slice(self.bound(first)?, self.bound(last)?), of.clone()),
            _ => return Err(tenon_editor::Error::invalid_argument(text)),
        };
        Ok((Location::Item(container.code, selector, self.at.class.clone()), of))
    }

    /// Fails if a `:def` may not assign to the target.
    fn check_assignable(&mut self, target: &Target) -> Result<()> {
        let (name, whole) = match &target.place {
            Expr::Variable(Name::Plain(name)) => (name, true),
            Expr::Chain(base, steps) if let Expr::Variable(Name::Plain(name)) = base.as_ref() => {
                (name, steps.is_empty())
            }
            _ => return Ok(()),
        };
        match (self.local(name), self.declaration(name)) {
            (Some(local), _) if whole && local.is_argument => bail!("E1090: Cannot assign to argument {name}"),
            (Some(local), _) if whole && local.binding != Binding::Var => {
                bail!("E1018: Cannot assign to a constant: {name}")
            }
            (None, Some(declared))
                if declared.binding == Binding::Const || whole && declared.binding == Binding::Final =>
            {
                check::check_is_value(&declared.declared)?;
                bail!("E46: Cannot change read-only variable \"{name}\"")
            }
            (None, None) if whole && name.starts_with(b"v:") && self.ed.is_read_only_vvar(&name["v:".len()..]) => {
                bail!("E46: Cannot change read-only variable \"{name}\"")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn assignment(&mut self, assignment: &Assignment) -> Result<Action> {
        let Assignment { binding, operator, exported, .. } = *assignment;
        let manner = Manner { binding, operator, exported, of_loop: false };
        if let (Targets::One(target), None, Some(value)) = (&assignment.targets, binding, &assignment.value) {
            return self.plain_assignment(target, operator, value);
        }
        if self.strict() && matches!(&assignment.targets, Targets::One(target) if target.text == "_") {
            bail!("E1181: Cannot use an underscore here");
        }
        let value = match (&assignment.value, &assignment.targets) {
            (Some(value), _) => self.value(value)?,
            (None, Targets::One(Target { declared: Some(declared), .. })) => self.unstated_value(declared)?,
            (None, _) => bail!("E1022: Type or initialization required"),
        };
        let is_literal = matches!(assignment.value, Some(Expr::List(_) | Expr::Dict(_) | Expr::Tuple(_)));
        let value = match (&assignment.targets, &assignment.value) {
            (Targets::One(target), _) if self.checks() => {
                return self.compiled_declaration(
                    target,
                    manner,
                    value,
                    assignment.value.as_ref().is_some_and(is_all_literal),
                );
            }
            (Targets::Unpack { items, rest }, Some(Expr::List(given))) if self.checks() => {
                if given.len() < items.len() || given.len() > items.len() && rest.is_none() {
                    bail!("E1093: Expected {} items but got {}", items.len(), given.len());
                }
                value
            }
            _ => value,
        };
        let (store, code) = (self.store(&assignment.targets, manner, &value.of)?, self.storable(value.code));
        let locks_deeply = binding == Some(Binding::Const) && !self.strict() && is_literal;
        simple(move |ed, frame| {
            let value = code.eval(ed, frame)?;
            if locks_deeply {
                value.lock_unshared(0)?;
            }
            store(ed, frame, value)
        })
    }

    fn unstated_value(&mut self, declared: &TypeExpr) -> Result<Typed> {
        if self.checks() {
            let of = check::resolve_type(self.ed, &self.at, declared)?;
            let kept = of.clone();
            return Ok(Typed { code: Code::new(move |_, _| Ok(check::default_value(&kept))), of });
        }
        let (at, declared) = (self.at.clone(), declared.clone());
        Ok(Typed::any(Code::new(move |ed, _| Ok(check::default_value(&check::resolve_type(ed, &at, &declared)?)))))
    }

    fn compiled_declaration(
        &mut self,
        target: &Target,
        manner: Manner,
        value: Typed,
        is_literal: bool,
    ) -> Result<Action> {
        let wanted = target.declared.as_ref().map(|declared| self.variable_type(declared)).transpose()?;
        let value = match wanted {
            Some(of) if is_literal && of.is_container() && of.fit(&value.of) != Fit::Always => {
                return Err(of.mismatch(&value.of));
            }
            Some(of) => Typed { code: check::coerce(value, &of, None)?, of },
            None => value,
        };
        let (store, code) = (self.store_one(target, manner, &value.of)?, value.code);
        simple(move |ed, frame| {
            let value = code.eval(ed, frame)?;
            store(ed, frame, value)
        })
    }

    fn variable_type(&mut self, declared: &TypeExpr) -> Result<Type> {
        match check::resolve_type(self.ed, &self.at, declared)? {
            Type::Void => bail!("E1330: Invalid type used in variable declaration: void"),
            of => Ok(of),
        }
    }

    fn plain_assignment(&mut self, target: &Target, operator: Option<BinaryOp>, value: &Expr) -> Result<Action> {
        if self.strict() && target.text == "_" {
            bail!("E1181: Cannot use an underscore here");
        }
        if self.checks() {
            self.check_assignable(target)?;
        }
        let (place, value) = (self.place(target)?, self.value(value)?);
        let code = if self.checks() { operand_for(&place.of, operator, value)? } else { self.storable(value.code) };
        match (place.slot(), operator) {
            (Some(slot), Some(BinaryOp::Concatenate)) => simple(move |ed, frame| {
                let value = code.eval(ed, frame)?;
                if let (Some(Some(Value::String(text))), Value::String(more)) =
                    (frame.slots.borrow_mut().get_mut(slot), &value)
                {
                    return operators::append(text, more);
                }
                place.assign(ed, frame, operator, value)
            }),
            (Some(slot), Some(arithmetic)) => assign_numbers_quickly(place, operator, code, move |_, frame, operand| {
                let new = frame.number(slot).and_then(|old| simple_arithmetic(arithmetic, old, operand));
                new.is_some_and(|new| frame.replace_number(slot, new))
            }),
            (Some(slot), None) if !place.of.is_container() => {
                assign_numbers_quickly(place, operator, code, move |_, frame, number| frame.replace_number(slot, number))
            }
            (_, None) if self.checks() && place.of.is_container() && matches!(place.location, Location::Local(_)) => simple(move |ed, frame| {
                let value = code.eval(ed, frame)?;
                place.of.impose(&value);
                place.assign(ed, frame, None, value)
            }),
            _ => assign_numbers_quickly(place, operator, code, move |place, frame, number| match &place.location {
                Location::Item(Code::Slot(slot, _), Selector::Index(index), _) if operator.is_none() => {
                    index.ready_number(frame).is_some_and(|index| frame.replace_number_in_list(*slot, index, number))
                }
                _ => false,
            }),
        }
    }

    /// Code that stores a value of type `given` in the targets.
    pub(super) fn store(&mut self, targets: &Targets, manner: Manner, given: &Type) -> Result<Store> {
        let (items, rest) = match targets {
            Targets::One(target) => return self.store_one(target, manner, given),
            Targets::Unpack { items, rest } => (items, rest),
        };
        let item_type = |index: usize| match given {
            Type::List(item) => Ok(item.settled()),
            Type::Tuple(shape) => Ok(shape.item(index).cloned().unwrap_or_default()),
            Type::Any | Type::Unknown => Ok(Type::Any),
            _ if manner.of_loop => bail!("E1140: :for argument must be a sequence of lists"),
            other => bail!("E1535: List or Tuple required, but got {other}"),
        };
        let checks = self.checks();
        let mut stores = Vec::new();
        for (index, item) in items.iter().enumerate() {
            stores.push(self.store_one(item, manner, &if checks { item_type(index)? } else { Type::Any })?);
        }
        let rest_type = if matches!(given, Type::List(_)) { given.clone() } else { Type::Any };
        let rest = rest.as_ref().map(|rest| self.store_one(rest, manner, &rest_type)).transpose()?;
        store(move |ed, frame, value| {
            let (mut values, is_tuple) = match &value {
                Value::List(list) if !list.is_null() => (list.to_vec(), false),
                Value::Tuple(tuple) if !tuple.is_null() => (tuple.to_vec(), true),
                Value::List(_) => bail!("E714: List required"),
                _ if checks && manner.of_loop => bail!("E1140: :for argument must be a sequence of lists"),
                _ => bail!("E1535: List or Tuple required"),
            };
            if checks
                && manner.of_loop
                && !is_tuple
                && values.len() != stores.len()
                && (rest.is_none() || values.len() < stores.len())
            {
                let message = if values.len() > stores.len() {
                    "E710: List value has more items than targets"
                } else {
                    "E711: List value does not have enough items"
                };
                return Err(tenon_editor::Error::new(message));
            }
            check_count(stores.len(), rest.is_some(), values.len(), is_tuple, checks)?;
            let more = values.split_off(stores.len());
            for (position, (store, value)) in (1..).zip(stores.iter().zip(values)) {
                store(ed, frame, value).map_err(|error| {
                    match error.message.strip_prefix(b"E1012: Type mismatch;") {
                        Some(detail) if checks => {
                            error!("E1163: Variable {position}: type mismatch,{}", tenon_editor::show(detail))
                        }
                        _ => error,
                    }
                })?;
            }
            let more = if is_tuple { Value::Tuple(Rc::new(more.into())) } else { more.into() };
            rest.as_ref().map_or(Ok(()), |store| store(ed, frame, more))
        })
    }

    fn store_one(&mut self, target: &Target, manner: Manner, given: &Type) -> Result<Store> {
        if self.strict() && target.text == "_" {
            return store(|_, _, _| Ok(()));
        }
        let is_unscoped = matches!(&target.place, Expr::Variable(Name::Plain(name)) if !name.contains(&b':') && !name.contains(&b'#'));
        match manner.binding {
            Some(binding) if self.strict() && is_unscoped => return self.declare(target, binding, manner, given),
            Some(binding) if !manner.of_loop => return self.scoped_constant(target, binding),
            _ => {}
        }
        if self.checks() {
            self.check_assignable(target)?;
        }
        let place = self.place(target)?;
        if self.checks() && manner.operator.is_none() && place.of.fit(given) == Fit::Never {
            return Err(place.of.mismatch(given));
        }
        store(move |ed, frame, value| {
            let value = if manner.operator.is_none() && !place.of.is_dynamic() && place.strict {
                place.of.check(&value)?
            } else {
                value
            };
            place.assign(ed, frame, manner.operator, value)
        })
    }

    /// A legacy `:const`, or a Vim9 one of a variable with a scope.
    fn scoped_constant(&mut self, target: &Target, binding: Binding) -> Result<Store> {
        let (text, strict) = (&target.text, self.strict());
        let kind = match &target.place {
            Expr::Option(_) if binding == Binding::Var => bail!("E1052: Cannot declare an option: {text}"),
            Expr::Register(_) if binding == Binding::Var => bail!("E1066: Cannot declare a register: {text}"),
            Expr::Environment(_) if binding == Binding::Var => {
                bail!("E1016: Cannot declare an environment variable: {text}")
            }
            Expr::Chain(..) if binding == Binding::Var => bail!("E1087: Cannot use an index when declaring a variable"),
            Expr::Option(_) => "an option",
            Expr::Register(_) => "a register",
            Expr::Environment(_) => "an environment variable",
            Expr::Chain(_, steps) if matches!(steps.last(), Some(Step::Slice(..))) => "a range",
            Expr::Chain(..) => "a list or dict",
            _ => "",
        };
        if !kind.is_empty() {
            bail!("E996: Cannot lock {kind}");
        }
        self.check_script_prefix(text)?;
        if strict && text.starts_with(b"s:") && self.checks() {
            bail!("E1101: Cannot declare a script variable in a function: {text}");
        }
        if binding == Binding::Var {
            return Err(cannot_declare(text));
        }
        let (place, at, declared) = (self.place(target)?, self.at.clone(), target.declared.clone());
        store(move |ed, frame, mut value| {
            let Some(variable) = place.variable(ed, frame)? else { return Ok(()) };
            if variable.peek(ed, frame).is_some() {
                bail!("E995: Cannot modify existing variable");
            }
            if let Some(declared) = &declared {
                value = check::resolve_type(ed, &at, declared)?.check(&value)?;
            }
            variable.set(ed, frame, value)?;
            let depth = match binding {
                Binding::Const if strict => usize::MAX,
                Binding::Const => CONST_DEPTH,
                _ => 0,
            };
            variable.lock(ed, frame, depth, true)
        })
    }

    fn declare(&mut self, target: &Target, binding: Binding, manner: Manner, given: &Type) -> Result<Store> {
        let name = target.text.clone();
        let locks = binding == Binding::Const && !manner.of_loop;
        if !self.checks() {
            let (at, declared) = (self.at.clone(), target.declared.clone());
            return store(move |ed, frame, value| {
                let declared = declared.as_ref().map(|declared| check::resolve_type(ed, &at, declared)).transpose()?;
                if locks {
                    value.lock_unshared(0)?;
                }
                vim9::declare(
                    ed,
                    &frame.engine,
                    &at.script,
                    vim9::NewVariable {
                        name: &name,
                        declared,
                        binding,
                        exported: manner.exported,
                        of_loop: manner.of_loop,
                    },
                    value,
                )
            });
        }
        self.check_unused(&name, false)?;
        let of = match &target.declared {
            Some(declared) => self.variable_type(declared)?,
            None => given.settled(),
        };
        if matches!(of, Type::Func(_)) && !name[0].is_ascii_uppercase() {
            bail!("E704: Funcref variable name must start with a capital: {name}");
        }
        let fit = of.fit(given);
        if fit == Fit::Never && !matches!((&of, given), (Type::Bool | Type::Float, Type::Number)) {
            return Err(of.mismatch(given));
        }
        let slot = self.add_local(&name, of.clone(), binding, false);
        if manner.of_loop {
            // All turns share the variable, also for closures.
            return store(move |_, frame, value| {
                Storage::Slot(slot).set(frame, if fit == Fit::Always { value } else { of.check(&value)? });
                Ok(())
            });
        }
        if fit == Fit::Always && !locks && !of.is_container() {
            return store(move |_, frame, value| {
                frame.put(slot, value);
                Ok(())
            });
        }
        store(move |_, frame, value| {
            if locks {
                value.lock_unshared(0)?;
            }
            let value = if fit == Fit::Always { value } else { of.check(&value)? };
            of.impose(&value);
            frame.put(slot, value);
            Ok(())
        })
    }
}

/// An assignment in which `shortcut` may store a number, and says whether it did.
fn assign_numbers_quickly(
    place: Place,
    operator: Option<BinaryOp>,
    code: Code,
    shortcut: impl Fn(&Place, &Frame, i64) -> bool + 'static,
) -> Result<Action> {
    simple(move |ed, frame| match code.eval_number(ed, frame, |ed, value| place.assign(ed, frame, operator, value))? {
        Some(number) if !shortcut(&place, frame, number) => place.assign(ed, frame, operator, Value::Number(number)),
        _ => Ok(()),
    })
}

/// The right side of an assignment in a `:def`, checked against the type of the target.
fn operand_for(target: &Type, operator: Option<BinaryOp>, value: Typed) -> Result<Code> {
    match (operator, target) {
        (None, _) => check::coerce(value, target, None),
        (Some(BinaryOp::Concatenate), Type::String | Type::Any) => check::check_is_text(&value.of).map(|()| value.code),
        (Some(_), Type::Object(_)) => bail!("E1411: Missing dot after object"),
        (Some(BinaryOp::Concatenate), _) => bail!("E1019: Can only concatenate to string"),
        (Some(operator), Type::Dict(_) | Type::Tuple(_)) => Err(operators::wrong_variable_type(operator)),
        (Some(operator), _) => {
            let given = value.of.clone();
            let code = check::coerce(value, target, None)?;
            check::arithmetic(operator, target, &given).map(|_| code)
        }
    }
}

fn check_count(wanted: usize, open_ended: bool, given: usize, is_tuple: bool, compiled: bool) -> Result<()> {
    if given == wanted || given > wanted && open_ended {
        return Ok(());
    }
    match (given > wanted, is_tuple) {
        _ if compiled => bail!("E1093: Expected {wanted} items but got {given}"),
        (true, false) => bail!("E687: Less targets than List items"),
        (false, false) => bail!("E688: More targets than List items"),
        (true, true) => bail!("E1537: Less targets than Tuple items"),
        (false, true) => bail!("E1538: More targets than Tuple items"),
    }
}

/// For `:var` with a name that has a scope.
pub fn cannot_declare(name: &Str) -> tenon_editor::Error {
    let scope = match name[..] {
        [b'b', b':', ..] => "buffer",
        [b'w', b':', ..] => "window",
        [b't', b':', ..] => "tab",
        [b'v', b':', ..] => "v:",
        [b'g', b':', ..] => "global",
        _ => return error!("E461: Illegal variable name: {name}"),
    };
    error!("E1016: Cannot declare a {scope} variable: {name}")
}

/// Whether the types of all items in a container are plain to see.
fn is_all_literal(expression: &Expr) -> bool {
    match expression {
        Expr::List(items) | Expr::Tuple(items) => items.iter().all(is_all_literal),
        Expr::Dict(entries) => entries.iter().all(|(_, value)| is_all_literal(value)),
        Expr::Variable(Name::Plain(name)) => name == "true" || name == "false",
        other => matches!(other, Expr::Number(_) | Expr::Float(_) | Expr::String(_) | Expr::Blob(_)),
    }
}
