//! `:map`, `:abbreviate` and their families.

use std::rc::Rc;
use tenon_editor::ex::{ExCommand, Invocation, RunCommand};
use tenon_editor::input::{MapAction, MapModes, MapTarget, Mapping, Remap};
use tenon_editor::keys::{Key, ctrl, to_notation};
use tenon_editor::messages::Chunk;
use tenon_editor::{Editor, Result, bail, opt, takes};
use tenon_text::chars::{self, is_blank, skip_blanks};

const fn row(spelling: &'static str, run: RunCommand, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes!(BANG ARG BAR VERBATIM RESTRICTED), run, doc).complete("mapping")
}

macro_rules! rows {
    ($($run:ident $doc:literal: $($spelling:literal)*;)*) => { &[$($(row($spelling, $run, $doc),)*)*] };
}

pub(crate) const COMMANDS: &[ExCommand] = rows! {
    define "Map keys in the modes that the name gives, or list mappings.":
        "map" "nm[ap]" "vm[ap]" "xm[ap]" "smap" "om[ap]" "im[ap]" "cm[ap]" "lm[ap]" "tma[p]";
    define "Map keys to keys that are not mapped again.":
        "no[remap]" "nn[oremap]" "vn[oremap]" "xn[oremap]" "snor[emap]" "ono[remap]" "ino[remap]" "cno[remap]" "ln[oremap]" "tno[remap]";
    remove "Remove a mapping.":
        "unm[ap]" "nun[map]" "vu[nmap]" "xu[nmap]" "sunm[ap]" "ou[nmap]" "iu[nmap]" "cu[nmap]" "lu[nmap]" "tunma[p]";
    clear "Remove all mappings of the modes that the name gives.":
        "mapc[lear]" "nmapc[lear]" "vmapc[lear]" "xmapc[lear]" "smapc[lear]" "omapc[lear]" "imapc[lear]" "cmapc[lear]" "lmapc[lear]" "tmapc[lear]";
    define "Define an abbreviation, or list them.": "ab[breviate]" "ia[bbrev]" "ca[bbrev]";
    define "Define an abbreviation whose text is not mapped.": "norea[bbrev]" "inorea[bbrev]" "cnorea[bbrev]";
    remove "Remove an abbreviation.": "una[bbreviate]" "iuna[bbrev]" "cuna[bbrev]";
    clear "Remove all abbreviations.": "abc[lear]" "iabc[lear]" "cabc[lear]";
};

pub(crate) const KEYMAP_COMMANDS: &[ExCommand] = &[ExCommand::new(
    "loadk[eymap]",
    takes!(ARG),
    load_keymap,
    "Make a language mapping of each line that follows in a 'keymap' file.",
)];

fn load_keymap(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if ed.context.script == 0 {
        bail!("E105: Using :loadkeymap not in a sourced file");
    }
    ed.load_keymap_lines(&call.arg)
}

/// What a command's name and its `<buffer>`-like arguments ask for.
struct Request<'a> {
    target: MapTarget,
    template: Mapping,
    unique: bool,
    /// `<special>`: key names count whatever 'cpoptions' says.
    special: bool,
    rest: &'a [u8],
}

fn parse<'a>(ed: &Editor, call: &'a Invocation) -> Result<Request<'a>> {
    let name = call.name.lossy();
    let abbreviation = name.contains("ab");
    let has_prefix = !["map", "nore", "un", "ab"].iter().any(|plain| name.starts_with(plain));
    let modes = match MapModes::parse(&call.name[..1]).filter(|_| has_prefix) {
        Some(_) if call.bang => bail!("E477: No ! allowed"),
        Some(modes) => modes,
        None if call.bang || abbreviation => MapModes::TYPING,
        None => MapModes::COMMANDS,
    };
    let mut template = Mapping::new(Vec::new(), MapAction::Keys(Vec::new()), ed.context);
    template.remap = if name.contains("nore") { Remap::No } else { Remap::Yes };
    let mut request = Request {
        target: MapTarget { modes, buffer: None, abbreviation },
        template,
        unique: false,
        special: false,
        rest: &call.arg,
    };
    while let Some(end) = request.rest.iter().position(|&byte| byte == b'>') {
        match &request.rest[..=end] {
            b"<buffer>" => request.target.buffer = Some(ed.buf().id),
            b"<nowait>" => request.template.nowait = true,
            b"<silent>" => request.template.silent = true,
            b"<script>" => request.template.remap = Remap::Script,
            b"<expr>" => request.template.expr = true,
            b"<unique>" => request.unique = true,
            b"<special>" => request.special = true,
            _ => break,
        }
        request.rest = skip_blanks(&request.rest[end + 1..]);
    }
    Ok(request)
}

/// The keys of a right-hand side as it is written.
pub fn right_side(ed: &Editor, written: &[u8]) -> Vec<Key> {
    if is_nothing(written) { Vec::new() } else { keys_of(ed, written) }
}

fn is_nothing(written: &[u8]) -> bool {
    written.eq_ignore_ascii_case(b"<nop>")
}

/// A side of a mapping, under the flags `B` and `<` of 'cpoptions'.
fn keys_of(ed: &Editor, written: &[u8]) -> Vec<Key> {
    if ed.option_has(opt::cpoptions, "<") && !ed.context.lua {
        return tenon_editor::keys::decode(written);
    }
    ed.parse_quoted_keys(written, !ed.option_has(opt::cpoptions, "B") && !ed.context.lua)
}

