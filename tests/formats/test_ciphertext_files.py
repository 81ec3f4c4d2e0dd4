"""Line numbers, titles, tables, JSON, XML and documents around a cipher."""

import io
import json
import zipfile

import pytest

from cipherlens import Result, Segment, UnreadableInput, export, result_to_json
from tests.formats.made_up import (
    CAPITALS,
    NUMBER_ROWS,
    NUMBERS,
    PLAIN_ROWS,
    SIGN_ROWS,
    SIGNS,
    WORDS,
    lines,
    names,
    parse,
    rows_of,
)

IN_WORDS = lines(rows_of(["".join(CAPITALS[letter] for letter in word) for word in WORDS], 8))
ROMAN = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]
BODIES = pytest.mark.parametrize(
    ("body", "expected"),
    [
        (lines(NUMBER_ROWS), NUMBERS),
        (lines(NUMBER_ROWS, "."), NUMBERS),
        (lines(NUMBER_ROWS, ","), NUMBERS),
        (lines(SIGN_ROWS), SIGNS),
        (lines(SIGN_ROWS, ""), SIGNS),
        (lines(rows_of(lines(rows_of(SIGNS, 5), ""), 5)), SIGNS),
        (IN_WORDS, SIGNS),
    ],
    ids=["numbers", "dotted", "commas", "spaced", "unbroken", "groups", "words"],
)


def rows_read(source):
    rows = {}
    for token in parse(source).tokens:
        rows.setdefault((token.page, token.row), []).append(token.name)
    return list(rows.values())


@BODIES
@pytest.mark.parametrize(
    "label",
    ["{}. ", "{} ", "{}\t", "{:02}: ", "{}) ", "({}) ", "[{}] ", "L{} ", "Line {}: ", "P1.{:02} ", "f1r-{} ", "{} | "],
)
def test_line_numbers(body, expected, label):
    source = [label.format(number) + line for number, line in enumerate(body, 1)]
    assert names(source) == expected
    assert "Line numbers" in " ".join(parse(source).warnings)


@pytest.mark.parametrize(
    "numbered",
    [
        lambda n, line: f"{n % 5 + 1}. {line}",
        lambda n, line: f"{20 * n + 1} {line}",
        lambda n, line: f"{line}  ({n + 1})",
        lambda n, line: f"{n + 1} {line}" if n % 5 == 4 else line,
        lambda n, line: f"{n + 1}. C: {line}",
        lambda n, line: f"{n + 1}.{line}",
        lambda n, line: f"p1 l{n + 1} - {line}",
        lambda n, line: f"{'X' * ((n + 1) // 10)}{ROMAN[(n + 1) % 10]}. {line}",
        lambda n, line: f"{chr(ord('a') + n)}) {line}",
        lambda n, line: f"Line {n + 1}\n{line}",
        lambda n, line: f"> {line}",
        lambda n, line: f"{line}\t{''.join(PLAIN_ROWS[n])}",
    ],
)
def test_other_things_at_the_ends_of_lines(numbered):
    assert names([numbered(n, line) for n, line in enumerate(lines(NUMBER_ROWS))]) == NUMBERS


@BODIES
@pytest.mark.parametrize(
    ("above", "below"),
    [
        (["B-7. Crossing over. K1 [73] WHERRY"], []),
        (["A letter found in the ferry house", "Copied in 1921", ""], []),
        ([], ["", "From the county archive, box 12"]),
        (["The ferry letter", "================"], ["Source: county archive"]),
        (["Ciphertext:"], ["Plaintext:", *lines(PLAIN_ROWS, "")]),
    ],
)
def test_titles(body, expected, above, below):
    assert names([*above, *body, *below]) == expected
    assert parse([*above, *body, *below]).warnings != parse(body).warnings


@BODIES
def test_a_bare_cipher_loses_nothing(body, expected):
    assert names(body) == expected


def test_a_solution_under_each_row_of_capitals():
    assert (
        names([line for pair in zip(lines(SIGN_ROWS, ""), lines(PLAIN_ROWS, ""), strict=True) for line in pair])
        == SIGNS
    )


def test_doubt_on_signs_that_are_no_numbers():
    source = lines(SIGN_ROWS)
    source[3] = " ".join(f"{name}?" if place % 7 == 0 else f"{name}__" for place, name in enumerate(SIGN_ROWS[3]))
    assert names(source) == SIGNS


