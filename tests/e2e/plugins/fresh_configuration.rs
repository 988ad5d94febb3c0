//! After any run of saves, an editor with a whole configuration and open files equals one that starts with the last saves.

use super::support::Home;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Each with the plugin that it is reloaded as.
const FILES: [(&str, &str); 5] = [
    (".config/tenon/init.lua", "config"),
    (".config/tenon/pack/a/start/started/plugin/a.vim", "started"),
    (".config/tenon/pack/a/opt/added/plugin/a.vim", "added"),
    ("managed/eager/lua/eager/commands.lua", "eager"),
    ("managed/late/lua/late/commands.lua", "late"),
];

/// A variant chooses among these by its bits. WHO stands for the file, and NUMBER for the file and the variant.
const KINDS: [&str; 24] = [
    "nnoremap <Leader>WHO NUMBER",
    "let g:mapleader = nr2char(64 + NUMBER % 26)",
    "let g:width = NUMBER",
    "let g:WHO_read = get(g:, 'width', 0)",
    "set shiftwidth=NUMBER",
    "set wildignore+=*.NUMBER path^=WHO",
    "set wildignore+=*.both",
    "set operatorfunc=OperatorNUMBER",
    "let $WHO = NUMBER | let $PATH .= ':/WHO'",
    "let g:list = get(g:, 'list', []) | call add(g:list, NUMBER)",
    "let g:table = get(g:, 'table', {}) | let g:table.WHO = NUMBER",
    "autocmd VimEnter * ++once let t:WHO = NUMBER | command! EnteredWHO echo",
    "autocmd BufRead *.one setlocal colorcolumn=NUMBER",
    "autocmd FileType zork setlocal tabstop=NUMBER | let b:WHO = NUMBER",
    "autocmd BufEnter * if !exists('b:WHO_guard') | let b:WHO_guard = 1 | execute 'nnoremap <buffer> WHO NUMBER' | endif",
    "autocmd BufWinEnter * let w:WHO = NUMBER",
    "autocmd FileType zork syntax keyword Todo wordNUMBER",
    "autocmd BufRead *.one call append(0, 'only at the start of a session') | if &modified | silent undo | endif",
    "call nvim_open_win(nvim_create_buf(0, 1), 0, #{relative: 'editor', row: 0, col: 0, width: NUMBER, height: 1})",
    "colorscheme tenon-light",
    "highlight WHO ctermfg=NUMBER",
    "lua table.insert(package.loaders, function() end) package.path = package.path .. ';/WHO/?.lua'",
    "lua package.preload.WHO = function() end _G.Registry = _G.Registry or {} table.insert(Registry, NUMBER)",
    "lua vim.ui.select = function() return NUMBER end",
];

/// It sets up once, loads each plugin once, by its own loader, and leaves one for the first buffer of a type.
const MANAGER: &str = r#"
local M, done, loaded = {}, false, {}
local function load(name)
  if not loaded[name] then
    loaded[name] = true
    local folder = vim.env.HOME .. '/managed/' .. name
    vim.opt.runtimepath:append(folder)
    package.loaded[name .. '.commands'] = dofile(folder .. '/lua/' .. name .. '/commands.lua') or true
  end
end
function M.setup(spec)
  if done then return end
  done = true
  if spec.eager then load('eager') end
  vim.api.nvim_create_autocmd('BufReadPre', { once = true, callback = function() load('late') end })
end
return M"#;

const BY_HAND: &str = "set wildignore+=*.mine | setlocal textwidth=33 | nnoremap gQ mine | call setline(1, 'typed')";
const OBSERVE: &str = "let s:seen = [maplist()->filter('v:val.lhs =~# \"Who\\\\|gQ\"')->map('v:val.lhs . v:val.rhs')->sort(), getcompletion('Entered', 'command'),
      \\ &wildignore, &path, &operatorfunc, $PATH->substitute('.\\{-}\\ze:/Who\\|.*', '', ''), t:, get(g:, 'colors_name'), &background,
      \\ filter(environ(), 'v:key =~# \"^Who\"')->items()->sort(), filter(copy(g:), 'v:key =~# \"^Who\\\\|^list\\\\|^table\"')->items()->sort(),
      \\ hlget()->filter('v:val.name =~# \"^Who\" && has_key(v:val, \"ctermfg\")')->map('v:val.name . v:val.ctermfg')->sort(),
      \\ luaeval('{ #package.loaders, package.path, Registry or 0, #vim.tbl_keys(package.preload), select(2, pcall(vim.ui.select)) == 1 }'),
      \\ len(getbufinfo()), nvim_list_wins()->map('nvim_win_get_config(v:val)')->filter('v:val.relative != \"\"')->map('v:val.width')->sort()]
    for s:window in [1, 2]
      call win_execute(win_getid(s:window), 'call add(s:seen, [&l:sw, &ts, &tw, &cc, &ft, getline(1, 9), sort(items(w:))->filter(\"v:val[0] =~# ''^Who''\"),'
            \\ . 'sort(items(b:))->filter(\"v:val[0] =~# ''^Who''\"), maplist()->filter(\"v:val.buffer\")->map(\"v:val.lhs . v:val.rhs\")->sort(),'
            \\ . 'execute(\"syntax list\")->split()->filter(\"v:val =~# ''^word''\")->sort()])')
    endfor
    call writefile(map(s:seen, 'string(v:val)') + [v:errmsg], 'observed')
    qall!";

