call mkdir('folder/[x]', 'p')
call writefile([], 'folder/[x]/inner')
call writefile([], 'file.vim')
function Probed()
endfunction
highlight Probe1 ctermfg=1
highlight Probe2 ctermfg=2
highlight clear Probe2
command Probing echo
for line in ['breakadd ', 'breakdel f', 'breakadd func 3 Prob', 'breakadd file fi', 'profile p', 'profile func Prob',
      \ 'command -na', 'command -addr=w', 'command -complete=beh', 'command Other echoh', 'delcommand Prob',
      \ 'highlight Prob', 'highlight link Probe1 NONE', 'highlight clear Probe1 Prob', 'set path=fo', 'set verbosefile=fi']
  call Out([line, getcompletion(line, 'cmdline')->sort()])
endfor
call Out(map(['call Pro', 'help ', 'call Probed(1, g'], {_, line -> getcompletiontype(line)}))

let $ODD = getcwd() .. '/folder/[x]'
call Out(glob('$ODD/*', 0, 1)->map({_, name -> fnamemodify(name, ':t')}))

command -nargs=1 -complete=customlist,Listed Wrong echo
function Listed(...)
  return {}
endfunction
call Out(Error('call getcompletion("Wrong ", "cmdline")'))
command Keys :<cr><c-d>
call Out(Shown('command Keys')[1])
