//! Definitions of functions and Vim9 lambdas. A body is only delimited here, and parsed on first use.

use std::rc::Rc;

use tenon_editor::{Result, bail};
use tenon_text::Str;

use super::{Lines, Parser, Syntax, is_blank, is_word, skip_blanks, starts_word};
use crate::ast::{Attributes, Body, Expr, FunctionDefinition, Header, Lambda, Name, Parameter, StatementKind};

pub const MAX_PARAMETERS: usize = 20;
const MAX_FUNCTION_NESTING: usize = 50;

const ATTRIBUTES: &[(&str, Attributes)] = &[
    ("abort", Attributes::ABORT),
    ("range", Attributes::RANGE),
    ("dict", Attributes::DICT),
    ("closure", Attributes::CLOSURE),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closer {
    EndFunction,
    EndDef,
    Brace,
    /// Of a Dictionary inside a block, which may also stand at the end of a line.
    Dict,
}

/// Whether `word` is `full`, or an abbreviation of it that is at least `shortest` long.
pub fn abbreviates(word: &[u8], full: &str, shortest: usize) -> bool {
    word.len() >= shortest && full.as_bytes().starts_with(word)
}

/// The command word of a line, and what follows it.
fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let line = &line[line.iter().take_while(|&&byte| is_blank(byte) || byte == b':').count()..];
    match line.split_at(line.iter().take_while(|&&byte| is_word(byte)).count()) {
        (b"sandbox" | b"silent" | b"export" | b"legacy" | b"vim9cmd", after)
            if let Some(after) = after.strip_prefix(b" ").or(after.strip_prefix(b"! ")) =>
        {
            first_word(after)
        }
        split => split,
    }
}

/// Whether the text after `function` or `def` defines a function, as opposed to listing one.
fn defines_function(after: &[u8]) -> bool {
    if !matches!(after.first(), Some(b'!' | b' ' | b'\t')) {
        return false;
    }
    let name = skip_blanks(after.strip_prefix(b"!").unwrap_or(after));
    name.first().is_some_and(|&byte| starts_word(byte) || b"<{".contains(&byte)) && has_parameters(name)
}

/// Whether there is a parenthesis that is not inside the braces of a name.
fn has_parameters(text: &[u8]) -> bool {
    let mut depth = 0;
    text.iter().any(|&byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        byte == b'(' && depth == 0
    })
}

/// Whether a Vim9 line ends with the brace that opens a block of a lambda, command or autocommand.
pub fn opens_brace_block(line: &[u8]) -> bool {
    let is_commented =
        |rest: &[u8]| rest.first().is_some_and(|&next| is_blank(next)) && skip_blanks(rest).starts_with(b"#");
    let comment = memchr::memchr_iter(b'{', line).find(|&at| is_commented(&line[at + 1..]));
    let Some(before) = line[..comment.map_or(line.len(), |at| at + 1)].trim_ascii().strip_suffix(b"{") else {
        return false;
    };
    before.is_empty()
        || (before.trim_ascii_end().ends_with(b"=>") && !before.starts_with(b"#"))
        || lacks_only_its_command(
            &before.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect::<Vec<_>>(),
        )
}

/// Whether `words` are an `:autocmd` or `:command` up to the command that it defines, which may be another such.
fn lacks_only_its_command(mut words: &[&[u8]]) -> bool {
    let is_event =
        |word: &[u8]| word.split(|&byte| byte == b',').all(|name| tenon_editor::autocmd::Event::find(name).is_some());
    while let [first, rest @ ..] = words {
        let name = first_word(first).0;
        let own = if abbreviates(name, "command", 3) {
            rest.iter().take_while(|word| word.starts_with(b"-")).count() + 1
        } else if abbreviates(name, "autocmd", 2) {
            let head = 2 + usize::from(!rest.first().is_some_and(|word| is_event(word)));
            head + rest.iter().skip(head).take_while(|word| word.starts_with(b"++") || **word == b"nested").count()
        } else {
            return false;
        };
        words = rest.get(own..).unwrap_or_default();
    }
    true
}

/// What ends a heredoc or the text of `:append`.
struct Terminator {
    marker: Vec<u8>,
    /// What may stand before the marker.
    indent: Vec<u8>,
}