def test_hyphens_after_signs_that_are_no_numbers():
    assert names([f"{line} -" for line in lines(SIGN_ROWS)]) == SIGNS


def renamed(marks):
    return [dict(zip([CAPITALS[letter] for letter in "eno"], marks, strict=False)).get(name, name) for name in SIGNS]


@pytest.mark.parametrize("marks", [";,|", ",", ";", "#[]", "<>?"])
def test_punctuation_that_stands_alone_is_a_symbol(marks):
    assert names(lines(rows_of(renamed(marks), 20))) == renamed(marks)


def test_a_no_break_space_in_a_grid_is_a_symbol():
    found = names("\n".join(lines(rows_of(renamed("\xa0"), 17), "")).encode("cp1252"))
    assert found == renamed("⍽")


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("rows", [NUMBER_ROWS, SIGN_ROWS], ids=["numbers", "letters"])
@pytest.mark.parametrize(
    ("corner", "heading"), [([""], "{}"), (["row"], "c{}"), ([], "{}"), ([], "V{}"), (['""'], '"X{}"')]
)
def test_a_table_with_numbered_columns(delimiter, rows, corner, heading):
    body = [[str(number)] * len(corner) + row for number, row in enumerate(rows)]
    assert rows_read(lines([corner + [heading.format(n) for n in range(20)], *body], delimiter)) == rows


def test_symbols_numbered_as_they_appear_are_no_heading():
    rows = rows_of([str(number) for number in [*range(1, 25), *range(3, 20), *range(30, 5, -1)]], 17)
    assert rows_read(lines(rows)) == rows_read(lines(rows, ",")) == rows


GLYPHS = [
    {"line": row, "position": place, "symbol": name, "text": PLAIN_ROWS[row][place]}
    for row, signs in enumerate(NUMBER_ROWS)
    for place, name in enumerate(signs)
]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    ("heading", "width"),
    [("line position symbol text", 4), ("Row Pos Cipher Plain", 4), ("Zeile Stelle Zeichen", 3), ("", 3)],
)
def test_a_table_with_a_row_for_each_glyph(delimiter, heading, width):
    body = [list(map(str, glyph.values()))[:width] for glyph in GLYPHS]
    assert rows_read(lines([heading.split(), *body], delimiter)) == NUMBER_ROWS


def test_a_table_with_a_line_in_each_cell():
    body = [f'{number},"{line}",faint' for number, line in enumerate(lines(NUMBER_ROWS))]
    assert rows_read(["line,transcription,remark", *body]) == NUMBER_ROWS


def test_a_table_saved_as_floats():
    table = [[f"{cell}.0" for cell in row] + ["NaN"] * (20 - len(row)) for row in NUMBER_ROWS]
    assert rows_read(lines(table, ",")) == rows_read(lines([[f"{n}.0" for n in range(20)], *table], ",")) == NUMBER_ROWS


def test_our_own_exports_read_back():
    segments = tuple(
        Segment(page=0, row=glyph["line"], cluster_id=int(glyph["symbol"]), text=glyph["text"]) for glyph in GLYPHS
    )
    result = Result(segments=segments, clusters=())
    assert rows_read(export(result, "csv").data) == rows_read(json.dumps(result_to_json(result))) == NUMBER_ROWS


def test_lists_as_python_prints_them():
    assert rows_read(str(NUMBER_ROWS)) == rows_read(list(map(str, NUMBER_ROWS))) == NUMBER_ROWS


def test_a_markdown_table():
    table = [[str(n) for n in range(1, 21)], ["---"] * 20, *NUMBER_ROWS]
    assert rows_read([f"| {line} |" for line in lines(table, " | ")]) == NUMBER_ROWS


@pytest.mark.parametrize(
    "document",
    [
        NUMBER_ROWS,
        [list(map(int, row)) for row in NUMBER_ROWS],
        lines(NUMBER_ROWS),
        [NUMBER_ROWS[:5], NUMBER_ROWS[5:]],
        {"title": "Letter 12", "ciphertext": "\n".join(lines(NUMBER_ROWS)), "plaintext": "the ferryman"},
        {"pages": [{"image": "1r.jpg", "rows": NUMBER_ROWS}]},
        {"lines": [{"id": n, "text": line} for n, line in enumerate(lines(NUMBER_ROWS))]},
        GLYPHS,
    ],
    ids=range(8),
)
@pytest.mark.parametrize("indent", [None, 1])
def test_json(document, indent):
    assert rows_read(json.dumps(document, indent=indent)) == NUMBER_ROWS


