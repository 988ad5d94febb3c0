" Edits the text inside a compressed file. The programs only ever see temporary files.

let s:PROGRAMS = #{gz: ['gzip', '-n'], bz2: ['bzip2'], xz: ['xz'], zst: ['zstd', '-q']}

" Runs the program for the ending of {file}, and gives what went wrong, if anything did.
function! s:Run(file, arguments) abort
  let program = s:PROGRAMS[fnamemodify(a:file, ':e')]
  if !executable(program[0])
    return program[0] . ' is not installed'
  endif
  let output = system(program + a:arguments)
  return v:shell_error ? program[0] . ' failed: ' . trim(output) : ''
endfunction

function! s:Complain(message) abort
  echohl ErrorMsg | echomsg a:message | echohl None
endfunction

function! s:ReadInto(file) abort
  let [undolevels, &l:undolevels] = [&l:undolevels, -1]
  setlocal modifiable noreadonly
  try
    execute 'silent noautocmd keepalt keepjumps read ++edit' v:cmdarg fnameescape(a:file)
    silent keepjumps 1delete _
  finally
    let &l:undolevels = undolevels
  endtry
endfunction

function! runtime#compressed#read(file) abort
  let inner_name = fnameescape(fnamemodify(a:file, ':r'))
  let b:runtime_is_uncompressed = v:false
  if getftype(a:file) ==# ''
    execute 'doautocmd <nomodeline> BufNewFile' inner_name
    return
  endif
  let plain = tempname()
  let packed = plain . '.' . fnamemodify(a:file, ':e')
  try
    let problem = filecopy(resolve(a:file), packed) ? s:Run(a:file, ['-d', packed]) : 'it cannot be read'
    let b:runtime_is_uncompressed = problem !=# ''
    call s:ReadInto(b:runtime_is_uncompressed ? a:file : plain)
  finally
    call delete(plain)
    call delete(packed)
  endtry
  let &l:readonly = b:runtime_is_uncompressed || !filewritable(a:file)
  setlocal nomodified
  if b:runtime_is_uncompressed
    call s:Complain('The file is shown as it is, because ' . problem)
  else
    execute 'doautocmd BufReadPost' inner_name
  endif
endfunction

" Replaces {file} at one stroke, so that a failure leaves it as it was.
function! s:Replace(file, contents) abort
  let target = resolve(a:file)
  let staged = printf('%s.%d.tmp', target, getpid())
  try
    call writefile(0z, staged)
    if filereadable(target)
      call setfperm(staged, getfperm(target))
    endif
    call writefile(a:contents, staged, 's')
    if rename(staged, target) != 0
      throw "E212: Can't open file for writing: " . a:file
    endif
  finally
    call delete(staged)
  endtry
endfunction

function! runtime#compressed#write(file) abort
  let is_own_file = a:file ==# expand('%:p')
  let plain = tempname()
  let packed = plain . '.' . fnamemodify(a:file, ':e')
  let stays_plain = is_own_file && get(b:, 'runtime_is_uncompressed')
  execute 'doautocmd <nomodeline> BufWritePre' fnameescape(a:file)
  try
    execute 'silent noautocmd keepalt write' v:cmdarg fnameescape(plain)
    let problem = stays_plain ? '' : s:Run(a:file, [plain])
    if problem !=# ''
      return s:Complain('Not written, because ' . problem)
    endif
    call s:Replace(a:file, readblob(stays_plain ? plain : packed))
  finally
    call delete(plain)
    call delete(packed)
  endtry
  if is_own_file
    setlocal nomodified
  endif
  echo printf('"%s" %dL, %dB written', fnamemodify(a:file, ':~:.'), line('$'), getfsize(a:file))
  execute 'doautocmd <nomodeline> BufWritePost' fnameescape(a:file)
endfunction
