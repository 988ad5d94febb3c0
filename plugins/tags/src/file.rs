//! The formats of tag files: that of ctags, and that of Emacs.

use crate::address;
use tenon_sdk::{BString, ByteSlice, Host, Result, Value, bail, dict, leading_number};

/// Tag files of Emacs include one another no deeper.
const MAX_INCLUDE_DEPTH: usize = 10;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tag {
    pub name: BString,
    pub file: BString,
    /// Where in the file: see [`address`].
    pub address: BString,
    /// `kind`, and whatever else the file says.
    pub fields: Vec<(BString, BString)>,
}

impl Tag {
    pub fn field(&self, key: &str) -> Option<&BString> {
        self.fields.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    /// Whether it can be seen only within its own file.
    pub fn is_static(&self) -> bool {
        self.field("file").is_some()
    }

    pub fn to_value(&self) -> Value {
        let mut details = dict! {
            "name" => &self.name, "filename" => &self.file, "cmd" => &self.address, "kind" => "",
            "static" => i64::from(self.is_static()),
        };
        self.fields
            .iter()
            .rev()
            .filter(|(key, _)| key != "file")
            .for_each(|(key, value)| details.set(key.clone(), value));
        details
    }
}

/// Which names are looked for.
pub trait Wanted {
    /// The one spelling that counts, if there is no other.
    fn only(&self) -> Option<&[u8]>;
    fn accepts(&self, host: &mut Host, name: &[u8]) -> Result<bool>;
}

fn parse_fields(text: &[u8]) -> Vec<(BString, BString)> {
    let is_kind = |field: &[u8]| field.chars().all(char::is_alphabetic);
    let parse = |field: &[u8]| match field.split_once_str(":") {
        Some((key, value)) => Some((key.into(), value.into())),
        None => is_kind(field).then(|| ("kind".into(), field.into())),
    };
    text.split_str("\t").filter(|field| !field.is_empty()).filter_map(parse).collect()
}

pub struct TagFile<'a> {
    pub name: &'a [u8],
    /// 'tagrelative'.
    pub is_relative: bool,
}

impl TagFile<'_> {
    /// Most are UTF-8 and some are huge, so the editor is asked to convert only the others.
    fn contents(&self, host: &mut Host) -> Result<Vec<u8>> {
        let bytes = std::fs::read(self.name.to_path_lossy()).unwrap_or_default();
        let mut header = bytes.lines().take_while(|line| line.starts_with(b"!"));
        let declared = header.find_map(|line| line.strip_prefix(b"!_TAG_FILE_ENCODING\t")?.split_str("\t").next());
        let encoding = match (declared, &bytes[..]) {
            (Some(encoding), _) if !encoding.eq_ignore_ascii_case(b"utf-8") => encoding,
            (_, [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) => b"",
            _ => return Ok(bytes),
        };
        Ok(host.call("readtext", (self.name, encoding)).map_or(bytes.clone(), |text| text.bytes().to_vec()))
    }

    fn beside(&self, name: &[u8]) -> BString {
        let folder = &self.name[..self.name.rfind_byte(b'/').map_or(0, |slash| slash + 1)];
        if name.starts_with(b"/") || name.contains_str("://") { name.into() } else { [folder, name].concat().into() }
    }

    fn locate(&self, host: &mut Host, name: &[u8]) -> Result<BString> {
        let name = host.expand_environment(name)?;
        Ok(if self.is_relative { self.beside(&name) } else { name })
    }

    pub fn read(&self, host: &mut Host, wanted: &dyn Wanted, found: &mut Vec<Tag>, depth: usize) -> Result<()> {
        let sought = wanted.only().and_then(|name| crate::sorted::lines_near(self.name, name));
        let text = sought.map_or_else(|| self.contents(host), Ok)?;
        if text.starts_with(b"\x0c") {
            return self.read_for_emacs(host, &text, wanted, found, depth);
        }
        let starts_line = |at: &usize| *at == 0 || text[at - 1] == b'\n';
        let lines: Box<dyn Iterator<Item = &[u8]>> = match wanted.only() {
            Some(name) => Box::new(text.find_iter(name).filter(starts_line).filter_map(|at| text[at..].lines().next())),
            None => Box::new(text.lines()),
        };
        for (index, line) in
            lines.filter(|line| !line.trim_ascii().is_empty() && !line.starts_with(b"!_TAG_")).enumerate()
        {
            if index % 4096 == 0 {
                host.check_interrupt()?;
            }
            let (name, rest) = line.split_once_str("\t").unzip();
            if name.map_or(Ok(true), |name| wanted.accepts(host, name))? {
                let Some((name, (file, rest))) = name.zip(rest.and_then(|rest| rest.split_once_str("\t"))) else {
                    bail!("E431: Format error in tags file \"{}\"", self.name.as_bstr());
                };
                let (address, fields) = address::split_off(rest);
                let file = self.locate(host, file)?;
                found.push(Tag { name: name.into(), file, address: address.into(), fields: parse_fields(fields) });
            }
        }
        Ok(())
    }

    /// Each section starts with a form feed and `{file},{size}`. A tag is `{text}DEL[{name}SOH]{line},{offset}`.
    fn read_for_emacs(
        &self,
        host: &mut Host,
        text: &[u8],
        wanted: &dyn Wanted,
        found: &mut Vec<Tag>,
        depth: usize,
    ) -> Result<()> {
        for section in text.split_str("\x0c").skip(1) {
            let mut lines = section.lines().skip(1);
            let Some((file, size)) = lines.next().and_then(|head| head.rsplit_once_str(",")) else { continue };
            if size == b"include" && depth < MAX_INCLUDE_DEPTH {
                TagFile { name: &self.beside(file), ..*self }.read(host, wanted, found, depth + 1)?;
            }
            for (start, rest) in lines.filter_map(|line| line.split_once_str("\x7f")) {
                let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
                let start = start.trim_end_with(|c| !is_in_name(c));
                let implied = &start[start.trim_end_with(is_in_name).len()..];
                let (name, place) = rest.split_once_str("\x01").unwrap_or((implied, rest));
                if name.is_empty() {
                    bail!("E431: Format error in tags file \"{}\"", self.name.as_bstr());
                }
                if let (line, 1..) = leading_number(place)
                    && wanted.accepts(host, name)?
                {
                    let file = self.locate(host, file)?;
                    found.push(Tag { name: name.into(), file, address: line.to_string().into(), fields: Vec::new() });
                }
            }
        }
        Ok(())
    }
}