def each(shape, rows=NUMBER_ROWS):
    return "".join(shape.format(line) for line in lines(rows))


def equivalent(text):
    return f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"


LINE = f"<TextLine><Word>{equivalent('99')}</Word>{equivalent('{}')}</TextLine>"
XML = {
    "page": '<PcGts xmlns="urn:page"><Metadata><Creator>me 12</Creator></Metadata><Page><ReadingOrder><OrderedGroup>'
    '<RegionRefIndexed index="0" regionRef="b"/><RegionRefIndexed index="1" regionRef="a"/>'
    "</OrderedGroup></ReadingOrder>"
    f'<TextRegion id="a">{each(LINE, NUMBER_ROWS[4:])}{equivalent("98 97")}</TextRegion>'
    f'<TextRegion id="b">{each(LINE, NUMBER_ROWS[:4])}</TextRegion>'
    f'<TextRegion type="page-number">{LINE.format(7)}</TextRegion></Page></PcGts>',
    "alto": '<?xml version="1.0"?><alto xmlns="urn:alto"><Layout><Page><PrintSpace><TextBlock>'
    + "".join(
        "<TextLine>" + each('<String CONTENT="{}"/><SP/>', [[n] for n in row]) + "</TextLine>" for row in NUMBER_ROWS
    )
    + "</TextBlock></PrintSpace></Page></Layout></alto>",
    "tei": "<TEI><teiHeader><title>Letter 12</title></teiHeader><text><body><head>No. 4</head><p>"
    + each("<lb/>\n{}<del>13</del><note>see 14</note><add place='above'>the</add>")
    + '</p><div type="plaintext"><p>the ferryman</p></div></body></text></TEI>',
    "other": f"<letter><date>1712</date>{each('<row>{}</row>')}</letter>",
    "html": f"<!DOCTYPE html><html><head><title>Letter 12</title><![ie]><style>p 4</style></head>{each('<p>{}')}",
}


@pytest.mark.parametrize("kind", XML)
def test_xml(kind):
    assert rows_read(XML[kind]) == NUMBER_ROWS


def test_tei_tells_clear_from_cipher():
    found = parse(
        '<TEI><text><body><p>Dear sir, <seg type="cipher">12 <unclear>13</unclear> <gap/> '
        "<choice><orig>14</orig><reg>e</reg></choice></seg> on the 3rd</p></body></text></TEI>"
    )
    assert [(token.name, token.doubtful) for token in found.tokens] == [("12", 0), ("13", 1), ("?", 0), ("14", 0)]
    assert [(passage.text, passage.before) for passage in found.clear] == [("Dear sir,", 0), ("on the 3rd", 4)]


def test_xml_in_the_code_page_that_it_declares():
    assert names('<?xml version="1.0" encoding="ISO-8859-7"?><c>α β γ</c>'.encode("iso-8859-7")) == ["α", "β", "γ"]


@pytest.mark.parametrize(
    ("member", "paragraph"),
    [
        ("word/document.xml", "<w:p><w:r><w:t>{}</w:t></w:r><w:del><w:delText>9</w:delText></w:del></w:p>"),
        ("content.xml", "<text:p>{}<office:annotation><text:p>9</text:p></office:annotation></text:p>"),
    ],
)
def test_word_processors(member, paragraph):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(member, f"<body>{each(paragraph)}</body>")
    assert rows_read(data.getvalue()) == NUMBER_ROWS


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('<?xml version="1.0"?><PcGts><Page>', "not well-formed.*line 1"),
        ("<PcGts><Page><TextRegion/></Page></PcGts>", "no transcribed text"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ("<a>" * 200 + "</a>" * 200, "nested"),
        ("[[12, 7], [33,", "not valid JSON"),
        ('{"width": 3, "height": 4}', "no cipher was found"),
        (
            ["nr,foo,bar", *(f"{n},{a},{b}" for n, (a, b) in enumerate(zip(NUMBERS, SIGNS, strict=True)))],
            "'foo', 'bar'",
        ),
        (["line,position,symbol", *(f"{glyph['line']},{glyph['position']}," for glyph in GLYPHS)], "only count"),
        (b"\x1f\x8b\x08\x00", "compressed"),
    ],
    ids=range(9),
)
def test_refusals_name_their_cause(source, cause):
    with pytest.raises(UnreadableInput, match=cause):
        parse(source)
