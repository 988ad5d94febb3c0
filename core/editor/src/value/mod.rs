//! The one value type that Vim script, Lua, native plugins and the editor exchange.

mod compare;
mod containers;
mod convert;
mod display;
mod entries;
mod function;
mod items;
mod locks;
mod types;

pub use compare::compare_text;
pub use containers::{Blob, Dict, DictData, List, ListData, Lock, Shared, Tuple, Walk, WeakShared};
pub use convert::{format_float, parse_number, push_code_point};
pub use display::{MAX_NESTING, push_quoted};
pub use entries::Entries;
pub use function::{Callable, Func, FuncData};
pub use items::Items;
pub use locks::EntryLock;
pub use types::{Fit, FuncType, Nominal, TupleType, Type};

use std::any::Any;
use std::fmt;
use std::rc::Rc;
use tenon_text::Str;

#[derive(Default)]
pub enum Value {
    /// `v:null`, and Lua's `nil`.
    #[default]
    Null,
    /// `v:none`.
    None,
    Bool(bool),
    Number(i64),
    Float(f64),
    String(Str),
    Blob(Blob),
    List(List),
    Tuple(Tuple),
    Dict(Dict),
    Func(Func),
    Object(Object),
}

impl Clone for Value {
    /// A number that is copied in place can stay in a register.
    #[inline]
    fn clone(&self) -> Value {
        if let Value::Number(number) = self { Value::Number(*number) } else { self.clone_any() }
    }
}

impl Value {
    fn clone_any(&self) -> Value {
        match self {
            Value::Null => Value::Null,
            Value::None => Value::None,
            Value::Bool(yes) => Value::Bool(*yes),
            Value::Number(number) => Value::Number(*number),
            Value::Float(number) => Value::Float(*number),
            Value::String(text) => Value::String(text.clone()),
            Value::Blob(blob) => Value::Blob(blob.clone()),
            Value::List(list) => Value::List(list.clone()),
            Value::Tuple(tuple) => Value::Tuple(tuple.clone()),
            Value::Dict(dict) => Value::Dict(dict.clone()),
            Value::Func(func) => Value::Func(func.clone()),
            Value::Object(object) => Value::Object(object.clone()),
        }
    }
}

/// A value that only its maker understands: a job, a channel, a Vim9 class or object.
pub trait Opaque: Any {
    /// What `type()` returns.
    fn type_code(&self) -> i64;
    /// What `string()` returns.
    fn describe(&self) -> Str;

    fn value_type(&self) -> Type {
        match self.type_code() {
            JOB_CODE => Type::Job,
            CHANNEL_CODE => Type::Channel,
            _ => Type::Any,
        }
    }

    /// The variables of a Vim9 object, by which it is shown and compared.
    fn fields(&self) -> Option<Vec<(Str, Value)>> {
        None
    }

    fn is_null(&self) -> bool {
        false
    }
}

const JOB_CODE: i64 = 8;
const CHANNEL_CODE: i64 = 9;
const CLASS_CODE: i64 = 12;
const OBJECT_CODE: i64 = 13;

/// `null_job`, `null_channel`, `null_class` or `null_object`.
struct NullObject(Type);

impl Opaque for NullObject {
    fn type_code(&self) -> i64 {
        match self.0 {
            Type::Job => JOB_CODE,
            Type::Channel => CHANNEL_CODE,
            Type::Class(_) => CLASS_CODE,
            _ => OBJECT_CODE,
        }
    }

    fn describe(&self) -> Str {
        Str::from(match self.0 {
            Type::Job => "no process",
            Type::Channel => "channel fail",
            Type::Class(_) => "class [unknown]",
            _ => "object of [unknown]",
        })
    }

    fn value_type(&self) -> Type {
        if let Type::Object(_) = self.0 { Type::Object(None) } else { self.0.clone() }
    }

    fn is_null(&self) -> bool {
        true
    }
}

/// No string, blob or list may take more bytes than this.
pub const MAX_VALUE_BYTES: usize = 1 << 30;

/// Fails if `count` items of `size` bytes are too much for one value.
#[inline]
pub fn check_size(count: usize, size: usize) -> crate::Result<()> {
    if count.saturating_mul(size) > MAX_VALUE_BYTES {
        crate::bail!("E342: Out of memory! (a value may take {MAX_VALUE_BYTES} bytes)");
    }
    Ok(())
}

