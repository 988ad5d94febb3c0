//! Arithmetic on Numbers and Floats, and reading them from text.

use tenon_editor::{Args, Builtin, Editor, Error, List, Result, Value, bail};
use tenon_text::chars::skip_blanks;

use crate::arguments::Exact;

macro_rules! float {
    ($method:ident, $doc:literal) => {
        Builtin::new(1..=1, |_, args| Ok(args.float(0)?.$method().into()), $doc).types("(number|float): float")
    };
}

pub static ROWS: &[Builtin] = &[
    float!(acos, "acos({expr}): the arc cosine, in radians."),
    float!(asin, "asin({expr}): the arc sine, in radians."),
    float!(atan, "atan({expr}): the arc tangent, in radians."),
    float!(ceil, "ceil({expr}): {expr} rounded up."),
    float!(cos, "cos({expr}): the cosine of an angle in radians."),
    float!(cosh, "cosh({expr}): the hyperbolic cosine."),
    float!(exp, "exp({expr}): e to the power {expr}."),
    float!(floor, "floor({expr}): {expr} rounded down."),
    float!(ln, "log({expr}): the natural logarithm."),
    float!(log10, "log10({expr}): the logarithm to base 10."),
    float!(round, "round({expr}): the nearest whole Float, away from zero when halfway."),
    float!(sin, "sin({expr}): the sine of an angle in radians."),
    float!(sinh, "sinh({expr}): the hyperbolic sine."),
    float!(sqrt, "sqrt({expr}): the square root."),
    float!(tan, "tan({expr}): the tangent of an angle in radians."),
    float!(tanh, "tanh({expr}): the hyperbolic tangent."),
    float!(trunc, "trunc({expr}): {expr} rounded towards zero."),
    Builtin::new(
        2..=2,
        |_, args| Ok(args.float(0)?.atan2(args.float(1)?).into()),
        "atan2({y}, {x}): the arc tangent of {y} / {x}.",
    )
    .types("(number|float, number|float): float"),
    Builtin::new(
        2..=2,
        |_, args| Ok((args.float(0)? % args.float(1)?).into()),
        "fmod({x}, {y}): the remainder of {x} / {y}.",
    )
    .types("(number|float, number|float): float"),
    Builtin::new(
        2..=2,
        |_, args| Ok(args.float(0)?.powf(args.float(1)?).into()),
        "pow({x}, {y}): {x} to the power {y}.",
    )
    .types("(number|float, number|float): float"),
    Builtin::new(
        1..=1,
        |_, args| Ok((args.float(0)? as i64).max(-i64::MAX).into()),
        "float2nr({expr}): {expr} without its fraction.",
    )
    .types("(number|float): number"),
    Builtin::new(
        1..=1,
        |_, args| Ok(Value::flag(matches!(args[0], Value::Float(x) if x.is_nan()))),
        "isnan({expr}): whether {expr} is not a number.",
    )
    .types("(number|float): number"),
    Builtin::new(1..=1, isinf, "isinf({expr}): 1 for positive infinity, -1 for negative, and otherwise 0.")
        .types("(number|float): number"),
    Builtin::new(1..=1, abs, "abs({expr}): {expr} without its sign.").types("(number|float): same"),
    Builtin::new(2..=2, |_, args| Ok((args.number(0)? & args.number(1)?).into()), "and({expr}, {expr}): bitwise AND.")
        .types("(number, number): number"),
    Builtin::new(2..=2, |_, args| Ok((args.number(0)? | args.number(1)?).into()), "or({expr}, {expr}): bitwise OR.")
        .types("(number, number): number"),
    Builtin::new(
        2..=2,
        |_, args| Ok((args.number(0)? ^ args.number(1)?).into()),
        "xor({expr}, {expr}): bitwise exclusive OR.",
    )
    .types("(number, number): number"),
    Builtin::new(1..=1, |_, args| Ok((!args.number(0)?).into()), "invert({expr}): bitwise NOT.")
        .types("(number): number"),
    Builtin::new(1..=3, str2nr, "str2nr({string} [, {base} [, {quoted}]]): the Number that {string} starts with.")
        .types("(string, number, bool): number"),
    Builtin::new(1..=2, str2float, "str2float({string} [, {quoted}]): the Float that {string} starts with.")
        .types("(string, bool): float"),
    Builtin::new(0..=1, rand, "rand([{seed}]): a random number of 32 bits. It advances {seed}, which srand() gives.")
        .types("(list<number>): number"),
    Builtin::new(0..=1, srand, "srand([{expr}]): a seed for rand(), the same for the same {expr}.")
        .types("(number): list<number>"),
];

