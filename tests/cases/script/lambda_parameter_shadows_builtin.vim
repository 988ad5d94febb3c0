" A parameter that holds a function is called in place of the builtin of its name.
let Twice = {n -> n * 2}
call Out({resolve -> resolve(4)}(Twice))
call Out({resolve -> {n -> resolve(n)}}(Twice)(5))
call Out({len -> len(len)}('abc'))
call Out({len -> 'x'.len(len)}('abc'))
call Out({printf -> printf->printf('%03d')}(7))
call Out({Next -> resolve('a')}(Twice))
