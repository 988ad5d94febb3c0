-- vim.lpeg: operators, grammars and each kind of capture; vim.re; and the globs that are built on them.
local L, re, Out = vim.lpeg, vim.re, vim.fn.Out
local P, C, V = L.P, L.C, L.V
local word, number = C(L.R('az') ^ 1), L.R('09') ^ 1 / tonumber

Out({ (P('ab') ^ -2):match('ababab'), (#P('a') * 2):match('abc'), (1 - L.S('xy')):match('x') or 0, P(-1):match('a', 2) })
Out({ (P(1) * L.B('a') * L.Cp()):match('ab'), L.utfR(0x400, 0x4ff):match('жa'), L.type(P(1)), type(P(1)) })
Out(L.Ct((L.Cg(word, 'name') + number + 1) ^ 0):match('1 ab 2').name)
Out({ C(word * '=' * number):match('a=1') })
Out(L.Cs((word / string.upper + number / '<%0>' + P('-') / { ['-'] = '+' } + 1) ^ 0):match('ab-1 c'))
Out({ L.Cf(number * (',' * number) ^ 0, math.max):match('1,7,3'), (number * ('+' * number % math.min) ^ 0):match('4+2') })
Out({ (L.Cg(word, 'k') * ' ' * L.Cb('k') * L.Carg(1) * L.Cc(1, 2)):match('ab ', 1, 'extra') })
Out({ (word * ' ' * word / 2):match('a b'), (word * ' ' * word / '%2%%%1'):match('a b') })
Out({ L.Cmt(number, function(_, at, count) return at + count, count end):match('2abc') })
local nested = P({ 'list', list = '(' * L.Ct((word + V('list') + ' ') ^ 0) * ')' })
Out(nested:match('(a (b c) ())'))
Out({ (pcall(function() return P('') ^ 0 end)), (pcall(P, { V(1) * 'a' })), (pcall(P, { V('absent') })) })

Out({ re.find('the number 423 is odd', '[0-9]+') })
Out({ re.match('a few words', '({%a+} / .)*') })
Out(re.gsub('hello World', '[aeiou]', '<%0>'))
Out(re.match('<b>x</b>', [[ tag <- {| '<' {:n: %w+ :} '>' {:text: [^<]* :} '</' =n '>' |} !. -- comment ]]))
Out(re.compile('sum <- (n ("+" n)*) ~> add  n <- %d^+1 -> number', {
  add = function(a, b) return a + b end, number = tonumber }):match('1+20'))

local glob = vim.glob.to_lpeg('src/**/*.{c,h}') - vim.glob.to_lpeg('**/[!a-c]?.h')
Out(vim.tbl_map(function(path) return glob:match(path) or 0 end, { 'src/a.c', 'src/x/y/ab.h', 'src/x/zb.h', 'a.c' }))
