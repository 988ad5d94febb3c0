//! Operators, from the lowest precedence to the highest.

use tenon_editor::{Result, bail, error};
use tenon_text::Str;

use super::{MAX_EXPRESSION_DEPTH, Parser, is_word};
use crate::ast::{BinaryOp, Comparison, Expr, Relation, Step, UnaryOp};

/// How many operators of one precedence may follow each other. Each deepens the tree.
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

fn shift_at(text: &[u8]) -> Option<(BinaryOp, usize)> {
    match text {
        [b'<', b'<', ..] => Some((BinaryOp::ShiftLeft, 2)),
        [b'>', b'>', ..] => Some((BinaryOp::ShiftRight, 2)),
        _ => None,
    }
}

fn product_at(text: &[u8]) -> Option<(BinaryOp, usize)> {
    match text {
        [_, b'=', ..] => None,
        [b'*', ..] => Some((BinaryOp::Multiply, 1)),
        [b'/', ..] => Some((BinaryOp::Divide, 1)),
        [b'%', ..] => Some((BinaryOp::Modulo, 1)),
        _ => None,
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

    fn conditional(&mut self) -> Result<Expr> {
        let condition = self.logical("||", Self::conjunction, Expr::Or)?;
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

    fn conjunction(&mut self) -> Result<Expr> {
        self.logical("&&", Self::comparison, Expr::And)
    }

    fn logical(
        &mut self,
        symbol: &str,
        operand: fn(&mut Self) -> Result<Expr>,
        join: fn(Box<Expr>, Box<Expr>) -> Expr,
    ) -> Result<Expr> {
        let recognize = |text: &[u8]| text.starts_with(symbol.as_bytes()).then_some(((), symbol.len()));
        self.left_associative(recognize, operand, |(), left, right| join(left, right))
    }

    fn left_associative<Op>(
        &mut self,
        recognize: impl Fn(&[u8]) -> Option<(Op, usize)>,
        operand: fn(&mut Self) -> Result<Expr>,
        join: impl Fn(Op, Box<Expr>, Box<Expr>) -> Expr,
    ) -> Result<Expr> {
        let mut left = operand(self)?;
        for _ in 0..MAX_OPERATORS {
            let Some((operator, length)) = self.token(&recognize) else { return Ok(left) };
            self.take_operator(length)?;
            left = join(operator, left.into(), operand(self)?.into());
        }
        bail!("E1169: Expression too recursive: {}", self.rest_text())
    }

    fn comparison(&mut self) -> Result<Expr> {
        let left = self.shift()?;
        let Some((mut comparison, length)) = self.token(comparison_at) else { return Ok(left) };
        if self.syntax.vim9 {
            if comparison.ignore_case.is_some() && matches!(comparison.relation, Relation::Is | Relation::IsNot) {
                bail!("E15: Invalid expression: \"{}\"", self.rest_text());
            }
            comparison.ignore_case.get_or_insert(false);
        }
        self.take_operator(length)?;
        Ok(Expr::Compare(comparison, left.into(), self.shift()?.into()))
    }

    fn shift(&mut self) -> Result<Expr> {
        self.left_associative(shift_at, Self::sum, Expr::Binary)
    }

    fn sum(&mut self) -> Result<Expr> {
        let syntax = self.syntax;
        let recognize = |text: &[u8]| match text {
            [b'+' | b'-', b'=', ..] | [b'.', b'.', b'=', ..] | [b'-', b'>', ..] => None,
            // These start the next statement.
            [b'+', b'+', ..] | [b'-', b'-', ..] if syntax.vim9 => None,
            [b'+', ..] => Some((BinaryOp::Add, 1)),
            [b'-', ..] => Some((BinaryOp::Subtract, 1)),
            [b'.', b'.', ..] => Some((BinaryOp::Concatenate, 2)),
            [b'.', ..] if syntax.version < 2 => Some((BinaryOp::Concatenate, 1)),
            _ => None,
        };
        self.left_associative(recognize, Self::product, Expr::Binary)
    }

    fn product(&mut self) -> Result<Expr> {
        self.left_associative(product_at, Self::cast, Expr::Binary)
    }

    fn cast(&mut self) -> Result<Expr> {
        if !(self.syntax.vim9 && self.peek() == b'<' && is_word(self.ahead(1)) && !self.at_script_prefix()) {
            return self.unary();
        }
        self.advance(1);
        let wanted = self.type_expression()?;
        if !self.eat(">") {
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
