call ch_logfile('log', 'w')
call ch_log('a note')
call ch_logfile('')
call Out(match(readfile('log'), 'a note') >= 0)

let job = job_start('cat', {'mode': 'raw', 'drop': 'never'})
let channel = job_getchannel(job)
call Out([ch_getjob(channel) == job, ch_info(channel).out_mode, ch_canread(channel)])
call ch_sendraw(channel, 'one')
call Out(ch_readraw(channel))
call ch_sendraw(channel, 0z0102)
call Out(string(ch_readblob(channel)))
let codes = []
call job_setoptions(job, {'exit_cb': {_, code -> add(g:codes, code)}})
call ch_close(channel)
call Until({-> job_status(g:job) == 'dead' && !empty(g:codes)})
call Out([len(codes), ch_status(channel)])

let answers = []
let job = job_start('cat', {'mode': 'json'})
call ch_sendexpr(job, {'a': 1}, {'callback': {_, answer -> add(g:answers, answer)}})
call Until({-> !empty(g:answers)})
call Out(answers)

call Out([libcallnr('', 'abs', -3), libcall('', 'getenv', 'CASE_HOME') == $CASE_HOME])
