//! Definitions of classes, interfaces, enums and type aliases.

use std::rc::Rc;

use tenon_editor::{Result, Str, bail};

use super::function::Closer;
use super::{Parser, Syntax, is_word};
use crate::ast::{
    Binding, ClassDefinition, ClassKind, FieldDefinition, Header, MethodDefinition, Name, StatementKind, Variant,
};

/// The words before a member.
#[derive(Clone, Copy)]
struct Qualifiers {
    public: bool,
    is_abstract: bool,
    is_static: bool,
}

impl ClassKind {
    fn word(self) -> &'static str {
        match self {
            ClassKind::Class | ClassKind::Abstract => "class",
            ClassKind::Interface => "interface",
            ClassKind::Enum => "enum",
        }
    }

    /// The E-numbers for a definition outside Vim9 script, a name in lower case, and a command that has no place in it.
    fn error_numbers(self) -> [u16; 3] {
        match self {
            ClassKind::Class | ClassKind::Abstract => [1316, 1314, 1318],
            ClassKind::Interface => [1342, 1343, 1345],
            ClassKind::Enum => [1414, 1415, 1419],
        }
    }

    fn title(self) -> String {
        self.word()[..1].to_uppercase() + &self.word()[1..]
    }
}

impl Parser<'_> {
    pub(super) fn type_alias(&mut self, exported: bool) -> Result<StatementKind> {
        if !self.syntax.vim9 {
            bail!("E1393: Type can only be defined in Vim9 script");
        }
        if self.syntax.compiled {
            bail!("E1399: Type can only be used in a script");
        }
        let (text, name) = (self.rest_text(), self.take_while(is_word));
        match name.first() {
            _ if text.is_empty() => bail!("E1397: Missing type alias name"),
            Some(b'A'..=b'Z') if self.blank_or_end(0) => self.skip_blanks(),
            Some(b'A'..=b'Z') => bail!("E1315: White space required after name: {text}"),
            _ => bail!("E1394: Type name must start with an uppercase letter: {text}"),
        }
        if self.peek() != b'=' {
            bail!("E398: Missing '=': {}", self.rest_text());
        }
        if !self.blank_or_end(1) {
            return Err(self.no_blank_after("="));
        }
        self.advance(1);
        self.skip_blanks();
        if self.at_command_end() {
            bail!("E1398: Missing type alias type");
        }
        Ok(StatementKind::TypeAlias { name, target: self.type_expression()?, exported })
    }

    pub(super) fn class(&mut self, kind: ClassKind, exported: bool) -> Result<StatementKind> {
        let [outside, ..] = kind.error_numbers();
        if self.syntax.compiled {
            let code = match kind {
                ClassKind::Enum => 1435,
                ClassKind::Interface => 1436,
                _ => 1429,
            };
            bail!("E{code}: {} can only be used in a script", kind.title());
        }
        if !self.syntax.vim9 {
            bail!("E{outside}: {} can only be defined in Vim9 script", kind.title());
        }
        let mut class = self.class_heading(kind, exported)?;
        let end = format!("end{}", kind.word());
        let mut takes_variants = kind == ClassKind::Enum;
        loop {
            if self.find_command().is_none() {
                bail!("E{}: Missing :{end}", if kind == ClassKind::Enum { 1420 } else { 1318 });
            }
            self.advance(self.count_while(|byte| matches!(byte, b':' | b' ' | b'\t')));
            let word = Str::from(&self.rest()[..self.count_while(is_word)]);
            if word.len() >= "endc".len() && word.starts_with(b"end") {
                match self.eat_word(&end) {
                    true => {
                        return Ok(StatementKind::Class(
                            ClassDefinition { last_line: self.line_number(), ..class }.into(),
                        ));
                    }
                    false if end.as_bytes().starts_with(&word) => bail!("E1065: Command cannot be shortened: {word}"),
                    false => bail!("E476: Invalid command: {word}, expected {end}"),
                }
            }
            let starts_member =
                ["var", "final", "const", "def", "static", "public", "abstract"].iter().any(|known| word == known);
            if takes_variants && !starts_member {
                takes_variants = self.variant(&mut class)?;
            } else {
                takes_variants = false;
                self.class_member(&mut class)?;
            }
        }
    }

    fn class_heading(&mut self, kind: ClassKind, exported: bool) -> Result<ClassDefinition> {
        let (text, name) = (self.rest_text(), self.take_while(is_word));
        if !name.first().is_some_and(u8::is_ascii_uppercase) {
            bail!("E{}: {} name must start with an uppercase letter: {text}", kind.error_numbers()[1], kind.title());
        }
        let (implements, variants, fields, methods) = Default::default();
        let mut class = ClassDefinition {
            kind,
            name,
            exported,
            extends: None,
            implements,
            variants,
            fields,
            methods,
            last_line: 0,
        };
        loop {
            if !self.blank_or_end(0) {
                bail!("E1315: White space required after name: {text}");
            }
            self.skip_blanks();
            if self.eat_word("extends") {
                if kind == ClassKind::Enum {
                    bail!("E1416: Enum cannot extend a class or enum");
                }
                if class.extends.replace(self.class_name()).is_some() {
                    bail!("E1352: Duplicate \"extends\"");
                }
            } else if self.eat_word("implements") {
                self.interfaces(&mut class)?;
            } else {
                return self.expect_command_end().map(|()| class);
            }
        }
    }

    fn class_name(&mut self) -> Str {
        self.take_while(|byte| is_word(byte) || byte == b'.')
    }

    fn interfaces(&mut self, class: &mut ClassDefinition) -> Result<()> {
        if class.kind == ClassKind::Interface {
            bail!("E1381: Interface cannot use \"implements\"");
        }
        if !class.implements.is_empty() {
            bail!("E1350: Duplicate \"implements\"");
        }
        loop {
            let name = self.class_name();
            if name.is_empty() {
                bail!("E1389: Missing name after implements");
            }
            if class.implements.contains(&name) {
                bail!("E1351: Duplicate interface after \"implements\": {name}");
            }
            class.implements.push(name);
            if self.peek() != b',' || !self.blank_or_end(1) {
                return Ok(());
            }
            self.advance(1);
            self.skip_blanks();
        }
    }

    /// One value of an enum. Says whether a comma promises more.
    fn variant(&mut self, class: &mut ClassDefinition) -> Result<bool> {
        let text = self.rest_text();
        if !self.peek().is_ascii_alphabetic() {
            bail!("E1418: Invalid enum value declaration: {text}");
        }
        let name = self.take_while(is_word);
        if class.variants.iter().any(|earlier| earlier.name == name) {
            bail!("E1428: Duplicate enum value: {name}");
        }
        if super::skip_blanks(self.rest()).starts_with(b"(") && self.peek() != b'(' {
            bail!("E1068: No white space allowed before '(': {text}");
        }
        let type_arguments = self.type_arguments(true)?;
        let arguments = if self.peek() == b'(' { self.arguments(&Name::Plain(name.clone()))? } else { Vec::new() };
        class.variants.push(Variant { name, type_arguments, arguments });
        if super::skip_blanks(self.rest()).starts_with(b",") {
            return self.separator(0);
        }
        self.skip_blanks();
        if self.at_line_end() { Ok(false) } else { bail!("E1123: Missing comma before argument: {}", self.rest_text()) }
    }

    fn class_member(&mut self, class: &mut ClassDefinition) -> Result<()> {
        let text = self.rest_text();
        let qualifiers = Qualifiers {
            public: self.eat_word("public"),
            is_abstract: self.eat_word("abstract"),
            is_static: self.eat_word("static"),
        };
        let word = self.take_while(is_word);
        self.skip_blanks();
        let binding = [("var", Binding::Var), ("final", Binding::Final), ("const", Binding::Const)]
            .into_iter()
            .find(|(known, _)| word == known);
        match (class.kind, qualifiers) {
            (ClassKind::Interface, Qualifiers { public: true, .. }) => {
                bail!("E1387: public variable not supported in an interface")
            }
            (ClassKind::Interface, Qualifiers { is_abstract: true, .. }) => {
                bail!("E1404: Abstract cannot be used in an interface")
            }
            (ClassKind::Interface, Qualifiers { is_static: true, .. }) => {
                bail!("E1378: Static member not supported in an interface")
            }
            (ClassKind::Enum, Qualifiers { is_abstract: true, .. }) => {
                bail!("E1417: Abstract cannot be used in an Enum")
            }
            (_, Qualifiers { is_abstract: true, is_static, .. }) if is_static || word != "def" => {
                bail!("E1371: Abstract must be followed by \"def\"")
            }
            (ClassKind::Class, Qualifiers { is_abstract: true, .. }) => {
                bail!("E1372: Abstract method \"{text}\" cannot be defined in a concrete class")
            }
            (_, Qualifiers { public: true, .. }) if word == "def" => {
                bail!("E1388: public keyword not supported for a method")
            }
            _ => {}
        }
        match binding {
            Some((_, binding)) => self.field(class, qualifiers, binding, &text),
            None if word == "def" => self.class_method(class, qualifiers),
            None if word.len() > 2
                && word != "public"
                && ["public", "static", "abstract"].iter().any(|full| full.as_bytes().starts_with(&word)) =>
            {
                bail!("E1065: Command cannot be shortened: {text}")
            }
            None if qualifiers.is_static => {
                bail!("E1368: Static must be followed by \"var\" or \"def\" or \"final\" or \"const\"")
            }
            None if qualifiers.public => {
                bail!("E1331: public must be followed by \"var\" or \"static\" or \"final\" or \"const\"")
            }
            None => {
                let article = if class.kind.word() == "class" {
                    "a class".to_owned()
                } else if class.kind == ClassKind::Enum {
                    "an Enum".into()
                } else {
                    "an interface".into()
                };
                bail!("E{}: Not a valid command in {article}: {text}", class.kind.error_numbers()[2])
            }
        }
    }

    fn field(
        &mut self,
        class: &mut ClassDefinition,
        qualifiers: Qualifiers,
        binding: Binding,
        text: &Str,
    ) -> Result<()> {
        let (line, name) = (self.line_number(), self.take_while(is_word));
        let in_interface = class.kind == ClassKind::Interface;
        match name.first() {
            None if qualifiers.is_static => bail!("E1329: Invalid class variable declaration: {text}"),
            None => bail!("E1317: Invalid object variable declaration: {text}"),
            _ if crate::compile::is_reserved(&name) => bail!("E1034: Cannot use reserved name {name}"),
            Some(b'_') if in_interface => bail!("E1379: Protected variable not supported in an interface"),
            Some(b'_') if qualifiers.public => {
                bail!("E1332: public variable name cannot start with underscore: {text}")
            }
            _ if in_interface && binding == Binding::Final => {
                bail!("E1408: Final variable not supported in an interface")
            }
            _ if in_interface && binding == Binding::Const => {
                bail!("E1410: Const variable not supported in an interface")
            }
            _ => {}
        }
        let declared = self.declared_type()?;
        let mut value = None;
        if self.token(|text| text.starts_with(b"=").then_some(())).is_some() {
            if in_interface {
                bail!("E1344: Cannot initialize a variable in an interface");
            }
            self.take_operator(1)?;
            value = Some(self.whole_expression()?);
        } else if declared.is_none() {
            bail!("E1022: Type or initialization required");
        }
        self.expect_command_end()?;
        let Qualifiers { public, is_static, .. } = qualifiers;
        class.fields.push(FieldDefinition { line, name, is_static, public, binding, declared, value });
        Ok(())
    }

    fn class_method(&mut self, class: &mut ClassDefinition, qualifiers: Qualifiers) -> Result<()> {
        let (line, text, name) = (self.line_number(), self.rest_text(), self.take_while(is_word));
        let bare = name.strip_prefix(b"_").unwrap_or(&name);
        let is_builtin = matches!(&name[..], b"len" | b"empty" | b"string");
        match bare.first() {
            None => bail!("E1318: Not a valid command in a class: def {text}"),
            _ if is_builtin && qualifiers.is_static => bail!("E1413: Builtin class method not supported"),
            _ if bare.len() < name.len() && class.kind == ClassKind::Interface => {
                bail!("E1380: Protected method not supported in an interface")
            }
            Some(first) if !first.is_ascii_uppercase() && !bare.starts_with(b"new") && !is_builtin => {
                bail!("E1267: Function name must start with a capital: {text}")
            }
            _ => {}
        }
        self.syntax = Syntax::DEF;
        let signature = self.signature(true, &text);
        self.syntax = Syntax::VIM9;
        let header: Rc<Header> = signature?.0.into();
        if let Some(member) = header.parameters.iter().find(|one| one.sets_member && !bare.starts_with(b"new")) {
            bail!("E1390: Cannot use an object variable \"this.{}\" except with the \"new\" method", member.name);
        }
        let has_body = !qualifiers.is_abstract && class.kind != ClassKind::Interface;
        let body = has_body.then(|| self.body(Closer::EndDef)).transpose()?;
        class.methods.push(MethodDefinition { line, name, is_static: qualifiers.is_static, header, body });
        Ok(())
    }
}
