"""Typing, undoing, and what a new solve keeps and shows."""

import json

from playwright.sync_api import expect

from tests.web.app import upload
from tests.web.made_up import PAGE, id_of


def test_typing_goes_on_and_nothing_is_discarded_on_the_way(desktop, result):
    desktop.show(result)
    desktop["#plaintext"].press("Enter")
    keys = desktop.page.keyboard
    keys.type("th\nx ")
    keys.type("b")
    keys.press("ArrowRight")
    keys.type("zz")
    keys.press("Backspace")
    keys.press("Backspace")
    keys.press("ArrowDown")
    keys.type("o")
    keys.press("Shift+Enter")
    assert desktop.text().startswith("thx bear orother the ship\nhas oeen")
    expect(desktop["#glyph-text"]).to_be_focused()
    for key, start in (
        ("Control+z", "thx bear b"),
        ("Control+z", "thx dear"),
        ("Control+z", "thy"),
        ("Control+y", "thx"),
    ):
        keys.press(key)
        assert desktop.text().startswith(start)
    keys.type("w")
    desktop.reload()
    assert desktop.text().startswith("thx wear")
    desktop.tap("Undo")
    assert desktop.text().startswith("thx dear")
    desktop.tap("Redo")
    assert desktop.text().startswith("thx wear")


def test_a_symbol_can_repeat_be_a_null_and_be_unlocked(phone, result):
    phone.show(result)
    symbol = phone[f"[data-symbol='{id_of('y')}']"]
    for meaning, start in (("repeat", "mm dear"), ("null", "m· dear"), ("unread", "m? dear")):
        phone.open("key")
        phone.press(symbol)
        phone.tap(meaning)
        phone.tap("Close")
        expect(symbol).to_be_focused()
        assert phone.text().startswith(start)
    phone.open("key")
    phone.press(symbol)
    phone.tap("Unlock")
    expect(phone[".symbol.locked"]).to_have_count(0)


def test_a_solve_shows_what_it_changed_and_can_be_undone(desktop, result):
    desktop.show(result)
    desktop.correct(1, "j", everywhere=True)
    for index, text in ((1, "j"), (4, "e"), (9, "d")):
        result["segments"][index]["text"] = text
    next(symbol for symbol in result["key"]["symbols"] if symbol["text"] == "y").update(text="j", locked=True)
    result["segments"][-1]["text"] = "j"
    desktop.solve_as(result)
    expect(desktop["#plaintext .changed"]).to_have_text(["e", "d"])
    desktop.tap("Show next")
    expect(desktop["#changes-text"]).to_have_text("The last solve changed 2 letters. Here “a” became “e”.")
    desktop.tap("Undo")
    assert desktop.text().startswith("mj dear brother")
    desktop.tap("Redo")
    desktop.tap("Take back: Symbol 24 locked as “j”")
    assert desktop.text().startswith("my deer brodher")
    desktop.solve_as(result)
    assert not any(symbol["locked"] for symbol in desktop.sent("key")["symbols"])


def test_trying_a_runner_up_keeps_only_the_locks_of_the_key(phone, result):
    phone.show(result)
    phone.answer_with(result)
    phone.open("text")
    phone.tap("Try German")
    phone.finish()
    assert phone.forms()[-1]["language"] == "de"
    assert phone.sent("key") == result["key"] | {"confidence": 0}


def test_a_key_from_another_cipher_is_noticed(phone, result):
    other = {"symbols": [symbol | {"id": symbol["id"] + 100} for symbol in result["key"]["symbols"]]}
    phone.choose(upload("other.json", json.dumps(other).encode()))
    expect(phone["#key-in-use"]).to_contain_text("other.json")
    phone.finish()
    phone.show(result)
    expect(phone["#misfit"]).to_contain_text("do not seem to fit other.json")
    phone.answer_with(result)
    phone.tap("Solve without it")
    expect(phone["#misfit"]).to_be_hidden()
    assert "key" not in phone.forms()[-1]

    phone.open("source")
    phone.tap("Remove letter.bmp")
    phone.add(upload("other cipher.bmp", PAGE))
    phone.solve_as(result | {"verdict": "unsolved"})
    expect(phone["#misfit"]).to_contain_text("the key of the earlier pages")


def test_the_mouse_and_the_keys_do_what_they_do_everywhere(desktop, result):
    desktop.show(result)
    desktop.visit(2)
    desktop.page.evaluate("document.activeElement.blur()")
    desktop["#glyph-text"].click()
    expect(desktop["#glyph-text"]).to_be_focused()
    desktop.tap("Split")
    place = desktop["#split-place"].input_value()
    desktop["#split-place"].press("ArrowRight")
    assert desktop["#split-place"].input_value() != place
    desktop.tap("Cancel")
    off_centre = {"x": 2, "y": 10}  # on any page, Chromium selects nothing from the very middle of a letter
    desktop["#plaintext [data-glyph='2']"].drag_to(desktop["#plaintext [data-glyph='12']"], source_position=off_centre)
    assert "brothe" in desktop.page.evaluate("getSelection().toString()")
