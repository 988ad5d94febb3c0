//! The client for language servers: with a real clangd, with servers that misbehave, and with some in the editor itself.

use crate::support::Home;
use std::process::Command;

const PRELUDE: &str = include_str!("../fixtures/lsp/prelude.lua");

/// Runs a chunk after the prelude, and returns what it printed.
fn lua(home: &Home, code: &str) -> String {
    home.write("chunk.lua", format!("{PRELUDE}\n{code}"));
    home.script("source chunk.lua")
}

/// A project in which characters of two, three and four bytes stand before each place that matters.
fn clangd_project() -> Option<Home> {
    if Command::new("clangd").arg("--version").output().is_err() {
        eprintln!("skipped: clangd is not installed");
        return None;
    }
    let home = Home::new();
    home.write("compile_flags.txt", "-xc\n");
    home.write(
        "main.c",
        "struct pair { int left; int right; };\n\
         int main(void) {\n\
         /* é世😀 */ struct pair both = {1, 2};\n\
         /* 😀😀 */ return    both.left + missing;\n\
         }\n",
    );
    Some(home)
}

const START_CLANGD: &str = "
    vim.cmd('edit main.c | set filetype=c')
    local cmd = { 'clangd', '--offset-encoding=' .. ENCODING }
    vim.lsp.start({ cmd = cmd, root_dir = vim.fn.getcwd(), offset_encoding = ENCODING })
    await(function() return #vim.diagnostic.get(0) > 0 end)
";

#[test]
fn clangd_finds_renames_and_formats_in_each_encoding() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let Some(home) = clangd_project() else { return };
        let steps = "
            local fault = vim.diagnostic.get(0)[1]
            print(vim.api.nvim_buf_get_text(0, fault.lnum, fault.col, fault.end_lnum, fault.end_col, {})[1])
            vim.cmd('4substitute/missing/both.right/')
            await(function() return #vim.diagnostic.get(0) == 0 end)
            vim.fn.cursor(4, vim.fn.getline(4):find('both'))
            vim.lsp.buf.definition()
            await(function() return vim.fn.line('.') == 3 end)
            print(vim.fn.getline(3):sub(vim.fn.col('.')))
            vim.lsp.buf.rename('zwölf')
            await(function() return vim.fn.getline(3):find('zwölf') end)
            vim.lsp.buf.format({ timeout_ms = 60000 })
            print(table.concat(vim.fn.getline(6, 7), '\\n'))";
        assert_eq!(
            lua(&home, &format!("ENCODING = '{encoding}'{START_CLANGD}{steps}")),
            "missing\nboth = {1, 2};\n  /* é世😀 */ struct pair zwölf = {1, 2};\n  /* 😀😀 */ return zwölf.left + zwölf.right;",
            "{encoding}"
        );
    }
}

#[test]
fn one_line_turns_clangd_on_and_a_saved_configuration_does_not_double_it() {
    let Some(home) = clangd_project() else { return };
    let init = "LanguageServers on\nset signcolumn=yes completeopt=menuone\n";
    home.write(".config/tenon/init.vim", init);
    let mut session = home.terminal(&["main.c"]);
    session.wait_until("a sign", |session| session.rows()[3].starts_with('E'));
    session.send("4G$cbboth.ri\x18\x0f");
    session.wait_for("Field");
    session.send("\x19\x1b");
    session.wait_until("no sign", |session| {
        session.rows()[3].ends_with("+ both.right;") && session.rows()[3].starts_with(' ')
    });
    session.send(":call cursor(4, 1)\rfbgrn");
    session.wait_for("New Name: both");
    session.send("\x15two\r");
    session.wait_for("+ two.right;");

    home.write(".config/tenon/init.vim", format!("{init}set number\n"));
    session.wait_until("line numbers", |session| session.rows()[0].contains("1 struct"));
    session.send("Ax\x1b");
    session.wait_until("a sign again", |session| session.rows()[3].starts_with('E'));
    session.send(":lua print('clients: ' .. #vim.lsp.get_clients({ _uninitialized = true }))\r");
    session.wait_for("clients: 1");

    home.write(".config/tenon/init.vim", "set signcolumn=yes\n");
    session.wait_until("no server", |session| session.rows()[3].starts_with("  /*"));
}

#[test]
fn the_diagnostics_of_a_plugin_outlast_a_reload_of_the_configuration() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "set number");
    let code =
        "vim.diagnostic.set(vim.api.nvim_create_namespace('linter'), 0, { { lnum = 0, col = 0, message = 'bad' } })";
    home.write(".local/share/tenon/site/pack/all/opt/linter/plugin/linter.lua", code);
    home.passes_after_start(
        "packadd linter\nPluginReload config\ncall assert_equal(1, luaeval('#vim.diagnostic.get()'))",
    );
}

