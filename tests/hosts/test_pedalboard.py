"""The VST3 bundle in pedalboard, which offers equal buses only."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pedalboard
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import COMMAND, PEDALBOARD_PATH, RATE, SPEAKERS, decode, default_fold, noise


@pytest.fixture(scope="module")
def loaded():
    """One instance for all tests, because pedalboard takes seconds to scan the parameters."""
    plugin = pedalboard.load_plugin(str(PEDALBOARD_PATH))
    return plugin, plugin.raw_state


@pytest.fixture
def plugin(loaded):
    plugin, defaults = loaded
    plugin.raw_state = defaults
    return plugin


@pytest.mark.parametrize("channels", SPEAKERS)
def test_each_bus_keeps_its_width_and_folds_by_table_2(plugin, channels):
    audio = noise(channels)
    assert_allclose(plugin(audio, RATE), default_fold(channels, channels) @ audio, atol=1e-6)


@pytest.mark.parametrize("channels", SPEAKERS)
def test_the_source_passes_bit_for_bit(plugin, channels):
    plugin.to, plugin.lfe_filter = "source", "off"
    audio = noise(channels)
    assert_array_equal(plugin(audio, RATE), audio)


def test_ten_unnamed_channels_are_refused(plugin):
    with pytest.raises(ValueError, match="does not support 10-channel"):
        plugin(noise(10), RATE)


def test_the_host_can_remove_the_latency_exactly(plugin):
    plugin.to, plugin.lfe_filter = "source", "linear"
    audio = noise(6, 10_000)
    output = plugin(audio, RATE)
    assert plugin.reported_latency_samples > 0
    assert_array_equal(np.delete(output, 3, axis=0), np.delete(audio, 3, axis=0))


@pytest.mark.skipif("FOLD775_TEST_FILES" not in os.environ, reason="needs the real files")
def test_the_bundle_the_command_and_ffmpeg_fold_speech_alike(plugin, tmp_path):
    """tests/clap_host holds the CLAP bundle to the same two, so all four agree within 1e-5."""
    speech = Path(os.environ["FOLD775_TEST_FILES"]) / "idents/spoken-5.1.wav"
    rendered = tmp_path / "stereo.wav"
    subprocess.run([COMMAND, "render", speech, "-o", rendered, "--format", "f32"], check=True)
    by_ffmpeg = decode(speech, 2, "aformat=sample_fmts=fltp,aformat=fltp:channel_layouts=stereo")
    by_bundle = plugin(decode(speech, 6), 44_100)
    assert abs(by_ffmpeg).max() > 0.1
    assert_allclose(by_bundle[:2], by_ffmpeg, rtol=0, atol=5e-6)
    assert_allclose(by_bundle[:2], decode(rendered, 2), rtol=0, atol=5e-6)
    assert not by_bundle[2:].any()
