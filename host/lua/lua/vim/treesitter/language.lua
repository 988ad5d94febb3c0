return require('vim.treesitter').language
