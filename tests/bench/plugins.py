#!/usr/bin/env python3
"""Time reloading, native calls, installing and the bundled plugins. Linux only: it reads /proc."""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

RULES = Path(__file__).resolve().parents[2] / "plugins/filetype/rules"
START = ".config/tenon/pack/bench/start"
USAGE = """
function Usage() abort
  let status = readfile('/proc/self/status')
  let Field = {name -> str2nr(matchstr(matchstr(status, '^' . name), '\\d\\+'))}
  return [Field('VmRSS'), len(readdir('/proc/self/fd')), Field('Threads')]
endfunction
"""
TYPED_CALLS = """
#include "tenon.h"
static const TenonHost *host;
#define TIMED(name, work) \\
  static TenonStatus name(TenonContext *context, void *data, const TenonValue *arguments, size_t count) { \\
    TenonPosition place; TenonBytes text; size_t lines; \\
    for (int64_t i = 0; i < arguments[0].number; i++) work; \\
    return TENON_OK; \\
  }
TIMED(Cursor, host->cursor(context, 0, &place))
TIMED(LineCount, host->line_count(context, 0, &lines))
TIMED(Line, host->line(context, 0, 1 + i % 1000, &text))
#define OFFER(name) host->call(context, TENON_TEXT("plugin_function"), \\
  (TenonValue[]){TENON_STRING_VALUE(#name), TENON_FUNCTION_VALUE(host->function_new(context, name, NULL, NULL))}, 2, NULL)
static TenonStatus init(const TenonHost *table, TenonContext *context) {
  host = table;
  return OFFER(Cursor) || OFFER(LineCount) || OFFER(Line);
}
TENON_PLUGIN(init)
"""


