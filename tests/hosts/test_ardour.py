"""The VST3 bundle on a bus of a headless Ardour 7, measured by Ardour's own meters."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import BUNDLE, default_fold

LIBRARIES = Path("/usr/lib/ardour7")

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not LIBRARIES.exists(), reason="needs Debian's ardour package"
)


def measure(home, channels, **variables):
    """What ardour.lua prints, as numbers by label."""
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": home,
        "LD_LIBRARY_PATH": LIBRARIES,
        **variables,
    }
    bundle = shutil.copytree(BUNDLE, home / ".vst3" / BUNDLE.name)
    script = Path(__file__).with_name("ardour.lua")
    subprocess.run([LIBRARIES / "ardour-vst3-scanner", "-q", bundle], env=environment, check=True)
    command = ["ardour7-lua", script, home / "session", str(channels)]
    lines = subprocess.check_output(command, env=environment, text=True, timeout=120).splitlines()
    labels = ("width", "input", "playing", "reopened")
    pairs = (line.split(": ") for line in lines if line.startswith(labels))
    return {label: np.array(numbers.split(), float) for label, numbers in pairs}


@pytest.mark.parametrize(
    ("channels", "variables"), [(2, {}), (6, {}), (8, {"FOLD775_BUS": "7.1"})], ids=str
)
def test_a_bus_shows_the_fold_and_a_reopened_session_is_silent(tmp_path, channels, variables):
    readings = measure(tmp_path, channels, **variables)
    assert readings["width"] == channels
    matrix = np.array([readings[f"input {channel + 1}"] for channel in range(channels)]).T
    assert_allclose(matrix, default_fold(channels, channels), atol=1e-4)
    assert readings["playing"][0] > 0.1
    assert not readings["reopened"].any()
