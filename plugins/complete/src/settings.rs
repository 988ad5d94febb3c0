//! The options that shape a completion, as they are when it starts.

use tenon_sdk::{BString, ByteSlice, Host, Result, Scope};

pub fn text(host: &mut Host, name: &str) -> Result<BString> {
    Ok(host.option(Scope::Global, name)?.bytes().into())
}

pub fn flag(host: &mut Host, name: &str) -> Result<bool> {
    Ok(host.option(Scope::Global, name)?.is_truthy())
}

pub fn size(host: &mut Host, name: &str) -> Result<usize> {
    Ok(host.option(Scope::Global, name)?.size())
}

/// The parts of a comma-separated option, in which a backslash keeps a comma.
pub fn list(host: &mut Host, name: &str) -> Result<Vec<BString>> {
    let protected = text(host, name)?.replace("\\,", "\0");
    let parts = protected.split_str(",").map(|part| part.trim_ascii_start().replace("\0", ","));
    Ok(parts.filter(|part| !part.is_empty()).map(BString::from).collect())
}

#[derive(Clone)]
pub struct Settings {
    /// Opened by 'autocomplete'.
    pub automatic: bool,
    words: Vec<BString>,
    pub ignores_case: bool,
    smart_case: bool,
    pub infers_case: bool,
}

impl Settings {
    pub fn read(host: &mut Host, automatic: bool) -> Result<Settings> {
        let (mut words, ignores_case) = (list(host, "completeopt")?, flag(host, "ignorecase")?);
        if automatic {
            words.retain(|word| !matches!(word.as_bytes(), b"noinsert" | b"nosort"));
            words.extend(["menuone", "noselect", "nearest"].map(BString::from));
        }
        let (smart_case, infers_case) = (flag(host, "smartcase")?, ignores_case && flag(host, "infercase")?);
        Ok(Settings { automatic, words, ignores_case, smart_case, infers_case })
    }

    /// Whether 'completeopt' has `word`.
    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    pub fn drop_word(&mut self, word: &str) {
        self.words.retain(|own| own != word);
    }

    pub fn wants_menu(&self) -> bool {
        self.has("menu") || self.has("menuone")
    }

    /// Whether the rest of the selected match stands after the cursor.
    pub fn preinserts(&self) -> bool {
        let hides_case = self.automatic && self.ignores_case && !self.infers_case;
        self.has("preinsert") && self.has("menuone") && !self.has("fuzzy") && !hides_case
    }

    /// Whether what all matches have in common stands after the cursor.
    pub fn preinserts_common(&self) -> bool {
        self.automatic && self.has("longest") && !self.has("fuzzy") && !self.preinserts()
    }

    pub fn ignores_case_of(&self, typed: &[u8]) -> bool {
        self.ignores_case && !(self.smart_case && !self.infers_case && typed.chars().any(char::is_uppercase))
    }
}
