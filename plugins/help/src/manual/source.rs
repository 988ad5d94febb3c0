//! The `.help` files, which CONTRIBUTING.md describes.

pub const ALL: &str = include_str!(concat!(env!("OUT_DIR"), "/pages.help"));

pub struct Page<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub entries: Vec<Entry<'a>>,
}

#[derive(Default)]
pub struct Entry<'a> {
    pub tags: Vec<&'a str>,
    /// How it is written. For a command, only what follows its name.
    pub forms: Vec<&'a str>,
    pub text: &'a str,
    /// Flags and their like, each with its meaning.
    pub items: Vec<(&'a str, &'a str)>,
    pub examples: Vec<&'a str>,
}

impl Entry<'_> {
    pub fn mentions(&self, word: &str) -> bool {
        self.text.contains(word) || self.items.iter().any(|(key, meaning)| key.contains(word) || meaning.contains(word))
    }
}

pub fn parse(source: &str) -> Vec<Page<'_>> {
    let mut pages: Vec<Page> = Vec::new();
    for line in source.lines() {
        if let Some((name, title)) = line.strip_prefix("# ").and_then(|heading| heading.split_once("  ")) {
            pages.push(Page { name, title, entries: Vec::new() });
        } else if let Some(page) = pages.last_mut() {
            add_line(&mut page.entries, line);
        }
    }
    pages
}

fn add_line<'a>(entries: &mut Vec<Entry<'a>>, line: &'a str) {
    if let Some(head) = line.strip_prefix('@') {
        let mut fields = head.splitn(3, " ::").map(str::trim);
        let mut field = || fields.next().unwrap_or_default();
        let tags = field().split(' ').collect();
        let forms = field().split(" ;; ").filter(|form| !form.is_empty()).collect();
        entries.push(Entry { tags, forms, text: field(), ..Entry::default() });
    } else if let Some(entry) = entries.last_mut() {
        entry.examples.extend(line.strip_prefix("> "));
        entry.items.extend(line.strip_prefix("- ").map(|item| item.rsplit_once("  ").unwrap_or(("", item))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_has_tags_forms_items_and_examples() {
        let pages = parse("# page  A title\n@:a :b :: {x} ;; {y} :: Text.\n- i  I  case\n> a 1\n@bare :: ::\n");
        let [full, bare] = &pages[0].entries[..] else { panic!("two entries") };
        assert_eq!((&*full.tags, &*full.forms, full.text), (&[":a", ":b"][..], &["{x}", "{y}"][..], "Text."));
        assert_eq!((&*full.items, &*full.examples), (&[("i  I", "case")][..], &["a 1"][..]));
        assert_eq!((&*bare.tags, bare.forms.len(), bare.text), (&["bare"][..], 0, ""));
    }
}
