"""Work is never lost: several documents, their files, results from elsewhere, and what older releases stored."""

import base64
import io
import json
import random
import zipfile
from pathlib import Path

import requests
from playwright.sync_api import expect

from tests.web.app import App, upload
from tests.web.made_up import PAGE, ROWS, encoded, id_of, page_of, result_of

FILL_STORE_1 = """([records, photo]) => new Promise((resolve) => {
  indexedDB.open("cipherlens", 1).onsuccess = ({ target }) => {
    const transaction = target.result.transaction("records", "readwrite");
    const bytes = Uint8Array.from(atob(photo), (letter) => letter.charCodeAt(0)).buffer;
    for (const id of records.storedPhotoIds) records[`photo/${id}`] = { bytes, type: "image/bmp" };
    for (const [name, value] of Object.entries(records)) transaction.objectStore("records").put(value, name);
    transaction.oncomplete = () => resolve();
  };
})"""
OPEN_FILES = """async (files) => {
  const { openDocumentFile } = await import("./app/model/document-file.js");
  const outcomes = [];
  for (const file of files) {
    const bytes = Uint8Array.from(atob(file), (letter) => letter.charCodeAt(0));
    const opening = openDocumentFile(new File([bytes], "f"), { signal: {} });
    outcomes.push(await opening.then(() => "opened", (error) => error.message));
  }
  return outcomes;
}"""


