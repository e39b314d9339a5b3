import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import QUIET, Dashboard, chromium_path, serving


@pytest.fixture(scope="session")
def browser():
    # The shell is the same browser without its windows, which take time to open.
    if not (path := chromium_path("chromium-headless-shell")):
        advice = (
            "No Chromium found. Install it (apt-get install chromium), or set CHROMIUM to its path."
        )
        (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)
    with sync_playwright() as playwright:
        # Nothing here needs a GPU, and emulating one slows every page.
        flags = [*QUIET, "--disable-gpu", "--disable-software-rasterizer"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="session")
def warm_context(browser):
    """Its cache spares each test the loading and compiling of Streamlit's scripts."""
    return browser.new_context()


@pytest.fixture
def dashboard(browser, address, warm_context):
    opened = Dashboard(browser, address, context=warm_context)
    yield opened
    opened.page.evaluate("localStorage.clear(); sessionStorage.clear()")
    for page in warm_context.pages:
        page.close()
    warm_context.clear_cookies()
    warm_context.clear_permissions()
    assert opened.strays == []
