"""A render test to copy: 5.1 through the Fold775 VST3 plugin, with no sound card and no window.

Run it with `pytest examples/test_render.py` after `cargo xtask bundle bs775 --release`.
"""

import os
from pathlib import Path

import numpy as np
import pedalboard
import pytest
from numpy.typing import NDArray

BUNDLE = Path(os.environ.get("FOLD775_BUNDLES", "target/bundled")).resolve() / "Fold775.vst3"
# On Windows pedalboard takes only the library inside the bundle.
PLUGIN = next(BUNDLE.glob("Contents/*-win/*.vst3"), BUNDLE)
RATE = 48_000
CHANNELS = ["L", "R", "C", "LFE", "Ls", "Rs"]

Audio = NDArray[np.float32]


@pytest.fixture(scope="module")
def fold() -> pedalboard.Plugin:
    """The plugin, set as the delivery is."""
    return pedalboard.load_plugin(str(PLUGIN), {"to": "2/0", "lfe": "drop"})


def tone_on(channel: str, dbfs: float) -> Audio:
    audio = np.zeros((len(CHANNELS), RATE), np.float32)
    audio[CHANNELS.index(channel)] = 10 ** (dbfs / 20) * np.sin(np.arange(RATE) * 2 * np.pi / 48)
    return audio


def peak_dbfs(samples: Audio) -> float:
    return float(20 * np.log10(np.abs(samples).max()))


def test_dialogue_reaches_both_sides_3_db_down(fold: pedalboard.Plugin) -> None:
    left, right, *_ = fold(tone_on("C", -20), RATE)
    assert peak_dbfs(left) == pytest.approx(-23.01, abs=0.01)
    assert peak_dbfs(right) == pytest.approx(-23.01, abs=0.01)


def test_a_surround_stays_on_its_side(fold: pedalboard.Plugin) -> None:
    left, right, *_ = fold(tone_on("Ls", -20), RATE)
    assert peak_dbfs(left) == pytest.approx(-23.01, abs=0.01)
    assert not right.any()


def test_the_lfe_is_dropped(fold: pedalboard.Plugin) -> None:
    assert not fold(tone_on("LFE", -20), RATE).any()
