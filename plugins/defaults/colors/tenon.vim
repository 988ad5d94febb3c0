" tenon's colours, dark or light as 'background' says. Without 'termguicolors', each becomes the nearest of 256.

highlight clear
let g:colors_name = 'tenon'

let s:colors = &background ==# 'dark' ? #{
      \ text: '#d4d0c8', paper: '#1c1c1f', faint: '#27272b', panel: '#34343a', select: '#3d4759', dim: '#5c5c66',
      \ gray: '#8a8a94', red: '#e8837a', orange: '#e5a56b', yellow: '#dfc57b', green: '#9cc487', cyan: '#7cc5c0',
      \ blue: '#85b1e6', purple: '#c39ce0', added: '#24382a', changed: '#26304a', removed: '#452a2b', word: '#36507f',
      \ } : #{
      \ text: '#2e2c29', paper: '#faf8f3', faint: '#efece4', panel: '#e0dcd1', select: '#cbdaf0', dim: '#aaa69b',
      \ gray: '#747169', red: '#b8372e', orange: '#a85a10', yellow: '#86690a', green: '#3d7a2a', cyan: '#14767a',
      \ blue: '#2560b0', purple: '#8240ad', added: '#d9efd3', changed: '#dfe6f7', removed: '#f7dad6', word: '#b5c9f2',
      \ }

" Groups, foreground, background, attributes.
for [s:groups, s:fg, s:bg, s:style] in [
      \ ['Normal', 'text', 'paper', ''],
      \ ['NonText LineNr SignColumn FoldColumn VertSplit Conceal Ignore', 'dim', '', ''],
      \ ['CursorLine CursorColumn ColorColumn', '', 'faint', ''],
      \ ['CursorLineNr', 'yellow', '', ''],
      \ ['StatusLine Pmenu', 'text', 'panel', ''],
      \ ['StatusLineNC TabLine TabLineFill Folded', 'gray', 'faint', ''],
      \ ['NormalFloat', 'text', 'faint', ''],
      \ ['FloatBorder', 'dim', 'faint', ''],
      \ ['PmenuMatch', 'blue', '', 'bold'],
      \ ['PmenuMatchSel', '', '', 'bold'],
      \ ['PmenuKind PmenuExtra PmenuBorder PreInsert', 'gray', '', ''],
      \ ['PmenuSbar', '', 'panel', ''],
      \ ['PmenuThumb', '', 'gray', ''],
      \ ['PmenuSel WildMenu', 'paper', 'blue', ''],
      \ ['Visual', '', 'select', ''],
      \ ['MatchParen', 'orange', 'panel', 'bold'],
      \ ['Search Todo', 'paper', 'yellow', ''],
      \ ['IncSearch CurSearch', 'paper', 'orange', ''],
      \ ['Title', 'blue', '', 'bold'],
      \ ['DiffAdd', '', 'added', ''],
      \ ['DiffChange', '', 'changed', ''],
      \ ['DiffDelete', 'red', 'removed', ''],
      \ ['DiffText', '', 'word', ''],
      \ ['Comment', 'gray', '', 'italic'],
      \ ['Delimiter Operator SpecialKey', 'gray', '', ''],
      \ ['Error ErrorMsg Removed DiagnosticError', 'red', '', ''],
      \ ['Constant', 'orange', '', ''],
      \ ['Type WarningMsg DiagnosticWarn', 'yellow', '', ''],
      \ ['String Character Added MoreMsg Question DiagnosticOk', 'green', '', ''],
      \ ['Identifier Special DiagnosticHint', 'cyan', '', ''],
      \ ['Function Directory Changed DiagnosticInfo', 'blue', '', ''],
      \ ['Statement PreProc', 'purple', '', ''],
      \ ['Underlined', 'blue', '', 'underline'],
      \ ]
  let s:look = #{fg: get(s:colors, s:fg, 'NONE'), bg: get(s:colors, s:bg, 'NONE')}
  if s:style !=# ''
    let s:look[s:style] = v:true
  endif
  for s:group in split(s:groups)
    call nvim_set_hl(0, s:group, s:look)
  endfor
endfor
highlight! link @constant.builtin Constant
