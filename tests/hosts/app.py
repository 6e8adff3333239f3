"""The app on a desktop, with a sound server that has a microphone and speakers but no hardware."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from desktop import Desktop
from editor import AMBER, BRIGHT, GREEN, LOGO

RED = (0xFF, 0x7A, 0x73)
CHOSEN = (0x36, 0x3F, 0x4E)

# Places at the default size: points to click, and areas to watch.
TABS = {"Overview": (190, 23), "Practice": (262, 23), "Audio": (405, 23)}
START = (13, 50, 60, 24)
LEVEL = (905, 57, 76, 10)
TROUBLE = (20, 624, 110, 20)
READING = (20, 120, 400, 130)
NEEDLE = (80, 308, 545, 8)
NEWEST_TAKE = (22, 460, 680, 18)  # Above a warning.
MICROPHONE = (22, 174, 380, 26)
MEASURE = (22, 544, 84, 24)  # Likewise.
SWUNG = (935, 340)  # Likewise.


class SoundServer:
    """PulseAudio. The default input hears the speakers, and the microphone what is played to it."""

    def __init__(self, desktop: Desktop) -> None:
        self.desktop = desktop
        socket = desktop.home / "s"  # Short, as the path of a socket has to be.
        desktop.variables |= {
            "PULSE_SERVER": f"unix:{socket}",
            "XDG_RUNTIME_DIR": str(desktop.home),
        }
        modules = [
            f"native-protocol-unix socket={socket} auth-anonymous=1",
            "null-sink sink_name=speakers rate=48000 channels=2 norewinds=1",
        ]
        options = ["-n", "--exit-idle-time=-1", "--disable-shm", "--log-level=0"]
        desktop.start("pulseaudio", *options, *(f"--load=module-{it}" for it in modules))
        desktop.wait("the sound server", lambda: desktop.ask("pactl", "list", "short", "sinks"))
        self.plug_in()

    def plug_in(self) -> None:
        format = ["rate=44100", "channels=1", "norewinds=1"]
        names = ["sink_name=room", "sink_properties=device.description=Room"]
        self.module = self.desktop.ask("pactl", "load-module", "module-null-sink", *names, *format)
        assert self.module

    def unplug(self) -> None:
        self.desktop.ask("pactl", "unload-module", self.module)

    def play(self, wav: Path) -> Any:
        return self.desktop.start("paplay", "--device=room", wav)


class App:
    def __init__(self, desktop: Desktop, program: Path, *flags: object) -> None:
        self.desktop, self.folder = desktop, desktop.home / ".local/share/swingscope"
        self.program = desktop.start(program, *flags)
        self.window = desktop.window("^Swingscope$")
        desktop.wait("it to be drawn", lambda: self.count(AMBER, LOGO))
        desktop.activate(self.window)

    def count(self, colour: tuple[int, int, int], part: tuple[int, int, int, int]) -> int:
        area = self.desktop.area(self.window).part(*part)
        return int(self.desktop.matches(colour, area, slack=3 if colour == CHOSEN else 25).sum())

    def click(self, x: int, y: int, width: int = 0, height: int = 0) -> None:
        area = self.desktop.area(self.window)
        place = area.x + x + width // 2, area.y + y + height // 2
        self.desktop.xdotool("mousemove", *place, "click", 1)

    def show(self, tab: str) -> None:
        x, y = TABS[tab]
        self.click(x, y)
        self.desktop.wait(tab, lambda: self.count(CHOSEN, (x - 30, y - 10, 60, 4)) > 200)

    def choose_microphone(self) -> None:
        self.show("Audio")
        self.desktop.wait("the inputs", lambda: self.count((0xB9, 0xC2, 0xD0), MICROPHONE))
        self.click(*MICROPHONE)
        self.desktop.wait("the choice", lambda: self.count(CHOSEN, MICROPHONE) > 5000)

    def press_space(self) -> None:
        was_playing = self.is_playing()
        self.desktop.xdotool("key", "space")
        self.desktop.wait("the transport", lambda: self.is_playing() != was_playing)

    def is_playing(self) -> bool:
        return self.count(AMBER, START) > 500

    def hears_sound(self) -> bool:
        return self.count(GREEN, LEVEL) > 100

    def is_measuring(self) -> bool:
        return self.count(AMBER, READING) > 3000

    def percent(self) -> float:
        """Where the needle of the main reading stands on its scale."""
        area = self.desktop.area(self.window).part(*NEEDLE)
        columns = np.flatnonzero(self.desktop.matches(BRIGHT, area).any(axis=0))
        return float(45 + 33.5 * (columns.mean() + 0.5) / NEEDLE[2]) if len(columns) else 0.0

    def takes(self) -> list[Any]:
        journal = self.folder / "takes.jsonl"
        lines = journal.read_text().split("\n") if journal.exists() else []
        return [json.loads(line)["add"] for line in lines if line.endswith("}}")]

    def settings(self) -> Any:
        return json.loads((self.folder / "settings.json").read_text())