def rezipped(document, change):
    """As another tool would write it: deflated, and with `change` applied to document.json."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(document)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in reversed(old.namelist()):
            data = old.read(name)
            new.writestr(name, json.dumps(change(json.loads(data))) if name == "document.json" else data)
    return file.getvalue()


def test_documents_stand_side_by_side_and_deleting_can_be_undone(phone, result):
    phone.page.get_by_label("Name").fill("Letter of 1712")
    phone.page.get_by_label("Notes").fill("Box 4")
    phone.show(result)
    phone.correct(0, "n")
    phone.open("documents")
    phone.tap("New with this key")
    phone.show(result, "next.jpg")
    assert phone.sent("key") == result["key"]

    phone.open("documents")
    expect(phone["#document-list b"]).to_have_text(["next", "Letter of 1712"])
    phone.tap("Delete next")
    phone.tap("Undo")
    expect(phone["#document-list b"]).to_have_text(["next", "Letter of 1712"])
    phone.tap("Delete next")
    phone.tap("Delete Letter of 1712")
    phone.reload()
    phone.tap("Erase next for good")
    phone.tap("Restore Letter of 1712")
    expect(phone["#deleted-section"]).to_be_hidden()
    expect(phone["#document-list li"]).to_contain_text(["Box 4"])
    phone.press("#document-list .opener")
    expect(phone["#view-page"]).to_be_visible()
    assert phone.text().startswith("ny dear")


def test_a_document_file_opens_whole_on_another_device(phone, desktop, result):
    phone.page.get_by_label("Name").fill("Brief/1712")
    phone.page.get_by_label("Notes").fill("Größe 4°")
    phone.show(result, "f1.bmp")
    phone.correct(1, "j", everywhere=True)
    expect(phone["#save-document"]).to_contain_text("not in a file")
    name, document = phone.download("#save-document")
    expect(phone["#save-document"]).to_contain_text("all in a file")
    assert name == "Brief_1712.cipherlens"
    assert zipfile.ZipFile(io.BytesIO(document)).read("photos/1-f1.bmp") == PAGE
    phone.correct(0, "n")
    expect(phone["#save-document"]).to_contain_text("not in a file")

    desktop.choose(upload("attachment.zip", rezipped(document, lambda index: index)))
    expect(desktop["#plaintext"]).to_contain_text("mj dear")
    expect(desktop["#about [name=notes]"]).to_have_value("Größe 4°")
    desktop.reload()
    first, second = (zipfile.ZipFile(io.BytesIO(file)) for file in (document, desktop.download("#save-document")[1]))
    assert json.loads(second.read("document.json")) == json.loads(first.read("document.json"))
    assert second.read("photos/1-f1.bmp") == PAGE


def test_a_file_of_format_1_still_opens(phone):
    phone.choose(upload("old.cipherlens", Path(__file__).with_name("document-format-1.cipherlens").read_bytes()))
    expect(phone["#document-title"]).to_have_text("Letter of 1712")
    assert phone.text().startswith("nj Anne brother")


def test_a_damaged_oversized_or_newer_file_gets_a_clear_message_and_harms_nothing(phone, result):
    phone.show(result)
    _, document = phone.download("#save-document")
    middle = len(document) // 2
    faults = {
        "it is cut short": document[:middle],
        "has been altered": document[:middle] + b"?" + document[middle + 1 :],
        "saved by a newer Cipherlens": rezipped(document, lambda index: index | {"format": 2}),
        "document.corrections[0].kind is missing or wrong": rezipped(document, lambda d: d | {"corrections": [{}]}),
        "document.reading.pages[0] is missing or wrong": rezipped(document, lambda index: index | {"photos": []}),
        "too large to open": rezipped(document, lambda index: index | {"notes": " " * 100_000_000}),
    }
    for message, file in faults.items():
        phone.choose(upload("bad.cipherlens", file))
        expect(phone["#notice-text"]).to_contain_text(message)
    phone.open("documents")
    expect(phone["#document-list li"]).to_have_count(1)
    assert phone.text().startswith(ROWS[0])


def test_a_document_with_any_field_spoilt_is_refused_or_shown(desktop):
    document = Path(__file__).with_name("document-format-1.cipherlens").read_bytes()
    rng = random.Random(0)

    def spoilt(value):
        if not value or not isinstance(value, dict | list) or rng.random() < 0.1:
            return rng.choice([None, -1, 7, 1e30, "x", [], {}, True])
        place = rng.choice(
            [*value, *{"reading", "result", "corrections"} & {*value}] if isinstance(value, dict) else range(len(value))
        )
        value[place] = spoilt(value[place])
        return value

    desktop.choose(upload("old.cipherlens", document))
    expect(desktop["#plaintext"]).to_be_visible()
    files = [base64.b64encode(rezipped(document, spoilt)).decode() for _ in range(150)]
    outcomes = desktop.page.evaluate(OPEN_FILES, files)
    assert [outcome for outcome in outcomes if not outcome.startswith(("opened", "f is damaged", "f was saved"))] == []
    assert "opened" in outcomes


def test_the_work_in_store_1_becomes_a_document(phone, result):
    width, height = page_of().size
    photo = {"id": "1-1", "name": "f1.bmp", "size": len(PAGE), "width": width, "height": height, "pageCount": 1}
    glyph = {"kind": "glyph", "photoId": "1-1", "part": 0, "point": [76, 76], "was": "m"}
    pages = [{"photo": {"id": id, "name": f"{id}.bmp", "width": width}, "part": 0} for id in ("1-1", "2-2")]
    records = {
        "photos": [photo | {"regions": [[1, 2, 900, 300]], "exclude": [[5, 6, 7, 8]]}],
        "options": {"language": "en", "crib": "ship", "effort": "fast", "direction": "ltr"},
        "reading": {"result": result_of(pages=2), "pages": pages, "direction": "ltr", "inputs": "[]"},
        "corrections": [
            glyph | {"text": "x"},
            {"kind": "symbol", "id": id_of("y"), "text": "j", "locked": True},
            glyph | {"text": "n"},
        ],
        "storedPhotoIds": ["1-1", "2-2"],
        "token": "sesame",
    }
    phone.page.evaluate(FILL_STORE_1, [records, base64.b64encode(PAGE).decode()])
    phone.reload()
    phone.restart()
    assert phone.text().startswith("nj dear")
    _, document = phone.download("#save-document")
    assert document.count(PAGE) == 2
    phone.answer_with(result)
    with phone.page.expect_request("**/v1/decipher") as request:
        phone.solve()
    assert request.value.headers["authorization"] == "Bearer sesame"
    assert phone.forms()[-1].items() >= {"crib": "ship", "effort": "fast", "image": ["f1.bmp"]}.items()
    assert phone.sent("labels") == [{"page": 0, "point": [76, 76], "text": "n"}]
    corners = [[0, 0], [0, 2], [901, 2], [0, 302], [5, 6]]  # of what lies around the region, and of the exclusion
    assert [region["box"][:2] for region in phone.sent("exclude")] == corners
    phone.open("documents")
    expect(phone["#document-list b"]).to_have_text(["f1"])


def test_a_result_without_a_key_opens_with_its_photo_and_is_corrected(phone, result):
    del result["key"]
    for photo, size in (("wrong.png", (50, 50)), ("right.png", page_of().size)):
        phone.choose(upload("result.json", json.dumps(result).encode()))
        with phone.page.expect_file_chooser() as chooser:
            phone.tap("Choose photos")
        chooser.value.set_files(upload(photo, encoded(page_of().resize(size))))
        expect(phone["#notice-text" if photo == "wrong.png" else "#document-title"]).to_contain_text(photo[:5])
        phone.finish()
    phone.correct(1, "j", everywhere=True)
    phone.solve_as(result_of())
    assert "key" not in phone.forms()[-1]
    assert [label["text"] for label in phone.sent("labels")] == ["j", "j"]


def test_the_pages_of_a_batch_open_as_one_document(phone, result):
    key, files = result.pop("key"), []
    for name, letter in (("f10.png", "x"), ("f2.png", "z")):
        segments = [result["segments"][0] | {"cluster_id": 99, "text": letter}, *result["segments"][1:]]
        page = result | {
            "segments": segments,
            "clusters": [*result["clusters"], {"id": 99, "count": 1, "text": letter}],
        }
        files += [upload(name, PAGE), upload(f"{name}.json", json.dumps(page).encode())]
    phone.choose(*files, upload("key.json", json.dumps(key).encode()), upload("f1.png.json", b'{"segments": []}'))
    expect(phone["#page-number"]).to_have_text("1/2")
    assert [row[:2] for row in phone.text().split("\n")[::3]] == ["zy", "xy"]
    phone.correct(0, "m", everywhere=True)
    assert [row[:2] for row in phone.text().split("\n")[::3]] == ["my", "xy"]


def test_two_tabs_do_not_overwrite_each_other(desktop, result):
    desktop.show(result)
    desktop.wait_until_stored()
    other = App(desktop.browser, desktop.url)
    other.correct(0, "n")
    desktop.page.bring_to_front()
    expect(desktop["#plaintext"]).to_contain_text("ny dear")
    desktop.correct(1, "o")
    other.page.close()
    desktop.reload()
    assert desktop.text().startswith("no dear")


def test_the_app_can_be_installed_and_asks_to_keep_its_storage(phone, server_url):
    manifest = requests.get(f"{server_url}/{phone['link[rel=manifest]'].get_attribute('href')}", timeout=60).json()
    assert manifest["display"] == "standalone"
    assert all(requests.get(f"{server_url}/app/{icon['src']}", timeout=60).ok for icon in manifest["icons"])
    phone.page.evaluate("void (navigator.storage = { persist: async () => (window.asked = true) })")
    phone.add(upload("f1.bmp", PAGE))
    assert phone.page.evaluate("window.asked") is True
