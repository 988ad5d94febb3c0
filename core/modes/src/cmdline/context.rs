//! What kind of word stands before the cursor on a command line.

use bstr::ByteSlice;
use tenon_editor::ex::{Completion, Head, Statement, Takes};

use crate::prelude::*;

pub(super) const MAP_ARGUMENTS: &str = "<buffer> <expr> <nowait> <script> <silent> <special> <unique>";

/// What the word before the cursor is.
pub struct Context {
    pub completion: Completion,
    /// Where the word starts in the line.
    pub start: usize,
    /// Whether a blank or backslash in it has a backslash before it, as `-completeopt=escape` asks.
    pub is_escaped: bool,
}

/// `detail` says more about a built-in kind, such as whose value an option's is.
fn detailed(kind: &str, detail: &[u8], start: usize) -> Context {
    Context { completion: Completion { kind: kind.into(), function: Some(detail.into()) }, ..of_kind(kind, start) }
}

fn of_kind(kind: &str, start: usize) -> Context {
    Context { completion: Completion { kind: kind.into(), function: None }, start, is_escaped: false }
}

/// Where the last word of `text` starts; a backslash protects a blank.
pub(super) fn last_word(text: &[u8]) -> usize {
    (1..=text.len()).rfind(|&at| chars::is_blank(text[at - 1]) && (at < 2 || text[at - 2] != b'\\')).unwrap_or(0)
}

