"""Random scenes of speech over music, effects and noise, with the times of the speech."""

import subprocess
from pathlib import Path

import numpy as np
from corpus import RATE, Corpus, Sound
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.fft import irfft, rfft
from scipy.ndimage import binary_closing
from scipy.signal import oaconvolve

FRAMES = 256
HOPS_PER_FRAME = 4
# The analysis's hop at 48, 44.1 and 32 kHz, in samples at our rate, and how often each is taken.
HOPS = {256: 0.6, 280: 0.3, 192: 0.1}
HIGHEST_HZ = 4000

# A line is speech where it is within this of its loudest, and in shorter pauses than this.
SPEECH_RANGE_DB = 30
LONGEST_PAUSE_S = 0.5


def gain(db: float) -> np.float32:
    return np.float32(10 ** (db / 20))


def unit(sound: NDArray[np.floating]) -> Sound:
    return np.asarray(sound / (sound.std() + 1e-9), np.float32)


def pick(rng: Generator, sounds: list[Sound]) -> Sound:
    return sounds[rng.integers(len(sounds))]


def at_speed(sound: Sound, speed: float) -> Sound:
    places = np.arange(0, len(sound) - 1, speed)
    return np.asarray(np.interp(places, np.arange(len(sound)), sound), np.float32)


def in_room(rng: Generator, sound: Sound) -> Sound:
    length = int(RATE * rng.uniform(0.15, 1.2))
    response = rng.standard_normal(length) * 10 ** (-3 * np.arange(length) / length)
    response *= gain(rng.uniform(-18, 0)) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(oaconvolve(sound, response.astype(np.float32))[: len(sound)])


def coloured(rng: Generator, sound: Sound, spread_db: float) -> Sound:
    """Through a random equaliser, and sometimes without its bass."""
    spectrum = rfft(sound)
    corners = np.array([0, 100, 200, 400, 800, 1600, 3200, 6000])
    db = rng.normal(0, spread_db, len(corners))
    if rng.random() < 0.15:
        db[:3] -= [40, 30, 12]
    curve = np.interp(np.linspace(0, RATE / 2, len(spectrum)), corners, 10 ** (db / 20))
    return np.asarray(irfft(spectrum * curve.astype(np.float32), len(sound)))


