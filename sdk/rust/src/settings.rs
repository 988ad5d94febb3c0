//! Options and variables.

use crate::{Buffer, Host, Result, Value, Window, dict};

/// Whose option or variable is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// `g:` for a variable; for an option, what `:set` and `&name` mean.
    Global,
    Buffer(Buffer),
    Window(Window),
}

impl From<Buffer> for Scope {
    fn from(buffer: Buffer) -> Self {
        Self::Buffer(buffer)
    }
}

impl From<Window> for Scope {
    fn from(window: Window) -> Self {
        Self::Window(window)
    }
}

impl Scope {
    fn option_details(self) -> Value {
        match self {
            Self::Global => dict! {},
            Self::Buffer(buffer) => dict! { "buf" => buffer },
            Self::Window(window) => dict! { "win" => window, "scope" => "local" },
        }
    }
}

impl Host {
    pub fn option(&mut self, scope: impl Into<Scope>, name: &str) -> Result<Value> {
        self.call("nvim_get_option_value", (name, scope.into().option_details()))
    }

    pub fn set_option(&mut self, scope: impl Into<Scope>, name: &str, value: impl Into<Value>) -> Result<()> {
        self.call("nvim_set_option_value", (name, value, scope.into().option_details())).map(drop)
    }

    /// A variable, or [`Value::Null`] if it is not set.
    pub fn variable(&mut self, scope: impl Into<Scope>, name: &str) -> Result<Value> {
        match scope.into() {
            Scope::Global => self.eval(&format!("get(g:, '{}', v:null)", name.replace('\'', "''"))),
            Scope::Buffer(buffer) => self.call("getbufvar", (buffer, name, Value::Null)),
            Scope::Window(window) => self.call("getwinvar", (window, name, Value::Null)),
        }
    }

    /// One that is not set is no error.
    pub fn remove_variable(&mut self, scope: impl Into<Scope>, name: &str) -> Result<()> {
        let scope = scope.into();
        match scope {
            _ if self.variable(scope, name)?.is_null() => return Ok(()),
            Scope::Global => self.call("nvim_del_var", (name,)),
            Scope::Buffer(buffer) => self.call("nvim_buf_del_var", (buffer, name)),
            Scope::Window(window) => self.call("nvim_win_del_var", (window, name)),
        }
        .map(drop)
    }

    /// A `v:` variable.
    pub fn editor_variable(&mut self, name: &str) -> Result<Value> {
        self.call("nvim_get_vvar", (name,))
    }

    pub fn set_editor_variable(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.call("nvim_set_vvar", (name, value)).map(drop)
    }

    /// In full, as `mode(1)` gives it: `n`, `no`, `i`, `ic` and so on.
    pub fn mode(&mut self) -> Result<String> {
        Ok(self.call("mode", (true,))?.text().into_owned())
    }

    pub fn set_variable(&mut self, scope: impl Into<Scope>, name: &str, value: impl Into<Value>) -> Result<()> {
        match scope.into() {
            Scope::Global => self.call("nvim_set_var", (name, value)),
            Scope::Buffer(buffer) => self.call("nvim_buf_set_var", (buffer, name, value)),
            Scope::Window(window) => self.call("nvim_win_set_var", (window, name, value)),
        }
        .map(drop)
    }
}
