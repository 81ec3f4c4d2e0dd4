"""What the views make of a result."""

import json

from playwright.sync_api import expect

from tests.web.phone import upload

MARKUP = '<img src=x id="planted"><b id="planted">'


def test_a_tap_opens_the_glyph_under_it_after_a_pinch(phone, result):
    boxes = {"a": [400, 400, 40, 40], "b": [700, 700, 40, 40], "c": [800, 700, 40, 40], "d": [1000, 1000, 40, 40]}
    phone.show(result | {"segments": [result["segments"][0] | {"text": t, "box": b} for t, b in boxes.items()]})
    phone["#page-canvas"].hover()  # waits until it shows and stands still
    canvas = phone["#page-canvas"].bounding_box()
    x, y = canvas["width"] / 2, canvas["y"] + (canvas["height"] - 56) / 2  # the middle of the writing, on "b"
    touch = phone.page.context.new_cdp_session(phone.page)
    for kind, spread in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", None)):
        fingers = [{"x": x + side * spread, "y": y, "id": side + 1} for side in (-1, 1) if spread]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        phone.page.wait_for_timeout(250)  # fingers that lift while moving start a fling, which swallows the next tap
    expect(phone["#correct"]).to_be_hidden()
    phone.page.touchscreen.tap(x + 162, y)  # "c" stood 54 pixels from the middle
    expect(phone["#glyph-context mark"]).to_have_text("c")


def test_doubtful_letters_are_underlined_and_reached_by_keyboard(phone, result):
    for index, segment in enumerate(result["segments"]):
        segment["confidence"] = 0.4 if index in (3, 7) else 0.99
    phone.show(result)
    phone.open("Text")
    expect(phone["#plaintext .doubtful"]).to_have_text(["e", "r"])
    expect(phone.letter(3)).to_have_css("text-decoration-style", "dotted")
    phone.tap("Check 2 doubtful")
    expect(phone["#glyph-facts"]).to_contain_text("“e” (40% sure)")
    phone.page.keyboard.press("Escape")
    phone["#plaintext"].press("ArrowRight")
    phone["#plaintext"].press("Enter")
    phone["#correct-text"].fill("o")
    phone["#correct-text"].press("Enter")
    assert phone.text().startswith("my deor")
    expect(phone["#plaintext"]).to_be_focused()


def test_a_symbol_can_repeat_be_a_null_and_be_unlocked(phone, result):
    phone.show(result)
    phone.open("Key")
    symbol = phone[f"[data-symbol='{result['segments'][1]['cluster_id']}']"]
    for meaning, start in (("repeat", "mm dear"), ("null", "m· dear"), ("unread", "m? dear")):
        symbol.tap()
        phone.tap(meaning)
        phone["#correct-symbol"].tap()
        assert phone.text().startswith(start)
    expect(symbol).to_be_focused()
    symbol.tap()
    phone.tap("Unlock")
    expect(phone[".symbol.locked"]).to_have_count(0)


def test_an_unsolved_reading_does_not_look_quotable(phone, result):
    phone.show(result | {"verdict": "unsolved", "confidence": 0.2, "advice": ["Add pages."], "warnings": ["Blurred."]})
    expect(phone["#verdict h2"]).to_be_visible()
    expect(phone["#verdict h2"]).to_have_text("Not solved")
    expect(phone["#verdict li"]).to_have_text(["Blurred.", "Add pages."])
    expect(phone["#text-heading"]).to_have_text("Failed attempt")
    expect(phone["#plaintext"]).to_have_css("user-select", "none")
    expect(phone.letter(0)).to_have_css("text-decoration-line", "line-through")
    phone.tap("Export")
    expect(phone["#export-caution"]).to_contain_text("Do not quote")


def test_markup_in_names_keys_and_messages_stays_text(phone, result):
    result["segments"][0]["text"] = MARKUP
    phone.show(result | {"warnings": [MARKUP]}, f"{MARKUP}.jpg")
    expect(phone["#verdict li"]).to_have_text(MARKUP)
    expect(phone.letter(0)).to_have_text(MARKUP)
    expect(phone["#photo-list b"]).to_have_text(f"{MARKUP}.jpg")
    key = {"symbols": [{"id": 1, "text": MARKUP, "pictures": [{"png": f'">{MARKUP}'}]}]}
    phone["#key-file"].set_input_files(upload(MARKUP, json.dumps(key).encode()))
    expect(phone["#key-table b"]).to_have_text(MARKUP)
    phone["#key-file"].set_input_files(upload("key.txt", MARKUP.encode()))
    expect(phone["#key-in-use"]).to_contain_text("key.txt")
    phone.solve()
    expect(phone["#notice-text"]).to_contain_text(f"Line 1 of the key, '{MARKUP}'")
    expect(phone["#planted"]).to_have_count(0)
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
