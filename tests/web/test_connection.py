"""A busy, guarded or unreachable server never costs the user's work."""

import json
from datetime import datetime

from playwright.sync_api import expect

from tests.web.phone import DECIPHER, SAMPLE, SAMPLE_START, result_line, upload

PROGRESS = json.dumps({"type": "progress", "stage": "search", "fraction": 0.5, "message": "Searching"}) + "\n"


def test_work_survives_dropped_connections(phone, result):
    phone.show(result)
    phone.open("Text")
    phone.correct(0, "n", "glyph")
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
    phone.page.reload()
    expect(phone["#notice-text"]).to_contain_text("interrupted")
    assert phone.text().startswith("ny dear")

    phone.answer_with(result)
    phone.tap("Try again")
    phone.finish()
    expect(phone["#notice"]).to_be_hidden()
    assert phone.forms()[-1]["image"] == ["sample.jpg"]
    assert [label["text"] for label in phone.sent("labels")] == ["n"]


def test_cancel_ends_the_request_and_a_late_error_shows_its_detail(phone):
    phone.add(upload("sample.jpg", SAMPLE))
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


def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(phone, result):
    phone.add(upload("sample.jpg", SAMPLE))
    phone.page.clock.install(time=datetime(2030, 1, 1))
    phone.page.clock.pause_at(datetime(2030, 1, 2))
    phone.page.route(DECIPHER, lambda route: route.fulfill(status=503, headers={"Retry-After": "40"}, json={}))
    phone["#solve"].dispatch_event("click")
    expect(phone["#progress-message"]).to_contain_text("40 seconds")
    phone.answer_with(result)
    phone.page.clock.run_for(39_000)
    assert len(phone.forms()) == 1
    phone.page.clock.run_for(2_000)
    phone.finish()
    assert phone.text().startswith(SAMPLE_START)


def test_a_token_is_asked_for_until_it_is_right(phone, result):
    def guard(route):
        if route.request.headers.get("authorization") == "Bearer sesame":
            route.fulfill(body=result_line(result))
        else:
            route.fulfill(status=401, json={"detail": "Send the token."})

    phone.page.route(DECIPHER, guard)
    phone.add(upload("sample.jpg", SAMPLE))
    phone.tap("Decipher")
    for reason, token in (("needs a token", "barley"), ("refused that token", "sesame")):
        expect(phone["#token-reason"]).to_contain_text(reason)
        phone["#token-text"].fill(token)
        phone.tap("Continue")
    phone.finish()
    phone.page.reload()
    phone.solve()
    assert len(phone.forms()) == 1
    assert phone.text().startswith(SAMPLE_START)


def test_on_localhost_the_app_opens_without_the_server(phone, result, server_url):
    with phone.page.context.expect_event("serviceworker") as started:
        phone.page.goto(server_url)
    phone.show(result)
    started.value.evaluate("""async () => {
      while (!(await caches.match(registration.scope))) await new Promise((resolve) => setTimeout(resolve, 50));
      self.fetch = () => Promise.reject(new TypeError("offline"));
    }""")
    phone.page.context.set_offline(True)
    phone.page.reload()
    expect(phone["#page-verdict"]).to_contain_text("SolvedEnglish")
