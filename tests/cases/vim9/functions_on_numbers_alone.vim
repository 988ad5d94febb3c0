vim9script
# These run in a quicker form, which must give up where the usual one has an error to tell.
def Sum(upto: number, step: number): number
  var total: number
  for i in range(1, upto, step)
    if i % 7 == 0 && !(i > 50) || i == 99
      continue
    elseif i > 120
      break
    endif
    const square = i * i
    total += and(square, 255) - abs(-i) / 3
  endfor
  var left = total
  while true
    left /= 2
    if left < 10
      return total + left
    endif
  endwhile
  return 0
enddef

def Depth(n: number): number
  return n == 0 ? 0 : 1 + Depth(n - 1)
enddef

def Share(all: number, parts: number): number
  return Depth(3) + all / parts
enddef

def Try(Run: func(): number): any
  try
    return Run()
  catch
    return [matchstr(v:exception, 'E\d\+'), matchstr(v:throwpoint, '_\zs\a\+, line \d\+$')]
  endtry
enddef

g:Out([Sum(10, 1), Sum(200, 1), Sum(200, 7), Sum(0, 1), Try(() => Sum(5, 0))])
g:Out([Share(9, 2), Try(() => Share(9, 0)), Share(-9, 2)])
g:Out([Depth(90), Try(() => Depth(150))[0], Depth(5)])
def g:Twice(n: number): number
  return 2 * n
enddef
def Outer(n: number): number
  return g:Twice(n) + 1
enddef
g:Out(Outer(4))
def! g:Twice(n: number): number
  g:noted = n
  return 3 * n
enddef
g:Out([Outer(4), g:noted])
