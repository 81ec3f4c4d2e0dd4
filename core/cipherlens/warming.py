"""Compile the inner loops and load the networks, so that the first request is as fast as the others."""

from importlib import import_module

import numpy as np

from .decipherment.cipher import Cipher, Spacing
from .language.catalogue import languages, load_model
from .networks import ASSETS
from .options import Options
from .pipeline import decipher, decipher_text

SAMPLE_PHOTO = ASSETS / "sample.jpg"


def _search_a_note() -> None:
    """The sample is solved too soon to come to this. Importing it at the top would delay every command."""
    from .decipherment.notes.parts import Note
    from .decipherment.notes.search import search_note

    path = np.arange(8)
    note = Note(path, path >= 0, Cipher(path // 2, 0 * path, 4), np.ones((4, 4)), Spacing.NONE)
    search_note(note, ["en"], 1, np.random.default_rng(0))


def _name_some_digits() -> None:
    """Only a photo of digits with a written key comes to this."""
    from .codes.naming import likely_names

    likely_names(np.arange(4), np.arange(4), {"12": 1.0}, 1, np.random.default_rng(0))


def warm_up() -> None:
    """Call once in each process, after any fork. The first time on a machine takes about half a minute."""
    import_module("scipy.spatial")  # which only labels need
    for alphabet in languages():
        for spaced in (False, True):
            for order in (3, 4):
                load_model(alphabet.code, spaced, order)
    for cipher in ("nomenclator", "polyphonic"):
        decipher_text("2718281828459045235360287471352662497757", Options(language="en", effort="fast", cipher=cipher))
    photo = SAMPLE_PHOTO.read_bytes()
    decipher([photo], Options(language="en", effort="fast"))
    decipher([photo], Options(language="en", effort="fast", method="3-stage", order=2))
    _search_a_note()
    _name_some_digits()
