use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tenon_text::{Edit, Pos, Shape, Text, TextBuilder};

static MANY_LINES: [u8; 9000] = {
    let (mut bytes, mut at) = ([b'z'; _], 0);
    while at < bytes.len() {
        bytes[at] = b'\n';
        at += 1 + at % 97;
    }
    bytes
};

fn line() -> impl Strategy<Value = usize> {
    prop_oneof![0..6usize, 0..900usize]
}

fn awkward_bytes() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<&[u8]> = vec![
        b"a",
        b"word ",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xc3",
        b"\xa9",
        "é".as_bytes(),
        "\u{10ff80}".as_bytes(),
        &[b'x'; 700],
        &[b'y'; 7000],
        &[b'\n'; 300],
        &MANY_LINES,
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..12).prop_map(|pieces| pieces.concat())
}

fn whole(text: &Text) -> Vec<u8> {
    text.block(1..text.line_count() + 1)
}

fn terminated(mut bytes: Vec<u8>) -> Vec<u8> {
    if bytes.last().is_some_and(|&last| last != b'\n') {
        bytes.push(b'\n');
    }
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_bytes_come_back(bytes in awkward_bytes(), piece in 1..9usize) {
        let mut builder = TextBuilder::default();
        bytes.chunks(piece).for_each(|piece| builder.push(piece));
        prop_assert_eq!(whole(&builder.finish()), terminated(bytes));
    }

    #[test]
    fn many_small_edits_match_a_list_of_lines(edits in prop::collection::vec((0..2000usize, 0..40usize, 0..40usize), 1..100)) {
        let mut model: Vec<String> = (0..1000).map(|n| format!("{n:80}")).collect();
        let mut text = Text::from_bytes(model.join("\n").as_bytes());
        for (serial, (place, old, new)) in edits.into_iter().enumerate() {
            let first = place % (model.len() + 1);
            let old = (4 * old).min(model.len() - first).min(model.len() - 1);
            let new: Vec<String> = (0..3 * new).map(|n| format!("{serial} {n:70}")).collect();
            text.apply(&Edit::lines(first + 1, old, &new));
            model.splice(first..first + old, new);
            prop_assert_eq!(text.line_count(), model.len());
            for line in [first, first / 2, model.len() - 1].map(|line| line.min(model.len() - 1)) {
                prop_assert_eq!(text.line(line + 1), model[line].as_str());
            }
        }
        prop_assert!(text.lines(1..model.len() + 1).rev().eq(model.iter().rev().map(String::as_str)));
        prop_assert!(text.lines(1..model.len() + 1).eq(model));
    }

    #[test]
    fn a_line_that_is_spared_has_not_changed(edits in prop::collection::vec((1..4usize, 0..2usize, "[a\n]{0,2}"), 1..6)) {
        let mut text = Text::from_bytes(b"one\ntwo\nthree\n");
        let mut earlier = Vec::new();
        for (line, length, new) in edits {
            earlier.push((text.version(), text.clone()));
            let (start, end) = (Pos::new(line, 0), Pos::new(line, length));
            let mut edit = Edit { shape: Shape::Chars, start, end, text: new.into_bytes() };
            text.clamp(&mut edit);
            text.apply(&edit);
        }
        for (version, old) in earlier {
            prop_assert!(!old.difference_from(version).spares(1), "a copy is another text");
            for line in (1..=text.line_count()).filter(|&line| text.difference_from(version).spares(line)) {
                prop_assert_eq!(text.line(line), old.line(line));
            }
        }
    }

    #[test]
    fn edits_match_a_plain_vector_and_invert(
        start in awkward_bytes(),
        edits in prop::collection::vec((any::<bool>(), (line(), 0..9usize, line(), 0..9usize), awkward_bytes()), 1..8),
    ) {
        let mut text = Text::from_bytes(&start);
        let mut history = Vec::new();
        for (linewise, (line, col, end_line, end_col), bytes) in edits {
            let (shape, bytes) = if linewise { (Shape::Lines, terminated(bytes)) } else { (Shape::Chars, bytes) };
            let mut edit = Edit { shape, start: Pos::new(line, col), end: Pos::new(end_line, end_col), text: bytes };
            text.clamp(&mut edit);
            let before = whole(&text);
            let mut model = if before.is_empty() { b"\n".to_vec() } else { before.clone() };
            let offset = |pos: Pos| model.split_inclusive(|&b| b == b'\n').take(pos.line - 1).map(<[u8]>::len).sum::<usize>() + pos.col;
            model.splice(offset(edit.start)..offset(edit.end), edit.text.clone());
            history.push((text.apply(&edit), before));
            let lines = Edit::lines(1, 0, text.lines(1..text.line_count() + 1)).text;
            prop_assert_eq!(&whole(&text), &model);
            prop_assert!(text.is_empty() || lines == model);
            for line in [end_line, line].into_iter().filter(|line| (1..=text.line_count()).contains(line) && !text.is_empty()) {
                let start: usize = model.split_inclusive(|&b| b == b'\n').take(line - 1).map(<[u8]>::len).sum();
                prop_assert_eq!(text.offset_of_line(line), start);
                prop_assert_eq!(text.pos_of_offset(start + text.line(line).len()), Some(Pos::new(line, text.line_len(line))));
            }
        }
        for (inverse, before) in history.into_iter().rev() {
            text.apply(&inverse);
            prop_assert_eq!(whole(&text), before);
        }
    }
}
