//! What can be completed on a command line, and the candidates of each kind.

use bstr::ByteSlice;
use tenon_editor::ex::{Completion, Head, Modifiers, Statement};
use tenon_editor::files::path;
use tenon_editor::input::MapModes;
use tenon_editor::keys::to_notation;
use tenon_editor::options::{OptionId, choices, split_list};
use tenon_editor::{Buffer, Dict};

use super::Prompt;
use super::history::HistoryKind;
use crate::prelude::*;

/// What the word before the cursor is.
pub struct Context {
    pub completion: Completion,
    /// Where the word starts in the line.
    pub start: usize,
}

fn from_loader(ed: &Editor, kind: &[u8]) -> Vec<Str> {
    ed.services.loader.iter().flat_map(|loader| loader.completions(ed, kind)).map(Str::from).collect()
}

fn of_kind(kind: &str, start: usize) -> Context {
    Context { completion: Completion { kind: kind.into(), function: None }, start }
}

/// Where the last word of `text` starts; a backslash protects a blank.
fn last_word(text: &[u8]) -> usize {
    (1..=text.len()).rfind(|&at| chars::is_blank(text[at - 1]) && (at < 2 || text[at - 2] != b'\\')).unwrap_or(0)
}

fn in_expression(text: &[u8], kind: &str) -> Context {
    let start = text
        .iter()
        .rposition(|byte| !byte.is_ascii_alphanumeric() && !b"_:#<>".contains(byte))
        .map_or(0, |before| before + 1);
    match text[..start].last() {
        Some(b'$') => of_kind("environment", start),
        Some(b'&') => of_kind("option", start + if matches!(text[start..], [b'l' | b'g', b':', ..]) { 2 } else { 0 }),
        _ => of_kind(kind, start),
    }
}

/// For commands whose few arguments are a kind of their own.
fn kind_by_name(command: &[u8]) -> &'static str {
    match command {
        b"behave" => "behave",
        b"messages" => "messages",
        b"sign" => "sign",
        b"filetype" => "filetypecmd",
        _ if command.ends_with(b"mapclear") => "mapclear",
        _ => "",
    }
}

/// For the Ex command line `text`, up to the cursor.
pub fn context(ed: &mut Editor, text: &[u8]) -> Option<Context> {
    let mut offset = 0;
    while let Ok((_, next)) = Statement::parse(ed, &text[offset..], false)
        && next > 0
        && text[offset + next - 1] == b'|'
        && !text[..offset + next].ends_with(b"\\|")
    {
        offset += next;
    }
    let head = Head::parse(ed, &text[offset..]).ok()?;
    if text[offset + head.name_start..].iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'*') {
        return Some(of_kind("command", offset + head.name_start));
    }
    let completion = match head.command {
        Some(row) if row.complete.is_empty() => Completion { kind: kind_by_name(&row.name()).into(), function: None },
        Some(row) => Completion { kind: row.complete.into(), function: None },
        None if head.name.len() > "file".len() && b"filetype".starts_with(&head.name) => {
            Completion { kind: "filetypecmd".into(), function: None }
        }
        None => {
            if ed.find_user_command(&head.name).ok()?.is_none() {
                ed.provide(tenon_editor::services::Missing::Command(&head.name)).ok()?;
            }
            ed.find_user_command(&head.name).ok()??.complete.clone()?
        }
    };
    let tail = &text[offset + head.name_end..];
    let arguments = text.len() - chars::skip_blanks(tail.strip_prefix(b"!").unwrap_or(tail)).len();
    let word = last_word(text).max(arguments);
    match completion.kind.as_bytes() {
        b"" | b"nothing" => None,
        b"command" if head.command.is_some_and(|row| !row.name().ends_with(b"command")) => {
            context(ed, &text[arguments..]).map(|inner| Context { start: inner.start + arguments, ..inner })
        }
        b"expression" | b"var" | b"function" => Some(in_expression(text, &completion.kind.lossy())),
        b"option" => Some(in_setting(text, word)),
        b"shellcmd" if word > arguments => Some(of_kind("file", word)),
        b"file" | b"dir" if text[word..].starts_with(b"$") && !text[word..].contains(&b'/') => {
            Some(of_kind("environment", word + 1))
        }
        b"lua" | b"help" | b"buffer" => Some(Context { completion, start: arguments }),
        _ => Some(Context { completion, start: word }),
    }
}

