" Vim 9.2. Its options are the editor's own defaults.

if empty($VIMRUNTIME)
  packadd! runtime
endif

set background=dark
highlight SpecialKey NONE ctermfg=81 guifg=Cyan
highlight NonText NONE ctermfg=12 gui=bold guifg=Blue
highlight Directory NONE ctermfg=159 guifg=Cyan
highlight ErrorMsg NONE ctermfg=15 ctermbg=1 guifg=White guibg=Red
highlight IncSearch NONE cterm=reverse gui=reverse
highlight Search NONE ctermfg=0 ctermbg=11 guifg=Black guibg=Yellow
highlight MoreMsg NONE ctermfg=121 gui=bold guifg=SeaGreen
highlight ModeMsg NONE cterm=bold gui=bold
highlight LineNr NONE ctermfg=11 guifg=Yellow
highlight LineNrAbove NONE
highlight LineNrBelow NONE
highlight CursorLineNr NONE cterm=underline ctermfg=11 gui=bold guifg=Yellow
highlight Question NONE ctermfg=121 gui=bold guifg=Green
highlight StatusLine NONE cterm=bold,reverse gui=bold,reverse
highlight StatusLineNC NONE cterm=reverse gui=reverse
highlight VertSplit NONE cterm=reverse gui=reverse
highlight Title NONE ctermfg=225 gui=bold guifg=Magenta
highlight Visual NONE ctermfg=0 ctermbg=248 guifg=LightGrey guibg=#575757
highlight VisualNOS NONE
highlight WarningMsg NONE ctermfg=224 guifg=Red
highlight WildMenu NONE ctermfg=0 ctermbg=11 guifg=Black guibg=Yellow
highlight Folded NONE ctermfg=14 ctermbg=242 guifg=Cyan guibg=DarkGrey
highlight FoldColumn NONE ctermfg=14 ctermbg=242 guifg=Cyan guibg=Grey
highlight DiffAdd NONE ctermbg=4 guibg=DarkBlue
highlight DiffChange NONE ctermbg=5 guibg=DarkMagenta
highlight DiffDelete NONE ctermfg=12 ctermbg=6 gui=bold guifg=Blue guibg=DarkCyan
highlight DiffText NONE cterm=bold ctermfg=0 ctermbg=9 gui=bold guibg=Red
highlight SignColumn NONE ctermfg=14 ctermbg=242 guifg=Cyan guibg=Grey
highlight Conceal NONE ctermfg=7 ctermbg=242 guifg=LightGrey guibg=DarkGrey
highlight SpellBad NONE ctermbg=9 gui=undercurl guisp=Red
highlight SpellCap NONE ctermbg=12 gui=undercurl guisp=Blue
highlight SpellRare NONE ctermbg=13 gui=undercurl guisp=Magenta
highlight SpellLocal NONE ctermbg=14 gui=undercurl guisp=Cyan
highlight Pmenu NONE ctermfg=0 ctermbg=13 guibg=Magenta
highlight PmenuSel NONE ctermfg=242 ctermbg=0 guibg=DarkGrey
highlight PmenuSbar NONE ctermbg=248 guibg=Grey
highlight PmenuThumb NONE ctermbg=15 guibg=White
highlight PmenuShadow NONE ctermfg=242 ctermbg=0 guifg=DarkGrey guibg=Black
highlight TabLine NONE cterm=underline ctermfg=15 ctermbg=242 gui=underline guibg=DarkGrey
highlight TabLineSel NONE cterm=bold gui=bold
highlight TabLineFill NONE cterm=reverse gui=reverse
highlight CursorColumn NONE ctermbg=242 guibg=Grey40
highlight CursorLine NONE cterm=underline guibg=Grey40
highlight ColorColumn NONE ctermbg=1 guibg=DarkRed
highlight StatusLineTerm NONE cterm=bold ctermfg=0 ctermbg=121 gui=bold guifg=bg guibg=LightGreen
highlight StatusLineTermNC NONE ctermfg=0 ctermbg=121 guifg=bg guibg=LightGreen
highlight MsgArea NONE
highlight ComplMatchIns NONE
highlight Added NONE ctermfg=10 guifg=LimeGreen
highlight Normal NONE
highlight MatchParen NONE ctermbg=6 guibg=DarkCyan
highlight ToolbarLine NONE ctermbg=242 guibg=Grey50
highlight ToolbarButton NONE cterm=bold ctermfg=0 ctermbg=7 gui=bold guifg=Black guibg=LightGrey
highlight Comment NONE ctermfg=14 guifg=#80a0ff
highlight Constant NONE ctermfg=13 guifg=#ffa0a0
highlight Special NONE ctermfg=224 guifg=Orange
highlight Identifier NONE cterm=bold ctermfg=14 guifg=#40ffff
highlight Statement NONE ctermfg=11 gui=bold guifg=#ffff60
highlight PreProc NONE ctermfg=81 guifg=#ff80ff
highlight Type NONE ctermfg=121 gui=bold guifg=#60ff60
highlight Underlined NONE cterm=underline ctermfg=81 gui=underline guifg=#80a0ff
highlight Ignore NONE ctermfg=0 guifg=bg
highlight Changed NONE ctermfg=12 guifg=DodgerBlue
highlight Removed NONE ctermfg=9 guifg=Red
highlight Error NONE ctermfg=15 ctermbg=9 guifg=White guibg=Red
highlight Todo NONE ctermfg=0 ctermbg=11 guifg=Blue guibg=Yellow
highlight Bold NONE cterm=bold gui=bold
highlight Italic NONE cterm=italic gui=italic
highlight BoldItalic NONE cterm=bold,italic gui=bold,italic
call adopt_defaults()

