"""Whole pages of cipher, as scans or as phone photos."""

from collections import deque
from collections.abc import Iterator

import cv2
import numpy as np

from .wear import captured, faded, smooth_noise
from .writing import Hand, Writing, write


def write_pages(
    tokens: list[int], hand: Hand, rng: np.random.Generator, body_pixels: float = 26, width: int = 1200, rows: int = 26
) -> list[Writing]:
    waiting, pages, margin = deque(tokens), [], 3.5 * body_pixels

    def remaining() -> Iterator[int]:
        while waiting:
            yield waiting.popleft()

    while waiting:
        bottom = margin + (rows - 0.5) * hand.row_pitch * body_pixels
        column = (margin, margin, width - margin - body_pixels, bottom)
        pages.append(write(remaining(), hand, body_pixels, (int(bottom + margin), width), [column], rng))
    return pages


def scanned(page: Writing, rng: np.random.Generator, wear: float = 0.0) -> np.ndarray:
    """Grey uint8. `wear` from 0 to 1 adds fading, show-through, blur and grain."""
    dark = page.ink.astype(np.float32) / 255
    if wear:
        behind = cv2.GaussianBlur(np.roll(dark[:, ::-1], 17, axis=0), (0, 0), 2) * 0.25 * wear
        dark = captured(np.maximum(faded(dark, 0.85 * wear, rng), behind), wear, rng)
    return np.clip(232 * (1 - 0.78 * dark), 0, 255).astype(np.uint8)


def photographed(scan: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """BGR uint8: the page askew on a desk, with a shadow across it."""
    height, width = scan.shape
    size = np.array([width, height]) * 1.25
    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    seen = corners + 0.1 * size + rng.uniform(-0.05, 0.05, (4, 2)) * size.min()
    warp, shape = cv2.getPerspectiveTransform(corners, seen.astype(np.float32)), (int(size[0]), int(size[1]))
    paper, cover = (
        cv2.warpPerspective(layer, warp, shape)[..., None] for layer in (scan, np.ones(scan.shape, np.float32))
    )
    grain = cv2.resize(smooth_noise((shape[1], 12), 9, rng), shape)[..., None]
    photo = paper * np.array([0.8, 0.95, 1.02]) + (1 - cover) * (np.array([48, 70, 104]) + 7 * grain)
    light = 0.84 + 0.14 * np.tanh(2 * smooth_noise(shape[::-1], 0.7 * shape[0], rng))
    return np.clip(photo * light[..., None], 0, 255).astype(np.uint8)


def encoded(image: np.ndarray, suffix: str = ".png") -> bytes:
    return bytes(cv2.imencode(suffix, image, [cv2.IMWRITE_JPEG_QUALITY, 80] if suffix == ".jpg" else [])[1])
