//! What a name stands for: variables, options, registers and the environment.

use std::rc::Rc;

use tenon_editor::options::{OptionId, Target};
use tenon_editor::scripts::ScriptId;
use tenon_editor::value::Type;
use tenon_editor::{Blob, Dict, Editor, Func, List, Result, Str, Value, bail, error};

use super::{Code, Compiler, Typed};
use crate::ast::{Expr, Name, OptionName, OptionScope};
use crate::parse::Syntax;
use crate::runtime::environment::getenv;
use crate::runtime::frame::Frame;
use crate::runtime::script::Declaration;
use crate::runtime::variable::{Scope, Variable};
use crate::vim9;

/// The values that Vim9 script has words for.
fn predefined(name: &[u8]) -> Option<Value> {
    Some(match name {
        b"true" => true.into(),
        b"false" => false.into(),
        b"null" => Value::Null,
        b"null_string" => Str::NULL.into(),
        b"null_list" => List::null().into(),
        b"null_tuple" => Value::Tuple(Rc::new(List::null())),
        b"null_dict" => Dict::null().into(),
        b"null_blob" => Blob::null().into(),
        b"null_function" | b"null_partial" => Func::null().into(),
        b"null_object" => Value::null_of(Type::Object(None)),
        b"null_class" => Value::null_of(Type::Class(None)),
        b"null_job" => Value::null_of(Type::Job),
        b"null_channel" => Value::null_of(Type::Channel),
        _ => return None,
    })
}

pub fn is_reserved(name: &[u8]) -> bool {
    matches!(name, b"this" | b"super") || predefined(name).is_some()
}

impl OptionScope {
    pub fn target(self) -> Target {
        match self {
            OptionScope::Effective => Target::Both,
            OptionScope::Local => Target::Local,
            OptionScope::Global => Target::Global,
        }
    }
}

pub fn option_type(id: OptionId) -> Type {
    match () {
        () if id.is_flag() => Type::Bool,
        () if id.is_string() => Type::String,
        () => Type::Number,
    }
}

pub fn read_terminal_code(ed: &Editor, name: &[u8]) -> Value {
    ed.options.terminal_codes.get(name).cloned().unwrap_or_default().into()
}

/// A name with braces in it, put together.
pub fn spell_out(parts: &[Code], ed: &mut Editor, frame: &Rc<Frame>) -> Result<Str> {
    let mut name = Str::new();
    for part in parts {
        name.push(&part.eval(ed, frame)?.to_str()?);
    }
    Ok(name)
}

