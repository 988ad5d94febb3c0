//! Functions that call an expression or a function for each item.

use tenon_editor::value::Lock;
use tenon_editor::{Args, Blob, Builtin, Dict, Editor, Error, Func, List, Result, Str, Value, bail};
use tenon_vimscript::{Expression, position, truth};

use crate::arguments::{byte, index_value};
use crate::containers::elements;

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        2..=2,
        |ed, args| each(ed, args, Purpose::Map),
        "map({expr1}, {expr2}): replaces each item by what {expr2} gives for it.",
    )
    .types("(mut list|dict|blob|string, mapper): alike"),
    Builtin::new(
        2..=2,
        |ed, args| each(ed, args, Purpose::MapNew),
        "mapnew({expr1}, {expr2}): as map(), into a new container.",
    )
    .types("(list|dict|blob|string, any): alike"),
    Builtin::new(
        2..=2,
        |ed, args| each(ed, args, Purpose::Filter),
        "filter({expr1}, {expr2}): removes each item for which {expr2} is false.",
    )
    .types("(mut list|dict|blob|string, test): same"),
    Builtin::new(
        2..=2,
        |ed, args| each(ed, args, Purpose::Visit),
        "foreach({expr1}, {expr2}): runs a command or calls a function for each item.",
    )
    .types("(list|dict|blob|string|tuple, visitor): same"),
    Builtin::new(
        2..=3,
        reduce,
        "reduce({object}, {func} [, {initial}]): combines the items by calling {func} with the result so far and each.",
    )
    .types("(list|blob|string|tuple, any, any): any"),
    Builtin::new(
        2..=3,
        indexof,
        "indexof({object}, {expr} [, {opts}]): the index of the first item for which {expr} is true, or -1.",
    )
    .types("(list|blob|tuple, test, dict): number"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Map,
    MapNew,
    Filter,
    Visit,
}

/// What is run for each item. Text sees it as `v:key` and `v:val`.
pub enum Callback {
    Function(Func),
    /// One that has parameters for both the key and the item, and so needs no `v:` variables.
    Binary(Func),
    Expression(Expression),
    Command(Str),
}

impl Callback {
    pub fn new(ed: &mut Editor, given: &Value) -> Result<Callback> {
        match given {
            Value::Func(func) if tenon_vimscript::may_read_item_variables(func) => Ok(Callback::Function(func.clone())),
            Value::Func(func) if tenon_vimscript::arity(ed, func).0 >= 2 + func.args.len() => {
                Ok(Callback::Binary(func.clone()))
            }
            Value::Func(func) => Ok(Callback::Function(func.clone())),
            other => Expression::compile(ed, &other.to_str()?).map(Callback::Expression),
        }
    }

    /// Runs `work`, after which `v:key` and `v:val` are as they were.
    pub fn scope<T>(ed: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = ["key", "val"].map(|name| (name, ed.variables.vim.get(name)));
        let result = work(ed);
        for (name, value) in outer.into_iter().rev() {
            match value {
                Some(value) => ed.variables.vim.insert(name, value),
                None => ed.variables.vim.remove(name),
            };
        }
        result
    }

    #[inline]
    pub fn run(&self, ed: &mut Editor, key: Value, item: Value) -> Result<Value> {
        ed.check_interrupt()?;
        if let Callback::Binary(func) = self {
            return func.call(ed, &[key, item]);
        }
        match self {
            Callback::Function(func) | Callback::Binary(func) => {
                set_item_variables(ed, key.clone(), item.clone());
                func.call(ed, &[key, item])
            }
            Callback::Expression(expression) => {
                set_item_variables(ed, key, item);
                expression.eval(ed)
            }
            Callback::Command(command) => {
                set_item_variables(ed, key, item);
                ed.execute(command).map(|()| Value::Null)
            }
        }
    }
}

/// `v:key` and `v:val` exist only during a pass, and so are nearly always the last two entries.
#[inline]
fn set_item_variables(ed: &Editor, key: Value, item: Value) {
    ed.set_vvar("key", key);
    ed.set_vvar("val", item);
}

struct Pass {
    callback: Callback,
    purpose: Purpose,
    /// For messages.
    name: &'static str,
}