#[test]
fn no_server_starts_unasked() {
    let Some(home) = clangd_project() else { return };
    let mut session = home.terminal(&["main.c"]);
    session.send(":LanguageServers\r");
    session.wait_for("No language server is running");
}

#[test]
fn a_server_has_the_same_text_after_any_edits() {
    let home = Home::new();
    assert_eq!(lua(&home, include_str!("../fixtures/lsp/random_edits.lua")), "12 of 12 agree");
}

#[test]
fn a_server_that_fails_gives_one_message() {
    let framed = |body: &str| format!("Content-Length: {}\\r\\n\\r\\n{body}", body.len());
    let nonsense = [framed("{nope"), framed("[1]"), framed("7")].concat();
    for (script, wanted) in [
        ("exit 3".to_owned(), "Client broken quit with exit code 3"),
        ("kill -SEGV $$".to_owned(), "signal 11"),
        (
            r"printf 'hello\r\n\r\nworld\r\n\r\n'; exec sleep 60".to_owned(),
            "LSP[broken]: READ_ERROR: no Content-Length",
        ),
        (format!("printf '{nonsense}'"), "LSP[broken]: INVALID_SERVER_JSON"),
    ] {
        let home = Home::new();
        home.write("server.sh", &script);
        let messages = lua(
            &home,
            "local id = vim.lsp.start({ name = 'broken', cmd = { 'sh', 'server.sh' } })
             await(function() return not vim.lsp.get_client_by_id(id) end)",
        );
        assert!(messages.contains(wanted) && messages.lines().count() == 1, "{script}: {messages}");
    }
}

#[test]
fn a_missing_server_gives_one_message() {
    let code = "vim.lsp.config('absent', { cmd = { 'no-such-server' } })
        vim.lsp.enable('absent')
        vim.cmd('set filetype=c | new | set filetype=c | sleep 10m')";
    assert_eq!(lua(&Home::new(), code), "LSP[absent]: cannot start: no-such-server is not executable");
}

