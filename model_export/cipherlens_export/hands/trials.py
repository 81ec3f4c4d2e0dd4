"""The real pages that are never trained on, as ciphers with known answers."""

import json
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from cipherlens import Options

from ..synthetic.library import Library
from ..synthetic.photos import encoded, scanned, write_pages
from ..synthetic.trials import Trial, distinct_hand, random_cipher
from .pages import is_held_out

_PASSAGE_LINES, _NOTE_LINES, _LABELS, _MIXED_LETTERS = (6, 28), (2, 6), (5, 40), (150, 700)  # the least and the most
_WAYS = {"unaided": 0.62, "wrong language": 0.14, "keyed": 0.14, "corrected": 0.1}
_TRIES = 5  # to find other lines than a note's own
_BODY_PIXELS = 22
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


def _passage(path: Path, lengths: tuple[int, int], rng: np.random.Generator) -> tuple[np.ndarray, list[dict[str, Any]]]:
    """Some lines of a page: their picture, and their descriptions."""
    lines = max(_main_zones(_described(path)), key=lambda zone: len(zone) * rng.random())
    count = min(int(rng.integers(*lengths)), len(lines))
    lines = lines[(first := rng.integers(len(lines) - count + 1)) : first + count]
    photo = cv2.imread(str(path.with_suffix(".jpg")), cv2.IMREAD_GRAYSCALE)
    assert photo is not None
    return _cut_out(photo, [np.array(line["polygon"], np.int32) for line in lines if line["polygon"]]), lines


def _lines_trial(path: Path, picture: np.ndarray, lines: list[dict[str, Any]], told: str | None) -> Trial:
    """`told` is another language than the page's, if it is said to be in one."""
    text, language = "\n".join(line["text"] for line in lines), _described(path)["language"]
    return Trial([encoded(picture)], Options(language=told or language), text, language, "real")


def passage_trial(path: Path, rng: np.random.Generator) -> Trial:
    """Some are said to be in another language, some are corrected, and some are notes with the key of another part."""
    way = rng.choice(list(_WAYS), p=list(_WAYS.values()))
    picture, lines = _passage(path, _NOTE_LINES if way == "keyed" else _PASSAGE_LINES, rng)
    trial = _lines_trial(path, picture, lines, str(rng.choice(_STRANGERS)) if way == "wrong language" else None)
    if way == "keyed":
        others = (_passage(path, _PASSAGE_LINES, rng) for _ in range(_TRIES))
        apart = (picture for picture, theirs in others if not any(line in lines for line in theirs))
        return replace(trial, earlier=[encoded(picture) for picture in islice(apart, 1)])
    return replace(trial, labels=int(rng.integers(*_LABELS)) if way == "corrected" else 0)


def real_note_trial(path: Path, rng: np.random.Generator) -> Trial:
    """A few lines with no key. Some are said to be in another language."""
    picture, lines = _passage(path, _NOTE_LINES, rng)
    told = str(rng.choice(_STRANGERS)) if rng.random() < _WAYS["wrong language"] else None
    return _lines_trial(path, picture, lines, told)


def _like_sheet(picture: np.ndarray, lines: int, sheet: np.ndarray, pitch: float) -> np.ndarray:
    """Scaled to rows of that pitch, and with the sheet's width and shade of paper."""
    scale = pitch * (lines + 2) / len(picture)
    picture = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)[:, : sheet.shape[1]]
    picture = cv2.convertScaleAbs(picture, alpha=(paper := np.median(sheet)) / np.percentile(picture, 70))
    return np.pad(picture, ((0, 0), (0, sheet.shape[1] - picture.shape[1])), constant_values=paper)


def mixed_trial(library: Library, corpora: Path, path: Path, rng: np.random.Generator) -> Trial:
    """A generated cipher, with real clear writing above and below it."""
    cipher, trial = random_cipher(corpora, _MIXED_LETTERS, rng)
    hand = distinct_hand(library, len(cipher.meanings), rng)
    written = write_pages(cipher.tokens, hand, rng, _BODY_PIXELS, width=1050, rows=60)[0]
    sheet = scanned(written, rng, 0.5 * rng.random())[: np.flatnonzero(written.ink.any(axis=1))[-1] + _BODY_PIXELS]
    clear = (_passage(path, _NOTE_LINES, rng) for _ in range(2))
    above, below = (_like_sheet(picture, len(lines), sheet, 2.4 * _BODY_PIXELS) for picture, lines in clear)
    return replace(trial, source=[encoded(np.vstack([above, sheet, below]))])
