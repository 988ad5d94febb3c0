//! Native plugins that crash, loop and print, in a process of their own and in the editor's.

use super::support::{Home, project_file};
use crate::support::{Session, eventually};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::sync::LazyLock;

const LOAD: &str = "call plugin_load('faulty')";
const FAULTS: [(&str, &str); 4] = [
    ("segfault", "crashed with SIGSEGV"),
    ("abort", "crashed with SIGABRT"),
    ("overflow", "crashed with SIGSEGV"),
    ("exit", "exited with status 3"),
];

static LIBRARY: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let home = Home::new();
    home.write("faulty/src/plugin.c", project_file("tests/fixtures/native/faulty.c"));
    home.succeeds(&["--plugin", "build", "--debug", "faulty"]);
    home.bytes("faulty/plugin/faulty.so")
});

fn with_plugin(isolated: bool) -> Home {
    let home = Home::with_space();
    home.write("faulty/plugin/faulty.so", &*LIBRARY);
    home.write("faulty/plugin.toml", format!("isolated = {isolated}"));
    home
}

fn open(home: &Home) -> Session {
    home.write("file", "text\n");
    let session = home.terminal(&["-u", "NONE", "-i", "NONE", "file", "-c", LOAD]);
    session.wait_for("text\n~");
    session
}

fn is_gone(process: &str) -> bool {
    // One whose parent has died may wait long to be reaped.
    std::fs::read_to_string(Path::new("/proc").join(process).join("stat")).map_or(true, |state| state.contains(") Z "))
}

#[test]
fn a_crash_in_a_call_is_an_error_and_a_reload_starts_the_plugin_again() {
    for (fault, news) in FAULTS {
        with_plugin(true).passes(&format!(
            "{LOAD}
             call assert_fails('call Apply({{-> Fault(\"{fault}\")}})', 'The plugin faulty {news}')
             call Until({{-> !exists('*Fault')}})
             call assert_equal('failed', plugin_info('faulty').state)
             call assert_match('{news}', plugin_info('faulty').error)
             PluginReload faulty
             call assert_equal(['loaded', 2], [plugin_info('faulty').state, Apply({{n -> n + 1}}, 1)])"
        ));
    }
}

#[test]
fn a_crash_on_a_thread_is_noticed_with_no_call() {
    for (fault, news) in FAULTS {
        with_plugin(true).passes(&format!(
            "{LOAD}
             call FaultOnThread('{fault}') | call writefile([], 'now')
             call Until({{-> !exists('*Fault')}})
             call assert_equal(['The plugin faulty {news}', 'failed'], [v:errmsg, plugin_info('faulty').state])"
        ));
    }
}

#[test]
fn a_crash_while_loading_fails_the_plugin_or_its_reload() {
    with_plugin(true).passes(&format!(
        "let $FAULT_AT_START = 'abort'
         silent! {LOAD}
         call assert_equal('failed', plugin_info('faulty').state)
         unlet $FAULT_AT_START
         PluginReload faulty
         let [first, $FAULT_AT_START] = [Process(), 'segfault']
         call assert_fails('PluginReload faulty', 'SIGSEGV')
         sleep 50m
         call assert_equal(['loaded', first], [plugin_info('faulty').state, Process()])"
    ));
}

#[test]
fn either_switch_isolates() {
    with_plugin(false).passes(&format!(
        "{LOAD}
         call assert_equal(getpid(), Process())
         let g:plugin_isolated = ['faulty']
         PluginReload faulty
         call assert_notequal(getpid(), Process())"
    ));
}

#[test]
fn both_ways_share_the_text_the_folder_and_the_environment() {
    for isolated in [false, true] {
        with_plugin(isolated).passes(&format!(
            "{LOAD}
             call setline(1, map(range(20000), '\"line\\n\" . v:val'))
             call assert_equal(Measure(), len(join(getline(1, '$'), '')))
             cd faulty | let $WORD = 'new'
             call assert_equal([getcwd(), 'new'], Surroundings())
             let nested = {{'a': [1.5, 0z01, v:true, v:null, {{}}], 'b': repeat('x', 1000000)}}
             call assert_equal(nested, Apply({{value -> Apply({{inner -> inner}}, value)}}, nested))
             call assert_fails('call BadCall()', '(plugin faulty, calling nvim_buf_line_count)')"
        ));
    }
}

#[test]
fn ctrl_c_ends_a_loop() {
    let ways =
        [(true, "blind"), (true, "deaf"), (true, "asking"), (true, "calling"), (false, "asking"), (false, "calling")];
    for (isolated, how) in ways {
        let home = with_plugin(isolated);
        let mut session = open(&home);
        session.send(format!(":call Loop('{how}')\r"));
        session.wait_until("the loop", |_| home.path("looping").exists());
        session.send("\x03");
        session.wait_for("Interrupted");
        session.send(":sleep 50m | call writefile([plugin_info('faulty').state], 'state') | quit\r");
        assert!(session.wait_for_exit().success());
        assert_eq!(home.read("state"), if matches!(how, "blind" | "deaf") { "failed\n" } else { "loaded\n" }, "{how}");
    }
}

