//! Ex commands.

use crate::{Function, Host, Result, Value, dict};
use bstr::{BString, ByteSlice};
use std::ops::RangeInclusive;

/// The declaration of an Ex command. A `|` ends it unless [`Command::takes_bar`] says otherwise.
#[derive(Debug)]
pub struct Command {
    name: String,
    details: Value,
}

/// One use of a command.
#[derive(Clone, Debug)]
pub struct Call {
    pub arguments: BString,
    pub bang: bool,
    /// The given lines, or the cursor's.
    pub lines: RangeInclusive<usize>,
    /// How many addresses were given: 0, 1 or 2.
    pub addresses: usize,
    /// For a command that takes a count.
    pub count: Option<usize>,
    /// Such as `vertical` or `tab`, in a form that can go before another command.
    pub modifiers: BString,
}

impl Command {
    /// A capitalised name makes a user command. Any other is like a builtin one,
    /// and may mark its shortest form as Vim's manual does: `sy[ntax]`.
    pub fn new(name: &str, doc: &str) -> Self {
        Self { name: name.to_owned(), details: dict! { "desc" => doc, "bar" => true } }
    }

    pub fn arguments(self) -> Self {
        self.with("nargs", "*")
    }

    pub fn bang(self) -> Self {
        self.with("bang", true)
    }

    pub fn range(self) -> Self {
        self.with("range", true)
    }

    /// For a builtin-style command: a range that may also name line 0 and the line after the last.
    pub fn range_with_outer_lines(self) -> Self {
        self.with("outer_lines", true)
    }

    pub fn count(self) -> Self {
        self.with("count", 0)
    }

    /// `|` and `"` are part of the arguments.
    pub fn takes_bar(self) -> Self {
        self.with("bar", false)
    }

    /// For a builtin-style command in whose arguments a `|` may be text: it gets the rest of the line,
    /// up to any `| endif` or the like, and runs the commands that follow its own part.
    pub fn finds_own_end(self) -> Self {
        self.takes_bar().with("own_end", true)
    }

    /// Completes the arguments: the name of a kind as for `:command-complete`, or a [`Function`]
    /// that takes the word, the command line and the cursor's offset and returns a list.
    pub fn complete(self, completer: impl Into<Value>) -> Self {
        self.with("complete", completer)
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.set(key, value);
        self
    }
}

impl Call {
    /// The arguments, split at white space.
    pub fn words(&self) -> Vec<String> {
        self.arguments.to_str_lossy().split_whitespace().map(str::to_owned).collect()
    }
}

impl Host {
    pub fn command(&mut self, command: Command, run: impl Fn(&mut Host, &Call) -> Result<()> + 'static) -> Result<()> {
        let name = format!(":{}", command.name);
        let keys = ["args", "bang", "line1", "line2", "range", "count", "mods"];
        let function = Function::of_fields(
            self,
            keys,
            move |host, [arguments, bang, first, last, addresses, count, modifiers]| {
                let call = Call {
                    arguments: arguments.into_bytes(),
                    bang: bang.is_truthy(),
                    lines: first.size()..=last.size(),
                    addresses: addresses.size(),
                    count: Some(count.size()).filter(|&count| count > 0),
                    modifiers: modifiers.into_bytes(),
                };
                run(host, &call).map_err(|error| error.in_call(&name))
            },
        );
        let is_user_command = command.name.starts_with(|first: char| first.is_ascii_uppercase());
        let define = if is_user_command { "nvim_create_user_command" } else { "plugin_command" };
        let mut details = command.details;
        if !is_user_command {
            details.set("brief", true);
        }
        self.call(define, (command.name, function, details)).map(drop)
    }
}
