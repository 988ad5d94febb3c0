let g:copied = []
let g:ready = v:false
let v:clipproviders.mine = #{
      \ available: {-> g:ready},
      \ copy: {'+': {name, kind, lines -> add(g:copied, [name, kind, lines])}},
      \ paste: {'+': {_ -> ['V', ['from', 'outside']]}}}
set clipmethod=mine
call Out(v:clipmethod)
let g:ready = v:true
clipreset
call Out(v:clipmethod)
call setline(1, 'inside')
normal "+yiw"+p
call Out(g:copied)
call Out(getline(1, '$'))
let @* = 'kept'
call Out(@*)
