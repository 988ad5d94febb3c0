" These run in a quicker form, which must give up where the usual one has more to do.
function s:Sum(upto)
  let total = 0
  for i in range(a:upto)
    if i % 3 && !(i > 50)
      let square = i * i
      let total += square
    endif
  endfor
  return total
endfunction
function s:Divide(a, b)
  return a:a / a:b + s:Sum(4)
endfunction
function s:Last(n)
  let i = 7
  for i in range(a:n)
  endfor
  return i
endfunction
function s:Inner(n)
  if a:n
    let x = 1
  endif
  return x
endfunction
function s:SetsCount(n) abort
  let count = a:n
  return count
endfunction
function s:SetsArgument(n) abort
  let a:n = 1
  return a:n
endfunction
function s:Silent(n)
  let x = a:n
endfunction
function s:Attempt(name, argument)
  try
    return call('s:' . a:name, [a:argument])
  catch
    return matchstr(v:exception, 'E\d\+')
  endtry
endfunction
call Out([s:Sum(100), s:Sum('9'), s:Divide(7, 2), s:Divide(7.0, 2), s:Divide(-7, 0), s:Last(0), s:Last(3), s:Silent(3)])
call Out([s:Attempt('Inner', 1), s:Attempt('Inner', 0), s:Attempt('SetsCount', 1), s:Attempt('SetsArgument', 2)])
