//! The candidates of each kind of completion on a command line.

use bstr::ByteSlice;
use tenon_editor::ex::{Completion, Modifiers};
use tenon_editor::extend::Point;
use tenon_editor::files::path;
use tenon_editor::input::MapModes;
use tenon_editor::keys::to_notation;
use tenon_editor::options::{OptionId, choices, split_list};
use tenon_editor::{Buffer, Dict};

use super::Prompt;
pub use super::context::{Context, context};
use super::context::{MAP_ARGUMENTS, in_expression, last_word};
use super::history::HistoryKind;
use crate::prelude::*;

fn from_loader(ed: &Editor, kind: &[u8]) -> Vec<Str> {
    ed.services.loader.iter().flat_map(|loader| loader.completions(ed, kind)).map(Str::from).collect()
}

/// Where the word before `cursor` starts, and what it may become.
pub fn for_prompt(ed: &mut Editor, prompt: &Prompt, text: &[u8], cursor: usize) -> Result<(usize, Vec<Str>)> {
    let before = &text[..cursor];
    let context = match &prompt.completion {
        Some(completion) if completion.kind != "cmdline" => Some(Context {
            completion: completion.clone(),
            start: if completion.function.is_some() { 0 } else { last_word(before) },
            is_escaped: false,
        }),
        _ if prompt.kind == '=' => Some(in_expression(before, "expression")),
        _ => context(ed, before),
    };
    let Some(Context { completion, start, is_escaped }) = context else { return Ok((cursor, Vec::new())) };
    let is_path = ["file", "dir", "dir_in_path", "file_in_path", "buffer", "arglist", "shellcmd"]
        .iter()
        .any(|kind| completion.kind == *kind)
        && prompt.kind == ':';
    let word = if is_path || is_escaped { path::unescape(&before[start..]) } else { before[start..].to_vec() };
    let found = candidates(ed, &completion, &word, (text, cursor))?;
    let escaped = |name: &Str| Str::from(if is_path { path::escape_name(name) } else { path::escape(name, b" \t\\") });
    Ok((start, if is_path || is_escaped { found.iter().map(escaped).collect() } else { found }))
}

fn names(dict: &Dict, prefix: &str) -> Vec<Str> {
    dict.to_vec().iter().map(|(name, _)| Str::concat(&[prefix.as_bytes(), name])).collect()
}

/// The window whose variables and commands are offered.
fn subject_window(ed: &Editor) -> &tenon_editor::Window {
    if ed.cmdline.is_some() { ed.win() } else { ed.commanded_window() }
}

fn variables(ed: &Editor, word: &[u8]) -> Vec<Str> {
    let global = names(&ed.variables.global, if word.starts_with(b"g:") { "g:" } else { "" });
    let window = subject_window(ed);
    let scoped = [
        (&ed.buffer_of(window).variables, "b:"),
        (&window.variables, "w:"),
        (&ed.tab().variables, "t:"),
        (&ed.variables.vim, "v:"),
    ];
    global.into_iter().chain(scoped.iter().flat_map(|(dict, prefix)| names(dict, prefix))).collect()
}

fn functions(ed: &mut Editor) -> Result<Vec<Str>> {
    let defined = ed.scripts()?.defined_functions().into_iter();
    let defined =
        defined.map(|(name, has_parameters)| Str::concat(&[&name, if has_parameters { b"(" } else { b"()" }]));
    let builtin = ed
        .functions
        .builtins()
        .map(|row| Str::concat(&[row.name.as_bytes(), if *row.arity.end() == 0 { b"()" } else { b"(" }]));
    Ok(defined.chain(builtin).chain(ed.functions.added_names().map(|name| Str::concat(&[name, b"("]))).collect())
}

fn commands(ed: &Editor) -> Vec<Str> {
    let builtin = ed.commands.builtins().filter(|row| ed.has_command(row));
    let builtin = builtin.map(|row| row.name()).chain(Modifiers::names().map(Str::from));
    let lazy = from_loader(ed, b"command");
    builtin
        .chain(lazy)
        .chain(ed.commands.user.keys().chain(ed.buffer_of(subject_window(ed)).commands.keys()).cloned())
        .collect()
}

