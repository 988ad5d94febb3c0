//! tenon's own help files, made from the API table and from the Markdown pages when they are first needed.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use tenon_sdk::{ByteSlice, Host, Result, Value};

const WIDTH: usize = 78;
const TARGETS_PER_LINE: usize = 4;
const TAB_WIDTH: usize = 8;
const INTRODUCTION: &str =
    "*help.txt*  The manual of tenon\n\nCTRL-] follows a link, CTRL-O comes back, and :q closes this window.\n\n";
/// The reference pages: the key of `api_reference()`, and a title.
const REFERENCE: [(&str, &str); 4] =
    [("keys", "Keys"), ("commands", "Ex commands"), ("functions", "Functions"), ("options", "Options")];

/// Subjects that Vim's manual has a page or a tag for, and where ours comes nearest.
const SUBJECTS: [(&str, &str); 8] = [
    ("quickref index motion text-objects visual-mode", "all-keys.txt"),
    ("folds folding macros windows tab-page quickfix", "editing-what-is-there"),
    ("pattern regexp", "editing-patterns"),
    ("ins-completion", "completion.txt"),
    ("vimrc init.vim", "defaults.txt"),
    ("eval vim9", "vimscript.txt"),
    ("api vim.api init.lua", "lua.txt"),
    ("swap-file crash-recovery", "files-recovery"),
];

#[derive(Default)]
struct Written(Option<PathBuf>);

pub fn folder(host: &mut Host) -> Result<PathBuf> {
    let state = host.state::<Written>();
    if let Some(folder) = state.borrow().0.clone().filter(|folder| folder.exists()) {
        return Ok(folder);
    }
    let folder = host.temporary_name()?;
    fs::create_dir_all(&folder)?;
    let mut index = INTRODUCTION.to_owned();
    for (name, title, body) in pages(host)? {
        fs::write(folder.join(format!("{name}.txt")), format!("*{name}.txt*  {title}\n{body}"))?;
        writeln!(index, "  {:<28}{title}", format!("|{name}.txt|"))?;
    }
    index.push_str("\nVim's keys, commands and patterns work as Vim's own manual describes them.\n");
    for (subjects, target) in SUBJECTS {
        let tags: Vec<_> = subjects.split(' ').map(|subject| format!("*{subject}*")).collect();
        write!(index, "\n{}\n\tSee |{target}|.\n", tags.join(" "))?;
    }
    fs::write(folder.join("help.txt"), index)?;
    state.replace(Written(Some(folder.clone())));
    Ok(folder)
}

/// Each with its name, title and text.
fn pages(host: &mut Host) -> Result<Vec<(String, String, String)>> {
    let source = host.call("plugin_info", ("help",))?["path"].bytes().to_path()?.join("manual");
    let mut pages = Vec::new();
    for path in fs::read_dir(source).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let (name, text) = (path.file_stem().unwrap_or_default().to_string_lossy(), fs::read_to_string(&path)?);
        let (title, body) = text.split_once('\n').unwrap_or_default();
        pages.push((name.to_string(), title.trim_start_matches(['#', ' ']).to_owned(), from_markdown(&name, body)));
    }
    pages.sort();
    let reference = host.call("api_reference", ())?;
    pages.extend(REFERENCE.map(|(key, title)| {
        (format!("all-{key}"), title.to_owned(), reference[key].items().iter().map(entry).collect())
    }));
    Ok(pages)
}

fn with_targets(text: &str, targets: &str) -> String {
    if text.chars().count() + targets.chars().count() >= WIDTH && !text.is_empty() && targets.contains(' ') {
        let above = targets.split(' ').collect::<Vec<_>>();
        let lines = above.chunks(TARGETS_PER_LINE).map(|targets| format!("{:>WIDTH$}\n", targets.join(" ")));
        return lines.chain([format!("{text}\n")]).collect();
    }
    format!("{text} {targets:>width$}\n", width = WIDTH.saturating_sub(text.chars().count() + 1))
}

fn entry(row: &Value) -> String {
    let targets: Vec<_> = row["tags"].items().iter().map(|tag| format!("*{}*", tag.text())).collect();
    let mut text = format!("\n{}\t", with_targets(&row["usage"].text(), &targets.join(" ")));
    let mut used = 0;
    for word in row["doc"].text().split_whitespace() {
        if used + word.len() > WIDTH - TAB_WIDTH {
            used = 0;
            text += "\n\t";
        }
        text += if used > 0 { " " } else { "" };
        text += word;
        used += word.len() + 1;
    }
    text + "\n"
}

fn from_markdown(page: &str, markdown: &str) -> String {
    let (mut text, mut in_code) = (String::new(), false);
    for line in markdown.lines() {
        if line.starts_with("```") {
            in_code = !in_code;
            text += if in_code { ">\n" } else { "<\n" };
        } else if in_code {
            text += &format!("    {line}\n");
        } else if line.starts_with('#') {
            let heading = line.trim_start_matches(['#', ' ']);
            let words: Vec<_> =
                heading.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            text += &format!(
                "{}\n{}",
                "=".repeat(WIDTH),
                with_targets(heading, &format!("*{page}-{}*", words.join("-").to_lowercase()))
            );
        } else {
            text += &with_help_links(line);
            text.push('\n');
        }
    }
    text
}

/// `[text](page.md)` becomes `text |page.txt|`.
fn with_help_links(line: &str) -> String {
    let link =
        line.split_once("](").and_then(|(before, after)| Some((before.rsplit_once('[')?, after.split_once(')')?)));
    let Some(((before, text), (target, rest))) = link else { return line.to_owned() };
    let target = target.split_once(".md").map_or_else(|| format!("({target})"), |(page, _)| format!("|{page}.txt|"));
    format!("{before}{text} {target}{}", with_help_links(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_get_tags_and_code_becomes_an_example() {
        let text = from_markdown("page", "## First steps\nSee [packs](packs.md#add).\n```sh\n# run\n```");
        assert!(text.ends_with(" *page-first-steps*\nSee packs |packs.txt|.\n>\n    # run\n<\n"), "{text}");
    }
}
