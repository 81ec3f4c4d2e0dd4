import csv
import io
import re
import zipfile
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens.errors import BadOption
from cipherlens.formats.exports.catalogue import export
from cipherlens.formats.keys import read_key
from cipherlens.formats.reading.ciphertext import parse_ciphertext
from cipherlens.limits import Limits
from cipherlens.result import Block, Cluster, PageInfo, Result, Segment

QUICK = settings(derandomize=True, max_examples=80, deadline=None, database=None)
PAGE = "{http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15}"
ALTO = "{http://www.loc.gov/standards/alto/ns-v4#}"


def text_of(result, name, **options):
    return export(result, name, **options).data.decode("utf-8-sig")


def tree_of(result, name, **options):
    return ElementTree.fromstring(export(result, name, page=0, **options).data)


def children(element):
    return " ".join(child.tag.split("}")[1] for child in element)


def one_glyph(text, polygon=((0, 0), (9, 0), (9, 9), (0, 9)), skew=0):
    return Result(
        segments=(Segment(page=0, row=0, cluster_id=1, text=text, polygon=polygon),),
        clusters=(Cluster(id=1, count=1, text=text, name=text),),
        pages=(PageInfo(width=99, height=99, skew_degrees=skew),),
        language=text,
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("txt", "est e\ne st\neß\n"),
        ("numeric", "1 2 7\n3 1 4 2\n7 12\n"),
        (
            "decrypt",
            "#CATALOG NAME: f-1r\n#IMAGE NAME: f-1r.jpg\n01 02 07\n03 01 04 02\n#IMAGE NAME: page-002.jpg\n07 12\n",
        ),
        ("decrypt-key", "#KEY: f-1r\n#LANGUAGE: DE\n#<SPACES 04>\n03|04 - _\n01|07 - e\n02 - ST\n12 - ẞ\n"),
    ],
)
def test_text_formats(result, name, expected):
    assert text_of(result, name, image_names=["scans/f:1r.jpg"]) == expected


def test_one_page_of_text(result):
    assert text_of(result, "txt", page=0) == "est e\ne st\n"
    assert text_of(result, "numeric", page=1) == "7 12\n"


def test_csv(result):
    assert text_of(result, "csv").splitlines()[:4:3] == [
        "page,row,x,y,width,height,cluster_id,name,text,confidence,gap_before",
        "0,0,40,10,15,30,7,,e,0.9,1",
    ]


@pytest.mark.parametrize(
    ("text", "cell"), [("=1+1", "'=1+1"), ("\t@x", "' @x"), ("-", "'-"), ("a;+1", "a;'+1"), ('a",\nb', 'a", b')]
)
def test_csv_cells_are_never_formulas(text, cell):
    (row,) = csv.DictReader(io.StringIO(text_of(one_glyph(text), "csv")))
    assert row["text"] == row["name"] == cell


def test_key_reads_its_own_transcription(result):
    key = read_key(export(result, "decrypt-key").data)
    tokens = parse_ciphertext(export(result, "decrypt").data, "auto", Limits()).tokens
    texts = {symbol.name: symbol.text for symbol in key.symbols}
    assert [(t.page, t.row, texts[t.name]) for t in tokens] == [(s.page, s.row, s.text) for s in result.segments]
    assert {symbol.id for symbol in key.symbols if symbol.locked} == {2, 3, 4, 12}  # the syntax locks every `_`