#[test]
fn a_signal_ends_the_editor_in_a_loop_and_the_work_is_safe() {
    for (isolated, signal) in [(false, libc::SIGTERM), (false, libc::SIGHUP), (true, libc::SIGTERM)] {
        let home = with_plugin(isolated);
        let mut session = open(&home);
        session.send("A more\x1b:call Loop('blind')\r");
        session.wait_until("the loop", |_| home.path("looping").exists());
        session.signal(signal);
        assert_eq!(session.wait_for_exit().code(), Some(128 + signal));
        assert!(session.is_cooked());
        home.run(&["--headless", "-u", "NONE", "-r", "file", "-c", "wq"]);
        assert_eq!(home.read("file"), "text more\n");
    }
}

#[test]
fn no_process_outlives_its_plugin_or_the_editor() {
    let home = with_plugin(true);
    home.passes(&format!(
        "{LOAD}
         let first = Process() | call FaultOnThread('none')
         PluginReload faulty
         call Until({{-> !isdirectory('/proc/' . g:first)}})"
    ));
    let mut session = open(&home);
    session.send(":call writefile([Process()], 'process') | call Loop('blind')\r");
    session.wait_until("the loop", |_| home.path("looping").exists());
    drop(session);
    assert!(eventually(|| is_gone(home.read("process").trim())));
}

#[test]
fn a_plugin_that_crashed_the_editor_comes_back_isolated_until_it_changes() {
    for call in ["Fault('segfault')", "FaultOnThread('segfault')", "FaultOnThread('abort')"] {
        let home = with_plugin(false);
        // The other plugin is the one that runs when the thread crashes.
        home.write("other/plugin/other.so", &*LIBRARY);
        let steps = format!(
            "{LOAD} | call {call} | call plugin_load('other') | call Apply({{-> writefile([], 'now') + execute('sleep 50')}})"
        );
        let mut editor = home.limited(home.tenon(&["--headless", "-u", "NONE", "-c", &steps, "-c", "quit"]), "-c 0");
        assert!(editor.output().unwrap().status.signal().is_some(), "{call}");
        home.passes(&format!(
            "call plugin_load('other')
             call assert_equal(getpid(), Process())
             {LOAD}
             call assert_notequal(getpid(), Process())
             call assert_match('faulty crashed tenon', v:warningmsg)"
        ));
        home.write("faulty/plugin/faulty.so", &*LIBRARY);
        home.passes(&format!("{LOAD}\ncall assert_equal(getpid(), Process())"));
    }
}

#[test]
fn what_a_plugin_prints_goes_to_the_log() {
    for isolated in [false, true] {
        let home = with_plugin(isolated);
        let mut session = open(&home);
        session.send(":call Print()\r:lua io.stdout:write('\\27]52;c;eA==\\7') io.stdout:flush()\r");
        session.wait_until("the log", |_| home.read(".local/state/tenon/plugins.log").lines().count() == 2);
        session.send(":!echo from the $((6 * 7))\r");
        session.wait_for("from the 42");
        session.wait_until("raw mode", |session| !session.is_cooked());
        let output = String::from_utf8_lossy(&session.take_output()).into_owned();
        assert!(!output.contains("to output") && !output.contains("to error") && output.contains("\x1b]52;c;eA==\x07"));
        session.send(":Plugins\rl");
        session.wait_for(if isolated { "faulty: to output\nfaulty: to error" } else { "to output\nto error" });
    }
}

#[test]
fn a_library_beside_the_plugin_is_found() {
    let home = Home::with_space();
    home.write("demo/helper.c", "int answer(void) { return 42; }");
    home.write(
        "demo/src/plugin.c",
        "#include \"tenon.h\"
         int answer(void);
         static TenonStatus init(const TenonHost *host, TenonContext *context) { return answer() != 42; }
         TENON_PLUGIN(init)",
    );
    for (folder, search) in [("plugin/libs", "$ORIGIN/libs"), ("lib", "$ORIGIN/../lib")] {
        let build = format!(
            "rm -rf plugin lib; mkdir -p plugin {folder}; cc -shared -fPIC helper.c -o {folder}/libhelper.so.1 -Wl,-soname,libhelper.so.1 &&
             cc -shared -fPIC -I.tenon/include src/plugin.c {folder}/libhelper.so.1 -Wl,-rpath,'{search}' -o plugin/demo.so"
        );
        home.write("demo/plugin.toml", format!("build = ['sh', '-c', {build:?}]"));
        home.succeeds(&["--plugin", "build", "demo"]);
        for names in ["[]", "['demo']"] {
            home.passes(&format!("let g:plugin_isolated = {names}\ncall plugin_load('demo')\ncall assert_equal('loaded', plugin_info('demo').state)"));
        }
    }
}

#[test]
fn the_init_file_requires_a_library_which_has_a_last_word() {
    for isolated in [false, true] {
        let (home, root) = (Home::with_space(), ".config/tenon/pack/own/start/faulty");
        home.write(format!("{root}/plugin/faulty.so"), &*LIBRARY);
        home.write(format!("{root}/plugin.toml"), format!("isolated = {isolated}"));
        home.write(".config/tenon/init.lua", "vim.g.process = require('faulty').apply(vim.fn.Process)");
        home.passes_after_start(
            "call assert_equal(Process(), g:process)
             PluginReload faulty
             call assert_equal([Process(), ['1']], [g:process, readfile('left')])",
        );
        assert_eq!(home.read("left"), "1\n1\n");
    }
}
