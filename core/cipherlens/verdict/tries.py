"""When a page is worth reading again, since another try may give other letters or another verdict."""

import math

from .calibration import SOLVED

SHORT = 800  # glyphs; a longer cipher that does not come out at one try does not at the next
_SPREAD, _AT_LENGTH = 0.04, 300  # the most that the seed moves a hard page's expected error; it is less on a longer one
_IMPROVABLE = (0.05, 0.5)  # expected errors, between which a vote has something to mend and enough to go by


def wants_another_try(confidence: float, glyphs: int, effort: str = "normal") -> bool:
    if effort == "thorough" and _IMPROVABLE[0] < 1 - confidence <= _IMPROVABLE[1]:
        return True
    margin, spread = SOLVED - (1 - confidence), _SPREAD * math.sqrt(min(_AT_LENGTH / glyphs, 1))
    return margin < spread and (glyphs <= SHORT or margin > -spread)
