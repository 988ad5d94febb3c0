//! The commands that make a list from a file, a buffer, an expression or a program.

use crate::errorformat::{self, Tail};
use crate::list::{Entry, Stack, location_or_new, push_list, quickfix, stack_for};
use crate::{jump, search, window};
use tenon_sdk::{BString, Buffer, ByteSlice, Error, Host, Invocation, Result, Scope, Value, bail, leading_number};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("cfile lfile cgetfile lgetfile caddfile laddfile", from_file)?;
    host.implement_commands("cbuffer lbuffer cgetbuffer lgetbuffer caddbuffer laddbuffer", from_buffer)?;
    host.implement_commands("cexpr lexpr cgetexpr lgetexpr caddexpr laddexpr", from_expression)?;
    host.implement_commands("make lmake grep lgrep grepadd lgrepadd", from_program)
}

/// The command as it was typed, which is the title of most lists.
pub fn as_typed(call: &Invocation) -> BString {
    [b":", call.name.as_bytes(), b" ", &call.arguments].concat().trim_ascii_end().into()
}

/// Puts what `gather` finds in the list, between the events of the command. Returns how many entries that was.
pub fn fill(
    host: &mut Host,
    call: &Invocation,
    jumps: bool,
    gather: impl FnOnce(&mut Host, &mut Tail) -> Result<(BString, Vec<Entry>)>,
) -> Result<usize> {
    host.fire("QuickFixCmdPre", &call.name)?;
    let adds = call.name.contains("add");
    let continued = stack_for(host, call).ok().filter(|_| adds);
    let mut tail = continued.and_then(|stack| stack.borrow().list().map(Tail::of)).unwrap_or_default();
    let (title, entries) = gather(host, &mut tail)?;
    let (count, here) = (entries.len(), host.current_window());
    let stack: Stack = if call.name.starts_with('l') { location_or_new(host, here) } else { quickfix(host) };
    if !adds || stack.borrow().lists.is_empty() {
        push_list(host, &stack, title)?;
    }
    let current = stack.borrow().current;
    tail.put_back(&mut stack.borrow_mut().lists[current]);
    stack.borrow_mut().lists[current].add(entries);
    let id = stack.borrow().lists[current].id;
    window::refresh_after(host, &stack, adds)?;
    host.fire("QuickFixCmdPost", &call.name)?;
    // An autocommand may have gone to another list, or emptied this one.
    let own = stack.borrow().lists.iter().position(|list| jumps && list.id == id && !list.entries.is_empty());
    let Some(own) = own else { return Ok(count) };
    if std::mem::replace(&mut stack.borrow_mut().current, own) != own {
        window::refresh(host, &stack)?;
    }
    let index = stack.borrow().lists.get(own).map_or(0, |list| list.index);
    jump::go(host, &stack, index, jump::Held::Refuse.unless_forced(call)).map(|()| count)
}

/// `read` gives the lines, and the title of a new list.
fn from_lines(
    host: &mut Host,
    call: &Invocation,
    read: impl FnOnce(&mut Host) -> Result<(BString, Vec<BString>)>,
) -> Result<()> {
    let jumps = !call.name.contains("add") && !call.name.contains("get");
    let gather = |host: &mut Host, tail: &mut Tail| {
        let (title, lines) = read(host)?;
        let format = host.option_value("errorformat")?;
        Ok((title, errorformat::parse(host, format.bytes(), &lines, tail)?))
    };
    fill(host, call, jumps, gather).map(drop)
}

fn lines_of(text: &[u8]) -> Vec<BString> {
    text.lines().map(BString::from).collect()
}

/// Whatever is no string is passed over.
pub fn strings_in(items: Vec<Value>) -> Vec<BString> {
    items.into_iter().filter_map(|item| if let Value::String(line) = item { Some(line) } else { None }).collect()
}

/// Its lines, converted from 'makeencoding'.
fn read_error_file(host: &mut Host, name: &[u8]) -> Result<Vec<BString>> {
    if !name.to_path().is_ok_and(|path| path.exists()) {
        bail!("E40: Can't open errorfile {}", name.as_bstr());
    }
    let encoding = host.option_value("makeencoding")?;
    Ok(lines_of(host.call("readtext", (name, encoding))?.bytes()))
}