set background=light
highlight SpecialKey NONE ctermfg=4 guifg=Blue
highlight NonText NONE ctermfg=12 gui=bold guifg=Blue
highlight Directory NONE ctermfg=4 guifg=Blue
highlight ErrorMsg NONE ctermfg=15 ctermbg=1 guifg=White guibg=Red
highlight IncSearch NONE cterm=reverse gui=reverse
highlight Search NONE ctermbg=11 guibg=Yellow
highlight MoreMsg NONE ctermfg=2 gui=bold guifg=SeaGreen
highlight ModeMsg NONE cterm=bold gui=bold
highlight LineNr NONE ctermfg=130 guifg=Brown
highlight LineNrAbove NONE
highlight LineNrBelow NONE
highlight CursorLineNr NONE cterm=underline ctermfg=130 gui=bold guifg=Brown
highlight Question NONE ctermfg=2 gui=bold guifg=SeaGreen
highlight StatusLine NONE cterm=bold,reverse gui=bold,reverse
highlight StatusLineNC NONE cterm=reverse gui=reverse
highlight VertSplit NONE cterm=reverse gui=reverse
highlight Title NONE ctermfg=5 gui=bold guifg=Magenta
highlight Visual NONE ctermfg=0 ctermbg=248 guifg=Black guibg=LightGrey
highlight VisualNOS NONE
highlight WarningMsg NONE ctermfg=1 guifg=Red
highlight WildMenu NONE ctermfg=0 ctermbg=11 guifg=Black guibg=Yellow
highlight Folded NONE ctermfg=4 ctermbg=248 guifg=DarkBlue guibg=LightGrey
highlight FoldColumn NONE ctermfg=4 ctermbg=248 guifg=DarkBlue guibg=Grey
highlight DiffAdd NONE ctermfg=0 ctermbg=81 guibg=LightBlue
highlight DiffChange NONE ctermfg=0 ctermbg=225 guibg=LightMagenta
highlight DiffDelete NONE ctermfg=12 ctermbg=159 gui=bold guifg=Blue guibg=LightCyan
highlight DiffText NONE cterm=bold ctermfg=0 ctermbg=9 gui=bold guibg=Red
highlight SignColumn NONE ctermfg=4 ctermbg=248 guifg=DarkBlue guibg=Grey
highlight Conceal NONE ctermfg=7 ctermbg=242 guifg=LightGrey guibg=DarkGrey
highlight SpellBad NONE ctermbg=224 gui=undercurl guisp=Red
highlight SpellCap NONE ctermbg=81 gui=undercurl guisp=Blue
highlight SpellRare NONE ctermbg=225 gui=undercurl guisp=Magenta
highlight SpellLocal NONE ctermbg=14 gui=undercurl guisp=DarkCyan
highlight Pmenu NONE ctermfg=0 ctermbg=225 guibg=LightMagenta
highlight PmenuSel NONE ctermfg=0 ctermbg=7 guibg=Grey
highlight PmenuSbar NONE ctermbg=248 guibg=Grey
highlight PmenuThumb NONE ctermbg=0 guibg=Black
highlight PmenuShadow NONE ctermfg=242 ctermbg=0 guifg=DarkGrey guibg=Black
highlight TabLine NONE cterm=underline ctermfg=0 ctermbg=7 gui=underline guibg=LightGrey
highlight TabLineSel NONE cterm=bold gui=bold
highlight TabLineFill NONE cterm=reverse gui=reverse
highlight CursorColumn NONE ctermbg=7 guibg=Grey90
highlight CursorLine NONE cterm=underline guibg=Grey90
highlight ColorColumn NONE ctermbg=224 guibg=LightRed
highlight StatusLineTerm NONE cterm=bold ctermfg=15 ctermbg=2 gui=bold guifg=bg guibg=DarkGreen
highlight StatusLineTermNC NONE ctermfg=15 ctermbg=2 guifg=bg guibg=DarkGreen
highlight MsgArea NONE
highlight ComplMatchIns NONE
highlight Added NONE ctermfg=2 guifg=SeaGreen
highlight Normal NONE
highlight MatchParen NONE ctermbg=14 guibg=Cyan
highlight ToolbarLine NONE ctermbg=7 guibg=LightGrey
highlight ToolbarButton NONE cterm=bold ctermfg=15 ctermbg=242 gui=bold guifg=White guibg=Grey40
highlight Comment NONE ctermfg=4 guifg=Blue
highlight Constant NONE ctermfg=1 guifg=Magenta
highlight Special NONE ctermfg=5 guifg=#6a5acd
highlight Identifier NONE ctermfg=6 guifg=DarkCyan
highlight Statement NONE ctermfg=130 gui=bold guifg=Brown
highlight PreProc NONE ctermfg=5 guifg=#6a0dad
highlight Type NONE ctermfg=2 gui=bold guifg=SeaGreen
highlight Underlined NONE cterm=underline ctermfg=5 gui=underline guifg=SlateBlue
highlight Ignore NONE ctermfg=15 guifg=bg
highlight Changed NONE ctermfg=12 guifg=DodgerBlue
highlight Removed NONE ctermfg=9 guifg=Red
highlight Error NONE ctermfg=15 ctermbg=9 guifg=White guibg=Red
highlight Todo NONE ctermfg=0 ctermbg=11 guifg=Blue guibg=Yellow
highlight Bold NONE cterm=bold gui=bold
highlight Italic NONE cterm=italic gui=italic
highlight BoldItalic NONE cterm=bold,italic gui=bold,italic
highlight! link EndOfBuffer NonText
highlight! link CurSearch Search
highlight! link CursorLineSign SignColumn
highlight! link CursorLineFold FoldColumn
highlight! link VertSplitNC VertSplit
highlight! link DiffTextAdd DiffText
highlight! link PmenuMatch Pmenu
highlight! link PmenuMatchSel PmenuSel
highlight! link PmenuKind Pmenu
highlight! link PmenuKindSel PmenuSel
highlight! link PmenuExtra Pmenu
highlight! link PmenuExtraSel PmenuSel
highlight! link PmenuBorder Pmenu
highlight! link Popup Pmenu
highlight! link PopupBorder Pmenu
highlight! link PopupTitle Pmenu
highlight! link QuickFixLine Search
highlight! link TabPanel TabLine
highlight! link TabPanelSel TabLineSel
highlight! link TabPanelFill TabLineFill
highlight! link PreInsert Added
highlight! link PopupSelected PmenuSel
highlight! link MessageWindow WarningMsg
highlight! link PopupNotification WarningMsg
highlight! link String Constant
highlight! link Character Constant
highlight! link Number Constant
highlight! link Boolean Constant
highlight! link Float Number
highlight! link Function Identifier
highlight! link Conditional Statement
highlight! link Repeat Statement
highlight! link Label Statement
highlight! link Operator Statement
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
highlight! link Delimiter Special
highlight! link SpecialComment Special
highlight! link Debug Special
call adopt_defaults('vim')
