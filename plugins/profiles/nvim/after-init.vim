if filetype#switch_on(['filetype']) && !exists('g:syntax_on') && !exists('g:syntax_switched_off')
  syntax on
endif