fn in_setting(text: &[u8], word: usize) -> Context {
    let Some(equals) = text[word..].find_byteset(b"=:") else {
        let is_flag_prefix = |prefix: &&str| text[word..].starts_with(prefix.as_bytes());
        return of_kind("option", word + ["no", "inv"].into_iter().find(is_flag_prefix).map_or(0, str::len));
    };
    let name = text[word..word + equals].trim_end_with(|c| "+-^".contains(c));
    let start = text[word + equals..].rfind_byteset(b"=:,").map_or(text.len(), |at| word + equals + at + 1);
    Context { completion: Completion { kind: "option_value".into(), function: Some(name.into()) }, start }
}

/// Where the word before `cursor` starts, and what it may become.
pub fn for_prompt(ed: &mut Editor, prompt: &Prompt, text: &[u8], cursor: usize) -> Result<(usize, Vec<Str>)> {
    let before = &text[..cursor];
    let context = match &prompt.completion {
        Some(completion) if completion.kind != "cmdline" => Some(Context {
            completion: completion.clone(),
            start: if completion.function.is_some() { 0 } else { last_word(before) },
        }),
        _ if prompt.kind == '=' => Some(in_expression(before, "expression")),
        _ => context(ed, before),
    };
    let Some(Context { completion, start }) = context else { return Ok((cursor, Vec::new())) };
    let is_path =
        ["file", "dir", "file_in_path", "buffer", "arglist", "shellcmd"].iter().any(|kind| completion.kind == *kind)
            && prompt.kind == ':';
    let word = if is_path { path::unescape(&before[start..]) } else { before[start..].to_vec() };
    let found = candidates(ed, &completion, &word, (text, cursor))?;
    Ok((start, if is_path { found.iter().map(|name| path::escape_name(name).into()).collect() } else { found }))
}

fn names(dict: &Dict, prefix: &str) -> Vec<Str> {
    dict.to_vec().iter().map(|(name, _)| Str::concat(&[prefix.as_bytes(), name])).collect()
}

fn variables(ed: &Editor, word: &[u8]) -> Vec<Str> {
    let global = names(&ed.variables.global, if word.starts_with(b"g:") { "g:" } else { "" });
    let scoped = [
        (&ed.buf().variables, "b:"),
        (&ed.win().variables, "w:"),
        (&ed.tab().variables, "t:"),
        (&ed.variables.vim, "v:"),
    ];
    global.into_iter().chain(scoped.iter().flat_map(|(dict, prefix)| names(dict, prefix))).collect()
}

fn functions(ed: &mut Editor) -> Result<Vec<Str>> {
    let listing = ed.call("execute", &["function".into()])?.to_str()?;
    let defined = listing.lines().filter_map(|line| {
        let (name, rest) = line.split_once_str(" ")?.1.split_once_str("(")?;
        Some(Str::concat(&[name, if rest.starts_with(b")") { b"()" } else { b"(" }]))
    });
    let builtin = ed
        .functions
        .builtins()
        .map(|row| format!("{}({}", row.name, if *row.arity.end() == 0 { ")" } else { "" }).into());
    Ok(defined.chain(builtin).chain(ed.functions.added_names().map(|name| Str::concat(&[name, b"("]))).collect())
}

fn commands(ed: &Editor) -> Vec<Str> {
    let builtin = ed.commands.builtins().map(|row| row.name()).chain(Modifiers::names().map(Str::from));
    let lazy = from_loader(ed, b"command");
    builtin.chain(lazy).chain(ed.commands.user.keys().chain(ed.buf().commands.keys()).cloned()).collect()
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
    let (folder, name) = word.split_at(word.rfind_byte(b'/').map_or(0, |slash| slash + 1));
    let any_case = ed.flag(opt::wildignorecase) && !name.contains(&b'[');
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
    let special = ed.expand_special(word).ok().flatten();
    let expanded =
        path::expand_environment(&special.map_or(word.to_vec(), |(value, len)| [&value, &word[len..]].concat()));
    let (ignored, mut found) = (ed.string(opt::wildignore), ed.glob(&glob_for(ed, &expanded)));
    let suffixes = split_list(&ed.string(opt::suffixes));
    found.sort_by_key(|name| suffixes.iter().any(|suffix| !suffix.is_empty() && name.ends_with(suffix)));
    let entry = |name: Str| {
        let shown = if word.starts_with(b"~") { path::with_tilde(&name) } else { name.clone() };
        if name.as_path().is_dir() { Some(Str::concat(&[&shown, b"/"])) } else { (!only_folders).then_some(shown) }
    };
    found.into_iter().filter(|name| !ed.matches_any_glob(&ignored, name)).filter_map(entry).collect()
}

fn programs(word: &[u8]) -> Vec<Str> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let entries = std::env::split_paths(&folders).filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    entries.map(|entry| Str::from(entry.file_name().as_encoded_bytes())).filter(|name| name.starts_with(word)).collect()
}

