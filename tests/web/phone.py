"""The app in a browser of a phone's size, driven as a user would."""

import json
from importlib.resources import files
from pathlib import Path

from playwright.sync_api import expect

SAMPLE = (files("cipherlens") / "assets" / "sample.jpg").read_bytes()
SAMPLE_START = "my dear brother"
DECIPHER = "**/v1/decipher"
SOLVING_MS = 600_000
PROBES = Path(__file__).with_name("probes.js")
# Transactions run in order, so this one ends after every write that was asked for before it.
STORED = """() => new Promise((resolve) => {
  indexedDB.open("cipherlens").onsuccess = ({ target: { result: database } }) => {
    database.transaction("records", "readwrite").objectStore("records").count().onsuccess = () => resolve();
    database.close();
  };
})"""


def upload(name, data, media_type="application/octet-stream"):
    return {"name": name, "mimeType": media_type, "buffer": data}


def result_line(result):
    return json.dumps(result | {"type": "result"}) + "\n"


class Phone:
    def __init__(self, browser, url):
        self.browser, self.url, self.faults = browser, url, []
        self.start()

    def start(self):
        self.page = self.browser.new_page()
        self.page.add_init_script(path=PROBES)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        self.page.goto(self.url)

    def wait_until_stored(self):
        self.page.evaluate(STORED)

    def reload(self):
        self.wait_until_stored()
        self.page.reload()
        expect(self["#opening"]).to_be_hidden()

    def restart(self):
        self.wait_until_stored()
        self.browser.quit()
        self.start()
        expect(self["#opening"]).to_be_hidden()

    def end_wait(self, seconds):
        """Let the app's timers of this length run out, once there is one."""
        self.page.wait_for_function("seconds => isWaiting(seconds)", arg=seconds)
        self.page.evaluate("seconds => endWait(seconds)", seconds)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def tap(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def open(self, tab):
        self["nav"].get_by_role("link", name=tab).tap()
        expect(self[f"#view-{tab.lower()}"]).to_be_visible()

    def add(self, *uploads):
        expect(self["#opening"]).to_be_hidden()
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
