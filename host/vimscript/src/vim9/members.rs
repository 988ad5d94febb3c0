//! Reading, setting and calling the members of objects, classes and imports.
//!
//! `from` is the class whose method asks, which decides what is accessible. The compiler and the runtime share the checks.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use smallvec::SmallVec;
use tenon_editor::value::{FuncType, Nominal, Object, Type};
use tenon_editor::{Callable, Dict, Editor, Error, Func, Result, Str, Value, bail, error};

use super::class::{Class, Field, Instance, Method};
use super::imports::{Module, imported, set_imported};
use crate::ast::{Binding, ClassKind, Parameter};
use crate::compile::{check_is_value, default_value};
use crate::runtime::callee::call_value;
use crate::runtime::frame::Frame;
use crate::runtime::function::{CallSite, Function};

type Asker<'a> = Option<&'a Rc<Class>>;

enum Member {
    Field(Rc<Field>),
    Method(Rc<Method>),
}

/// A method with the object that it was read from.
pub struct BoundMethod {
    pub function: Rc<Function>,
    method: Rc<Method>,
    /// An object, or the class for a static method.
    receiver: Value,
}

impl BoundMethod {
    pub fn with_function(&self, function: Rc<Function>) -> Value {
        Func::new(Rc::new(BoundMethod { function, method: self.method.clone(), receiver: self.receiver.clone() }))
            .into()
    }
}

impl Callable for BoundMethod {
    fn name(&self) -> Str {
        self.function.title()
    }

    fn call(&self, ed: &mut Editor, args: &[Value], _: Option<&Dict>) -> Result<Value> {
        run_method(ed, &self.method, &self.function, &self.receiver, args)
    }

    fn signature(&self) -> Option<Rc<FuncType>> {
        if self.method.is_constructor { Some(self.method.signature.clone()) } else { self.function.signature() }
    }
}

pub fn has_members(object: &Object) -> bool {
    object.get::<Module>().is_some()
        || matches!(object.opaque().value_type(), Type::Object(_) | Type::Class(_) | Type::Alias(..))
}

fn is_inside(from: Asker<'_>, owner: &Weak<Class>, is_static: bool) -> bool {
    let owner = owner.upgrade();
    from.zip(owner)
        .is_some_and(|(from, owner)| if is_static { Rc::ptr_eq(from, &owner) } else { from.is_a(owner.as_ref()) })
}

fn owner_name(owner: &Weak<Class>) -> Str {
    owner.upgrade().map(|class| class.name.clone()).unwrap_or_default()
}

fn not_found(class: &Class, name: &Str, on_object: bool, called: bool) -> Error {
    let inherited = class.ancestors().find(|ancestor| ancestor.has_static(name)).filter(|_| on_object);
    match inherited {
        Some(ancestor) => wrong_side(name, &ancestor.name, true, ancestor.method(name).is_some()),
        None if called => error!("E1325: Method \"{name}\" not found in class \"{}\"", class.name),
        None if on_object => error!("E1326: Variable \"{name}\" not found in object \"{}\"", class.name),
        None if class.is_enum() => error!("E1422: Enum value \"{name}\" not found in enum \"{}\"", class.name),
        None => error!("E1337: Class variable \"{name}\" not found in class \"{}\"", class.name),
    }
}

/// A static member was asked of an object, or an object's of the class.
fn wrong_side(name: &Str, class: &Str, is_static: bool, is_method: bool) -> Error {
    match (is_static, is_method) {
        (true, false) => error!("E1375: Class variable \"{name}\" accessible only using class \"{class}\""),
        (false, false) => error!("E1376: Object variable \"{name}\" accessible only using class \"{class}\" object"),
        (true, true) => error!("E1385: Class method \"{name}\" accessible only using class \"{class}\""),
        (false, true) => error!("E1386: Object method \"{name}\" accessible only using class \"{class}\" object"),
    }
}

fn find(class: &Class, name: &Str, on_object: bool, called: bool, from: Asker<'_>) -> Result<Member> {
    let is_protected = name.starts_with(b"_");
    let has_method = || class.method(name).is_some_and(|method| method.is_static != on_object);
    if let Some(field) = class.field(name).filter(|field| field.is_static != on_object || !has_method()) {
        if field.is_static == on_object {
            return Err(wrong_side(name, &class.name, field.is_static, false));
        }
        if is_protected && !is_inside(from, &field.owner, field.is_static) {
            bail!("E1333: Cannot access protected variable \"{name}\" in class \"{}\"", owner_name(&field.owner));
        }
        return Ok(Member::Field(field));
    }
    let method = class.method(name).ok_or_else(|| not_found(class, name, on_object, called))?;
    let overrides_own =
        || from.is_some_and(|from| !method.is_static && class.is_a(from.as_ref()) && from.method(name).is_some());
    if is_protected && !is_inside(from, &method.owner, method.is_static) && !overrides_own() {
        bail!("E1366: Cannot access protected method: {name}");
    }
    if method.is_static == on_object {
        return Err(wrong_side(name, &class.name, method.is_static, true));
    }
    if method.is_constructor && class.is_enum() {
        return Err(not_found(class, name, on_object, true));
    }
    Ok(Member::Method(method))
}