fn define(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let Request { target, template, unique, special, rest } = parse(ed, call)?;
    let keys_of = |ed: &Editor, text| if special { ed.parse_keys(text) } else { keys_of(ed, text) };
    let mut end = 0;
    while end < rest.len() && !is_blank(rest[end]) {
        end += if rest[end] == ctrl('v') as u8 { 2 } else { 1 };
    }
    let (lhs, written) = rest.split_at(end.min(rest.len()));
    let (lhs, written) = (keys_of(ed, lhs), skip_blanks(written));
    if written.is_empty() {
        return list(ed, target, &lhs);
    }
    if target.abbreviation && !is_abbreviation(ed, &lhs) {
        bail!("E474: Invalid argument");
    }
    ed.map(
        target,
        Mapping {
            lhs,
            action: MapAction::Keys(if is_nothing(written) { Vec::new() } else { keys_of(ed, written) }),
            written: written.into(),
            ..template
        },
        unique,
    )
}

/// It has no blank, and if it ends in a keyword character, all before that are keyword characters or none is.
fn is_abbreviation(ed: &Editor, lhs: &[Key]) -> bool {
    let is_word = |key: &Key| key.char().is_some_and(|c| ed.buf().keyword_chars.contains(c));
    let bases: Vec<Key> = lhs.iter().copied().filter(|key| !key.char().is_some_and(chars::is_combining)).collect();
    let Some((last, before)) = bases.split_last() else { return false };
    !lhs.iter().any(|key| matches!(key, Key::Char(' ' | '\t')))
        && (!is_word(last) || before.iter().all(is_word) || !before.iter().any(is_word))
}

fn remove(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let Request { target, rest, .. } = parse(ed, call)?;
    if rest.is_empty() {
        bail!("E474: Invalid argument");
    }
    let rest = if target.abbreviation { rest.trim_ascii_end() } else { rest };
    let mut keys = keys_of(ed, rest);
    while keys.pop_if(|last| target.abbreviation && matches!(last, Key::Char(' ' | '\t'))).is_some() {}
    // An abbreviation can be named by its text too, since typing its name on the command line expands it.
    let table = ed.map_table(target)?;
    let by_text = || {
        table
            .all(target.modes)
            .into_iter()
            .find(|(_, mapping)| target.abbreviation && mapping.written == rest)
            .map(|(_, mapping)| mapping.lhs.clone())
    };
    let lhs = if table.get(target.modes, &keys).is_some() { keys } else { by_text().unwrap_or(keys) };
    ed.unmap(target, &lhs)
}

fn clear(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let Request { target, rest, .. } = parse(ed, call)?;
    if !rest.is_empty() {
        bail!("E474: Invalid argument");
    }
    let all = ed.map_table(target)?.all(target.modes);
    all.iter()
        .try_for_each(|(modes, mapping)| ed.unmap(MapTarget { modes: *modes & target.modes, ..target }, &mapping.lhs))
}

/// As `maparg()` and listings show it.
pub fn right_side_text(mapping: &Mapping) -> String {
    match &mapping.action {
        MapAction::Keys(keys) if keys.is_empty() => "<Nop>".into(),
        MapAction::Keys(keys) => to_notation(keys, ""),
        MapAction::Func(func) => format!("<Function {}>", func.name()),
    }
}

fn list(ed: &mut Editor, target: MapTarget, start: &[Key]) -> Result<()> {
    let mut found = Vec::new();
    for buffer in [Some(ed.buf().id), None].into_iter().take(if target.buffer.is_some() { 1 } else { 2 }) {
        let all = ed.map_table(MapTarget { buffer, ..target })?.listing(target).into_iter();
        found.extend(
            all.filter(|(_, mapping)| mapping.lhs.starts_with(start) || start.starts_with(&mapping.lhs))
                .map(|entry| (entry, buffer.is_some())),
        );
    }
    if ed.is_capturing_messages() {
        // Scripts that read a listing count on the blank line above it.
        ed.echo("");
    }
    if found.is_empty() {
        ed.message(if target.abbreviation { "No abbreviation found" } else { "No mapping found" });
    }
    found.into_iter().for_each(|((modes, mapping), local)| show(ed, modes, &mapping, local));
    Ok(())
}

fn show(ed: &mut Editor, modes: MapModes, mapping: &Rc<Mapping>, local: bool) {
    const KEYS_WIDTH: usize = 12;
    let (lhs, rhs) = (to_notation(&mapping.lhs, " "), right_side_text(mapping));
    let description = &mapping.description;
    if ![lhs.as_bytes(), rhs.as_bytes(), description.as_bytes()]
        .iter()
        .any(|text| !text.is_empty() && ed.passes_filter(text))
    {
        return;
    }
    let gap = KEYS_WIDTH.saturating_sub(chars::str_width(lhs.as_bytes())).max(1);
    let remap = [' ', '*', '&'][mapping.remap as usize];
    ed.echo_chunks([
        Chunk::new(format!("{:3}", modes.letters()), ""),
        Chunk::new(lhs, "SpecialKey"),
        Chunk::new(format!("{:gap$}{remap}{}{rhs}", "", if local { '@' } else { ' ' }), ""),
    ]);
    if !mapping.description.is_empty() {
        ed.echo(format!("{:17}{}", "", mapping.description));
    }
    if let Some(origin) = ed.describe_origin(mapping.context) {
        ed.echo(origin);
    }
}
