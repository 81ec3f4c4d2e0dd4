"""The markup of DECRYPT and CTTS transcriptions, and of home-made ones."""

from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import read_key
from cipherlens.formats.reading.transcription import ClearPassage
from tests.formats.made_up import (
    CODES,
    DIGIT_ROWS,
    DIGITS,
    NUMBER_ROWS,
    NUMBERS,
    PLAIN_ROWS,
    WORDS,
    lines,
    names,
    parse,
    rows_of,
)


def amid(sample, rows):
    """The transcription with `sample` on lines of its own after the second row, and the sample's tokens."""
    found = parse([*lines(rows[:2]), sample, *lines(rows[2:])])
    before, after = sum(map(len, rows[:2])), sum(map(len, rows[2:]))
    assert [token.name for token in found.tokens[:before] + found.tokens[-after:]] == [s for row in rows for s in row]
    return found, found.tokens[before:-after]


def spelt(tokens):
    """Names, with `/` before an alternative, `~` for doubt, `=` for an underline and `<IL>` if unreadable."""
    return " ".join(
        "<IL>" if t.unreadable else "/".join([t.name, *t.alternatives]) + "~" * t.doubtful + "=" * t.underlined
        for t in tokens
    )


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("1 23 4 120__", "1 2 3 4 1= 2= 0="),
        ("1 2 . 3 4 5. 6 ,, 7 , _", "1 2 3 4 5 6 7"),
        ("3 4 -", "3 4"),
        ("i 2 , I 3 , l 4", "1 2 1 3 1 4"),
        ("( 1 2 ) (1 2 3)<_ 4", "1 2 1 2 3 4"),
        ("1 P % 3 2% , % , ll % 4", "1 P% 3 2% % ll% 4"),
        ("1 vinegar 2 neptune + 3", "1 vinegar 2 neptune + 3"),
        ("7? ? ? 1 ?? 2 <IL> 3", "7~ <IL> <IL> 1 <IL> <IL> 2 <IL> 3"),
        ("3/8? 3/8 1/7/9 3?/8?", "3/8~ 3/8~ 1/7/9~ 3/8~"),
        ("4?__ 4__? 4^*__? .? 5", "4~= 4~= 4^*~= 5"),
        ("7^. 0 7_. 7^_ 7^^ 7_^ 7^*", "7^. 0 7_. 7^_ 7^^ 7_^ 7^*"),
        ("7__ 7___ 7____ 7^*__ 7__^*", "7= 7= 7= 7^*= 7^*="),
        ("7 ^. 1 7 __ 2 7^ . 3", "7^. 1 7= 2 7^. 3"),
        ("7^a 7^con 7 ^té? 1 7î â ´ 2", "7 7 7 1 7 2"),
        ("7ˆ... . 1", "7^... 1"),
        ("S_1 6 S^2 4", "S_1 6 S^2 4"),
        ("4 5^<PLAINTEXT IT ab> 5^^<PLAINTEXT IT c> 6^<CLEARTEXT IT d>", "4 5 5 6"),
        ("1 <CATCHWORD 2 3> <STRUCK 4 5> <NOTE ED line 6> <ADD 7 8> <ABBR x>", "1 7 8"),
        ("<PLAINTEXT  FR over\ntwo lines 12>\n#COMMENTS: 1 2 3\n#TIME OF TRANSCRIPTION  : 3", ""),
        ("1 2 #COMMENTS: see line 3", "1 2"),
    ],
)
def test_spaced_digits(sample, expected):
    found, tokens = amid(sample, DIGIT_ROWS)
    assert spelt(tokens) == expected
    assert found.clear == ()


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("45? 4? 10/11? 47__ [?] 12", "45~ <IL> 10/11~ 47= <IL> 12"),
        ("12 [sign:small circle] 13+ n1 c5 z 12^. 14", "12 small_circle 13+ n1 c5 z 12^. 14"),
        ("12 [38 struck] 13 [14] (remarks with 12 digits) 15", "12 13 15"),
        ("12(a) 13[b] 14=c 15^de", "12 13 14 15"),
        ("12 13  # faint from here", "12 13"),
        ("l2 3I", "12 31"),
    ],
)
def test_whole_numbers(sample, expected):
    found, tokens = amid(sample, NUMBER_ROWS)
    assert spelt(tokens) == expected
    assert found.clear == ()


