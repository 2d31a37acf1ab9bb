"""Runs Silero VAD on the recordings that tests/recordings measures on. See README.md."""

import argparse
import json
from pathlib import Path

import corpus
import numpy as np
import onnxruntime
import soundfile
from numpy.typing import NDArray
from scipy.ndimage import binary_closing
from scipy.signal import resample_poly

RATE = 16_000
CHUNK = 512
CONTEXT = 64
MUSIC = ["games/wesnoth/1.16/data/core/music/*.ogg", "games/singularity/music/**/*.ogg"]


def tenths_of_speech(model: onnxruntime.InferenceSession, path: Path) -> NDArray[np.bool_]:
    """At Silero's own threshold, with pauses under half a second filled as our gate does."""
    frames, rate = soundfile.read(path, dtype="float32", always_2d=True)
    sound = np.pad(resample_poly(frames.mean(1), RATE, rate), (CONTEXT, CHUNK))
    state, verdicts = np.zeros((2, 1, 128), np.float32), []
    for start in range(0, len(sound) - CHUNK - CONTEXT + 1, CHUNK):
        chunk = sound[None, start : start + CONTEXT + CHUNK]
        output, state = model.run(None, {"input": chunk, "state": state, "sr": np.array(RATE)})
        verdicts.append(output.item() > 0.5)
    middles = (np.arange(10 * len(frames) // rate) + 0.5) * RATE / 10 / CHUNK
    tenths = np.array(verdicts)[middles.astype(int)]
    return np.asarray(tenths | binary_closing(tenths, np.ones(5)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="silero_vad.onnx, from the silero-vad package")
    parser.add_argument("root", type=Path, help="where the Debian packages are unpacked")
    parser.add_argument("speech", type=Path, help="the folder that FOLD775_KEEP_SPEECH named")
    arguments = parser.parse_args()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    model = onnxruntime.InferenceSession(arguments.model, options)

    found = []
    for path in sorted(arguments.speech.glob("*.wav")):
        truth = np.array(json.loads(path.with_suffix(".json").read_text()))
        found.append(tenths_of_speech(model, path)[truth])
        print(f"{path.name}: {found[-1].mean():.1%}")
    print(f"speech found: {np.concatenate(found).mean():.1%}")
    tracks = corpus.find(arguments.root / "usr/share", *MUSIC)
    mistaken = np.concatenate([tenths_of_speech(model, path) for path in tracks])
    print(f"music taken for speech: {mistaken.mean():.2%}")


if __name__ == "__main__":
    main()