/// The class behind a type, and whether the type is that of its objects.
fn class_of(of: &Type) -> Result<(Rc<Class>, bool)> {
    match (Class::of_type(of), of) {
        (Some(class), _) => Ok((class, matches!(of, Type::Object(_)))),
        (None, Type::Object(_)) => bail!("E1360: Using a null object"),
        (None, Type::Class(_)) => bail!("E1363: Incomplete type"),
        _ => check_is_value(of).and_then(|()| bail!("E715: Dictionary required")),
    }
}

fn class_of_value(owner: &Value) -> Result<(Rc<Class>, bool)> {
    match Instance::of(owner) {
        Some(instance) => Ok((instance.class.clone(), true)),
        None if matches!(owner, Value::Object(_)) => class_of(&Type::of(owner)),
        None => bail!("E715: Dictionary required"),
    }
}

fn type_of(member: &Member) -> Type {
    match member {
        Member::Field(field) => field.declared.borrow().clone(),
        Member::Method(method) => Type::Func(method.signature.clone()),
    }
}

pub fn member_type(owner: &Type, name: &Str, called: bool, from: Asker<'_>) -> Result<Type> {
    let (class, on_object) = class_of(owner)?;
    let found = find(&class, name, on_object, called, from).map_err(|mut error| {
        if called && error.message.starts_with(b"E1366") {
            error.message.push(b"()");
        }
        error
    });
    Ok(type_of(&found?))
}

/// The values that hold a field of `owner`.
fn with_values<T>(owner: &Value, field: &Field, action: impl FnOnce(&RefCell<Vec<Value>>) -> T) -> Option<T> {
    match Instance::of(owner) {
        Some(instance) => Some(action(&instance.values)),
        None => Some(action(&field.owner.upgrade()?.statics)),
    }
}

fn value_of(owner: &Value, member: Member) -> Result<Value> {
    match member {
        Member::Field(field)
            if Instance::of(owner).is_some_and(|object| field.index >= object.initialized.get())
                && field.initializer.is_some() =>
        {
            bail!("E1430: Uninitialized object variable '{}' referenced", field.name)
        }
        Member::Field(field) => Ok(with_values(owner, &field, |values| values.borrow().get(field.index).cloned())
            .flatten()
            .unwrap_or_default()),
        Member::Method(method) => {
            let function = implementation(&method)?;
            Ok(Func::new(Rc::new(BoundMethod { function, method, receiver: owner.clone() })).into())
        }
    }
}

fn implementation(method: &Method) -> Result<Rc<Function>> {
    let missing = || {
        error!(
            "E1431: Abstract method \"{}\" in class \"{}\" cannot be accessed directly",
            method.name,
            owner_name(&method.owner)
        )
    };
    method.function.clone().ok_or_else(missing)
}

fn module_of(owner: &Value) -> Option<&Module> {
    if let Value::Object(object) = owner { object.get() } else { None }
}

pub fn member(ed: &mut Editor, owner: &Value, name: &Str, from: Asker<'_>) -> Result<Value> {
    if let Some(module) = module_of(owner) {
        return imported(ed, &module.0, name);
    }
    let (class, on_object) = class_of_value(owner)?;
    value_of(owner, find(&class, name, on_object, false, from)?)
}

/// Where one place in a script last found its variable among those of an object, and the class of that.
#[derive(Default)]
pub struct FieldHint(RefCell<(Weak<Class>, usize)>);

impl FieldHint {
    /// As [`member`], for the same `name` and `from` each time.
    #[inline]
    pub fn member(&self, ed: &mut Editor, owner: &Value, name: &Str, from: Asker<'_>) -> Result<Value> {
        let Some(object) = Instance::of(owner) else { return member(ed, owner, name, from) };
        if let (class, index) = &*self.0.borrow()
            && class.as_ptr() == Rc::as_ptr(&object.class)
            && *index < object.initialized.get()
            && let Some(value) = object.values.borrow().get(*index)
        {
            return Ok(value.clone());
        }
        let found = find(&object.class, name, true, false, from)?;
        if let Member::Field(field) = &found {
            self.0.replace((Rc::downgrade(&object.class), field.index));
        }
        value_of(owner, found)
    }
}

/// The same for a method: the object's class or the class itself that it was last found in, and which of the two.
#[derive(Default)]
pub struct MethodHint(RefCell<(Weak<Class>, bool, Weak<Method>)>);