fn each(ed: &mut Editor, args: Args<'_>, purpose: Purpose) -> Result<Value> {
    let name = match purpose {
        Purpose::Map => "map() argument",
        Purpose::MapNew => "mapnew() argument",
        Purpose::Filter => "filter() argument",
        Purpose::Visit => "foreach() argument",
    };
    match &args[0] {
        Value::Tuple(_) if purpose != Purpose::Visit => {
            bail!("E1524: Cannot use a tuple with function {}", name.trim_end_matches(" argument"))
        }
        Value::List(_) | Value::Dict(_) | Value::Blob(_) | Value::String(_) | Value::Tuple(_) => {}
        _ if purpose == Purpose::Visit => {
            bail!("E1525: Argument of foreach() must be a List, Tuple, String, Dictionary or Blob")
        }
        _ => bail!(
            "E1250: Argument of {} must be a List, String, Dictionary or Blob",
            name.trim_end_matches(" argument")
        ),
    }
    if !args[0].is_truthy() || args[1].equals_null() {
        return Ok(if purpose == Purpose::MapNew { crate::values::copy(&args[0]) } else { args[0].clone() });
    }
    let callback = match &args[1] {
        Value::String(command) if purpose == Purpose::Visit => Callback::Command(command.clone()),
        Value::Number(_) if ed.context.vim9 => bail!("E1024: Using a Number as a String"),
        Value::Func(func) => tenon_vimscript::check_callback(func).and_then(|()| Callback::new(ed, &args[1]))?,
        given => Callback::new(ed, given)?,
    };
    let pass = Pass { callback, purpose, name };
    Callback::scope(ed, |ed| match &args[0] {
        Value::List(list) => while_locked(
            list.lock(),
            |lock| list.set_lock(lock),
            || pass.list(ed, list),
            pass.check(list.check_open(name)),
        ),
        Value::Dict(dict) => while_locked(
            dict.lock(),
            |lock| dict.set_lock(lock),
            || pass.dict(ed, dict),
            pass.check(dict.check_open(name)),
        ),
        other => pass.sequence(ed, other),
    })
}

/// Adds the name of the function that met an error to its message.
pub fn in_function(name: &str) -> impl FnOnce(Error) -> Error {
    move |mut error| {
        error.message.push(format!(" in {name}").as_bytes());
        error
    }
}

/// Keeps items from being added or removed by the callback.
fn while_locked(
    before: Lock,
    set: impl Fn(Lock),
    work: impl FnOnce() -> Result<Value>,
    allowed: Result<()>,
) -> Result<Value> {
    allowed?;
    set(if before == Lock::Open { Lock::Locked } else { before });
    let result = work();
    set(before);
    result
}

impl Pass {
    fn check(&self, open: Result<()>) -> Result<()> {
        if self.purpose == Purpose::Filter { open } else { Ok(()) }
    }

    fn list(&self, ed: &mut Editor, list: &List) -> Result<Value> {
        let (mut results, mut index, mut outcome) = (Vec::new(), 0, Ok(()));
        while let Some(item) = list.get(index).filter(|_| outcome.is_ok()) {
            outcome = self.list_item(ed, list, index, item, &mut results);
            index += usize::from(outcome.is_ok());
        }
        if self.purpose == Purpose::Filter {
            list.splice(0..index.min(list.len()), results);
            return outcome.map(|()| list.clone().into());
        }
        outcome.map(|()| if self.purpose == Purpose::MapNew { results.into() } else { list.clone().into() })
    }

    #[inline]
    fn list_item(
        &self,
        ed: &mut Editor,
        list: &List,
        index: usize,
        item: Value,
        results: &mut Vec<Value>,
    ) -> Result<()> {
        if self.purpose == Purpose::Map {
            list.check_item(index, self.name)?;
        }
        let kept = (self.purpose == Purpose::Filter).then(|| item.clone());
        let result = self.callback.run(ed, index.into(), item)?;
        match (self.purpose, kept) {
            (_, Some(item)) => results.extend(truth(&result, ed.context.vim9)?.then_some(item)),
            (Purpose::MapNew, _) => results.push(result),
            (Purpose::Map, _) if index < list.len() => {
                let result = list.admit(result).map_err(in_function("map()"))?;
                list.borrow_mut().items[index] = result;
            }
            _ => {}
        }
        Ok(())
    }

