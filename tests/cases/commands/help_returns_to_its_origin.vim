" Closing help goes back to the window that asked for it, not to the neighbour.
call mkdir('own/doc', 'p')
call writefile(['*own-topic*'], 'own/doc/own.txt')
helptags own/doc
let &runtimepath ..= ',' .. getcwd() .. '/own'
split second
split first
botright help own-topic
quit
call Out(bufname())
