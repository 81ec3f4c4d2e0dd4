"""A busy, guarded or unreachable server never costs the user's work."""

import json

import pytest
from playwright.sync_api import expect

from tests.web.app import DECIPHER, result_line, upload
from tests.web.browser import LAN_DOMAIN
from tests.web.made_up import PAGE, ROWS

SILENCE = 150
PROGRESS = json.dumps({"type": "progress", "stage": "search", "fraction": 0.5, "message": "Searching"}) + "\n"


def test_work_survives_dropped_connections(phone, result):
    phone.show(result)
    phone.correct(0, "n")
    phone.page.context.set_offline(True)
    phone.solve()
    expect(phone["#notice-text"]).to_contain_text("connection to the server was lost")
    phone.page.context.set_offline(False)

    phone.page.route(DECIPHER, lambda route: route.fulfill(body=PROGRESS + result_line(result)[:500]))
    phone.tap("Try again")
    phone.finish()
    expect(phone["#notice-text"]).to_contain_text("connection to the server was lost")

    phone.page.route(DECIPHER, lambda route: None)
    phone.tap("Try again")
    expect(phone["#progress-message"]).to_have_text("Sending the photos")
    phone.reload()
    expect(phone["#notice-text"]).to_contain_text("interrupted")
    assert phone.text().startswith("ny dear")

    phone.answer_with(result)
    phone.tap("Try again")
    phone.finish()
    expect(phone["#notice"]).to_be_hidden()
    assert phone.forms()[-1]["image"] == ["letter.bmp"]
    assert [label["text"] for label in phone.sent("labels")] == ["n"]


def test_cancel_ends_the_request_and_a_late_error_shows_its_detail(phone):
    phone.add(upload("letter.bmp", PAGE))
    phone.page.route(DECIPHER, lambda route: None)
    with phone.page.expect_request(DECIPHER):
        phone.tap("Decipher")
    with phone.page.expect_event("requestfailed"):
        phone.tap("Cancel")
    expect(phone["#notice-text"]).to_have_text("Cancelled. Nothing was changed.")
    error = json.dumps({"type": "error", "code": "blank_page", "detail": "No writing was found."}) + "\n"
    phone.page.route(DECIPHER, lambda route: route.fulfill(body=PROGRESS + error))
    phone.solve()
    expect(phone["#notice-text"]).to_have_text("No writing was found.")


def test_a_silent_server_is_given_up_on(phone, result):
    phone.page.route("**/v1/sample", lambda route: None)
    phone.tap("Try the sample")
    phone.tap("Cancel")
    phone.add(upload("letter.bmp", PAGE))
    phone.page.route(DECIPHER, lambda route: None)
    with phone.page.expect_request(DECIPHER):
        phone.tap("Decipher")
    phone.end_wait(SILENCE)
    expect(phone["#notice-text"]).to_contain_text("stopped answering")
    phone.page.route(DECIPHER, lambda route: route.fulfill(body="<html>\nLog in to the Wi-Fi\n</html>\n"))
    phone.tap("Try again")
    expect(phone["#notice-text"]).to_contain_text("connection to the server was lost")


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(phone, result):
    phone.add(upload("letter.bmp", PAGE))
    phone.page.route(DECIPHER, lambda route: route.fulfill(status=503, headers={"Retry-After": "40"}, json={}))
    phone.tap("Decipher")
    for _ in range(10):
        phone.end_wait(40)
    phone.page.wait_for_function("() => isWaiting(40)")
    expect(phone["#progress-message"]).to_contain_text("40 seconds")
    assert len(phone.forms()) == 11
    phone.answer_with(result)
    phone.end_wait(40)
    phone.finish()
    assert phone.text().startswith(ROWS[0])


def test_a_token_is_asked_for_until_it_is_right(phone, result):
    def guard(route):
        if route.request.headers.get("authorization") == "Bearer sesame":
            route.fulfill(body=result_line(result))
        else:
            route.fulfill(status=401, json={"detail": "Send the token."})

    phone.page.route(DECIPHER, guard)
    phone.add(upload("letter.bmp", PAGE))
    phone.tap("Decipher")
    for reason, token in (("needs a token", "barley"), ("refused that token", "sesame")):
        expect(phone["#token-reason"]).to_contain_text(reason)
        phone["#token-text"].fill(token)
        phone.tap("Continue")
    phone.finish()
    phone.reload()
    phone.solve()
    assert len(phone.forms()) == 1
    assert phone.text().startswith(ROWS[0])


def test_a_file_that_does_not_arrive_leaves_a_way_on(phone):
    phone.page.route("**/app/views/dom.js", lambda route: route.abort())
    phone.page.reload()
    phone.page.unroute("**/app/views/dom.js")
    phone.page.get_by_role("link", name="load the page again").tap()
    expect(phone["#welcome"]).to_be_visible()


@pytest.mark.parametrize("answer", ["Promise.reject(new TypeError('offline'))", "new Promise(() => {})"])
def test_on_localhost_the_app_opens_without_the_server(phone, result, answer):
    url = phone.url.replace(LAN_DOMAIN, "localhost")
    with phone.page.context.expect_event("serviceworker", lambda worker: worker.url.startswith(url)) as started:
        phone.page.goto(url)
    phone.show(result)
    started.value.evaluate(f"""async () => {{
      while (!(await caches.match(registration.scope))) await new Promise((resolve) => setTimeout(resolve, 50));
      self.fetch = () => {answer};
    }}""")
    phone.reload()
    expect(phone["#page-verdict"]).to_contain_text("SolvedEnglish")
