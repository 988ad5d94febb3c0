" Searching included files needs a word.
call setline(1, '')
call Out(map(['[i', '[I', '[d', "[\<C-I>", "\<C-W>i"], 'Error("normal! " .. v:val)'))

" Under 'fileformat' mac, a CR in the text stands for a line feed.
call setline(1, "\r")
call Out(Shown('normal! ga'))
set fileformat=mac
call Out(Shown('normal! ga'))

" :cd completes along 'cdpath'.
call mkdir('projects/alpha', 'p')
call writefile([], 'projects/also_a_file')
let &cdpath = ',,' .. getcwd() .. '/projects'
call Out(getcompletion('cd al', 'cmdline'))

" In a prompt buffer CTRL-W starts a window command.
new
set buftype=prompt
let prompt = bufnr()
call Keys("aone two\<C-W>w")
call Out([bufnr() == prompt, getbufline(prompt, 1, '$')])

call mkdir('gone')
cd gone
call delete('../gone', 'd')
call Out(Error('pwd'))
