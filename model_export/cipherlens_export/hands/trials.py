"""The real pages that are never trained on, as ciphers with known answers."""

import json
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from cipherlens import Options

from ..synthetic.photos import encoded
from ..synthetic.trials import Trial
from .pages import is_held_out

_PASSAGE_LINES = (4, 22)
_WRONG_LANGUAGE_SHARE = 0.15
_STRANGERS = ("cs", "de", "en", "hu", "la", "nl", "pl", "sv", "fr", "it")


def held_out_pages(folder: Path) -> list[Path]:
    """Their JSON files."""
    return [path for path in sorted(folder.glob("*.json")) if is_held_out(_described(path)["manuscript"])]


def _described(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_text("utf-8")))


def _main_zones(page: dict[str, Any]) -> list[list[dict[str, Any]]]:
    """The lines of each, in the order in which the transcription has them."""
    return [zone["lines"] for zone in page["zones"] if zone["kind"].startswith("Main") and zone["lines"]]


def whole_page_trial(path: Path) -> Trial:
    page = _described(path)
    text, language = "\n".join(line["text"] for zone in _main_zones(page) for line in zone), page["language"]
    return Trial([path.with_suffix(".jpg").read_bytes()], Options(language=language), text, language, "real")


def _cut_out(photo: np.ndarray, polygons: list[np.ndarray]) -> np.ndarray:
    """These lines alone, on paper of their own shade."""
    margin = int(np.median([cv2.contourArea(polygon) / max(np.ptp(polygon[:, 0]), 1) for polygon in polygons]))
    mask = cv2.fillPoly(np.zeros(photo.shape, np.uint8), [cv2.convexHull(np.vstack(polygons))], 255)
    weight = cv2.blur(mask, (margin // 6 + 1,) * 2) / 255
    blended = weight * photo + (1 - weight) * np.percentile(photo[mask > 0], 70)
    x, y, width, height = cv2.boundingRect(mask)
    return blended[max(y - margin, 0) : y + height + margin, max(x - margin, 0) : x + width + margin].astype(np.uint8)


def passage_trial(path: Path, rng: np.random.Generator) -> Trial:
    """Some lines of a page. A share is said to be in another language."""
    page = _described(path)
    lines = max(_main_zones(page), key=lambda zone: len(zone) * rng.random())
    count = min(int(rng.integers(*_PASSAGE_LINES)), len(lines))
    lines = lines[(first := rng.integers(len(lines) - count + 1)) : first + count]
    photo = cv2.imread(str(path.with_suffix(".jpg")), cv2.IMREAD_GRAYSCALE)
    assert photo is not None
    source = encoded(_cut_out(photo, [np.array(line["polygon"], np.int32) for line in lines if line["polygon"]]))
    told = str(rng.choice(_STRANGERS)) if rng.random() < _WRONG_LANGUAGE_SHARE else page["language"]
    return Trial([source], Options(language=told), "\n".join(line["text"] for line in lines), page["language"], "real")
