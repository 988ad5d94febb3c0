"""Running tenon, Vim and Neovim alike: headless on a script, or in a pseudo-terminal."""

import contextlib
import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import termios
import time
from dataclasses import dataclass
from pathlib import Path

QUIET = 0.02  # a screen is finished when nothing more has come for this many seconds


@dataclass
class Editors:
    programs: dict[str, str]
    home: Path

    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        return inherited | {"HOME": str(self.home), "TERM": "xterm-256color", "LANG": "C.UTF-8"}

    def write(self, name: str, text: str) -> Path:
        path = self.home / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def start(self, editor: str, *arguments: str) -> subprocess.Popen[bytes]:
        screenless = ["-N", "--not-a-term"] if editor == "vim" else ["--headless"]
        return subprocess.Popen([self.programs[editor], *screenless, "-i", "NONE", *arguments], cwd=self.home, env=self.environment(),
                                stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def run(self, editor: str, script: Path) -> tuple[float, float, str]:
        """The seconds and peak megabytes of the whole process, and what it wrote to `answer`."""
        answer = self.write("answer", "")
        start = time.perf_counter()
        process = self.start(editor, "-u", "NONE", "-n", "-S", str(script), "-c", "qall!")
        usage = os.wait4(process.pid, 0)[2]
        process.returncode = 0
        return time.perf_counter() - start, usage.ru_maxrss / 1024, answer.read_text()


class Terminal:
    """An editor in a pseudo-terminal of 50 rows and 160 columns."""

    def __init__(self, editors: Editors, editor: str, *arguments: str) -> None:
        self.started = time.perf_counter()
        self.pid, self.master = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 160, 0, 0))
            os.chdir(editors.home)
            os.execvpe(editors.programs[editor], [editors.programs[editor], *arguments], editors.environment())

    def read(self, seconds: float) -> bytes:
        output = os.read(self.master, 1 << 16) if select.select([self.master], [], [], seconds)[0] else b""
        # Neovim waits for these answers, which any terminal gives.
        for question, answer in [(b"\x1b]11;?", b"\x1b]11;rgb:0000/0000/0000\x07"), (b"\x1b[5n", b"\x1b[0n"), (b"\x1b[c", b"\x1b[?62c")]:
            if question in output:
                os.write(self.master, answer)
        return output

    def seconds_until(self, text: bytes) -> float:
        """From the start of the process."""
        seen = b""
        while text not in seen:
            seen = seen[-len(text):] + (self.read(30) or exit(f"never saw {text!r}"))
        return time.perf_counter() - self.started

    def press(self, keys: bytes) -> float:
        """The seconds until the last byte of the screen that follows."""
        start = last = time.perf_counter()
        os.write(self.master, keys)
        while self.read(QUIET if last > start else 1):
            last = time.perf_counter()
        return last - start

    def cpu_ticks(self) -> int:
        return sum(map(int, Path(f"/proc/{self.pid}/stat").read_text().rsplit(")")[1].split()[11:13]))

    def wait(self) -> None:
        """Until the editor has ended by itself."""
        with contextlib.suppress(OSError):
            while self.read(30):
                pass
        self.close()

    def close(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.master)
