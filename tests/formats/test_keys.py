import base64
import io
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from cipherlens.errors import BadOption, LimitExceeded
from cipherlens.formats.keys import key_to_json, read_key
from cipherlens.formats.reading.json_input import load_json
from cipherlens.key import REPEAT, Key, KeySymbol, Picture
from cipherlens.limits import Limits

QUICK = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def png(side=8):
    out = io.BytesIO()
    Image.new("L", (side, 8), 200).save(out, "PNG")
    return out.getvalue()


def picture(data=None, **changes):
    return {"png": base64.b64encode(data or png()).decode(), "glyph_size": 6.5, "middle": 4.0} | changes


def one_symbol(**fields):
    return {"format": 1, "symbols": [{"id": 7, **fields}]}


def summary(key):
    return [(symbol.id, symbol.name, symbol.text, symbol.locked) for symbol in key.symbols]


KEY = Key(
    language="de",
    symbols=(
        KeySymbol(id=7, text="ä", locked=True, count=3, pictures=(Picture(png=png(), glyph_size=6.5, middle=4),)),
        KeySymbol(id=2, text=None, name="x."),
    ),
)
KEY_JSON = {
    "format": 1,
    "language": "de",
    "symbols": [
        {"id": 7, "text": "ä", "locked": True, "count": 3, "pictures": [picture()]},
        {"id": 2, "text": None, "locked": False, "count": 0, "name": "x.", "pictures": []},
    ],
}


def test_json_shape():
    assert key_to_json(KEY) == KEY_JSON


@pytest.mark.parametrize(
    "source",
    [
        KEY_JSON,
        KEY_JSON | {"note": "mine", "format": 1.0},
        {"format": 1, "segments": [], "key": KEY_JSON},
        json.dumps(KEY_JSON, indent=2),
        f"```json\n{json.dumps(KEY_JSON)}\n```",
        json.dumps(KEY_JSON, ensure_ascii=False).encode("utf-16"),
    ],
    ids=["parsed", "unknown field", "result", "text", "fenced", "utf-16"],
)
def test_json_reads_back(source):
    assert read_key(source) == KEY


def test_saved_format_1_key_still_loads():
    key = read_key(Path(__file__).with_name("key-format-1.json").read_bytes())
    assert summary(key) == [(7, None, "ä", True), (2, "x.", None, False)]
    assert Image.open(io.BytesIO(key.symbols[0].pictures[0].png)).size == (8, 8)


def test_key_written_by_hand():
    key = read_key({"symbols": [{"id": "0", "text": "a"}, {"name": 12, "text": "b"}, {"name": "x", "locked": "true"}]})
    assert summary(key) == [(0, None, "a", False), (12, "12", "b", False), (1, "x", None, True)]


def test_decrypt_syntax():
    key = read_key(
        "#KEY: a - b\r\n#LANGUAGE: LA\r\n# my notes\r\n\r\n01|07 - e\r\n00 - SCH\r\n# | - - _\r\n"
        "20 – [x2]\r\n21\t-\t[space]\r\n22 - ?\r\n"
    )
    assert key.language == "la"
    assert summary(key) == [
        (1, "01", "e", False),
        (7, "07", "e", False),
        (0, "00", "sch", True),
        (2, "#", "", True),
        (3, "-", "", True),
        (20, "20", REPEAT, True),
        (21, "21", " ", False),
        (22, "22", None, False),
    ]


def test_names_with_the_same_number_get_ids_of_their_own():
    assert summary(read_key("1 - a\n01 - b")) == [(0, "1", "a", False), (2, "01", "b", False)]


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ({"format": 2, "entries": {}}, BadOption, "format 2.*Upgrade"),
        ({"format": "x", "symbols": []}, BadOption, "key.format"),
        ({"segments": []}, BadOption, "include=key"),
        ([], BadOption, "JSON object"),
        ({"symbols": [3]}, BadOption, r"symbols\[0\].*object"),
        ({"symbols": [{"text": "a"}]}, BadOption, "neither an id nor a name"),
        ({"symbols": [{"id": 1}, {"id": 1}]}, BadOption, r"symbols\[1\] repeats the id 1"),
        (one_symbol(id=-1), BadOption, r"symbols\[0\].id"),
        (one_symbol(id=1_000_001), BadOption, r"symbols\[0\].id"),
        (one_symbol(text="a" * 201), BadOption, r"symbols\[0\].text.*200"),
        (one_symbol(text="\ud800"), BadOption, "surrogate"),
        (one_symbol(pictures=[picture()] * 17), LimitExceeded, "16 pictures"),
        (one_symbol(pictures=[picture(png(257))]), LimitExceeded, "256 pixels"),
        (one_symbol(pictures=[picture(png()[:45])]), BadOption, r"pictures\[0\].png"),
        (one_symbol(pictures=[picture(png="é")]), BadOption, r"pictures\[0\].png"),
        (one_symbol(pictures=[picture(glyph_size=0)]), BadOption, "glyph_size"),
        (one_symbol(pictures=[picture(glyph_size="nan")]), BadOption, "glyph_size"),
        ('{"symbols": [\n}', BadOption, "line 2, column 1"),
        ('// mine\n{"symbols": []}', BadOption, "not valid JSON at line 1"),
        ("", BadOption, "empty"),
        ("#KEY: mine", BadOption, "no entries"),
        ("1 - a\nwhat is this", BadOption, "Line 2"),
        ("a" * 201 + " - a", BadOption, "line 1"),
        ("1 - a\n2 - ä".encode("cp1252"), BadOption, "Line 2.*UTF-8"),
    ],
)
def test_faults_name_their_place(source, error, message):
    with pytest.raises(error, match=message):
        read_key(source)


@pytest.mark.parametrize("source", [KEY_JSON, "1|2 - a"])
def test_symbol_limit(source):
    with pytest.raises(LimitExceeded, match="limit of 1 "):
        read_key(source, Limits(key_symbols=1))


@pytest.mark.parametrize("depth", [40, 100_000])
def test_json_nesting_limit(depth):
    with pytest.raises(LimitExceeded, match="32 levels"):
        load_json("[" * depth + "]" * depth)


@pytest.mark.parametrize("text", ["NaN", "[-Infinity]", "1e999", '{"\\udc00": 1}', "9" * 5000], ids=lambda t: t[:12])
def test_json_that_cannot_be_written_back(text):
    with pytest.raises(BadOption):
        load_json(text)


def test_json_strings_are_left_as_they_are():
    strings = ["[" * 99, "a\u2028b\u200b\x7f\x85"]
    assert load_json(json.dumps(strings, ensure_ascii=False).encode()) == strings


VALUES = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=5), st.just([]), st.just({}))
PICTURES = st.lists(st.dictionaries(st.sampled_from(list(picture())), VALUES).map(lambda some: picture(**some)))
SYMBOLS = st.dictionaries(st.sampled_from(["id", "text", "locked", "count", "name", "pictures"]), VALUES | PICTURES)
LINES = st.lists(st.sampled_from(["01", "1", "²", "٣", "x", "|", " - ", "\n", "E", "_", "#", "{", '"'])).map("".join)


@QUICK
@given(st.one_of(st.fixed_dictionaries({"symbols": st.lists(SYMBOLS, max_size=2)}), LINES, st.text(), st.binary()))
def test_any_input_gives_a_key_or_a_clear_error(source):
    key = None
    with suppress(BadOption, LimitExceeded):
        key = read_key(source)
    assert key is None or read_key(json.dumps(key_to_json(key), allow_nan=False)) == key
