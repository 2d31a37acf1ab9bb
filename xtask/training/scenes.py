"""Random scenes of speech over music, effects and other voices, with the times of the speech."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import voices
from corpus import RATE, Corpus, Sound
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.fft import rfft
from scipy.ndimage import binary_closing, gaussian_filter1d
from scipy.signal import lfilter, oaconvolve

FRAMES = 192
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


def equaliser(rng: Generator, hz: NDArray[np.floating], spread_db: float) -> Sound:
    """Random gains for these frequencies, sometimes without the bass."""
    corners = np.array([0, 100, 200, 400, 800, 1600, 3200, 6000])
    db = rng.normal(0, spread_db, len(corners))
    if rng.random() < 0.15:
        db[:3] -= [40, 30, 12]
    return np.asarray(np.interp(hz, corners, 10 ** (db / 20)), np.float32)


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


def blips(rng: Generator, length: int) -> Sound:
    """Short gliding tones, as of bubbles, drips, birds and machines. They move as formants do."""
    sound, hz, spread = np.zeros(length), 200 * 8 ** rng.random(), rng.uniform(0.1, 0.7)
    typical_s, rise, buzz = 0.02 * 8 ** rng.random(), rng.normal(0.2, 0.4), rng.choice([0, 0, 1, 3])
    for start in rng.integers(length, size=int(4 * 15 ** rng.random() * length / RATE)):
        along = np.linspace(0, 1, int(RATE * typical_s * rng.lognormal(0, 0.4)))[: length - start]
        pitch = hz * np.exp(rng.normal(0, spread) + rng.normal(rise, 0.2) * along)
        phase = 2 * np.pi * np.cumsum(pitch) / RATE
        envelope = np.minimum(20 * along, 1) * (1 - along) ** 2 * gain(rng.normal(0, 6))
        sound[start:][: len(along)] += np.sin(phase + buzz * np.sin(phase)) * envelope
    return unit(sound + rng.standard_normal(length) * sound.std() * gain(rng.uniform(-50, -10)))


class Stage:
    """The recordings, and a stock of what is slow to make from them."""

    def __init__(self, rng: Generator, corpus: Corpus, size: int, has_blips: bool) -> None:
        def made(make: Callable[[Generator, voices.Colours], Sound], count: int) -> list[Sound]:
            lines = (self.excerpt(pick(rng, corpus.read), 4 * RATE) for _ in range(count))
            return [make(rng, voices.Colours(line)) for line in lines]

        self.rng, self.corpus = rng, corpus
        self.remade = made(voices.speech, size)
        self.songs = made(voices.song, size)
        self.calls = made(voices.calls, 4 * size)
        self.others = [self.calls, corpus.creatures, corpus.creatures, corpus.effects]
        if has_blips:
            self.others.append([blips(rng, int(rng.uniform(1, 5) * RATE)) for _ in range(size)])
        self.melodies = [melody(rng, 24 * RATE) for _ in range(size // 4)]

    def excerpt(self, sound: Sound, length: int) -> Sound:
        return sound[self.rng.integers(max(len(sound) - length, 1)) :][:length]

    def talk(self, length: int, frame: int) -> tuple[Sound, Sound]:
        """Lines with pauses between them, and for each frame whether it is speech."""
        rng, kinds = self.rng, [self.corpus.read, self.corpus.acted, self.corpus.prompts]
        sound, truth = np.zeros(length, np.float32), np.zeros(length // frame, bool)
        at = int(rng.exponential(2) * RATE / frame) * int(rng.random() < 0.7)
        while at < len(truth) - 6:
            lines = [*kinds, self.remade][rng.choice(4, p=[0.42, 0.38, 0.12, 0.08])]
            line = self.excerpt(pick(rng, lines), int(rng.uniform(1.2, 6) * RATE))
            line = at_speed(line, np.exp(rng.normal(0, 0.13)))
            rows = line[: len(line) // frame * frame].reshape(-1, frame)[: len(truth) - at]
            powers = (rows**2).mean(1) + 1e-12
            active = powers > powers.max() * 10 ** (-SPEECH_RANGE_DB / 10)
            level = gain(rng.normal(0, 2.5)) / np.sqrt(powers[active].mean())
            sound[at * frame :][: rows.size] += rows.ravel() * level
            truth[at:][: len(rows)] |= active
            at += len(rows) + int(rng.exponential(1.6) * RATE / frame)
        truth |= binary_closing(truth, np.ones(round(LONGEST_PAUSE_S * RATE / frame)))
        sound = in_room(rng, sound) if rng.random() < 0.4 else sound
        return sound, truth.astype(np.float32)

    def music(self, length: int) -> Sound:
        is_lone = self.rng.random() < 0.15
        track = pick(self.rng, self.melodies if is_lone else self.corpus.music)
        speed = np.exp(self.rng.normal(0, 0.22))
        return unit(np.resize(at_speed(self.excerpt(track, int(length * speed)), speed), length))

    def noise(self, length: int) -> Sound:
        """Steady, or coming and going."""
        rng = self.rng
        sound = lfilter([1], [1, -rng.uniform(0, 0.99)], rng.standard_normal(length, np.float32))
        db = rng.normal(0, rng.choice([0, 0, 4, 15]), rng.integers(4, 120))
        levels = np.interp(np.linspace(0, len(db) - 1, length), np.arange(len(db)), 10 ** (db / 20))
        return unit(sound * levels)

    def events(self, kinds: list[list[Sound]], length: int, spread: float) -> Sound:
        """Sounds at about the level of a line, one after another or overlapping."""
        rng, sound, at = self.rng, np.zeros(length, np.float32), 0
        pause_s = rng.choice([0.15, 0.5, 1.5])
        while (at := at + int(rng.exponential(pause_s) * RATE)) < length:
            event = self.excerpt(pick(rng, kinds[rng.integers(len(kinds))]), 8 * RATE)
            event = at_speed(event[:: -1 if rng.random() < 0.1 else 1], rng.lognormal(0, spread))
            sound[at:][: len(event)] += unit(event)[: length - at] * gain(rng.normal(-2, 4))
            at += int(len(event) * rng.uniform(0.5, 1))
        return in_room(rng, sound) if rng.random() < 0.5 else sound

    def background(self, length: int) -> Sound:
        rng, kind = self.rng, self.rng.random()
        if kind < 0.55:
            return self.music(length)
        if kind < 0.65:
            return self.noise(length)
        bed = self.music(length) if rng.random() < 0.6 else self.noise(length)
        return self.events([self.corpus.effects], length, 0.3) + bed * gain(rng.uniform(-50, 0))

    def wordless(self, length: int) -> Sound:
        if self.rng.random() < 0.25:
            return self.events([self.songs], length, 0.08)
        return self.events(self.others, length, 0.25)

    def scene(self, program: Path) -> tuple[Sound, Sound]:
        """The features of each hop, for two starts, and the truth of each frame."""
        rng = self.rng
        hop = int(rng.choice(list(HOPS), p=list(HOPS.values())))
        frame, kind = HOPS_PER_FRAME * hop, rng.random()
        length = FRAMES * frame
        front, truth = np.zeros(length, np.float32), np.zeros(FRAMES, np.float32)
        if kind < 0.55:
            front, truth = self.talk(length, frame)
        if kind < 0.12:
            is_free = np.repeat(gaussian_filter1d(truth, 1) < 0.1, frame)
            front = front + self.wordless(length) * is_free
        elif kind > 0.7:
            front = self.wordless(length)
        margin_db = rng.uniform(-2, 18) if rng.random() < 0.7 else rng.uniform(18, 70)
        behind = self.background(length) * gain(-margin_db) * int(margin_db < 60 or not front.any())
        shift = int(rng.integers(-frame // 2, frame // 2))
        mix = spectra(rng, front, hop, shift) + spectra(rng, behind, hop, shift)
        both = features(program, np.abs(mix * gain(-26)) ** 2, RATE / (2 * hop))
        return both.reshape(2, len(both) // 2, -1), truth


def spectra(rng: Generator, sound: Sound, hop: int, shift: int) -> NDArray[np.complex64]:
    """Of each hop, through a random equaliser; and then again, with the sound shifted."""
    window = (np.sin(np.pi * np.arange(2 * hop) / (2 * hop)) ** 2 / hop).astype(np.float32)
    both = np.concatenate([np.zeros(hop), sound, np.roll(sound, shift)], dtype=np.float32)
    hops = sliding_window_view(both, 2 * hop)[::hop]
    hz = np.arange(0, HIGHEST_HZ, RATE / (2 * hop))
    return np.asarray(rfft(hops * window)[:, : len(hz)] * equaliser(rng, hz, 4), np.complex64)


def features(program: Path, powers: NDArray[np.floating], bin_hz: float) -> Sound:
    """One row for each hop, from the product's own code."""
    command = [str(program), str(bin_hz), str(powers.shape[1])]
    data = powers.astype("<f4").tobytes()
    output = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True)
    return np.frombuffer(output.stdout, np.float32).reshape(len(powers), -1)