@pytest.mark.parametrize(
    ("sample", "expected", "text", "language"),
    [
        ("1 <CLEARTEXT IT il 2 3 Dec> 2", "1 2", "il 2 3 Dec", "it"),
        ("1 <CLEARTEXT N/A 12> 2", "1 2", "12", None),
        ("1 <CLEARTEXT: some words> 2", "1 2", "some words", None),
        ("1 <CLEARTEXT . some words> 2", "1 2", "some words", None),
        ("1 <CLEARTEXT FR les <IL> ici> 2", "1 2", "les […] ici", "fr"),
        ("1 <CLEARTEXT FR deux\nlignes> 2", "1 2", "deux\nlignes", "fr"),
        ("1 <CLEARTEXT FR deux>\n<CLEARTEXT FR lignes> 2", "1 2", "deux\nlignes", "fr"),
        ("1 <CLEARTEXT IT mai chiuso\n2 3 <PLAINTEXT IT ab>", "1 2 3", "mai chiuso", "it"),
        ("1 <CLEARTEXT IT mai 1 2 3 4 5 6 7 8 9 0", "1 1 2 3 4 5 6 7 8 9 0", "mai", "it"),
        ("1 < 1 7 5 0 > 2", "1 2", "1 7 5 0", None),
        ("1 [in the clear, 10 May] 2", "1 2", "in the clear, 10 May", None),
        ("1 and so he wrote to us, 2", "1 2", "and so he wrote to us,", None),
    ],
)
def test_clear_text_keeps_its_place(sample, expected, text, language):
    found, tokens = amid(sample, DIGIT_ROWS)
    assert spelt(tokens) == expected
    assert found.clear == (ClearPassage(text, 81, 0, language),)
    assert tokens[1].separator == "clear"


def test_separators():
    _, tokens = amid("1 2  34 . 5 , 6 -\n7 ; 8 .\n9\n0", DIGIT_ROWS)
    assert " ".join(token.separator for token in tokens) == "row space wide none dot comma dash other dot row"


@pytest.mark.parametrize("mark", [".", ". ", " . ", "-", " - ", ",", ";", ":", "/", "_", " / ", "\t", "·", "\xa0"])
def test_any_mark_may_part_the_numbers(mark):
    found = parse(lines(NUMBER_ROWS, mark))
    assert [token.name for token in found.tokens] == NUMBERS
    assert not any(token.gap_before or token.doubtful for token in found.tokens)


@pytest.mark.parametrize(("inner", "outer"), [("-", " "), (".", " "), (",", " "), (" ", " / "), (" ", " | ")])
def test_word_gaps_among_numbers(inner, outer):
    tokens = parse(outer.join(inner.join(CODES[letter] for letter in word) for word in WORDS)).tokens
    assert "".join(" " * token.gap_before + "x" for token in tokens).split() == ["x" * len(word) for word in WORDS]


@pytest.mark.parametrize("shape", ["{}-{}", "{}.{}", "{}/{}", "({}{})", "-{}{}", "#{}{}", "{}{}*"])
def test_a_field_of_one_shape_is_one_symbol(shape):
    fields = [shape.format(*number) for number in NUMBERS]
    found = names(lines(rows_of(fields, 20)))
    assert len(found) == len(fields)
    assert len(set(zip(found, fields, strict=True))) == len(set(fields)) == len(set(found))


def test_bare_clear_words_among_runs_of_digits():
    found = parse(
        "# Copied on 16 July, digit for digit\n== p1\n"
        "Yesterday came 35384229 . 2938183812 a letter from your lordship, and I\n"
        "have told 1829 33123537[3]18 to wait. So 3618243616 y 241829 36:\n== p2\n"
        "19 is what they say in every street 373036 3630271713173136 /"
    )
    assert "".join(token.name for token in found.tokens) == (
        "35384229293818381218293312353718361824361624182936193730363630271713173136"
    )
    assert {len(token.name) for token in found.tokens} == {1}
    assert [(passage.text, passage.before, passage.page) for passage in found.clear] == [
        ("Yesterday came", 0, 0),
        ("a letter from your lordship, and I\nhave told", 18, 0),
        ("to wait. So", 32, 0),
        ("y", 42, 0),
        ("is what they say in every street", 52, 1),
    ]


