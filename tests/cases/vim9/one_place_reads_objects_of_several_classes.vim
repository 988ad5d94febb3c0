vim9script
class First
  var name = 'first'
endclass
class Second
  var size = 2
  var name = 'second'
endclass
class Third
  var _name = 'third'
endclass
def Name(object: any): string
  try
    return object.name
  catch
    return matchstr(v:exception, 'E\d\+')
  endtry
enddef
g:Out([First.new(), First.new('given'), Second.new(), Third.new(), {name: 'entry'}, First.new()]->mapnew((_, o) => Name(o)))
