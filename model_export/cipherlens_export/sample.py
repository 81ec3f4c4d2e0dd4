"""The bundled sample photo: our own text, in an invented alphabet."""

import numpy as np

from .synthetic.ciphers import encipher
from .synthetic.pen import Pen
from .synthetic.photos import encoded, photographed, scanned, write_pages
from .synthetic.shapes import invented_alphabet
from .synthetic.symbols import symbols_from
from .synthetic.writing import Hand

SAMPLE_TEXT = (
    "my dear brother the ship that was to carry our letters has been held in the harbour since the first "
    "day of the month and i have reason to believe that the captain is in the pay of the governor do not "
    "send any more money by that road the papers which you asked for are hidden behind the third stone of "
    "the old well in the garden and nobody knows of them but the priest and myself when the moon is full "
    "i shall leave a lamp burning in the upper window if all is safe but if you see no light you must ride "
    "on to the mill and wait there until i come burn this as soon as you have read it"
)


def sample_hand(seed: int = 5) -> Hand:
    rng = np.random.default_rng(seed)
    return Hand(symbols_from(invented_alphabet(rng, 60), rng, 0.3), Pen(0.12, 0.6, 150, 0.08), gap=0.22, bend=0.15)


def sample_photo() -> bytes:
    rng = np.random.default_rng(1)
    (page,) = write_pages(encipher(SAMPLE_TEXT, rng).tokens, sample_hand(), rng, width=1200, rows=24)
    return encoded(photographed(scanned(page, rng), rng), ".jpg")
