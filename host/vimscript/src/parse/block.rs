//! Sequences of commands, and the blocks that `:if`, `:while`, `:for` and `:try` open.

use tenon_editor::{Error, Result, Str, bail, error};

use super::{Parser, skip_blanks};
use crate::ast::{Block, Branch, Catch, Expr, Statement, StatementKind};

const MAX_BLOCK_DEPTH: usize = 50;

/// A command that continues or ends a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    ElseIf,
    Else,
    EndIf,
    EndWhile,
    EndFor,
    Catch,
    Finally,
    EndTry,
    Brace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opener {
    If,
    While,
    For,
    Try,
    Brace,
}

#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, and a box would cost every statement")]
pub enum Item {
    Statement(Statement),
    Keyword(Keyword),
}

impl Keyword {
    pub fn named(name: &[u8]) -> Option<Keyword> {
        Some(match name {
            b"elseif" => Keyword::ElseIf,
            b"else" => Keyword::Else,
            b"endif" => Keyword::EndIf,
            b"endwhile" => Keyword::EndWhile,
            b"endfor" => Keyword::EndFor,
            b"catch" => Keyword::Catch,
            b"finally" => Keyword::Finally,
            b"endtry" => Keyword::EndTry,
            _ => return None,
        })
    }

    fn opener(self) -> Opener {
        match self {
            Keyword::ElseIf | Keyword::Else | Keyword::EndIf => Opener::If,
            Keyword::EndWhile => Opener::While,
            Keyword::EndFor => Opener::For,
            Keyword::Catch | Keyword::Finally | Keyword::EndTry => Opener::Try,
            Keyword::Brace => Opener::Brace,
        }
    }

    fn stray(self, innermost: Option<Opener>) -> Error {
        Error::new(match (self, innermost) {
            (Keyword::EndWhile, Some(Opener::For)) => "E733: Using :endwhile with :for",
            (Keyword::EndFor, Some(Opener::While)) => "E732: Using :endfor with :while",
            (Keyword::EndTry, Some(opener)) => return opener.unclosed(),
            (Keyword::ElseIf, _) => "E582: :elseif without :if",
            (Keyword::Else, _) => "E581: :else without :if",
            (Keyword::EndIf, _) => "E580: :endif without :if",
            (Keyword::EndWhile, _) => "E588: :endwhile without :while",
            (Keyword::EndFor, _) => "E588: :endfor without :for",
            (Keyword::Catch, _) => "E603: :catch without :try",
            (Keyword::Finally, _) => "E606: :finally without :try",
            (Keyword::EndTry, _) => "E602: :endtry without :try",
            (Keyword::Brace, _) => "E1025: Using } outside of a block scope",
        })
    }
}

impl Opener {
    fn unclosed(self) -> Error {
        Error::new(match self {
            Opener::If => "E171: Missing :endif",
            Opener::While => "E170: Missing :endwhile",
            Opener::For => "E170: Missing :endfor",
            Opener::Try => "E600: Missing :endtry",
            Opener::Brace => "E1026: Missing }",
        })
    }

    /// A loop that the keyword of the other kind ends is an error.
    fn check_end(self, kind: StatementKind, keyword: Option<Keyword>) -> (StatementKind, bool) {
        match keyword {
            Some(keyword) if keyword.opener() != self => (StatementKind::Invalid(keyword.stray(Some(self))), true),
            _ => (kind, keyword.is_some()),
        }
    }

    fn wrap(self, kind: StatementKind, closed: bool, compiled: bool) -> StatementKind {
        match kind {
            _ if closed => kind,
            StatementKind::Invalid(_) => kind,
            _ if compiled => StatementKind::Unclosed(kind.into(), self.unclosed()),
            StatementKind::While(_) | StatementKind::For(..) => StatementKind::Invalid(self.unclosed()),
            _ => StatementKind::Unclosed(kind.into(), self.unclosed()),
        }
    }
}

