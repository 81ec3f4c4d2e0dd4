"""A short run of the app in Firefox and WebKitGTK: xvfb-run python -m tests.web.other_browsers URL [FOLDER]

It needs Debian's firefox-esr, webkit2gtk-driver and xvfb, and a running server. Screenshots go to the folder.
"""

import base64
import json
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import requests

from tests.servers import wait_for

ENTER = "\ue007"
ROUND_TRIP = """const done = arguments[0];
const { createObjectURL } = URL;
HTMLAnchorElement.prototype.click = () => {};
URL.createObjectURL = (blob) => {
  URL.createObjectURL = createObjectURL;
  window.saved = new File([blob], "saved.cipherlens");
  done();
};
document.querySelector("#save-document").click();"""
DROP = """const files = [window.saved];
dispatchEvent(Object.assign(new Event("drop"), { dataTransfer: { files } }));"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def connection_to(port):
    try:
        return socket.create_connection(("127.0.0.1", port))
    except ConnectionError:
        return None


@contextmanager
def running(*command):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def firefox():
    """Debian has no geckodriver, so this speaks Marionette, which has WebDriver's commands under other names."""
    names = {
        "url": "Navigate",
        "refresh": "Refresh",
        "element": "FindElement",
        "click": "ElementClick",
        "value": "ElementSendKeys",
        "execute/sync": "ExecuteScript",
        "execute/async": "ExecuteAsyncScript",
        "window/rect": "SetWindowRect",
        "screenshot": "TakeScreenshot",
        "session": "NewSession",
    }
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user.js").write_text(f'user_pref("marionette.port", {(port := free_port())});')
        with running("firefox-esr", "--marionette", "--no-remote", "--profile", profile):
            stream = wait_for(lambda: connection_to(port), 300).makefile("rwb")

            def receive():
                return json.loads(stream.read(int(b"".join(iter(lambda: stream.read(1), b":")))))

            def send(command, **fields):
                message = json.dumps([0, 1, f"WebDriver:{names[command]}", fields]).encode()
                stream.write(b"%d:%s" % (len(message), message))
                stream.flush()
                _, _, error, answer = receive()
                assert not error, error
                return answer.get("value")

            receive()
            send("session")
            yield send


@contextmanager
def webkit():
    with running("WebKitWebDriver", f"--port={(port := free_port())}"):
        wait_for(lambda: connection_to(port), 300).close()
        url = f"http://127.0.0.1:{port}/session"
        url += "/" + requests.post(url, json={"capabilities": {}}, timeout=300).json()["value"]["sessionId"]

        def send(command, id=None, **fields):
            address = f"{url}/element/{id}/{command}" if id else f"{url}/{command}"
            method, body = ("GET", None) if command == "screenshot" else ("POST", fields)
            reply = requests.request(method, address, json=body, timeout=300)
            assert reply.ok, reply.text
            return reply.json()["value"]

        try:
            yield send
        finally:
            requests.delete(url, timeout=60)


def short_run(send, url):
    """Returns a screenshot."""

    def script(text, *arguments):
        return send("execute/sync", script=text, args=arguments, sandbox=None)

    def wait_until(selector, text=""):
        check = "return document.querySelector(arguments[0])?.textContent.includes(arguments[1])"
        wait_for(lambda: script(check, selector, text), 600)

    def act(command, selector, **fields):
        wait_until(selector)
        [element] = send("element", using="css selector", value=selector).values()
        send(command, id=element, **fields)

    send("window/rect", width=1280, height=900)
    send("url", url=url)
    wait_until("#opening[hidden]")
    act("click", "#try-sample")
    wait_until("#plaintext", "my dear brother")
    act("click", "[data-glyph='1']")
    act("value", "#glyph-text", text="j" + ENTER)
    act("click", "#join-glyphs")
    act("value", "#glyph-text", text="f")
    wait_until("#plaintext", "mj far")  # WebKit's driver returns before the keys have arrived
    act("click", "[data-letter='5']")
    act("click", "#retype")
    act("value", "#words-text", text="s" + ENTER)
    act("click", "#solve")
    wait_until("#changes-text", "The last solve changed")
    send("refresh")
    wait_until("#plaintext", "mj far")
    assert script("return document.querySelector('#storage-warning').hidden")
    send("execute/async", script=ROUND_TRIP, args=[], sandbox=None)
    wait_until("#notice-text", "Saved")
    script(DROP)
    wait_until("#progress:not([open])")
    act("click", "#open-symbol")
    wait_until("#gallery canvas")
    act("click", "#symbol [data-close]")
    wait_until("#page-canvas[aria-busy=false]")
    act("click", "#show-letters")
    screenshot = base64.b64decode(send("screenshot"))
    act("click", "#to-documents")
    wait_until("#document-list li:nth-child(2)", "sample")
    return screenshot


if __name__ == "__main__":
    for browser in (firefox, webkit):
        with browser() as send:
            screenshot = short_run(send, sys.argv[1])
        for folder in sys.argv[2:]:
            Path(folder, f"{browser.__name__}.png").write_bytes(screenshot)
        print(f"{browser.__name__}: passed", flush=True)
