filetype on
for name in ['a.cpp', 'a.cc', 'a.C', 'a.H']
  execute 'silent edit' name
  call Out(&filetype)
endfor
