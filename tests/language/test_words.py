"""The word model: storing it, dividing by it, and what it may and may not change."""

import shutil
import zipfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from cipherlens import (
    Key,
    KeySymbol,
    Options,
    UnreadableInput,
    build_language,
    decipher_text,
    result_from_json,
    result_to_json,
)
from cipherlens.decipherment.cipher import GAP, JOINED, Cipher, Spacing
from cipherlens.decipherment.reading import read_by_key
from cipherlens.decipherment.solution import Solution
from cipherlens.decipherment.units import units_for
from cipherlens.decipherment.word_check import checked_by_words
from cipherlens.features.looks import Looks
from cipherlens.language.catalogue import load_model, load_words
from cipherlens.language.lexicon import read_lexicon
from cipherlens.language.spelling import adapted, habits_of
from tests.pages import LETTERS, LONG_TEXT

ENGLISH = Options(language="en", tokens="characters", effort="fast")
UNSPACED = LONG_TEXT.replace(" ", "")


@pytest.fixture
def own_languages(tmp_path, monkeypatch):
    monkeypatch.setenv("CIPHERLENS_LANGUAGES", str(tmp_path))
    return tmp_path


def ends_of(text):
    return set(np.cumsum([len(word) for word in text.split()]).tolist())


def test_a_built_language_has_its_corpus_words(own_languages):
    words, counts = read_lexicon(build_language((LONG_TEXT + " ") * 3, "xx"))
    assert words == sorted(set(LONG_TEXT.split()))
    assert counts == pytest.approx([3 * LONG_TEXT.split().count(word) for word in words], rel=0.07)


def test_a_model_with_no_words_still_reads_and_divides(own_languages):
    shutil.copy(Path(__file__).with_name("format-1.lm"), own_languages)
    text = UNSPACED[:400]
    result = decipher_text(text, replace(ENGLISH, language="brother"))
    assert (result.plaintext, result.words.replace(" ", "")) == (text, text)
    assert "the ship that" in result.words


def test_damaged_words_are_named(own_languages):
    with zipfile.ZipFile(path := own_languages / "xx.lm", "w") as archive:
        archive.writestr("words/spellings", b"not compressed")
    with pytest.raises(UnreadableInput, match="xx.lm are damaged"):
        read_lexicon(path)


@pytest.mark.parametrize("seed", range(4))
def test_dividing_finds_the_best_of_all_divisions(seed):
    rng, model = np.random.default_rng(seed), load_words("en")
    text, breaks = UNSPACED[rng.integers(500) :][:9], rng.choice([0, 0, 1.5, np.inf, -1], 9).tolist()

    def cost(ends):
        words = [text[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        missed = any(nats < 0 and place not in ends for place, nats in enumerate(breaks, 1))
        parting = np.inf if missed else sum(max(breaks[end - 1], 0) for end in ends[:-1])
        return parting + sum(model.divide(word, [np.inf] * len(word))[0] for word in words)

    least = min(cost([*np.flatnonzero(chosen) + 1, 9]) for chosen in product((0, 1), repeat=8))
    nats, ends = model.divide(text, breaks)
    assert nats == pytest.approx(least) == cost(ends)


def test_unspaced_text_gets_its_words_across_the_rows():
    result = decipher_text("\n".join(UNSPACED[start : start + 37] for start in range(0, len(UNSPACED), 37)), ENGLISH)
    assert result.words.replace(" ", "") == result.plaintext
    assert len(ends_of(result.words.replace("\n", "")) ^ ends_of(LONG_TEXT)) <= 4
    assert result_from_json(result_to_json(result)).words == result.words


def test_spaced_text_keeps_its_own_words_and_nonsense_gets_none():
    assert decipher_text(LONG_TEXT, ENGLISH).words == LONG_TEXT
    assert decipher_text("".join(np.random.default_rng(0).permutation(list(UNSPACED))), ENGLISH).words is None


def test_a_documents_habits_of_spelling_are_learned():
    words, model = LONG_TEXT.replace("i", "y").split(), load_words("en")
    assert habits_of(model, words) == [("i", "y")]
    assert habits_of(model, LONG_TEXT.split()) == []
    text = "whychkyngwyllryde"
    assert adapted(model, words).divide(text, [0] * len(text))[1] == [5, 9, 13, 17]


def reading_of(text, **meanings):
    """Each character is a symbol. Capitals are symbols of their own, with the given meanings."""
    units, names = units_for(load_model("en", True)), [*LETTERS, *meanings]
    breaks = [GAP if place == 0 and n else JOINED for n, word in enumerate(text.split()) for place in range(len(word))]
    cipher = Cipher(np.array([names.index(c) for c in text.replace(" ", "")]), np.array(breaks), len(names))
    key = np.array([units.number(meanings.get(name, name)) for name in names])
    return read_by_key(np.arange(len(cipher)), Solution(cipher, units, Spacing.GAPS, key, 0, 0))


def checked(reading, looks=None, **options):
    return "".join(
        text or "?" for text in checked_by_words(reading, np.zeros(len(reading.spaces), bool), looks, **options).texts
    )


def looks_of(reading, place, **fits):
    scores = np.where(np.eye(len(reading.key))[reading.grouping.labels], 0.0, -15.0)
    for letter, fit in fits.items():
        scores[place, LETTERS.index(letter)] = fit
    return Looks(scores, -9.0)


def test_words_settle_a_rare_symbol_unless_the_user_has():
    reading = reading_of("the Queen was amaZed at the Xudge", Q=None, Z="r", X="g")
    assert checked(reading) == "thequeenwasamazedatthejudge"
    assert checked(reading, fixed=[14]) == "thequeenwasamaredatthejudge"


def test_a_locked_symbol_is_not_settled():
    key = Key(symbols=(KeySymbol(id=0, name="q", text="g", locked=True),))
    assert "the gueen" in decipher_text(LONG_TEXT + " and the queen", replace(ENGLISH, key=key)).plaintext


@pytest.mark.parametrize("fit", [-1, -5])
def test_a_misspelling_in_clear_ink_stays(fit):
    reading = reading_of(LONG_TEXT + " recieve thier victom")
    assert checked(reading, looks_of(reading, -2, i=fit)).endswith("recievethiervictom")


def test_an_unusual_word_in_clear_ink_is_put_back():
    reading = reading_of(LONG_TEXT + " with a little water")
    assert checked(reading, looks_of(reading, -3, t=-5, g=0)).endswith("wager")
    assert checked(reading, looks_of(reading, -3, t=-1, g=0)).endswith("water")


@pytest.mark.parametrize(("fit", "word"), [(-3, "water"), (-8, "waser")])
def test_an_unlisted_word_needs_clearer_ink_the_more_the_language_is_against_it(fit, word):
    reading = reading_of(LONG_TEXT + " with a little water")
    assert checked(reading, looks_of(reading, -3, t=fit, s=0)).endswith(word)


def test_a_listed_stem_with_an_unlisted_ending_stays():
    assert checked(reading_of("a cipher that conVerts each letter", V="v")) == "acipherthatconvertseachletter"


@pytest.mark.parametrize(("fit", "word"), [(-8.5, "expedision"), (0, "ewpedision")])
def test_a_glyph_like_no_other_takes_the_letter_that_a_misspelt_word_plainly_wants(fit, word):
    reading = reading_of("we know what the ewpedision will want with two new wagons")
    assert word in checked(reading, looks_of(reading, 14, w=fit))