/// The names of the scripts in some folders of 'runtimepath'.
fn scripts_in(ed: &Editor, folders: &[&str]) -> Vec<Str> {
    let patterns =
        folders.iter().flat_map(|folder| ["vim", "lua"].map(|kind| format!("{folder}/*.{kind}").into_bytes()));
    let everywhere =
        |glob: Vec<u8>| [ed.runtime_files(&glob), ed.package_files("start", &glob), ed.package_files("opt", &glob)];
    let files = patterns.flat_map(everywhere).flatten();
    files.filter_map(|file| Some(file.file_stem()?.as_encoded_bytes().into())).collect()
}

/// A glob for what starts with `word`; under 'wildignorecase', in any case within its last part.
fn glob_for(ed: &Editor, word: &[u8]) -> Vec<u8> {
    if let Some(whole) = word.strip_suffix(b"$").filter(|whole| !whole.is_empty()) {
        return whole.to_vec();
    }
    let (folder, name) = word.split_at(word.rfind_byte(b'/').map_or(0, |slash| slash + 1));
    let any_case = (ed.flag(opt::wildignorecase) || ed.flag(opt::fileignorecase)) && !name.contains(&b'[');
    let spelled = |&byte: &u8| {
        if any_case && byte.is_ascii_alphabetic() {
            vec![b'[', byte.to_ascii_lowercase(), byte.to_ascii_uppercase(), b']']
        } else {
            vec![byte]
        }
    };
    folder.iter().copied().chain(name.iter().flat_map(spelled)).chain((!word.ends_with(b"*")).then_some(b'*')).collect()
}

/// Those that end in one of 'suffixes' come last.
pub fn files(ed: &mut Editor, word: &[u8], only_folders: bool) -> Vec<Str> {
    const WILDCARDS: &[u8] = b"*?[{";
    let special = ed.expand_special(word).ok().flatten();
    if let Some((name, _)) = special.as_ref().filter(|(name, len)| *len == word.len() && !name.as_path().exists()) {
        return vec![name.clone()];
    }

    let typed = special.map_or(word.to_vec(), |(value, len)| [&path::escape(&value, WILDCARDS), &word[len..]].concat());

    let expanded = path::expand_in_glob(&typed);
    let (ignored, mut found) = (ed.string(opt::wildignore), ed.glob(&glob_for(ed, &expanded)));
    let suffixes = split_list(&ed.string(opt::suffixes));
    found.sort_by_key(|name| {
        suffixes
            .iter()
            .any(|suffix| if suffix.is_empty() { !path::tail(name).contains(&b'.') } else { name.ends_with(suffix) })
    });
    let entry = |name: Str| {
        let shown = if word.starts_with(b"~") { path::with_tilde(&name) } else { name.clone() };
        if name.as_path().is_dir() { Some(Str::concat(&[&shown, b"/"])) } else { (!only_folders).then_some(shown) }
    };
    found.into_iter().filter(|name| !ed.matches_any_glob(&ignored, name)).filter_map(entry).collect()
}

/// What `word` may name in any folder of 'path' or 'cdpath', without that folder.
fn files_along(ed: &mut Editor, folders: OptionId, word: &[u8], only_folders: bool) -> Vec<Str> {
    if [&b"/"[..], b"./", b"../", b"~", b"$", b"%", b"#"].iter().any(|start| word.starts_with(start)) {
        return files(ed, word, only_folders);
    }
    let (beside, depth) =
        (ed.buf().name().as_path().parent().map(Str::from).unwrap_or_default(), word.split_str("/").count());
    let mut found: Vec<Str> = if only_folders { files(ed, word, true) } else { Vec::new() };
    for folder in split_list(&ed.string(folders)) {
        let folder = if folder == "." { beside.clone() } else { folder };
        let glob = if folder.is_empty() { word.into() } else { Str::concat(&[&folder, b"/", word]) };
        for name in files(ed, &glob, only_folders) {
            let parts = name[..name.len() - 1].rsplit_str("/").take(depth).map(|part| part.len() + 1).sum::<usize>();
            found.push(name[name.len().saturating_sub(parts)..].into());
        }
    }
    found.sort();
    found.dedup();
    found
}

