//! `:syntax keyword`, `match`, `region` and `cluster`.

use super::Definer;
use super::reader::{Reader, has_line_end};
use crate::items::{Group, GroupList, Item, Member, Options, Shape, SyntaxPattern, Universe};
use std::rc::Rc;
use tenon_sdk::{BString, ByteSlice, Pattern, PatternOptions, Result, bail, dict, list};

type Flag = fn(&mut Options) -> &mut bool;

/// Each with whether a keyword takes it. Those that it does not are keywords themselves there.
const FLAGS: [(&str, bool, Flag); 13] = [
    ("display", false, |options| &mut options.display),
    ("excludenl", true, |options| &mut options.exclude_newline),
    ("contained", true, |options| &mut options.contained),
    ("transparent", true, |options| &mut options.transparent),
    ("oneline", true, |options| &mut options.oneline),
    ("keepend", true, |options| &mut options.keepend),
    ("extend", false, |options| &mut options.extend),
    ("fold", false, |options| &mut options.fold),
    ("conceal", true, |options| &mut options.conceal),
    ("concealends", true, |options| &mut options.conceal_ends),
    ("skipwhite", true, |options| &mut options.skip_white),
    ("skipnl", true, |options| &mut options.skip_newline),
    ("skipempty", true, |options| &mut options.skip_empty),
];

/// The options read so far.
#[derive(Default)]
pub struct Draft {
    options: Options,
    is_keyword: bool,
    is_sync_point: bool,
}

impl Draft {
    pub fn of_sync_point() -> Draft {
        Draft { is_sync_point: true, ..Draft::default() }
    }
}

pub fn cluster_name(name: &[u8]) -> Rc<str> {
    name.to_str_lossy().to_lowercase().into()
}

