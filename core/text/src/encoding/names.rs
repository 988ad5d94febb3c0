//! The names of encodings.

use bstr::ByteSlice;

/// Each name that Vim shows, with the others that mean the same. Hyphens do not count in those.
const ALIASES: [(&str, &str); 25] = [
    ("utf-8", "utf8 default"),
    ("latin1", "ansi iso88591"),
    ("iso-8859-2", "latin2"),
    ("iso-8859-3", "latin3"),
    ("iso-8859-4", "latin4"),
    ("iso-8859-9", "latin5"),
    ("iso-8859-10", "latin6"),
    ("iso-8859-13", "latin7"),
    ("iso-8859-14", "latin8"),
    ("iso-8859-15", "latin9"),
    ("ucs-2", "ucs2 ucs2be unicode"),
    ("ucs-2le", "ucs2le"),
    ("utf-16", "utf16"),
    ("utf-16le", "utf16le"),
    ("ucs-4", "ucs4 ucs4be utf32 utf32be"),
    ("ucs-4le", "ucs4le utf32le"),
    ("sjis", "shiftjis"),
    ("euc-jp", "eucjp japan"),
    ("euc-kr", "euckr korea"),
    ("euc-cn", "euccn prc chinese gb2312"),
    ("euc-tw", "euctw taiwan"),
    ("cp932", "932"),
    ("cp936", "936 gbk"),
    ("cp950", "950"),
    ("macroman", "mac macroman"),
];

/// An encoding's name as 'fileencoding' shows it.
pub fn usual_name(name: &[u8]) -> Vec<u8> {
    let name = name.to_ascii_lowercase().replace("_", "-");
    let name = ["8bit-", "2byte-", "microsoft-"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix.as_bytes()))
        .unwrap_or(&name);
    let bare = name.replace("-", "");
    match ALIASES.iter().find(|(_, others)| others.split(' ').any(|other| other.as_bytes() == bare)) {
        Some((usual, _)) => usual.as_bytes().to_vec(),
        None => bare.strip_prefix(b"iso8859").map_or_else(|| name.to_vec(), |part| [b"iso-8859-", part].concat()),
    }
}

/// What the Encoding Standard calls the nearest thing to an encoding.
pub(super) fn web_label(usual_name: &[u8]) -> &[u8] {
    match usual_name {
        b"cp932" => b"sjis",
        b"cp936" | b"euc-cn" => b"gbk",
        b"cp949" => b"euc-kr",
        b"cp950" => b"big5",
        b"macroman" => b"macintosh",
        b"cp874" => b"windows-874",
        other => other,
    }
}
