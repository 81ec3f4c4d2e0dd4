"""Small pages for the decoders' tests."""

import io

import numpy as np
from PIL import Image, ImageDraw

from cipherlens.imaging.decode import count_pages, decode_colour, decode_photos
from cipherlens.limits import Limits

TURN = Image.Transpose
PAGE = Image.new("L", (128, 96), 255)
ImageDraw.Draw(PAGE).rectangle((16, 16, 63, 31), fill=0)  # off centre, so every turn and flip shows


def writing(seed, size=(400, 300)):
    """Other strokes for each seed, in the same rows."""
    page, rng = Image.new("L", size, 230), np.random.default_rng(seed)
    for top in range(10, size[1] - 20, 24):
        for left in range(10, size[0] - 20, 14):
            ImageDraw.Draw(page).line((rng.integers(0, 13, (4, 2)) + (left, top)).ravel().tolist(), 30, 2)
    return page


def saved(image, kind, **options):
    out = io.BytesIO()
    image.save(out, kind, **options)
    return out.getvalue()


def photos(data, **limits):
    return list(decode_photos(data, Limits(**limits)))


def assert_is_page(data):
    (photo,) = photos(data)
    (colour,) = decode_colour(data, Limits())
    assert (photo.width, photo.height, photo.grey.dtype, colour.mode) == (128, 96, np.uint8, "RGB")
    assert np.abs(photo.grey - np.asarray(PAGE, float)).mean() < 2
    assert np.abs(np.asarray(colour)[..., 1] - np.asarray(PAGE, float)).mean() < 2
    assert count_pages(data, Limits()) == 1
    assert photo.warnings == ()
