from dataclasses import replace
from types import SimpleNamespace

import pytest

from cipherlens import Options, decipher
from cipherlens.metrics import ned
from cipherlens.pipeline import letters, photos
from cipherlens.verdict.agreement import voted_confidence
from cipherlens.verdict.tries import wants_another_try
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import photo_of

ENGLISH = Options(language="en", codes="single")


def read(monkeypatch, confidences, options=ENGLISH, spoil=lambda reading, number: reading, **more):
    """The page is really read, but each try is as confident as is given. Also returns the number of tries."""
    left = list(confidences)

    def joint_reading(*given):
        return spoil(letters.joint_reading(*given)[0], len(confidences) - len(left)), left.pop(0)

    monkeypatch.setattr(photos, "joint_reading", joint_reading)
    return decipher([photo_of(SAMPLE_TEXT)], options, **more), len(confidences) - len(left)


@pytest.mark.parametrize(
    ("confidences", "count", "confidence"),
    [
        ((0.9, 0.95), 1, 0.9),
        ((0.2, 0.9, 0.95), 2, 0.9),
        ((0.86, 0.94, 0.95), 2, 0.9),
        ((0.86, 0.8, 0.8, 0.82, 0.82), 5, 0.82),
        ((0.7, 0.86, 0.6, 0.78, 0.78, 0.95), 5, 0.78),
        ((0.2, 0.6, 0.55, 0.95), 3, 0.2),
    ],
)
def test_a_short_cipher_is_tried_until_it_is_surely_solved_and_only_a_convincing_try_counts(
    monkeypatch, confidences, count, confidence
):
    result, tried = read(monkeypatch, confidences)
    assert (tried, round(result.confidence, 2)) == (count, confidence)


def test_a_later_try_finds_the_language_that_an_unsolved_one_missed(monkeypatch):
    def in_swedish(transcript, knowledge, either_way_up):
        return letters.search(transcript, knowledge, either_way_up, "sv")

    monkeypatch.setattr(photos, "search", in_swedish)
    result, tried = read(monkeypatch, (0.2, 0.95), replace(ENGLISH, language="auto"))
    assert (tried, result.language, result.languages[0].language) == (2, "en", "en")
    assert ned(result.plaintext, SAMPLE_TEXT, "en") < 0.01


def test_a_long_cipher_is_tried_again_only_on_the_border_of_solved():
    assert [wants_another_try(each, 1200) for each in (0.3, 0.8, 0.84, 0.86, 0.88)] == [False, False, True, True, False]
    assert not wants_another_try(0.86, 12_000)


def test_thorough_effort_tries_again_wherever_a_vote_may_mend_something():
    assert [wants_another_try(each, 1200, "thorough") for each in (0.3, 0.6, 0.92, 0.97)] == [False, True, True, False]


def test_each_try_has_its_own_mistakes_and_the_vote_has_none_of_them(monkeypatch):
    def with_a_wrong_letter(reading, number):
        wrong, instead = reading.units.number("etaon"[number]), reading.units.number("z")
        key, units = reading.key.copy(), reading.glyph_units.copy()
        key[key == wrong], units[units == wrong] = instead, instead
        return replace(reading, key=key, glyph_units=units)

    monkeypatch.setattr(photos, "tidied", lambda transcript, reading: reading)  # the words would mend some
    result, _ = read(monkeypatch, [0.8] * 5, replace(ENGLISH, include=("key", "checkpoint")), with_a_wrong_letter)
    assert ned(result.plaintext, SAMPLE_TEXT, "en") < 0.01
    assert {(s.cluster_id, s.text) for s in result.segments} == {(s.id, s.text) for s in result.key.symbols}
    monkeypatch.undo()
    again = decipher([photo_of(SAMPLE_TEXT)], replace(ENGLISH, key=result.key, checkpoint=result.checkpoint))
    assert [(s.box, s.cluster_id, s.text) for s in again.segments] == [
        (s.box, s.cluster_id, s.text) for s in result.segments
    ]


def test_progress_never_goes_back_for_another_try(monkeypatch):
    reports = []
    read(monkeypatch, (0.86, 0.94), progress=reports.append)
    stages = [report.stage for report in reports]
    assert set(stages[stages.index("refine") :]) == {"refine"}


def readings(*texts):
    return [SimpleNamespace(texts=list(text)) for text in texts]


def test_a_vote_is_surer_than_its_tries_unless_they_differ_much():
    (voted,) = readings("abcdefghij")
    assert voted_confidence(voted, readings("abcdefghij", "abcdefghij"), 0.8) == 0.8
    assert voted_confidence(voted, readings("xbcdefghij", "abcdefghix"), 0.8) == pytest.approx(0.82)
    assert voted_confidence(voted, readings("xxxdefghij", "abcdefgxxx"), 0.9) == pytest.approx(0.58)


def test_a_fast_reading_is_tried_once(monkeypatch):
    result, tried = read(monkeypatch, (0.7, 0.9), replace(ENGLISH, effort="fast"))
    assert (tried, result.confidence) == (1, 0.7)


def test_a_reading_with_a_key_is_tried_once(monkeypatch):
    key = decipher([photo_of(SAMPLE_TEXT)], replace(ENGLISH, include=("key",))).key
    result, tried = read(monkeypatch, (0.7, 0.9), replace(ENGLISH, key=key))
    assert (tried, result.confidence) == (1, 0.7)
