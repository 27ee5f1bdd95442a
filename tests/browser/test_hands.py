import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driving import assert_accessible, draw, press, upload
from tests.browser.test_writing import choose, holds, reads
from tests.formats.own.test_models import FIXTURES
from tests.reading.hand.test_learning import ROWS, picture_of
from tests.support import ODD_LINES, UNTAUGHT_LINE, in_odd_hand, line_of, page_of

LEARNING = {"timeout": 300_000}


def write(page, strokes):
    """With fewer points, since each is a message to the browser. Waits for the last reading."""
    draw(page, [np.vstack([stroke[:-1:2], stroke[-1:]]) for stroke in strokes], fill=0.7)
    page.wait_for_timeout(300)
    page.wait_for_load_state("networkidle")


def correct(page, text):
    words = page.locator("#reading button")
    expect(words).to_have_count(len(text.split()))
    for place, word in enumerate(text.split()):
        words.nth(place).click()
        page.fill("#word", word)
        press(page, "Correct")
    reads(page, text)


def lines(page):
    return [line["text"] for line in page.request.get("/api/v1/lines").json()["lines"]]


def hand_is(page, state):
    expect(page.locator("#hand")).to_have_attribute("data-state", state, **LEARNING)


def test_corrected_lines_teach_the_hand_and_a_later_line_reads_better(visit):
    page = visit("/write")
    for text in ODD_LINES[:3]:
        write(page, in_odd_hand(text))
        correct(page, text)
        page.click("#accept")
        expect(page.locator("#toast")).to_contain_text("Taught it 1 line")
        press(page, "Dismiss")
    hand_is(page, "learned")
    write(page, in_odd_hand(UNTAUGHT_LINE, 9))
    reads(page, UNTAUGHT_LINE)
    press(page, "Read without my hand")
    expect(page.locator("#reading")).not_to_have_text(UNTAUGHT_LINE)
    press(page, "Use my hand")
    reads(page, UNTAUGHT_LINE)
    assert lines(page) == list(ODD_LINES[:3])


def test_only_a_corrected_line_is_taught_and_undo_or_the_switch_keeps_it_out(visit):
    page = visit("/write")
    draw(page, page_of("OK", "BOX"))
    reads(page, "OK\nBOX")
    choose(page, "BOX")
    page.fill("#word", "BOY")
    press(page, "Correct")
    page.click("#accept")
    expect(page.locator("#toast")).to_contain_text("Taught it 1 line")
    assert lines(page) == ["BOY"]
    page.click("#undo")
    expect(page.locator("#toast")).to_contain_text("forgotten")
    reads(page, "OK\nBOY")
    page.get_by_label("Learn my hand").uncheck()
    page.click("#accept")
    holds(page, "OK\nBOY")
    page.reload()
    expect(page.get_by_label("Learn my hand")).not_to_be_checked()
    assert lines(page) == []


def test_a_line_corrected_on_a_photo_is_taught_and_can_be_mended_and_deleted(visit):
    page = visit("/documents")
    upload(page, "#files", picture_of(*map(line_of, ROWS)))
    page.locator("#transcript").get_by_text("common").click()
    page.fill("#line-text", "has nothing in Common")
    press(page, "Confirm")
    page.get_by_role("link", name="See the lines").click()
    field = page.get_by_label("What the line says")
    expect(field).to_have_value("has nothing in Common")
    field.fill("<b>x</b> 12345 zzz qqq")
    field.press("Enter")
    expect(page.get_by_text("Doubtful: the ink")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Delete the line").click()
    expect(field).to_have_count(0)
    page.locator("#toast").get_by_text("Undo").click()
    expect(field).to_have_value("<b>x</b> 12345 zzz qqq")


def test_slices_of_joined_letters_are_not_offered_to_the_map(visit):
    page = visit("/write")
    write(page, line_of("moon", cursive=1, joins=1))
    page.locator("#reading button").click()
    expect(page.locator("#teaches-line")).to_be_visible()
    expect(page.locator("#symbol-lesson")).to_be_hidden()


def test_sentences_are_offered_in_the_language_or_typed_and_then_learned(visit):
    page = visit("/sentences", locale="de")
    expect(page.locator("#sentence")).to_have_value("Der Fuchs schläft im Gras.")
    assert_accessible(page)
    page.select_option("#language", "pl")
    expect(page.locator("#instruction")).to_contain_text("Type a sentence")
    for text in ("do domu", "mały kot"):
        page.fill("#sentence", text)
        write(page, line_of(text))
        page.click("#next")
        expect(page.locator("#sentence")).to_have_value("")
    page.click("#redo")
    expect(page.locator("#sentence")).to_have_value("mały kot")
    page.click("#finish")
    hand_is(page, "learned")
    assert lines(page) == ["do domu"]


def test_the_page_asks_before_it_replaces_an_imported_hand(visit):
    page = visit("/keep")
    upload(page, "#files", (FIXTURES / "model-2.npz").read_bytes())
    expect(page.locator("#report")).to_contain_text("Its hand")
    for text in ODD_LINES[:3]:
        page.request.post("/api/v1/lines", data={"text": text, "strokes": line_of(text)})
    page.goto("/samples")
    press(page, "Learn now")
    press(page, "Cancel")
    assert page.request.get("/api/v1/adaptation").json()["state"] == "idle"
    press(page, "Learn now")
    press(page, "Replace")
    expect(page.locator("#hand")).to_contain_text("knows your hand from 3 lines", **LEARNING)


@pytest.mark.parametrize("width", [800, 1280, 1920])
def test_the_name_stays_on_one_line_beside_the_links(visit, width):
    page = visit("/sentences", viewport={"width": width, "height": 800})
    assert page.locator(".brand").bounding_box()["height"] < 50
    assert page.evaluate("document.documentElement.scrollWidth") <= width
