"""An X screen with a window manager, and a user's hands and eyes."""

import itertools
import os
import signal
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT = 1600, 1300
PATIENCE_S = 120
"""Only something that will never happen takes this long."""
FIRST_DISPLAY = 21

T = TypeVar("T")
Colour = tuple[int, int, int]


@dataclass(frozen=True)
class Area:
    x: int
    y: int
    width: int
    height: int

    def part(self, x: int, y: int, width: int, height: int) -> "Area":
        return Area(self.x + x, self.y + y, width, height)


SCREEN = Area(0, 0, WIDTH, HEIGHT)


class Desktop:
    """Runs programs with `home` as theirs, and ends them all. If one ends by itself, waits fail."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self.programs: list[subprocess.Popen[bytes]] = []
        is_free = (
            n for n in itertools.count(FIRST_DISPLAY) if not Path(f"/tmp/.X{n}-lock").exists()
        )
        self.display = f":{next(is_free)}"
        self.variables = {"HOME": str(home), "PATH": os.environ["PATH"], "DISPLAY": self.display}

    def __enter__(self) -> Self:
        screen = ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", self.home]
        self.start("Xvfb", self.display, "-noreset", "-nocursor", *screen)
        try:
            self.wait("the screen", lambda: self.xdotool("getmouselocation"))
            self.start("openbox")
            self.wait("the window manager", lambda: self.xdotool("get_num_desktops"))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        screen, *others = self.programs
        if self._picture.exists():
            (self.home / "screen.xwd").write_bytes(self._picture.read_bytes())
        for program in reversed(others):
            self.end(program)
        screen.terminate()
        screen.wait()

    def start(self, *call: object, **variables: str) -> subprocess.Popen[bytes]:
        words = [str(word) for word in call]
        program = subprocess.Popen(words, env=self.variables | variables, start_new_session=True)
        self.programs.append(program)
        return program

    def end(self, program: subprocess.Popen[bytes]) -> None:
        """Ends `program` and its children at once."""
        self.programs.remove(program)
        if program.poll() is None:
            os.killpg(program.pid, signal.SIGKILL)
        program.wait()

    def wait(self, what: str, look: Callable[[], T | None]) -> T:
        """Looks until there is something to see. It does nothing, so repeats nothing."""
        deadline = time.monotonic() + PATIENCE_S
        while True:
            seen = look()
            for program in self.programs:
                assert program.poll() is None, f"{program!r} ended while waiting for {what}"
            if seen:
                return seen
            assert time.monotonic() < deadline, f"waited in vain for {what}; see {self.home}"
            time.sleep(0.1)

    def wait_until_nothing_is_drawn(self, program: subprocess.Popen[bytes]) -> None:
        """The software renderer's threads run only to draw."""

        def has_rested() -> bool:
            before = work_of(program, "llvmpipe")
            time.sleep(1)
            return work_of(program, "llvmpipe") == before

        self.wait("the drawing to stop", has_rested)

    def xdotool(self, *words: object) -> str:
        return self.ask("xdotool", *words)

    def ask(self, *call: object) -> str:
        """What a command prints, which is nothing if it fails."""
        words = [str(word) for word in call]
        done = subprocess.run(words, env=self.variables, capture_output=True, text=True)
        return done.stdout.strip() if done.returncode == 0 else ""

    def find(self, title: str) -> str:
        """The visible window whose title matches this pattern, or nothing."""
        return self.xdotool("search", "--onlyvisible", "--name", title).partition("\n")[0]

    def window(self, title: str) -> str:
        return self.wait(f"the window {title}", lambda: self.find(title))

    def focus(self) -> str:
        return self.xdotool("getwindowfocus", "-f")

    def activate(self, window: str) -> None:
        self.xdotool("windowactivate", window)
        self.wait("the window to be active", lambda: self.xdotool("getwindowfocus") == window)

    def area(self, window: str) -> Area:
        lines = self.ask("xwininfo", "-id", window).splitlines()
        facts = dict(line.strip().split(":", 1) for line in lines if ":" in line)
        names = ["Absolute upper-left X", "Absolute upper-left Y", "Width", "Height"]
        return Area(*(int(facts[name]) for name in names))

    def matches(self, colour: Colour, area: Area = SCREEN, slack: int = 3) -> NDArray[np.bool_]:
        """Which pixels of `area` have this colour."""
        data = np.fromfile(self._picture, np.uint8)[-4 * WIDTH * HEIGHT :]
        pixels = data.reshape(HEIGHT, WIDTH, 4)[area.y :, area.x :, 2::-1]
        distance = np.abs(pixels[: area.height, : area.width].astype(np.int16) - colour)
        return np.asarray(distance.max(axis=2) <= slack)

    @property
    def _picture(self) -> Path:
        return self.home / "Xvfb_screen0"


def work_of(program: subprocess.Popen[bytes], name: str = "") -> list[float]:
    """The seconds that each thread of `program` whose name starts with `name` has run so far."""
    work = []
    for thread in Path(f"/proc/{program.pid}/task").iterdir():
        try:
            if (thread / "comm").read_text().startswith(name):
                work.append(int((thread / "schedstat").read_text().split()[0]) / 1e9)
        except (FileNotFoundError, ProcessLookupError):
            continue  # It has just ended.
    return work
