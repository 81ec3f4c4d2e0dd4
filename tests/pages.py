"""Made-up ciphers and pages for the tests, from our own text and generator."""

from dataclasses import replace
from functools import cache

import numpy as np

from cipherlens.imaging.page import survey
from cipherlens.imaging.photo import Photo
from cipherlens.segmentation.page_cutting import Cutting, cut_page, find_atoms
from cipherlens_export.sample import SAMPLE_TEXT, sample_hand
from cipherlens_export.synthetic.photos import encoded, scanned, write_pages
from cipherlens_export.synthetic.writing import WORD_GAP, write

LETTERS = "abcdefghijklmnopqrstuvwxyz"
LONG_TEXT = SAMPLE_TEXT + (
    " we have had no news from the north since the bridge was taken and the people of the town are much "
    "afraid that the winter will find them without bread the council met three times this week and could "
    "agree on nothing except that each of them should watch the others which they do with great care our "
    "mother is well and asks that you remember her in your prayers she thinks that you are still at the "
    "school and i have not had the heart to tell her otherwise such is the state of things in this house"
)
HAND = sample_hand()
PITCH = HAND.row_pitch * 22


def tokens_of(text):
    return [WORD_GAP if character == " " else LETTERS.index(character) for character in text]


def written(text, seed=0, rows=30, width=1200, **habits):
    return write_pages(tokens_of(text), replace(HAND, **habits), np.random.default_rng(seed), 22, width, rows)


def scan_of(writing, wear=0.0):
    return scanned(writing, np.random.default_rng(0), wear)


@cache
def photo_of(text, seed=0, **habits):
    (page,) = written(text, seed, **habits)
    return encoded(scan_of(page))


def row(number, left=90, right=1100, pitch=PITCH):
    return left, 70 + number * pitch, right, 71 + number * pitch


def cipher_in(boxes, shape, text=LONG_TEXT):
    """The page, and as much of the text as fitted."""
    writing = write(iter(tokens_of(text)), HAND, 22, shape, boxes, np.random.default_rng(0))
    return scan_of(writing), "".join(" " if token == WORD_GAP else LETTERS[token] for token in writing.tokens)


def survey_of(grey, regions=(), exclude=()):
    return survey(Photo(grey, grey.shape[1], grey.shape[0]), list(regions), list(exclude))


def lattice_of(grey, leeway=-1, **options):
    cutting = Cutting(leeway=leeway, **options)
    return cut_page(find_atoms(survey_of(grey), cutting).atoms, 0, cutting)


def centres_of(writing):
    return np.array([((g.left + g.right) / 2, writing.middles[g.row][int(g.left)]) for g in writing.glyphs])
