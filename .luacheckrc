std = "luajit"
globals = { "vim" }
max_line_length = 120
self = false
exclude_files = { "target", "tests/cases" }
files["host/lua/lua/vim/_init.lua"] = { globals = { "package", "print" } }
files["host/lua/lua/vim/_boot.lua"] = { globals = { "package", "require", "loadfile", "dofile" } }
