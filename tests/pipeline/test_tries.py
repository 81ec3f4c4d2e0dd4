from dataclasses import replace
from types import SimpleNamespace

import pytest

from cipherlens import Options, decipher
from cipherlens.pipeline import photos
from cipherlens.verdict.agreement import likeliest_try
from cipherlens.verdict.tries import wants_another_try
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
        ((0.86, 0.94, 0.95), (2, 0.9)),
        ((0.86, 0.8, 0.8), (3, 0.82)),
        ((0.7, 0.86, 0.78, 0.95), (3, 0.78)),
        ((0.2, 0.6, 0.55), (3, 0.2)),
    ],
)
def test_a_short_cipher_is_tried_until_it_is_surely_solved_and_only_a_convincing_try_counts(
    monkeypatch, confidences, expected
):
    assert tries_and_confidence(monkeypatch, confidences) == expected


def test_a_long_cipher_is_tried_again_only_on_the_border_of_solved():
    assert [wants_another_try(each, 1200) for each in (0.3, 0.8, 0.84, 0.86, 0.88)] == [False, False, True, True, False]
    assert not wants_another_try(0.86, 12_000)


def test_a_try_that_the_others_bear_out_beats_a_slightly_more_confident_one():
    texts = "the shadov of the wall", "the shadow of the wull", "tle slanow of tle wahh"
    tries = [(SimpleNamespace(texts=list(text)), each) for text, each in zip(texts, (0.84, 0.85, 0.87), strict=True)]
    assert likeliest_try(tries) is tries[1][0]
    assert likeliest_try(tries[1:]) is tries[2][0]


def test_a_fast_reading_is_tried_once(monkeypatch):
    assert tries_and_confidence(monkeypatch, (0.7, 0.9), replace(ENGLISH, effort="fast")) == (1, 0.7)


def test_a_reading_with_a_key_is_tried_once(monkeypatch):
    key = decipher([photo_of(SAMPLE_TEXT)], replace(ENGLISH, include=("key",))).key
    assert tries_and_confidence(monkeypatch, (0.7, 0.9), replace(ENGLISH, key=key)) == (1, 0.7)
