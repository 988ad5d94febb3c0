//! The error of plugin code.

use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A message for the user. An error from the editor that is passed on unchanged stays what it was:
/// a thrown value, an interrupt or an exit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    /// It is about a value of the wrong type, and does not yet say who was given that.
    lacks_place: bool,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), lacks_place: false }
    }

    pub(crate) fn bad_value(message: impl Into<String>) -> Self {
        Self { message: message.into(), lacks_place: true }
    }

    /// Names the plugin and the `call`, which may be empty, if the message needs that to be understood.
    pub(crate) fn in_call(self, call: &str) -> Self {
        match (self.lacks_place, crate::entry::plugin_name()) {
            (false, _) => self,
            (true, plugin) if call.is_empty() => Self::new(format!("{self} (plugin {plugin})")),
            (true, plugin) => Self::new(format!("{self} (plugin {plugin}, in {call})")),
        }
    }

    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error.to_string())
    }
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($format:tt)+) => {
        return Err($crate::Error::new(format!($($format)+)))
    };
}