/// The keys of the mappings or abbreviations that `command` deals with; of all of them when it is empty.
fn mapped_keys(ed: &Editor, command: &[u8]) -> Vec<Str> {
    let abbreviation = command.contains_str("ab");
    let has_prefix = !["map", "nore", "un", "ab"].iter().any(|plain| command.starts_with(plain.as_bytes()));
    let modes = match command.get(..1).and_then(MapModes::parse).filter(|_| has_prefix) {
        Some(modes) => modes,
        None if command.is_empty() => MapModes::all(),
        None if abbreviation || command.ends_with(b"!") => MapModes::TYPING,
        None => MapModes::COMMANDS,
    };
    let tables =
        [&ed.mappings, &ed.buf().mappings].map(|own| if abbreviation { &own.abbreviations } else { &own.keys });
    tables.iter().flat_map(|table| table.in_modes(modes)).map(|mapping| to_notation(&mapping.lhs, " ").into()).collect()
}

fn programs(word: &[u8]) -> Vec<Str> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let entries = std::env::split_paths(&folders).filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let is_program =
        |file: std::fs::Metadata| file.is_file() && std::os::unix::fs::MetadataExt::mode(&file) & 0o111 != 0;
    let named = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(word));
    named
        .filter(|entry| entry.path().metadata().is_ok_and(is_program))
        .map(|entry| entry.file_name().as_encoded_bytes().into())
        .collect()
}

fn user_names() -> Vec<Str> {
    let accounts = std::fs::read("/etc/passwd").unwrap_or_default();
    accounts.lines().filter_map(|line| Some(line.split_once_str(":")?.0.into())).collect()
}

fn words(list: &str) -> Vec<Str> {
    list.split([' ', ',']).filter(|word| !word.is_empty()).map(Str::from).collect()
}

/// The names in the first column of tags files.
fn tags_in(files: impl IntoIterator<Item = std::path::PathBuf>) -> Vec<Str> {
    let texts: Vec<Vec<u8>> = files.into_iter().filter_map(|file| std::fs::read(file).ok()).collect();
    texts
        .iter()
        .flat_map(|text| text.lines())
        .filter_map(|line| Some(line.split_once_str("\t")?.0.into()))
        .filter(|tag: &Str| !tag.starts_with(b"!_"))
        .collect()
}

