"""Teach a trained embedder to see a light dot inside an outline, while all other crops keep their vectors.

Ordinary training would move them all, and the search's settings and the verdict are fitted to them.
"""

from pathlib import Path
from typing import Self

import numpy as np
import torch
from torch.nn import functional

from cipherlens.features.embedder import DIMENSIONS

from .embedder import Tower, batches, export_embedder, pair_loss
from .embedder_data import dotted_batch
from .hands.collection import RealInk
from .synthetic.library import Library
from .training import Schedule, fit
from .weights import load_weights

_VECTOR_HOLD, _OPINION_HOLD = 60.0, 1.0  # weights against moving, beside the pairs' loss
_HELD_CROPS = 112  # of an ordinary batch


class _SteadyTower(Tower):
    """Its normalisations keep their statistics."""

    def train(self, mode: bool = True) -> Self:
        return super().train(False)


def _movement(now: torch.Tensor, before: torch.Tensor) -> torch.Tensor:
    vectors = (now - before)[:, :DIMENSIONS].square().sum(dim=1).mean()
    return _VECTOR_HOLD * vectors + _OPINION_HOLD * functional.huber_loss(now[:, DIMENSIONS:], before[:, DIMENSIONS:])


def train_dots(library: Library, real: RealInk, schedule: Schedule, target: Path, width: int = 32) -> Tower:
    assert schedule.start
    tower, teacher, batch_at = _SteadyTower(width), Tower(width).eval(), batches(library, real, schedule.seed)
    load_weights(teacher, schedule.start, lambda step: None)

    def loss_at(step: int) -> torch.Tensor:
        rng = np.random.default_rng([schedule.seed, step, 2])
        twins, others = dotted_batch(library, rng), rng.permutation(batch_at(step).images)[:_HELD_CROPS]
        images = torch.from_numpy(np.vstack([twins.images, others])).contiguous(memory_format=torch.channels_last)
        held, output = np.setdiff1d(np.arange(len(images)), twins.dotted), tower(images)
        with torch.no_grad():
            before = teacher(images[held])
        return pair_loss(output[: len(twins.crops), :DIMENSIONS], twins.identities) + _movement(output[held], before)

    fit(tower, loss_at, schedule)
    export_embedder(tower, batch_at, schedule, target)
    return tower
