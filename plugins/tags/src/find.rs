//! Looking tags up in tag files, or through 'tagfunc'.

use crate::address;
use crate::file::{Tag, TagFile, Wanted};
use std::collections::{HashMap, HashSet};
use tenon_sdk::{
    BString, ByteSlice, Host, Pattern, PatternOptions, Result, Value, bail, dict, escape, list, option_items,
};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("tagfiles", |host, _| files(host))?;
    host.implement_function("taglist", |host, given| {
        let wanted = [b"/", &given[0].to_text()?[..]].concat();
        let from = if given[1].is_null() { "".into() } else { full_name(host, &given[1].to_text()?)? };
        let is_completing = host.mode()?.starts_with('i');
        let query =
            Query { wanted: &wanted, from: &from, flags: if is_completing { "ci" } else { "" }, ..Query::default() };
        Ok(query.find(host)?.iter().map(Tag::to_value).collect::<Value>())
    })?;
    host.implement_function("tags#complete", |host, given| {
        let word = given[0].bytes();
        let wanted =
            if word.starts_with(b"/") { word.to_vec() } else { [br"/\V\^", &escape(word, b"\\")[..]].concat() };
        let tags = Query { wanted: &wanted, ..Query::default() }.find(host)?;
        let mut names: Vec<BString> = tags.into_iter().map(|tag| tag.name).collect();
        names.sort();
        names.dedup();
        Ok(names)
    })
}

pub fn full_name(host: &mut Host, name: &[u8]) -> Result<BString> {
    let full = host.modify_name(name, ":p")?;
    host.call("simplify", (full,))?.to_text()
}

/// The entries of 'tags', between commas or unprotected blanks.
fn entries(option: &[u8]) -> Vec<BString> {
    let protected = option.replace("\\ ", "\0").replace(" ", ",");
    option_items(&protected).iter().filter(|item| !item.is_empty()).map(|item| item.replace("\0", " ").into()).collect()
}

pub fn files(host: &mut Host) -> Result<Vec<BString>> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let is_vi = host.option_value("cpoptions")?.bytes().contains(&b'd');
    for entry in entries(host.option_value("tags")?.bytes()) {
        let (file, stops) = entry.split_at(entry.find_byte(b';').unwrap_or(entry.len()));
        let (folder, name) = file.split_at(file.rfind_byte(b'/').map_or(0, |slash| slash + 1));
        let folder = folder.strip_prefix(b"./").filter(|_| is_vi).unwrap_or(folder);
        let path = [&escape(folder, b" ,"), stops, b","].concat();
        for file in host.call("findfile", (name, path.as_slice(), -1))?.items() {
            if seen.insert(full_name(host, file.bytes())?) {
                found.push(file.bytes().into());
            }
        }
    }
    Ok(found)
}

/// While it runs, `taglist()` reads the tag files, and the tag stack may not change.
#[derive(Default)]
struct InTagfunc(bool);

pub fn check_outside_tagfunc(host: &Host) -> Result<()> {
    if host.state::<InTagfunc>().borrow().0 {
        bail!("E986: Cannot modify the tag stack within tagfunc");
    }
    Ok(())
}

fn ignores_case(host: &mut Host, wanted: &[u8]) -> Result<bool> {
    let values = host.call("option_values", (list!["tagcase", "ignorecase", "smartcase"],))?;
    let follows_backslash = |at: usize| at > 0 && wanted[at - 1] == b'\\';
    let has_upper = wanted.char_indices().any(|(at, _, c)| c.is_uppercase() && !follows_backslash(at));
    Ok(match &*values[0].text() {
        "ignore" => true,
        "match" => false,
        "smart" => !has_upper,
        "followscs" => values[1].is_truthy() && !(values[2].is_truthy() && has_upper),
        _ => values[1].is_truthy(),
    })
}

struct Matcher<'a> {
    text: &'a [u8],
    /// As it is, and ignoring case.
    patterns: Option<[Pattern; 2]>,
    ignores_case: bool,
    /// 'taglength'.
    significant: usize,
}

impl Matcher<'_> {
    /// Lower is better: the text itself comes before a pattern's match, and the right case before any.
    fn quality(&self, host: &mut Host, name: &[u8]) -> Result<Option<u8>> {
        let [own, wanted] = [name, self.text].map(|name| &name[..name.len().min(self.significant)]);
        let lowercase = |name: &[u8]| name.to_str_lossy().to_lowercase();
        let is_alike = || own.eq_ignore_ascii_case(wanted) || !own.is_ascii() && lowercase(own) == lowercase(wanted);
        Ok(match &self.patterns {
            _ if own == wanted => Some(0),
            _ if self.ignores_case && is_alike() => Some(1),
            Some(patterns) if !patterns[usize::from(self.ignores_case)].is_match(host, name)? => None,
            Some([exact, _]) => Some(if !self.ignores_case || exact.is_match(host, name)? { 2 } else { 3 }),
            None => None,
        })
    }
}

