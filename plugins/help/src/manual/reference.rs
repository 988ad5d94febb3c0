//! The reference pages: the rows of `api_reference()`, joined with what the `.help` files add to them.

use super::File;
use super::layout::{examples, items, paragraph, with_targets, wrapped};
use super::source::{Entry, Page};
use std::collections::{HashMap, HashSet};
use tenon_sdk::Value;

/// The key of `api_reference()`, and a title.
const TABLES: [(&str, &str); 5] = [
    ("keys", "Keys"),
    ("commands", "Ex commands"),
    ("functions", "Functions"),
    ("options", "Options"),
    ("events", "Events"),
];
const GLOSSARY: &str = "arguments";

struct Row {
    table: &'static str,
    tags: Vec<String>,
    usage: String,
    doc: String,
}

struct Writer<'a> {
    rows: &'a [Row],
    /// The entries for arguments that many functions share.
    glossary: &'a [Entry<'a>],
    /// The rows that no entry has shown yet, by their first tags.
    waiting: HashMap<&'a str, &'a Row>,
    /// A tag is defined once, and a row's own comes first.
    defined: HashSet<&'a str>,
}

pub fn files(tables: &Value, pages: &[Page]) -> Vec<File> {
    let rows = rows(tables);
    let glossary = pages.iter().find(|page| page.name == GLOSSARY).map_or(&[][..], |page| &page.entries);
    let waiting = rows.iter().filter_map(|row| Some((row.tags.first()?.as_str(), row))).collect();
    let defined = rows.iter().flat_map(|row| &row.tags).map(String::as_str).collect();
    let mut writer = Writer { rows: &rows, glossary, waiting, defined };
    let mut files = Vec::new();
    for page in pages {
        let body = page.entries.iter().map(|entry| writer.entry(entry)).collect();
        files.push(File { name: page.name.into(), title: page.title.into(), body });
    }
    files.extend(TABLES.map(|(table, title)| File {
        name: format!("all-{table}"),
        title: title.into(),
        body: writer.table(table),
    }));
    files
}

fn rows(tables: &Value) -> Vec<Row> {
    let mut seen = HashSet::new();
    let mut rows = Vec::new();
    for (table, _) in TABLES {
        for row in tables[table].items() {
            let tags = row["tags"].items().iter().map(|tag| tag.text().to_string());
            let tags = tags.filter(|tag| seen.insert(tag.clone())).collect();
            rows.push(Row { table, tags, usage: row["usage"].text().into(), doc: row["doc"].text().into() });
        }
    }
    rows
}

impl<'a> Writer<'a> {
    fn entry(&mut self, entry: &'a Entry) -> String {
        let rows: Vec<_> = entry.tags.iter().filter_map(|tag| self.waiting.remove(tag)).collect();
        let own_tags: Vec<_> = entry.tags.iter().filter(|tag| self.defined.insert(tag)).collect();
        let mut text = String::from("\n");
        if rows.is_empty() {
            text += &with_targets(entry.forms.first().unwrap_or(&entry.tags[0]), &own_tags);
            text.extend(entry.forms.iter().skip(1).map(|form| format!("{form}\n")));
        } else if !own_tags.is_empty() {
            text += &with_targets("", &own_tags);
        }
        text.extend(rows.iter().map(|row| heading(row, Some(entry))));
        if rows.len() > 1 && !entry.text.is_empty() {
            text += "\n";
        }
        text + &paragraph(entry.text)
            + &items(&entry.items)
            + &self.arguments(&rows, entry)
            + &examples(&entry.examples)
    }

    /// Every row: in full, or as a link to the entry that has shown it.
    fn table(&self, table: &str) -> String {
        let row = |row: &Row| match row.tags.first().filter(|tag| !self.waiting.contains_key(tag.as_str())) {
            Some(tag) => format!("\n{}", wrapped(&format!("{:<23} ", format!("|{tag}|")), &row.doc)),
            None => format!("\n{}{}", heading(row, None), self.arguments(&[row], &Entry::default())),
        };
        self.rows.iter().filter(|row| row.table == table).map(row).collect()
    }

    /// What the glossary says of the arguments of `rows` that `entry` leaves out.
    fn arguments(&self, rows: &[&Row], entry: &Entry) -> String {
        let is_left_out = |name: &&str| {
            !entry.mentions(name) && rows.iter().any(|row| row.table == "functions" && row.usage.contains(name))
        };
        let term = |term: &'a Entry| {
            let names: Vec<_> = term.tags.iter().copied().filter(is_left_out).collect();
            (!names.is_empty()).then(|| (names.join(" "), term.text))
        };
        let terms: Vec<_> = self.glossary.iter().filter_map(term).collect();
        items(&terms.iter().map(|(names, text)| (names.as_str(), *text)).collect::<Vec<_>>())
    }
}

/// How `row` is written, in each of its forms, and its one sentence.
fn heading(row: &Row, entry: Option<&Entry>) -> String {
    let forms = entry.map_or(&[][..], |entry| &entry.forms);
    let name = row.usage.trim_end_matches(" {arguments}");
    let mut usages = forms.iter().map(|form| format!("{name}{}{form}", if form.starts_with('/') { "" } else { " " }));
    let first = usages.next().unwrap_or_else(|| if entry.is_some() { name } else { &row.usage }.to_owned());
    with_targets(&first, &row.tags) + &usages.map(|usage| usage + "\n").collect::<String>() + &paragraph(&row.doc)
}