/// What `word` may become. `line` is the whole command line with the cursor, which a user's function is told of.
pub fn candidates(ed: &mut Editor, completion: &Completion, word: &[u8], line: (&[u8], usize)) -> Result<Vec<Str>> {
    let call = |ed: &mut Editor| {
        ed.to_func(&completion.function.clone().unwrap_or_default())?
            .call(ed, &[word.into(), line.0.into(), line.1.into()])
    };
    let detail = completion.function.as_ref().and_then(|detail| detail.to_str().ok()).unwrap_or_default();
    if let Some(function) = ed.extensions.get(Point::Completion, &completion.kind).cloned() {
        return function.call(ed, &[word.into(), line.0.into(), line.1.into()])?.to_lines();
    }
    if completion.kind.starts_with(b"custom") && completion.function.is_none() {
        return Err(Error::invalid_argument(&completion.kind));
    }
    let mut anywhere = false;
    let mut all = match completion.kind.as_bytes() {
        b"customlist" => {
            return match call(ed)? {
                Value::List(items) => Ok(items.to_vec().iter().filter_map(|item| item.to_str().ok()).collect()),
                Value::Number(_) | Value::Null => Ok(Vec::new()),
                other => {
                    let kind = tenon_editor::value::Type::kind_of(&other).to_string();
                    let kind = kind.split('<').next().unwrap_or_default();
                    bail!("E1303: Custom list completion function does not return a List but a {kind}")
                }
            };
        }
        b"shellcmdline"
            if !word.contains(&b'/')
                && last_word(word) == 0
                && line.0[..line.1].trim_ascii_start().split_str(" ").count() <= 2 =>
        {
            programs(word)
        }
        b"file_in_path" if let Some(found) = ed.find_by_function(word, true)? => return Ok(found),
        b"file_in_path" => return Ok(files_along(ed, opt::path, word, false)),
        b"dir_in_path" => return Ok(files_along(ed, opt::cdpath, word, true)),
        b"file" => return Ok(files(ed, word, false)),
        b"shellcmdline" => return Ok(files(ed, &word[last_word(word)..], false)),
        b"dir" => return Ok(files(ed, word, true)),
        b"shellcmd" if word.contains(&b'/') => return Ok(files(ed, word, false)),
        b"option_value" => {
            let id = OptionId::named(&detail)?;
            let names_files = ["dictionary", "makeprg", "spellfile", "tags", "thesaurus"].contains(&id.row().name);
            if (id.holds_paths() || names_files) && !word.is_empty() {
                let only_folders = id.row().name.ends_with("path") || id.row().name.contains("dir");
                let escaped = |name: &Str| Str::from(path::escape(name, b" \\|\""));
                return Ok(files(ed, &path::unescape(word), only_folders).iter().map(escaped).collect());
            }
            let current = Str::from(path::escape(&ed.setting(id).value.to_str()?, b" \\|\""));
            let added = ed.extensions.names(Point::FoldMethod).filter(|_| id == opt::foldmethod).cloned();
            let choices = choices(id)
                .map(words)
                .unwrap_or_default()
                .into_iter()
                .chain(added)
                .filter(|choice| choice.starts_with(word) && *choice != current);
            return Ok(word
                .is_empty()
                .then(|| current.clone())
                .filter(|current| !current.is_empty())
                .into_iter()
                .chain(choices)
                .collect());
        }
        b"custom" => call(ed)?.to_str()?.lines().map(Str::from).collect(),
        b"command" => commands(ed),
        b"user_command" => {
            commands(ed).into_iter().filter(|name| name[0].is_ascii_uppercase() && *name != "Next").collect()
        }
        b"user_func" => ed.scripts()?.defined_functions().into_iter().map(|(name, _)| name).collect(),
        b"option" => {
            OptionId::all().filter(|id| detail.is_empty() || id.is_flag()).map(|id| id.row().name.into()).collect()
        }
        b"event" => Event::all().map(|event| event.name().into()).chain(ed.autocmds.group_names().cloned()).collect(),
        b"augroup" => ed.autocmds.group_names().cloned().chain(words("END")).collect(),
        b"var" => variables(ed, word),
        b"function" => functions(ed)?,
        b"expression" => [functions(ed)?, variables(ed, word)].concat(),
        b"environment" => std::env::vars_os().map(|(name, _)| name.as_encoded_bytes().into()).collect(),
        b"highlight" => ed
            .highlights
            .all()
            .filter(|&id| !(ed.highlight(id).is_forgotten && ed.highlight(id).is_cleared()))
            .map(|id| ed.highlights.name(id))
            .filter(|name| name.starts_with(b"@") == word.starts_with(b"@"))
            .chain(detail.fields_with(char::is_whitespace).map(Str::from))
            .collect(),
        b"color" => [scripts_in(ed, &["colors"]), from_loader(ed, b"color")].concat(),
        b"plugin" => from_loader(ed, b"plugin"),
        b"compiler" => scripts_in(ed, &["compiler"]),
        b"filetype" => scripts_in(ed, &["syntax", "indent", "ftplugin"]),
        b"syntax" => scripts_in(ed, &["syntax"]),
        b"keymap" => scripts_in(ed, &["keymap"]),
        b"runtime" => {
            let depth = word.split_str("/").count();
            let tail = |file: std::path::PathBuf| {
                bstr::join("/", file.iter().skip(file.iter().count() - depth).map(|part| part.as_encoded_bytes()))
                    .into()
            };
            ed.runtime_files(&[word, b"*"].concat()).into_iter().map(tail).collect()
        }
        b"packadd" => {
            let roots = split_list(&ed.string(opt::packpath));
            roots
                .iter()
                .flat_map(|root| ed.glob(&[root, &b"/pack/*/opt/*"[..]].concat()))
                .map(|folder| path::tail(&folder).into())
                .chain(from_loader(ed, b"packadd"))
                .collect()
        }
        b"shellcmd" => [programs(word), files(ed, word, true)].concat(),
        b"arglist" => ed.argument_names(),
        b"history" => HistoryKind::ALL.iter().map(|kind| kind.name().into()).chain(words("/ : = > ? @ all")).collect(),
        b"mapping" => [mapped_keys(ed, &detail), words(MAP_ARGUMENTS)].concat(),
        b"filetypecmd" => {
            let is_open = |own: &Str| !detail.contains_str(own) && (detail.is_empty() || *own != "detect");
            words("detect indent off on plugin").into_iter().filter(is_open).collect()
        }
        b"words" => words(&detail.lossy()),
        b"breakpoint" => words("expr file func here"),
        b"retab" => words("-indentonly"),
        b"mapclear" => words("<buffer>"),
        b"messages" => words("clear"),
        b"behave" => words("mswin xterm"),
        b"sign" => words("define undefine list place unplace jump"),
        kind @ (b"buffer" | b"diff_buffer" | b"help") => {
            anywhere = true;
            let buffers =
                ed.buffers().filter(|buffer| buffer.is_listed()).map(Buffer::name).filter(|name| !name.is_empty());
            if kind == b"help" { tags_in(ed.runtime_files(b"doc/tags")) } else { buffers.collect() }
        }
        b"user" => user_names(),
        b"syntime" => words("clear off on report"),
        b"menu" | b"tag" | b"tag_listfiles" | b"locale" | b"cscope" | b"scriptnames" => Vec::new(),
        // A plugin answers for any other kind, through a function of this name.
        kind => match ed.functions.added(&[kind, b"_complete"].concat()).cloned() {
            // The word is only the last part of a Lua name.
            Some(function) if kind == b"lua" => return function.call(ed, &[line.0[..line.1].into()])?.to_lines(),
            Some(function) => return function.call(ed, &[word.into()])?.to_lines(),
            None if kind == b"lua" => Vec::new(),
            None => return Err(Error::invalid_argument(kind)),
        },
    };
    let is_fuzzy = ed.option_has(opt::wildoptions, "fuzzy") && !word.is_empty() && completion.kind != "help";
    if !is_fuzzy {
        let ignores_case =
            ed.flag(opt::ignorecase) || matches!(completion.kind.as_bytes(), b"event" | b"highlight" | b"help");
        keep_matching(ed, &mut all, word, anywhere, ignores_case)?;
    }
    if completion.kind != "custom" && completion.kind != "buffer" {
        all.sort_by(|a, b| (a.starts_with(b"<SNR>"), a).cmp(&(b.starts_with(b"<SNR>"), b)));
        all.dedup();
    }
    if is_fuzzy {
        let query = tenon_text::fuzzy::Query::new(word, false);
        let mut ranked: Vec<_> = all.into_iter().filter_map(|name| Some((query.score(&name)?.0, name))).collect();
        ranked.sort_by_key(|(score, name)| (name.starts_with(b"<SNR>"), -score));
        return Ok(ranked.into_iter().map(|(_, name)| name).collect());
    }
    all.sort_by_key(|name| anywhere && !name.starts_with(word));
    Ok(all)
}

/// Keeps the names that start with `word`, or have it `anywhere`. A `*` in it stands for any text.
fn keep_matching(ed: &mut Editor, all: &mut Vec<Str>, word: &[u8], anywhere: bool, ignores_case: bool) -> Result<()> {
    if !anywhere && word.is_ascii() && !word.contains(&b'*') {
        let is_same = |start: &[u8]| if ignores_case { start.eq_ignore_ascii_case(word) } else { start == word };
        all.retain(|name| name.get(..word.len()).is_some_and(is_same));
        return Ok(());
    }
    let literal = path::escape(word, b"\\").replace("*", "\\.\\*");
    let pattern = ed.pattern(&[if anywhere { &b"\\V"[..] } else { b"\\V\\^" }, &literal].concat(), ignores_case)?;
    all.retain(|name| ed.matches(&pattern, name));
    Ok(())
}
