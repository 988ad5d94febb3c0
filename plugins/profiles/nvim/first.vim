" Neovim 0.11: the options in which it differs from Vim, its mappings, and its highlight groups.

packadd! runtime

set autoindent autoread belloff=all comments+=fb:• commentstring= complete-=i completeopt=menu,popup
set cpoptions=aABceFs_ define= diffopt=internal,filler,closeoff,linematch:40 display=lastline
set fillchars=vert:│,fold:·,foldsep:│ formatoptions=tcqj hidden history=10000 hlsearch inccommand=nosplit include= incsearch
set guicursor=n-v-c-sm:block,i-ci-ve:ver25,r-cr-o:hor20,t:block-blinkon500-blinkoff500-TermCursor
set nojoinspaces jumpoptions=clean keywordprg=:Man nolangremap laststatus=2 listchars=tab:>\ ,trail:-,nbsp:+
set maxcombine=6 mouse=nvi mousemodel=popup_setpos nrformats=bin,hex path=.,, shada=!,'100,<50,s10,h
set sessionoptions-=options shortmess=ltToOCF sidescroll=1 smarttab nostartofline switchbuf=uselast tabpagemax=50
set tags=./tags;,tags ttimeout ttimeoutlen=50 viewoptions-=options wildoptions=pum,tagfile
if executable('rg')
  set grepprg=rg\ --vimgrep\ -uu\  grepformat=%f:%l:%c:%m
else
  set grepprg=grep\ -HIn\ $*\ /dev/null
endif

