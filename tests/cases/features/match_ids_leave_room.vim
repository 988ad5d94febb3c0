call Out(map([-1, 1005, -1, 1050, -1, 950, -1], {_, id -> matchadd('Search', 'a', 1, id)}))
