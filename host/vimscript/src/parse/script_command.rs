//! The arguments of the commands of the script language.

use super::block::Opener;
use super::{Parser, is_word, skip_blanks};
use crate::ast::{Binding, ClassKind, Expr, Import, Output, Redirection, StatementKind, Step};
use tenon_editor::{Result, Str, bail};

const DEFAULT_LOCK_DEPTH: usize = 2;
const LATEST_SCRIPT_VERSION: u8 = 4;

impl Parser<'_> {
    pub(super) fn script_command(&mut self, name: &[u8], bang: bool, exported: bool) -> Result<StatementKind> {
        let vim9 = self.syntax.vim9;
        let kind = match name {
            b"let" if vim9 => bail!("E1126: Cannot use :let in Vim9 script"),
            b"var" if !vim9 => bail!("E1124: \":var\" cannot be used in legacy Vim script"),
            b"let" => self.assignment(None, false)?,
            b"var" => self.assignment(Some(Binding::Var), exported)?,
            b"final" => self.assignment(Some(Binding::Final), exported)?,
            b"const" => self.assignment(Some(Binding::Const), exported)?,
            b"unlet" | b"lockvar" | b"unlockvar" if self.syntax.compiled && self.at_command_end() => {
                bail!("E179: Argument required for {}", Str::from(name))
            }
            b"call" if self.syntax.compiled && self.at_command_end() => bail!("E476: Invalid command: call"),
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
            b"call" if self.syntax.vim9 => StatementKind::Vim9Call(self.call()?),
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
                // The same code serves the debugger and the profiler.
                ["debug", "profile"].iter().any(|mode| self.eat_word(mode));
                StatementKind::CompileFunctions(self.take_while(|byte| is_word(byte) || b".:#<>()".contains(&byte)))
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
        let (text, path) = (self.rest_text(), self.whole_expression()?);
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
        Ok(Import { path, text, alias, autoload })
    }

    fn function_name(&mut self) -> Result<Expr> {
        if self.peek().is_ascii_digit() {
            return Err(self.invalid_argument());
        }
        if self.at_name() { self.place() } else { bail!("E129: Function name required") }
    }

    /// The call after `:call` or `:defer`.
    pub(super) fn call(&mut self) -> Result<Expr> {
        let text = self.rest_text();
        if !(self.at_name() || self.syntax.vim9 && self.peek() == b'(') {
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
        let (mut expressions, line, start, text) = (Vec::new(), self.cursor.line.clone(), self.cursor.at, self.mark());
        while !(self.rest().is_empty() || matches!(self.peek(), b'|' | b'\n') || self.syntax.vim9 && self.at_comment())
        {
            if self.syntax.compiled && self.peek() == b'#' && self.ahead(1) != b'{' {
                return Err(self.trailing_characters());
            }
            match self.whole_expression() {
                Ok(expression) => expressions.push(expression),
                Err(error) if self.syntax.vim9 && expressions.is_empty() => return Err(error),
                Err(error) => {
                    self.skip_broken_command();
                    expressions.push(Expr::Invalid(error));
                }
            }
            self.skip_blanks();
        }
        if output == Output::Execute && self.open.is_empty() {
            expressions.extend(self.executed_body(&line[start..]).map(Expr::String));
        }
        Ok(StatementKind::Output(output, expressions, text))
    }

    fn redirection(&mut self, replace: bool) -> Result<Redirection> {
        let invalid = self.invalid_argument();
        if self.eat("=>") {
            let append = self.eat(">");
            self.skip_blanks();
            if self.peek().is_ascii_digit() {
                bail!("E474: Invalid argument");
            }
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
