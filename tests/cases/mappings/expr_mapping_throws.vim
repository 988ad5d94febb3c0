" What an <expr> mapping throws comes out when the rest of the scripted keys have run.
function Boom()
  throw 'boom'
endfunction
nnoremap <expr> Q Boom()
inoremap <expr> Q Boom()
nnoremap <expr> K Missing()
call setline(1, 'abcdef')
for command in ['normal Qx', 'normal Kx', 'normal A1Q2', 'call Keys("A3Q4")']
  try
    execute command
    call Out('nothing')
  catch
    call Out([v:exception, getline(1)])
  endtry
endfor
normal 0x
call Out(getline(1))
