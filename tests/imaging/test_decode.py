import io
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw, ImageOps, TiffImagePlugin, features

from cipherlens.errors import LimitExceeded, UnreadableInput
from cipherlens.imaging import decoded_page
from cipherlens.imaging.decode import count_pages, decode_colour, decode_photos
from cipherlens.limits import Limits

KINDS = ["JPEG", "PNG", "WEBP", "HEIF", "TIFF", "BMP", "GIF", "PDF", *["AVIF"] * features.check("avif")]
TURN = Image.Transpose
STORED = {
    2: TURN.FLIP_LEFT_RIGHT,
    3: TURN.ROTATE_180,
    4: TURN.FLIP_TOP_BOTTOM,
    5: TURN.TRANSPOSE,
    6: TURN.ROTATE_90,
    7: TURN.TRANSVERSE,
    8: TURN.ROTATE_270,
}
PAGE = Image.new("L", (128, 96), 255)
ImageDraw.Draw(PAGE).rectangle((16, 16, 63, 31), fill=0)  # off centre, so every turn and flip shows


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


@pytest.mark.parametrize("kind", KINDS)
def test_every_format(kind):
    assert_is_page(saved(PAGE.convert("RGB"), kind))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("BMP", "GIF", "PDF")])
@pytest.mark.parametrize("orientation", STORED)
def test_orientation_is_applied_once(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    assert_is_page(saved(PAGE.transpose(STORED[orientation]), kind, exif=exif.tobytes()))


@pytest.mark.parametrize(
    "data",
    [
        saved(PAGE.convert("CMYK"), "JPEG", progressive=True),
        saved(PAGE, "MPO", save_all=True, append_images=[PAGE.reduce(2)]),
        saved(PAGE, "JPEG", exif=b"Exif\0\0broken"),
        saved(PAGE, "JPEG", comment=b"%PDF-1.4"),
        saved(PAGE.convert("1"), "TIFF", compression="group4"),
        saved(Image.fromarray(np.asarray(PAGE, np.float32) / 255), "TIFF"),
        saved(Image.merge("LA", (Image.new("L", PAGE.size), ImageOps.invert(PAGE))), "PNG"),
        saved(PAGE.point(lambda tone: tone and 9).convert("P"), "PNG", transparency=9),
        saved(PAGE, "PDF", resolution=600),
        saved(PAGE, "TIFF", big_tiff=True),
    ],
    ids=["cmyk", "mpo", "broken exif", "pdf in a comment", "fax", "float", "alpha", "palette", "600 dpi", "big"],
)
def test_unusual_files(data):
    assert_is_page(data)


@pytest.mark.parametrize(("values", "expected"), [([0, 25700, 65535], [0, 100, 255]), ([0, 1606, 4095], [0, 100, 255])])
def test_deep_grey_is_scaled_not_clipped(values, expected):
    assert photos(saved(Image.fromarray(np.array([values], np.uint16)), "PNG"))[0].grey.tolist() == [expected]


def test_light_ink_on_a_transparent_ground_stays_visible():
    (photo,) = photos(saved(Image.merge("LA", (Image.new("L", PAGE.size, 255), ImageOps.invert(PAGE))), "PNG"))
    assert (photo.grey[20, 20], photo.grey[80, 80]) == (255, 0)


def test_red_ink_stays_dark():
    assert photos(saved(Image.new("RGB", (4, 4), "red"), "PNG"))[0].grey[0, 0] == 76


def test_fax_pixels_are_made_square():
    (photo,) = photos(saved(PAGE.convert("1"), "TIFF", compression="group3", dpi=(200, 100)))
    assert (photo.width, photo.height, photo.grey.shape) == (128, 192, (192, 128))


@pytest.mark.parametrize("kind", ["TIFF", "PDF"])
def test_several_pages(kind):
    data = saved(PAGE, kind, save_all=True, append_images=[PAGE.reduce(2), PAGE.transpose(TURN.ROTATE_90)])
    assert count_pages(data, Limits()) == 3
    assert [photo.grey.shape for photo in photos(data)] == [(96, 128), (48, 64), (128, 96)]
    with pytest.raises(LimitExceeded, match="limit of 2 pages"):
        count_pages(data, Limits(pages=2))


def test_tiff_thumbnail_is_not_a_page():
    out = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(out) as writer:
        for image, subfile in ((PAGE.reduce(4), 1), (PAGE, 0)):
            image.save(writer, "TIFF", tiffinfo={254: subfile})
            writer.newFrame()
    assert_is_page(out.getvalue())


def test_animation_is_warned_of():
    (photo,) = photos(saved(PAGE, "GIF", save_all=True, append_images=[ImageOps.invert(PAGE)]))
    assert "only one was read" in photo.warnings[0]


@pytest.mark.parametrize(("kind", "shape"), [("JPEG", (48, 64)), ("PNG", (54, 72)), ("PDF", (54, 72))])
def test_large_photo_is_reduced_but_keeps_its_size(monkeypatch, kind, shape):
    monkeypatch.setattr(decoded_page, "WORKING_PIXELS", 3900)
    (photo,) = photos(saved(PAGE, kind))
    assert (photo.width, photo.height, photo.grey.shape) == (128, 96, shape)
    assert next(decode_colour(saved(PAGE, kind), Limits())).size == (128, 96)


@pytest.mark.parametrize("kind", KINDS)
def test_pixel_limit(kind):
    for read in (count_pages, lambda *arguments: list(decode_photos(*arguments))):
        with pytest.raises(LimitExceeded, match="limit of 10,000 pixels"):
            read(saved(PAGE, kind), Limits(pixels=10_000))


def test_pixel_limit_needs_only_the_header():
    header = bytearray(saved(PAGE, "BMP")[:1200])
    struct.pack_into("<ii", header, 18, 30_000, 30_000)
    with pytest.raises(LimitExceeded, match="120,000,000 pixels"):
        count_pages(bytes(header), Limits())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_truncated_file_is_refused(kind, share):
    data = saved(Image.fromarray(np.random.default_rng(0).integers(0, 256, (96, 128), np.uint8)), kind)
    with pytest.raises(UnreadableInput, match="cut off"):
        photos(data[: int(len(data) * share)])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_truncated_tiff_never_loses_a_page_silently(compression):
    small = PAGE.reduce(8)
    data = saved(small, "TIFF", save_all=True, append_images=[small], compression=compression)
    for length in range(8, len(data), 3):
        try:
            pages = photos(data[:length])
        except UnreadableInput:
            continue
        assert [page.grey.tolist() for page in pages] == [np.asarray(small).tolist()] * 2, length


@pytest.mark.parametrize(("data", "message"), [(b"", "empty"), (b"Dear archive,\n" * 9, "not an image")])
def test_not_an_image(data, message):
    with pytest.raises(UnreadableInput, match=message):
        count_pages(data, Limits())


def pdf_bytes(document):
    out = io.BytesIO()
    document.save(out)
    document.close()
    return out.getvalue()


def test_pdf_without_a_scan_is_drawn_at_300_dpi():
    document = pdfium.PdfDocument.new()
    document.new_page(72, 144).set_rotation(90)
    assert photos(pdf_bytes(document))[0].grey.shape == (300, 600)


def test_scan_inside_a_form_keeps_its_resolution():
    source, document = pdfium.PdfDocument(saved(PAGE, "PDF")), pdfium.PdfDocument.new()
    form = source.page_as_xobject(0, document).as_pageobject()
    form.transform(pdfium.PdfMatrix().scale(3, 3))
    page = document.new_page(384, 288)
    page.insert_obj(form)
    page.gen_content()
    assert_is_page(pdf_bytes(document))


def test_encrypted_pdf():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O (%b) /U (%b) >> /Root" % (b"o" * 32, b"u" * 32)
    with pytest.raises(UnreadableInput, match="encrypted"):
        photos(saved(PAGE, "PDF").replace(b"/Root", lock))


def test_pdfs_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(assert_is_page, [saved(PAGE, "PDF")] * 16))