impl MethodHint {
    /// As [`call_method`], for the same `name` and `from` each time.
    pub fn call(&self, ed: &mut Editor, owner: &Value, name: &Str, args: &[Value], from: Asker<'_>) -> Result<Value> {
        let Some((class, on_object)) = Class::behind(owner) else { return call_method(ed, owner, name, args, from) };
        let known = match &*self.0.borrow() {
            (own, side, method) if own.as_ptr() == Rc::as_ptr(class) && *side == on_object => method.upgrade(),
            _ => None,
        };
        if let Some(method) = known
            && let Some(function) = &method.function
        {
            return run_method(ed, &method, function, owner, args);
        }
        if let Member::Method(method) = find(class, name, on_object, true, from)? {
            self.0.replace((Rc::downgrade(class), on_object, Rc::downgrade(&method)));
        }
        call_method(ed, owner, name, args, from)
    }
}

pub fn call_method(ed: &mut Editor, owner: &Value, name: &Str, args: &[Value], from: Asker<'_>) -> Result<Value> {
    if let Some(module) = module_of(owner) {
        let callee = imported(ed, &module.0, name)?;
        return call_value(ed, &callee, args, None);
    }
    let (class, on_object) = class_of_value(owner)?;
    match find(&class, name, on_object, true, from)? {
        Member::Method(method) => run_method(ed, &method, &implementation(&method)?, owner, args),
        field => call_value(ed, &value_of(owner, field)?, args, None),
    }
}

/// Calls the `len()`, `empty()` or `string()` method of an object; `None` when the value has none.
pub fn call_builtin_method(ed: &mut Editor, value: &Value, name: &str) -> Option<Result<Value>> {
    let function = Instance::of(value)?.class.method(name.as_bytes())?.function.clone()?;
    Some(function.invoke(ed, &[], CallSite { receiver: Some(value), range: None }))
}

fn run_method(
    ed: &mut Editor,
    method: &Method,
    function: &Rc<Function>,
    owner: &Value,
    args: &[Value],
) -> Result<Value> {
    match method.owner.upgrade().filter(|_| method.is_constructor) {
        Some(class) if let Some(object) = construct_from_members(&class, function, args) => Ok(object),
        Some(class) => construct(ed, &class, function, Vec::new(), args),
        None => function.invoke(ed, args, CallSite { receiver: Some(owner), range: None }),
    }
}

/// The usual constructor, which takes each variable in turn, given values that need no conversion.
fn construct_from_members(class: &Rc<Class>, constructor: &Function, args: &[Value]) -> Option<Value> {
    let (layout, parameters) = (class.layout.borrow(), &constructor.template.header.parameters);
    let is_plain = |((field, parameter), argument): ((&Rc<Field>, &Parameter), &Value)| {
        let is_of_type = matches!(
            (&*field.declared.borrow(), argument),
            (Type::Number, Value::Number(_))
                | (Type::String, Value::String(_))
                | (Type::Float, Value::Float(_))
                | (Type::Bool, Value::Bool(_))
        );
        is_of_type && field.initializer.is_none() && field.binding != Binding::Const && field.name.is(&parameter.name)
    };
    let is_usual = [layout.len(), parameters.len()] == [args.len(); 2]
        && constructor.only_sets_members()
        && layout.iter().zip(parameters).zip(args).all(is_plain);
    let instance = || Instance { class: class.clone(), values: args.to_vec().into(), initialized: usize::MAX.into() };
    is_usual.then(|| Object::new(instance()).into())
}

/// Makes an object. `preset` are the values of its first variables.
pub(super) fn construct(
    ed: &mut Editor,
    class: &Rc<Class>,
    constructor: &Rc<Function>,
    preset: Vec<Value>,
    args: &[Value],
) -> Result<Value> {
    let layout: SmallVec<[_; 8]> = class.layout.borrow().iter().cloned().collect();
    let rest = layout[preset.len()..].iter().map(|field| default_value(&field.declared.borrow()));
    let values = RefCell::new(preset.iter().cloned().chain(rest).collect());
    let object = Value::from(Object::new(Instance { class: class.clone(), values, initialized: preset.len().into() }));
    let site = CallSite { receiver: Some(&object), range: None };
    let initialized = |count: usize| Instance::of(&object).inspect(|instance| instance.initialized.set(count));
    for field in &layout[preset.len()..] {
        initialized(field.index);
        if let Some(initializer) = &field.initializer {
            let value = initializer.invoke(ed, &[], site)?;
            store(&object, field, value.clone()).map_err(|_| {
                let (name, expected) = (&field.name, field.declared.borrow());
                error!("E1382: Variable \"{name}\": type mismatch, expected {expected} but got {}", Type::of(&value))
            })?;
        }
    }
    initialized(usize::MAX);
    for (index, (parameter, argument)) in constructor.template.header.parameters.iter().zip(args).enumerate() {
        let is_given = parameter.sets_member && !matches!(argument, Value::None);
        if let Some(field) = layout.iter().find(|field| is_given && field.name == parameter.name) {
            let declared = field.declared.borrow();
            let value = declared.convert(argument);
            let value = value.ok_or_else(|| declared.argument_mismatch(&Type::of(argument), index + 1))?;
            declared.impose(&value);
            with_values(&object, field, |values| std::mem::replace(&mut values.borrow_mut()[field.index], value));
        }
    }
    if constructor.only_sets_members() {
        constructor.check_count(args.len())?;
    } else {
        constructor.invoke(ed, args, site)?;
    }
    for field in layout.iter().filter(|field| field.binding == Binding::Const) {
        value_of(&object, Member::Field(field.clone()))?.set_locked(usize::MAX, true)?;
    }
    Ok(object)
}