@pytest.mark.parametrize(
    "shape", ["<PLAINTEXT EN {}>", "<CLEARTEXT EN {}>", "<PLAINTEXT EN {}", "[{}]", "M: {}", "Plaintext: {}", "{}"]
)
@pytest.mark.parametrize("joint", ["", " "])
@pytest.mark.parametrize("order", [1, -1])
def test_a_decipherment_between_the_rows_is_dropped(shape, joint, order):
    pairs = zip(lines(DIGIT_ROWS), lines(PLAIN_ROWS, joint), strict=True)
    label = "C: " * shape.startswith("M")
    found = parse([line for cipher, plain in pairs for line in (label + cipher, shape.format(plain))[::order]])
    assert [token.name for token in found.tokens] == DIGITS
    assert found.clear == ()
    assert "decipherment" in " ".join(found.warnings)


def test_a_published_decryption_gives_its_codes_alone():
    pairs = zip(lines(NUMBER_ROWS, "|"), lines(PLAIN_ROWS, "|"), strict=True)
    assert names(["######## some/path.txt", *(f"{line}|" for pair in pairs for line in pair)]) == NUMBERS


@pytest.mark.parametrize(
    "mark",
    [
        "#IMAGE NAME : 2r.jpg",
        "#2r.jpg",
        "# 2r.png",
        "#A NOTE: x#IMAGE NAME: y",
        "#PAGE",
        "== p2",
        "[f. 2r]",
        "--- Page 2 ---",
    ],
)
def test_page_marks(mark):
    found, tokens = amid(mark, DIGIT_ROWS)
    assert not tokens
    assert [(token.page, token.row) for token in found.tokens[79:81]] == [(0, 1), (1, 0)]


def test_ctts():
    source = "# page one.jpg\n#12;(3);04q;[Plaintext2];et;x3;\n#12;,;_a;PLAINTEXT;\n# 2.jpg\n(3);#12;"
    found = parse(source, read_key("[Plaintext2] - dear sir\net - ET"))
    assert [(t.name, t.page) for t in found.tokens] == [
        *((name, 0) for name in ("#12", "(3)", "04q", "et", "x3", "#12", ",", "_a")),
        *((name, 1) for name in ("(3)", "#12")),
    ]
    assert found.clear == (ClearPassage("dear sir", 3, 0), ClearPassage("[…]", 8, 0))


def test_a_key_says_which_marks_are_signs():
    source = [*lines(NUMBER_ROWS), "12__ . 13"]
    assert names(source)[-2:] == ["12", "13"]
    assert names(source, read_key("12__ - a\n. - b"))[-3:] == ["12__", ".", "13"]


def test_numbers_split_into_digits():
    found = parse("12 34^. [clear words] 56/58? z 70").in_digits()
    assert spelt(found.tokens) == "1 2 3 4^. 5~ 6/8~ z 7 0"
    assert [token.separator for token in found.tokens[:5]] == ["start", "none", "space", "none", "clear"]
    assert (found.clear[0].before, found.tokens[3].base) == (4, "4")


DRESSES = ["{}?", "{}__", "{}^a", "{} .", "{}  ", "{} <CLEARTEXT LA et 1 2>", "{}^<PLAINTEXT LA ab>", "( {} )", "{}/0"]


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.dictionaries(st.integers(0, len(DIGITS) - 1), st.sampled_from(DRESSES), max_size=40))
def test_markup_never_changes_the_digits(dresses):
    dressed = [dresses.get(place, "{}").format(digit) for place, digit in enumerate(DIGITS)]
    assert names(lines(rows_of(dressed, 40))) == DIGITS


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.sampled_from(["7", "07", "12", "45", "345", "|"]), min_size=1), min_size=1))
def test_bare_numbers_are_read_as_the_long_way_reads_them(rows):
    text = "\n".join(" ".join(row) for row in [["12", "45"], *rows])
    quick = parse(text)
    with mock.patch("cipherlens.formats.reading.numbers._are_bare_numbers", return_value=False):
        assert parse(text) == quick
