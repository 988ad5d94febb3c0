//! Why a pattern could not be compiled or run.

use std::fmt;

/// Displays as Vim's message, E-number included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternError {
    /// The source is not a pattern.
    Invalid(Box<str>),
    /// Compiling or matching would take an unreasonable amount of memory or time.
    TooComplex,
    /// The interrupt flag was raised during a match.
    Interrupted,
}

impl PatternError {
    pub(crate) fn invalid(message: impl Into<Box<str>>) -> Self {
        Self::Invalid(message.into())
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid(message) => message,
            Self::TooComplex => "E363: Pattern uses more memory than 'maxmempattern'",
            Self::Interrupted => "Interrupted",
        })
    }
}

impl std::error::Error for PatternError {}
