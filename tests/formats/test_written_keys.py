"""Keys as archives, other tools and people write them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import Key, KeySymbol, Result, Segment, export, key_to_json, read_key


def meanings(source):
    """Each code's values between bars, then `!` if it is locked and `?` if it is doubtful."""
    return {
        s.name: "|".join(s.values or ["unread"]) + "!" * s.locked + "?" * s.doubtful for s in read_key(source).symbols
    }


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("7|9 - <NULL>\n8 - <null>\n6 - <NULL>?", {"7": "!", "9": "!", "8": "!", "6": "?"}),
        ("1-3 - <NULL>", {"1": "!", "2": "!", "3": "!"}),
        ("05 - a\n5  - b", {"05": "a", "5": "b"}),
        (
            "4 - a|l\n9 - p|z|con\n2 - U/V\n3 - Questo/a",
            {"4": "a|l", "9": "p|z|con", "2": "u|v!", "3": "questo|questa!"},
        ),
        ("12 - Lyon?\n13 - con?|per?\n14 - h (?)", {"12": "lyon?", "13": "con|per?", "14": "h?"}),
        ("54|10/11? - z\n11 - b", {"54": "z", "10": "z?", "11": "b"}),
        ("0^.0 - ,\n123+ - che\n7ˆ. - /\n8 - -", {"0^.0": ",", "123+": "che", "7^.": "/", "8": "-"}),
        ("400 - the Duke of Saxe - Gotha\n401 - V.S.", {"400": "the duke of saxe - gotha!", "401": "v.s.!"}),
        ("Hyphen-Minus - a\n- - b\n[sign:small circle] - c", {"Hyphen-Minus": "a", "-": "b", "small_circle": "c"}),
        ("1 - [628?]\n2 - <IL>\n3 -\n4 - ??", dict.fromkeys("1234", "unread")),
        ("<NOTE ED 1 - x\n2 - y>\n<CLEARTEXT FR Les <IL> - nulles>\n3 - a <NOTE ED faint>", {"3": "a"}),
        ("#KEY mine\n#DATE 1700 - 1701\nScore: 1 - 2\n<COMMENT x\n#12|#13 - A", {"#12": "a!", "#13": "a!"}),
        ("_q - e\n[3:12] - word\n[Plaintext] - _", {"_q": "e!", "[3:12]": "word", "[Plaintext]": "!"}),
        ("small circle|x3 - a\n4 - null", {"small_circle": "a", "x3": "a", "4": "!"}),
        ("1 2 - a\n30, 31 - b  # rare", {"12": "a", "30": "b", "31": "b"}),
        ("1 - " + "word " * 20 + "end", {"1": "word " * 20 + "end"}),
        (
            "######## a/b.txt\n12|3|45|8123|3?|\na|_|u/v|<8123>|3?|",
            {"12": "a", "3": "!", "45": "u|v", "8123": "unread"},
        ),
    ],
)
def test_entries(source, expected):
    assert meanings(source) == expected
    assert read_key(source).warnings == ()


@pytest.mark.parametrize("separator", ["-", " -", "- ", "–", "=", " = ", ": ", " -> ", "→", "\t", ",", ";", " "])
@pytest.mark.parametrize("heading", [[], [("Symbol", "Letter")]])
def test_separators(separator, heading):
    source = "\n".join(separator.join(row) for row in [*heading, ("12", "a"), ("7|08", "de"), ("x", "b")])
    assert meanings(source) == {"12": "a", "7": "de", "08": "de", "x": "b"}


@pytest.mark.parametrize(
    "source",
    [
        '{"12": "a", "34": "a", "5": "b", "language": "en"}',
        '{"key": {"12|34": "a", "5": "b"}}',
        '{"a": [12, 34], "b": 5}',
        '{"letters": {"12": "a", "34": "a"}, "words": {"5": "b"}}',
        '[[12, "a"], [34, "a"], ["5", "b"]]',
        '[{"code": 12, "value": "a"}, {"code": 34, "value": "a"}, {"code": 5, "value": "b"}]',
        "a - 12|34\nb - 5",
        "a: 12, 34\nb: 5",
        "12.0,a\n34.0,a\n5.0,b",
        "a 12 34\nb 5",
        'count,plaintext,code\n3,a,12\n1,"a",34\n9,b,5',
    ],
)
def test_other_shapes(source):
    assert meanings(source) == {"12": "a", "34": "a", "5": "b"}


def test_one_row_above_the_other():
    expected = {str(50 - place): letter for place, letter in enumerate("abcdefghijkl")}
    rows = [",".join(expected), ",".join(expected.values())]
    assert meanings("\n".join(rows)) == meanings("\n".join(rows[::-1])) == expected


def test_json_nulls_and_polyphones():
    source = '{"1": "", "2": null, "3": ["a", "l"], "4": "<NULL>", "5": " "}'
    assert meanings(source) == {"1": "!", "2": "unread", "3": "a|l", "4": "!", "5": " "}


def test_a_code_on_two_lines_keeps_both_values():
    assert meanings(source := "1 - a\n2 - c\n1 - B\n2 - c") == {"1": "a|b", "2": "c"}
    assert "'1' (line 1 and line 3)" in read_key(source).warnings[0]


def test_a_very_long_value_does_not_stop_the_key():
    key = read_key("1 - a\n2 - " + "b" * 300)
    assert [symbol.text for symbol in key.symbols] == ["a", "b" * 200]
    assert "line 2" in key.warnings[0]


def test_a_code_page_in_the_headers_does_no_harm():
    assert meanings("#TRANSCRIBER NAME: Zoë\r\n<NOTE ED déjà vu>\r\n1 - a".encode("cp1252")) == {"1": "a"}


def test_a_stray_line_is_named():
    key = read_key("The key of my letter\n" + "".join(f"{code} - a\n" for code in range(9)))
    assert len(key.symbols) == 9
    assert "line 1 ('The key of my letter')" in key.warnings[0]


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(["a", "l", "con", "le roy", "n.s.", ","]), min_size=1, unique=True),
    st.sampled_from([{}, {"locked": True}, {"doubtful": True}]),
)
def test_polyphones_and_doubt_survive_json_and_export(values, flags):
    symbol = KeySymbol(id=4, name="4", text="e", alternatives=tuple(values), **flags)
    key = Key(symbols=(symbol,))
    assert read_key(json.dumps(key_to_json(key))) == key
    result = Result(segments=(Segment(page=0, row=0, cluster_id=4),), clusters=(), key=key)
    (exported,) = read_key(export(result, "decrypt-key").data).symbols
    assert (exported.values, exported.locked, exported.doubtful) == (symbol.values, symbol.locked, symbol.doubtful)
