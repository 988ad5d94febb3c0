//! Commands that users and plugins define.

use super::parse::first_word;
use super::{Address, Invocation, Modifier, Takes};
use crate::extend::Point;
use crate::owner::{Context, Home, Slot};
use crate::{BufferId, Dict, Editor, Func, Result, Value, bail, dict};
use bstr::ByteSlice;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;
use tenon_text::Str;

#[derive(Clone)]
pub enum UserAction {
    /// With `<args>` and its like to be filled in.
    Text(Str),
    /// Called with Neovim's dictionary of `name`, `args`, `fargs`, `bang`, `line1` and the rest.
    Func(Func),
}

#[derive(Clone)]
pub struct Completion {
    /// As `-complete=` names it.
    pub kind: Str,
    /// For `custom` and `customlist`: a function, or the name of one.
    pub function: Option<Value>,
}

#[derive(Clone)]
pub struct UserCommand {
    pub name: Str,
    /// The length of the shortest abbreviation. It matters for a plugin's builtin-style command, such as `:sy[ntax]`.
    pub shortest: usize,
    /// `0`, `1`, `?`, `*`, `+`, or `_` for one argument that is also completed as one.
    pub nargs: char,
    /// `-completeopt=escape`: completion puts a backslash before a blank or backslash, and the command gets none.
    pub escapes_arguments: bool,
    pub takes: Takes,
    pub address: Address,
    /// The N of `-count=N` or `-range=N`.
    pub default_count: Option<i64>,
    pub complete: Option<Completion>,
    pub action: UserAction,
    /// Called in place of the action while the command is typed, under 'inccommand'.
    pub preview: Option<Func>,
    pub description: Str,
    /// `-keepscript`: run as the script that invokes it.
    pub keep_script: bool,
    /// Its function does without `fargs` and `smods`, which cost more than most commands do.
    pub is_brief: bool,
    pub context: Context,
}

pub type UserCommands = BTreeMap<Str, Rc<UserCommand>>;

/// The words of `<f-args>`.
pub fn split_words(mut text: &[u8]) -> Vec<Str> {
    std::iter::from_fn(|| {
        let (word, rest) = first_word(Some(text).filter(|text| !text.is_empty())?);
        text = rest;
        Some(word.into())
    })
    .collect()
}

fn quoted(text: &[u8]) -> Vec<u8> {
    [b"\"", text.replace("\\", "\\\\").replace("\"", "\\\"").as_slice(), b"\""].concat()
}

impl Completion {
    /// Those that `-complete=` takes.
    pub const KINDS: &str = "arglist augroup behave breakpoint buffer color command compiler cscope custom customlist diff_buffer dir \
        dir_in_path environment event expression file file_in_path filetype filetypecmd function help highlight history keymap \
        locale lua mapclear mapping menu messages option packadd retab runtime scriptnames shellcmd shellcmdline sign syntax \
        syntime tag tag_listfiles user var";

    pub fn check_kind(ed: &Editor, kind: &[u8]) -> Result<()> {
        let is_added = ed.extensions.get(Point::Completion, kind).is_some();
        if !is_added && !Self::KINDS.split_whitespace().any(|known| known.as_bytes() == kind) {
            bail!("E180: Invalid complete value: {}", kind.as_bstr());
        }
        Ok(())
    }
}

impl UserCommand {
    /// With no attributes.
    pub fn new(name: Str, action: UserAction, context: Context) -> UserCommand {
        let (takes, address, description) = Default::default();
        UserCommand {
            name,
            shortest: 1,
            nargs: '0',
            escapes_arguments: false,
            takes,
            address,
            default_count: None,
            complete: None,
            action,
            preview: None,
            description,
            keep_script: false,
            is_brief: false,
            context,
        }
    }

