"""Ardour's own window, used by mouse and keys as a new user would use it."""

import os

import ardour
import mido
import numpy as np
import pytest
import soundfile
from ardour import Ardour
from conftest import RATE
from desktop import work_of
from editor import EXPORT_GROOVE, GROOVE, LOAD, LOAD_GROOVE, TONAL
from scipy import signal

SECTIONS = [(100, 4), (133, 4)]  # As in create.lua.

pytestmark = pytest.mark.skipif(
    not ardour.LIBRARIES.exists() and not os.environ.get("CI"), reason="Ardour 7 is not installed"
)


def shift_ms(plain, swung, at_s):
    """How much later the attack at `at_s` in the plain track comes in the swung one."""
    start, attack = round(at_s * RATE), RATE // 100
    wanted, early = np.diff(plain[start:][:attack]), 2 * attack
    heard = np.diff(swung[start - early :][: RATE // 6])
    return 1000 * (signal.correlate(heard, wanted, "valid").argmax() - early) / RATE


def assert_hits_land(export, eighths, ratio, played=1.0):
    """On-beats are in time with the plain track, and off-beats move from `played` to `ratio`."""
    plain, swung = soundfile.read(export)[0].T
    first_hit = slice(RATE // 100, RATE // 10)
    assert plain[first_hit].std() > 0.01
    assert np.allclose(swung[first_hit], plain[first_hit], atol=1e-3)

    bar_s = 0.0
    for bar, quarter_s in enumerate(60 / bpm for bpm, bars in SECTIONS for _ in range(bars)):
        for eighth in range(bar == 0, eighths):
            due_ms = eighth % 2 * 1000 * quarter_s * (ratio / (1 + ratio) - played / (1 + played))
            # Ardour tells the plugin of a new tempo one latency late.
            slack_ms = eighth % 2 * (5 if (bar, eighth) == (4, 1) else 0.5)
            late_ms = shift_ms(plain, swung, bar_s + eighth * quarter_s / 2)
            assert late_ms == pytest.approx(due_ms, abs=slack_ms), f"bar {bar}, eighth {eighth}"
        bar_s += eighths * quarter_s / 2


@pytest.mark.parametrize("eighths", [8, 7], ids=["4/4", "7/8"])
def test_a_reswing_set_by_hand_is_saved_reopened_and_exported(desktop, vst3, drums, eighths):
    ardour.install(desktop, vst3)
    wav, _ = drums(1.0, *SECTIONS, eighths=eighths)
    session = ardour.create_session(desktop, wav, eighths)

    daw = Ardour(desktop, session)
    editor = daw.open_editor()
    editor.choose_reswing()
    editor.type_target("1.6")
    desktop.xdotool("key", "space")
    desktop.wait("the drums to be measured", editor.is_measuring)
    desktop.xdotool("key", "space")
    desktop.wait("the playing to stop", lambda: not editor.is_measuring())
    editor.drag_grip_to((1120, 740))
    editor.drag_grip_to((860, 600))
    daw.close_editor()
    daw.save()
    daw.stop()

    daw = Ardour(desktop, session)
    daw.open_editor((860, 600))
    daw.close_editor()
    export = daw.export()
    daw.remove_plugin()
    assert_hits_land(export, eighths, 1.6)


def test_a_lock_made_by_hand_is_exported_as_tonal_material(desktop, vst3, drums):
    ardour.install(desktop, vst3)
    wav, _ = drums(1.0, *SECTIONS)
    daw = Ardour(desktop, ardour.create_session(desktop, wav, 8))
    editor = daw.open_editor()
    editor.choose_reswing()
    editor.click(*TONAL)
    editor.type_target("1.6")
    desktop.xdotool("key", "space")
    desktop.wait("the output to be measured", editor.is_measuring_output)
    editor.lock()
    desktop.xdotool("key", "space")
    desktop.wait("the playing to stop", lambda: not editor.is_measuring())
    daw.close_editor()
    daw.save()
    # What is locked depends on when Lock is pressed: here, after as few as two off-beats.
    played = daw.saved("Played")
    assert (daw.saved("From"), played) == (1, pytest.approx(1, abs=0.01))
    assert_hits_land(daw.export(), 8, 1.6, played)


def choose_file(desktop, title, name):
    desktop.activate(desktop.window(title))
    # GTK drops keys while it opens the field for a path, and while it completes one.
    desktop.xdotool("sleep", 2, "key", "ctrl+l", "sleep", 2, "key", "ctrl+a")
    desktop.xdotool("type", "--delay", 300, f"~/{name}")
    desktop.xdotool("sleep", 1, "key", "Return")
    desktop.wait("the dialog to close", lambda: not desktop.find(title))


def test_a_loaded_groove_is_exported_and_sent_to_a_track_that_keeps_it(desktop, vst3, drums):
    ardour.install(desktop, vst3)
    wav, plain = drums(1.0, *SECTIONS)
    places = [0, 0.6, 1.03, 1.55, 2, 2.64, 2.98, 3.58]
    header = "Version: 1\nNumber of beats in groove: 4\nGroove: 8 positions\n"
    (desktop.home / "g.rgt").write_text(header + "".join(f"{place} 0.5\n" for place in places))
    session = ardour.create_session(desktop, wav, 8, on_both=True)

    daw = Ardour(desktop, session)
    editor = daw.open_editor()
    editor.choose_reswing()
    editor.click(*GROOVE)
    editor.push(LOAD_GROOVE)
    choose_file(desktop, "^Load a groove$", "g.rgt")
    desktop.wait("the groove", editor.shows_groove)
    editor.push(EXPORT_GROOVE)
    choose_file(desktop, "^Export the groove$", "g.mid")
    desktop.wait("the export", editor.says_done)
    editor.click(975, 602)  # It dismisses that.
    desktop.wait("the notice to go", lambda: not editor.says_done())
    editor.send_to_all()
    daw.close_editor()
    daw.save()
    at_once = soundfile.read(daw.export())[0].T
    daw.stop()
    (session / "export/session.wav").unlink()
    reopened = soundfile.read(Ardour(desktop, session).export())[0].T

    for track in [*at_once, *reopened]:
        for step in range(1, 31):
            due_ms = 600 * (places[step % 8] - step % 8 / 2)
            assert shift_ms(plain, track, 0.3 * step) == pytest.approx(due_ms, abs=1), step

    clip = mido.MidiFile(desktop.home / "g.mid")
    ticks = np.cumsum([message.time for message in clip.tracks[0]])
    is_struck = [message.type == "note_on" for message in clip.tracks[0]]
    assert (clip.type, clip.ticks_per_beat, ticks[-1]) == (0, 960, 3840)
    assert list(ticks[is_struck]) == [round(960 * place) for place in places]


def test_drawing_rests_changes_are_marked_and_dialogs_have_a_parent(desktop, vst3, drums):
    ardour.install(desktop, vst3)
    wav, _ = drums(1.5, (100, 4), (133, 120))  # It outlasts any wait.
    daw = Ardour(desktop, ardour.create_session(desktop, wav, 8))
    editor = daw.open_editor()
    desktop.wait_until_nothing_is_drawn(daw.program)
    idle = work_of(daw.program, "llvmpipe")
    editor.choose_reswing()
    desktop.wait("the keys to go back to Ardour", lambda: not editor.has_keys())
    desktop.xdotool("key", "space")
    desktop.wait("the drums to be measured", editor.is_measuring)
    assert work_of(daw.program, "llvmpipe") != idle
    daw.close_editor()
    desktop.wait_until_nothing_is_drawn(daw.program)

    editor = daw.open_editor()
    daw.save()
    desktop.activate(desktop.window(ardour.PLUGIN_WINDOW))
    editor.choose_practice()
    desktop.wait("the session to be marked as changed", daw.is_modified)

    editor.click(*LOAD)
    dialog = desktop.window("^Load a reference$")
    frame = f"# {int(desktop.window(ardour.PLUGIN_WINDOW)):#x}"
    question = ["xprop", "-id", dialog, "WM_TRANSIENT_FOR"]
    desktop.wait("the dialog to get its parent", lambda: desktop.ask(*question).endswith(frame))
