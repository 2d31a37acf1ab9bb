"""Runs Fold775 and Silero VAD on recordings that were kept out of the training. See README.md."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from silero import Silero

RATE = 48_000
SCRATCH = "usr/share/scratch/Media/Sounds"
WORDLESS = {
    "effects": [f"{SCRATCH}/Effects/*", f"{SCRATCH}/Electronic/*"],
    "ambience": ["usr/share/games/lincity-ng/sounds/*.wav"],
    "animals": [f"{SCRATCH}/Animal/*", "usr/share/tuxpaint/stamps/animals/**/*.ogg"],
    "laughter, screams, coughs": [f"{SCRATCH}/Human/*"],
    "crying babies": ["donateacry-corpus/*cleaned*/tired/*.wav"],
    "singing": [f"{SCRATCH}/Vocals/*", "data/audio/Karissa_Hobbs_-_Lets_Go_Fishin.ogg"],
}
# Tux Paint also says each animal's name.
SPOKEN = "_desc"


def decode(path: Path) -> NDArray[np.float32]:
    command = ["ffmpeg", "-v", "error", "-i", str(path), *f"-ac 1 -ar {RATE} -f f32le -".split()]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    return np.frombuffer(output.stdout, np.float32)


def in_a_row(root: Path, patterns: list[str], path: Path) -> None:
    """Each with a peak of half the full scale, and half a second after the last."""
    paths = [p for pattern in patterns for p in sorted(root.glob(pattern)) if SPOKEN not in p.name]
    sounds = [sound for sound in map(decode, paths) if sound.any()]
    sounds = [np.pad(sound / (2 * np.abs(sound).max()), (0, RATE // 2)) for sound in sounds]
    soundfile.write(path, np.concatenate(sounds), RATE, "FLOAT")


def verdicts(command: Path, silero: Silero, path: Path) -> NDArray[np.bool_]:
    """Ours and Silero's, for each tenth of a second."""
    frames, rate = soundfile.read(path, dtype="float32", always_2d=True)
    theirs = silero.tenths(frames.mean(1), rate)
    output = subprocess.run([command, "check", "--json", path], stdout=subprocess.PIPE, check=False)
    ours = np.zeros_like(theirs)
    for start_s, end_s in json.loads(output.stdout)["dialogue"]["speech_s"]:
        ours[round(10 * start_s) : round(10 * end_s)] = True
    return np.array([ours, theirs])


def show(name: str, parts: list[NDArray[np.bool_]]) -> None:
    ours, theirs = np.hstack(parts)
    print(f"{name}, {len(ours) / 10:.0f} s: ours {ours.mean():.1%}, Silero {theirs.mean():.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the fold775 to measure")
    parser.add_argument("root", type=Path, help="the folder of recordings")
    parser.add_argument("speech", type=Path, help="the folder that FOLD775_KEEP_SPEECH named")
    arguments = parser.parse_args()
    silero = Silero(arguments.root / "silero_vad.onnx")

    wordless = []
    with tempfile.TemporaryDirectory() as folder:
        for name, patterns in WORDLESS.items():
            in_a_row(arguments.root, patterns, path := Path(folder) / "sounds.wav")
            wordless.append(verdicts(arguments.command, silero, path))
            show(name, wordless[-1:])
    show("all of these", wordless)
    for kind in ["music", "effects"]:
        found = []
        for path in sorted(arguments.speech.glob(f"{kind}-*.wav")):
            truth = np.array(json.loads(path.with_suffix(".json").read_text()))
            found.append(verdicts(arguments.command, silero, path)[:, truth])
        show(f"speech over {kind}", found)


if __name__ == "__main__":
    main()
