//! What the user asks for, in the shell or in the editor.

use crate::source::Spec;
use tenon_sdk::{Result, bail};

pub const VERBS: [&str; 6] = ["add", "list", "remove", "rollback", "sync", "update"];
const USAGE: &str = "usage: add SOURCE [VERSION] | update [NAME...] | remove NAME... | list | sync | rollback\n\
                     options: --yes --force --offline --link --name=NAME --from=FILE --help";
const HELP: [(&str, &str); 6] = [
    (
        "add SOURCE [VERSION] [--yes] [--force] [--link] [--name=NAME] | add --from=FILE",
        "Installs a plugin from a git URL, owner/repo, a folder or an archive. VERSION is a branch, tag, commit or range.",
    ),
    ("update [NAME...] [--yes] [--force] [--offline]", "Moves plugins to the newest commit of their version."),
    ("remove NAME... [--force]", "Removes plugins. --force discards local changes."),
    ("list", "Shows each plugin's revision and source."),
    ("sync [--yes] [--force]", "Makes the installed plugins exactly those of the lockfile."),
    ("rollback [--force]", "Undoes the last update."),
];

/// The text that the words ask for with `--help`: that of their verb, or of all.
pub fn help(words: &[String]) -> Option<String> {
    words.iter().find(|word| matches!(word.as_str(), "--help" | "-h"))?;
    let verb = words.iter().find(|word| VERBS.contains(&word.as_str())).map_or("", String::as_str);
    let entries = HELP.iter().filter(|(usage, _)| usage.starts_with(verb));
    Some(entries.map(|(usage, effect)| format!("tenon --pack {usage}\n    {effect}")).collect::<Vec<_>>().join("\n"))
}

pub enum Request {
    Add(Vec<Spec>),
    /// No names stand for all.
    Update(Vec<String>),
    Remove(Vec<String>),
    Sync,
    /// Moves these, or all, to the revisions of the lockfile, and removes nothing.
    Restore(Vec<String>),
    Rollback,
    List,
}

pub struct Invocation {
    pub request: Request,
    /// Accept updates and build commands without asking.
    pub yes: bool,
    /// Discard local changes, and replace a plugin of the same name.
    pub force: bool,
    /// Use only what has been fetched.
    pub offline: bool,
}

impl Invocation {
    /// `read_spec` is [`Spec::new`] or [`Spec::typed`].
    pub fn parse(words: &[String], read_spec: fn(&str, Option<&str>, Option<&str>) -> Result<Spec>) -> Result<Self> {
        let (options, words): (Vec<&str>, Vec<&str>) =
            words.iter().map(String::as_str).partition(|word| word.starts_with('-'));
        let (mut yes, mut force, mut link, mut name, mut list) = (false, false, false, None, None);
        let mut offline = false;
        for option in options {
            match option.split_once('=').unwrap_or((option, "")) {
                ("--yes" | "-y", "") => yes = true,
                ("--force", "") => force = true,
                ("--offline", "") => offline = true,
                ("--link", "") => link = true,
                ("--name", given) => name = Some(given),
                ("--from", file) => list = Some(file),
                _ => bail!("unknown option {option}\n{USAGE}"),
            }
        }
        let owned = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
        let request = match (&words[..], list) {
            (["add"], Some(file)) => Request::Add(read_list(file)?),
            (["add", source, version @ ..], None) if version.len() < 2 => {
                let spec = read_spec(source, name, version.first().copied())?;
                Request::Add(vec![if link { spec.linked()? } else { spec }])
            }
            (["update", names @ ..], None) => Request::Update(owned(names)),
            (["remove", names @ ..], None) if !names.is_empty() => Request::Remove(owned(names)),
            (["sync"], None) => Request::Sync,
            (["rollback"], None) => Request::Rollback,
            (["list"], None) => Request::List,
            _ => bail!("{USAGE}"),
        };
        Ok(Self { request, yes, force, offline })
    }
}

/// Each line is `SOURCE [VERSION]`, or a `#` comment.
fn read_list(file: &str) -> Result<Vec<Spec>> {
    let text = match std::fs::read_to_string(file) {
        Ok(text) => text,
        Err(cause) => bail!("cannot read {file}: {cause}"),
    };
    let lines = text.trim_start_matches('\u{feff}').lines().map(split_words);
    let lines = lines.filter(|words| words.first().is_some_and(|first| !first.starts_with('#')));
    lines.map(|words| Spec::new(&words[0], None, words.get(1).map(String::as_str))).collect()
}

/// Splits at white space that no backslash precedes.
pub fn split_words(line: &str) -> Vec<String> {
    line.replace("\\ ", "\0").split_whitespace().map(|word| word.replace('\0', " ")).collect()
}
