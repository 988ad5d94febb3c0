" Legacy Vim script and its functions.

function Job_calls(n) abort
  let Twice = {x -> x * 2}
  let Bound = function('max', [[1, 2]])
  call Start()
  let total = 0
  for i in range(5000 * a:n)
    let total += Twice(i) + call(Twice, [1]) + Bound()
  endfor
  return total
endfunction

function Job_exceptions(n) abort
  call Start()
  let caught = 0
  for i in range(2000 * a:n)
    try
      call Missing()
    catch /E117/
      let caught += len(v:exception) > 0
    finally
      silent! unlet g:missing
    endtry
  endfor
  return caught
endfunction

function Job_execute_and_eval(n) abort
  call Start()
  for i in range(3000 * a:n)
    execute 'let g:value_' . i % 100 '= [' . i . ', "text"]'
    let last = eval('g:value_' . i % 100 . '[0] + ' . i)
  endfor
  return last
endfunction

function Job_exists_and_has(n) abort
  call Start()
  let total = 0
  for i in range(3000 * a:n)
    let total += exists('g:missing') + exists('*strlen') + exists(':sort') + exists('&wrap') + has('syntax') + get(b:, 'no', 1)
  endfor
  return total
endfunction

function Job_strings(n) abort
  let lines = Prose(3000 * a:n)
  call Start()
  return len(join(map(lines, {_, s -> toupper(trim(s)) . strpart(s, 3, 9) . stridx(s, 'dog') . tr(s, 'ab', 'ba') . escape(s, ' .')})))
endfunction

function Job_characters(n) abort
  let text = repeat('naïve 日本語 text ', 20)
  call Start()
  let total = 0
  for i in range(1000 * a:n)
    let total += strchars(text) + strdisplaywidth(text) + char2nr(strcharpart(text, i % 200, 1)) + byteidx(text, i % 200)
  endfor
  return total
endfunction

function Job_split_and_join(n) abort
  let text = join(Prose(3000 * a:n), "\n")
  call Start()
  return [len(join(split(text), ',')), len(split(text, "\n")), len(split(text[: 20000 * a:n], '\zs'))]
endfunction

function Job_printf(n) abort
  call Start()
  return len(join(map(range(8000 * a:n), {i -> printf('%-8s %05d %x %.2f', 'name', i, i, i / 3.0)})))
endfunction

function Job_match_functions(n) abort
  let lines = Code(2000 * a:n)
  call Start()
  return len(join(map(lines, {_, s -> matchstr(s, '\d\+') . matchend(s, '^\s*') . get(matchlist(s, '\v(\w+)\((.*)\)'), 2, '')})))
endfunction

function Job_substitute_function(n) abort
  let lines = Code(2000 * a:n)
  call Start()
  return len(join(map(lines, {_, s -> substitute(substitute(s, '\s\+', ' ', 'g'), '\d\+', {m -> m[0] + 1}, 'g')})))
endfunction

