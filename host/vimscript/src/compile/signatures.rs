//! The types that Vim9 script expects of the arguments of builtin functions, and those of their results.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use tenon_editor::value::{Fit, Type};
use tenon_editor::{Result, Value, bail};

use super::Typed;
use crate::runtime::compare::kind_name;

/// Each row is `names(arguments) result`. An argument is a set of letters, which `kind` explains; `i` is an item of the
/// first argument and `=` is of the same type as it. A result is a letter, after `l` or `d` for each container around
/// it; `1` is the type of the first argument.
const TABLE: &str = include_str!("signatures.txt");

pub struct Signature {
    parameters: Vec<&'static str>,
    result: &'static str,
}

pub fn find(name: &str) -> Option<&'static Signature> {
    static ROWS: OnceLock<FxHashMap<&'static str, Signature>> = OnceLock::new();
    let parse = |row: &'static str| {
        let (names, rest) = row.split_once('(').unwrap_or_default();
        let (parameters, result) = rest.split_once(") ").unwrap_or_default();
        names
            .split_whitespace()
            .map(move |name| (name, Signature { parameters: parameters.split_whitespace().collect(), result }))
    };
    ROWS.get_or_init(|| TABLE.lines().flat_map(parse).collect()).get(name)
}

/// Whether the function accepts a class or a type alias.
pub fn takes_types(name: &str) -> bool {
    matches!(name, "type" | "typename" | "string" | "instanceof")
}

fn kind(letter: u8) -> Type {
    match letter {
        b's' => Type::String,
        b'n' => Type::Number,
        b'f' => Type::Float,
        b'b' => Type::Bool,
        b'z' => Type::Blob,
        b'l' => Type::list(Type::Any),
        b'd' => Type::dict(Type::Any),
        b't' => Type::Tuple(std::rc::Rc::default()).settled(),
        b'F' => Type::func(Type::Unknown),
        b'o' => Type::Object(None),
        b'j' => Type::Job,
        b'h' => Type::Channel,
        b'v' => Type::Void,
        _ => Type::Any,
    }
}

fn letter_of(value: &Value) -> u8 {
    match value {
        Value::String(_) => b's',
        Value::Number(_) => b'n',
        Value::Float(_) => b'f',
        Value::Bool(_) => b'b',
        Value::Blob(_) => b'z',
        Value::List(_) => b'l',
        Value::Dict(_) => b'd',
        Value::Tuple(_) => b't',
        Value::Func(_) => b'F',
        Value::Object(_) => b'o',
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
    /// Checks the types of the arguments, and gives that of the result.
    pub fn check(&self, arguments: &[Typed], first_is_declared: bool) -> Result<Type> {
        let first = arguments.first().map_or(Type::Any, |first| first.of.clone());
        // A literal container takes items of any type: only a variable has promised to hold one.
        let declared = if first_is_declared { first.clone() } else { Type::Any };
        for (index, (argument, &letters)) in arguments.iter().zip(&self.parameters).enumerate() {
            let options: Vec<Type> = match letters {
                "i" => vec![item_of(&declared)],
                "=" if declared.is_dynamic() => continue,
                "=" => vec![declared.settled()],
                _ => letters.bytes().map(kind).collect(),
            };
            let fits = |wanted: &Type| {
                wanted.fit(&argument.of) != Fit::Never || *wanted == Type::Bool && argument.of == Type::Number
            };
            if !options.iter().any(fits) {
                return Err(if letters == "i" && self.parameters.len() == 2 {
                    options[0].mismatch(&argument.of)
                } else {
                    options[0].argument_mismatch(&argument.of, index + 1)
                });
            }
        }
        Ok(match self.result.as_bytes() {
            b"1" => first,
            b"i" if arguments.len() == 2 => item_of(&first),
            b"c" if first.is_container() && !matches!(first, Type::Tuple(_)) => kind(kind_name(&first).as_bytes()[0]),
            b"c" if matches!(first, Type::String | Type::Blob) => first,
            [containers @ .., last] => containers.iter().rfold(kind(*last), |item, container| {
                if *container == b'l' { Type::list(item) } else { Type::dict(item) }
            }),
            [] => Type::Any,
        })
    }

    /// Whether some argument can only be checked when the call runs.
    pub fn needs_values(&self, arguments: &[Typed]) -> bool {
        arguments
            .iter()
            .zip(&self.parameters)
            .any(|(argument, &letters)| letters == "b" || argument.of.is_dynamic() && !"a i =".contains(letters))
    }

    #[inline]
    pub fn check_values(&self, arguments: &[Value], compiled: bool) -> Result<()> {
        for (index, (argument, letters)) in arguments.iter().zip(&self.parameters).enumerate() {
            let letter = letter_of(argument);
            let accepts = |wanted| {
                wanted == letter
                    || matches!(wanted, b'a' | b'i' | b'=')
                    || wanted == b'b' && matches!(argument, Value::Number(0 | 1))
            };
            if !letters.bytes().any(accepts) {
                return refuse(letters, argument, index + 1, compiled);
            }
        }
        Ok(())
    }
}

#[cold]
fn refuse(letters: &str, argument: &Value, position: usize, compiled: bool) -> Result<()> {
    let (code, wanted) = match letters {
        "s" => (1174, "String"),
        "n" => (1210, "Number"),
        "b" => (1212, "Bool"),
        "l" => (1211, "List"),
        "d" => (1206, "Dictionary"),
        "z" => (1238, "Blob"),
        "nf" => (1219, "Float or Number"),
        "sn" => (1220, "String or Number"),
        "sl" => (1222, "String or List"),
        "lz" => (1226, "List or Blob"),
        "ldt" => (1530, "List or Tuple or Dictionary"),
        "sF" => (1256, "String or function"),
        // The function itself has more to say.
        _ => return Ok(()),
    };
    if compiled && letters.len() == 1 {
        return Err(kind(letters.as_bytes()[0]).argument_mismatch(&Type::of(argument), position));
    }
    bail!("E{code}: {wanted} required for argument {position}")
}
