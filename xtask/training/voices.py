"""Singing, laughter, cries and grunts, of which there are too few free recordings.

Each is a buzz that is given the colours of a recorded voice. Speech is remade in the same way, so
that the model cannot tell them apart by the method.
"""

import numpy as np
from corpus import RATE, Sound
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.fft import irfft, rfft
from scipy.ndimage import gaussian_filter1d
from scipy.signal import istft, stft

Curve = NDArray[np.float64]

SIZE = 384
HOP = 96
HOPS_A_SECOND = RATE // HOP
# Of the cepstrum, which leaves the formants and takes out the pitch.
KEPT = 26


class Colours:
    """The spectral envelope of each hop of a line."""

    def __init__(self, line: Sound) -> None:
        powers = np.abs(stft(line, nperseg=SIZE, noverlap=SIZE - HOP)[2].T) ** 2
        cepstra = irfft(np.log(powers + 1e-9 * powers.max()) / 2)
        cepstra[:, KEPT : 1 - KEPT] = 0
        self.logs = rfft(cepstra).real
        low, high = powers[:, 3:40].sum(1), powers[:, 80:].sum(1)
        self.voicing = gaussian_filter1d((low > 2 * high).astype(float), 1)
        self.is_vowel = low > np.quantile(low, 0.7)


def wander(rng: Generator, hops: int, seconds: float) -> Curve:
    """A random curve of size 1 that turns about this often."""
    points = rng.standard_normal(int(hops / HOPS_A_SECOND / seconds) + 2)
    return np.interp(np.linspace(0, len(points) - 1, hops), np.arange(len(points)), points)


def utter(rng: Generator, logs: Curve, hz: Curve, voicing: Curve) -> Sound:
    places = np.arange(len(hz) * HOP) / HOP
    hz = hz * np.exp(rng.exponential(0.008) * rng.standard_normal(len(hz)))
    hz, voicing = (np.interp(places, np.arange(len(hz)), curve) for curve in (hz, voicing))
    half = np.pi * (np.cumsum(hz / RATE) % 1) + 1e-6
    count = np.floor(RATE / 2 / hz)
    buzz = (np.sin((2 * count + 1) * half) / np.sin(half) - 1) / np.sqrt(2 * count)
    source = buzz * voicing + rng.standard_normal(len(hz)) * (1 - voicing + rng.uniform(0.03, 0.3))
    spectra = stft(source, nperseg=SIZE, noverlap=SIZE - HOP)[2][:, : len(logs)] * np.exp(logs.T)
    return np.asarray(istft(spectra, nperseg=SIZE, noverlap=SIZE - HOP)[1], np.float32)


def speech(rng: Generator, colours: Colours) -> Sound:
    hops = len(colours.logs)
    tune = rng.uniform(0.08, 0.2) * wander(rng, hops, 0.16) + 0.12 * wander(rng, hops, 0.8)
    return utter(rng, colours.logs, 90 * 3 ** rng.random() * np.exp(tune), colours.voicing)


def song(rng: Generator, colours: Colours) -> Sound:
    """The line with its vowels held, each on a note."""
    starts = np.diff(colours.is_vowel.astype(int), prepend=0) > 0
    notes = np.cumsum(starts)
    stretch = rng.uniform(2, 7) * rng.choice([0.7, 1, 1, 2], notes[-1] + 1)[notes]
    places = np.repeat(np.arange(len(notes)), np.where(colours.is_vowel, stretch, 1).astype(int))
    places = places[: 12 * HOPS_A_SECOND]
    steps = np.clip(np.cumsum(rng.integers(-3, 4, notes[-1] + 1)), -8, 8)[notes[places]]
    seconds = np.arange(len(places)) / HOPS_A_SECOND
    semitones = gaussian_filter1d(steps.astype(float), rng.uniform(1.5, 6))
    semitones += rng.uniform(0, 0.8) * np.sin(rng.uniform(28, 42) * seconds)
    semitones += 0.2 * wander(rng, len(places), 0.15)
    hz = 120 * 4 ** rng.random() * 2 ** (semitones / 12)
    return utter(rng, gaussian_filter1d(colours.logs[places], 1.5, 0), hz, colours.voicing[places])


def calls(rng: Generator, colours: Colours) -> Sound:
    """One sound over and over: quick for laughter, barks and panting, slow for moans and cries."""
    vowels = colours.logs[rng.choice(np.flatnonzero(colours.is_vowel), 3)]
    bins = np.arange(vowels.shape[1])
    throat, hum = np.exp(rng.normal(0.05, 0.2)), rng.random() < 0.2
    vowels = np.array([np.interp(bins / throat, bins, vowel) for vowel in vowels])
    vowels -= hum * np.minimum(bins / 12, 3.5) + vowels.max(1, keepdims=True)
    is_quick, pitch = rng.random() < 0.4, 75 * 8 ** rng.random()
    typical_s = rng.uniform(0.1, 0.25) if is_quick else rng.uniform(0.25, 1.1)
    breath, fall = rng.choice([0, 0, 0.3, 0.8]), rng.normal(-0.02, 0.03)
    logs, hz, voicing = [], [], []
    for number in range(rng.integers(3, 12) if is_quick else rng.integers(1, 5)):
        hops = int(HOPS_A_SECOND * typical_s * np.exp(rng.normal(0, 0.15 if is_quick else 0.4))) + 2
        gap = int(hops * rng.uniform(0, 0.7))
        along = np.minimum(np.arange(hops + gap) / hops, 1)
        arch = np.sin(np.pi * along ** rng.uniform(0.4, 1.2)).clip(0)
        opening = (rng.uniform(0, 1) * (arch if rng.random() < 0.5 else along))[:, None]
        level = np.log(arch ** rng.uniform(0.4, 1.5) + 0.02) + rng.normal(0, 0.3)
        other = vowels[1 if is_quick else rng.integers(1, 3)]
        logs.append(vowels[0] * (1 - opening) + other * opening + level[:, None])
        tune = rng.normal(0.12, 0.15) * arch + rng.normal(-0.05, 0.2) * along
        hz.append(pitch * np.exp(tune + fall * number + 0.04 * wander(rng, len(along), 0.08)))
        voicing.append(np.minimum(3 * arch, 1) * (1 - breath))
    return utter(rng, np.concatenate(logs), np.concatenate(hz), np.concatenate(voicing))
