vim9script
def Run(Action: func)
  Action()
enddef
Run(() => {      # a comment may stand far from the brace
  Run(() => {    # also in a block inside it
    g:Out('ran')
  })
})

class Plain
  :  var n = 1
endclass
g:Out(len(Plain.new()))

def MayMiss(): number
  try
    return 1
  catch /one kind/
    return 2
  endtry
enddef
try
  MayMiss()
catch
  g:Out(matchstr(v:exception, 'E\d\+'))
endtry
var n = 0
try
  execute 'n: number = 1'
catch
  g:Out(matchstr(v:exception, 'E\d\+'))
endtry

# A repeat runs the command of a mapping in its script, whatever was mapped since.
def WholeLine()
  normal! V
enddef
onoremap <F3> <ScriptCmd>WholeLine()<CR>
legacy nnoremap j j
setline(1, ['a', 'b', 'c', 'd'])
g:Keys("d\<F3>j.")
g:Out(getline(1, '$'))

g:shown = 'global'
set laststatus=2 statusline=%{shown}
redrawstatus
g:Out(v:errmsg)
