//! Reading and setting an option as a user or a script does: checked, owned and announced.

use super::{Initial, OptionId, Scope, Setting, Settings, check, opt};
use crate::autocmd::Event;
use crate::owner::{Home, Slot, merge_separated};
use crate::{Buffer, BufferId, Editor, Result, Value, WindowId, bail, show};
use tenon_text::Str;
use tenon_text::chars::CharSet;

/// Which value is meant: that of `:set`, `:setlocal` or `:setglobal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Both,
    Local,
    Global,
}

/// Told after an option was set for the current window or buffer, and of the value it had.
pub type Watcher = fn(&mut Editor, &Value) -> Result<()>;

/// Options that describe one buffer's content, and so are not inherited by new buffers.
const NOT_INHERITED: &[OptionId] =
    &[opt::bufhidden, opt::buflisted, opt::buftype, opt::filetype, opt::modified, opt::readonly, opt::syntax];

/// Options that hold the state of editing, which stays when the plugin that set it goes.
const UNOWNED: &[OptionId] = &[opt::columns, opt::filetype, opt::lines, opt::syntax];

/// Options that say what a buffer holds. No plugin owns a buffer's value, and no reload changes it.
const OF_CONTENTS: &[OptionId] = &[
    opt::binary,
    opt::bomb,
    opt::bufhidden,
    opt::buflisted,
    opt::buftype,
    opt::endofline,
    opt::fileencoding,
    opt::fileformat,
    opt::modifiable,
    opt::modified,
    opt::readonly,
];

impl OptionId {
    pub fn describes_contents(self) -> bool {
        OF_CONTENTS.contains(&self) || UNOWNED.contains(&self)
    }
}

impl crate::Buffer {
    /// Stores a value with no check, owner or event.
    pub fn put_option(&mut self, id: OptionId, setting: Option<Setting>) {
        if id == opt::iskeyword {
            self.keyword_chars = setting.as_ref().and_then(|own| CharSet::parse(&own.string())).unwrap_or_default();
        }
        self.options.put(id, setting);
    }
}

