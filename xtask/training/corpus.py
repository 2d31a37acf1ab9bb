"""The recordings that the speech model learns from, decoded once to mono at a low rate.

assets/speech/CREDITS.md names their authors. The recordings that it is measured on are not here.
"""

import io
import pickle
import struct
import subprocess
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import silero
import soundfile
from debian.copyright import Copyright
from numpy.typing import NDArray
from scipy.signal import resample_poly

Sound = NDArray[np.float32]

RATE = 12_000
LONGEST_S = 120

# From these packages, only the files with such a licence are taken. The first folder is where the
# files are installed, and the second is what the package's `copyright` file calls it.
LICENCES = {"CC0", "CC0-1.0", "CC-BY-3.0", "public-domain"}
MIXED_PACKAGES = [
    ("ufoai-music", "games/ufoai/base/0music.pk3", "base"),
    ("ufoai-sound", "games/ufoai/base/0snd.pk3", "base"),
    ("hyperrogue-music", "hyperrogue/sounds", "sounds"),
    ("sonic-pi-samples", "sonic-pi/samples", "etc/samples"),
    ("supertuxkart-data", "games/supertuxkart/data/sfx", "data/sfx"),
]
MUSIC = [
    "usr/share/scummvm/drascula/audio/*.ogg",
    "usr/share/games/openclonk/Music.ocg/*.ogg",
    "superpowers-asset-packs/*/music*/*.ogg",
]
EFFECTS = [
    "openclonk/planet/Sound.ocg/**/*.[ow][ga][gv]",
    "superpowers-asset-packs/*/sound*/*",
    "ESC-10/*/*.ogg",
]
# Effects with words, and then those of ESC-10 that have another licence.
LEFT_OUT = ("Confirm", "Decline", "Doubt", "restaurant", "-40730-", "-96460-")
CREATURES: tuple[str, ...] = (
    "Animals",
    "Skin",
    "monster",
    "seen-",
    "message-",
    "Scream",
    "birds",
    "bull",
)
CREATURES += ("Dog bark", "Baby cry", "Person sneeze", "Rooster")
PROMPTS = ["it_IT_m_Carlo", "ru_RU_f_IvrvoiceRU"]
ACTED_LINES = 1200

VALIDATION_STEP = 8


@dataclass
class Corpus:
    read: list[Sound]
    acted: list[Sound]
    prompts: list[Sound]
    music: list[Sound]
    effects: list[Sound]
    creatures: list[Sound]

    def split(self) -> tuple["Corpus", "Corpus"]:
        """For training and for validation, with no recording in both."""

        def part(is_held: bool) -> Corpus:
            def keep(sounds: list[Sound]) -> list[Sound]:
                return [s for at, s in enumerate(sounds) if (at % VALIDATION_STEP == 0) == is_held]

            return Corpus(*map(keep, vars(self).values()))

        return part(False), part(True)


def resampled(sound: NDArray[np.floating], rate: int) -> Sound:
    return np.asarray(resample_poly(sound, RATE, rate), np.float32)


def decode(data: bytes) -> Sound:
    with soundfile.SoundFile(io.BytesIO(data)) as file:
        frames = file.read(LONGEST_S * file.samplerate, "float32", always_2d=True)
        return resampled((frames[:, 0] + frames[:, -1]) / 2, file.samplerate)


def decode_g722(files: list[bytes]) -> list[Sound]:
    """In one run of ffmpeg: the format has no header, and a byte holds two samples at 16 kHz."""
    command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "-", "-f", "f32le", "-"]
    output = subprocess.run(command, input=b"".join(files), stdout=subprocess.PIPE, check=True)
    ends = np.cumsum([2 * len(file) for file in files])[:-1]
    parts = np.split(np.frombuffer(output.stdout, np.float32), ends)
    return [resampled(part, 16_000) for part in parts]


def find(root: Path, *patterns: str) -> Iterator[tuple[str, bytes]]:
    for pattern in patterns:
        paths = sorted(root.glob(pattern))
        if not paths:
            raise FileNotFoundError(f"nothing matches {root / pattern}: see README.md")
        yield from ((str(path.relative_to(root)), path.read_bytes()) for path in paths)


