//! The bundled `help` plugin: `:help` over tenon's manual and the `doc` folders of plugins.
#![forbid(unsafe_code)]

mod manual;
mod tags;

use std::fs;
use std::path::PathBuf;
use tags::Tag;
use tenon_sdk::{ByteSlice, Call, Command, Host, Mapping, Pattern, Position, Result, Value, Window, bail, dict, list};

tenon_sdk::plugin!(init);

#[global_allocator]
static ALLOCATOR: tenon_sdk::EditorAllocator = tenon_sdk::EditorAllocator;

const FIRST_TOPIC: &str = "help.txt";
const MOST_COMPLETIONS: usize = 300;
const BUFFER_SETTINGS: &str = "setlocal buftype=help nobuflisted noswapfile readonly nomodifiable tabstop=8 nonumber \
                               norelativenumber scrolloff=0 nolist linebreak nofoldenable conceallevel=2 iskeyword=!-~,^*,^\\|,^\\\",192-255 filetype=help";

fn init(host: &mut Host) -> Result<()> {
    host.completion("help", |host, lead| {
        complete(host, &lead.to_str_lossy())?.items().iter().map(Value::to_text).collect()
    })?;
    let command = Command::new("h[elp]", "Show the help for a topic.").arguments().bang().takes_bar().complete("help");
    host.command(command, |host, call| {
        let arguments = call.arguments.to_str_lossy();
        let (topic, next) = split_at_bar(&arguments);
        show(host, topic.trim(), &call.modifiers.to_string())?;
        next.map_or(Ok(()), |next| host.execute(next))
    })?;
    host.command(Command::new("helpc[lose]", "Close the help window."), |host, _| {
        help_window(host)?.map_or(Ok(()), |window| window.close(host))
    })?;
    host.command(
        Command::new("helpg[rep]", "Put the help lines that match in the quickfix list.").arguments().takes_bar(),
        |host, call| grep(host, call, false),
    )?;
    host.command(
        Command::new("lh[elpgrep]", "Put the help lines that match in the location list.").arguments().takes_bar(),
        |host, call| grep(host, call, true),
    )?;
    let pages = [
        ("exu[sage]", "Show the list of Ex commands.", "all-commands.txt"),
        ("viu[sage]", "Show the list of keys.", "all-keys.txt"),
        ("opt[ions]", "Show the list of options.", "all-options.txt"),
        ("int[ro]", "Show the first page of the manual.", FIRST_TOPIC),
    ];
    for (name, doc, page) in pages {
        host.command(Command::new(name, doc), move |host, _| show(host, page, ""))?;
    }
    host.command(
        Command::new("helpt[ags]", "Write the tags file of a doc folder, or of ALL.").arguments().complete("dir"),
        make_tags,
    )?;
    let doc = "help#manual(): write the manual, and give its folder.";
    host.function("help#manual", 0..=0, doc, |host, _| Ok(Value::from(manual::folder(host)?.as_path())))?;
    let doc = "help#root(): write the manual, and give the folder whose `doc` holds a copy for pickers.";
    host.function("help#root", 0..=0, doc, |host, _| {
        manual::folder(host)?;
        Ok(manual::shared_folder(host)?.parent().map(Value::from))
    })?;
    host.function("help#prepare", 0..=0, "help#prepare(): make the current buffer a help page.", |host, _| {
        prepare(host)
    })?;
    let doc = "help#make_tags({folder}): write the tags file of a doc folder.";
    host.function("help#make_tags", 1..=1, doc, |host, given| {
        tags::write(host, given[0].bytes().to_path()?).map(|duplicates| duplicates.len())
    })?;
    host.function(
        "help#complete",
        1..=1,
        "help#complete({lead}): the help topics like {lead}, best first.",
        |host, given| complete(host, &given[0].text()),
    )
}

fn plugin_folders(host: &mut Host) -> Result<Vec<PathBuf>> {
    let folders = host.eval("globpath(&runtimepath, 'doc', 1, 1) + globpath(&packpath, 'pack/*/start/*/doc', 1, 1)")?;
    let mut unique = Vec::new();
    for folder in folders.items().iter().map(|folder| folder.bytes().to_path_lossy().into_owned()) {
        if !unique.contains(&folder) {
            unique.push(folder);
        }
    }
    Ok(unique)
}