impl Terminator {
    /// `None` unless `line` starts such text.
    fn after(line: &[u8], vim9: bool) -> Option<Terminator> {
        let has_marker = memchr::memchr(b'<', line).is_some();
        if !has_marker && line.trim_ascii().len() > ":append!".len() {
            return None;
        }
        let (word, after) = first_word(line);
        let of = |text: &[u8], default: Option<&[u8]>| {
            let words = || text.split(|&byte| is_blank(byte)).filter(|word| !word.is_empty());
            let marker = words().find(|&word| word != b"trim" && word != b"eval").or(default)?.to_vec();
            let indent = if words().any(|word| word == b"trim") { line.len() - skip_blanks(line).len() } else { 0 };
            Some(Terminator { marker, indent: line[..indent].to_vec() })
        };
        if super::statement::is_language_command(word) {
            return of(skip_blanks(after).strip_prefix(b"<<")?, Some(b"."));
        }
        if !vim9 && ["append", "insert", "change"].iter().any(|full| abbreviates(word, full, 1)) {
            return of(b"", Some(b".")).filter(|_| matches!(after.trim_ascii(), b"" | b"!"));
        }
        let (target, text) = line.split_at(memchr::memmem::find(line, b"=<<")?);
        let is_vim9_target = vim9 && !target.iter().any(|byte| b"(#'\"".contains(byte));
        let is_assignment =
            is_vim9_target || word == b"var" || abbreviates(word, "let", 2) || abbreviates(word, "const", 4);
        of(&text["=<<".len()..], None).filter(|_| is_assignment && !target.contains(&b'='))
    }

    fn is(&self, line: &[u8]) -> bool {
        line.strip_prefix(&self.indent[..]).unwrap_or(line) == self.marker
    }
}

