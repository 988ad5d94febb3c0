" Runs the job $CALL of the file $JOBS. It writes the seconds, those of them spent waiting for a processor, and the answer.
set encoding=utf-8 nomore belloff=all hidden noautoindent nojoinspaces nosmarttab nohlsearch noincsearch startofline
set backspace=indent,eol,start laststatus=1 formatoptions=tcq nrformats=bin,hex report=1000000000 noshowcmd noruler

function s:Queued() abort
  return filereadable('/proc/self/schedstat') ? split(readfile('/proc/self/schedstat')[0])[1] / 1.0e9 : 0.0
endfunction

function Start() abort
  let s:started = reltime()
  let s:queued = s:Queued()
endfunction

function Code(count) abort
  let shapes = ['int sum_%d(const char *name, size_t n%d) {', '    if (items[%d].size > limit_%d) {',
        \ '        total += weigh("label %d", 0x%x);  /* carry */', '    }  // %d of %d', '} /* end %d, %d */']
  return map(range(a:count), {n -> printf(shapes[n % 5], n * 7907 % 10009, n)})
endfunction

function Prose(count) abort
  let words = split('the quick brown fox jumps over a lazy dog while seven wizards box. Pack my jugs, she said')
  return map(range(a:count), {n -> n % 8 == 7 ? '' : join(words[n % 5 : n % 5 + 11]) . ' w' . n})
endfunction

" Fills the buffer as opening a file would, with nothing to undo.
function Fill(lines) abort
  set undolevels=-1
  call setline(1, a:lines)
  set undolevels=1000
endfunction

function Type(keys) abort
  call feedkeys(a:keys, 'tx')
endfunction

" Runs Normal mode's {keys} so many {times}, and draws after each.
function Watch(keys, times) abort
  for _ in range(a:times)
    execute 'normal!' a:keys
    redraw
  endfor
endfunction

try
  if $JOBS =~# '\.vim$'
    source $JOBS
  endif
  let s:answer = eval($CALL)
  let s:times = reverse([s:Queued() - s:queued, reltimefloat(reltime(s:started))])
  call writefile(map(s:times, {_, t -> printf('%f', t)}) + [string(s:answer) . ' ' . sha256(join(getline(1, '$'), "\n"))], 'answer')
catch
  call writefile(['inf', '0', v:exception], 'answer')
endtry
qall!
