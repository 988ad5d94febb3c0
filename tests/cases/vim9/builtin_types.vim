" What a :def checks of the arguments of builtins when it is compiled, and what is left until it runs.
function! Tried(lines) abort
  let compiled = Error(join(['def! g:Probe()'] + a:lines + ['enddef', 'defcompile g:Probe'], "\n"))
  return [a:lines[-1], compiled, compiled == '' ? Error('call Probe()') : '']
endfunction
for line in [
      \ 'add(fixed, 1)', 'fixed->sort()', 'fixed->mapnew((_, n) => n)', 'numbers->add("a")', '[1]->add("a")',
      \ 'insert([1], "a")', 'index(0z01, "a")', 'extend(numbers, ["a"])', 'extend([1], ["a"])', 'extend({}, {}, 1)',
      \ 'extendnew(numbers, ["a"])', 'extendnew(numbers, {})', 'remove(numbers, "a")', 'remove({1: 1}, 1)',
      \ 'map(numbers, (_, n) => "a")', 'map([1], (_, n) => "a")', 'map(numbers, (n) => n)', 'map(numbers, 1)',
      \ 'filter(numbers, (_, n: string) => true)', 'filter({}, (key: number, _) => true)',
      \ 'sort(numbers, (a, b): bool => a < b)', 'foreach(1, "")', 'count(1, 1)', 'list2str(["a"])', 'execute([1])',
      \ 'synID([], 1, true)', 'complete_info("a")', 'diff_filler([])', 'spellsuggest(1)',
      \ 'var text: string = getline(1, 2)', 'var all: list<string> = values({a: 1})', 'flatten([])',
      \ 'line("x")', 'getline("1")', 'getbufline(1, ".")', 'indent(99)', 'setline(0, "")', 'getreg("ab")', 'mkdir("")',
      \ 'substitute("a", "a", ''\=numbers[0]'', "")', 'substitute("a", "a", ''\=absent'', "")',
      \ 'searchpair("(", "", ")", "", "numbers[0] > 1")', 's/a/\=absent/e']
  call Out(Tried(['const fixed = [1]', 'var numbers = [1]', line]))
endfor
for line in ['[1]->map((n) => n)', '[1]->map((a, b, c) => a)', 'repeat({}, 1)', 'remove([1], "a")', 'index(0z01, "a")']
  call Out([line, Error('vim9cmd echo ' .. line)])
endfor
