"""Number ciphers of our own text."""

from dataclasses import replace

import numpy as np

from cipherlens.codes.signs import Signs
from cipherlens_export.synthetic.number_ciphers import SYSTEMS, encipher_in_numbers
from tests.pages import LONG_TEXT

DISPATCH = LONG_TEXT + (
    " the ambassador received me on the morning after my arrival and kept me with him for more than two hours he "
    "began by complaining that the treaty had not been observed and that the money which was promised in the spring "
    "has never been paid i answered as you had directed that the delay came from the merchants and not from any want "
    "of good will on our side he seemed to believe me but he would give no promise about the soldiers until he has "
    "heard from his master i have since learned from a person who dines at his table that another offer has been "
    "made to them and that they mean to take whichever is the better if this is true we have not a day to lose and i "
    "beg that you will send me the power to conclude together with letters of credit for the whole sum the general "
    "is said to be ill and there is some talk of his being called home which would leave the army in the hands of a "
    "man whom nobody trusts the roads are very bad and the last two messengers were stopped at the river so i shall "
    "send a copy of this letter by sea and another by the way of the mountains"
)


def in_numbers(system, seed=0, text=DISPATCH, **changes):
    return encipher_in_numbers(text, replace(SYSTEMS[system], **changes), np.random.default_rng(seed), DISPATCH)


def digit_signs(text):
    digits = np.array([int(character) for character in text if character.isdigit()])
    return Signs(digits, np.zeros(len(digits), int), tuple("0123456789"), np.ones(10, bool))
