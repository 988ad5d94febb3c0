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
pub fn check_parameters(template: &Template) -> Result<()> {
    let script = &template.surroundings.script;
    for parameter in template.header.parameters.iter().filter(|parameter| !parameter.sets_member) {
        if script.declaration(&parameter.name).is_some() {
            bail!("E1168: Argument already declared in the script: {}", parameter.name);
        }
    }
    Ok(())
}

pub fn check_not_generic(function: &Function) -> Result<()> {
    if function.template.is_generic() {
        bail!("E1559: Type arguments missing for generic function '{}'", function.title());
    }
    Ok(())
}

/// A generic function with types for its type variables.
pub fn instantiate(ed: &mut Editor, generic: &Value, types: Vec<Type>) -> Result<Value> {
    let Value::Func(func) = generic else { bail!("E1560: Not a generic function: {}", generic.to_display()?) };
    let bound = func.target_as::<super::members::BoundMethod>();
    let Some(function) = bound.map(|bound| bound.function.clone()).or_else(|| script_function(func)) else {
        bail!("E1560: Not a generic function: {}", func.name());
    };
    let (template, name) = (&function.template, function.title());
    match types.len().cmp(&template.header.type_parameters.len()) {
        _ if template.header.type_parameters.is_empty() => bail!("E1560: Not a generic function: {name}"),
        std::cmp::Ordering::Less => bail!("E1557: Not enough types specified for generic function '{name}'"),
        std::cmp::Ordering::Greater => bail!("E1556: Too many types specified for generic function '{name}'"),
        // A nested function was compiled with the one around it, with `any` for its type variables.
        std::cmp::Ordering::Equal if template.compiled.get().is_some() => return Ok(generic.clone()),
        std::cmp::Ordering::Equal => {}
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
    Ok(match bound {
        Some(bound) => bound.with_function(instance),
        None => Func::from(FuncData { target: instance, ..FuncData::clone(func) }).into(),
    })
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
        let (owner, method) = name.split_at(memchr::memchr(b'.', name).unwrap_or(name.len()));
        match script.variables().get(owner).as_ref().and_then(class_of) {
            Some(class) if method.is_empty() => functions = class.own_functions(),
            Some(class) => functions.extend(class.method(&method[1..]).and_then(|method| method.function.clone())),
            None => functions.extend(script_function(&engine.resolve(ed, name)?)),
        }
        if functions.is_empty() && script.variables().get(name).is_none() {
            bail!("E1061: Cannot find function {name}");
        }
    }
    for function in functions.iter().filter(|function| function.is_def() && !function.template.is_generic()) {
        function.compile_again_if_failed(ed)?;
    }
    Ok(())
}
