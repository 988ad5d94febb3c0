//! Scripts made of random words must end in a result or an error, never in a panic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tenon_editor::{Editor, Str};

const SETUP: &str =
    "let l = [1, 'a', [2.5]] | let d = {'k': l} | let s = 'añb' | let n = -3 | let b = 0z01FF | let t = (1, 2)";

/// Nothing here loops without end or reaches outside the editor.
const WORDS: &str = r#"let const var final unlet lockvar unlockvar if elseif else endif for in endfor try catch finally endtry throw
    function endfunction def enddef return call eval echo execute defer break continue class endclass enum endenum interface
    endinterface extends implements static public abstract export type defcompile vim9cmd legacy silent! this super new
    l d s n b t g:l g:d g:s F C a:0 a:000 l: g: s: v:val v:none null true null_list number string any list<any> func dict<number>
    0 1 -1 2.5 0z 9223372036854775807 '' 'x' "\<C-A>" "\u20ac" $'{n}' &ts @a $NOPE ( ) [ ] { } #{ , : ; . .. -> => = += ..= =<<
    + - * / % << >> ! ? ?? && || == =~ is < > | " # \ ... F( F() C.new() (x) {x->x} [0] [-9:] .k"#;

const FUNCTIONS: &str = "add and byteidx charidx copy count deepcopy empty escape extend filter flatten float2nr function get index \
    indexof insert items join js_decode json_decode json_encode keys len list2blob list2str map mapnew match matchend matchfuzzy \
    matchlist matchstrpos max nr2char pathshorten printf reduce remove reverse simplify slice sort split str2float str2nr \
    strcharpart strdisplaywidth strgetchar stridx string strpart strridx submatch substitute tr trim typename uniq utf16idx";

const ARGUMENTS: &str = r#"l d s n b t l[2] 0 1 -1 99 9223372036854775807 -9223372036854775807-1 2.5 '' 'v:val' '%s%5d' '\(a\)\zs' "\xff"
    '\=submatch(1)' 'g' [] {} [l,l] {->1} {a,b->add(l,a)} {a,b->remove(l,0)} v:null v:true test_null_list() test_null_dict()"#;

fn editor() -> Editor {
    let mut ed = Editor::new();
    tenon_vimscript::install(&mut ed);
    tenon_functions::install(&mut ed);
    ed.execute(SETUP).unwrap();
    ed
}

fn one_of(words: &'static str) -> impl Strategy<Value = &'static str> {
    prop::sample::select(words.split_whitespace().collect::<Vec<_>>())
}

fn line() -> impl Strategy<Value = Str> {
    let spaced = (one_of(WORDS), prop::bool::weighted(0.7))
        .prop_map(|(word, space)| format!("{word}{}", if space { " " } else { "" }));
    prop::collection::vec(spaced, 1..7).prop_map(|words| words.concat().into())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_script_ends_cleanly(lines in prop::collection::vec(line(), 1..6)) {
        let frames: [(&[&str], &[&str]); 4] = [
            (&[], &[]),
            (&["function G()"], &["endfunction", "call G()"]),
            (&["vim9script", "var l = g:l", "var d = g:d"], &[]),
            (&["vim9script", "def G(l: list<any>, d: any, s: string)"], &["enddef", "G(g:l, g:d, g:s)"]),
        ];
        for (before, after) in frames {
            let mut ed = editor();
            ed.context.script = ed.script_files.id_of("random.vim".as_ref());
            let script: Vec<Str> = before.iter().map(|&line| line.into()).chain(lines.clone()).chain(after.iter().map(|&line| line.into())).collect();
            let _outcome = tenon_vimscript::source_lines(&mut ed, &"random.vim".into(), &script);
            prop_assert_eq!(ed.eval("1 + 1").unwrap().to_number().unwrap(), 2);
            prop_assert_eq!(tenon_vimscript::call_stack(&ed).0, "");
        }
    }

    #[test]
    fn any_call_ends_cleanly(calls in prop::collection::vec((one_of(FUNCTIONS), prop::collection::vec(one_of(ARGUMENTS), 1..5)), 8)) {
        let mut ed = editor();
        for (function, arguments) in calls {
            if let Err(error) = ed.eval(format!("{function}({})", arguments.join(", "))) {
                prop_assert!(error.message.starts_with(b"E"), "{error}");
            }
        }
    }
}