    /// Takes an attribute as `:command` spells it, without the dash: `nargs=*`. `buffer` is the caller's concern.
    pub fn set_attribute(&mut self, ed: &Editor, attribute: &[u8]) -> Result<()> {
        let (name, value) =
            attribute.split_once_str("=").map_or((attribute, None), |(name, value)| (name, Some(value)));
        let is = |full: &str| !name.is_empty() && full.as_bytes().starts_with(&name.to_ascii_lowercase());
        let number = |value: &[u8]| {
            value
                .to_str()
                .ok()
                .and_then(|digits| digits.parse().ok())
                .ok_or_else(|| crate::error!("E178: Invalid default value for count"))
        };
        match value {
            _ if is("bang") => self.takes |= Takes::BANG,
            _ if is("bar") => self.takes |= Takes::BAR,
            _ if is("register") => self.takes |= Takes::REGISTER,
            _ if is("keepscript") => self.keep_script = true,
            Some(&[nargs @ (b'0' | b'1' | b'?' | b'*' | b'+' | b'_')]) if is("nargs") => {
                self.nargs = char::from(nargs);
                self.takes.set(Takes::ARG, nargs != b'0');
                self.takes.set(Takes::NEEDS_ARG, matches!(self.nargs, '1' | '+' | '_'));
            }
            _ if is("nargs") => bail!("E176: Invalid number of arguments"),
            Some(b"%") if is("range") => self.takes |= Takes::RANGE | Takes::WHOLE,
            None if is("range") => self.takes |= Takes::RANGE,
            _ if (is("range") || is("count")) && self.default_count.is_some() => {
                bail!("E177: Count cannot be specified twice")
            }
            _ if is("range") || is("count") => {
                self.default_count = Some(value.map_or(Ok(0), number)?);
                self.takes |= Takes::RANGE | Takes::ZERO;
                self.takes.set(Takes::COUNT, is("count"));
                if self.address == Address::Lines && is("count") {
                    self.address = Address::Other;
                }
            }
            Some(value) if is("complete") => self.set_completion(ed, value)?,
            Some(b"escape") if name == b"completeopt" => self.escapes_arguments = true,
            None | Some(b"") if name == b"completeopt" => bail!("E179: Argument required for -completeopt"),
            Some(value) if name == b"completeopt" => {
                bail!("E475: Invalid value for argument -completeopt: {}", value.as_bstr())
            }
            Some(value) if is("addr") => {
                self.takes |= Takes::RANGE;
                self.address = Address::named(value)?;
            }
            None if is("complete") || is("addr") => bail!("E179: Argument required for -{}", name.as_bstr()),
            _ => bail!("E181: Invalid attribute: {}", name.as_bstr()),
        }
        Ok(())
    }

    fn set_completion(&mut self, ed: &Editor, value: &[u8]) -> Result<()> {
        let (kind, function) =
            value.split_once_str(",").map_or((value, None), |(kind, name)| (kind, Some(Value::from(name))));
        Completion::check_kind(ed, kind)?;
        match (kind.starts_with(b"custom"), &function) {
            (true, None) => bail!("E467: Custom completion requires a function argument"),
            (false, Some(_)) => bail!("E468: Completion argument only allowed for custom completion"),
            _ => {}
        }
        self.takes.set(Takes::FILES, matches!(kind, b"file" | b"dir" | b"file_in_path" | b"dir_in_path"));
        self.complete = Some(Completion { kind: kind.into(), function });
        Ok(())
    }

    /// How its arguments are completed. A function is looked up in the script that defined the command.
    pub fn completion(&self) -> Option<Completion> {
        let (completion, context) = (self.complete.clone()?, self.context);
        let Some(Value::String(name)) = completion.function.clone() else { return Some(completion) };
        let function = Func::from_closure(name.clone(), move |ed, args| {
            ed.with_context(context, |ed| ed.to_func(&name.clone().into())?.call(ed, args))
        });
        Some(Completion { function: Some(function.into()), ..completion })
    }

    fn count(&self, call: &Invocation) -> i64 {
        call.count().map_or(self.default_count.unwrap_or(-1), |count| count as i64)
    }

    fn unescaped(&self, call: &Invocation) -> Str {
        if self.escapes_arguments { bstr::join(" ", split_words(&call.arg)).into() } else { call.arg.clone() }
    }

    fn words(&self, call: &Invocation) -> Vec<Str> {
        if matches!(self.nargs, '1' | '?' | '_') && !call.arg.is_empty() {
            vec![self.unescaped(call)]
        } else {
            split_words(&call.arg)
        }
    }

    pub(super) fn run(&self, ed: &mut Editor, call: &Invocation) -> Result<()> {
        let context = if self.keep_script { Context { owner: self.context.owner, ..ed.context } } else { self.context };
        if let Some(preview) = self.preview.as_ref().filter(|_| ed.display.is_previewing) {
            let args =
                [self.details(ed, call).into(), ed.namespaces().create(b"nvim.cmdpreview").0.into(), Value::Null];
            let answer = ed.with_context(context, |ed| preview.call(ed, &args))?;
            return if answer.is_truthy() { Ok(()) } else { Err(crate::Error::new("no preview")) };
        }
        match &self.action {
            UserAction::Text(template) => {
                let commands = self.fill_in(ed, template, call);
                ed.with_context(context, |ed| ed.execute(commands))
            }
            UserAction::Func(func) => {
                let (details, caller) = (self.details(ed, call), ed.context);
                ed.with_context(context, |ed| ed.serve(func, &[details.into()], caller)).map(drop)
            }
        }
    }

