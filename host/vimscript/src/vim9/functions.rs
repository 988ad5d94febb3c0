//! Generic functions, and `:defcompile`.

use std::rc::Rc;

use tenon_editor::value::{FuncData, Type};
use tenon_editor::{Editor, Func, Result, Str, Value, bail};

use super::class::Class;
use crate::compile::resolve_signature;
use crate::runtime::callee::script_function;
use crate::runtime::engine::Engine;
use crate::runtime::function::{Function, FunctionName, Template};
use crate::runtime::script::Script;

/// Fails if a parameter would hide a variable of the script.
pub fn check_parameters(engine: &Engine, template: &Template) -> Result<()> {
    let script = &template.surroundings.script;
    for parameter in template.header.parameters.iter().filter(|parameter| !parameter.sets_member) {
        if script.declaration(&parameter.name).is_some() {
            bail!("E1168: Argument already declared in the script: {}", parameter.name);
        }
    }
    for name in &template.header.type_parameters {
        if script.declaration(name).is_some() || engine.defined(&script.function_name(name)).is_some() {
            bail!("E1041: Redefining script item: \"{name}\"");
        }
    }
    Ok(())
}

pub fn check_not_generic(function: &Function) -> Result<()> {
    check_type_count(&function.title(), function.template.header.type_parameters.len(), 0)
}

/// Fails unless the method, if `owner` has one of this name, takes `given` type arguments.
pub fn check_method_types(owner: &Type, name: &Str, given: usize) -> Result<()> {
    let method = Class::of_type(owner).and_then(|class| class.method(name));
    method.map_or(Ok(()), |method| check_type_count(name, method.type_parameters, given))
}

fn check_type_count(title: &[u8], wanted: usize, given: usize) -> Result<()> {
    let name = || {
        let own = title.strip_prefix(b"<SNR>").and_then(|rest| rest.splitn(2, |&byte| byte == b'_').nth(1));
        Str::from(own.unwrap_or(title).rsplit(|&byte| byte == b'.').next().unwrap_or_default())
    };
    match (wanted, given) {
        _ if wanted == given => Ok(()),
        (0, _) => bail!("E1560: Not a generic function: {}", name()),
        (_, 0) => bail!("E1559: Type arguments missing for generic function '{}'", name()),
        _ if given < wanted => bail!("E1557: Not enough types specified for generic function '{}'", name()),
        _ => bail!("E1556: Too many types specified for generic function '{}'", name()),
    }
}

/// A generic function with types for its type variables.
pub fn instantiate(ed: &mut Editor, generic: &Value, types: Vec<Type>) -> Result<Value> {
    let Value::Func(func) = generic else { bail!("E1560: Not a generic function: {}", generic.to_display()?) };
    let bound = func.target_as::<super::members::BoundMethod>();
    let Some(function) = bound.map(|bound| bound.function.clone()).or_else(|| script_function(func)) else {
        bail!("E1560: Not a generic function: {}", func.name());
    };
    let instance = instance_of(ed, &function, types)?;
    Ok(match bound {
        Some(bound) => bound.with_function(instance),
        None => Func::from(FuncData { target: instance, ..FuncData::clone(func) }).into(),
    })
}

pub(super) fn instance_of(ed: &mut Editor, function: &Rc<Function>, types: Vec<Type>) -> Result<Rc<Function>> {
    let (template, name) = (&function.template, function.title());
    check_type_count(&name, template.header.type_parameters.len(), types.len())?;
    // A nested function was compiled with the one around it, with `any` for its type variables.
    if types.is_empty() || template.compiled.get().is_some() {
        return Ok(function.clone());
    }
    let known = template.instances.borrow().iter().find(|(own, _)| *own == types).map(|(_, instance)| instance.clone());
    let instance = match known {
        Some(instance) => instance,
        None => {
            let mut at = template.surroundings.clone();
            at.type_arguments.extend(template.header.type_parameters.iter().cloned().zip(types.iter().cloned()));
            let mut instance = template.within(at);
            instance.header =
                Rc::new(crate::ast::Header { type_parameters: Vec::new(), ..template.header.as_ref().clone() });
            let signature = resolve_signature(ed, &instance.surroundings, &instance.header, Type::Void)?;
            instance.signature.replace(Some(Rc::new(signature)));
            let mut instance = Function::new(ed, &function.engine, Rc::new(instance), FunctionName::Named(name));
            instance.context = function.context;
            let instance = instance.finish();
            template.instances.borrow_mut().push((types, instance.clone()));
            instance
        }
    };
    Ok(instance)
}

/// Compiles what `name` stands for, or with no name all that the script defines.
pub fn compile_functions(ed: &mut Editor, engine: &Rc<Engine>, script: &Script, name: &Str) -> Result<()> {
    let class_of = |value: &Value| Class::of_value(value);
    let mut functions: Vec<Rc<Function>> = Vec::new();
    if name.is_empty() {
        functions
            .extend(engine.defined_functions().into_iter().filter(|function| function.context.script == script.id));
        functions.sort_by_key(|function| function.template.first_line);
        let classes = script.variables().to_vec().into_iter().filter_map(|(_, value)| class_of(&value));
        functions.extend(classes.flat_map(|class| class.own_functions()));
    } else {
        let bare = name.strip_suffix(b"()").unwrap_or(name);
        let (owner, method) = bare.split_at(memchr::memchr(b'.', bare).unwrap_or(bare.len()));
        let variable = script.variables().get(owner);
        match variable.as_ref().and_then(class_of) {
            Some(class) if method.is_empty() => functions = class.own_functions(),
            Some(class) => functions.extend(class.method(&method[1..]).and_then(|method| method.function.clone())),
            None => functions.extend(script_function(&engine.resolve(ed, bare)?)),
        }
        if functions.is_empty() && !method.is_empty() {
            return Err(tenon_editor::Error::invalid_argument(name));
        }
        if functions.is_empty() && variable.as_ref().and_then(class_of).is_none() {
            bail!("E1061: Cannot find function {name}");
        }
    }
    for function in functions.iter().filter(|function| function.is_def() && !function.template.is_generic()) {
        function.compile_again_if_failed(ed)?;
    }
    Ok(())
}
