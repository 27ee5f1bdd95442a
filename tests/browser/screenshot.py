"""Take the README's pictures from the real pages. `make screenshot` runs this."""

import io
import sys
import tempfile
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from benchmarks.server import Server
from glyphmap.scribe.hand import Hand
from glyphmap.scribe.line import write_line
from glyphmap.scribe.sentences import SENTENCES
from tests.browser.driving import draw, launch, press
from tests.browser.examples import NOTE
from tests.support import written

_HASTY_WRITER = 7  # a seed


def save(page, name):
    page.mouse.move(0, 0)
    page.wait_for_timeout(500)
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    picture.save(Path(sys.argv[1], f"{name}.webp"), quality=88, method=6)


def in_own_hand(text):
    return write_line(text, Hand.any(Random(_HASTY_WRITER)), Random(text)).drawing.to_lists()


expect.set_options(timeout=300_000)
with (
    tempfile.TemporaryDirectory() as folder,
    Server(folder) as server,
    sync_playwright() as playwright,
):
    page = launch(playwright).new_page(base_url=server.url, viewport={"width": 1366, "height": 768})
    page.goto("/")
    draw(page, written("R", seed=2), fill=0.5)
    expect(page.locator(".marker")).to_have_text("Winner: R")
    save(page, "map")

    page.set_viewport_size({"width": 1160, "height": 790})
    page.goto("/documents")
    press(page, "Try an example")
    expect(page.locator("#state")).to_have_attribute("data-state", "done")
    for text in NOTE[:2]:
        page.fill("#line-text", text)
        page.press("#line-text", "Enter")
    save(page, "proofreading")

    *taught, last = SENTENCES["en"]
    for text in taught:
        page.request.post("/api/v1/lines", data={"text": text, "strokes": in_own_hand(text)})
    page.goto("/write")
    expect(page.locator("#hand")).to_have_attribute("data-state", "learned")
    draw(page, list(map(np.array, in_own_hand(last))), fill=0.85)
    expect(page.locator("#reading button").last).to_have_text(last.split()[-1])
    save(page, "hand")
