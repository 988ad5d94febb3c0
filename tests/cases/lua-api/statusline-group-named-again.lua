local found = vim.api.nvim_eval_statusline('%#Error#a%#Error#b%=%#Error#c', { highlights = true, maxwidth = 9 })
vim.fn.Out(vim.tbl_map(function(part) return part.start end, found.highlights))
