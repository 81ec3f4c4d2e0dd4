from dataclasses import replace

import pytest

from cipherlens import Options, decipher
from cipherlens.pipeline import photos
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import photo_of

ENGLISH = Options(language="en", codes="single")


def tries_and_confidence(monkeypatch, confidences, options=ENGLISH):
    """The page is really read, but each try is as confident as is given."""
    left, read_jointly = list(confidences), photos._read_jointly
    monkeypatch.setattr(photos, "_read_jointly", lambda *given: (read_jointly(*given)[0], left.pop(0)))
    result = decipher([photo_of(SAMPLE_TEXT)], options)
    return len(confidences) - len(left), round(result.confidence, 2)


@pytest.mark.parametrize(
    ("confidences", "expected"),
    [
        ((0.9, 0.95), (1, 0.9)),
        ((0.2, 0.9, 0.95), (2, 0.9)),
        ((0.7, 0.86, 0.78, 0.95), (3, 0.78)),
        ((0.2, 0.6, 0.55), (3, 0.2)),
    ],
)
def test_a_short_cipher_is_tried_until_it_is_solved_and_only_a_convincing_try_counts(
    monkeypatch, confidences, expected
):
    assert tries_and_confidence(monkeypatch, confidences) == expected


def test_a_fast_reading_is_tried_once(monkeypatch):
    assert tries_and_confidence(monkeypatch, (0.7, 0.9), replace(ENGLISH, effort="fast")) == (1, 0.7)


def test_a_reading_with_a_key_is_tried_once(monkeypatch):
    key = decipher([photo_of(SAMPLE_TEXT)], replace(ENGLISH, include=("key",))).key
    assert tries_and_confidence(monkeypatch, (0.7, 0.9), replace(ENGLISH, key=key)) == (1, 0.7)
