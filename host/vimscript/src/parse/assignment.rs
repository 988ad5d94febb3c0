//! `:let`, `:var` and their kin, with heredocs.

use tenon_editor::{Result, Str, bail};

use super::{Parser, is_blank, is_word, skip_blanks};
use crate::ast::{Assignment, BinaryOp, Binding, Expr, StatementKind, Target, Targets};

/// The assignment operator that `text` starts with, and its length.
pub fn operator_at(text: &[u8]) -> Option<(Option<BinaryOp>, usize)> {
    Some(match text {
        [b'=', b'=' | b'~', ..] => return None,
        [b'=', ..] => (None, 1),
        [b'+', b'=', ..] => (Some(BinaryOp::Add), 2),
        [b'-', b'=', ..] => (Some(BinaryOp::Subtract), 2),
        [b'*', b'=', ..] => (Some(BinaryOp::Multiply), 2),
        [b'/', b'=', ..] => (Some(BinaryOp::Divide), 2),
        [b'%', b'=', ..] => (Some(BinaryOp::Modulo), 2),
        [b'.', b'=', ..] => (Some(BinaryOp::Concatenate), 2),
        [b'.', b'.', b'=', ..] => (Some(BinaryOp::Concatenate), 3),
        _ => return None,
    })
}

impl Parser<'_> {
    /// `typed` when a Vim9 type may follow.
    pub fn target(&mut self, typed: bool) -> Result<Target> {
        let start = self.cursor.at;
        let is_typed_letter = self.syntax.vim9 && typed && self.ahead(1) == b':' && !is_word(self.ahead(2));
        let place = match self.peek() {
            b'&' | b'$' | b'@' => self.special_variable().map_err(|error| {
                self.cursor.at = start;
                if error.message.starts_with(b"E354") { error } else { self.invalid_argument() }
            })?,
            _ if is_typed_letter => Expr::Variable(crate::ast::Name::Plain(self.take(1))),
            _ if self.syntax.vim9 && typed && matches!(self.rest(), [b'a' | b'l', b':', ..]) => {
                Expr::Variable(crate::ast::Name::Plain(self.take(1)))
            }
            _ if self.at_name() => self.place()?,
            b'0'..=b'9' if self.syntax.vim9 => return Err(self.trailing_characters()),
            _ => return Err(self.invalid_argument()),
        };
        let text = self.since(start);
        let declared = if self.syntax.vim9 && typed { self.declared_type()? } else { None };
        if declared.is_some() && !self.syntax.compiled && matches!(&text[..], [b'g' | b'b' | b'w' | b't', b':', _, ..])
        {
            return Err(self.typed_scoped_variable(&text));
        }
        Ok(Target { place, declared, text })
    }

    pub(super) fn targets(&mut self, typed: bool) -> Result<Targets> {
        if !self.eat("[") {
            return self.target(typed).map(Targets::One);
        }
        let (mut items, mut rest) = (Vec::new(), None);
        loop {
            self.skip_space();
            items.push(self.target(typed)?);
            self.skip_blanks();
            if self.eat(";") {
                self.skip_space();
                rest = Some(self.target(typed)?);
                self.skip_blanks();
                if self.peek() == b';' && self.syntax.compiled {
                    bail!("E1080: Invalid assignment");
                }
                if self.peek() == b';' {
                    bail!("E452: Double ; in list of variables");
                }
            } else if self.eat(",") {
                continue;
            }
            self.skip_space();
            return if self.eat("]") { Ok(Targets::Unpack { items, rest }) } else { Err(self.invalid_argument()) };
        }
    }

    /// What a `:let` with no `=` shows: variables, with any subscripts and calls after them.
    fn listed_values(&mut self) -> Result<Vec<Target>> {
        let mut targets = Vec::new();
        while !self.at_command_end() {
            if !self.at_name() {
                return Err(if targets.is_empty() { self.invalid_argument() } else { self.trailing_characters() });
            }
            let (start, variable) = (self.cursor.at, Expr::Variable(self.name()?));
            let steps = self.steps(&variable)?;
            let place = super::expression::chain(variable, steps);
            targets.push(Target { place, declared: None, text: self.since(start) });
            self.skip_blanks();
        }
        Ok(targets)
    }

    /// The expression that ends a command.
    pub(super) fn last_expression(&mut self) -> Result<Expr> {
        let expression = self.whole_expression()?;
        match self.expect_command_end() {
            Ok(()) => Ok(expression),
            Err(error) if self.syntax.vim9 => {
                self.skip_broken_command();
                Ok(Expr::Spoiled(expression.into(), error))
            }
            Err(error) => Err(error),
        }
    }

    /// The names that `:unlet` and `:lockvar` take.
    pub(super) fn target_list(&mut self) -> Result<Vec<Target>> {
        let mut targets = Vec::new();
        while !self.at_command_end() {
            targets.push(
                self.target(false)
                    .map_err(|error| if targets.is_empty() { error } else { self.trailing_characters() })?,
            );
            if !self.blank_or_end(0) && !self.at_command_end() {
                return Err(self.trailing_characters());
            }
            self.skip_blanks();
        }
        Ok(targets)
    }

    pub(super) fn note_declared(&mut self, targets: &Targets) {
        match targets {
            _ if !self.syntax.vim9 => {}
            Targets::One(target) => self.declared.push(target.text.clone()),
            Targets::Unpack { items, rest } => {
                self.declared.extend(items.iter().chain(rest).map(|target| target.text.clone()))
            }
        }
    }

    pub(super) fn assignment(&mut self, binding: Option<Binding>, exported: bool) -> Result<StatementKind> {
        let start = self.cursor.at;
        if self.at_command_end() && !self.syntax.vim9 {
            return Ok(StatementKind::ListVariables(Vec::new()));
        }
        if self.peek().is_ascii_digit() && !self.syntax.vim9 {
            bail!("E121: Undefined variable: {}", self.take_while(is_word));
        }
        let (first_line, mut targets) = (self.cursor.line.clone(), self.targets(binding.is_some())?);
        if let Targets::One(Target { place: Expr::Chain(..), text, .. }) = &mut targets
            && !self.ed.speaks_neovim()
        {
            // Messages about an item quote the whole assignment.
            *text = first_line[start..].into();
        }
        if binding.is_some() {
            self.note_declared(&targets);
        }
        let mut assignment = Assignment { binding, exported, targets, operator: None, value: None };
        match self.token(operator_at) {
            Some(_) if self.looking_at("=<<") => {
                self.take_assignment_operator("=<<".len())?;
                assignment.value = Some(self.heredoc()?);
            }
            Some((operator, length)) => {
                if length == 2 && operator == Some(BinaryOp::Concatenate) && self.syntax.version >= 2 {
                    bail!("E985: .= is not supported with script version >= 2");
                }
                if operator.is_some() && binding.is_some() {
                    let text = Str::from(&self.cursor.line[start.min(self.cursor.at)..]);
                    return Err(if self.syntax.vim9 {
                        tenon_editor::error!("E1020: Cannot use an operator on a new variable: {text}")
                    } else {
                        tenon_editor::error!("E995: Cannot modify existing variable")
                    });
                }
                self.take_assignment_operator(length)?;
                self.skip_space();
                (assignment.operator, assignment.value) = (operator, Some(self.last_expression()?));
            }
            None if self.syntax.vim9 => {
                self.expect_command_end()?;
                match (binding, &assignment.targets) {
                    (Some(Binding::Const), _) => bail!("E1021: Const requires a value"),
                    (Some(Binding::Final), _) => bail!("E1125: Final requires a value"),
                    (_, Targets::Unpack { .. }) => bail!("E1092: Cannot use a list for a declaration"),
                    _ => {}
                }
            }
            None if matches!(assignment.targets, Targets::Unpack { .. }) => bail!("E474: Invalid argument"),
            None => {
                self.cursor.at = start;
                return self.listed_values().map(StatementKind::ListVariables);
            }
        }
        Ok(StatementKind::Assign(assignment.into()))
    }

    fn take_assignment_operator(&mut self, length: usize) -> Result<()> {
        if self.looking_at("=<<") && self.blank_or_end(length) {
            self.advance(length);
            return Ok(());
        }
        self.take_operator(length)
    }

    /// The lines of a heredoc, from what follows its `<<`. `marker` ends it when the command names none.
    pub(super) fn heredoc_lines(&mut self, default_marker: Option<&str>) -> Result<(Vec<Str>, bool)> {
        self.split_at_line_breaks();
        let (mut trim, mut evaluate) = (false, false);
        loop {
            self.skip_blanks();
            let flag = |word: &str| self.looking_at(word) && self.blank_or_end(word.len());
            match (flag("trim"), flag("eval")) {
                (false, false) => break,
                (is_trim, is_eval) => (trim, evaluate) = (trim || is_trim, evaluate || is_eval),
            }
            self.advance("trim".len());
        }
        let mut marker = if self.at_comment() { Str::new() } else { self.take_while(|byte| !is_blank(byte)) };
        self.skip_blanks();
        match default_marker {
            _ if !self.at_line_end() => return Err(self.trailing_characters()),
            Some(default) if marker.is_empty() => marker = default.into(),
            None if marker.is_empty() => bail!("E172: Missing marker"),
            None if marker[0].is_ascii_lowercase() => bail!("E221: Marker cannot start with lower case letter"),
            _ => {}
        }
        self.take_rest();
        let indent_of = |line: &[u8]| Str::from(&line[..line.len() - skip_blanks(line).len()]);
        let marker_indent = if trim { indent_of(&self.cursor.line) } else { Str::new() };
        let (mut lines, mut text_indent) = (Vec::new(), None);
        loop {
            let line = match self.raw_line() {
                Some(line) => line,
                // The code of another language may end with the script.
                None if default_marker.is_some() => return Ok((lines, evaluate)),
                None => bail!("E990: Missing end marker '{marker}'"),
            };
            if marker == line.strip_prefix(&marker_indent[..]).unwrap_or(&line) {
                return Ok((lines, evaluate));
            }
            if trim && !line.is_empty() {
                let indent = text_indent.get_or_insert_with(|| indent_of(&line));
                lines.push(
                    line[indent.iter().zip(line.iter()).take_while(|(wanted, byte)| wanted == byte).count()..].into(),
                );
            } else {
                lines.push(line);
            }
        }
    }

    fn heredoc(&mut self) -> Result<Expr> {
        if self.cursor.lines.len() == 1 && !self.cursor.lines.continues && !self.rest().contains(&b'\n') {
            bail!("E991: Cannot use =<< here");
        }
        let (lines, evaluate) = self.heredoc_lines(None)?;
        let parse = |line: Str| match evaluate {
            true => Parser::of_text(self.ed, &line, self.syntax).interpolated_line(),
            false => Ok(Expr::String(line)),
        };
        lines.into_iter().map(parse).collect::<Result<_>>().map(Expr::List)
    }
}
