//! Classes and their objects, as values.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use tenon_editor::value::{FuncType, Nominal, Object, Opaque, Type};
use tenon_editor::{Args, Editor, Result, Str, Value, bail};

use crate::ast::{Binding, ClassKind};
use crate::runtime::function::Function;

const CLASS_CODE: i64 = 12;
const OBJECT_CODE: i64 = 13;
const ENUM_CODE: i64 = 15;
const ENUM_VALUE_CODE: i64 = 16;

pub struct Field {
    pub name: Str,
    /// The class that declares it.
    pub owner: Weak<Class>,
    /// Among the values of an object, or the static values of `owner`.
    pub index: usize,
    pub is_static: bool,
    pub public: bool,
    pub binding: Binding,
    pub declared: RefCell<Type>,
    /// A method that gives the first value of an object variable.
    pub initializer: Option<Rc<Function>>,
}

pub struct Method {
    pub name: Str,
    pub owner: Weak<Class>,
    pub is_static: bool,
    pub is_constructor: bool,
    pub signature: Rc<FuncType>,
    /// How many it has.
    pub type_parameters: usize,
    /// `None` when it is abstract.
    pub function: Option<Rc<Function>>,
}

pub struct Class {
    pub name: Str,
    pub kind: ClassKind,
    pub parent: Option<Rc<Class>>,
    pub interfaces: Vec<Rc<Class>>,
    /// The object variables, inherited ones first.
    pub layout: RefCell<Vec<Rc<Field>>>,
    /// Inherited object variables and methods are in these too; inherited static ones are not.
    pub fields: RefCell<FxHashMap<Str, Rc<Field>>>,
    pub methods: RefCell<FxHashMap<Str, Rc<Method>>>,
    pub statics: RefCell<Vec<Value>>,
    pub me: Weak<Class>,
}

impl Class {
    pub fn of_type(of: &Type) -> Option<Rc<Class>> {
        match of {
            Type::Class(class) | Type::Object(class) => (class.clone()? as Rc<dyn Any>).downcast().ok(),
            Type::Alias(_, target) => Class::of_type(target),
            _ => None,
        }
    }

    /// The class that a value is, or is another name for.
    pub fn of_value(value: &Value) -> Option<Rc<Class>> {
        let Value::Object(object) = value else { return None };
        Class::of_type(&object.opaque().value_type()).filter(|_| object.get::<Instance>().is_none())
    }

    /// The class of an object, or a class itself, and whether the value is an object.
    #[inline]
    pub fn behind(value: &Value) -> Option<(&Rc<Class>, bool)> {
        let Value::Object(object) = value else { return None };
        let of_instance = object.get::<Instance>().map(|instance| (&instance.class, true));
        of_instance.or_else(|| Some((&object.get::<ClassValue>()?.0, false)))
    }

    fn nominal(&self) -> Option<Rc<dyn Nominal>> {
        Some(self.me.upgrade()?)
    }

    pub fn object_type(&self) -> Type {
        Type::Object(self.nominal())
    }

    pub fn value(self: &Rc<Self>) -> Value {
        Object::new(ClassValue(self.clone())).into()
    }

    pub fn field(&self, name: &[u8]) -> Option<Rc<Field>> {
        self.fields.borrow().get(name).cloned()
    }

    pub fn method(&self, name: &[u8]) -> Option<Rc<Method>> {
        self.methods.borrow().get(name).cloned()
    }

    pub fn field_type(&self, name: &[u8]) -> Option<Type> {
        Some(self.field(name)?.declared.borrow().clone())
    }

    /// Whether its methods may use this name with nothing before it.
    pub fn has_static(&self, name: &[u8]) -> bool {
        self.field(name).is_some_and(|field| field.is_static)
            || self.method(name).is_some_and(|method| method.is_static)
    }

    pub fn ancestors(&self) -> impl Iterator<Item = &Rc<Class>> {
        std::iter::successors(self.parent.as_ref(), |class| class.parent.as_ref())
    }

