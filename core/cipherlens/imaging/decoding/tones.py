"""From any of Pillow's pixel modes to opaque 8-bit grey or RGB."""

import numpy as np
from PIL import Image


def to_opaque(image: Image.Image, mode: str) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        image = Image.fromarray(eight_bits(np.asarray(image)))
    elif image.mode == "LAB":
        image = image.getchannel("L")
    elif image.mode in ("La", "RGBa"):
        image = image.convert(image.mode.upper())
    if not image.has_transparency_data:
        return image if image.mode == mode else image.convert(mode)
    if image.mode not in ("LA", "RGBA"):
        image = image.convert("RGBA")
    if not image.getchannel("A").getbbox():  # a channel that its writer left empty
        return image.convert(mode)
    flat = Image.new(mode, image.size, "black" if _is_light_ink(image) else "white")
    flat.paste(image.convert(mode), mask=image.getchannel("A"))
    return flat


def eight_bits(values: np.ndarray) -> np.ndarray:
    """Of the same shape. Pillow's own conversion clips at 255, and scanners also put 10, 12 or 14 bits into 16."""
    if values.dtype == np.uint8:
        return values
    peak = float(values.max(initial=0, where=values.dtype.kind != "f" or np.isfinite(values)))
    white = 1 if values.dtype.kind in "fb" and peak < 2 else 2 ** max(8, int(peak).bit_length()) - 1
    tones = np.empty(values.shape, np.uint8)
    for top in range(0, len(values), 256):  # in bands, to keep the floats small
        band = np.nan_to_num(values[top : top + 256] * (255 / white))
        tones[top : top + 256] = np.rint(band.clip(0, 255))
    return tones


def _is_light_ink(image: Image.Image) -> bool:
    """Mostly transparent, with next to nothing dark in the rest: it would vanish on white."""
    visible = image.getchannel("A").point(lambda alpha: 255 * (alpha > 32))
    tones = image.convert("L").histogram(visible)
    return sum(tones) < image.width * image.height / 2 and sum(tones[:128]) < sum(tones) / 100
