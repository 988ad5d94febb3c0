//! The globs of the rule tables: `*`, `?`, `[a-z]` and `{a,b}`, which does not nest.

use tenon_sdk::ByteSlice;

/// A set of bytes, folded into 128 bits.
type Letters = u128;

fn letters(text: &[u8]) -> Letters {
    text.iter().fold(0, |set, &byte| set | 1 << (u32::from(byte) % Letters::BITS))
}

struct Rule {
    answer: &'static str,
    glob: &'static [u8],
    has_folders: bool,
    /// For each way to match, the letters that a text must have. That rules out nearly every glob at once.
    needed: Vec<Letters>,
}

pub struct GlobTable(Vec<Rule>);

impl GlobTable {
    pub fn parse(table: &'static str) -> Self {
        let rules = table.lines().filter_map(|line| line.split_once(' ')).flat_map(|(answer, globs)| {
            let globs = globs.as_bytes().split(|&byte| byte == b' ');
            globs.map(move |glob| Rule {
                answer,
                glob,
                has_folders: glob.contains(&b'/'),
                needed: needed_letters(glob),
            })
        });
        Self(rules.collect())
    }

    /// Those of the rules that match, in order.
    pub fn answers<'a>(&'a self, path: &'a [u8]) -> impl Iterator<Item = &'static str> + 'a {
        let mut starts: Vec<&[u8]> = path.find_iter("/").map(|at| &path[at + 1..]).collect();
        starts.insert(0, path);
        let (in_path, in_name) = (letters(path), letters(starts[starts.len() - 1]));
        let fits = move |rule: &&Rule| {
            let (present, starts) =
                if rule.has_folders { (in_path, &starts[..]) } else { (in_name, &starts[starts.len() - 1..]) };
            rule.needed.iter().any(|needed| needed & !present == 0)
                && starts.iter().any(|start| matches(rule.glob, start))
        };
        self.0.iter().filter(fits).map(|rule| rule.answer)
    }
}

/// The letters that stand for themselves, outside brackets and braces.
fn literal_letters(text: &[u8]) -> Letters {
    let (mut set, mut depth) = (0, 0);
    for &byte in text {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            b'*' | b'?' => {}
            _ if depth == 0 => set |= letters(&[byte]),
            _ => {}
        }
    }
    set
}

/// One set for each choice of the first braces; later braces are left out.
fn needed_letters(glob: &[u8]) -> Vec<Letters> {
    let (common, is_brace) = (literal_letters(glob), |byte: &u8| matches!(byte, b'{' | b'}'));
    match glob.split(is_brace).nth(1) {
        None => vec![common],
        Some(choices) => choices.split(|&byte| byte == b',').map(|choice| common | literal_letters(choice)).collect(),
    }
}

fn matches(glob: &[u8], text: &[u8]) -> bool {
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