    /// As a built-in command would, it can also evaluate and execute text as the script that invoked it.
    pub(super) fn run_for_row(&self, ed: &mut Editor, call: &Invocation) -> Result<()> {
        let UserAction::Func(func) = &self.action else { return self.run(ed, call) };
        let (details, caller) = (self.details(ed, call), ed.context);
        let as_caller = |name: &str, run: fn(&mut Editor, Str) -> Result<Value>| {
            let func = Func::from_closure(name, move |ed, given| {
                let text = crate::Args(given).string(0)?;
                ed.with_context(caller, |ed| run(ed, text))
            });
            details.insert(name, func);
        };
        as_caller("eval", |ed, text| ed.eval(text));
        as_caller("execute", |ed, text| ed.execute(text).map(|()| Value::Null));
        ed.with_context(self.context, |ed| ed.serve(func, &[details.into()], caller)).map(drop)
    }

    fn fill_in(&self, ed: &Editor, mut template: &[u8], call: &Invocation) -> Vec<u8> {
        let mut filled = Vec::new();
        while let Some(start) = template.find_byte(b'<') {
            filled.extend_from_slice(&template[..start]);
            template = &template[start..];
            let code = template.find_byte(b'>').map(|end| &template[1..end]);
            let (text, len) = code
                .and_then(|code| Some((self.placeholder(ed, code, call)?, code.len() + 2)))
                .unwrap_or((b"<".to_vec(), 1));
            filled.extend(text);
            template = &template[len..];
        }
        [filled.as_slice(), template].concat()
    }

    fn placeholder(&self, ed: &Editor, written: &[u8], call: &Invocation) -> Option<Vec<u8>> {
        let code = written.to_ascii_lowercase();
        let name = code.strip_prefix(b"q-").or_else(|| code.strip_prefix(b"f-")).unwrap_or(&code);
        let text: Vec<u8> = match name {
            b"args" if code[0] == b'f' => {
                return Some(bstr::join(", ", self.words(call).iter().map(|word| quoted(word))));
            }
            b"args" if code[0] == b'q' => self.unescaped(call).to_vec(),
            b"args" => call.arg.to_vec(),
            b"bang" => if call.bang { "!" } else { "" }.into(),
            b"line1" => call.line1.to_string().into(),
            b"line2" => call.line2.to_string().into(),
            b"range" => call.addresses.to_string().into(),
            b"count" => self.count(call).to_string().into(),
            b"mods" => ed.modifiers.to_text().into(),
            b"reg" | b"register" => String::from_iter(call.register).into(),
            b"lt" => "<".into(),
            b"sid" if self.context.script > 0 => format!("<SNR>{}_", self.context.script).into(),
            b"leader" | b"localleader" => crate::keys::encode(&ed.parse_keys(&[b"<", name, b">"].concat())).into_vec(),
            _ => {
                let (key, _) = crate::keys::parse_key_name(&[b"<", written, b">"].concat())?;
                return Some(crate::keys::encode(&[key]).into_vec());
            }
        };
        Some(if name.len() < code.len() { quoted(&text) } else { text })
    }

    fn details(&self, ed: &Editor, call: &Invocation) -> Dict {
        let details = dict! {
            "name" => &self.name, "args" => &call.arg, "bang" => call.bang,
            "line1" => call.line1, "line2" => call.line2, "range" => call.addresses, "count" => self.count(call),
            "nargs" => self.nargs, "reg" => String::from_iter(call.register), "mods" => ed.modifiers.to_text(),
        };
        if !self.is_brief {
            details.insert("fargs", Value::list(self.words(call)));
            details.insert("smods", ed.modifiers.to_dict());
        }
        details
    }
}