def licensed(share: Path) -> Iterator[tuple[str, bytes]]:
    """Prints the authors of what it takes, for the credits."""
    for package, installed, folder in MIXED_PACKAGES:
        lines = (share / "doc" / package / "copyright").read_text().splitlines(keepends=True)
        terms, authors = Copyright(lines, strict=False), set()
        if installed.endswith(".pk3"):
            with zipfile.ZipFile(share / installed) as archive:
                files = [(name, archive.read(name)) for name in sorted(archive.namelist())]
        else:
            files = list(find(share / installed, "*.*"))
        for name, data in files:
            own = terms.find_files_paragraph(f"{folder}/{name}")
            if name.endswith((".ogg", ".flac")) and own and own.license.synopsis in LICENCES:
                authors.add(f"{' '.join(own.copyright.split())} ({own.license.synopsis})")
                yield name, data
        print(f"{package}: {'; '.join(sorted(authors))}")


def queen_sounds(path: Path) -> Iterator[tuple[str, bytes]]:
    """Flight of the Amazon Queen keeps MP3 files behind a table of their names and places."""
    data = path.read_bytes()
    (count,) = struct.unpack_from(">H", data, 13)
    for name, _, start, size in struct.iter_unpack(">12sBII", data[15:][: 21 * count]):
        if b".SB" in name:
            yield name.decode(), data[start : start + size]


def doom_sounds(path: Path) -> Iterator[Sound]:
    """A WAD's sounds have 8 bits, behind a header that gives their rate."""
    data = path.read_bytes()
    count, table = struct.unpack_from("<II", data, 4)
    for start, size, name in struct.iter_unpack("<II8s", data[table:][: 16 * count]):
        if name.startswith(b"DS") and size > 1000:
            samples = np.frombuffer(data, np.uint8, size - 8, start + 8) / 128 - 1
            yield resampled(samples, struct.unpack_from("<H", data, start + 2)[0])


def read(root: Path) -> Corpus:
    share, vad = root / "usr/share", silero.Silero(root / "silero_vad.onnx")

    def spoken_s(sound: Sound) -> float:
        return float(vad.tenths(sound / (2 * np.abs(sound).max() + 1e-9), RATE).sum() / 10)

    def lines(sounds: list[Sound]) -> list[Sound]:
        """Without the beeps, sighs and screams that are filed among them."""
        return [s for s in sounds if len(s) > RATE and spoken_s(s) > 0.7 * len(s) / RATE]

    books = find(root, "Resemblyzer/audio_data/librispeech_train*/**/*.flac")
    game = list(queen_sounds(share / "scummvm/flight-of-the-amazon-queen/queen.1c"))
    acted = [data for name, data in game if "SSSS" not in name]
    prompts = find(share, *(f"asterisk/sounds/{name}/*.g722" for name in PROMPTS))

    mixed = list(licensed(share))
    tracks = [*find(root, *MUSIC), *(file for file in mixed if file[0].startswith("music/"))]
    files = [*find(root, *EFFECTS), *(file for file in mixed if not file[0].startswith("music/"))]
    files += [file for file in game if "SSSS" in file[0]]
    effects = [(n, decode(d)) for n, d in files if not any(w in n for w in LEFT_OUT)]
    effects += [("monster", sound) for sound in doom_sounds(share / "games/doom/freedoom2.wad")]
    effects = [(n, s) for n, s in effects if len(s) > RATE // 10 and spoken_s(s[: 8 * RATE]) < 1.2]
    return Corpus(
        read=[decode(data) for _, data in books],
        acted=lines([decode(data) for data in acted[:: len(acted) // ACTED_LINES]]),
        prompts=lines(decode_g722([data for _, data in prompts][::2])),
        music=[track for _, data in tracks if len(track := decode(data)) > 10 * RATE],
        effects=[sound for name, sound in effects if not any(w in name for w in CREATURES)],
        creatures=[sound for name, sound in effects if any(w in name for w in CREATURES)],
    )


def load(root: Path, cache: Path) -> Corpus:
    path = cache / "corpus.pickle"
    if not path.exists():
        path.write_bytes(pickle.dumps(read(root)))
    corpus: Corpus = pickle.loads(path.read_bytes())
    for name, sounds in vars(corpus).items():
        print(f"{name}: {len(sounds)} recordings, {sum(map(len, sounds)) / RATE / 60:.0f} min")
    return corpus
