"""The recordings that the speech model learns from, decoded once to mono at a low rate.

README.md lists their licences. The recordings that the tests measure on are not among them.
"""

import io
import pickle
import subprocess
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

Sound = NDArray[np.float32]

RATE = 12_000
LONGEST_TRACK_S = 180

MUSIC = [
    "games/asc/music/*.mp3",
    "games/fillets-ng/music/*.ogg",
    "games/warzone2100/music/**/*.opus",
    "hyperrogue/music/*.ogg",
    "scummvm/drascula/audio/*.ogg",
]
ZIPPED_MUSIC = "games/nexuiz/data/music.pk3"
EFFECTS = ["games/fillets-ng/sound/share/sp-*.ogg", "hyperrogue/sounds/*.ogg"]
EFFECTS_WITH_VOICES = ("prince", "seen-", "die-", "message-", "nervous", "necromancy")
PROMPTS = ["fr_CA_f_June", "it_IT_m_Carlo", "ru_RU_f_IvrvoiceRU"]
PROMPTS_WITHOUT_VOICES = ("beep", "tone", "monkeys", "silence", "confbridge-join", "-leave.")
# Dutch and English are the languages of the tests.
WORDS = ["ca", "da", "de", "el", "fr", "gl", "lt", "nn", "ru", "sl", "uk", "wa"]

VALIDATION_VOICES = ["it_IT_m_Carlo", "words-da", "words-uk"]
VALIDATION_TRACK_STEP = 6


@dataclass
class Corpus:
    voices: dict[str, list[Sound]]
    music: list[Sound]
    effects: list[Sound]

    def split(self) -> tuple["Corpus", "Corpus"]:
        """For training and for validation, with no speaker or track in both."""

        def part(held: bool) -> Corpus:
            return Corpus(
                {n: v for n, v in self.voices.items() if (n in VALIDATION_VOICES) == held},
                [m for i, m in enumerate(self.music) if (i % VALIDATION_TRACK_STEP == 0) == held],
                self.effects,
            )

        return part(False), part(True)


def resampled(sound: Sound, rate: int) -> Sound:
    return np.asarray(resample_poly(sound, RATE, rate), np.float32)


def decode(source: Path | io.BytesIO) -> Sound:
    with soundfile.SoundFile(source) as file:
        frames = file.read(LONGEST_TRACK_S * file.samplerate, "float32", always_2d=True)
        return resampled((frames[:, 0] + frames[:, -1]) / 2, file.samplerate)


def decode_g722(paths: list[Path]) -> list[Sound]:
    """In one run of ffmpeg: the format has no header, and a byte holds two samples at 16 kHz."""
    files = [path.read_bytes() for path in paths]
    command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "-", "-f", "f32le", "-"]
    output = subprocess.run(command, input=b"".join(files), stdout=subprocess.PIPE, check=True)
    ends = np.cumsum([2 * len(file) for file in files])[:-1]
    parts = np.split(np.frombuffer(output.stdout, np.float32), ends)
    return [resampled(part, 16_000) for part in parts]


def find(share: Path, *patterns: str, without: tuple[str, ...] = ()) -> Iterator[Path]:
    for pattern in patterns:
        paths = sorted(share.glob(pattern))
        if not paths:
            raise FileNotFoundError(f"nothing matches {share / pattern}: see README.md")
        yield from (path for path in paths if not any(word in str(path) for word in without))


def read(share: Path) -> Corpus:
    voices = {"acted-cs": [decode(p) for p in find(share, "games/fillets-ng/sound/*/cs/*.ogg")]}
    for name in PROMPTS:
        prompts = find(share, f"asterisk/sounds/{name}/*.g722", without=PROMPTS_WITHOUT_VOICES)
        voices[name] = decode_g722(list(prompts))
    for name in WORDS:
        voices[f"words-{name}"] = [decode(p) for p in find(share, f"ktuberling/sounds/{name}/*")]
    music = [decode(path) for path in find(share, *MUSIC)]
    with zipfile.ZipFile(share / ZIPPED_MUSIC) as archive:
        names = sorted(name for name in archive.namelist() if name.endswith(".ogg"))
        music += [decode(io.BytesIO(archive.read(name))) for name in names]
    return Corpus(
        {name: [s for s in sounds if len(s) > RATE // 4] for name, sounds in voices.items()},
        [track for track in music if len(track) > 25 * RATE],
        [decode(path) for path in find(share, *EFFECTS, without=EFFECTS_WITH_VOICES)],
    )


def load(root: Path, cache: Path) -> Corpus:
    path = cache / "corpus.pickle"
    if not path.exists():
        path.write_bytes(pickle.dumps(read(root / "usr/share")))
    corpus: Corpus = pickle.loads(path.read_bytes())
    return corpus
