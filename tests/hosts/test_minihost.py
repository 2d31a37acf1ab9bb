"""The VST3 bundle in minihost: unequal buses, the side-chain, automation, state and bounces."""

import os
import subprocess
import sys
import time
from pathlib import Path

import minihost
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import BUNDLE, RATE, SPEAKERS, default_fold, level, noise, silence, sine

# minihost asks for no bus above eight channels.
WIDTHS = [channels for channels in SPEAKERS if channels <= 8]

MONITORING = {"Room": "bus", "Solo C": "on", "Dim": "on", "Volume": "-12", "Signal": "pink"}


def load(settings=None, inputs=6, outputs=6, side_chain=0):
    plugin = minihost.Plugin(str(BUNDLE), RATE, 4 * RATE, inputs, outputs, side_chain)
    change(plugin, settings or {})
    plugin.reset()
    return plugin


def change(plugin, settings):
    for name, text in settings.items():
        index = plugin.find_param(name)
        plugin.set_param(index, plugin.param_from_text(index, text))


def shown(plugin, name):
    index = plugin.find_param(name)
    return plugin.param_to_text(index, plugin.get_param(index))


def run(plugin, audio, side_chain=None):
    output = np.full((plugin.num_output_channels, audio.shape[1]), np.nan, np.float32)
    if side_chain is None:
        plugin.process(audio, output)
    else:
        plugin.process_sidechain(audio, output, side_chain)
    return output


@pytest.mark.parametrize(
    ("inputs", "outputs"),
    sorted({(inputs, outputs) for inputs in WIDTHS for outputs in (inputs, 2, 1)} | {(2, 6)}),
)
def test_each_pair_of_buses_folds_by_table_2(inputs, outputs):
    plugin = load(inputs=inputs, outputs=outputs)
    assert plugin.get_bus_info(True, 0)["num_channels"] == inputs
    assert plugin.num_output_channels == outputs
    audio = noise(inputs)
    assert_allclose(run(plugin, audio), default_fold(inputs, outputs) @ audio, atol=1e-6)


def test_double_precision_passes_every_bit():
    plugin = load({"To": "source", "LFE Filter": "off"})
    plugin.processing_precision = minihost.MH_PRECISION_DOUBLE
    audio = noise(6).astype(np.float64) / 3
    output = np.empty_like(audio)
    plugin.process_double(audio, output)
    assert_array_equal(output, audio)


def test_automation_starts_at_its_own_sample():
    plugin = load(inputs=2, outputs=2)
    volume = plugin.find_param("Volume")
    audio, output = silence(2) + 0.5, silence(2)
    plugin.process_auto(
        audio, output, [], [(301, volume, plugin.param_from_text(volume, "-20 dB"))]
    )
    assert np.flatnonzero(output[0] != 0.5)[0] == 301
    assert output[0, -1] == pytest.approx(0.05)


def test_the_host_is_told_of_a_new_latency():
    plugin = load()
    run(plugin, silence(6))
    assert plugin.latency_samples == 0
    change(plugin, {"LFE Filter": "linear"})
    run(plugin, silence(6))
    # The host passes changes to the controller from a timer on another thread.
    deadline = time.monotonic() + 30
    while plugin.latency_samples == 0 and time.monotonic() < deadline:
        time.sleep(0.01)
    impulse = silence(6, 4000)
    impulse[0, 0] = 0.5
    assert run(plugin, impulse)[0].argmax() == plugin.latency_samples > 0


def test_the_hosts_bypass_is_ours():
    plugin = load({"Volume": "-20"})
    plugin.bypass = True
    audio = noise(6)
    run(plugin, audio)
    assert shown(plugin, "Bypass") == "on"
    assert_array_equal(run(plugin, audio), audio)


def test_a_state_restores_the_sound_and_garbage_does_not_touch_it():
    saved = load({"To": "ltrt", "Centre": "-6 dB", "Room": "5.1", "Trim L": "-2,5"})
    loaded = load()
    loaded.set_state(saved.get_state())
    with pytest.raises(RuntimeError):
        loaded.set_state(b"\xff" * 100)
    loaded.reset()
    assert shown(loaded, "Trim L") == "-2.5"
    assert_array_equal(run(loaded, noise(6)), run(saved, noise(6)))


def test_a_loaded_generator_is_silent_until_it_is_touched():
    plugin = load()
    plugin.set_state(load({"Signal": "alignment", "To": "source"}).get_state())
    assert not run(plugin, silence(6)).any()
    assert shown(plugin, "Signal") == "alignment"
    change(plugin, {"Signal": "maximum"})
    assert level(run(plugin, silence(6, 9600))[0, 4800:], 1000) == pytest.approx(-9, abs=0.01)


@pytest.mark.parametrize(
    ("bounce", "matrix"), [("programme", default_fold(6, 6)), ("source", np.eye(6))]
)
def test_a_bounce_has_no_monitoring_from_its_first_sample(bounce, matrix):
    plugin, audio = load({"Bounce": bounce, **MONITORING}), noise(6)
    assert abs(run(plugin, audio) - matrix @ audio).max() > 0.01
    plugin.non_realtime = True
    assert_allclose(run(plugin, audio), matrix @ audio, atol=1e-6)


def test_by_default_a_bounce_is_what_is_heard():
    live, offline = load(MONITORING), load(MONITORING)
    offline.non_realtime = True
    assert_array_equal(run(offline, noise(6)), run(live, noise(6)))


@pytest.mark.parametrize("width", [1, 2])
def test_description_on_the_side_chain_is_mixed_in_and_ducks(width):
    plugin = load({"To": "source", "Service": "description"}, side_chain=width)
    programme = np.tile(sine(500, -20, 3 * RATE), (6, 1))
    voice = silence(width, 3 * RATE)
    voice[:, RATE // 2 : RATE] = sine(2000, -24, RATE // 2)
    output = run(plugin, programme, voice)

    def level_at(channel, hz, seconds):
        return level(output[channel, round(seconds * RATE) :][:480], hz)

    assert level_at(2, 2000, 0.8) == pytest.approx(-24, abs=0.01)
    for seconds, expected in [(0.48, -20), (0.6, -29), (1.5, -29), (2.5, -20)]:
        assert level_at(0, 500, seconds) == pytest.approx(expected, abs=0.05)


def test_sap_on_the_side_chain_replaces_the_programme():
    plugin, service = load({"Service": "sap"}, outputs=2, side_chain=2), -noise(2)
    assert_array_equal(run(plugin, noise(6), service), service)


WITH_ALL_OUTPUTS = """
import numpy as np, test_minihost as host
audio = host.noise(6)
settings = {"Bounce": "source", "Monitor Output": "separate", "Volume": "-20"}
master, stereo, monitors = np.split(host.run(host.load(settings), audio), [6, 8])
host.assert_array_equal(master, audio)
host.assert_allclose(stereo, host.default_fold(6, 2) @ audio, atol=1e-6)
host.assert_allclose(monitors, 0.1 * host.default_fold(6, 6) @ audio, atol=1e-6)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="starts a Python of its own")
def test_one_pass_gives_the_master_the_stereo_fold_and_the_monitors():
    environment = os.environ | {"FOLD775_OUTPUTS": "all", "PYTHONPATH": str(Path(__file__).parent)}
    command = [sys.executable, "-B", "-c", WITH_ALL_OUTPUTS]
    subprocess.run(command, env=environment, check=True, timeout=120)
