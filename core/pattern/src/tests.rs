//! Patterns through the public interface. The expected values are Vim's.

use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tenon_text::chars::CharSet;
use tenon_text::{Pos, Text};

use crate::*;

const MAGIC: Syntax = Syntax { magic: true, ignore_case: false };

fn with_context<T>(interrupted: bool, work: impl FnOnce(&Context) -> T) -> T {
    let set = CharSet::parse(b"@,48-57,_,192-255").unwrap();
    work(&Context { keyword: &set, ident: &set, fname: &set, interrupt: &AtomicBool::new(interrupted), cursor: None })
}

fn compile(source: &str) -> Pattern {
    Pattern::new(source.as_bytes(), MAGIC, b"").unwrap()
}

fn find(source: &str, text: &str) -> Option<Captures> {
    with_context(false, |context| compile(source).find_in_str(text.as_bytes(), 0, context).unwrap())
}

/// `«` and `»` enclose the match; there is none when they are missing.
#[track_caller]
fn check(source: &str, marked: &str) {
    let text = marked.replace(['«', '»'], "");
    let shown = find(source, &text).map(|found| found.range()).map_or(text.clone(), |range| {
        format!("{}«{}»{}", &text[..range.start], &text[range.clone()], &text[range.end..])
    });
    assert_eq!(shown, marked, "{source}");
}

#[test]
fn levels_of_magic() {
    check(r"a.*c\+", "x«abcc»d");
    check(r"\va(b|c){2}$", "abx«abc»");
    check(r"\Ma.*", "ab«a.*»");
    check(r"\V^a$\.", "«^a$b»");
    check(r"*a^b$c", "«*a^b$c»");
    check(r"^*", "«*»*");
}

#[test]
fn an_empty_match_behind_an_assertion_yields_to_one_with_none() {
    check(r"^\|x\|.*", "«abc»");
    check(r"^\|a", "«»abc");
}

#[test]
fn a_literal_keeps_classes_from_taking_combining_marks() {
    check(r"\a\{2}", "«e\u{301}a\u{308}» co");
    check(r"\a\{2}\|ax", "e\u{301}a\u{308} «co»");
}

#[test]
fn repeats() {
    check(r"a.\{-}c", "«abc»bc");
    check(r"\(ab\)\{,2}", "«abab»ab");
    check(r"\(a*\)*b", "«aab»");
    check(r"fu\%[nction]", "«func»x");
    check(r"\(a*\)\@>a", "aaa");
}

#[test]
fn zero_width_items() {
    check(r"\<b\w*\>", "ab «bc» d");
    check(r"a\zsb\zec", "aba«b»c");
    check(r"\(a\+\)\@<=b", "baa«b»");
    check(r"\(a\)\@<!b\(c\)\@!", "ab bc «b»d");
    check(r".*x\&..", "«ab»x");
    check(r"\%3c.", "ab«c»");
    check(r"\(\w\)\1", "ab«cc»");
}

#[test]
fn sets_and_case() {
    check(r"[^a-c[:digit:]]\+", "a1«xé»b");
    check(r"[]x]\+[", "«]x[»");
    check(r"\cÉ[a-c]\u", "éAa «éBC»");
    check(r"[[=e=]]\+", "a«eéè»");
    check(r"\k\+", "-«naïve日本»-");
}

#[test]
fn composing_characters_go_with_their_base() {
    check(r"a.b", "«ae\u{301}b»");
    check(r"cafe", "cafe\u{301}");
    check(r"cafe\%C", "«cafe\u{301}»");
    check(r"\Zcafe", "«cafe\u{301}»");
}

#[test]
fn errors_carry_their_number() {
    for (source, number) in [(r"\(a", "E54"), (r"a\)", "E55"), (r"a**", "E871"), (r"\1", "E65"), ("[b-a]", "E944")] {
        assert!(Pattern::new(source.as_bytes(), MAGIC, b"").unwrap_err().to_string().starts_with(number));
    }
    assert_eq!(Pattern::new(r"\%(".repeat(10_000).as_bytes(), MAGIC, b"").unwrap_err(), PatternError::TooComplex);
}

#[test]
fn runaway_patterns_end() {
    let text = "a".repeat(2000);
    assert!(find(r"\(a*\)*b", &text).is_none());
    assert!(find(r"\(a\|aa\)\+\(\(a*\)*c\)\@=", &text[..100]).is_none());
    let stopped = with_context(true, |context| compile(r"\(a*\)*\1b").find_in_str(text.as_bytes(), 0, context));
    assert_eq!(stopped.unwrap_err(), PatternError::Interrupted);
}

#[test]
fn matches_cross_lines() {
    let text = Text::from_bytes(b"one\n\n\n\n\n  two\nend");
    let span = |source, line| {
        let found = with_context(false, |context| compile(source).find_in_lines(&text, Pos::new(line, 0), context));
        found.unwrap().map(|found| (found.start.line, found.start.col, found.end.line, found.end.col))
    };
    assert_eq!(span(r"e\_s*t", 1), Some((1, 2, 6, 3)));
    assert_eq!(span(r"e.*t", 1), None);
    assert_eq!(span(r"\(o\n\)\@<=e", 7), Some((7, 0, 7, 1)));
    assert_eq!(span(r"d\n", 7), Some((7, 2, 8, 0)));
    assert_eq!(span(r"\%6l\S\_.*\%$", 6), Some((6, 2, 7, 3)));
}

#[test]
fn replacements_change_case_and_break_lines() {
    let expand = |source: &str, destination| {
        let mut out = Vec::new();
        Replacement::new(source.as_bytes(), true, destination).expand(&mut out, |group| ["éa Bc", "éa", "Bc"][group]);
        String::from_utf8(out).unwrap()
    };
    assert_eq!(expand(r"\u\1 \L\2X\E\&&", Destination::String), "Éa bcx&éa Bc");
    assert_eq!(expand(r"a\rb\nc", Destination::Buffer), "a\nb\0c");
    assert_eq!(expand_tilde(br"a~\~", b"x", true), br"ax\~");
}

#[test]
fn sources_are_scanned_without_parsing() {
    assert_eq!(skip_pattern(br"a\/[/]b/c", b'/', true), 7);
    assert!(has_uppercase(b"aB") && !has_uppercase(br"\S\_A\%V"));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(2000) })]

    #[test]
    fn the_sieve_keeps_every_line_that_matches(
        source in r"(a|b|é|\.|\*|\^|\$|\\[+=<>|wWkc1()]|\\\{-\}|\\@<?[=!]|\\z[se]|\[\^a\]){1,7}",
        line in "(a|b|B|é| |\u{301}){0,8}",
    ) {
        if Pattern::new(source.as_bytes(), MAGIC, b"").is_ok() && find(&source, &line).is_some() {
            let block = format!("{line}\n");
            prop_assert_eq!(compile(&source).next_candidate_line(block.as_bytes(), 0), Some(0..line.len()));
        }
    }
}
