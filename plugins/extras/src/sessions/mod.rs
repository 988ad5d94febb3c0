//! Writing the editor's state as a script that restores it: sessions, views and settings.

mod script;

use script::{Script, Wanted, literal};
use tenon_sdk::{BString, Buffer, ByteSlice, Function, Host, Invocation, Result, Value, Window, bail, list};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("mksession", make_session)?;
    host.implement_commands("mkview", make_view)?;
    host.implement_commands("loadview", load_view)?;
    host.implement_commands("mkvimrc mkexrc", |host, call| {
        let mut script = Script::default();
        script.mappings(host, false)?;
        script.options(host, false, &[])?;
        script.save(host, named_or(call, &call.name.replace("mk", ".")), call.bang)
    })
}

fn named_or<'a>(call: &'a Invocation, usual: &'a str) -> &'a [u8] {
    if call.arguments.is_empty() { usual.as_bytes() } else { &call.arguments }
}

/// A frame as `winlayout()` gives it, without the windows on help or on no file if those are not wanted.
fn kept_frame(host: &mut Host, frame: &Value, wanted: &Wanted) -> Result<Option<Value>> {
    if let Some(id) = frame[1].as_number() {
        let buffer = Window(id).buffer(host)?;
        let is_kept = match &*host.option(buffer, "buftype")?.text() {
            "help" => wanted.has("help"),
            "" | "acwrite" if !buffer.name(host)?.is_empty() => true,
            _ => wanted.has("blank"),
        };
        return Ok(is_kept.then(|| frame.clone()));
    }
    let parts = frame[1].items().iter().filter_map(|part| kept_frame(host, part, wanted).transpose());
    let parts = parts.collect::<Result<Vec<_>>>()?;
    Ok((!parts.is_empty()).then(|| list![&frame[0], parts]))
}

fn windows_in(frame: &Value) -> Vec<Window> {
    frame[1].as_number().map_or_else(|| frame[1].items().iter().flat_map(windows_in).collect(), |id| vec![Window(id)])
}

/// `of` is a window, or -1 for the global list.
fn add_arguments(host: &mut Host, script: &mut Script, of: i64) -> Result<()> {
    script.line("%argdelete");
    for name in host.call("argv", (-1, of))?.items() {
        script.on_file("$argadd", &host.modify_name(name.bytes(), ":p")?.into());
    }
    Ok(())
}

/// What restores the current window, once a window has been made for it.
fn window_script(host: &mut Host, wanted: &Wanted) -> Result<Script> {
    let (mut script, buffer, window) = (Script::default(), host.current_buffer(), host.current_window());
    let name = Value::from(buffer.name(host)?);
    if host.call("arglistid", ())?.is_truthy() {
        script.line("arglocal");
        add_arguments(host, &mut script, window.0)?;
    } else {
        script.line("argglobal");
    }
    match &*host.option_value("buftype")?.text() {
        "help" => {
            let page = Value::from(host.modify_name(name.bytes(), ":t")?);
            script.line(format!("enew | setlocal buftype=help | silent! execute 'help' {}", literal(&page)));
            return Ok(script);
        }
        "" | "acwrite" if name.is_truthy() => script.on_file("edit", &name),
        "nofile" | "nowrite" if name.is_truthy() => {
            script.line("enew | setlocal buftype=nofile");
            script.on_file("silent! file", &buffer.short_name(host)?.into());
        }
        "" => script.line("enew"),
        _ => {
            script.line("enew");
            return Ok(script);
        }
    }
    let alternate = Buffer(host.call("bufnr", ("#",))?.number()?);
    if alternate.is_listed(host)? && is_file(host, alternate)? {
        script.on_file("balt", &alternate.name(host)?.into());
    }
    script.view(host, wanted).map(|()| script)
}

fn is_file(host: &mut Host, buffer: Buffer) -> Result<bool> {
    let kind = host.option(buffer, "buftype")?;
    Ok(matches!(&*kind.text(), "" | "help" | "acwrite") && !buffer.short_name(host)?.is_empty())
}

/// Splits the current window as `frame` is, and ends in the last of its windows.
fn add_layout(host: &mut Host, script: &mut Script, frame: &Value, wanted: &Wanted) -> Result<()> {
    if let Some(id) = frame[1].as_number() {
        let wanted = wanted.clone();
        let describe =
            Function::new(host, move |host, _| window_script(host, &wanted).map(|script| Value::Blob(script.0)));
        script.0.extend_from_slice(host.call("window_call", (id, describe))?.bytes());
        return Ok(());
    }
    let Some((last, earlier)) = frame[1].items().split_last() else { return Ok(()) };
    for part in earlier {
        script.line(if frame[0].bytes() == "col" { "aboveleft split" } else { "aboveleft vsplit" });
        add_layout(host, script, part, wanted)?;
        script.line("wincmd w");
    }
    add_layout(host, script, last, wanted)
}

