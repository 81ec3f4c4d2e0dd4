"""What helps to name a code besides its own uses: a crib, clear text, and the language's words."""

from dataclasses import replace

import numpy as np
import pytest

from cipherlens import Options, decipher_text, read_key
from cipherlens.codes.signs import Division
from cipherlens.decipherment.code_search.codebook import codebook_of
from cipherlens.decipherment.code_search.cribs import crib_starts
from cipherlens.language.catalogue import load_model
from tests.dispatches import DISPATCH, digit_signs, in_numbers

PAIRS = in_numbers("pairs", letter_codes=0, slips=0)
FAST = Options(language="en", effort="fast")


def written(text):
    return "".join(PAIRS.table[letter][0] for letter in text.replace(" ", ""))


def key_without(*letters):
    return read_key("\n".join(line for line in PAIRS.key.splitlines() if line.split()[-1] not in letters))


def text_of(result, name):
    return next(code.text for code in result.codes if code.name == name)


def with_word_code(word):
    """The dispatch with one word as the code 1234, and a key that has other such codes but lacks this one."""
    text = "".join("1234" if own == word else written(own) for own in DISPATCH.split())
    return text, replace(FAST, key=read_key(PAIRS.key + "".join(f"12{n} - name{n}\n" for n in range(50, 70))))


def test_a_crib_names_the_word_code_in_it():
    text, options = with_word_code("ambassador")
    assert text_of(decipher_text(text, options), "1234") == "?"
    result = decipher_text(text, replace(options, crib="The ambassador received me"))
    assert text_of(result, "1234") == "ambassador"
    assert not any("crib" in warning for warning in result.warnings)


def test_a_crib_that_is_not_there_changes_nothing():
    text, options = with_word_code("ambassador")
    result = decipher_text(text, replace(options, crib="a quick brown fox jumps"))
    assert result.plaintext == decipher_text(text, options).plaintext
    assert "The crib fits nowhere in this reading." in result.warnings


def test_a_crib_gives_the_search_a_start():
    signs, model = digit_signs(written(DISPATCH)), load_model("en", False, 3)
    book = codebook_of(Division(signs, np.arange(0, len(signs) + 1, 2), np.zeros(len(signs) // 2, bool)))
    start = crib_starts(book, "ambassador received", model)[0]
    assert {book.names[code]: model.alphabet.letters[letter] for code, letter in start.items()} == {
        PAIRS.table[letter][0]: letter for letter in "ambassadorreceived"
    }


@pytest.mark.parametrize(("clear", "letter"), [("ueen of the land", "q"), ("ing of the land", "k")])
def test_clear_text_is_context_for_the_code_beside_it(clear, letter):
    opening = written("i have since learned from a person who dines with the")
    text = f"{opening}{written('b')} <CLEARTEXT EN {clear}> {written('that another offer is made')}"
    guessed = next(c for c in decipher_text(text, replace(FAST, key=key_without("b"))).codes if c.name == written("b"))
    assert letter in (guessed.text, *(guessed.guesses or ()))


def test_an_unread_code_is_offered_the_common_word_that_the_text_lacks():
    text, options = with_word_code("and")
    key = read_key(PAIRS.key + "1234 - ?\n")
    code = next(code for code in decipher_text(text, replace(options, key=key)).codes if code.name == "1234")
    assert code.text == "?"
    assert "and" in code.guesses[:3]


def test_wrong_entries_in_a_key_lower_the_confidence():
    text, swapped = written(DISPATCH[:400]), PAIRS.key.translate(str.maketrans("lmdc", "mlcd"))
    right, wrong = (decipher_text(text, replace(FAST, key=read_key(key))) for key in (PAIRS.key, swapped))
    assert right.confidence > 0.95 > 0.9 > wrong.confidence
