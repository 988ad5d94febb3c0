//! Searching the buffer from a script.

use std::time::{Duration, Instant};

use tenon_editor::search::{Found, Seek};
use tenon_editor::{Args, Builtin, Editor, Error, Pos, Result, Str, Value, dict, list, opt};
use tenon_modes::motion::Direction;
use tenon_modes::motion::find::CharSearch;
use tenon_modes::normal::search::find_declaration;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(1..=5, search, "search({pattern} [, {flags} [, {stopline} [, {timeout} [, {skip}]]]]): go to a match; its line, or 0.").types("(string, string, number, number, func|string|number|bool): number"),
    Builtin::new(1..=5, searchpos, "searchpos({pattern} [, {flags} [, {stopline} [, {timeout} [, {skip}]]]]): search(), giving [line, col].").types("(string, string, number, number, func|string|number|bool): list<number>"),
    Builtin::new(3..=7, |ed, args| Ok(pair(ed, args)?.0.into()), "searchpair({start}, {middle}, {end} [, {flags} [, {skip} [, {stopline} [, {timeout}]]]]): go to the other part of a nesting pair.").types("(string, string, string, string, func|string|number|bool, number, number): number"),
    Builtin::new(3..=7, |ed, args| Ok(position(pair(ed, args)?.1)), "searchpairpos({start}, {middle}, {end} [, {flags} [, {skip} [, {stopline} [, {timeout}]]]]): searchpair(), giving [line, col].").types("(string, string, string, string, func|string|number|bool, number, number): list<number>"),
    Builtin::new(0..=1, searchcount, "searchcount([{options}]): how many matches the last search has, and which the cursor is at.").types("(dict): dict"),
    Builtin::new(1..=3, searchdecl, "searchdecl({name} [, {global} [, {thisblock}]]): go to a declaration, as `gd` does; 1 on failure.").types("(string, bool, bool): number"),
    Builtin::new(0..=0, getcharsearch, "getcharsearch(): what `;` repeats.").types("(): dict"),
    Builtin::new(1..=1, setcharsearch, "setcharsearch({dict}): change what `;` repeats.").types("(dict): void"),
    Builtin::new(0..=0, last_match, "nvim__last_match(): the line breaks in the last match of search(), and the byte offset of its end.").types("(): any"),
];

#[derive(Default)]
struct LastMatch(Option<(Pos, Pos)>);

fn last_match(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(ed
        .state::<LastMatch>()
        .0
        .map_or(list![0, 0], |(start, end)| list![end.line.saturating_sub(start.line), end.col]))
}

struct Request {
    flags: Str,
    seek: Seek,
    skip: Option<Value>,
    deadline: Option<Instant>,
}

impl Request {
    fn new(
        ed: &Editor,
        flags: Str,
        allowed: &[u8],
        (stop_line, timeout): (i64, i64),
        skip: Option<&Value>,
    ) -> Result<Request> {
        let has = |flag| flags.contains(&flag);
        if !flags.iter().all(|flag| allowed.contains(flag)) || has(b'n') && has(b's') {
            return Err(Error::invalid_argument(&flags));
        }
        if stop_line.min(timeout) < 0 {
            return Err(Error::invalid_argument(stop_line.min(timeout).to_string().as_bytes()));
        }
        let wraps =
            flags.iter().rfind(|flag| b"wW".contains(flag)).map_or(ed.flag(opt::wrapscan), |&flag| flag == b'w');
        let seek = Seek {
            forward: !has(b'b'),
            wraps: wraps && !has(b'r'),
            accepts_start: has(b'c'),
            to_end: has(b'e'),
            from_column: has(b'z'),
            stop_line: (stop_line > 0).then_some(stop_line as usize),
        };
        skip.filter(|skip| !matches!(skip, Value::Func(_))).map(Value::to_str).transpose()?;
        let skip = skip.filter(|skip| {
            matches!(skip, Value::Func(_)) || skip.to_str().is_ok_and(|text| !text.is_empty() && text != "0")
        });
        let deadline = Instant::now().checked_add(Duration::from_millis(timeout as u64)).filter(|_| timeout > 0);
        Ok(Request { flags, seek, skip: skip.cloned(), deadline })
    }

