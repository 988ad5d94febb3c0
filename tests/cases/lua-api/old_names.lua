local Out, api, fn = vim.fn.Out, vim.api, vim.fn
vim.cmd('edit own')
Out({ fn.buffer_exists('own'), fn.buffer_name(1), fn.buffer_number('own'), fn.last_buffer_nr(), fn.file_readable('own') })
Out({ api.nvim__id_array({ 1 }), api.nvim__id_dict({ a = 1 }), api.nvim__id_float(1.5) })
vim.cmd([[
  function Changed(dict, key, change)
    call Out(a:key)
  endfunction
  let watched = {}
  call dictwatcheradd(watched, '*', 'Changed')
  let watched.seen = 1
  call dictwatcherdel(watched, '*', 'Changed')
  let watched.unseen = 1
]])
