//! The types that Vim9 script expects of the arguments of builtin functions, and those of their results.

use tenon_editor::value::{Fit, Type};
use tenon_editor::{Builtin, Result, Value, bail};

use super::Typed;

/// What a parameter accepts: a bit for each of [`WORDS`].
type Accepted = u16;

const WORDS: [&str; 15] = [
    "string", "number", "float", "bool", "list", "blob", "dict", "tuple", "func", "object", "job", "channel", "any",
    "item", "same",
];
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
const ANY: Accepted = 1 << 12;
const ITEM: Accepted = 1 << 13;
const SAME: Accepted = 1 << 14;

/// What [`Builtin::types`] says.
pub struct Signature {
    /// Each also as it is written, since a message names the first of its types.
    parameters: Vec<(Accepted, &'static str)>,
    result: &'static str,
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
        "tuple" => Type::Tuple(std::rc::Rc::default()).settled(),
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
        Value::Null | Value::None => 0,
    }
}

fn item_of(container: &Type) -> Type {
    match container {
        Type::List(item) | Type::Dict(item) => item.settled(),
        Type::Blob => Type::Number,
        _ => Type::Any,
    }
}

impl Signature {
    /// None for a row that states no types, or states them wrongly.
    pub fn of(builtin: &Builtin) -> Option<Signature> {
        let (parameters, result) = builtin.types.strip_prefix('(')?.split_once("): ")?;
        let bit = |word| WORDS.iter().position(|&known| known == word).map(|bit| 1 << bit);
        let parameters =
            parameters.split_terminator(", ").map(|words| Some((words.split('|').map(bit).sum::<Option<_>>()?, words)));
        Some(Signature { parameters: parameters.collect::<Option<_>>()?, result })
    }

    /// Checks the types of the arguments, and gives that of the result.
    pub fn check(&self, arguments: &[Typed], first_is_declared: bool) -> Result<Type> {
        let first = arguments.first().map_or(Type::Any, |first| first.of.clone());
        // A literal container takes items of any type: only a variable has promised to hold one.
        let declared = if first_is_declared { first.clone() } else { Type::Any };
        for (index, (argument, &(accepted, words))) in arguments.iter().zip(&self.parameters).enumerate() {
            let options: Vec<Type> = match accepted {
                ITEM => vec![item_of(&declared)],
                SAME if declared.is_dynamic() => continue,
                SAME => vec![declared.settled()],
                _ => words.split('|').filter_map(type_named).collect(),
            };
            let may_be_bool = argument.code.constant().is_none_or(|value| bit_of(value) & BOOL != 0);
            let fits = |wanted: &Type| {
                wanted.fit(&argument.of) != Fit::Never
                    || *wanted == Type::Bool && argument.of == Type::Number && may_be_bool
            };
            if !options.iter().any(fits) {
                return Err(if accepted == ITEM && self.parameters.len() == 2 {
                    options[0].mismatch(&argument.of)
                } else {
                    options[0].argument_mismatch(&argument.of, index + 1)
                });
            }
        }
        Ok(match self.result {
            "same" => first,
            "item" if arguments.len() == 2 => item_of(&first),
            "alike" => match first {
                Type::List(_) => Type::list(Type::Any),
                Type::Dict(_) => Type::dict(Type::Any),
                Type::String | Type::Blob => first,
                _ => Type::Any,
            },
            word => type_named(word).unwrap_or(Type::Any),
        })
    }

    /// Whether some argument can only be checked when the call runs.
    pub fn needs_values(&self, arguments: &[Typed]) -> bool {
        arguments
            .iter()
            .zip(&self.parameters)
            .any(|(argument, &(accepted, _))| accepted == BOOL || argument.of.is_dynamic() && accepted < ANY)
    }

    #[inline]
    pub fn check_values(&self, arguments: &[Value], compiled: bool) -> Result<()> {
        for (index, (argument, &(accepted, words))) in arguments.iter().zip(&self.parameters).enumerate() {
            if accepted < ANY && accepted & bit_of(argument) == 0 {
                refuse(accepted, words, argument, index + 1, compiled)?;
            }
        }
        Ok(())
    }
}

/// The error for a value that is none of those accepted. For any other set, the function itself has more to say.
const REFUSALS: &[(Accepted, u32, &str)] = &[
    (STRING, 1174, "String"),
    (NUMBER, 1210, "Number"),
    (BOOL, 1212, "Bool"),
    (LIST, 1211, "List"),
    (DICT, 1206, "Dictionary"),
    (BLOB, 1238, "Blob"),
    (JOB, 1218, "Job"),
    (JOB | CHANNEL, 1217, "Channel or Job"),
    (NUMBER | FLOAT, 1219, "Float or Number"),
    (STRING | NUMBER, 1220, "String or Number"),
    (STRING | BLOB, 1221, "String or Blob"),
    (STRING | LIST, 1222, "String or List"),
    (STRING | DICT, 1223, "String or Dictionary"),
    (STRING | NUMBER | LIST, 1224, "String, Number or List"),
    (LIST | BLOB, 1226, "List or Blob"),
    (LIST | DICT | TUPLE, 1530, "List or Tuple or Dictionary"),
    (STRING | FUNC, 1256, "String or function"),
];

#[cold]
fn refuse(accepted: Accepted, words: &str, argument: &Value, position: usize, compiled: bool) -> Result<()> {
    let Some((_, code, wanted)) = REFUSALS.iter().find(|refusal| refusal.0 == accepted) else { return Ok(()) };
    match type_named(words) {
        Some(only) if compiled => Err(only.argument_mismatch(&Type::of(argument), position)),
        _ => bail!("E{code}: {wanted} required for argument {position}"),
    }
}
