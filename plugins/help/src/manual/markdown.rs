//! The Markdown pages of `docs/` as help files.

use super::layout::{WIDTH, with_targets};

pub fn to_help(page: &str, markdown: &str) -> String {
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
            let tag = format!("{page}-{}", words.join("-").to_lowercase());
            text += &format!("{}\n{}", "=".repeat(WIDTH), with_targets(heading, &[tag]));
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
    let page = target.split_once(".md").filter(|(page, _)| !page.contains('/'));
    let target = page.map_or_else(|| format!("({target})"), |(page, _)| format!("|{page}.txt|"));
    format!("{before}{text} {target}{}", with_help_links(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_get_tags_and_code_becomes_an_example() {
        let text = to_help("page", "## First steps\nSee [packs](packs.md#add).\n```sh\n# run\n```");
        assert!(text.ends_with(" *page-first-steps*\nSee packs |packs.txt|.\n>\n    # run\n<\n"), "{text}");
    }
}
