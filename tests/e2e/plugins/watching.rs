//! Saves are noticed wherever people keep their files.

use super::support::Home;
use std::os::unix::fs::symlink;

#[test]
fn files_that_are_links_into_a_dotfiles_folder() {
    let home = Home::new();
    home.write("dotfiles/init.lua", "require('mine') vim.g.init = 1");
    home.write("dotfiles/modules/mine.lua", "vim.g.module = 1");
    home.write(".config/tenon/lua/other.lua", "");
    symlink(home.path("dotfiles/init.lua"), home.path(".config/tenon/init.lua")).unwrap();
    symlink("../../../dotfiles/modules/mine.lua", home.path(".config/tenon/lua/mine.lua")).unwrap();
    home.passes_after_start(
        "call writefile(['vim.g.module = 22'], 'dotfiles/modules/mine.lua')
         call Until({-> g:module == 22})
         call writefile(['require(\"mine\") vim.g.init = 22'], 'dotfiles/new')
         call rename('dotfiles/new', 'dotfiles/init.lua')
         call Until({-> g:init == 22})",
    );
}

fn a_folder_goes_and_comes_back(first_line: &str) {
    let home = Home::new();
    ["one", "two"].iter().for_each(|word| home.write(format!("{word}/plugin/a.vim"), format!("let g:word = '{word}'")));
    symlink("one", home.path("demo")).unwrap();
    home.passes(&format!(
        "{first_line}
         call plugin_load('demo')
         call system('ln -sfn two demo')
         call Until({{-> get(g:, 'word') is# 'two'}})
         call rename('two', 'away')
         call Until({{-> plugin_info('demo').state ==# 'unloaded' && !exists('g:word')}})
         call rename('away', 'two')
         call Until({{-> exists('g:word')}})
         call writefile(['let g:word = 33'], 'two/plugin/a.vim')
         call Until({{-> get(g:, 'word') is 33}})"
    ));
}

#[test]
fn a_folder_that_is_linked_anew_moved_and_put_back() {
    a_folder_goes_and_comes_back("");
}

#[test]
fn the_same_by_polling() {
    a_folder_goes_and_comes_back("let g:plugin_poll = 1");
}

#[test]
fn a_first_init_file() {
    Home::new().passes_after_start(
        "sleep 20m
         call mkdir('.config/tenon', 'p')
         call writefile(['set tabstop=3'], '.config/tenon/init.vim')
         call Until({-> &tabstop == 3})
         call writefile(['set tabstop=11'], '.config/tenon/init.vim')
         call Until({-> &tabstop == 11})",
    );
}

#[test]
fn a_new_file_in_a_folder_that_is_loaded_whole() {
    let home = Home::new();
    home.write(".config/tenon/lua/specs/one.lua", "");
    home.write(
        ".config/tenon/init.lua",
        "for name in vim.fs.dir(vim.fn.stdpath('config') .. '/lua/specs') do require('specs.' .. name:sub(1, -5)) end",
    );
    home.passes_after_start(
        "for _ in range(600)
           call writefile(['vim.g.two = 1'], '.config/tenon/lua/specs/two.lua')
           sleep 100m
           if exists('g:two') | break | endif
         endfor
         call assert_true(exists('g:two'))",
    );
}
