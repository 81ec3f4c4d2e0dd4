import copy
import shutil

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

from tests.web.phone import RECORD_FORMS, SAMPLE, Phone

# Under any name but localhost, plain HTTP is not a secure context, just as on a LAN.
LAN_NAME = "cipherlens.test"
FLAGS = [
    f"--host-resolver-rules=MAP {LAN_NAME} 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("The phone app's tests need 'chromium' on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def phone(browser, server_url):
    """Fails the test on any uncaught exception or breach of the content security policy."""
    context = browser.new_context(
        viewport={"width": 390, "height": 800}, is_mobile=True, has_touch=True, reduced_motion="reduce"
    )
    context.add_init_script(RECORD_FORMS)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.goto(server_url.replace("127.0.0.1", LAN_NAME))
    expect(page.locator("#welcome")).to_be_visible()
    yield Phone(page)
    context.close()
    assert faults == []


@pytest.fixture(scope="session")
def sample_result(browser, server_url):
    reply = requests.post(f"{server_url}/v1/decipher", files={"image": SAMPLE}, data={"include": "key"}, timeout=300)
    reply.raise_for_status()
    return reply.json()


@pytest.fixture
def result(sample_result):
    return copy.deepcopy(sample_result)