pub(super) fn in_expression(text: &[u8], kind: &str) -> Context {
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
    let (mut is_one_argument, mut is_escaped) =
        (head.command.is_some_and(|row| row.takes.contains(Takes::ONE_FILE)), false);
    let completion = match head.command {
        Some(row) if row.takes.contains(Takes::EXPRESSION) => Completion { kind: "expression".into(), function: None },
        Some(row) if row.complete.is_empty() || row.name().ends_with(b"clear") => {
            Completion { kind: kind_by_name(&row.name()).into(), function: None }
        }
        Some(row) => Completion { kind: row.complete.into(), function: None },
        None if head.name.len() > "file".len() && b"filetype".starts_with(&head.name) => {
            Completion { kind: "filetypecmd".into(), function: None }
        }
        None => {
            if ed.find_user_command(&head.name).ok()?.is_none() {
                ed.provide(tenon_editor::services::Missing::Command(&head.name)).ok()?;
            }
            let command = ed.find_user_command(&head.name).ok()??;
            (is_one_argument, is_escaped) = (command.nargs == '_', command.escapes_arguments);
            command.completion()?
        }
    };
    let tail = &text[offset + head.name_end..];
    let arguments = text.len() - chars::skip_blanks(tail.strip_prefix(b"!").unwrap_or(tail)).len();
    let has_options = head.command.is_some() && text[arguments..].starts_with(b"+");
    let word = if is_one_argument && !has_options { arguments } else { last_word(text).max(arguments) };
    let earlier: Vec<&[u8]> = text[arguments..word].fields_with(char::is_whitespace).collect();
    let name = head.command.map(|row| row.name()).unwrap_or_default();
    match completion.kind.as_bytes() {
        _ if matches!(name.as_bytes(), b"breakadd" | b"breakdel" | b"profile" | b"profdel") => {
            in_watch_command(&name, &earlier, text, word)
        }
        _ if let Some(start) = inner_command(&name, text, arguments) => {
            context(ed, &text[start..]).map(|inner| Context { start: inner.start + start, ..inner })
        }
        _ if let Some(start) = shell_command(&name, text, offset + head.name_end) => {
            let word = word.max(start);
            let is_first = text[start..word].fields_with(char::is_whitespace).all(|own| own.starts_with(b"++"));
            Some(of_kind(if is_first { "shellcmd" } else { "file" }, word))
        }
        _ if name == "match" || name == "syntime" => earlier.is_empty().then(|| match name == "match" {
            true => detailed("highlight", b"NONE", word),
            false => of_kind("syntime", word),
        }),
        b"event" if head.command.is_some() => in_autocommand(ed, &name, &earlier, text, word),
        _ if name == "command" => in_definition(ed, &earlier, text, word),
        b"" | b"nothing" => None,
        b"command" if name == "delcommand" => Some(of_kind("user_command", word)),
        b"command" if head.command.is_some() => {
            context(ed, &text[arguments..]).map(|inner| Context { start: inner.start + arguments, ..inner })
        }
        b"var" | b"function" if text[arguments..].find_byteset(b"=([").is_some() => {
            Some(in_expression(text, "expression"))
        }
        b"expression" | b"var" | b"function" => Some(in_expression(text, &completion.kind.lossy())),
        b"option" => Some(in_setting(text, word)),
        b"mapping" if let Some(row) = head.command => {
            let is_abbreviation = row.name().contains_str("ab");
            let follows_keys = earlier.iter().any(|word| !MAP_ARGUMENTS.split(' ').any(|own| own.as_bytes() == *word));
            let name = Str::concat(&[&row.name(), if tail.starts_with(b"!") { b"!" } else { b"" }]);
            (!(follows_keys || is_abbreviation && tail.starts_with(b"!"))).then(|| detailed("mapping", &name, word))
        }
        b"highlight" if name == "highlight" => {
            let is = |word: &[u8], full: &str| full.as_bytes().starts_with(word);
            let start = usize::from(earlier.first().is_some_and(|first| is(first, "default")));
            match earlier[start..] {
                [] => Some(detailed("highlight", if start == 0 { b"default link clear" } else { b"link" }, word)),
                [first] if is(first, "link") || is(first, "clear") => Some(of_kind("highlight", word)),
                [first, _] if is(first, "link") => Some(detailed("highlight", b"NONE", word)),
                _ => None,
            }
        }
        b"filetypecmd" => Some(detailed("filetypecmd", &text[arguments..word], word)),
        b"shellcmd" if word > arguments => Some(of_kind("file", word)),
        b"file" | b"dir" | b"dir_in_path" if text[word..].starts_with(b"$") && !text[word..].contains(&b'/') => {
            Some(of_kind("environment", word + 1))
        }
        b"file" | b"dir" | b"dir_in_path" if matches!(&text[word..], [b'~', name @ ..] if !name.is_empty() && !name.contains(&b'/')) => {
            Some(of_kind("user", word + 1))
        }
        b"lua" => {
            let part =
                text.iter().rposition(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').map_or(0, |at| at + 1);
            Some(Context { completion, start: part.max(arguments), is_escaped })
        }
        b"help" | b"buffer" => Some(Context { completion, start: arguments, is_escaped }),
        _ => Some(Context { completion, start: word, is_escaped }),
    }
}

/// Where the command starts that follows the pattern of `:global`, or the `|` after an expression.
fn inner_command(command: &[u8], text: &[u8], arguments: usize) -> Option<usize> {
    let own = &text[arguments..];
    if matches!(command, b"global" | b"vglobal") {
        let end = tenon_pattern::skip_pattern(own.get(1..)?, own[0], true) + 2;
        return (end <= own.len()).then_some(arguments + end);
    }
    let takes_expression = matches!(command, b"echo" | b"echon" | b"echomsg" | b"execute" | b"call" | b"let" | b"if");
    let mut quote = None;
    let bar = (0..own.len()).filter(|_| takes_expression).find(|&at| {
        match (quote, own[at]) {
            (Some(b'"'), b'"') if own[at - 1] == b'\\' => {}
            (Some(open), byte) => quote = Some(open).filter(|_| open != byte),
            (None, byte @ (b'"' | b'\'')) => quote = Some(byte),
            (None, b'|') => return own.get(at + 1) != Some(&b'|') && !own[..at].ends_with(b"|"),
            _ => {}
        }
        false
    })?;
    Some(arguments + bar + 1)
}

/// Where the shell command of `:read !` or `:write !` starts, for a command whose name ends at `tail`.
fn shell_command(command: &[u8], text: &[u8], tail: usize) -> Option<usize> {
    let bang = tail + text[tail..].find_byte(b'!')?;
    let follows_options = text[tail..bang].fields_with(char::is_whitespace).all(|word| word.starts_with(b"++"));
    (follows_options && (command == b"read" || command == b"write" && bang > tail)).then_some(bang + 1)
}

/// For `:autocmd` and `:doautocmd`: a group, events between commas, a file, and for the first a command.
fn in_autocommand(ed: &mut Editor, command: &[u8], earlier: &[&[u8]], text: &[u8], word: usize) -> Option<Context> {
    let group = usize::from(earlier.first().is_some_and(|first| ed.autocmds.find_group(first).is_some()));
    match earlier[group..] {
        [] => Some(of_kind("event", word + text[word..].rfind_byte(b',').map_or(0, |comma| comma + 1))),
        [_, pattern, ..] if command == b"autocmd" => after_word(ed, text, pattern),
        _ => (command != b"autocmd").then(|| of_kind("file", word)),
    }
}

/// For the command that follows `word`, which is a part of `text`.
fn after_word(ed: &mut Editor, text: &[u8], word: &[u8]) -> Option<Context> {
    let start = word.as_ptr_range().end.addr() - text.as_ptr().addr();
    context(ed, &text[start..]).map(|inner| Context { start: inner.start + start, ..inner })
}

/// For the commands of the debugger and the profiler.
fn in_watch_command(command: &[u8], earlier: &[&[u8]], text: &[u8], word: usize) -> Option<Context> {
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    let subject = match *earlier {
        [] => {
            let choices: &[u8] = match command {
                b"breakadd" => return Some(of_kind("breakpoint", word)),
                b"breakdel" => b"file func here",
                b"profdel" => b"file func",
                _ => b"start stop pause continue func file dump",
            };
            return Some(detailed("words", choices, word));
        }
        [b"expr", ..] => return Some(in_expression(text, "expression")),
        [_] if text.get(word).is_some_and(u8::is_ascii_digit) => return None,
        [subject] => subject,
        [subject, line] if is_number(line) => subject,
        [_, name] if !name[0].is_ascii_digit() && word == text.len() => return Some(detailed("words", b"", word)),
        _ => return None,
    };
    match subject {
        b"file" | b"start" => Some(of_kind("file", word)),
        b"func" => Some(of_kind("user_func", word)),
        _ => Some(detailed("words", b"", word)),
    }
}

/// For `:command`: its attributes, the name, and then the command that it stands for.
fn in_definition(ed: &mut Editor, earlier: &[&[u8]], text: &[u8], word: usize) -> Option<Context> {
    const ATTRIBUTES: &[u8] = b"addr bang bar buffer complete completeopt count keepscript nargs range register";
    if let Some(name) = earlier.iter().find(|word| !word.starts_with(b"-")) {
        return after_word(ed, text, name);
    }
    let Some(attribute) = text[word..].strip_prefix(b"-") else { return Some(of_kind("user_command", word)) };
    let Some((name, _)) = attribute.split_once_str("=") else { return Some(detailed("words", ATTRIBUTES, word + 1)) };
    let choices = match name {
        b"completeopt" => "escape",
        _ if b"complete".starts_with(name) => Completion::KINDS,
        _ if b"nargs".starts_with(name) => "0 1 * ? + _",
        _ if b"addr".starts_with(name) => "arguments buffers lines loaded_buffers other quickfix tabs windows",
        _ => return None,
    };
    Some(detailed("words", choices.as_bytes(), word + name.len() + 2))
}

fn in_setting(text: &[u8], word: usize) -> Context {
    let Some(equals) = text[word..].find_byteset(b"=:") else {
        let is_flag_prefix = |prefix: &&str| text[word..].starts_with(prefix.as_bytes());
        let prefix = ["no", "inv"].into_iter().find(is_flag_prefix);
        return prefix.map_or(of_kind("option", word), |prefix| detailed("option", b"flag", word + prefix.len()));
    };
    let name = text[word..word + equals].trim_end_with(|c| "+-^".contains(c));
    let start = text[word + equals..].rfind_byteset(b"=:,").map_or(text.len(), |at| word + equals + at + 1);
    detailed("option_value", name, start)
}
