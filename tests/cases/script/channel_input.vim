" A job that reads a buffer as it grows, and a channel that listens.
let s:lines = []
call setline(1, ['old', ''])
let job = job_start('cat', #{in_io: 'buffer', in_buf: bufnr(), in_top: 0, out_cb: {_, line -> add(s:lines, line)}})
call Keys("Gifirst\<CR>second\<CR>unfinished\<Esc>")
call Until({-> len(s:lines) == 2})
call Out([s:lines, ch_getbufnr(job, 'in') == bufnr()])
call job_stop(job)

new
let job = job_start('cat', #{in_io: 'buffer', in_buf: bufnr(), in_top: 0, out_io: 'buffer', out_buf: bufnr()})
call Keys("iping\<CR>next\<Esc>")
call Until({-> line('$') == 3})
sleep 50m
call Out(getline(1, '$'))
call job_stop(job)

function! Greet(client, address) abort
  let s:client = a:client
  call ch_setoptions(a:client, #{callback: {channel, text -> ch_sendraw(channel, toupper(text) .. "\n")}})
endfunction
let server = ch_listen('unix:socket', #{mode: 'nl', callback: 'Greet'})
let s:lines = []
let channel = ch_open('unix:socket', #{mode: 'nl', callback: {_, line -> add(s:lines, line)}})
call ch_sendraw(channel, "hello\n")
call Until({-> !empty(s:lines)})
call Out([ch_status(server), s:lines])
