import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def browser(request):
    """Drawing in 3D with no graphics card is slow, so a module gets it only by setting WEBGL."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    switches = [] if getattr(request.module, "WEBGL", False) else ["--disable-3d-apis"]
    with sync_playwright() as playwright:
        opened = playwright.chromium.launch(executable_path=program, args=switches)
        yield opened
        opened.close()


@pytest.fixture
def opened(browser):
    """Opens a report. While it is open it must raise no error, and ask for nothing."""

    @contextmanager
    def open_report(report, width=375):
        address = Path(report).resolve().as_uri()
        page = browser.new_page(viewport={"width": width, "height": 700})
        page.set_default_timeout(180_000)  # In ms. A busy machine draws slowly.
        messages, crashes, requests = [], [], []
        page.on("console", lambda message: messages.append(message))
        page.on("pageerror", lambda error: crashes.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        yield page
        assert [message.text for message in messages if message.type == "error"] == []
        assert crashes == []
        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert Path(report).stat().st_size < 8e6
        page.close()

    return open_report
