//! Text, keys, text: `‸` precedes the cursor. What is expected was taken from Vim.

use tenon_editor::input::Remap;
use tenon_editor::options::{OptionId, Target};
use tenon_editor::{Editor, Pos, Value};

const CURSOR: &str = "‸";

#[track_caller]
fn check(before: &str, keys: &str, after: &str) {
    check_with("magic", before, keys, after);
}

/// `setting` is the name of a flag, or `name=value`.
#[track_caller]
fn check_with(setting: &str, before: &str, keys: &str, after: &str) {
    let mut ed = Editor::new();
    tenon_modes::install(&mut ed);
    let (name, value) = setting.split_once('=').unwrap_or((setting, "1"));
    let value = value.parse::<i64>().map_or(Value::from(value), Value::from);
    ed.set_option(OptionId::named(name.as_bytes()).unwrap(), value, Target::Both).unwrap();
    ed.replace_lines(1, 1, before.replace(CURSOR, "").split('\n')).unwrap();
    ed.buf_mut().undo.clear();
    ed.set_cursor(Pos::START.after(before.split(CURSOR).next().unwrap().as_bytes()));

    let typed = ed.parse_keys(keys.as_bytes());
    ed.typeahead.feed(&typed, Remap::Yes, true, false).unwrap();
    tenon_modes::execute_keys(&mut ed, false).unwrap();

    let mut lines: Vec<String> =
        ed.buf().text().lines(1..ed.buf().line_count() + 1).map(|line| line.to_string()).collect();
    lines[ed.cursor().line - 1].insert_str(ed.cursor().col, CURSOR);
    assert_eq!(lines.join("\n"), after, "{keys}");
}

#[test]
fn characters_and_lines() {
    check("ab‸c", "h", "a‸bc");
    check("‸abc", "5l", "ab‸c");
    check("abc‸d\nx\nabcd", "jj", "abcd\nx\nabc‸d");
    check("‸ab\nabcd", "$j", "ab\nabc‸d");
    check("a\n  ‸b\n\tc", "-", "‸a\n  b\n\tc");
    check("‸a\nb\n  c", "G", "a\nb\n  ‸c");
    check("‸\tab", "9|", "\t‸ab");
    check("‸ab  ", "g_", "a‸b  ");
}

#[test]
fn words() {
    check("‸a.b c", "w", "a‸.b c");
    check("‸a.b c", "W", "a.b ‸c");
    check("‸ab\n\ncd", "w", "ab\n‸\ncd");
    check("ab c‸d", "2b", "‸ab cd");
    check("‸ab cd", "ee", "ab c‸d");
    check("ab c‸d", "ge", "a‸b cd");
    check("‸日本語テスト", "w", "日本語‸テスト");
}

#[test]
fn find_in_the_line_and_repeat() {
    check("‸a,b,c,d", "f,;", "a,b‸,c,d");
    check("‸a,b,c,d", "t,;", "a,‸b,c,d");
    check("a,b,c,‸d", "2F,,", "a,b,c‸,d");
    check("‸a,b,c,d", "df,.", "‸c,d");
    check("a‸bc\nx,y", "df,", "a‸bc\nx,y");
}

#[test]
fn sentences_paragraphs_and_brackets() {
    check("‸One. Two.  Three", ")", "One. ‸Two.  Three");
    check("One. Two.  Th‸ree", "2(", "One. ‸Two.  Three");
    check("‸a\nb\n\nc", "}", "a\nb\n‸\nc");
    check("‸f(a, \")\", b)", "%", "f(a, \")\", b‸)");
    check("{ a { b } ‸c }", "[{", "‸{ a { b } c }");
    check("‸#if a\nb\n#else\n#endif", "%", "#if a\nb\n‸#else\n#endif");
}

#[test]
fn an_exclusive_motion_to_a_line_start_stops_before_it() {
    check("a ‸b\n  c", "dw", "a‸ \n  c");
    check("‸a\nb\n\nc", "d}", "‸\nc");
    check("x‸a\nb\n\nc", "d}", "‸x\n\nc");
    check("‸ab\ncd", "dvj", "‸cd");
}

#[test]
fn text_objects() {
    check("a b‸b c", "daw", "a ‸c");
    check("a b‸b", "daw", "‸a");
    check("f(a, ‸b)", "ci(x<Esc>", "f(‸x)");
    check("‸f(a)", "di(", "f(‸)");
    check("{\n  ‸a\n}", "di{", "{\n‸}");
    check("a \"b ‸c\" d", "da\"", "a ‸d");
    check("<a><b>‸x</b></a>", "d2it", "<a>‸</a>");
    check("a\n\n‸b\nc\n\nd", "dap", "a\n\n‸d");
    check("One. T‸wo. Three.", "das", "One. ‸Three.");
}

#[test]
fn registers_and_put() {
    check("‸a\nb", "yyjp", "a\nb\n‸a");
    check("‸ab", "x2p", "ba‸a");
    check("‸a\nb\nc", "dddd\"2p", "c\n‸a");
    check("‸a b", "\"ayw\"Ay$\"aP", "a a ‸ba b");
    check("‸ab\ncd", "<C-V>jy$p", "ab‸a\ncdc");
    check("  ‸a\nb", "jyyk]p", "  a\n  ‸b\nb");
    check("‸a b", "yiwwviwp", "a ‸a");
}

#[test]
fn visual_mode() {
    check("‸abc\ndef", "vjd", "‸ef");
    check("a‸bc\ndef\nghi", "<C-V>jjIx<Esc>", "a‸xbc\ndxef\ngxhi");
    check("‸a\nbcd", "<C-V>j$A!<Esc>", "‸a!\nbcd!");
    check("‸abcd\nefgh", "vlUj.", "ABcd\n‸EFgh");
    check("‸ab\ncd", "Vjrx", "‸xx\nxx");
    check("‸ab cd", "ve<Esc>$gvd", "‸ cd");
    check("‸ab cd", "ghx<Esc>", "‸xb cd");
}

