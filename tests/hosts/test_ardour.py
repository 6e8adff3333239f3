"""Ardour, headless: a drum track through the VST3, across a tempo change, exported."""

import base64
import os
import shutil
import subprocess
import time
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import pytest
import soundfile
from conftest import RATE
from scipy import signal

LIBRARIES = Path("/usr/lib/ardour7")
SECTIONS = [(100, 4), (133, 4)]  # As in create.lua.
SUPERCLOCKS = 282_240_000 // RATE

pytestmark = pytest.mark.skipif(
    not LIBRARIES.exists() and not os.environ.get("CI"), reason="Ardour 7 is not installed"
)


def put_audio_on_every_track(root, folder, wav, frames):
    """Ardour's Lua cannot import a file without the GUI, so this edits the session's XML."""
    shutil.copy(wav, folder / "interchange/session/audiofiles")
    length = frames * SUPERCLOCKS
    root.set("id-counter", "10000")
    source = {"name": wav.name, "type": "audio", "flags": "", "id": "9000", "channel": "0"}
    xml.SubElement(root.find("Sources"), "Source", source, origin="")
    for number, playlist in enumerate(root.find("Playlists"), 9001):
        region = {"name": f"drums{number}", "id": str(number), "type": "audio", "channels": "1"}
        region |= {"source-0": "9000", "master-source-0": "9000", "fade-in-active": "0"}
        xml.SubElement(playlist, "Region", region, start="a0", length=f"a{length}@a0")
    whole = {"id": "9100", "name": "session", "flags": "IsSessionRange", "locked": "0"}
    xml.SubElement(root.find("Locations"), "Location", whole, start="a0", end=f"a{length}")


def switch_to_reswing(root):
    """Ardour leaves parameters that cannot be automated to the editor, so this edits the state."""
    chunk = root.find(".//vst3/chunk")
    before = base64.b64decode(chunk.text)
    # The chunk holds its own offsets, so what one value gains in length another gives up.
    after = before.replace(b'{"string":"meter"}', b'{"string":"reswing"}').replace(b"120.0", b"120")
    assert after != before and len(after) == len(before)
    chunk.text = base64.b64encode(after).decode()


def export(vst3, wav, frames, home):
    def run(*call, check=True, **variables):
        variables |= {"HOME": str(home), "PATH": os.environ["PATH"]}
        subprocess.run(call, env=variables, check=check, timeout=300)

    def script(name, product):
        """Ardour 7.3 crashes at about one exit in five, with no plugin in the session too. So a
        script says when its work is done, and is run again if it did not get that far."""
        done = home / f"{name}.done"
        for _ in range(3):
            run("rm", "-rf", product)
            lua = Path(__file__).with_name(f"{name}.lua")
            run("ardour7-lua", lua, check=False, SESSION_DIR=str(folder), DONE=str(done))
            if done.exists():
                return
        pytest.fail(f"Ardour never finished {name}.lua")

    installed = shutil.copytree(vst3, home / ".vst3" / vst3.name)
    time.sleep(1.5)  # Ardour distrusts a scan that is not newer than the plugin by a second.
    run(LIBRARIES / "ardour-vst3-scanner", "-f", installed, LD_LIBRARY_PATH=str(LIBRARIES))
    folder = home / "session"
    script("create", folder)
    session = xml.parse(folder / "session.ardour")
    put_audio_on_every_track(session.getroot(), folder, wav, frames)
    switch_to_reswing(session.getroot())
    session.write(folder / "session.ardour", encoding="UTF-8", xml_declaration=True)
    script("export", home / "export.wav")
    return soundfile.read(home / "export.wav")[0].T


def shift_ms(plain, swung, at_s):
    """How much later the attack at `at_s` in the plain track comes in the swung one."""
    start, attack = round(at_s * RATE), RATE // 100
    wanted, heard = np.diff(plain[start:][:attack]), np.diff(swung[start - attack :][: RATE // 6])
    return 1000 * (signal.correlate(heard, wanted, "valid").argmax() - attack) / RATE


def test_hits_land_at_the_target_in_time_with_an_unprocessed_track(vst3, drums, tmp_path):
    wav, audio = drums(1.0, *SECTIONS)
    plain, swung = export(vst3, wav, len(audio), tmp_path)
    first_hit = slice(RATE // 100, RATE // 10)
    for track in [plain, swung]:
        assert np.allclose(track[first_hit], audio[first_hit], atol=1e-3)

    quarters_s = np.concatenate([[60 / bpm] * 4 * bars for bpm, bars in SECTIONS])
    beats_s = np.cumsum(quarters_s) - quarters_s
    for beat_s, quarter_s in zip(beats_s, quarters_s, strict=True):
        if beat_s > 0:
            assert shift_ms(plain, swung, beat_s) == 0
        # Ardour tells the plugin of a new tempo one latency late.
        slack_ms = 5 if beat_s == beats_s[16] else 0.5
        late_ms = shift_ms(plain, swung, beat_s + quarter_s / 2)
        assert late_ms == pytest.approx(1000 * quarter_s * (2 / 3 - 1 / 2), abs=slack_ms)
