//! Building a class, interface or enum from its definition.

use std::cell::RefCell;
use std::rc::Rc;

use tenon_editor::value::{Fit, FuncType, Type};
use tenon_editor::{Editor, Result, Str, Value, bail};

use super::class::{Class, Field, Method};
use super::members::{construct, store};
use super::variables::{NewVariable, declare, named_type};
use crate::ast::{
    Attributes, Binding, Body, ClassDefinition, ClassKind, Expr, FieldDefinition, Header, MethodDefinition, Parameter,
    Variant,
};
use crate::compile::{Surroundings, default_value, resolve_signature, resolve_type};
use crate::parse::{Lines, Syntax};
use crate::runtime::engine::Engine;
use crate::runtime::frame::Frame;
use crate::runtime::function::{CallSite, Function, FunctionName, Template};

struct Builder<'a> {
    ed: &'a mut Editor,
    engine: &'a Rc<Engine>,
    at: Surroundings,
    class: Rc<Class>,
    last_line: u32,
}

pub fn define_class(ed: &mut Editor, frame: &Frame, at: &Surroundings, definition: &ClassDefinition) -> Result<()> {
    let (name, kind) = (&definition.name, definition.kind);
    let (first_line, last_line) = (ed.context.line, definition.last_line as u32);
    ed.context.line = last_line;
    let parent = definition.extends.as_ref().map(|parent| parent_class(ed, at, definition, parent)).transpose()?;
    let interfaces =
        definition.implements.iter().map(|interface| find_interface(ed, at, name, interface)).collect::<Result<_>>()?;
    ed.context.line = first_line;
    let class = Rc::new_cyclic(|me| {
        let (layout, fields, methods, statics) = Default::default();
        Class { name: name.clone(), kind, parent, interfaces, layout, fields, methods, statics, me: me.clone() }
    });
    let new =
        NewVariable { name, declared: None, binding: Binding::Final, exported: definition.exported, of_loop: false };
    declare(ed, &frame.engine, &at.script, new, class.value())?;
    let at = Surroundings { class: Some(class.clone()), syntax: Syntax::DEF, ..at.clone() };
    let built = Builder { ed, engine: &frame.engine, at: at.clone(), class, last_line }.build(definition);
    if built.is_err() {
        at.script.contents.borrow_mut().declarations.remove(name);
        at.script.variables().remove(name);
    }
    built
}

fn parent_class(ed: &mut Editor, at: &Surroundings, child: &ClassDefinition, name: &Str) -> Result<Rc<Class>> {
    let parent = named_type(ed, at, name).ok().and_then(|of| Class::of_type(&of));
    match parent {
        None if *name != child.name && at.script.declaration(name).is_none() => {
            bail!("E1353: Class name not found: {name}")
        }
        Some(parent)
            if parent.kind != ClassKind::Enum
                && (parent.kind == ClassKind::Interface) == (child.kind == ClassKind::Interface) =>
        {
            Ok(parent)
        }
        _ => bail!("E1354: Cannot extend {name}"),
    }
}

fn find_interface(ed: &mut Editor, at: &Surroundings, class: &Str, name: &Str) -> Result<Rc<Class>> {
    match named_type(ed, at, name).ok().and_then(|of| Class::of_type(&of)) {
        Some(interface) if interface.kind == ClassKind::Interface => Ok(interface),
        None if name != class && at.script.declaration(name).is_none() => {
            bail!("E1346: Interface name not found: {name}")
        }
        _ => bail!("E1347: Not a valid interface: {name}"),
    }
}

fn without_underscore(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"_").unwrap_or(name)
}

