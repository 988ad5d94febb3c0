//! 'inccommand'.

use crate::support::{Home, eventually};

#[test]
fn a_substitution_shows_while_it_is_typed_and_changes_nothing() {
    let home = Home::new();
    home.write("file.txt", "one two one\nthree\n");
    let mut session = home.terminal(&["--clean", "--config-from", "nvim", "file.txt"]);
    session.send(":call timer_start(5, {-> writefile([getline(1)], 'seen')}, #{repeat: -1})\r:%s/one/[&]/g");
    session.wait_for("[one] two [one]\nthree");
    assert_ne!(session.screen().cell(0, 1).unwrap().bgcolor(), session.screen().cell(0, 6).unwrap().bgcolor());
    home.write("seen", "");
    assert!(eventually(|| home.read("seen") == "one two one\n"));
    session.send("\x1b:echo 'after:' &modified undotree().seq_last histget('/') . '.'\r");
    session.wait_for("after: 0 0 .");
    assert_eq!(session.rows()[0], "one two one");
}

#[test]
fn a_user_command_has_its_own_preview() {
    let home = Home::new();
    home.write(
        "init.lua",
        "local function show(call) vim.fn.setline(1, call.args:upper()) return 1 end
         vim.api.nvim_create_user_command('Shout', 'echo \"ran on\" len(getline(1))', { nargs = 1, preview = show })",
    );
    let mut session = home.terminal(&["-u", "init.lua", "--config-from", "nvim"]);
    session.send(":Shout quiet");
    session.wait_for("QUIET");
    session.send("\r");
    session.wait_for("ran on 0");
}
