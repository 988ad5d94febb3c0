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
