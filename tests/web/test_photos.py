import io

from PIL import Image
from playwright.sync_api import expect

from tests.web.phone import SAMPLE, result_line, upload


def pdf_of_two_pages():
    page, file = Image.new("L", (60, 80), 255), io.BytesIO()
    page.save(file, "PDF", save_all=True, append_images=[page])
    return file.getvalue()


def test_order_removal_and_options_survive_a_reload(phone, result):
    phone.add(*(upload(name, SAMPLE) for name in ("a.jpg", "b.jpg", "c.jpg")))
    phone.tap("Move c.jpg earlier")
    phone.tap("Remove a.jpg")
    phone.tap("Undo")
    phone.tap("Remove b.jpg")
    phone["select"].select_option(label="Latin")
    phone["summary"].tap()
    phone["[name=crib]"].fill("ave maria")
    phone.page.get_by_label("Thorough").check()
    phone.page.get_by_label("Right to left").check()
    phone.reload()
    expect(phone["#photo-list b"]).to_have_text(["a.jpg", "c.jpg"])
    expect(phone["select"]).to_have_value("la")
    phone.answer_with(result | {"pages": result["pages"] * 2})
    phone.solve()
    options = {"language": "la", "crib": "ave maria", "effort": "thorough", "direction": "rtl", "include": "key"}
    assert phone.forms() == [options | {"url": "v1/decipher", "image": ["a.jpg", "c.jpg"]}]


def test_marks_follow_their_photo_past_the_pages_of_a_pdf(phone, result):
    page = result["pages"][0]
    phone.page.route("**/v1/transcribe", lambda route: route.fulfill(body=result_line({"pages": [page] * 2})))
    phone.show(result)
    phone.open("Text")
    phone.correct(0, "n", "glyph")
    phone.open("Photos")
    phone.tap("Crop sample.jpg")
    phone.tap("Add a box")
    phone.page.keyboard.press("ArrowRight")
    phone.page.keyboard.press("Shift+ArrowUp")
    phone.tap("Done")
    phone.add(upload("bundle.pdf", pdf_of_two_pages()))
    expect(phone["#photo-list li"].last).to_contain_text("no preview")
    phone.tap("Move bundle.pdf earlier")
    phone.answer_with(result | {"pages": [page] * 3, "segments": [s | {"page": 2} for s in result["segments"]]})
    phone.solve()

    assert phone.sent("regions") == [{"page": 2, "box": [165, 206, 1200, 1633]}]
    assert [label["page"] for label in phone.sent("labels")] == [2]
    assert phone.text().startswith("ny dear")
    phone.open("Page")
    expect(phone["#page-note"]).to_contain_text("cannot show bundle.pdf")
    phone.tap("Previous page")
    expect(phone["#page-number"]).to_have_text("3/3")
    expect(phone["#page-note"]).to_be_hidden()
