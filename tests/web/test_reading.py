"""What the views make of a result."""

import json
import re
from itertools import groupby
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.web.app import upload
from tests.web.made_up import LONG_ROWS, PAGE, ROWS, encoded, id_of, page_of, result_of

MARKUP = '<img src=x id="planted"><b id="planted">'
# The rows of the canvas that hold ink, which is black, and those that hold letters, which are red.
ROWS_OF_INK_AND_LETTERS = """() => {
  const canvas = document.getElementById("page-canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const [ink, letters] = [new Set(), new Set()];
  for (let at = 0; at < data.length; at += 4) {
    const [red, green, , opacity] = data.slice(at, at + 4);
    const [x, y] = [(at / 4) % canvas.width, Math.floor(at / 4 / canvas.width)];
    if (opacity === 255 && green < 140 && x > canvas.width / 4) (red - green > 50 ? letters : ink).add(y);
  }
  return ink.size && letters.size && [[...ink], [...letters]];
}"""


def test_letters_stand_between_the_rows_and_never_over_the_ink(phone, result):
    phone.show(result)
    ink, letters = phone.page.wait_for_function(ROWS_OF_INK_AND_LETTERS).json_value()
    assert not set(ink) & set(letters)
    bands = [kind for kind, _ in groupby(y in ink for y in sorted(ink + letters))]
    assert bands == [True, False] * len(ROWS)


def test_a_tap_opens_the_glyph_under_it_after_a_pinch(phone, result):
    boxes = {"a": [100, 100, 40, 40], "b": [400, 100, 40, 40], "c": [500, 100, 40, 40], "d": [700, 100, 40, 40]}
    glyph = {name: value for name, value in result["segments"][0].items() if name != "polygon"}
    phone.show(result | {"segments": [glyph | {"text": text, "box": box} for text, box in boxes.items()]})
    phone.tap("Letters between the rows")
    canvas = phone["#page-canvas"].bounding_box()
    x, y = canvas["width"] / 2, canvas["y"] + (canvas["height"] - 56) / 2  # the middle of the writing, on "b"
    touch = phone.page.context.new_cdp_session(phone.page)
    for kind, spread in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", None)):
        fingers = [{"x": x + side * spread, "y": y, "id": side + 1} for side in (-1, 1) if spread]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    expect(phone["#view-row"]).to_be_hidden()
    phone.page.mouse.click(x + 172, y)  # "c" stood 57 pixels from the middle
    expect(phone["#glyph-context mark"]).to_have_text("c")


def test_page_text_row_and_key_follow_each_other(desktop):
    desktop.add(upload("f1.bmp", PAGE), upload("f2.bmp", PAGE))
    desktop.solve_as(result_of(pages=2))
    page, text, key = (desktop[f"#view-{view}"].bounding_box() for view in ("page", "text", "key"))
    assert page["x"] + page["width"] <= text["x"] + 1 and text["x"] + text["width"] <= key["x"] + 1
    desktop.visit(len(result_of()["segments"]) + 6)
    expect(desktop["#page-number"]).to_have_text("2/2")
    expect(desktop["#row-title"]).to_have_text("Page 2, row 1")
    expect(desktop["#key-table [aria-current] b"]).to_have_text("b")
    expect(desktop["#plaintext [data-kin]"]).to_have_text(["b"] * 6)
    desktop.tap("Previous page")
    expect(desktop.letter(0)).to_have_attribute("aria-current", "true")
    desktop.press(f"[data-symbol='{id_of('p')}']")
    expect(desktop["#plaintext [aria-current]"]).to_have_text("p")


def test_words_are_parted_and_found_across_rows(phone, result):
    segments = [segment | {"gap_before": False} for segment in result["segments"]]
    phone.show(result | {"segments": segments, "words": "\n".join(ROWS).replace("ship", "ship ")})
    assert phone.text() == "\n".join(ROWS)
    phone["#search-text"].fill("Harbovr")
    assert "".join(phone["[data-hit]"].all_text_contents()) == "harbour"
    phone["#search-text"].fill("the")
    expect(phone["#search-count"]).to_have_text("4/4")
    phone["#search-text"].press("Enter")
    expect(phone["#search-count"]).to_have_text("1/4")
    phone.tap("Run on")
    end, start = (phone.letter(index).bounding_box() for index in (38, 39))  # "har" and "bour"
    assert abs(end["x"] + end["width"] - start["x"]) < 1
    phone.visit(9)
    phone.tap("New word")
    assert phone.text().startswith("my dear bro ther")
    with phone.page.expect_request("**/v1/export/**") as request:
        phone.export("txt")
    assert request.value.post_data_json["words"] == "\n".join(["my dear bro ther the ship ", *ROWS[1:]])


