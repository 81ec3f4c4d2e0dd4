import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cipherlens.language.alphabet import Alphabet
from cipherlens.language.catalogue import load_model, load_words
from cipherlens.language.old_spelling import respelt_counts
from cipherlens.language.period_forms import period_forms
from cipherlens.language.words import phrase_costs

ALPHABET = Alphabet(code="xx", name="xx", letters="abcdefghijklmnopqrstuvwxyz")
TEXT = "jollyvicarsummonedhisbutterwife" * 20  # no four letters come twice in a round, so all continuations are sure


def five_grams(text):
    return Counter(text[at : at + 5] for at in range(len(text) - 4))


@pytest.mark.parametrize("spelling", ["old", "undoubled"])
def test_respelt_counts_are_those_of_the_respelt_text(spelling):
    counted = sorted(five_grams(TEXT).items())
    codes = np.array([np.polyval(ALPHABET.encode(gram).astype(int), 26) for gram, _ in counted])
    alphabet, _, codes, counts = respelt_counts(ALPHABET, False, codes, np.array([n for _, n in counted]), spelling)
    found = {alphabet.decode(np.unravel_index(code, (24,) * 5)): n for code, n in zip(codes, counts, strict=True)}
    old = TEXT.replace("v", "u").replace("j", "i")
    assert found == pytest.approx(five_grams(re.sub(r"(.)\1", r"\1", old) if spelling == "undoubled" else old), abs=1)


@pytest.mark.parametrize(
    ("language", "modern", "period"),
    [
        ("it", "e avere nazione fatto casa", "et havere natione facto casa"),
        ("fr", "avait roi etat meme ville", "avoit roy estat mesme ville"),
        ("es", "cuando dijo hacer", "quando dixo hazer"),
        ("xx", "e avait", "e avait"),
    ],
)
def test_words_get_their_period_forms(language, modern, period):
    words = modern.split()
    assert period_forms(replace(ALPHABET, code=language), words, np.ones(len(words))).forms == period.split()


def test_the_old_models_know_period_forms_and_no_umlauts():
    def cost(phrase, spelling):
        return phrase_costs(load_model("it", False, 4, spelling), [phrase])[0]

    assert cost("pacetguerraetsempre", "old") < cost("pacetguerraetsempre", "modern") - 3
    assert load_words("it", "old").listed["et"] > 10 * load_words("it").listed["et"]
    assert load_model("de", False, 3, "old").alphabet.fold("Völker") == "uolker"