fn from_file(host: &mut Host, call: &Invocation) -> Result<()> {
    if !call.arguments.is_empty() {
        host.call(
            "as_caller",
            ("nvim_set_option_value", tenon_sdk::list!["errorfile", &call.arguments, tenon_sdk::dict! {}]),
        )?;
    }
    from_lines(host, call, |host| {
        let name = host.option(Scope::Global, "errorfile")?;
        Ok((as_typed(call), read_error_file(host, name.bytes())?))
    })
}

fn from_buffer(host: &mut Host, call: &Invocation) -> Result<()> {
    from_lines(host, call, |host| {
        let buffer =
            if call.arguments.is_empty() { host.current_buffer() } else { Buffer(leading_number(&call.arguments).0) };
        if buffer.0 <= 0 || !buffer.exists(host)? {
            bail!("E474: Invalid argument");
        }
        if !buffer.is_loaded(host)? {
            bail!("E681: Buffer is not loaded");
        }
        let wanted = if call.count.is_some() { *call.range.start()..call.range.end() + 1 } else { 1..usize::MAX };
        let (mut title, mut lines) = (as_typed(call), buffer.lines(host, wanted)?);
        if call.count.is_none() && lines == [""] {
            lines.clear();
        }
        match buffer.short_name(host)? {
            name if name.is_empty() => {}
            name => title.extend([b" (", name.as_bytes(), b")"].concat()),
        }
        Ok((title, lines))
    })
}

fn from_expression(host: &mut Host, call: &Invocation) -> Result<()> {
    from_lines(host, call, |host| match call.eval(host, &call.arguments)? {
        Value::String(text) => Ok((as_typed(call), lines_of(&text))),
        Value::List(items) => Ok((as_typed(call), strings_in(items))),
        _ => Err(Error::new("E777: String or List expected")),
    })
}

fn program_line(program: &[u8], arguments: &[u8]) -> BString {
    let program = program.replace("\\|", "|");
    let line = if program.contains_str("$*") {
        program.replace("$*", arguments)
    } else {
        [&program, &b" "[..], arguments].concat()
    };
    line.trim_ascii_end().into()
}

/// The file that takes a program's output: 'makeef', with an unused number for `##`, or a temporary one.
fn output_file(host: &mut Host) -> Result<BString> {
    let name = host.option_value("makeef")?.to_text()?;
    if name.is_empty() {
        return Ok(host.temporary_name()?.into_os_string().into_encoded_bytes().into());
    }
    let numbered = (std::process::id()..).map(|number| BString::from(name.replacen("##", number.to_string(), 1)));
    let unused = numbered.take_while(|file| *file != name).find(|file| !file.to_path_lossy().exists());
    Ok(unused.unwrap_or(name))
}

fn run_program(host: &mut Host, line: &BString) -> Result<Vec<BString>> {
    let file = output_file(host)?;
    std::fs::remove_file(file.to_path()?).ok();
    host.call("shell_tee", (line, &file))?;
    let lines = read_error_file(host, &file);
    std::fs::remove_file(file.to_path()?).ok();
    host.fire("ShellCmdPost", "")?;
    lines
}

fn from_program(host: &mut Host, call: &Invocation) -> Result<()> {
    let (program, format) =
        if call.name.contains("grep") { ("grepprg", "grepformat") } else { ("makeprg", "errorformat") };
    if host.option_value(program)?.bytes() == "internal" {
        return search::from_search(host, call);
    }
    let gather = |host: &mut Host, tail: &mut Tail| {
        if host.option_value("autowrite")?.is_truthy() {
            host.execute("wall")?;
        }
        let line = program_line(host.option_value(program)?.bytes(), &call.arguments);
        let printed = run_program(host, &line)?;
        let format = host.option_value(format)?;
        Ok(([b":", &line[..]].concat().into(), errorformat::parse(host, format.bytes(), &printed, tail)?))
    };
    fill(host, call, !call.bang, gather).map(drop)
}
