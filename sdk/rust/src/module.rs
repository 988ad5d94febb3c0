//! A plugin as a Lua module, and its last word.

use crate::{Dict, Function, Host, Result, Value};

/// What `require` gives for a plugin. Under the plugin's own name, `require` loads the plugin if need be.
pub struct Module {
    name: String,
    fields: Dict,
}

impl Module {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), fields: Dict::new() }
    }

    /// The closure gets the arguments as a list; [`crate::from_value`] reads a table into a struct.
    pub fn function<T: Into<Value>>(
        mut self,
        host: &mut Host,
        name: &str,
        run: impl Fn(&mut Host, &Value) -> Result<T> + 'static,
    ) -> Self {
        let call = format!("{}.{name}()", self.name);
        let function = Function::new(host, move |host, given| run(host, given).map_err(|error| error.in_call(&call)));
        self.fields.insert(name.into(), function.into());
        self
    }

    pub fn offer(self, host: &mut Host) -> Result<()> {
        host.call("plugin_module", (self.name, self.fields)).map(drop)
    }
}

impl Host {
    /// Runs a closure before the plugin is unloaded or reloaded, and before the editor ends. All that it has registered
    /// is still there. If the new version then fails to load, this one goes on running.
    pub fn before_unload(&mut self, run: impl Fn(&mut Host) -> Result<()> + 'static) -> Result<()> {
        let function = Function::new(self, move |host, _| run(host));
        self.call("plugin_before_unload", (function,)).map(drop)
    }
}
