"""Cuts, symbols and clear writing: what the user sees at once, and what the server is told."""

import json

from playwright.sync_api import expect

from tests.web.made_up import id_of

# The areas of the halves of seeded polygons, against that of the whole.
AREAS_OF_HALVES = """async () => {
  const { clipped, convexHull, isInPolygon } = await import("./app/model/geometry.js");
  let seed = 1;
  const point = () => [0, 1].map(() => ((seed = (seed * 48271) % 2147483647) % 1000) / 10);
  const area = (p) => Math.abs(p.reduce((sum, [x, y], n) => sum + x * p.at(n - 1)[1] - y * p.at(n - 1)[0], 0)) / 2;
  return Array.from({ length: 200 }, () => {
    const [hull, a, b, probe] = [convexHull(Array.from({ length: 8 }, point)), point(), point(), point()];
    const halves = [clipped(hull, a, b), clipped(hull, b, a)];
    const holders = halves.filter((half) => isInPolygon(probe, half)).length;
    return [area(halves[0]) + area(halves[1]) - area(hull), holders - isInPolygon(probe, hull)];
  });
}"""

# For seeded boxes and points: in how many of the boxes, taken as one, and of those outside them a point lies.
COVER_OF_POINTS = """async () => {
  const { outsideOf } = await import("./app/model/crops.js");
  const { isInBox } = await import("./app/model/geometry.js");
  let seed = 1;
  const number = () => (seed = (seed * 48271) % 2147483647) % 20;
  return [...new Set(Array.from({ length: 500 }, () => {
    const boxes = Array.from({ length: 1 + (number() % 4) }, () => [number(), number(), 1 + number(), 1 + number()]);
    const point = [2 * number() + 0.5, 2 * number() + 0.5];
    const holds = (box) => isInBox(point, box);
    return boxes.some(holds) + outsideOf(boxes).filter(holds).length;
  }))];
}"""


def spans(labels):
    return [(min(x for x, _ in label["polygon"]), max(x for x, _ in label["polygon"])) for label in labels]


def test_a_cut_loses_no_ink_and_doubles_none(phone):
    assert all(abs(lost) < 1e-6 and doubled == 0 for lost, doubled in phone.page.evaluate(AREAS_OF_HALVES))


def test_glyphs_are_split_joined_and_deleted(app, result):
    app.show(result)
    app.visit(0)
    app.tap("Split")
    app["#split-place"].fill("25")
    app.tap("Cut here")
    app["#glyph-text"].press_sequentially("r n")
    app.visit(3)
    app.tap("Join next")
    app["#glyph-text"].fill("w")
    app.visit(5)
    app.tap("Delete")
    assert app.text().startswith("rny wa brother")
    assert app.export("txt")[1].startswith(b"rny wa brother")
    app.tap("Undo")
    assert app.text().startswith("rny war brother")
    app.tap("Redo")
    app.solve_as(result)
    assert spans(app.sent("labels")) == [(60, 68), (68, 92), (180, 252), (300, 332)]
    assert [label.get("text") or label["delete"] for label in app.sent("labels")] == ["r", "n", "w", True]


def test_a_missed_glyph_is_added_by_drawing_a_box(phone, result):
    others = [segment for segment in result["segments"] if segment["row"] != 1 or segment["box"][0] != 540]
    phone.show(result | {"segments": others})
    assert "has been hel in" in phone.text()
    phone.visit(0)
    phone.tap("Add")
    phone.tap("Fit the writing")
    height = phone["#page-canvas"].bounding_box()["height"]
    middle = (height - 56) / 2 / height  # the missed glyph is just right of the middle of the writing
    phone.drag("#page-canvas", (0.5, middle - 0.012), (0.54, middle + 0.012))
    phone.tap("One glyph")
    phone["#glyph-text"].fill("d")
    assert "has been held in" in phone.text()


