" Syntax items say where spelling is checked, and a sentence starts with a capital.
call writefile(['good', 'word', 'words'], 'list')
silent mkspell mine.utf-8.spl list
setlocal spell spelllang=mine.utf-8.spl
function Stops(key)
  call cursor(1, 1)
  let found = []
  while len(found) < 9
    execute 'silent! normal!' a:key
    if index(found, expand('<cword>')) >= 0 | return found | endif
    call add(found, expand('<cword>'))
  endwhile
endfunction
call setline(1, 'Good aaa (bbb) [ccc] {ddd}')
call Out(Stops(']s'))
syntax match Round /(.\{-})/
syntax match Curly /{.\{-}}/ contains=@NoSpell
call Out(Stops(']s'))
syntax match Square /\[.\{-}]/ contains=@Spell
call Out(Stops(']s'))
syntax spell toplevel
call Out(Stops(']s'))

syntax clear
call setline(1, 'Good word. words wrod good wrod')
call Out([Stops(']s'), Stops(']S'), spellbadword('Good. word')])
call cursor(1, 19)
normal! 1z=
spellrepall
call Out(getline(1))
