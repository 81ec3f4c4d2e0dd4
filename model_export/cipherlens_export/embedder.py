"""The Siamese network: one tower, shared by both crops of a pair, trained to bring them together."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from cipherlens.features.crops import CROP_PIXELS
from cipherlens.features.embedder import DIMENSIONS

from .cut_glyphs import CutSymbol, cut_hand
from .embedder_data import Batch, pair_batch
from .hands.collection import RealInk
from .quantizing import quantize
from .synthetic.library import Library
from .training import Residual, Schedule, convolution, export_onnx, fit, half_precision

_SHARPNESS = 16.0
_MARGIN = 0.1
_OPINION_WEIGHT = 0.6
# Cutting a page is slow, so each serves several batches.
_CUT_HANDS, _STEPS_PER_CUT_HAND, _RECENT = 3, 2, 600


class Tower(nn.Module):
    def __init__(self, width: int = 32) -> None:
        super().__init__()
        features = 6 * width * (CROP_PIXELS // 16) ** 2
        self.layers = nn.Sequential(
            convolution(1, width, 5, 2),
            convolution(width, width),
            convolution(width, 2 * width, 3, 2),
            Residual(2 * width),
            convolution(2 * width, 4 * width, 3, 2),
            Residual(4 * width),
            convolution(4 * width, 6 * width, 3, 2),
            nn.Flatten(),
            nn.Linear(features, DIMENSIONS, bias=False),
            nn.BatchNorm1d(DIMENSIONS),
        )
        self.opinions = nn.Sequential(nn.Linear(features, 64), nn.ReLU(), nn.Linear(64, 3))

    def forward(self, crops: torch.Tensor) -> torch.Tensor:
        """(crops, DIMENSIONS + 3): a unit vector, the log odds of one whole glyph and of ordinary writing, and the
        log of the squared distance at which the vector is expected from its symbol's.
        """
        features = self.layers[:-2](crops)
        vectors = functional.normalize(self.layers[-2:](features).float())
        return torch.cat([vectors, self.opinions(features).float()], dim=1)


def _pair_loss(vectors: torch.Tensor, identities: list[object]) -> torch.Tensor:
    """Each crop must pick its partner from the batch, by a margin in cosine."""
    numbers: dict[object, int] = {}
    identity = torch.tensor([numbers.setdefault(name, len(numbers)) for name in identities])
    partner = torch.arange(len(vectors)) ^ 1
    is_partner = functional.one_hot(partner, len(vectors)).bool()
    cosines = vectors @ vectors.T - _MARGIN * is_partner
    cosines = cosines.masked_fill((identity[:, None] == identity) & ~is_partner, -10)
    return functional.cross_entropy(_SHARPNESS * cosines, partner)


def _wholeness_loss(odds: torch.Tensor, batch: Batch) -> torch.Tensor:
    """Whole glyphs and miscuts weigh the same, so that 0 means no opinion."""
    if not batch.miscuts:
        return 0 * odds.sum()
    return functional.softplus(-odds[batch.whole]).mean() + functional.softplus(odds[len(batch.crops) :]).mean()


def _script_loss(odds: torch.Tensor, batch: Batch) -> torch.Tensor:
    truth = torch.tensor([*batch.script.values()], dtype=torch.float)
    return functional.binary_cross_entropy_with_logits(odds[[*batch.script]], truth, reduction="sum") / len(odds)


def _noise_loss(log_noise: torch.Tensor, vectors: torch.Tensor) -> torch.Tensor:
    """The two crops' noises add up to the pair's squared distance, in the mean."""
    distances = (vectors[::2] - vectors[1::2]).square().sum(dim=1).detach()
    expected = log_noise.exp().view(-1, 2).sum(dim=1) + 0.01
    return (distances / expected + expected.log()).mean()


def train_embedder(
    library: Library, real: RealInk, schedule: Schedule, target: Path, width: int = 32, hands: int = 4
) -> Tower:
    torch.manual_seed(schedule.seed)
    tower = Tower(width)

    @lru_cache(maxsize=2 * _RECENT)
    def cut(number: int) -> list[CutSymbol]:
        return cut_hand(library, real, np.random.default_rng([schedule.seed, number, 1]))

    def batch_at(step: int) -> Batch:
        rng, newest = np.random.default_rng([schedule.seed, step]), _CUT_HANDS + step // _STEPS_PER_CUT_HAND
        numbers = rng.choice(range(max(newest - _RECENT, 0), newest), _CUT_HANDS, replace=False).tolist()
        return pair_batch(library, real, rng, hands, [cut(number) for number in numbers])

    def loss_at(step: int) -> torch.Tensor:
        batch = batch_at(step)
        with half_precision():
            output = tower(torch.from_numpy(batch.images).contiguous(memory_format=torch.channels_last))
        vectors = output[: len(batch.crops), :DIMENSIONS]
        opinions = _wholeness_loss(output[:, DIMENSIONS], batch) + _script_loss(output[:, DIMENSIONS + 1], batch)
        opinions += _noise_loss(output[: len(vectors), DIMENSIONS + 2], vectors)
        return _pair_loss(vectors, batch.identities) + _OPINION_WEIGHT * opinions

    fit(tower, loss_at, schedule)
    export_onnx(tower, torch.zeros(2, 1, CROP_PIXELS, CROP_PIXELS), {0: "batch"}, schedule.float_export)
    quantize(schedule.float_export, target, (batch_at(step).images for step in range(5)))
    return tower