#[test]
fn numbers() {
    check("‸x 9", "<C-A>", "x 1‸0");
    check("‸x 1", "3<C-X>", "x -‸2");
    check("0x‸fF", "<C-A>", "0x10‸0");
    check("‸007", "<C-A>", "01‸0");
    check("‸0\n0\n0", "VGg<C-A>", "‸1\n2\n3");
}

#[test]
fn joining_shifting_and_case() {
    check("‸a\n  b\n)", "3J", "a b‸)");
    check("‸a\n b", "gJ", "a‸ b");
    check("‸a\nb", ">j.", "\t\t‸a\n\t\tb");
    check("‸aB", "2~", "A‸b");
    check("‸ab cd", "gUwwg?w", "AB ‸pq");
}

#[test]
fn inserting() {
    check("‸a", "3ix<Esc>", "xx‸xa");
    check("‸a", "2ob<Esc>", "a\nb\n‸b");
    check("‸a", "Ab c<C-W>d<Esc>", "ab ‸d");
    check("‸abc", "Rxy<BS><Esc>", "‸xbc");
    check("‸a", "i<C-V>u20ac<Esc>", "‸€a");
    check("‸ab", "A<C-O>0x<Esc>", "‸xab");
    check("‸a", "ix<Left>y<Esc>$.", "yx‸ya");
    check("ab\n‸", "i<C-Y><C-T><Esc>", "ab\n\t‸a");
}

#[test]
fn searching() {
    check("‸a b a b", "/b<CR>n", "a b a ‸b");
    check("‸ab cd", "/cd/e<CR>", "ab c‸d");
    check("‸ab abc ab", "*", "ab abc ‸ab");
    check("‸a x b x", "/x<CR>0cgny<Esc>.", "a y b ‸y");
    check("‸a\nb\nc", "d/b/+1<CR>", "‸");
}

#[test]
fn marks_jumps_and_macros() {
    check("a‸b\ncd", "maj0`a", "a‸b\ncd");
    check("‸a\nb\nc", "Ggg<C-O>", "a\nb\n‸c");
    check("‸1\n2\n3", "qaA!<Esc>jq2@a", "1!\n2!\n3‸!");
    check("‸a\nb", "A!<Esc>jg;", "a‸!\nb");
}

#[test]
fn undo() {
    check("‸abc", "xxu", "‸bc");
    check("‸abc", "xxuu<C-R>", "‸bc");
    check("‸abc", "xxU", "‸abc");
    check("‸abc", "xu$xg-", "‸bc");
}

#[test]
fn folds() {
    check("‸a\nb\nc", "zfjj", "a\nb\n‸c");
    check("‸a\nb\nc", "zfjdd", "‸c");
    check("‸a\nb\nc", "zfjzodd", "‸b\nc");
}

#[test]
fn typing_follows_the_options() {
    check_with("autoindent", "  ‸a", "ob<CR><CR>c<Esc>", "  a\n  b\n\n  ‸c");
    check_with("textwidth=5", "‸", "iaa bb cc<Esc>", "aa bb\nc‸c");
    check_with("formatoptions=ro", "‸/* a", "ob<CR>/<Esc>", "/* a\n * b\n *‸/");
    check_with("softtabstop=4", "‸", "i<Tab><Tab><Tab><BS>x<Esc>", "\t‸x");
    check_with("virtualedit=all", "‸a", "3lix<Esc>", "a  ‸x");
    check_with("selection=exclusive", "‸abc", "vld", "‸bc");
}

#[test]
fn formatting() {
    check_with("textwidth=8", "‸// aa bb cc\n// dd", "gqj", "// aa bb\n‸// cc dd");
}

#[test]
fn folds_follow_typing() {
    check("‸a\nb\nc", "zfjzojAx<CR>y<Esc>zcdd", "‸c");
    check_with("foldmethod=indent", "a\n\tb\n‸c", "I<Tab><Esc>dd", "a\n\t‸b");
}

#[test]
fn options_that_change_what_keys_mean() {
    check_with("langmap=чx", "‸abc", "ч", "‸bc");
    check_with("insertmode", "‸ab", "ix<Esc>y<C-L>x", "x‸ab");
    check_with("keymodel=startsel", "‸abc", "<S-Right>d", "‸c");
}

#[test]
fn zero_then_ctrl_d_removes_the_indent() {
    check("\t\t‸a", "Abc0<C-D><Esc>", "ab‸c");
}

#[test]
fn percent_passes_over_brackets_in_c_comments() {
    check("‸( /* ) */ x )", "%", "( /* ) */ x ‸)");
    check("( // (\n/* (\n( */ ‸)", "%", "‸( // (\n/* (\n( */ )");
    check("// ‸(a)", "%", "// (a‸)");
    check_with("comments=", "‸( /* ) */ x )", "%", "( /* ‸) */ x )");
}

#[test]
fn backward_until_stays_on_a_target_with_more_marks() {
    check("e\u{301}a‸k", "Te", "‸e\u{301}ak");
    check("ea‸k", "Te", "e‸ak");
}

#[test]
fn replacing_from_a_short_neighbour_keeps_the_rest() {
    check("ab\n‸xxxx", "3r<C-Y>", "ab\nab‸xx");
}

#[test]
fn an_unmapped_key_with_modifiers_is_the_plain_key() {
    check("‸", "iab<C-BS><S-CR>c<Esc>", "a\n‸c");
}
