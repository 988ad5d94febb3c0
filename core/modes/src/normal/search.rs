//! `/`, `?`, `n`, `*`, `gn` and `gd`.

use tenon_editor::mode::Visual;
use tenon_editor::search::{Offset, PatternUse, Seek};
use tenon_pattern::{Pattern, skip_pattern};

use super::{Command, Motion, cancelled};
use crate::cmdline::history::{self, HistoryKind};
use crate::cmdline::{self, Prompt};
use crate::motion::is_blank_line;
use crate::prelude::*;
use crate::typed;

/// The pattern that `text` starts with, and what follows its delimiter, if it has one.
pub fn split_pattern<'a>(ed: &Editor, text: &'a [u8], delimiter: u8) -> (Str, Option<&'a [u8]>) {
    let end = skip_pattern(text, delimiter, ed.flag(opt::magic));
    let source = if delimiter == b'?' {
        bstr::ByteSlice::replace(&text[..end], b"\\?", b"?").into()
    } else {
        text[..end].into()
    };
    (source, text.get(end + 1..))
}

pub fn parse_offset(text: &[u8]) -> (Offset, &[u8]) {
    let (make, rest): (fn(isize) -> Offset, _) = match text {
        [b'e', rest @ ..] => (Offset::End, rest),
        [b's' | b'b', rest @ ..] => (Offset::Start, rest),
        [b'+' | b'-' | b'0'..=b'9', ..] => (Offset::Lines, text),
        _ => return (Offset::None, text),
    };
    let signed = matches!(rest.first(), Some(b'+' | b'-'));
    let digits = rest[usize::from(signed)..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (number, after) = rest.split_at(usize::from(signed) + digits);
    let unit = if signed { 1 - 2 * isize::from(rest[0] == b'-') } else { 0 };
    (make(if digits == 0 { unit } else { show(number).to_string().parse::<i32>().unwrap_or(i32::MAX) as isize }), after)
}

fn stepped(ed: &Editor, from: Pos, distance: isize) -> (Pos, bool) {
    let mut at = Walker::new(ed.buf().text(), from);
    let completed =
        (0..distance.unsigned_abs()).all(|_| at.step_char(Direction::forward_if(distance > 0)) != Step::Stuck);
    (at.pos(), completed)
}

/// Where the `count`th match from `from` puts the cursor, and whether the search wrapped.
fn find(
    ed: &Editor,
    pattern: &Pattern,
    mut from: Pos,
    seek: Seek,
    offset: Offset,
    count: usize,
) -> Result<Option<(Pos, bool)>> {
    if let Some((first, last)) = ed.win().closed_fold(from.line) {
        from = if seek.forward { Pos::new(last, Pos::MAX_COL) } else { Pos::new(first, 0) };
    } else if let Offset::Start(distance) | Offset::End(distance) = offset {
        // Start from the match that the cursor is an offset of, so as not to find it again.
        from = match stepped(ed, from, -distance) {
            (pos, true) => pos,
            _ => Pos::new(if distance > 0 { 0 } else { ed.line_count() + 1 }, 0),
        };
    }
    let mut wrapped = false;
    for _ in 0..count {
        let Some(found) = ed.seek(pattern, from, Seek { to_end: matches!(offset, Offset::End(_)), ..seek })? else {
            return Ok(None);
        };
        (from, wrapped) = (found.pos, wrapped || found.wrapped);
    }
    let pos = match offset {
        Offset::None => from,
        Offset::Lines(distance) => Pos::new(from.line.saturating_add_signed(distance).clamp(1, ed.line_count()), 0),
        Offset::Start(distance) | Offset::End(distance) => stepped(ed, from, distance).0,
    };
    Ok(Some((pos, wrapped)))
}

/// Searches for the last pattern, with the last offset.
fn search_from(ed: &mut Editor, from: Pos, forward: bool, count: usize) -> Result<Pos> {
    let (pattern, source) = (ed.last_pattern()?, ed.search.pattern.clone());
    let seek = Seek { forward, wraps: ed.flag(opt::wrapscan), ..Seek::default() };
    ed.preserve_for_caller();
    ed.set_vvar("hlsearch", Value::flag(ed.flag(opt::hlsearch)));
    let (pos, wrapped) =
        find(ed, &pattern, from, seek, ed.search.last.offset, count)?.ok_or_else(|| seek.not_found(&source))?;
    if ed.typeahead.is_empty() && !ed.typeahead.last_silent && !ed.is_silent() {
        announce(ed, pos, forward, wrapped)?;
    }
    if wrapped {
        ed.fire(Event::SearchWrapped)?;
    }
    Ok(pos)
}

/// Shows what was searched for, and how many matches there are if 'shortmess' allows.
fn announce(ed: &mut Editor, found: Pos, forward: bool, wrapped: bool) -> Result<()> {
    let (delimiter, counts) = (if forward { '/' } else { '?' }, !ed.option_has(opt::shortmess, "S"));
    let signed = |distance: isize| if distance == 0 { String::new() } else { format!("{distance:+}") };
    let offset = match ed.search.last.offset {
        Offset::None | Offset::Start(0) => String::new(),
        Offset::Lines(distance) => format!("{delimiter}{distance:+}"),
        Offset::Start(distance) => format!("{delimiter}s{}", signed(distance)),
        Offset::End(distance) => format!("{delimiter}e{}", signed(distance)),
    };
    let mut text = ed.shortened(format!("{delimiter}{}{offset}", ed.search.pattern).as_bytes()).to_string();
    if counts {
        let (most, pattern) = (ed.number(opt::maxsearchcount), ed.last_pattern()?);
        let count = ed.count_matches(&pattern, found, most)?;
        let shown = |number: i64| if number <= most { number.to_string() } else { format!(">{most}") };
        let mark = if wrapped && !ed.option_has(opt::shortmess, "s") { "W " } else { "" };
        text = with_count(ed, &text, &format!("{mark}[{}/{}]", shown(count.current), shown(count.total)));
    }
    ed.release_messages();
    if wrapped && !counts && !ed.option_has(opt::shortmess, "s") {
        let text =
            if forward { "search hit BOTTOM, continuing at TOP" } else { "search hit TOP, continuing at BOTTOM" };
        ed.brief_message(tenon_editor::messages::Chunk::new(text, "WarningMsg"), Editor::shortened);
    } else {
        ed.echo(text);
        ed.messages.area.is_fresh = counts;
    }
    Ok(())
}

/// `text` in a row of blanks that ends in `count`. Where those cannot hold any count, their middle is cut.
fn with_count(ed: &Editor, text: &str, count: &str) -> String {
    const ROOM_FOR_COUNT: usize = 18;
    let blanks = ed.message_room().saturating_sub(1 + chars::str_width(text.as_bytes())).max(ROOM_FOR_COUNT);
    let row = ed.shortened(format!("{text}{:blanks$}", "").as_bytes()).to_string();
    row[..row.floor_char_boundary(row.len().saturating_sub(count.len()))].to_owned() + count
}

fn arrive(ed: &mut Editor, pos: Pos, offset: Offset) -> Motion {
    ed.push_jump();
    ed.set_cursor(pos);
    ed.open_fold_for("search");
    let kind = if matches!(offset, Offset::Lines(_)) { Kind::Lines } else { Kind::Chars };
    Motion { kind, inclusive: matches!(offset, Offset::End(_)), ..Motion::JUMP }
}

/// Runs what was typed after `/` or `?`: a pattern, an offset, and perhaps `;` and another search.
fn search_typed(ed: &mut Editor, mut text: &[u8], mut delimiter: u8, count: usize) -> Result<(Pos, Offset)> {
    let mut pos = ed.cursor();
    loop {
        let (source, rest) = split_pattern(ed, text, delimiter);
        let (offset, rest) = parse_offset(rest.unwrap_or_default());
        let source = if source.is_empty() { ed.search.pattern.clone() } else { source };
        if !text.is_empty() {
            ed.remember_pattern(source, PatternUse::Search);
            ed.last_search_mut().offset = offset;
        }
        pos = search_from(ed, pos, delimiter == b'/', count)?;
        match *rest {
            [b';', next @ (b'/' | b'?'), ref more @ ..] => (delimiter, text) = (next, more),
            [b';', ..] => bail!("E386: Expected '?' or '/'  after ';'"),
            _ => return Ok((pos, ed.search.last.offset)),
        }
    }
}

/// `/` and `?`
pub fn search(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let prompt = Prompt { count: command.count(), ..Prompt::of_kind(command.char()) };
    let text = cmdline::read(ed, prompt)?.ok_or_else(cancelled)?;
    command.keys.extend(typed::literal_keys(&typed::keys_of_text(&text)).into_iter().chain([Key::ENTER]));
    let kept = ed.modifiers.has(Modifier::KEEPPATTERNS).then(|| (ed.search.pattern.clone(), ed.search.last.clone()));
    if kept.is_none() {
        ed.preserve_for_caller();
        ed.set_vvar("searchforward", Value::flag(command.is("/")));
    }
    ed.win_mut().wanted_column = None;
    let found = search_typed(ed, &text, command.char() as u8, command.count());
    if let Some(kept) = kept {
        (ed.search.pattern, ed.search.last) = kept;
    }
    if ed.has_cpo("o") && matches!(ed.search.last.offset, Offset::Lines(_)) {
        ed.last_search_mut().offset = Offset::None;
    }
    found.map(|(pos, offset)| arrive(ed, pos, offset))
}

fn is_last_forward(ed: &Editor) -> bool {
    ed.vvar("searchforward").to_bool().unwrap_or(true)
}

/// `n` and `N`
pub fn again(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (cursor, forward) = (ed.cursor(), is_last_forward(ed) == command.is("n"));
    ed.win_mut().wanted_column = None;
    let mut pos = search_from(ed, cursor, forward, command.count())?;
    let came_round = command.count() > 1 && pos == cursor;
    if ed.clamp(pos) == cursor && !came_round && !matches!(ed.search.last.offset, Offset::Lines(_)) {
        // An offset, or a match at the end of the line, has led back to the cursor.
        pos = search_from(ed, cursor, forward, command.count() + 1)?;
    }
    Ok(arrive(ed, pos, ed.search.last.offset))
}

/// A pattern that matches `word` literally, and as a whole word if `whole`.
fn literal_pattern(ed: &Editor, word: &[u8], delimiter: u8, whole: bool) -> Str {
    let mut special = if ed.flag(opt::magic) { b"/.*~[^$\\".to_vec() } else { b"/^$\\".to_vec() };
    special.retain(|&byte| byte != b'/' || delimiter == b'/');
    let is_keyword = |c| whole && ed.buf().keyword_chars.contains(c);
    let before: &[u8] = if is_keyword(chars::decode(word).0) { b"\\<" } else { b"" };
    let after: &[u8] = if is_keyword(chars::decode_last(word).0) { b"\\>" } else { b"" };
    Str::concat(&[before, &tenon_editor::files::path::escape(word, &special), after])
}

fn remember_word(ed: &mut Editor, source: Str, forward: bool) {
    history::add(ed, HistoryKind::Search, &source);
    ed.set_search_pattern(source);
    ed.last_search_mut().ignores_smartcase = true;
    ed.set_vvar("searchforward", Value::flag(forward));
}

/// `*`, `#`, `g*` and `g#`
pub fn word(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (col, word) = ed.word_at_cursor(false).ok_or_else(|| error!("E348: No string under cursor"))?;
    let forward = command.is("*");
    remember_word(ed, literal_pattern(ed, &word, if forward { b'/' } else { b'?' }, command.prefix.is_none()), forward);
    ed.push_jump();
    ed.place_col(col);
    let pos = search_from(ed, ed.cursor(), forward, command.count())?;
    ed.set_cursor(pos);
    ed.open_fold_for("search");
    Ok(Motion::JUMP)
}

/// `gn` and `gN`
pub fn select_match(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (pattern, forward, exclusive) = (ed.last_pattern()?, command.is("n"), ed.selection_is("exclusive"));
    let seek = Seek { forward, wraps: ed.flag(opt::wrapscan), to_end: forward, ..Seek::default() };
    let (mut from, mut found) = (ed.cursor(), None);
    if exclusive && ed.visual.is_some_and(|visual| visual.anchor < from) {
        from = ed.walker().after(Walker::back).pos();
    }
    if forward && ed.visual.is_some_and(|visual| visual.anchor > from) {
        // The match that a backward selection starts with is behind it.
        from = ed.match_in_line(&pattern, from)?.filter(|own| own.start == from).map_or(from, |own| own.end);
    }
    for index in 0..command.count() {
        let next = ed
            .seek(&pattern, from, Seek { accepts_start: index == 0 && ed.visual.is_none(), ..seek })?
            .ok_or_else(Error::failed)?;
        (from, found) = (next.pos, Some(next.matched));
    }
    let matched = found.ok_or_else(Error::failed)?;
    let last = if exclusive {
        matched.end
    } else {
        Walker::new(ed.buf().text(), matched.end).after(Walker::back).pos().max(matched.start)
    };
    let stays_backward = ed
        .visual
        .is_some_and(|visual| visual.anchor > ed.cursor() && visual.anchor >= last && matched.start > ed.cursor());
    let (anchor, cursor) = if forward && !stays_backward { (matched.start, last) } else { (last, matched.start) };
    ed.visual =
        Some(Visual { anchor: ed.visual.map_or(anchor, |visual| visual.anchor), kind: Kind::Chars, select: false });
    ed.place(cursor);
    ed.open_fold_for("search");
    Ok(Motion::INCLUSIVE)
}

/// Where `word` is first mentioned: in the function around the cursor if `local`, and otherwise in the buffer.
pub fn find_declaration(ed: &mut Editor, word: &[u8], local: bool) -> Result<Option<Pos>> {
    let pattern = ed.pattern(&literal_pattern(ed, word, b'/', true), ed.flag(opt::ignorecase))?;
    let comments = crate::format::comments_if(ed, true);
    let body = (1..if local { ed.cursor().line } else { 1 }).rfind(|&line| ed.line(line).starts_with(b"{"));
    let first = body.and_then(|body| (1..body).rev().find(|&line| is_blank_line(&ed.line(line)))).unwrap_or(1);
    for line in first..=ed.cursor().line {
        if let Some(found) =
            ed.match_in_line(&pattern, Pos::new(line, 0))?.filter(|_| comments.leader(&ed.line(line)).is_none())
        {
            return Ok(Some(found.start));
        }
    }
    Ok(None)
}

/// `gd` and `gD`
pub fn declaration(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (_, word) = ed.word_at_cursor(false).ok_or_else(|| error!("E349: No identifier under cursor"))?;
    let found = find_declaration(ed, &word, command.is("d"))?.ok_or_else(Error::failed)?;
    remember_word(ed, literal_pattern(ed, &word, b'/', true), true);
    Ok(arrive(ed, found, Offset::None))
}
