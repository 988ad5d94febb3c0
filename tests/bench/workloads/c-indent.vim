" gg=G under 'cindent', on 2,000 small functions. $FUNCTIONS gives another number.
let s:body = ['int work(int count)', '{', '/* a comment */', 'for (int i = 0; i < count; i++) {', 'if (i % 2)', 'call(i,',
      \ 'count);', 'switch (i) {', 'case 1:', 'break;', '}', '}', 'return 0;', '}', '']
call setline(1, repeat(s:body, empty($FUNCTIONS) ? 2000 : $FUNCTIONS))
set cindent shiftwidth=4
silent normal! gg=G
call writefile([sha256(join(getline(1, '$')))], 'answer')
