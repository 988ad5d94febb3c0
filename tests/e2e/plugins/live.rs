//! A person at a terminal sees a saved plugin take effect.

use super::support::Home;
use crate::support::Session;

const PLUGIN: &str = ".config/tenon/pack/mine/start/demo";

fn saving_takes_effect(language: &str, file: &str) {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", language, PLUGIN]);
    home.succeeds(&["--plugin", "build", PLUGIN]);
    let mut session =
        home.terminal(&["-i", "NONE", "--cmd", "autocmd PluginLoaded demo echo 'demo' plugin_info('demo').generation"]);
    say_hello(&mut session, "hello from demo");

    let file = format!("{PLUGIN}/{file}");
    home.write(&file, home.read(&file).replace("hello from", "goodbye from"));
    home.succeeds(&["--plugin", "build", PLUGIN]);
    session.wait_for("demo 2");
    say_hello(&mut session, "goodbye from demo");
}

fn say_hello(session: &mut Session, answer: &str) {
    session.send(":Hello\r");
    session.wait_for(answer);
}

#[test]
fn a_vim_script_plugin() {
    saving_takes_effect("vim", "autoload/demo.vim");
}

#[test]
fn a_lua_plugin() {
    saving_takes_effect("lua", "lua/demo/init.lua");
}

#[test]
fn a_rebuilt_native_plugin() {
    saving_takes_effect("c", "src/plugin.c");
}

#[test]
fn a_broken_save_is_shown_and_the_old_version_goes_on() {
    let home = Home::new();
    home.write(format!("{PLUGIN}/plugin/a.vim"), "command Hello echo 'old one'");
    let mut session = home.terminal(&["-i", "NONE"]);
    home.write(format!("{PLUGIN}/plugin/a.vim"), "\ncall Missing()");
    session.wait_until("the error", |session| session.rows().concat().contains("a.vim:2:"));
    say_hello(&mut session, "old one");
}