/// In the order in which they answer a topic. The manual has its place on 'runtimepath', or else comes first but for Vim's own.
fn folders(host: &mut Host) -> Result<Vec<PathBuf>> {
    let manual = manual::folder(host)?;
    let mut folders = plugin_folders(host)?;
    let shared = manual::shared_folder(host)?;
    if let Some(place) = folders.iter_mut().find(|folder| **folder == shared) {
        *place = manual;
    } else {
        let has_vims_files =
            host.eval("$VIMRUNTIME")?.bytes().to_path().is_ok_and(|vim| folders.contains(&vim.join("doc")));
        folders.insert(if has_vims_files { folders.len() } else { 0 }, manual);
    }
    if let Some(installed) = neovim_manual(host)? {
        folders.insert(0, installed);
    }
    Ok(folders)
}

/// That of an installed Neovim, in its profile. Its runtime files are not on 'runtimepath', as Vim's are in Vim's.
fn neovim_manual(host: &mut Host) -> Result<Option<PathBuf>> {
    let program = host.eval("fnamemodify(v:progpath, ':t') ==# 'nvim' ? resolve(exepath('nvim')) : ''")?;
    let prefix = program.bytes().to_path()?.ancestors().nth(2);
    Ok(prefix.map(|prefix| prefix.join("share/nvim/runtime/doc")).filter(|folder| folder.is_dir()))
}

/// Best first.
fn matching_tags(host: &mut Host, topic: &str) -> Result<Vec<Tag>> {
    let topic = &*tags::in_manual_notation(topic);
    let all: Vec<Tag> = folders(host)?.into_iter().flat_map(|folder| tags::read(host, &folder)).collect();
    // A sequence such as `dd` or `CTRL-W_j` is told of under its first key.
    let first_key = topic.get(..topic.rfind('_').filter(|_| topic.contains("CTRL-")).unwrap_or(1));
    let is_sequence = topic.contains("CTRL-") || topic.len() == 2 && topic.starts_with(['d', 'c', 'y', '<', '>', '=']);
    let topic = first_key
        .filter(|key| is_sequence && [topic, *key].map(|name| all.iter().any(|tag| tag.name == name)) == [false, true])
        .unwrap_or(topic);
    let all = all.into_iter();
    let mut ranked: Vec<_> = all.filter_map(|tag| Some((tags::rank(&tag.name, topic)?, tag))).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    Ok(ranked.into_iter().map(|(_, tag)| tag).collect())
}

fn complete(host: &mut Host, lead: &str) -> Result<Value> {
    Ok(matching_tags(host, lead)?.into_iter().take(MOST_COMPLETIONS).map(|tag| tag.name).collect())
}

fn help_window(host: &mut Host) -> Result<Option<Window>> {
    for window in [host.current_window()].into_iter().chain(host.windows()?) {
        let buffer = window.buffer(host)?;
        if host.option(buffer, "buftype")?.bytes() == "help" {
            return Ok(Some(window));
        }
    }
    Ok(None)
}

/// A `|` is part of a topic only at its end, or doubled.
fn split_at_bar(arguments: &str) -> (&str, Option<&str>) {
    let ends = |&(at, _): &(usize, &str)| !matches!(arguments.as_bytes().get(at + 1), None | Some(b'|'));
    let end = arguments.match_indices('|').find(ends).map(|(at, _)| at);
    (&arguments[..end.unwrap_or(arguments.len())], end.map(|end| &arguments[end + 1..]))
}

