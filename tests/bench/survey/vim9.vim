vim9script
# Compiled Vim9 functions.

class Point
  var x: number
  var y: number

  def Plus(other: Point): Point
    return Point.new(this.x + other.x, this.y + other.y)
  enddef
endclass

def Steps(from: number): number
  return from == 1 ? 0 : 1 + Steps(from % 2 == 0 ? from / 2 : from * 3 + 1)
enddef

def g:Job_arithmetic(n: number): number
  g:Start()
  var [total, scale] = [0, 1.0]
  for i in range(100000 * n)
    total = (total * 31 + i) % 1000003
    scale = scale * 0.5 + 1.0
  endfor
  return total
enddef

def g:Job_calls(n: number): number
  set maxfuncdepth=500
  g:Start()
  var total = 0
  for i in range(1, 500 * n)
    total += Steps(i)
  endfor
  return total
enddef

def g:Job_closures(n: number): number
  const by = 3
  g:Start()
  return range(30000 * n)->map((_, v) => v * by)->filter((_, v) => v % 2 == 0)->reduce((sum, v) => sum + v, 0)
enddef

def g:Job_containers(n: number): number
  g:Start()
  var groups: dict<list<number>>
  for i in range(20000 * n)
    const key = 'group' .. i % 500
    if !groups->has_key(key)
      groups[key] = []
    endif
    groups[key]->add(i)
  endfor
  return len(groups.group7)
enddef

def g:Job_strings(n: number): number
  const lines = g:Prose(500 * n)
  g:Start()
  var vowels = 0
  for line in lines
    for char in line
      vowels += stridx('aeiou', char) >= 0 ? 1 : 0
    endfor
    vowels += len($'{line[2 : 9]} {vowels}')
  endfor
  return vowels
enddef

def g:Job_objects(n: number): number
  g:Start()
  var point = Point.new(0, 0)
  const step = Point.new(1, 2)
  for i in range(20000 * n)
    point = point.Plus(step)
  endfor
  return point.y
enddef

def g:Job_characters(n: number): number
  var text = repeat('héllo wörld ', 2000 * n)
  g:Start()
  var counts: dict<number> = {}
  for letter in text
    counts[letter] = get(counts, letter, 0) + 1
  endfor
  return counts.l
enddef
