//! The types that Vim9 script expects of the arguments of builtin functions, and those of their results.

use std::rc::Rc;

use tenon_editor::value::{Fit, FuncType, Type};
use tenon_editor::{Builtin, Error, Result, Value, bail, error};

use super::Typed;

/// The kinds of value that a parameter accepts: a bit for each of [`KINDS`].
type Accepted = u16;

const KINDS: [&str; 12] =
    ["string", "number", "float", "bool", "list", "blob", "dict", "tuple", "func", "object", "job", "channel"];
const STRING: Accepted = 1;
const NUMBER: Accepted = 1 << 1;
const FLOAT: Accepted = 1 << 2;
const BOOL: Accepted = 1 << 3;
const LIST: Accepted = 1 << 4;
const BLOB: Accepted = 1 << 5;
const DICT: Accepted = 1 << 6;
const TUPLE: Accepted = 1 << 7;
const FUNC: Accepted = 1 << 8;
const OBJECT: Accepted = 1 << 9;
const JOB: Accepted = 1 << 10;
const CHANNEL: Accepted = 1 << 11;
/// `null` and `v:none`, which only `any` accepts.
const SPECIAL: Accepted = 1 << 12;
const ANY: Accepted = Accepted::MAX;

/// What a parameter accepts. All but the first two depend on the first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameter {
    /// Also as it is written, since a message names the first of its types.
    Kinds(Accepted, &'static str),
    /// `line`: a number, or the name of a position.
    Line,
    /// `item`
    Item,
    /// `new`: an item that the declared type lets in.
    NewItem,
    /// `same`
    Same,
    /// `alike`
    Alike,
    /// `key`: an index, or a key of a Dictionary.
    Key,
    /// `place`: an index, or for a Dictionary a word.
    Place,
    /// `mapper`, `test`, `visitor` or `order`: a function that is called with the items, or text for one.
    Callback(&'static str),
}

/// Where the first argument comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A new value, which has promised nothing about its items.
    Computed,
    /// A variable or a part of one.
    Variable,
    Constant,
}

/// What [`Builtin::types`] says.
pub struct Signature {
    parameters: Vec<Parameter>,
    changes_first: bool,
    /// For the least number of arguments, and after each `/` for one more.
    results: &'static str,
    least: usize,
}

/// Whether the function accepts a class or a type alias.
pub fn takes_types(name: &str) -> bool {
    matches!(name, "type" | "typename" | "string" | "instanceof")
}

fn type_named(word: &str) -> Option<Type> {
    let inside = |container: &str| word.strip_prefix(container)?.strip_suffix('>').and_then(type_named);
    Some(match word {
        "string" => Type::String,
        "number" => Type::Number,
        "float" => Type::Float,
        "bool" => Type::Bool,
        "blob" => Type::Blob,
        "list" => Type::list(Type::Any),
        "dict" => Type::dict(Type::Any),
        "tuple" => Type::Tuple(Rc::default()).settled(),
        "func" => Type::func(Type::Unknown),
        "object" => Type::Object(None),
        "job" => Type::Job,
        "channel" => Type::Channel,
        "void" => Type::Void,
        "any" => Type::Any,
        _ => return inside("list<").map(Type::list).or_else(|| inside("dict<").map(Type::dict)),
    })
}

fn bit_of(value: &Value) -> Accepted {
    match value {
        Value::String(_) => STRING,
        Value::Number(0 | 1) => NUMBER | BOOL,
        Value::Number(_) => NUMBER,
        Value::Float(_) => FLOAT,
        Value::Bool(_) => BOOL,
        Value::Blob(_) => BLOB,
        Value::List(_) => LIST,
        Value::Dict(_) => DICT,
        Value::Tuple(_) => TUPLE,
        Value::Func(_) => FUNC,
        Value::Object(_) => match Type::of(value) {
            Type::Job => JOB,
            Type::Channel => CHANNEL,
            _ => OBJECT,
        },
        Value::Null | Value::None => SPECIAL,
    }
}

