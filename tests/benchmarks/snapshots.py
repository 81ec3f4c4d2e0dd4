"""Real pages as a phone might catch them: python -m tests.benchmarks.snapshots CASES [NAME…]

The circumstances are simulated. Each takes a grey photo, and its glyphs' size in pixels.
"""

import sys
from pathlib import Path

import cv2
import numpy as np

from cipherlens import Limits, Options, decipher
from cipherlens.imaging.decode import decode_photos
from cipherlens_export.synthetic.wear import smooth_noise
from tests.benchmarks.cases import cases_in, print_head, print_row

NAMES = "z408", "handprint", "hand-it-594", "ramanacoil"
FONT = cv2.FONT_HERSHEY_SIMPLEX


def paper_of(grey):
    return float(np.percentile(grey, 70))


def with_margin(grey, pixels):
    return np.pad(grey, pixels, constant_values=paper_of(grey))


def multiplied(grey, draw, darkness):
    """`draw` paints 1 on a blank layer, where the photo then is so much darker."""
    layer = np.zeros(grey.shape, np.uint8)
    draw(layer)
    return grey * (1 - darkness * cv2.GaussianBlur(layer.astype(np.float32), (0, 0), 0.7))


def facing_page(grey, size):
    return np.hstack([grey, np.full((len(grey), 3 * size), paper_of(grey)), grey[:, : int(0.4 * grey.shape[1])]])


def from_the_foot(grey, size):
    """The top row is three quarters as long as the last, and the paper fills the frame."""
    height, width = (grey := with_margin(grey, size)).shape
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    seen = np.float32([(width / 8, height / 6), (7 * width / 8, height / 6), *corners[2:]])
    return cv2.warpPerspective(
        grey, cv2.getPerspectiveTransform(corners, seen), (width, height), borderValue=paper_of(grey)
    )


def on_a_wooden_desk(grey, size):
    sheet, rng = with_margin(grey, 2 * size), np.random.default_rng(0)
    height, width = np.add(sheet.shape, max(sheet.shape) // 3)
    grain = cv2.resize(smooth_noise((height, 12), size / 5, rng), (width, height))
    placing = cv2.getRotationMatrix2D((sheet.shape[1] / 2, len(sheet) / 2), 7, 1) + [(0, 0, max(sheet.shape) // 6)] * 2
    desk = (paper_of(grey) * (0.7 + 0.1 * grain)).astype(np.float32)
    return cv2.warpAffine(sheet, placing, (width, height), desk, borderMode=cv2.BORDER_TRANSPARENT)


def curling_into_the_gutter(grey, size):
    height, width = (grey := with_margin(grey, 3 * size)).shape
    y, x = np.indices((height, width), np.float32)
    depth = np.exp(-x / (0.2 * width))
    across, down = x - 0.12 * width * (depth - np.exp(-5)), y + 5 * size * depth * (2 * y / height - 1)
    return cv2.remap(
        grey, np.float32(across + 0.06 * width * depth), down, cv2.INTER_LINEAR, borderValue=paper_of(grey)
    ) * (1 - 0.5 * depth)


def the_phones_shadow(grey, size):
    shadow = np.zeros(grey.shape, np.float32)
    cv2.fillPoly(shadow, [np.int32(np.array([(0.3, 1), (0.35, 0.45), (0.75, 0.5), (0.7, 1)]) * grey.shape[::-1])], 1)
    return grey * (1 - 0.55 * cv2.GaussianBlur(shadow, (0, 0), size / 8))


def squared_paper(grey, size):
    def draw(layer):
        for offset in range(max(size // 14, 1)):
            layer[offset :: round(1.3 * size)] = layer[:, offset :: round(1.3 * size)] = 1

    return multiplied(grey, draw, 0.3)


def folded_in_four(grey, size):
    def draw(layer):
        (height, width), thickness = layer.shape, max(size // 7, 1)
        cv2.line(layer, (width // 2, 0), (width // 2 + size, height), 1, thickness)
        cv2.line(layer, (0, height // 2), (width, height // 2 + size), 1, thickness)

    return multiplied(grey, draw, 0.55)


def stamped(grey, size):
    def draw(layer):
        x, y, thickness = int(0.65 * layer.shape[1]), int(0.7 * len(layer)), max(size // 10, 1)
        for radius in (3.4, 3.8):
            cv2.circle(layer, (x, y), int(radius * size), 1, thickness)
        cv2.putText(layer, "ARCHIVE", (x - 3 * size, y), FONT, size / 22, 1, thickness)

    return multiplied(grey, draw, 0.45)


def ruler_and_label(grey, size):
    def draw(layer):
        top, thickness = len(grey) + size, max(size // 12, 1)
        for number, x in enumerate(range(size, layer.shape[1] - size, max(size // 3, 4))):
            cv2.line(layer, (x, top), (x, top + (size if number % 5 else 3 * size // 2)), 1, thickness)
            if number % 10 == 0:
                cv2.putText(layer, str(number // 10), (x - size // 3, top + 3 * size), FONT, size / 25, 1, thickness)
        cv2.putText(layer, "State Archive, box 12, folio 7", (size, top + 6 * size), FONT, size / 25, 1, thickness)

    return multiplied(np.pad(grey, [(0, 9 * size), (0, 0)], constant_values=paper_of(grey)), draw, 0.85)


def small_and_compressed(grey, size):
    small = cv2.resize(grey, None, fx=min(13 / size, 1), fy=min(13 / size, 1), interpolation=cv2.INTER_AREA)
    return cv2.imdecode(cv2.imencode(".jpg", np.uint8(small), [cv2.IMWRITE_JPEG_QUALITY, 45])[1], cv2.IMREAD_GRAYSCALE)


CIRCUMSTANCES = [
    facing_page,
    from_the_foot,
    on_a_wooden_desk,
    curling_into_the_gutter,
    the_phones_shadow,
    squared_paper,
    folded_in_four,
    stamped,
    ruler_and_label,
    small_and_compressed,
]


def snapshot(photo, size, circumstance):
    seen = circumstance(photo.grey.astype(np.float32), round(size * photo.grey.shape[1] / photo.width))
    return bytes(cv2.imencode(".jpg", np.clip(seen, 0, 255).astype(np.uint8))[1])


def cell(case, result):
    return f"{case.ned(result.plaintext):.2f} {1 - result.confidence:.2f} {result.verdict}"


def main(folder, names):
    """Each case must be a single photo."""
    cases = cases_in(folder, names or NAMES)
    photos, plain = [next(iter(decode_photos(case.photos[0], Limits()))) for case in cases], [c.read() for c in cases]
    sizes = [np.median([segment.box[3] for segment in result.segments]) for result in plain]
    print_head("NED, said, verdict", *(case.folder.name for case in cases))
    print_row("as it is", *map(cell, cases, plain))
    for circumstance in CIRCUMSTANCES:
        results = (
            decipher([snapshot(photo, size, circumstance)], Options(language=case.language))
            for case, photo, size in zip(cases, photos, sizes, strict=True)
        )
        print_row(circumstance.__name__.replace("_", " "), *map(cell, cases, results))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