const FUNCTION_VALUED: &[OptionId] = &[opt::findfunc, opt::imactivatefunc, opt::imstatusfunc, opt::operatorfunc];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Global,
    Buffer(BufferId),
    Window(WindowId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct OptionSlot(OptionId, Place);

impl Slot for OptionSlot {
    type State = Option<Setting>;

    fn read(&self, ed: &Editor) -> Option<Setting> {
        let settings: &Settings = match self.1 {
            Place::Global => &ed.options.global,
            Place::Buffer(id) => &ed.buffer(id).ok()?.options,
            Place::Window(id) => &ed.window(id).ok()?.options,
        };
        settings.get(self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, setting: Option<Setting>) {
        let id = self.0;
        match self.1 {
            Place::Global => {
                match id.row().scope {
                    Scope::Buffer if !NOT_INHERITED.contains(&id) => ed.options.for_new_buffer.put(id, setting.clone()),
                    Scope::Window => ed.win_mut().option_defaults.put(id, setting.clone()),
                    _ => {}
                }
                ed.options.global.put(id, setting);
                ed.reparse_global(id);
            }
            Place::Buffer(buffer) => {
                let Ok(buffer) = ed.buffer_mut(buffer) else { return };
                buffer.options_were_set = true;
                buffer.put_option(id, setting);
            }
            Place::Window(window) => _ = ed.window_mut(window).map(|window| window.options.put(id, setting)),
        }
    }

    fn describe(&self) -> String {
        format!("option '{}'", self.0.row().name)
    }

    fn home(&self) -> Home {
        match self.1 {
            Place::Global => Home::Editor,
            Place::Buffer(id) => Home::Buffer(id),
            Place::Window(id) => Home::Window(id),
        }
    }

    /// `+=` and its like, in any language, read the option just before they set it.
    fn may_build_on(&self, ed: &Editor) -> bool {
        ed.options.last_read.get() == Some(self.0)
            && matches!(self.0.row().initial, Initial::List(_) | Initial::Letters(_))
    }

    fn rebase(&self, before: &Self::State, after: &Self::State, other: &Self::State) -> Self::State {
        let (Some(before), Some(own), Some(other)) = (before, after, other) else { return after.clone() };
        let separator = matches!(self.0.row().initial, Initial::List(_)).then_some(b',');
        let merged = merge_separated(&before.string(), &own.string(), &other.string(), separator);
        Some(Setting { value: Str::from(merged).into(), origin: own.origin })
    }

    fn looks_same(one: &Self::State, other: &Self::State) -> bool {
        let value = |setting: &Self::State| setting.as_ref().map(|own| (own.number(), own.string()));
        value(one) == value(other)
    }
}

impl Editor {
    /// Whether anyone has set the option in this buffer since plugins began to load.
    pub fn buffer_option_is_claimed(&self, id: OptionId, buffer: BufferId) -> bool {
        self.ledger.knows(&OptionSlot(id, Place::Buffer(buffer)))
    }

    pub fn window_option_is_claimed(&self, id: OptionId, window: WindowId) -> bool {
        self.ledger.knows(&OptionSlot(id, Place::Window(window)))
    }

    #[inline]
    pub(super) fn note_option_read(&self, id: OptionId) {
        self.options.last_read.set(Some(id));
        self.ledger.note_read(OptionSlot(id, Place::Global));
    }

    pub fn watch_option(&mut self, id: OptionId, watcher: Watcher) {
        self.options.watchers.push((id, watcher));
    }

    /// `None` for the local value of a global-or-local option that has none.
    pub fn setting_in(&self, id: OptionId, target: Target) -> Option<&Setting> {
        match (target, id.row().scope) {
            (Target::Global, Scope::Window) => self.win().option_defaults.get(id),
            (Target::Global, _) => self.options.global.get(id),
            (Target::Local, Scope::GlobalOrBuffer) => self.buf().options.get(id),
            (Target::Local, Scope::GlobalOrWindow) => self.win().options.get(id),
            _ => Some(self.setting(id)),
        }
    }

    /// `&name`, `&l:name` or `&g:name`. Flags are numbers.
    pub fn option(&self, id: OptionId, target: Target) -> Value {
        self.note_option_read(id);
        self.value_in(id, target)
    }

    /// The value in effect of an option that no window has a value of, in a buffer that need not be in one.
    pub fn option_of_buffer(&self, id: OptionId, buffer: &Buffer) -> Value {
        self.note_option_read(id);
        if id == opt::modified && buffer.is_scratch() {
            return Value::Number(0);
        }
        self.setting_for(id, self.win(), buffer).value.clone()
    }

    fn value_in(&self, id: OptionId, target: Target) -> Value {
        if id == opt::modified && self.buf().is_scratch() {
            return Value::Number(0);
        }
        self.setting_in(id, target).map_or_else(|| id.unset_marker(), |setting| setting.value.clone())
    }

    /// Like [`Editor::option`] by name, terminal options included; `None` when there is no such option.
    pub fn option_named(&self, name: &[u8], target: Target) -> Option<Value> {
        if name.starts_with(b"t_") {
            return Some(self.options.terminal_codes.get(name).cloned().unwrap_or_default().into());
        }
        Some(self.option(OptionId::find(name)?, target))
    }

    pub fn set_option_named(&mut self, name: &[u8], value: Value, target: Target) -> Result<()> {
        if name.starts_with(b"t_") {
            self.options.terminal_codes.insert(name.into(), value.to_str()?);
            return Ok(());
        }
        self.set_option(OptionId::named(name)?, value, target)
    }

    /// Sets an option for the current window or buffer. `Value::Null` removes a global-or-local option's local value.
    pub fn set_option(&mut self, id: OptionId, value: impl Into<Value>, target: Target) -> Result<()> {
        let target = match target {
            _ if !self.is_shielded(self.buf().id) || !OF_CONTENTS.contains(&id) => target,
            Target::Local => return Ok(()),
            Target::Both | Target::Global => Target::Global,
        };
        let scope = id.row().scope;
        let global_or_local = matches!(scope, Scope::GlobalOrBuffer | Scope::GlobalOrWindow);
        if check::is_secure(id) {
            self.check_sandbox()?;
        }
        let value = match value.into() {
            Value::Null if global_or_local => id.unset_marker(),
            value => value,
        };
        let unset =
            global_or_local && target == Target::Local && value.to_str().ok() == id.unset_marker().to_str().ok();
        let value = if unset { value } else { self.coerce(id, value)? };
        let value = if unset { value } else { check::validate(self, id, value, target)? };
        let old = [Target::Both, Target::Local, Target::Global].map(|target| self.value_in(id, target));

        let script = if self.sandbox > 0 { super::modeline::MODELINE_SCRIPT } else { self.context.script };
        let setting = Setting { value: value.clone(), origin: crate::owner::Context { script, ..self.context } };
        if target != Target::Local || scope == Scope::Global {
            self.write_setting(OptionSlot(id, Place::Global), Some(setting.clone()));
        }
        if target != Target::Global && scope != Scope::Global {
            let in_buffer = matches!(scope, Scope::Buffer | Scope::GlobalOrBuffer);
            let place = if in_buffer { Place::Buffer(self.buf().id) } else { Place::Window(self.win().id) };
            let local = (!unset && (target == Target::Local || !global_or_local)).then_some(setting);
            self.write_setting(OptionSlot(id, place), local);
        }
        self.options.last_read.set(None);

        if target != Target::Global || !matches!(scope, Scope::Buffer | Scope::Window) {
            self.option_changed(id, &old[0], target)?;
        }
        self.announce_option(id, target, old, value)
    }

    fn write_setting(&mut self, slot: OptionSlot, setting: Option<Setting>) {
        let is_unowned = UNOWNED.contains(&slot.0) || slot.1 != Place::Global && OF_CONTENTS.contains(&slot.0);
        if is_unowned { slot.write(self, setting) } else { self.register(slot, setting) }
    }

    fn coerce(&mut self, id: OptionId, value: Value) -> Result<Value> {
        if !id.is_string() {
            if let Value::String(text) = &value
                && value.to_number()? == 0
                && (text.is_empty() || text.iter().any(|&byte| byte != b'0'))
            {
                bail!("E521: Number required: &{} = '{}'", id.row().name, show(text));
            }
            return Ok(if id.is_flag() { Value::flag(value.to_bool()?) } else { value.to_number()?.into() });
        }
        if id == opt::encoding {
            // Scripts that ask must learn the truth, whatever a vimrc has set.
            return Ok("utf-8".into());
        }
        let takes_function = FUNCTION_VALUED.contains(&id) || id.row().traits.contains(super::Traits::FUNCTION);
        let func = match &value {
            Value::Func(func) if takes_function => func.clone(),
            Value::String(text)
                if takes_function
                    && [&b"{"[..], b"function(", b"funcref("].iter().any(|start| text.starts_with(start)) =>
            {
                let evaluated = self.eval(text)?;
                let func = self.to_func(&evaluated)?;
                self.options.functions.insert(text.clone(), func);
                return Ok(value);
            }
            Value::Bool(_) | Value::Null | Value::None => bail!("E928: String required"),
            _ if takes_function || id.row().name.ends_with("expr") || id == opt::foldtext || id == opt::charconvert => {
                return self.qualify(value.to_str()?);
            }
            _ => return Ok(value.to_str()?.into()),
        };
        self.options.functions.insert(func.name(), func.clone());
        Ok(func.name().into())
    }

    /// Writes out a leading `s:` or `<SID>`, so that the value means the same to every script.
    fn qualify(&mut self, text: Str) -> Result<Value> {
        self.options.functions.remove(&text);
        Ok(match text.strip_prefix(b"s:").or_else(|| text.strip_prefix(b"<SID>")) {
            Some(name) => Str::concat(&[self.script_prefix()?.as_bytes(), name]).into(),
            None => text.into(),
        })
    }

    fn announce_option(
        &mut self,
        id: OptionId,
        target: Target,
        [old, local, global]: [Value; 3],
        new: Value,
    ) -> Result<()> {
        if self.starting || !self.autocmds.has(Event::OptionSet) || !self.vvar("option_type").to_str()?.is_empty() {
            return Ok(());
        }
        let none = || Value::from("");
        let (kind, command, old, local, global) = match target {
            Target::Both if matches!(id.row().scope, Scope::Buffer | Scope::Window) => {
                ("global", "set", old.clone(), old, global)
            }
            Target::Both => ("global", "set", global.clone(), old, global),
            Target::Local => ("local", "setlocal", local.clone(), local, none()),
            Target::Global => ("global", "setglobal", global.clone(), none(), global),
        };
        let names =
            ["option_type", "option_command", "option_old", "option_oldlocal", "option_oldglobal", "option_new"];
        for (name, value) in names.into_iter().zip([kind.into(), command.into(), old, local, global, new]) {
            self.set_vvar(name, value.to_str()?);
        }
        let result = self.fire_with(crate::autocmd::Occasion::matching(Event::OptionSet, id.row().name.into()));
        names.into_iter().for_each(|name| _ = self.set_vvar(name, ""));
        result.map(drop)
    }
}
