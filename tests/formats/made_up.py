"""One made-up letter in several ciphers, for tests that dress it in markup and expect the same signs back."""

import random
import string

from cipherlens.formats.reading.ciphertext import parse_ciphertext
from cipherlens.limits import Limits

WORDS = (  # noqa: SIM905
    "the ferryman will wait below the old bridge until the bells have rung twice and then he must go back across "
    "the river with or without you so bring only what you can carry and leave the horses with my brother who knows "
    "nothing of this business and should learn nothing from you before the spring fair is over"
).split()
LETTERS = "".join(WORDS)
CODES = dict(zip(string.ascii_lowercase, map(str, random.Random(1).sample(range(10, 100), 26)), strict=True))
CAPITALS = dict(zip(string.ascii_lowercase, random.Random(2).sample(string.ascii_uppercase, 26), strict=True))


def rows_of(signs, width):
    return [list(signs[start : start + width]) for start in range(0, len(signs), width)]


NUMBERS = [CODES[letter] for letter in LETTERS]
DIGITS = list("".join(NUMBERS))
SIGNS = [CAPITALS[letter] for letter in LETTERS]
NUMBER_ROWS, DIGIT_ROWS, SIGN_ROWS = rows_of(NUMBERS, 20), rows_of(DIGITS, 40), rows_of(SIGNS, 20)
PLAIN_ROWS = rows_of(LETTERS, 20)


def lines(rows, separator=" "):
    return [separator.join(row) for row in rows]


def parse(source, key=None):
    return parse_ciphertext("\n".join(source) if isinstance(source, list) else source, "auto", Limits(), key)


def names(source, key=None):
    return [token.name for token in parse(source, key).tokens]