def test_a_word_is_marked_as_clear_and_its_text_typed(app, result):
    app.show(result)
    app.visit(3)
    app.tap("Cleartext")
    app["#area-text"].fill("Ann")
    app.tap("Mark as clear")
    assert app.text().startswith("my Ann brother")
    app.press("#plaintext .passage")
    app["#area-text"].fill("Anne")
    app["#area-text"].press("Enter")
    assert app.export("txt")[1].count(b"dear") == 0
    assert b"Anne" in app.export("tei")[1]
    block = {
        "page": 0,
        "kind": "clear",
        "polygon": [[180, 60], [332, 60], [332, 92]],
        "first_segment": 2,
        "text": "Anne",
    }
    app.solve_as(result | {"segments": result["segments"][:2] + result["segments"][6:], "blocks": [block]})
    assert app.sent("regions") == [{"page": 0, "box": [180, 60, 152, 32], "kind": "clear", "text": "Anne"}]
    assert app.text().startswith("my Anne brother")


def test_a_tall_clear_word_spares_the_next_row(phone, result):
    tall = result["segments"][3]
    tall |= {"box": [220, 60, 32, 100], "polygon": [[220, 60], [252, 60], [252, 160], [220, 160]]}
    phone.show(result)
    phone.visit(2)
    phone.tap("Cleartext")
    phone.tap("Mark as clear")
    phone.solve_as(result)
    [(_, top, _, height)] = [region["box"] for region in phone.sent("regions")]
    assert 110 < top + height < 146  # the middles of the tall glyph and of the next row


def test_writing_that_was_taken_for_clear_is_called_cipher(phone, result):
    outline = [[0, 0], [90, 0], [90, 40]]
    phone.show(result | {"blocks": [{"page": 0, "kind": "clear", "polygon": outline}]})
    phone.open("text")
    phone.press("#plaintext .passage")
    phone.tap("It is cipher")
    phone.solve_as(result)
    assert phone.sent("labels") == [{"page": 0, "polygon": outline, "words": "?"}]


def test_all_of_a_page_but_the_boxes_to_read_is_excluded(phone):
    assert phone.page.evaluate(COVER_OF_POINTS) == [1]


def test_the_gallery_shows_the_oddest_first_and_moves_several(app, result):
    strays = [index for index, segment in enumerate(result["segments"]) if segment["text"] == "o"]
    for index in strays:
        result["segments"][index] |= {"cluster_id": id_of("e"), "text": "e"}
    app.show(result)
    app.open("key")
    app.press(f"#key-table [data-symbol='{id_of('e')}']")
    tiles = app["#gallery input"]
    expect(tiles).to_have_count(sum(segment["text"] == "e" for segment in result["segments"]))
    assert sorted(int(tiles.nth(n).get_attribute("data-tile")) for n in range(2)) == strays
    for n in range(2):
        tiles.nth(n).check()
    app.tap("New symbol")
    expect(tiles).to_have_count(2)
    app["#symbol-text"].fill("o")
    app.tap("Close")
    assert app.text().startswith("my dear brother")

    app.open("key")
    app.press(f"#key-table [data-symbol='{id_of('p')}']")
    app.tap("Merge into…")
    app.press(f"#move-targets [data-symbol='{id_of('n')}']")
    app.tap("Close")
    assert app.text().startswith("my dear brother the shin")
    app.solve_as(result)
    assert [label["cluster_id"] for label in app.sent("labels")] == [25, 25, id_of("n")]
    symbols = {symbol["id"]: symbol for symbol in json.loads(app.forms()[-1]["key"])["symbols"]}
    assert id_of("p") not in symbols
    assert len(symbols[id_of("n")]["pictures"]) == 2
    assert (symbols[25]["text"], symbols[25]["locked"]) == ("o", True)


def test_a_symbol_of_other_pages_stays_in_the_key_when_its_only_glyph_here_is_deleted(phone, result):
    next(symbol for symbol in result["key"]["symbols"] if symbol["text"] == "m")["count"] = 40
    phone.show(result)
    for index in (19, 0):  # the only "p" and the only "m"
        phone.visit(index)
        phone.tap("Delete")
    phone.solve_as(result)
    assert {"m", "p"} & {symbol["text"] for symbol in phone.sent("key")["symbols"]} == {"m"}