pub(super) fn store(owner: &Value, field: &Field, value: Value) -> Result<()> {
    let declared = field.declared.borrow().clone();
    let value = declared.check(&value)?;
    declared.impose(&value);
    with_values(owner, field, |values| std::mem::replace(&mut values.borrow_mut()[field.index], value));
    Ok(())
}

fn assignable(class: &Class, name: &Str, on_object: bool, from: Asker<'_>, in_constructor: bool) -> Result<Rc<Field>> {
    let Member::Field(field) = find(class, name, on_object, false, from)? else {
        return Err(not_found(class, name, on_object, false));
    };
    if field.public && field.binding == Binding::Var && !class.is_enum() {
        return Ok(field);
    }
    let owner = owner_name(&field.owner);
    if class.is_enum() && !field.is_static && matches!(&name[..], b"name" | b"ordinal") && from.is_some() {
        let (code, what) = if name == "name" { (1427, "name") } else { (1426, "ordinal value") };
        bail!("E{code}: Enum \"{owner}\" {what} cannot be modified");
    }
    let is_variant = class.is_enum()
        && field.is_static
        && field.binding == Binding::Const
        && *field.declared.borrow() == class.object_type();
    if is_variant || class.is_enum() && !field.is_static && !field.public && from.is_none() {
        bail!("E1423: Enum value \"{owner}.{name}\" cannot be modified");
    }
    if !field.public && !is_inside(from, &field.owner, field.is_static) {
        bail!("E1335: Variable \"{name}\" in class \"{owner}\" is not writable");
    }
    if field.binding != Binding::Var && (field.is_static || !in_constructor) {
        bail!("E1409: Cannot change read-only variable \"{name}\" in class \"{owner}\"");
    }
    Ok(field)
}

pub fn assignable_type(owner: &Type, name: &Str, from: Asker<'_>, in_constructor: bool) -> Result<Type> {
    let (class, on_object) = class_of(owner)?;
    Ok(assignable(&class, name, on_object, from, in_constructor)?.declared.borrow().clone())
}

pub fn set_member(
    ed: &mut Editor,
    owner: &Value,
    name: &Str,
    value: Value,
    from: Asker<'_>,
    frame: &Frame,
) -> Result<()> {
    if let Some(module) = module_of(owner) {
        return set_imported(ed, &module.0, name, value);
    }
    let (class, on_object) = class_of_value(owner)?;
    let in_constructor = frame.function.as_ref().is_some_and(|function| function.template.is_constructor);
    store(owner, assignable(&class, name, on_object, from, in_constructor)?.as_ref(), value)
}

pub fn lock_member(owner: &Value, name: &Str, from: Asker<'_>, text: &Str) -> Result<()> {
    let (class, on_object) = class_of_value(owner)?;
    let field = assignable(&class, name, on_object, from, true)?;
    let (code, what) = if on_object { (1391, "variable") } else { (1392, "class variable") };
    bail!("E{code}: Cannot (un)lock {what} \"{text}\" in class \"{}\"", owner_name(&field.owner))
}

fn inherited_member(parent: &Class, name: &Str, from: &Rc<Class>) -> Result<Member> {
    match find(parent, name, true, true, Some(from))? {
        Member::Method(method) if parent.kind != ClassKind::Class => {
            implementation(&method).map(|_| Member::Method(method))
        }
        member => Ok(member),
    }
}

/// The type of `super.{name}`.
pub fn inherited_type(parent: &Class, name: &Str, from: &Rc<Class>) -> Result<Type> {
    Ok(type_of(&inherited_member(parent, name, from)?))
}

pub fn inherited(parent: &Class, this: &Value, name: &Str, from: &Rc<Class>) -> Result<Value> {
    value_of(this, inherited_member(parent, name, from)?)
}
