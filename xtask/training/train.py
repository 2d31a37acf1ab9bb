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
DILATIONS = [1, 2, 4, 8, 16]
LOOK_AHEADS = [3, 14]

SCENES = {"training": 15000, "validation": 400}
BATCH = 12
# Each scene's features are scaled and shifted at random by this much, so that the model cannot
# learn the few speakers and tracks by heart.
JITTER = 0.2
# Other sound taken for speech is the worse mistake: it always looks like masked dialogue.
WEIGHT_WITHOUT_SPEECH = 2.0
# The figures rest on the later verdict.
VERDICT_WEIGHTS = [0.3, 1.0]
# Of the difference between a scene's two starts, which should make none.
DISAGREEMENT_WEIGHT = 0.5
# For each network. They learn from different scenes, so that they make different mistakes.
HAS_BLIPS = [False, True]

Layers = list[torch.nn.Linear]


def new_layers(features: int) -> Layers:
    shapes = [(features, HOP_WIDTH), (3 * HOP_WIDTH, WIDTH)]
    shapes += [(3 * WIDTH, WIDTH) for _ in DILATIONS] + [(WIDTH, len(LOOK_AHEADS))]
    return [torch.nn.Linear(*shape) for shape in shapes]


def taps(values: torch.Tensor, step: int) -> torch.Tensor:
    """Each value beside those of one and two steps ago."""
    past = functional.pad(values, (0, 0, 2 * step, 0))
    return torch.cat([values, past[:, :, step:-step], past[:, :, : -2 * step]], 3)


def logits(layers: Layers, features: torch.Tensor) -> list[torch.Tensor]:
    """Of each verdict: by scene, start and frame, without the frames that have none yet."""
    hop, motion, *blocks, verdict = layers
    hops = motion(taps(hop(features).relu(), 1)).relu()
    state = hops.unflatten(2, (-1, scenes.HOPS_PER_FRAME)).mean(3)
    for block, dilation in zip(blocks, DILATIONS, strict=True):
        state = state + block(taps(state, dilation)).relu()
    verdicts = verdict(state)
    return [verdicts[:, :, ahead:, which] for which, ahead in enumerate(LOOK_AHEADS)]


def loss(guess: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
    weight = torch.where(truth.sum(1) > 0, 1.0, WEIGHT_WITHOUT_SPEECH)[:, None, None]
    target = truth[:, None, : guess.shape[2]].expand_as(guess)
    disagreement = guess.diff(dim=1).square().mean()
    error = functional.binary_cross_entropy_with_logits(guess, target, weight)
    return error + DISAGREEMENT_WEIGHT * disagreement


def examples(name: str, network: int, root: Path, cache: Path) -> tuple[torch.Tensor, torch.Tensor]:
    path = cache / f"{name}-{network}.npz"
    if not path.exists():
        program = cache / "features"
        subprocess.run(
            ["rustc", "--edition=2024", "-O", "-o", program, HERE / "features.rs"], check=True
        )
        part = list(SCENES).index(name)
        recordings, rng = corpus.load(root, cache).split()[part], np.random.default_rng(part)
        stage = scenes.Stage(rng, recordings, SCENES[name] // 16, HAS_BLIPS[network])
        made = [[x.astype(np.float16) for x in stage.scene(program)] for _ in range(SCENES[name])]
        features, truth = (np.array(column) for column in zip(*made, strict=True))
        np.savez(path, features=features, truth=truth)
    saved = np.load(path)
    return torch.from_numpy(saved["features"]), torch.tensor(saved["truth"]).float()


def trained(network: int, root: Path, cache: Path, epochs: int) -> Layers:
    torch.manual_seed(0)
    features, truth = examples("training", network, root, cache)
    held_features, held_truth = examples("validation", network, root, cache)

    layers = new_layers(features.shape[3])
    parameters = torch.nn.ModuleList(layers).parameters()
    optimiser = torch.optim.AdamW(parameters, weight_decay=0.05, fused=True)
    steps = epochs * -(-len(features) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, steps, pct_start=0.1)
    for epoch in range(epochs):
        for batch in torch.randperm(len(features)).split(BATCH):
            optimiser.zero_grad()
            scale, shift = JITTER * torch.randn(2, len(batch), 1, 1, features.shape[3])
            guesses = logits(layers, torch.addcmul(shift, features[batch].float(), 1 + scale))
            losses = torch.stack([loss(guess, truth[batch]) for guess in guesses])
            losses.dot(torch.tensor(VERDICT_WEIGHTS)).backward()
            optimiser.step()
            schedule.step()
        with torch.no_grad():
            first, second = (logits(layers, held_features.float())[-1] > 0).float().unbind(1)
            found = first[held_truth[:, : first.shape[1]] > 0].mean()
            mistaken, moved = first[held_truth.sum(1) == 0].mean(), (first - second).abs().mean()
        print(f"{epoch + 1}: found {found:.1%}, mistaken {mistaken:.1%}, moved {moved:.1%}")
    return layers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the folder of recordings")
    parser.add_argument("cache", type=Path, help="a folder for decoded sound and features")
    parser.add_argument("--output", type=Path, default=HERE / "../../assets/speech/weights.bin")
    parser.add_argument("--epochs", type=int, default=14)
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    layers: Layers = []
    for network in range(len(HAS_BLIPS)):
        layers += trained(network, arguments.root, arguments.cache, arguments.epochs)

    # Each layer's biases, then the weights of each of its inputs.
    values = [part.detach().flatten() for layer in layers for part in (layer.bias, layer.weight.T)]
    torch.cat(values).numpy().astype("<f4").tofile(arguments.output)


if __name__ == "__main__":
    main()
