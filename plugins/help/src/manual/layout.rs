//! The shapes of a help file: targets at the right margin, and wrapped text.

pub const WIDTH: usize = 78;
pub const INDENT: usize = 8;

fn width(text: &str) -> usize {
    text.chars().count()
}

/// `text` with the first of its `tags` beside it, and those that do not fit above.
pub fn with_targets(text: &str, tags: &[impl AsRef<str>]) -> String {
    let mut lines = vec![String::new()];
    let mut room = WIDTH.saturating_sub(width(text));
    for target in tags.iter().map(|tag| format!(" *{}*", tag.as_ref())) {
        if width(&target) > room && !lines[0].is_empty() {
            lines.insert(0, String::new());
            room = WIDTH;
        }
        room = room.saturating_sub(width(&target));
        lines[0] += &target;
    }
    let beside = lines.pop().unwrap_or_default();
    let above: String = lines.iter().map(|line| format!("{line:>WIDTH$}\n")).collect();
    let last = format!("{text}{beside:>rest$}", rest = WIDTH.saturating_sub(width(text)));
    format!("{above}{}\n", last.trim_end())
}

/// `text` in lines of which the first starts with `lead`, and the others with as many blanks.
pub fn wrapped(lead: &str, text: &str) -> String {
    let (mut lines, mut line) = (String::new(), lead.to_owned());
    for word in text.split_whitespace() {
        if width(&line) + width(word) > WIDTH && width(&line) > width(lead) {
            lines += &format!("{}\n", line.trim_end());
            line = " ".repeat(width(lead));
        }
        // A word between stars would be a target, and a last `>` would start an example.
        let is_markup = word.starts_with('>') || word.len() > 2 && word.starts_with('*') && word.ends_with('*');
        line += &if is_markup { format!("`{word}` ") } else { format!("{word} ") };
    }
    if line.trim().is_empty() { lines } else { format!("{lines}{}\n", line.trim_end()) }
}

pub fn paragraph(text: &str) -> String {
    wrapped(&" ".repeat(INDENT), text)
}

pub fn items(items: &[(&str, &str)]) -> String {
    const WIDEST_KEY: usize = 22;
    let column = items.iter().map(|(key, _)| width(key)).filter(|&width| width <= WIDEST_KEY).max().unwrap_or(4);
    let lead = |key: &str| format!("{:INDENT$}  {key:<column$}  ", "");
    let item = |&(key, meaning): &(&str, &str)| match width(key) > column {
        true => wrapped(&" ".repeat(INDENT + 2), key) + &wrapped(&lead(""), meaning),
        false => wrapped(&lead(key), meaning),
    };
    items.iter().map(item).collect()
}

pub fn examples(lines: &[&str]) -> String {
    let lines: String = lines.iter().map(|line| format!("{:INDENT$}  {line}\n", "")).collect();
    if lines.is_empty() { lines } else { format!("{:INDENT$}For example: >\n{lines}<\n", "") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_that_do_not_fit_go_above_and_the_first_stays_beside_the_text() {
        let text = with_targets(&"x".repeat(60), &["first", "a-second-one-that-is-long"]);
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        assert_eq!(lines, ["*a-second-one-that-is-long*", &format!("{}{:>18}", "x".repeat(60), "*first*")]);
    }

    #[test]
    fn wrapped_lines_hang_under_the_first_word() {
        let text = wrapped("key  ", &"word ".repeat(20));
        assert_eq!(text, format!("key  {}\n     {}\n", ["word"; 14].join(" "), ["word"; 6].join(" ")));
    }
}