impl Definer<'_> {
    pub fn group(&mut self, name: &[u8]) -> Result<Group> {
        if let Some(&known) = self.groups.borrow().get(name.as_bstr()) {
            return Ok(known);
        }
        if name.iter().any(u8::is_ascii_control) {
            bail!("E669: Unprintable character in group name");
        }
        let is_usual = name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte));
        if !is_usual && !self.host.call("has", ("nvim",))?.is_truthy() {
            // It warns of all odd names but those of Neovim's captures, which here would be taken for clusters.
            self.host.call("hlset", (list![dict! { "name" => name }],))?;
            if name.starts_with(b"@") {
                self.host.message("W18: Invalid character in group name")?;
            }
        }
        let group = self.host.highlight_id(name)?;
        self.groups.borrow_mut().insert(name.into(), group);
        Ok(group)
    }

    fn group_list(&mut self, reader: &mut Reader<'_>, key: &str) -> Result<GroupList> {
        let mut list = GroupList::default();
        let names = reader.list();
        if names.is_empty() {
            bail!("E406: Empty argument: {}", reader.rest().as_bstr());
        }
        for (index, name) in names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let universe = match name {
                b"ALL" | b"ALLBUT" => Universe::All,
                b"TOP" => Universe::Top,
                b"CONTAINED" => Universe::Contained,
                _ => {
                    list.members.extend(self.members(name)?);
                    continue;
                }
            };
            if !key.starts_with("contain") {
                bail!("E407: {} not allowed here", name.as_bstr());
            }
            if index > 0 {
                bail!("E408: {} must be first in contains list", name.as_bstr());
            }
            list.universe = Some((universe, self.definitions.including.0));
        }
        Ok(list)
    }

    /// A name with pattern characters stands for all the groups so far that it matches.
    fn members(&mut self, name: &[u8]) -> Result<Vec<Member>> {
        if let Some(cluster) = name.strip_prefix(b"@") {
            self.definitions.cluster(&cluster.to_str_lossy());
            return Ok(vec![Member::Cluster(cluster_name(cluster))]);
        }
        if name.find_byteset(br"\.*^$~[").is_none() {
            return Ok(vec![Member::Group(self.group(name)?)]);
        }
        let pattern = Pattern::new(self.host, [br"\c^", name, b"$"].concat())?;
        let known: Vec<(BString, Group)> =
            self.groups.borrow().iter().map(|(name, group)| (name.clone(), *group)).collect();
        let mut members = Vec::new();
        for (known, group) in known {
            members.extend(pattern.is_match(self.host, &known)?.then_some(Member::Group(group)));
        }
        if members.is_empty() {
            bail!("E409: Unknown group name: {}", name.as_bstr());
        }
        Ok(members)
    }

    /// Reads options up to the first word that is none.
    pub fn options(&mut self, reader: &mut Reader<'_>, draft: &mut Draft) -> Result<()> {
        loop {
            let options = &mut draft.options;
            if let Some((.., flag)) =
                FLAGS.iter().find(|(name, for_keywords, _)| (*for_keywords || !draft.is_keyword) && reader.flag(name))
            {
                *flag(options) = true;
            } else if reader.key("contains") {
                if draft.is_keyword {
                    bail!("E395: Contains argument not accepted here");
                }
                options.contains = Some(self.group_list(reader, "contains")?.into());
            } else if reader.key("containedin") {
                options.contained_in = Some(self.group_list(reader, "containedin")?.into());
            } else if reader.key("nextgroup") {
                options.next_group = Some(self.group_list(reader, "nextgroup")?.into());
            } else if let Some(character) = reader.character_after("cchar=") {
                // A blank at the end of the command has been trimmed.
                options.conceal_char = character.or(Some(' '));
                if options.conceal_char.is_none_or(char::is_control) {
                    bail!("E844: Invalid cchar value");
                }
            } else if reader.is_at("contains") && draft.is_keyword {
                bail!("E395: Contains argument not accepted here");
            } else if ["contains", "containedin", "nextgroup"].iter().any(|key| reader.is_at(key)) {
                bail!("E405: Missing equal sign: {}", reader.rest().as_bstr());
            } else if !draft.is_sync_point && (reader.is_at("grouphere") || reader.is_at("groupthere")) {
                bail!("E393: group[t]here not accepted here");
            } else {
                return Ok(());
            }
        }
    }

    pub fn pattern(
        &mut self,
        reader: &mut Reader<'_>,
        draft: &Draft,
        match_group: Option<Group>,
    ) -> Result<SyntaxPattern> {
        let (source, offsets) = reader.pattern()?;
        let ignore_case = self.definitions.ignore_case;
        let options =
            PatternOptions { ignore_case, external_groups: true, keyword_chars: &self.definitions.keyword_chars };
        let compiled = Pattern::with_options(self.host, source, options)?;
        let takes_line_end = !draft.options.exclude_newline && has_line_end(source);
        Ok(SyntaxPattern {
            source: source.into(),
            ignore_case,
            compiled,
            offsets,
            match_group,
            takes_line_end,
            sets_start: source.windows(3).any(|part| part == br"\zs"),
            has_externals: source.windows(3).any(|part| part == br"\z("),
            last_search: Default::default(),
            timing: Default::default(),
        })
    }

    fn group_to_define(&mut self, reader: &mut Reader<'_>) -> Result<Group> {
        match reader.word() {
            name if reader.rest().is_empty() => {
                bail!("E475: Invalid argument: {}", name.as_bstr())
            }
            name => self.group(name),
        }
    }

    fn item(&mut self, group: Group, shape: Shape, draft: Draft) -> Rc<Item> {
        let (mut options, (inclusion, cluster)) = (draft.options, self.definitions.including.clone());
        options.conceal |= self.definitions.conceal;
        let cluster = cluster.filter(|_| !options.contained);
        if let Some(members) = cluster.clone().map(|name| self.definitions.cluster(&name)) {
            options.contained = true;
            members.push(Member::Group(group));
        }
        Rc::new(Item { group, shape, options, inclusion, included_at_top: cluster.is_some(), author: self.author })
    }

    pub fn keyword(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let group = self.group_to_define(reader)?;
        let (mut draft, mut words) = (Draft { is_keyword: true, ..Draft::default() }, Vec::new());
        loop {
            self.options(reader, &mut draft)?;
            if reader.is_done() {
                break;
            }
            words.extend(spellings(reader.word())?);
        }
        let item = self.item(group, Shape::Keyword(words.clone()), draft);
        let ignore_case = self.definitions.ignore_case;
        for word in words {
            let key = if ignore_case { word.to_ascii_lowercase().into() } else { word };
            self.definitions.keywords[usize::from(ignore_case)].entry(key).or_default().push(item.clone());
        }
        self.definitions.items.push(item);
        Ok(())
    }

    pub fn match_item(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let group = self.group_to_define(reader)?;
        let (text, mut draft) = (reader.rest(), Draft::default());
        self.options(reader, &mut draft)?;
        let mut pattern = self.pattern(reader, &draft, None)?;
        self.options(reader, &mut draft)?;
        pattern.takes_line_end &= !draft.options.exclude_newline;
        if !reader.is_done() {
            bail!("E475: Invalid argument: {}", text.as_bstr());
        }
        let item = self.item(group, Shape::Match(pattern), draft);
        self.definitions.items.push(item);
        Ok(())
    }

    pub fn region(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let group = self.group_to_define(reader)?;
        let (text, mut draft, mut match_group) = (reader.rest(), Draft::default(), None);
        let (mut starts, mut skip, mut ends) = (Vec::new(), None, Vec::new());
        loop {
            self.options(reader, &mut draft)?;
            if reader.key("matchgroup") {
                match_group =
                    Some(reader.word()).filter(|name| *name != b"NONE").map(|name| self.group(name)).transpose()?;
            } else if reader.key("start") {
                starts.push(self.pattern(reader, &draft, match_group)?);
            } else if reader.key("end") {
                ends.insert(0, self.pattern(reader, &draft, match_group)?);
            } else if skip.is_none() && reader.key("skip") {
                skip = Some(self.pattern(reader, &draft, None)?);
            } else if reader.is_done() {
                break;
            } else if ["matchgroup", "start", "end", "skip"].iter().any(|key| reader.is_at(key)) {
                bail!("E398: Missing '=': {}", text.as_bstr());
            } else {
                bail!("E475: Invalid argument: {}", text.as_bstr());
            }
        }
        if starts.is_empty() || ends.is_empty() {
            bail!("E399: Not enough arguments: syntax region {}", text.as_bstr());
        }
        let item = self.item(group, Shape::Region { starts, skip, ends }, draft);
        self.definitions.items.push(item);
        Ok(())
    }

    pub fn cluster(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let (name, text) = (reader.word().to_str_lossy(), reader.rest());
        while let Some(action) = ["contains", "add", "remove"].into_iter().find(|action| reader.key(action)) {
            self.definitions.cluster(&name);
            let given = self.group_list(reader, action)?.members;
            let members = self.definitions.cluster(&name);
            members.retain(|member| action != "contains" && !given.contains(member));
            members.extend(given.into_iter().filter(|_| action != "remove"));
        }
        if text.len() == reader.rest().len() {
            bail!("E400: No cluster specified");
        }
        if !reader.is_done() {
            bail!("E475: Invalid argument: {}", text.as_bstr());
        }
        Ok(())
    }
}

/// `ab[cd]` stands for `ab`, `abc` and `abcd`.
fn spellings(written: &[u8]) -> Result<Vec<BString>> {
    let mut bytes = written.iter().copied();
    let word: BString =
        std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
            .collect::<Vec<_>>()
            .into();
    let Some((stem, optional)) = word.split_once_str("[") else { return Ok(vec![word]) };
    let Some((optional, trailing)) = optional.split_once_str("]") else { bail!("E789: Missing ']': {word}") };
    if !trailing.is_empty() {
        bail!("E890: Trailing char after ']': {word}");
    }
    let lengths = [0].into_iter().chain(optional.char_indices().map(|(_, end, _)| end));
    Ok(lengths.map(|length| [stem, &optional[..length]].concat().into()).collect())
}