fn words(list: &str) -> Vec<Str> {
    list.split([' ', ',']).map(Str::from).collect()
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
    let mut anywhere = false;
    let mut all = match completion.kind.as_bytes() {
        b"customlist" => {
            return Ok(if let Value::List(items) = call(ed)? {
                items.to_vec().iter().filter_map(|item| item.to_str().ok()).collect()
            } else {
                Vec::new()
            });
        }
        b"shellcmdline" if !word.contains(&b'/') && line.0[..line.1].trim_ascii().split_str(" ").count() <= 2 => {
            programs(word)
        }
        b"file" | b"file_in_path" | b"shellcmdline" => return Ok(files(ed, word, false)),
        b"dir" | b"dir_in_path" => return Ok(files(ed, word, true)),
        b"shellcmd" if word.contains(&b'/') => return Ok(files(ed, word, false)),
        b"option_value" => {
            let id = OptionId::named(&completion.function.clone().unwrap_or_default().to_str()?)?;
            let current = Str::from(path::escape(&ed.setting(id).value.to_str()?, b" \\|\""));
            let choices = choices(id)
                .map(words)
                .unwrap_or_default()
                .into_iter()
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
        b"option" => OptionId::all().map(|id| id.row().name.into()).collect(),
        b"event" => {
            Event::ALL.iter().map(|event| event.name().into()).chain(ed.autocmds.group_names().cloned()).collect()
        }
        b"augroup" => ed.autocmds.group_names().cloned().chain(words("END")).collect(),
        b"var" => variables(ed, word),
        b"function" => functions(ed)?,
        b"expression" => [functions(ed)?, variables(ed, word)].concat(),
        b"environment" => std::env::vars_os().map(|(name, _)| name.as_encoded_bytes().into()).collect(),
        b"highlight" => ed
            .highlights
            .all()
            .map(|id| ed.highlights.name(id))
            .filter(|name| name.starts_with(b"@") == word.starts_with(b"@"))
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
        b"shellcmd" => programs(word),
        b"arglist" => ed.argument_names(),
        b"history" => HistoryKind::ALL.iter().map(|kind| kind.name().into()).chain(words("/ : = > ? @ all")).collect(),
        b"mapping" => {
            let maps =
                [&ed.mappings.keys, &ed.buf().mappings.keys].into_iter().flat_map(|table| table.all(MapModes::all()));
            maps.map(|(_, mapping)| to_notation(&mapping.lhs, " ").into())
                .chain(words("<buffer> <expr> <nowait> <script> <silent> <special> <unique>"))
                .collect()
        }
        b"filetypecmd" => words("detect indent off on plugin"),
        b"mapclear" => words("<buffer>"),
        b"messages" => words("clear"),
        b"behave" => words("mswin xterm"),
        b"sign" => words("define undefine list place unplace jump"),
        b"tag" | b"tag_listfiles" => {
            tags_in(ed.call("tagfiles", &[])?.to_lines()?.iter().map(|file| file.as_path().into()))
        }
        kind @ (b"buffer" | b"diff_buffer" | b"help") => {
            anywhere = true;
            let buffers =
                ed.buffers().filter(|buffer| buffer.is_listed()).map(Buffer::name).filter(|name| !name.is_empty());
            if kind == b"help" { tags_in(ed.runtime_files(b"doc/tags")) } else { buffers.collect() }
        }
        b"user" | b"locale" | b"menu" | b"cscope" | b"syntime" | b"breakpoint" | b"scriptnames" => Vec::new(),
        // A plugin answers for any other kind, through a function of this name.
        kind => match ed.functions.added(&[kind, b"_complete"].concat()).cloned() {
            Some(function) => return function.call(ed, &[word.into()])?.to_lines(),
            None if kind == b"lua" => Vec::new(),
            None => return Err(Error::invalid_argument(kind)),
        },
    };
    if completion.kind != "custom" && completion.kind != "buffer" && completion.kind != "arglist" {
        all.sort();
        all.dedup();
    }
    if ed.option_has(opt::wildoptions, "fuzzy") && !word.is_empty() && completion.kind != "help" {
        return ed.call("matchfuzzy", &[Value::list(all), word.into()])?.to_lines();
    }
    let literal = path::escape(word, b"\\").replace("*", "\\.\\*");
    let ignores_case =
        ed.flag(opt::ignorecase) || matches!(completion.kind.as_bytes(), b"event" | b"highlight" | b"help");
    let pattern = ed.pattern(&[if anywhere { &b"\\V"[..] } else { b"\\V\\^" }, &literal].concat(), ignores_case)?;
    all.retain(|name| ed.matches(&pattern, name));
    all.sort_by_key(|name| anywhere && !name.starts_with(word));
    Ok(all)
}
