import copy
import itertools
import shutil

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

from tests.web.browser import LAN_DOMAIN, PATIENCE_MS, PHONE, Browser
from tests.web.phone import SAMPLE, Phone

expect.set_options(timeout=PATIENCE_MS)
_numbers = itertools.count()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("The app's tests need 'chromium' on PATH.")
    with sync_playwright() as playwright:
        browser = Browser(playwright, chromium, tmp_path_factory.mktemp("profile"), PHONE)
        yield browser
        browser.quit()


@pytest.fixture
def phone(browser, server_url):
    """Each test has a host name, and so a storage, of its own. An uncaught exception in the page fails it."""
    phone = Phone(browser, server_url.replace("127.0.0.1", f"test{next(_numbers)}.{LAN_DOMAIN}"))
    expect(phone["#welcome"]).to_be_visible()
    yield phone
    phone.page.context.set_offline(False)
    phone.page.close()
    assert phone.faults == []


@pytest.fixture(scope="session")
def sample_result(browser, server_url):
    reply = requests.post(f"{server_url}/v1/decipher", files={"image": SAMPLE}, data={"include": "key"}, timeout=300)
    reply.raise_for_status()
    return reply.json()


@pytest.fixture
def result(sample_result):
    return copy.deepcopy(sample_result)
