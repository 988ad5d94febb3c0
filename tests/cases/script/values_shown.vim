vim9script
class Inner
  var n = 1
endclass
class Outer
  var inner = Inner.new()
endclass
g:Out(string(Outer.new()))
g:Out(js_decode('"\ud83c\udf63"'))
writefile([], 'UPPER')
set wildignorecase
g:Out(glob('upp*'))