def test_an_unsolved_reading_does_not_look_quotable(phone, result):
    phone.show(result | {"verdict": "unsolved", "confidence": 0.2, "advice": ["Add pages."], "warnings": ["Blurred."]})
    expect(phone["#verdict h2"]).to_have_text("Not solved")
    expect(phone["#verdict li"].first).to_be_visible()
    expect(phone["#verdict li"]).to_have_text(["Blurred.", "Add pages."])
    expect(phone["#plaintext"]).to_have_css("user-select", "none")
    expect(phone.letter(0)).to_have_css("text-decoration-line", "line-through")
    phone.tap("Export")
    expect(phone["#export-caution"]).to_contain_text("Do not quote")
    phone.press("[data-format=edition]")
    expect(phone[".edition-text"]).to_have_css("text-decoration-line", "line-through")


def test_the_edition_is_printed_with_the_pictures_of_the_key(desktop, result):
    result["segments"][3]["confidence"] = 0.4
    desktop.show(result)
    desktop.correct(1, "j", everywhere=True)
    desktop.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    desktop.page.emulate_media(media="print")
    expect(desktop["#edition"]).to_be_visible()
    expect(desktop["#plaintext, .dock >> visible=true"]).to_have_count(0)
    expect(desktop[".edition-text p"].first).to_have_text("mj dear brother the ship")
    expect(desktop[".edition-text u"]).to_have_text(["e"])
    expect(desktop["#edition img"]).to_have_count(len(result["clusters"]))


def test_markup_in_names_notes_keys_and_messages_stays_text(phone, result):
    result["segments"][0]["text"] = MARKUP
    phone.page.get_by_label("Notes").fill(MARKUP)
    phone.show(
        result | {"warnings": [MARKUP], "blocks": [{"page": 0, "kind": "clear", "text": MARKUP}]}, f"{MARKUP}.jpg"
    )
    expect(phone["#verdict li"]).to_have_text(MARKUP)
    expect(phone.letter(0)).to_have_text(MARKUP)
    expect(phone["#photo-list b"]).to_have_text(f"{MARKUP}.jpg")
    phone.visit(0)
    tei = ElementTree.fromstring(phone.export("tei")[1])
    assert "".join(tei.find("{*}text").itertext()).count(MARKUP) == 2
    phone.tap("Export")
    phone.press("[data-format=edition]")
    assert phone["#edition"].text_content().count(MARKUP) == 4
    phone.open("documents")
    expect(phone["#document-list b"]).to_have_text(MARKUP)
    phone.open("key")
    key = {"symbols": [{"id": 1, "text": MARKUP, "pictures": [{"png": f'">{MARKUP}'}]}]}
    phone["#key-file"].set_input_files(upload(MARKUP, json.dumps(key).encode()))
    expect(phone["#key-table b"]).to_have_text([MARKUP])  # a list waits for the old key to go
    phone["#key-file"].set_input_files(upload("key.txt", MARKUP.encode()))
    expect(phone["#key-source"]).to_have_text(MARKUP)
    phone.page.route("**/v1/decipher", lambda route: route.fulfill(status=422, json={"detail": MARKUP}))
    phone.solve()
    expect(phone["#notice-text"]).to_have_text(MARKUP)
    expect(phone["#planted"]).to_have_count(0)
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_document_of_5000_glyphs_goes_through_the_loop(app):
    result = result_of(LONG_ROWS, pages=5)
    last = len(result["segments"]) - 1
    assert last >= 5000
    app.add(*(upload(f"f{page}.png", encoded(page_of(LONG_ROWS))) for page in range(5)))
    app.solve_as(result)
    app.open("text")
    app["#plaintext p"].first.evaluate("(line) => (line.isUntouched = true)")
    app.correct(last, "q")
    assert app.text().endswith("daq")
    assert app["#plaintext p"].first.evaluate("(line) => line.isUntouched")
    app.solve_as(result)
    assert [label["page"] for label in app.sent("labels")] == [4]
    app.visit(3)
    app.press("#open-symbol")
    expect(app["#gallery canvas"]).to_have_count(120)
    expect(app["#show-more"]).to_have_text(re.compile(r"Show all \d{3}"))
    app.tap("Close")
    app.reload()
    assert app.export("txt")[1].strip().endswith(b"daq")
