use crate::support::Home;

#[track_caller]
fn fails_with(script: &str, error: &str) {
    let messages = Home::new().script(&format!("{script}\necho 'went on'"));
    assert!(messages.contains(error) && messages.ends_with("went on"), "{messages}");
}

#[test]
fn endless_recursion_is_an_error() {
    fails_with("set maxfuncdepth=999999\nfunction F() abort\ncall F()\nendfunction\ncall F()", "E132");
    fails_with("set maxfuncdepth=999999\ndef F(): number\nreturn 1 + g:F()\nenddef\ncall F()", "E132");
    fails_with("let c = 'execute c'\nexecute c", "E169");
    fails_with("let e = 'eval(e)'\necho eval(e)", "E169");
    fails_with("command Again Again\nAgain", "E169");
}

#[test]
fn deep_nesting_is_an_error() {
    for opener in ["(", "[", "{1:", "-", "len(", "1?"] {
        fails_with(&format!("call eval(repeat('{opener}', 100000))"), "E1169");
    }
    fails_with("call eval(repeat('1+', 100000) . '1')", "E1169");
    fails_with("execute repeat('if 1|', 100000)", "E");
    fails_with("call json_decode(repeat('[', 100000))", "E132");
    fails_with("let l = []\nfor i in range(100000)\nlet l = [l]\nendfor\necho l\nunlet l", "E724");
}

#[test]
fn absurd_sizes_are_errors() {
    fails_with("call repeat('x', 1000000000000)", "E342");
    fails_with("call repeat([1], 1000000000000)", "E342");
    fails_with("call range(1000000000000)", "E342");
    fails_with("call printf('%1000000000000d', 1)", "E1510");
}

#[test]
fn an_error_shows_each_file_and_line_that_led_to_it() {
    let home = Home::new();
    home.write("lib.vim", "function Inner()\n  \" a comment\n  echo missing\nendfunction\n");
    let messages = home.script("source lib.vim\nfunction Outer()\n  call Inner()\nendfunction\ncall Outer()");
    assert!(messages.contains("~/.script.vim:5 > ~/.script.vim:3 > ~/lib.vim:3:\nE121"), "{messages}");
}

#[test]
fn ctrl_c_ends_an_endless_loop_even_in_a_silent_command() {
    let home = Home::new();
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE"]);
    session.send(":silent! execute 'call writefile([], \"started\") | while 1 | endwhile'\r");
    assert!(crate::support::eventually(|| home.path("started").exists()));
    session.send("\x03");
    session.wait_for("Interrupted");
}

#[test]
fn collecting_cycles_spares_those_in_use() {
    let script = "function Ring()\nlet ring = {'n': 7}\nlet ring.next = [ring, {-> ring.n}]\nreturn ring\nendfunction\n\
                  let kept = Ring()\nfor i in range(30000)\ncall Ring()\nendfor\ncall garbagecollect()\necho kept.next[0].next[1]()";
    assert_eq!(Home::new().script(script), "7");
}

#[test]
fn keys_typed_from_vim9_script_need_no_colon_before_a_range() {
    let script = "vim9script\nsetline(1, ['a', 'b'])\nexecute \"normal! V:move +1\\r\"\necho getline(1, 2)";
    assert_eq!(Home::new().script(script), "['b', 'a']");
}

#[test]
fn a_mapping_reaches_an_import_through_sid() {
    let home = Home::new();
    home.write("lib.vim", "vim9script\nexport def Greet()\n  echo 'hello'\nenddef\n");
    let script = "vim9script\nimport './lib.vim'\nnnoremap Q <Cmd>call <SID>lib.Greet()<CR>\nnormal Q";
    assert_eq!(home.script(script), "hello");
}
