//! Looking for files along a list of folders such as 'path' or 'tags'.

use bstr::ByteSlice;
use tenon_editor::files::path;
use tenon_editor::options::split_list;
use tenon_editor::{Editor, Str, opt};

/// The folders that one entry stands for: `.` is that of the current file, wildcards descend, and `;` climbs.
fn folders(ed: &Editor, entry: &[u8]) -> Vec<Str> {
    let (start, stops) = entry.split_once_str(";").map_or((entry, None), |(start, stops)| (start, Some(stops)));
    let beside_file = ed.buf().name().as_path().parent().map(Str::from).unwrap_or_default();
    let start: Str = match start {
        [b'.'] | [b'.', b'/', ..] if !beside_file.is_empty() => {
            Str::concat(&[&path::escape_name(&beside_file), &start[1..]])
        }
        b"." => Str::new(),
        _ => start.strip_prefix(b"./").unwrap_or(start).into(),
    };
    let mut found = match start.as_bytes() {
        b"" => vec![Str::new()],
        b"**" => [vec![Str::new()], ed.glob(b"**/")].concat(),
        _ => ed.glob(&[start.as_bytes(), b"/"].concat()),
    };
    if let Some(stops) = stops {
        let stops: Vec<Str> = stops
            .split_str(";")
            .filter(|stop| !stop.is_empty())
            .map(|stop| path::full_name(&path::expand_environment(stop)))
            .collect();
        let mut folder = path::absolute(found.first().map_or(start.as_path(), Str::as_path));
        while !stops.contains(&folder.as_path().into()) && folder.pop() {
            found.push(folder.as_path().into());
        }
    }
    found
}

/// Each file called `name` in the folders of `list`, once.
pub fn find_along(ed: &Editor, list: &[u8], name: &[u8], suffixes: &[Str]) -> Vec<Str> {
    let name = path::expand_environment(name);
    let folders = match name.as_slice() {
        [b'/', ..] => vec![Str::new()],
        [b'.', b'/', ..] | [b'.', b'.', b'/', ..] => [folders(ed, b"."), vec![Str::new()]].concat(),
        _ => split_list(list).iter().flat_map(|entry| folders(ed, entry)).collect(),
    };
    let mut found: Vec<Str> = Vec::new();
    for folder in folders {
        for suffix in [Str::new()].iter().chain(suffixes) {
            let file = Str::from(folder.as_path().join(path::as_path(&[name.as_slice(), suffix].concat())));
            if file.as_path().exists()
                && !found.iter().any(|earlier| path::full_name(earlier) == path::full_name(&file))
            {
                found.push(path::relative(&file));
            }
        }
    }
    found
}

/// As `:find` and `gf` look: on 'path', with 'suffixesadd'.
pub fn find_in_path(ed: &Editor, name: &[u8]) -> Vec<Str> {
    find_along(ed, &ed.string(opt::path), name, &split_list(&ed.string(opt::suffixesadd)))
}
