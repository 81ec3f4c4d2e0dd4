import re
from collections import Counter

import numpy as np
import pytest

from cipherlens.language.alphabet import Alphabet
from cipherlens.language.old_spelling import respelt_counts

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
