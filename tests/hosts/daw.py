"""DawDreamer with Swingscope on a track."""

from pathlib import Path

import dawdreamer
import numpy as np
from numpy.typing import NDArray

Audio = NDArray[np.float32]
"""A row for each channel."""
Settings = dict[str, float]
"""Parameters by name, each from 0 to 1."""


def reswing(ratio: float, grid: float = 0.0) -> Settings:
    return {"Mode": 0.5, "Target": (ratio - 1) / 2.5, "Grid": grid}


def locked(played: float, ratio: float) -> Settings:
    """Locked to eighths that lie on the host's grid."""
    return reswing(ratio, grid=0.5) | {"From": 1.0, "Played": (played - 0.5) / 3}


def show_editor(vst3: Path) -> None:
    """Opens the editor, and returns when it has been closed."""
    engine = dawdreamer.RenderEngine(44_100, 256)
    engine.make_plugin_processor("swingscope", str(vst3)).open_editor()


def render(
    vst3: Path,
    audio: Audio,
    rate: int,
    bpm: float,
    block: int = 256,
    settings: Settings | None = None,
) -> tuple[Audio, int]:
    """Plays `audio` from beat one. Returns the output, in time with it, and the latency."""
    engine = dawdreamer.RenderEngine(rate, block)
    plugin = engine.make_plugin_processor("swingscope", str(vst3))
    plugin.set_bus(len(audio), len(audio))
    indices = {it["name"]: it["index"] for it in plugin.get_parameters_description()}
    for name, value in (settings or {}).items():
        plugin.set_parameter(indices[name], value)
    engine.set_bpm(bpm)
    engine.load_graph([(engine.make_playback_processor("track", audio), []), (plugin, ["track"])])
    engine.render(audio.shape[1] / rate + 0.5)
    latency = plugin.get_latency_samples()
    return np.array(engine.get_audio())[:, latency : latency + audio.shape[1]], latency
