//! Variables that are found by scope and name.

use std::cell::Cell;
use std::rc::Rc;

use tenon_editor::value::{EntryLock, Lock};
use tenon_editor::{Dict, Editor, Error, Result, Str, Value, bail, error};

use super::engine::Engine;
use super::frame::Frame;
use super::script::Script;
use crate::ast::Binding;
use crate::parse::{Syntax, is_word};

#[derive(Clone)]
pub enum Scope {
    /// Local in a legacy function, and global elsewhere.
    Implicit,
    Local,
    Argument,
    Global,
    Script(Rc<Script>),
    Buffer,
    Window,
    Tab,
    Vim,
}

#[derive(Clone)]
pub struct Variable {
    pub scope: Scope,
    /// Empty for the dictionary of the scope itself.
    pub key: Str,
    /// As it was written.
    pub text: Str,
    plain_local: bool,
    /// Where it was in its dictionary the last time.
    hint: Cell<usize>,
}

/// Names that mean a `v:` variable with no prefix, as they did before there were scopes.
pub const UNPREFIXED: &[&str] = &["count", "errmsg", "shell_error", "this_session", "version"];

impl Variable {
    pub fn new(text: &Str, script: &Rc<Script>, syntax: Syntax) -> Variable {
        let own = || Scope::Script(script.clone());
        let (scope, key) = match &text[..] {
            [b'g', b':', key @ ..] => (Scope::Global, key),
            [b's', b':', key @ ..] => (own(), key),
            [b'l', b':', key @ ..] => (Scope::Local, key),
            [b'a', b':', key @ ..] => (Scope::Argument, key),
            [b'b', b':', key @ ..] => (Scope::Buffer, key),
            [b'w', b':', key @ ..] => (Scope::Window, key),
            [b't', b':', key @ ..] => (Scope::Tab, key),
            [b'v', b':', key @ ..] => (Scope::Vim, key),
            key if key.contains(&b'#') => (Scope::Global, key),
            key if syntax.vim9 => (own(), key),
            key if syntax.version < 3 && UNPREFIXED.iter().any(|name| text == name) => (Scope::Vim, key),
            key => (Scope::Implicit, key),
        };
        let plain_local = matches!(scope, Scope::Implicit | Scope::Local) && key != b"self";
        Variable { scope, key: key.into(), text: text.clone(), plain_local, hint: Cell::default() }
    }

    pub fn written_as(self, text: &Str) -> Variable {
        Variable { text: text.clone(), ..self }
    }

    /// The variable that an entry is, when `dict` is `g:`, `v:` or `l:`.
    #[inline]
    pub fn in_dict(ed: &Editor, frame: &Frame, dict: &Dict, key: &Str) -> Option<Variable> {
        let (scope, prefix) = match dict {
            _ if dict.is(&ed.variables.global) => (Scope::Global, b"g:"),
            _ if dict.is(&ed.variables.vim) => (Scope::Vim, b"v:"),
            _ if frame.spilled_locals().is_some_and(|locals| dict.is(&locals)) => (Scope::Local, b"l:"),
            _ => return None,
        };
        Some(Variable {
            scope,
            key: key.clone(),
            text: Str::concat(&[prefix, key]),
            plain_local: false,
            hint: Cell::default(),
        })
    }

    /// Its name among the slots of a legacy function, if it is one of that function's variables.
    pub fn slot_name(&self) -> Option<&Str> {
        match self.scope {
            _ if self.key.is_empty() => None,
            Scope::Implicit | Scope::Local => Some(&self.key),
            Scope::Argument => Some(&self.text),
            _ => None,
        }
    }

    fn local_name(&self, frame: &Frame) -> Option<&Str> {
        self.slot_name().filter(|_| frame.layout().is_some())
    }

    /// The dictionary that holds it. For a local that takes the function's variables out of their slots.
    pub fn home(&self, ed: &Editor, frame: &Frame) -> Option<Dict> {
        let in_function = frame.layout().is_some();
        Some(match &self.scope {
            Scope::Implicit | Scope::Local if in_function => {
                frame.find_variable(&self.key).map_or(frame, |(owner, _)| owner).locals()
            }
            Scope::Argument if in_function => frame.arguments(),
            Scope::Local | Scope::Argument => return None,
            Scope::Implicit | Scope::Global => ed.variables.global.clone(),
            Scope::Script(script) if script.id == 0 => return None,
            Scope::Script(script) => script.variables(),
            Scope::Buffer => ed.buf().variables.clone(),
            Scope::Window => ed.win().variables.clone(),
            Scope::Tab => ed.tab().variables.clone(),
            Scope::Vim => ed.variables.vim.clone(),
        })
    }

