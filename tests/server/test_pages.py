import io

import pytest
import requests
from PIL import Image

from cipherlens_client import Client
from tests.imaging.pictures import PAGE, TURN, assert_is_page, saved
from tests.server.samples import problem

BOOK = saved(Image.new("L", (50, 70)), "PDF", save_all=True, append_images=[PAGE.copy()])


def test_a_page_comes_upright_and_without_its_exif(server_url):
    exif = Image.Exif()
    exif[0x0112] = 6
    reply = requests.post(f"{server_url}/v1/pages", saved(PAGE.transpose(TURN.ROTATE_90), "JPEG", exif=exif.tobytes()))
    assert (reply.headers["Content-Type"], reply.headers["X-Page-Count"]) == ("image/jpeg", "1")
    assert not Image.open(io.BytesIO(reply.content)).getexif()
    assert_is_page(reply.content)


def test_a_reduced_page_of_a_book_states_its_full_size(server_url):
    with Client(server_url) as client:
        page = client.page_image(BOOK, 1, max_side=64)
    assert (page.count, page.width, page.height, Image.open(io.BytesIO(page.jpeg)).size) == (2, 128, 96, (64, 48))


@pytest.mark.parametrize(
    ("query", "how", "expected"),
    [
        ("page=2", {"data": BOOK}, (422, "bad_option")),
        ("page=-1", {"data": BOOK}, (422, "bad_option")),
        ("pages=1", {"data": BOOK}, (422, "unknown_option")),
        ("", {"data": BOOK[:-99]}, (422, "unreadable_input")),
        ("", {"files": [("image", BOOK)] * 2}, (422, "no_input")),
        (
            "",
            {"data": saved(PAGE.copy(), "PDF", save_all=True, append_images=[PAGE.copy()] * 40)},
            (413, "limit_exceeded"),
        ),
    ],
)
def test_refusals(server_url, query, how, expected):
    assert problem(requests.post(f"{server_url}/v1/pages?{query}", **how)) == expected
