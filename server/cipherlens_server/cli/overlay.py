"""A page with its cuts, clusters and letters drawn on it."""

import colorsys
from collections.abc import Sequence
from functools import partial
from statistics import median

from PIL import Image, ImageDraw, ImageFont

from cipherlens import Segment
from cipherlens.key import REPEAT

Colour = tuple[int, int, int]
_GLYPH_PIXELS = 64  # the picture is scaled towards this, so that the labels can be read
_LONGEST_SIDE = 6000
_DOUBTFUL = 0.5
_SIGNS = {" ": "_", "": "·", REPEAT: "×2"}


def draw_overlay(page: Image.Image, segments: Sequence[Segment]) -> Image.Image:
    """Each outline has its cluster's colour, with the letter above it and the cluster's ID below."""
    boxed = [(segment, segment.box) for segment in segments if segment.box]
    if not boxed:
        return page
    usual = max(median(max(box[2:]) for _, box in boxed), 1)
    scale = min(max(_GLYPH_PIXELS / usual, 1), _LONGEST_SIDE / max(page.size))
    picture = page.resize((max(round(page.width * scale), 1), max(round(page.height * scale), 1)))
    size = max(usual * scale, 24)
    pen = ImageDraw.Draw(picture, "RGBA")
    for segment, (x, y, width, height) in boxed:
        corners = segment.polygon or ((x, y), (x + width, y), (x + width, y + height), (x, y + height))
        points, colour = [(x * scale, y * scale) for x, y in corners], _colour(segment.cluster_id)
        pen.polygon(points, fill=(*colour, 40))
        pen.line([*points, points[0]], fill=colour, width=round(size / 28))
    write = partial(pen.text, stroke_width=round(size / 24), stroke_fill="white")
    letters, numbers = _font(0.46 * size), _font(0.24 * size)
    for segment, (x, y, width, height) in boxed:
        middle, bottom = (x + width / 2) * scale, (y + height) * scale
        top = (y + max(height - usual, 0) / 2) * scale  # a tall glyph's letter stays out of the row above
        write((middle, bottom), str(segment.cluster_id), _colour(segment.cluster_id), numbers, "mm")
        if segment.text is not None:
            doubtful = segment.confidence is not None and segment.confidence < _DOUBTFUL
            text = _SIGNS.get(segment.text, segment.text)
            write((middle, top), text, "#d00000" if doubtful else "#0030c0", letters, "ms")
    return picture


def _colour(cluster_id: int) -> Colour:
    """Steps of the golden angle keep neighbouring IDs far apart."""
    red, green, blue = colorsys.hsv_to_rgb(cluster_id * 0.618034 % 1, 0.95, (0.75, 0.5)[cluster_id // 8 % 2])
    return round(255 * red), round(255 * green), round(255 * blue)


def _font(pixels: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font has few letters beyond ASCII, so the system's are tried first."""
    for name in ("DejaVuSans-Bold.ttf", "LiberationSans-Bold.ttf", "Arial Bold.ttf", "arialbd.ttf"):
        try:
            return ImageFont.truetype(name, pixels)
        except OSError:
            continue
    return ImageFont.load_default(pixels)
