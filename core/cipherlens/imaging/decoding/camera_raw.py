"""A camera's raw file: the JPEG that the camera put into it, or a DNG's sensor data, plainly developed."""

import io
import re
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import cv2
import numpy as np
from PIL import Image
from tifffile import PHOTOMETRIC

from ...errors import UnreadableInput
from ...limits import Limits
from . import jpeg, raster, tiff_samples
from .decoded_page import DecodedPage, PageReader, Size, check_pixels, upright_page, working_size

_SENSOR = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
_MOST_FRAMES = 8  # a raw file has a preview or two, the sensor's data, and perhaps masks
_MOST_JPEGS = 2_000  # that are looked at; each tile of the sensor's data may be one
_LEAST_PREVIEW_SIDE = 1000  # pixels; below that it is a thumbnail
_FULL_PREVIEW = 0.9  # of the sensor's width; the camera crops a little
_GAMMA = 2.2
_WHITE_PERCENTILE = 99.5  # of a colour's values: the paper, short of glints and hot pixels
_FROM_PREVIEW = "The raw file was read from the JPEG in it, of {} x {} pixels. A developed copy may show more."
_UNREAD = "The file is a camera's raw file, with no picture in it that we can read. Export it as JPEG or TIFF."


def is_raw_tiff(data: bytes) -> bool:
    frames = _frames(data)
    return "DNGVersion" in frames[0].tags or any(frame.photometric in _SENSOR for frame in frames)


def page_reader(data: bytes, limits: Limits) -> PageReader:
    sensor, (start, size) = _dng_sensor(data), _largest_jpeg(data, limits)
    if sensor and max(size) < _FULL_PREVIEW * max(sensor.imagewidth, sensor.imagelength):
        check_pixels((sensor.imagewidth, sensor.imagelength), limits)
        return partial(_read_sensor, data, limits)
    if not sensor and max(size) < _LEAST_PREVIEW_SIDE:
        raise UnreadableInput(_UNREAD)
    check_pixels(size, limits)
    return partial(_read_preview, data, start, limits)


def _frames(data: bytes) -> list[Any]:
    """The first frame, and those below it."""
    first = tiff_samples.open_tiff(io.BytesIO(data)).pages.first
    with suppress(Exception):  # a scanner's broken reduced copy must not cost the page
        return [first, *islice(first.pages or (), _MOST_FRAMES)]
    return [first]


def _dng_sensor(data: bytes) -> Any:
    """None in a maker's own format, whose coding and levels are not published."""
    with suppress(ValueError):
        frames = _frames(data)
        if "DNGVersion" in frames[0].tags:
            sensors = [frame for frame in frames if frame.photometric in _SENSOR and tiff_samples.can_decompress(frame)]
            return max(sensors, key=lambda frame: frame.imagewidth, default=None)
    return None


def _largest_jpeg(data: bytes, limits: Limits) -> tuple[int, Size]:
    """Where it starts, and its size. Pillow does not open the lossless JPEGs that hold sensor data."""
    largest = 0, (0, 0)
    for found in islice(re.finditer(jpeg.START + rb"[\xc0-\xc4\xdb-\xef]", data), _MOST_JPEGS):
        with suppress(OSError, Image.DecompressionBombError):
            image = raster.open_image(io.BytesIO(data[found.start() : found.start() + 2**19]), limits)
            if image.width * image.height > largest[1][0] * largest[1][1]:
                largest = found.start(), image.size
    return largest


def _orientation(data: bytes) -> int:
    """From the file's first TIFF directory. Some makers alter its magic number, and some nest it."""
    with suppress(Exception):
        start = 0 if data[:2] in (b"II", b"MM") else data.index(b"II*\0")
        order = data[start : start + 2]
        exif = Image.Exif()
        exif.load(order + (b"*\0" if order == b"II" else b"\0*") + data[start + 4 : start + 2**20])
        return int(exif.get(0x0112, 1))
    return 1


def _read_preview(data: bytes, start: int, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    preview = data[start:]
    page = raster.page_reader(preview, limits)(mode, reduce=reduce)
    is_upright = raster.orientation_of(raster.open_image(io.BytesIO(preview), limits)) != 1  # by its own tag
    warnings = (_FROM_PREVIEW.format(*page.full_size),)
    orientation = 1 if is_upright else _orientation(data)
    return upright_page(page.image, mode, page.image.size, page.full_size, orientation, warnings)


def _read_sensor(data: bytes, limits: Limits, mode: str, *, reduce: bool) -> DecodedPage:
    sensor = _dng_sensor(data)
    tiff_samples.check_whole(sensor)
    samples = tiff_samples.samples_of(sensor, limits)
    if (table := sensor.tags.valueof("LinearizationTable")) is not None:
        samples = np.asarray(table, np.uint16)[np.minimum(samples, len(table) - 1)]
    top, left, bottom, right = sensor.tags.valueof("ActiveArea", (0, 0, sensor.imagelength, sensor.imagewidth))
    samples, black = samples[top:bottom, left:right], _black_level(sensor)
    if sensor.photometric == PHOTOMETRIC.CFA:
        image = Image.fromarray(_from_mosaic(samples[..., 0], sensor, black))
    else:
        channels = [_developed(samples[..., channel], black) for channel in range(min(samples.shape[2], 3))]
        image = Image.fromarray(np.dstack(channels) if len(channels) == 3 else channels[0])
    orientation = tiff_samples.orientation_of(_frames(data)[0])
    return upright_page(image, mode, working_size(image.size) if reduce else image.size, image.size, orientation)


def _black_level(sensor: Any) -> float:
    if (tag := sensor.tags.get("BlackLevel")) is None:
        return 0.0
    levels = np.atleast_1d(tag.value).astype(float)
    return float(np.mean(levels[::2] / levels[1::2].clip(1) if tag.dtype_name == "RATIONAL" else levels))


def _from_mosaic(mosaic: np.ndarray, sensor: Any, black: float) -> np.ndarray:
    """(height, width) in grey. With each filter's white set on the paper, dark ink needs no demosaicing."""
    rows, columns = sensor.tags.valueof("CFARepeatPatternDim", (2, 2))
    if not 0 < rows * columns <= 64:
        raise UnreadableInput(_UNREAD)
    grey = np.empty(mosaic.shape, np.uint8)
    for row, column in np.ndindex(rows, columns):
        grey[row::rows, column::columns] = _developed(mosaic[row::rows, column::columns], black)
    return cv2.GaussianBlur(grey, (3, 3), 0)  # mixes a Bayer cell's colours evenly, so coloured ink shows no grid


def _developed(light: np.ndarray, black: float) -> np.ndarray:
    """(height, width) of one colour, from linear values to 8 bits."""
    white = float(np.percentile(light[::3, ::3], _WHITE_PERCENTILE))
    linear = (light.astype(np.float32) - black) / max(white - black, 1e-6)
    return np.rint(255 * linear.clip(0, 1) ** (1 / _GAMMA)).astype(np.uint8)
