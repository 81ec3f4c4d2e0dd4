import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import Block, Result, Segment, result_from_json, result_to_json
from cipherlens.verdict.quotable import quotable_passages

TEXT = "the ambassador received me on monday and said that the fleet would sail before the winter"


def reading(doubtful=(), verdict="partial", text=TEXT, confidences=None, **fields):
    """`doubtful` are places among the letters."""
    letters = [(letter, before == " ") for before, letter in zip(f"-{text}", text, strict=False) if letter != " "]
    confidences = confidences or [0.3 if at in doubtful else 0.98 for at in range(len(letters))]
    segments = tuple(
        Segment(page=0, row=0, cluster_id=0, text=letter, gap_before=gap, confidence=confidence)
        for (letter, gap), confidence in zip(letters, confidences, strict=True)
    )
    return Result(segments=segments, clusters=(), verdict=verdict, **fields)


def quoted(result):
    return [passage.text for passage in quotable_passages(result)]


def test_a_doubtful_letter_takes_its_word_out():
    assert quoted(reading([27])) == [
        "the ambassador received me on",
        "and said that the fleet would sail before the winter",
    ]


def test_a_few_letters_between_doubts_are_no_passage():
    assert quoted(reading(range(0, 73, 10))) == []


def test_unspaced_text_is_quoted_up_to_the_doubt():
    assert quoted(reading(range(20, 73), text=TEXT.replace(" ", ""))) == ["theambassadorreceive"]


def test_no_passage_runs_across_clear_writing():
    first, second = quotable_passages(reading(blocks=(Block(kind="clear", first_segment=31),)))
    assert (first.last_segment, second.first_segment) == (30, 31)


def test_only_a_partial_reading_has_passages():
    assert quotable_passages(reading(verdict="solved")) is quotable_passages(reading(verdict="unsolved")) is None


def test_passages_are_stored_with_the_result():
    result = reading(quotable=quotable_passages(reading([27])))
    assert result_from_json(result_to_json(result)).quotable == result.quotable != ()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([0.99] * 12 + [0.9, 0.7, 0.2]), min_size=73, max_size=73))
def test_passages_are_in_order_and_hold_no_glyph_that_is_probably_wrong(confidences):
    passages = quotable_passages(reading(text=TEXT.replace(" ", "")[:73], confidences=confidences))
    places = [at for passage in passages for at in range(passage.first_segment, passage.last_segment + 1)]
    assert places == sorted(set(places))
    assert np.all(np.array(confidences)[places] > 0.5)
