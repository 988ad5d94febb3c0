command Named let g:text = '<Space><lt>bar><Tab><other>' <Bar> let g:ran = 1
Named
call Out([g:text, g:ran])
command Typing normal! ia<CR>b<Left>c<Esc>
Typing
call Out(getline(1, '$'))

" The completion function belongs to the script that defined the command.
call writefile([
      \ 'function s:Names(...)', '  return ["one", "two"]', 'endfunction',
      \ 'command -nargs=1 -complete=customlist,s:Names Old :'], 'old.vim')
call writefile([
      \ 'vim9script', 'def Names(..._): string', '  return "three\nfour"', 'enddef',
      \ 'command -nargs=1 -complete=custom,Names New :'], 'new.vim')
source old.vim
source new.vim
call Out([getcompletion('Old ', 'cmdline'), getcompletion('New t', 'cmdline')])