    /// Fails if the name belongs to a class that this one extends, where it must be written with that class.
    pub fn check_not_inherited(&self, name: &Str) -> Result<()> {
        match self.ancestors().find(|class| class.has_static(name)) {
            Some(class) if class.field(name).is_some() => {
                bail!("E1374: Class variable \"{name}\" accessible only inside class \"{}\"", class.name)
            }
            Some(class) => bail!("E1384: Class method \"{name}\" accessible only inside class \"{}\"", class.name),
            None => Ok(()),
        }
    }

    pub fn own_functions(&self) -> Vec<Rc<Function>> {
        let fields = self.layout.borrow();
        let methods = self.methods.borrow();
        let own = methods
            .values()
            .filter(|method| method.owner.ptr_eq(&self.me))
            .filter_map(|method| method.function.clone());
        let mut functions: Vec<_> = fields.iter().filter_map(|field| field.initializer.clone()).chain(own).collect();
        functions.sort_by_key(|function| function.template.first_line);
        functions
    }
}

impl Nominal for Class {
    fn name(&self) -> Str {
        self.name.clone()
    }

    fn is_enum(&self) -> bool {
        self.kind == ClassKind::Enum
    }

    fn is_a(&self, other: &dyn Nominal) -> bool {
        std::ptr::addr_eq(self, other) || self.parent.iter().chain(&self.interfaces).any(|class| class.is_a(other))
    }

    fn parent(&self) -> Option<Rc<dyn Nominal>> {
        Some(self.parent.clone()?)
    }
}

struct ClassValue(Rc<Class>);

impl Opaque for ClassValue {
    fn type_code(&self) -> i64 {
        if self.0.is_enum() { ENUM_CODE } else { CLASS_CODE }
    }

    fn describe(&self) -> Str {
        let word = match self.0.kind {
            ClassKind::Class | ClassKind::Abstract => "class",
            ClassKind::Interface => "interface",
            ClassKind::Enum => "enum",
        };
        format!("{word} {}", self.0.name).into()
    }

    fn value_type(&self) -> Type {
        Type::Class(self.0.nominal())
    }
}

pub struct Instance {
    pub class: Rc<Class>,
    pub values: RefCell<Vec<Value>>,
    /// How many of them have their first value. While an object is being made, the others cannot be read.
    pub initialized: Cell<usize>,
}

impl Instance {
    pub fn of(value: &Value) -> Option<&Instance> {
        if let Value::Object(object) = value { object.get() } else { None }
    }
}

impl Opaque for Instance {
    fn type_code(&self) -> i64 {
        if self.class.is_enum() { ENUM_VALUE_CODE } else { OBJECT_CODE }
    }

    fn describe(&self) -> Str {
        match self.values.borrow().first() {
            Some(Value::String(name)) if self.class.is_enum() => format!("enum {}.{name}", self.class.name).into(),
            _ => format!("object of {}", self.class.name).into(),
        }
    }

    fn value_type(&self) -> Type {
        self.class.object_type()
    }

    fn fields(&self) -> Option<Vec<(Str, Value)>> {
        let names = self.class.layout.borrow();
        Some(names.iter().map(|field| field.name.clone()).zip(self.values.borrow().iter().cloned()).collect())
    }
}

pub fn instanceof(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    if !matches!(Type::of(&args[0]), Type::Object(_)) {
        bail!("E616: Object required for argument 1");
    }
    let mut belongs = args[0].equals_null() && args[1..].iter().any(|class| Type::of(class) == Type::Class(None));
    for (index, class) in args.iter().enumerate().skip(1).filter(|(_, class)| Type::of(class) != Type::Class(None)) {
        let Some(class) = Class::of_value(class) else {
            bail!("E693: Class or class typealias required for argument {}", index + 1)
        };
        belongs |= Instance::of(&args[0]).is_some_and(|instance| instance.class.is_a(class.as_ref()));
    }
    Ok(Value::flag(belongs))
}
