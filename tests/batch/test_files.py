import os

import numpy as np
import pytest
from PIL import Image, TiffImagePlugin

from cipherlens import LimitExceeded, Limits, UnreadableInput
from cipherlens.imaging.decode import decode_photos
from cipherlens_server.batch import output
from cipherlens_server.batch.folder import page_files, pages_in
from cipherlens_server.batch.splitting import page_bytes


def noise(seed, size=(40, 30), kind=np.uint8):
    return Image.fromarray(np.random.default_rng(seed).integers(0, np.iinfo(kind).max, size[::-1], kind))


def write_tiff(path, frames):
    with TiffImagePlugin.AppendingTiffWriter(path, new=True) as file:
        for image, settings in frames:
            image.save(file, "TIFF", **settings)
            file.newFrame()


def assert_splits_as_the_library_reads(path, count):
    whole = list(decode_photos(path.read_bytes(), Limits(pages=100)))
    pages = pages_in(path)
    assert len(pages) == count
    for page, expected in zip(pages, whole, strict=True):
        (alone,) = decode_photos(page_bytes(page), Limits())
        np.testing.assert_array_equal(alone.grey, expected.grey)


def test_natural_order_and_what_counts_as_a_page(tmp_path):
    for name in ("f10r.jpg", "F2v.JPG", "f2r.png", "notes.txt", "._f1.jpg"):
        (tmp_path / name).write_text("not looked at")
    noise(0).save(tmp_path / "f3", "PNG")
    (tmp_path / "old.jpg").mkdir()
    assert [path.name for path in page_files(tmp_path)] == ["f2r.png", "F2v.JPG", "f3", "f10r.jpg"]


@pytest.mark.parametrize("name", ["book.pdf", "book.tif"])
def test_a_book_longer_than_one_request_allows(tmp_path, name):
    noise(0).save(tmp_path / name, save_all=True, append_images=[noise(seed) for seed in range(1, 45)])
    assert_splits_as_the_library_reads(tmp_path / name, 45)
    assert pages_in(tmp_path / name)[-1].name == f"{name}.0045"


def test_tiff_pages_keep_depth_turn_and_aspect_and_thumbnails_are_skipped(tmp_path):
    frames = [
        (noise(0, kind=np.uint16), {}),
        (noise(1), {"tiffinfo": {254: 1}}),
        (noise(2).convert("1"), {"dpi": (200, 100), "compression": "group4"}),
        (noise(3), {"tiffinfo": {274: 6}, "dpi": (200, 100), "compression": "tiff_lzw"}),
        (noise(4).convert("RGB"), {"compression": "jpeg"}),
        (noise(5).convert("P"), {}),
    ]
    write_tiff(tmp_path / "book.tif", frames)
    assert_splits_as_the_library_reads(tmp_path / "book.tif", 5)


def test_an_oversized_page_fails_alone(tmp_path, monkeypatch):
    write_tiff(tmp_path / "book.tif", [(noise(0, (200, 200)), {}), (noise(1), {})])
    monkeypatch.setenv("CIPHERLENS_MAX_PIXELS", "10000")
    large, small = pages_in(tmp_path / "book.tif")
    with pytest.raises(LimitExceeded):
        page_bytes(large)
    assert next(decode_photos(page_bytes(small), Limits())).width == 40


def test_a_book_that_is_cut_off_is_not_half_read(tmp_path):
    path = tmp_path / "book.pdf"
    noise(0).save(path, save_all=True, append_images=[noise(1)])
    path.write_bytes(path.read_bytes()[:-200])
    (page,) = pages_in(path)
    with pytest.raises(UnreadableInput, match="cut off"):
        page_bytes(page)


def test_an_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError("No space left on device")

    output.write_text(tmp_path / "result", "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError):
        output.write_text(tmp_path / "result", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
