"""What to try when a reading is not solved."""

import numpy as np

from ..decipherment.reading import Reading
from ..result import Verdict

# By hand: a text is short under either, and a photo unclear over this share of overruled glyphs.
_AMPLE_GLYPHS, _AMPLE_GLYPHS_PER_SYMBOL, _UNCLEAR = 600, 15, 0.1


def advice_for(reading: Reading, verdict: Verdict, language_given: bool, photographed: bool) -> tuple[str, ...]:
    if verdict == "solved":
        return ()
    cipher, advice = reading.by_shape.cipher, []
    symbols = int(np.count_nonzero(cipher.counts))
    if len(cipher) < max(_AMPLE_GLYPHS, _AMPLE_GLYPHS_PER_SYMBOL * symbols):
        advice.append("Add pages in the same cipher: these glyphs are few to find a key from.")
    if photographed and reading.overruled > _UNCLEAR:
        advice.append(
            "Many glyphs are unclear. Take the photo closer and in even light, and crop away clear text and drawings."
        )
    advice.append(
        "Try another language, or 'auto'."
        if language_given
        else "The language may be one with no model here; you can build one."
    )
    advice.append("Give any letters or a phrase that you know, or try the effort 'thorough'.")
    if verdict == "unsolved":
        advice.append("Do not quote this reading. A transposed or polyalphabetic cipher cannot be read here at all.")
    return tuple(advice)
