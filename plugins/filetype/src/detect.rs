//! The order in which the rules are tried.

use crate::{added, content, shebang, tables};
use tenon_sdk::{BString, Buffer, ByteSlice, Host, Pattern, Result, Value, dict};

/// What backups and packaging add to a name.
const IGNORED_EXTENSIONS: [&str; 12] = [
    "orig",
    "bak",
    "old",
    "new",
    "dpkg-dist",
    "dpkg-old",
    "dpkg-new",
    "dpkg-bak",
    "rpmsave",
    "rpmnew",
    "pacsave",
    "pacnew",
];
const MAKE_FLAVOUR_LINES: usize = 1000;

/// A file whose type is wanted. Its text is `contents`, or else that of `buffer`.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub path: &'a [u8],
    pub buffer: Option<Buffer>,
    pub contents: Option<&'a [Value]>,
}

impl Subject<'_> {
    pub fn name(&self) -> &[u8] {
        self.path.rsplit_once_str("/").map_or(self.path, |(_, name)| name)
    }

    pub fn extension(&self) -> Option<&[u8]> {
        self.name().rsplit_once_str(".").map(|(_, extension)| extension)
    }

    pub fn line_count(&self, host: &mut Host) -> Result<usize> {
        match (self.contents, self.buffer) {
            (None, Some(buffer)) => buffer.line_count(host),
            (contents, _) => Ok(contents.map_or(0, <[Value]>::len)),
        }
    }

    /// Up to `count` lines from line `first` on.
    pub fn lines(&self, host: &mut Host, first: usize, count: usize) -> Result<Vec<BString>> {
        match (self.contents, self.buffer) {
            (None, Some(buffer)) => buffer.lines(host, first..first + count),
            (contents, _) => {
                let lines = contents.unwrap_or_default().iter().skip(first - 1).take(count);
                Ok(lines.map(|line| line.bytes().into()).collect())
            }
        }
    }

    /// The type by the rules that go before a user's `scripts.vim`.
    pub fn by_name(&self, host: &mut Host) -> Result<Option<String>> {
        if let Some(found) = added::decide(host, self, added::Turn::First)? {
            return Ok(Some(found));
        }
        let exact = tables::by_name(self.name()).into_iter().chain(self.extension().and_then(tables::by_extension));
        if let Some(found) = self.first_type(host, tables::by_path(self.path).chain(exact))? {
            return Ok(Some(found));
        }
        let Some(path) = self.without_backup_suffix() else { return Ok(None) };
        let original = Subject { path, ..*self };
        original.by_name(host)?.map_or_else(|| original.by_content(host), |found| Ok(Some(found)))
    }

    /// The type by the remaining rules.
    pub fn by_content(&self, host: &mut Host) -> Result<Option<String>> {
        let first_line = self.lines(host, 1, 1)?.pop().unwrap_or_default();
        let by_text = match shebang::interpreter(&first_line) {
            Some(program) => tables::by_interpreter(program),
            None => (self.line_count(host)? > 1 || !first_line.is_empty()).then_some("?any"),
        };
        let found = self.first_type(host, by_text.into_iter().chain(tables::by_guess(self.path)))?;
        found.map_or_else(|| added::decide(host, self, added::Turn::Last), |found| Ok(Some(found)))
    }

    fn first_type(&self, host: &mut Host, answers: impl Iterator<Item = &'static str>) -> Result<Option<String>> {
        for answer in answers {
            if let Some(found) = content::resolve(host, self, answer)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn without_backup_suffix(&self) -> Option<&[u8]> {
        if self.path.ends_with(b"~") {
            return Some(self.path.trim_end_with(|last| last == '~'));
        }
        let extension = self.extension()?;
        let is_ignored = extension == b"in" || IGNORED_EXTENSIONS.iter().any(|ignored| ignored.as_bytes() == extension);
        is_ignored.then(|| &self.path[..self.path.len() - extension.len() - 1])
    }

    /// Sets the buffer variables through which syntax and indent files learn the dialect of a type.
    pub fn note_dialect(&self, host: &mut Host, filetype: &str) -> Result<()> {
        let Some(buffer) = self.buffer else { return Ok(()) };
        match filetype {
            "sh" => self.shell_variable(host)?.map_or(Ok(()), |name| host.set_variable(buffer, name, 1)),
            "make" => self.make_flavour(host)?.map_or(Ok(()), |name| host.set_variable(buffer, "make_flavor", name)),
            "modula2" => host.set_variable(buffer, "modula2", dict! { "dialect" => "pim" }),
            _ => Ok(()),
        }
    }

    fn shell_variable(&self, host: &mut Host) -> Result<Option<&'static str>> {
        let first_line = self.lines(host, 1, 1)?.pop().unwrap_or_default();
        let shell = shebang::interpreter(&first_line).unwrap_or(self.name());
        let variables = [("bash", "is_bash"), ("ksh", "is_kornshell"), ("dash", "is_dash")];
        let named = variables.into_iter().find(|(name, _)| shell.contains_str(name)).map(|(_, variable)| variable);
        let mut assumed = None;
        for (wish, variable) in [
            ("is_sh", "is_sh"),
            ("bash_is_sh", "is_bash"),
            ("is_bash", "is_bash"),
            ("is_kornshell", "is_kornshell"),
            ("is_dash", "is_dash"),
        ] {
            if host.variable(tenon_sdk::Scope::Global, wish)?.is_truthy() {
                assumed = Some(variable);
            }
        }
        Ok(named.or((shell == b"sh").then_some("is_sh")).or(assumed))
    }

    fn make_flavour(&self, host: &mut Host) -> Result<Option<&'static str>> {
        let flavours = [
            ("bsd", "BSDmakefile", r"^\.\s*\(if\|for\|include\|undef\|error\)"),
            ("gnu", "GNUmakefile", r"^\s*\(ifn\=\(eq\|def\)\|define\|override\)\>\|\$(\(wildcard\|shell\|patsubst\) "),
            ("microsoft", "", r"^\s*!\s*\c\(if\|include\|message\|error\)"),
        ];
        let lines = self.lines(host, 1, MAKE_FLAVOUR_LINES)?;
        for (flavour, name, sign) in flavours {
            let sign = Pattern::new(host, sign)?;
            if self.name() == name.as_bytes() || content::first_match(host, &sign, &lines)?.is_some() {
                return Ok(Some(flavour));
            }
        }
        Ok(None)
    }
}
