"""The segmenter: a small U-Net that tells text from clutter, and marks rows and gaps between glyphs."""

from collections import deque
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from .hands.collection import RealInk
from .quantizing import quantize
from .segmenter_data import TILE, Tile, real_tile, worn, written_tile
from .synthetic.library import Library
from .training import Residual, Schedule, convolution, export_onnx, fit, half_precision

_MAPS = 8


def _folded(dark: torch.Tensor) -> torch.Tensor:
    """`pixel_unshuffle` by two, in steps that onnxruntime does quickly, with the channels last."""
    batch, _, height, width = dark.shape
    cells = dark.reshape(batch, height // 2, 2, width // 2, 2).transpose(2, 3)
    return cells.reshape(batch, height // 2, width // 2, 4).permute(0, 3, 1, 2)


def _doubled(features: torch.Tensor) -> torch.Tensor:
    """Twice as high and wide. onnxruntime's own resizing goes byte by byte, and takes ten times as long."""
    batch, channels, height, width = features.shape
    pixels = torch.cat([torch.cat([features.permute(0, 2, 3, 1)] * 2, dim=3)] * 2, dim=2)
    return pixels.reshape(batch, 2 * height, 2 * width, channels).permute(0, 3, 1, 2)


class UNet(nn.Module):
    """Works at half resolution and below. Each cell of its output holds the maps of four pixels."""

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
        features = _folded(dark)
        levels = []
        for layer in self.down:
            levels.append(features := layer(features))
        for narrow, layer, skipped in zip(self.narrow, self.up, levels[-2::-1], strict=True):
            features = layer(_doubled(narrow(features)) + skipped)
        return self.head(features)  # a cast here would be exported, and copy every map


def _loss(maps: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    ink, to_centre, to_row, row_line, gap, scale, word_gap, script = maps.unbind(1)
    true_ink, true_to_centre, true_to_row, true_line, true_gap, true_scale, *rest = targets.unbind(1)
    true_word_gap, true_script, known, sure_ink, sure_row = rest
    entropy = functional.binary_cross_entropy_with_logits
    # Glyph borders are only asked for near the working size.
    in_scale = (true_scale[:, :1, :1].abs() < 0.45) * 0.8 + 0.2
    # Whose the ink is gets hard far from the row's middle, where there is little of it.
    inked, sure_row = (true_ink > 0.5) * in_scale * (0.5 + 2 * true_to_row.abs().clamp(max=1.2)), sure_row * in_scale

    def mean_error(found: torch.Tensor, true: torch.Tensor, weights: torch.Tensor) -> torch.Tensor:
        return ((found - true).abs() * weights).sum() / (weights.sum() + 100)

    def mean_entropy(logits: torch.Tensor, true: torch.Tensor, weights: torch.Tensor) -> torch.Tensor:
        return entropy(logits, true, weights, reduction="sum") / (weights.sum() + 100)

    return (
        3 * mean_entropy(ink, true_ink, known)
        + 5 * mean_entropy(row_line, true_line, known)
        + 4 * mean_entropy(gap, true_gap, sure_row)
        + 1.5 * mean_entropy(word_gap, true_word_gap, sure_row)
        + mean_entropy(script, true_script, true_line)
        + 3 * mean_error(to_centre, true_to_centre, inked * sure_ink)
        + 2.5 * mean_error(to_row, true_to_row, inked)
        + 2.5 * mean_error(scale, true_scale, true_line)
    )


def train_segmenter(
    library: Library, real: RealInk, schedule: Schedule, target: Path, width: int = 16, tiles: int = 6
) -> UNet:
    """Nearly half of the tiles are real, where there are real pages."""
    torch.manual_seed(schedule.seed)
    network = UNet(width)
    recent: deque[Tile] = deque(maxlen=600)

    def batch_at(step: int) -> tuple[np.ndarray, np.ndarray]:
        rng = np.random.default_rng([schedule.seed, step])
        chosen = [written_tile(library, real, rng) for _ in range(max(tiles // 3, 1))]
        recent.extend(chosen)
        chosen += [real_tile(library, real, rng) for _ in range((tiles - step % 2) // 2 if real.pages else 0)]
        chosen += [recent[rng.integers(len(recent))] for _ in range(tiles - len(chosen))]
        dark, targets = zip(*(worn(t, chosen[rng.integers(len(chosen))], rng) for t in chosen), strict=True)
        return np.stack(dark, dtype=np.float32)[:, None], np.stack(targets)

    def loss_at(step: int) -> torch.Tensor:
        dark, targets = map(torch.from_numpy, batch_at(step))
        with half_precision():
            cells = network(dark)
        return _loss(functional.pixel_shuffle(cells.float().contiguous(), 2), targets)

    fit(network, loss_at, schedule)
    export_onnx(network, torch.zeros(1, 1, *TILE), {0: "batch", 2: "height", 3: "width"}, schedule.float_export)
    quantize(schedule.float_export, target, (batch_at(step)[0] for step in range(8)), exact_head=True)
    return network
