//! Operators and their precedence.

use tenon_editor::{Result, bail, error};
use tenon_text::Str;

use super::{MAX_EXPRESSION_DEPTH, Parser, Syntax, is_word};
use crate::ast::{BinaryOp, Comparison, Expr, Relation, Step, UnaryOp};

/// How many operators may follow each other. Each deepens the tree.
const MAX_OPERATORS: usize = 5000;

const RELATIONS: &[(&str, Relation)] = &[
    ("==", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("=~", Relation::Matches),
    ("!~", Relation::DoesNotMatch),
    (">=", Relation::GreaterOrEqual),
    ("<=", Relation::LessOrEqual),
    (">", Relation::Greater),
    ("<", Relation::Less),
    ("isnot", Relation::IsNot),
    ("is", Relation::Is),
];

fn comparison_at(text: &[u8]) -> Option<(Comparison, usize)> {
    let &(symbol, relation) = RELATIONS.iter().find(|(symbol, _)| text.starts_with(symbol.as_bytes()))?;
    let next = text.get(symbol.len()).copied().unwrap_or(0);
    if symbol.starts_with('i') && is_word(next) {
        return None;
    }
    let ignore_case = match next {
        b'?' => Some(true),
        b'#' => Some(false),
        _ => None,
    };
    Some((Comparison { relation, ignore_case }, symbol.len() + usize::from(ignore_case.is_some())))
}

enum Operator {
    Or,
    And,
    Compare(Comparison),
    Binary(BinaryOp),
}

impl Operator {
    const COMPARISON: u8 = 2;

    /// A higher one binds more tightly.
    fn precedence(&self) -> u8 {
        match self {
            Operator::Or => 0,
            Operator::And => 1,
            Operator::Compare(_) => Operator::COMPARISON,
            Operator::Binary(BinaryOp::ShiftLeft | BinaryOp::ShiftRight) => 3,
            Operator::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Concatenate) => 4,
            Operator::Binary(BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo) => 5,
        }
    }

    /// The one that `text` starts with, and its length.
    fn at(text: &[u8], syntax: Syntax) -> Option<(Operator, usize)> {
        let binary = |operator, length| Some((Operator::Binary(operator), length));
        match text {
            [b'|', b'|', ..] => Some((Operator::Or, 2)),
            [b'&', b'&', ..] => Some((Operator::And, 2)),
            [b'<', b'<', ..] => binary(BinaryOp::ShiftLeft, 2),
            [b'>', b'>', ..] => binary(BinaryOp::ShiftRight, 2),
            [b'=' | b'!' | b'<' | b'>' | b'i', ..] => {
                comparison_at(text).map(|(comparison, length)| (Operator::Compare(comparison), length))
            }
            [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..] | [b'.', b'.', b'=', ..] | [b'-', b'>', ..] => None,
            // These start the next statement.
            [b'+', b'+', ..] | [b'-', b'-', ..] if syntax.vim9 => None,
            [b'+', ..] => binary(BinaryOp::Add, 1),
            [b'-', ..] => binary(BinaryOp::Subtract, 1),
            [b'.', b'.', ..] => binary(BinaryOp::Concatenate, 2),
            [b'.', ..] if syntax.version < 2 => binary(BinaryOp::Concatenate, 1),
            [b'*', ..] => binary(BinaryOp::Multiply, 1),
            [b'/', ..] => binary(BinaryOp::Divide, 1),
            [b'%', ..] => binary(BinaryOp::Modulo, 1),
            _ => None,
        }
    }

    fn join(self, left: Box<Expr>, right: Box<Expr>) -> Expr {
        match self {
            Operator::Or => Expr::Or(left, right),
            Operator::And => Expr::And(left, right),
            Operator::Compare(comparison) => Expr::Compare(comparison, left, right),
            Operator::Binary(operator) => Expr::Binary(operator, left, right),
        }
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(Self::conditional)
    }

    /// An expression whose syntax errors quote it from its start, as Vim does.
    pub fn whole_expression(&mut self) -> Result<Expr> {
        self.skip_blanks();
        let (line, start) = (self.cursor.line.clone(), self.cursor.at);
        self.expression().map_err(|problem| {
            if problem.message == b"E15: Invalid expression: \"\"" {
                error!("E15: Invalid expression: \"{}\"", Str::from(&line[start..]))
            } else {
                problem
            }
        })
    }

    /// An expression that makes up all of the text.
    pub fn only_expression(&mut self) -> Result<Expr> {
        self.skip_space();
        let expression = self.whole_expression()?;
        self.skip_space();
        if self.at_line_end() { Ok(expression) } else { Err(self.trailing_characters()) }
    }

    /// Whether nothing can follow what has been read. Most expressions are one operand, and this spares them the search.
    #[inline]
    fn at_expression_end(&self) -> bool {
        match self.peek() {
            b',' | b')' | b']' | b'}' | b':' => true,
            _ => !self.syntax.vim9 && self.rest().is_empty(),
        }
    }

    fn conditional(&mut self) -> Result<Expr> {
        let condition = self.operations(0)?;
        if self.at_expression_end() {
            return Ok(condition);
        }
        let Some(falsy) = self.token(|text| text.starts_with(b"?").then(|| text.starts_with(b"??"))) else {
            return Ok(condition);
        };
        self.take_operator(1 + usize::from(falsy))?;
        let first = self.expression()?;
        if falsy {
            return Ok(Expr::Falsy(condition.into(), first.into()));
        }
        if self.token(|text| text.starts_with(b":").then_some(())).is_none() {
            bail!("E109: Missing ':' after '?'");
        }
        self.take_operator(1)?;
        Ok(Expr::Ternary(Box::new([condition, first, self.expression()?])))
    }

    /// Operands joined by operators whose precedence is at least `lowest`.
    fn operations(&mut self, lowest: u8) -> Result<Expr> {
        let (mut left, mut highest, syntax) = (self.located_operand()?, u8::MAX, self.syntax);
        for _ in 0..MAX_OPERATORS {
            if self.at_expression_end() {
                return Ok(left);
            }
            let fits = |(operator, _): &(Operator, usize)| (lowest..=highest).contains(&operator.precedence());
            let Some((mut operator, length)) = self.token(|text| Operator::at(text, syntax).filter(fits)) else {
                return Ok(left);
            };
            if let (Operator::Compare(comparison), true) = (&mut operator, syntax.vim9) {
                if comparison.ignore_case.is_some() && matches!(comparison.relation, Relation::Is | Relation::IsNot) {
                    bail!("E15: Invalid expression: \"{}\"", self.rest_text());
                }
                comparison.ignore_case.get_or_insert(false);
            }
            self.take_operator(length)?;
            let precedence = operator.precedence();
            // Comparisons do not chain.
            highest = precedence - u8::from(precedence == Operator::COMPARISON);
            left = operator.join(left.into(), self.operations(precedence + 1)?.into());
        }
        bail!("E1169: Expression too recursive: {}", self.rest_text())
    }

    fn located_operand(&mut self) -> Result<Expr> {
        match self.continued_line() {
            Some(line) => Ok(Expr::OnLine(line, self.cast()?.into())),
            None => self.cast(),
        }
    }

    fn cast(&mut self) -> Result<Expr> {
        if !(self.syntax.vim9 && self.peek() == b'<' && is_word(self.ahead(1)) && !self.at_script_prefix()) {
            return self.unary();
        }
        self.advance(1);
        let text = self.mark();
        let wanted = self.type_expression()?;
        if !self.eat(">") {
            if self.peek() == b'(' {
                bail!("E1010: Type not recognized: {text}");
            }
            if super::skip_blanks(self.rest()).starts_with(b">") {
                return Err(self.blank_before(">"));
            }
            bail!("E1104: Missing >");
        }
        self.skip_space();
        Ok(Expr::Cast(wanted, self.unary()?.into()))
    }

    fn unary(&mut self) -> Result<Expr> {
        let mut operators = self.unary_operators()?;
        let mut operand = self.operand()?;
        if operators.is_empty() && self.at_expression_end() {
            return Ok(operand);
        }
        // A sign belongs to a number, so that `-1->abs()` is 1.
        while let (Some(&sign), Expr::Number(_) | Expr::Float(_)) = (operators.last(), &operand) {
            match (sign, &mut operand) {
                (UnaryOp::Not, _) => break,
                (UnaryOp::Minus, Expr::Number(number)) => *number = number.wrapping_neg(),
                (UnaryOp::Minus, Expr::Float(float)) => *float = -*float,
                _ => {}
            }
            operators.pop();
        }
        let steps = self.steps(&operand)?;
        let mut value = chain(operand, steps);
        while let Some(operator) = operators.pop() {
            value = Expr::Unary(operator, value.into());
        }
        Ok(value)
    }

    fn unary_operators(&mut self) -> Result<Vec<UnaryOp>> {
        let mut operators = Vec::new();
        loop {
            let operator = match self.peek() {
                b'!' => UnaryOp::Not,
                b'-' => UnaryOp::Minus,
                b'+' => UnaryOp::Plus,
                _ => return Ok(operators),
            };
            let after_sign = matches!(self.ahead(1), b'-' | b'+');
            if self.syntax.vim9 && operator != UnaryOp::Not && after_sign {
                bail!("E15: Invalid expression: \"{}\"", self.rest_text());
            }
            if operators.len() >= MAX_EXPRESSION_DEPTH {
                bail!("E1169: Expression too recursive: {}", self.rest_text());
            }
            operators.push(operator);
            self.advance(1);
            self.skip_blanks();
        }
    }
}

pub fn chain(base: Expr, steps: Vec<Step>) -> Expr {
    if steps.is_empty() { base } else { Expr::Chain(base.into(), steps) }
}
