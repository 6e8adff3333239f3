"""The app's own window and a real sound server, used as a new student would use them."""

import datetime
import subprocess
import time

import app as places
import numpy as np
import pytest
from app import AMBER, RED, App, SoundServer
from desktop import work_of


def test_a_take_on_a_mono_microphone_is_read_and_survives_a_kill(desktop, program, drums):
    wav, _ = drums(1.6, (120, 150))  # It outlasts any wait.
    server, app = SoundServer(desktop), App(desktop, program)
    desktop.wait("the warning of silence", lambda: app.count(AMBER, places.TROUBLE))
    server.play(wav)
    app.choose_microphone()
    desktop.wait("the level", app.hears_sound)
    desktop.wait("the warning to go", lambda: not app.count(AMBER, places.TROUBLE))
    app.show("Overview")
    desktop.wait("a reading", app.is_measuring)
    app.press_space()
    time.sleep(12)  # The take.
    assert app.percent() == pytest.approx(61.5, abs=0.5)
    app.press_space()
    take = desktop.wait("the take", lambda: [it for it in app.takes() if it["hit_ticks"]])[0]
    desktop.end(app.program)
    assert (take["ratio"], take["tempo"]) == pytest.approx((1.6, 120), abs=0.03)
    assert abs(datetime.datetime.fromisoformat(take["date"]) - datetime.datetime.now()).days <= 1

    server.unplug()
    app = App(desktop, program)
    app.show("Practice")
    desktop.wait("the take's row", lambda: app.count((0xF0, 0xF3, 0xF7), places.NEWEST_TAKE))
    assert take in app.takes()
    assert app.settings()["setup"]["input"] == "Monitor of Room"


def test_it_goes_on_when_its_input_is_back_and_draws_nothing_while_hidden(desktop, program, drums):
    wav, _ = drums(1.6, (120, 150))
    server = SoundServer(desktop)
    app = App(desktop, program, "--input-device", "Monitor of Room")
    app.show("Overview")
    player = server.play(wav)
    desktop.wait("a reading", app.is_measuring)
    desktop.end(player)
    server.unplug()
    desktop.wait("the input to be missed", lambda: app.count(RED, places.TROUBLE))
    desktop.wait("the reading to be held", lambda: not app.is_measuring())
    server.plug_in()
    server.play(wav)
    desktop.wait("the reading to go on", lambda: app.is_measuring() and app.hears_sound())

    desktop.xdotool("windowminimize", app.window)
    desktop.wait_until_nothing_is_drawn(app.program)
    desktop.activate(app.window)
    desktop.wait("the window to be back", app.is_measuring)
    time.sleep(1)
    drawn = work_of(app.program, "llvmpipe")
    desktop.wait("it to draw on", lambda: work_of(app.program, "llvmpipe") != drawn)


def test_its_own_click_is_timed_warned_of_and_heard_on_the_beat(desktop, program):
    SoundServer(desktop)
    app = App(desktop, program)
    desktop.wait("the warning of silence", lambda: app.count(AMBER, places.TROUBLE))
    app.click(*places.SWUNG)
    app.show("Audio")
    desktop.wait("the devices", lambda: app.count((0xF0, 0xF3, 0xF7), places.MEASURE))
    app.click(*places.MEASURE)
    [(_, extra_s)] = desktop.wait("the round trip", lambda: app.settings()["round_trips"])
    assert abs(extra_s) < 0.1

    app.show("Overview")
    app.press_space()
    desktop.wait("a reading", app.is_measuring)
    time.sleep(10)  # The take.
    assert app.count(AMBER, places.TROUBLE), "it warns of the click"
    app.press_space()
    take = desktop.wait("the take", app.takes)[-1]
    late_ms = (np.array(take["hit_ticks"]) / 9600 + 0.5) % 1 * 500 - 250
    assert take["ratio"] == pytest.approx(2, abs=0.05)
    assert np.median(late_ms[np.abs(late_ms) < 80]) == pytest.approx(0, abs=5)


def test_it_starts_without_jack_or_any_sound_and_lists_the_devices_for_a_wrong_name(
    desktop, program
):
    assert "libjack" not in desktop.ask("ldd", program)
    app = App(desktop, program, "--backend", "dummy")
    desktop.wait("it to say so", lambda: app.count(RED, places.TROUBLE))
    SoundServer(desktop)
    call = [program, "--input-device", "Tuba"]
    done = subprocess.run(call, env=desktop.variables, capture_output=True, text=True)
    assert done.returncode == 1 and "Monitor of Room" in done.stderr
