" While ch_evalexpr() waits, the other side may ask first; and the blob and dap modes.
let job = job_start(['sh', '-c', 'read ask; echo ''["expr","6*7",-1]''; read answer; echo "[1,$answer]"'], #{mode: 'json'})
call Out(ch_evalexpr(job, 'question', #{timeout: 30000}))

let g:got = []
let job = job_start(['printf', 'a\000b'], #{out_mode: 'blob', out_cb: {_, data -> add(g:got, string(data))}})
call Until({-> len(g:got) == 1})
let job = job_start('cat', #{in_mode: 'dap', out_mode: 'dap', out_cb: {_, data -> add(g:got, data.command)}})
call ch_sendexpr(job, #{type: 'request', command: 'next'})
call Until({-> len(g:got) == 2})
call Out(g:got)
