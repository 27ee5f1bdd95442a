from playwright.sync_api import expect

from benchmarks.pictures import render, saved
from tests.browser.driving import draw, press, upload
from tests.reading.test_pictures import CASES
from tests.support import line_of, page_of


def test_a_word_is_corrected_without_teaching_and_a_character_is_taught(visit):
    page = visit("/write", permissions=["clipboard-read", "clipboard-write"])
    draw(page, page_of("ROOM 205"))
    expect(page.locator("#text")).to_have_text("ROOM 205")
    page.wait_for_timeout(500)
    page.locator("#text span").first.click()
    page.fill("#word", "HALL")
    press(page, "Correct")
    expect(page.locator("#text")).to_have_text("HALL 205")
    assert page.request.get("/api/v1/samples").json()["total"] == 0
    page.locator("#text span").last.click()
    page.locator("#letters button").last.click()
    page.fill("#label", " ★ ")
    press(page, "Teach")
    expect(page.locator("#toast")).to_contain_text("★")
    press(page, "Copy")
    assert page.evaluate("navigator.clipboard.readText()") == "HALL 20★"
    assert page.request.get("/api/v1/samples?label=★").json()["total"] == 1


def test_the_language_starts_as_the_browsers_and_is_remembered(visit):
    page = visit("/write", locale="de-AT")
    draw(page, line_of("schöne Grüße"))
    expect(page.locator("#text")).to_have_text("schöne Grüße")
    page.select_option("#language", "fr")
    page.reload()
    expect(page.locator("#language")).to_have_value("fr")


def test_a_picture_shows_that_it_is_being_read_and_a_click_on_it_picks_a_word(visit):
    page = visit("/write")
    held = []
    page.route("**/read", lambda route: held.append(route), times=1)  # noqa: PLW0108
    upload(page, "#picture", saved(render(page_of("FRESH BREAD", "AND JAM"))))
    expect(page.locator("#working")).to_have_text("Reading…")
    page.wait_for_timeout(200)
    held[0].continue_()
    expect(page.locator("#text")).to_have_text("FRESH BREAD\nAND JAM")
    expect(page.locator("#working")).to_be_empty()
    box = page.locator("#pad").bounding_box()
    page.click("#pad", position={"x": 0.8 * box["width"], "y": 0.25 * box["height"]})
    expect(page.locator("#word")).to_have_value("BREAD")


def test_every_page_of_a_pdf_is_read_and_can_be_shown(visit):
    page = visit("/write")
    upload(page, "#picture", (CASES / "two-pages.pdf").read_bytes())
    expect(page.locator("#text")).to_have_text("FRESH BREAD 482536")
    page.select_option("#page", label="Page 2")
    page.click("#pad")
    expect(page.locator("#word")).to_have_value("482536")
