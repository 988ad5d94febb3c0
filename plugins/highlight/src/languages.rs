//! The grammars, and the highlight queries that come with them.

use std::sync::OnceLock;
use tree_sitter::{Parser, Query, Tree};

/// Names that older queries use, and what colour schemes call the same thing.
const RENAMED: [(&str, &str); 17] = [
    ("conditional", "keyword.conditional"),
    ("delimiter", "punctuation.delimiter"),
    ("escape", "string.escape"),
    ("field", "property"),
    ("method", "function.method"),
    ("method.call", "function.method.call"),
    ("namespace", "module"),
    ("parameter", "variable.parameter"),
    ("preproc", "keyword.directive"),
    ("repeat", "keyword.repeat"),
    ("string.special.key", "property"),
    ("text.emphasis", "markup.italic"),
    ("text.literal", "markup.raw"),
    ("text.reference", "markup.link.label"),
    ("text.strong", "markup.strong"),
    ("text.title", "markup.heading"),
    ("text.uri", "markup.link.url"),
];
/// Captures that stand for plain text.
const PLAIN: [&str; 3] = ["variable", "none", "embedded"];
/// The capture for text in the [inner](Language::inner) language.
pub const INNER: &str = "@inner";

pub struct Language {
    filetypes: &'static [&'static str],
    grammar: fn() -> tree_sitter::Language,
    sources: &'static [&'static str],
    /// Whether, of two patterns that capture a node, the earlier one counts. Queries are written for either rule.
    pub first_wins: bool,
    pub inner: Option<&'static Language>,
    /// Whether plain text is words, and not code.
    pub is_prose: bool,
    rules: OnceLock<Option<Rules>>,
}

pub struct Rules {
    pub query: Query,
    /// The highlight group of each capture.
    pub groups: Vec<Option<String>>,
}

impl Language {
    const fn new(
        filetypes: &'static [&'static str],
        grammar: fn() -> tree_sitter::Language,
        sources: &'static [&'static str],
    ) -> Language {
        Language {
            filetypes,
            grammar,
            sources,
            first_wins: false,
            inner: None,
            is_prose: false,
            rules: OnceLock::new(),
        }
    }

    const fn first_wins(mut self) -> Language {
        self.first_wins = true;
        self
    }

    const fn prose(mut self) -> Language {
        self.is_prose = true;
        self
    }

    const fn around(mut self, inner: &'static Language) -> Language {
        self.inner = Some(inner);
        self
    }

    /// Slow the first time, so the parsing thread asks first.
    pub fn rules(&self) -> Option<&Rules> {
        let group = |name: &&str| {
            let name = RENAMED.iter().find(|(old, _)| old == name).map_or(*name, |(_, new)| new);
            (!PLAIN.contains(&name)).then(|| format!("@{name}"))
        };
        let compile = || {
            let query = Query::new(&(self.grammar)(), &self.sources.concat()).ok()?;
            Some(Rules { groups: query.capture_names().iter().map(group).collect(), query })
        };
        self.rules.get_or_init(compile).as_ref()
    }

    pub fn parse(&self, text: &[u8], old: Option<&Tree>) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&(self.grammar)()).ok()?;
        parser.parse(text, old)
    }
}

const JAVASCRIPT: &str = tree_sitter_javascript::HIGHLIGHT_QUERY;
const JSX: &str = tree_sitter_javascript::JSX_HIGHLIGHT_QUERY;
const TYPESCRIPT: &str = tree_sitter_typescript::HIGHLIGHTS_QUERY;

static MARKDOWN_INLINE: Language =
    Language::new(&[], || tree_sitter_md::INLINE_LANGUAGE.into(), &[tree_sitter_md::HIGHLIGHT_QUERY_INLINE]);

static LANGUAGES: [Language; 16] = [
    Language::new(&["sh", "bash"], || tree_sitter_bash::LANGUAGE.into(), &[tree_sitter_bash::HIGHLIGHT_QUERY]),
    Language::new(&["c"], || tree_sitter_c::LANGUAGE.into(), &[tree_sitter_c::HIGHLIGHT_QUERY]),
    Language::new(
        &["cpp"],
        || tree_sitter_cpp::LANGUAGE.into(),
        &[tree_sitter_c::HIGHLIGHT_QUERY, tree_sitter_cpp::HIGHLIGHT_QUERY],
    ),
    Language::new(&["css"], || tree_sitter_css::LANGUAGE.into(), &[tree_sitter_css::HIGHLIGHTS_QUERY]),
    Language::new(&["go"], || tree_sitter_go::LANGUAGE.into(), &[tree_sitter_go::HIGHLIGHTS_QUERY]).first_wins(),
    Language::new(&["html"], || tree_sitter_html::LANGUAGE.into(), &[tree_sitter_html::HIGHLIGHTS_QUERY]).prose(),
    Language::new(&["javascript", "javascriptreact"], || tree_sitter_javascript::LANGUAGE.into(), &[JAVASCRIPT, JSX]),
    Language::new(&["json", "jsonc"], || tree_sitter_json::LANGUAGE.into(), &[tree_sitter_json::HIGHLIGHTS_QUERY])
        .first_wins(),
    Language::new(&["lua"], || tree_sitter_lua::LANGUAGE.into(), &[tree_sitter_lua::HIGHLIGHTS_QUERY]),
    Language::new(
        &["markdown"],
        || tree_sitter_md::LANGUAGE.into(),
        &[tree_sitter_md::HIGHLIGHT_QUERY_BLOCK, "(inline) @inner"],
    )
    .around(&MARKDOWN_INLINE)
    .prose(),
    Language::new(&["python"], || tree_sitter_python::LANGUAGE.into(), &[tree_sitter_python::HIGHLIGHTS_QUERY]),
    Language::new(&["rust"], || tree_sitter_rust::LANGUAGE.into(), &[tree_sitter_rust::HIGHLIGHTS_QUERY]),
    Language::new(&["toml"], || tree_sitter_toml_ng::LANGUAGE.into(), &[tree_sitter_toml_ng::HIGHLIGHTS_QUERY]),
    Language::new(&["typescript"], || tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(), &[JAVASCRIPT, TYPESCRIPT]),
    Language::new(&["typescriptreact"], || tree_sitter_typescript::LANGUAGE_TSX.into(), &[JAVASCRIPT, JSX, TYPESCRIPT]),
    Language::new(&["yaml"], || tree_sitter_yaml::LANGUAGE.into(), &[tree_sitter_yaml::HIGHLIGHTS_QUERY]),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    LANGUAGES.iter().flat_map(|language| language.filetypes).copied()
}

pub fn find(filetype: &str) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| language.filetypes.contains(&filetype))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_grammar_loads_with_its_query() {
        for language in LANGUAGES.iter().chain([&MARKDOWN_INLINE]) {
            assert!(language.parse(b"x\n", None).is_some() && language.rules().is_some(), "{:?}", language.filetypes);
        }
    }
}
