" Tag blocks and enclosing braces that are found across lines, empty ones too.
let text = ['<a>é<b>', '', 'x < y', '</b><br/>', '<', '</a>', '{ {', 'z', '} }']
for keys in ['3Gdit', '3Gd2it', '5Gdat', '1G0dit', '8Gdit', '8G[{x', '8G2[{x', '8G5]}x']
  call setline(1, text)
  call Keys(keys)
  call Out([keys, getline(1, '$')])
endfor
