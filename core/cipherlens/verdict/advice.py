"""What to try when a reading is not solved."""

import numpy as np

from ..decipherment.reading import Reading
from ..result import UNREAD, Code, System, Verdict
from .system import remedy_for

# By hand: a text is short under either, and a photo unclear over this share of overruled glyphs.
_AMPLE_GLYPHS, _AMPLE_GLYPHS_PER_SYMBOL, _UNCLEAR = 600, 15, 0.1


def _on_language(language_given: bool) -> str:
    if language_given:
        return "Try another language, or 'auto'."
    return "The language may be one with no model here; you can build one."


def advice_for(
    reading: Reading, verdict: Verdict, system: System, language_given: bool, photographed: bool
) -> tuple[str, ...]:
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
    advice.append(remedy_for(system) or _on_language(language_given))
    advice.append("Give any letters or a phrase that you know, or try the effort 'thorough'.")
    if verdict == "unsolved":
        advice.append("Do not quote this reading. A transposed or polyalphabetic cipher cannot be read here at all.")
    return tuple(advice)


def advice_for_codes(
    verdict: Verdict, system: System, codes: tuple[Code, ...], language_given: bool, keyed: bool
) -> tuple[str, ...]:
    if verdict == "unsolved":
        remedy = remedy_for(system) or _on_language(language_given)
        on_key = "Check that the key belongs to this text." if keyed else "Set 'codes' if you know how long they are."
        return remedy, on_key, "Do not quote this reading."
    unread = sum(code.text == UNREAD for code in codes)
    naming = f"Codes left unread: {unread}. Their contexts are in 'codes'; name those that you can in a key."
    more = "Add letters in the same cipher, or try the effort 'thorough'."
    return (*[naming] * bool(unread), more) if verdict == "partial" else ()