impl Wanted for Matcher<'_> {
    fn only(&self) -> Option<&[u8]> {
        (self.patterns.is_none() && !self.ignores_case).then(|| &self.text[..self.text.len().min(self.significant)])
    }

    fn accepts(&self, host: &mut Host, name: &[u8]) -> Result<bool> {
        self.quality(host, name).map(|quality| quality.is_some())
    }
}

#[derive(Default)]
pub struct Query<'a> {
    /// A name, or a pattern after a `/`.
    pub wanted: &'a [u8],
    /// The full name of the file whose own tags come first.
    pub from: &'a [u8],
    /// For 'tagfunc'.
    pub flags: &'a str,
    pub user_data: Option<&'a BString>,
    /// Whether a pattern matches in any case, whatever 'tagcase' says.
    pub is_lenient: bool,
}

fn tag_from(details: &Value) -> Result<Tag> {
    let (Value::String(name), Value::String(file), Value::String(address)) =
        (&details["name"], &details["filename"], &details["cmd"])
    else {
        bail!("E987: Invalid return value from tagfunc");
    };
    if !address::is_well_formed(address) {
        bail!("E987: Invalid return value from tagfunc");
    }
    let is_field = |key: &BString| !["name", "filename", "cmd"].iter().any(|known| key == known);
    let fields = details
        .as_dict()
        .into_iter()
        .flatten()
        .filter(|(key, value)| is_field(key) && matches!(value, Value::String(_)));
    let fields = fields.map(|(key, value)| (key.clone(), value.bytes().into())).collect();
    Ok(Tag { name: name.clone(), file: file.clone(), address: address.clone(), fields })
}

impl Query<'_> {
    /// `None` when the tag files are to be read.
    fn ask_tagfunc(&self, host: &mut Host) -> Result<Option<Vec<Tag>>> {
        let is_running = host.state::<InTagfunc>();
        if is_running.borrow().0 || !host.option_value("tagfunc")?.is_truthy() {
            return Ok(None);
        }
        let pattern = self.wanted.strip_prefix(b"/");
        let flags = format!("{}{}", self.flags, if pattern.is_some() { "r" } else { "" });
        let mut info = if self.from.is_empty() {
            dict! {}
        } else {
            dict! { "buf_ffname" => self.from }
        };
        self.user_data.iter().for_each(|data| info.set("user_data", *data));
        let window = host.current_window();
        is_running.borrow_mut().0 = true;
        let answer =
            host.call("call_option", ("tagfunc", list![pattern.unwrap_or(self.wanted), flags, info], "", false));
        is_running.borrow_mut().0 = false;
        if !window.exists(host)? {
            bail!("E1299: Window unexpectedly closed while searching for tags");
        }
        match answer? {
            Value::List(items) => items.iter().map(tag_from).collect::<Result<_>>().map(Some),
            Value::Null => Ok(None),
            _ => bail!("E987: Invalid return value from tagfunc"),
        }
    }

    fn matcher(&self, host: &mut Host) -> Result<Matcher<'_>> {
        let source = self.wanted.strip_prefix(b"/");
        let mut compile = |source, ignore_case| {
            Pattern::with_options(host, source, PatternOptions { ignore_case, ..Default::default() })
        };
        let patterns = source.and_then(|source| Some([compile(source, false).ok()?, compile(source, true).ok()?]));
        let text = source.unwrap_or(self.wanted);
        let ignores_case = source.is_some() && self.is_lenient || ignores_case(host, text)?;
        let significant =
            Some(host.option_value("taglength")?.size()).filter(|&length| length > 0).unwrap_or(usize::MAX);
        Ok(Matcher { text, patterns, ignores_case, significant })
    }

    /// Best first.
    pub fn find(&self, host: &mut Host) -> Result<Vec<Tag>> {
        let answer = self.ask_tagfunc(host)?;
        host.state::<TagfuncAnswered>().borrow_mut().0 = answer.is_some();
        if let Some(tags) = answer {
            return Ok(tags);
        }
        let (matcher, is_relative, mut tags) =
            (self.matcher(host)?, host.option_value("tagrelative")?.is_truthy(), Vec::new());
        for name in files(host)? {
            TagFile { name: &name, is_relative }.read(host, &matcher, &mut tags, 0)?;
        }
        let (mut ranked, mut seen, mut is_here) = (Vec::new(), HashSet::new(), HashMap::new());
        for tag in tags.iter().filter(|tag| seen.insert(*tag)) {
            if !is_here.contains_key(&tag.file) {
                is_here.insert(&tag.file, !self.from.is_empty() && full_name(host, &tag.file)? == self.from);
            }
            let place = match (is_here[&tag.file], tag.is_static()) {
                (true, true) => 0,
                (true, false) => 1,
                (false, false) => 2,
                (false, true) => 3,
            };
            ranked.push((matcher.quality(host, &tag.name)?, place, tag));
        }
        ranked.sort_by_key(|(quality, place, _)| (*quality, *place));
        Ok(ranked.into_iter().map(|(.., tag)| tag.clone()).collect())
    }
}

/// Whether the last search was settled by 'tagfunc', so that it needed no tags file.
#[derive(Default)]
pub struct TagfuncAnswered(pub bool);
