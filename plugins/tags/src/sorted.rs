//! Finding a name in a sorted tags file without reading all of it.

use std::fs::File;
use std::os::unix::fs::FileExt;
use tenon_sdk::ByteSlice;

/// A smaller file is read whole.
const WORTH_SEEKING: u64 = 64 * 1024;
const PROBE_BYTES: usize = 1024;

fn read_at(file: &File, offset: u64, length: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; length];
    let read = file.read_at(&mut bytes, offset).ok()?;
    bytes.truncate(read);
    Some(bytes)
}

/// The whole lines around those that start with `name`. `None` when the file has to be read after all: it is small,
/// does not say that it is sorted UTF-8, or has no such line where it should be.
pub fn lines_near(path: &[u8], name: &[u8]) -> Option<Vec<u8>> {
    let file = File::open(path.to_path_lossy()).ok()?;
    let size = Some(file.metadata().ok()?.len()).filter(|&size| size >= WORTH_SEEKING)?;
    let header = read_at(&file, 0, 4 * PROBE_BYTES)?;
    let field = |key: &str| header.lines().find_map(|line| line.strip_prefix(key.as_bytes())?.split_str("\t").next());
    if field("!_TAG_FILE_SORTED\t")? != b"1"
        || field("!_TAG_FILE_ENCODING\t").is_some_and(|own| !own.eq_ignore_ascii_case(b"utf-8"))
    {
        return None;
    }
    // After `start` the next line is still before the wanted place, and after `end` it no longer is.
    let (mut start, mut end) = (0, size);
    while end - start > PROBE_BYTES as u64 {
        let middle = start.midpoint(end);
        let probe = read_at(&file, middle, PROBE_BYTES)?;
        if probe.split_once_str("\n")?.1.get(..name.len())? < name { start = middle } else { end = middle }
    }
    let mut length = 3 * PROBE_BYTES;
    let mut text = loop {
        let mut text = read_at(&file, start, length)?;
        if text.len() < length {
            break text;
        }
        text.truncate(text.rfind_byte(b'\n')?);
        if text.rsplit_once_str("\n").is_some_and(|(_, last)| last > name && !last.starts_with(name)) {
            break text;
        }
        length *= 4;
    };
    text.drain(..if start == 0 { 0 } else { text.find_byte(b'\n')? });
    text.contains_str([b"\n", name].concat()).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_lines_of_a_name_are_found_in_a_part_of_the_file() {
        let path = std::env::temp_dir().join(format!("tenon-sorted-tags-{}", std::process::id()));
        let lines = (0..20_000).map(|n| format!("name{:05}\tfile{n}\t1\n", n / 100));
        std::fs::write(&path, "!_TAG_FILE_SORTED\t1\t\n".to_owned() + &lines.collect::<String>()).unwrap();
        let near = |name: &str| lines_near(path.as_os_str().as_encoded_bytes(), name.as_bytes());
        let found = ["name00000", "name00117", "name00199", "other"].map(|name| (name, near(name)));
        std::fs::remove_file(&path).unwrap();
        for (name, text) in &found[..3] {
            let text = text.as_ref().unwrap();
            assert_eq!(text.lines().filter(|line| line.starts_with_str(name) && line.ends_with(b"\t1")).count(), 100);
            assert!(text.len() < 10_000);
        }
        assert!(found[3].1.is_none());
    }
}
