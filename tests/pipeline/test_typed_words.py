"""Words that the user types are fitted to the ink, and teach as labels do."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from cipherlens import BadOption, Label, Options, Region, decipher
from cipherlens.pipeline.typed_words import _best_pieces
from cipherlens_export.sample import SAMPLE_TEXT
from tests.pages import photo_of
from tests.pipeline.test_labels import around, centre

OPTIONS = Options(language="en", effort="fast", include=("key", "checkpoint"))


@pytest.fixture(scope="module")
def true():
    return decipher([photo_of(SAMPLE_TEXT)], OPTIONS)


def again(result, *labels, **options):
    options = replace(OPTIONS, key=result.key, checkpoint=result.checkpoint, labels=labels, **options)
    return decipher([photo_of(SAMPLE_TEXT)], options)


def run_of(result, letters):
    start = "".join(segment.text for segment in result.segments).index(letters)
    return result.segments[start : start + len(letters)]


def test_glyphs_that_were_joined_are_cut_apart(true):
    pairs = [
        (a, b) for a, b in pairwise(true.segments) if a.text + b.text == "th" and a.row == b.row and not b.gap_before
    ]
    wrong = again(true, *(Label(polygon=around(a, b), text="x") for a, b in pairs))
    assert "broxer" in wrong.plaintext
    result = again(wrong, Label(polygon=around(*run_of(true, "brother")), words="brother"))
    assert [(s.box, s.text, s.confidence) for s in run_of(result, "brother")] == [
        (s.box, s.text, 1) for s in run_of(true, "brother")
    ]


def test_a_wrong_symbol_is_mended_everywhere_by_one_word(true):
    target = run_of(true, "e")[0].cluster_id
    wrong = again(true, *(Label(point=centre(s), cluster_id=target) for s in true.segments if s.text == "b"))
    assert "b" not in wrong.plaintext
    assert again(wrong, Label(polygon=around(*run_of(true, "brother")), words="brother")).plaintext == true.plaintext


@pytest.mark.parametrize(
    ("words", "texts"),
    [
        ("Brother", "B r o t h e r"),
        ("brozher", "b r o z h e r"),
        ("brothier", "b r o t hi e r|b r o t h ie r"),
        ("brther", "b r  t h e r"),
    ],
)
def test_the_words_hold_and_one_odd_letter_changes_no_other(true, words, texts):
    run = run_of(true, "brother")
    result = again(true, Label(polygon=around(*run), words=words))
    first = true.segments.index(run[0])
    assert " ".join(segment.text for segment in result.segments[first : first + 7]) in texts.split("|")
    assert result.plaintext == true.plaintext.replace("brother", words, 1)


def test_a_question_mark_leaves_glyphs_to_the_search(true):
    result = again(true, Label(polygon=around(*run_of(true, "brother")), words="br?r"))
    assert [segment.confidence == 1 for segment in run_of(result, "brother")] == [True] * 2 + [False] * 4 + [True]


def test_a_glyphs_own_label_outranks_the_words(true):
    run = run_of(true, "brother")
    result = again(true, Label(point=centre(run[2]), text="a"), Label(polygon=around(*run), words="brother"))
    assert "brather" in result.plaintext


def test_words_serve_without_a_key(true):
    label = Label(polygon=around(*run_of(true, "dearbrother")), words="dear brother")
    result = decipher([photo_of(SAMPLE_TEXT)], replace(OPTIONS, labels=(label,)))
    assert result.plaintext == true.plaintext
    assert {segment.confidence for segment in run_of(result, "dearbrother")} == {1}


def test_words_that_cannot_be_fitted_get_a_warning_and_change_nothing(true):
    page, one = true.pages[0], around(true.segments[0])
    everything = ((0, 0), (page.width, 0), (page.width, page.height), (0, page.height))
    labels = Label(polygon=((0, 0), (3, 0), (3, 3)), words="a"), Label(polygon=everything, words="a")
    result = again(true, *labels, Label(polygon=one, words="a b c d e f g h i j"))
    assert [warning.split(" on page 0 ")[1][:16] for warning in result.warnings] == [
        "is on no glyph, ",
        "holds over 100 g",
        "holds too few gl",
    ]
    assert result.plaintext == true.plaintext


@pytest.mark.parametrize("fields", [{"words": " "}, {"words": "a" * 201}, {"words": "a", "text": "a"}])
def test_a_label_with_words_is_checked(fields):
    with pytest.raises(BadOption, match="words"):
        Label(polygon=((0, 0), (3, 0), (3, 3)), **fields)


def test_marking_a_word_as_clear_leaves_all_else_as_it_was(true):
    run = run_of(true, "brother")
    corners = np.array(around(*run))
    box = *corners.min(axis=0).tolist(), *np.ptp(corners, axis=0).tolist()
    result = again(replace(true, checkpoint=None), regions=(Region(box=box, kind="clear", text="Ann"),))
    assert [(s.box, s.text) for s in result.segments] == [(s.box, s.text) for s in true.segments if s not in run]
    assert [block.first_segment for block in result.blocks if block.text == "Ann"] == [true.segments.index(run[0])]


@pytest.mark.parametrize("seed", range(20))
def test_the_fit_is_the_best_of_all(seed):
    rng, spans = np.random.default_rng(seed), [(0, 1), (1, 2), (2, 3), (0, 2), (1, 3)]
    scores = rng.normal(size=(len(spans), 4, 3))
    scores[:, np.arange(4)[:, None] < np.arange(3)] = -np.inf

    def total(pieces):
        return sum(scores[edge, end, end - start] for edge, start, end in pieces)

    ways = [
        list(zip(path, ends[:-1], ends[1:], strict=True))
        for path in ([0, 1, 2], [3, 2], [0, 4])
        for lengths in product(range(3), repeat=len(path))
        if (ends := np.cumsum([0, *lengths]).tolist())[-1] == 3
    ]
    assert _best_pieces(*np.transpose(spans), scores) == max(ways, key=total)