    fn is_overdue(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn skips(&self, ed: &mut Editor, at: Pos) -> Result<bool> {
        let Some(skip) = &self.skip else { return Ok(false) };
        let cursor = std::mem::replace(&mut ed.win_mut().cursor, at);
        let verdict = if let Value::Func(function) = skip { function.call(ed, &[]) } else { ed.eval(skip.to_str()?) };
        ed.win_mut().cursor = cursor;
        tenon_vimscript::truth(&verdict?, ed.context.vim9)
    }

    fn arrive(&self, ed: &mut Editor, pos: Pos) {
        if self.has(b's') {
            ed.push_jump();
        }
        if !self.has(b'n') {
            ed.set_cursor(pos);
        }
    }
}

fn position(pos: Option<Pos>) -> Value {
    pos.map_or(list![0, 0], |pos| list![pos.line, pos.col + 1])
}

/// 1 for the whole pattern, or one more than the first group that matched.
fn submatch_number(found: &Found) -> usize {
    (1..=9).find(|&group| found.matched.group(group).is_some()).map_or(1, |group| group + 1)
}

fn find(ed: &mut Editor, args: Args) -> Result<(Option<Found>, bool)> {
    let request = Request::new(ed, args.string(1)?, b"bcenpswWz", (args.number(2)?, args.number(3)?), args.get(4))?;
    let source = args.string(0)?;
    let pattern = if source.is_empty() { ed.last_pattern()? } else { ed.typed_pattern(&source)? };
    let (mut from, mut seek, mut first) = (ed.cursor(), request.seek, None);
    while let Some(found) = ed.seek(&pattern, from, seek)?.filter(|found| Some(found.pos) != first) {
        if !request.skips(ed, found.pos)? {
            request.arrive(ed, found.pos);
            ed.state::<LastMatch>().0 = found.matched.group(0);
            return Ok((Some(found), request.has(b'p')));
        } else if request.is_overdue() {
            break;
        }
        (from, seek.accepts_start, first) = (found.pos, false, first.or(Some(found.pos)));
    }
    Ok((None, request.has(b'p')))
}

fn search(ed: &mut Editor, args: Args) -> Result<Value> {
    let (found, wants_submatch) = find(ed, args)?;
    Ok(found.map_or(0, |found| if wants_submatch { submatch_number(&found) } else { found.pos.line }).into())
}

fn searchpos(ed: &mut Editor, args: Args) -> Result<Value> {
    let (found, wants_submatch) = find(ed, args)?;
    let result = position(found.as_ref().map(|found| found.pos));
    if let (Value::List(list), true) = (&result, wants_submatch) {
        list.push(found.as_ref().map_or(0, submatch_number));
    }
    Ok(result)
}

/// What `searchpair()` returns, and the position of the match.
fn pair(ed: &mut Editor, args: Args) -> Result<(usize, Option<Pos>)> {
    let request = Request::new(ed, args.string(3)?, b"bcmnrswWz", (args.number(5)?, args.number(6)?), args.get(4))?;
    let (start, middle, end) = (args.string(0)?, args.string(1)?, args.string(2)?);
    let ends = Str::concat(&[b"\\m\\(", &start, b"\\m\\)\\|\\(", &end, b"\\m\\)"]);
    let all = if middle.is_empty() { ends.clone() } else { Str::concat(&[&ends, b"\\|\\(", &middle, b"\\m\\)"]) };
    let (ends, all) = (ed.typed_pattern(&ends)?, ed.typed_pattern(&all)?);
    // The group of {end} comes after those that {start} has of its own.
    let end_group = 2 + ed.pattern(&start, false)?.group_count();
    let (mut from, mut seek, mut first) = (ed.cursor(), request.seek, None);
    let (mut depth, mut count, mut last) = (0, 0, None);
    while let Some(found) =
        ed.seek(if depth == 0 { &all } else { &ends }, from, seek)?.filter(|found| Some(found.pos) != first)
    {
        (from, seek.accepts_start, first) = (found.pos, false, first.or(Some(found.pos)));
        if depth > 0 && request.is_overdue() {
            break;
        } else if request.skips(ed, found.pos)? {
            continue;
        }
        if found.matched.group(if seek.forward { 1 } else { end_group }).is_some() {
            depth += 1;
        } else if depth > 0 {
            depth -= 1;
        } else {
            (count, last) = (count + 1, Some(found.pos));
            if !request.has(b'r') {
                break;
            }
        }
    }
    last.into_iter().for_each(|pos| request.arrive(ed, pos));
    Ok((if request.has(b'm') { count } else { last.map_or(0, |pos| pos.line) }, last))
}

fn searchcount(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(0)?;
    let limit = options.number("maxcount")?.unwrap_or(ed.number(opt::maxsearchcount));
    let pattern = match options.string("pattern")? {
        Some(source) => ed.typed_pattern(&source)?,
        None if ed.search.pattern.is_empty() => return Ok(dict! {}.into()),
        None => ed.last_pattern()?,
    };
    let at = match options.get("pos") {
        Some(Value::List(pos)) if pos.len() == 3 => {
            Pos::new(Args(&pos.to_vec()).number(0)? as usize, (Args(&pos.to_vec()).number(1)?.max(1) - 1) as usize)
        }
        Some(_) => return Err(Error::invalid_argument(b"pos")),
        None => ed.cursor(),
    };
    let tenon_editor::search::MatchCount { total, current, is_exact: exact } = ed.count_matches(&pattern, at, limit)?;
    let incomplete = if limit > 0 && total > limit { 2 } else { 0 };
    Ok(dict! { "current" => current, "total" => total, "exact_match" => Value::flag(exact), "incomplete" => incomplete, "maxcount" => limit }.into())
}

fn searchdecl(ed: &mut Editor, args: Args) -> Result<Value> {
    let found = find_declaration(ed, &args.string(0)?, !args.flag(1)?)?;
    Ok(Value::flag(found.map(|pos| ed.set_cursor(pos)).is_none()))
}

fn getcharsearch(ed: &mut Editor, _: Args) -> Result<Value> {
    let last = CharSearch::of(ed);
    Ok(dict! { "char" => &last.target, "forward" => Value::flag(last.direction.is_forward()), "until" => Value::flag(last.until) }.into())
}

fn setcharsearch(ed: &mut Editor, args: Args) -> Result<Value> {
    let (given, last) = (args.dict(0)?, CharSearch::of(ed));
    last.target = given.string("char")?.unwrap_or(last.target.clone());
    last.direction = given.number("forward")?.map_or(last.direction, |forward| Direction::forward_if(forward != 0));
    last.until = given.number("until")?.map_or(last.until, |until| until != 0);
    Ok(0.into())
}
