//! One command: those of the script language are taken apart here, and the editor parses the others.

use std::rc::Rc;

use tenon_editor::ex::{self, Head};
use tenon_editor::{Result, Str, bail, error};

use super::assignment::operator_at;
use super::block::{Item, Keyword, Opener};
use super::function::{Closer, abbreviates, opens_brace_block};
use super::{Parser, Syntax, is_blank, is_word, skip_blanks};
use crate::ast::{
    Assignment, BinaryOp, Binding, ClassKind, Expr, Import, Name, Output, Redirection, Statement, StatementKind, Step,
    Targets,
};

const DEFAULT_LOCK_DEPTH: usize = 2;
const LATEST_SCRIPT_VERSION: u8 = 4;

/// In Vim9 script these must be written in full.
const UNABBREVIATED: &str = "abstract break catch const continue else elseif enddef endfor endif endtry endwhile export finally finish \
                             import return throw var while";

/// Whether the command runs another language, and so may take a heredoc.
pub fn is_language_command(word: &[u8]) -> bool {
    let languages = [
        ("lua", 3),
        ("python", 2),
        ("python3", 7),
        ("py3", 3),
        ("pythonx", 7),
        ("pyx", 3),
        ("ruby", 3),
        ("perl", 2),
        ("tcl", 2),
        ("mzscheme", 2),
    ];
    languages.iter().any(|&(full, shortest)| abbreviates(word, full, shortest))
}

