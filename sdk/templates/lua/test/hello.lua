assert(vim.trim(vim.fn.execute('Hello')) == 'hello from __NAME__')
