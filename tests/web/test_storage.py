"""Storage that is slow, full, missing or silent never leaves the app stuck."""

import pytest
from playwright.sync_api import expect

from tests.web.app import upload
from tests.web.made_up import PAGE, ROWS

STORAGE_PATIENCE, STORAGE_RETRY = 20, 15
FULL = """() => {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = () => { throw new DOMException("Full", "QuotaExceededError"); };
  window.mend = () => (IDBObjectStore.prototype.put = put);
}"""
# A transaction that never ends keeps all others waiting, as a frozen tab does.
HOLD = """() => new Promise((resolve) => {
  indexedDB.open("cipherlens").onsuccess = ({ target }) => {
    const store = target.result.transaction("records", "readwrite").objectStore("records");
    const spin = () => { if (window.holding) store.get("nothing").onsuccess = () => (resolve(), spin()); };
    window.holding = true;
    window.mend = () => void (window.holding = false);
    spin();
  };
})"""
AT_START = {
    "missing": "Object.defineProperty(window, 'indexedDB', { value: undefined })",
    "forbidden": "IDBFactory.prototype.open = () => { throw new DOMException('No', 'SecurityError'); }",
}


def test_a_photo_and_its_reading_survive_a_restart_of_the_browser(phone, result):
    phone.show(result)
    phone.correct(0, "n")
    phone.restart()
    assert phone.text().startswith("ny dear")
    phone.answer_with(result | {"verdict": "partial"})
    phone.solve()
    expect(phone["#verdict h2"]).to_contain_text("Partly solved")


@pytest.mark.parametrize("fault", AT_START)
def test_without_storage_the_app_works_and_warns(phone, result, fault):
    phone.page.add_init_script(AT_START[fault])
    phone.page.reload()
    expect(phone["#opening"]).to_be_hidden()
    phone.show(result)
    assert phone.text().startswith(ROWS[0])
    expect(phone["#storage-warning"]).to_be_visible()
    assert PAGE in phone.download("#save-document")[1]


def test_work_is_stored_once_a_full_disk_has_room(phone, result):
    phone.page.evaluate(FULL)
    phone.show(result)
    expect(phone["#storage-warning"]).to_be_visible()
    phone.page.evaluate("void mend()")
    phone.end_wait(STORAGE_RETRY)
    expect(phone["#storage-warning"]).to_be_hidden()
    phone.reload()
    phone.answer_with(result)
    phone.solve()
    assert phone.forms()[-1]["image"] == ["letter.bmp"]


def test_stalled_storage_can_be_cancelled_and_is_reported(phone, result):
    phone.add(upload("letter.bmp", PAGE))
    phone.reload()
    phone.page.evaluate(HOLD)
    phone.tap("Decipher")
    phone.tap("Cancel")
    expect(phone["#notice-text"]).to_contain_text("Cancelled")
    phone.tap("Decipher")
    expect(phone["#progress-message"]).to_have_text("Sending the photos")
    phone.end_wait(STORAGE_PATIENCE)
    expect(phone["#notice-text"]).to_contain_text("storage does not answer")
    expect(phone["#storage-warning"]).to_be_visible()
    phone.page.evaluate("mend()")
    expect(phone["#storage-warning"]).to_be_hidden()


def test_work_that_cannot_be_read_at_the_start_is_not_overwritten(phone, result):
    phone.show(result, "first.jpg")
    phone.wait_until_stored()
    phone.page.add_init_script("if (!sessionStorage.mended) IDBFactory.prototype.open = () => ({})")
    phone.page.reload()
    expect(phone["#opening"]).to_be_visible()
    phone.end_wait(STORAGE_PATIENCE)
    expect(phone["#notice-text"]).to_contain_text("storage does not answer")
    phone.show(result, "second.jpg")
    phone.end_wait(STORAGE_PATIENCE)
    expect(phone["#storage-warning"]).to_be_visible()
    phone.page.evaluate("sessionStorage.mended = true")
    phone.page.reload()
    expect(phone["#photo-list b"]).to_have_text(["first.jpg"])
