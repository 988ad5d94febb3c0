//! Tree-sitter: the bundled parsers, text that would overrun them, and highlighting that keeps up with edits.

use crate::support::Home;

fn lua(home: &Home, code: &str) -> String {
    home.write("chunk.lua", code);
    home.script("source chunk.lua")
}

#[test]
fn every_bundled_query_fits_its_parser() {
    let code = "
        local parsers = 0
        for _, path in ipairs(vim.treesitter and vim.api.nvim_get_runtime_file('parser/*.so', true)) do
          local language = vim.fn.fnamemodify(path, ':t:r')
          local root = vim.treesitter.get_string_parser('A b', language):parse(true)[1]:root()
          for _ in vim.treesitter.query.get(language, 'highlights'):iter_captures(root, 'A b') do end
          vim.treesitter.query.get(language, 'folds')
          parsers = parsers + 1
        end
        print(parsers)";
    assert_eq!(lua(&Home::new(), code), "20");
}

#[test]
fn no_depth_of_nesting_overruns_a_scanner() {
    let code = r#"
        local function indented(count, line)
          return vim.iter(vim.fn.range(count)):map(function(depth) return (' '):rep(depth) .. line end):join('\n')
        end
        for _, case in ipairs({
          { 'yaml', 'a: 1\nb:\n' .. ('- '):rep(260) .. 'x' },
          { 'yaml', indented(600, 'a:') },
          { 'python', indented(600, 'if "a":') },
          { 'python', 'x = ' .. ('f"{'):rep(600) },
          { 'markdown', ('> - '):rep(600) .. 'x' },
          { 'html', ('<custom-tag>'):rep(600) },
          { 'bash', ('cat <<END_OF_TEXT '):rep(300) .. '\n' },
          { 'vim', 'lua << ' .. ('E'):rep(2000) .. '\nx\n' },
          { 'cpp', 'auto s = R"' .. ('x'):rep(2000) .. '(' },
        }) do
          vim.cmd('enew!')
          vim.fn.setline(1, vim.split(case[2], '\n'))
          vim.treesitter.start(0, case[1])
          vim.treesitter.get_parser(0):parse(true)
          vim.cmd('normal! Gox')
          assert(vim.treesitter.get_parser(0):parse(true)[1])
          vim.cmd.redraw()
        end
        print('alive')"#;
    assert_eq!(lua(&Home::new(), code), "alive");
}