impl Builder<'_> {
    fn build(mut self, definition: &ClassDefinition) -> Result<()> {
        self.inherit();
        let line = self.ed.context.line as usize;
        let implied = |name: &str, declared: Type, is_static| (Str::from(name), declared, is_static);
        let mut implicit = Vec::new();
        if definition.kind == ClassKind::Enum {
            implicit.extend([implied("name", Type::String, false), implied("ordinal", Type::Number, false)]);
            implicit.extend(
                definition.variants.iter().map(|variant| (variant.name.clone(), self.class.object_type(), true)),
            );
            implicit.push(implied("values", Type::list(self.class.object_type()), true));
        }
        for (name, declared, is_static) in implicit {
            let binding = if is_static { Binding::Const } else { Binding::Var };
            self.add_field(
                &FieldDefinition { line, name, is_static, public: false, binding, declared: None, value: None },
                declared,
            )?;
        }
        for field in &definition.fields {
            let is_inherited = self.class.parent.as_ref().is_some_and(|parent| {
                [&field.name[..], without_underscore(&field.name), &[b"_", &field.name[..]].concat()]
                    .iter()
                    .any(|name| parent.field(name).is_some())
            });
            self.ed.context.line = if is_inherited { definition.last_line } else { field.line } as u32;
            let declared =
                field.declared.as_ref().map_or(Ok(Type::Any), |declared| resolve_type(self.ed, &self.at, declared))?;
            self.add_field(field, declared)?;
        }
        definition.methods.iter().try_for_each(|method| self.add_method(method))?;
        self.add_default_constructor(line)?;
        self.infer_field_types(&definition.fields);
        self.ed.context.line = definition.last_line as u32;
        self.check_complete()?;
        self.make_variants(definition)?;
        definition.fields.iter().filter(|field| field.is_static).try_for_each(|field| self.initialize_static(field))
    }

    fn inherit(&mut self) {
        let Some(parent) = &self.class.parent else { return };
        self.class.layout.replace(parent.layout.borrow().clone());
        self.class
            .fields
            .replace(parent.layout.borrow().iter().map(|field| (field.name.clone(), field.clone())).collect());
        self.class.methods.replace(parent.methods.borrow().clone());
        self.class.methods.borrow_mut().retain(|_, method| !method.is_static);
    }

    fn function(&mut self, name: &Str, header: Rc<Header>, body: Body, line: usize, has_this: bool) -> Template {
        let first_line = if let Body::Lines(lines) = &body { lines.first_row() } else { line.saturating_sub(1) };
        let at = Surroundings { has_this, ..self.at.clone() };
        let mut template = Template::new(header, body, Attributes::DEF | Attributes::ABORT, first_line as u32, at);
        template.is_constructor = without_underscore(name).starts_with(b"new");
        template
    }

    fn finish(&mut self, name: &Str, template: Template) -> Rc<Function> {
        let name = self.at.script.function_name(&Str::concat(&[&self.class.name, b".", name]));
        Function::new(self.ed, self.engine, Rc::new(template), FunctionName::Named(name)).finish()
    }

    /// A method that gives the value of an expression.
    fn computation(&mut self, value: &Expr, line: usize, has_this: bool) -> Rc<Function> {
        let template = self.function(&"new".into(), Rc::default(), Body::Expression(value.clone()), line, has_this);
        self.finish(&"new".into(), Template { is_constructor: false, ..template })
    }

    fn add_field(&mut self, definition: &FieldDefinition, declared: Type) -> Result<()> {
        let FieldDefinition { ref name, is_static, public, binding, line, .. } = *definition;
        let class = self.class.clone();
        let clashes = |field: &&Rc<Field>| without_underscore(&field.name) == without_underscore(name);
        match class.fields.borrow().values().find(clashes) {
            Some(other) if other.name != *name => {
                let bare = Str::from(without_underscore(name));
                bail!("E1406: Public and protected member have the same name: {bare} and _{bare}")
            }
            Some(other) if class.kind != ClassKind::Interface || other.owner.ptr_eq(&class.me) => {
                bail!("E1369: Duplicate variable: {name}")
            }
            _ => {}
        }
        if declared == Type::Void {
            bail!("E1330: Invalid type used in variable declaration: void");
        }
        let index = if is_static { class.statics.borrow().len() } else { class.layout.borrow().len() };
        let initializer =
            definition.value.as_ref().filter(|_| !is_static).map(|value| self.computation(value, line, true));
        let (first_value, declared) = (default_value(&declared), RefCell::new(declared));
        let field = Rc::new(Field {
            name: name.clone(),
            owner: class.me.clone(),
            index,
            is_static,
            public,
            binding,
            declared,
            initializer,
        });
        if is_static {
            class.statics.borrow_mut().push(first_value)
        } else {
            class.layout.borrow_mut().push(field.clone())
        }
        class.fields.borrow_mut().insert(name.clone(), field);
        Ok(())
    }

    /// An error in an initializer is left for when an object is made: it may use what is defined later.
    fn infer_field_types(&mut self, definitions: &[FieldDefinition]) {
        for field in definitions
            .iter()
            .filter(|field| field.declared.is_none())
            .filter_map(|field| self.class.field(&field.name))
        {
            if let Some(Type::Func(signature)) =
                field.initializer.as_ref().and_then(|function| function.inferred_type(self.ed))
            {
                field.declared.replace(signature.result.settled());
            }
        }
    }

    fn add_method(&mut self, definition: &MethodDefinition) -> Result<()> {
        let MethodDefinition { name, header, line, .. } = definition;
        self.ed.context.line = definition.body.as_ref().map_or(*line, |body| body.first_row() + body.len() + 1) as u32;
        let is_constructor = without_underscore(name).starts_with(b"new");
        let mut signature = resolve_signature(self.ed, &self.at, header, Type::Void)?;
        self.check_method(definition, &signature, is_constructor)?;
        let is_static = definition.is_static || is_constructor;
        self.engine.has_string_methods.set(self.engine.has_string_methods.get() || name == "string");
        let function = definition.body.as_ref().map(|body| {
            let template = self.function(name, header.clone(), Body::Lines(body.clone()), *line, !definition.is_static);
            template.signature.replace(Some(Rc::new(signature.clone())));
            self.finish(name, template)
        });
        if is_constructor {
            signature.result = self.class.object_type();
        }
        let method = Method {
            name: name.clone(),
            owner: self.class.me.clone(),
            is_static,
            is_constructor,
            signature: Rc::new(signature),
            function,
            type_parameters: header.type_parameters.len(),
        };
        self.class.methods.borrow_mut().insert(name.clone(), Rc::new(method));
        Ok(())
    }

    fn check_method(
        &mut self,
        definition: &MethodDefinition,
        signature: &FuncType,
        is_constructor: bool,
    ) -> Result<()> {
        let (class, name) = (&self.class, &definition.name);
        if is_constructor {
            match class.kind {
                ClassKind::Abstract => bail!("E1359: Cannot define a \"new\" method in an abstract class"),
                _ if definition.is_static => bail!("E1370: Cannot define a \"new\" method as static"),
                _ if signature.result != Type::Void => bail!("E1365: Cannot use a return type with the \"new\" method"),
                _ => {}
            }
        }
        for Parameter { name: member, default, .. } in
            definition.header.parameters.iter().filter(|parameter| parameter.sets_member)
        {
            match default.as_deref() {
                Some((_, text)) if text != "v:none" => {
                    bail!("E1328: Constructor default value must be v:none:  = {text}")
                }
                _ if class.field(member).is_none() => {
                    bail!("E1326: Variable \"{member}\" not found in object \"{}\"", class.name)
                }
                _ => {}
            }
        }
        let builtin = [("len", Type::Number), ("empty", Type::Bool), ("string", Type::String)]
            .into_iter()
            .find(|(known, _)| name == known);
        if let Some((_, result)) = builtin {
            check_override(name, &FuncType { parameters: Some(Vec::new()), result, ..FuncType::default() }, signature)?;
        }
        let methods = class.methods.borrow();
        let other = methods.values().find(|other| without_underscore(&other.name) == without_underscore(name));
        if other.is_some_and(|other| other.owner.ptr_eq(&class.me)) {
            bail!("E1355: Duplicate function: {name}");
        }
        // What concerns other classes is found at the end of this one.
        self.ed.context.line = self.last_line;
        match other {
            Some(other) if other.name != *name => {
                let owner = other.owner.upgrade().map(|owner| owner.name.clone()).unwrap_or_default();
                bail!("E1377: Access level of method \"{name}\" is different in class \"{owner}\"")
            }
            Some(other) if !definition.is_static => {
                check_generic_override(other, definition.header.type_parameters.len())?;
                check_override(name, &other.signature, signature)
            }
            _ => Ok(()),
        }
    }

    /// It takes a value for each object variable, in order.
    fn add_default_constructor(&mut self, line: usize) -> Result<()> {
        let has_own = self.class.method(b"new").is_some() || self.class.method(b"_new").is_some();
        if has_own || matches!(self.class.kind, ClassKind::Abstract | ClassKind::Interface) {
            return Ok(());
        }
        let implicit = if self.class.kind == ClassKind::Enum { 2 } else { 0 };
        let parameter = |field: &Rc<Field>| Parameter {
            name: field.name.clone(),
            declared: None,
            default: Some(Rc::new((Expr::Number(0), "v:none".into()))),
            sets_member: true,
        };
        let parameters = self.class.layout.borrow()[implicit..].iter().map(parameter).collect();
        let header = Rc::new(Header { parameters, ..Header::default() });
        self.add_method(&MethodDefinition {
            line,
            name: "new".into(),
            is_static: false,
            header,
            body: Some(Lines::of([], false)),
        })
    }

    /// Fails if something that the class has promised is missing.
    fn check_complete(&self) -> Result<()> {
        let class = &self.class;
        for interface in &class.interfaces {
            for wanted in interface.layout.borrow().iter() {
                let (name, expected) = (&wanted.name, wanted.declared.borrow());
                match class.field(name).filter(|field| !field.is_static) {
                    None => bail!("E1348: Variable \"{name}\" of interface \"{}\" is not implemented", interface.name),
                    Some(field) if field.public => bail!(
                        "E1367: Access level of variable \"{name}\" of interface \"{}\" is different",
                        interface.name
                    ),
                    Some(field) if expected.fit(&field.declared.borrow()) == Fit::Never => {
                        bail!(
                            "E1382: Variable \"{name}\": type mismatch, expected {expected} but got {}",
                            field.declared.borrow()
                        )
                    }
                    Some(_) => {}
                }
            }
            for (name, wanted) in interface.methods.borrow().iter() {
                match class.method(name).filter(|method| !method.is_static) {
                    Some(method) => check_override(name, &wanted.signature, &method.signature)?,
                    None => bail!("E1349: Method \"{name}\" of interface \"{}\" is not implemented", interface.name),
                }
            }
        }
        match class.methods.borrow().values().find(|method| method.function.is_none()) {
            Some(method) if class.kind == ClassKind::Class => {
                bail!("E1373: Abstract method \"{}\" is not implemented", method.name)
            }
            _ => Ok(()),
        }
    }

    fn make_variants(&mut self, definition: &ClassDefinition) -> Result<()> {
        let constructor = self.class.method(b"new").and_then(|method| method.function.clone());
        let Some(constructor) = constructor.filter(|_| definition.kind == ClassKind::Enum) else { return Ok(()) };
        let mut variants = Vec::new();
        for (ordinal, Variant { name, type_arguments, arguments }) in definition.variants.iter().enumerate() {
            let types = type_arguments.iter().map(|one| resolve_type(self.ed, &self.at, one)).collect::<Result<_>>()?;
            let constructor = super::functions::instance_of(self.ed, &constructor, types)?;
            if let Err(error) = constructor.check_count(arguments.len()) {
                return Err(crate::compile::arity_error(b"new", error.message.starts_with(b"E119")));
            }
            let line = self.ed.context.line as usize;
            let arguments = self.computation(&Expr::List(arguments.clone()), line, false).invoke(
                self.ed,
                &[],
                CallSite::default(),
            )?;
            let arguments = if let Value::List(list) = arguments { list.to_vec() } else { Vec::new() };
            let variant = construct(self.ed, &self.class, &constructor, vec![name.into(), ordinal.into()], &arguments)?;
            self.class.statics.borrow_mut()[ordinal] = variant.clone();
            variants.push(variant);
        }
        let (index, all) = (variants.len(), Value::from(variants));
        Type::list(self.class.object_type()).impose(&all);
        all.set_locked(2, true)?;
        self.class.statics.borrow_mut()[index] = all;
        Ok(())
    }

    fn initialize_static(&mut self, definition: &FieldDefinition) -> Result<()> {
        let Some((value, field)) = definition.value.as_ref().zip(self.class.field(&definition.name)) else {
            return Ok(());
        };
        self.ed.context.line = definition.line as u32;
        let value = self.computation(value, definition.line, false).invoke(self.ed, &[], CallSite::default())?;
        if definition.declared.is_none() {
            field.declared.replace(Type::declared_for(&value));
        }
        if definition.binding == Binding::Const {
            value.lock_unshared(0)?;
        }
        store(&self.class.value(), &field, value)
    }
}

