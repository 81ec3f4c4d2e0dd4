import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.errors import CipherlensError, LimitExceeded, NothingToRead, UnreadableInput
from cipherlens.formats.reading.ciphertext import parse_ciphertext
from cipherlens.limits import Limits

QUICK = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def parse(source, tokens="auto", **limits):
    return parse_ciphertext(source, tokens, Limits(**limits))


def shown(source, tokens="auto"):
    """Names with `|` for a gap, `/` for a new row and `//` for a new page."""
    words, place = [], (0, 0)
    for token in parse(source, tokens).tokens:
        if (token.page, token.row) != place:
            assert (token.page, token.row) in ((place[0], place[1] + 1), (place[0] + 1, 0))
            words.append("/" if token.page == place[0] else "//")
        words += ["|"] * token.gap_before + [token.name]
        place = token.page, token.row
    return " ".join(words)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a b | A c\nd", "a b | A c / d"),
        ("| a | | b |\n\nc |", "a | b / | c"),
        ("12;7; 33\n4,\t5,,", "12 7 33 / 4 5"),
        ('"12","7"\n"4",""', "12 7 / 4"),
        ("```csv\n12,7\n```\n", "12 7"),
        ("12.0,7.0,１２", "12 7 12"),
        ("sep=;\n12;7", "12 7"),
        ("12\n7\n12", "12 / 7 / 12"),
        ("1001 2002 3003 4004 5005", "1001 2002 3003 4004 5005"),
        ("#BP:%\n#Q+k^<", "# B P : % / # Q + k ^ <"),
        ("# a b\nc # a", "# a b / c # a"),
        ("e\u0301x\u0323\u0304y", "é x\u0323\u0304 y"),
        ("a\u200b b\xa0c", "a b c"),
        ("#CATALOG NAME: x\n#IMAGE NAME: 1.jpg\n01 02\n#COMMENT: a: b\n03\n#IMAGE NAME: 2.jpg\n04", "01 02 / 03 // 04"),
        ("#page 1r\n<CLEARTEXT-LA>\n#page 1v\na b\n#PAGE 2\nc", "a b // c"),
        ("a <CLEARTEXT LA ad\nmodum> b\nc <cleartext x> d", "a / b / c d"),
    ],
)
def test_read_without_a_guess(source, expected):
    assert shown(source) == expected
    assert parse(source).warnings == ()


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        ("al : b.\n# . al", "al : b. / # . al", "tokens=characters"),
        ("moon star moon moon star", "moon star moon moon star", "tokens=characters"),
        ("sym1 sym22 sym3", "sym1 sym22 sym3", "tokens=characters"),
        ("XQZV ABCDE\nFGH", "X Q Z V | A B C D E / | F G H", "tokens=separated"),
        ("XQZV, AB'C FGH.", "X Q Z V | A B C | F G H", "punctuation"),
        ("xq6v 8bcd,,\nfg h1w9", "x q 6 v | 8 b c d / f g | h 1 w 9", "tokens=separated"),
        ("ABCDE FGHIJ\nKLMNO PQ", "A B C D E F G H I J / K L M N O P Q", "no word gaps"),
        ("12345 67890 13579 24", "1 2 3 4 5 6 7 8 9 0 1 3 5 7 9 2 4", "no word gaps"),
        ("HER>;pl^\nVP|k,1LT", "H E R > ; p l ^ / V P | k , 1 L T", "';' and ','"),
        ("Letter of 1712,,\n12,7,3\n4,5,6", "12 7 3 / 4 5 6", "title"),
        ("sun,7,3\n4,5,6", "sun 7 3 / 4 5 6", "one symbol each"),
        ("a [ad modum] b", "a b", "square brackets"),
        ("# Typed from the original\na b", "a b", "comments"),
        ("a <CLEARTEXT ad modum\nb c", "a / b c", "no closing"),
        ("é ß €".encode("cp1252"), "é ß €", "Windows-1252"),
    ],
)
def test_guess_is_reported(source, expected, warning):
    assert shown(source) == expected
    assert warning in " ".join(parse(source).warnings)


@pytest.mark.parametrize(
    ("source", "tokens", "expected"),
    [
        ("XQZV ABCDE", "separated", "XQZV ABCDE"),
        ("12 7 33.", "characters", "1 2 | 7 | 3 3 ."),
        ("a,b | c", "characters", "a b | c"),
    ],
)
def test_option_decides(source, tokens, expected):
    assert shown(source, tokens) == expected
    assert parse(source, tokens).warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    text = "#IMAGE NAME: a\né ♀ | b\nΩ c\n"
    assert parse(text.replace("\n", line_end).encode(encoding)) == parse(text)
    assert shown(text) == "é ♀ | b / Ω c"


@pytest.mark.parametrize("source", ["", b"", " \n|\n", ";;", "#CATALOG NAME: x\n<CLEARTEXT a>", codecs.BOM_UTF8])
def test_nothing_to_read(source):
    with pytest.raises(NothingToRead) as caught:
        parse(source)
    assert caught.value.code == "too_few_glyphs"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"PK\x03\x04abc", "not plain text"),
        (b"{\\rtf1 a b}", "not plain text"),
        ("a b\nc \x01", r"Line 2 .* U\+0001"),
        ("é ß ä".encode() + b"\xff", "not valid UTF-8 at byte 8"),
        ("a" + "\u0301\u0323" * 16, "30 accents"),
        ("a \ud800", r"U\+D800"),
        ("a b".encode("utf-16")[:-1], "not valid UTF-16"),
    ],
)
def test_not_text(source, message):
    with pytest.raises(UnreadableInput, match=message):
        parse(source)


@pytest.mark.parametrize("limit", ["ciphertext_characters", "glyphs", "key_symbols"])
def test_limits(limit):
    assert len(parse("abcd", **{limit: 4}).tokens) == 4
    with pytest.raises(LimitExceeded, match="limit of 3"):
        parse("abcd", **{limit: 3})


def test_name_fits_in_a_key():
    with pytest.raises(LimitExceeded, match="limit of 200"):
        parse("a" * 201, "separated")


PIECES = ["a", "12", "XYZW", " ", "\n", "|", ";", ",", '"', "#", "#PAGE", "<CLEARTEXT", ">", "[", "]", "\u0301", "."]
PIECES += ["<IL>", "?", "^", "__", "/", "(", "some words ", "M: ", "<html>", "<![", "<!--", "-->", "{", "\t"]


@QUICK
@given(
    st.one_of(st.text(), st.binary(), st.lists(st.sampled_from(PIECES), max_size=30).map("".join)),
    st.sampled_from(["auto", "characters", "separated"]),
)
def test_any_input_gives_symbols_or_a_clear_error(source, tokens):
    try:
        found = parse(source, tokens).tokens
    except CipherlensError:
        return
    assert (found[0].page, found[0].row, found[0].gap_before) == (0, 0, False)
    assert all(token.name.split() == [token.name] for token in found)


@QUICK
@given(st.lists(st.lists(st.integers(0, 999), min_size=2), min_size=1), st.sampled_from([" ", ";", ", ", "\t"]))
def test_numbers_read_back(rows, separator):
    found = parse("\n".join(separator.join(map(str, row)) for row in rows)).tokens
    assert [(token.row, int(token.name)) for token in found] == [(n, v) for n, row in enumerate(rows) for v in row]
