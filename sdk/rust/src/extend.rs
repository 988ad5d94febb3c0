//! Adding to what is built in: options, events, default keys, fold methods, kinds of completion and features.

use crate::{Function, Host, Result, Value, dict};
use bstr::{BStr, BString};
use std::ops::RangeInclusive;

/// Where an option has its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptionScope {
    Global,
    Buffer,
    Window,
    /// The global value holds until a buffer is given its own.
    GlobalOrBuffer,
    GlobalOrWindow,
}

/// The declaration of an option. It is global, and of the type of its default, unless it says otherwise.
#[derive(Clone, Debug)]
pub struct NewOption {
    name: String,
    details: Value,
}

impl NewOption {
    pub fn new(name: &str, default: impl Into<Value>, doc: &str) -> Self {
        Self { name: name.to_owned(), details: dict! { "default" => default.into(), "doc" => doc } }
    }

    pub fn scope(self, scope: OptionScope) -> Self {
        let name = match scope {
            OptionScope::Global => "global",
            OptionScope::Buffer => "buffer",
            OptionScope::Window => "window",
            OptionScope::GlobalOrBuffer => "global-or-buffer",
            OptionScope::GlobalOrWindow => "global-or-window",
        };
        self.with("scope", name)
    }

    pub fn short(self, name: &str) -> Self {
        self.with("short", name)
    }

    /// Its value is items between commas, which `+=` and `-=` add and remove.
    pub fn list(self) -> Self {
        self.with("type", "list")
    }

    /// The only words that it, or each of its items, may be.
    pub fn choices(self, words: &[&str]) -> Self {
        self.with("choices", words.join(" "))
    }

    /// No modeline and no code in the sandbox may set it.
    pub fn secure(self) -> Self {
        self.with("secure", true)
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.set(key, value);
        self
    }
}

/// One use of a command that is built in, or declared in `declarations.toml`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invocation {
    /// In full.
    pub name: String,
    pub arguments: BString,
    pub bang: bool,
    /// What the range gave, or its default.
    pub range: RangeInclusive<usize>,
    /// The count or the last address, if one was given.
    pub count: Option<usize>,
    /// Such as `vertical` or `tab`, in a form that can go before another command.
    pub modifiers: BString,
    eval: Value,
    execute: Value,
}

impl Invocation {
    /// By its full name, such as `vertical` or `tab`.
    pub fn has_modifier(&self, name: &str) -> bool {
        self.modifiers
            .split(|&byte| byte == b' ')
            .any(|word| word.iter().skip_while(|byte| byte.is_ascii_digit()).eq(name.as_bytes()))
    }

    /// Evaluates an expression as the script that invoked the command.
    pub fn eval(&self, host: &mut Host, expression: &[u8]) -> Result<Value> {
        self.eval.as_function().map_or(Ok(Value::Null), |eval| eval.call(host, (expression,)))
    }

    /// Runs Ex commands as the script that invoked the command.
    pub fn execute(&self, host: &mut Host, commands: &[u8]) -> Result<()> {
        self.execute.as_function().map_or(Ok(()), |execute| execute.call(host, (commands,)).map(drop))
    }
}

impl Host {
    pub fn add_option(&mut self, option: NewOption) -> Result<()> {
        self.call("plugin_option", (option.name, option.details)).map(drop)
    }

    /// Has a closure judge each value that an option is about to take. Its error refuses the value.
    pub fn check_option(
        &mut self,
        name: &str,
        check: impl Fn(&mut Host, &Value) -> Result<()> + 'static,
    ) -> Result<()> {
        let check = Function::new(self, move |host, given| check(host, &given[0]));
        self.call("plugin_option", (name, dict! { "validate" => check })).map(drop)
    }