fn item_of(container: &Type) -> Type {
    match container {
        Type::List(item) | Type::Dict(item) => item.settled(),
        Type::Blob => Type::Number,
        Type::String => Type::String,
        _ => Type::Any,
    }
}

/// A container of the same kind that takes items of any type.
fn loosened(container: &Type) -> Type {
    match container {
        Type::List(_) => Type::list(Type::Any),
        Type::Dict(_) => Type::dict(Type::Any),
        Type::String | Type::Blob => container.clone(),
        _ => Type::Any,
    }
}

impl Parameter {
    fn named(words: &'static str) -> Option<Parameter> {
        let bit = |word: &str| KINDS.iter().position(|kind| word.split('<').next() == Some(kind)).map(|bit| 1 << bit);
        Some(match words {
            "any" => Parameter::Kinds(ANY, words),
            "line" => Parameter::Line,
            "item" => Parameter::Item,
            "new" => Parameter::NewItem,
            "same" => Parameter::Same,
            "alike" => Parameter::Alike,
            "key" => Parameter::Key,
            "place" => Parameter::Place,
            "mapper" | "test" | "visitor" | "order" => Parameter::Callback(words),
            _ => Parameter::Kinds(words.split('|').map(bit).sum::<Option<_>>()?, words),
        })
    }

    /// The kinds that it accepts once the value of the first argument is known.
    #[inline]
    fn accepted_after(self, first: &Value) -> Accepted {
        match (self, first) {
            (Parameter::Kinds(accepted, _), _) => accepted,
            (Parameter::Item, Value::Blob(_)) | (Parameter::Key, Value::List(_) | Value::Blob(_)) => NUMBER,
            (Parameter::Key, Value::Dict(_)) | (Parameter::Line, _) => STRING | NUMBER,
            (Parameter::Callback("order"), _) => STRING | FUNC,
            _ => ANY,
        }
    }
}

impl Signature {
    /// None for a row that states no types, or states them wrongly.
    pub fn of(builtin: &Builtin) -> Option<Signature> {
        let (parameters, results) = builtin.types.strip_prefix('(')?.split_once("): ")?;
        let changed = parameters.strip_prefix("mut ");
        let parameters = changed.unwrap_or(parameters).split_terminator(", ").map(Parameter::named);
        let least = *builtin.arity.start();
        Some(Signature {
            parameters: parameters.collect::<Option<_>>()?,
            changes_first: changed.is_some(),
            results,
            least,
        })
    }

    pub fn gives_nothing(&self) -> bool {
        self.results == "void"
    }

    /// Checks the types of the arguments, and gives that of the result.
    pub fn check(&self, arguments: &[Typed], origin: Origin) -> Result<Type> {
        let first = arguments.first().map_or(Type::Any, |first| first.of.clone());
        if self.changes_first && origin == Origin::Constant && first != Type::String {
            bail!("E1307: Argument 1: Trying to modify a const {first}");
        }
        let declared = if origin == Origin::Computed { loosened(&first) } else { first.settled() };
        for (index, (argument, &parameter)) in arguments.iter().zip(&self.parameters).enumerate() {
            Self::check_argument(parameter, argument, index + 1, &first, &declared)?;
        }
        let word = self.results.split('/').take(1 + arguments.len().saturating_sub(self.least)).last();
        let gains_items = matches!(self.parameters.get(1), Some(Parameter::Same | Parameter::NewItem));
        Ok(match word.unwrap_or_default() {
            "same" if gains_items => declared,
            "same" => first,
            "item" => item_of(&first),
            "items" => Type::list(item_of(&first)),
            "alike" if self.changes_first => declared,
            "alike" => loosened(&first),
            word => type_named(word).unwrap_or(Type::Any),
        })
    }

