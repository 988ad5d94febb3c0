//! Vim9 types, as they are written.

use tenon_editor::{Result, bail, show};
use tenon_text::Str;

use super::{Parser, Rest, is_blank, is_word, skip_blanks};
use crate::ast::{FuncTypeExpr, TypeExpr};

impl Parser<'_> {
    /// `: type` after a name, if it is there.
    pub(super) fn declared_type(&mut self) -> Result<Option<TypeExpr>> {
        if is_blank(self.peek()) && skip_blanks(self.rest()).starts_with(b":") {
            self.skip_blanks();
            bail!("E1059: No white space allowed before colon: {}", self.rest_text());
        }
        if self.peek() != b':' {
            return Ok(None);
        }
        if !self.blank_or_end(1) {
            return Err(self.no_blank_after(":"));
        }
        self.advance(1);
        self.skip_blanks();
        self.type_expression().map(Some)
    }

    pub(super) fn type_expression(&mut self) -> Result<TypeExpr> {
        self.nested(|parser| {
            let text = parser.mark();
            let name = parser.take_while(|byte| is_word(byte) || byte == b'.');
            match &name[..] {
                b"list" => Ok(TypeExpr::List(parser.member_type(&name)?.into())),
                b"dict" => Ok(TypeExpr::Dict(parser.member_type(&name)?.into())),
                b"object" => Ok(TypeExpr::Object(parser.member_type(&name)?.into())),
                b"tuple" => parser.tuple_type(&name),
                b"func" => Ok(TypeExpr::Func(parser.func_type()?.into())),
                b"" => bail!("E1010: Type not recognized: {text}"),
                _ if parser.peek() == b'<' => bail!("E1010: Type not recognized: {text}"),
                _ => Ok(TypeExpr::Named(name)),
            }
        })
    }

    fn open_angle(&mut self, container: &Str) -> Result<()> {
        if !self.eat("<") {
            if skip_blanks(self.rest()).starts_with(b"<") {
                return Err(self.blank_before("<"));
            }
            bail!("E1008: Missing <type> after {container}");
        }
        self.skip_blanks();
        Ok(())
    }

    fn close_angle(&mut self, inside: &Rest) -> Result<()> {
        self.skip_blanks();
        if self.eat(">") { Ok(()) } else { bail!("E1009: Missing > after type: {inside}") }
    }

    fn member_type(&mut self, container: &Str) -> Result<TypeExpr> {
        let inside = self.mark();
        self.open_angle(container)?;
        let member = self.type_expression()?;
        self.close_angle(&inside)?;
        Ok(member)
    }

    fn tuple_type(&mut self, name: &Str) -> Result<TypeExpr> {
        let inside = self.mark();
        self.open_angle(name)?;
        let (mut items, mut rest) = (Vec::new(), None);
        loop {
            if self.eat("...") {
                let text = self.rest_text();
                let TypeExpr::List(member) = self.type_expression()? else {
                    bail!("E1539: Variadic tuple must end with a list type: {text}");
                };
                rest = Some(member);
                break;
            }
            if !is_word(self.peek()) {
                bail!("E1008: Missing <type> after {}", self.mark());
            }
            items.push(self.type_expression()?);
            if !self.type_separator()? {
                break;
            }
        }
        self.close_angle(&inside)?;
        Ok(TypeExpr::Tuple { items, rest })
    }

    fn type_separator(&mut self) -> Result<bool> {
        if skip_blanks(self.rest()).starts_with(b",") { self.separator(0) } else { Ok(false) }
    }

    fn func_type(&mut self) -> Result<FuncTypeExpr> {
        let mut func = FuncTypeExpr::default();
        if self.eat("(") {
            let mut parameters = Vec::new();
            while self.peek() != b')' && !self.rest().is_empty() {
                if self.eat("...") {
                    func.rest = Some(self.type_expression()?);
                    break;
                }
                if !self.eat("?") {
                    if func.required < parameters.len() {
                        bail!("E1007: Mandatory argument after optional argument");
                    }
                    func.required += 1;
                }
                parameters.push(self.type_expression()?);
                if parameters.len() >= super::function::MAX_PARAMETERS {
                    bail!("E1005: Too many argument types");
                }
                if !self.type_separator()? {
                    break;
                }
            }
            self.skip_blanks();
            if !self.eat(")") {
                bail!("E110: Missing ')'");
            }
            func.parameters = Some(parameters);
        }
        if self.peek() == b':' {
            func.result = self.declared_type()?;
        }
        Ok(func)
    }

    /// `<T, U>` straight after a name; empty if there is none. Unless the name `can_be_function`, a `<` that is never
    /// closed is left to be an operator.
    pub(super) fn type_arguments(&mut self, can_be_function: bool) -> Result<Vec<TypeExpr>> {
        let mut arguments = Vec::new();
        if !self.syntax.vim9 || self.peek() != b'<' || matches!(self.ahead(1), b'=' | b'<') {
            return Ok(arguments);
        }
        let is_closed = self.rest().contains(&b'>');
        if !can_be_function && (!is_closed || is_blank(self.ahead(1))) {
            return Ok(arguments);
        }
        let text = self.mark();
        self.advance(1);
        match self.peek() {
            b'>' => bail!("E1555: Empty type list specified for generic function '{text}'"),
            b' ' | b'\t' => bail!("E1202: No white space allowed after '<': {text}"),
            _ => {}
        }
        while !self.rest().is_empty() {
            if !is_word(self.peek()) {
                bail!("E1008: Missing <type> after {text}");
            }
            let start = self.cursor.at;
            arguments.push(self.type_expression()?);
            match (self.peek(), self.ahead(1)) {
                (b'>', b' ' | b'\t') if skip_blanks(&self.rest()[1..]).starts_with(b"(") => {
                    bail!("E1202: No white space allowed after '>': {text}")
                }
                (b'>', _) => {
                    self.advance(1);
                    return Ok(arguments);
                }
                (b',', b' ' | b'\t' | 0) => self.advance(1),
                (b',', _) => bail!("E1069: White space required after ',': {text}"),
                (b' ' | b'\t', _) => bail!("E1202: No white space allowed after '{}': {text}", self.since(start)),
                (0, _) => break,
                _ => bail!("E1553: Missing comma after type in generic function: {text}"),
            }
            self.skip_blanks();
        }
        bail!("E1554: Missing '>' in generic function: {text}")
    }

    /// The `<T, U>` of a generic function that is being defined as `function`.
    pub(super) fn type_parameters(&mut self, function: &[u8]) -> Result<Vec<Str>> {
        let mut names: Vec<Str> = Vec::new();
        if is_blank(self.peek()) && skip_blanks(self.rest()).starts_with(b"<") {
            self.skip_blanks();
            return Err(self.blank_before("<"));
        }
        let mut before = self.mark();
        match (self.peek(), self.ahead(1)) {
            (b'<', b'>') => bail!("E1555: Empty type list specified for generic function '{}'", show(function)),
            (b'<', b' ' | b'\t') => bail!("E1202: No white space allowed after '<': {before}"),
            (b'<', _) => self.advance(1),
            _ => return Ok(names),
        }
        loop {
            let (text, name) = (self.mark(), self.take_while(is_word));
            match (name.first(), self.peek()) {
                (None, _) => bail!("E1008: Missing <type> after {before}"),
                (Some(first), _) if !first.is_ascii_uppercase() => {
                    bail!("E1552: Type variable name must start with an uppercase letter: {text}")
                }
                _ if names.contains(&name) => bail!("E1561: Duplicate type variable name: {name}"),
                (_, b' ' | b'\t') => bail!("E1202: No white space allowed after '{name}': {text}"),
                (_, b',') if !self.blank_or_end(1) => return Err(self.no_blank_after(",")),
                (_, b',' | b'>') => names.push(name),
                _ => bail!("E1553: Missing comma after type in generic function: {text}"),
            }
            if self.take(1) == ">" {
                return Ok(names);
            }
            before = self.mark();
            self.skip_blanks();
        }
    }
}
