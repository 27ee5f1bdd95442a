"""Start the system's Chromium, and draw as a person would."""

import os

import numpy as np
from axe_playwright_python.sync_playwright import Axe

from tests.support import program

DEVICES = ("mouse", "pen", "touch")
PHONE = {
    "viewport": {"width": 375, "height": 667},
    "device_scale_factor": 3,
    "has_touch": True,
    "is_mobile": True,
}


def launch(playwright):
    path = os.environ.get("GLYPHMAP_TEST_CHROMIUM") or program(
        "chromium", "chromium-browser", "google-chrome"
    )
    return playwright.chromium.launch(executable_path=path)


def on_screen(page, strokes, pad="#pad", fill=0.6):
    """The strokes in the middle of the pad, in the page's pixels."""
    page.wait_for_load_state()  # after a link, the page's scripts may not have run yet
    page.locator(pad).scroll_into_view_if_needed()
    box = page.locator(pad).bounding_box()
    corner, size = np.array([[box["x"], box["y"]], [box["width"], box["height"]]])
    points = np.concatenate(strokes)
    scale = fill * (size / np.maximum(np.ptp(points, axis=0), 1)).min()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return [((stroke - middle) * scale + corner + size / 2).tolist() for stroke in strokes]


def trace(page, strokes, device="mouse"):
    if device != "mouse":
        session = page.context.new_cdp_session(page)
        for stroke in strokes:
            (_with_pen if device == "pen" else _with_finger)(session, stroke)
        return
    for first, *rest in strokes:
        page.mouse.move(*first)
        page.mouse.down()
        for point in rest:
            page.mouse.move(*point)
        page.mouse.up()


def _with_pen(session, stroke):
    kinds = ["Pressed", *["Moved"] * (len(stroke) - 1), "Released"]
    for kind, (x, y) in zip(kinds, [*stroke, stroke[-1]], strict=True):
        event = {"type": f"mouse{kind}", "x": x, "y": y, "button": "left", "pointerType": "pen"}
        session.send("Input.dispatchMouseEvent", event)


def _with_finger(session, stroke):
    for number, point in enumerate(stroke):
        touch(session, "Move" if number else "Start", point)
    touch(session, "End")


def touch(session, kind, *points):
    fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(points)]
    session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})


def draw(page, strokes, device="mouse", **placing):
    trace(page, on_screen(page, strokes, **placing), device)


def upload(page, selector, data, name="file"):
    page.set_input_files(
        selector, {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def assert_accessible(page, part=None):
    page.wait_for_load_state("networkidle")
    # Axe would fetch the style sheets itself, which the page's policy rightly forbids.
    violations = Axe().run(page, part, options={"preload": False}).response["violations"]
    assert not violations, [(page.url, one["id"], one["nodes"][0]["html"]) for one in violations]
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], (
        page.url
    )
