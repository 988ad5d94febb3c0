" Lists a folder in its buffer. Enter opens an entry, - goes up, and the keys of runtime#folder#change#map() change it.

function! runtime#folder#open() abort
  let is_taken = &buftype !=# '' && &filetype !=# 'folder'
  if is_taken || exists('g:loaded_netrw') || exists('g:loaded_netrwPlugin')
    return
  endif
  let b:runtime_folder = expand('%:p')
  let names = readdir(b:runtime_folder)
  let folders = filter(copy(names), {_, name -> isdirectory(b:runtime_folder . name)})
  let files = filter(names, {_, name -> !isdirectory(b:runtime_folder . name)})
  let view = winsaveview()
  setlocal modifiable buftype=nowrite bufhidden=wipe noswapfile nobuflisted noreadonly
  silent %delete _
  call setline(1, ['../'] + map(folders, {_, name -> name . '/'}) + files)
  setlocal nomodifiable nomodified filetype=folder
  call winrestview(view)
  let namespace = nvim_create_namespace('runtime.folder')
  call nvim_buf_clear_namespace(0, namespace, 0, -1)
  call nvim_buf_set_extmark(0, namespace, 0, 0, #{end_row: len(folders) + 1, hl_group: 'Directory'})
  nnoremap <buffer> <CR> <Cmd>call <SID>Enter(getline('.'))<CR>
  nnoremap <buffer> - <Cmd>call <SID>Enter('..')<CR>
  call runtime#folder#change#map()
endfunction

" With no {folder}, it is that of the current file, and the cursor is on that file.
function! runtime#folder#explore(command, folder) abort
  let left = expand('%:t')
  execute 'silent' a:command a:folder ==# '' ? fnameescape(expand('%:p:h') ?? getcwd()) : a:folder
  call cursor(max([1, index(getline(1, '$'), left) + 1]), 1)
endfunction

function! s:Enter(name) abort
  let left = fnamemodify(b:runtime_folder, ':h:t') . '/'
  execute 'edit' fnameescape(simplify(b:runtime_folder . a:name))
  if a:name =~# '^\.\./\=$'
    call cursor(max([1, index(getline(1, '$'), left) + 1]), 1)
  endif
endfunction
