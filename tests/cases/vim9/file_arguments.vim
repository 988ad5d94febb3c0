vim9script
edit first.txt
edit second.txt # a comment
g:Out([bufname(), expand('%%'), expand('%%:r')])
edit %%
g:Out(bufname())
args one two
g:Out(expand('%%%'))
def Open(stem: string)
  edit pre`=stem`.c
enddef
Open('fix')
g:Out(bufname())

def Lines(last: string)
  put =['a', # first
        'b' .. "|"]
       ->add(last)
  cexpr ['x.c:3:bad',
         'y.c:4:worse']
enddef
setlocal buftype=nofile bufhidden=hide
Lines('c')
g:Out(getbufline('prefix.c', 1, '$'))
g:Out(getqflist()->mapnew((_, item) => item.lnum))

def Unknown()
  put =missing
enddef
try
  defcompile Unknown
catch
  g:Out(v:exception =~ 'E1001')
endtry
if true
  def Tight(flag=false): bool
    return flag
  enddef
endif "}}}
g:Out(Tight())
