//! Everything that stops a command early.

use bstr::{BStr, ByteSlice};
use std::fmt;
use std::ops::{Deref, DerefMut};
use tenon_text::Str;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// An error message, which starts with Vim's E-number where there is one.
    Message,
    /// `:throw`; the message is the value.
    Thrown,
    /// CTRL-C.
    Interrupt,
    /// Nothing (more) to say: a motion failed, or the error was already shown. It ends mappings and macros.
    Failed,
    /// The editor is exiting with this status. Nothing may catch it.
    Exit(i32),
}

#[derive(Clone, Debug)]
pub struct ErrorDetail {
    pub kind: ErrorKind,
    pub message: Str,
    /// The Ex command that failed, for `Vim(command):` in `v:exception`.
    pub command: Option<Str>,
    /// Where it happened, as `v:throwpoint` gives it. The first script frame that it passes fills this in.
    pub throwpoint: Option<Str>,
    /// The script files and lines that it passed, innermost first, in any language.
    pub trace: Vec<(Str, usize)>,
    /// Whether a `:try` has let it through, which makes it an exception that ends all callers.
    pub escaped: bool,
}

/// Boxed, so that a `Result<Value>` is no larger than a value.
#[derive(Clone, Debug)]
pub struct Error(Box<ErrorDetail>);

impl Error {
    #[cold]
    pub fn of_kind(kind: ErrorKind, message: impl Into<Str>) -> Error {
        Error(Box::new(ErrorDetail {
            kind,
            message: message.into(),
            command: None,
            throwpoint: None,
            trace: Vec::new(),
            escaped: false,
        }))
    }

    pub fn new(message: impl Into<Str>) -> Error {
        Error::of_kind(ErrorKind::Message, message)
    }

    pub fn failed() -> Error {
        Error::of_kind(ErrorKind::Failed, "")
    }

    pub fn interrupt() -> Error {
        Error::of_kind(ErrorKind::Interrupt, "Interrupted")
    }

    pub fn invalid_argument(argument: &[u8]) -> Error {
        crate::error!("E475: Invalid argument: {}", show(argument))
    }

    pub fn trailing(rest: &[u8]) -> Error {
        crate::error!("E488: Trailing characters: {}", show(rest))
    }

    /// Names the command that failed, unless an inner one already did.
    pub fn in_command(mut self, name: &str) -> Error {
        self.command.get_or_insert_with(|| name.into());
        self
    }

    /// Whether it passes through `:silent!` and through code that otherwise carries on after an error.
    pub fn unwinds(&self) -> bool {
        self.kind != ErrorKind::Failed && (self.kind != ErrorKind::Message || self.escaped)
    }

    /// The text that a caller of the API gets, in Lua or over RPC.
    pub fn for_api(&self) -> Str {
        let has_number = matches!(self.message.as_bytes(), [b'E', b'0'..=b'9', ..]);
        match self.kind {
            ErrorKind::Interrupt => "Keyboard interrupt".into(),
            ErrorKind::Message if !has_number && self.command.is_none() => self.message.clone(),
            _ => self.exception(),
        }
    }

    /// The text that `:catch` matches.
    pub fn exception(&self) -> Str {
        match (self.kind, &self.command) {
            (ErrorKind::Thrown, _) => self.message.clone(),
            (ErrorKind::Interrupt, _) => "Vim:Interrupt".into(),
            (_, Some(command)) if !command.is_empty() => Str::concat(&[b"Vim(", command, b"):", &self.message]),
            _ => Str::concat(&[b"Vim:", &self.message]),
        }
    }
}

impl Deref for Error {
    type Target = ErrorDetail;

    fn deref(&self) -> &ErrorDetail {
        &self.0
    }
}

impl DerefMut for Error {
    fn deref_mut(&mut self) -> &mut ErrorDetail {
        &mut self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            ErrorKind::Thrown => write!(f, "E605: Exception not caught: {}", self.message),
            _ => self.message.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<tenon_pattern::PatternError> for Error {
    fn from(error: tenon_pattern::PatternError) -> Error {
        match error {
            tenon_pattern::PatternError::Interrupted => Error::interrupt(),
            error => Error::new(error.to_string()),
        }
    }
}

/// Lets bytes stand in a format string.
pub fn show(bytes: &[u8]) -> &BStr {
    bytes.as_bstr()
}

/// An [`Error`] from a format string.
#[macro_export]
macro_rules! error {
    ($($format:tt)*) => { $crate::Error::new(format!($($format)*)) };
}

/// Returns an [`Error`] from a format string.
#[macro_export]
macro_rules! bail {
    ($($format:tt)*) => { return Err($crate::error!($($format)*)) };
}
