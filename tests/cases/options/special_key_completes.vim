" 'wildchar' and 'wildcharm' take special keys; 'clipboard' takes only its words.
set wildchar=<F6> wildcharm=<S-Tab>
call Out([&wildchar, &wildcharm, Shown('set wildchar? wildcharm?')])
call Keys(":set wildignorec\<F6>\<C-B>\"\<CR>")
call Out(@:)
call Out([Error('set clipboard=sometimes'), Error('set clipboard=unnamedplus')])