impl Parser<'_> {
    /// What follows `:function` or `:def`.
    pub(super) fn function(&mut self, def: bool, replace: bool, exported: bool) -> Result<StatementKind> {
        if self.at_command_end() {
            return Ok(StatementKind::ListFunctions(None));
        }
        if self.eat("/") {
            let pattern = self.take_while(|byte| byte != b'/');
            self.eat("/");
            return Ok(StatementKind::ListFunctions(Some(pattern)));
        }
        if self.looking_at("<lambda>") {
            let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"<>".contains(&byte));
            self.expect_command_end()?;
            return Ok(StatementKind::ShowFunction(Expr::Variable(Name::Plain(name))));
        }
        if !self.at_name() && !self.peek().is_ascii_digit() {
            if self.syntax.compiled {
                bail!("E476: Invalid command: {}", self.rest_text());
            }
            bail!("E129: Function name required");
        }
        let text = self.rest_text();
        let name = self.place()?;
        if self.peek() == b':' {
            bail!("E884: Function name cannot contain a colon: {text}");
        }
        if !has_parameters(&text) {
            self.expect_command_end()?;
            return Ok(StatementKind::ShowFunction(name));
        }

        let outer = self.syntax;
        self.syntax = if def { Syntax::DEF } else { Syntax { compiled: false, ..outer } };
        let signature = self.signature(def, &text);
        self.syntax = outer;
        let closer = if def { Closer::EndDef } else { Closer::EndFunction };
        let (header, attributes) = signature.inspect_err(|_| {
            // The body of a broken definition must not run as commands.
            self.error_line = Some(self.line_number()).filter(|_| def || outer.vim9);
            self.take_while(|byte| byte != b'\n');
            self.body(closer).ok();
        })?;
        let body = self.body(closer)?;
        if let (true, [b'|', text @ ..]) = (outer.compiled, self.rest()) {
            let word = if def { "enddef" } else { "endfunction" };
            bail!("E1173: Text found after {word}: {}", Str::from(skip_blanks(text)));
        }
        let definition = FunctionDefinition { name, replace, exported, attributes, header: header.into(), body };
        Ok(StatementKind::Function(definition.into()))
    }

    /// Everything between the name of a function and its body.
    pub(super) fn signature(&mut self, def: bool, text: &Str) -> Result<(Header, Attributes)> {
        let mut header = Header::default();
        if def {
            header.type_parameters =
                self.type_parameters(text.split(|&byte| byte == b'<').next().unwrap_or_default())?;
        }
        if self.syntax.vim9 && is_blank(self.peek()) {
            return Err(self.blank_before("("));
        }
        self.skip_blanks();
        if !self.eat("(") {
            bail!("E124: Missing '(': {text}");
        }
        let outer = self.syntax;
        if !def && outer.vim9 {
            self.syntax = Syntax::LEGACY;
        }
        let parameters = self.parameters(&mut header, ")", def);
        self.syntax = outer;
        parameters?;
        let mut attributes = Attributes::empty();
        if def {
            attributes = Attributes::DEF | Attributes::ABORT;
            if self.peek() == b':' && skip_blanks(&self.rest()[1..]).is_empty() {
                bail!("E1056: Expected a type: ");
            }
            header.result = self.declared_type()?;
        }
        self.skip_blanks();
        while let Some(&(_, attribute)) = ATTRIBUTES.iter().find(|(word, _)| !def && self.eat(word)) {
            attributes |= attribute;
            self.skip_blanks();
        }
        let commented = self.at_line_end() || (!def && self.peek() == b'"');
        if !commented {
            return Err(self.trailing_characters());
        }
        self.advance(self.count_while(|byte| byte != b'\n'));
        Ok((header, attributes))
    }

    /// The parameters up to and including `closer`; `typed` when each needs a type or a default.
    pub(super) fn parameters(&mut self, header: &mut Header, closer: &str, typed: bool) -> Result<()> {
        let text = self.mark();
        self.skip_parameter_space();
        while !self.eat(closer) {
            if header.rest.is_some() || self.rest().is_empty() {
                bail!("E475: Invalid argument: {text}");
            }
            if self.eat("...") {
                header.rest = Some(self.rest_parameter(typed)?);
            } else {
                let parameter = self.parameter(header, typed)?;
                header.parameters.push(parameter);
            }
            if is_blank(self.peek()) && skip_blanks(self.rest()).starts_with(b",") {
                return Err(self.blank_before(","));
            }
            let more = self.separator(b')')?;
            self.skip_parameter_space();
            if !more && !self.looking_at(closer) {
                bail!("E475: Invalid argument: {text}");
            }
        }
        header.parameters.shrink_to_fit();
        Ok(())
    }

    /// Parameters may go on over lines with no backslash, also in legacy script.
    fn skip_parameter_space(&mut self) {
        self.skip_space();
        while self.rest().is_empty() && self.next_line() {
            self.skip_space();
        }
    }

    fn rest_parameter(&mut self, typed: bool) -> Result<Parameter> {
        let mut parameter = Parameter { name: Str::default(), declared: None, default: None, sets_member: false };
        if self.syntax.vim9 {
            parameter.name = self.take_while(is_word);
            if parameter.name.is_empty() {
                bail!("E1055: Missing name after ...");
            }
            parameter.declared = self.declared_type()?;
            if skip_blanks(self.rest()).starts_with(b"=") {
                bail!("E1160: Cannot use a default for variable arguments");
            }
            if typed && parameter.declared.is_none() && &parameter.name[..] != b"_" {
                bail!("E1077: Missing argument type for {}", parameter.name);
            }
        }
        Ok(parameter)
    }

    fn parameter(&mut self, header: &Header, typed: bool) -> Result<Parameter> {
        let text = self.mark();
        let sets_member = typed && self.eat("this.");
        let name = self.take_while(is_word);
        let is_range_name = !self.syntax.vim9 && matches!(&name[..], b"firstline" | b"lastline");
        if !name.first().is_some_and(|&byte| starts_word(byte)) || is_range_name {
            bail!("E125: Illegal argument: {text}");
        }
        let ignored = self.syntax.vim9 && &name[..] == b"_";
        if !ignored && header.parameters.iter().any(|earlier| earlier.name == name) {
            bail!("E853: Duplicate argument name: {name}");
        }
        let declared = if self.syntax.vim9 { self.declared_type()? } else { None };
        let mut default = None;
        if matches!(skip_blanks(self.rest()), [b'=', next, ..] if !b"=>~".contains(next)) {
            self.skip_blanks();
            if !self.after_blank() && !self.blank_or_end(1) {
                self.advance(1);
            } else {
                self.take_operator(1)?;
            }
            let start = self.cursor.at;
            default = Some(Rc::new((self.expression()?, self.since(start))));
        } else if skip_blanks(self.rest()) == b"=" {
            bail!("E475: Invalid argument: {text}");
        } else if typed && declared.is_none() && !ignored && !sets_member {
            bail!("E1077: Missing argument type for {name}");
        } else if header.parameters.iter().any(|earlier| earlier.default.is_some()) {
            bail!("E989: Non-default argument follows default argument");
        }
        Ok(Parameter { name, declared, default, sets_member })
    }

    /// The body below an `:execute` that gives only the first line of a function, as more of its text.
    pub(super) fn executed_body(&mut self, arguments: &[u8]) -> Option<Str> {
        let [b'"' | b'\'', text @ ..] = arguments else { return None };
        if !abbreviates(first_word(text).0, "function", 2) || !self.rest().is_empty() || !text.contains(&b'(') {
            return None;
        }
        let saved = self.cursor.clone();
        let Ok(lines) = self.body(Closer::EndFunction) else {
            self.cursor = saved;
            return None;
        };
        let (mut body, mut row) = (Str::new(), 0);
        while let Some((line, next)) = lines.joined(row, false) {
            body.push(&[b"\n", &line[..]].concat());
            row = next;
        }
        body.push(b"\nendfunction");
        Some(body)
    }

    /// The lines up to the one that closes the body. The cursor ends after the closing word.
    pub(super) fn body(&mut self, closer: Closer) -> Result<Lines> {
        self.split_at_line_breaks();
        let lines = self.cursor.lines.clone();
        let first = self.cursor.next_row;
        let mut open = vec![closer];
        let mut terminator: Option<Terminator> = None;
        for (row, line) in (first..).zip(lines.slice(first..lines.len()).iter()) {
            if terminator.is_some() {
                terminator.take_if(|terminator| terminator.is(line));
                continue;
            }
            if open.last() == Some(&Closer::EndFunction) && is_ordinary(line) {
                continue;
            }
            let closed = track_nesting(line, &mut open);
            let Some(after) = closed.inspect_err(|_| self.error_line = Some(lines.first_row() + row + 1))? else {
                terminator = Terminator::after(line, open.last() != Some(&Closer::EndFunction));
                continue;
            };
            self.cursor.next_row = row + 1;
            self.resume_in_last_line(line.len() - after.len());
            if closer != Closer::Brace {
                self.skip_text_after_closer(closer)?;
            }
            return Ok(lines.slice(first..row));
        }
        self.cursor.next_row = lines.len();
        self.take_rest();
        match (terminator, closer) {
            (Some(Terminator { marker, .. }), _) if marker != b"." => {
                bail!("E1145: Missing heredoc end marker: {}", Str::from(marker))
            }
            (_, Closer::EndFunction) => bail!("E126: Missing :endfunction"),
            (_, Closer::EndDef) => bail!("E1057: Missing :enddef"),
            (_, Closer::Brace | Closer::Dict) => bail!("E1171: Missing }} after inline function"),
        }
    }

    fn skip_text_after_closer(&mut self, closer: Closer) -> Result<()> {
        self.eat("!");
        self.skip_blanks();
        if !self.at_command_end() {
            let text = self.take_rest();
            if closer == Closer::EndDef && !text.starts_with(b"#") {
                bail!("E1173: Text found after enddef: {text}");
            }
        }
        Ok(())
    }

    /// `(arguments) => body`, if that is what the parenthesis at the cursor starts.
    pub(super) fn vim9_lambda(&mut self) -> Result<Option<Expr>> {
        let saved = self.cursor.clone();
        let has_arrow = memchr::memmem::find(self.rest(), b"=>").is_some();
        let header = match self.lambda_header() {
            Ok(Some(header)) => header,
            Err(problem) if has_arrow && self.arrow_follows_parentheses(&saved) => return Err(problem),
            _ => {
                self.cursor = saved;
                return Ok(None);
            }
        };
        if header.parameters.iter().any(|parameter| parameter.default.is_some()) {
            bail!("E1172: Cannot use default values in a lambda");
        }
        self.take_operator("=>".len())?;
        let outer = self.syntax;
        self.syntax = Syntax::DEF;
        let body = self.lambda_body();
        self.syntax = outer;
        Ok(Some(Expr::Lambda(Rc::new(Lambda { header: header.into(), body: body?, vim9: true }))))
    }

    fn arrow_follows_parentheses(&self, start: &super::Cursor) -> bool {
        let text = &start.line[start.at + 1..];
        let end = text.iter().position(|&byte| byte == b')' || byte == b'(').unwrap_or(text.len());
        text[end..].strip_prefix(b")").is_some_and(|after| matches!(skip_blanks(after), [b'=', b'>', ..] | [b':', ..]))
    }

    fn lambda_header(&mut self) -> Result<Option<Header>> {
        self.advance(1);
        let first = skip_blanks(self.rest()).first().copied().unwrap_or(b')');
        if !(starts_word(first) || b").".contains(&first)) {
            return Ok(None);
        }
        let mut header = Header::default();
        self.parameters(&mut header, ")", false)?;
        if self.peek() == b':' {
            if skip_blanks(&self.rest()[1..]).starts_with(b"=>") {
                bail!("E1157: Missing return type");
            }
            header.result = self.declared_type()?;
        }
        self.skip_blanks();
        Ok(self.looking_at("=>").then_some(header))
    }

    fn lambda_body(&mut self) -> Result<Body> {
        if !self.eat("{") {
            return self.expression().map(Body::Expression);
        }
        self.skip_blanks();
        if !self.at_line_end() {
            return Err(self.trailing_characters());
        }
        self.body(Closer::Brace).map(Body::Lines)
    }
}

