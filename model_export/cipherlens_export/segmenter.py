"""The segmenter: a small U-Net that tells text from clutter, and marks rows and gaps between glyphs."""

from collections import deque
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from .quantizing import quantize
from .segmenter_data import TILE, Tile, worn, written_tile
from .synthetic.library import Library
from .training import Residual, Schedule, convolution, export_onnx, fit, half_precision

_MAPS = 6


class UNet(nn.Module):
    """Works at half resolution and below; the last layer unfolds each cell into four pixels."""

    def __init__(self, width: int = 16) -> None:
        super().__init__()
        w2, w4, w8, w16 = width, 3 * width, 4 * width, 6 * width
        self.down = nn.ModuleList(
            [
                convolution(4, w2),
                nn.Sequential(convolution(w2, w4, 3, 2), convolution(w4, w4)),
                nn.Sequential(convolution(w4, w8, 3, 2), Residual(w8)),
                nn.Sequential(convolution(w8, w16, 3, 2), Residual(w16), Residual(w16)),
            ]
        )
        self.narrow = nn.ModuleList([convolution(w16, w8, 1), convolution(w8, w4, 1), convolution(w4, w2, 1)])
        self.up = nn.ModuleList([Residual(w8), Residual(w4), convolution(w2, 2 * w2)])
        self.head = nn.Conv2d(2 * w2, 4 * _MAPS, 1)

    def forward(self, dark: torch.Tensor) -> torch.Tensor:
        features = functional.pixel_unshuffle(dark, 2).contiguous(memory_format=torch.channels_last)
        levels = []
        for layer in self.down:
            levels.append(features := layer(features))
        for narrow, layer, skipped in zip(self.narrow, self.up, levels[-2::-1], strict=True):
            features = layer(functional.interpolate(narrow(features), scale_factor=2.0) + skipped)
        return functional.pixel_shuffle(self.head(features).contiguous(), 2).float()


def _loss(maps: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    ink, to_centre, to_row, row_line, gap, scale = maps.unbind(1)
    true_ink, true_to_centre, true_to_row, true_line, true_gap, true_scale, gap_counts = targets.unbind(1)
    entropy = functional.binary_cross_entropy_with_logits
    # Glyph borders are only asked for near the working size.
    in_scale = (true_scale[:, :1, :1].abs() < 0.45) * 0.8 + 0.2
    inked, gap_counts = (true_ink > 0.5) * in_scale, gap_counts * in_scale

    def mean(errors: torch.Tensor, weights: torch.Tensor) -> torch.Tensor:
        return (errors * weights).sum() / (weights.sum() + 100)

    return (
        3 * entropy(ink, true_ink)
        + 4 * entropy(row_line, true_line)
        + 3 * mean(entropy(gap, true_gap, reduction="none"), gap_counts)
        + 3 * mean((to_centre - true_to_centre).abs(), inked)
        + 1.5 * mean((to_row - true_to_row).abs(), inked)
        + mean((scale - true_scale).abs(), true_line)
    )


def train_segmenter(library: Library, schedule: Schedule, target: Path, width: int = 16, tiles: int = 6) -> UNet:
    torch.manual_seed(schedule.seed)
    network = UNet(width)
    recent: deque[Tile] = deque(maxlen=300)

    def loss_at(step: int) -> torch.Tensor:
        rng = np.random.default_rng([schedule.seed, step])
        fresh = [written_tile(library, rng) for _ in range(tiles - tiles // 3)]
        recent.extend(fresh)
        chosen = fresh + [recent[rng.integers(len(recent))] for _ in range(tiles // 3)]
        dark, targets = zip(*(worn(t, recent[rng.integers(len(recent))], rng) for t in chosen), strict=True)
        with half_precision():
            maps = network(torch.from_numpy(np.stack(dark, dtype=np.float32))[:, None])
        return _loss(maps, torch.from_numpy(np.stack(targets)))

    fit(network, loss_at, schedule)
    export_onnx(network, torch.zeros(1, 1, *TILE), {0: "batch", 2: "height", 3: "width"}, schedule.float_export)
    rng = np.random.default_rng(schedule.seed)
    typical = [written_tile(library, rng) for _ in range(5 * tiles)]
    quantize(schedule.float_export, target, (worn(t, typical[0], rng)[0][None, None] for t in typical), exact_head=True)
    return network
