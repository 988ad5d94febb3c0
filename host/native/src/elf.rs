//! Checks a library before the system maps it, since a short one kills the process that loads it.

const MAGIC: &[u8] = b"\x7fELF";
/// 64 bits, little-endian.
const CLASS_AND_ORDER: [u8; 2] = [2, 1];
const TRUNCATED: &str = "is truncated";

/// The offset and width of a field in a header.
type Field = (usize, usize);
const MACHINE: Field = (18, 2);
/// The offset, entry size and entry count of the program headers, then of the section headers.
const TABLES: [[Field; 3]; 2] = [[(32, 8), (54, 2), (56, 2)], [(40, 8), (58, 2), (60, 2)]];
const SEGMENT_OFFSET: Field = (8, 8);
const SEGMENT_SIZE: Field = (32, 8);

const OWN_MACHINE: Option<usize> = if cfg!(target_arch = "x86_64") {
    Some(62)
} else if cfg!(target_arch = "aarch64") {
    Some(183)
} else {
    None
};

/// `head` is the start of a file of `length` bytes. An error completes "the library ...".
pub fn check(head: &[u8], length: usize) -> Result<(), &'static str> {
    let Some(own_machine) = OWN_MACHINE.filter(|_| !cfg!(target_vendor = "apple")) else { return Ok(()) };
    let Some(rest) = head.strip_prefix(MAGIC) else { return Err("is not a shared library") };
    if read(head, 0, MACHINE)? != own_machine || !rest.starts_with(&CLASS_AND_ORDER) {
        return Err("was built for another architecture");
    }
    let fits = |offset: usize, size: usize| offset.checked_add(size).filter(|&end| end <= length).ok_or(TRUNCATED);
    let table = |fields: [Field; 3]| {
        let [offset, size, count] = fields.map(|field| read(head, 0, field));
        fits(offset?, size? * count?).and(Ok((offset?, size?, count?)))
    };
    let [segments, sections] = TABLES.map(table);
    let (offset, size, count) = sections.and(segments)?;
    (0..count).map(|index| offset + index * size).try_for_each(|segment| {
        fits(read(head, segment, SEGMENT_OFFSET)?, read(head, segment, SEGMENT_SIZE)?).map(drop)
    })
}

fn read(bytes: &[u8], header: usize, (offset, width): Field) -> Result<usize, &'static str> {
    let field = bytes.get(header + offset..header + offset + width).ok_or(TRUNCATED)?;
    Ok(field.iter().rfold(0, |value, &byte| value << u8::BITS | usize::from(byte)))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_file_for_this_machine_passes() {
        let mut own = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        assert_eq!(check(&own, own.len()), Ok(()));
        for length in [10, 100, own.len() / 2, own.len() - 1] {
            assert_eq!(check(&own[..length], length), Err(TRUNCATED));
        }
        own[MACHINE.0] += 1;
        assert_eq!(check(&own, own.len()), Err("was built for another architecture"));
    }
}