const STACK_MARGIN: usize = 1 << 20;

#[inline]
fn is_stack_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < STACK_MARGIN)
}

/// Runs a step of a recursion, on a new piece of stack if little is left.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_MARGIN, 8 * STACK_MARGIN, step)
}

/// Boxed twice, so that it is one word wide.
#[derive(Clone)]
pub struct Object(Rc<Box<dyn Opaque>>);

impl Object {
    pub fn new(opaque: impl Opaque) -> Object {
        Object(Rc::new(Box::new(opaque)))
    }

    pub fn get<T: Opaque>(&self) -> Option<&T> {
        (self.opaque() as &dyn Any).downcast_ref()
    }

    pub fn opaque(&self) -> &dyn Opaque {
        self.0.as_ref().as_ref()
    }

    pub fn is(&self, other: &Object) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    pub fn downgrade(&self) -> WeakObject {
        WeakObject(Rc::downgrade(&self.0))
    }
}

pub struct WeakObject(std::rc::Weak<Box<dyn Opaque>>);

impl WeakObject {
    pub fn upgrade(&self) -> Option<Object> {
        self.0.upgrade().map(Object)
    }
}

impl Value {
    /// The null value of a job, channel, class or object type.
    pub fn null_of(of: Type) -> Value {
        Object::new(NullObject(of)).into()
    }

    /// 1 or 0, which is how most of Vim's functions answer yes or no.
    pub fn flag(yes: bool) -> Value {
        Value::Number(yes.into())
    }

    pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }

    /// Whether it can hold no other value.
    #[inline]
    pub fn is_scalar(&self) -> bool {
        !matches!(self, Value::List(_) | Value::Tuple(_) | Value::Dict(_) | Value::Func(_) | Value::Object(_))
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Value::Null)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::String(text) => text.fmt(f),
            Value::List(list) => write!(f, "List of {}", list.len()),
            Value::Dict(dict) => write!(f, "Dict of {}", dict.len()),
            other => other.to_str().map_or(Ok(()), |text| write!(f, "{text}")),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => |$name:pat_param| $value:expr;)*) => {$(
        impl From<$source> for Value {
            #[inline]
            fn from($name: $source) -> Value {
                $value
            }
        }
    )*};
}

value_from! {
    () => |()| Value::Null;
    bool => |yes| Value::Bool(yes);
    i64 => |number| Value::Number(number);
    i32 => |number| Value::Number(number.into());
    u32 => |number| Value::Number(number.into());
    isize => |number| Value::Number(number as i64);
    usize => |number| Value::Number(i64::try_from(number).unwrap_or(i64::MAX));
    f64 => |number| Value::Float(number);
    Str => |text| Value::String(text);
    &Str => |text| Value::String(text.clone());
    char => |c| Value::String(c.into());
    &str => |text| Value::String(text.into());
    String => |text| Value::String(text.into());
    &[u8] => |text| Value::String(text.into());
    Vec<u8> => |text| Value::String(text.into());
    Blob => |blob| Value::Blob(blob);
    List => |list| Value::List(list);
    Vec<Value> => |items| Value::List(items.into());
    Tuple => |tuple| Value::Tuple(tuple);
    Dict => |dict| Value::Dict(dict);
    Func => |func| Value::Func(func);
    Object => |object| Value::Object(object);
}

/// A [`Dict`] from `"key" => value` pairs.
#[macro_export]
macro_rules! dict {
    ($($key:literal => $value:expr),+ $(,)?) => {{
        let mut entries = $crate::value::Entries::with_capacity([$($key),*].len());
        $(entries.add($key, $crate::Value::from($value));)*
        $crate::Dict::from(entries)
    }};
    ($($key:expr => $value:expr),* $(,)?) => {{
        let entries = $crate::value::Entries::from_iter([$(($crate::Str::from($key), $crate::Value::from($value))),*]);
        $crate::Dict::from(entries)
    }};
}

/// A list [`Value`] from items of any types.
#[macro_export]
macro_rules! list {
    ($($item:expr),* $(,)?) => { $crate::Value::List($crate::List::from(vec![$($crate::Value::from($item)),*])) };
}

const _: () = assert!(size_of::<crate::Result<Value>>() == 16);