@QUICK
@given(st.lists(st.integers(0, 9999), min_size=2), st.integers(1, 9), st.sampled_from(["numeric", "decrypt"]))
def test_ids_parse_back(ids, row_length, name):
    segments = tuple(Segment(page=0, row=n // row_length, cluster_id=number) for n, number in enumerate(ids))
    tokens = parse_ciphertext(export(Result(segments=segments, clusters=()), name).data, "auto", Limits()).tokens
    assert [(t.row, int(t.name)) for t in tokens] == [(s.row, s.cluster_id) for s in segments]


def test_page_follows_its_schema(result):
    root = tree_of(result, "page", image_names=["a.jpg"])
    order = {
        "PcGts": "Metadata Page",
        "Metadata": "Creator Created LastChange",
        "TextRegion": "Coords( TextLine)+ TextEquiv",
        "TextLine": "Coords Baseline( Word)+ TextEquiv",
        "Word": "Coords( Glyph)+ TextEquiv",
        "Glyph": "Coords TextEquiv",
    }
    for tag, pattern in order.items():
        assert {bool(re.fullmatch(pattern, children(element))) for element in root.iter(PAGE + tag)} == {True}
    assert datetime.fromisoformat(root.findtext(f".//{PAGE}Created")).tzinfo
    assert root.find(PAGE + "Page").attrib == {"imageFilename": "a.jpg", "imageWidth": "200", "imageHeight": "100"}
    ids = [element.get("id") for element in root.findall(".//*[@id]")]
    assert len(set(ids)) == len(ids) == 15
    texts = {tag: [e.findtext(f"{PAGE}TextEquiv/{PAGE}Unicode") for e in root.iter(PAGE + tag)] for tag in order}
    assert texts["TextLine"] == ["est e", "e st"]
    assert texts["Glyph"] == ["e", "st", "e", "", "e", "", "st"]
    assert root.find(f".//{PAGE}Baseline").get("points") == "0,40 55,40"


def test_page_coordinates_are_never_negative():
    root = tree_of(one_glyph("a", ((-3, 5), (9, -1), (9, 120))), "page")
    assert root.find(f".//{PAGE}Glyph/{PAGE}Coords").get("points") == "0,5 9,0 9,99"


def test_baseline_turns_with_the_writing():
    assert tree_of(one_glyph("a", skew=90), "page").find(f".//{PAGE}Baseline").get("points") == "0,0 0,9"


def test_alto_follows_its_schema(result):
    root = tree_of(result, "alto")
    assert children(root) == "Description Tags Layout"
    assert children(root[0]) == "MeasurementUnit sourceImageInformation"
    assert {"ID", "PHYSICAL_IMG_NR"} <= set(root.find(f".//{ALTO}Page").attrib)
    assert [children(line) for line in root.iter(ALTO + "TextLine")] == ["Shape String SP String"] * 2
    assert [word.get("CONTENT") for word in root.iter(ALTO + "String")] == ["est", "e", "e", "st"]
    glyphs = list(root.iter(ALTO + "Glyph"))
    assert [glyph.get("CONTENT") for glyph in glyphs] == list("esteest")  # exactly one character each
    assert [glyphs[1].get(name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")] == ["20", "10", "15", "30"]
    ids = [element.get("ID") for element in root.findall(".//*[@ID]")]
    assert len(set(ids)) == len(ids)


def test_transcription_is_written_as_ids():
    assert tree_of(one_glyph(None), "alto").find(f".//{ALTO}String").get("CONTENT") == "01"


@pytest.mark.parametrize(
    ("names", "members"),
    [
        (["../a.jpg", "C:\\b.png"], ["a.xml", "b.xml"]),
        (["a.pdf", "a.pdf"], ["a-1.xml", "a-2.xml"]),
        (["a.jpg", "a.png"], ["001-a.xml", "002-a.xml"]),
    ],
)
def test_several_pages_come_as_a_zip(result, names, members):
    exported = export(result, "alto", image_names=names)
    assert (exported.media_type, exported.extension) == ("application/zip", "zip")
    archive = zipfile.ZipFile(io.BytesIO(exported.data))
    assert archive.namelist() == members
    assert archive.read(members[1]) == export(result, "alto", image_names=names, page=1).data


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["image.jpg", "IMAGE.jpg", "f2.jpg"], ["image-1.jpg", "IMAGE-2.jpg", "f2.jpg"]),
        (["a.jpg", "a.jpg", "a-1.jpg"], ["a-1-1.jpg", "a-2.jpg", "a-1.jpg"]),
        (["b.pdf", "b.pdf", "page-003.jpg"], ["b-1.jpg", "b-2.jpg", "page-003.jpg"]),
    ],
)
def test_no_two_pages_share_an_image_name_or_an_id(result, given, expected):
    glyph = result.segments[0]
    source = replace(result, pages=result.pages[:1] * 3, segments=tuple(replace(glyph, page=n) for n in range(3)))
    assert re.findall("#IMAGE NAME: (.*)", text_of(source, "decrypt", image_names=given)) == expected
    for name in ("page", "page-2013", "alto", "tei"):
        files = [text_of(source, name, image_names=given, page=page) for page in range(3)]
        assert [re.search(r'(?:imageFilename="|<fileName>|url=")([^"<]+)', file)[1] for file in files] == expected
        ids = re.findall(r'\b(?:id|ID)="(p[^"]+)', "".join(files))
        assert len(set(ids)) == len(ids) > 9


def test_page_2013_differs_only_in_its_version(result):
    old, new = (re.sub(r">\d{4}-[^<]+", ">", text_of(result, name, page=0)) for name in ("page-2013", "page"))
    assert old != new == old.replace("2013-07-15", "2019-07-15")


def test_clear_blocks_are_regions_in_their_place(result):
    outline = ((0, 0), (80, 0), (80, 40), (0, 40))
    blocks = (Block(kind="clear", polygon=outline, text="Sir,\nin haste", first_segment=3),)
    source = replace(result, blocks=(*blocks, Block(kind="other", polygon=outline, first_segment=7)))
    regions = list(tree_of(source, "page").iter(PAGE + "TextRegion"))
    kinds = [re.search(r"structure \{type:(.+);", region.get("custom"))[1] for region in regions]
    assert kinds == ["cipher", "clear", "cipher", "other"]
    assert [r.findtext(f"{PAGE}TextEquiv/{PAGE}Unicode") for r in regions] == ["est e", "Sir,\nin haste", "e st", ""]
    assert [line.get("points") for line in regions[1].iter(PAGE + "Baseline")] == ["0,15 80,15", "0,35 80,35"]
    alto = tree_of(source, "alto")
    labels = {tag.get("ID"): tag.get("LABEL") for tag in alto.iter(ALTO + "OtherTag")}
    assert [labels[block.get("TAGREFS")] for block in alto.iter(ALTO + "TextBlock")] == kinds
    assert [word.get("CONTENT") for word in alto.iter(ALTO + "String")][2:4] == ["Sir,", "in haste"]


@pytest.mark.parametrize(("text", "value"), [("le roy", "le roy"), ("a - b", "a-b"), (" ", "_")])
def test_a_keys_values_are_spelt_for_ctts(text, value):
    assert re.split(" +- +", text_of(one_glyph(text), "decrypt-key").splitlines()[-1]) == ["01", value]


def test_refusals(result):
    for source, name, page, code in [
        (result, "docx", None, "unknown_format"),
        (result, "page", 2, "bad_option"),
        (replace(result, pages=()), "alto", None, "no_geometry"),
        (one_glyph(None), "txt", None, "no_reading"),
        (one_glyph(None), "decrypt-key", None, "no_reading"),
    ]:
        with pytest.raises(BadOption) as caught:
            export(source, name, page=page)
        assert caught.value.code == code


NASTY = ["<a>", "&", '"', "]]>", "\x00", "\x1b", "\uffff", "\ud800", "\n", "\u2028", ":", " - ", "#", "<CLEARTEXT"]


@QUICK
@given(st.lists(st.sampled_from(NASTY) | st.text(max_size=3), max_size=4).map("".join))
def test_names_and_text_cannot_break_out(text):
    source = one_glyph(text)
    assert len(list(tree_of(source, "page", image_names=[text]).iter(PAGE + "Glyph"))) == 1
    assert len(list(tree_of(source, "alto", image_names=[text]).iter(ALTO + "String"))) == 1
    lines = text_of(source, "decrypt", image_names=[text]).splitlines()
    assert [line.count(":") for line in lines] == [1, 1, 0]
    assert [symbol.id for symbol in read_key(text_of(source, "decrypt-key", image_names=[text])).symbols] == [1]
