//! The Vim9 statements that start with no command: assignments, expressions and blocks.

use super::assignment::operator_at;
use super::block::Opener;
use super::{Parser, is_blank, skip_blanks};
use crate::ast::{Assignment, BinaryOp, Expr, Name, StatementKind, Step, Targets};
use tenon_editor::ex::{self};
use tenon_editor::{Result, Str, bail, error};

impl Parser<'_> {
    pub(super) fn knows_variable(&self, name: &[u8]) -> bool {
        name.get(1) == Some(&b':') || self.declared.iter().any(|declared| declared == name) || (self.is_variable)(name)
    }

    /// A Vim9 assignment, expression or block, which starts with no command.
    pub(super) fn commandless(&mut self, name: &mut Str) -> Result<Option<StatementKind>> {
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
        let is_command = !is_known
            && (self.ed.commands.builtin(&word).is_some() || word == "o" || ex::Modifiers::full_name(&word).is_some());
        let has_arrow = self.token(|text| text.starts_with(b"->").then_some(())).is_some();
        self.cursor = saved.clone();
        // `:d.key = 1` would be a command that nobody means.
        let is_dotted_letter = after_word == b'.' && (word == "g" || word == "s");
        let has_member = is_command && (is_dotted_letter || matches!(after_word, b'.' | b'[') && self.assigns());
        if is_command && !has_member && after_word != b'(' && !(has_arrow && after_word == b'-') {
            return Ok(None);
        }
        if word.get(1) == Some(&b':') && word.len() > 2 && after_word == b':' {
            if !self.syntax.compiled && !self.blank_or_end(word.len() + 1) {
                self.advance(word.len());
                return Err(self.no_blank_after(":"));
            }
            return Err(self.typed_scoped_variable(&word));
        }
        let assigns = self.assigns();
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
                let has_broken_method = parsed.is_err()
                    && saved.line[saved.at..self.cursor.at.max(saved.at).min(saved.line.len())].ends_with(b"->");
                has_broken_method
                    || parsed.is_ok_and(|steps| {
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

    /// Whether a place and an assignment operator come next.
    fn assigns(&mut self) -> bool {
        let saved = self.cursor.clone();
        let assigns = self.targets(false).is_ok() && operator_at(skip_blanks(self.rest())).is_some();
        self.cursor = saved;
        assigns
    }

    pub(super) fn typed_scoped_variable(&self, name: &Str) -> tenon_editor::Error {
        match self.syntax.compiled {
            true if name.starts_with(b"s:") => error!("E1101: Cannot declare a script variable in a function: {name}"),
            true => crate::compile::cannot_declare(name),
            false => error!("E1304: Cannot use type with this variable: {name}:"),
        }
    }

    fn is_alone_or_member(&self, word: &[u8]) -> bool {
        matches!(skip_blanks(&self.rest()[word.len()..]), [] | [b'#' | b'|' | b'\n', ..])
    }

    /// An expression that stands as a statement.
    pub(super) fn effect(&mut self) -> Result<StatementKind> {
        let text = self.rest_text();
        let expression = self.last_expression()?;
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
}
