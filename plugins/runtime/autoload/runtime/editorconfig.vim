" Applies .editorconfig files, as https://spec.editorconfig.org describes them.

let s:LINE_ENDS = #{lf: 'unix', crlf: 'dos', cr: 'mac'}
let s:CHARSETS = {'latin1': 'latin1', 'utf-8': 'utf-8', 'utf-8-bom': 'utf-8', 'utf-16be': 'utf-16', 'utf-16le': 'utf-16le'}

function! runtime#editorconfig#apply() abort
  if &buftype !=# '' || !&modifiable || get(b:, 'editorconfig', get(g:, 'editorconfig', 1)) is v:false
        \ || get(g:, 'editorconfig', 1) is 0
    return
  endif
  let [file, properties] = [expand('%:p'), {}]
  let folder = file
  while folder !=# fnamemodify(folder, ':h') && get(properties, 'root', '') !=# 'true'
    let folder = fnamemodify(folder, ':h')
    if filereadable(folder . '/.editorconfig')
      " The nearer file wins.
      let name = '/' . trim(file[len(folder):], '/', 1)
      call extend(properties, runtime#editorconfig#file#properties(folder . '/.editorconfig', name), 'keep')
    endif
  endwhile
  if !empty(properties)
    let b:editorconfig = filter(properties, {key, value -> key !=# 'root' && value !=# 'unset'})
    call s:SetIndent(b:editorconfig)
    call s:SetFormat(b:editorconfig)
  endif
endfunction

function! s:Number(properties, key) abort
  return str2nr(matchstr(get(a:properties, a:key, ''), '^\d\{1,3}$'))
endfunction

function! s:SetIndent(properties) abort
  let style = get(a:properties, 'indent_style', '')
  let size = s:Number(a:properties, 'indent_size')
  let tab_width = s:Number(a:properties, 'tab_width') ?? size
  if style ==# 'tab' || style ==# 'space'
    let &l:expandtab = style ==# 'space'
  endif
  if size > 0
    let [&l:shiftwidth, &l:softtabstop] = [size, -1]
  elseif style ==# 'tab' || get(a:properties, 'indent_size', '') ==# 'tab'
    setlocal shiftwidth=0 softtabstop=0
  endif
  if tab_width > 0
    let &l:tabstop = tab_width
  endif
  if has_key(a:properties, 'max_line_length')
    let &l:textwidth = s:Number(a:properties, 'max_line_length')
  endif
endfunction

" These show in the file only once the user writes it.
function! s:SetFormat(properties) abort
  let was_modified = &modified
  let &l:fileformat = get(s:LINE_ENDS, get(a:properties, 'end_of_line', ''), &fileformat)
  let charset = get(a:properties, 'charset', '')
  if has_key(s:CHARSETS, charset)
    let [&l:fileencoding, &l:bomb] = [s:CHARSETS[charset], charset =~# 'bom\|16']
  endif
  let final_newline = get(a:properties, 'insert_final_newline', '')
  if final_newline ==# 'true' || final_newline ==# 'false'
    let [&l:fixendofline, &l:endofline] = repeat([final_newline ==# 'true'], 2)
  endif
  let &l:modified = was_modified
  autocmd! editorconfig BufWritePre <buffer>
  if get(a:properties, 'trim_trailing_whitespace', '') ==# 'true'
    autocmd editorconfig BufWritePre <buffer> call s:Trim()
  endif
endfunction

function! s:Trim() abort
  let view = winsaveview()
  silent keepjumps keeppatterns %substitute/\s\+$//e
  call winrestview(view)
endfunction
