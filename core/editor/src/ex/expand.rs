//! `%`, `#`, `<cword>` and wildcards in the arguments of commands.

use crate::files::{glob, path};
use crate::value::parse_number;
use crate::{BufferId, Editor, Result, Value, bail, error, opt};
use bstr::ByteSlice;
use tenon_text::Str;
use tenon_text::chars::{self, Class};

impl Editor {
    /// The value of the special item that `text` starts with, filename modifiers applied, and the length of both.
    pub fn expand_special(&mut self, text: &[u8]) -> Result<Option<(Str, usize)>> {
        let (value, mut len) = match text {
            // Vim9 has `%%` for `#`, which starts a comment there.
            [b'%', b'%', rest @ ..] if self.context.vim9 => {
                let spelled = rest.strip_prefix(b"%").map_or([b"#", rest].concat(), |rest| [b"##", rest].concat());
                return Ok(self.expand_special(&spelled)?.map(|(value, len)| (value, len + 1)));
            }
            [b'%', ..] => (self.buf().name(), 1),
            [b'#', b'#', ..] => {
                let names: Vec<Vec<u8>> =
                    self.argument_names().iter().map(|name| path::escape(name, b" \\`")).collect();
                (bstr::join(" ", names).into(), 2)
            }
            [b'#', b'<', number @ ..] if number.first().is_some_and(u8::is_ascii_digit) => {
                let (index, digits) = parse_number(number);
                (
                    self.vvar_list("oldfiles")
                        .get((index as usize).wrapping_sub(1))
                        .unwrap_or_else(|| "".into())
                        .to_str()?,
                    2 + digits,
                )
            }
            [b'#', rest @ ..] => {
                let (number, digits) =
                    if rest.first().is_some_and(u8::is_ascii_digit) { parse_number(rest) } else { (0, 0) };
                let buffer = if number == 0 { self.win().alternate } else { Some(BufferId(number as usize)) };
                match buffer.and_then(|buffer| self.buffer(buffer).ok()) {
                    Some(buffer) => (buffer.name(), 1 + digits),
                    None => bail!("E194: No alternate file name to substitute for '#'"),
                }
            }
            [b'<', ..] if let Some(end) = text.find_byte(b'>') => match self.named_special(&text[1..end])? {
                Some(value) => (value, end + 1),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let value = if text[len..].starts_with(b"<") && text[0] != b'<' {
            len += 1;
            self.modify_file_name(&value, b":r")?.0
        } else {
            let (modified, used) = self.modify_file_name(&value, &text[len..])?;
            if value.is_empty() && text[0] != b'<' && !text[len..].starts_with(b":p:h") {
                bail!("E499: Empty file name for '%' or '#', only works with \":p:h\"");
            }
            len += used;
            modified
        };
        Ok(Some((value, len)))
    }

    fn named_special(&mut self, name: &[u8]) -> Result<Option<Str>> {
        let running = self.autocmds.running.last();
        let script = self.script_files.path(self.context.script).map(Str::from);
        let no_word = || error!("E348: No string under cursor");
        Ok(Some(match name {
            b"cword" => self.word_at_cursor(false).ok_or_else(no_word)?.1,
            b"cWORD" => self.word_at_cursor(true).ok_or_else(no_word)?.1,
            b"cexpr" => self.expression_at_cursor().ok_or_else(no_word)?,
            b"cfile" => self.file_name_at_cursor().ok_or_else(|| error!("E446: No file name under cursor"))?,
            b"afile" => running
                .ok_or_else(|| error!("E495: No autocommand file name to substitute for \"<afile>\""))?
                .file
                .clone(),
            b"abuf" => running
                .ok_or_else(|| error!("E496: No autocommand buffer number to substitute for \"<abuf>\""))?
                .buffer
                .0
                .to_string()
                .into(),
            b"amatch" => running
                .ok_or_else(|| error!("E497: No autocommand match name to substitute for \"<amatch>\""))?
                .matched
                .clone(),
            b"sfile" => (self.scripts()?.call_stack(self, false).or(script))
                .ok_or_else(|| error!("E498: No :source file name to substitute for \"<sfile>\""))?,
            b"stack" => self.scripts()?.call_stack(self, true).or(script).unwrap_or_default(),
            b"script" => script.ok_or_else(|| error!("E1274: No script file name to substitute for \"<script>\""))?,
            b"slnum" if let Some(line) = self.scripts()?.line_in_function(self) => line.to_string().into(),
            b"slnum" | b"sflnum" if script.is_some() => self.context.line.to_string().into(),
            b"slnum" | b"sflnum" => bail!("E842: No line number to use for \"<slnum>\""),
            b"SID" => self.script_prefix()?.into(),
            _ => return Ok(None),
        }))
    }

    /// The first run of `member` characters at or after the cursor in its line, with its column.
    fn run_at_cursor(&self, member: impl Fn(&Editor, char) -> bool) -> Option<(usize, Str)> {
        let (line, col) = (self.cursor_line(), self.win().cursor.col);
        let is_member = |at: usize| member(self, chars::decode(&line[at..]).0);
        let mut start = chars::clusters(&line)
            .map(|(at, _)| at)
            .find(|&at| at >= chars::cluster_start(&line, col) && is_member(at))?;
        while start > 0 && is_member(chars::previous_cluster(&line, start)) {
            start = chars::previous_cluster(&line, start);
        }
        let len = chars::clusters(&line[start..])
            .find(|(at, _)| !is_member(start + at))
            .map_or(line.len() - start, |(at, _)| at);
        Some((start, line[start..start + len].into()))
    }

    /// `<cword>`, or `<cWORD>` when `big`, with its column.
    pub fn word_at_cursor(&self, big: bool) -> Option<(usize, Str)> {
        let class = |c: char| chars::class(c, &self.buf().keyword_chars);
        let line = self.cursor_line();
        let first_word = chars::char_indices(&line[chars::cluster_start(&line, self.win().cursor.col)..])
            .map(|(_, c)| class(c))
            .find(|class| class.is_word());
        match first_word {
            _ if big => self.run_at_cursor(|_, c| class(c) != Class::Blank),
            Some(wanted) => self.run_at_cursor(|_, c| class(c) == wanted),
            None => self.run_at_cursor(|_, c| class(c) == Class::Punctuation),
        }
    }

    /// `<cexpr>`: the word with the members that it belongs to, as in `a->b.c`, and from a `]` the whole subscript.
    fn expression_at_cursor(&self) -> Option<Str> {
        let (line, col) = (self.cursor_line(), self.cursor().col);
        let (mut start, word) =
            if line.get(col) == Some(&b']') { (col + 1, Str::new()) } else { self.word_at_cursor(false)? };
        let (end, mut depth) = (start + word.len(), 0);
        loop {
            let (c, len) = chars::decode_last(&line[..start]);
            start -= match c {
                ']' => (depth += 1, 1).1,
                '[' if depth > 0 => (depth -= 1, 1).1,
                '>' if line[..start].ends_with(b"->") => 2,
                _ if len > 0 && (depth > 0 || c == '.' || self.buf().keyword_chars.contains(c)) => len,
                _ => return Some(line[start..end].into()),
            };
        }
    }

    pub fn file_name_at_cursor(&self) -> Option<Str> {
        let (_, url) = self.run_at_cursor(|ed, c| ed.options.fname_chars.contains(c) || ":?&".contains(c))?;
        let name =
            if path::is_url(&url) { url } else { self.run_at_cursor(|ed, c| ed.options.fname_chars.contains(c))?.1 };
        Some(match name.as_bytes() {
            [kept @ .., b'.' | b',' | b':' | b';' | b'!'] if kept.len() > 1 && !kept.ends_with(b".") => kept.into(),
            _ => name,
        })
    }

    /// Replaces the special items in `text`. Bytes of `escaped` in their values get a backslash.
    pub fn expand_specials(&mut self, mut text: &[u8], escaped: &[u8]) -> Result<Str> {
        let mut expanded = Vec::new();
        while !text.is_empty() {
            let (value, len) = match text {
                [b'\\', special @ (b'%' | b'#'), ..] => (vec![*special], 2),
                [b'\\', _, ..] => (text[..2].to_vec(), 2),
                [b'`', b'=', rest @ ..] if let Some(end) = rest.find_byte(b'`') => (text[..end + 3].to_vec(), end + 3),
                _ => match self.expand_special(text)? {
                    Some((value, len))
                        if text.starts_with(b"##")
                            || text[..len].starts_with(b"%%%")
                            || text[..len].ends_with(b":S") =>
                    {
                        (value.into_vec(), len)
                    }
                    Some((value, _)) if value.is_empty() && text[0] != b'<' => {
                        bail!("E500: Evaluates to an empty string")
                    }
                    Some((value, len)) => (path::escape(&value, escaped), len),
                    None => (text[..1].to_vec(), 1),
                },
            };
            expanded.extend(value);
            text = &text[len..];
        }
        Ok(expanded.into())
    }

    /// The names that one word of an argument stands for: its matches, or else itself.
    fn expand_word(&mut self, word: &[u8]) -> Result<Vec<Str>> {
        if let Some(inner) = word.strip_prefix(b"`").and_then(|rest| rest.strip_suffix(b"`"))
            && !(self.context.vim9 && inner.contains_str("`="))
        {
            return match inner.strip_prefix(b"=") {
                Some(expression) => self.eval(expression)?.to_lines(),
                None => match self.shell_output(inner, None)? {
                    _ if self.vvar("shell_error").to_bool()? => bail!("E479: No match"),
                    printed => Ok(printed.lines().map(Str::from).collect()),
                },
            };
        }
        if self.context.vim9
            && let Some((before, rest)) = word.split_once_str("`=")
            && let Some((expression, after)) = rest.split_once_str("`")
        {
            let value = path::escape(&self.eval(expression)?.to_str()?, path::SPECIAL_IN_NAMES);
            return self.expand_word(&[before, &value, after].concat());
        }
        let matches = if glob::has_wildcard(word) && !path::is_url(word) { self.glob(word) } else { Vec::new() };
        Ok(if matches.is_empty() { vec![path::unescape(&path::expand_environment(word)).into()] } else { matches })
    }

    /// The files that 'findfunc' gives for `name`; `None` when it is not set.
    pub fn find_by_function(&mut self, name: &[u8], completing: bool) -> Result<Option<Vec<Str>>> {
        let Some(function) = self.option_function(opt::findfunc)? else { return Ok(None) };
        let Value::List(items) = self.with_text_lock(|ed| function.call(ed, &[name.into(), completing.into()]))? else {
            bail!("E1514: 'findfunc' did not return a List type");
        };
        let name_of = |item: Value| if let Value::Dict(item) = item { item.get("word") } else { Some(item) };
        Ok(Some(items.to_vec().into_iter().filter_map(|item| name_of(item)?.to_str().ok()).collect()))
    }

    /// The one file that the argument of `:edit` or its like names.
    pub fn expand_file_name(&mut self, argument: &[u8]) -> Result<Str> {
        let word = self.expand_specials(argument, path::SPECIAL_IN_NAMES)?;
        match self.expand_word(&word)?.as_slice() {
            [name] => Ok(name.clone()),
            [] => bail!("E480: No match: {word}"),
            _ => bail!("E77: Too many file names"),
        }
    }

    /// The files that the argument of a `Takes::FILES` command names.
    pub fn expand_file_names(&mut self, mut argument: &[u8]) -> Result<Vec<Str>> {
        let mut names = Vec::new();
        while !argument.is_empty() {
            let (mut escaped, mut quoted) = (false, false);
            let end = argument.iter().position(|&byte| {
                let separates = chars::is_blank(byte) && !escaped && !quoted;
                quoted ^= byte == b'`' && !escaped;
                escaped = byte == b'\\' && !escaped;
                separates
            });
            let (word, rest) = argument.split_at(end.unwrap_or(argument.len()));
            names.extend(self.expand_word(word)?);
            argument = chars::skip_blanks(rest);
        }
        Ok(names)
    }
}