function Job_patterns_used_once(n) abort
  let lines = Code(2000 * a:n)
  call Start()
  return len(filter(lines, {i, s -> s =~# '\v<(limit_|n)' . i . '>'}))
endfunction

function Job_patterns_that_backtrack(n) abort
  let lines = Code(1000 * a:n)
  call Start()
  return len(filter(lines, {_, s -> s =~? '\(\w\+\s*\)\{2,}(.*\d\@<=)\s*{$' || s =~# '.*\(carry\|end\).*\*/'}))
endfunction

function Job_lists(n) abort
  call Start()
  let list = []
  for i in range(4000 * a:n)
    call add(list, i)
    call insert(list, remove(list, -1))
  endfor
  return [index(list, 7), max(list), count(list, 3), len(reverse(copy(list)) + list[10:])]
endfunction

function Job_list_as_queue(n) abort
  let queue = range(8000 * a:n)
  call Start()
  let total = 0
  while !empty(queue)
    let total += remove(queue, 0)
  endwhile
  return total
endfunction

function Job_sort(n) abort
  let lines = Code(3000 * a:n)
  let numbers = map(range(2000 * a:n), {i -> i * 7907 % 10009})
  call Start()
  return [len(uniq(sort(lines))), sort(copy(numbers), 'n')[9], sort(numbers, {a, b -> b - a})[9]]
endfunction

function Job_map_and_filter(n) abort
  let list = range(10000 * a:n)
  call Start()
  return len(filter(map(list, 'v:val * 3 + v:key'), 'v:val % 8'))
endfunction

function Job_dictionaries(n) abort
  call Start()
  let dict = {}
  for i in range(4000 * a:n)
    let dict['key' . i] = {'n': i}
  endfor
  for [key, value] in items(dict)
    if value.n % 2 && has_key(dict, key)
      call remove(dict, key)
    endif
  endfor
  return len(keys(extend(deepcopy(dict), dict)))
endfunction

function Job_json(n) abort
  let value = map(Code(3000 * a:n), {i, s -> {'line': i, 'text': s, 'tags': [1.5, v:true, v:null]}})
  call Start()
  return len(json_decode(json_encode(value)))
endfunction

function Job_string_and_eval(n) abort
  let value = map(Code(3000 * a:n), {i, s -> {'line': i, 'text': s, 'tags': [1, 2]}})
  call Start()
  return len(eval(string(value)))
endfunction

function Job_fuzzy(n) abort
  let names = map(range(4000 * a:n), {i -> printf('src/module%d/some_file_%d.rs', i % 97, i)})
  call Start()
  return len(matchfuzzy(names, 'mod7file'))
endfunction

function Job_get_and_set_lines(n) abort
  call Fill(Code(5000 * a:n))
  call Start()
  for line in range(1, line('$'))
    call setline(line, getline(line) . ';')
  endfor
  call setline(1, reverse(getline(1, '$')))
endfunction

function Job_append_and_delete(n) abort
  call Start()
  for i in range(3000 * a:n)
    call append(i / 2, 'line ' . i)
  endfor
  for i in range(1, 1000 * a:n)
    call deletebufline('', i)
  endfor
endfunction

function Job_positions(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  let total = 0
  for line in range(1, line('$'))
    call cursor(line, 5)
    let total += col('$') + virtcol('.') + getpos('.')[2] + line2byte(line) + indent(line)
    call winrestview(winsaveview())
  endfor
  return total
endfunction

function Job_search(n) abort
  call Fill(Code(5000 * a:n))
  call Start()
  let found = 0
  while search('\<weigh(', 'W')
    let found += searchpos('{$', 'bnW')[0] % 3
  endwhile
  return found
endfunction

function Job_searchpair(n) abort
  call Fill(['{'] + Code(500 * a:n) + ['}'])
  call Start()
  for _ in range(10)
    call cursor(1, 1)
    let found = searchpair('{', '', '}', 'W', 'getline(".") =~ "never"')
  endfor
  return found
endfunction

function Job_registers(n) abort
  call Start()
  for i in range(4000 * a:n)
    call setreg('a', ['one', i], 'l')
    let text = getreg('a') . getregtype('a')
  endfor
  return text
endfunction

function Job_buffer_information(n) abort
  for i in range(100)
    execute 'badd name' . i
  endfor
  call Start()
  for i in range(50 * a:n)
    let total = len(getbufinfo({'buflisted': 1})) + len(filter(range(1, 100), 'getbufvar(v:val, "&modified") || bufname(v:val) ==# ""')) + bufnr('name77')
  endfor
  return total
endfunction

function Job_file_names(n) abort
  call Start()
  for i in range(1000 * a:n)
    let name = fnamemodify('a/b/../c' . i . '.txt', ':p:h:t') . fnameescape('a b') . simplify('a/./b//c') . expand('%:t') . filereadable('no')
  endfor
  return name
endfunction

function Job_files(n) abort
  let lines = Code(20000 * a:n)
  call Start()
  call writefile(lines, 'file', 'S')
  return len(readfile('file'))
endfunction

function Job_glob(n) abort
  for i in range(20 * a:n)
    call mkdir('tree/' . i, 'p')
    call map(range(10), {j -> writefile([], 'tree/' . i . '/' . j . '.c')})
  endfor
  call Start()
  return len(glob('tree/**/*.c', 0, 1)) + len(globpath('tree', '*/1.c', 0, 1))
endfunction

function Job_signs(n) abort
  call Fill(Code(1000 * a:n))
  call sign_define('mark', {'text': '>>'})
  call Start()
  for line in range(1, 300 * a:n)
    call sign_place(line, 'group', 'mark', '', {'lnum': line * 3})
  endfor
  let placed = len(sign_getplaced(bufnr(), {'group': 'group'})[0].signs)
  call sign_unplace('group')
  return placed
endfunction

function Job_find_files(n) abort
  for i in range(30 * a:n)
    call mkdir('d' . i % 10 . '/e' . i, 'p')
    call writefile([], 'd' . i % 10 . '/e' . i . '/f' . i)
  endfor
  set path=**
  call Start()
  return [len(findfile('f7', '**', -1)), len(getcompletion('f1', 'file_in_path')), len(glob('**/f*', 0, 1))]
endfunction

function Job_completion_lists(n) abort
  for i in range(200 * a:n)
    let g:var{i} = 1
    execute 'command Cmd' . i 'echo'
  endfor
  call Start()
  for _ in range(10)
    let found = [len(getcompletion('g:var1', 'var')), len(getcompletion('Cmd1', 'command'))]
  endfor
  return found
endfunction

function Job_system_calls(n) abort
  set shell=/bin/sh
  let big = Code(20000 * a:n)
  call Start()
  for _ in range(3 * a:n)
    call system('true')
  endfor
  return len(systemlist('cat', big))
endfunction

function Job_char_indexes(n) abort
  let text = repeat('añb日', 100 * a:n)
  call Start()
  let total = 0
  for i in range(400 * a:n)
    let total += char2nr(strcharpart(text, i, 1)) + byteidx(text, i) + strgetchar(text, i) + strchars(text)
  endfor
  return total
endfunction

function Job_slices(n) abort
  let [list, text] = [range(300 * a:n), repeat('word ', 600 * a:n)]
  call Start()
  while !empty(list)
    let [list, text] = [list[1:], text[10:]]
  endwhile
endfunction

function Job_list_search(n) abort
  let seen = []
  call Start()
  for i in range(300 * a:n)
    if index(seen, 'item' . i % 2500) < 0 && !count(seen, 'x')
      call add(seen, 'item' . i)
    endif
  endfor
  return [len(seen), max(map(copy(seen), 'len(v:val)')), len(uniq(sort(seen)))]
endfunction

function Job_keys_of_big_dict(n) abort
  let d = {}
  for i in range(2000 * a:n)
    let d['key' . i] = i
  endfor
  call Start()
  for _ in range(10)
    let total = len(sort(keys(d))) + len(values(filter(copy(d), 'v:val % 2'))) + len(items(extend({}, d)))
  endfor
  return total
endfunction

function Job_escape_functions(n) abort
  let lines = Code(2000 * a:n)
  call Start()
  return len(join(map(lines, {_, l -> tr(escape(l, '/\.'), 'ab', 'ba') . fnameescape(l) . shellescape(l) . trim(l) . strtrans(l) . toupper(l)})))
endfunction

function Job_window_functions(n) abort
  for _ in range(8)
    vsplit
  endfor
  call Start()
  for i in range(300 * a:n)
    call win_execute(win_getid(i % 8 + 1), 'let w:x = 1')
    call setwinvar(i % 8 + 1, '&statusline', 'x' . i)
    call getwininfo()
    noautocmd wincmd w
  endfor
endfunction

function Job_syntax_stack(n) abort
  call Fill(Code(100 * a:n))
  syntax region String start=/"/ end=/"/
  syntax region Comment start=+/\*+ end=+\*/+
  syntax match Number /\d\+/
  call Start()
  let total = 0
  for line in reverse(range(1, line('$')))
    for col in range(1, 20, 3)
      let total += len(synstack(line, col))
    endfor
  endfor
  return total
endfunction

function Job_completion_by_prefix(n) abort
  call Start()
  for _ in range(10 * a:n)
    let found = [getcompletion('s', 'command'), getcompletion('set fo', 'cmdline'), getcompletion('get', 'function')]
  endfor
  return map(found, {_, names -> empty(names)})
endfunction
