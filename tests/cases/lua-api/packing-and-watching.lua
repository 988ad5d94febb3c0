-- msgpackdump(), msgpackparse() and dictwatcheradd().
vim.cmd([[
call Out(string(msgpackdump([1, -2, 'a', [v:null, v:true], {'k': 0.5}], 'B')))
call Out(msgpackparse(msgpackdump(["two\nlines", {'k': [10]}])))
let parsed = msgpackparse(0z8101a161cfffffffffffffffff)
call Out([parsed[0]._TYPE is v:msgpack_types.map, parsed[0]._VAL, parsed[1]._VAL, string(msgpackdump(parsed[1:], 'B'))])
let g:heard = []
call dictwatcheradd(g:, 'mine*', {_, key, values -> add(g:heard, [key, get(values, 'old'), get(values, 'new')])})
for command in ['let g:mine = 1', 'let g:other = 1', 'let g:mine += 1', 'unlet g:mine']
  execute command
  sleep 1m
endfor
call Out(g:heard)
]])
