//! The `vim` and `nvim` profiles. The values are those of Vim 9.2 and Neovim 0.11.4.

use crate::support::Home;
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

/// What `expression` is after `commands`, in the editor that `program` and `flags` start on `a.c`.
fn value(home: &Home, program: &str, flags: &[&str], commands: &[&str], expression: &str) -> String {
    let own = home.tenon(&[]);
    let _ = symlink(own.get_program(), home.path(program));
    let mut editor = Command::new(home.path(program));
    editor.envs(own.get_envs().filter_map(|(name, value)| Some((name, value?)))).current_dir(home.path(""));
    editor
        .args(["--headless", "-i", "NONE", "-n"])
        .args(flags)
        .args(commands.iter().flat_map(|command| ["-c", command]));
    editor.args(["-c", &format!("call writefile([string({expression})], 'value')"), "-c", "qall!", "a.c"]);
    let output = editor.stdin(Stdio::null()).output().unwrap();
    assert!(!String::from_utf8_lossy(&output.stderr).contains("Error"), "{output:?}");
    home.read("value").trim_end().to_owned()
}

#[test]
fn the_name_or_the_flag_chooses_and_holds_with_u_and_clean() {
    let (home, facts) = (Home::new(), "[&hidden, &joinspaces, &history, has('nvim'), maparg('Y')]");
    for (program, flags) in
        [("nvim", &["-u", "NONE"][..]), ("nvim", &["--clean"]), ("own", &["-u", "NONE", "--config-from", "nvim"])]
    {
        assert_eq!(value(&home, program, flags, &[], facts), "[1, 0, 10000, 1, 'y$']", "{program} {flags:?}");
    }
    home.write(".vimrc", "");
    for (program, flags) in [("vim", &[][..]), ("vi", &["-u", "NONE"]), ("own", &["--config-from", "vim"])] {
        assert_eq!(value(&home, program, flags, &[], facts), "[0, 1, 200, 0, '']", "{program} {flags:?}");
    }
    assert_eq!(value(&home, "view", &[], &[], "&readonly"), "1");
    assert_eq!(value(&home, "vimdiff", &["b.c"], &[], "[&diff, winnr('$')]"), "[1, 2]");
}

#[test]
fn a_child_gets_the_same_profile() {
    let child =
        "system([v:progpath, '--headless', '-u', 'NONE', '-i', 'NONE', '-c', 'echon &history', '-c', 'q'])->trim()";
    assert_eq!(value(&Home::new(), "own", &["--config-from", "nvim"], &[], child), "'10000'");
}

#[test]
fn neovims_values_are_what_a_reset_gives() {
    let commands = ["set laststatus=0 laststatus&", "highlight Comment guifg=red | highlight clear"];
    let facts = "[&laststatus, nvim_get_hl(0, #{name: 'Comment'}), nvim_get_hl(0, #{name: 'LspInlayHint'})]";
    assert_eq!(
        value(&Home::new(), "nvim", &["--clean"], &commands, facts),
        "[2, {'fg': 10198692}, {'link': 'NonText'}]"
    );
}

#[test]
fn c_is_indented_with_tabs_and_commented_as_in_neovim() {
    let home = Home::new();
    home.write("a.c", "#if A\nint f(void)\n{\n}\n#endif\n");
    let keys = ["3", "normal ox;", "normal gcc", "1", "normal %"];
    assert_eq!(value(&home, "nvim", &["--clean"], &keys, "[getline(4), line('.')]"), "['\t// x;', 6]");
}

#[test]
fn the_init_file_may_switch_filetypes_off_or_reset_the_runtimepath() {
    let home = Home::new();
    home.write(".config/nvim/init.lua", "vim.cmd('filetype indent off')");
    assert_eq!(value(&home, "nvim", &[], &[], "[&filetype, &cindent, &commentstring]"), "['c', 0, '// %s']");
    home.write(".config/nvim/init.lua", "vim.o.runtimepath = ''");
    assert_eq!(value(&home, "nvim", &[], &[], "[&filetype, &cindent]"), "['c', 1]");
}

#[test]
fn only_a_bare_and_driven_neovim_requires_from_the_current_folder() {
    let home = Home::new();
    home.write("here.lua", "return 7");
    home.write("script.lua", "io.write(tostring(pcall(require, 'here')))");
    let found = |flags: &[&str]| home.run(&[flags, &["-l", "script.lua"]].concat()).stdout == b"true";
    assert!(found(&["--clean", "--config-from", "nvim"]) && !found(&["--config-from", "nvim"]) && !found(&["--clean"]));
}

#[test]
fn lua_may_leave_the_commas_out_of_whichwrap() {
    let facts = "sort(split(&whichwrap, '\\ze')->filter('v:val != \",\"'))->join('')";
    assert_eq!(value(&Home::new(), "nvim", &["--clean"], &["lua vim.opt.whichwrap:append('<>hl')"], facts), "'<>bhls'");
}

#[test]
fn start_up_runs_no_lua_but_the_users_own_filetype_script() {
    let (home, lua_scripts) = (Home::new(), "getscriptinfo(#{name: 'lua$'})->map('fnamemodify(v:val.name, \":t\")')");
    assert_eq!(value(&home, "own", &[], &[], lua_scripts), "[]");
    home.write(".config/tenon/filetype.lua", "");
    assert_eq!(value(&home, "own", &[], &[], lua_scripts), "['filetype.lua']");
}

#[test]
fn nvim_appname_chooses_among_configurations_and_cannot_lead_elsewhere() {
    let home = Home::new();
    for folder in [".config/nvim", ".config/trial", "trial"] {
        home.write(format!("{folder}/init.vim"), format!("let g:read = '{folder}'"));
    }
    for (name, wanted) in [("trial", ".config/trial trial"), ("../trial", ".config/nvim nvim")] {
        let show = "echo g:read fnamemodify(stdpath('data'), ':t')";
        let mut editor = home.tenon(&["--config-from", "nvim", "--headless", "-c", show, "-c", "quit"]);
        let output = editor.env("NVIM_APPNAME", name).stdin(Stdio::null()).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr).trim(), wanted);
    }
}

#[test]
fn comments_leave_a_blank_line_and_an_absent_comment_alone() {
    let keys = ["call setline(1, ['x;', ''])", "normal Ggcc", "normal gg$gcgc"];
    assert_eq!(value(&Home::new(), "nvim", &["--clean"], &keys, "getline(1, '$')"), "['x;', '']");
}
