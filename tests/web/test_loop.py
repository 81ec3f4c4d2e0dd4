"""Read, correct, solve again, save and export, against the real server."""

import io
import json
from xml.etree import ElementTree

from PIL import Image
from playwright.sync_api import expect

from tests.web.app import SAMPLE, SAMPLE_START, SOLVING_MS, upload
from tests.web.made_up import encoded

MESSAGE = (
    "when the moon is full i shall leave a lamp burning in the upper window\n"
    "if all is safe but if you see no light you must ride on to the mill"
)


def read_sample(app):
    app["select[name=language]"].select_option("en")
    app.tap("Try the sample")
    expect(app["#verdict h2"]).to_have_text("Solved", timeout=SOLVING_MS)


def test_the_sample_is_read_corrected_solved_again_and_saved(app):
    assert app.page.evaluate("isSecureContext") is False
    read_sample(app)
    assert app.text().startswith(SAMPLE_START)
    app.correct(1, "J", everywhere=True)
    app.correct(2, "t")
    app.restart()
    assert app.text().startswith("mj tear brother")
    app.solve()
    assert [label["text"] for label in app.sent("labels")] == ["t"]
    assert [symbol["text"] for symbol in app.sent("key")["symbols"] if symbol["locked"]] == ["j"]
    assert app.text().startswith("mj tear brother")
    expect(app["#changes-text"]).to_contain_text("The last solve changed")
    assert app.export("txt")[1].startswith(b"mj tear brother")

    name, document = app.download("#save-document")
    app.choose(upload(name, document))
    expect(app["#changes-text"]).to_contain_text("The last solve changed")
    app.open("documents")
    expect(app["#document-list b"]).to_have_text(["sample", "sample"])
    app.press(app["#document-list .opener"].first)
    app.tap("Undo")
    app.tap("Undo")
    assert app.text().startswith(SAMPLE_START)


def test_the_server_keeps_every_mended_cut_and_symbol(desktop):
    read_sample(desktop)
    desktop.visit(13)
    desktop.tap("Cleartext")
    desktop["#area-text"].fill("THE")
    desktop.tap("Mark as clear")
    desktop.visit(12)
    desktop.tap("Delete")
    desktop.visit(6)
    desktop.press("#open-symbol")
    desktop.tap("New symbol")
    desktop["#symbol-text"].fill("x")
    desktop.tap("Close")
    desktop.visit(2)
    desktop.tap("Join next")
    desktop["#glyph-text"].fill("f")
    desktop.visit(0)
    desktop.tap("Split")
    desktop.tap("Cut here")
    desktop["#glyph-text"].press_sequentially("r n")
    assert desktop.text().startswith("rny far xrothe THE ship")
    for _ in range(2):
        desktop.solve()
        assert desktop.text().replace(" ", "").startswith("rnyfarxrotheTHEship")


def test_the_server_fits_retyped_words_to_the_ink(phone):
    read_sample(phone)
    phone.visit(7)
    phone.tap("Join next")
    phone.solve()
    phone.visit(6)
    phone.tap("Retype")
    phone["#words-text"].fill("bro thor")
    for labels in (2, 6):  # the join and the words, and then a label on each glyph
        phone.solve()
        assert len(phone.sent("labels")) == labels
        assert phone.forms()[-1]["checkpoint"]
        assert phone.text().startswith("my dear bro thor the ship")


def test_a_saved_key_reads_a_few_cropped_rows_of_a_turned_photo(phone):
    read_sample(phone)
    phone.open("key")
    name, key = phone.download("#save-key")
    assert name == "sample.key.json"
    phone.new_document()
    phone["#key-file"].set_input_files(upload(name, key.decode().encode("utf-16")))
    expect(phone["#key-in-use"]).to_contain_text(name)

    exif = Image.Exif()
    exif[0x0112] = 6
    turned = Image.open(io.BytesIO(SAMPLE)).transpose(Image.Transpose.ROTATE_90)
    phone.add(upload("note.jpg", encoded(turned, "JPEG", exif=exif, quality=90)))
    phone.tap("Crop note.jpg")
    phone.drag("#crop-frame", (0.1, 0.1), (0.86, 0.3))
    phone["#crop"].get_by_label("Leave out").check()
    phone.drag("#crop-frame", (0.3, 0.27), (0.8, 0.4))
    phone.tap("Done")
    phone.solve()

    above, _, beside, below, left_out = (region["box"] for region in phone.sent("exclude"))
    sent, wanted = [above[3], beside[0], below[1], *left_out], [206, 1290, 618, 450, 556, 750, 268]
    assert max(abs(a - b) for a, b in zip(sent, wanted, strict=True)) <= 6
    assert phone.text().startswith(SAMPLE_START)
    assert "governor" not in phone.text()
    expect(phone["#misfit"]).to_be_hidden()


def test_a_typed_ciphertext_and_key_get_the_same_views(app):
    letters = sorted(set(MESSAGE) - {" ", "\n"})
    rows = (" ".join(f"s{letters.index(c)}" if c != " " else "|" for c in row) for row in MESSAGE.split("\n"))
    app.tap("Type a ciphertext")
    app["#ciphertext"].fill("<CLEARTEXT EN Dear Anne>\n" + "\n".join(rows))
    app["select[name=language]"].select_option("en")
    app.tap("Load key")
    app["#key-text"].fill("\n".join(f"s{number} - {letter.upper()}" for number, letter in enumerate(letters)))
    app.tap("Use this text")
    app.solve()
    assert app.text() == f"Dear Anne\n{MESSAGE}"
    app.open("page")
    expect(app["#page-canvas"]).to_have_accessible_name(f"Page 1, with {len(''.join(MESSAGE.split()))} glyphs")

    app.correct(0, "t")
    expect(app["#split-glyph"]).to_be_hidden()
    app.visit(7)
    app.press("#open-symbol")
    expect(app["#symbol-title"]).to_have_text(f"Symbol s{letters.index('m')}")
    expect(app["#contexts li"]).to_have_count(MESSAGE.count("m"))
    app["#symbol-text"].fill("sp")
    app["#symbol-text"].press("Enter")
    app.solve()
    assert "then the spoon" in app.text()
    assert "spoon" in "".join(ElementTree.fromstring(app.export("tei")[1]).itertext())


def test_every_export_holds_the_corrections(phone, result):
    phone.show(result, "folio 3.jpg")
    phone.correct(1, "j", everywhere=True)
    marks = {
        "txt": b"mj dear brother",
        "csv": b"page,row,x,y",
        "numeric": b"12 24 3 4",
        "decrypt": b"#IMAGE NAME: folio 3.jpg",
        "decrypt-key": b" - J",
        "page": b"<Unicode>mj</Unicode>",
        "page-2013": b"2013-07-15",
        "alto": b'CONTENT="mj"',
        "tei": b">j<",
    }
    for format, mark in marks.items():
        name, content = phone.export(format)
        assert name.startswith("folio")
        assert mark in content, format
    phone.open("key")
    key = json.loads(phone.download("#save-key")[1])
    assert [symbol["text"] for symbol in key["symbols"] if symbol["locked"]] == ["j"]
