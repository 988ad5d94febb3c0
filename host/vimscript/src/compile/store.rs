//! Putting a value in its targets: unpacking it, and declaring variables.

use super::locals::Storage;
use super::{Compiler, check};
use crate::ast::{BinaryOp, Binding, Expr, Name, Step, Target, Targets};
use crate::runtime::frame::Frame;
use crate::vim9;
use std::rc::Rc;
use tenon_editor::value::{Fit, Type};
use tenon_editor::{Editor, Result, Str, Value, bail, error};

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
            _ if manner.of_loop => bail!("E1140: :for argument must be a sequence of lists or tuples"),
            other => bail!("E1535: List or Tuple required, but got {other}"),
        };
        let checks = self.checks();
        let mut stores = Vec::new();
        let is_variable: Vec<bool> = items.iter().map(|item| !matches!(item.place, Expr::Chain(..))).collect();
        for (index, item) in items.iter().enumerate() {
            stores.push(self.store_one(item, manner, &if checks { item_type(index)? } else { Type::Any })?);
        }
        let rest_type = if matches!(given, Type::List(_)) { given.clone() } else { Type::Any };
        let rest = rest.as_ref().map(|rest| self.store_one(rest, manner, &rest_type)).transpose()?;
        store(move |ed, frame, value| {
            let (mut values, is_tuple) = match &value {
                Value::List(list) if !list.is_null() => (list.to_vec(), false),
                Value::Tuple(tuple) if !tuple.is_null() => (tuple.to_vec(), true),
                Value::List(_) if checks => (Vec::new(), false),
                Value::List(_) => bail!("E714: List required"),
                _ if checks && manner.of_loop => bail!("E1140: :for argument must be a sequence of lists or tuples"),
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
                        Some(detail) if checks && is_variable[position - 1] => {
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

    pub(super) fn store_one(&mut self, target: &Target, manner: Manner, given: &Type) -> Result<Store> {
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
            Expr::Register(name @ (b'.' | b'%' | b':' | b'~')) if self.checks() => {
                bail!("E354: Invalid register name: '{}'", char::from(*name))
            }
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
