"""Read, correct, solve again, export and reuse the key, against the real server."""

import io
import json

from PIL import Image
from playwright.sync_api import expect

from tests.web.phone import SAMPLE, SAMPLE_START, SOLVING_MS, upload


def test_the_sample_is_read_corrected_and_solved_again(phone, result):
    assert phone.page.evaluate("isSecureContext") is False
    phone.tap("Try the sample")
    expect(phone["#page-verdict"]).to_contain_text("SolvedEnglish", timeout=SOLVING_MS)
    phone.open("Text")
    assert phone.text().startswith(SAMPLE_START)
    expect(phone["#language-ranking li"].first).to_have_text("EnglishUsed")

    phone.correct(1, "J", "symbol")
    phone.correct(2, "t", "glyph")
    assert phone.text().startswith("mj tear brother")
    phone.reload()
    expect(phone["#plaintext"]).to_contain_text("mj tear brother")
    phone.solve()

    x, y, width, height = result["segments"][2]["box"]
    assert phone.sent("labels") == [{"page": 0, "point": [x + width / 2, y + height / 2], "text": "t"}]
    edit = {result["segments"][1]["cluster_id"]: {"text": "j", "locked": True}}
    symbols = [symbol | edit.get(symbol["id"], {}) for symbol in result["key"]["symbols"]]
    assert phone.sent("key") == result["key"] | {"symbols": symbols}
    expect(phone["#notice"]).to_be_hidden()
    expect(phone[".outdated"]).to_be_hidden()
    assert phone.text().startswith("mj tear brother")

    phone.tap("Undo")
    phone.tap("Undo")
    assert phone.text().startswith(SAMPLE_START)
    expect(phone[".outdated"]).to_be_visible()
    phone.open("Key")
    expect(phone[".symbol.locked"]).to_have_count(0)


def test_every_export_holds_the_corrections(phone, result):
    phone.show(result, "folio 3.jpg")
    phone.open("Text")
    phone.correct(1, "j", "symbol")
    marks = {
        "txt": b"mj dear brother",
        "csv": b"page,row,x,y",
        "numeric": b"0 1 2 3",
        "decrypt": b"#IMAGE NAME: folio 3.jpg",
        "decrypt-key": b" - J",
        "page": b"<Unicode>mj</Unicode>",
        "alto": b'CONTENT="mj"',
    }
    for format, mark in marks.items():
        phone.tap("Export")
        name, content = phone.download(f"[data-format={format}]")
        assert name.startswith("folio")
        assert mark in content, format


def test_a_saved_key_reads_a_few_cropped_rows_of_a_turned_photo(phone, result):
    phone.show(result)
    phone.open("Key")
    name, key = phone.download("#save-key")
    assert (name, json.loads(key)) == ("sample.key.json", result["key"])
    phone.tap("New…")
    phone["#new-empty"].tap()
    phone["#key-file"].set_input_files(upload(name, key.decode().encode("utf-16")))
    expect(phone["#key-in-use"]).to_contain_text(name)

    exif, turned = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.open(io.BytesIO(SAMPLE)).transpose(Image.Transpose.ROTATE_90).save(turned, "JPEG", exif=exif, quality=90)
    phone.add(upload("note.jpg", turned.getvalue()))
    phone.tap("Crop note.jpg")
    phone.drag("#crop-frame", (0.1, 0.1), (0.86, 0.3))
    phone["#crop"].get_by_label("Leave out").check()
    phone.drag("#crop-frame", (0.3, 0.27), (0.8, 0.4))
    phone.tap("Done")
    phone.solve()

    for field, wanted in (("regions", [150, 206, 1140, 412]), ("exclude", [450, 556, 750, 268])):
        [sent] = phone.sent(field)
        assert sent["page"] == 0
        assert max(abs(a - b) for a, b in zip(sent["box"], wanted, strict=True)) <= 6
    assert phone.text().startswith(SAMPLE_START)
    assert "governor" not in phone.text()


def test_the_key_is_kept_for_new_photos(phone, result):
    phone.show(result)
    phone.open("Key")
    phone.tap("Use this key on new photos")
    phone["#new-with-key"].tap()
    expect(phone["#photo-list li"]).to_have_count(0)
    phone.show(result, "next.jpg")
    assert phone.forms()[-1]["image"] == ["next.jpg"]
    assert phone.sent("key") == result["key"]


def test_trying_a_runner_up_keeps_only_the_locks_of_the_key(phone, result):
    phone.show(result)
    phone.answer_with(result)
    phone.open("Text")
    phone["#language-ranking button"].first.tap()
    phone.finish()
    assert phone.forms()[-1]["language"] == result["languages"][1]["language"]
    assert phone.sent("key") == result["key"] | {"confidence": 0}
