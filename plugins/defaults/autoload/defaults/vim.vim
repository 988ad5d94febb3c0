" An installed Vim's runtime files: its colour schemes and compilers, and the filetypes that tenon does not know.

let s:INSTALLED_IN = '/usr/share/vim,/usr/local/share/vim,/opt/homebrew/share/vim'
let s:passing = ''

function! s:Find() abort
  let found = empty($VIMRUNTIME) ? globpath(empty($VIM) ? s:INSTALLED_IN : $VIM, 'vim[0-9]*', 1, 1) : [$VIMRUNTIME]
  call filter(found, {_, folder -> folder =~# '^/[-[:alnum:]_./+@]*$' && filereadable(folder . '/defaults.vim')})
  return get(sort(found, {a, b -> fnamemodify(a, ':t') ># fnamemodify(b, ':t') ? 1 : -1}), -1, '')
endfunction

" Puts them on 'runtimepath', after all but the `after` folders.
function! defaults#vim#join() abort
  let [folder, path] = [get(g:, 'defaults_vim_runtime', 1) ? s:Find() : '', split(&runtimepath, '\\\@<!,')]
  if folder ==# '' || index(path, folder) >= 0
    return
  endif
  let s:folder = folder
  let &runtimepath = join(insert(path, folder, match(path + ['/after'], '/after/\=$')), ',')
  call plugin_hook('source', function('s:TakeOver'))
endfunction

function! s:TakeOver(file) abort
  if stridx(a:file, s:folder . '/') != 0 || a:file ==# s:passing
    return 0
  endif
  let name = a:file[len(s:folder) + 1 :]
  let filetype = matchstr(name, '^\%(ftplugin\|indent\|syntax\)/\zs\w*')
  let is_ours = filetype !=# '' && filetype ==# &filetype && (&buftype !=# '' || runtime#languages#has(filetype))
  if is_ours || name =~# '^\%(plugin/\|\%(filetype\|ftplugin\|indent\|scripts\)\.vim$\)'
    return 1
  elseif filetype ==# '' && name !~# '^\%(colors\|compiler\)/'
    return 0
  endif
  " $VIMRUNTIME is set only meanwhile, since it would mislead a child Vim of another version.
  let [before, s:passing] = [getenv('VIMRUNTIME'), a:file]
  let $VIMRUNTIME = s:folder
  try
    execute 'source' fnameescape(a:file)
  finally
    let s:passing = ''
    call setenv('VIMRUNTIME', before)
  endtry
  return 1
endfunction