impl Parser<'_> {
    pub fn statements(&mut self) -> Block {
        std::iter::from_fn(|| self.statement()).collect()
    }

    /// The next command, with all of its block if it opens one.
    pub fn statement(&mut self) -> Option<Statement> {
        match self.item()? {
            Item::Statement(statement) => Some(statement),
            Item::Keyword(keyword) => Some(self.rejected(keyword.stray(None))),
        }
    }

    fn rejected(&mut self, error: Error) -> Statement {
        self.skip_broken_command();
        Statement {
            line: self.line_number(),
            command: Str::new(),
            after_bar: false,
            column: Some(0),
            kind: StatementKind::Invalid(error),
        }
    }

    /// Moves to the start of the next command, and says whether it is on the same line. `None` at the end.
    pub(super) fn find_command(&mut self) -> Option<bool> {
        let mut after_bar = self.cursor.at > 0;
        loop {
            self.skip_blanks();
            match self.peek() {
                _ if self.rest().is_empty() => {
                    self.cursor.pass_comments(self.syntax.vim9);
                    after_bar = !self.next_line().then_some(true)?
                }
                b'|' | b'\n' => self.advance(1),
                _ if self.at_comment() || self.looking_at("#!") => {
                    self.advance(memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()))
                }
                _ => return Some(after_bar),
            }
        }
    }

    fn item(&mut self) -> Option<Item> {
        if let Some(keyword) = self.pending.take() {
            return Some(Item::Keyword(keyword));
        }
        let after_bar = self.find_command()?;
        Some(match self.command() {
            Item::Statement(statement) => Item::Statement(Statement { after_bar, ..statement }),
            keyword => keyword,
        })
    }

    /// Skips what is left of a command with an error in it, but no command that shapes the blocks.
    pub(super) fn skip_broken_command(&mut self) {
        let rest = self.rest();
        let shapes_blocks = |after: &[u8]| {
            let after = skip_blanks(after);
            let word = &after[..after.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
            self.ed.commands.builtin(word).is_some_and(|row| Keyword::named(&row.name()).is_some())
        };
        let ends = |at: &usize| rest[*at] == b'\n' || rest[*at] == b'|' && (*at == 0 || shapes_blocks(&rest[at + 1..]));
        self.advance((0..rest.len()).find(ends).unwrap_or(rest.len()));
    }

    /// The commands up to the next keyword of this kind of block. The keyword is `None` when the block is not closed.
    fn block(&mut self, opener: Opener) -> (Block, Option<Keyword>) {
        self.open.push(opener);
        let declared = self.declared.len();
        let mut block = Block::new();
        let keyword = loop {
            match self.item() {
                None => break None,
                Some(Item::Statement(statement)) => block.push(statement),
                Some(Item::Keyword(keyword)) if keyword.opener() == opener => break Some(keyword),
                Some(Item::Keyword(keyword)) if self.open.contains(&keyword.opener()) => {
                    self.pending = Some(keyword);
                    break None;
                }
                Some(Item::Keyword(keyword @ (Keyword::EndFor | Keyword::EndWhile)))
                    if matches!(opener, Opener::For | Opener::While) =>
                {
                    break Some(keyword);
                }
                Some(Item::Keyword(keyword)) => block.push(self.rejected(keyword.stray(Some(opener)))),
            }
        };
        self.declared.truncate(declared);
        self.open.pop();
        (block, keyword)
    }

    /// Nothing may follow a keyword such as `:endif`.
    fn end_keyword(&mut self, block: &mut Block) {
        if let Err(error) = self.expect_keyword_end() {
            block.push(self.rejected(error));
        }
    }

    /// Outside a `:def`, Vim9 lets a legacy comment follow a keyword.
    fn expect_keyword_end(&mut self) -> Result<()> {
        if !self.syntax.compiled && skip_blanks(self.rest()).starts_with(b"\"") {
            self.take_while(|byte| byte != b'\n');
        }
        self.expect_command_end()
    }

    /// An expression that ends the command. An error in it is kept for when it is reached.
    fn condition(&mut self) -> Expr {
        let parsed = self.whole_expression().and_then(|expression| self.expect_command_end().map(|()| expression));
        parsed.unwrap_or_else(|error| {
            self.skip_broken_command();
            Expr::Invalid(error)
        })
    }

    fn branch(&mut self, opener: Opener) -> (Branch, Option<Keyword>) {
        let (line, condition) = (self.line_number(), self.condition());
        let (body, keyword) = self.block(opener);
        (Branch { line, condition, body }, keyword)
    }

    pub(super) fn open_block(&mut self, opener: Opener) -> Result<StatementKind> {
        if self.open.len() >= MAX_BLOCK_DEPTH {
            return Err(Error::new(match opener {
                Opener::If => "E579: :if nesting too deep",
                Opener::While | Opener::For => "E585: :while/:for nesting too deep",
                Opener::Try => "E601: :try nesting too deep",
                Opener::Brace => "E579: Block nesting too deep: {",
            }));
        }
        let (kind, closed) = match opener {
            Opener::If => self.conditional_block(),
            Opener::Try => self.try_block()?,
            Opener::While => {
                let (branch, keyword) = self.branch(opener);
                opener.check_end(StatementKind::While(branch), keyword)
            }
            Opener::For => self.for_block()?,
            Opener::Brace => {
                let (body, keyword) = self.block(opener);
                (StatementKind::Scope(body), keyword.is_some())
            }
        };
        if closed {
            self.expect_keyword_end()?;
        } else if let StatementKind::While(Branch { body, .. }) | StatementKind::For(_, Branch { body, .. }) = &kind
            && !self.syntax.compiled
        {
            // A loop with no end does not run, so an error in it is given first.
            self.first_error(body)?;
        }
        Ok(opener.wrap(kind, closed, self.syntax.compiled))
    }

    fn first_error(&mut self, block: &Block) -> Result<()> {
        block.iter().try_for_each(|statement| match &statement.kind {
            StatementKind::Invalid(error) => {
                self.error_line = Some(statement.line);
                Err(error.clone())
            }
            _ => Ok(()),
        })
    }

    fn conditional_block(&mut self) -> (StatementKind, bool) {
        let mut branches = Vec::new();
        let mut keyword = Some(Keyword::ElseIf);
        while keyword == Some(Keyword::ElseIf) {
            let branch;
            (branch, keyword) = self.branch(Opener::If);
            branches.push(branch);
        }
        let mut otherwise: Option<Block> = None;
        while let Some(next @ (Keyword::Else | Keyword::ElseIf)) = keyword {
            let repeated = otherwise.is_some();
            let all = otherwise.get_or_insert_default();
            if repeated {
                let message = if next == Keyword::Else { "E583: Multiple :else" } else { "E584: :elseif after :else" };
                let rejected = self.rejected(Error::new(message));
                branches.iter_mut().for_each(|branch| branch.condition = Expr::Invalid(Error::new(message)));
                all.push(rejected);
            }
            self.end_keyword(all);
            let body;
            (body, keyword) = self.block(Opener::If);
            all.extend(body);
        }
        (StatementKind::If(branches, otherwise), keyword.is_some())
    }

    fn for_block(&mut self) -> Result<(StatementKind, bool)> {
        let declared = self.declared.len();
        if self.at_command_end() && !self.syntax.vim9 {
            let kind = StatementKind::Invalid(error!("E690: Missing \"in\" after :for"));
            return Ok((kind, self.block(Opener::For).1.is_some()));
        }
        let targets = self.targets(true).and_then(|targets| {
            self.skip_space();
            if self.syntax.vim9 && self.peek() == b':' {
                bail!("E1059: No white space allowed before colon: {}", self.rest_text());
            }
            if !(self.looking_at("in") && self.blank_or_end("in".len())) {
                bail!("E690: Missing \"in\" after :for");
            }
            self.advance("in".len());
            self.skip_space();
            Ok(targets)
        });
        let (kind, keyword) = match targets {
            Ok(targets) => {
                self.note_declared(&targets);
                let (branch, keyword) = self.branch(Opener::For);
                (StatementKind::For(targets, branch), keyword)
            }
            Err(error) => {
                let line = self.line_number();
                self.skip_broken_command();
                let keyword = self.block(Opener::For).1;
                if self.syntax.vim9 {
                    self.error_line = Some(line);
                    return Err(error);
                }
                (StatementKind::Invalid(error), keyword)
            }
        };
        self.declared.truncate(declared);
        Ok(Opener::For.check_end(kind, keyword))
    }

    fn try_block(&mut self) -> Result<(StatementKind, bool)> {
        let (body, mut keyword) = self.block(Opener::Try);
        let (mut catches, mut finally, mut problem) = (Vec::<Catch>::new(), None, None);
        while let Some(next @ (Keyword::Catch | Keyword::Finally)) = keyword {
            let mut pattern = Ok(None);
            if finally.is_some() {
                pattern = Err(Error::new(if next == Keyword::Catch {
                    "E604: :catch after :finally"
                } else {
                    "E607: Multiple :finally"
                }));
            } else if next == Keyword::Catch
                && self.syntax.compiled
                && catches.iter().any(|catch| catch.pattern.is_none())
            {
                pattern = Err(error!("E1033: Catch unreachable after catch-all"));
            } else if next == Keyword::Catch {
                pattern = self.catch_pattern();
            }
            let pattern =
                pattern.and_then(|pattern| self.expect_command_end().map(|()| pattern)).unwrap_or_else(|error| {
                    self.skip_broken_command();
                    problem.get_or_insert(error);
                    None
                });
            let body;
            (body, keyword) = self.block(Opener::Try);
            if next == Keyword::Catch { catches.push(Catch { pattern, body }) } else { finally = Some(body) }
        }
        if problem.is_some() && self.syntax.vim9 {
            self.first_error(&body)?;
        }
        let is_broken = body.iter().any(|statement| matches!(statement.kind, StatementKind::Invalid(_)));
        if self.syntax.vim9 && keyword.is_some() && catches.is_empty() && finally.is_none() && !is_broken {
            bail!("E1032: Missing :catch or :finally");
        }
        problem.map_or(Ok((StatementKind::Try(body, catches, finally), keyword.is_some())), Err)
    }

    fn catch_pattern(&mut self) -> Result<Option<Str>> {
        self.skip_blanks();
        if self.at_command_end() {
            return Ok(None);
        }
        let text = self.rest_text();
        let end = 1 + tenon_pattern::skip_pattern(&text[1..], text[0], true);
        if text.get(end) != Some(&text[0]) {
            if self.syntax.compiled {
                bail!("E1067: Separator mismatch: {text}");
            }
            bail!("E654: Missing delimiter after search pattern: {}", Str::from(&text[1..]));
        }
        self.advance(end + 1);
        Ok(Some(text[1..end].into()))
    }
}