/// A quick look that settles most lines of a legacy function: they neither open nor close a body, nor start a heredoc.
fn is_ordinary(line: &[u8]) -> bool {
    let starts_plainly = matches!(
        skip_blanks(line),
        [] | [b'"' | b'\\', ..]
            | [b'i', b'f', ..]
            | [b'e', b'l' | b'x', ..]
            | [b'c', b'a', ..]
            | [b'r', b'e', ..]
            | [b'e', b'n', b'd', b'i', ..]
    );
    starts_plainly || skip_blanks(line).starts_with(b"let ") && memchr::memchr(b'<', line).is_none()
}

/// Follows the bodies that `line` opens and closes. Gives the rest of the line if it closes the outermost.
fn track_nesting<'a>(line: &'a [u8], open: &mut Vec<Closer>) -> Result<Option<&'a [u8]>> {
    let (word, after) = first_word(line);
    let Some(&innermost) = open.last() else { return Ok(None) };
    let is_key = after.starts_with(b":") && innermost != Closer::EndFunction;
    let closes = match () {
        () if abbreviates(word, "endfunction", 4) && !is_key => Some((Closer::EndFunction, after)),
        () if abbreviates(word, "enddef", 4) && !is_key => Some((Closer::EndDef, after)),
        () => skip_blanks(line).strip_prefix(b"}").map(|after| (Closer::Brace, after)),
    };
    match (closes, innermost) {
        (Some((Closer::EndDef, _)), Closer::EndDef) if word != b"enddef" => {
            bail!("E1065: Command cannot be shortened: {}", Str::from(word));
        }
        (Some((closer, after)), _) if closer == innermost || (closer, innermost) == (Closer::Brace, Closer::Dict) => {
            open.pop();
            if open.is_empty() {
                return Ok(Some(after));
            }
        }
        (Some((Closer::EndFunction, _)), Closer::EndDef) if word.len() > "endf".len() => {
            bail!("E1151: Mismatched endfunction");
        }
        (Some((Closer::EndDef, _)), Closer::EndFunction) if open[0] == Closer::EndDef => {
            bail!("E1152: Mismatched enddef")
        }
        _ => {}
    }
    if abbreviates(word, "function", 2) && defines_function(after) {
        open.push(Closer::EndFunction);
    } else if word == b"def" && innermost != Closer::EndFunction && defines_function(after) {
        open.push(Closer::EndDef);
    } else if matches!(innermost, Closer::Brace | Closer::Dict) {
        if opens_dict(line) || open.last() == Some(&Closer::Dict) {
            track_dicts(if let Some((Closer::Brace, after)) = closes { after } else { line }, open);
        }
        // A brace alone may open a Dictionary, which can end in the middle of a line.
        if opens_brace_block(line) && line.trim_ascii() != b"{" {
            open.pop_if(|last| *last == Closer::Dict);
            open.push(Closer::Brace);
        }
    }
    if open.len() > MAX_FUNCTION_NESTING {
        bail!("E1058: Function nesting too deep");
    }
    Ok(None)
}

/// Follows the braces of `code` that are outside strings and comments.
fn track_dicts(code: &[u8], open: &mut Vec<Closer>) {
    let (mut quote, mut at) = (None, 0);
    while let Some(&byte) = code.get(at) {
        match (quote, byte) {
            (Some(b'"'), b'\\') => at += 1,
            (Some(own), _) => quote = Some(own).filter(|&own| own != byte),
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'#') if at == 0 || code[at - 1].is_ascii_whitespace() => return,
            (None, b'{') => open.push(Closer::Dict),
            (None, b'}') => _ = open.pop_if(|last| *last == Closer::Dict),
            (None, _) => {}
        }
        at += 1;
    }
}

/// Whether the line ends inside a Dictionary whose closing brace will start a line of its own.
fn opens_dict(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    line.ends_with(b"{") && !line.starts_with(b"#")
}