impl Parser<'_> {
    pub(super) fn command(&mut self) -> Item {
        let mut statement =
            Statement { line: self.line_number(), command: Str::new(), after_bar: false, kind: StatementKind::Finish };
        match self.parse_command(&mut statement.command) {
            Ok(Err(keyword)) => Item::Keyword(keyword),
            Ok(Ok(kind)) => Item::Statement(Statement { kind, ..statement }),
            Err(error) => {
                let last = self.cursor.lines.first_row() + self.cursor.lines.len();
                let line = match self.syntax {
                    Syntax { compiled: true, .. } if error.message.starts_with(b"E1097") => last + 1,
                    Syntax { compiled: true, .. } if self.is_exhausted => last,
                    Syntax { vim9: true, .. } => self.line_number(),
                    _ => statement.line,
                };
                self.skip_broken_command();
                Item::Statement(Statement { line, kind: StatementKind::Invalid(error), ..statement })
            }
        }
    }

    fn parse_command(&mut self, name: &mut Str) -> Result<Result<StatementKind, Keyword>> {
        if self.syntax.vim9 {
            if self.eat("}") {
                return Ok(Err(Keyword::Brace));
            }
            if let Some(kind) = self.commandless(name)? {
                return Ok(Ok(kind));
            }
        }
        if self.peek() == b'\\' && !b"/?&".contains(&self.ahead(1)) {
            bail!("E10: \\ should be followed by /, ? or &");
        }
        let head = Head::parse(self.ed, self.rest())?;
        if !head.modifiers.is_empty() {
            return self.modified(head, name);
        }
        if self.syntax.vim9 {
            self.check_vim9_head(&head)?;
        }
        *name = head.command.map(|row| row.name()).unwrap_or_default();
        if name == "final" && !self.syntax.vim9 {
            *name = "finally".into();
        }
        if !crate::commands::is_script_command(name) {
            return self.editor_command(&head).map(Ok);
        }
        let text = self.rest_text();
        self.advance(head.name_end);
        let bang = self.peek() == b'!' && crate::commands::takes_bang(name) && self.eat("!");
        if self.syntax.vim9 && !self.blank_or_end(0) && self.peek() != b'|' && !(name == "catch" && self.peek() == b'/')
        {
            bail!("E1144: Command \"{name}\" is not followed by white space: {text}");
        }
        self.skip_blanks();
        if name == "echowindow" {
            return self.script_command(name, bang, false).map(Ok);
        }
        if !head.range.is_empty() && name != "call" {
            bail!("E481: No range allowed: {text}");
        }
        match Keyword::named(name) {
            Some(keyword) => Ok(Err(keyword)),
            None if head.range.is_empty() => self.script_command(name, bang, false).map(Ok),
            None => Ok(Ok(StatementKind::CallOverRange(head.range, self.call()?))),
        }
    }

    fn check_vim9_head(&self, head: &Head) -> Result<()> {
        if !head.range.is_empty() && self.peek() != b':' {
            bail!("E1050: Colon required before a range: {}", self.rest_text());
        }
        let Some(name) = head.command.map(|row| row.name()) else {
            let is_known =
                head.name.is_empty() && !head.range.is_empty() || self.ed.find_user_command(&head.name)?.is_some();
            let after = self.rest().get(head.name_end);
            if is_known && !head.name.is_empty() && after.is_some_and(|byte| !b" \t!|\n".contains(byte)) {
                bail!("E1144: Command \"{}\" is not followed by white space: {}", head.name, self.rest_text());
            }
            if self.syntax.compiled
                && !is_known
                && head.name_end + usize::from(head.name.is_empty()) <= self.rest().len()
            {
                bail!("E476: Invalid command: {}", self.rest_text());
            }
            return Ok(());
        };
        if head.name != name && UNABBREVIATED.split_whitespace().any(|full| name == full) {
            bail!("E1065: Command cannot be shortened: {}", self.rest_text());
        }
        if ["append", "change", "insert", "k", "t", "xit", "open"].iter().any(|full| name == full) {
            bail!("E1100: Command not supported in Vim9 script (missing :var?): {}", self.rest_text());
        }
        Ok(())
    }

    fn modified(&mut self, head: Head, name: &mut Str) -> Result<Result<StatementKind, Keyword>> {
        let outer = self.syntax;
        let words =
            self.rest()[..head.modifiers_end].split(|&byte| !is_word(byte)).filter_map(ex::Modifiers::full_name);
        let last = words.filter(|&name| name == "vim9cmd" || name == "legacy").next_back();
        let dialect = last.map(|name| name == "vim9cmd").filter(|&vim9| vim9 != outer.vim9);
        let text = self.rest_text();
        let had_colon = text[..head.modifiers_end].trim_ascii_end().ends_with(b":");
        self.advance(head.modifiers_end - usize::from(had_colon && text[head.modifiers_end - 1] == b':'));
        if self.at_command_end() && outer.vim9 {
            bail!("E1082: Command modifier without command");
        }
        self.syntax = dialect.map_or(outer, |vim9| if vim9 { Syntax::VIM9 } else { Syntax::LEGACY });
        let line = self.line_number();
        let parsed = self.parse_command(name);
        self.syntax = outer;
        let mut kind = match parsed {
            Ok(Ok(kind)) => kind,
            Ok(Err(_)) if outer.compiled => bail!("E1176: Misplaced command modifier"),
            Ok(Err(keyword)) => return Ok(Err(keyword)),
            Err(error) if outer.compiled && dialect.is_none() => return Err(error),
            Err(error) => {
                self.skip_broken_command();
                StatementKind::Invalid(error)
            }
        };
        let boxed = |kind| Box::new(Statement { line, command: name.clone(), after_bar: false, kind });
        match &mut kind {
            StatementKind::Ex(command) => Rc::make_mut(command).head.modifiers = head.modifiers,
            StatementKind::If(..) | StatementKind::While(_) | StatementKind::For(..) | StatementKind::Try(..) => {
                if outer.vim9 && dialect.is_some() {
                    bail!("E1189: Cannot use :legacy with this command: {text}");
                }
                if outer.vim9 && matches!(kind, StatementKind::Try(..)) {
                    bail!("E1176: Misplaced command modifier");
                }
            }
            _ => kind = StatementKind::Modified(head.modifiers, boxed(kind)),
        }
        Ok(Ok(match dialect {
            Some(vim9) => StatementKind::Dialect(vim9, boxed(kind)),
            None => kind,
        }))
    }

    fn knows_variable(&self, name: &[u8]) -> bool {
        name.get(1) == Some(&b':') || self.declared.iter().any(|declared| declared == name) || (self.is_variable)(name)
    }

    /// A Vim9 assignment, expression or block, which starts with no command.
    fn commandless(&mut self, name: &mut Str) -> Result<Option<StatementKind>> {
        if self.peek() == b'{' && matches!(skip_blanks(&self.rest()[1..]), [] | [b'#' | b'\n' | b'|', ..]) {
            self.advance(1);
            return self.open_block(Opener::Brace).map(Some);
        }
        if self.looking_at("++") || self.looking_at("--") {
            return self.increment().map(Some);
        }
        let saved = self.cursor.clone();
        let word = if self.at_name()
            && let Ok(Name::Plain(word)) = self.name()
        {
            word
        } else {
            Str::new()
        };
        let (after_word, is_known) = (self.peek(), self.knows_variable(&word));
        let is_command =
            !is_known && (self.ed.commands.builtin(&word).is_some() || ex::Modifiers::full_name(&word).is_some());
        let has_arrow = self.token(|text| text.starts_with(b"->").then_some(())).is_some();
        self.cursor = saved.clone();
        if is_command && after_word != b'(' && !(has_arrow && after_word == b'-') {
            return Ok(None);
        }
        if word.get(1) == Some(&b':') && after_word == b':' && self.blank_or_end(word.len() + 1) {
            return Err(self.typed_scoped_variable(&word));
        }
        let assigns = self.targets(false).is_ok() && operator_at(skip_blanks(self.rest())).is_some();
        self.cursor = saved.clone();
        if assigns
            && self.syntax.compiled
            && !is_known
            && !word.is_empty()
            && !word.contains(&b'#')
            && is_blank(after_word)
            && !crate::compile::is_reserved(&word)
            && word != "_"
        {
            bail!("E476: Invalid command: {}", self.rest_text());
        }
        if assigns {
            *name = "var".into();
            return self.assignment(None, false).map(Some);
        }
        let is_expression = match (self.peek(), word.is_empty()) {
            (b'(' | b'[' | b'{', true) => true,
            (b'"' | b'\'' | b'&' | b'$' | b'@' | b'0'..=b'9' | b'-' | b'+' | b'!', true) => {
                let parsed = self.operand().and_then(|operand| self.steps(&operand));
                let is_alone = !saved.line[saved.at].is_ascii_digit() && skip_blanks(self.rest()).is_empty();
                parsed.is_ok_and(|steps| {
                    is_alone || steps.iter().any(|step| matches!(step, Step::Method(_) | Step::MethodValue(..)))
                })
            }
            (_, true) => false,
            _ => {
                has_arrow
                    || matches!(after_word, b'(' | b'[' | b'.' | b'<')
                    || is_known && self.is_alone_or_member(&word)
            }
        };
        self.cursor = saved;
        if !is_expression {
            return Ok(None);
        }
        *name = "eval".into();
        self.effect().map(Some)
    }

    pub(super) fn typed_scoped_variable(&self, name: &Str) -> tenon_editor::Error {
        match self.syntax.compiled {
            true => crate::compile::cannot_declare(name),
            false => error!("E1304: Cannot use type with this variable: {name}:"),
        }
    }

    fn is_alone_or_member(&self, word: &[u8]) -> bool {
        matches!(skip_blanks(&self.rest()[word.len()..]), [] | [b'#' | b'|' | b'\n', ..])
    }

    /// An expression that stands as a statement.
    fn effect(&mut self) -> Result<StatementKind> {
        let text = self.rest_text();
        let expression = self.whole_expression()?;
        self.expect_command_end()?;
        let is_idle = matches!(
            expression,
            Expr::Variable(_) | Expr::Option(_) | Expr::Register(_) | Expr::Environment(_) | Expr::String(_)
        );
        if self.syntax.vim9 && is_idle {
            bail!("E1207: Expression without an effect: {text}");
        }
        Ok(StatementKind::Evaluate(expression))
    }

    fn increment(&mut self) -> Result<StatementKind> {
        let (text, sign) = (self.rest_text(), self.take(2));
        if is_blank(self.peek()) {
            bail!("E1202: No white space allowed after '{sign}': {text}");
        }
        let targets = Targets::One(self.target(false)?);
        self.expect_command_end()?;
        let operator = Some(if sign == "++" { BinaryOp::Add } else { BinaryOp::Subtract });
        let assignment = Assignment { binding: None, exported: false, targets, operator, value: Some(Expr::Number(1)) };
        Ok(StatementKind::Assign(assignment.into()))
    }

    fn editor_command(&mut self, head: &Head) -> Result<StatementKind> {
        let name = head.command.map_or_else(|| head.name.clone(), |row| row.name());
        let (start, argument) = (self.cursor.at, skip_blanks(&self.rest()[head.name_end..]));
        let heading = |parser: &Self| Str::from(&parser.cursor.line[start..start + head.name_end]);
        let first_line = &self.rest()[..memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len())];
        // These take the lines below them, which they get as one argument with line breaks in it.
        let whole: Option<Vec<Str>> = if is_language_command(&name) && argument.starts_with(b"<<") {
            self.advance(self.rest().len() - argument.len() + "<<".len());
            let first = Str::concat(&[&heading(self), b" "]);
            Some([vec![first], self.heredoc_lines(Some("."))?.0].concat())
        } else if matches!(&name[..], b"append" | b"insert" | b"change") && matches!(argument, b"" | b"!") {
            let first = self.take_rest();
            Some(
                std::iter::once(first)
                    .chain(std::iter::from_fn(|| self.raw_line().filter(|line| line != ".")))
                    .collect(),
            )
        } else if matches!(&name[..], b"autocmd" | b"command")
            && first_line.len() == self.rest().len()
            && opens_brace_block(first_line)
        {
            let first = self.take_rest();
            let body = self.body(Closer::Brace).map_err(|_| error!("E1026: Missing }}"))?;
            Some(std::iter::once(first).chain(body.iter().map(Str::from)).chain(["}".into()]).collect())
        } else {
            None
        };
        let command = match whole {
            Some(lines) => ex::Statement::parse(self.ed, &lines.join(&b'\n'), self.syntax.vim9)?.0,
            None => {
                let (command, next) = ex::Statement::parse(self.ed, self.rest(), self.syntax.vim9)?;
                self.advance(next.max(1));
                command
            }
        };
        Ok(StatementKind::Ex(command.into()))
    }

    fn script_command(&mut self, name: &[u8], bang: bool, exported: bool) -> Result<StatementKind> {
        let vim9 = self.syntax.vim9;
        let kind = match name {
            b"let" if vim9 => bail!("E1126: Cannot use :let in Vim9 script"),
            b"var" if !vim9 => bail!("E1124: \":var\" cannot be used in legacy Vim script"),
            b"let" => self.assignment(None, false)?,
            b"var" => self.assignment(Some(Binding::Var), exported)?,
            b"final" => self.assignment(Some(Binding::Final), exported)?,
            b"const" => self.assignment(Some(Binding::Const), exported)?,
            b"throw" if vim9 && self.at_command_end() => bail!("E1143: Empty expression: \"\""),
            b"unlet" | b"lockvar" | b"unlockvar" | b"call" | b"throw" | b"delfunction" | b"defer"
                if self.at_command_end() && self.peek() != b'"' =>
            {
                bail!("E471: Argument required")
            }
            b"unlet" => StatementKind::Unlet { targets: self.target_list()?, quiet: bang },
            b"lockvar" | b"unlockvar" => {
                let digits = self.take_while(|byte| byte.is_ascii_digit());
                let depth = if bang { usize::MAX } else { digits.lossy().parse().unwrap_or(DEFAULT_LOCK_DEPTH) };
                self.skip_blanks();
                StatementKind::Lock { targets: self.target_list()?, depth, locked: name == b"lockvar" }
            }
            b"if" => return self.open_block(Opener::If),
            b"while" => return self.open_block(Opener::While),
            b"for" => return self.open_block(Opener::For),
            b"try" => return self.open_block(Opener::Try),
            b"break" | b"continue" if !self.open.iter().any(|open| matches!(open, Opener::While | Opener::For)) => {
                let code = if name == b"break" { 587 } else { 586 };
                bail!("E{code}: :{} without :while or :for", Str::from(name))
            }
            b"break" => StatementKind::Break,
            b"continue" => StatementKind::Continue,
            b"finish" => StatementKind::Finish,
            b"return" if self.rest().is_empty() || matches!(self.peek(), b'|' | b'\n') || vim9 && self.at_comment() => {
                StatementKind::Return(None)
            }
            b"return" => StatementKind::Return(Some(self.whole_expression()?)),
            b"throw" => StatementKind::Throw(self.whole_expression()?),
            b"eval" => self.effect()?,
            b"call" => StatementKind::Evaluate(self.call()?),
            b"defer" => StatementKind::Defer(self.call()?),
            b"echo" => self.output(Output::Echo)?,
            b"echon" => self.output(Output::EchoN)?,
            b"echomsg" | b"echowindow" | b"echoconsole" => self.output(Output::Message)?,
            b"echoerr" => self.output(Output::Error)?,
            b"execute" => self.output(Output::Execute)?,
            b"echohl" => StatementKind::EchoHighlight(self.take_while(|byte| !b" \t|\n\"".contains(&byte))),
            b"function" => return self.function(false, bang, exported),
            b"def" => return self.function(true, bang, exported),
            b"endfunction" => bail!("E193: :endfunction not inside a function"),
            b"enddef" => bail!("E193: :enddef not inside a function"),
            b"delfunction" => StatementKind::DeleteFunction { name: self.function_name()?, quiet: bang },
            b"defcompile" => {
                // With no debugger or profiler these change nothing.
                ["debug", "profile"].iter().any(|mode| self.eat_word(mode));
                StatementKind::CompileFunctions(self.take_while(|byte| is_word(byte) || b".:#<>".contains(&byte)))
            }
            b"redir" => StatementKind::Redirect(self.redirection(bang)?),
            _ => self.declaration(name, exported)?,
        };
        self.expect_command_end()?;
        Ok(kind)
    }

    /// The commands that describe a script, or declare more than a variable in it.
    fn declaration(&mut self, name: &[u8], exported: bool) -> Result<StatementKind> {
        Ok(match name {
            b"vim9script" => {
                let clear = !self.eat_word("noclear");
                if self.eat_word("noclear") {
                    bail!("E983: Duplicate argument: noclear");
                }
                if !self.at_command_end() && self.peek() != b'#' {
                    return Err(self.invalid_argument());
                }
                self.take_while(|byte| byte != b'|' && byte != b'\n');
                StatementKind::Vim9Script { clear }
            }
            b"scriptversion" => match self.take_while(|byte| byte.is_ascii_digit()).lossy().parse() {
                Ok(version @ 1..=LATEST_SCRIPT_VERSION) => StatementKind::ScriptVersion(version),
                Ok(version @ 1..) => bail!("E999: scriptversion not supported: {version}"),
                _ => bail!("E474: Invalid argument"),
            },
            b"scriptencoding" => StatementKind::ScriptEncoding(self.take_while(|byte| !b" \t|\n\"".contains(&byte))),
            b"import" => StatementKind::Import(self.import()?),
            b"export" => return self.export(),
            b"class" => self.class(ClassKind::Class, exported)?,
            b"abstract" if self.eat_word("class") => self.class(ClassKind::Abstract, exported)?,
            b"abstract" => return Err(self.invalid_argument()),
            b"interface" => self.class(ClassKind::Interface, exported)?,
            b"enum" => self.class(ClassKind::Enum, exported)?,
            b"type" => self.type_alias(exported)?,
            _ => bail!("E476: Invalid command: {}", Str::from(name)),
        })
    }

    fn export(&mut self) -> Result<StatementKind> {
        if !self.syntax.vim9 || self.syntax.compiled {
            bail!("E1042: Export can only be used in vim9script");
        }
        let word = self.take_while(|byte| byte.is_ascii_alphabetic());
        let name = self.ed.commands.builtin(&word).map(|row| row.name()).unwrap_or_default();
        if !["var", "final", "const", "def", "function", "class", "abstract", "interface", "enum", "type"]
            .iter()
            .any(|known| name == known)
        {
            bail!("E1043: Invalid command after :export");
        }
        let bang = self.eat("!");
        self.skip_blanks();
        match self.script_command(&name, bang, true)? {
            StatementKind::ListFunctions(_) | StatementKind::ShowFunction(_) => {
                bail!("E1044: Export with invalid argument")
            }
            kind => Ok(kind),
        }
    }

    fn import(&mut self) -> Result<Import> {
        if self.syntax.compiled {
            bail!("E1094: Import can only be used in a script");
        }
        let autoload = self.eat_word("autoload");
        let path = self.whole_expression()?;
        let mut alias = None;
        if self.token(|text| matches!(text, [b'a', b's'] | [b'a', b's', b' ' | b'\t', ..]).then_some(())).is_some() {
            self.advance("as".len());
            self.skip_space();
            let (text, name) = (self.rest_text(), self.take_while(is_word));
            if !name.first().is_some_and(|&first| super::starts_word(first)) || !self.blank_or_end(0) {
                bail!("E1047: Syntax error in import: {text}");
            }
            alias = Some(name);
        }
        Ok(Import { path, alias, autoload })
    }

    fn function_name(&mut self) -> Result<Expr> {
        if self.peek().is_ascii_digit() {
            return Err(self.invalid_argument());
        }
        if self.at_name() { self.place() } else { bail!("E129: Function name required") }
    }

    /// The call after `:call` or `:defer`.
    fn call(&mut self) -> Result<Expr> {
        let text = self.rest_text();
        if !self.at_name() && !(self.syntax.vim9 && self.peek() == b'(') {
            bail!("E129: Function name required");
        }
        let operand = self.operand()?;
        let mut steps = self.steps(&operand)?;
        if !self.syntax.vim9 && !steps.is_empty() && skip_blanks(self.rest()).starts_with(b"(") {
            self.skip_blanks();
            steps.extend(self.steps(&operand)?);
        }
        if !matches!(operand, Expr::Call(_)) && !steps.iter().any(|step| matches!(step, Step::Call(_))) {
            if self.syntax.vim9 && skip_blanks(self.rest()).starts_with(b"(") {
                return Err(self.blank_before("("));
            }
            bail!("E107: Missing parentheses: {text}");
        }
        self.expect_command_end()?;
        Ok(super::expression::chain(operand, steps))
    }

    fn output(&mut self, output: Output) -> Result<StatementKind> {
        let mut expressions = Vec::new();
        while !(self.rest().is_empty() || matches!(self.peek(), b'|' | b'\n') || self.syntax.vim9 && self.at_comment())
        {
            match self.whole_expression() {
                Ok(expression) => expressions.push(expression),
                Err(error) if self.syntax.vim9 => return Err(error),
                Err(error) => {
                    self.skip_broken_command();
                    expressions.push(Expr::Invalid(error));
                }
            }
            self.skip_blanks();
        }
        Ok(StatementKind::Output(output, expressions))
    }

    fn redirection(&mut self, replace: bool) -> Result<Redirection> {
        let invalid = self.invalid_argument();
        if self.eat("=>") {
            let append = self.eat(">");
            self.skip_blanks();
            return Ok(Redirection::Variable { target: self.target(false)?, append });
        }
        if self.eat(">") {
            let append = self.eat(">");
            let name = self.take_while(|byte| byte != b'|' && byte != b'\n').trim_ascii().into();
            return Ok(Redirection::File { name, append, replace });
        }
        if self.eat("@") && (self.peek().is_ascii_alphabetic() || b"\"*+".contains(&self.peek())) {
            let name = char::from(self.take(1)[0]);
            let append = self.eat(">") && self.eat(">") || name.is_ascii_uppercase();
            return Ok(Redirection::Register { name: name.to_ascii_lowercase(), append });
        }
        if self.take_while(is_word).eq_ignore_ascii_case(b"END") { Ok(Redirection::End) } else { Err(invalid) }
    }
}
