"""Getting pages and texts in."""

import base64

from PIL import Image
from playwright.sync_api import expect

from tests.web.app import upload
from tests.web.made_up import PAGE, encoded, page_of, result_of

HAND_OVER = """([kind, name, bytes]) => {
  const data = new DataTransfer();
  const content = Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0));
  name ? data.items.add(new File([content], name)) : data.setData("text/plain", new TextDecoder().decode(content));
  const event = kind === "drop" ? new DragEvent(kind, { dataTransfer: data, bubbles: true })
    : new ClipboardEvent(kind, { clipboardData: data, bubbles: true });
  document.body.dispatchEvent(event);
}"""
IS_RED = """(id) => {
  const canvas = document.getElementById(id);
  const [red, green] = canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data;
  return red > 200 && green < 60;
}"""


def hand_over(app, kind, name, data):
    app.page.evaluate(HAND_OVER, [kind, name, base64.b64encode(data).decode()])


def test_order_removal_and_options_survive_a_reload(phone):
    phone.add(*(upload(name, PAGE) for name in ("a.jpg", "b.jpg", "c.jpg")))
    phone.tap("Move c.jpg earlier")
    phone.tap("Remove a.jpg")
    phone.tap("Undo")
    phone.tap("Remove b.jpg")
    phone["select[name=language]"].select_option(label="Latin")
    phone.press("#options summary")
    phone["[name=crib]"].fill("ave maria")
    phone.page.get_by_label("Thorough").check()
    phone.page.get_by_label("Right to left").check()
    phone.reload()
    expect(phone["#photo-list b"]).to_have_text(["a.jpg", "c.jpg"])
    expect(phone["select[name=language]"]).to_have_value("la")
    phone.solve_as(result_of(pages=2))
    options = {"language": "la", "crib": "ave maria", "effort": "thorough", "direction": "rtl"}
    options["include"] = "key,questions,checkpoint"
    assert phone.forms() == [options | {"url": "v1/decipher", "image": ["a.jpg", "c.jpg"], "file": None}]
    phone.open("source")
    phone.tap("Restore b.jpg")
    phone.solve_as(result_of(pages=3))
    assert phone.forms()[-1]["image"] == ["a.jpg", "c.jpg", "b.jpg"]


def test_the_pages_of_a_pdf_are_shown_and_marks_follow_their_photo_past_them(desktop, result):
    size = page_of().size
    bundle = encoded(
        Image.new("RGB", size, "white"), "PDF", save_all=True, append_images=[Image.new("RGB", size, "red")] * 2
    )
    desktop.show(result)
    desktop.correct(0, "n")
    desktop.open("source")
    desktop.add(upload("bundle", bundle))
    expect(desktop["#photo-list li"].last).to_contain_text("3 pages")
    desktop.tap("Move bundle earlier")
    desktop.tap("Crop bundle")
    desktop.tap("Next page of the file")
    desktop.page.wait_for_function(IS_RED, arg="crop-image")
    desktop.tap("Add a box")
    desktop.page.keyboard.press("ArrowRight")
    desktop.tap("Done")
    desktop.solve_as(result_of(pages=4) | {"segments": [s | {"page": 3} for s in result["segments"]]})

    assert {region["page"] for region in desktop.sent("exclude")} == {1}
    assert [label["page"] for label in desktop.sent("labels")] == [3]
    assert desktop.text().startswith("ny dear")
    desktop.reload()
    desktop.page.context.set_offline(True)
    desktop.tap("Previous page")
    desktop.tap("Previous page")
    expect(desktop["#page-number"]).to_have_text("2/4")
    desktop.page.wait_for_function(IS_RED, arg="page-canvas")
    desktop.tap("Next page")
    expect(desktop["#page-note"]).to_contain_text("connection to the server was lost")
    desktop.page.context.set_offline(False)
    desktop.tap("Try again")
    expect(desktop["#page-canvas"]).to_have_attribute("aria-busy", "false")
    expect(desktop["#page-note"]).to_be_hidden()


def test_images_and_texts_are_pasted_and_dropped_without_replacing_work(desktop):
    hand_over(desktop, "paste", "image.png", PAGE)
    expect(desktop["#photo-list b"]).to_have_text(["image.png"])
    desktop.finish()
    hand_over(desktop, "drop", "f2.png", PAGE)
    expect(desktop["#photo-list b"]).to_have_text(["image.png", "f2.png"])
    desktop.finish()
    hand_over(desktop, "paste", "", b"1 2 2 3")
    expect(desktop["#ciphertext"]).to_have_value("1 2 2 3")
    hand_over(desktop, "drop", "key.txt", b"1 - a\n2 - l\n3 - y")
    expect(desktop["#key-in-use"]).to_contain_text("key.txt")
    desktop.finish()
    hand_over(desktop, "drop", "old.txt", "é 2 2 3".encode("cp1252"))
    expect(desktop["#ciphertext-help"]).to_contain_text("sent as it is")
    desktop.open("documents")
    expect(desktop["#document-list b"]).to_have_text(["old", "Untitled", "image"])


def test_a_file_that_is_no_image_is_named_and_can_be_removed(phone):
    phone.choose(upload("empty.jpg", b""))
    expect(phone["#notice-text"]).to_contain_text("empty.jpg is empty")
    phone.choose(upload("torn.jpg", b"\xff\xd8\xff" + bytes(99)))
    expect(phone["#notice-text"]).to_contain_text("torn.jpg")
    phone.tap("Remove torn.jpg")
    phone.tap("Erase torn.jpg for good")
    expect(phone["#removed-list"]).to_be_hidden()