    fn dict(&self, ed: &mut Editor, dict: &Dict) -> Result<Value> {
        let (results, mut dropped) = (Dict::default(), Vec::new());
        let outcome = dict.to_vec().into_iter().try_for_each(|(key, item)| {
            if self.purpose == Purpose::Map {
                dict.check_entry(&key, self.name)?;
            }
            let result = self.callback.run(ed, (&key).into(), item)?;
            match self.purpose {
                Purpose::Map => dict.assign(&key, result, self.name)?,
                Purpose::MapNew => drop(results.insert(key, result)),
                Purpose::Filter if !truth(&result, ed.context.vim9)? => dropped.push(key),
                _ => {}
            }
            Ok(())
        });
        dict.remove_all(&dropped);
        outcome.map(|()| if self.purpose == Purpose::MapNew { results } else { dict.clone() }.into())
    }

    /// A Blob, String or Tuple.
    fn sequence(&self, ed: &mut Editor, subject: &Value) -> Result<Value> {
        if let (Value::Blob(blob), Purpose::Map | Purpose::Filter) = (subject, self.purpose) {
            blob.check_open(self.name)?;
        }
        let mut bytes = Vec::new();
        for (index, item) in elements(subject).unwrap_or_default().into_iter().enumerate() {
            let result = self.callback.run(ed, index.into(), item.clone())?;
            let kept = match self.purpose {
                Purpose::Visit => continue,
                Purpose::Filter if !truth(&result, ed.context.vim9)? => continue,
                Purpose::Filter => item,
                Purpose::Map | Purpose::MapNew => result,
            };
            match (subject, &kept) {
                (Value::Blob(_), Value::Number(_) | Value::Bool(_)) => bytes.push(byte(&kept)?),
                (Value::Blob(_), _) => bail!("E978: Invalid operation for Blob"),
                (_, Value::String(text)) => bytes.extend_from_slice(text),
                _ => bail!("E928: String required"),
            }
        }
        Ok(match (subject, self.purpose) {
            (_, Purpose::Visit) => subject.clone(),
            (Value::Blob(_), Purpose::MapNew) => Blob::new(bytes).into(),
            (Value::Blob(blob), _) => {
                *blob.borrow_mut() = bytes;
                subject.clone()
            }
            _ => bytes.into(),
        })
    }
}

fn reduce(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let Some(items) = elements(&args[0]) else { bail!("E1253: String, List, Tuple or Blob required for argument 1") };
    if !args[1].is_truthy() {
        bail!("E1132: Missing function argument");
    }
    if ed.context.vim9 && matches!(args[1], Value::Number(_)) {
        bail!("E1024: Using a Number as a String");
    }
    let func = ed.to_func(&args[1])?;
    match (&args[0], args.get(2)) {
        (Value::String(_), Some(_)) => drop(args.exact_string(2)?),
        (Value::Blob(_), Some(initial)) if !matches!(initial, Value::Number(_)) => {
            bail!("E1210: Number required for argument 3")
        }
        _ => {}
    }
    let mut items = items.into_iter();
    let Some(initial) = args.get(2).cloned().or_else(|| items.next()) else {
        let kind = match args[0] {
            Value::List(_) => "List",
            Value::Tuple(_) => "Tuple",
            Value::Blob(_) => "Blob",
            _ => "String",
        };
        bail!("E998: Reduce of an empty {kind} with no initial value");
    };
    let mut fold = || items.try_fold(initial.clone(), |so_far, item| func.call(ed, &[so_far, item]));
    match &args[0] {
        Value::List(list) => {
            let before = list.lock();
            list.set_lock(Lock::Fixed);
            let result = fold();
            list.set_lock(before);
            result
        }
        _ => fold(),
    }
}

fn indexof(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let items = elements(&args[0]).filter(|_| !matches!(args[0], Value::String(_)));
    let Some(items) = items else { bail!("E1528: List or Tuple or Blob required for argument 1") };
    if !matches!(args[1], Value::String(_) | Value::Func(_)) {
        bail!("E1256: String or function required for argument 2");
    }
    let start = args.dict(2)?.number("startidx")?.unwrap_or(0);
    let start =
        if matches!(args[0], Value::Blob(_) | Value::Tuple(_)) { start.max(-(items.len() as i64)) } else { start };
    let Some(start) = position(start, items.len()).filter(|_| args[1].is_truthy()) else {
        return Ok(index_value(None));
    };
    let callback = Callback::new(ed, &args[1])?;
    Callback::scope(ed, |ed| {
        for (index, item) in items.into_iter().enumerate().skip(start) {
            if truth(&callback.run(ed, index.into(), item)?, ed.context.vim9)? {
                return Ok(index.into());
            }
        }
        Ok(index_value(None))
    })
}
