"""A page and its result that agree exactly, so that tests of the views do not depend on the networks."""

import base64
import io
import random
from collections import Counter
from functools import cache
from itertools import cycle, islice

from PIL import Image, ImageDraw

ROWS = ["my dear brother the ship", "has been held in the har", "bour since the first day"]
PITCH, ROW_PITCH, MARGIN, SIDE = 40, 70, 60, 32


@cache
def drawing(letter):
    rng, image = random.Random(letter), Image.new("L", (SIDE, SIDE), 255)
    ImageDraw.Draw(image).line([(rng.randrange(2, 30), rng.randrange(2, 30)) for _ in range(5)], fill=0, width=3)
    return image


def encoded(image, format="PNG", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def id_of(letter):
    return ord(letter) - ord("a")


def _segments(rows, page):
    for row, line in enumerate(rows):
        for column, letter in enumerate(line):
            x, y = MARGIN + column * PITCH, MARGIN + row * ROW_PITCH
            outline = [[x, y], [x + SIDE, y], [x + SIDE, y + SIDE], [x, y + SIDE]]
            gap = line[column - 1] == " " if column else row == 1
            place = {"page": page, "row": row, "box": [x, y, SIDE, SIDE], "polygon": outline, "gap_before": gap}
            if letter != " ":
                yield place | {"cluster_id": id_of(letter), "text": letter, "confidence": 0.99}


def page_of(rows=ROWS):
    image = Image.new("L", (2 * MARGIN + PITCH * len(rows[0]), 2 * MARGIN + ROW_PITCH * len(rows)), 255)
    for segment in _segments(rows, 0):
        image.paste(drawing(segment["text"]), segment["box"][:2])
    return image


def result_of(rows=ROWS, pages=1):
    segments = [segment for page in range(pages) for segment in _segments(rows, page)]
    counts = Counter(segment["text"] for segment in segments)
    clusters = [{"id": id_of(letter), "count": count, "text": letter} for letter, count in sorted(counts.items())]
    pictures = {
        letter: [{"png": base64.b64encode(encoded(drawing(letter))).decode(), "glyph_size": 28.0, "middle": 16.0}]
        for letter in counts
    }
    symbols = [cluster | {"locked": False, "pictures": pictures[cluster["text"]]} for cluster in clusters]
    width, height = page_of(rows).size
    return {
        "format": 1,
        "plaintext": "\n".join(rows * pages),
        "language": "en",
        "languages": [{"language": "en", "score": 1.0}, {"language": "de", "score": 0.4}],
        "verdict": "solved",
        "confidence": 0.99,
        "segments": segments,
        "clusters": clusters,
        "pages": [{"width": width, "height": height, "skew_degrees": 0}] * pages,
        "key": {"format": 1, "language": "en", "confidence": 0.99, "symbols": symbols},
    }


PAGE = encoded(page_of(), "BMP")  # uncompressed, since the browser stores a large record apart from a small one
LONG_ROWS = [f"{a} {b}" for a, b in zip(islice(cycle(ROWS), 26), islice(cycle(ROWS), 1, 27), strict=True)]
