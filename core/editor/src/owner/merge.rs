//! Making one owner's change to a list again, on a list that others have changed.

/// `other`, less what `after` dropped from `before`, and with what it added: in front, at the end, or after its neighbour.
pub fn merge_lists<T: Clone>(before: &[T], after: &[T], other: &[T], same: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let position = |list: &[T], item: &T| list.iter().position(|own| same(own, item));
    let mut unmatched = before.to_vec();
    let is_new: Vec<_> =
        after.iter().map(|item| position(&unmatched, item).map(|at| unmatched.remove(at)).is_none()).collect();
    let mut merged = other.to_vec();
    for dropped in &unmatched {
        position(&merged, dropped).map(|at| merged.remove(at));
    }
    let mut next = 0;
    for (index, item) in after.iter().enumerate() {
        if !is_new[index] {
            next = position(&merged, item).map_or(next, |at| at + 1);
        } else if is_new[index..].iter().all(|is_new| *is_new) {
            merged.push(item.clone());
        } else {
            merged.insert(next, item.clone());
            next += 1;
        }
    }
    merged
}

/// The same for a text with a separator between its items, or of single letters. Nothing is added twice.
pub fn merge_separated(before: &[u8], after: &[u8], other: &[u8], separator: Option<u8>) -> Vec<u8> {
    let [before, mut after, other] = [before, after, other].map(|text| match separator {
        Some(separator) if !text.is_empty() => text.split(|&byte| byte == separator).collect(),
        _ => text.chunks(1).collect::<Vec<_>>(),
    });
    after.retain(|item| before.contains(item) || !other.contains(item));
    merge_lists(&before, &after, &other, PartialEq::eq).join(separator.as_slice())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn additions_keep_their_side_and_removals_hold() {
        for (before, after, other, merged) in [
            ("a", "a,b", "c", "c,b"),
            ("a", "b,a", "c,a", "b,c,a"),
            ("a,z", "a,b,z", "c,a,d,z", "c,a,b,d,z"),
            ("a,b", "a", "b,c", "c"),
            ("", "b", "c", "c,b"),
            ("a", "a,b", "b", "b"),
            ("a", "a,b", "", "b"),
        ] {
            let got = merge_separated(before.as_bytes(), after.as_bytes(), other.as_bytes(), Some(b','));
            assert_eq!(String::from_utf8_lossy(&got), merged, "{before} to {after}, on {other}");
        }
        assert_eq!(merge_separated(b"tcq", b"cqj", b"tcro", None), b"croj");
    }
}
