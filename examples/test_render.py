"""A render test to copy: 5.1 through the Fold775 VST3 plugin, with no sound card and no window.

Set FOLD775_BUNDLES to the folder that holds the plugin and FOLD775_COMMAND to the command, or build
them with `cargo xtask bundle bs775 --release` and `cargo build --release`. Then: `pytest examples`.
"""

import gc
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pedalboard
import pytest
from numpy.typing import NDArray

BUNDLE = Path(os.environ.get("FOLD775_BUNDLES", "target/bundled")).resolve() / "Fold775.vst3"
# On Windows pedalboard takes only the library inside the bundle.
PLUGIN = next(BUNDLE.glob("Contents/*-win/*.vst3"), BUNDLE)
COMMAND = os.environ.get("FOLD775_COMMAND", "target/release/fold775")
RATE = 48_000
CHANNELS = ["L", "R", "C", "LFE", "Ls", "Rs"]
# A preset and a coefficient, as flags of the command.
DELIVERY = ["--preset", "bs775-surround-6db", "--centre", "-4.5dB"]

Audio = NDArray[np.float32]


@pytest.fixture(scope="module")
def preset(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The delivery's exact settings, which pedalboard's own parameters would round."""
    path = tmp_path_factory.mktemp("fold") / "delivery.vstpreset"
    subprocess.run([COMMAND, "state", *DELIVERY, "-o", path], check=True)
    return path


@pytest.fixture(scope="module")
def fold(preset: Path) -> pedalboard.VST3Plugin:
    plugin = pedalboard.VST3Plugin(str(PLUGIN))
    plugin.load_preset(str(preset))
    return plugin


def tone_on(channel: str, dbfs: float, seconds: int = 1) -> Audio:
    frames = np.arange(seconds * RATE)
    audio = np.zeros((len(CHANNELS), len(frames)), np.float32)
    audio[CHANNELS.index(channel)] = 10 ** (dbfs / 20) * np.sin(frames * 2 * np.pi / 48)
    return audio


def peak_dbfs(samples: Audio) -> float:
    return float(20 * np.log10(np.abs(samples).max()))


def test_dialogue_reaches_both_sides_at_its_coefficient(fold: pedalboard.VST3Plugin) -> None:
    left, right, *_ = fold(tone_on("C", -20), RATE)
    assert peak_dbfs(left) == pytest.approx(-24.5, abs=0.001)
    assert peak_dbfs(right) == pytest.approx(-24.5, abs=0.001)


def test_a_surround_stays_on_its_side_at_the_presets_level(fold: pedalboard.VST3Plugin) -> None:
    left, right, *_ = fold(tone_on("Ls", -20), RATE)
    assert peak_dbfs(left) == pytest.approx(-26.02, abs=0.01)
    assert not right.any()


def test_the_lfe_is_dropped(fold: pedalboard.VST3Plugin) -> None:
    assert not fold(tone_on("LFE", -20), RATE).any()


def test_the_report_gives_the_loudness(
    preset: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    path = tmp_path / "report.json"
    monkeypatch.setenv("FOLD775_REPORT", str(path))
    fold = pedalboard.VST3Plugin(str(PLUGIN))
    fold.load_preset(str(preset))
    fold(tone_on("C", -20, seconds=5), RATE)
    del fold
    gc.collect()  # The plugin writes its report when it is destroyed.

    report = json.loads(path.read_text(encoding="utf-8"))
    # BS.1770: 1 kHz on one front channel reads 3.01 LU under its peak level.
    assert report["source"]["integrated_lufs"] == pytest.approx(-23.0, abs=0.1)
    assert report["stereo"]["integrated_lufs"] == pytest.approx(-24.5, abs=0.1)
