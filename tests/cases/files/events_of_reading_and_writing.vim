function! Listen(events) abort
  autocmd!
  for event in split(a:events)
    execute $'autocmd {event} * call add(g:heard, "{event}")'
  endfor
endfunction
function! Heard(command) abort
  let g:heard = []
  execute 'silent' a:command
  call Out([a:command, g:heard])
endfunction

call writefile(['b', 'a'], 'file')
call writefile([], 'empty.vim')
call mkdir('colors')
call writefile([], 'colors/own.vim')
set runtimepath^=. backupskip=
silent edit file
call Listen('FileReadPre FileReadPost FileWritePre FileWritePost FileAppendPre FileAppendPost FilterReadPre FilterReadPost
      \ FilterWritePre FilterWritePost ShellCmdPost ShellFilterPost BufFilePre BufFilePost SourcePre SourcePost
      \ FileChangedRO FileChangedShellPost CmdUndefined FuncUndefined')
for command in ['read file', '1write part', '1write >> part', '%!sort', '!true', 'file renamed', 'source empty.vim',
      \ 'silent! Missing', 'silent! call Missing()', 'view! file', 'normal! x']
  call Heard(command)
endfor
set noshelltemp
call Heard('%!sort')
silent edit! file
set autoread
call writefile(['longer than before'], 'file')
call Heard('checktime')

call Listen('FileReadCmd FileWriteCmd FileAppendCmd SourceCmd')
call setline(1, ['a', 'b'])
for command in ['read none', '1write none', '1write >> none', 'source none']
  call Heard(command)
endfor
call Out(filereadable('none'))

call Listen('ColorSchemePre')
call Heard('colorscheme own')
call Listen('InsertChange InsertLeavePre')
call Heard('execute "normal! i\<Insert>"')
split
call Listen('QuitPre')
call Heard('quit')

autocmd!
set noreadonly backup backupext=.old nofixendofline noendofline
silent write
call Out([readfile('file.old', 'b'), readfile('file', 'b'), sort(glob('file*', 0, 1))])
set nobackup patchmode=.first
silent write
set nowritebackup patchmode=
silent write
call Out(readfile('file.first'))
wundo history
call Out(filereadable('history'))

call writefile(['#!/bin/sh', 'printf "%s\n" "$@" > arguments'], 'shell')
call setfperm('shell', 'rwx------')
set shell=./shell shellcmdflag=-x shellquote=+
silent !a&b
call Out(readfile('arguments'))
set shellquote= shellxquote=( shellxescape=&
silent !a&b
call Out(readfile('arguments'))

set viminfo='10 viminfofile=remembered
let @a = 'kept'
wviminfo
let @a = 'lost'
rviminfo!
call Out(@a)

call writefile(['vim: tabstop=3 keywordprg=x'], 'with-modeline')
set modeline modelinestrict
silent! edit with-modeline
call Out([&tabstop, &keywordprg == 'x'])

autocmd ExitPre * call Out('ExitPre')
autocmd VimLeavePre * call Out('VimLeavePre')
quitall!