impl super::Modifiers {
    /// As Neovim's `smods` gives them.
    pub fn to_dict(&self) -> Dict {
        const PLACEMENTS: [(&str, Modifier); 4] = [
            ("aboveleft", Modifier::ABOVELEFT),
            ("belowright", Modifier::BELOWRIGHT),
            ("botright", Modifier::BOTRIGHT),
            ("topleft", Modifier::TOPLEFT),
        ];
        let has = |flag| self.has(flag);
        dict! {
            "split" => PLACEMENTS.iter().find(|(_, flag)| has(*flag)).map_or("", |(name, _)| name),
            "emsg_silent" => has(Modifier::SILENT_ERRORS),
            "verbose" => self.verbose.map_or(-1, i64::from),
            "tab" => self.tab.as_ref().map_or(-1, |after| after.plain_number().unwrap_or(1)),
            "browse" => has(Modifier::BROWSE), "confirm" => has(Modifier::CONFIRM), "hide" => has(Modifier::HIDE),
            "horizontal" => has(Modifier::HORIZONTAL), "keepalt" => has(Modifier::KEEPALT),
            "keepjumps" => has(Modifier::KEEPJUMPS), "keepmarks" => has(Modifier::KEEPMARKS),
            "keeppatterns" => has(Modifier::KEEPPATTERNS), "lockmarks" => has(Modifier::LOCKMARKS),
            "noautocmd" => has(Modifier::NOAUTOCMD), "noswapfile" => has(Modifier::NOSWAPFILE),
            "sandbox" => has(Modifier::SANDBOX), "silent" => has(Modifier::SILENT),
            "unsilent" => has(Modifier::UNSILENT), "vertical" => has(Modifier::VERTICAL),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct CommandSlot(Option<BufferId>, Str);

impl Slot for CommandSlot {
    type State = Option<Rc<UserCommand>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.user_commands(self.0).ok()?.get(&self.1).cloned()
    }

    fn write(&self, ed: &mut Editor, command: Self::State) {
        let commands = match self.0.map(|buffer| ed.buffer_mut(buffer)) {
            None => &mut ed.commands.user,
            Some(Ok(buffer)) => &mut buffer.commands,
            Some(Err(_)) => return,
        };
        match command {
            Some(command) => commands.insert(self.1.clone(), command),
            None => commands.remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        format!("command :{}", self.1)
    }

    fn home(&self) -> Home {
        self.0.map_or(Home::Editor, Home::Buffer)
    }
}

impl Editor {
    /// Those of a buffer, or the global ones.
    pub fn user_commands(&self, buffer: Option<BufferId>) -> Result<&UserCommands> {
        buffer.map_or(Ok(&self.commands.user), |buffer| Ok(&self.buffer(buffer)?.commands))
    }

    /// Replaces any of the same name.
    pub fn define_command(&mut self, buffer: Option<BufferId>, command: UserCommand) {
        self.register(CommandSlot(buffer, command.name.clone()), Some(Rc::new(command)));
    }

    pub fn delete_command(&mut self, buffer: Option<BufferId>, name: &[u8]) -> Result<()> {
        if !self.user_commands(buffer)?.contains_key(name) {
            bail!("E184: No such user-defined command: {}", name.as_bstr());
        }
        self.register(CommandSlot(buffer, name.into()), None);
        Ok(())
    }

    /// The current window; but the command-line window stands in for the command line of the window before it.
    pub fn commanded_window(&self) -> &crate::Window {
        let origin =
            self.display.command_window.filter(|(window, _)| *window == self.win().id).and(self.tab().previous);
        origin.and_then(|id| self.window(id).ok()).unwrap_or(self.win())
    }

    /// By its name, or by a start that only one has.
    pub fn find_user_command(&self, typed: &[u8]) -> Result<Option<Rc<UserCommand>>> {
        let buffer = self.buffer_of(self.commanded_window());
        let tables = [&buffer.commands, &self.commands.user];
        if let Some(exact) = tables.iter().find_map(|table| table.get(typed)) {
            return Ok(Some(exact.clone()));
        }
        for table in tables.into_iter().filter(|_| !typed.is_empty()) {
            let following =
                table.range::<[u8], _>((Bound::Included(typed), Bound::Unbounded)).map(|(_, command)| command);
            let mut found = following
                .take_while(|command| command.name.starts_with(typed))
                .filter(|command| typed.len() >= command.shortest);
            match (found.next(), found.next()) {
                (Some(_), Some(_)) if typed[0].is_ascii_uppercase() => {
                    bail!("E464: Ambiguous use of user-defined command: {}", crate::show(typed))
                }
                (Some(only), _) => return Ok(Some(only.clone())),
                _ => {}
            }
        }
        Ok(None)
    }
}