fn contents(file: usize, variant: u32) -> String {
    let chosen = KINDS.iter().enumerate().filter(|(bit, _)| variant & 1 << bit != 0).map(|(_, kind)| *kind);
    // What a module reads is not seen when a callback loads it.
    let reads = |kind: &str| ["<Leader>", "get(g:", "*.both"].iter().any(|text| kind.contains(text));
    let chosen = chosen.filter(|kind| FILES[file].1 != "late" || !reads(kind));
    let number = (file * 10 + variant as usize % 10 + 1).to_string();
    let commands = Vec::from_iter(chosen).join("\n").replace("WHO", &format!("Who{file}")).replace("NUMBER", &number);
    let is_wanted = |bit: usize| variant & 1 << (KINDS.len() + bit) != 0;
    match file {
        0 => {
            let added = if is_wanted(0) { "packadd added" } else { "" };
            format!("vim.cmd([[{commands}\n{added}]])\nrequire('manager').setup({{ eager = {} }})", is_wanted(1))
        }
        _ if FILES[file].0.ends_with(".lua") => format!("vim.cmd([[{commands}\n]])"),
        _ => commands,
    }
}

fn observe(variants: &[u32], saves: &[(usize, u32)]) -> String {
    let home = Home::new();
    home.write(".config/tenon/pack/a/start/manager/lua/manager.lua", MANAGER);
    home.write(".config/tenon/ftdetect/zork.vim", "autocmd BufRead *.one,*.two setfiletype zork");
    ["a.one", "b.two"].iter().for_each(|name| home.write(name, "text\n"));
    variants.iter().enumerate().for_each(|(file, &variant)| home.write(FILES[file].0, contents(file, variant)));
    let mut script = format!("set nohotreload\n{BY_HAND}\n");
    for (number, &(file, variant)) in saves.iter().enumerate() {
        let (path, plugin) = FILES[file];
        home.write(format!("saves/{number}"), contents(file, variant));
        script += &format!("call rename('saves/{number}', '{path}')\n");
        script += &format!(
            "if get(plugin_info('{plugin}'), 'state') is 'loaded' | execute 'PluginReload {plugin}' | endif\n"
        );
    }
    home.write("script.vim", format!("{script}{OBSERVE}"));
    let later = "call timer_start(0, {-> execute(['source script.vim', 'cquit'], '')})";
    let output = home.run(&["--headless", "-i", "NONE", "-n", "-c", later, "-O", "a.one", "b.two"]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    home.read("observed")
}

/// About a quarter of the kinds, and mostly with the optional plugins.
fn variant() -> impl Strategy<Value = u32> {
    const OPTIONAL: u32 = 3 << KINDS.len();
    any::<(u32, u32)>().prop_map(|(one, other)| one & other & !OPTIONAL | (one | other) & OPTIONAL)
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn any_saves_end_like_a_fresh_start(
        first in prop::collection::vec(variant(), FILES.len()),
        saves in prop::collection::vec((0..FILES.len(), variant()), 1..6),
    ) {
        let mut last = first.clone();
        saves.iter().for_each(|&(file, variant)| last[file] = variant);
        let (lived, fresh) = (observe(&first, &saves), observe(&last, &[]));
        for (lived, fresh) in lived.lines().zip(fresh.lines()) {
            prop_assert_eq!(lived, fresh, "{}", Vec::from_iter(last.iter().enumerate().map(|(file, &own)| contents(file, own))).join("\n--\n"));
        }
        prop_assert!(fresh.lines().count() > 10 && lived.lines().count() == fresh.lines().count());
    }
}
