from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.server import Server
from tests.browser.driving import launch

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Tests share it, since each of their browsers has a workspace of its own."""
    with Server(
        tmp_path_factory.mktemp("server"), workers=2, rate_workspaces="9999/hour"
    ) as shared:
        yield shared


@pytest.fixture
def complaints():
    """What reached the console or left for another host. A test that expects some clears it."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def visit(browser, server, complaints):
    """Opens a page in a browser of its own."""

    def note_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            complaints.append(request.url)

    with ExitStack() as stack:

        def open_page(path="/", **options):
            context = stack.enter_context(browser.new_context(base_url=server.url, **options))
            page = context.new_page()
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            page.on("request", note_request)
            page.goto(path)
            return page

        yield open_page
