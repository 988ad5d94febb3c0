//! `:syntax list`, in the form that Vim prints and plugins read.

use super::reader::Reader;
use super::{Definer, cluster_name};
use crate::items::{Anchor, Group, GroupList, Item, Member, Options, Shape, SyntaxPattern, Universe};
use std::collections::BTreeSet;
use tenon_sdk::{ByteSlice, Result, bail, dict, list};

const NAME_WIDTH: usize = 14;
const DELIMITERS: &str = "/+=-#@\"|'^&";

/// Between delimiters, and with its offsets.
pub fn pattern_text(pattern: &SyntaxPattern) -> String {
    let (source, offsets) = (pattern.source.to_string(), pattern.offsets);
    let delimiter = DELIMITERS.chars().find(|&delimiter| !source.contains(delimiter)).unwrap_or('/');
    let named = [
        ("ms", offsets.match_start),
        ("me", offsets.match_end),
        ("hs", offsets.highlight_start),
        ("he", offsets.highlight_end),
        ("rs", offsets.region_start),
        ("re", offsets.region_end),
    ];
    let describe = |(name, offset): (&str, Option<(Anchor, isize)>)| {
        let (anchor, count) = offset?;
        let count = if count == 0 { String::new() } else { format!("{count:+}") };
        Some(format!("{name}={}{count}", if anchor == Anchor::Start { 's' } else { 'e' }))
    };
    let context = (offsets.leading_context > 0).then(|| format!("lc={}", offsets.leading_context));
    let offsets: Vec<String> = named.into_iter().filter_map(describe).chain(context).collect();
    format!("{delimiter}{source}{delimiter}{}", offsets.join(","))
}

/// The names that are on, each before a space.
fn flags<const COUNT: usize>(named: [(bool, &str); COUNT]) -> String {
    named.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| format!("{name} ")).collect()
}

