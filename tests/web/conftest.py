import itertools
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.app import App
from tests.web.browser import DESKTOP, LAN_DOMAIN, PATIENCE_MS, PHONE, Browser
from tests.web.made_up import result_of

expect.set_options(timeout=PATIENCE_MS)
_numbers = itertools.count()


@pytest.fixture(scope="session")
def browsers(tmp_path_factory):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("The app's tests need 'chromium' on PATH.")
    with sync_playwright() as playwright:
        devices = {"phone": PHONE, "desktop": DESKTOP}
        browsers = {
            name: Browser(playwright, chromium, tmp_path_factory.mktemp(name), devices[name]) for name in devices
        }
        yield browsers
        for browser in browsers.values():
            browser.quit()


def _app_in(browser, server_url):
    """Each has a host name, and so a storage, of its own. An uncaught exception in the page fails the test."""
    app = App(browser, server_url.replace("127.0.0.1", f"test{next(_numbers)}.{LAN_DOMAIN}"))
    yield app
    app.page.context.set_offline(False)
    app.page.close()
    assert app.faults == []


@pytest.fixture
def phone(browsers, server_url):
    yield from _app_in(browsers["phone"], server_url)


@pytest.fixture
def desktop(browsers, server_url):
    yield from _app_in(browsers["desktop"], server_url)


@pytest.fixture(params=["phone", "desktop"])
def app(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def result():
    return result_of()
