"""The real service in its own process, and Chromium. Nothing but that service is visited."""

import os
import shutil
from typing import NamedTuple

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright
from redis import Redis

from ledger.store.database import sqlite_url
from services.access import tokens
from services.stream.embedded import socket_url
from tests.ledger.schemes.cma.market import meter
from tests.services.web.market import HOSTILE, HOSTILE_NAME, Site, late_read, opening
from tests.support.driver import Driver
from tests.support.processes import eventually, free_port, running
from tests.support.streams import send

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_NO_CALLS_HOME = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
_PATIENCE_MS = 60_000  # It only ends a test that would hang.


class Served(NamedTuple):
    address: str
    site: Site
    redis: Redis


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        places = (*_BROWSERS, playwright.chromium.executable_path)
        if (path := next(filter(None, map(shutil.which, places)), None)) is None:
            stop = pytest.fail if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip
            stop("the pages were not tried in a browser: install Chromium, or run `playwright install chromium`")
        yield (browser := playwright.chromium.launch(executable_path=path, args=["--disable-gpu", *_NO_CALLS_HOME]))
        browser.close()


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    home, port = tmp_path_factory.mktemp("served"), free_port()
    with Driver(sqlite_url(home / "ledger.db")) as book:
        book.take(*opening())
        book.close("cma", "2024-25-Q1")
        with running("serve", "--port", port, home=home), Redis.from_url(socket_url(home / "broker")) as redis:
            eventually(lambda: _ready(f"http://127.0.0.1:{port}"))
            yield Served(f"http://127.0.0.1:{port}", Site(book), redis)


def _ready(address):
    try:
        return httpx.get(f"{address}/readyz", trust_env=False).is_success
    except httpx.TransportError:
        return False


@pytest.fixture
def page(browser, served):
    """Fails the test on a script error, a dialog, a breach of the security policy or a request to another host."""
    faults = []
    with browser.new_context(base_url=served.address) as context:
        context.set_default_timeout(_PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda message: "Security Policy" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(served.address) or faults.append(request.url))
        yield page
    assert faults == []


def sign_in(page, token):
    page.goto("/")
    page.get_by_label("Token").fill(token)
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Live")).to_be_visible()


def tab_to(page, target):
    for _ in range(60):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail("the keyboard never reached it")


def test_by_keyboard_an_analyst_sees_an_event_raise_a_liability_asks_why_and_downloads_the_invoice(page, served):
    sign_in(page, served.site.token("operator"))
    row = page.get_by_role("row").filter(has_text=HOSTILE_NAME)
    expect(row.locator("[data-name='After caps']")).to_have_text("£10.00")
    tab_to(page, row.get_by_role("link"))

    send(served.redis, [late := late_read(HOSTILE, "M4", "2024-06-10")])
    expect(row.locator("[data-name='After caps']")).to_have_text("£20.00")

    page.keyboard.press("Enter")  # The row has moved to the top, and its link still has the focus.
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE_NAME)
    assert page.title() == f"{HOSTILE_NAME} · Chargebook"
    tab_to(page, page.locator("summary").filter(has_text="10 Jun 2024"))
    page.keyboard.press("Enter")
    expect(page.locator("details[open]")).to_contain_text(f"(event {late['id']})")
    expect(page.locator("details[open]")).to_contain_text(f"R9A  £10.00  {HOSTILE} to CMA")

    tab_to(page, page.get_by_role("link", name="Download CMA-000001 as PDF"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "CMA-000001.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert page.locator("main script, main img").count() == 0
    assert page.evaluate("document.cookie") == ""


def test_a_page_says_when_it_is_cut_off_and_signs_out_when_its_token_is_revoked(page, served):
    sign_in(page, served.site.token("party", "LP1", name="leaver"))
    page.context.set_offline(True)
    expect(page.get_by_role("button", name="No answer since")).to_be_visible()
    tokens.revoke(served.site.book.ledger, "leaver")
    page.context.set_offline(False)
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_no_page_is_wider_than_a_phone(page, served):
    served.site.book.offer(meter("M" * 100, treatment=None, note="N" * 300))
    page.set_viewport_size({"width": 320, "height": 640})
    sign_in(page, served.site.token("operator"))
    menu = page.locator("nav a").evaluate_all("links => links.map(link => link.href)")
    assert len(menu) > 5
    for address in (*menu, "/party?id=LP1", "/documents/CMA-000001"):
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") == 320, address
