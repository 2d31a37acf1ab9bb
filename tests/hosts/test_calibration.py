"""`fold775 calibrate` in rooms that pyroomacoustics simulates.

The set that it writes is then measured as the engine plays it, with nothing from its own analysis.
"""

import json
import subprocess

import numpy as np
import pyroomacoustics
import pytest
from scipy import signal
from scipy.io import wavfile
from support import COMMAND, RATE, decode

NAMES = ["L", "R", "C", "Sub", "Ls", "Rs"]
AZIMUTHS = [30, -30, 0, 55, 110, -110]
MOVES = np.array([[0, 0, 0], [0.1, 0.3, 0], [-0.2, -0.3, 0.1]])
SUB = 3
MAINS = [0, 1, 2, 4, 5]
LENGTH = RATE
HZ = np.fft.rfftfreq(LENGTH, 1 / RATE)


class Room:
    """A seeded room, with loudspeakers that differ in distance, gain, polarity and roll-off."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        size = random.uniform([5.5, 5.0, 2.6], [7.5, 6.0, 3.2])
        seat = np.array([size[0] * 0.47, size[1] * 0.52, 1.2])
        absorption, _ = pyroomacoustics.inverse_sabine(random.uniform(0.2, 0.35), size)
        material = pyroomacoustics.Material(absorption)
        room = pyroomacoustics.ShoeBox(size, fs=RATE, materials=material, max_order=20)
        self.distances = random.uniform(1.5, 2.3, 6)
        for name, azimuth, distance in zip(
            NAMES, np.radians(AZIMUTHS), self.distances, strict=True
        ):
            place = seat + distance * np.array([np.cos(azimuth), np.sin(azimuth), 0])
            room.add_source([*place[:2], 0.3 if name == "Sub" else 1.2])
        room.add_microphone_array((seat + MOVES).T)
        room.compute_rir()

        self.inverted = np.isin(range(6), random.choice(6, 2, replace=False))
        gains = 10 ** (random.uniform(-4, 4, 6) / 20) * np.where(self.inverted, -1, 1)
        main = signal.butter(2, random.uniform(40, 55), "high", fs=RATE, output="sos")
        sub = signal.butter(2, [22, random.uniform(160, 250)], "band", fs=RATE, output="sos")
        self.responses = [
            [
                gain
                * signal.sosfilt(sub if name == "Sub" else main, np.pad(rir, (0, LENGTH))[:LENGTH])
                for name, gain, rir in zip(NAMES, gains, position, strict=True)
            ]
            for position in room.rir
        ]

    def record(self, sweep, position, path):
        """With an unknown latency, noise, and a clock that is 50 ppm off."""
        heard = sum(map(signal.oaconvolve, sweep, self.responses[position]))
        heard = np.pad(heard, (self.random.integers(2_000, 100_000), 0))
        heard = np.pad(heard, (0, 2_000_000 - len(heard)))
        heard = signal.resample(heard, 2_000_000 + self.random.choice([-100, 100]))
        rumble = signal.lfilter([0.05], [1, -0.99], self.random.normal(size=len(heard)))
        noise = 3e-4 * (rumble + self.random.normal(size=len(heard)))
        wavfile.write(path, RATE, (heard + noise).astype(np.float32))


def fold775(*words):
    return subprocess.run([COMMAND, *map(str, words)], check=True, stdout=subprocess.PIPE).stdout


def feeds(folder, monitor_set):
    """For an impulse on each channel of 5.1, what each loudspeaker is sent."""
    impulses = np.zeros((6 * LENGTH, 6), np.float32)
    impulses[np.arange(6) * LENGTH, range(6)] = 0.1
    wavfile.write(folder / "impulses.wav", RATE, impulses)
    output = folder / "feeds.wav"
    settings = ["--from", "5.1", "--to", "source", "--monitor-file", monitor_set]
    fold775("render", folder / "impulses.wav", "-o", output, *settings)
    return decode(output, 6).reshape(6, 6, LENGTH).swapaxes(0, 1) * 10


def pink_db(spectrum, low, high):
    band = (low <= HZ) & (high >= HZ)
    return 10 * np.log10(np.average(abs(spectrum[band]) ** 2, weights=1 / HZ[band]))


def third_db(spectrum, hz):
    return pink_db(spectrum, hz / 2 ** (1 / 6), hz * 2 ** (1 / 6))


@pytest.mark.parametrize(("seed", "positions"), [(1, 1), (2, 3), (3, 1), (4, 2), (1232, 3)])
def test_a_calibrated_room_measures_right(tmp_path, seed, positions):
    room = Room(seed)
    fold775("sweep", "--room", "5.1", "-o", tmp_path / "sweep.wav")
    takes = [tmp_path / f"take-{position}.wav" for position in range(positions)]
    for position, take in enumerate(takes):
        room.record(decode(tmp_path / "sweep.wav", 6), position, take)
    monitor_set = tmp_path / "set.toml"
    found = json.loads(fold775("calibrate", *takes, "--room", "5.1", "-o", monitor_set, "--json"))
    assert [loudspeaker["inverted"] for loudspeaker in found["loudspeakers"]] == list(room.inverted)
    assert all(abs(abs(ppm) - 50) < 2 for ppm in found["drift_ppm"])

    sent = feeds(tmp_path, monitor_set)
    acoustic = np.fft.rfft(room.responses[0])
    heard = (np.fft.rfft(sent) * acoustic).sum(axis=1)
    levels = [pink_db(heard[main], 500, 2000) for main in MAINS]
    assert np.ptp(levels) < 0.5

    delays = [np.argmax(abs(signal.resample(sent[main, main], 8 * LENGTH))) for main in MAINS]
    arrivals_ms = 1000 * (np.array(delays) / 8 / RATE + room.distances[MAINS] / 343)
    assert np.ptp(arrivals_ms) < 0.1

    lfe_db = pink_db(heard[SUB], 25, 120) - np.mean(levels)
    assert abs(lfe_db - 10) < 1

    # What each of the two would give alone: its feed with its half of the crossover taken out.
    low = 1 / (1 + (HZ / 80) ** 4)
    dips = []
    for main in MAINS:
        parts = np.fft.rfft(sent[main, [main, SUB]]) * acoustic[[main, SUB]]
        alone = [parts[0] / np.maximum(1 - low, 1e-9), parts[1] / low]
        for hz in [50, 63, 80, 100, 125]:
            dips.append(min(third_db(one, hz) for one in alone) - third_db(heard[main], hz))
    print(np.ptp(levels), np.ptp(arrivals_ms), lfe_db, max(dips), found["crossover_dip_db"])
    assert max(dips) < 3
