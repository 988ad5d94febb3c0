//! Operands: names, containers and lambdas, and the subscripts and calls that follow them.

use std::rc::Rc;

use tenon_editor::{Result, bail, error};
use tenon_text::Str;

use super::expression::chain;
use super::{Parser, is_word, skip_blanks, starts_word};
use crate::ast::{Body, Call, Expr, Header, Lambda, Name, OptionName, OptionScope, Step};

const SCOPE_LETTERS: &[u8] = b"abglstvw";
use tenon_editor::keys::SNR_KEY;

const SCRIPT_PREFIX_LENGTH: usize = "<SID>".len();
const MAX_ARGUMENTS: usize = 20;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Result<Expr> {
        let vim9 = self.syntax.vim9;
        match (self.peek(), self.ahead(1)) {
            (b'0'..=b'9', _) => self.number(),
            (b'.', b'0'..=b'9') if self.syntax.version >= 2 => self.number(),
            (b'"' | b'\'', _) => self.string(false),
            (b'$', b'"' | b'\'') => {
                self.advance(1);
                self.string(true)
            }
            (b'[', _) => self.list(),
            (b'#', b'{') if vim9 => bail!("E1170: Cannot use #{{ to start a comment"),
            (b'#', b'{') => {
                self.advance(1);
                self.dict_with_bare_keys()
            }
            (b'{', _) if vim9 => self.dict_with_bare_keys(),
            (b'{', _) if self.at_legacy_lambda() => self.legacy_lambda(),
            (b'{', _) => self.dict_or_curly_name(),
            (b'(', _) => self.parenthesized(),
            (b'&' | b'$' | b'@', _) => self.special_variable(),
            _ if self.at_name() => self.name().and_then(|name| self.variable_or_call(name)),
            _ if self.syntax.compiled && self.at_line_end() => bail!("E1097: Line incomplete"),
            (b',', _) if self.syntax.compiled => bail!("E1015: Name expected: {}", self.rest_text()),
            _ => bail!("E15: Invalid expression: \"{}\"", self.rest_text()),
        }
    }

    /// An option, environment variable or register.
    pub(super) fn special_variable(&mut self) -> Result<Expr> {
        let (text, sigil) = (self.mark(), self.peek());
        self.advance(1);
        match sigil {
            b'&' => self.option_name().map(Expr::Option).ok_or_else(|| error!("E112: Option name missing: {text}")),
            b'$' if is_word(self.peek()) => Ok(Expr::Environment(self.take_while(|byte| is_word(byte) || byte > 0x7f))),
            b'@' if !self.rest().is_empty() => {
                let register = self.take(1)[0];
                if self.syntax.vim9 && !(is_word(register) || b"\"-*+@/.%:#=~".contains(&register)) {
                    bail!("E354: Invalid register name: '{}'", char::from(register));
                }
                Ok(Expr::Register(register))
            }
            b'@' if !self.syntax.vim9 => Ok(Expr::Register(b'"')),
            _ if self.syntax.compiled || sigil == b'@' => bail!("E1002: Syntax error at {text}"),
            _ => bail!("E15: Invalid expression: \"{text}\""),
        }
    }

    fn option_name(&mut self) -> Option<OptionName> {
        let scope = match () {
            () if self.eat("l:") => OptionScope::Local,
            () if self.eat("g:") => OptionScope::Global,
            () => OptionScope::Effective,
        };
        let length = match self.rest() {
            [b't', b'_', _, _, ..] => "t_xx".len(),
            _ => self.count_while(|byte| byte.is_ascii_alphabetic()),
        };
        (length > 0).then(|| OptionName { name: self.take(length), scope })
    }

    /// The length of `<SID>` or `<SNR>`, written out or as the key that a mapping holds for it.
    fn script_prefix(&self) -> Option<usize> {
        let written = self
            .rest()
            .get(..SCRIPT_PREFIX_LENGTH)
            .filter(|prefix| prefix.eq_ignore_ascii_case(b"<SID>") || prefix.eq_ignore_ascii_case(b"<SNR>"));
        written.or(self.rest().starts_with(SNR_KEY).then_some(SNR_KEY)).map(<[u8]>::len)
    }

    pub(super) fn at_script_prefix(&self) -> bool {
        self.script_prefix().is_some()
    }

    pub(super) fn at_name(&self) -> bool {
        starts_word(self.peek()) || self.at_script_prefix() || (self.peek() == b'{' && !self.syntax.vim9)
    }

    pub(super) fn name(&mut self) -> Result<Name> {
        let start = self.cursor.at;
        if let Some(length) = self.script_prefix() {
            self.advance(length);
        } else if self.ahead(1) == b':' && SCOPE_LETTERS.contains(&self.peek()) {
            self.advance(2);
        }
        self.rest_of_name(start, Vec::new())
    }

    /// `parts` are the pieces of a name with braces that come before `start`.
    fn rest_of_name(&mut self, mut start: usize, mut parts: Vec<Expr>) -> Result<Name> {
        loop {
            // The braces may have given just the letter of a scope.
            if parts.len() == 2 && self.peek() == b':' && (is_word(self.ahead(1)) || self.ahead(1) == b'{') {
                self.advance(1);
            }
            self.advance(self.count_while(|byte| is_word(byte) || byte == b'#'));
            if self.peek() != b'{' || self.syntax.vim9 {
                break;
            }
            parts.push(Expr::String(self.since(start)));
            let from_brace = self.mark();
            self.advance(1);
            self.skip_blanks();
            parts.push(self.expression()?);
            self.skip_blanks();
            if !self.eat("}") {
                bail!("E15: Invalid expression: \"{from_brace}\"");
            }
            start = self.cursor.at;
        }
        if parts.is_empty() {
            return Ok(Name::Plain(self.since(start)));
        }
        parts.push(Expr::String(self.since(start)));
        Ok(Name::Curly(parts))
    }

    fn variable_or_call(&mut self, mut name: Name) -> Result<Expr> {
        if let Name::Plain(plain) = &name
            && &plain[..] == b"v:lua"
        {
            let path = self.take_while(|byte| is_word(byte) || b".'-".contains(&byte));
            name = Name::Plain([&plain[..], &path[..]].concat().into());
        }
        let can_be_function = matches!(&name, Name::Plain(plain) if plain.iter().any(u8::is_ascii_uppercase));
        let type_arguments = self.type_arguments(can_be_function)?;
        if !self.syntax.vim9 && skip_blanks(self.rest()).starts_with(b"(") {
            self.skip_blanks();
        }
        if self.peek() == b'(' {
            let arguments = self.arguments(&name)?;
            return Ok(Expr::Call(Box::new(Call { name, type_arguments, arguments })));
        }
        let steps = if type_arguments.is_empty() { Vec::new() } else { vec![Step::Instantiate(type_arguments)] };
        Ok(chain(Expr::Variable(name), steps))
    }

    /// The arguments of a call, from the opening parenthesis.
    pub(super) fn arguments(&mut self, function: &Name) -> Result<Vec<Expr>> {
        let from_parenthesis = self.mark();
        let function = match function {
            Name::Plain(name) => name.clone(),
            Name::Curly(_) => Str::default(),
        };
        self.advance(1);
        self.skip_space();
        let mut arguments = Vec::new();
        while !matches!(self.peek(), b')' | b',' | 0) {
            if arguments.len() == MAX_ARGUMENTS {
                bail!("E740: Too many arguments for function {function}");
            }
            arguments.push(self.expression()?);
            if !self.separator(b')')? {
                break;
            }
        }
        match self.peek() {
            b')' => self.advance(1),
            b',' if self.syntax.compiled => return Err(self.blank_before(",")),
            0 if self.syntax.compiled => bail!("E110: Missing ')'"),
            _ if self.syntax.compiled => bail!("E1123: Missing comma before argument: {}", self.rest_text()),
            _ => bail!("E116: Invalid arguments for function {function}{from_parenthesis}"),
        }
        Ok(arguments)
    }

    fn list(&mut self) -> Result<Expr> {
        self.advance(1);
        self.skip_space();
        let mut items = Vec::new();
        while self.peek() != b']' && !self.rest().is_empty() {
            if self.peek() == b',' && self.syntax.compiled {
                return Err(self.blank_before(","));
            }
            items.push(self.expression()?);
            if !self.separator(b']')? && self.peek() != b']' && !(self.syntax.compiled && self.at_line_end()) {
                bail!("E696: Missing comma in List: {}", self.rest_text());
            }
        }
        if !self.eat("]") {
            bail!("E697: Missing end of List ']': {}", self.rest_text());
        }
        Ok(Expr::List(items))
    }

    fn parenthesized(&mut self) -> Result<Expr> {
        if self.syntax.vim9
            && let Some(lambda) = self.vim9_lambda()?
        {
            return Ok(lambda);
        }
        self.advance(1);
        self.skip_space();
        if self.eat(")") {
            return Ok(Expr::Tuple(Vec::new()));
        }
        if self.rest().is_empty() && !self.syntax.vim9 {
            bail!("E110: Missing ')'");
        }
        let first = self.expression()?;
        if !self.separator(b')')? {
            if self.syntax.compiled && self.at_line_end() {
                bail!("E1097: Line incomplete");
            }
            return if self.eat(")") { Ok(Expr::Parenthesized(first.into())) } else { bail!("E110: Missing ')'") };
        }
        let mut items = vec![first];
        while self.peek() != b')' && !self.rest().is_empty() {
            if self.peek() == b',' && self.syntax.compiled {
                return Err(self.blank_before(","));
            }
            items.push(self.expression()?);
            if !self.separator(b')')? && self.peek() != b')' {
                bail!("E1527: Missing comma in Tuple: {}", self.rest_text());
            }
        }
        if !self.eat(")") {
            bail!("E1526: Missing end of Tuple ')': {}", self.rest_text());
        }
        Ok(Expr::Tuple(items))
    }

    /// What follows the first expression in the braces decides, so that it is read only once however they nest.
    fn dict_or_curly_name(&mut self) -> Result<Expr> {
        self.advance(1);
        self.skip_space();
        if self.peek() == b'}' || self.rest().is_empty() {
            return self.dict_entries(None, Self::expression);
        }
        let first = self.expression()?;
        if !skip_blanks(self.rest()).starts_with(b"}") {
            return self.dict_entries(Some(first), Self::expression);
        }
        self.skip_blanks();
        self.advance(1);
        let name = self.rest_of_name(self.cursor.at, vec![Expr::String(Str::new()), first])?;
        self.variable_or_call(name)
    }

    fn dict_with_bare_keys(&mut self) -> Result<Expr> {
        self.advance(1);
        self.skip_space();
        self.dict_entries(None, Self::literal_key)
    }

    fn dict_entries(&mut self, mut first_key: Option<Expr>, key: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut entries = Vec::new();
        while first_key.is_some() || self.peek() != b'}' && !self.rest().is_empty() {
            let key = first_key.take().map_or_else(|| key(self), Ok)?;
            self.dict_colon()?;
            entries.push((key, self.expression()?));
            if !self.separator(b'}')? && self.peek() != b'}' && !(self.syntax.compiled && self.at_line_end()) {
                bail!("E722: Missing comma in Dictionary: {}", self.rest_text());
            }
        }
        if !self.eat("}") {
            bail!("E723: Missing end of Dictionary '}}': {}", self.rest_text());
        }
        Ok(Expr::Dict(entries))
    }

    fn dict_colon(&mut self) -> Result<()> {
        if !skip_blanks(self.rest()).starts_with(b":") {
            self.skip_blanks();
            bail!("E720: Missing colon in Dictionary: {}", self.rest_text());
        }
        if self.syntax.vim9 && self.peek() != b':' {
            return Err(self.blank_before(":"));
        }
        self.skip_blanks();
        if self.syntax.vim9 && !self.blank_or_end(1) {
            return Err(self.no_blank_after(":"));
        }
        self.advance(1);
        self.skip_space();
        if self.syntax.compiled && self.at_line_end() {
            bail!("E723: Missing end of Dictionary '}}': {}", self.rest_text());
        }
        Ok(())
    }

    fn literal_key(&mut self) -> Result<Expr> {
        match self.peek() {
            b'[' if self.syntax.vim9 => {
                self.advance(1);
                self.skip_space();
                let key = self.expression()?;
                self.skip_blanks();
                if self.eat("]") { Ok(key) } else { bail!("E1139: Missing matching bracket after dict key") }
            }
            b'"' | b'\'' if self.syntax.vim9 => self.string(false),
            byte if is_word(byte) || byte == b'-' => {
                Ok(Expr::String(self.take_while(|byte| is_word(byte) || byte == b'-')))
            }
            _ if self.syntax.vim9 => bail!("E1014: Invalid key: {}", self.rest_text()),
            _ => bail!("E15: Invalid expression: \"{}\"", self.rest_text()),
        }
    }

    fn at_legacy_lambda(&self) -> bool {
        let inside = &self.rest()[1..];
        let length = inside.iter().take_while(|&&byte| is_word(byte) || b" \t,.".contains(&byte)).count();
        let is_parameter = |word: &[u8]| word == b"..." || word.iter().all(|&byte| is_word(byte));
        let mut words = inside[..length].split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
        inside[length..].starts_with(b"->")
            && words.all(|word| is_parameter(word) && !word.first().is_some_and(u8::is_ascii_digit))
    }

    fn legacy_lambda(&mut self) -> Result<Expr> {
        self.advance(1);
        let (mut header, text) = (Header::default(), self.rest().to_vec());
        self.parameters(&mut header, "->", false)?;
        self.skip_space();
        let body = Body::Expression(self.expression()?);
        let text = &text[..text.len().saturating_sub(self.rest().len())];
        header.ignores_item_variables = !text.windows(5).any(|name| name == b"v:key" || name == b"v:val");
        self.skip_space();
        if !self.eat("}") {
            bail!("E451: Expected }}: {}", self.rest_text());
        }
        Ok(Expr::Lambda(Rc::new(Lambda { header: header.into(), body, vim9: false })))
    }

    /// The subscripts, members and calls after `base`.
    pub(super) fn steps(&mut self, base: &Expr) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        let is_literal = matches!(base, Expr::Number(_) | Expr::Float(_) | Expr::String(_) | Expr::Interpolation(_));
        loop {
            let plain_value = steps.is_empty() && (is_literal || matches!(base, Expr::Option(_) | Expr::Register(_)));
            let step = match (self.peek(), self.ahead(1)) {
                (b'[', _) => self.subscript()?,
                (b'(', _) if !plain_value => Step::Call(self.arguments(&Name::Plain(Str::default()))?),
                (b'.', next) if is_word(next) && (self.syntax.vim9 || !plain_value && self.at_member()) => {
                    self.member(&mut steps)?;
                    continue;
                }
                (b'.', next) if self.syntax.compiled && next != b'.' => bail!("E1127: Missing name after dot"),
                _ if self.token(|text| text.starts_with(b"->").then_some(())).is_some() => {
                    steps.extend(self.continued_line().map(Step::Line));
                    self.method()?
                }
                _ if self.continues_with_member() => continue,
                _ => return Ok(steps),
            };
            steps.push(step);
        }
    }

    /// Whether the word after a dot can be a key, unlike the start of `s:name`, `auto#name` or `a_{b}`.
    fn at_member(&self) -> bool {
        let word = &self.rest()[1..];
        let length = word.iter().take_while(|&&byte| is_word(byte)).count();
        match word[length..] {
            [b':', next, ..] if length == 1 && SCOPE_LETTERS.contains(&word[0]) => !is_word(next) && next != b'{',
            [b'#' | b'{', ..] => false,
            _ => true,
        }
    }

    fn member(&mut self, steps: &mut Vec<Step>) -> Result<()> {
        self.advance(1);
        steps.push(Step::Member(self.take_while(is_word)));
        let type_arguments = self.type_arguments(false)?;
        if !type_arguments.is_empty() {
            steps.push(Step::Instantiate(type_arguments));
        }
        Ok(())
    }

    /// Moves to the next line if it starts with `.member`.
    fn continues_with_member(&mut self) -> bool {
        let rest = skip_blanks(self.rest());
        self.syntax.vim9
            && matches!(rest.first(), None | Some(b'#' | b'\n'))
            && self.token(|text| matches!(text, [b'.', next, ..] if is_word(*next)).then_some(())).is_some()
    }

    pub(super) fn subscript(&mut self) -> Result<Step> {
        self.advance(1);
        self.skip_space();
        let first = if self.peek() == b':' { None } else { Some(self.expression()?) };
        self.skip_space();
        let step = match first {
            Some(index) if self.peek() != b':' => Step::Index(index),
            first => {
                let spaced = (first.is_none() || self.after_blank()) && (self.blank_or_end(1) || self.ahead(1) == b']');
                if self.syntax.vim9 && !spaced {
                    bail!("E1004: White space required before and after ':' at \"{}\"", self.rest_text());
                }
                self.advance(1);
                self.skip_space();
                Step::Slice(first, if self.peek() == b']' { None } else { Some(self.expression()?) })
            }
        };
        self.skip_space();
        if self.syntax.compiled && self.at_line_end() {
            bail!("E1097: Line incomplete");
        }
        if self.eat("]") { Ok(step) } else { bail!("E111: Missing ']'") }
    }

    fn method(&mut self) -> Result<Step> {
        let arrow = self.mark();
        self.advance(2);
        if self.syntax.vim9 {
            self.skip_blanks();
        }
        let start = self.cursor.at;
        let callee = match self.peek() {
            b'{' if !self.syntax.vim9 => self.legacy_lambda()?,
            b'(' => self.parenthesized()?,
            _ if self.at_name() => self.method_name()?,
            b' ' | b'\t' => bail!("E274: No white space allowed before parenthesis"),
            _ if self.syntax.compiled => bail!("E488: Trailing characters: {arrow}"),
            _ => bail!("E260: Missing name after ->"),
        };
        let type_arguments = self.type_arguments(true)?;
        if self.peek() != b'(' {
            if skip_blanks(self.rest()).starts_with(b"(") {
                bail!("E274: No white space allowed before parenthesis");
            }
            if self.syntax.compiled && is_word(self.peek()) {
                bail!("E15: Invalid expression: \"{arrow}\"");
            }
            let name = if matches!(callee, Expr::Lambda(_)) { "lambda".into() } else { self.since(start) };
            bail!("E107: Missing parentheses: {name}");
        }
        Ok(match callee {
            Expr::Variable(name) => Step::Method(Call { arguments: self.arguments(&name)?, name, type_arguments }),
            callee => {
                let steps = if type_arguments.is_empty() { vec![] } else { vec![Step::Instantiate(type_arguments)] };
                Step::MethodValue(chain(callee, steps), self.arguments(&Name::Plain(Str::default()))?)
            }
        })
    }

    fn method_name(&mut self) -> Result<Expr> {
        if self.looking_at("v:lua.") {
            let name = self.take_while(|byte| is_word(byte) || b":.'-".contains(&byte));
            return Ok(Expr::Variable(Name::Plain(name)));
        }
        self.place()
    }

    /// A name with its subscripts and members, but no calls: something to assign to.
    pub(super) fn place(&mut self) -> Result<Expr> {
        let variable = Expr::Variable(self.name()?);
        let mut steps = Vec::new();
        loop {
            match self.peek() {
                b'[' => steps.push(self.subscript()?),
                b'.' if is_word(self.ahead(1)) => {
                    self.advance(1);
                    steps.push(Step::Member(self.take_while(is_word)));
                }
                _ => return Ok(chain(variable, steps)),
            }
        }
    }
}
