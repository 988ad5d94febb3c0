use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tenon_text::{Edit, Pos, Shape, Text, TextBuilder};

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
    fn edits_match_a_plain_vector_and_invert(
        start in awkward_bytes(),
        edits in prop::collection::vec((any::<bool>(), [0..6usize, 0..9, 0..6, 0..9], awkward_bytes()), 1..8),
    ) {
        let mut text = Text::from_bytes(&start);
        let mut history = Vec::new();
        for (linewise, [line, col, end_line, end_col], bytes) in edits {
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
        }
        for (inverse, before) in history.into_iter().rev() {
            text.apply(&inverse);
            prop_assert_eq!(whole(&text), before);
        }
    }
}
