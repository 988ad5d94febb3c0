//! The completion menu and its info, as a terminal shows them.

use crate::support::{Home, Session};

const MATCHES: &str = r#"
function! Offer(start, base)
  return a:start ? 0 : [#{word: 'alpha', kind: 'f', menu: 'first', info: "one\ntwo"}, #{word: 'beta', kind: 'v'}]
endfunction
set omnifunc=Offer shortmess+=c
"#;

fn start(home: &Home, settings: &str) -> Session {
    home.write("setup.vim", format!("{MATCHES}{settings}\n"));
    home.terminal(&["-u", "NONE", "-S", "setup.vim"])
}

fn wait_for_rows(session: &Session, rows: &[&str]) {
    session.wait_until(&rows.join("\n"), |session| session.rows().iter().zip(rows).all(|(row, wanted)| row == wanted));
}

#[test]
fn the_menu_has_columns_in_the_chosen_order_and_a_border() {
    let home = Home::new();
    let mut session = start(&home, "set completeopt=menu");
    session.send("i\x18\x0f");
    wait_for_rows(&session, &["alpha", "alpha f first", "beta  v", "~"]);
    session.send("\x05\x1b:set completeitemalign=kind,abbr,menu pumborder=round pummaxwidth=10\ri\x18\x0f");
    wait_for_rows(&session, &["alpha", "╭───────────╮", "│ f alpha f>│", "│ v beta    │", "╰───────────╯", "~"]);
}

#[test]
fn the_wheel_selects_and_a_click_accepts() {
    let home = Home::new();
    let mut session = start(&home, "set mouse=a pumheight=2 | call setline(1, 'aa ab ac ad')");
    session.send("o\x0e");
    wait_for_rows(&session, &["aa ab ac ad", "aa", "aa", "ab", "~"]);
    session.send("\x1b[<65;2;3M\x1b[<65;2;3M");
    wait_for_rows(&session, &["aa ab ac ad", "aa", "ab", "ac", "~"]);
    session.send("\x1b[<0;2;3M\x1b[<0;2;3m!");
    wait_for_rows(&session, &["aa ab ac ad", "ab!", "~"]);
}

#[test]
fn the_right_button_opens_its_menu_at_the_pointer() {
    let home = Home::new();
    let mut session = start(&home, "set mouse=a mousemodel=popup\nnmenu PopUp.One ione\nnmenu PopUp.Two itwo");
    session.send("\x1b[<2;6;2M\x1b[<2;6;2m");
    wait_for_rows(&session, &["", "~", "~    One", "~    Two", "~"]);
    session.send("\x1b[<0;7;4M\x1b[<0;7;4m");
    wait_for_rows(&session, &["two", "~", "~"]);
}

#[test]
fn info_goes_in_a_popup_beside_the_menu() {
    let home = Home::new();
    let mut session = start(&home, "set completeopt=menu,popup completepopup=border:single");
    session.send("i\x18\x0f");
    let rows = ["alpha          ┌─────┐", "alpha f first  │ one │", "beta  v        │ two │", "~              └─────┘"];
    wait_for_rows(&session, &rows);
    session.send("\x0e");
    wait_for_rows(&session, &["beta", "alpha f first", "beta  v", "~"]);
}

#[test]
fn info_stays_in_the_preview_window() {
    let home = Home::new();
    let mut session = start(&home, "");
    session.send("i\x18\x0f\x19!");
    session
        .wait_until("a preview", |session| session.rows()[..3] == ["one", "two", "~"] && session.rows()[4] == "alpha!");
}

#[test]
fn the_menu_opens_and_narrows_by_itself() {
    let home = Home::new();
    let mut session = start(&home, "set autocomplete | call setline(1, 'stone storm')");
    session.send("os");
    wait_for_rows(&session, &["stone storm", "s", "stone", "storm", "~"]);
    session.send("tor");
    wait_for_rows(&session, &["stone storm", "stor", "storm", "~"]);
    session.send(" ");
    wait_for_rows(&session, &["stone storm", "stor", "~"]);
}

#[test]
fn a_slow_source_gives_way_to_typing() {
    let home = Home::new();
    let endless = "function! Slow(start, base)\nif a:start | return 0 | endif\ncall complete_add('slowly')\n\
        while !complete_check() | endwhile\nreturn []\nendfunction\nset autocomplete complete=FSlow";
    let mut session = start(&home, endless);
    session.send("is");
    wait_for_rows(&session, &["s", "slowly"]);
    session.send("\x0e on");
    wait_for_rows(&session, &["slowly on"]);
}
