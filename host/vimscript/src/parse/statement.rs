//! One command: its modifiers, range and name. The editor parses the arguments of its own commands.

use std::rc::Rc;

use tenon_editor::ex::{self, Head};
use tenon_editor::{Editor, Result, Str, bail, error};

use super::assignment::operator_at;
use super::block::{Item, Keyword};
use super::function::{Closer, abbreviates, opens_brace_block};
use super::{Parser, Syntax, is_word, skip_blanks};
use crate::ast::{Statement, StatementKind};

/// In Vim9 script these must be written in full.
const UNABBREVIATED: &str = "abstract break catch const continue else elseif enddef endfor endif endtry endwhile enum \
    export finally finish import interface return throw type var while";
/// The words of the language that can only be written in full, with the shortest start that is taken to mean them.
const SHORTENED: [(&str, usize); 4] = [("enum", 3), ("interface", 4), ("this", 3), ("type", 2)];

/// The command that `word` names in Vim9 script, which has no abbreviations of some and lacks others.
pub fn vim9_command(ed: &Editor, word: &[u8]) -> Option<&'static ex::ExCommand> {
    let is_allowed = |name: Str| name == word || !UNABBREVIATED.split_whitespace().any(|full| name == full);
    ed.commands.builtin(word).filter(|row| is_allowed(row.name()) && word != b"k")
}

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
        let (line, column, kind) = (self.line_number(), Some(self.cursor.at), StatementKind::Finish);
        let mut statement = Statement { line, column, command: Str::new(), after_bar: false, kind };
        self.cursor.operand_row = self.cursor.row;
        match self.parse_command(&mut statement.command) {
            Ok(Err(keyword)) => Item::Keyword(keyword),
            Ok(Ok(kind)) => Item::Statement(Statement { kind, ..statement }),
            Err(error) => {
                let last = self.cursor.lines.first_row() + self.cursor.lines.len();
                let line = match self.syntax {
                    _ if let Some(line) = self.error_line.take() => line,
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
            if self.looking_at("#{") {
                bail!("E1170: Cannot use #{{ to start a comment");
            }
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
        let mut head = Head::parse(self.ed, self.rest())?;
        if !head.modifiers.is_empty() {
            if let Some(end) = self.variable_among_modifiers(&head) {
                head = Head::parse(self.ed, &[&self.rest()[..end], b"eval"].concat())?;
            }
            return self.modified(head, name);
        }
        if self.syntax.vim9 {
            self.check_vim9_head(&head)?;
        }
        *name = head.command.map(|row| row.name()).unwrap_or_default();
        if name == "final" && !self.syntax.vim9 {
            *name = "finally".into();
        }
        if !head.command.is_some_and(|row| row.is_script) {
            return self.editor_command(head).map(Ok);
        }
        let text = self.mark();
        self.advance(head.name_end);
        let bang = self.peek() == b'!' && crate::commands::takes_bang(name) && self.eat("!");
        if self.syntax.vim9 && !self.blank_or_end(0) && self.peek() != b'|' && !(name == "catch" && self.peek() == b'/')
        {
            bail!("E1144: Command \"{name}\" is not followed by white space: {text}");
        }
        self.skip_blanks();
        if name == "echowindow" {
            if !head.range.is_empty() && head.range.plain_number().is_none() {
                bail!("E16: Invalid range");
            }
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

    fn check_vim9_head(&mut self, head: &Head) -> Result<()> {
        if !head.range.is_empty() && self.peek() != b':' && !self.syntax.from_editor {
            bail!("E1050: Colon required before a range: {}", self.rest_text());
        }
        let word = &self.rest()[head.name_start..];
        let word = &word[..word.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
        if SHORTENED.iter().any(|&(full, shortest)| word.len() < full.len() && abbreviates(word, full, shortest)) {
            bail!("E1065: Command cannot be shortened: {}", self.rest_text());
        }
        // Flags and marks cannot be run together with the name of a command.
        if head.command.is_some() && word.len() > head.name.len() || word == b"Print" || word == b"mode" {
            let (code, what) =
                if self.syntax.compiled { (476, "Invalid command") } else { (492, "Not an editor command") };
            bail!("E{code}: {what}: {}", self.rest_text());
        }
        // A variable with a type, where the `var` is missing or does not belong.
        if let after @ [b':', b' ', ..] = &self.rest()[head.name_end..]
            && head.command.is_some_and(|row| row.takes.intersects(ex::Takes::FILES | ex::Takes::ONE_FILE))
        {
            bail!("E488: Trailing characters: {}", Str::from(after));
        }
        if word == b"k" && !head.range.is_empty() {
            bail!("E481: No range allowed: {}", self.rest_text());
        }
        if abbreviates(word, "open", 1) {
            bail!("E1100: Command not supported in Vim9 script (missing :var?): {}", self.rest_text());
        }
        let Some(name) = head.command.map(|row| row.name()) else {
            let letters = &head.name[..word.len().min(head.name.len())];
            if letters.len() < head.name.len()
                && self.ed.find_user_command(&head.name)?.is_none()
                && self.ed.find_user_command(letters)?.is_some()
            {
                bail!("E1144: Command \"{}\" is not followed by white space: {}", Str::from(letters), self.rest_text());
            }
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
                self.unknown_commands.push(head.name.clone());
                bail!("E476: Invalid command: {}", self.rest_text());
            }
            return Ok(());
        };
        self.check_separator(head)?;
        if head.name != name && UNABBREVIATED.split_whitespace().any(|full| name == full) {
            bail!("E1065: Command cannot be shortened: {}", self.rest_text());
        }
        if ["append", "change", "insert"].iter().any(|full| name == full)
            && !self.syntax.compiled
            && !skip_blanks(&self.rest()[head.name_end..]).is_empty()
        {
            return Err(self.trailing_characters());
        }
        if ["append", "change", "insert", "k", "t", "xit"].iter().any(|full| name == full) {
            bail!("E1100: Command not supported in Vim9 script (missing :var?): {}", self.rest_text());
        }
        Ok(())
    }

    /// Where a Vim9 variable with the name of a modifier starts, as in `silent verbose = 2`.
    fn variable_among_modifiers(&self, head: &Head) -> Option<usize> {
        let words = self.rest()[..head.modifiers_end].trim_ascii_end();
        let start = words.iter().rposition(|&byte| !is_word(byte))? + 1;
        let follows = &self.rest()[words.len()..];
        let is_assigned = operator_at(skip_blanks(follows)).is_some() || matches!(follows, [b'.' | b'[', ..]);
        (self.syntax.vim9 && is_assigned && self.knows_variable(&words[start..])).then_some(start)
    }

    /// In Vim9, `g:name` and `s.key` are variables, so the shortest `:global` and `:substitute` cannot use those.
    fn check_separator(&self, head: &Head) -> Result<()> {
        let text = self.rest_text();
        match (&head.name[..], &text[head.name_end..]) {
            (b"g" | b"s", [b':' | b'-' | b'.', ..]) => bail!("E1241: Separator not supported: {text}"),
            (b"g" | b"s", tail @ [b' ' | b'\t', ..]) if matches!(skip_blanks(tail), [b'/' | b'#', ..]) => {
                bail!("E1242: No white space allowed between command and separator: {text}")
            }
            _ => Ok(()),
        }
    }

    fn modified(&mut self, head: Head, name: &mut Str) -> Result<Result<StatementKind, Keyword>> {
        let outer = self.syntax;
        let mut words =
            self.rest()[..head.modifiers_end].split(|&byte| !is_word(byte)).filter_map(ex::Modifiers::full_name);
        let last = words.rfind(|&name| name == "vim9cmd" || name == "legacy");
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
            Ok(Err(keyword @ (Keyword::EndFor | Keyword::EndWhile))) if !outer.compiled => return Ok(Err(keyword)),
            Ok(Err(_)) if outer.vim9 => bail!("E1176: Misplaced command modifier"),
            Ok(Err(keyword)) => return Ok(Err(keyword)),
            Err(error) if outer.compiled && dialect.is_none() => return Err(error),
            Err(error) => {
                self.skip_broken_command();
                StatementKind::Invalid(error)
            }
        };
        let boxed = |kind| Box::new(Statement { line, column: None, command: name.clone(), after_bar: false, kind });
        match &mut kind {
            StatementKind::Ex(command) => {
                let own = &mut Rc::make_mut(command).head;
                (own.modifiers, own.range) = (head.modifiers, head.range);
            }
            StatementKind::Evaluate(call) | StatementKind::Vim9Call(call)
                if name == "call" && !head.range.is_empty() =>
            {
                let ranged = StatementKind::CallOverRange(head.range, call.clone());
                kind = StatementKind::Modified(head.modifiers, boxed(ranged));
            }
            StatementKind::If(..) | StatementKind::While(_) | StatementKind::For(..) | StatementKind::Try(..) => {
                if outer.vim9 && dialect.is_some() {
                    bail!("E1189: Cannot use :legacy with this command: {text}");
                }
                if outer.vim9 && matches!(kind, StatementKind::Try(..)) {
                    self.error_line = Some(line);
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

    /// A command such as `:put =` or `:cexpr`, whose expression may go on over lines in Vim9.
    fn expression_command(&mut self, head: &Head) -> Result<Option<ex::Statement>> {
        let Some(offset) = head.expression_start(self.rest()) else { return Ok(None) };
        let first = self.cursor.clone();
        self.advance(offset);
        if let Err(error) = self.whole_expression().and_then(|_| self.expect_command_end()) {
            if self.syntax.compiled {
                return Err(error);
            }
            self.cursor = first;
            return Ok(None);
        }
        let text = if self.cursor.row == first.row {
            self.since(first.at)
        } else {
            let between = (first.next_row..self.cursor.row).filter_map(|row| self.cursor.lines.get(row));
            let lines = [&first.line[first.at..]].into_iter().chain(between);
            lines.chain([&self.cursor.line[..self.cursor.at]]).collect::<Vec<_>>().join(&b'\n').into()
        };
        Ok(Some(ex::Statement::whole(head.clone(), text.trim_ascii_end())))
    }

    fn editor_command(&mut self, head: Head) -> Result<StatementKind> {
        if self.syntax.vim9
            && let Some(command) = self.expression_command(&head)?
        {
            return Ok(StatementKind::Ex(command.into()));
        }
        let name = head.command.map_or_else(|| head.name.clone(), |row| row.name());
        let (start, argument) = (self.cursor.at, skip_blanks(&self.rest()[head.name_end..]));
        let heading = |parser: &Self| Str::from(&parser.cursor.line[start..start + head.name_end]);
        let first_line = &self.rest()[..memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len())];
        // These take the lines below them, which they get as one argument with line breaks in it.
        let whole: Option<Vec<Str>> = if argument.starts_with(b"<<") && is_language_command(&name) {
            self.advance(self.rest().len() - argument.len() + "<<".len());
            let first = Str::concat(&[&heading(self), b" "]);
            Some([vec![first], self.heredoc_lines(Some("."))?.0].concat())
        } else if matches!(&name[..], b"append" | b"insert" | b"change") && matches!(argument, b"" | b"!") {
            let first = self.take_rest();
            let mut lines = vec![first];
            lines.extend(std::iter::from_fn(|| self.raw_line().filter(|line| line != ".")));
            if lines.last().is_some_and(|last| last.is_empty()) {
                lines.push(".".into());
            }
            Some(lines)
        } else if name == "loadkeymap" {
            let first = self.take_rest();
            Some(std::iter::once(first).chain(std::iter::from_fn(|| self.raw_line())).collect())
        } else if matches!(&name[..], b"autocmd" | b"command")
            && first_line.len() == self.rest().len()
            && opens_brace_block(first_line)
        {
            let first = self.take_rest();
            let body = self.body(Closer::Brace).map_err(|_| error!("E1026: Missing }}"))?;
            let indent = self.cursor.line.iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            let last = Str::concat(&[&self.cursor.line[..indent], b"}"]);
            Some(std::iter::once(first).chain(body.iter().map(Str::from)).chain([last]).collect())
        } else {
            None
        };
        let command = match whole {
            Some(lines) => ex::Statement::parse(self.ed, &lines.join(&b'\n'), self.syntax.vim9)?.0,
            None => {
                let (command, next) = ex::Statement::with_head(self.ed, head, self.rest(), self.syntax.vim9);
                self.advance(next.max(1));
                command
            }
        };
        Ok(StatementKind::Ex(command.into()))
    }
}
