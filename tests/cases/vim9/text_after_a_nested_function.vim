" What follows the end of a nested function is an error only when the outer one is compiled.
for [name, body] in [['A', ['def Inner()', 'enddef|echo']], ['B', ['def Inner(x =', '1)', 'enddef']]]
  call writefile([$'def {name}()'] + body + ['enddef'], name)
  call Out([Error('source ' .. name), Error('defcompile ' .. name)])
endfor
