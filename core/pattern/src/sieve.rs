//! Rules out long stretches of text in linear time.
//!
//! The sieve is a regular expression over bytes that matches wherever the pattern does, and perhaps elsewhere too: it
//! drops what an automaton cannot do. The backtracker has the last word, so the two tiers can never disagree.

use std::fmt::Write;

use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use crate::program::Program;
use crate::set::{CompiledSet, Subject, UNDECIDED};
use crate::tree::{Assertion, Look, Node, UNBOUNDED};

/// Longer counted repeats are treated as unbounded, to keep the automaton small.
const MAX_COUNT: u32 = 8;
const NON_ASCII: &str = r"[\x80-\xff]";
/// Composing characters, which go with the character before them.
const MARKS: &str = r"(?:[\xcc-\xff][\x80-\xff]*)?";

/// Works on text in file form, where LF ends a line.
#[derive(Debug)]
pub struct Sieve(Regex);

impl Sieve {
    pub fn build(root: &Node, program: &Program) -> Option<Sieve> {
        let mut source = String::new();
        translate(root, program, &mut source)?;
        let syntax = syntax::Config::new().unicode(false).utf8(false).multi_line(true);
        let config = Regex::config().utf8_empty(false).onepass(false).backtrack(false).dfa(false);
        Regex::builder().syntax(syntax).configure(config).build(&source).ok().map(Sieve)
    }

    /// An offset in the first line that may hold a match. Only for patterns that stay within a line.
    pub fn first_candidate(&self, text: &[u8]) -> Option<usize> {
        self.0.search_half(&Input::new(text)).map(|found| found.offset())
    }
}

fn translate(node: &Node, program: &Program, out: &mut String) -> Option<()> {
    match node {
        Node::Char(_) | Node::Set(_) => match program.exact_char(node) {
            Some('\n') => out.push_str(r"\x00"),
            Some(c) => c.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| write!(out, r"\x{byte:02x}")).ok()?,
            None => one_of(&CompiledSet::new(Program::single(node)?, program.ignore_case), out)?,
        },
        Node::Composed { .. } => write!(out, r"[^\n]?{NON_ASCII}*").ok()?,
        Node::SkipComposing => out.push_str(MARKS),
        Node::Sequence(nodes) => nodes.iter().try_for_each(|node| translate(node, program, out))?,
        Node::Alternatives(nodes) => {
            for (index, node) in nodes.iter().enumerate() {
                out.push_str(if index == 0 { "(?:" } else { "|" });
                translate(node, program, out)?;
            }
            out.push(')');
        }
        Node::Group(_, node) | Node::Look(Look::Atomic, node) => translate(node, program, out)?,
        &Node::Repeat { ref node, min, max, .. } => {
            out.push_str("(?:");
            translate(node, program, out)?;
            let max = if max == UNBOUNDED || max > MAX_COUNT { String::new() } else { max.to_string() };
            write!(out, "){{{},{max}}}?", min.min(MAX_COUNT)).ok()?;
        }
        Node::BackReference(_) | Node::ExternalReference(_) => out.push_str(r"[^\n]*?"),
        Node::Assert(Assertion::LineStart) => out.push('^'),
        Node::Assert(Assertion::LineEnd) => out.push('$'),
        Node::Look(..) | Node::Assert(_) | Node::MatchStart | Node::MatchEnd => {}
    }
    Some(())
}

fn one_of(set: &CompiledSet, out: &mut String) -> Option<()> {
    let may_hold = |byte: u8| set.table[usize::from(byte)] & (Subject::Lines as u8 | UNDECIDED) != 0;
    out.push_str(r"[\xff");
    for byte in (0..0x80u8).filter(|&byte| may_hold(byte)) {
        // Line form and file form swap these two.
        let stored = match byte {
            0 => b'\n',
            b'\n' => 0,
            _ => byte,
        };
        write!(out, r"\x{stored:02x}").ok()?;
    }
    if may_hold(0x80) { write!(out, r"\x80-\xff]{NON_ASCII}*").ok() } else { write!(out, "]{MARKS}").ok() }
}
