" What every case can call. $CASE_HOME is its scratch home.
set nomore belloff=all shell=/bin/sh
let &packpath = $CASE_HOME .. ',' .. &packpath

" Reports a value, to be compared with the next wanted one.
function! Out(value) abort
  call writefile([json_encode(a:value)], $CASE_HOME .. '/out', 'a')
endfunction

" Types keys, and returns when they have been carried out.
function! Keys(keys) abort
  call feedkeys(a:keys, 'tx')
endfunction

" Saves a file of an optional plugin, by rename as editors do.
function! Plugin(path, lines) abort
  let target = $'{$CASE_HOME}/pack/cases/opt/{a:path}'
  call mkdir(fnamemodify(target, ':h'), 'p')
  call writefile(a:lines, target .. '~')
  call rename(target .. '~', target)
endfunction

" Lets events happen until the function says so, or for half a minute.
function! Until(done) abort
  let start = reltime()
  while !a:done() && reltimefloat(reltime(start)) < 30
    sleep 10m
  endwhile
endfunction

" The number of the error that commands give, such as E42, or ''.
function! Error(commands) abort
  try
    execute a:commands
  catch
    return matchstr(v:exception, 'E\d\+')
  endtry
  return ''
endfunction

" The lines that commands show.
function! Shown(commands) abort
  return split(execute(a:commands), "\n")
endfunction
