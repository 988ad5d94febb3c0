call mkdir('autoload')
call writefile(['function shop#price()', '  return 1', 'endfunction'], 'autoload/shop.vim')
source autoload/shop.vim
function! shop#price()
  return 2
endfunction
call Out(shop#price())
try
  execute "function shop#other()\nendfunction"
catch
  call Out(matchstr(v:exception, 'E\d\+'))
endtry
