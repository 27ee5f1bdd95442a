"""Take the README's screenshot from the real pages. `make screenshot` runs this."""

import io
import sys
import tempfile

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from benchmarks.server import Server
from tests.browser.driving import draw, launch
from tests.support import line_of, written

_HAND = {"cursive": 1, "joins": 0.97, "slant": 0.25, "gap": 0.08, "haste": 0.4, "x_height": 0.5}


def shot(page, selector):
    page.wait_for_load_state("networkidle")
    return Image.open(io.BytesIO(page.locator(selector).screenshot(animations="disabled")))


with (
    tempfile.TemporaryDirectory() as folder,
    Server(folder) as server,
    sync_playwright() as playwright,
):
    page = launch(playwright).new_page(viewport={"width": 860, "height": 620})
    page.goto(f"{server.url}/write")
    draw(page, line_of("Meet me at the", 3, **_HAND), fill=0.8)
    page.click("#accept")
    expect(page.locator("#text")).to_have_value("Meet me at the")
    draw(page, line_of("harbour before seven", 1, **_HAND), fill=0.9)
    expect(page.locator("#reading")).to_have_text("harbour before seven")
    writing = shot(page, ".write").crop((0, 0, 820, 590))
    page.set_viewport_size({"width": 1250, "height": 810})
    page.goto(server.url)
    draw(page, written("H", seed=2))
    expect(page.locator(".marker")).to_have_text("Winner: H")
    page.locator(".legend").evaluate("(legend) => legend.hidden = true")
    page.locator("#atlas").evaluate("(card) => card.style.alignSelf = 'start'")
    atlas = shot(page, "#atlas")
    both = Image.new("RGB", (1280, 622), writing.getpixel((0, 0)))
    both.paste(writing, (20, 16))
    both.paste(atlas, (866, (both.height - atlas.height) // 2))
    both.save(sys.argv[1], optimize=True)
