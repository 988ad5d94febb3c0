-- The symbols of the editor that plugins reach through ffi.C, beside those of the C library.
local Out = vim.fn.Out

local ffi = require('ffi')
ffi.cdef('int search_match_endcol; unsigned search_match_lines; void CancelRedo(void); int abs(int);')
vim.fn.setline(1, { 'one two', 'three four' })
vim.fn.searchpos([[two\nthr]], 'n')
Out({ ffi.C.search_match_lines, ffi.C.search_match_endcol, ffi.C.abs(-2) })
vim.cmd('normal! xdw')
ffi.C.CancelRedo()
vim.cmd('normal! .')
Out(vim.fn.getline(1))
