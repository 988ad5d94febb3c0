" Small operations on something large, where a cost that grows with the whole would show.

function Job_pattern_with_tilde(n) abort
  let lines = Code(2000 * a:n)
  call Start()
  return len(filter(lines, {_, line -> line =~# '\v(\~|[~^])\w+|<(limit|total|weigh)_\d*7>'}))
endfunction

function Job_walk_a_string(n) abort
  let [text, at, found] = [join(Prose(200 * a:n)), 0, 0]
  call Start()
  while at >= 0
    let found += text[at] ==# 'w' || strpart(text, at, 2) ==# 'th' || stridx(text, ' ', at) == at + 1
    let at = matchend(text, '\s\+', at)
  endwhile
  return found
endfunction

function Job_grow_containers(n) abort
  let [list, dict, blob] = [[], {}, 0z]
  call Start()
  for i in range(5000 * a:n)
    let list += [i]
    let blob += 0z01
    call extend(dict, {i : i})
    if len(dict) > 100 && !empty(list)
      unlet dict[i - 100]
    endif
  endfor
  return [len(list), len(dict), len(blob)]
endfunction

function Job_copy_and_compare(n) abort
  let tree = map(range(1000 * a:n), {i -> {'id': i, 'tags': ['a', i], 'child': {'name': 'n' . i}}})
  call Start()
  return len(filter(range(5), {-> deepcopy(tree) == tree && index(tree, tree[-1]) > 0}))
endfunction

function Job_join_all(n) abort
  call Fill(Code(5000 * a:n))
  call Start()
  %join
  %s/; /;\r/g
  undo
endfunction

function Job_offsets_while_editing(n) abort
  call Fill(Code(10000 * a:n))
  let total = 0
  call Start()
  for i in range(500 * a:n)
    call append(i * 7919 % line('$'), 'new')
    let total += line2byte(line('$') - i) + byte2line(i * 101 + 1)
  endfor
  return total
endfunction

function Job_counts(n) abort
  call Fill(Prose(2000 * a:n))
  let @/ = 'lazy'
  call Start()
  return map(range(1, 5), {_, i -> cursor(i * 100, 1) + wordcount().words + searchcount({'maxcount': 0, 'timeout': 0}).total})
endfunction

function Job_long_line_typing(n) abort
  call Fill([repeat('{"key": [1, 2, 3]}, ', 2000 * a:n)])
  call Start()
  call Type('A' . repeat('abc ', 100) . "\<Esc>0" . repeat('f[ci[x' . "\<Esc>", 100))
endfunction

function Job_long_line_substitute(n) abort
  call Fill([repeat('{"key": [1, 2, 3]}, ', 5000 * a:n)])
  call Start()
  s/\d/<&>/g
  call Type(repeat("/key\<CR>", 200))
  return col('.')
endfunction

function Job_undo_tree(n) abort
  call Fill(Code(100))
  set undolevels=100000
  for i in range(300 * a:n)
    call Type(i % 5 ? 'ix' . "\<Esc>j" : 'u')
  endfor
  call Start()
  silent earlier 1000000
  silent later 1000000
  call Type(repeat('g-', 30 * a:n))
  wundo history
  silent rundo history
  return undotree().seq_last
endfunction

function Job_buffer_list(n) abort
  call Start()
  for i in range(100 * a:n)
    execute 'badd file' . i
  endfor
  let found = len(filter(range(100 * a:n), {i -> bufnr('^file' . i . '$') > 0 && bufexists('file' . i)}))
  silent 2,$bwipeout
  return found
endfunction

function Job_argument_list(n) abort
  call Start()
  execute 'silent args' join(map(range(50 * a:n), {i -> 'file' . i}))
  silent argdo call setline(1, expand('%'))
  silent bufdo s/file/done/e
  return argidx()
endfunction

function Job_quickfix_growing(n) abort
  call Fill(Code(1000))
  copen
  call Start()
  for i in range(200 * a:n)
    call setqflist([{'bufnr': 1, 'lnum': i % 1000 + 1, 'text': 'note ' . i}], 'a')
  endfor
  return getqflist({'size': 0}).size
endfunction

function Job_edit_under_quickfix(n) abort
  call Fill(Code(500 * a:n))
  call setqflist(map(range(500 * a:n), {i -> {'bufnr': 1, 'lnum': i + 1, 'text': 'note'}}))
  call Start()
  call Type(repeat("jonew\<Esc>", 100 * a:n))
  return getqflist()[-1].lnum
endfunction

function Job_change_each_match(n) abort
  call Fill(Code(500 * a:n))
  call setqflist(map(range(100 * a:n), {i -> {'bufnr': 1, 'lnum': i * 5 + 1, 'text': 'note'}}))
  call Start()
  silent cdo s/sum/total/
endfunction

function Job_edit_under_signs(n) abort
  call Fill(Code(500 * a:n))
  call sign_define('mark', {'text': '>>'})
  call sign_placelist(map(range(100 * a:n), {i -> {'buffer': 1, 'name': 'mark', 'lnum': i * 5 + 1}}))
  call Start()
  call Watch("jonew\<Esc>", 100 * a:n)
  return sign_getplaced(1)[0].signs[-1].lnum
endfunction

function Job_many_matches(n) abort
  call Fill(Code(1000))
  call Start()
  for i in range(100 * a:n)
    call matchaddpos('Search', [[i + 1, 2, 3]])
  endfor
  call Watch("\<C-E>", 100)
  return len(getmatches())
endfunction

function Job_type_among_mappings(n) abort
  for i in range(100 * a:n)
    execute 'inoremap q' . i . 'z <Nop>'
    execute 'inoreabbrev ab' . i . ' long'
  endfor
  call Start()
  call Type('i' . repeat("the quick ab7 fox\<CR>", 50 * a:n) . "\<Esc>")
endfunction

function Job_redefine_autocommands(n) abort
  call Start()
  for i in range(300 * a:n)
    execute 'augroup group' . i % (30 * a:n)
    autocmd!
    execute 'autocmd BufEnter,CursorHold *.x' . i . ' let g:seen = 1'
    augroup END
  endfor
  return exists('#group7#BufEnter')
endfunction

function Job_timers(n) abort
  let g:left = 200 * a:n
  call Start()
  for _ in range(g:left)
    call timer_stop(timer_start(9999, {-> 0}))
    call timer_start(0, {-> execute('let g:left -= 1')})
  endfor
  while g:left
    sleep 1m
  endwhile
endfunction

function Job_long_menu(n) abort
  let g:items = map(range(500 * a:n), {i -> {'word': 'item' . i, 'menu': 'kind'}})
  inoremap <F5> <Cmd>call complete(1, g:items)<CR>
  call Start()
  call Type("i\<F5>" . repeat("\<C-N>", 100) . "\<Esc>")
endfunction

function Job_capture_output(n) abort
  call Fill(Code(1000 * a:n))
  call Start()
  return len(execute('%number')) + len(execute('g/limit/echo line(".")'))
endfunction

function Job_many_keywords(n) abort
  call Fill(Code(200 * a:n))
  call Start()
  for i in range(300 * a:n)
    execute 'syntax keyword Group' . i % 50 'sum_' . i 'limit_' . i
  endfor
  return len(filter(range(1, line('$')), {_, line -> synID(line, 5, 0) > 0}))
endfunction

function Job_syntax_after_edits(n) abort
  call Fill(Code(500 * a:n))
  syntax region Block start=/{/ end=/}/ contains=Block,Number
  syntax match Number /\d\+/
  syntax sync fromstart
  call Start()
  normal! G
  call Watch("kkox\<Esc>", 30 * a:n)
endfunction

function Job_edit_under_syntax_folds(n) abort
  call Fill(Code(300 * a:n))
  syntax region Block start=/{/ end=/}/ transparent fold
  setlocal foldmethod=syntax foldlevel=9
  call Start()
  call Watch("jox\<Esc>", 50)
endfunction

function Job_fold_commands(n) abort
  call Fill(Code(2000 * a:n))
  setlocal foldmethod=indent shiftwidth=4
  redraw
  call Start()
  call Watch('zjzo', 30 * a:n)
  call Watch('zRzM', 10)
  silent folddoclosed s/total/sum/e
endfunction

function Job_type_under_expression_folds(n) abort
  call Fill(Code(300 * a:n))
  setlocal foldmethod=expr foldlevel=9 foldexpr=getline(v:lnum)=~'^int'?'>1':'='
  redraw
  call Start()
  call Watch("jAx\<Esc>", 30 * a:n)
endfunction

function Job_bound_windows(n) abort
  call Fill(Code(1000 * a:n))
  set scrollbind cursorbind
  vsplit
  call Start()
  call Watch('5j', 100 * a:n)
endfunction

function Job_type_in_a_diff(n) abort
  call Fill(Code(500 * a:n))
  diffthis
  vnew
  call Fill(map(Code(500 * a:n), {i, line -> i % 100 ? line : 'other'}))
  diffthis
  call Start()
  call Watch("jAx\<Esc>", 30)
endfunction

function Job_views(n) abort
  call Fill(Code(1000 * a:n))
  let total = 0
  call Start()
  for i in range(1000 * a:n)
    let view = winsaveview()
    call cursor(i * 7 % line('$') + 1, 5)
    let total += line('w$') - line('w0') + winline() + virtcol('.')
    call winrestview(view)
  endfor
endfunction

function Job_history_and_registers(n) abort
  set history=10000
  call Start()
  for i in range(500 * a:n)
    call histadd(':', 'command ' . i)
    let @A = 'more ' . i
  endfor
  return [histnr(':') > 0, len(@a)]
endfunction

function Job_yank_into_one_register(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  g/limit/yank A
  $put a
endfunction

function Job_move_lines(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  for _ in range(500 * a:n)
    move +1
  endfor
  silent 1,$-9move $
endfunction

function Job_append_to_hidden_buffer(n) abort
  let log = bufadd('log')
  call bufload(log)
  call Start()
  for i in range(2000 * a:n)
    call appendbufline(log, '$', 'line ' . i)
    call setbufvar(log, 'last', getbufline(log, '$')[0])
  endfor
  return getbufvar(log, 'last')
endfunction

function Job_session(n) abort
  set sessionoptions=blank,buffers,curdir,folds,tabpages,winsize
  for i in range(3 * a:n)
    execute 'tabedit file' . i '| vsplit'
  endfor
  call Start()
  mksession session.vim
  silent source session.vim
  return tabpagenr('$')
endfunction

function Job_view_of_many_folds(n) abort
  call Fill(Code(500 * a:n))
  silent write file
  for line in range(1, line('$') - 5, 5)
    execute line . ';+3fold'
  endfor
  call Start()
  mkview! view.vim
  normal! zE
  source view.vim
  return foldlevel(7)
endfunction

function Job_many_omni_matches(n) abort
  let g:words = map(range(300 * a:n), {i -> {'word': 'item' . i, 'menu': 'm', 'kind': 'f'}})
  let &omnifunc = '{start, base -> start ? 0 : g:words}'
  call Start()
  call Type(repeat("o\<C-X>\<C-O>\<C-N>\<C-N>\<C-Y>\<Esc>", 10))
endfunction

function Job_mappings_that_start_alike(n) abort
  for i in range(500)
    execute 'nnoremap <Space>k' . i . '; l'
  endfor
  nmap <Plug>(go) <Space>k7;h
  nmap Q <Plug>(go)
  call Fill(['abc'])
  call Start()
  call Type(repeat('Q', 1000 * a:n))
endfunction
