"""Align the lines by Viterbi training: a small network learns letters from the alignment, which it then improves.

This network alone knows letters. It is never shipped, and hands on only where glyphs are and which are alike.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import torch
from scipy.ndimage import gaussian_filter1d
from torch import nn
from torch.nn import functional

from cipherlens.segmentation.maps import predict

from ..training import Schedule, convolution, fit, half_precision
from .forced_alignment import BLANK, FRAME_PIXELS, LineEvidence, align, frame_classes
from .pages import CORE, FULL_INK, STRIP_ROWS, TextLine, TranscribedPage, is_held_out

_CHARACTERS = 64  # the commonest get a class each, and the rest share one
_ROUNDS = 4
_BATCH, _WINDOW = 12, 96  # windows, and frames in each
_LETTER_WEIGHT = 0.6  # neighbouring frames repeat each other's evidence
# Only the first round needs these, in units of an average letter's width.
_FIRST_WIDTHS = dict.fromkeys("iljſ.,:;·/'", 0.55) | dict.fromkeys("tfrce", 0.85) | dict.fromkeys("mwMW", 1.7)


@dataclass
class LineAlignment:
    line: TextLine
    strip: np.ndarray  # (STRIP_ROWS, 2 * frames) uint8
    gap: np.ndarray  # (frames + 1,) the segmenter's probability of a border before each frame
    characters: np.ndarray  # (characters,) their numbers
    spans: np.ndarray  # (characters, 2) in frames
    agreement: np.ndarray  # (characters,) the network's mean probability of the character over its span


class LetterNetwork(nn.Module):
    """Sees one letter to either side and no further, or its idea of a border could drift from the ink."""

    def __init__(self) -> None:
        super().__init__()
        self.columns = nn.Sequential(
            convolution(1, 16, 5, 2), convolution(16, 48, 3, (2, 1)), convolution(48, 48, 3, (2, 1))
        )
        self.along = nn.Sequential(
            nn.Conv2d(48, 160, (len(STRIP_ROWS) // 8, 1), bias=False),
            nn.BatchNorm2d(160),
            nn.ReLU(),
            nn.Conv2d(160, 160, (1, 5), padding=(0, 4), dilation=2, bias=False),
            nn.BatchNorm2d(160),
            nn.ReLU(),
            nn.Conv2d(160, 2 * _CHARACTERS + 1, 1),
        )

    def forward(self, strips: np.ndarray) -> torch.Tensor:
        """(batch, classes, frames) logits."""
        batch = torch.from_numpy(strips)[:, None].float().div(FULL_INK).contiguous(memory_format=torch.channels_last)
        with half_precision():
            return self.along(self.columns(batch))[:, :, 0].float()


def _core_ink(strip: np.ndarray) -> np.ndarray:
    """(frames,): how much ink each holds near the line's middle, where 1 is usual for this line."""
    ink = strip[CORE].mean(axis=0).reshape(-1, FRAME_PIXELS).mean(axis=1)
    return np.asarray(ink / max(np.percentile(ink, 70), 1))


def _realign(found: LineAlignment, widths: np.ndarray, log_posterior: np.ndarray, log_prior: np.ndarray) -> None:
    ink, expected = _core_ink(found.strip), widths[found.characters]
    classes = _LETTER_WEIGHT * (log_posterior - 0.5 * log_prior)
    classes[:, BLANK] += 1.5 - 8 * ink.clip(0, 0.6)
    thinness = gaussian_filter1d(ink, 3) - ink
    borders = 0.5 * np.log(found.gap + 0.1) + 0.75 * (np.r_[0, thinness] + np.r_[thinness, 0])
    inked = np.count_nonzero(gaussian_filter1d(ink, 1)[6:-6] > 0.25)
    expected = np.maximum(expected * inked / expected.sum(), 2)
    evidence = LineEvidence(classes.astype(np.float64), borders.astype(np.float64))
    found.spans = align(evidence, found.characters, found.line.space_before, expected)
    either_half = np.exp(log_posterior[:, 1::2]) + np.exp(log_posterior[:, 2::2])
    found.agreement = np.array(
        [either_half[a:b, c].sum() / max(b - a, 1) for (a, b), c in zip(found.spans, found.characters, strict=True)]
    )


