//! Digraphs: the mnemonics of RFC 1345 and a few more, and those that the user adds. `:ascii` names them too.

use tenon_sdk::{ByteSlice, Host, Invocation, Result, Value, Window, bail, list};

/// Each entry is the two characters and then the code in hexadecimal.
const DEFAULTS: &str = include_str!("digraphs.txt");
const TABLE: &str = "digraph";

type Digraph = ([char; 2], char);

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("digraphs", command)?;
    host.implement_commands("ascii", |host, _| ascii(host))?;
    host.implement_function("digraph_get", |host, given| Ok(get(host, name_from(&given[0])?)?.to_string()))?;
    host.implement_function("digraph_set", set_from)?;
    host.implement_function("digraph_setlist", |host, given| {
        let is_pair = |item: &Value| item.items().len() == 2;
        match &given[0] {
            Value::List(pairs) if pairs.iter().all(is_pair) => {
                pairs.iter().try_fold(true, |_, pair| set_from(host, pair))
            }
            _ => bail!("E1216: digraph_setlist() argument must be a list of lists with two items"),
        }
    })?;
    host.implement_function("digraph_getlist", |host, given| {
        let listed = match given[0] {
            Value::Null | Value::Bool(false) | Value::Number(0) => user_defined(host)?,
            Value::Bool(true) | Value::Number(1) => all(host)?,
            _ => bail!("E1212: Bool required for argument 1"),
        };
        Ok(listed
            .into_iter()
            .map(|(name, result)| list![String::from_iter(name), result.to_string()])
            .collect::<Value>())
    })
}

fn defaults() -> impl Iterator<Item = Digraph> {
    DEFAULTS.split_ascii_whitespace().filter_map(|entry| {
        let (name, code) = entry.split_at_checked(2)?;
        let result = char::from_u32(u32::from_str_radix(code, 16).ok()?)?;
        Some(([name.as_bytes()[0].into(), name.as_bytes()[1].into()], result))
    })
}

fn user_defined(host: &mut Host) -> Result<Vec<Digraph>> {
    let digraph = |entry: &Value| Some((name_from(&entry[0]).ok()?, entry[1].bytes().chars().next()?));
    Ok(host.call("plugin_stored", (TABLE,))?.items().iter().filter_map(digraph).collect())
}

/// The defaults that the user has not replaced, and then the user's.
fn all(host: &mut Host) -> Result<Vec<Digraph>> {
    let own = user_defined(host)?;
    Ok(defaults().filter(|(name, _)| own.iter().all(|(other, _)| other != name)).chain(own.iter().copied()).collect())
}

/// In either order; the second character when there is none.
fn get(host: &mut Host, [first, second]: [char; 2]) -> Result<char> {
    let own = user_defined(host)?;
    let find = |name| own.iter().copied().chain(defaults()).find(|digraph| digraph.0 == name).map(|digraph| digraph.1);
    let with_high_bit = match [first, second] {
        [' ', other] | [other, ' '] if other.is_ascii() => Some(char::from(other as u8 | 0x80)),
        _ => None,
    };
    Ok(find([first, second]).or_else(|| find([second, first])).or(with_high_bit).unwrap_or(second))
}

fn set(host: &mut Host, name: [char; 2], result: char) -> Result<()> {
    if name.contains(&'\x1b') {
        bail!("E104: Escape not allowed in digraph");
    }
    crate::store(host, TABLE, String::from_iter(name).as_bytes(), result.to_string())
}

fn name_from(value: &Value) -> Result<[char; 2]> {
    let text = value.to_text()?;
    let [first, second] = text.chars().collect::<Vec<_>>()[..] else {
        bail!("E1214: Digraph must be just two characters: {text}")
    };
    Ok([first, second])
}

fn set_from(host: &mut Host, pair: &Value) -> Result<bool> {
    let (name, text) = (name_from(&pair[0])?, pair[1].to_text()?);
    let [result] = text.chars().collect::<Vec<_>>()[..] else { bail!("E1215: Digraph must be one character: {text}") };
    set(host, name, result).map(|()| true)
}

fn command(host: &mut Host, call: &Invocation) -> Result<()> {
    if call.arguments.is_empty() {
        return show_all(host);
    }
    let text = call.arguments.to_str_lossy();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let mut letters = rest.chars();
        let (Some(first), Some(second)) = (letters.next(), letters.next()) else {
            bail!("E1214: Digraph must be just two characters: {rest}")
        };
        rest = letters.as_str().trim_start();
        let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        match digits.parse().ok().and_then(char::from_u32) {
            Some(result) => set(host, [first, second], result)?,
            None if [first, second].contains(&'\x1b') => bail!("E104: Escape not allowed in digraph"),
            None => bail!("E39: Number expected"),
        }
        rest = after.trim_start();
    }
    Ok(())
}

fn printable(host: &mut Host, c: char) -> Result<String> {
    Ok(host.call("strtrans", (c.to_string(),))?.text().into_owned())
}

fn show_all(host: &mut Host) -> Result<()> {
    const CELL: usize = 13;
    let mut cells = Vec::new();
    for ([first, second], result) in all(host)? {
        let shown = printable(host, result)?;
        let width = host.call("strwidth", (&shown,))?.size();
        let code = format!("{} {:3}", " ".repeat(2_usize.saturating_sub(width)), u32::from(result));
        cells.push(format!("{first}{second} {shown}{code}{}", " ".repeat(CELL.saturating_sub(3 + width + code.len()))));
    }
    let per_row = (host.option_value("columns")?.size() / CELL).max(1);
    cells.chunks(per_row).try_for_each(|row| host.echo_line(&[(row.concat().trim_end().as_bytes(), "")]))
}

/// The character under the cursor, and each that combines with it.
fn ascii(host: &mut Host) -> Result<()> {
    let cursor = Window::CURRENT.cursor(host)?;
    let rest = host.current_buffer().line(host, cursor.line)?.get(cursor.column..).unwrap_or_default().to_vec();
    let (cluster, mut parts) = (host.call("strcharpart", (rest.as_slice(), 0, 1, 1))?, Vec::new());
    let digraphs = [user_defined(host)?, all(host)?].concat();
    for (index, c) in cluster.bytes().chars().enumerate() {
        let is_line_feed = c == '\r' && host.option_value("fileformat")?.bytes() == b"mac";
        let (code, shown) = match c {
            _ if is_line_feed => (10, "^J".to_owned()),
            '\n' => (0, printable(host, c)?),
            _ => (u32::from(c), printable(host, c)?),
        };
        let digraph = digraphs.iter().find(|digraph| code != 0 && u32::from(digraph.1) == code);
        let digraph = digraph.map(|([first, second], _)| format!(", Digr {first}{second}"));
        let (octal, digraph) = (if digraph.is_some() { "Oct" } else { "Octal" }, digraph.unwrap_or_default());
        let (base, width) = (if index > 0 { " " } else { "" }, if code > 0xffff { 8 } else { 4 });
        parts.push(match c.is_ascii() {
            true => format!("<{shown}>  {code},  Hex {code:02x},  {octal} {code:03o}{digraph}"),
            false => format!("<{base}{shown}> {code}, Hex {code:0width$x}, {octal} {code:o}{digraph}"),
        });
    }
    host.call("echo_short", (if parts.is_empty() { "NUL".into() } else { parts.join(" ") },)).map(drop)
}
