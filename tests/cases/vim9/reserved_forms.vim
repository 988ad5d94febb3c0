vim9script
def Fails(...lines: list<string>)
  writefile(['vim9script'] + lines, 'bad.vim')
  try
    source bad.vim
    g:Out('none')
  catch
    g:Out(v:exception->matchstr('E\d\+'))
  endtry
enddef
Fails('g-a-delete')
Fails('s /a/b/')
Fails('set number !')
Fails('class Odd', 'var true = 1', 'endclass')
Fails('def Open()', 'var text: string', 'redir => text', 'enddef', 'defcompile')
Fails('type Count = number', 'Count->abs()')
Fails('if true', 'silent endif')

var verbose = 1
silent verbose += 1
g:Out(verbose)

var steps: list<string>
def Inner()
  eval [][0]
  steps->add('went on')
enddef
def Outer()
  silent! Inner()
enddef
Outer()
silent! Inner()
g:Out(steps)
