"""The Siamese network: one tower, shared by both crops of a pair, trained to bring them together."""

from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from cipherlens.features.crops import CROP_PIXELS

from .embedder_data import pair_batch
from .quantizing import quantize
from .synthetic.library import Library
from .synthetic.symbols import Symbol
from .training import Residual, Schedule, convolution, export_onnx, fit, half_precision

DIMENSIONS = 128
_SHARPNESS = 16.0
_MARGIN = 0.1


class Tower(nn.Module):
    def __init__(self, width: int = 32) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            convolution(1, width, 5, 2),
            convolution(width, width),
            convolution(width, 2 * width, 3, 2),
            Residual(2 * width),
            convolution(2 * width, 4 * width, 3, 2),
            Residual(4 * width),
            convolution(4 * width, 6 * width, 3, 2),
            nn.Flatten(),
            nn.Linear(6 * width * (CROP_PIXELS // 16) ** 2, DIMENSIONS, bias=False),
            nn.BatchNorm1d(DIMENSIONS),
        )

    def forward(self, crops: torch.Tensor) -> torch.Tensor:
        return functional.normalize(self.layers(crops).float())


def _pair_loss(vectors: torch.Tensor, symbols: list[Symbol]) -> torch.Tensor:
    """Each crop must pick its partner from the batch, by a margin in cosine."""
    numbers: dict[object, int] = {}
    identity = torch.tensor([numbers.setdefault(s.identity, len(numbers)) for s in symbols])
    identity = identity.repeat_interleave(2)
    partner = torch.arange(len(vectors)) ^ 1
    is_partner = functional.one_hot(partner, len(vectors)).bool()
    cosines = vectors @ vectors.T - _MARGIN * is_partner
    cosines = cosines.masked_fill((identity[:, None] == identity) & ~is_partner, -10)
    return functional.cross_entropy(_SHARPNESS * cosines, partner)


def train_embedder(library: Library, schedule: Schedule, target: Path, width: int = 32, hands: int = 6) -> Tower:
    torch.manual_seed(schedule.seed)
    tower = Tower(width)

    def loss_at(step: int) -> torch.Tensor:
        crops, symbols = pair_batch(library, np.random.default_rng([schedule.seed, step]), hands)
        batch = torch.from_numpy(crops)[:, None].float().div(255)
        with half_precision():
            vectors = tower(batch.contiguous(memory_format=torch.channels_last))
        return _pair_loss(vectors, symbols)

    fit(tower, loss_at, schedule)
    export_onnx(tower, torch.zeros(2, 1, CROP_PIXELS, CROP_PIXELS), {0: "batch"}, schedule.float_export)
    rng = np.random.default_rng(schedule.seed)
    quantize(schedule.float_export, target, (pair_batch(library, rng, 1)[0][:, None] / 255 for _ in range(4 * hands)))
    return tower
