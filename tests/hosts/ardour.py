"""Ardour 7.3's own window, on a session with drums on two tracks and Swingscope on one of them."""

import shutil
import subprocess
import time
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import soundfile
from desktop import Desktop, work_of
from editor import DEFAULT_SIZE, Editor

LIBRARIES = Path("/usr/lib/ardour7")
SUPERCLOCKS_PER_S = 282_240_000
PLUGIN_BUTTON = (105, 49, 49)
"""The colour across the middle of a plugin in a mixer strip."""
CLOCK = (120, 205, 47)
PLUGIN_WINDOW = "^swung: Swingscope"

PREFERENCES = {
    # The questions of a first run and of a first export have been answered.
    ".a7": "",
    ".nevernag": "",
    "instant.xml": "<instant><no-memory-warning/></instant>",
    "config": """<Ardour>
        <Config>
          <Option name="try-autostart-engine" value="1"/>
          <Option name="hide-dummy-backend" value="0"/>
          <!-- With a backup on disk, the start after a kill would ask whether to recover. -->
          <Option name="periodic-safety-backups" value="0"/>
        </Config>
        <Extra><AudioMIDISetup><EngineStates>
          <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device=""
            output-device="" sample-rate="44100" buffer-size="1024" n-periods="0" input-latency="0"
            output-latency="0" lm-input="" lm-output="" active="1" use-buffered-io="0"
            midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
        </EngineStates></AudioMIDISetup></Extra>
      </Ardour>""",
}


def install(desktop: Desktop, vst3: Path) -> None:
    installed = shutil.copytree(vst3, desktop.home / ".vst3" / vst3.name)
    time.sleep(1.5)  # Ardour distrusts a scan that is not newer than the plugin by a second.
    variables = desktop.variables | {"LD_LIBRARY_PATH": str(LIBRARIES)}
    subprocess.run([LIBRARIES / "ardour-vst3-scanner", "-f", installed], env=variables, check=True)
    _set_preferences(desktop)


def _set_preferences(desktop: Desktop) -> None:
    folder = desktop.home / ".config/ardour7"
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    for name, text in PREFERENCES.items():
        (folder / name).write_text(text)


def create_session(desktop: Desktop, drums: Path, eighths: int, on_both: bool = False) -> Path:
    """Runs create.lua. The plugin is left as it was inserted."""
    folder, done = desktop.home / "session", desktop.home / "created"
    variables = {"SESSION_DIR": str(folder), "DONE": str(done), "EIGHTHS": str(eighths)}
    variables["ON_BOTH"] = str(on_both)
    script = desktop.start("ardour7-lua", Path(__file__).with_name("create.lua"), **variables)
    desktop.wait("the new session", done.exists)
    desktop.end(script)
    _put_on_every_track(drums, folder)
    return folder


def _put_on_every_track(wav: Path, folder: Path) -> None:
    """Ardour's Lua cannot import a file without the GUI, so this adds regions to the XML."""
    shutil.copy(wav, folder / "interchange/session/audiofiles")
    sound = soundfile.info(wav)
    length = sound.frames * SUPERCLOCKS_PER_S // sound.samplerate
    session = xml.parse(folder / "session.ardour")
    session.getroot().set("id-counter", "10000")
    parts = {part.tag: part for part in session.getroot()}
    source = {"name": wav.name, "type": "audio", "flags": "", "id": "9000", "channel": "0"}
    xml.SubElement(parts["Sources"], "Source", source, origin="")
    for number, playlist in enumerate(parts["Playlists"], 9001):
        region = {"name": f"drums{number}", "id": str(number), "type": "audio", "channels": "1"}
        region |= {"source-0": "9000", "master-source-0": "9000", "fade-in-active": "0"}
        xml.SubElement(playlist, "Region", region, start="a0", length=f"a{length}@a0")
    whole = {"id": "9100", "name": "session", "flags": "IsSessionRange", "locked": "0"}
    xml.SubElement(parts["Locations"], "Location", whole, start="a0", end=f"a{length}")
    session.write(folder / "session.ardour", encoding="UTF-8", xml_declaration=True)


class Ardour:
    """A running Ardour. If it crashes, the next thing that is waited for fails."""

    def __init__(self, desktop: Desktop, session: Path) -> None:
        self.desktop, self.session = desktop, session
        # After a save, Ardour goes on rewriting its layout and preferences in place, so `stop` can
        # leave them empty. The session's own file, which holds the plugin, is replaced whole.
        _set_preferences(desktop)
        (session / "instant.xml").write_text('<instant><Main current-tab="mixer"/></instant>')
        self.program = desktop.start("ardour", "--no-splash", "-n", session / "session.ardour")
        self.window = desktop.window("session - Ardour$")
        desktop.wait("the session to load", lambda: desktop.matches(CLOCK).sum() > 100)

    def open_editor(self, size: tuple[int, int] = DEFAULT_SIZE) -> Editor:
        self._point_at_plugin()
        self.desktop.xdotool("click", "--repeat", 2, "--delay", 20, 1)
        return Editor(self.desktop, size)

    def close_editor(self) -> None:
        self.desktop.activate(self.desktop.window(PLUGIN_WINDOW))
        self.desktop.xdotool("key", "alt+F4")
        self.desktop.wait("the editor to close", lambda: not self.desktop.find(PLUGIN_WINDOW))

    def press(self, key: str) -> None:
        """Presses `key` in the main window."""
        self.desktop.activate(self.window)
        self.desktop.xdotool("key", key)

    def is_modified(self) -> bool:
        return self.desktop.xdotool("getwindowname", self.window).startswith("*")

    def save(self) -> None:
        self._write_session()
        self.desktop.wait("the title to lose its star", lambda: not self.is_modified())

    def saved(self, parameter: str) -> float:
        """The value of one of the plugin's parameters at the last save."""
        session = xml.parse(self.session / "session.ardour")
        [control] = session.findall(f".//Processor/Controllable[@name='{parameter}']")
        return float(control.attrib["value"])

    def _write_session(self) -> None:
        file = self.session / "session.ardour"
        before = file.stat().st_mtime_ns
        self.press("ctrl+s")
        self.desktop.wait("the save", lambda: file.stat().st_mtime_ns > before)

    def export(self) -> Path:
        self.press("ctrl+e")
        self.desktop.activate(self.desktop.window("^Quick Audio Export$"))
        self.desktop.xdotool("key", "alt+e")
        self.desktop.wait("the export", lambda: not self.desktop.find("^Quick Audio Export$"))
        return self.session / "export/session.wav"

    def remove_plugin(self) -> None:
        self.desktop.activate(self.window)
        self._point_at_plugin()
        self.desktop.xdotool("click", 1, "key", "Delete")
        self.desktop.wait(
            "the plugin's threads to end", lambda: not work_of(self.program, "swingscope")
        )
        self._write_session()  # Only an Ardour that has survived can.

    def stop(self) -> None:
        """Ardour 7.3 crashes at about one exit in five by itself, so it is not left to exit."""
        assert self.program.poll() is None
        self.desktop.end(self.program)

    def _point_at_plugin(self) -> None:
        def find() -> tuple[int, int] | None:
            matches = self.desktop.matches(PLUGIN_BUTTON)
            rows = np.flatnonzero(matches.sum(axis=1) > 40)
            # The swung track is on the right.
            return (int(np.flatnonzero(matches[rows[0]])[-30]), int(rows[0])) if len(rows) else None

        self.desktop.xdotool("mousemove", 0, 0)  # Under the pointer it has another colour.
        self.desktop.xdotool("mousemove", *self.desktop.wait("the plugin in the mixer", find))
