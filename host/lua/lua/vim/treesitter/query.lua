return require('vim.treesitter').query
