//! Help tags: finding them in help files, keeping them in `tags`, and matching a topic.

use std::fs;
use std::path::{Path, PathBuf};
use tenon_sdk::{Host, Result, bail};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tag {
    pub name: String,
    pub file: PathBuf,
}

/// The `*targets*` of a help file, leaving out its examples.
fn targets(text: &str) -> Vec<&str> {
    let (mut targets, mut in_example) = (Vec::new(), false);
    for line in text.lines() {
        in_example &= line.is_empty() || line.starts_with([' ', '\t']);
        if !in_example {
            let starred = line.split_whitespace().filter_map(|word| word.strip_prefix('*')?.strip_suffix('*'));
            targets.extend(starred.filter(|name| !name.is_empty() && !name.contains(['*', '|'])));
            in_example = line
                .rsplit(' ')
                .next()
                .and_then(|last| last.strip_prefix('>'))
                .is_some_and(|language| language.chars().all(char::is_alphanumeric));
        }
    }
    targets
}

pub fn scan(host: &mut Host, folder: &Path) -> Vec<Tag> {
    let mut tags = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let file = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            tags.extend(scan(host, &file));
        } else if file.extension().is_some_and(|extension| extension == "txt") {
            let bytes = host.read_text(&file).unwrap_or_default();
            let text = String::from_utf8_lossy(&bytes);
            tags.extend(targets(&text).into_iter().map(|name| Tag { name: name.into(), file: file.clone() }));
        }
    }
    tags.sort();
    tags
}

/// A linked plugin is edited where it is, so nothing installs its tags anew.
fn is_stale(folder: &Path) -> bool {
    let time = |path: PathBuf| path.metadata().and_then(|file| file.modified()).ok();
    let is_text = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "txt");
    let texts = || fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_text);
    // The folder's own time shows that a file was renamed or removed.
    folder.parent().is_some_and(Path::is_symlink)
        && time(folder.join("tags"))
            .is_some_and(|made| texts().any(|text| time(text) >= Some(made)) || time(folder.into()) > Some(made))
}

/// From the folder's `tags`, or else from the help files themselves.
pub fn read(host: &mut Host, folder: &Path) -> Vec<Tag> {
    if is_stale(folder) && write(host, folder).is_err() {
        return scan(host, folder);
    }
    let Ok(bytes) = host.read_text(folder.join("tags")) else { return scan(host, folder) };
    let tag = |line: &str| {
        let mut fields = line.split('\t');
        Some(Tag {
            name: fields.next().filter(|name| !name.starts_with("!_TAG_"))?.into(),
            file: folder.join(fields.next()?),
        })
    };
    String::from_utf8_lossy(&bytes).lines().filter_map(tag).collect()
}

/// The text of the `tags` file of `folder`.
pub fn file_text(tags: &[Tag], folder: &Path) -> String {
    let line = |Tag { name, file }: &Tag| {
        format!(
            "{name}\t{}\t/*{}*\n",
            file.strip_prefix(folder).unwrap_or(file).display(),
            name.replace('\\', r"\\").replace('/', r"\/")
        )
    };
    tags.iter().map(line).collect()
}

/// Writes the folder's `tags`, and returns the tags that occur twice.
pub fn write(host: &mut Host, folder: &Path) -> Result<Vec<Tag>> {
    if !folder.is_dir() {
        bail!("E150: Not a directory: {}", folder.display());
    }
    let tags = scan(host, folder);
    let path = folder.join("tags");
    // A plugin may have brought a link of this name.
    let _ = fs::remove_file(&path);
    if let Err(cause) = fs::write(&path, file_text(&tags, folder)) {
        bail!("E152: Cannot open {} for writing: {cause}", path.display());
    }
    Ok(tags.windows(2).filter(|pair| pair[0].name == pair[1].name).map(|pair| pair[1].clone()).collect())
}

/// A key may be asked for as `^X`, as `<C-X>` or by itself, and `*`, `|` and a first `"` are spelt out.
pub fn in_manual_notation(topic: &str) -> String {
    let (mode, key) = topic.split_at(if topic.get(1..2) == Some("_") && topic.len() > 2 { 2 } else { 0 });
    let control = |letter: u8| format!("{mode}CTRL-{}", char::from(letter.to_ascii_uppercase()));
    match *key.as_bytes() {
        [b'^', letter] | [b'<', b'C' | b'c', b'-', letter, b'>'] => control(letter),
        [byte @ 1..=31] => control(byte + b'@'),
        [b'"', ..] => format!("{mode}quote{}", in_manual_notation(&key[1..])),
        _ => topic.replace('*', "star").replace('|', "bar"),
    }
}

/// How well a tag answers a topic; less is better.
pub fn rank(name: &str, topic: &str) -> Option<(u8, usize)> {
    let bare = name.trim_start_matches([':', '\'']).trim_end_matches(['\'', '(', ')']);
    let (lower_name, lower_topic) = (name.to_lowercase(), topic.to_lowercase());
    let tests = [
        name == topic,
        bare == topic,
        lower_name == lower_topic,
        bare.starts_with(topic),
        name.contains(topic),
        lower_name.contains(&lower_topic),
    ];
    Some(((0..).zip(tests).find(|(_, passes)| *passes)?.0, name.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn examples_and_arithmetic_hold_no_targets() {
        assert_eq!(targets("*one* a*b*c *two*\nSee: >\n  *three*\n<\n  *four*"), ["one", "two", "four"]);
    }

    #[test]
    fn an_exact_tag_beats_a_decorated_one_and_that_a_longer_one() {
        assert!(["sort", "sort()", "sorting", "unsorted"].map(|name| rank(name, "sort").unwrap()).is_sorted());
        assert_eq!(rank("other", "sort"), None);
    }
}
