"""Opening a page in headless Chromium."""

import os
import shutil
from contextlib import contextmanager

import pytest

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@contextmanager
def opened(path, width=375):
    """Leaving the page asserts that it was whole, fitted the width, raised nothing and fetched nothing."""
    chromium = os.environ.get("ORBITLIFE_TEST_CHROMIUM") or shutil.which("chromium")
    if not chromium:
        pytest.skip("needs Chromium: put `chromium` on the PATH, or name it in ORBITLIFE_TEST_CHROMIUM")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        page = browser.new_page(viewport={"width": width, "height": 800})
        complaints, requests = [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert complaints == []
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        browser.close()


def column(section, title):
    """The texts that a section's table shows in one column."""
    index = section.locator("th").all_text_contents().index(title)
    return section.locator(f"td:nth-child({index + 1})").all_text_contents()
