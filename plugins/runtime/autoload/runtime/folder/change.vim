" Creating, renaming and deleting in the listing of a folder.

function! runtime#folder#change#map() abort
  nnoremap <buffer> <nowait> % <Cmd>call <SID>NewFile()<CR>
  nnoremap <buffer> <nowait> d <Cmd>call <SID>NewFolder()<CR>
  nnoremap <buffer> <nowait> R <Cmd>call <SID>Rename()<CR>
  nnoremap <buffer> <nowait> D <Cmd>call <SID>Delete()<CR>
endfunction

function! s:Complain(message) abort
  redraw | echohl ErrorMsg | echomsg a:message | echohl None
endfunction

function! s:Path(name) abort
  return simplify(a:name =~# '^/' ? a:name : b:runtime_folder . a:name)
endfunction

" The name at the cursor, with no slash at its end; nothing for the folder above.
function! s:Entry() abort
  return line('.') == 1 ? '' : trim(getline('.'), '/', 2)
endfunction

function! s:ListAgain(name) abort
  call runtime#folder#open()
  let place = max([index(getline(1, '$'), a:name), index(getline(1, '$'), a:name . '/')])
  call cursor(place < 0 ? line('.') : place + 1, 1)
  redraw | echo ''
endfunction

function! s:NewFile() abort
  let name = input('New file: ')
  if name !=# ''
    execute 'edit' fnameescape(s:Path(name))
  endif
endfunction

function! s:NewFolder() abort
  let name = input('New folder: ')
  if name !=# ''
    call mkdir(s:Path(name), 'p')
    call s:ListAgain(name)
  endif
endfunction

function! s:Rename() abort
  let old = s:Entry()
  let new = old ==# '' ? '' : input('Rename to: ', old)
  if new ==# '' || new ==# old
    return
  endif
  let [from, to] = [s:Path(old), s:Path(new)]
  let to = isdirectory(to) ? simplify(to . '/' . old) : to
  let IsInside = {_, buffer -> stridx(buffer.name . '/', from . '/') == 0}
  let buffers = filter(getbufinfo(#{buflisted: 1}), IsInside)
  if getftype(to) !=# ''
    return s:Complain('It exists already: ' . to)
  elseif indexof(buffers, {_, buffer -> buffer.changed}) >= 0
    return s:Complain('Write the changes to ' . old . ' first')
  elseif rename(from, to) != 0
    return s:Complain('Cannot rename ' . old)
  endif
  for buffer in buffers
    call nvim_buf_set_name(buffer.bufnr, to . buffer.name[len(from):])
    " Reading it again makes the file the buffer's own, so that :write needs no !.
    call nvim_buf_call(buffer.bufnr, {-> execute('edit')})
  endfor
  call s:ListAgain(new)
endfunction

" A folder must be empty, so that one answer never takes much.
function! s:Delete() abort
  let name = s:Entry()
  if name ==# ''
    return
  endif
  " Keys that were typed ahead must not answer.
  call inputsave()
  let answer = confirm('Delete ' . name . '?', "&Yes\n&No", 2)
  call inputrestore()
  let is_folder = getftype(s:Path(name)) ==# 'dir'
  if answer == 1 && delete(s:Path(name), is_folder ? 'd' : '') != 0
    return s:Complain(is_folder ? name . ' is not empty, or cannot be deleted' : 'Cannot delete ' . name)
  endif
  call s:ListAgain(name)
endfunction
