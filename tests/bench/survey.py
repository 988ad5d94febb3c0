#!/usr/bin/env python3
"""Time a job for each family of key, command, builtin, API call and drawing feature, beside Vim and Neovim.

A job is a function in a file of survey/. It is given a scale, 1 or 10, prepares, calls Start(), works, and returns an
answer that a peer must share. Only the time after Start() counts, and the best of the runs.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

sys.dont_write_bytecode = True
from harness import Editors  # noqa: E402

JOBS = Path(__file__).resolve().parent / "survey"
SCALES = (1, 10)
PATIENCE = 60  # seconds
# All runs share one, since tenon unpacks a bundled plugin only once after it is installed.
CACHE = tempfile.TemporaryDirectory(prefix="survey")


@dataclass
class Job:
    file: Path
    function: str
    source: str

    @property
    def name(self) -> str:
        return f"{self.file.stem}.{self.function}"

    @property
    def peers(self) -> list[str]:
        if self.file.suffix == ".lua":
            return ["nvim"]
        return ["vim"] if self.file.stem.startswith("vim") else ["vim", "nvim"]

    def call(self, scale: int) -> str:
        if self.file.suffix == ".lua":
            return f"luaeval('dofile(_A).{self.function}({scale})', $JOBS)"
        return f"Job_{self.function}({scale})"


@dataclass
class Timing:
    seconds: float
    answer: str


def find_jobs() -> list[Job]:
    definition = re.compile(r"^(?:function Job_|def g:Job_|function jobs\.)(\w+).*?^end\w*$", re.M | re.S)
    files = sorted(JOBS.iterdir())
    return [Job(file, found[1], found[0]) for file in files for found in definition.finditer(file.read_text())]


def run_once(options: argparse.Namespace, editor: str, job: Job, scale: int) -> Timing:
    with tempfile.TemporaryDirectory(prefix="survey") as home:
        editors = Editors({editor: getattr(options, editor)}, Path(home))
        (editors.home / ".cache").symlink_to(CACHE.name)
        answer = editors.write("answer", "inf\n0\nno answer")
        settings = f"let [$JOBS, $STOCK, $CALL] = {json.dumps([str(job.file), options.stock, job.call(scale)])}"
        process = editors.start(editor, "-u", "NONE", "-n", "--cmd", settings, "-S", str(JOBS / "driver.vim"))
        try:
            process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        seconds, queued, text = answer.read_text().split("\n", 2)
        return Timing(float(seconds) - (float(queued) if options.cpu else 0), text.strip())


def measure(options: argparse.Namespace, kept: dict[str, list], editor: str, job: Job, scale: int) -> Timing:
    key = f"{editor} {scale} {options.cpu} {job.source}"
    if key in kept:
        return Timing(*kept[key])
    best = min((run_once(options, editor, job, scale) for _ in range(options.runs)), key=lambda run: run.seconds)
    if editor != "tenon" and options.keep:
        kept[key] = [best.seconds, best.answer]
        options.keep.write_text(json.dumps(kept))
    return best


def parse_options() -> argparse.Namespace:
    def program(name: str) -> str:
        return os.path.abspath(shutil.which(name) or name)

    stock = max(Path("/usr/share/vim").glob("vim[0-9]*"), default="")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", type=program)
    parser.add_argument("only", nargs="?", default="", help="a regular expression on the names of jobs")
    parser.add_argument("--vim", default="vim", type=program)
    parser.add_argument("--nvim", default="nvim", type=program)
    parser.add_argument("--stock", default=str(stock), help="a runtime folder of Vim's, for the jobs of stock.vim")
    parser.add_argument("--runs", type=int, default=2)
    parser.add_argument("--cpu", action="store_true", help="leave out the time spent waiting for a processor")
    parser.add_argument("--keep", type=Path, help="a file that keeps the peers' figures from one run to the next")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    kept = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    speedups: dict[str, float] = {}
    wrong: list[str] = []
    print(f"{'job':30} {'small':>7} {'large':>7} {'growth':>7}  milliseconds at the large size")
    for job in (job for job in find_jobs() if re.search(options.only, job.name)):
        editors = ["tenon", *job.peers]
        small, large = ({name: measure(options, kept, name, job, scale) for name in editors} for scale in SCALES)
        ratios = [min(size[peer].seconds for peer in job.peers) / size["tenon"].seconds for size in (small, large)]
        growth = large["tenon"].seconds / small["tenon"].seconds
        figures = "  ".join(f"{name} {large[name].seconds * 1e3:.1f}" for name in editors)
        answers = [large[peer].answer for peer in job.peers if math.isfinite(large[peer].seconds)]
        if large["tenon"].answer in answers:
            speedups[job.name] = ratios[1]
        else:
            wrong.append(job.name)
            figures += "  DIFFERS: " + " | ".join(large[name].answer[:70] for name in editors)
        print(f"{job.name:30} {ratios[0]:6.2f}x {ratios[1]:6.2f}x {growth:6.1f}x  {figures}", flush=True)

    slower = [name for name, speedup in speedups.items() if speedup < 1]
    if speedups:
        ranked = sorted(speedups, key=speedups.__getitem__)
        close = sum(speedup < 1.5 for speedup in speedups.values())
        print(f"{len(ranked)} jobs at the large size: geometric mean {geometric_mean(speedups.values()):.2f}x,",
              f"{close} under 1.5x, {len(slower)} slower than a peer")
        print(f"worst {ranked[0]} {speedups[ranked[0]]:.2f}x, best {ranked[-1]} {speedups[ranked[-1]]:.2f}x")
    if wrong:
        print("answers differ:", *wrong)
    return 1 if slower or wrong else 0


if __name__ == "__main__":
    sys.exit(main())
