import io
import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import imagecodecs
import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageOps, TiffImagePlugin, features

from cipherlens.errors import LimitExceeded, UnreadableInput
from cipherlens.imaging.decode import count_pages, decode_colour, decode_photos
from cipherlens.imaging.decoding import decoded_page
from cipherlens.limits import Limits
from tests.imaging.pictures import PAGE, TURN, assert_is_page, photos, saved, writing

KINDS = ["JPEG", "PNG", "WEBP", "JPEG2000", "PPM", "TIFF", "BMP", "GIF", "PDF", *["AVIF"] * features.check("avif")]
STORED = {
    2: TURN.FLIP_LEFT_RIGHT,
    3: TURN.ROTATE_180,
    4: TURN.FLIP_TOP_BOTTOM,
    5: TURN.TRANSPOSE,
    6: TURN.ROTATE_90,
    7: TURN.TRANSVERSE,
    8: TURN.ROTATE_270,
}
HERE = Path(__file__).parent  # the HEIC files there hold PAGE, since we have no encoder


@pytest.mark.parametrize("kind", KINDS)
def test_every_format(kind):
    assert_is_page(saved(PAGE.convert("RGB"), kind))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("BMP", "GIF", "PDF", "JPEG2000", "PPM")])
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
        saved(PAGE, "JPEG2000", no_jp2=True),
        saved(Image.fromarray(np.asarray(PAGE, np.uint16) * 257), "JPEG2000"),
        saved(Image.merge("LA", (PAGE, Image.new("L", PAGE.size))), "PNG"),
        saved(PAGE, "PDF").rpartition(b"%%EOF")[0],
        imagecodecs.png_encode(np.dstack([np.asarray(PAGE, np.uint16) * 16] * 3)),
    ],
    ids=["cmyk", "mpo", "broken exif", "pdf in a comment", "fax", "float", "alpha", "palette", "600 dpi", "big"]
    + ["codestream", "deep jp2", "empty alpha", "pdf without its end", "12-bit png"],
)
def test_unusual_files(data):
    assert_is_page(data)


@pytest.mark.parametrize("name", ["page", "page-orientation-5", "page-orientation-6"])
def test_heic(name):
    data = (HERE / f"{name}.heic").read_bytes()
    assert_is_page(data)
    with pytest.raises(LimitExceeded):
        count_pages(data, Limits(pixels=10_000))
    for length in (50, len(data) // 2, len(data) - 20):
        with pytest.raises(UnreadableInput, match="cut off"):
            photos(data[:length])


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_rows": 1}, {"optimize": True}])
@pytest.mark.parametrize("trailer", [b"", b"\xff", bytes(900), b"\0\0\1\nData\xff\xc0\xff\xda" + bytes(range(256))])
def test_jpeg_without_its_end_marker_is_read_only_if_whole(options, trailer):
    data = saved(writing(0).convert("RGB"), "JPEG", **options)
    np.testing.assert_array_equal(photos(data[:-2] + trailer)[0].grey, photos(data)[0].grey)
    for length in (len(data) // 2, data.rindex(b"\xff\xda")):
        with pytest.raises(UnreadableInput, match="damaged"):
            photos(data[:length] + trailer[:1])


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
    data = saved(PAGE, kind, save_all=True, append_images=[writing(1, (64, 48)), PAGE.transpose(TURN.ROTATE_90)])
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


def test_jpeg_2000_cut_between_its_tiles_is_refused():
    data = saved(writing(0), "JPEG2000", tile_size=(128, 128))
    with pytest.raises(UnreadableInput, match="cut off"):
        photos(data[: data.rindex(b"\xff\x90\0\x0a")])


def test_animation_is_warned_of():
    (photo,) = photos(saved(PAGE, "GIF", save_all=True, append_images=[ImageOps.invert(PAGE)]))
    assert "only one was read" in photo.warnings[0]


@pytest.mark.parametrize(
    ("kind", "shape"), [("JPEG", (48, 64)), ("JPEG2000", (48, 64)), ("PNG", (54, 72)), ("PDF", (54, 72))]
)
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


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"Dear archive,\n" * 9, "not an image"),
        (b"AT&TFORM\0\0", "DjVu.*PDF"),
        (b"Rar!\x1a", "Unpack"),
        (b"\xff\x0a\0", "JPEG XL"),
        (b"\0\0\0\x14ftypqt  ", "video"),
        (b"\n<!DOCTYPE html>", "web page"),
    ],
)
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


def layered_pdf(content, *images):
    """A page of 64 x 48 points. Each image is its size, its pixels and more entries; they are objects 5, 6 and on."""
    names = b" ".join(b"/I%d %d 0 R" % (number, number) for number in range(5, 5 + len(images)))
    streams = [(b"", content)]
    streams += [(b"/Subtype /Image /Width %d /Height %d %b" % (*i.size, more), i.tobytes()) for i, more in images]
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Count 1 /Kids [3 0 R] >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 64 48] /Contents 4 0 R /Resources << /XObject <<%b>> >> >>"
        % names,
        *(b"<< %b /Length %d >>\nstream\n%b\nendstream" % (head, len(body), body) for head, body in streams),
    ]
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % pair for pair in enumerate(objects, 1))
    return pdf_bytes(pdfium.PdfDocument(b"%PDF-1.4\n" + body + b"trailer << /Root 1 0 R >>\n%%EOF"))


GREY, STENCIL = b"/ColorSpace /DeviceGray /BitsPerComponent 8", b"/ImageMask true /BitsPerComponent 1"
PAPER, INK = Image.new("L", (16, 12), 255), Image.new("L", (16, 12))
WHOLE = b"q 64 0 0 48 0 0 cm /I5 Do Q "


@pytest.mark.parametrize(
    ("content", "images"),
    [
        (WHOLE, [(INK, GREY + b" /Mask 6 0 R"), (PAGE.convert("1"), STENCIL)]),
        (WHOLE, [(INK, GREY + b" /SMask 6 0 R"), (ImageOps.invert(PAGE), GREY)]),
        (WHOLE + b"24 0 0 8 8 32 cm /I6 Do", [(PAPER, GREY), (Image.new("1", (48, 16)), STENCIL)]),
        (
            b"".join(b"q 64 0 0 6 0 %d cm /I%d Do Q " % (42 - 6 * strip, 5 + strip) for strip in range(8)),
            [(PAGE.crop((0, top, 128, top + 12)), GREY) for top in range(0, 96, 12)],
        ),
    ],
    ids=["mask", "soft mask", "a stencil on the writing alone", "strips"],
)
def test_scan_in_layers_or_strips_keeps_its_finest_resolution(content, images):
    assert_is_page(layered_pdf(content, *images))


def test_encrypted_pdf():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O (%b) /U (%b) >> /Root" % (b"o" * 32, b"u" * 32)
    with pytest.raises(UnreadableInput, match="encrypted"):
        photos(saved(PAGE, "PDF").replace(b"/Root", lock))


def test_pdfs_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(assert_is_page, [saved(PAGE, "PDF")] * 16))
