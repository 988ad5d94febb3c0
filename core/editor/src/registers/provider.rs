//! Clipboards that scripts define in `v:clipproviders`.

use super::Register;
use crate::options::{opt, split_list};
use crate::{Dict, Editor, Result, Value, bail, list};

/// Whether a callback is running. What it does to the clipboard calls no other.
#[derive(Default)]
struct Busy(bool);

pub(super) struct Provider(Dict);

impl Editor {
    /// Puts the first way of 'clipmethod' that is available into `v:clipmethod`.
    pub fn choose_clipboard(&mut self) -> Result<()> {
        self.clipboard_provider().map(drop)
    }

    pub(super) fn clipboard_provider(&mut self) -> Result<Option<Provider>> {
        for method in split_list(&self.string(opt::clipmethod)) {
            let defined = if let Value::Dict(all) = self.vvar("clipproviders") { all.get(&method) } else { None };
            let provider = match defined {
                Some(Value::Dict(provider)) if self.is_available(&provider)? => Some(Provider(provider)),
                _ if super::clipboard::variable_of(&method).is_some_and(super::clipboard::is_set) => None,
                _ => continue,
            };
            self.set_vvar("clipmethod", method);
            return Ok(provider);
        }
        self.set_vvar("clipmethod", "none");
        Ok(None)
    }

    fn is_available(&mut self, provider: &Dict) -> Result<bool> {
        let answer = self.call_provider(provider.get("available"), &[])?;
        answer.map_or(Ok(true), |answer| answer.to_bool())
    }

    fn call_provider(&mut self, callback: Option<Value>, args: &[Value]) -> Result<Option<Value>> {
        let Some(callback) = callback.filter(|_| !self.state::<Busy>().0) else { return Ok(None) };
        let callback = self.to_func(&callback)?;
        self.state::<Busy>().0 = true;
        let answer = self.with_text_lock(|ed| callback.call(ed, args));
        self.state::<Busy>().0 = false;
        answer.map(Some)
    }
}

impl Provider {
    fn callback(&self, action: &str, name: char) -> Option<Value> {
        if let Value::Dict(by_register) = self.0.get(action)? { by_register.get(name.to_string()) } else { None }
    }

    pub fn copy(&self, ed: &mut Editor, name: char, register: &Register) -> Result<()> {
        let args = [name.into(), register.type_name().into(), Value::list(&register.lines)];
        ed.call_provider(self.callback("copy", name), &args).map(drop)
    }

    /// `None` leaves the register as it is.
    pub fn paste(&self, ed: &mut Editor, name: char) -> Result<Option<Register>> {
        let answer = match ed.call_provider(self.callback("paste", name), &[name.into()])?.unwrap_or(list![]) {
            Value::List(items) => items.to_vec(),
            Value::Tuple(items) => items.to_vec(),
            _ => bail!("E474: Invalid argument"),
        };
        let (kind, lines) = match &answer[..] {
            [] => return Ok(None),
            [Value::String(kind), Value::List(lines)] => (kind, lines),
            _ => bail!("E474: Invalid argument"),
        };
        let lines = lines.to_vec().iter().map(Value::to_str).collect::<Result<Vec<_>>>()?;
        let mut register = Register { lines, ..Register::default() };
        match Register::parse_type(kind) {
            Some((kind, width)) => register.set_type(kind, width),
            None if register.lines.len() > 1 && register.lines.pop_if(|last| last.is_empty()).is_some() => {
                register.kind = crate::mode::Kind::Lines
            }
            None if !kind.is_empty() => bail!("E474: Invalid argument"),
            None => {}
        }
        Ok(Some(register))
    }
}