    /// Runs a closure, with the old value, after an option was set for the current window or buffer.
    pub fn on_option(&mut self, name: &str, run: impl Fn(&mut Host, &Value) -> Result<()> + 'static) -> Result<()> {
        let run = Function::new(self, move |host, given| run(host, &given[0]));
        self.call("plugin_option", (name, dict! { "on_set" => run })).map(drop)
    }

    /// Adds an event, for [`Host::emit`].
    pub fn add_event(&mut self, name: &str, doc: &str) -> Result<()> {
        self.call("plugin_event", (name, dict! { "doc" => doc })).map(drop)
    }

    /// Gives keys a meaning below all mappings. `modes` has letters of `nxoi`; the closure is given the count.
    pub fn default_key(
        &mut self,
        modes: &str,
        keys: &str,
        doc: &str,
        run: impl Fn(&mut Host, Option<usize>) -> Result<()> + 'static,
    ) -> Result<()> {
        let run = Function::new(self, move |host, given| run(host, Some(given[0]["count"].size()).filter(|&n| n > 0)));
        self.call("plugin_key", (modes, keys, run, dict! { "doc" => doc })).map(drop)
    }

    /// Adds a value of 'foldmethod'. The closure answers for a line as 'foldexpr' would, or with a list of such an answer
    /// and the last line that it holds for.
    pub fn fold_method<T: Into<Value>>(
        &mut self,
        name: &str,
        level: impl Fn(&mut Host, usize) -> Result<T> + 'static,
    ) -> Result<()> {
        let level = Function::new(self, move |host, given| level(host, given[0].size()));
        self.call("plugin_foldmethod", (name, level)).map(drop)
    }

    /// Adds a kind of completion. The closure says what a word may become.
    pub fn completion(
        &mut self,
        kind: &str,
        complete: impl Fn(&mut Host, &BStr) -> Result<Vec<BString>> + 'static,
    ) -> Result<()> {
        let complete = Function::new(self, move |host, given| complete(host, given[0].bytes()));
        self.call("plugin_completion", (kind, complete)).map(drop)
    }

    /// Has `has()` say yes to `name`.
    pub fn feature(&mut self, name: &str) -> Result<()> {
        self.call("plugin_feature", (name,)).map(drop)
    }

    /// Has the editor call a closure, with a list of arguments, at one of its hooks.
    pub fn hook<T: Into<Value>>(
        &mut self,
        name: &str,
        run: impl Fn(&mut Host, &Value) -> Result<T> + 'static,
    ) -> Result<()> {
        let run = Function::new(self, run);
        self.call("plugin_hook", (name, run)).map(drop)
    }

    /// Runs a closure for each of the space-separated commands, which are declared or built in.
    pub fn implement_commands(
        &mut self,
        names: &str,
        run: impl Fn(&mut Host, &Invocation) -> Result<()> + 'static,
    ) -> Result<()> {
        let keys = ["name", "args", "bang", "line1", "line2", "range", "mods", "eval", "execute"];
        let function = Function::of_fields(self, keys, move |host, fields| {
            let [name, arguments, bang, first, last, addresses, modifiers, eval, execute] = fields;
            let invocation = Invocation {
                name: name.text().into_owned(),
                arguments: arguments.into_bytes(),
                bang: bang.is_truthy(),
                range: first.size()..=last.size(),
                count: addresses.is_truthy().then(|| last.size()),
                modifiers: modifiers.into_bytes(),
                eval,
                execute,
            };
            run(host, &invocation)
        });
        let implement =
            |name| self.call("plugin_command", (name, function.clone(), dict! { "brief" => true })).map(drop);
        names.split_whitespace().try_for_each(implement)
    }

    /// Runs a closure for a function that `declarations.toml` declares.
    pub fn implement_function<T: Into<Value>>(
        &mut self,
        name: &str,
        run: impl Fn(&mut Host, &Value) -> Result<T> + 'static,
    ) -> Result<()> {
        let function = Function::new(self, run);
        self.call("plugin_function", (name, function)).map(drop)
    }
}
