import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import QUIET, Dashboard, chromium_path, serving


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        advice = (
            "No Chromium found. Install it (apt-get install chromium), or set CHROMIUM to its path."
        )
        (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)
    with sync_playwright() as playwright:
        # Nothing here needs a GPU, and emulating one slows every page.
        flags = [*QUIET, "--disable-gpu", "--disable-software-rasterizer"]
        yield playwright.chromium.launch(executable_path=chromium_path(), args=flags)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def dashboard(browser, address):
    opened = Dashboard(browser, address)
    yield opened
    opened.page.context.close()
    assert opened.strays == []
