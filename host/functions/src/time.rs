//! Clocks and dates.

use std::ffi::CString;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, list};

pub static ROWS: &[Builtin] = &[
    Builtin::new(0..=0, |_, _| Ok((since_epoch().as_secs() as i64).into()), "localtime(): the seconds since 1970.")
        .types("(): number"),
    Builtin::new(1..=2, strftime, "strftime({format} [, {time}]): a time as text, as C's strftime() gives it.")
        .types("(string, number): string"),
    Builtin::new(2..=2, strptime, "strptime({format}, {timestring}): the seconds since 1970 of a time in text, or 0.")
        .types("(string, string): number"),
    Builtin::new(
        0..=2,
        reltime,
        "reltime([{start} [, {end}]]): the present moment, the time since {start}, or that between the two.",
    )
    .types("(list<number>, list<number>): list"),
    Builtin::new(
        1..=1,
        |_, args| Ok(seconds(&args[0])?.into()),
        "reltimefloat({time}): a result of reltime() in seconds.",
    )
    .types("(list<number>): float"),
    Builtin::new(
        1..=1,
        |_, args| Ok(format!("{:10.6}", seconds(&args[0])?).into()),
        "reltimestr({time}): a result of reltime() in seconds, as text.",
    )
    .types("(list<number>): string"),
];

const NANOSECONDS: i128 = 1_000_000_000;
const MAX_TIME_TEXT: usize = 256;

unsafe extern "C" {
    fn tzset();
}

fn since_epoch() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

fn nanoseconds(time: &Value) -> Result<i128> {
    match &Args(std::slice::from_ref(time)).list(0)?.to_vec()[..] {
        [whole, fraction] => Ok(i128::from(whole.to_number()?) * NANOSECONDS + i128::from(fraction.to_number()?)),
        _ => bail!("E474: Invalid argument"),
    }
}

fn seconds(time: &Value) -> Result<f64> {
    Ok(nanoseconds(time)? as f64 / NANOSECONDS as f64)
}

fn reltime(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    if args.iter().any(|time| !matches!(time, Value::List(_))) {
        return Ok(list![]);
    }
    let end = args.get(1).map_or(Ok(since_epoch().as_nanos() as i128), nanoseconds)?;
    let elapsed = end - args.first().map_or(Ok(0), nanoseconds)?;
    Ok(list![elapsed.div_euclid(NANOSECONDS) as i64, elapsed.rem_euclid(NANOSECONDS) as i64])
}

fn c_string(args: Args<'_>, index: usize) -> Result<CString> {
    Ok(CString::new(args.string(index)?.into_vec()).unwrap_or_default())
}

fn strftime(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (format, time) = (c_string(args, 0)?, args.number_or(1, since_epoch().as_secs() as i64)?);
    let mut text = [0_u8; MAX_TIME_TEXT];
    // SAFETY: all zeros is a valid `tm`, each pointer is to a live local, and `strftime` is told the size of `text`.
    let length = unsafe {
        let mut parts: libc::tm = std::mem::zeroed();
        tzset();
        if libc::localtime_r(&time, &mut parts).is_null() {
            return Ok("(Invalid)".into());
        }
        libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), &parts)
    };
    Ok(text[..length].into())
}

fn strptime(_: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (format, text) = (c_string(args, 0)?, c_string(args, 1)?);
    // SAFETY: all zeros is a valid `tm`, and both strings end in NUL and outlive the calls.
    let time = unsafe {
        let mut parts = libc::tm { tm_isdst: -1, ..std::mem::zeroed() };
        if libc::strptime(text.as_ptr(), format.as_ptr(), &mut parts).is_null() { -1 } else { libc::mktime(&mut parts) }
    };
    Ok(if time == -1 { 0 } else { time }.into())
}
