//! Functions of any language, as values.

use super::{Dict, FuncType, Type, Value};
use crate::{Editor, Result};
use std::any::Any;
use std::ops::Deref;
use std::rc::Rc;
use tenon_text::Str;

/// What a script engine or the native loader implements. A call sets `ed.context` to that of the function's maker.
pub trait Callable: Any {
    /// As `string()` and `get(f, 'name')` show it.
    fn name(&self) -> Str;
    /// `this` is `self` for a dictionary function.
    fn call(&self, ed: &mut Editor, args: &[Value], this: Option<&Dict>) -> Result<Value>;

    /// Its Vim9 type, when it has one.
    fn signature(&self) -> Option<Rc<FuncType>> {
        None
    }

    /// Whether it is a dictionary function.
    fn takes_self(&self) -> bool {
        false
    }
}

/// `null_function`.
struct NullFunction;

impl Callable for NullFunction {
    fn name(&self) -> Str {
        Str::new()
    }

    fn call(&self, _: &mut Editor, _: &[Value], _: Option<&Dict>) -> Result<Value> {
        crate::bail!("E1192: Empty function name")
    }

    fn signature(&self) -> Option<Rc<FuncType>> {
        Some(Rc::new(FuncType { result: Type::Unknown, ..FuncType::default() }))
    }
}

#[derive(Clone)]
pub struct FuncData {
    pub target: Rc<dyn Callable>,
    /// Passed before the caller's own.
    pub args: Vec<Value>,
    pub this: Option<Dict>,
    /// Whether `this` came from reading the function out of a dictionary, so that another one may replace it.
    pub auto_bound: bool,
}

#[derive(Clone)]
pub struct Func(Rc<FuncData>);

impl Func {
    pub fn new(target: Rc<dyn Callable>) -> Func {
        FuncData { target, args: Vec::new(), this: None, auto_bound: false }.into()
    }

    pub fn from_closure(name: impl Into<Str>, run: impl Fn(&mut Editor, &[Value]) -> Result<Value> + 'static) -> Func {
        Func::new(Rc::new(Closure(name.into(), run)))
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    pub fn null() -> Func {
        Func::new(Rc::new(NullFunction))
    }

    pub fn is_null(&self) -> bool {
        self.target_as::<NullFunction>().is_some()
    }

    pub fn is_partial(&self) -> bool {
        !self.args.is_empty() || self.this.is_some()
    }

    /// Its type, without the arguments that it holds already.
    pub fn value_type(&self) -> Type {
        let Some(mut signature) = self.target.signature() else { return Type::func(Type::Any) };
        if !self.args.is_empty() {
            let remaining = Rc::make_mut(&mut signature);
            remaining.required = remaining.required.saturating_sub(self.args.len());
            remaining.parameters.iter_mut().for_each(|all| drop(all.drain(..self.args.len().min(all.len()))));
        }
        Type::Func(signature)
    }

    pub fn name(&self) -> Str {
        self.target.name()
    }

    pub fn target_as<T: Callable>(&self) -> Option<&T> {
        (self.target.as_ref() as &dyn Any).downcast_ref()
    }

    pub fn is(&self, other: &Func) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub fn call(&self, ed: &mut Editor, args: &[Value]) -> Result<Value> {
        if self.args.is_empty() {
            return self.target.call(ed, args, self.this.as_ref());
        }
        self.target.call(ed, &[&self.args, args].concat(), self.this.as_ref())
    }
}

impl From<FuncData> for Func {
    fn from(data: FuncData) -> Func {
        Func(Rc::new(data))
    }
}

impl Deref for Func {
    type Target = FuncData;

    fn deref(&self) -> &FuncData {
        &self.0
    }
}

struct Closure<F>(Str, F);

impl<F: Fn(&mut Editor, &[Value]) -> Result<Value> + 'static> Callable for Closure<F> {
    fn name(&self) -> Str {
        self.0.clone()
    }

    fn call(&self, ed: &mut Editor, args: &[Value], _: Option<&Dict>) -> Result<Value> {
        (self.1)(ed, args)
    }
}
