" The syntax and indent files of an installed Vim.

function s:Load(file, lines) abort
  call Fill(a:lines)
  let &runtimepath = $STOCK . ',' . &runtimepath
  call Start()
  execute 'runtime' a:file
endfunction

function s:Colors() abort
  return sha256(join(map(range(1, line('$')), {_, line -> synIDattr(synID(line, col([line, '$']) / 2, 1), 'name')})))
endfunction

function Job_c_syntax(n) abort
  call s:Load('syntax/c.vim', Code(500 * a:n))
  return s:Colors()
endfunction

function Job_python_syntax(n) abort
  call s:Load('syntax/python.vim', repeat(['@cached', 'def area(self, r=1.5):', '    """The area."""', '    return f"{r}" if r else None  # why', ''], 60 * a:n))
  return s:Colors()
endfunction

function Job_shell_syntax(n) abort
  call s:Load('syntax/sh.vim', repeat(['for f in *.c; do', '  if [ -n "$f" ]; then', '    echo "${f%.c}" $(wc -l < $f) # size', '  fi', 'done'], 30 * a:n))
  return s:Colors()
endfunction

function Job_markdown_scrolling(n) abort
  call s:Load('syntax/markdown.vim', repeat(['# Title', '', 'Some *light* and **bold** `code`, [a link](to).', '- an item', ''], 100 * a:n))
  call Watch('5j', 20 * a:n)
endfunction

function Job_vim_indent(n) abort
  call s:Load('indent/vim.vim', repeat(['function F()', 'if a', 'call G(1,', '\ 2)', 'endif', 'endfunction'], 20 * a:n))
  normal! =G
endfunction

function Job_ruby_indent(n) abort
  call s:Load('indent/ruby.vim', repeat(['def f(a)', 'a.each do |b|', 'puts b if b', 'end', 'end'], 5 * a:n))
  normal! =G
endfunction
