//! `msgpackdump()` and `msgpackparse()`. What Vim script has no value for is a dictionary of `_TYPE` and `_VAL`.

use tenon_editor::value::Lock;
use tenon_editor::{Args, Blob, Builtin, Dict, Editor, List, Result, Str, Value, bail, dict, error, list};
use tenon_rpc::msgpack::{MAX_DEPTH, Problem, Token, Writer, next_token};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=2, dump, "msgpackdump({list} [, {type}]): the values as MessagePack: lines, or a Blob for `B`.")
        .types("(list, string): any"),
    Builtin::new(1..=1, parse, "msgpackparse({data}): the values in lines, or a Blob, of MessagePack.")
        .types("(any): list"),
];

const TYPES: [&str; 8] = ["nil", "boolean", "integer", "float", "string", "array", "map", "ext"];
/// A large integer is a sign and three parts, which start at these bits.
const INTEGER_PARTS: [u32; 3] = [62, 31, 0];

/// `v:msgpack_types`, whose lists mean something only by which they are.
pub fn install_types(ed: &mut Editor) {
    let types: Dict = TYPES.into_iter().map(|name| (name, List::default().into())).collect();
    types.set_lock(Lock::Fixed);
    ed.set_vvar("msgpack_types", types);
}

fn types(ed: &Editor) -> Dict {
    if let Value::Dict(types) = ed.vvar("msgpack_types") { types } else { Dict::default() }
}

fn swap_nul_and_line_feed(line: &[u8]) -> impl Iterator<Item = u8> {
    line.iter().map(|&byte| if matches!(byte, 0 | b'\n') { byte ^ b'\n' } else { byte })
}

fn to_lines(bytes: &[u8]) -> Value {
    let lines = bytes.split(|&byte| byte == b'\n').filter(|_| !bytes.is_empty());
    Value::list(lines.map(|line| Str::from(Vec::from_iter(swap_nul_and_line_feed(line)))))
}

fn from_lines(lines: &Value) -> Result<Vec<u8>> {
    Ok(Vec::from_iter(lines.to_lines()?.iter().map(|line| Vec::from_iter(swap_nul_and_line_feed(line)))).join(&b'\n'))
}

struct Dumper {
    writer: Writer,
    types: Dict,
    /// The containers being written, each with the place that has been reached in it.
    path: Vec<(usize, String)>,
}

impl Dumper {
    fn places(&self) -> (&str, String) {
        let inner = Vec::from_iter(self.path.iter().skip(1).map(|(_, place)| place.as_str())).join(", ");
        (&self.path[0].1, if inner.is_empty() { "itself".into() } else { inner })
    }

    fn inside(&mut self, container: usize, place: String, value: &Value) -> Result<()> {
        if self.path.iter().skip(1).any(|(own, _)| *own == container) || self.path.len() > MAX_DEPTH {
            let (argument, inner) = self.places();
            bail!("E5005: Unable to dump msgpackdump() argument, {argument}: container references itself in {inner}");
        }
        self.path.push((container, place));
        self.value(value)?;
        self.path.pop();
        Ok(())
    }

    fn array(&mut self, list: &List) -> Result<()> {
        self.writer.array(list.len());
        let mut items = list.to_vec().into_iter().enumerate();
        items.try_for_each(|(index, item)| self.inside(list.address(), format!("index {index}"), &item))
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::String(text) => self.writer.binary(text),
            Value::Blob(blob) => self.writer.binary(&blob.borrow()),
            Value::List(list) => self.array(list)?,
            Value::Dict(dict) if let Some((kind, value)) = self.as_special(dict) => self.special(kind, &value)?,
            Value::Dict(dict) => {
                self.writer.map(dict.len());
                for (key, item) in dict.to_vec() {
                    self.writer.text(&key);
                    self.inside(dict.address(), format!("key '{key}'"), &item)?;
                }
            }
            Value::Func(_) => {
                let (argument, inner) = self.places();
                bail!(
                    "E5004: Error while dumping msgpackdump() argument, {argument}, {inner}: attempt to dump function reference"
                )
            }
            other => self.writer.value(other),
        }
        Ok(())
    }

    fn as_special(&self, dict: &Dict) -> Option<(&'static str, Value)> {
        let Some(Value::List(kind)) = dict.get("_TYPE").filter(|_| dict.len() == 2) else { return None };
        let is_kind = |name: &&str| matches!(self.types.get(name), Some(Value::List(own)) if own.is(&kind));
        TYPES.into_iter().find(is_kind).zip(dict.get("_VAL"))
    }

    fn special(&mut self, kind: &str, value: &Value) -> Result<()> {
        let items = if let Value::List(list) = value { list.to_vec() } else { Vec::new() };
        match (kind, value, &items[..]) {
            ("nil", ..) => self.writer.value(&Value::Null),
            ("boolean", ..) => self.writer.value(&value.to_bool()?.into()),
            ("float", Value::Float(_), _) => self.writer.value(value),
            ("string", ..) => self.writer.text(&from_lines(value)?),
            ("array", Value::List(list), _) => self.array(list)?,
            ("ext", _, [code, lines]) => self.writer.extension(code.to_number()? as i8, &from_lines(lines)?),
            ("integer", _, [sign, parts @ ..]) if parts.len() == INTEGER_PARTS.len() => {
                let mut shifted = parts.iter().zip(INTEGER_PARTS);
                let size = shifted
                    .try_fold(0, |size, (part, bit)| part.to_number().map(|part| size | (part as u64) << bit))?;
                match sign.to_number()? {
                    ..0 => self.writer.integer(size.cast_signed().wrapping_neg()),
                    _ => self.writer.unsigned(size),
                }
            }
            ("map", Value::List(pairs), _) => {
                self.writer.map(items.len());
                for (index, pair) in items.iter().enumerate() {
                    let [key, item] = &Args(std::slice::from_ref(pair)).list(0)?.to_vec()[..] else {
                        bail!("E475: Invalid argument: a special map holds pairs");
                    };
                    self.inside(pairs.address(), format!("index {index}"), key)?;
                    let key = key.to_str().unwrap_or_default();
                    self.inside(pairs.address(), format!("key {key} at index {index} from special map"), item)?;
                }
            }
            _ => bail!("E475: Invalid argument: _VAL of a special {kind}"),
        }
        Ok(())
    }
}

