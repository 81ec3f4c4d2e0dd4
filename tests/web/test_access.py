"""Every screen passes axe, and on a phone its controls are large enough for a finger."""

from playwright.sync_api import expect

SMALL_CONTROLS = """() => [...document.querySelectorAll("button, nav a, summary, select, textarea, input, label")]
  .filter((node) => !node.matches("h2 label, .field"))
  .filter((node) => node.checkVisibility() && !node.matches("[type=radio], [type=checkbox]"))
  .filter((node) => Math.min(node.offsetWidth, node.offsetHeight) < 44)
  .map((node) => node.outerHTML.slice(0, 80))"""


def screens(app, result):
    yield "welcome"
    app.show(result)
    app.correct(1, "j", everywhere=True)
    app.solve_as(result)
    for view in ("page", "text", "key", "row") if app.browser.device.get("is_mobile") else ():
        app.open(view)
        yield view
    app.tap("Check doubts")
    yield "question about a symbol"
    app.tap("Skip")
    yield "question about words"
    app.tap("Glyph by glyph")
    app.tap("Split")
    yield "split"
    app.tap("Cancel")
    for opener in ("#mark-clear", "#open-export", "#open-symbol"):
        app.press(opener)
        if opener == "#open-symbol":
            expect(app["#gallery canvas"].first).to_be_visible()
        yield opener
        app.tap("Close")
    app.tap("Export")
    app.press("[data-format=edition]")
    yield "edition"
    app.open("documents")
    expect(app["#document-list img"]).to_be_visible()
    yield "documents"
    app.open("source")
    app.press("#options summary")
    yield "source"
    app.tap("Crop letter.bmp")
    expect(app["#crop"]).to_be_visible()
    yield "crop"


def test_every_screen_is_accessible(app, result):
    is_phone = app.browser.device.get("is_mobile")
    app.page.emulate_media(color_scheme="light" if is_phone else "dark")
    result["segments"][3]["confidence"] = 0.4
    result["questions"] = [{"kind": "symbol", "segments": [3, 11]}, {"kind": "words", "segments": [6, 7, 8]}]
    faults = {}
    for screen in screens(app, result | {"verdict": "partial", "warnings": ["Blurred."]}):
        faults[screen] = app.violations() + (app.page.evaluate(SMALL_CONTROLS) if is_phone else [])
    assert {screen: found for screen, found in faults.items() if found} == {}
