"""Number ciphers: digits are regrouped, and a word code is named from its contexts."""

from playwright.sync_api import expect

from tests.web.app import result_line
from tests.web.made_up import ROWS, id_of

KEY = {"47": "t", "11": "o", "305": None, "64": "m", "30": "a"}
CODES = ["47", "11", "305", "47", "11", "64", "305"]


def coded_result():
    """Code IDs start at 0, like the digits' cluster IDs, with which they have nothing to do."""
    segments = [
        {"page": 0, "row": 0, "cluster_id": int(digit), "code": code, "confidence": 0.9, "gap_before": False}
        | {"text": "" if place else KEY[code] or "?"}
        for code in CODES
        for place, digit in enumerate(code)
    ]
    codes = [{"name": name, "text": KEY[name] or "?", "glyphs": len(name), "guesses": ["king"]} for name in set(CODES)]
    return {
        "verdict": "partial",
        "confidence": 0.7,
        "language": "en",
        "segments": segments,
        "clusters": [{"id": int(digit), "name": digit, "count": 1} for digit in "0134567"],
        "codes": codes,
        "system": {"kind": "nomenclator", "description": "Two digits a letter."},
        "key": {"symbols": [{"id": id, "name": name, "text": KEY[name]} for id, name in enumerate(KEY)]},
    }


def test_digits_are_regrouped_and_a_word_code_is_named(phone):
    phone.tap("Type a ciphertext")
    phone["#ciphertext"].fill("".join(CODES))
    phone.page.route("**/v1/decipher/text", lambda route: route.fulfill(body=result_line(coded_result())))
    phone.solve()
    assert phone.text() == "to?tom?"
    expect(phone["#verdict"]).to_contain_text("Two digits a letter.")

    phone.visit(4)
    phone.press("#open-symbol")
    expect(phone["#contexts li"]).to_have_text(["to?tom?"] * 2)
    phone.tap("king")
    phone.tap("Close")
    assert phone.text() == "tokingtomking"

    phone.visit(4)
    phone.tap("Shorter code")
    assert phone.text() == "toa?tomking"
    phone.visit(6)
    phone.tap("Longer code")
    phone["#glyph-text"].fill("s")
    phone.press("#confirm-symbol")
    assert phone.text() == "toas?omking"
    assert b"47 11 30 54 ? 11 64 305" in phone.export("decrypt")[1]
    phone.solve()
    assert {s["name"]: s["text"] for s in phone.sent("key")["symbols"] if s["locked"]} == {"305": "king", "54": "s"}
    assert phone.text().startswith("toas?om")


def test_the_server_reads_typed_digits_with_a_locked_code(desktop):
    text = "".join(ROWS).replace(" ", "")
    desktop.tap("Type a ciphertext")
    desktop["#ciphertext"].fill("".join(str(10 + id_of(letter)) for letter in text))
    desktop["select[name=language]"].select_option("en")
    desktop.press("#options summary")
    desktop["select[name=codes]"].select_option("2")
    desktop.page.get_by_label("Fast").check()
    desktop.tap("Load key")
    desktop["#key-text"].fill("\n".join(f"{10 + id_of(letter)} - {letter.upper()}" for letter in set(text)))
    desktop.tap("Use this text")
    desktop.solve()
    assert desktop.text().replace(" ", "") == text
    desktop.correct(2, "j", everywhere=True)
    desktop.solve()
    assert desktop.text().replace(" ", "") == text.replace("y", "j")