fn check_generic_override(inherited: &Method, type_parameters: usize) -> Result<()> {
    let (name, class) =
        (&inherited.name, inherited.owner.upgrade().map(|owner| owner.name.clone()).unwrap_or_default());
    match (inherited.type_parameters, type_parameters) {
        (wanted, given) if wanted == given => Ok(()),
        (_, 0) => bail!("E1432: Overriding generic method \"{name}\" in class \"{class}\" with a concrete method"),
        (0, _) => bail!("E1433: Overriding concrete method \"{name}\" in class \"{class}\" with a generic method"),
        _ => bail!("E1434: Mismatched number of type variables for generic method  \"{name}\" in class \"{class}\""),
    }
}

/// A method takes exactly the arguments of the one it stands in for, and may give something narrower.
fn check_override(name: &Str, wanted: &FuncType, given: &FuncType) -> Result<()> {
    let same_result =
        wanted.result == given.result || wanted.result.fit(&given.result) == Fit::Always && given.result != Type::Void;
    let (wanted_types, given_types) =
        (wanted.parameters.clone().unwrap_or_default(), given.parameters.clone().unwrap_or_default());
    let same_parameters = wanted_types.len() == given_types.len()
        && wanted_types.iter().zip(&given_types).all(|(wanted, given)| wanted == given || *wanted == Type::Any);
    if same_result && same_parameters && wanted.rest == given.rest {
        return Ok(());
    }
    let show = |signature: &FuncType| Type::Func(Rc::new(signature.clone()));
    bail!("E1383: Method \"{name}\": type mismatch, expected {} but got {}", show(wanted), show(given))
}
