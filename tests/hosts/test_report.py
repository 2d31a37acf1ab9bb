"""FOLD775_REPORT in real hosts, against what `check` says of the same audio."""

import json
import os
import shutil
import signal
import subprocess
import sys
import wave
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from support import BUNDLE, COMMAND, PEDALBOARD_PATH, RATE

ARDOUR = Path("/usr/lib/ardour7")
SECONDS = 20


def write_mix(path):
    """Noise in 5.1, with R inverted from 3 to 9 s and a fold that overloads at 14 s."""
    random = np.random.default_rng(775)
    audio = random.uniform(-0.05, 0.05, (SECONDS * RATE, 6))
    audio[:, 3] = 0
    audio[3 * RATE : 9 * RATE, 1] = -audio[3 * RATE : 9 * RATE, 0]
    audio[14 * RATE : 15 * RATE, [0, 2, 4]] += random.uniform(-0.5, 0.5, (RATE, 1))
    with wave.open(str(path), "wb") as file:
        file.setparams((6, 2, RATE, 0, "NONE", ""))
        file.writeframes((audio * 32768).round().astype("<i2").tobytes())


def assert_agrees_with_check(report_path, mix):
    report = json.loads(report_path.read_text())
    command = [COMMAND, "check", "--json", mix]
    run = subprocess.run(command, capture_output=True, check=False, timeout=300)
    check = json.loads(run.stdout)
    assert set(check) <= set(report)
    for name in ("source", "stereo", "mono"):
        assert report[name] == pytest.approx(check[name], abs=0.1)
    assert {"polarity", "fold-overload"} <= {finding["code"] for finding in check["findings"]}
    for found, expected in zip(report["findings"], check["findings"], strict=True):
        assert found["code"] == expected["code"]
        for end in ("start_s", "end_s"):
            assert found[end] == pytest.approx(expected[end], abs=1)
    assert report["pass"] == check["pass"]
    assert report["timeline"]["covered_s"] == pytest.approx(SECONDS, abs=0.5)


def place_on_the_track(session_file, name):
    """Ardour's Lua cannot import a file without its window, so this edits the session."""
    tree = ElementTree.parse(session_file)
    root = tree.getroot()
    first_id = int(root.get("id-counter"))
    root.set("id-counter", str(first_id + 10))
    length = f"a{SECONDS * int(root.find('TempoMap').get('superclocks-per-second'))}"
    region = {"name": "mix", "id": str(first_id + 6), "type": "audio", "channels": "6"}
    region |= {"start": "a0", "length": f"{length}@a0"}
    region |= {"fade-in-active": "0", "fade-out-active": "0"}
    for channel in range(6):
        source = {"name": name, "type": "audio", "flags": "", "origin": ""}
        source |= {"id": str(first_id + channel), "channel": str(channel)}
        ElementTree.SubElement(root.find("Sources"), "Source", source)
        region[f"source-{channel}"] = region[f"master-source-{channel}"] = source["id"]
    ElementTree.SubElement(root.find("Playlists/Playlist"), "Region", region)
    span = {"id": str(first_id + 7), "name": "session", "flags": "IsSessionRange", "locked": "0"}
    ElementTree.SubElement(root.find("Locations"), "Location", span, start="a0", end=length)
    tree.write(session_file, encoding="UTF-8", xml_declaration=True)


@pytest.mark.skipif(
    sys.platform != "linux" or not ARDOUR.exists(), reason="needs Debian's ardour package"
)
def test_an_export_from_ardour(tmp_path):
    def run(*command, **variables):
        environment = {"PATH": os.environ["PATH"], "HOME": tmp_path, "LD_LIBRARY_PATH": ARDOUR}
        subprocess.run(command, env=environment | variables, check=True, timeout=300)

    session, report = tmp_path / "fold", tmp_path / "report.json"
    bundle = shutil.copytree(BUNDLE, tmp_path / ".vst3" / BUNDLE.name)
    run(ARDOUR / "ardour-vst3-scanner", "-q", bundle)
    run("ardour7-lua", Path(__file__).with_name("ardour_track.lua"), session)
    mix = session / "interchange/fold/audiofiles/mix.wav"
    write_mix(mix)
    place_on_the_track(session / "fold.ardour", mix.name)
    export = ("ardour7-export", "-o", tmp_path / "out.wav", session, "fold")
    # With no plugin too, Ardour 7.3 sometimes aborts as it frees its exporter's own limiter.
    for tries_left in reversed(range(5)):
        try:
            run(*export, FOLD775_REPORT=report)
            break
        except subprocess.CalledProcessError as error:
            if error.returncode != -signal.SIGABRT or not tries_left:
                raise
    assert_agrees_with_check(report, mix)


RENDER = """
import sys, pedalboard, pedalboard.io
plugin = pedalboard.load_plugin(sys.argv[1])
with pedalboard.io.AudioFile(sys.argv[2]) as file:
    audio = file.read(file.frames)
plugin(audio[:, ::-1].copy(), file.samplerate)
plugin(audio, file.samplerate)
"""


def test_the_last_render_in_pedalboard(tmp_path):
    mix, report = tmp_path / "mix.wav", tmp_path / "report.json"
    write_mix(mix)
    environment = os.environ | {"FOLD775_REPORT": str(report)}
    command = [sys.executable, "-c", RENDER, PEDALBOARD_PATH, mix]
    subprocess.run(command, env=environment, check=True, timeout=300)
    assert_agrees_with_check(report, mix)
