"""The app's cost in real time: bench_app.py APP DRUMS.wav. `cargo xtask bench app` runs it."""

import json
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from app import App, SoundServer
from desktop import Desktop, work_of

SETTLING_S, MEASURED_S = 6, 16


def write_takes(folder: Path, count: int) -> None:
    """A journal of takes of full length, four hours apart."""
    take = {"number": 0, "duration_s": 60, "tempo": 120, "grid": "1/8", "ratio": 1.6}
    take |= {"spread_ms": 5, "in_zone": 0.5, "hit_ticks": list(range(0, 256 * 4800, 4800))}
    dates = (datetime.now() - timedelta(hours=4 * (count - n)) for n in range(count))
    lines = (json.dumps({"version": 1, "add": take | {"date": it.isoformat()}}) for it in dates)
    folder.mkdir(parents=True)
    (folder / "takes.jsonl").write_text("\n".join(lines))


def report(app: App, window: str) -> None:
    time.sleep(SETTLING_S)
    before_s = [sum(work_of(app.program, name)) for name in ("", "llvmpipe")]
    time.sleep(MEASURED_S)
    after_s = [sum(work_of(app.program, name)) for name in ("", "llvmpipe")]
    whole, drawing = (100 * (b - a) / MEASURED_S for a, b in zip(before_s, after_s, strict=True))
    print(f"| {window} | {whole:.1f} % | {drawing:.1f} % |")


def main(program: Path, drums: Path) -> None:
    with tempfile.TemporaryDirectory() as home, Desktop(Path(home)) as desktop:
        write_takes(desktop.home / ".local/share/swingscope", 10_000)
        SoundServer(desktop).play(drums)
        start_s = time.monotonic()
        app = App(desktop, program, "--input-device", "Monitor of Room")
        print(f"With 10,000 takes, it is drawn after {time.monotonic() - start_s:.1f} s.\n")
        print("| Window | All threads | The renderer's |\n| --- | --- | --- |")
        app.show("Overview")
        desktop.wait("a reading", app.is_measuring)
        report(app, "Overview")
        app.show("Practice")
        report(app, "Practice")
        desktop.xdotool("windowminimize", app.window)
        report(app, "Hidden")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
