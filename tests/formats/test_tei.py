from dataclasses import replace
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from cipherlens import Block, Cluster, Result, Segment, System, export

TEI = "{http://www.tei-c.org/ns/1.0}"
XML = "{http://www.w3.org/XML/1998/namespace}"
OUTLINE = ((0, 0), (80, 0), (80, 9), (0, 9))


def tei_of(result, **options):
    root = ElementTree.fromstring(export(result, "tei", **options).data)
    ids = [element.get(XML + "id") for element in root.iter() if XML + "id" in element.attrib]
    pointers = {element.get(name) for element in root.iter() for name in ("facs", "ref", "corresp", "resp")} - {None}
    assert len(set(ids)) == len(ids) and pointers <= {f"#{name}" for name in ids}
    return root


def passages(root):
    return [(seg.get("type"), "".join(seg.itertext())) for seg in root.iter(TEI + "seg")]


def typed(*texts, **fields):
    segments = tuple(Segment(page=0, row=0, cluster_id=number, text=text) for number, text in enumerate(texts))
    return Result(segments=segments, clusters=(), **fields)


def test_clear_and_deciphered_passages_keep_their_order_and_zones(result):
    blocks = (
        Block(kind="clear", polygon=OUTLINE, text="Sir,"),
        Block(kind="cipher", polygon=OUTLINE),
        Block(kind="other", polygon=OUTLINE, first_segment=7),
    )
    root = tei_of(replace(result, blocks=blocks), image_names=["f 1.jpg"])
    assert passages(root) == [("clear", "Sir,"), ("deciphered", "est ee st"), ("other", ""), ("deciphered", "eß")]
    cipher = root.find(f".//{TEI}seg[@type='deciphered']")
    assert (cipher.get("cert"), cipher.get(XML + "lang")) == ("high", "de")
    assert [graphic.get("url") for graphic in root.iter(TEI + "graphic")] == ["f%201.jpg", "page-002.jpg"]
    zones = {f"#{zone.get(XML + 'id')}": zone for zone in root.iter(TEI + "zone")}
    corners = [(zones[g.get("facs")].get("ulx"), zones[g.get("facs")].get("uly")) for g in root.iter(TEI + "g")]
    assert corners == [(str(segment.box[0]), str(segment.box[1])) for segment in result.segments]
    assert passages(tei_of(result, page=1)) == [("deciphered", "eß")]


def test_doubt_is_marked():
    source = typed("a", "b", "c", "?", "d", verdict="unsolved")
    segments = tuple(replace(s, confidence=c) for s, c in zip(source.segments, (0.9, 0.5, 0.7, 0, 0.8), strict=True))
    root = tei_of(replace(source, segments=segments))
    seg = root.find(f".//{TEI}seg")
    assert [child.tag.removeprefix(TEI) for child in seg] == ["lb", "g", "unclear", "gap", "g"]
    assert ("".join(seg[2].itertext()), seg.get("cert")) == ("bc", "low")
    assert root.findtext(f".//{TEI}note[@type='verdict']") == "unsolved"


def test_clear_words_within_a_typed_row_start_no_line():
    root = tei_of(typed("a", "b", blocks=(Block(kind="clear", text="and", first_segment=1),)))
    assert passages(root) == [("deciphered", "a"), ("clear", "and"), ("deciphered", "b")]
    assert (len(root.findall(f".//{TEI}lb")), root.find(TEI + "facsimile")) == (1, None)


def test_the_header_names_the_system():
    root = tei_of(typed("a", system=System(kind="simple", description="Two digits a letter.")))
    assert root.findtext(f".//{TEI}note[@type='system']") == "Two digits a letter."


def test_symbols_without_a_reading_are_not_called_deciphered():
    assert passages(tei_of(typed(None, None))) == [("cipher", "00 01")]


NASTY = ["<a>", "</seg>", "&amp;", '"', "]]>", "\x00", "\uffff", "\ud800", "%", "#"]


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.sampled_from(NASTY), min_size=1, max_size=4).map("".join))
def test_users_text_stays_text(result, text):
    source = replace(
        result,
        segments=(replace(result.segments[0], text=text),),
        clusters=(Cluster(id=1, count=1, text=text, name=text),),
        blocks=(Block(kind="clear", text=text),),
        language=text,
        warnings=(text,),
    )
    shown = "".join(filter(str.isprintable, text))
    assert passages(tei_of(source, image_names=[text])) == [("clear", shown), ("deciphered", shown)]
