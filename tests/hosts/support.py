"""Where the things under test are, signals to play, and the Recommendation's answers."""

import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUNDLE = Path(os.environ.get("FOLD775_BUNDLES", ROOT / "target/bundled")).resolve() / "Fold775.vst3"
# On Windows pedalboard takes only the library inside the bundle.
PEDALBOARD_PATH = next(BUNDLE.glob("Contents/*-win/*.vst3"), BUNDLE)
COMMAND = Path(os.environ.get("FOLD775_COMMAND", ROOT / "target/release/fold775"))
RATE = 48_000

HALF_POWER = 0.5**0.5

# What these hosts put on a bus of each width, in VST3's order.
SPEAKERS = {
    1: "C",
    2: "L R",
    3: "L R C",
    4: "L R Ls Rs",
    5: "L R C Ls Rs",
    6: "L R C LFE Ls Rs",
    7: "L R C Lrs Rrs Ls Rs",
    8: "L R C LFE Lrs Rrs Ls Rs",
    12: "L R C LFE Lrs Rrs Ls Rs Ltf Rtf Ltr Rtr",
}


def stereo_gains(speaker):
    """BS.775, Annex 4, Table 2, with the heights first put in the bed."""
    if speaker in ("C", "LFE"):
        return (HALF_POWER, HALF_POWER) if speaker == "C" else (0, 0)
    gain = 1 if speaker[1:] in ("", "tf") else HALF_POWER
    return (gain, 0) if speaker[0] == "L" else (0, gain)


def default_fold(inputs, outputs):
    """The matrix from a bus to another: stereo on the first two channels, or mono."""
    stereo = np.array([stereo_gains(speaker) for speaker in SPEAKERS[inputs].split()]).T
    if outputs == 1:
        return HALF_POWER * stereo.sum(axis=0, keepdims=True)
    return np.vstack([stereo, np.zeros((outputs - 2, inputs))])


def noise(channels, frames=2000):
    return np.random.default_rng(775).uniform(-0.1, 0.1, (channels, frames)).astype(np.float32)


def silence(channels, frames=2000):
    return np.zeros((channels, frames), np.float32)


def sine(hz, dbfs, frames):
    return (10 ** (dbfs / 20) * np.sin(2 * np.pi * hz * np.arange(frames) / RATE)).astype(
        np.float32
    )


def level(samples, hz):
    """The peak level in dBFS of the sine at `hz`, of which `samples` holds whole cycles."""
    turns = np.exp(2j * np.pi * hz * np.arange(len(samples)) / RATE)
    return 20 * np.log10(2 * abs(samples @ turns) / len(samples))


def decode(path, channels, audio_filter="anull"):
    command = ["ffmpeg", "-v", "error", "-i", path, "-af", audio_filter, "-f", "f32le", "-"]
    samples = np.frombuffer(subprocess.check_output(command), np.float32)
    return np.ascontiguousarray(samples.reshape(-1, channels).T)
