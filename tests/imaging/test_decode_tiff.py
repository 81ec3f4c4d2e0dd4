import io
import struct

import numpy as np
import pytest
import tifffile

from cipherlens.errors import LimitExceeded, UnreadableInput
from tests.imaging.pictures import PAGE, TURN, assert_is_page, photos, saved, writing

GREY = np.asarray(PAGE)
DEEP = GREY.astype(np.uint16) * 257
DNG = (50706, "B", 4, b"\1\4\0\0")


def tiff(*frames):
    out = io.BytesIO()
    with tifffile.TiffWriter(out) as writer:
        for pixels, options in frames:
            writer.write(np.asarray(pixels), metadata=None, **options)
    return out.getvalue()


LAYOUTS = {
    "deep alpha": (np.dstack([0 * DEEP, ~DEEP]), {"photometric": "minisblack", "extrasamples": ["unassalpha"]}),
    "premultiplied": (np.dstack([0 * GREY, ~GREY]), {"photometric": "minisblack", "extrasamples": ["assocalpha"]}),
    "webp": (np.dstack([GREY] * 3), {"compression": "webp", "tile": (64, 64)}),
    "deep rgba": (np.dstack([DEEP] * 3 + [DEEP | 65535]), {"photometric": "rgb", "compression": "lzw"}),
    "infrared": (np.dstack([DEEP] * 3 + [~DEEP]), {"photometric": "rgb", "extrasamples": ["unspecified"]}),
    "12 bits in 16": (np.dstack([DEEP >> 4] * 3), {"photometric": "rgb"}),
    "12 bits packed": (DEEP >> 4, {"bitspersample": 12}),
    "planes": (np.stack([DEEP] * 3), {"photometric": "rgb", "planarconfig": "separate"}),
    "white is zero": (~DEEP, {"photometric": "miniswhite"}),
    "deep cmyk": (np.dstack([0 * DEEP] * 3 + [~DEEP]), {"photometric": "separated"}),
    "float rgb": (np.dstack([GREY / 255] * 3).astype(np.float16), {"photometric": "rgb"}),
    "jpeg 2000": (GREY, {"compression": "jpeg2000", "rowsperstrip": 32}),
    "jpeg 2000 tiles": (np.dstack([GREY] * 3), {"compression": "jpeg2000", "tile": (64, 64)}),
    "deep and turned": (np.rot90(DEEP), {"extratags": [(274, "H", 1, 6)]}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_is_page(tiff(LAYOUTS[name]))


def test_an_unknown_compression_is_named():
    with pytest.raises(UnreadableInput, match="compressed as JPEGXR.*Save it"):
        photos(tiff((GREY, {"compression": "jpegxr"})))


def test_a_strip_cannot_claim_more_than_the_pixel_limit():
    data = bytearray(tiff((GREY, {"compression": "jpeg2000"})))
    struct.pack_into(">II", data, data.index(b"\xff\x4f\xff\x51") + 8, 30_000, 30_000)
    with pytest.raises(LimitExceeded):
        photos(bytes(data))


@pytest.mark.parametrize("options", [{}, {"tile": (64, 64)}])
@pytest.mark.parametrize("widths", [(800, 400, 200, 100), (800, 333), (100, 400, 800)])
def test_unflagged_reduced_copies_are_not_pages(options, widths):
    pages = [writing(seed, (800, 600)) for seed in (1, 2)]
    levels = [(page.resize((width, round(width * 0.75))), options) for page in pages for width in widths]
    assert [photo.grey.tobytes() for photo in photos(tiff(*levels))] == [page.tobytes() for page in pages]


def test_a_padded_thumbnail_is_not_a_page():
    assert len(photos(tiff((writing(1, (800, 600)), {}), (PAGE.resize((128, 128)), {})))) == 1


def test_a_smaller_page_of_the_same_shape_and_layout_is_a_page():
    assert len(photos(tiff((writing(1, (800, 600)), {}), (writing(2, (800, 600)).reduce(2), {})))) == 2


def mosaic():
    """PAGE through a Bayer filter, with a black level of 256."""
    gains = np.tile([[0.4, 1], [1, 0.6]], (48, 64))
    return (256 + gains * GREY * 14).astype(np.uint16)


@pytest.mark.parametrize("options", [{}, {"compression": "jpeg", "compressionargs": {"lossless": True}}])
def test_dng_is_developed_and_turned(options):
    thumbnail = {"subfiletype": 1, "subifds": 1, "extratags": [DNG, (274, "H", 1, 6)]}
    sensor = {"photometric": "cfa", "extratags": [(33421, "H", 2, (2, 2)), (50714, "2I", 1, (512, 2))]}
    assert_is_page(tiff((PAGE.reduce(8), thumbnail), (np.rot90(mosaic()), sensor | options)))


def test_linear_dng():
    assert_is_page(tiff((np.dstack([DEEP // 9, DEEP // 4, DEEP // 7]), {"photometric": 34892, "extratags": [DNG]})))


def test_a_makers_raw_file_is_read_from_its_jpeg_or_refused_as_raw():
    raw = tiff((mosaic(), {"photometric": "cfa", "extratags": [(274, "H", 1, 6)]})) + saved(PAGE, "JPEG")
    with pytest.raises(UnreadableInput, match="raw file.*Export"):
        photos(raw)
    preview = saved(PAGE.resize((1280, 960)).transpose(TURN.ROTATE_90), "JPEG")
    for data in (raw + preview, b"IIRO" + raw[4:] + preview + bytes(99)):
        (photo,) = photos(data)
        assert (photo.width, photo.height, photo.grey[240, 400] < 9) == (1280, 960, True)
        assert "raw file" in photo.warnings[0]
