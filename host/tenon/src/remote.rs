//! `--remote` and its kin: asking an editor that is already running.

use crate::arguments::{Arguments, Arrangement};
use std::io::Write;
use std::process::ExitCode;
use tenon_editor::files::path;
use tenon_editor::{Dict, Result, Str, Value, dict, list};
use tenon_rpc::client::Client;

const KINDS: [&str; 10] =
    ["", "-silent", "-wait", "-wait-silent", "-tab", "-tab-silent", "-tab-wait", "-tab-wait-silent", "-send", "-expr"];
const FAILURE: u8 = 2;

/// What follows `--remote` in a flag of the family.
pub fn kind_of(flag: &[u8]) -> Option<&'static str> {
    let rest = flag.strip_prefix(b"--remote")?;
    KINDS.into_iter().find(|kind| kind.as_bytes() == rest)
}

/// `None` when this editor is to start after all. With no server to be found it then has the files itself.
pub fn run(arguments: &mut Arguments) -> Option<ExitCode> {
    let (kind, words) = arguments.remote.take()?;
    let inherited = || std::env::var_os("NVIM").map(|address| Str::from(address.as_os_str()));
    let address = arguments.server.clone().or_else(inherited).unwrap_or_default();
    let opens_files = !matches!(&*kind, "-send" | "-expr");
    let (commands, files): (Vec<Str>, Vec<Str>) = words.iter().cloned().partition(|word| word.starts_with(b"+"));
    let commands = commands.iter().map(|word| if word.len() == 1 { "$".into() } else { Str::from(&word[1..]) });
    let outcome = match Client::connect(&address) {
        Ok(mut client) if opens_files => open(&mut client, &kind, &files, commands),
        Ok(mut client) => send(&mut client, &kind, words.first().cloned().unwrap_or_default()),
        Err(problem) if opens_files => {
            if !kind.ends_with("-silent") {
                eprintln!("E247: Failed to connect to '{address}': {problem}. Editing locally");
            }
            arguments.files.extend(files);
            arguments.commands.extend(commands);
            if kind.starts_with("-tab") {
                arguments.arrangement = Arrangement::Tabs;
            }
            return None;
        }
        Err(problem) => Err(tenon_editor::error!("E247: Failed to connect to '{address}': {problem}")),
    };
    Some(outcome.inspect_err(|error| eprintln!("{error}")).map_or(FAILURE.into(), |()| ExitCode::SUCCESS))
}

fn send(client: &mut Client, kind: &str, text: Str) -> Result<()> {
    if kind == "-send" {
        return client.request("nvim_input", &[text.into()]).map(drop);
    }
    let shown = match client.request("nvim_eval", &[text.into()])? {
        Value::String(text) => text,
        other => client.request("nvim_call_function", &["string".into(), list![other]])?.to_str()?,
    };
    std::io::stdout().write_all(&shown).ok();
    Ok(())
}

fn open(client: &mut Client, kind: &str, files: &[Str], commands: impl Iterator<Item = Str>) -> Result<()> {
    let names = Value::list(files.iter().map(|file| path::full_name(file)));
    let command = dict! {
        "cmd" => "drop", "args" => names.clone(), "magic" => dict! { "file" => false },
        "mods" => Dict::from_iter(kind.starts_with("-tab").then(|| ("tab", Value::from(1)))),
    };
    client.request("nvim_cmd", &[command.into(), Dict::default().into()])?;
    for command in commands {
        client.request("nvim_command", &[command.into()])?;
    }
    if kind.contains("-wait") { await_closing(client, names) } else { Ok(()) }
}

/// Returns once no window shows any of the files, or the editor has ended.
fn await_closing(client: &mut Client, names: Value) -> Result<()> {
    const WATCH: &str = "local channel, names = ...
        vim.api.nvim_create_autocmd({ 'BufEnter', 'WinClosed' }, { callback = function(event)
          vim.schedule(function()
            for _, name in ipairs(names) do
              if #vim.fn.win_findbuf(vim.fn.bufadd(name)) > 0 then return end
            end
            vim.api.nvim_del_autocmd(event.id)
            pcall(vim.rpcnotify, channel, 'closed')
          end)
        end })";
    let own = tenon_editor::Args(&[client.request("nvim_get_chan_info", &[0.into()])?]).dict(0)?;
    client.request("nvim_exec_lua", &[WATCH.into(), list![own.get("id").unwrap_or_default(), names]])?;
    while client
        .next_message()
        .is_ok_and(|parts| !matches!(parts.get(1), Some(Value::String(name)) if *name == "closed"))
    {}
    Ok(())
}
