"""`fold775 state` in pedalboard, and the names that pedalboard gives the parameters."""

import os
import re
import subprocess
import textwrap

import numpy as np
import pedalboard
import pytest
from numpy.testing import assert_allclose
from pedalboard.io import AudioFile
from support import COMMAND, PEDALBOARD_PATH, RATE, ROOT, decode, noise

LISTING = subprocess.check_output([COMMAND, "presets"], text=True)
BUILT_IN = [line.split()[0] for line in LISTING.splitlines()]

# No step of a host's control lands on these values.
AWKWARD = """
to = "source"
room = "5.1"
centre = "-4.5 dB"
gain = -1.234
lfe-gain = 7.777
crossover = 87.3
trim-c = -1.237
delay-ls = "3.1416 ms"
distance-l = 2.345
distance-r = 2.789
volume = -7.891
"""


@pytest.fixture(scope="module")
def plugin():
    return pedalboard.load_plugin(str(PEDALBOARD_PATH))


@pytest.mark.parametrize(
    "preset", [*BUILT_IN, AWKWARD, 'centre = "-4.5dB"\nsurround = 0.3456\ngain = 2.2\ndrc = 33.33']
)
def test_pedalboard_nulls_against_the_command(plugin, tmp_path, preset):
    if preset not in BUILT_IN:
        (tmp_path / "mine.toml").write_text(preset)
        preset = "mine.toml"
    # The presets for 7.1 do nothing to 5.1.
    channels = 8 if "7.1" in preset or preset in ("bs775-1992", "ffmpeg") else 6
    audio = noise(channels, 20_000)
    layout = {6: "5.1(side)", 8: "7.1"}[channels]
    encode = f"ffmpeg -v error -f f32le -ar {RATE} -channel_layout {layout} -i - -c copy in.wav"
    subprocess.run(encode.split(), input=audio.T.tobytes(), cwd=tmp_path, check=True)
    for words in ("state -o mine.vstpreset", "render in.wav -o out.wav --format f32"):
        subprocess.run([COMMAND, *words.split(), "--preset", preset], cwd=tmp_path, check=True)

    plugin.load_preset(str(tmp_path / "mine.vstpreset"))
    with AudioFile(str(tmp_path / "out.wav")) as file:
        width = file.num_channels
    expected = decode(tmp_path / "out.wav", width)[:, : audio.shape[1]]
    output = plugin(audio, RATE)
    assert np.abs(expected).max() > 0.01
    assert_allclose(output[:width], expected, rtol=0, atol=1e-6)
    assert not output[width:].any()


def test_the_manual_lists_the_names_that_pedalboard_uses(plugin):
    """FOLD775_UPDATE_DOCS=1 writes the list."""
    families = "trim|delay|distance|invert|mute|solo"
    names = [re.sub(rf"^({families})_[a-z]+", r"\1_X", name) for name in plugin.parameters]
    listed = textwrap.fill(" ".join(dict.fromkeys(names)), 100)
    path = ROOT / "docs/render-tests.md"
    page = path.read_text(encoding="utf-8")
    updated, count = re.subn(r"```text\n.*?```", f"```text\n{listed}\n```", page, flags=re.DOTALL)
    assert count == 1
    if os.environ.get("FOLD775_UPDATE_DOCS"):
        path.write_text(updated, encoding="utf-8")
    assert path.read_text(encoding="utf-8") == updated
