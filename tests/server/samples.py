import io
import json
import random
from contextlib import contextmanager

import requests
from PIL import Image

from cipherlens.warming import SAMPLE_PHOTO

PHOTO = SAMPLE_PHOTO.read_bytes()
PLAINTEXT = """we have heard nothing from the north since the winter began and the people of the town
are afraid that the road will not be open before the spring the king has sent two of his
officers to count the horses and the grain and they have taken the keys of the great
house by the river if you can come to us before the end of the month bring with you the
letters which your father left and tell no one where you are going for there are many
who would be glad to know of it and we cannot trust the men who keep the gate"""
NUMBERS = dict(zip("abcdefghijklmnopqrstuvwxyz", random.Random(0).sample(range(10, 99), 26), strict=True))
CIPHERTEXT = "\n".join(" ".join(str(NUMBERS.get(c, "|")) for c in line) for line in PLAINTEXT.splitlines())
NOISE = " ".join(map(str, random.Random(0).choices(range(60), k=3000)))
FAST = {"language": "en", "effort": "fast"}
LINES = {"Accept": "application/x-ndjson"}
ENDLESS = {"ciphertext": NOISE * 3, "effort": "thorough", "language": "en"}


def blank_page(size=(300, 200)):
    out = io.BytesIO()
    Image.new("L", size, 255).save(out, "PNG")
    return out.getvalue()


def read_text(url, headers=None, **options):
    body = {"ciphertext": CIPHERTEXT} | FAST | options
    return requests.post(f"{url}/v1/decipher/text", json=body, headers=headers, timeout=300)


@contextmanager
def endless_job(url, headers=None):
    """Holds a worker until it is left, and gives the lines after the first."""
    headers = LINES | (headers or {})
    with requests.post(f"{url}/v1/decipher/text", json=ENDLESS, headers=headers, stream=True, timeout=300) as reply:
        assert reply.status_code == 200, reply.text
        lines = map(json.loads, reply.iter_lines(None))
        assert next(lines)["type"] == "progress"
        yield lines


def problem(reply):
    assert reply.headers["Content-Type"] == "application/problem+json"
    body = reply.json()
    assert body["status"] == reply.status_code and body["title"] and body["detail"]
    return reply.status_code, body["code"]
