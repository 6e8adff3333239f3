#!/usr/bin/env python3
"""Stands in for `swingscope reswing`, so that the scorer measures the VST3 in DawDreamer.

It takes the scorer's call, and the bundle from $SWINGSCOPE_VST3.
"""

import argparse
import os
from pathlib import Path

import daw
import soundfile


def ratio(text: str) -> float:
    """Reads a ratio, or a percentage with its sign."""
    number = float(text.removesuffix("%"))
    return number / (100 - number) if text.endswith("%") else number


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["reswing"])
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--bpm", type=float, required=True)
    parser.add_argument("--first-beat", type=float, choices=[0.0])
    parser.add_argument("--grid", type=int, choices=[8, 16], default=0)
    parser.add_argument("--to", type=ratio, required=True)
    call = parser.parse_args()

    audio, rate = soundfile.read(call.input, dtype="float32", always_2d=True)
    settings = daw.reswing(call.to, grid=call.grid / 16)
    vst3 = Path(os.environ["SWINGSCOPE_VST3"])
    output, _ = daw.render(vst3, audio.T, rate, call.bpm, settings=settings)
    soundfile.write(call.output, output.T, rate, "FLOAT")


if __name__ == "__main__":
    main()