#[test]
fn a_server_that_stops_reading_does_not_hold_up_editing() {
    let home = Home::new();
    let body = r#"{"id":1,"result":{"capabilities":{"textDocumentSync":1}}}"#;
    home.write("server.sh", format!("printf 'Content-Length: {}\\r\\n\\r\\n{body}'; exec sleep 600", body.len()));
    let code = "vim.fn.setline(1, vim.fn['repeat']({ ('x'):rep(99) }, 5000))
        local id = vim.lsp.start({ cmd = { 'sh', 'server.sh' }, flags = { debounce_text_changes = 0 } })
        await(function() return #vim.lsp.get_clients() == 1 end)
        for line = 1, 10 do vim.fn.setline(line, 'edited') end
        print(select(2, vim.lsp.get_client_by_id(id):request_sync('anything', {}, 10)))
        vim.lsp.stop_client(id, true)
        await(function() return #vim.lsp.get_clients() == 0 end)";
    assert_eq!(lua(&home, code), "timeout");
}

#[test]
fn a_workspace_edit_is_applied_whole_or_not_at_all() {
    let home = Home::new();
    for name in ["a", "b", "c"] {
        home.write(name, format!("{name}\n"));
    }
    let code = "
        local function uri(name) return vim.uri_from_fname(vim.fs.abspath(name)) end
        local function edit(name, ...) return { textDocument = { uri = uri(name) }, edits = { ... } } end
        local function insert(text, from, to) return { newText = text, range = range(0, from, 0, to) } end
        local function try(last)
          local steps = { edit('a', insert('new ', 0, 0)), { kind = 'rename', oldUri = uri('a'), newUri = uri('d') }, last }
          local _, problem = pcall(vim.lsp.util.apply_workspace_edit, { documentChanges = steps }, 'utf-16')
          print((tostring(problem):gsub(vim.pesc(vim.fn.getcwd()), '')))
        end
        vim.cmd('set hidden | edit c | call setline(1, \"unsaved\") | edit a')
        try({ kind = 'delete', uri = uri('c') })
        try({ kind = 'create', uri = uri('b') })
        try(edit('a', insert('x', 0, 0)))
        try(edit('b', insert('x', 0, 1), { newText = 1 }))
        try(edit('c', insert('x', 0, 3), insert('y', 2, 4)))
        print(vim.fn.getline(1))
        try(edit('d', insert('!', 9, 9)))
        print(vim.fn.expand('%:t'), vim.fn.getline(1), vim.fn.filereadable('a'))";
    let messages = lua(&home, code);
    let refusals = [
        "/c has unsaved changes",
        "/b exists",
        "/a is edited after its removal",
        "edit 2 is not a TextEdit",
        "edits of /c overlap",
    ];
    let refusals = refusals.map(|reason| format!("Nothing was changed: {reason}\n")).concat();
    assert_eq!(messages, refusals + "a\nnil\nd new a! 0");
}

#[test]
fn a_server_on_tcp_is_answered_and_null_keeps_its_place() {
    let code = r#"
        local listener, replies = vim.uv.new_tcp(), {}
        listener:bind('127.0.0.1', 0)
        listener:listen(1, function()
          local socket = vim.uv.new_tcp()
          listener:accept(socket)
          local function send(body) socket:write(('Content-Length: %d\r\n\r\n%s'):format(#body, body)) end
          socket:read_start(vim.lsp.rpc.create_read_loop(function(body)
            local message = vim.json.decode(body)
            if message.method == 'initialize' then
              send('{"id":1,"result":{"capabilities":{}}}')
              send('{"id":"q","method":"echo","params":[1,null]}')
            elseif message.id == 'q' then
              replies[1] = vim.json.encode(message.result)
            end
          end))
        end)
        local handlers = { echo = function(_, params) return params end }
        vim.lsp.start({ cmd = vim.lsp.rpc.connect('127.0.0.1', listener:getsockname().port), handlers = handlers })
        await(function() return replies[1] end)
        print(replies[1])"#;
    assert_eq!(lua(&Home::new(), code), "[1,null]");
}

#[test]
fn watched_files_are_reported() {
    let code = "
        local server = fake_server({})
        local capabilities = { workspace = { didChangeWatchedFiles = { dynamicRegistration = true } } }
        vim.fn.mkdir('project/deep', 'p')
        vim.lsp.start({ cmd = server.cmd, root_dir = vim.fs.abspath('project'), capabilities = capabilities })
        local options = { watchers = { { globPattern = '**/*.h' } } }
        server.dispatchers.server_request('client/registerCapability', {
          registrations = { { id = 'w', method = 'workspace/didChangeWatchedFiles', registerOptions = options } },
        })
        vim.fn.writefile({}, 'project/deep/other.c')
        vim.fn.writefile({}, 'project/deep/wanted.h')
        await(function() return server.heard['workspace/didChangeWatchedFiles'] end)
        print(vim.fs.basename(server.heard['workspace/didChangeWatchedFiles'].changes[1].uri))";
    assert_eq!(lua(&Home::new(), code), "wanted.h");
}

#[test]
fn events_follow_a_client_from_its_start_to_its_end() {
    let code = "
        local heard, server = {}, fake_server({ textDocumentSync = { openClose = true, change = 1 } })
        vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach', 'LspNotify', 'LspProgress', 'LspRequest' }, {
          callback = function(event)
            local data = event.data
            local detail = data.method or data.request and data.request.type or data.params and data.params.value.kind or event.buf
            heard[event.event .. ' ' .. detail] = true
          end,
        })
        local id = vim.lsp.start({ cmd = server.cmd })
        await(function() return heard['LspAttach 1'] end)
        local client = vim.lsp.get_client_by_id(id)
        client.rpc.request = function() return true, 2 end
        client:request('slow', {}, function() end, 1)
        client:cancel_request(2)
        server.dispatchers.notification('$/progress', { token = 1, value = { kind = 'begin', title = 'work' } })
        vim.lsp.buf_detach_client(1, id)
        await(function() return heard['LspNotify textDocument/didClose'] end)
        print(table.concat(vim.fn.sort(vim.tbl_keys(heard)), ', '))";
    let wanted = "LspAttach 1, LspDetach 1, LspNotify textDocument/didClose, LspNotify textDocument/didOpen, \
                  LspProgress begin, LspRequest cancel, LspRequest pending";
    assert_eq!(lua(&Home::new(), code), wanted);
}

#[test]
fn each_semantic_token_is_announced_as_it_is_drawn() {
    let Some(home) = clangd_project() else { return };
    let steps = "
        local kinds = {}
        vim.api.nvim_create_autocmd('LspTokenUpdate', {
          callback = function(event) kinds[event.data.token.type] = true end,
        })
        vim.lsp.semantic_tokens.force_refresh(0)
        await(function() return vim.cmd.redraw() and kinds.property end)
        print(kinds['function'], kinds.variable)";
    assert_eq!(lua(&home, &format!("ENCODING = 'utf-16'{START_CLANGD}{steps}")), "true true");
}
