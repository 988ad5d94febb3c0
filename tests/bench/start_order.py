#!/usr/bin/env python3
"""Prints the functions that a start runs, for host/tenon/start-up.order. It needs valgrind and nm.

cargo rustc --release -p tenon --bin tenon -- -C strip=none
tests/bench/start_order.py target/release/tenon > host/tenon/start-up.order
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from harness import Editors, Terminal

# What tells the instances of a generic function apart. It changes with the compiler and the dependencies.
HASH = re.compile(r"17h[0-9a-f]{16}E.*|\.llvm\.\d+$")
FEW_INSTANCES = 3
TRACING = ["-q", "--tool=callgrind", "--demangle=no", "--compress-strings=no", "--callgrind-out-file=trace"]


def functions_run(program: str) -> list[list[str]]:
    """Those of a start with no screen, and of one with a screen and a first edit."""
    with tempfile.TemporaryDirectory() as home:
        editors = Editors({"valgrind": "valgrind"}, Path(home))
        editors.write("main.rs", "fn ready() {}\n")
        script = editors.write("start.vim", "filetype on\nedit new.rs\ncall writefile([&filetype], 'type')\n")
        names: list[list[str]] = []
        for arguments in [["--headless", "-u", "NONE", "-S", str(script), "-c", "qall!"], ["--clean", "main.rs"]]:
            for _ in ["unpacks the plugins", "counts"]:
                terminal = Terminal(editors, "valgrind", *TRACING, program, *arguments)
                if "--clean" in arguments:
                    terminal.seconds_until(b"ready")
                    time.sleep(1)
                    os.write(terminal.master, b"jix\x1b:qall!\r")
                terminal.wait()
            names.append(sorted(re.findall(r"^fn=([\w$.]+)", (editors.home / "trace").read_text(), re.M)))
        return names


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    table = subprocess.run(["nm", "--defined-only", program], capture_output=True, text=True, check=True).stdout
    own = {line.split()[2] for line in table.splitlines() if re.search(" [tT] _(ZN|R)", line)}
    instances = Counter(HASH.sub("", name) for name in own)

    def pattern(name: str) -> str:
        stem = HASH.sub("", name)
        if instances[stem] > FEW_INSTANCES:
            return name.split(".llvm.")[0] + "*"
        return stem + ("17h*" if stem.startswith("_ZN") else "*")

    runs = functions_run(program)
    headless, with_screen = (dict.fromkeys(pattern(name) for name in run if name in own) for run in runs)
    print(*headless, "", *(name for name in with_screen if name not in headless), sep="\n")


if __name__ == "__main__":
    main()
