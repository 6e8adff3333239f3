"""DawDreamer and pedalboard."""

import json
import sys
from pathlib import Path

import daw
import numpy as np
import pedalboard
import pytest
import soundfile
from conftest import RATE
from editor import Editor


def noise(channels):
    return np.random.default_rng(1).uniform(-1, 1, (channels, RATE)).astype("float32")


@pytest.mark.parametrize("channels", [1, 2])
def test_the_meter_nulls_in_dawdreamer(vst3, channels):
    output, latency = daw.render(vst3, noise(channels), RATE, 120)
    assert latency == 0
    assert np.array_equal(output, noise(channels))


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("mode", ["Meter", "Re-swing", "Re-swing live"])
def test_every_mode_nulls_in_pedalboard_whose_transport_is_stopped(vst3, channels, mode):
    plugin = pedalboard.load_plugin(str(vst3))
    plugin.mode = mode
    assert np.array_equal(plugin(noise(channels), RATE), noise(channels))


@pytest.mark.parametrize("material", ["drums", "tonal"])
def test_a_lock_in_dawdreamer_is_the_commands_at_any_block_size(
    vst3, command, drums, tmp_path, material
):
    source, audio = drums(1.25, (133, 6))
    by_command = tmp_path / "command.wav"
    lock = ["--from", 1.25, "--grid", 8, "--offset", 0, "--material", material]
    command("reswing", source, by_command, "--bpm", 133, "--first-beat", 0, "--to", 2.25, *lock)
    expected = soundfile.read(by_command, dtype="float32")[0]
    assert json.loads(command("analyze", by_command, "--bpm", 133, "--json"))["ratio"] == (
        pytest.approx(2.25, abs=0.02)
    )
    settings = daw.locked(1.25, 2.25) | {"Material": float(material == "tonal")}
    for block in [64, 1000]:
        output, latency = daw.render(vst3, audio[None], RATE, 133, block, settings)
        assert 0 < latency <= 0.3 * RATE
        # The command knows that the file is a loop, and the plugin does not.
        inside = slice(RATE // 10, -RATE // 5)
        assert np.array_equal(output[0, inside], expected[inside])


def test_in_dawdreamers_window_the_grip_goes_all_the_way_and_edits_need_no_audio(desktop, vst3):
    show = "import sys, daw; daw.show_editor(sys.argv[1])"
    desktop.start(sys.executable, "-B", "-c", show, vst3, PYTHONPATH=str(Path(__file__).parent))
    editor = Editor(desktop)
    editor.choose_reswing()
    editor.drag_grip_to((1150, 760))
    editor.drag_grip_to((840, 580))
