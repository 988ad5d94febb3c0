vim9script
def g:Shared()
  g:Out('global')
enddef
call Shared()
def Run(command: string)
  try
    execute command
  catch
    g:Out(matchstr(v:exception, 'E\d\+'))
  endtry
enddef
Run('call Shared()')
Run('Shared()')
def Own()
  g:Out('own')
enddef
Run('call Own()')
Run('call Missing()')
