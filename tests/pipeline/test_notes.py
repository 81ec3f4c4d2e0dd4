"""Notes of about ninety glyphs in a shaky hand, which no one clustering gets right."""

from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Label, Options, decipher, transcribe
from cipherlens.metrics import ned
from tests.pages import HAND, photo_of

TEXT = "our mother is well and asks that you remember her in your prayers she thinks that you are still at the school"
ENGLISH = Options(language="en", include=("key",))


def shaky(text):
    return [photo_of(text, pen=replace(HAND.pen, tremor=0.09), word_gap=0.0)]


@pytest.fixture(scope="module")
def note():
    return decipher(shaky(TEXT), ENGLISH)


def test_a_shaky_note_is_read(note):
    assert (note.search, note.method) == ("note-search", "1-stage")
    assert ned(note.plaintext, TEXT, "en") < 0.2
    assert note.verdict != "unsolved"
    assert "remember her" in note.words.replace("\n", "")


def test_it_is_read_the_same_on_any_number_of_threads(note, monkeypatch):
    for threads in (1, 3):
        monkeypatch.setenv("CIPHERLENS_THREADS", str(threads))
        assert replace(decipher(shaky(TEXT), ENGLISH), timings_ms={}) == replace(note, timings_ms={})


def test_its_key_goes_on_where_it_left_off(note):
    x, y, width, height = note.segments[0].box
    label = Label(point=(x + width / 2, y + height / 2), text="o")
    again = decipher(shaky(TEXT), replace(ENGLISH, key=note.key, labels=(label,)))
    assert ned(again.plaintext, note.plaintext, "en") < 0.1
    assert again.verdict != "unsolved"
    assert again.confidence <= note.confidence + 0.05


def test_shuffled_letters_are_unsolved_and_keep_the_clusters_that_looks_give():
    photos = shaky("".join(np.random.default_rng(0).permutation(list(TEXT.replace(" ", "")))))
    result = decipher(photos, ENGLISH)
    assert result.verdict == "unsolved"
    plain = transcribe(photos).segments
    assert [(s.box, s.cluster_id) for s in result.segments] == [(s.box, s.cluster_id) for s in plain]


@pytest.mark.parametrize("options", [{"effort": "fast"}, {"cipher": "homophonic"}])
def test_a_fast_or_a_homophonic_reading_is_left_to_the_joint_search(options):
    assert decipher(shaky(TEXT), replace(ENGLISH, **options)).search == "joint-search"