    /// Its value, with no script loaded to find it.
    pub fn peek(&self, ed: &Editor, frame: &Frame) -> Option<Value> {
        if let Some(name) = self.local_name(frame) {
            let as_parameter = || lambda_parameter(frame, self);
            return frame.find_variable(name).map(|(_, value)| value).or_else(as_parameter);
        }
        match &self.scope {
            _ if self.key.is_empty() => self.home(ed, frame).map(Value::Dict),
            Scope::Global => ed.variables.global.get_hinted(&self.key, &self.hint),
            Scope::Script(script) => {
                let own = script.contents.borrow().variables.get_hinted(&self.key, &self.hint);
                own.or_else(|| crate::vim9::script_item(ed, script, &self.key))
            }
            _ => self.home(ed, frame)?.get(&self.key),
        }
    }

    pub fn find(&self, ed: &mut Editor, frame: &Frame) -> Result<Option<Value>> {
        match self.peek(ed, frame) {
            None if matches!(self.scope, Scope::Global) && frame.engine.autoload(ed, &self.key)? => {
                Ok(self.peek(ed, frame))
            }
            found => Ok(found),
        }
    }

    #[inline]
    pub fn get(&self, ed: &mut Editor, frame: &Frame) -> Result<Value> {
        let known = match &self.scope {
            Scope::Script(script) => script.contents.borrow().variables.get_hinted(&self.key, &self.hint),
            Scope::Vim => {
                ed.prepare_vvar(&self.key);
                ed.variables.vim.get_hinted(&self.key, &self.hint)
            }
            _ if self.is_global(frame) => ed.variables.global.get_hinted(&self.key, &self.hint),
            _ => None,
        };
        match known {
            Some(value) => Ok(value),
            None => self.find(ed, frame)?.ok_or_else(|| self.undefined()),
        }
    }

    #[inline]
    fn is_global(&self, frame: &Frame) -> bool {
        matches!(self.scope, Scope::Global) || matches!(self.scope, Scope::Implicit) && frame.function.is_none()
    }

    pub fn undefined(&self) -> Error {
        error!("E121: Undefined variable: {}", self.text)
    }

    fn illegal(&self) -> Error {
        error!("E461: Illegal variable name: {}", self.text)
    }

    #[inline]
    pub fn set(&self, ed: &mut Editor, frame: &Frame, value: Value) -> Result<()> {
        let left = match &self.scope {
            _ if matches!(value, Value::Func(_)) => Some(value),
            Scope::Script(script) if !script.is_vim9() => script.variables().try_replace(&self.key, &self.hint, value),
            _ if self.is_global(frame) => {
                let globals = ed.variables.global.clone();
                ed.claim_variable(&globals, &self.key);
                globals.try_replace(&self.key, &self.hint, value)
            }
            _ => Some(value),
        };
        left.map_or(Ok(()), |value| self.set_with_checks(ed, frame, value))
    }

    fn set_with_checks(&self, ed: &mut Editor, frame: &Frame, value: Value) -> Result<()> {
        if matches!(value, Value::Func(_)) && !matches!(self.peek(ed, frame), Some(Value::Func(_))) {
            self.check_function_name(&frame.engine)?;
        }
        match &self.scope {
            _ if self.key.is_empty() => return Err(self.illegal()),
            Scope::Buffer if self.key == "changedtick" => {
                bail!("E46: Cannot change read-only variable \"{}\"", self.text)
            }
            Scope::Vim => return ed.assign_vvar(&self.key, value),
            Scope::Argument if self.peek(ed, frame).is_none() => return Err(self.illegal()),
            Scope::Script(script) if script.is_vim9() => return crate::vim9::assign(ed, script, self, value),
            Scope::Implicit | Scope::Local if frame.layout().is_some() => {
                let owner = frame.find_variable(&self.key).map_or(frame, |(owner, _)| owner);
                if self.key == "self"
                    && owner.function.as_ref().is_some_and(|own| own.has(crate::ast::Attributes::DICT))
                {
                    bail!("E46: Cannot change read-only variable \"{}\"", self.text);
                }
                if let Some(layout) = owner.layout().filter(|_| owner.spilled_locals().is_none()) {
                    owner.put(layout.slot(&self.key), value);
                    return Ok(());
                }
            }
            _ => {}
        }
        let home = self.home(ed, frame).ok_or_else(|| self.illegal())?;
        ed.claim_variable(&home, &self.key);
        home.assign(&self.key, value, &self.text)
    }

