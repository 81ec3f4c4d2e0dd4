"""When a page is worth searching again, since another seed may give another verdict."""

import math

from .calibration import SOLVED

_SHORT = 800  # glyphs; a longer cipher that does not come out at one seed does not at the next
_SPREAD, _AT_LENGTH = 0.04, 300  # the most that the seed moves a hard page's expected error; it is less on a longer one


def wants_another_try(confidence: float, glyphs: int) -> bool:
    margin, spread = SOLVED - (1 - confidence), _SPREAD * math.sqrt(min(_AT_LENGTH / glyphs, 1))
    return margin < spread and (glyphs <= _SHORT or margin > -spread)
