"""Start the system's Chromium, and draw as a person would."""

import os

import numpy as np

from tests.support import program


def launch(playwright):
    path = os.environ.get("GLYPHMAP_TEST_CHROMIUM") or program(
        "chromium", "chromium-browser", "google-chrome"
    )
    return playwright.chromium.launch(executable_path=path)


def on_screen(page, strokes, pad="#pad", fill=0.6):
    """The strokes in the middle of the pad, in the page's pixels."""
    page.locator(pad).scroll_into_view_if_needed()
    box = page.locator(pad).bounding_box()
    corner, size = np.array([[box["x"], box["y"]], [box["width"], box["height"]]])
    points = np.concatenate(strokes)
    scale = fill * (size / np.maximum(np.ptp(points, axis=0), 1)).min()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return [((stroke - middle) * scale + corner + size / 2).tolist() for stroke in strokes]


def trace(page, strokes):
    for first, *rest in strokes:
        page.mouse.move(*first)
        page.mouse.down()
        for point in rest:
            page.mouse.move(*point)
        page.mouse.up()


def draw(page, strokes, **placing):
    trace(page, on_screen(page, strokes, **placing))


def upload(page, selector, data, name="file"):
    page.set_input_files(
        selector, {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
