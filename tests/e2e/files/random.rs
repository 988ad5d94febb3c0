//! Seeded random keys and commands, none of which may panic or end the editor.

use crate::support::Home;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const TEXT: &str =
    "fn a() { // {{{\n\tb(\"é日本\", 0x1f, -7);\n\n} // }}}\n<p>e\u{301} <i>one. Two</i></p>\n  - item 9\n";
const COUNTS: &str = "_ _ _ _ 2 3 40";
const MOTIONS: &str = "h j k l w b e ge 0 $ gg G { } ( ) % gj gk fé T( n N * `[ `> iw ap i( a\\\" it";
const OPERATORS: &str = "d y > < = gU gq zf c";
const COMMANDS: &str =
    r"x J p P ]p u \<C-R> . ~ r日 \<C-A> dd yy g- g+ zz zo zR gv \<C-D> \<C-W>s \<C-W>v \<C-W>c \<C-W>L \<C-O>";
const TYPED: &str = r"a 日 \<Space> \<CR> \<Tab> \<BS> \<C-W> \<C-T> \<C-D> \<C-N> \<C-R>0 \<C-O>dd \<Left> \<Up> {";
const EX: &str = r"sort;retab 3;center;right 9999999999;s/e/\r/g;g/./move 0;join;fold;copy .;put;read file;normal Ax";
const ALONE: &str = "edit!;enew!;buffer! file;bwipeout!;only!;tab split;tabclose!;diffthis;earlier 2;write! copy";
const OPTIONS: &str = "invwrap;invlist;invnumber;invexpandtab;invautoindent;invrightleft;invsmoothscroll;virtualedit=all;\
                       selection=exclusive;foldmethod=marker;textwidth=9;textwidth=99999999999999999999;formatoptions=tcqan;columns=12";

/// `_` stands for nothing.
fn one_of(choices: &'static str, separator: char) -> impl Strategy<Value = String> {
    select(choices.split(separator).map(|choice| choice.trim_matches('_').to_owned()).collect::<Vec<_>>())
}

fn step() -> impl Strategy<Value = String> {
    let word = |words| one_of(words, ' ');
    let typing = prop::collection::vec(word(TYPED), 1..5).prop_map(|keys| keys.concat());
    let keys = prop_oneof![
        (word(MOTIONS), word("_")),
        (word(COMMANDS), word("_")),
        (word(OPERATORS), word(MOTIONS)),
        (word("i A o O R gR s"), typing),
        (word(r"v V \<C-V>"), (word(MOTIONS), word("d y p > J rx Ié $Ax")).prop_map(|(motion, act)| motion + &act)),
    ];
    prop_oneof![
        6 => (word(COUNTS), keys).prop_map(|(count, (a, b))| format!(r#"call feedkeys("{count}{a}{b}\<Esc>", 'tx')"#)),
        1 => (word("_ % $ 2,4"), one_of(EX, ';')).prop_map(|(range, command)| range + &command),
        1 => one_of(ALONE, ';'),
        1 => one_of(OPTIONS, ';').prop_map(|setting| format!("set {setting}")),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 20, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 200, ..Config::default() })]

    #[test]
    fn nothing_panics(steps in prop::collection::vec(step(), 0..300)) {
        let home = Home::new();
        home.write("file", TEXT);
        let script: String = steps.iter().map(|step| format!("silent! {step}\nsilent! redraw\n")).collect();
        let said = home.script(&format!("edit file\n{script}"));
        prop_assert!(!said.contains("panicked"), "{said}");
    }
}
