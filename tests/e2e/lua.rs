//! Lua: stopping it, owning what it registers, and the parts of the library that no recorded case covers.

use crate::support::Home;

/// Runs a chunk under `-u NONE`, and returns what it printed.
fn lua(home: &Home, code: &str) -> String {
    home.write("chunk.lua", code);
    home.script("set packpath^=$HOME\nsource chunk.lua")
}

#[test]
fn ctrl_c_stops_a_compiled_loop_even_under_pcall() {
    let home = Home::new();
    let mut session = home.terminal(&["-u", "NONE"]);
    for (round, endless) in [
        "while true do end",
        "while true do pcall(function() local n = 0 while true do n = n + 1 end end) end",
        "coroutine.wrap(function() while true do end end)()",
    ]
    .into_iter()
    .enumerate()
    {
        session.send(format!(":lua io.open('started{round}', 'w'):close() {endless}\r"));
        assert!(crate::support::eventually(|| home.path(format!("started{round}")).exists()));
        session.send("\x03");
        session.wait_for("Interrupted");
        session.send(format!(":lua print('alive' .. {round})\r"));
        session.wait_for(&format!("alive{round}"));
    }
}

#[test]
fn pcall_does_not_hold_back_an_exit() {
    let home = Home::new();
    assert_eq!(lua(&home, "print('before') pcall(vim.cmd, 'qall!') print('after')"), "before");
}

#[test]
fn nothing_is_required_from_the_current_folder_unasked() {
    let home = Home::new();
    home.write("stranger.lua", "print('ran')");
    home.write("lua/stranger.lua", "print('ran')");
    assert_eq!(lua(&home, "vim.o.runtimepath = ',' print((pcall(require, 'stranger')))"), "false");
    assert_eq!(lua(&home, "vim.opt.runtimepath:append('.') require('stranger')"), "ran");
}

#[test]
fn runaway_values_and_calls_are_errors() {
    let code = "local loop = {} loop.self = loop
        print((pcall(vim.fn.string, loop)))
        function Again() return vim.fn.luaeval('Again()') end
        print((pcall(Again)))
        require('ffi').cdef('int curbuf;')
        print((pcall(function() return require('ffi').C.curbuf end)))";
    assert_eq!(lua(&Home::new(), code), "false\nfalse\nfalse");
}

#[test]
fn unloading_takes_back_all_that_lua_registered() {
    let home = Home::new();
    home.write("pack/test/opt/demo/lua/demo.lua", "return {}");
    home.write(
        "pack/test/opt/demo/plugin/demo.lua",
        "require('demo')
        DemoGlobal = true
        vim.notify = function() end
        vim.ui.select = print
        vim.on_key(function() end)
        vim.api.nvim_set_hl(0, 'Demo', { bold = true })
        vim.api.nvim_buf_set_extmark(0, vim.api.nvim_create_namespace('demo'), 0, 0, {})
        vim.diagnostic.set(vim.api.nvim_create_namespace('lint'), 0, { { lnum = 0, message = 'bad' } })
        Handles.timer = vim.uv.new_timer()
        Handles.timer:start(1000, 1000, function() end)
        Handles.pid = vim.system({ 'sleep', '30' }).pid",
    );
    let code = "Handles = {}
        local notify, timer, pid = vim.notify, nil, nil
        local function state()
          return table.concat(vim.tbl_map(tostring, {
            package.loaded.demo ~= nil, DemoGlobal ~= nil, vim.notify ~= notify, vim.ui.select == print,
            vim.on_key() > 0, vim.api.nvim_get_hl(0, { name = 'Demo' }).bold == true,
            #vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, {}) > 0, timer:is_active(), #vim.diagnostic.get() > 0,
          }), ' ')
        end
        vim.cmd.packadd('demo')
        timer, pid = Handles.timer, Handles.pid
        print(state())
        vim.cmd('silent PluginUnload demo')
        print(state(), vim.wait(5000, function() return not vim.uv.kill(pid, 0) end, 10) == true)";
    assert_eq!(lua(&home, code), format!("{}\n{} true", ["true"; 9].join(" "), ["false"; 9].join(" ")));
}

#[test]
fn an_init_file_requires_start_packages_and_its_setup_is_replayed() {
    let home = Home::new();
    let module = |word| format!("return {{ setup = function(o) vim.keymap.set('n', o.key, 'i{word}<Esc>') end }}");
    let path = ".local/share/tenon/site/pack/test/start/demo/lua/demo.lua";
    home.write(path, module("old"));
    home.write(".config/tenon/init.lua", "require('demo').setup({ key = 'Q' })");
    let mut session = home.terminal(&["notes"]);
    session.send("Q");
    session.wait_for("old");
    home.write(path, module("new"));
    session.send(":PluginReload demo\r0Q");
    session.wait_for("newold");
}

#[test]
fn work_runs_in_a_state_of_its_own_and_file_events_arrive() {
    let code = "local got = {}
        local function work(text) return vim.is_thread(), #vim.diff(text, 'b\\n', { result_type = 'indices' }) end
        vim.uv.new_work(work, function(...) got.work = { ... } end):queue('a\\n')
        vim.fn.mkdir('watched')
        vim.uv.new_fs_event():start('watched', {}, function(_, name) got.name = name end)
        vim.fn.writefile({}, 'watched/new')
        vim.wait(5000, function() return got.work and got.name end, 10)
        print(got.work[1], got.work[2], got.name)";
    assert_eq!(lua(&Home::new(), code), "true 1 new");
}