    fn check_argument(
        parameter: Parameter,
        argument: &Typed,
        position: usize,
        first: &Type,
        declared: &Type,
    ) -> Result<()> {
        let options: Vec<Type> = match (parameter, first) {
            (Parameter::Kinds(_, words), _) => words.split('|').filter_map(type_named).collect(),
            (Parameter::Line, _) => vec![Type::String, Type::Number],
            (Parameter::Callback(purpose), _) => {
                let container = if purpose == "order" { first } else { declared };
                return Self::check_callback(purpose, container, &argument.of);
            }
            (_, Type::Any | Type::Unknown) => return Ok(()),
            (Parameter::Item, _) => vec![item_of(first)],
            (Parameter::NewItem, _) => vec![item_of(declared)],
            (Parameter::Same, _) => vec![declared.clone()],
            (Parameter::Alike, _) => vec![first.settled(), loosened(first)],
            (Parameter::Key, Type::Dict(_)) => vec![Type::String, Type::Number],
            (Parameter::Place, Type::Dict(_)) => vec![Type::String],
            (Parameter::Key | Parameter::Place, _) => vec![Type::Number],
        };
        let may_be_bool = argument.code.constant().is_none_or(|value| bit_of(value) & BOOL != 0);
        let fits = |wanted: &Type| match (wanted, &argument.of) {
            (Type::Bool, Type::Number) => may_be_bool,
            (Type::Float, Type::Number) => true,
            _ => wanted.fit(&argument.of) != Fit::Never,
        };
        if options.iter().any(fits) {
            return Ok(());
        }
        let closest = options.iter().find(|wanted| wanted.same_kind(&argument.of)).unwrap_or(&options[0]);
        Err(match parameter {
            Parameter::NewItem => closest.mismatch(&argument.of),
            Parameter::Kinds(accepted, _) if NAMED_IN_FULL.contains(&accepted) => refusal(accepted, position),
            _ if matches!(closest, Type::Func(_)) => Type::func(Type::Any).argument_mismatch(&argument.of, position),
            _ => closest.argument_mismatch(&argument.of, position),
        })
    }

    /// A callback is always the second argument.
    fn check_callback(purpose: &str, container: &Type, given: &Type) -> Result<()> {
        let function = match given {
            Type::Func(function) if function.parameters.is_some() => function,
            Type::Func(_) | Type::String | Type::Any | Type::Unknown => return Ok(()),
            _ => return Err(refusal(STRING | FUNC, 2)),
        };
        if function.required > 2 || function.parameter(1).is_none() {
            bail!("E176: Invalid number of arguments");
        }
        let item = item_of(container);
        let (key, result) = match (purpose, container) {
            ("order", _) => (item.clone(), Type::Number),
            (_, Type::Any | Type::Unknown) => (Type::Any, Type::Any),
            (_, Type::Dict(_)) => (Type::String, item.clone()),
            _ => (Type::Number, item.clone()),
        };
        let result = match purpose {
            "test" => Type::Bool,
            "visitor" => Type::Unknown,

            _ => result,
        };
        let gives_well = match (&result, &function.result) {
            (Type::Unknown, _) | (Type::Bool | Type::Float, Type::Number) | (Type::Number, Type::Float) => true,
            (wanted, given) => wanted.fit(given) != Fit::Never,
        };
        let passed = [key, item];
        let takes = |(index, passed): (usize, &Type)| {
            function.parameter(index).is_some_and(|own| own.fit(passed) != Fit::Never)
        };
        if gives_well && passed.iter().enumerate().all(takes) {
            return Ok(());
        }
        let wanted = FuncType { parameters: Some(passed.into()), required: 0, rest: None, result };
        Err(Type::Func(Rc::new(wanted)).argument_mismatch(given, 2))
    }

    /// Whether some argument can only be checked when the call runs.
    pub fn needs_values(&self, arguments: &[Typed]) -> bool {
        arguments.iter().zip(&self.parameters).any(|(argument, parameter)| match *parameter {
            Parameter::Kinds(accepted, _) => accepted == BOOL || argument.of.is_dynamic() && accepted != ANY,
            Parameter::Line => argument.of != Type::Number,
            _ => false,
        })
    }

