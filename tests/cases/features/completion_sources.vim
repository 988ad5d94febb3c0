" The sources that CTRL-X chooses.
function Typed(keys)
  call Keys("Go" .. a:keys .. "\<Esc>")
  return getline('.')
endfunction
call writefile(['#include "inner.h"', '#define LIMIT 9', 'int counter;'], 'outer.h')
call writefile(['#define LENGTH 2', '#include "outer.h"'], 'inner.h')
call setline(1, ['#include "outer.h"', 'Lost words go on'])
call Out(Typed("cou\<C-X>\<C-I>"))
call Out(Typed("L\<C-X>\<C-D>\<C-D>"))
call Out(Typed("LI\<C-N>"))
call Out(Typed("Lo\<C-N>\<C-X>\<C-N>\<C-X>\<C-N>"))

let @a = 'quince jelly'
call Out(Typed("je\<C-X>\<C-R>"))
call Out(Typed("qu\<C-X>\<C-R>\<C-X>\<C-R>"))

call writefile(['house', 'mouse', 'the'], 'words')
mkspell tiny words
set spell spelllang=tiny.utf-8.spl
call Out(Typed("the huose\<C-X>s"))
call Out(Typed("mo\<C-X>\<C-K>"))
set nospell

" The keys of a source are not mapped while it is at work.
inoremap <C-F> <C-X><C-F>
call writefile([], 'file1')
call writefile([], 'file2')
call Out(Typed("fil\<C-F>\<C-F>"))

autocmd CompleteChanged * call Out([v:event.completed_item.word, v:event.size, v:event.height, mode(1)])
autocmd CompleteDone * call Out([v:event.complete_word, v:event.complete_type, mode(1)])
call Typed("fil\<C-F>\<C-Y>")