fn isinf(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::Number(
        if let Value::Float(x) = args[0]
            && x.is_infinite()
        {
            x.signum() as i64
        } else {
            0
        },
    ))
}

fn abs(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(if let Value::Float(x) = args[0] { x.abs().into() } else { args.number(0)?.wrapping_abs().into() })
}

/// Whether the text is negative, and what follows its sign.
fn signed(text: &[u8]) -> (bool, &[u8]) {
    match skip_blanks(text) {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', skip_blanks(rest)),
        rest => (false, rest),
    }
}

/// The text without the quotes that stand between digits.
fn unquoted(text: &[u8], quoted: bool) -> Vec<u8> {
    let is_digit = |at: Option<usize>| at.and_then(|at| text.get(at)).is_some_and(u8::is_ascii_hexdigit);
    let separates = |at: usize| {
        quoted
            && text[at] == b'\''
            && !text[..at].contains(&b'.')
            && is_digit(at.checked_sub(1))
            && is_digit(Some(at + 1))
    };
    (0..text.len()).filter(|&at| !separates(at)).map(|at| text[at]).collect()
}

fn str2nr(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (radix, prefix) = match args.number_or(1, 10)? {
        2 => (2, b'b'),
        8 => (8, b'o'),
        10 => (10, 0),
        16 => (16, b'x'),
        _ => bail!("E474: Invalid argument"),
    };
    let text = unquoted(&args.string(0)?, args.flag(2)?);
    let (negative, mut digits) = signed(&text);
    if let [b'0', letter, rest @ ..] = digits
        && letter.eq_ignore_ascii_case(&prefix)
    {
        digits = rest;
    }
    let values = digits.iter().map_while(|&digit| char::from(digit).to_digit(radix));
    let number = values.fold(0_i64, |sum, digit| sum.saturating_mul(radix.into()).saturating_add(digit.into()));
    Ok(if negative { -number } else { number }.into())
}

fn str2float(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let text = unquoted(&args.string(0)?, args.flag(1)?);
    let (negative, text) = signed(&text);
    let length = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b".+-".contains(byte)).count();
    let parse = |end: usize| str::from_utf8(&text[..end]).ok()?.parse::<f64>().ok();
    let hexadecimal = text.starts_with(b"0x").then(|| tenon_editor::value::parse_number(text).0 as f64);
    let number = hexadecimal.or_else(|| (1..=length.min(MAX_FLOAT_LENGTH)).rev().find_map(parse)).unwrap_or(0.0);
    Ok(if negative { -number } else { number }.into())
}

const MAX_FLOAT_LENGTH: usize = 400;

/// The state of xoshiro128**, the generator that Vim's manual names.
struct Generator([u32; 4]);

impl Default for Generator {
    fn default() -> Generator {
        use std::hash::BuildHasher;
        Generator::from_seed(std::hash::RandomState::new().hash_one(0) as u32)
    }
}

impl Generator {
    /// Spreads a seed over the state with splitmix32.
    fn from_seed(mut seed: u32) -> Generator {
        Generator(std::array::from_fn(|_| {
            seed = seed.wrapping_add(0x9e37_79b9);
            let mixed = (seed ^ seed >> 16).wrapping_mul(0x85eb_ca6b);
            let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
            mixed ^ mixed >> 16
        }))
    }

    fn of_list(list: &List) -> Option<Generator> {
        let word = |item: &Value| if let Value::Number(word) = item { Some(*word as u32) } else { None };
        list.to_vec().iter().map(word).collect::<Option<Vec<_>>>()?.try_into().ok().map(Generator)
    }

    fn next(&mut self) -> u32 {
        let [x, y, z, w] = self.0;
        let (z, w) = (z ^ x, w ^ y);
        self.0 = [x ^ w, y ^ z, z ^ y << 9, w.rotate_left(11)];
        y.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
    }
}

fn rand(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let Some(seed) = args.first() else { return Ok(ed.state::<Generator>().next().into()) };
    let Value::List(list) = seed else { return Err(Error::invalid_argument(&seed.to_display()?)) };
    let Some(mut generator) = Generator::of_list(list) else {
        return Err(Error::invalid_argument(&seed.to_display()?));
    };
    let number = generator.next();
    list.borrow_mut().items = generator.0.map(Value::from).into();
    Ok(number.into())
}

fn srand(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    Ok(Value::list(if args.is_empty() { Generator::default() } else { Generator::from_seed(args.number(0)? as u32) }.0))
}