    /// Whether a value can go straight into its slot.
    #[inline]
    pub fn is_plain_local(&self) -> bool {
        self.plain_local
    }

    /// Adds to a String in place, so that building one in a loop is linear. Says whether that was possible.
    pub fn append(&self, ed: &mut Editor, frame: &Frame, more: &[u8]) -> Result<bool> {
        let is_plain = matches!(&self.scope, Scope::Script(_)) || self.is_global(frame);
        let Some(home) =
            is_plain.then(|| self.home(ed, frame)).flatten().filter(|home| home.entry_lock(&self.key).is_empty())
        else {
            return Ok(false);
        };
        if matches!(&self.scope, Scope::Script(script) if script.declaration(&self.key).is_some_and(|own| own.binding != Binding::Var))
        {
            return Ok(false);
        }
        ed.claim_variable(&home, &self.key);
        let mut data = home.borrow_mut();
        let Some(Value::String(text)) = data.entries.get_mut(&self.key) else { return Ok(false) };
        super::operators::append(text, more).map(|()| true)
    }

    /// Only a name made at run time can be malformed.
    pub fn check_name(&self) -> Result<()> {
        let starts_well = !self.key.first().is_some_and(u8::is_ascii_digit) || matches!(self.scope, Scope::Argument);
        if starts_well && self.key.iter().all(|&byte| is_word(byte) || byte == b'#') {
            Ok(())
        } else {
            Err(self.illegal())
        }
    }

    pub fn check_function_name(&self, engine: &Engine) -> Result<()> {
        let free = matches!(self.scope, Scope::Buffer | Scope::Window | Scope::Tab) || self.text.starts_with(b"s:");
        if !free && !self.key.first().is_some_and(u8::is_ascii_uppercase) && !self.key.contains(&b'#') {
            bail!("E704: Funcref variable name must start with a capital: {}", self.text);
        }
        let function = match &self.scope {
            Scope::Script(script) => script.function_name(&self.key),
            Scope::Implicit | Scope::Global => self.key.clone(),
            _ => return Ok(()),
        };
        if engine.defined(&function).is_some() {
            bail!("E705: Variable name conflicts with existing function: {}", self.text);
        }
        Ok(())
    }

    /// Says whether there was such a variable.
    pub fn remove(&self, ed: &mut Editor, frame: &Frame) -> Result<bool> {
        if let Some((owner, _)) = self.local_name(frame).and_then(|name| frame.find_variable(name))
            && !matches!(self.scope, Scope::Argument)
            && let Some(slot) = owner.layout().and_then(|layout| layout.find(&self.key))
            && owner.take(slot).is_some()
        {
            return Ok(true);
        }
        if self.key.is_empty() || self.peek(ed, frame).is_none() {
            return Ok(false);
        }
        let Some(home) = self.home(ed, frame) else { return Ok(false) };
        if home.lock() == Lock::Fixed {
            bail!("E795: Cannot delete variable {}", self.text);
        }
        ed.claim_variable(&home, &self.key);
        Ok(home.delete(&self.key, &self.text)?.is_some())
    }

    pub fn lock(&self, ed: &mut Editor, frame: &Frame, depth: usize, locked: bool) -> Result<()> {
        let Some(value) = self.peek(ed, frame) else { return Ok(()) };
        let Some(home) = self.home(ed, frame).filter(|_| !self.key.is_empty()) else {
            return value.set_locked(depth, locked);
        };
        if home.lock() == Lock::Fixed || home.entry_lock(&self.key).contains(EntryLock::READ_ONLY) {
            if !matches!(value, Value::List(_) | Value::Dict(_)) {
                bail!("E940: Cannot lock or unlock variable {}", self.text);
            }
            return value.set_locked(depth, locked);
        }
        home.set_entry_lock(&self.key, EntryLock::NAME, locked);
        home.lock_entry(&self.key, depth, locked)
    }
}

/// The parameters of a legacy lambda are locals that also answer to `a:`.
fn lambda_parameter(frame: &Frame, variable: &Variable) -> Option<Value> {
    let header = &frame.function.as_ref()?.template.header;
    let is_parameter = header.parameters.iter().any(|parameter| parameter.name == variable.key);
    frame.own_variable(&variable.key).filter(|_| is_parameter && matches!(variable.scope, Scope::Argument))
}