def _unaligned(page: TranscribedPage, numbers: dict[str, int]) -> list[LineAlignment]:
    gaps, lines = predict(np.pad(page.dark, [(0, -side % 16) for side in page.dark.shape]) / np.float32(FULL_INK)), []
    for line in page.lines:
        width = len(line.middle) // FRAME_PIXELS * FRAME_PIXELS
        gap = page.along(line, gaps.gap)[np.abs(STRIP_ROWS) <= 2, :width].mean(axis=0)
        characters = np.array([numbers.get(character[0], _CHARACTERS - 1) for character in line.characters])
        strip, borders = page.along(line, page.dark)[:, :width], np.r_[0, gap, 0].reshape(-1, FRAME_PIXELS).max(axis=1)
        lines.append(LineAlignment(line, strip, borders, characters, np.zeros((0, 2), int), np.zeros(0)))
    return lines


def _train(network: LetterNetwork, lines: list[LineAlignment], schedule: Schedule) -> np.ndarray:
    """Returns the log of each class's share of the frames."""
    strips = np.hstack([found.strip for found in lines])
    classes = np.concatenate([frame_classes(x.spans, x.characters, len(x.gap) - 1) for x in lines])

    def loss_at(step: int) -> torch.Tensor:
        rng = np.random.default_rng([schedule.seed, step])
        starts = rng.integers(len(classes) - _WINDOW, size=_BATCH)
        windows = [strips[:, FRAME_PIXELS * start : FRAME_PIXELS * (start + _WINDOW)] for start in starts]
        logits = network(np.stack([np.roll(window, rng.integers(-1, 2), axis=0) for window in windows]))
        targets = torch.from_numpy(classes[starts[:, None] + np.arange(_WINDOW)])
        return functional.cross_entropy(logits, targets, ignore_index=-1)

    fit(network, loss_at, schedule)
    counts = np.bincount(classes[classes >= 0], minlength=2 * _CHARACTERS + 1) + 10
    return np.log(counts / counts.sum())


def _log_posteriors(network: LetterNetwork, lines: list[LineAlignment]) -> list[np.ndarray]:
    """One page's lines, end to end in pieces of one size: each new size would be planned for anew."""
    strips, piece, overlap = np.hstack([found.strip for found in lines]), 2048, 32
    padded, parts = np.pad(strips, [(0, 0), (overlap, piece + overlap)]), []
    with torch.inference_mode():
        for start in range(0, strips.shape[1], piece):
            logits = network(padded[None, :, start : start + piece + 2 * overlap])[0]
            parts.append(logits.log_softmax(0).T[overlap // FRAME_PIXELS : -overlap // FRAME_PIXELS].numpy())
    return np.split(np.vstack(parts), np.cumsum([len(found.gap) - 1 for found in lines]))[:-1]


def _mean_widths(lines: list[LineAlignment]) -> np.ndarray:
    characters, spans = np.concatenate([x.characters for x in lines]), np.vstack([x.spans for x in lines])
    widths = np.diff(spans)[:, 0]
    return np.asarray(
        (np.bincount(characters, widths, _CHARACTERS) + 3 * widths.mean())
        / (np.bincount(characters, minlength=_CHARACTERS) + 3)
    )


def align_pages(pages: list[TranscribedPage], schedule: Schedule) -> list[list[LineAlignment]]:
    """Borders lean on the shipped segmenter, so a better segmenter gives a better alignment."""
    torch.manual_seed(schedule.seed)
    counts = Counter(character[0] for page in pages for line in page.lines for character in line.characters)
    numbers = {character: number for number, (character, _) in enumerate(counts.most_common(_CHARACTERS - 1))}
    aligned, network = [_unaligned(page, numbers) for page in pages], LetterNetwork()
    training = [
        x for page, lines in zip(pages, aligned, strict=True) if not is_held_out(page.manuscript) for x in lines
    ]
    widths = np.ones(_CHARACTERS)
    widths[: len(numbers)] = [
        _FIRST_WIDTHS.get(character, 1.4 if character.isupper() else 1.1) for character in numbers
    ]
    for found in training:
        _realign(found, widths, np.zeros((len(found.gap) - 1, 2 * _CHARACTERS + 1)), np.zeros(1))
    for done in range(1, _ROUNDS + 1):
        log_prior = _train(network, training, replace(schedule, steps=schedule.steps * done**2 // _ROUNDS**2))
        widths = _mean_widths(training)
        for lines in aligned:
            for found, log_posterior in zip(lines, _log_posteriors(network, lines), strict=True):
                _realign(found, widths, log_posterior, log_prior)
    return aligned