fn dump(ed: &mut Editor, args: Args) -> Result<Value> {
    let Value::List(values) = &args[0] else { bail!("E686: Argument of msgpackdump() must be a List") };
    let mut dumper = Dumper { writer: Writer::default(), types: types(ed), path: Vec::new() };
    for (index, value) in values.to_vec().iter().enumerate() {
        dumper.inside(values.address(), format!("index {index}"), value)?;
    }
    let bytes = dumper.writer.finish();
    Ok(if args.string(1)?.contains(&b'B') { Blob::new(bytes).into() } else { to_lines(&bytes) })
}

fn read(bytes: &mut &[u8], types: &Dict, depth: usize) -> Result<Value> {
    let special =
        |kind: &str, value: Value| dict! { "_TYPE" => types.get(kind).unwrap_or_default(), "_VAL" => value }.into();
    let token = next_token(bytes).and_then(|token| if depth > MAX_DEPTH { Err(Problem::Malformed) } else { Ok(token) });
    let token = token.map_err(|problem| match problem {
        Problem::Unfinished(_) => error!("E475: Invalid argument: Incomplete msgpack string"),
        Problem::Malformed => error!("E475: Invalid argument: Failed to parse msgpack string"),
    })?;
    let mut next = || read(bytes, types, depth + 1);
    Ok(match token {
        Token::Nil => Value::Null,
        Token::Bool(flag) => flag.into(),
        Token::Float(number) => number.into(),
        Token::Integer(number) => i64::try_from(number).map(Value::from).unwrap_or_else(|_| {
            let parts = INTEGER_PARTS.map(|bit| (number >> bit & i128::from(i32::MAX)) as i64);
            special("integer", Value::list([1].into_iter().chain(parts)))
        }),
        Token::Text(text) | Token::Binary(text) if text.contains(&0) => Blob::new(text.to_vec()).into(),
        Token::Text(text) | Token::Binary(text) => text.into(),
        Token::Extension(code, data) => special("ext", list![i64::from(code), to_lines(data)]),
        Token::Array(length) => (0..length).map(|_| next()).collect::<Result<Vec<_>>>()?.into(),
        Token::Map(length) => {
            let pairs = (0..length).map(|_| Ok((next()?, next()?))).collect::<Result<Vec<_>>>()?;
            let named = |(key, value): &(Value, Value)| {
                if let Value::String(key) = key { Some((key.clone(), value.clone())) } else { None }
            };
            match pairs.iter().filter_map(named).collect::<Dict>() {
                dict if dict.len() == length => dict.into(),
                _ => special("map", Value::list(pairs.into_iter().map(|(key, value)| list![key, value]))),
            }
        }
    })
}

fn parse(ed: &mut Editor, args: Args) -> Result<Value> {
    let bytes = match &args[0] {
        Value::Blob(blob) => blob.borrow().clone(),
        lines @ Value::List(_) => from_lines(lines)?,
        _ => bail!("E899: Argument of msgpackparse() must be a List or Blob"),
    };
    let (mut rest, types, mut values) = (&bytes[..], types(ed), Vec::new());
    while !rest.is_empty() {
        values.push(read(&mut rest, &types, 0)?);
    }
    Ok(values.into())
}
