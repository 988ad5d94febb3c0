//! The editor as a plugin sees it during one call.

use crate::wire::{Encoder, decode};
use crate::{Arguments, Error, Result, Value, dict, list};
use bstr::ByteSlice;
use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;
use tenon_abi::{TENON_FAILED, TenonBytes, TenonContext, TenonHost, TenonStatus, TenonValue};

/// The way to the editor. Each callback is given one; it cannot be stored or sent to another thread.
pub struct Host {
    pub(crate) table: &'static TenonHost,
    pub(crate) context: *mut TenonContext,
}

/// Calls a slot of the host table with this host's context.
macro_rules! slot {
    ($host:expr, $name:ident $(, $argument:expr)*) => {
        // SAFETY: a `Host` exists only while its context is live, and the arguments are borrowed for the call.
        unsafe { ($host.table.$name)($host.context $(, $argument)*) }
    };
}
pub(crate) use slot;

thread_local! {
    static STATES: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

pub(crate) extern "C" fn drop_states(_: *mut std::ffi::c_void) {
    // There is no context to report a panicking destructor to.
    let _ = std::panic::catch_unwind(|| drop(STATES.take()));
}

impl Host {
    /// Calls a row of the API table, such as `getline` or `nvim_open_win`, or a global script function.
    pub fn call(&mut self, name: &str, arguments: impl Arguments) -> Result<Value> {
        let name = TenonBytes::new(name.as_bytes());
        self.exchange(&arguments.into_values(), &|host, given, result| {
            slot!(host, call, name, given.as_ptr(), given.len(), result)
        })
    }

    /// Runs Ex commands.
    pub fn execute(&mut self, commands: impl AsRef<[u8]>) -> Result<()> {
        let status = slot!(self, execute, TenonBytes::new(commands.as_ref()));
        self.check(status)
    }

    /// Sources all files on 'runtimepath' that match the space-separated patterns. Errors in them are shown.
    pub fn source_runtime(&mut self, patterns: &str) -> Result<()> {
        self.call("source_runtime", (patterns,)).map(drop)
    }

    /// Evaluates a Vim script expression.
    pub fn eval(&mut self, expression: &str) -> Result<Value> {
        self.call("eval", (expression,))
    }

    /// Evaluates a Lua expression, in which `_A` is `argument`.
    pub fn lua(&mut self, expression: &str, argument: impl Into<Value>) -> Result<Value> {
        self.call("luaeval", (expression, argument))
    }

    /// Shows a message that is not kept in the history.
    pub fn echo(&mut self, message: impl AsRef<[u8]>) -> Result<()> {
        self.call("nvim_echo", (list![list![message.as_ref()]], false, dict! {})).map(drop)
    }

    /// Shows a message and keeps it for `:messages`.
    pub fn message(&mut self, message: impl AsRef<[u8]>) -> Result<()> {
        self.call("nvim_echo", (list![list![message.as_ref()]], true, dict! {})).map(drop)
    }

    /// This generation's one value of type `T`, dropped on unload. Hold no borrow of it across a call
    /// that can come back into the plugin.
    pub fn state<T: Default + 'static>(&self) -> Rc<RefCell<T>> {
        let known = STATES.with_borrow(|states| states.iter().find(|state| state.is::<RefCell<T>>()).cloned());
        known.and_then(|state| state.downcast().ok()).unwrap_or_else(|| {
            let state = Rc::new(RefCell::new(T::default()));
            STATES.with_borrow_mut(|states| states.push(state.clone()));
            state
        })
    }

    /// An entry of `plugin_state()`, the dictionary that outlives reloads.
    pub fn kept(&mut self, key: &str) -> Result<Value> {
        Ok(self.call("plugin_state", ())?[key].clone())
    }

    /// Sets an entry of `plugin_state()`.
    pub fn keep(&mut self, key: &str, value: impl Into<Value>) -> Result<()> {
        self.call("plugin_state", (dict! { key => value.into() },)).map(drop)
    }

    /// Whether the running command or function was called by the user, and not by another plugin.
    pub fn is_called_by_user(&mut self) -> Result<bool> {
        Ok(!self.call("plugin_caller", ())?.is_truthy())
    }

    /// The completions of a word, for a `kind` that `-complete=` takes.
    pub fn completions(&mut self, word: impl AsRef<[u8]>, kind: &str) -> Result<Vec<bstr::BString>> {
        Ok(self.call("getcompletion", (word.as_ref(), kind))?.items().iter().map(|item| item.bytes().into()).collect())
    }

    pub(crate) fn exchange(
        &mut self,
        arguments: &[Value],
        send: &dyn Fn(&mut Self, &[TenonValue], *mut TenonValue) -> TenonStatus,
    ) -> Result<Value> {
        let mut encoder = Encoder::default();
        let mut result = TenonValue::NULL;
        let status = send(self, &encoder.encode_all(arguments), &mut result);
        self.check(status)?;
        // SAFETY: the editor has just lent the result.
        Ok(unsafe { decode(self, &result) })
    }

    #[inline]
    pub(crate) fn check(&mut self, status: TenonStatus) -> Result<()> {
        if status == TENON_FAILED { Err(self.last_error()) } else { Ok(()) }
    }

    #[cold]
    fn last_error(&mut self) -> Error {
        let message = slot!(self, error_message);
        // SAFETY: the editor has just lent the message.
        Error::new(unsafe { message.as_slice() }.to_str_lossy())
    }
}
