"""Compile the inner loops and load the networks, so that the first request is as fast as the others."""

from importlib import import_module

from .language.catalogue import languages, load_model
from .networks import ASSETS
from .options import Options
from .pipeline import decipher, decipher_text

SAMPLE_PHOTO = ASSETS / "sample.jpg"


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
