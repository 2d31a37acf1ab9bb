"""Silero VAD, which sorts the training recordings and is the yardstick for our figures."""

from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from scipy.ndimage import binary_closing
from scipy.signal import resample_poly

RATE = 16_000
CHUNK = 512
CONTEXT = 64


class Silero:
    def __init__(self, model: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self.session = onnxruntime.InferenceSession(model, options)

    def tenths(self, sound: NDArray[np.float32], rate: int) -> NDArray[np.bool_]:
        """At Silero's own threshold, with pauses under half a second filled as our gate does."""
        padded = np.pad(resample_poly(sound, RATE, rate), (CONTEXT, CHUNK)).astype(np.float32)
        state, verdicts = np.zeros((2, 1, 128), np.float32), []
        for start in range(0, len(padded) - CHUNK - CONTEXT + 1, CHUNK):
            chunk = padded[None, start : start + CONTEXT + CHUNK]
            inputs = {"input": chunk, "state": state, "sr": np.array(RATE)}
            output, state = self.session.run(None, inputs)
            verdicts.append(output.item() > 0.5)
        middles = (np.arange(10 * len(sound) // rate) + 0.5) * RATE / 10 / CHUNK
        tenths = np.array(verdicts)[middles.astype(int)]
        return np.asarray(tenths | binary_closing(tenths, np.ones(5)))
