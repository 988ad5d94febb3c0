function __ID__#hello() abort
  echo 'hello from __NAME__'
endfunction
