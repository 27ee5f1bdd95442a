"""Take the README's screenshot from the real page. `make screenshot` runs this."""

import sys
import tempfile

from playwright.sync_api import expect, sync_playwright

from benchmarks.server import Server
from tests.browser.driving import draw, launch
from tests.support import written

with (
    tempfile.TemporaryDirectory() as folder,
    Server(folder) as server,
    sync_playwright() as playwright,
):
    page = launch(playwright).new_page(viewport={"width": 1280, "height": 810})
    page.goto(server.url)
    draw(page, written("G", seed=2))
    expect(page.locator("#answer")).to_have_text("G")
    page.wait_for_load_state("networkidle")
    page.screenshot(path=sys.argv[1], animations="disabled")