class Bench:
    """A scratch home, and the editors to run in it."""

    def __init__(self, options: argparse.Namespace, home: Path) -> None:
        self.options, self.home, self.tenon = options, home, os.path.abspath(options.tenon)
        tools = {name: str(Path.home() / folder) for name, folder in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")]}
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        self.environment = tools | inherited | {"HOME": str(home), "TERM": "xterm"}

    def write(self, name: str, text: str) -> None:
        (self.home / name).parent.mkdir(parents=True, exist_ok=True)
        (self.home / name).write_text(text)

    def run(self, *command: str) -> float:
        """The seconds that it took."""
        start = time.perf_counter()
        subprocess.run(command, cwd=self.home, env=self.environment, input=b"", capture_output=True, check=True)
        return time.perf_counter() - start

    def script(self, text: str, editor: str = "") -> list[float]:
        """The numbers that a script adds to g:out."""
        self.write("bench.vim", f"let g:out = []\n{text}\ncall writefile(map(g:out, 'string(v:val)'), 'out')\n")
        flags = ["-N", "--not-a-term"] if editor == self.options.vim else ["--headless"]
        self.run(editor or self.tenon, *flags, "-u", "NONE", "-i", "NONE", "-n", "-S", "bench.vim", "-c", "qall!")
        return [float(line) for line in (self.home / "out").read_text().split()]

    def plugin(self, language: str) -> None:
        self.run(self.tenon, "--plugin", "new", language, language)
        self.run(self.tenon, "--plugin", "build", language)


def timed(commands: str) -> str:
    return f"let start = reltime()\n{commands}\ncall add(g:out, reltimefloat(reltime(start)))\n"


def reloading(bench: Bench) -> None:
    files = {"vim": "plugin/vim.vim", "lua": "plugin/lua.lua", "c": "plugin/c.so", "rust": "plugin/rust.so"}
    for language, file in files.items():
        bench.plugin(language)
        save = f"call rename('saved', '{language}/{file}')\nwhile plugin_info('{language}').generation == old | sleep 1m | endwhile"
        times = bench.script(f"""call plugin_load('{language}')
            sleep 100m
            for old in range(1, 20)
              call writefile(readblob('{language}/{file}'), 'saved')
              {timed(save)}
              sleep 30m
            endfor""")
        count = 1000 if language in ("vim", "lua") else 100
        settle = "lua collectgarbage()" if language == "lua" else ""
        reloads = f"for _ in range({count})\nPluginReload {language}\nsilent Hello\nendfor\n{settle}\nsleep 50m"
        usage = bench.script(f"{USAGE}call Usage()\nsleep 1m\ncall plugin_load('{language}')\n" + f"{reloads}\nlet g:out += Usage()\n" * 2)
        memory, descriptors, threads = (after - before for before, after in zip(usage, usage[3:]))
        size = (bench.home / language / file).stat().st_size / 1024
        print(f"{language}: save to reloaded {statistics.median(times) * 1e3:.1f} ms; {count} more reloads of {size:.0f} kB add "
              f"{memory:.0f} kB of memory, {descriptors:.0f} descriptors, {threads:.0f} threads")


def reloading_a_configuration(bench: Bench) -> None:
    """Forty plugins of ten modules each, all set up by the init file."""
    for plugin in range(40):
        for module in range(10):
            functions = "".join(f"function M.f{number}(x) return x + {number} end\n" for number in range(60))
            bench.write(f"{START}/p{plugin}/lua/p{plugin}/m{module}.lua", f"local M = {{}}\n{functions}return M")
        bench.write(f"{START}/p{plugin}/lua/p{plugin}/init.lua", f"""return {{ setup = function()
          for n = 0, 9 do
            vim.keymap.set('n', '<Leader>{plugin}' .. n, require('p{plugin}.m' .. n).f1)
            vim.api.nvim_set_hl(0, 'P{plugin}G' .. n, {{ bold = true }})
          end
          vim.api.nvim_create_autocmd('FileType', {{ callback = function() vim.b.p{plugin} = true end }})
        end }}""")
    bench.write(".config/tenon/init.lua", "for n = 0, 39 do require('p' .. n).setup() end")
    bench.write("a.c", "int main(void) {}\n")
    bench.write("bench.vim", f"let g:out = []\nfor _ in range(9)\n{timed('PluginReload config')}endfor\n"
                "call writefile(map(g:out, 'string(v:val)'), 'out')\nqall!")
    start = [bench.tenon, "--headless", "-i", "NONE", "-n", "a.c", "-c"]
    starting = statistics.median(bench.run(*start, "autocmd VimEnter * qall!") for _ in range(9))
    bench.run(*start, "call timer_start(0, {-> execute('source bench.vim')})")
    again = statistics.median(float(line) for line in (bench.home / "out").read_text().split())
    print(f"a configuration of 40 plugins: start-up {starting * 1e3:.1f} ms, reload {again * 1e3:.1f} ms ({again / starting:.2f}x)")


def typed_calls(bench: Bench) -> None:
    bench.write("calls/src/calls.c", TYPED_CALLS)
    bench.run(bench.tenon, "--plugin", "build", "calls")
    names, count = ["Cursor", "LineCount", "Line"], 5_000_000
    setup = "call plugin_load('calls')\ncall setline(1, map(range(1000), '\"a line of ordinary length, number \" . v:val'))\n"
    times = bench.script(setup + "".join(timed(f"call {name}({count})") for name in names))
    print("typed call:", ", ".join(f"{name} {seconds / count * 1e9:.1f} ns" for name, seconds in zip(names, times)))


def isolation(bench: Bench) -> None:
    bench.write("calls/src/calls.c", TYPED_CALLS.replace("1 + i % 1000", "1 + i"))
    bench.run(bench.tenon, "--plugin", "build", "calls")
    count = 100_000
    setup = "let g:plugin_isolated = ['calls']\ncall plugin_load('calls')\n"
    setup += f"call setline(1, map(range({count}), '\"a line of ordinary length, number \" . v:val'))\n"
    steps = [f"for _ in range({count}) | call Cursor(0) | endfor", f"call Cursor({count})", f"call Line({count})"]
    inward, outward, lines = bench.script(setup + "".join(map(timed, steps)))
    print(f"isolated: a call into the plugin {inward / count * 1e6:.1f} µs, a call from it {outward / count * 1e6:.1f} µs, "
          f"reading {count} lines {lines * 1e3:.1f} ms")
    reloads = "for _ in range(1000) | execute 'silent PluginReload calls' | call Cursor(1) | endfor\nsleep 200m\nlet g:out += Usage()\n"
    usage = bench.script(USAGE + setup + reloads * 2)
    memory, descriptors, threads = (after - before for before, after in zip(usage, usage[3:]))
    print(f"  1000 more reloads add {memory:.0f} kB of memory, {descriptors:.0f} descriptors, {threads:.0f} threads")


def installing(bench: Bench) -> None:
    sources = [bench.home / f"source/p{number}" for number in range(30)]
    for source in sources:
        for number in range(20):
            bench.write(f"{source}/autoload/f{number}.vim", "function A()\nendfunction\n" * 100)
        bench.write(f"{source}/doc/{source.name}.txt", f"*{source.name}*\n")
        for words in (["init"], ["add", "."], ["-c", "user.name=a", "-c", "user.email=a@example.com", "commit", "-m", "a"]):
            bench.run("git", "-C", str(source), *words)
    bench.write("list", "\n".join(map(str, sources)))
    plugs = "".join(f"Plug 'file://{source}'\n" for source in sources)
    bench.write("vimrc", f"source {bench.options.vim_plug}/plug.vim\ncall plug#begin('~/plugged')\n{plugs}call plug#end()\n")
    commands = {"tenon": [bench.tenon, "--pack", "add", "--from=list"]}
    if bench.options.vim_plug:
        commands["vim-plug"] = [bench.options.vim, "-N", "--not-a-term", "-u", "vimrc", "-c", "PlugInstall --sync", "-c", "qall"]

    def install(command: list[str]) -> float:
        for folder in (".local", ".config", "plugged"):
            shutil.rmtree(bench.home / folder, ignore_errors=True)
        return bench.run(*command)

    for name, command in commands.items():
        print(f"installing 30 repositories: {name} {statistics.median(install(command) for _ in range(3)):.2f} s")


def lazy_start(bench: Bench) -> None:
    for number in range(50):
        bench.write(f"lazy/{START}/p{number}/plugin.toml", f"[lazy]\ncommands = ['P{number}']\nkeys = ['<Leader>{number}']\n")
        bench.write(f"lazy/{START}/p{number}/plugin/p.vim", f"command P{number} echo\n")

    def start(home: str) -> float:
        bench.environment["XDG_CONFIG_HOME"] = str(bench.home / home / ".config")
        return bench.run(bench.tenon, "--headless", "-i", "NONE", "-c", "qall!")

    added = statistics.median(start("lazy") - start("bare") for _ in range(200))
    print(f"50 lazy plugins add {added * 1e3:.2f} ms to start-up")


def patternjump(bench: Bench) -> None:
    jumps = "call setline(1, repeat(['let total = price(item, 12) + tax[rate];'], 1000))\n"
    jumps += timed('for _ in range(2000) | execute "normal \\<Plug>(patternjump-forward)" | endfor') + "call add(g:out, line('.'))"
    ours = bench.script(f"packadd patternjump\n{jumps}")
    print(f"2000 pattern jumps: tenon {ours[0] * 1e3:.0f} ms")
    if bench.options.patternjump:
        theirs = bench.script(f"set rtp+={bench.options.patternjump}\nruntime plugin/patternjump.vim\n{jumps}", bench.options.vim)
        assert ours[1] == theirs[1]
        print(f"  the original in Vim {theirs[0] * 1e3:.0f} ms, {theirs[0] / ours[0]:.1f}x")


def filetypes(bench: Bench) -> None:
    extensions, names = ([word for line in (RULES / file).read_text().splitlines() for word in line.split()[1:]]
                         for file in ("extensions.txt", "names.txt"))
    paths = [f"src/file.{extension}" for extension in extensions] + names + [f"unknown{number}" for number in range(2000)]
    bench.write("names", "\n".join(paths[:2000]))
    script = "let g:names = readfile('names')\n"
    script += timed("lua for _, name in ipairs(vim.g.names) do pcall(vim.filetype.match, { filename = name }) end")
    ours, theirs = (min(bench.script(script, editor)[0] for _ in range(5)) for editor in (bench.tenon, bench.options.nvim))
    print(f"filetypes of 2000 names: tenon {ours * 1e3:.1f} ms, Neovim {theirs * 1e3:.1f} ms, {theirs / ours:.1f}x")


BENCHMARKS: list[Callable[[Bench], None]] = [reloading, reloading_a_configuration, typed_calls, isolation, installing, lazy_start, patternjump, filetypes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon")
    parser.add_argument("names", nargs="*", help=" ".join(benchmark.__name__ for benchmark in BENCHMARKS))
    parser.add_argument("--vim", default="vim")
    parser.add_argument("--nvim", default="nvim")
    parser.add_argument("--vim-plug", type=os.path.abspath, help="a checkout of junegunn/vim-plug")
    parser.add_argument("--patternjump", type=os.path.abspath, help="a checkout of machakann/vim-patternjump")
    options = parser.parse_args()
    for benchmark in BENCHMARKS:
        if not options.names or benchmark.__name__ in options.names:
            with tempfile.TemporaryDirectory() as home:
                benchmark(Bench(options, Path(home)))


if __name__ == "__main__":
    main()
