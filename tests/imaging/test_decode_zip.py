import io
import struct
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from cipherlens.errors import LimitExceeded, UnreadableInput
from tests.imaging.pictures import PAGE, photos, saved

PNG = saved(PAGE, "PNG")


def packed(files, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def patched(data, offset, layout, value):
    """With one field of its first directory entry changed."""
    data = bytearray(data)
    struct.pack_into(layout, data, data.index(b"PK\x01\x02") + offset, value)
    return bytes(data)


def test_pages_come_in_natural_order_without_the_clutter():
    wide = {width: Image.new("L", (width, 9)) for width in range(1, 6)}
    files = {
        "book/f10r.png": saved(wide[5], "PNG"),
        "book/F2v.PDF": saved(wide[3], "PDF", save_all=True, append_images=[wide[4]]),
        "book/f2r.jpg": saved(wide[2], "JPEG"),
        "book/f1": saved(wide[1], "PNG"),
        "book/": b"",
        "__MACOSX/book/._f2r.jpg": b"junk",
        "book/.thumb.png": PNG,
        "book/mets.xml": b"<mets/>",
        "book/notes.docx": packed({"[Content_Types].xml": b""}),
    }
    assert [photo.width for photo in photos(packed(files, zipfile.ZIP_STORED))] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (packed({}), "holds no image"),
        (packed({"1.png": PNG, "2.png": PNG[:90]}), "'2.png' in the ZIP: .*cut off"),
        (packed({"1.png": PNG, "2.djvu": b"AT&TFORM"}), "'2.djvu' in the ZIP: .*DjVu"),
        (packed({"inner.zip": packed({"1.png": PNG})}), "another ZIP"),
        (packed({"[Content_Types].xml": b"", "word/media/image1.png": PNG}), "office document"),
        (packed({"1.png": PNG}, zipfile.ZIP_BZIP2), "Deflate"),
        (packed({"1.png": PNG})[:-30], "ZIP is damaged"),
        (patched(packed({"1.png": PNG}), 8, "<H", 1), "encrypted"),
        (patched(packed({"1.png": PNG + bytes(10**6)}), 24, "<I", len(PNG)), "ZIP is damaged"),
    ],
    ids=["empty", "damaged page", "unread page", "nested", "docx", "bzip2", "cut off", "encrypted", "false size"],
)
def test_refusals_name_their_cause(data, message):
    with pytest.raises(UnreadableInput, match=message):
        photos(data)


@pytest.mark.parametrize(
    ("files", "limits", "message"),
    [
        ({"1.png": PNG, "2.png": PNG}, {"pages": 1}, "1 pages"),
        (
            {"1.tif": saved(PAGE, "TIFF", save_all=True, append_images=[PAGE.copy()]), "2.png": PNG},
            {"pages": 2},
            "2 pages",
        ),
        ({"1.png": PNG + bytes(10**6)}, {"unpacked_bytes": 10**6}, "unpacks"),
        ({"1.png": PNG}, {"pixels": 99}, "99 pixels"),
        ({f"{number}.txt": b"" for number in range(51)}, {"pages": 1}, "50 entries"),
    ],
)
def test_limits(files, limits, message):
    with pytest.raises(LimitExceeded, match=message):
        photos(packed(files), **limits)


SMALL = PAGE.reduce(8)
FILES = [packed({"1.png": PNG}), *(saved(SMALL, kind) for kind in ("JPEG", "JPEG2000", "TIFF", "PDF"))]


@pytest.mark.filterwarnings("ignore")
@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.sampled_from(FILES), st.integers(0, 400), st.binary(min_size=1, max_size=3))
def test_any_damage_gives_a_page_or_a_clear_error(data, place, noise):
    with suppress(UnreadableInput, LimitExceeded):
        assert photos(data[:place] + noise + data[place + len(noise) :], pixels=10**5)[0].grey.size
