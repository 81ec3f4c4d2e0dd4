"""The app in a browser, driven as a user would."""

import json
from importlib.resources import files
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.web.made_up import PAGE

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


class App:
    def __init__(self, browser, url):
        self.browser, self.url, self.faults = browser, url, []
        self.start()

    def start(self):
        self.page = self.browser.new_page()
        self.page.add_init_script(path=PROBES)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto(self.url)
        expect(self["#opening"]).to_be_hidden()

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

    def end_wait(self, seconds):
        """Let the app's timers of this length run out, once there is one."""
        self.page.wait_for_function("seconds => isWaiting(seconds)", arg=seconds)
        self.page.evaluate("seconds => endWait(seconds)", seconds)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def press(self, control):
        control = self[control] if isinstance(control, str) else control
        if not self.browser.device.get("has_touch"):
            control.click()
            return
        clicks = self.page.evaluate("clicks")
        control.tap()
        self.page.wait_for_function("before => clicks > before", arg=clicks, polling=20)

    def tap(self, name):
        self.press(self.page.get_by_role("button", name=name, exact=True))

    def open(self, view):
        if self[f"#view-{view}"].is_hidden():
            tabs = self[f"#to-{view}, nav [data-view={view}]:visible"]
            self.press(tabs if tabs.count() else self["nav [data-view=page]"])
        expect(self[f"#view-{view}"]).to_be_visible()

    def choose(self, *uploads):
        self["#any-files"].set_input_files(list(uploads))

    def add(self, *uploads):
        before = self["#photo-list li"].count()
        self.choose(*uploads)
        expect(self["#photo-list li"]).to_have_count(before + len(uploads))
        self.finish()

    def new_document(self):
        self.open("documents")
        self.tap("New")

    def finish(self):
        expect(self["#progress"]).to_be_hidden(timeout=SOLVING_MS)

    def solve(self):
        self.press("#solve")
        self.finish()

    def answer_with(self, result):
        self.page.route(DECIPHER, lambda route: route.fulfill(body=result_line(result)))

    def show(self, result, name="letter.bmp"):
        """Reach this reading of the made-up page without the solver's work."""
        self.add(upload(name, PAGE))
        self.solve_as(result)

    def solve_as(self, result):
        self.answer_with(result)
        self.solve()
        self.page.unroute(DECIPHER)

    def letter(self, index):
        return self[f"[data-glyph='{index}']"]

    def visit(self, index):
        self.open("text")
        self.press(self.letter(index))
        expect(self[f"[data-letter='{index}']"]).to_have_attribute("aria-current", "true")

    def correct(self, index, text, everywhere=False):
        self.visit(index)
        self["#glyph-text"].fill(text)
        if everywhere:
            self.press("#confirm-symbol")

    def text(self):
        self.open("text")
        return "\n".join(self["#plaintext p"].all_text_contents())

    def export(self, format):
        self.tap("Export")
        return self.download(f"[data-format={format}]")

    def violations(self):
        found = Axe().run(self.page).response["violations"]
        return [(rule["id"], node["target"], node["failureSummary"]) for rule in found for node in rule["nodes"]]

    def forms(self):
        return self.page.evaluate("sentForms")

    def sent(self, field):
        return json.loads(self.forms()[-1][field])

    def download(self, selector):
        with self.page.expect_download() as download:
            self.press(selector)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def drag(self, selector, start, end):
        """Between two points, given as shares of the element."""
        self[selector].hover()  # waits until it shows and stands still
        box = self[selector].bounding_box()
        for (across, down), act in ((start, self.page.mouse.down), (end, self.page.mouse.up)):
            self.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=2)
            act()