call nvim_set_keymap('n', 'Y', 'y$', #{desc: 'Yank to the end of the line', noremap: 1})
call nvim_set_keymap('n', '&', ':&&<CR>', #{desc: 'Repeat the last :s with its flags', noremap: 1})
call nvim_set_keymap('n', '<C-L>', '<Cmd>nohlsearch<Bar>diffupdate<Bar>normal! <C-L><CR>', #{desc: 'Clear the highlight of the search, and redraw', noremap: 1})
call nvim_set_keymap('i', '<C-U>', '<C-G>u<C-U>', #{desc: 'Delete the line so far, as a step to undo', noremap: 1})
call nvim_set_keymap('i', '<C-W>', '<C-G>u<C-W>', #{desc: 'Delete a word, as a step to undo', noremap: 1})
call nvim_set_keymap('x', '*', 'runtime#keys#search(1)', #{desc: 'Search forward for the selection', noremap: 1, expr: 1})
call nvim_set_keymap('x', '#', 'runtime#keys#search(0)', #{desc: 'Search backward for the selection', noremap: 1, expr: 1})
call nvim_set_keymap('x', '@', 'runtime#keys#macro(0)', #{desc: 'Run a register on each selected line', noremap: 1, expr: 1, silent: 1})
call nvim_set_keymap('x', 'Q', 'runtime#keys#macro(1)', #{desc: 'Run the last recorded register on each selected line', noremap: 1, expr: 1, silent: 1})
call nvim_set_keymap('n', 'gx', '<Cmd>call runtime#keys#open()<CR>', #{desc: 'Open the address or file with the system', noremap: 1})
call nvim_set_keymap('x', 'gx', '<Cmd>call runtime#keys#open()<CR>', #{desc: 'Open the address or file with the system', noremap: 1})
call nvim_set_keymap('n', 'gc', 'v:lua.require''vim._comment''.operator()', #{desc: 'Comment or uncomment', noremap: 1, expr: 1})
call nvim_set_keymap('x', 'gc', 'v:lua.require''vim._comment''.operator()', #{desc: 'Comment or uncomment', noremap: 1, expr: 1})
call nvim_set_keymap('n', 'gcc', 'v:lua.require''vim._comment''.operator() . ''_''', #{desc: 'Comment or uncomment the line', noremap: 1, expr: 1})
call nvim_set_keymap('o', 'gc', '<Cmd>lua require(''vim._comment'').textobject()<CR>', #{desc: 'The comment lines around the cursor', noremap: 1})
call nvim_set_keymap('n', '[<Space>', 'runtime#keys#blank_lines(-1)', #{desc: 'Blank lines above', noremap: 1, expr: 1})
call nvim_set_keymap('n', ']<Space>', 'runtime#keys#blank_lines(0)', #{desc: 'Blank lines below', noremap: 1, expr: 1})

call nvim_set_keymap('n', '[q', '<Cmd>call runtime#keys#step(''cprevious'')<CR>', #{desc: ':cprevious', noremap: 1})
call nvim_set_keymap('n', ']q', '<Cmd>call runtime#keys#step(''cnext'')<CR>', #{desc: ':cnext', noremap: 1})
call nvim_set_keymap('n', '[Q', '<Cmd>call runtime#keys#step(''crewind'')<CR>', #{desc: ':crewind', noremap: 1})
call nvim_set_keymap('n', ']Q', '<Cmd>call runtime#keys#step(''clast'')<CR>', #{desc: ':clast', noremap: 1})
call nvim_set_keymap('n', '[<C-Q>', '<Cmd>call runtime#keys#step(''cpfile'')<CR>', #{desc: ':cpfile', noremap: 1})
call nvim_set_keymap('n', ']<C-Q>', '<Cmd>call runtime#keys#step(''cnfile'')<CR>', #{desc: ':cnfile', noremap: 1})
call nvim_set_keymap('n', '[l', '<Cmd>call runtime#keys#step(''lprevious'')<CR>', #{desc: ':lprevious', noremap: 1})
call nvim_set_keymap('n', ']l', '<Cmd>call runtime#keys#step(''lnext'')<CR>', #{desc: ':lnext', noremap: 1})
call nvim_set_keymap('n', '[L', '<Cmd>call runtime#keys#step(''lrewind'')<CR>', #{desc: ':lrewind', noremap: 1})
call nvim_set_keymap('n', ']L', '<Cmd>call runtime#keys#step(''llast'')<CR>', #{desc: ':llast', noremap: 1})
call nvim_set_keymap('n', '[<C-L>', '<Cmd>call runtime#keys#step(''lpfile'')<CR>', #{desc: ':lpfile', noremap: 1})
call nvim_set_keymap('n', ']<C-L>', '<Cmd>call runtime#keys#step(''lnfile'')<CR>', #{desc: ':lnfile', noremap: 1})
call nvim_set_keymap('n', '[a', '<Cmd>call runtime#keys#step(''previous'')<CR>', #{desc: ':previous', noremap: 1})
call nvim_set_keymap('n', ']a', '<Cmd>call runtime#keys#step(''next'')<CR>', #{desc: ':next', noremap: 1})
call nvim_set_keymap('n', '[A', '<Cmd>call runtime#keys#step(''rewind'')<CR>', #{desc: ':rewind', noremap: 1})
call nvim_set_keymap('n', ']A', '<Cmd>call runtime#keys#step(''last'')<CR>', #{desc: ':last', noremap: 1})
call nvim_set_keymap('n', '[t', '<Cmd>call runtime#keys#step(''tprevious'')<CR>', #{desc: ':tprevious', noremap: 1})
call nvim_set_keymap('n', ']t', '<Cmd>call runtime#keys#step(''tnext'')<CR>', #{desc: ':tnext', noremap: 1})
call nvim_set_keymap('n', '[T', '<Cmd>call runtime#keys#step(''trewind'')<CR>', #{desc: ':trewind', noremap: 1})
call nvim_set_keymap('n', ']T', '<Cmd>call runtime#keys#step(''tlast'')<CR>', #{desc: ':tlast', noremap: 1})
call nvim_set_keymap('n', '[<C-T>', '<Cmd>call runtime#keys#step(''ptprevious'')<CR>', #{desc: ':ptprevious', noremap: 1})
call nvim_set_keymap('n', ']<C-T>', '<Cmd>call runtime#keys#step(''ptnext'')<CR>', #{desc: ':ptnext', noremap: 1})
call nvim_set_keymap('n', '[b', '<Cmd>call runtime#keys#step(''bprevious'')<CR>', #{desc: ':bprevious', noremap: 1})
call nvim_set_keymap('n', ']b', '<Cmd>call runtime#keys#step(''bnext'')<CR>', #{desc: ':bnext', noremap: 1})
call nvim_set_keymap('n', '[B', '<Cmd>call runtime#keys#step(''brewind'')<CR>', #{desc: ':brewind', noremap: 1})
call nvim_set_keymap('n', ']B', '<Cmd>call runtime#keys#step(''blast'')<CR>', #{desc: ':blast', noremap: 1})

call nvim_set_keymap('n', '[d', '<Cmd>lua vim.diagnostic.jump({ count = -vim.v.count1 })<CR>', #{desc: 'Previous diagnostic', noremap: 1})
call nvim_set_keymap('n', ']d', '<Cmd>lua vim.diagnostic.jump({ count = vim.v.count1 })<CR>', #{desc: 'Next diagnostic', noremap: 1})
call nvim_set_keymap('n', '[D', '<Cmd>lua vim.diagnostic.jump({ count = -2^31, wrap = false })<CR>', #{desc: 'First diagnostic', noremap: 1})
call nvim_set_keymap('n', ']D', '<Cmd>lua vim.diagnostic.jump({ count = 2^31, wrap = false })<CR>', #{desc: 'Last diagnostic', noremap: 1})
call nvim_set_keymap('n', '<C-W>d', '<Cmd>lua vim.diagnostic.open_float()<CR>', #{desc: 'Show the diagnostics here', noremap: 1})
call nvim_set_keymap('n', '<C-W><C-D>', '<Cmd>lua vim.diagnostic.open_float()<CR>', #{desc: 'Show the diagnostics here', noremap: 1})
call nvim_set_keymap('n', 'grn', '<Cmd>lua vim.lsp.buf.rename()<CR>', #{desc: 'vim.lsp.buf.rename()', noremap: 1})
call nvim_set_keymap('n', 'gra', '<Cmd>lua vim.lsp.buf.code_action()<CR>', #{desc: 'vim.lsp.buf.code_action()', noremap: 1})
call nvim_set_keymap('x', 'gra', '<Cmd>lua vim.lsp.buf.code_action()<CR>', #{desc: 'vim.lsp.buf.code_action()', noremap: 1})
call nvim_set_keymap('n', 'grr', '<Cmd>lua vim.lsp.buf.references()<CR>', #{desc: 'vim.lsp.buf.references()', noremap: 1})
call nvim_set_keymap('n', 'gri', '<Cmd>lua vim.lsp.buf.implementation()<CR>', #{desc: 'vim.lsp.buf.implementation()', noremap: 1})
call nvim_set_keymap('n', 'grt', '<Cmd>lua vim.lsp.buf.type_definition()<CR>', #{desc: 'vim.lsp.buf.type_definition()', noremap: 1})
call nvim_set_keymap('n', 'gO', '<Cmd>lua vim.lsp.buf.document_symbol()<CR>', #{desc: 'vim.lsp.buf.document_symbol()', noremap: 1})
call nvim_set_keymap('i', '<C-S>', '<Cmd>lua vim.lsp.buf.signature_help()<CR>', #{desc: 'vim.lsp.buf.signature_help()', noremap: 1})
call nvim_set_keymap('s', '<C-S>', '<Cmd>lua vim.lsp.buf.signature_help()<CR>', #{desc: 'vim.lsp.buf.signature_help()', noremap: 1})
call nvim_set_keymap('i', '<Tab>', 'runtime#keys#snippet(1)', #{desc: 'Next place in a snippet, or else Tab', noremap: 1, expr: 1, silent: 1})
call nvim_set_keymap('s', '<Tab>', 'runtime#keys#snippet(1)', #{desc: 'Next place in a snippet, or else Tab', noremap: 1, expr: 1, silent: 1})
call nvim_set_keymap('i', '<S-Tab>', 'runtime#keys#snippet(-1)', #{desc: 'Previous place in a snippet, or else Shift-Tab', noremap: 1, expr: 1, silent: 1})
call nvim_set_keymap('s', '<S-Tab>', 'runtime#keys#snippet(-1)', #{desc: 'Previous place in a snippet, or else Shift-Tab', noremap: 1, expr: 1, silent: 1})

call nvim_create_augroup('nvim.terminal', {})
call nvim_create_autocmd('BufReadCmd', #{group: 'nvim.terminal', pattern: 'term://*', nested: 1, command: 'call terminal_default("BufReadCmd")'})
call nvim_create_autocmd('TermClose', #{group: 'nvim.terminal', nested: 1, command: 'call terminal_default("TermClose")'})
call nvim_create_autocmd('TermRequest', #{group: 'nvim.terminal', command: 'call terminal_default("TermRequest")'})

set background=light
highlight SpecialKey NONE guifg=NvimLightGrey4
highlight TermCursor NONE cterm=reverse gui=reverse
highlight NonText NONE guifg=NvimLightGrey4
highlight Directory NONE ctermfg=6 guifg=NvimDarkCyan
highlight ErrorMsg NONE ctermfg=1 guifg=NvimDarkRed
highlight Search NONE ctermfg=15 ctermbg=3 guifg=NvimDarkGrey1 guibg=NvimLightYellow
highlight CurSearch NONE ctermfg=15 ctermbg=3 guifg=NvimLightGrey1 guibg=NvimDarkYellow
highlight MoreMsg NONE ctermfg=6 guifg=NvimDarkCyan
highlight ModeMsg NONE ctermfg=2 guifg=NvimDarkGreen
highlight LineNr NONE guifg=NvimLightGrey4
highlight CursorLineNr NONE cterm=bold gui=bold
highlight Question NONE ctermfg=6 guifg=NvimDarkCyan
highlight StatusLine NONE cterm=reverse guifg=NvimLightGrey3 guibg=NvimDarkGrey3
highlight StatusLineNC NONE cterm=bold,underline guifg=NvimDarkGrey2 guibg=NvimLightGrey4
highlight Title NONE cterm=bold gui=bold guifg=NvimDarkGrey2
highlight Visual NONE ctermfg=15 ctermbg=0 guibg=NvimLightGrey4
highlight VisualNC NONE
highlight WarningMsg NONE ctermfg=3 guifg=NvimDarkYellow
highlight Folded NONE guifg=NvimDarkGrey4 guibg=NvimLightGrey1
highlight DiffAdd NONE ctermfg=15 ctermbg=2 guifg=NvimDarkGrey1 guibg=NvimLightGreen
highlight DiffChange NONE guifg=NvimDarkGrey1 guibg=NvimLightGrey4
highlight DiffDelete NONE cterm=bold ctermfg=1 gui=bold guifg=NvimDarkRed
highlight DiffText NONE ctermfg=15 ctermbg=6 guifg=NvimDarkGrey1 guibg=NvimLightCyan
highlight SignColumn NONE guifg=NvimLightGrey4
highlight Conceal NONE guifg=NvimLightGrey4
highlight SpellBad NONE cterm=undercurl gui=undercurl guisp=NvimDarkRed
highlight SpellCap NONE cterm=undercurl gui=undercurl guisp=NvimDarkYellow
highlight SpellRare NONE cterm=undercurl gui=undercurl guisp=NvimDarkCyan
highlight SpellLocal NONE cterm=undercurl gui=undercurl guisp=NvimDarkGreen
highlight Pmenu NONE cterm=reverse guibg=NvimLightGrey3
highlight PmenuSel NONE cterm=underline,reverse gui=reverse blend=0
highlight PmenuMatch NONE cterm=bold gui=bold
highlight PmenuMatchSel NONE cterm=bold gui=bold
highlight PmenuThumb NONE guibg=NvimLightGrey4
highlight TabLineSel NONE gui=bold
highlight CursorColumn NONE guibg=NvimLightGrey3
highlight CursorLine NONE guibg=NvimLightGrey3
highlight ColorColumn NONE cterm=reverse guibg=NvimLightGrey4
highlight QuickFixLine NONE ctermfg=6 guifg=NvimDarkCyan
highlight NormalNC NONE
highlight NormalFloat NONE guibg=NvimLightGrey1
highlight MsgArea NONE
highlight WinBar NONE cterm=bold gui=bold guifg=NvimDarkGrey4 guibg=NvimLightGrey1
highlight WinBarNC NONE cterm=bold guifg=NvimDarkGrey4 guibg=NvimLightGrey1
highlight Cursor NONE guifg=bg guibg=fg
highlight Underlined NONE cterm=underline gui=underline
highlight lCursor NONE guifg=bg guibg=fg
highlight ComplMatchIns NONE
highlight Normal NONE guifg=NvimDarkGrey2 guibg=NvimLightGrey2
highlight Constant NONE guifg=NvimDarkGrey2
highlight Statement NONE cterm=bold gui=bold guifg=NvimDarkGrey2
highlight PreProc NONE guifg=NvimDarkGrey2
highlight Type NONE guifg=NvimDarkGrey2
highlight Special NONE ctermfg=6 guifg=NvimDarkCyan
highlight DiagnosticError NONE ctermfg=1 guifg=NvimDarkRed
highlight DiagnosticWarn NONE ctermfg=3 guifg=NvimDarkYellow
highlight DiagnosticInfo NONE ctermfg=6 guifg=NvimDarkCyan
highlight DiagnosticHint NONE ctermfg=4 guifg=NvimDarkBlue
highlight DiagnosticOk NONE ctermfg=2 guifg=NvimDarkGreen
highlight Comment NONE guifg=NvimDarkGrey4
highlight @variable NONE guifg=NvimDarkGrey2
highlight String NONE ctermfg=2 guifg=NvimDarkGreen
highlight Identifier NONE ctermfg=4 guifg=NvimDarkBlue
highlight Function NONE ctermfg=6 guifg=NvimDarkCyan
highlight Operator NONE guifg=NvimDarkGrey2
highlight Delimiter NONE guifg=NvimDarkGrey2
highlight Todo NONE cterm=bold gui=bold guifg=NvimDarkGrey2
highlight @markup.strong NONE cterm=bold gui=bold
highlight @markup.italic NONE cterm=italic gui=italic
highlight @markup.strikethrough NONE cterm=strikethrough gui=strikethrough
highlight @markup.underline NONE cterm=underline gui=underline
highlight @diff NONE
highlight Added NONE ctermfg=2 guifg=NvimDarkGreen
highlight Removed NONE ctermfg=1 guifg=NvimDarkRed
highlight Changed NONE ctermfg=6 guifg=NvimDarkCyan
highlight @markup.heading.1.delimiter.vimdoc NONE cterm=underdouble,nocombine gui=underdouble,nocombine guifg=bg guibg=bg guisp=fg
highlight @markup.heading.2.delimiter.vimdoc NONE cterm=underline,nocombine gui=underline,nocombine guifg=bg guibg=bg guisp=fg
highlight @lsp NONE
highlight DiagnosticDeprecated NONE cterm=strikethrough gui=strikethrough guisp=NvimDarkRed
highlight FloatShadow NONE ctermbg=0 guibg=NvimLightGrey4 blend=80
highlight FloatShadowThrough NONE ctermbg=0 guibg=NvimLightGrey4 blend=100
highlight MatchParen NONE cterm=bold,underline gui=bold guibg=NvimLightGrey4
highlight Error NONE ctermfg=15 ctermbg=1 guifg=NvimDarkGrey1 guibg=NvimLightRed
highlight DiagnosticUnderlineError NONE cterm=underline gui=underline guisp=NvimDarkRed
highlight DiagnosticUnderlineWarn NONE cterm=underline gui=underline guisp=NvimDarkYellow
highlight DiagnosticUnderlineInfo NONE cterm=underline gui=underline guisp=NvimDarkCyan
highlight DiagnosticUnderlineHint NONE cterm=underline gui=underline guisp=NvimDarkBlue
highlight DiagnosticUnderlineOk NONE cterm=underline gui=underline guisp=NvimDarkGreen
call adopt_defaults()

set background=dark
highlight SpecialKey NONE guifg=NvimDarkGrey4
highlight TermCursor NONE cterm=reverse gui=reverse
highlight NonText NONE guifg=NvimDarkGrey4
highlight Directory NONE ctermfg=14 guifg=NvimLightCyan
highlight ErrorMsg NONE ctermfg=9 guifg=NvimLightRed
highlight Search NONE ctermfg=0 ctermbg=11 guifg=NvimLightGrey1 guibg=NvimDarkYellow
highlight CurSearch NONE ctermfg=0 ctermbg=11 guifg=NvimDarkGrey1 guibg=NvimLightYellow
highlight MoreMsg NONE ctermfg=14 guifg=NvimLightCyan
highlight ModeMsg NONE ctermfg=10 guifg=NvimLightGreen
highlight LineNr NONE guifg=NvimDarkGrey4
highlight CursorLineNr NONE cterm=bold gui=bold
highlight Question NONE ctermfg=14 guifg=NvimLightCyan
highlight StatusLine NONE cterm=reverse guifg=NvimDarkGrey3 guibg=NvimLightGrey3
highlight StatusLineNC NONE cterm=bold,underline guifg=NvimLightGrey2 guibg=NvimDarkGrey4
highlight Title NONE cterm=bold gui=bold guifg=NvimLightGrey2
highlight Visual NONE ctermfg=0 ctermbg=15 guibg=NvimDarkGrey4
highlight VisualNC NONE
highlight WarningMsg NONE ctermfg=11 guifg=NvimLightYellow
highlight Folded NONE guifg=NvimLightGrey4 guibg=NvimDarkGrey1
highlight DiffAdd NONE ctermfg=0 ctermbg=10 guifg=NvimLightGrey1 guibg=NvimDarkGreen
highlight DiffChange NONE guifg=NvimLightGrey1 guibg=NvimDarkGrey4
highlight DiffDelete NONE cterm=bold ctermfg=9 gui=bold guifg=NvimLightRed
highlight DiffText NONE ctermfg=0 ctermbg=14 guifg=NvimLightGrey1 guibg=NvimDarkCyan
highlight SignColumn NONE guifg=NvimDarkGrey4
highlight Conceal NONE guifg=NvimDarkGrey4
highlight SpellBad NONE cterm=undercurl gui=undercurl guisp=NvimLightRed
highlight SpellCap NONE cterm=undercurl gui=undercurl guisp=NvimLightYellow
highlight SpellRare NONE cterm=undercurl gui=undercurl guisp=NvimLightCyan
highlight SpellLocal NONE cterm=undercurl gui=undercurl guisp=NvimLightGreen
highlight Pmenu NONE cterm=reverse guibg=NvimDarkGrey3
highlight PmenuSel NONE cterm=underline,reverse gui=reverse blend=0
highlight PmenuMatch NONE cterm=bold gui=bold
highlight PmenuMatchSel NONE cterm=bold gui=bold
highlight PmenuThumb NONE guibg=NvimDarkGrey4
highlight TabLineSel NONE gui=bold
highlight CursorColumn NONE guibg=NvimDarkGrey3
highlight CursorLine NONE guibg=NvimDarkGrey3
highlight ColorColumn NONE cterm=reverse guibg=NvimDarkGrey4
highlight QuickFixLine NONE ctermfg=14 guifg=NvimLightCyan
highlight NormalNC NONE
highlight NormalFloat NONE guibg=NvimDarkGrey1
highlight MsgArea NONE
highlight WinBar NONE cterm=bold gui=bold guifg=NvimLightGrey4 guibg=NvimDarkGrey1
highlight WinBarNC NONE cterm=bold guifg=NvimLightGrey4 guibg=NvimDarkGrey1
highlight Cursor NONE guifg=bg guibg=fg
highlight Underlined NONE cterm=underline gui=underline
highlight lCursor NONE guifg=bg guibg=fg
highlight ComplMatchIns NONE
highlight Normal NONE guifg=NvimLightGrey2 guibg=NvimDarkGrey2
highlight Constant NONE guifg=NvimLightGrey2
highlight Statement NONE cterm=bold gui=bold guifg=NvimLightGrey2
highlight PreProc NONE guifg=NvimLightGrey2
highlight Type NONE guifg=NvimLightGrey2
highlight Special NONE ctermfg=14 guifg=NvimLightCyan
highlight DiagnosticError NONE ctermfg=9 guifg=NvimLightRed
highlight DiagnosticWarn NONE ctermfg=11 guifg=NvimLightYellow
highlight DiagnosticInfo NONE ctermfg=14 guifg=NvimLightCyan
highlight DiagnosticHint NONE ctermfg=12 guifg=NvimLightBlue
highlight DiagnosticOk NONE ctermfg=10 guifg=NvimLightGreen
highlight Comment NONE guifg=NvimLightGrey4
highlight @variable NONE guifg=NvimLightGrey2
highlight String NONE ctermfg=10 guifg=NvimLightGreen
highlight Identifier NONE ctermfg=12 guifg=NvimLightBlue
highlight Function NONE ctermfg=14 guifg=NvimLightCyan
highlight Operator NONE guifg=NvimLightGrey2
highlight Delimiter NONE guifg=NvimLightGrey2
highlight Todo NONE cterm=bold gui=bold guifg=NvimLightGrey2
highlight @markup.strong NONE cterm=bold gui=bold
highlight @markup.italic NONE cterm=italic gui=italic
highlight @markup.strikethrough NONE cterm=strikethrough gui=strikethrough
highlight @markup.underline NONE cterm=underline gui=underline
highlight @diff NONE
highlight Added NONE ctermfg=10 guifg=NvimLightGreen
highlight Removed NONE ctermfg=9 guifg=NvimLightRed
highlight Changed NONE ctermfg=14 guifg=NvimLightCyan
highlight @markup.heading.1.delimiter.vimdoc NONE cterm=underdouble,nocombine gui=underdouble,nocombine guifg=bg guibg=bg guisp=fg
highlight @markup.heading.2.delimiter.vimdoc NONE cterm=underline,nocombine gui=underline,nocombine guifg=bg guibg=bg guisp=fg
highlight @lsp NONE
highlight DiagnosticDeprecated NONE cterm=strikethrough gui=strikethrough guisp=NvimLightRed
highlight FloatShadow NONE ctermbg=0 guibg=NvimDarkGrey4 blend=80
highlight FloatShadowThrough NONE ctermbg=0 guibg=NvimDarkGrey4 blend=100
highlight MatchParen NONE cterm=bold,underline gui=bold guibg=NvimDarkGrey4
highlight Error NONE ctermfg=0 ctermbg=9 guifg=NvimLightGrey1 guibg=NvimDarkRed
highlight DiagnosticUnderlineError NONE cterm=underline gui=underline guisp=NvimLightRed
highlight DiagnosticUnderlineWarn NONE cterm=underline gui=underline guisp=NvimLightYellow
highlight DiagnosticUnderlineInfo NONE cterm=underline gui=underline guisp=NvimLightCyan
highlight DiagnosticUnderlineHint NONE cterm=underline gui=underline guisp=NvimLightBlue
highlight DiagnosticUnderlineOk NONE cterm=underline gui=underline guisp=NvimLightGreen
highlight! link EndOfBuffer NonText
highlight! link IncSearch CurSearch
highlight! link LineNrAbove LineNr
highlight! link LineNrBelow LineNr
highlight! link CursorLineSign SignColumn
highlight! link CursorLineFold FoldColumn
highlight! link WinSeparator Normal
highlight! link VertSplit WinSeparator
highlight! link WildMenu PmenuSel
highlight! link FoldColumn SignColumn
highlight! link PmenuKind Pmenu
highlight! link PmenuKindSel PmenuSel
highlight! link PmenuExtra Pmenu
highlight! link PmenuExtraSel PmenuSel
highlight! link PmenuSbar Pmenu
highlight! link TabLine StatusLineNC
highlight! link TabLineFill TabLine
highlight! link Whitespace NonText
highlight! link MsgSeparator StatusLine
highlight! link FloatBorder NormalFloat
highlight! link FloatTitle Title
highlight! link FloatFooter FloatTitle
highlight! link StatusLineTerm StatusLine
highlight! link StatusLineTermNC StatusLineNC
highlight! link CursorIM Cursor
highlight! link Substitute Search
highlight! link VisualNOS Visual
highlight! link Character Constant
highlight! link Number Constant
highlight! link Boolean Constant
highlight! link Float Number
highlight! link Conditional Statement
highlight! link Repeat Statement
highlight! link Label Statement
highlight! link Keyword Statement
highlight! link Exception Statement
highlight! link Include PreProc
highlight! link Define PreProc
highlight! link Macro PreProc
highlight! link PreCondit PreProc
highlight! link StorageClass Type
highlight! link Structure Type
highlight! link Typedef Type
highlight! link Tag Special
highlight! link SpecialChar Special
highlight! link SpecialComment Special
highlight! link Debug Special
highlight! link Ignore Normal
highlight! link LspCodeLens NonText
highlight! link LspCodeLensSeparator LspCodeLens
highlight! link LspInlayHint NonText
highlight! link LspReferenceRead LspReferenceText
highlight! link LspReferenceText Visual
highlight! link LspReferenceWrite LspReferenceText
highlight! link LspReferenceTarget LspReferenceText
highlight! link LspSignatureActiveParameter Visual
highlight! link SnippetTabstop Visual
highlight! link DiagnosticFloatingError DiagnosticError
highlight! link DiagnosticFloatingWarn DiagnosticWarn
highlight! link DiagnosticFloatingInfo DiagnosticInfo
highlight! link DiagnosticFloatingHint DiagnosticHint
highlight! link DiagnosticFloatingOk DiagnosticOk
highlight! link DiagnosticVirtualTextError DiagnosticError
highlight! link DiagnosticVirtualTextWarn DiagnosticWarn
highlight! link DiagnosticVirtualTextInfo DiagnosticInfo
highlight! link DiagnosticVirtualTextHint DiagnosticHint
highlight! link DiagnosticVirtualTextOk DiagnosticOk
highlight! link DiagnosticVirtualLinesError DiagnosticError
highlight! link DiagnosticVirtualLinesWarn DiagnosticWarn
highlight! link DiagnosticVirtualLinesInfo DiagnosticInfo
highlight! link DiagnosticVirtualLinesHint DiagnosticHint
highlight! link DiagnosticVirtualLinesOk DiagnosticOk
highlight! link DiagnosticSignError DiagnosticError
highlight! link DiagnosticSignWarn DiagnosticWarn
highlight! link DiagnosticSignInfo DiagnosticInfo
highlight! link DiagnosticSignHint DiagnosticHint
highlight! link DiagnosticSignOk DiagnosticOk
highlight! link DiagnosticUnnecessary Comment
highlight! link @variable.builtin Special
highlight! link @variable.parameter.builtin Special
highlight! link @constant Constant
highlight! link @constant.builtin Special
highlight! link @module Structure
highlight! link @module.builtin Special
highlight! link @label Label
highlight! link @string String
highlight! link @string.regexp @string.special
highlight! link @string.special SpecialChar
highlight! link @string.escape @string.special
highlight! link @string.special.url Underlined
highlight! link @character Character
highlight! link @character.special SpecialChar
highlight! link @boolean Boolean
highlight! link @number Number
highlight! link @number.float Float
highlight! link @type Type
highlight! link @type.builtin Special
highlight! link @attribute Macro
highlight! link @attribute.builtin Special
highlight! link @property Identifier
highlight! link @function Function
highlight! link @function.builtin Special
highlight! link @constructor Special
highlight! link @operator Operator
highlight! link @keyword Keyword
highlight! link @punctuation Delimiter
highlight! link @punctuation.special Special
highlight! link @comment Comment
highlight! link @comment.error DiagnosticError
highlight! link @comment.warning DiagnosticWarn
highlight! link @comment.note DiagnosticInfo
highlight! link @comment.todo Todo
highlight! link @markup Special
highlight! link @markup.heading Title
highlight! link @markup.link Underlined
highlight! link @diff.plus Added
highlight! link @diff.minus Removed
highlight! link @diff.delta Changed
highlight! link @tag Tag
highlight! link @tag.builtin Special
highlight! link @lsp.type.class @type
highlight! link @lsp.type.comment @comment
highlight! link @lsp.type.decorator @attribute
highlight! link @lsp.type.enum @type
highlight! link @lsp.type.enumMember @constant
highlight! link @lsp.type.event @type
highlight! link @lsp.type.function @function
highlight! link @lsp.type.interface @type
highlight! link @lsp.type.keyword @keyword
highlight! link @lsp.type.macro @constant.macro
highlight! link @lsp.type.method @function.method
highlight! link @lsp.type.modifier @type.qualifier
highlight! link @lsp.type.namespace @module
highlight! link @lsp.type.number @number
highlight! link @lsp.type.operator @operator
highlight! link @lsp.type.parameter @variable.parameter
highlight! link @lsp.type.property @property
highlight! link @lsp.type.regexp @string.regexp
highlight! link @lsp.type.string @string
highlight! link @lsp.type.struct @type
highlight! link @lsp.type.type @type
highlight! link @lsp.type.typeParameter @type.definition
highlight! link @lsp.type.variable @variable
highlight! link @lsp.mod.deprecated DiagnosticDeprecated
let &termguicolors = $COLORTERM =~# 'truecolor\|24bit'
call adopt_defaults('neovim')
