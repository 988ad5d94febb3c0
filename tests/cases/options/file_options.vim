set backup backupskip=*.skip backupdir=./old,.
call mkdir('old')
for name in ['kept.txt', 'not.skip']
  call writefile(['old'], name)
  execute 'edit' name
  call setline(1, 'new')
  write
endfor
call Out(glob('old/*', 0, 1))
set nobackup
call system('ln kept.txt hard.txt; ln -s not.skip soft.txt')
set backupcopy=auto,breakhardlink,breaksymlink
for name in ['hard.txt', 'soft.txt']
  %bwipeout
  execute 'edit' name
  call setline(1, 'newer')
  write
endfor
call Out([readfile('kept.txt'), readfile('not.skip'), getftype('soft.txt')])

call writefile(0z610d0a1a, 'dos.txt')
edit dos.txt
call Out([getline(1, '$'), &endoffile, &fileformat])

function! Convert()
  call writefile(map(readfile(v:fname_in), 'tr(v:val, "ab", "ba")'), v:fname_out)
endfunction
set charconvert=Convert()
call writefile(['aab'], 'swapped.txt')
edit ++enc=swapped swapped.txt
call Out([getline(1), &fileencoding])
call setline(1, 'bbb')
write
call Out(readfile('swapped.txt'))

let &shellredir = '>%s 2>/dev/null'
call Out(system('echo out; echo err >&2'))
set shellredir& makeencoding=latin1 makeef=errors.##
let &makeprg = "printf 'a.c:1:caf\\351\\n'"
silent make!
call Out([getqflist()[0].text, glob('errors.*')])
set verbosefile=log
echo 'logged'
set verbosefile=
call Out(readfile('log'))
