"""The app in a browser of a phone's size, driven as a user would."""

import json
from importlib.resources import files
from pathlib import Path

from playwright.sync_api import expect

SAMPLE = (files("cipherlens") / "assets" / "sample.jpg").read_bytes()
SAMPLE_START = "my dear brother"
DECIPHER = "**/v1/decipher"
SOLVING_MS = 180_000

# The browser's own log leaves out bodies that hold files.
RECORD_FORMS = """
window.sentForms = [];
const send = window.fetch;
window.fetch = (url, init) => {
  if (init?.body instanceof FormData) {
    const image = init.body.getAll("image").map((file) => file.name);
    sentForms.push({ ...Object.fromEntries(init.body), image, url });
  }
  return send(url, init);
};
"""


def upload(name, data, media_type="application/octet-stream"):
    return {"name": name, "mimeType": media_type, "buffer": data}


def result_line(result):
    return json.dumps(result | {"type": "result"}) + "\n"


class Phone:
    def __init__(self, page):
        self.page = page

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def tap(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def open(self, tab):
        self["nav"].get_by_role("link", name=tab).tap()
        expect(self[f"#view-{tab.lower()}"]).to_be_visible()

    def add(self, *uploads):
        before = self["#photo-list li"].count()
        self["#photo-files"].set_input_files(list(uploads))
        expect(self["#photo-list li"]).to_have_count(before + len(uploads))

    def finish(self):
        expect(self["#progress"]).to_be_hidden(timeout=SOLVING_MS)

    def solve(self):
        self["#solve"].tap()
        self.finish()

    def answer_with(self, result):
        self.page.route(DECIPHER, lambda route: route.fulfill(body=result_line(result)))

    def show(self, result, name="sample.jpg"):
        """Reach this reading without the solver's work."""
        self.answer_with(result)
        self.add(upload(name, SAMPLE))
        self.solve()
        self.page.unroute(DECIPHER)

    def letter(self, index):
        return self[f"[data-glyph='{index}']"]

    def correct(self, index, text, scope):
        self.letter(index).tap()
        self["#correct-text"].fill(text)
        self[f"#correct-{scope}"].tap()

    def text(self):
        return "\n".join(self["#plaintext p"].all_text_contents())

    def forms(self):
        return self.page.evaluate("sentForms")

    def sent(self, field):
        return json.loads(self.forms()[-1][field])

    def download(self, selector):
        with self.page.expect_download() as download:
            self[selector].tap()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def drag(self, selector, start, end):
        """Between two points, given as shares of the element."""
        self[selector].hover()  # waits until it shows and stands still
        box = self[selector].bounding_box()
        for (across, down), act in ((start, self.page.mouse.down), (end, self.page.mouse.up)):
            self.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=2)
            act()
