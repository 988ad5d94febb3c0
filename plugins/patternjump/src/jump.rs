//! One jump: choose the rules, gather their stops, show them and move.

use crate::rules::{self, Direction, Rule};
use crate::search::{Search, Text};
use crate::settings::{self, Settings};
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;
use tenon_sdk::{Buffer, Host, Listener, Pattern, PatternOptions, Position, Result, Value, Window, bail, dict, list};

#[derive(Default)]
struct Cache(HashMap<(Buffer, u8, Direction), Rc<[Rule]>>);

#[derive(Clone, Copy)]
struct Stop<'a> {
    at: Position,
    rule: &'a Rule,
}

impl Stop<'_> {
    fn describe(&self) -> Value {
        list![list![self.at.line, self.at.column + 1], &self.rule.pattern, self.rule.kind.name]
    }
}

pub fn forget_cache(host: &mut Host) {
    let buffer = host.current_buffer();
    host.state::<Cache>().borrow_mut().0.retain(|key, _| key.0 != buffer);
}

/// The arguments are the mode, then optionally the patterns, the count and the options.
pub fn run(host: &mut Host, direction: Direction, arguments: &Value) -> Result<Value> {
    let &[mode @ (b'n' | b'x' | b'o' | b'i' | b'c')] = &**arguments[0].bytes() else {
        bail!("patternjump: the mode must be n, x, o, i or c");
    };
    let typing = matches!(mode, b'i' | b'c');
    let settings = Settings::read(host, &arguments[3])?;
    let count = match arguments[2].size() {
        _ if typing => 1,
        0 => host.count()?.unwrap_or(1),
        given => given,
    };
    let rules = choose_rules(host, &arguments[1], mode, direction, &settings)?;
    let (text, cursor) = if mode == b'c' {
        let cursor = Position::new(1, host.call("getcmdpos", ())?.size().saturating_sub(1));
        (Text::CommandLine(host.call("getcmdline", ())?.bytes().into()), cursor)
    } else {
        (Text::Buffer(host.current_buffer()), Window::CURRENT.cursor(host)?)
    };
    let deadline = settings.timeout.map(|timeout| Instant::now() + timeout);
    let search = Search { text, cursor, direction, between_characters: typing, deadline };
    let candidates = gather(host, &search, &rules, count, &settings)?;
    let destination = nth_nearest(&search, &candidates, count);

    if settings.debug {
        list_candidates(host, &candidates)?;
    }
    if let Some(stop) = destination.filter(|_| settings.moves) {
        go_to(host, mode, stop)?;
    }
    if settings.highlight && !matches!(mode, b'o' | b'c') {
        highlight(host, &candidates)?;
    }
    if !settings.reports {
        return Ok("".into());
    }
    Ok(dict! {
        "destination" => destination.map_or_else(|| list![list![-1, -1], "", ""], |stop| stop.describe()),
        "candidates" => candidates.iter().map(Stop::describe).collect::<Value>(),
    })
}

fn choose_rules(
    host: &mut Host,
    given: &Value,
    mode: u8,
    direction: Direction,
    settings: &Settings,
) -> Result<Rc<[Rule]>> {
    let is_given = matches!(given, Value::List(_) | Value::Dict(_)) && given.is_truthy();
    let (cache, key) = (host.state::<Cache>(), (host.current_buffer(), mode, direction));
    let caching = settings.caching && !is_given;
    if let Some(rules) = cache.borrow().0.get(&key).filter(|_| caching) {
        return Ok(rules.clone());
    }
    let current = host.eval(&format!("[&filetype,{}]", settings::lookup("patterns")))?;
    let patterns = match &current[1] {
        _ if is_given => given,
        Value::Null => &rules::defaults(),
        configured => configured,
    };
    let rules: Rc<[Rule]> = rules::select(patterns, current[0].bytes(), mode, direction).into();
    if caching {
        cache.borrow_mut().0.insert(key, rules.clone());
    }
    Ok(rules)
}

fn gather<'a>(
    host: &mut Host,
    search: &Search,
    rules: &'a [Rule],
    count: usize,
    settings: &Settings,
) -> Result<Vec<Stop<'a>>> {
    let options = PatternOptions { ignore_case: settings.ignore_case, ..Default::default() };
    let mut candidates = Vec::new();
    for rule in rules {
        // Unless they are to be shown, stops beyond the best so far are of no use.
        let enough = ordered(search, &candidates).get(count - 1).map(|stop| stop.at);
        let limit = enough.filter(|_| !settings.reports && !settings.highlight);
        let pattern = Pattern::with_options(host, &rule.pattern, options)?;
        candidates.extend(search.stops(host, rule, &pattern, count, limit)?.into_iter().map(|at| Stop { at, rule }));
    }
    Ok(candidates)
}

/// Nearest first, each place once; where two rules meet, the inclusive one counts.
fn ordered<'a>(search: &Search, candidates: &[Stop<'a>]) -> Vec<Stop<'a>> {
    let mut stops = candidates.to_vec();
    stops.sort_by(|one, other| {
        let nearer = search.is_nearer(other.at, one.at).cmp(&search.is_nearer(one.at, other.at));
        nearer.then(other.rule.kind.inclusive.cmp(&one.rule.kind.inclusive))
    });
    stops.dedup_by_key(|stop| stop.at);
    stops
}

/// A count that is too large goes as far as there are stops.
fn nth_nearest<'a>(search: &Search, candidates: &[Stop<'a>], count: usize) -> Option<Stop<'a>> {
    ordered(search, candidates).into_iter().take(count).next_back()
}

fn go_to(host: &mut Host, mode: u8, stop: Stop<'_>) -> Result<()> {
    if mode == b'c' {
        return host.call("setcmdpos", (stop.at.column + 1,)).map(drop);
    }
    if stop.rule.kind.inclusive {
        host.execute("normal! v")?;
    }
    Window::CURRENT.set_cursor(host, stop.at)
}

fn list_candidates(host: &mut Host, candidates: &[Stop<'_>]) -> Result<()> {
    host.message("patternjump debug mode")?;
    candidates.iter().try_for_each(|Stop { at, rule }| {
        host.message(format!("{}, {}, '{}', {}", at.line, at.column + 1, rule.pattern, rule.kind.name))
    })
}

/// Marks the stops until the cursor next moves.
fn highlight(host: &mut Host, candidates: &[Stop<'_>]) -> Result<()> {
    let (window, landed) = (host.current_window(), Window::CURRENT.cursor(host)?);
    let mark = |stop: &Stop<'_>| {
        host.call("matchadd", ("IncSearch", format!(r"\%{}l\%{}c.", stop.at.line, stop.at.column + 1)))
    };
    let marks = candidates.iter().map(mark).collect::<Result<Vec<_>>>()?;
    clear_after_move(host, window, landed, marks.into())
}

fn clear_after_move(host: &mut Host, window: Window, landed: Position, marks: Rc<[Value]>) -> Result<()> {
    let listener = Listener::new(&["CursorMoved", "CursorMovedI"]).once();
    host.on(listener, move |host, _| {
        if window.cursor(host).is_ok_and(|cursor| cursor == landed) {
            return clear_after_move(host, window, landed, marks.clone());
        }
        for mark in marks.iter() {
            // The window or the match may be gone already.
            let _ = host.call("matchdelete", (mark, window));
        }
        Ok(())
    })
    .map(drop)
}
