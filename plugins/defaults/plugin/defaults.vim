" What makes tenon pleasant with no configuration. It runs before the user's init file, which can change any of it.
" This file only sets options and hooks: the rest is in autoload/, and is read on first use.

set autoindent autoread backspace=indent,eol,start display=lastline formatoptions+=j hidden history=1000
set hlsearch incsearch laststatus=2 mouse=a nojoinspaces nostartofline nrformats-=octal
set ruler scrolloff=3 showcmd sidescroll=1 smarttab ttimeout ttimeoutlen=50 wildmenu wildoptions=pum
set nofixendofline belloff=all fillchars+=vert:│ diffopt+=hiddenoff

" Some terminals say in $COLORFGBG that their background is white.
let &background = $COLORFGBG =~# ';\%(7\|15\)$' ? 'light' : 'dark'
let &termguicolors = $COLORTERM =~# 'truecolor\|24bit'
colorscheme tenon

nnoremap <C-L> <Cmd>nohlsearch<CR><C-L>

nnoremap <expr> gc v:lua.require'vim._comment'.operator()
xnoremap <expr> gc v:lua.require'vim._comment'.operator()
nnoremap <expr> gcc v:lua.require'vim._comment'.operator() . '_'
onoremap gc <Cmd>lua require('vim._comment').textobject()<CR>

augroup defaults
  autocmd FileType * call runtime#languages#apply(expand('<amatch>'))
  autocmd ColorSchemePre * call defaults#vim#join()
  autocmd LspAttach * call defaults#servers#attached(str2nr(expand('<abuf>')))
  " These load the plugin behind an option, unless it has been unloaded.
  autocmd OptionSet diff silent! call diff_filler(1)
  autocmd BufWinEnter * if &spell | silent! call spellbadword('') | endif
  autocmd OptionSet spell if &spell | silent! call spellbadword('') | endif
  autocmd VimEnter * ++once if argc() == 0 | call defaults#start#show() | endif
augroup END
