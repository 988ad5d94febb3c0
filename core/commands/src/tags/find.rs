//! Looking tags up in tag files, or through 'tagfunc'.

use bstr::ByteSlice;
use tenon_editor::files::path;
use tenon_editor::options::split_list;
use tenon_editor::{Dict, Editor, Result, Str, Value, bail, dict, opt};

#[derive(Clone)]
pub struct Tag {
    pub name: Str,
    pub file: Str,
    /// A line number or a search. It is never run as a command.
    pub address: Str,
    /// `kind`, and whatever else the file says.
    pub fields: Vec<(Str, Str)>,
}

impl Tag {
    fn parse(line: &[u8], tags_file: &Str, relative: bool) -> Option<Tag> {
        let [name, file, rest] = line.splitn_str(3, "\t").collect::<Vec<_>>()[..] else { return None };
        let (address, extra) = rest.split_once_str(";\"\t").unwrap_or((rest.strip_suffix(b";\"").unwrap_or(rest), b""));
        let fields = extra
            .split_str("\t")
            .filter(|field| !field.is_empty())
            .map(|field| field.split_once_str(":").unwrap_or((b"kind", field)));
        let file = tags_file
            .as_path()
            .parent()
            .filter(|_| relative)
            .map_or(file.into(), |folder| Str::from(folder.join(path::as_path(file))));
        Some(Tag {
            name: name.into(),
            file,
            address: address.into(),
            fields: fields.map(|(key, value)| (key.into(), value.into())).collect(),
        })
    }

    fn from_dict(details: &Dict) -> Result<Tag> {
        let text = |key| Ok::<_, tenon_editor::Error>(details.string(key)?.unwrap_or_default());
        let fields = details.string("kind")?.map(|kind| ("kind".into(), kind)).into_iter().collect();
        Ok(Tag { name: text("name")?, file: text("filename")?, address: text("cmd")?, fields })
    }

    pub fn field(&self, key: &str) -> Option<&Str> {
        self.fields.iter().find(|(own, _)| *own == key).map(|(_, value)| value)
    }

    pub fn to_dict(&self) -> Dict {
        let details = dict! { "name" => &self.name, "filename" => &self.file, "cmd" => &self.address, "kind" => "", "static" => Value::flag(self.field("file").is_some()) };
        self.fields.iter().filter(|(key, _)| *key != "file").for_each(|(key, value)| _ = details.insert(key, value));
        details
    }
}

pub fn files(ed: &mut Editor) -> Result<Vec<Str>> {
    let mut found: Vec<Str> = Vec::new();
    for entry in split_list(&ed.string(opt::tags)) {
        let (file, stops) = entry.split_at(entry.find_byte(b';').unwrap_or(entry.len()));
        let (folder, name) = file.split_at(file.len() - path::tail(file).len());
        let folder = folder.strip_prefix(b"./").filter(|_| ed.option_has(opt::cpoptions, "d")).unwrap_or(folder);
        for file in
            ed.call("findfile", &[name.into(), [folder, stops, b","].concat().into(), (-1).into()])?.to_lines()?
        {
            if !found.iter().any(|earlier| path::full_name(earlier) == path::full_name(&file)) {
                found.push(file);
            }
        }
    }
    Ok(found)
}

/// While it runs, `taglist()` reads the tag files.
#[derive(Default)]
struct InTagfunc(bool);

fn ignores_case(ed: &Editor, wanted: &[u8]) -> bool {
    let has_upper = tenon_pattern::has_uppercase(wanted);
    match ed.string(opt::tagcase).as_bytes() {
        b"ignore" => true,
        b"match" => false,
        b"smart" => !has_upper,
        b"followscs" => ed.flag(opt::ignorecase) && !(ed.flag(opt::smartcase) && has_upper),
        _ => ed.flag(opt::ignorecase),
    }
}

/// Best first. `wanted` is a name, or a pattern after a `/`. 'tagfunc' is given `flags`.
pub fn find(ed: &mut Editor, wanted: &[u8], flags: &str) -> Result<Vec<Tag>> {
    if let Some(function) = ed.option_function(opt::tagfunc)?.filter(|_| !ed.state::<InTagfunc>().0) {
        let (subject, flags) =
            wanted.strip_prefix(b"/").map_or((wanted, flags.into()), |pattern| (pattern, format!("{flags}r")));
        ed.state::<InTagfunc>().0 = true;
        let answer =
            function.call(ed, &[subject.into(), flags.into(), dict! { "buf_ffname" => ed.buf().full_name() }.into()]);
        ed.state::<InTagfunc>().0 = false;
        match answer? {
            Value::List(items) => {
                return items
                    .to_vec()
                    .iter()
                    .map(|item| {
                        if let Value::Dict(details) = item {
                            Tag::from_dict(details)
                        } else {
                            bail!("E987: Invalid return value from tagfunc")
                        }
                    })
                    .collect();
            }
            Value::Null => {}
            _ => bail!("E987: Invalid return value from tagfunc"),
        }
    }
    let ignore_case = ignores_case(ed, wanted);
    let pattern = wanted.strip_prefix(b"/").map(|source| ed.pattern(source, ignore_case)).transpose()?;
    let significant = Some(ed.size(opt::taglength)).filter(|&length| length > 0).unwrap_or(usize::MAX);
    let mut tags = Vec::new();
    for file in files(ed)? {
        let is_wanted = |name: &[u8]| {
            let [own, wanted] = [name, wanted].map(|name| &name[..name.len().min(significant)]);
            pattern.as_ref().map_or(own == wanted || ignore_case && own.eq_ignore_ascii_case(wanted), |pattern| {
                ed.matches(pattern, name)
            })
        };
        let content = std::fs::read(file.as_path()).unwrap_or_default();
        let lines = content
            .lines()
            .filter(|line| !line.starts_with(b"!_TAG_") && line.split_str("\t").next().is_some_and(is_wanted));
        tags.extend(lines.filter_map(|line| Tag::parse(line, &file, ed.flag(opt::tagrelative))));
    }
    let here = ed.buf().full_name();
    tags.sort_by_cached_key(|tag| {
        (tag.name != wanted, path::full_name(&tag.file) != here, tag.field("file").is_some())
    });
    Ok(tags)
}
