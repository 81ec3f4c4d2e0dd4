"""The search for a note's key, on made-up parts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.decipherment.cipher import GAP, JOINED, MAYBE_GAP, Belief, Cipher, Spacing
from cipherlens.decipherment.notes.parts import Note, _breaks_and_spacing
from cipherlens.decipherment.notes.search import _objective, search_note
from cipherlens.decipherment.notes.swapping import Schedule, anneal_by_swaps
from cipherlens.language.catalogue import find_language, load_model, load_words
from cipherlens.language.words import NO_END, SURE_END
from tests.language.scoring import letter_costs

ENGLISH = find_language("en")
TEXT = "the old man said that he had seen the other ship near the island in the morning"


def note_in_parts(text, spacing, beliefs=None):
    """Each letter is drawn in two forms, which are parts that look alike."""
    letters = ENGLISH.encode(text.replace(" ", "")).astype(int)
    forms, parts = np.unique(2 * letters + np.arange(len(letters)) % 2, return_inverse=True)
    breaks = np.array([GAP * (not at) for word in text.split() for at in range(len(word))])
    breaks[0] = JOINED
    sharing = np.where(forms[:, None] // 2 == forms // 2, -4.0, 9.0)
    return Note(parts, parts >= 0, Cipher(parts, breaks, len(forms), beliefs or {}), sharing, spacing)


def reading_of(note, candidate):
    return find_language(candidate.language).decode(candidate.key[note.cipher.symbols])


def naive_cost(note, key, word_weight):
    spaced, letters = note.spacing is Spacing.GAPS, key[note.cipher.symbols]
    gaps = np.flatnonzero(note.cipher.breaks == GAP)
    text = np.insert(letters, gaps, ENGLISH.space) if spaced else letters
    ngrams = np.minimum(letter_costs(load_model("en", spaced), text), 8).sum()
    ends = [SURE_END if at + 1 in gaps else NO_END for at in range(len(letters))] if spaced else [0.0] * len(letters)
    words = load_words("en").divide(ENGLISH.decode(letters), ends)[0]
    joins = (
        [note.sharing[part, other] for other in range(part) if key[other] == key[part]] for part in range(len(key))
    )
    return (1 - word_weight) * ngrams + word_weight * words + sum(min(own, default=0) for own in joins)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.sampled_from([Spacing.NONE, Spacing.GAPS]), st.sampled_from([0.0, 0.6]), st.booleans())
def test_the_cost_of_a_key_is_the_naive_sum_before_and_after_annealing(seed, spacing, word_weight, annealed):
    rng, note = np.random.default_rng(seed), note_in_parts(TEXT, spacing)
    note.sharing[:] = rng.normal(0, 5, note.sharing.shape)
    key = rng.integers(ENGLISH.space, size=note.cipher.kinds)
    before = naive_cost(note, key, word_weight)
    cost = anneal_by_swaps(_objective(note, "en", 5, word_weight), key, Schedule(2.0, 1.0, 800 * annealed), rng)
    assert cost == pytest.approx(naive_cost(note, key, word_weight), abs=1e-3)
    assert (cost < before - 1) == annealed


@pytest.mark.parametrize("spacing", [Spacing.NONE, Spacing.GAPS])
def test_parts_that_look_alike_get_one_letter(spacing):
    note = note_in_parts(TEXT, spacing)
    assert reading_of(note, search_note(note, ["en"], 24, np.random.default_rng(0))[0]) == TEXT.replace(" ", "")


def test_the_language_is_found():
    note = note_in_parts(TEXT, Spacing.GAPS)
    best = search_note(note, ["la", "nl", "en", "it"], 24, np.random.default_rng(0))[0]
    assert (best.language, reading_of(note, best)) == ("en", TEXT.replace(" ", ""))


def test_what_the_user_says_of_a_part_outweighs_the_language():
    part = int(note_in_parts(TEXT, Spacing.GAPS).cipher.symbols[TEXT.replace(" ", "").index("p")])
    note = note_in_parts(TEXT, Spacing.GAPS, {part: Belief("z", 40.0, pinned=True)})
    assert "othershiznear" in reading_of(note, search_note(note, ["en"], 24, np.random.default_rng(0))[0])


@pytest.mark.parametrize(
    ("row", "breaks", "spacing"),
    [
        ("abc. de", [JOINED, JOINED, JOINED, GAP, JOINED], Spacing.GAPS),
        ("abc .de", [JOINED, JOINED, JOINED, GAP, JOINED], Spacing.GAPS),
        ("ab.c.de.", [JOINED, JOINED, GAP, GAP, JOINED], Spacing.SYMBOLS),
        ("abcdef.\nghijkl", [JOINED] * 6 + [MAYBE_GAP] + [JOINED] * 5, Spacing.NONE),
    ],
)
def test_points_are_no_letters_and_part_the_words_if_they_are_many(row, breaks, spacing):
    glyphs = [(sign, before) for before, sign in zip("-" + row, row, strict=False) if not sign.isspace()]
    seen = np.array([{" ": GAP, "\n": MAYBE_GAP}.get(before, JOINED) for _, before in glyphs])
    found = _breaks_and_spacing(seen, np.array([sign != "." for sign, _ in glyphs]))
    assert (found[0].tolist(), found[1]) == (breaks, spacing)