#[test]
fn text_before_what_is_too_deep_is_still_parsed() {
    let code = r"
        local text = ('key: value\n'):rep(500) .. 'deep:\n' .. ('- '):rep(260) .. 'x\n'
        local root = vim.treesitter.get_string_parser(text, 'yaml'):parse()[1]:root()
        print(root:named_descendant_for_range(9, 0, 9, 8):type(), root:byte_length() < #text)";
    assert_eq!(lua(&Home::new(), code), "block_mapping_pair true");
}

/// A query that ran to its end here would take far longer than the tests' patience for these keys.
#[test]
fn typing_goes_on_in_deep_json() {
    let home = Home::new();
    home.write("deep.json", format!("{}1{}\n", r#"{"a":"#.repeat(60_000), "}".repeat(60_000)));
    let mut session =
        home.terminal(&["deep.json", "-c", "set nowrap | Highlight on | lua vim.treesitter.get_parser():parse()"]);
    session.send("0lla");
    for count in 1..=30 {
        session.send("z");
        session.wait_for(&format!("a{}\"", "z".repeat(count)));
    }
}

#[test]
fn a_parser_of_another_abi_is_refused_by_name() {
    let home = Home::new();
    home.write("parser/old.c", "const unsigned *tree_sitter_old(void) { static unsigned abi = 9; return &abi; }");
    let code = "
        vim.fn.system({ 'cc', '-shared', '-fPIC', 'parser/old.c', '-o', 'parser/old.so' })
        vim.opt.runtimepath:append(vim.fn.getcwd())
        print(select(2, pcall(vim.treesitter.start, 0, 'old')))";
    let message = lua(&home, code);
    assert!(message.ends_with("/parser/old.so: supported between 13 and 15, found 9"), "{message}");
}

#[test]
fn colours_after_edits_are_those_of_a_fresh_start() {
    let code = r#"
        local function screen()
          local cells = {}
          vim.treesitter.get_parser(0):parse({ vim.fn.line('w0') - 1, vim.fn.line('w$') })
          vim.cmd.redraw()
          for cell = 0, 20 * 30 - 1 do
            cells[cell + 1] = vim.fn.screenattr(math.floor(cell / 30) + 1, cell % 30 + 1)
          end
          return table.concat(cells, ' ')
        end
        local KEYS = { 'x', 'dd', 'J', 'u', 'o```lua', 'O```', 'o-- note', 'A "text"', 'i**', 'o# Title', 'o', '5\5' }
        math.randomseed(14)
        vim.g._ts_force_sync_parsing = true
        vim.fn.setline(1, vim.fn['repeat']({ '# Title', 'some **bold**', '```lua', 'local x = "y"', '```', '' }, 8))
        vim.treesitter.start(0, 'markdown')
        local differences, looks = 0, {}
        for _ = 1, 60 do
          vim.fn.cursor(vim.fn.line('w0') + math.random(15), math.random(8))
          vim.cmd('let &undolevels = &undolevels | silent! normal! ' .. KEYS[math.random(#KEYS)])
          local kept = screen()
          vim.treesitter.start(0, 'markdown')
          differences, looks[kept] = differences + (kept == screen() and 0 or 1), true
        end
        print(differences, vim.tbl_count(looks) > 20)"#;
    assert_eq!(lua(&Home::new(), code), "0 true");
}

#[test]
fn code_inside_another_language_is_coloured_and_known_to_synstack() {
    let home = Home::new();
    home.write("page.html", "<p>plain</p>\n<script>\nreturn // note\n</script>\n");
    let mut session = home.terminal(&["page.html"]);
    let colour = |session: &crate::support::Session, row, column| session.screen().cell(row, column).unwrap().fgcolor();
    session.wait_until("a keyword and a comment", |session| {
        let [plain, keyword, comment] = [(0, 4), (2, 0), (2, 9)].map(|(row, column)| colour(session, row, column));
        plain != keyword && keyword != comment && comment != plain
    });
    session.send(":echo map(synstack(3, 10), 'synIDattr(v:val, \"name\")')\r");
    session.wait_for("['@comment.javascript']");
}

#[test]
fn a_long_parse_ends_on_another_thread_and_misses_no_edit() {
    let code = r#"
        vim.fn.setline(1, vim.fn['repeat']({ 'int f(void) { return g(1, 2); }' }, 30000))
        local parser, root = vim.treesitter.get_parser(0, 'c'), nil
        assert(not parser:parse(nil, function(_, trees) root = trees[1]:root() end))
        vim.fn.append(0, '// first')
        vim.wait(60000, function() return root end)
        print(root:child(0):type(), root:child_count())"#;
    assert_eq!(lua(&Home::new(), code), "comment 30001");
}

#[test]
fn the_inspecting_commands_show_captures_nodes_and_matches() {
    let code = r"
        vim.fn.setline(1, 'return 12')
        vim.bo.filetype = 'lua'
        vim.treesitter.start()
        vim.fn.cursor(1, 8)
        print(vim.fn.execute('Inspect'):match('@number%S*'))
        vim.cmd('InspectTree')
        print(vim.trim(vim.fn.getline('$')))
        vim.cmd('close | EditQuery lua')
        print(vim.bo.filetype, vim.fn.winnr('$'))";
    assert_eq!(lua(&Home::new(), code), "@number.lua\n(number)))) ; [0, 7] - [0, 9]\nquery 2");
}

#[test]
fn nodes_and_trees_outlive_a_reload() {
    let code = "
        local root = vim.treesitter.get_string_parser('return 1', 'lua'):parse()[1]:root()
        vim.cmd('PluginReload highlight')
        vim.treesitter.get_string_parser('return 2', 'lua'):parse()
        print(root:child(0):type())
        root = nil
        collectgarbage()";
    let messages = lua(&Home::new(), code);
    assert!(messages.ends_with("\nreturn_statement"), "{messages}");
}
