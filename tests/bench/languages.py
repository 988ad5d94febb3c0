#!/usr/bin/env python3
"""Tree-sitter and language servers, beside Neovim. Both editors get Neovim's parser for C and the same queries."""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

sys.dont_write_bytecode = True
from harness import Editors, Terminal  # noqa: E402

HERE = Path(__file__).resolve().parent
COMMANDS = {"tenon": ["tenon", "--config-from", "nvim"], "nvim": ["nvim"]}
FUNCTION = "/* Sums {0}. */\nint sum_{0}(const int *values, int count) {{\n  int total = {0};\n  for (int i = 0; i < count; i++) {{\n" \
    '    total += values[i];\n  }}\n  report("%d\\n", total);\n  return total;\n}}\n\n'
SOURCE = "void report(const char *, int);\n" + "".join(FUNCTION.format(n) for n in range(1000))
SAME_GRAMMAR = f"""
vim.treesitter.language.add('c', {{ path = vim.env.C_PARSER }})
local highlights = io.open('{HERE}/../../plugins/highlight/queries/c/highlights.scm'):read('*a')
vim.treesitter.query.set('c', 'highlights', highlights)
vim.treesitter.query.set('c', 'injections', '')
"""
ATTACH = SAME_GRAMMAR + """
vim.api.nvim_create_autocmd('FileType', { pattern = 'c', callback = function()
  vim.treesitter.start()
  vim.lsp.start({ cmd = { 'clangd', '--background-index=false' }, root_dir = vim.fn.getcwd() })
end })
vim.api.nvim_create_autocmd('LspTokenUpdate', { once = true, callback = function()
  vim.schedule(function() print('ATTACHED') end)
end })
"""
QUERY = SAME_GRAMMAR + """
vim.cmd('edit source.c')
local root, query = vim.treesitter.get_parser(0, 'c'):parse()[1]:root(), vim.treesitter.query.get('c', 'highlights')
local start, sum = vim.uv.hrtime(), 0
for _ = 1, 5 do
  for capture, node in query:iter_captures(root, 0) do
    sum = sum + capture + node:start()
  end
end
vim.fn.writefile({ ('%d %f'):format(sum, (vim.uv.hrtime() - start) / 5e6) }, 'answer')
"""


def typing(editors: Editors) -> None:
    editors.write(".config/nvim/init.lua", ATTACH)
    times: dict[str, list[float]] = {name: [] for name in COMMANDS}
    for name in [*COMMANDS] * 3:
        terminal = Terminal(editors, *COMMANDS[name], "-n", "-i", "NONE", "source.c")
        terminal.seconds_until(b"ATTACHED")
        terminal.press(b"5004Go")
        time.sleep(1)
        times[name] += [terminal.press(bytes([key])) * 1e3 for key in b"total += values[count - 1] * 2;\r" * 6]
        terminal.close()
    for name, keys in times.items():
        print(f"typing with clangd, {name}: median {median(keys):.2f} ms, 99th {quantiles(keys, n=100)[-1]:.2f} ms")


def query(editors: Editors) -> None:
    script = editors.write("query.lua", QUERY)
    turns = [[editors.run(name, script)[2].split() for name in COMMANDS] for _ in range(5)]
    ours, theirs = (median(float(answer[1]) for answer in answers) for answers in zip(*turns))
    verdict = f"{theirs / ours:.2f}x" if len({answer[0] for turn in turns for answer in turn}) == 1 else "answers differ"
    print(f"query over 10,000 lines: tenon {ours:.1f} ms nvim {theirs:.1f} ms, {verdict}")


def first_screen(editors: Editors) -> None:
    def once(name: str) -> float:
        terminal = Terminal(editors, *COMMANDS[name], "-n", "-i", "NONE", "first.lua")
        seconds = terminal.seconds_until(b"is_ready")
        terminal.close()
        return seconds * 1e3

    editors.write("first.lua", "local is_ready = true\n")
    ours, theirs = map(median, zip(*([once(name) for name in COMMANDS] for _ in range(21))))
    print(f"first screen of {editors.home.name}: tenon {ours:.1f} ms nvim {theirs:.1f} ms, {theirs / ours:.2f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", type=os.path.abspath)
    parser.add_argument("--nvim", default="nvim")
    parser.add_argument("--homes", nargs="+", type=Path, default=[],
                        help="for first_screen: home folders, each with a configuration and its plugins. They are written to")
    parser.add_argument("--only", choices=["typing", "query", "first_screen"])
    options = parser.parse_args()
    nvim = Path(shutil.which(options.nvim) or options.nvim).resolve()
    programs = {"tenon": options.tenon, "nvim": str(nvim)}
    os.environ.setdefault("C_PARSER", str(nvim.parent.parent / "lib/nvim/parser/c.so"))
    for benchmark in [typing, query]:
        if options.only in (None, benchmark.__name__):
            with tempfile.TemporaryDirectory(prefix="bench") as home:
                editors = Editors(programs, Path(home))
                editors.write("source.c", SOURCE)
                benchmark(editors)
    for folder in options.homes if options.only in (None, "first_screen") else []:
        first_screen(Editors(programs, folder.resolve()))


if __name__ == "__main__":
    main()