fn show(host: &mut Host, topic: &str, modifiers: &str) -> Result<()> {
    let topic = if topic.is_empty() { FIRST_TOPIC } else { topic };
    let Some(tag) = matching_tags(host, topic)?.into_iter().next() else { bail!("E149: Sorry, no help for {topic}") };
    match help_window(host)?.filter(|_| !modifiers.contains("tab")) {
        Some(window) => {
            window.enter(host)?;
            host.execute("normal! m'")?;
            if host.current_buffer().name(host)? != tag.file.as_os_str().as_encoded_bytes() {
                host.execute_on("silent hide edit", &[&tag.file])?;
            }
        }
        None => {
            host.execute_on(format!("silent {modifiers} split"), &[&tag.file])?;
            host.execute("if winheight(0) < &helpheight | execute 'resize' &helpheight | endif")?;
        }
    }
    prepare(host)?;
    let buffer = host.current_buffer();
    let target = format!("*{}*", tag.name);
    let place =
        (1..).zip(buffer.all_lines(host)?).find_map(|(line, text)| Some(Position::new(line, text.find(&target)?)));
    Window::CURRENT.set_cursor(host, place.unwrap_or(Position::new(1, 0)))?;
    host.execute("normal! zt")
}

fn prepare(host: &mut Host) -> Result<()> {
    host.execute(BUFFER_SETTINGS)?;
    let buffer = host.current_buffer();
    for keys in ["<C-]>", "K"] {
        host.map(Mapping::new("n", keys).buffer(buffer), follow_link)?;
    }
    host.map_keys(Mapping::new("n", "<C-T>").buffer(buffer), "<C-O>")
}

fn follow_link(host: &mut Host) -> Result<()> {
    let word = host.expand("<cword>")?;
    show(host, word.to_str_lossy().trim_matches(['`', ',', '.']), "")
}

fn grep(host: &mut Host, call: &Call, is_local: bool) -> Result<()> {
    /// The kind of entry that a list opens in the help window.
    const HELP_KIND: &str = "\x01";
    let (name, arguments) = (if is_local { "lhelpgrep" } else { "helpgrep" }, call.arguments.trim_ascii());
    let source = if let [source @ .., b'@', b'a'..=b'z', b'a'..=b'z'] = arguments { source } else { arguments };
    let (pattern, mut entries) = (Pattern::new(host, source)?, Vec::new());
    host.emit("QuickFixCmdPre", name, ())?;
    for folder in folders(host)? {
        let mut files: Vec<PathBuf> =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
        files.sort();
        for file in files {
            for (number, line) in (1_usize..).zip(host.read_text(&file).unwrap_or_default().lines()) {
                let Some(columns) = pattern.find(host, line, 0)?.map(|found| found.range()) else { continue };
                entries.push(dict! {
                    "filename" => file.as_path(), "lnum" => number, "col" => columns.start + 1,
                    "end_col" => columns.end + 1, "text" => line, "type" => HELP_KIND,
                });
            }
        }
    }
    let is_empty = entries.is_empty();
    let what = dict! { "items" => entries, "title" => format!(":{name} {}", arguments.as_bstr()) };
    if is_local {
        help_window(host)?.map_or(Ok(()), |window| window.enter(host))?;
        host.call("setloclist", (0, list![], " ", what))?;
    } else {
        host.call("setqflist", (list![], " ", what))?;
    }
    host.emit("QuickFixCmdPost", name, ())?;
    if is_empty {
        bail!("E480: No match: {}", source.as_bstr());
    }
    host.execute(if is_local { "lfirst" } else { "cfirst" })
}

fn make_tags(host: &mut Host, call: &Call) -> Result<()> {
    let argument = call.arguments.strip_prefix(b"++t ").unwrap_or(&call.arguments).trim_ascii();
    let folders = match argument {
        b"" => bail!("E471: Argument required"),
        b"ALL" => plugin_folders(host)?,
        name => vec![host.expand(name)?.to_path_lossy().into_owned()],
    };
    for folder in folders {
        // ALL passes over the folders that cannot be written.
        let duplicates =
            tags::write(host, &folder).or_else(|error| if argument == b"ALL" { Ok(Vec::new()) } else { Err(error) })?;
        if let Some(tag) = duplicates.first() {
            bail!("E154: Duplicate tag \"{}\" in file {}", tag.name, tag.file.display());
        }
    }
    Ok(())
}
