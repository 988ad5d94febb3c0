call Out(filereadable(help#root() .. '/doc/tags'))
