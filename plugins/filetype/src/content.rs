//! Runs the sections of `rules/content.txt`.

use crate::detect::Subject;
use tenon_sdk::{BString, ByteSlice, Host, Pattern, Result, Scope, bail, bstr};

const RULES: &str = include_str!("../rules/content.txt");
/// How far `text`, `code` and `head` look.
const HEAD_LINES: usize = 20;

/// The type that an answer of any table stands for.
pub fn resolve(host: &mut Host, subject: &Subject<'_>, answer: &str) -> Result<Option<String>> {
    match answer.strip_prefix('?') {
        Some(section) => decide(host, subject, section),
        None => Ok((answer != "-").then(|| answer.to_owned())),
    }
}

pub fn decide(host: &mut Host, subject: &Subject<'_>, name: &str) -> Result<Option<String>> {
    let Some((header, rules)) = section(name) else { bail!("there are no content rules named {name}") };
    let (default, variable) = header.split_once(' ').unwrap_or((header, ""));
    if let Some(chosen) = chosen_by_user(host, variable)? {
        return Ok(Some(chosen));
    }
    for rule in rules {
        let [answer, place, pattern] = rule.splitn(3, ' ').collect::<Vec<_>>()[..] else { bail!("bad rule: {rule}") };
        let (lines, pattern) = (lines_at(host, subject, place)?, Pattern::new(host, pattern)?);
        let Some(group) = first_match(host, &pattern, &lines)? else { continue };
        match answer.strip_prefix("g:") {
            Some(variable) => match chosen_by_user(host, variable)? {
                None => continue,
                chosen => return Ok(chosen),
            },
            None if answer == "=" => return Ok(Some(group)),
            None => return resolve(host, subject, answer),
        }
    }
    resolve(host, subject, default)
}

/// What follows the name in a section's header, and its rules.
pub fn section(name: &str) -> Option<(&'static str, impl Iterator<Item = &'static str>)> {
    let title = format!("[{name}] ");
    let starts_line = |&at: &usize| at == 0 || RULES[..at].ends_with('\n');
    let start = RULES.as_bytes().find_iter(&title).find(starts_line)? + title.len();
    let mut lines = RULES[start..].lines();
    Some((lines.next()?, lines.take_while(|line| !line.is_empty())))
}

fn chosen_by_user(host: &mut Host, variable: &str) -> Result<Option<String>> {
    if variable.is_empty() {
        return Ok(None);
    }
    let chosen = host.variable(Scope::Global, variable)?;
    Ok(match (variable, &*chosen.text()) {
        (_, "") => None,
        ("tex_flavor", "plain") => Some("plaintex".to_owned()),
        ("tex_flavor", "latex") => Some("tex".to_owned()),
        (_, name) => Some(name.to_owned()),
    })
}

fn lines_at(host: &mut Host, subject: &Subject<'_>, place: &str) -> Result<Vec<BString>> {
    let first_where = |lines: Vec<BString>, wanted: fn(&[u8]) -> bool| {
        lines.into_iter().find(|line| wanted(line.trim_ascii())).into_iter().collect()
    };
    Ok(match place {
        "path" => vec![subject.path.into()],
        "last" => {
            let last = subject.line_count(host)?.max(1);
            subject.lines(host, last, 1)?
        }
        "head" => vec![bstr::join(" ", subject.lines(host, 1, HEAD_LINES)?).into()],
        "text" => first_where(subject.lines(host, 1, HEAD_LINES)?, |line| !line.is_empty()),
        "code" => first_where(subject.lines(host, 1, HEAD_LINES)?, |line| !matches!(line, [] | [b'%', ..])),
        count => subject.lines(host, 1, count.parse()?)?,
    })
}

/// If a line matches, the text of the pattern's first group there, which may be empty.
pub fn first_match(host: &mut Host, pattern: &Pattern, lines: &[BString]) -> Result<Option<String>> {
    for line in lines {
        if let Some(found) = pattern.find(host, line, 0)? {
            let group = found.group(1).and_then(|span| line.get(span.start.column..span.end.column));
            return Ok(Some(group.unwrap_or_default().to_str_lossy().into_owned()));
        }
    }
    Ok(None)
}
