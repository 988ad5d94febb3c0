//! `:filetype`, and the autocommands behind each of its three switches.

use crate::detect::Subject;
use crate::{content, did_filetype, set_fallback, set_type};
use tenon_sdk::{ByteSlice, Call, Event, Host, Listener, Pattern, Result, Scope, Value, bail};

const DEFAULT_IGNORE_PATTERN: &str = r"\.\(Z\|gz\|bz2\|zip\|tgz\)$";

struct Switch {
    /// The script that switches it on, in any folder of 'runtimepath', without its extension.
    script: &'static str,
    /// The global variable that says it is on.
    guard: &'static str,
    group: &'static str,
    install: fn(&mut Host) -> Result<()>,
}

const DETECTION: Switch =
    Switch { script: "filetype", guard: "did_load_filetypes", group: "filetypedetect", install: install_detection };
const PLUGIN: Switch =
    Switch { script: "ftplugin", guard: "did_load_ftplugin", group: "filetypeplugin", install: install_plugin };
const INDENT: Switch =
    Switch { script: "indent", guard: "did_indent_on", group: "filetypeindent", install: install_indent };

/// The scripts that are being sourced.
#[derive(Default)]
struct Switching(std::collections::HashSet<&'static str>);

impl Switch {
    fn is_on(&self, host: &mut Host) -> Result<bool> {
        Ok(!host.variable(Scope::Global, self.guard)?.is_null())
    }

    fn turn_on(&self, host: &mut Host) -> Result<()> {
        host.keep(self.script, true)?;
        // One of the scripts may ask for the same.
        if !host.state::<Switching>().borrow_mut().0.insert(self.script) {
            return Ok(());
        }
        let sourced = self.source_scripts(host);
        host.state::<Switching>().borrow_mut().0.remove(self.script);
        sourced?;
        // A script of the user's that sets the guard replaces ours.
        if self.is_on(host)? {
            return Ok(());
        }
        host.set_variable(Scope::Global, self.guard, 1)?;
        (self.install)(host)
    }

    fn source_scripts(&self, host: &mut Host) -> Result<()> {
        host.source_runtime(&format!("{}.vim", self.script))?;
        // That of `runtime` only leads back here, and starting Lua for it would take a quarter of start-up.
        let stand_in = host.call("plugin_info", ("runtime",))?["path"].bytes().to_path_lossy().join("filetype.lua");
        for file in host.call("nvim_get_runtime_file", (format!("{}.lua", self.script), true))?.items() {
            let file = file.bytes().to_path_lossy();
            if file != stand_in {
                host.execute_on("source", &[file])?;
            }
        }
        Ok(())
    }

    fn turn_off(&self, host: &mut Host) -> Result<()> {
        host.keep(self.script, false)?;
        host.keep(&format!("{} by hand", self.script), false)?;
        host.set_variable(Scope::Global, &format!("{}_switched_off", self.script), 1)?;
        host.execute(format!("unlet! g:{}\nsilent! autocmd! {}", self.guard, self.group))
    }
}

/// After a reload, switches on what was on before it.
pub fn restore(host: &mut Host) -> Result<()> {
    host.on(Listener::new(&["PluginLoaded", "PluginUnloaded"]), |host, _| turn_on_where_kept(host, " by hand"))?;
    turn_on_where_kept(host, "")
}

/// What the user switched on stays on, even if a plugin that had done so first is gone.
fn turn_on_where_kept(host: &mut Host, suffix: &str) -> Result<()> {
    let kept = host.call("plugin_state", ())?;
    for switch in [DETECTION, PLUGIN, INDENT] {
        if kept[&*format!("{}{suffix}", switch.script)].is_truthy() && !switch.is_on(host)? {
            switch.turn_on(host)?;
        }
    }
    Ok(())
}

/// For a profile. Says whether all of `parts` are on.
pub fn switch_on(host: &mut Host, parts: &Value) -> Result<i64> {
    let mut are_on = true;
    for switch in
        [DETECTION, PLUGIN, INDENT].iter().filter(|own| parts.items().iter().any(|part| part.text() == own.script))
    {
        if !switch.is_on(host)? && host.variable(Scope::Global, &format!("{}_switched_off", switch.script))?.is_null() {
            switch.turn_on(host)?;
        }
        are_on &= switch.is_on(host)?;
    }
    Ok(are_on.into())
}

pub fn command(host: &mut Host, call: &Call) -> Result<()> {
    let words = call.words();
    let Some((action, parts)) = words.split_last() else { return show(host) };
    let is_by_hand = host.is_called_by_user()?;
    let mut switches = Vec::new();
    for part in parts {
        match part.as_str() {
            "plugin" => switches.push(PLUGIN),
            "indent" => switches.push(INDENT),
            _ => bail!("E475: Invalid argument: {}", call.arguments),
        }
    }
    for switch in [DETECTION].iter().chain(&switches).filter(|_| is_by_hand && action == "on") {
        host.keep(&format!("{} by hand", switch.script), true)?;
    }
    match action.as_str() {
        "off" if switches.is_empty() => DETECTION.turn_off(host),
        "off" => switches.iter().try_for_each(|switch| switch.turn_off(host)),
        "on" => [DETECTION].iter().chain(&switches).try_for_each(|switch| switch.turn_on(host)),
        "detect" => {
            [DETECTION].iter().chain(&switches).try_for_each(|switch| switch.turn_on(host))?;
            host.execute("doautocmd filetypedetect BufRead")
        }
        _ => bail!("E475: Invalid argument: {action}"),
    }
}

fn show(host: &mut Host) -> Result<()> {
    let detecting = DETECTION.is_on(host)?;
    let word = |on| match (on, detecting) {
        (false, _) => "OFF",
        (true, true) => "ON",
        (true, false) => "(on)",
    };
    let (plugin, indent) = (word(PLUGIN.is_on(host)?), word(INDENT.is_on(host)?));
    host.echo(format!("filetype detection:{}  plugin:{plugin}  indent:{indent}", word(detecting)))
}

fn install_detection(host: &mut Host) -> Result<()> {
    if host.variable(Scope::Global, "ft_ignore_pat")?.is_null() {
        host.set_variable(Scope::Global, "ft_ignore_pat", DEFAULT_IGNORE_PATTERN)?;
    }
    let on_reading = Listener::new(&["BufNewFile", "BufRead", "StdinReadPost"]).group(DETECTION.group).nested();
    host.on(on_reading.clone(), detect)?;
    host.source_runtime("ftdetect/*.vim ftdetect/*.lua ftdetect/*.so")?;
    host.on(on_reading, guess).map(drop)
}

fn detect(host: &mut Host, event: &Event) -> Result<()> {
    if did_filetype(host)? {
        return Ok(());
    }
    let subject = Subject { path: &event.matched, buffer: Some(host.current_buffer()), contents: None };
    let mut found = subject.by_name(host)?;
    if found.is_none() && !is_ignored(host, event)? {
        host.source_runtime("scripts.vim")?;
        if !did_filetype(host)? {
            found = subject.by_content(host)?;
        }
    }
    let Some(name) = found else { return Ok(()) };
    subject.note_dialect(host, &name)?;
    set_type(host, &name)
}

/// Runs after the user's `ftdetect` files have had their turn.
fn guess(host: &mut Host, event: &Event) -> Result<()> {
    if did_filetype(host)? || is_ignored(host, event)? {
        return Ok(());
    }
    let subject = Subject { path: &event.matched, buffer: Some(host.current_buffer()), contents: None };
    content::decide(host, &subject, "unknown")?.map_or(Ok(()), |name| set_fallback(host, &name))
}

fn is_ignored(host: &mut Host, event: &Event) -> Result<bool> {
    match host.variable(Scope::Global, "ft_ignore_pat")? {
        Value::String(pattern) => Pattern::new(host, pattern)?.is_match(host, &event.matched),
        _ => Ok(false),
    }
}

fn install_plugin(host: &mut Host) -> Result<()> {
    load_for_each_type(host, PLUGIN.group, "ftplugin", &["{}", "{}_*", "{}/*"])
}

fn install_indent(host: &mut Host) -> Result<()> {
    load_for_each_type(host, INDENT.group, "indent", &["{}"])
}

/// On `FileType`, undoes the files of `folder` for the old type and sources those for the new one.
fn load_for_each_type(host: &mut Host, group: &str, folder: &'static str, stems: &'static [&str]) -> Result<()> {
    let load = move |host: &mut Host, event: &Event| {
        let buffer = host.current_buffer();
        if let Value::String(undo) = host.variable(buffer, &format!("undo_{folder}"))? {
            host.execute(undo)?;
            host.execute(format!("unlet! b:undo_{folder} b:did_{folder}"))?;
        }
        for name in event.matched.to_string().split('.').filter(|name| is_type_name(name)) {
            let stems = stems.iter().map(|stem| stem.replace("{}", name));
            let files: Vec<_> =
                stems.map(|stem| format!("{folder}/{stem}.vim {folder}/{stem}.lua {folder}/{stem}.so")).collect();
            host.execute(format!("unlet! b:did_{folder}"))?;
            host.source_runtime(&files.join(" "))?;
        }
        Ok(())
    };
    host.on(Listener::new(&["FileType"]).group(group), load).map(drop)
}

/// A type becomes part of a command line, so it must be a plain word.
fn is_type_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}