impl Definer<'_> {
    pub fn list(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.definitions.items.is_empty() && self.definitions.clusters.is_empty() {
            reader.take_while(|byte| *byte != b'|');
            return self.host.echo(crate::NO_ITEMS);
        }
        self.host.echo("--- Syntax items ---")?;
        if reader.is_done() {
            let groups: BTreeSet<_> = self.definitions.items.iter().map(|item| item.group).collect();
            groups.into_iter().try_for_each(|group| self.list_group(group))?;
            let names = self.definitions.cluster_spellings.clone();
            names.iter().try_for_each(|name| self.list_cluster(name.as_bytes()))?;
        }
        while !reader.is_done() {
            match reader.name() {
                [b'@', name @ ..] => self.list_cluster(name)?,
                name => self.existing_group(name).and_then(|group| self.list_group(group))?,
            }
        }
        Ok(())
    }

    pub fn group_name(&mut self, group: Group) -> Result<String> {
        Ok(self.host.highlight_name(group)?.to_string())
    }

    fn cluster_spelling(&self, name: &str) -> String {
        let spellings = &self.definitions.cluster_spellings;
        spellings.iter().find(|own| own.eq_ignore_ascii_case(name)).map_or(name, String::as_str).to_owned()
    }

    fn member_names(&mut self, members: &[Member]) -> Result<Vec<String>> {
        let name = |member: &Member| match member {
            Member::Group(group) => self.group_name(*group),
            Member::Cluster(name) => Ok(format!("@{}", self.cluster_spelling(name))),
        };
        members.iter().map(name).collect()
    }

    /// `key=a,b `, or nothing without a list.
    fn list_text(&mut self, key: &str, list: Option<&GroupList>) -> Result<String> {
        let Some(list) = list else { return Ok(String::new()) };
        let first = list.universe.map(|(universe, _)| match universe {
            Universe::All if list.members.is_empty() => "ALL",
            Universe::All => "ALLBUT",
            Universe::Top => "TOP",
            Universe::Contained => "CONTAINED",
        });
        let names: Vec<String> = first.map(String::from).into_iter().chain(self.member_names(&list.members)?).collect();
        Ok(format!("{key}={} ", names.join(",")))
    }

    fn keyword_options(&mut self, options: &Options) -> Result<String> {
        let mut text = flags([(options.contained, "contained")]);
        for (key, list) in [("containedin", &options.contained_in), ("nextgroup", &options.next_group)] {
            text += &self.list_text(key, list.as_deref())?;
            text.extend(list.as_ref().map(|_| ' '));
        }
        let skips =
            [(options.skip_newline, "skipnl"), (options.skip_white, "skipwhite"), (options.skip_empty, "skipempty")];
        Ok(text + &flags(skips.map(|(is_on, name)| (is_on && options.next_group.is_some(), name))))
    }

    fn pattern_options(&mut self, options: &Options) -> Result<String> {
        let own = flags([
            (options.display, "display"),
            (options.contained, "contained"),
            (options.oneline, "oneline"),
            (options.keepend, "keepend"),
            (options.extend, "extend"),
            (options.exclude_newline, "excludenl"),
            (options.transparent, "transparent"),
            (options.fold, "fold"),
            (options.conceal, "conceal"),
            (options.conceal_ends, "concealends"),
        ]);
        let skips =
            [(options.skip_white, "skipwhite"), (options.skip_newline, "skipnl"), (options.skip_empty, "skipempty")];
        Ok(format!(
            " {own}{}{}{}{}",
            self.list_text("contains", options.contains.as_deref())?,
            self.list_text("containedin", options.contained_in.as_deref())?,
            self.list_text("nextgroup", options.next_group.as_deref())?,
            flags(skips.map(|(is_on, name)| (is_on && options.next_group.is_some(), name))),
        ))
    }

    fn item_text(&mut self, item: &Item) -> Result<String> {
        let (mut text, mut match_group) = (String::new(), None);
        let patterns: Vec<(&str, &SyntaxPattern)> = match &item.shape {
            Shape::Keyword(words) => {
                return Ok(self.keyword_options(&item.options)? + &tenon_sdk::bstr::join(" ", words).to_str_lossy());
            }
            Shape::Match(pattern) => vec![("match ", pattern)],
            Shape::Region { starts, skip, ends } => {
                let (starts, skip) =
                    (starts.iter().rev().map(|own| ("start=", own)), skip.iter().map(|own| ("skip=", own)));
                starts.chain(skip).chain(ends.iter().map(|own| ("end=", own))).collect()
            }
        };
        for (key, pattern) in patterns {
            if key != "skip=" && std::mem::replace(&mut match_group, pattern.match_group) != pattern.match_group {
                text +=
                    &format!("matchgroup={} ", match_group.map_or(Ok("NONE".into()), |group| self.group_name(group))?);
            }
            text += &format!("{key}{} ", pattern_text(pattern));
        }
        Ok(text + &self.pattern_options(&item.options)?)
    }

    fn list_group(&mut self, group: Group) -> Result<()> {
        let mut items: Vec<_> = self.definitions.items.iter().filter(|item| item.group == group).cloned().collect();
        items.sort_by_key(|item| !item.openers().is_empty());
        let mut lines = items.iter().map(|item| self.item_text(item)).collect::<Result<Vec<_>>>()?;
        if lines.is_empty() {
            return Ok(());
        }
        let link = self.host.call("nvim_get_hl", (0, dict! { "id" => group }))?;
        lines.extend(link.get("link").map(|target| format!("links to {}", target.text())));
        self.echo_group(group, &lines)
    }

    pub fn echo_group(&mut self, group: Group, lines: &[String]) -> Result<()> {
        let (name, text) = (self.group_name(group)?, format!(" {}", lines.join(&format!("\n{:NAME_WIDTH$}     ", ""))));
        let chunks = list![list![format!("{name:NAME_WIDTH$} ")], list!["xxx", name], list![text]];
        self.host.call("nvim_echo", (chunks, false, dict! {})).map(drop)
    }

    fn list_cluster(&mut self, name: &[u8]) -> Result<()> {
        let Some(members) = self.definitions.clusters.get(&cluster_name(name)).cloned() else {
            bail!("E392: No such syntax cluster: @{}", name.as_bstr());
        };
        let members = if members.is_empty() { "NONE".into() } else { self.member_names(&members)?.join(",") + " " };
        self.host.echo(format!("{:NAME_WIDTH$} cluster={members}", self.cluster_spelling(&name.to_str_lossy())))
    }
}
