" Defining, removing and clearing, mode by mode.
function! Modes(abbreviation) abort
  return filter(split('n x s o i c t'), {_, mode -> !empty(maparg('zq', mode, a:abbreviation))})->join('')
endfunction
for command in ['noremap zq a', 'nmapclear', 'omapclear', 'smapclear', 'xmapclear', 'vnoremap zq a', 'xunmap zq', 'vunmap zq',
      \ 'vnoremap zq a', 'vmapclear', 'noremap! zq a', 'iunmap zq', 'cunmap zq', 'cmap zq a', 'cmapclear', 'tnoremap zq a',
      \ 'tunmap zq', 'tnoremap zq a', 'tmapclear', 'lmap zq a', 'lunmap zq']
  call Out([command, Error(command), Modes(0)])
endfor
for command in ['abbreviate zq a', 'cunabbrev zq', 'iabclear', 'cabbrev zq a', 'cabclear', 'noreabbrev zq a', 'unabbreviate zq']
  call Out([command, Error(command), Modes(1)])
endfor

imap a b
imap b c
set noremap
call Keys("ia\<Esc>")
set remap
call Keys("aa\<Esc>")
call Out(getline(1))
set maxmapdepth=1
call Out(Error('normal ia'))
set maxmapdepth&
imapclear

call setline(1, 'abcdef')
nmap Q w
set langmap=wx nolangremap
call Keys('0Q')
call Out([getline(1), &langnoremap])
set langremap
call Keys('0Q')
call Out([getline(1), &langnoremap])
set langmap=

lmap k d
set imsearch=1
call Keys("0/k\r")
call Out(histget('/'))
