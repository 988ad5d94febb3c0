//! Functions as values: closures given to the editor, and script functions given to the plugin.

use crate::entry::{connection, enter, release_box};
use crate::host::slot;
use crate::wire::{Encoder, decode};
use crate::{Arguments, Host, Result, Value, dict};
use std::ffi::c_void;
use std::ops::RangeInclusive;
use std::rc::Rc;
use tenon_abi::{TENON_DICT, TenonContext, TenonStatus, TenonValue, borrow_slice};

/// Something that the editor keeps for the plugin until this is dropped.
#[derive(Debug, PartialEq)]
pub(crate) struct Handle(pub i64);

impl Handle {
    pub fn keep(host: &mut Host, handle: i64) -> Rc<Self> {
        slot!(host, handle_keep, handle);
        Rc::new(Self(handle))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let connection = connection();
        // SAFETY: a link never dangles.
        unsafe { (connection.table.handle_release)(connection.link, self.0) }
    }
}

/// A function of any language.
#[derive(Clone, Debug, PartialEq)]
pub struct Function(Rc<Handle>);

/// It is given arguments that the editor lends for the call.
type Closure = Box<dyn Fn(&mut Host, Lent<'_>) -> Result<Value>>;

#[derive(Clone, Copy)]
struct Lent<'a>(&'a [TenonValue]);

impl Lent<'_> {
    fn list(self, host: &mut Host) -> Value {
        // SAFETY: one is made only of what the editor has lent, and lives no longer than the loan.
        self.0.iter().map(|raw| unsafe { decode(host, raw) }).collect()
    }

    /// An entry of the dictionary that comes first.
    fn field(self, host: &mut Host, key: &str) -> Value {
        // SAFETY: as above, and each value is read as the kind that it has.
        unsafe {
            let dict = self.0.first().filter(|first| first.kind == TENON_DICT);
            let entries = dict.map_or(&[][..], |dict| dict.children().as_chunks().0);
            let entry = entries.iter().find(|[own, _]| own.bytes.as_slice() == key.as_bytes());
            entry.map_or(Value::Null, |[_, value]| decode(host, value))
        }
    }
}

impl Function {
    /// Wraps a closure. It gets its arguments as a list, in which a missing one reads as [`Value::Null`].
    pub fn new<T: Into<Value>>(host: &mut Host, run: impl Fn(&mut Host, &Value) -> Result<T> + 'static) -> Self {
        let closure = move |host: &mut Host, lent: Lent<'_>| {
            let arguments = lent.list(host);
            run(host, &arguments).map(Into::into)
        };
        Self::of_closure(host, Box::new(closure))
    }

    /// For a closure that needs only some entries of its one argument, which then need not be made a map.
    pub(crate) fn of_fields<const N: usize>(
        host: &mut Host,
        keys: [&'static str; N],
        run: impl Fn(&mut Host, [Value; N]) -> Result<()> + 'static,
    ) -> Self {
        let closure = move |host: &mut Host, lent: Lent<'_>| {
            let fields = keys.map(|key| lent.field(host, key));
            run(host, fields).map(Into::into)
        };
        Self::of_closure(host, Box::new(closure))
    }

    fn of_closure(host: &mut Host, closure: Closure) -> Self {
        let data = Box::into_raw(Box::new(closure)).cast();
        let handle = slot!(host, function_new, run_closure, data, Some(release_box::<Closure>));
        Self::keep(host, handle)
    }

    pub fn call(&self, host: &mut Host, arguments: impl Arguments) -> Result<Value> {
        host.exchange(&arguments.into_values(), &|host, given, result| {
            slot!(host, function_call, self.handle(), given.as_ptr(), given.len(), result)
        })
    }

    pub(crate) fn keep(host: &mut Host, handle: i64) -> Self {
        Self(Handle::keep(host, handle))
    }

    pub(crate) fn handle(&self) -> i64 {
        self.0.0
    }
}

unsafe extern "C" fn run_closure(
    context: *mut TenonContext,
    data: *mut c_void,
    arguments: *const TenonValue,
    count: usize,
) -> TenonStatus {
    let run = |host: &mut Host| {
        // SAFETY: the editor lends the arguments, and does not release `data` while it runs.
        let (closure, arguments) = unsafe { (&*data.cast::<Closure>(), Lent(borrow_slice(arguments, count))) };
        let result = closure(host, arguments)?;
        let mut encoder = Encoder::default();
        let encoded = encoder.encode(&result);
        let status = slot!(host, set_result, &encoded);
        host.check(status)
    };
    // SAFETY: the editor passes the context of this call.
    unsafe { enter(context, run) }
}

impl Host {
    /// Adds a row to the API table, for all three languages. Any style of name will do: `Name`, `my#name`, `name`.
    pub fn function<T: Into<Value>>(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        doc: &str,
        run: impl Fn(&mut Host, &Value) -> Result<T> + 'static,
    ) -> Result<()> {
        let call = format!("{name}()");
        let function = Function::new(self, move |host, given| run(host, given).map_err(|error| error.in_call(&call)));
        let details = dict! { "min" => *arity.start(), "max" => *arity.end(), "doc" => doc };
        self.call("plugin_function", (name, function, details)).map(drop)
    }
}