    #[inline]
    pub fn check_values(&self, arguments: &[Value], compiled: bool) -> Result<()> {
        for (index, (argument, &parameter)) in arguments.iter().zip(&self.parameters).enumerate() {
            let accepted = parameter.accepted_after(&arguments[0]);
            if accepted & bit_of(argument) == 0 {
                refuse(parameter, accepted, argument, index + 1, compiled)?;
            }
            if let (Parameter::Line, Value::String(name)) = (parameter, argument)
                && !matches!(&name[..], b"." | b"v" | b"w0" | b"w$" | [b'$', ..] | [b'\'', _, ..])
            {
                bail!("E1209: Invalid value for a line number: \"{name}\"");
            }
        }
        Ok(())
    }

    /// The type of a reference to the function.
    pub fn of_reference(builtin: &Builtin) -> FuncType {
        let result = Signature::of(builtin).and_then(|own| type_named(own.results)).unwrap_or_default();
        let parameters = Some(vec![Type::Unknown; *builtin.arity.end()]);
        FuncType { parameters, required: *builtin.arity.start(), rest: None, result }
    }
}

/// The error for a value that is none of those accepted. For any other set, the function itself has more to say.
const REFUSALS: &[(Accepted, u32, &str)] = &[
    (STRING, 1174, "String"),
    (NUMBER, 1210, "Number"),
    (BOOL, 1212, "Bool"),
    (BOOL | DICT, 1212, "Bool"),
    (LIST, 1211, "List"),
    (DICT, 1206, "Dictionary"),
    (BLOB, 1238, "Blob"),
    (JOB, 1218, "Job"),
    (JOB | CHANNEL, 1217, "Channel or Job"),
    (NUMBER | FLOAT, 1219, "Float or Number"),
    (STRING | NUMBER, 1220, "String or Number"),
    (STRING | NUMBER | DICT, 1174, "String"),
    (STRING | BLOB, 1221, "String or Blob"),
    (STRING | LIST, 1222, "String or List"),
    (STRING | DICT, 1223, "String or Dictionary"),
    (STRING | NUMBER | LIST, 1224, "String, Number or List"),
    (STRING | LIST | TUPLE | DICT, 1225, "String, List, Tuple or Dictionary"),
    (LIST | BLOB, 1226, "List or Blob"),
    (LIST | DICT | TUPLE, 1530, "List or Tuple or Dictionary"),
    (LIST | DICT | BLOB | STRING, 1251, "List, Tuple, Dictionary, Blob or String"),
    (LIST | TUPLE | DICT | BLOB | STRING, 1251, "List, Tuple, Dictionary, Blob or String"),
    (STRING | FUNC, 1256, "String or function"),
    (STRING | NUMBER | LIST | TUPLE | BLOB, 1301, "String, Number, List, Tuple or Blob"),
];

/// The sets whose error in a `:def` is the same as elsewhere.
const NAMED_IN_FULL: [Accepted; 3] = [STRING | FUNC, STRING | LIST | TUPLE | DICT, LIST | TUPLE | DICT | BLOB | STRING];

fn refusal(accepted: Accepted, position: usize) -> Error {
    let (_, code, wanted) = REFUSALS.iter().find(|refusal| refusal.0 == accepted).unwrap_or(&REFUSALS[0]);
    error!("E{code}: {wanted} required for argument {position}")
}

#[cold]
fn refuse(parameter: Parameter, accepted: Accepted, argument: &Value, position: usize, compiled: bool) -> Result<()> {
    // The functions that iterate have errors of their own for a Tuple.
    let is_own_case = accepted == LIST | DICT | BLOB | STRING && matches!(argument, Value::Tuple(_));
    if is_own_case || !REFUSALS.iter().any(|refusal| refusal.0 == accepted) {
        return Ok(());
    }
    Err(match parameter {
        Parameter::Kinds(_, words) if compiled && let Some(only) = type_named(words) => {
            only.argument_mismatch(&Type::of(argument), position)
        }
        _ => refusal(accepted, position),
    })
}
