" Functions that need no buffer.
call Out(map([acos(0.5), asin(0.5), atan(1), cosh(1), sinh(1), tanh(1)], 'printf("%.4f", v:val)'))
call Out([base64_encode(0z00FF10AB), string(base64_decode('AP8Qqw=='))])
call Out([uri_encode('a b/é?'), uri_decode('a%20b%2F%C3%A9%zz')])
call Out(map([' ', '.', 'a', '😀', '日'], 'charclass(v:val)'))
call Out([gettext('plain'), ngettext('one', 'many', 1), ngettext('one', 'many', 2), bindtextdomain('own', '.')])
call Out([isabsolutepath('/a'), isabsolutepath('~/a'), isabsolutepath('a/b')])
call Out([type(hostname()), localtime() > 1000000000, reltimestr([1, 0]) =~ '^ *\d\+\.\d\{6}$'])
call Out(matchfuzzypos(['a_long_name', 'alone', 'none'], 'aln')[:1])
let seed = srand(7)
call Out([copy(seed), rand(seed), rand(seed)])
call setenv('OWN', 'set')
call Out($OWN)
call setenv('OWN', v:null)
call Out(exists('$OWN'))
call Out([Error('call err_teapot()'), Error('call err_teapot(1)'), Error('call exists_compiled("&ts")')])

let nulls = [test_null_blob(), test_null_channel(), test_null_dict(), test_null_function(), test_null_job()]
let nulls += [test_null_list(), test_null_partial(), test_null_string(), test_null_tuple()]
call Out(mapnew(nulls, '[type(v:val), empty(v:val)]'))
call Out(Error('echo test_void() + 1'))
let v:testing = 1
let ring = []
call add(ring, ring)
call test_garbagecollect_now()
call Out(ring[0] is ring)

call writefile(['#!/bin/sh'], 'one')
call Out([filecopy('one', 'two'), filecopy('one', 'two'), assert_equalfile('one', 'two')])
call setfperm('two', 'rwx------')
call Out([getfperm('two'), filewritable('two'), filewritable('.'), filewritable('none'), getftime('none')])
call Out([executable('./one'), executable('./two'), exepath('./two') =~ '^/.*/two$', exepath('no-such-program')])
call Out(map(readdirex('.'), '[v:val.name, v:val.type, v:val.size]'))
call Out([tempname() != tempname(), isdirectory(fnamemodify(tempname(), ':h'))])

try
  throw 'thrown'
catch
  call Out([assert_exception('thrown'), assert_exception('other')])
endtry
call Out([assert_notmatch('^b', 'abc'), assert_notmatch('b', 'abc'), assert_nobeep('normal 0'), assert_nobeep('normal h')])
try
  call interrupt()
  call Out('not reached')
catch /^Vim:Interrupt$/
  call Out('interrupted')
endtry

function! Deep() abort
  return getstacktrace()[-1]
endfunction
call Out([Deep().lnum, string(Deep().funcref)])
call writefile(['let s:kept = 1'], 'own.vim')
source own.vim
call Out(getscriptinfo({'sid': getscriptinfo({'name': 'own.vim'})[0].sid})[0].variables)
call Out(Shown('scriptnames')[-1] =~ 'own.vim$')
call writefile(['scriptencoding latin1', "let g:decoded = '\xe9'"], 'latin.vim')
source latin.vim
call Out(g:decoded)

" What a terminal lacks.
call Out([getimstatus(), cscope_connection(), foreground()])
function! Active() abort
  return 1
endfunction
set imstatusfunc=Active
call Out(getimstatus())