fn add_tab(host: &mut Host, script: &mut Script, tab: usize, wanted: &Wanted) -> Result<()> {
    let whole = host.call("winlayout", (tab,))?;
    let layout = kept_frame(host, &whole, wanted)?.unwrap_or_default();
    let (number, windows) = (host.call("tabpagewinnr", (tab,))?, windows_in(&layout));
    let current = Window(host.call("win_getid", (number, tab))?.number()?);
    if host.call("haslocaldir", (-1, tab))?.is_truthy() {
        script.on_file("tcd", &host.call("getcwd", (-1, tab))?);
    }
    add_layout(host, script, &layout, wanted)?;
    if wanted.has("winsize") && layout == whole {
        let sizes = Function::new(host, |host, _| host.call("winrestcmd", ()));
        script.line(host.call("window_call", (current, sizes))?.bytes());
    }
    script.line(format!("{}wincmd w", windows.iter().position(|&window| window == current).unwrap_or(0) + 1));
    Ok(())
}

fn add_globals(host: &mut Host, script: &mut Script) -> Result<()> {
    // The others may hold what cannot be copied.
    let kept = r"copy(g:)->filter({name, value -> name =~# '^\u.*\l' && type(value) <= v:t_string})";
    for (name, value) in host.eval(kept)?.as_dict().into_iter().flatten() {
        script.line(format!("let {name} = {}", literal(value)));
    }
    Ok(())
}

fn make_session(host: &mut Host, call: &Invocation) -> Result<()> {
    let (mut script, wanted) = (Script::default(), Wanted::by(host, "sessionoptions", &["cursor", "lcd"])?);
    script.line("let SessionLoad = 1\nlet v:this_session = expand('<sfile>:p')\nsilent doautoall SessionLoadPre");
    script.line("silent only\nsilent tabonly");
    if wanted.has("options") {
        script.mappings(host, false)?;
        script.options(host, false, if wanted.has("skiprtp") { &["runtimepath", "packpath"] } else { &[] })?;
    }
    if wanted.has("resize") {
        let (lines, columns) = (host.option_value("lines")?.size(), host.option_value("columns")?.size());
        script.line(format!("set lines={lines} columns={columns}"));
    }
    if wanted.has("globals") {
        add_globals(host, &mut script)?;
    }
    if wanted.has("sesdir") {
        script.line("execute 'cd' fnameescape(expand('<sfile>:p:h'))");
    } else if wanted.has("curdir") {
        script.on_file("cd", &host.call("getcwd", (-1,))?);
    }
    script.line("let s:shortmess = &shortmess | set shortmess+=F\nargglobal");
    add_arguments(host, &mut script, -1)?;
    for buffer in host.buffers()?.into_iter().filter(|_| wanted.has("buffers")) {
        if buffer.is_listed(host)? && is_file(host, buffer)? {
            let info = host.eval(&format!("getbufinfo({})[0].lnum", buffer.0))?;
            script.on_file(&format!("badd +{}", info.size().max(1)), &buffer.name(host)?.into());
        }
    }
    let current = host.call("tabpagenr", ())?.size();
    let tabs = if wanted.has("tabpages") { 1..=host.call("tabpagenr", ("$",))?.size() } else { current..=current };
    // All come first, since the tab line takes a row from each.
    tabs.clone().skip(1).for_each(|_| script.line("tab split"));
    for tab in tabs.clone() {
        script.line(format!("tabnext {}", tab - tabs.start() + 1));
        add_tab(host, &mut script, tab, &wanted)?;
    }
    // The files were opened by their full names, which a change of folder shortens.
    script.line("noautocmd silent! call chdir('.')");
    script.line(format!("tabnext {}\nlet &shortmess = s:shortmess", current - tabs.start() + 1));
    if host.option_value("hlsearch")?.is_truthy() {
        script.line(format!("let v:hlsearch = {}", host.eval("v:hlsearch")?.size()));
    }
    script.line("silent doautoall SessionLoadPost\nunlet SessionLoad");
    let file = named_or(call, "Session.vim");
    script.save(host, file, call.bang)?;
    let full = host.modify_name(file, ":p")?;
    host.set_editor_variable("this_session", full)?;
    host.fire("SessionWritePost", "")
}

/// In 'viewdir', for the current file and a view's number.
fn view_file(host: &mut Host, number: &[u8]) -> Result<BString> {
    let name = host.current_buffer().name(host)?;
    if name.is_empty() {
        bail!("E32: No file name");
    }
    let flat = name.replace("=", "==").replace("/", "=+");
    Ok([host.option_value("viewdir")?.bytes().as_bytes(), b"/", &flat, b"=", number, b".vim"].concat().into())
}

fn make_view(host: &mut Host, call: &Invocation) -> Result<()> {
    let (mut script, wanted) = (Script::default(), Wanted::by(host, "viewoptions", &[])?);
    if !matches!(call.arguments[..], [] | [b'1'..=b'9']) {
        let name = Value::from(host.current_buffer().name(host)?);
        script.line(format!("if expand('%:p') !=# {}", literal(&name)));
        script.on_file("edit", &name);
        script.line("endif");
        script.view(host, &wanted)?;
        return script.save(host, &call.arguments, call.bang);
    }
    script.view(host, &wanted)?;
    let (folder, file) = (host.option_value("viewdir")?, view_file(host, &call.arguments)?);
    host.call("mkdir", (folder, "p", 0o700))?;
    script.save(host, &file, true)
}

fn load_view(host: &mut Host, call: &Invocation) -> Result<()> {
    let file =
        view_file(host, call.arguments.get(..1).filter(|number| number[0].is_ascii_digit()).unwrap_or_default())?;
    if file.to_path_lossy().exists() {
        host.call("as_caller", ("execute_on", list!["source", file])).map(drop)
    } else {
        Ok(())
    }
}
