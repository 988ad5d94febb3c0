//! What the target of an assignment stands for.

use super::names::option_type;
use super::place::{Location, Place, Selector};
use super::{Code, Compiler, check, is_reserved};
use crate::ast::{Binding, Expr, Name, Step, Target};
use crate::runtime::variable::Scope;
use crate::vim9;
use tenon_editor::value::Type;
use tenon_editor::{Result, Str, bail, error};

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
            Expr::Register(name) if self.strict() && b".%:~".contains(name) => {
                bail!("E354: Invalid register name: '{}'", char::from(*name))
            }
            Expr::Register(b'#') => (Location::Register(b'#'), Type::Any),
            Expr::Register(name) => (Location::Register(*name), Type::String),
            Expr::Chain(base, steps) => self.item_location(base, steps, &target.text)?,
            Expr::Invalid(error) => return Err(error.clone()),
            _ => return Err(tenon_editor::Error::invalid_argument(&target.text)),
        };
        Ok(Place { location, text: target.text.clone(), strict: self.strict(), compiled: self.checks(), of })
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
            Expr::Variable(Name::Plain(name)) if error.message.starts_with(b"E1001") && !name.starts_with(b"v:") => {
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
            (Step::Slice(..), Type::Tuple(_)) if self.checks() => bail!("E1533: Cannot slice a tuple"),
            (_, Type::Tuple(_)) if self.checks() => bail!("E1532: Cannot modify a tuple"),
            (Step::Member(key), Type::Object(Some(_)) | Type::Class(_) | Type::Alias(..)) if self.checks() => {
                let of = vim9::assignable_type(&container.of, key, self.at.class.as_ref(), self.in_constructor)?;
                (Selector::Member(key.clone()), of)
            }
            (_, Type::String | Type::Number | Type::Float | Type::Bool | Type::Func(_)) if self.checks() => {
                if !path.is_empty() {
                    bail!("E1148: Cannot index a {}", container.of);
                }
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
    pub(super) fn check_assignable(&mut self, target: &Target) -> Result<()> {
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
}
