" Ex commands.

function Job_substitute_plain(n) abort
  call Fill(Code(20000 * a:n))
  call Start()
  %s/limit/bound/g
endfunction

function Job_substitute_groups(n) abort
  call Fill(Code(8000 * a:n))
  call Start()
  %s/\(\a\+\)_\(\d\+\)/\2_\u\1/g
endfunction

function Job_substitute_expression(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  %s/\<\a\+\>/\=toupper(submatch(0))/g
endfunction

function Job_substitute_line_breaks(n) abort
  call Fill(Prose(3000 * a:n))
  call Start()
  %s/fox /&\r/
  %s/\n\n/\r/
endfunction

function Job_substitute_each_line(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  for line in range(1, line('$'))
    execute line . 's/\s\+$\|\d/#/e'
  endfor
endfunction

function Job_global_delete(n) abort
  call Fill(Code(15000 * a:n))
  call Start()
  global/carry/delete _
  vglobal/\d\d/delete _
endfunction

function Job_global_move(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  global/^/move 0
endfunction

function Job_global_copy(n) abort
  call Fill(Code(5000 * a:n))
  call Start()
  global/sum/copy $
endfunction

function Job_global_substitute(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  global/items/s/size/length/
endfunction

function Job_range_normal(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  %normal! I//
endfunction

function Job_sort(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  sort i
  sort u
endfunction

function Job_sort_by_pattern(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  sort n
  sort /\d\+/ r
endfunction

function Job_retab_and_align(n) abort
  call Fill(Code(5000 * a:n))
  call Start()
  set tabstop=4
  retab!
  %right 90
  %left 2
endfunction

function Job_read_and_write(n) abort
  call writefile(Code(30000 * a:n), 'file')
  set nofsync
  call Start()
  edit file
  $read file
  write! copy
endfunction

function Job_read_other_encoding(n) abort
  call writefile(map(Prose(20000 * a:n), {_, line -> line . "\xe9\r"}), 'file')
  set nofsync
  call Start()
  edit ++enc=latin1 ++ff=dos file
  write! copy
endfunction

function Job_filter(n) abort
  call Fill(Code(20000 * a:n))
  call Start()
  %!cat
endfunction

function Job_many_buffers(n) abort
  for i in range(50 * a:n)
    call writefile(Code(20), 'file' . i)
  endfor
  call Start()
  args file*
  silent argdo normal! x
  silent bufdo normal! j
  return bufnr('$')
endfunction

function Job_windows_and_tabs(n) abort
  call Fill(Code(100))
  call Start()
  for _ in range(100 * a:n)
    split | vsplit | wincmd w | wincmd = | tabnew | tabclose | only
  endfor
  return winnr('$')
endfunction

function Job_vimgrep(n) abort
  for i in range(10 * a:n)
    call writefile(Code(1000), 'file' . i)
  endfor
  call Start()
  silent vimgrep /limit_\d*1\>/j file*
  return len(getqflist())
endfunction

function Job_quickfix_walk(n) abort
  call writefile(Code(1000 * a:n), 'file')
  call setqflist(map(range(1, 500 * a:n), {_, line -> {'filename': 'file', 'lnum': line * 2, 'text': 'wrong'}}))
  call Start()
  silent cdo normal! x
endfunction

function Job_quickfix_parse(n) abort
  let lines = map(range(3000 * a:n), {i -> printf('lib/part%d.c:%d:9: error: no such name', i % 50, i)})
  call Start()
  cgetexpr lines
  return len(getqflist())
endfunction

function Job_tags(n) abort
  call writefile(Code(1000), 'file')
  call writefile(["!_TAG_FILE_SORTED\t1\t"] + map(range(5000 * a:n), {i -> printf("name%06d\tfile\t%d", i, i % 999 + 1)}), 'tags')
  call Start()
  for i in range(100 * a:n)
    silent execute 'tag' printf('name%06d', i * 37)
  endfor
  return line('.')
endfunction

function Job_set_options(n) abort
  call Start()
  for i in range(1500 * a:n)
    setlocal shiftwidth=2 expandtab iskeyword+=- iskeyword-=-
    let &l:textwidth = i % 80
  endfor
  return &textwidth
endfunction

function Job_define_mappings(n) abort
  call Start()
  for i in range(500 * a:n)
    execute 'nnoremap <silent> <Leader>' . i . 'x :call Act(' . i . ')<CR>'
  endfor
  return maparg('\7x', 'n')
endfunction

function Job_define_highlights(n) abort
  call Start()
  for i in range(1500 * a:n)
    execute 'highlight Group' . i % 600 'guifg=#a0b0c0 ctermfg=' . i % 200 'gui=bold'
    execute 'highlight link Link' . i % 600 'Group' . i % 600
  endfor
  return synIDattr(hlID('Group7'), 'bold', 'gui')
endfunction

function Job_user_commands(n) abort
  let g:count = 0
  command -nargs=* -range -bang Count let g:count += len([<f-args>]) + <line1> + <bang>0
  call Start()
  for i in range(2000 * a:n)
    Count! one two
  endfor
  return g:count
endfunction

function Job_autocommands(n) abort
  let g:count = 0
  call Start()
  for i in range(30 * a:n)
    execute 'augroup group' . i '| autocmd! | augroup END'
    execute 'autocmd group' . i 'BufEnter,FileType *.e' . i . ',type' . i 'let g:count += 1'
  endfor
  for i in range(1000)
    execute 'doautocmd <nomodeline> BufEnter name.e' . i % 30
  endfor
  return g:count
endfunction

function Job_messages(n) abort
  call Start()
  for i in range(1000 * a:n)
    let text = execute('echo "line" i | echon "more"')
  endfor
  return text
endfunction

function Job_source_script(n) abort
  let function = ['function! F%d(a, ...) abort', '  if a:a > %d', '    return map([1], {_, v -> v})', '  endif', 'endfunction', 'let g:v%d = {"a": [1]}']
  call writefile(map(range(6000 * a:n), {i -> substitute(function[i % 6], '%d', i / 6, '')}), 'script.vim')
  call Start()
  source script.vim
  return F7(9)
endfunction

function Job_global_join(n) abort
  call Fill(Prose(3000 * a:n))
  call Start()
  silent g/./,/^$/-1join
endfunction

function Job_global_many_changes_undo(n) abort
  call Fill(Code(3000 * a:n))
  silent g/limit/normal! Ax
  call Start()
  silent undo
  silent redo
  silent undo
endfunction

function Job_reload(n) abort
  call writefile(Code(10000 * a:n), 'file')
  edit file
  call Start()
  for _ in range(5)
    silent edit!
  endfor
endfunction

function Job_dos_and_undofile(n) abort
  call Fill(Code(10000 * a:n))
  set undofile undodir=. fileformat=dos nofsync
  call Start()
  silent %s/sum/total/
  silent write file
  enew
  silent edit file
endfunction

function Job_small_writes(n) abort
  call Fill(Code(100))
  set nofsync
  silent! set swapsync=
  call Start()
  for _ in range(20 * a:n)
    silent write! file
  endfor
endfunction

function Job_runtime_lookups(n) abort
  for i in range(50)
    call mkdir('p' . i . '/autoload', 'p')
    let &rtp .= ',p' . i
  endfor
  call Start()
  for i in range(20 * a:n)
    execute 'runtime! ftplugin/x.vim ftplugin/x_*.vim'
    call globpath(&rtp, 'autoload/*.vim')
    silent! call no#such()
  endfor
endfunction

function Job_filetype_switch(n) abort
  for i in range(200)
    execute 'autocmd FileType type' . i 'setlocal shiftwidth=2'
    execute 'autocmd BufEnter *.ext' . i 'let b:x = 1'
  endfor
  call Start()
  for i in range(100 * a:n)
    execute 'silent edit f.ext' . i % 200
    let &filetype = 'type' . i % 200
  endfor
endfunction

function Job_colour_scheme(n) abort
  call Start()
  for _ in range(2 * a:n)
    highlight clear
    for i in range(300)
      execute 'highlight G' . i 'guifg=#112233 ctermfg=3 gui=bold'
      execute 'highlight default link L' . i 'G' . i
      call synIDattr(synIDtrans(hlID('L' . i)), 'fg')
    endfor
    redraw
  endfor
endfunction

function Job_location_list(n) abort
  call Fill(Code(1000))
  let items = map(range(100 * a:n), {i -> {'bufnr': 1, 'lnum': i % 1000 + 1, 'col': 2, 'text': 'wrong ' . i, 'type': 'E'}})
  call Start()
  for _ in range(10)
    call setloclist(0, items, 'r')
    let found = filter(getloclist(0), 'v:val.lnum == 7')
  endfor
  return len(found)
endfunction

function Job_window_for_each_buffer(n) abort
  for i in range(8)
    execute 'badd b' . i
  endfor
  call Start()
  for _ in range(10 * a:n)
    silent ball
    silent windo setlocal number!
    redraw
    silent only
  endfor
endfunction

function Job_write_other_encodings(n) abort
  call writefile(repeat(['naïve café déjà vu encore'], 5000 * a:n), 'text')
  set nofsync
  call Start()
  silent edit text
  silent write ++enc=latin1 narrow
  silent write ++enc=utf-16le ++ff=dos wide
  silent edit ++enc=utf-16le wide
endfunction
