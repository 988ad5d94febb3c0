return require('vim.treesitter').highlighter