#[test]
fn versions_globs_and_codecs_follow_the_manual() {
    let code = r#"local range, glob = vim.version.range('^1.2'), vim.glob.to_lpeg('**/*.{lua,v[a-z]m}')
        print(range:has('1.9.0'), range:has('2.0.0'), vim.version.lt('1.0.0-rc.2', '1.0.0-rc.10'))
        print(glob:match('a/b.vim') ~= nil, glob:match('c.lua') ~= nil, glob:match('a.luac') ~= nil)
        print(vim.base64.encode('tenon'), vim.mpack.decode(vim.mpack.encode({ k = { 1.5 } })).k[1])"#;
    assert_eq!(lua(&Home::new(), code), "true false true\ntrue true false\ndGVub24= 1.5");
}

#[test]
fn a_script_gets_its_arguments_and_its_error_is_the_exit_status() {
    let home = Home::new();
    home.write("tool.lua", "io.write(arg[0], ' ', table.concat(arg, '+'))\nassert(#arg == 2, 'two, please')");
    let output = home.run(&["-l", "tool.lua", "a", "-b"]);
    assert_eq!((output.status.success(), String::from_utf8_lossy(&output.stdout).as_ref()), (true, "tool.lua a+-b"));
    let output = home.run(&["-l", "tool.lua"]);
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("tool.lua:2: two, please"));
}

#[test]
fn the_stubs_are_lua_and_declare_the_api() {
    let home = Home::new();
    home.write("stubs.lua", home.run(&["--lua-stubs"]).stdout);
    let code = "local stubs = {} setfenv(assert(loadfile('stubs.lua')), stubs)()
        print(debug.getinfo(stubs.vim.api.nvim_buf_set_lines).nparams, type(stubs.vim.fn['repeat']))";
    assert_eq!(lua(&home, code), "5 function");
}

#[test]
fn window_bars_a_global_status_line_and_blended_floats_are_drawn() {
    let code = "local api = vim.api
        local function row(number)
          vim.cmd.redraw()
          return table.concat(vim.fn.map(vim.fn.range(1, 7), function(_, col) return vim.fn.screenstring(number, col) end))
        end
        vim.fn.setline(1, 'abcdefg')
        vim.cmd('set termguicolors laststatus=3 statusline=global winbar=bar | highlight Normal guibg=#000000 | 3split')
        api.nvim_set_hl(0, 'NormalFloat', { bg = '#202020' })
        local config = { relative = 'editor', row = 1, col = 1, width = 3, height = 1, style = 'minimal' }
        local float = api.nvim_open_win(api.nvim_create_buf(false, true), false, config)
        local rows = { row(1), row(2), row(4), row(23) }
        vim.wo[float].winblend = 50
        print(table.concat(rows, '|') .. '|' .. row(2))";
    assert_eq!(lua(&Home::new(), code), "bar    |a   efg|───────|global |abcdefg");
}

#[test]
fn lua_drives_the_completion_menu_and_the_mouse_and_hears_of_modified() {
    let home = Home::new();
    home.write("words", "apple apricot\n");
    home.write(
        "init.lua",
        "vim.o.mouse = 'a'
         vim.keymap.set('i', '<C-J>', function() vim.api.nvim_select_popupmenu_item(1, true, true, {}) end)
         vim.keymap.set('n', 'M', function() vim.api.nvim_input_mouse('left', 'press', '', 0, 0, 4) end)
         vim.api.nvim_create_autocmd('BufModifiedSet', { command = 'let g:heard = get(g:, \"heard\", \"\") . &modified' })",
    );
    let mut session = home.terminal(&["-u", "init.lua", "-i", "NONE", "words"]);
    session.send("oap\x0e");
    session
        .wait_until("the menu", |session| session.rows()[2].contains("apple") && session.rows()[3].contains("apricot"));
    session.send("\n!");
    session.wait_for("apricot!");
    session.send("\x0fM");
    session.wait_until("the click", |session| session.screen().cursor_position() == (0, 4));
    session.send("\x0f:write\r\x0f:call setline(1, 'heard ' . g:heard)\r");
    session.wait_for("heard 10");
}

#[test]
fn a_check_handle_that_schedules_work_goes_on_without_keys() {
    let home = Home::new();
    let code = "local check, steps = vim.uv.new_check(), 0
        local step = vim.schedule_wrap(function()
          steps = steps + 1
          if steps == 50 then
            check:stop()
            vim.fn.setline(1, 'finished')
          end
        end)
        vim.schedule(function() check:start(step) end)";
    home.write("chunk.lua", code);
    home.terminal(&["-u", "NONE", "-S", "chunk.lua"]).wait_for("finished");
}

#[test]
fn a_buffer_filled_before_it_is_entered_has_changed_and_one_that_was_read_has_not() {
    let home = Home::new();
    home.write("file", "read\n");
    let code = "vim.cmd('let g:seen = [] | autocmd TextChanged * call add(g:seen, getline(1))')
        vim.api.nvim_buf_set_lines(vim.api.nvim_create_buf(true, true), 0, -1, true, { 'filled' })";
    home.write("chunk.lua", code);
    let mut session = home.terminal(&["-u", "NONE", "-S", "chunk.lua"]);
    session.send(":edit file\r:buffer 2\r:echo g:seen\r");
    session.wait_for("['filled']");
}

#[test]
fn an_active_timer_is_walked_though_nothing_refers_to_it() {
    let code = "vim.uv.new_timer():start(1e6, 50, function() end) collectgarbage()
                vim.uv.walk(function(handle) print(handle:get_repeat()) end)";
    assert_eq!(lua(&Home::new(), code), "50");
}
