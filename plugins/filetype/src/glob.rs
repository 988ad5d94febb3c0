//! The globs of the rule tables: `*`, `?`, `[a-z]` and `{a,b}`, which does not nest.

use tenon_sdk::ByteSlice;

pub fn matches(glob: &[u8], text: &[u8]) -> bool {
    matches_then(glob, b"", text)
}

/// Whether `text` is matched by `glob` followed by `then`.
fn matches_then(glob: &[u8], then: &[u8], text: &[u8]) -> bool {
    let one = |rest: &[u8], fits: &dyn Fn(u8) -> bool| {
        text.split_first().is_some_and(|(&first, after)| fits(first) && matches_then(rest, then, after))
    };
    match glob {
        [] if then.is_empty() => text.is_empty(),
        [] => matches(then, text),
        [b'*', rest @ ..] => match rest.first().filter(|next| !b"*?[{".contains(next)) {
            Some(next) => (0..text.len()).any(|at| text[at] == *next && matches_then(rest, then, &text[at..])),
            None => (0..=text.len()).any(|at| matches_then(rest, then, &text[at..])),
        },
        [b'?', rest @ ..] => one(rest, &|_| true),
        [b'[', rest @ ..] => rest.split_once_str("]").is_some_and(|(set, rest)| one(rest, &|byte| in_set(set, byte))),
        [b'{', rest @ ..] => rest.iter().position(|&byte| byte == b'}').is_some_and(|end| {
            rest[..end].split(|&byte| byte == b',').any(|choice| matches_then(choice, &rest[end + 1..], text))
        }),
        [literal, rest @ ..] => text.first() == Some(literal) && matches_then(rest, then, &text[1..]),
    }
}

fn in_set(set: &[u8], byte: u8) -> bool {
    match set {
        [] => false,
        [low, b'-', high, rest @ ..] => (*low..=*high).contains(&byte) || in_set(rest, byte),
        [member, rest @ ..] => *member == byte || in_set(rest, byte),
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn each_wildcard_matches_what_it_should() {
        assert!(matches(b"{a,b*}.[x-z]?{,~}", b"bcd.y1"));
        assert!(!matches(b"{a,b*}.[x-z]?{,~}", b"ab.y1"));
        assert!(!matches(b"*.c", b"a.cc"));
    }
}
