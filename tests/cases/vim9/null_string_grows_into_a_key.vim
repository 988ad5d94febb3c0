vim9script
# A string that began as null_string finds its entry like any other.
def Grown(): string
  var key = null_string
  key ..= 'ab'
  return key
enddef
g:Out({ab: 1}[Grown()])
g:Out({[Grown()]: 2}.ab)
