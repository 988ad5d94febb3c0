#!/usr/bin/env python3
"""Runs cases in the real Vim or Neovim, to check the values that they want or to record them.

A `.lua` case, and any under a `lua` or `nvim` folder, is Neovim's; every other is Vim's. One whose first lines say
`specified:` and a reason holds tenon's own behaviour, and is passed over.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CASES = Path(__file__).resolve().parent / "cases"
SPECIFIED_FOLDERS = ("bundled", "reload")
PATIENCE = 120


@dataclass
class Case:
    name: str
    script: str
    extension: str
    for_neovim: bool
    wanted: list[object]
    want_file: Path | None


def values(text: str) -> list[object]:
    return [json.loads(line) for line in text.splitlines()]


def cases_in(path: Path) -> Iterator[Case]:
    if path.is_dir():
        for inner in sorted(path.iterdir()):
            yield from cases_in(inner)
        return
    folder = path.resolve().parent
    if folder == CASES or folder.name.startswith(SPECIFIED_FOLDERS):
        return
    for_neovim = path.suffix == ".lua" or folder.name.startswith(("lua", "nvim"))
    if path.suffix == ".jsonl":
        for line in path.read_text().splitlines():
            row = json.loads(line)
            yield Case(f"{path}:{row['name']}", row["script"], ".vim", for_neovim, row["want"], None)
    elif path.suffix in (".vim", ".lua") and "specified:" not in "".join(path.read_text().splitlines()[:3]):
        want_file = path.with_suffix(".want")
        wanted = values(want_file.read_text()) if want_file.exists() else []
        yield Case(str(path), path.read_text(), path.suffix, for_neovim, wanted, want_file)


def run(program: str, case: Case) -> list[object]:
    with tempfile.TemporaryDirectory() as name:
        home = Path(name).resolve()
        (home / "work").mkdir()
        (home / "pack/cases/opt").mkdir(parents=True)
        (home / "out").touch()
        (home / f"case{case.extension}").write_text(case.script)
        prelude = (CASES / "prelude.vim").read_text()
        (home / "main.vim").write_text(f"{prelude}source $CASE_HOME/case{case.extension}\nqall!\n")
        flags = ["-N", "--not-a-term"] if Path(program).name == "vim" else ["--headless"]
        environment = {"PATH": os.environ["PATH"], "HOME": str(home), "CASE_HOME": str(home)}
        environment |= {"LANG": "C.UTF-8", "TERM": "xterm", "TZ": "UTC", "SHELL": "/bin/sh"}
        start = [*flags, "-u", "NONE", "-i", "NONE", "-n", "-S", "../main.vim"]
        command = [os.path.abspath(shutil.which(program) or program), *start]
        quiet = subprocess.DEVNULL
        # Vim exits at the end of its input, so that stays open.
        with subprocess.Popen(
            command, cwd=home / "work", env=environment, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
        ) as process:
            try:
                process.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
                sys.exit(f"{case.name}: no answer from {program}")
        return values((home / "out").read_text(errors="replace"))


def differences(case: Case, got: list[object]) -> Iterator[str]:
    def show(items: list[object], index: int) -> str:
        return json.dumps(items[index], ensure_ascii=False, sort_keys=True) if index < len(items) else "nothing"

    for index in range(max(len(got), len(case.wanted))):
        if show(got, index) != show(case.wanted, index):
            yield f"{case.name}: value {index + 1}\n  want {show(case.wanted, index)}\n  got  {show(got, index)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[CASES], help="cases, or folders of them")
    parser.add_argument("--vim", help="the program for Vim's cases; without it, they are passed over")
    parser.add_argument("--nvim", help="the same for Neovim's")
    parser.add_argument("--write", action="store_true", help="write the .want files that differ")
    arguments = parser.parse_args()

    ran = differing = 0
    for case in (case for path in arguments.paths for case in cases_in(path)):
        program = arguments.nvim if case.for_neovim else arguments.vim
        if program is None:
            continue
        got = run(program, case)
        found = list(differences(case, got))
        ran += 1
        if found and arguments.write and case.want_file:
            lines = (json.dumps(value, ensure_ascii=False, separators=(",", ":"), sort_keys=True) for value in got)
            case.want_file.write_text("".join(f"{line}\n" for line in lines))
        elif found:
            differing += 1
            print(*found, sep="\n")
    print(f"{ran - differing} of {ran} cases agree")
    return 1 if differing or not ran else 0


if __name__ == "__main__":
    sys.exit(main())
