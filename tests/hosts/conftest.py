"""The app, and the VST3 in other hosts. First run: cargo xtask bundle swingscope --release"""

import json
import subprocess
from pathlib import Path

import pytest
import soundfile
from desktop import Desktop

ROOT = Path(__file__).resolve().parents[2]
RATE = 44_100


def cargo(*args):
    done = subprocess.run(["cargo", *map(str, args)], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    return done.stdout


@pytest.fixture(scope="session")
def target():
    return json.loads(cargo("metadata", "--format-version=1", "--no-deps"))["target_directory"]


@pytest.fixture(scope="session")
def program(target):
    """The app."""
    cargo("xtask", "app", "--version")
    return Path(target, "release", "swingscope-app")


@pytest.fixture(scope="session")
def vst3(target):
    bundle = Path(target, "bundled", "Swingscope.vst3")
    assert bundle.exists(), __doc__
    return bundle


@pytest.fixture(scope="session")
def command():
    """Runs the `swingscope` command and returns what it prints."""
    return lambda *args: cargo("run", "--quiet", "--release", "--", *args)


@pytest.fixture
def drums(tmp_path):
    """Makes a mono file of the project's own drums from (BPM, bars) sections, and its samples."""

    def make(ratio, *sections, eighths=8):
        path = tmp_path / "drums.wav"
        parts = [f"{bpm}x{bars}" for bpm, bars in sections]
        example = ["--package", "swingscope-tests", "--example", "drums"]
        cargo("run", "--quiet", *example, path, ratio, eighths, *parts)
        return path, soundfile.read(path, dtype="float32")[0]

    return make


@pytest.fixture
def desktop(tmp_path):
    """A screen of its own, whose last picture is left in the test's folder as screen.xwd."""
    with Desktop(tmp_path) as desktop:
        yield desktop