def talk(rng: Generator, corpus: Corpus, length: int, frame: int) -> tuple[Sound, Sound]:
    """Lines with pauses between them, and for each frame whether it is speech."""
    names = list(corpus.voices)
    weights = np.array([12 if "acted" in n else 1 if "words" in n else 4 for n in names])
    sound, truth = np.zeros(length, np.float32), np.zeros(length // frame, bool)
    at = int(rng.exponential(2) * RATE / frame) * int(rng.random() < 0.7)
    while at < len(truth) - 2:
        name, speed = rng.choice(names, p=weights / weights.sum()), np.exp(rng.normal(-0.03, 0.13))
        for _ in range(rng.integers(2, 8) if "words" in name else rng.integers(1, 3)):
            line = at_speed(pick(rng, corpus.voices[name])[: 8 * RATE], speed)
            rows = line[: len(line) // frame * frame].reshape(-1, frame)[: max(len(truth) - at, 0)]
            if len(rows) == 0:
                continue
            powers = (rows**2).mean(1) + 1e-12
            active = powers > powers.max() * 10 ** (-SPEECH_RANGE_DB / 10)
            level = gain(rng.normal(0, 2.5)) / np.sqrt(powers[active].mean())
            sound[at * frame :][: rows.size] += rows.ravel() * level
            truth[at:][: len(rows)] |= active
            at += int(np.flatnonzero(active)[-1]) + int(rng.integers(1, 4))
        at += int(rng.exponential(2) * RATE / frame)
    truth |= binary_closing(truth, np.ones(round(LONGEST_PAUSE_S * RATE / frame)))
    sound = in_room(rng, sound) if rng.random() < 0.4 else sound
    return sound, truth.astype(np.float32)


def music(rng: Generator, corpus: Corpus, length: int) -> Sound:
    track, speed = pick(rng, corpus.music), np.exp(rng.normal(0, 0.22))
    excerpt = track[rng.integers(len(track) - 20 * RATE) :][: int(length * speed) + 2]
    return unit(np.resize(at_speed(excerpt, speed), length))


def melody(rng: Generator, length: int) -> Sound:
    """A lone instrument with vibrato, which the recorded music has too little of."""
    seconds = np.arange(length, dtype=np.float32) / RATE
    lengths = (RATE * rng.uniform(0.1, 0.6) * rng.choice([1, 1, 2, 4], 256)).astype(int)
    note = np.repeat(np.arange(256), lengths)[:length]
    age = seconds - (np.cumsum(lengths) - lengths)[note] / RATE
    semitones = rng.integers(-7, 8, 256)[note] + rng.uniform(0, 0.4) * np.sin(35 * seconds)
    hz = 80 * 8 ** rng.random() * 2 ** (semitones / 12)
    phase = (2 * np.pi * (np.cumsum(hz / RATE) % 1)).astype(np.float32)
    sound, slope = np.zeros(length, np.float32), rng.uniform(0.5, 2.5)
    for harmonic in range(1, min(int(RATE / 2 / hz.max()), 14) + 1):
        sound += np.sin(harmonic * phase) * np.float32(rng.uniform(0.3, 1) / harmonic**slope)
    envelope = np.minimum(age / rng.uniform(0.005, 0.1), 1) * np.exp(-age * rng.exponential(3))
    sound *= envelope * (rng.random(256) < 0.85)[note]
    return unit(in_room(rng, sound) if rng.random() < 0.6 else sound)


def noise(rng: Generator, length: int) -> Sound:
    """Steady, or coming and going."""
    sound = coloured(rng, rng.standard_normal(length, np.float32), 10)
    db = rng.normal(0, rng.choice([0, 0, 4, 15]), rng.integers(4, 120))
    levels = np.interp(np.linspace(0, len(db) - 1, length), np.arange(len(db)), 10 ** (db / 20))
    return unit(sound * levels)


def effects(rng: Generator, corpus: Corpus, length: int) -> Sound:
    sound = np.zeros(length, np.float32)
    for at in rng.integers(0, length, rng.integers(3, 25)):
        effect = at_speed(pick(rng, corpus.effects)[: 5 * RATE], np.exp(rng.normal(0, 0.3)))
        sound[at:][: len(effect)] += unit(effect)[: length - at] * gain(rng.normal(0, 5))
    return unit(sound)


def background(rng: Generator, corpus: Corpus, length: int) -> Sound:
    kind = rng.random()
    if kind < 0.72:
        return music(rng, corpus, length)
    if kind < 0.84:
        return melody(rng, length) + music(rng, corpus, length) * gain(rng.uniform(-40, 0))
    if kind < 0.93:
        return effects(rng, corpus, length) + music(rng, corpus, length) * gain(rng.uniform(-50, 0))
    return noise(rng, length)


def features(program: Path, sound: Sound, hop: int) -> Sound:
    """One row for each hop, from the product's own code."""
    window = (np.sin(np.pi * np.arange(2 * hop) / (2 * hop)) ** 2 / hop).astype(np.float32)
    hops = sliding_window_view(np.pad(sound, (hop, 0)), 2 * hop)[::hop]
    bin_hz = RATE / (2 * hop)
    bins = int(HIGHEST_HZ / bin_hz)
    powers = np.abs(rfft(hops * window)[:, :bins]) ** 2
    command = [str(program), str(bin_hz), str(bins)]
    output = subprocess.run(command, input=powers.tobytes(), stdout=subprocess.PIPE, check=True)
    return np.frombuffer(output.stdout, np.float32).reshape(len(hops), -1)


def scene(rng: Generator, corpus: Corpus, program: Path) -> tuple[Sound, Sound]:
    """The features of each hop, and the truth of each frame."""
    hop = int(rng.choice(list(HOPS), p=list(HOPS.values())))
    length = FRAMES * HOPS_PER_FRAME * hop
    sound, truth = background(rng, corpus, length), np.zeros(FRAMES, np.float32)
    if rng.random() < 0.65:
        speech, truth = talk(rng, corpus, length, HOPS_PER_FRAME * hop)
        margin_db = rng.uniform(-3, 16) if rng.random() < 0.8 else rng.uniform(16, 80)
        sound = coloured(rng, speech, 3) + sound * gain(-margin_db) * int(margin_db < 60)
    sound = coloured(rng, sound, 3) if rng.random() < 0.5 else sound
    return features(program, (sound * gain(-26)).astype(np.float32), hop), truth
