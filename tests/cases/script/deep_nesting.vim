" specified: Vim itself takes minutes over the braces.
" Each level of brackets is read once, whether or not they are closed.
for opener in ['{', '(', '[', '#{a: ', '{-> ', "{'a': ", 'a{', 'len(', '$"{', '[][', '1 ? ']
  call Out([opener, Error('echo ' .. repeat(opener, 150)) != ''])
endfor
for opener in ['(', '(a = ', '(a) => ', '{a: ', '{[', '<list<']
  call Out([opener, Error('vim9cmd echo ' .. repeat(opener, 150)) != ''])
endfor
let g:own = 'g:own'
call Out(eval(repeat('{', 150) .. 'g:own' .. repeat('}', 150)))

" The same goes for compiling.
let lines = ['def g:Nested()'] + repeat(['for _ in range((() => {'], 45) + repeat(['return 1', '})())', 'endfor'], 45)
call execute(lines + ['enddef', 'defcompile g:Nested'])
call Out(exists('*g:Nested'))