impl Compiler<'_> {
    pub(super) fn variable(&mut self, name: &Name) -> Result<Typed> {
        let name = match name {
            Name::Plain(name) => name,
            Name::Curly(parts) => {
                let (parts, script) = (self.codes(parts)?, self.at.script.clone());
                return Ok(Typed::any(Code::new(move |ed, frame| {
                    Variable::new(&spell_out(&parts, ed, frame)?, &script, Syntax::LEGACY).get(ed, frame)
                })));
            }
        };
        if !self.strict() {
            return Ok(Typed::any(self.legacy_variable(name)));
        }
        match predefined(name) {
            Some(value) if Type::of(&value).is_container() => {
                let name = name.clone();
                Ok(Typed {
                    of: Type::of(&value),
                    code: Code::new(move |_, _| Ok(predefined(&name).unwrap_or_default())),
                })
            }
            Some(value) => Ok(Typed::constant(value)),
            None if name == "_" => self.fail(error!("E1181: Cannot use an underscore here")),
            None if self.checks() => self.compiled_variable(name),
            None => match self.check_script_prefix(name) {
                Ok(()) => Ok(Typed::any(self.vim9_variable(name))),
                Err(error) => self.fail(error),
            },
        }
    }

    pub(super) fn check_script_prefix(&self, name: &Str) -> Result<()> {
        if self.strict() && self.at.script.is_vim9() && name.len() > "s:".len() && name.starts_with(b"s:") {
            bail!("E1268: Cannot use s: in Vim9 script: {name}");
        }
        Ok(())
    }

    pub(super) fn named(&self, name: &Str) -> Variable {
        // A mapping reaches the variables and imports of its script through `<SID>`.
        match numbered_script(name) {
            Some((id, key)) if self.ed.script_files.path(id).is_some() => {
                Variable::new(&Str::concat(&[b"s:", key]), &self.engine.script(id), self.at.syntax).written_as(name)
            }
            _ => Variable::new(name, &self.at.script, self.at.syntax),
        }
    }

    pub(super) fn slot_of(&self, variable: &Variable) -> Option<usize> {
        Some(self.layout?.slot(variable.slot_name()?))
    }

    fn legacy_variable(&mut self, name: &Str) -> Code {
        let variable = self.named(name);
        let slot = self.slot_of(&variable);
        let find = move |ed: &mut Editor, frame: &Rc<Frame>| variable.get(ed, frame);
        match slot {
            Some(slot) => Code::Slot(slot, Box::new(find)),
            None => Code::new(find),
        }
    }

    /// A variable that is looked up when the code runs. In Vim9 the name of a function gives that function.
    fn vim9_variable(&self, name: &Str) -> Code {
        let (variable, compiled, is_owner) = (self.named(name), self.checks(), self.has_member);
        Code::new(move |ed, frame| {
            if let Some(value) = variable.find(ed, frame)? {
                if !is_owner && vim9::is_module(&value) {
                    return Err(vim9::expected_dot(&variable.text));
                }
                return Ok(value);
            }
            let global = matches!(variable.scope, Scope::Global).then(|| frame.engine.defined(&variable.key)).flatten();
            match global {
                Some(_) => Ok(Func::new(frame.engine.entry(&variable.key)).into()),
                None if compiled && variable.key.contains(&b'#') => bail!("E121: Undefined variable: {}", variable.key),
                None => Err(variable.undefined()),
            }
        })
    }

    /// The script variable that the `:def` being compiled sees under this name.
    pub(super) fn declaration(&self, name: &[u8]) -> Option<Rc<Declaration>> {
        let in_block = self.at.blocks.iter().rfind(|declaration| declaration.name == name).cloned();
        let in_other_block = |found: &Rc<Declaration>| {
            self.at.script.block_declarations.borrow().iter().any(|running| Rc::ptr_eq(running, found))
        };
        in_block.or_else(|| self.at.script.declaration(name).filter(|found| !in_other_block(found)))
    }

    fn compiled_variable(&mut self, name: &Str) -> Result<Typed> {
        if let Some(local) = self.local(name) {
            return Ok(Typed { code: local.storage.read(), of: local.declared });
        }
        self.check_script_prefix(name)?;
        let variable = self.named(name);
        let of = match &variable.scope {
            Scope::Local | Scope::Argument => bail!("E1075: Namespace not supported: {name}"),
            Scope::Vim if variable.key.is_empty() => bail!("E1075: Namespace not supported: {name}"),
            Scope::Script(_) if variable.key.is_empty() => Type::dict(Type::Any),
            Scope::Script(_) => return self.script_variable(&variable),
            _ if variable.key.is_empty() => Type::dict(Type::Any),
            Scope::Vim => match (&variable.key[..], self.ed.variables.vim.get(&variable.key)) {
                (b"true" | b"false" | b"null" | b"none", Some(value)) => return Ok(Typed::constant(value)),
                (b"key" | b"val" | b"exiting", _) => Type::Any,
                (b"errors" | b"oldfiles" | b"argv", _) => Type::list(Type::String),
                (b"colornames", _) => Type::dict(Type::String),
                (option, _) if option.starts_with(b"option_") => Type::Any,
                (_, Some(Value::List(_))) => Type::list(Type::Any),
                (_, Some(Value::Dict(_))) => Type::dict(Type::Any),
                (_, Some(value)) => Type::of(&value),
                (_, None) => bail!("E1001: Variable not found: {}", variable.key),
            },
            Scope::Global if !self.ed.variables.global.contains(&variable.key) => {
                self.engine.defined(&variable.key).map_or(Type::Any, |function| Func::new(function).value_type())
            }
            _ => Type::Any,
        };
        Ok(Typed { code: self.vim9_variable(name), of })
    }

    fn script_variable(&mut self, variable: &Variable) -> Result<Typed> {
        let (name, script) = (&variable.key, self.at.script.clone());
        if let Some(class) = self.at.class.clone().filter(|class| class.has_static(name)) {
            return self.static_member(class, name);
        }
        if let Some(declaration) = self.declaration(name) {
            let of = declaration.declared.clone();
            if let (Type::Class(_) | Type::Alias(..), Ok(value)) = (&of, vim9::read(self.ed, &script, &declaration)) {
                return Ok(Typed { code: Code::Constant(value), of });
            }
            return Ok(Typed { code: Code::new(move |ed, _| vim9::read(ed, &script, &declaration)), of });
        }
        if script.import(name).is_some() {
            return Err(vim9::expected_dot(name));
        }
        if let Some(entry) = self.visible_function(&variable.text)? {
            entry.get().filter(|_| !self.has_type_arguments).map_or(Ok(()), |own| vim9::check_not_generic(&own))?;
            return Ok(Typed::constant(Func::new(entry)));
        }
        if !script.is_vim9() && (variable.text != *name || script.variables().contains(name)) {
            return Ok(Typed::any(self.vim9_variable(&variable.text)));
        }
        self.at.class.as_ref().map_or(Ok(()), |class| class.check_not_inherited(name))?;
        bail!("E1001: Variable not found: {}", variable.text)
    }

    pub(super) fn option(&self, option: &OptionName) -> Result<Option<OptionId>> {
        match OptionId::find(&option.name) {
            None if !option.name.starts_with(b"t_") => bail!("E113: Unknown option: {}", option.name),
            found => Ok(found),
        }
    }

    /// An option, environment variable or register.
    pub(super) fn setting(&mut self, expression: &Expr) -> Result<Typed> {
        let strict = self.strict();
        let code = match expression.clone() {
            Expr::Option(option) => match self.option(&option) {
                Ok(Some(id)) => {
                    let code = Code::new(move |ed, _| match ed.option(id, option.scope.target()) {
                        Value::Number(flag) if strict && id.is_flag() => Ok(Value::Bool(flag != 0)),
                        value => Ok(value),
                    });
                    return Ok(Typed { code, of: option_type(id) });
                }
                Ok(None) => Code::new(move |ed, _| Ok(read_terminal_code(ed, &option.name))),
                Err(error) => return self.fail(error),
            },
            Expr::Environment(name) => Code::new(move |_, _| Ok(getenv(&name).unwrap_or_default().into())),
            Expr::Register(name) => Code::new(move |ed, _| Ok(ed.register_text(register_name(name)).into())),
            _ => return self.expression(expression),
        };
        Ok(Typed { code, of: Type::String })
    }
}

/// The script and the name in `<SNR>12_name`.
fn numbered_script(name: &[u8]) -> Option<(ScriptId, &[u8])> {
    let numbered = name.strip_prefix(b"<SNR>").or(name.strip_prefix(tenon_editor::keys::SNR_KEY))?;
    let (digits, rest) = numbered.split_at(memchr::memchr(b'_', numbered)?);
    Some((str::from_utf8(digits).ok()?.parse().ok()?, &rest[1..]))
}

pub fn register_name(name: u8) -> char {
    if name == b'@' { '"' } else { char::from(name) }
}
