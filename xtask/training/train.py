"""Trains the speech model and writes assets/speech/weights.bin. See README.md."""

import argparse
import subprocess
from pathlib import Path

import corpus
import numpy as np
import scenes
import torch
from torch.nn import functional

HERE = Path(__file__).parent

# These are also in crates/measure/src/analysis/speech/model.rs.
HOP_WIDTH = 32
WIDTH = 48
DILATIONS = [1, 2, 4, 8]
LOOK_AHEAD = 3

SCENES = {"training": 17000, "validation": 500}
BATCH = 24
# Each scene's features are scaled and shifted at random by this much, so that the model cannot
# learn the few speakers and tracks by heart.
JITTER = 0.2
# Other sound taken for speech is the worse mistake: it always looks like masked dialogue.
WEIGHT_WITHOUT_SPEECH = 2.0

Layers = list[torch.nn.Linear]


def new_layers(features: int) -> Layers:
    shapes = [(features, HOP_WIDTH), (scenes.HOPS_PER_FRAME * HOP_WIDTH, WIDTH)]
    shapes += [(3 * WIDTH, WIDTH) for _ in DILATIONS] + [(WIDTH, 1)]
    return [torch.nn.Linear(*shape) for shape in shapes]


def logits(layers: Layers, features: torch.Tensor) -> torch.Tensor:
    """For each frame but the last few, which have nothing to look ahead to."""
    hop, frame, *blocks, verdict = layers
    hops = hop(features).relu()
    state = frame(hops.reshape(len(hops), -1, scenes.HOPS_PER_FRAME * HOP_WIDTH)).relu()
    for block, dilation in zip(blocks, DILATIONS, strict=True):
        past = functional.pad(state, (0, 0, 2 * dilation, 0))
        taps = [state, past[:, dilation:-dilation], past[:, : -2 * dilation]]
        state = state + block(torch.cat(taps, 2)).relu()
    return verdict(state)[:, LOOK_AHEAD:, 0]


def examples(name: str, root: Path, cache: Path) -> tuple[torch.Tensor, torch.Tensor]:
    path = cache / f"{name}.npz"
    if not path.exists():
        program = cache / "features"
        subprocess.run(
            ["rustc", "--edition=2024", "-O", "-o", program, HERE / "features.rs"], check=True
        )
        part = list(SCENES).index(name)
        recordings, rng = corpus.load(root, cache).split()[part], np.random.default_rng(part)
        stage = scenes.Stage(rng, recordings, SCENES[name] // 16)
        made = [[x.astype(np.float16) for x in stage.scene(program)] for _ in range(SCENES[name])]
        features, truth = (np.array(column) for column in zip(*made, strict=True))
        np.savez(path, features=features, truth=truth)
    saved = np.load(path)
    return torch.tensor(saved["features"]), torch.tensor(saved["truth"][:, :-LOOK_AHEAD]).float()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the folder of recordings")
    parser.add_argument("cache", type=Path, help="a folder for decoded sound and features")
    parser.add_argument("--output", type=Path, default=HERE / "../../assets/speech/weights.bin")
    parser.add_argument("--epochs", type=int, default=20)
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    torch.manual_seed(0)
    torch.set_num_threads(1)
    features, truth = examples("training", arguments.root, arguments.cache)
    held_features, held_truth = examples("validation", arguments.root, arguments.cache)

    layers = new_layers(features.shape[2])
    parameters = torch.nn.ModuleList(layers).parameters()
    optimiser = torch.optim.AdamW(parameters, weight_decay=0.05, fused=True)
    steps = arguments.epochs * -(-len(features) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, steps, pct_start=0.1)
    for epoch in range(arguments.epochs):
        for batch in torch.randperm(len(features)).split(BATCH):
            optimiser.zero_grad()
            scale, shift = JITTER * torch.randn(2, len(batch), 1, features.shape[2])
            with torch.autocast("cpu"):
                jittered = torch.addcmul(shift, features[batch].float(), 1 + scale)
                guess = logits(layers, jittered).float()
            weight = torch.where(truth[batch].sum(1, keepdim=True) > 0, 1.0, WEIGHT_WITHOUT_SPEECH)
            functional.binary_cross_entropy_with_logits(guess, truth[batch], weight).backward()
            optimiser.step()
            schedule.step()
        with torch.no_grad():
            guess = logits(layers, held_features.float())
            loss = functional.binary_cross_entropy_with_logits(guess, held_truth)
            found = (guess > 0)[held_truth > 0].float().mean()
            mistaken = (guess > 0)[held_truth.sum(1) == 0].float().mean()
        print(f"{epoch + 1}: loss {loss:.4f}, found {found:.1%}, mistaken {mistaken:.1%}")

    # Each layer's biases, then the weights of each of its inputs.
    values = [part.detach().flatten() for layer in layers for part in (layer.bias, layer.weight.T)]
    torch.cat(values).numpy().astype("<f4").tofile(arguments.output)


if __name__ == "__main__":
    main()
