import numpy as np
import pytest
from playwright.sync_api import expect

import glyphmap
from benchmarks import corpus
from tests.browser.driving import DEVICES, PHONE, draw, on_screen, press, trace
from tests.support import line_of, page_of, text_of

PLACES = """() => [...document.querySelectorAll("button, input, select, textarea, summary,"
    + "canvas, nav a")]
  .filter((one) => one.checkVisibility() && !one.closest("#reading, #candidates"))
  .map((one) => [one.id || one.textContent, one.getBoundingClientRect().toJSON()])"""


def reads(page, text):
    expect(page.locator("#reading")).to_have_text(text)


def holds(page, text):
    expect(page.locator("#text")).to_have_value(text)


def choose(page, word):
    page.locator("#reading").get_by_text(word, exact=True).click()


def samples(page):
    return [one["label"] for one in page.request.get("/api/v1/samples").json()["samples"]]


@pytest.fixture
def two_padfuls(corpus_folder):
    """A test writer's line, parted between its words: each half's text and strokes."""
    line = next(
        line
        for line in corpus.load(corpus_folder, "lines-test")
        if len(line.label.split()) == 3 and text_of(line.glyph) == line.label
    )
    strokes = [np.vstack([s[:-1:2], s[-1:]]) for s in line.glyph.strokes]
    lefts = np.array([stroke[:, 0].min() for stroke in strokes])
    cut = glyphmap.read(glyphmap.load(), line.glyph).words[2].box[0]
    halves = [
        [s for s, left in zip(strokes, lefts, strict=True) if (left < cut) == first]
        for first in (True, False)
    ]
    return zip(line.label.rsplit(" ", 1), halves, strict=True)


@pytest.mark.parametrize("device", DEVICES)
def test_a_sentence_is_written_in_two_padfuls_corrected_edited_and_kept(visit, two_padfuls, device):
    page = visit("/write", has_touch=True)
    (start, start_ink), (end, end_ink) = two_padfuls
    draw(page, start_ink, device)
    reads(page, start)
    first, second = start.split()
    choose(page, first)
    page.fill("#word", "Right")
    press(page, "Correct")
    page.click("#accept")
    holds(page, f"Right {second}")
    draw(page, end_ink, device)
    page.click("#accept")  # before its reading has come
    holds(page, f"Right {second} {end}")
    page.locator("#text").press("End")
    page.keyboard.type(" <b>&")
    page.goto("/samples")
    page.goto("/write")
    page.reload()
    holds(page, f"Right {second} {end} <b>&")
    assert samples(page) == []


def test_the_keys_copy_and_download_work_and_undo_takes_back_each_step(visit):
    page = visit("/write", permissions=["clipboard-read", "clipboard-write"])
    page.fill("#text", "a👩‍🔬")
    press(page, "Backspace")
    draw(page, page_of("HI"))
    press(page, "New line")
    press(page, "Space")
    holds(page, "a HI\n ")
    press(page, "Copy")
    assert page.evaluate("navigator.clipboard.readText()") == "a HI\n "
    with page.expect_download() as download:
        press(page, "Download")
    assert download.value.path().read_text("utf-8") == "a HI\n "
    for text in ("a HI\n", "a HI", "a"):
        page.click("#undo")
        holds(page, text)
    reads(page, "HI")
    press(page, "Clear")
    page.click("#undo")
    reads(page, "HI")


def test_a_lesson_is_apart_from_a_correction_reads_the_rest_again_and_can_be_undone(visit):
    page = visit("/write")
    draw(page, page_of("2H5 7H4"))
    reads(page, "2H5 7H4")
    choose(page, "2H5")
    page.locator("#letters button").nth(1).click()
    page.fill("#label", " ★ ")
    press(page, "Teach")
    reads(page, "2★5 7★4")
    assert samples(page) == ["★"]
    page.locator("#toast").get_by_text("Undo").click()
    reads(page, "2H5 7H4")
    assert samples(page) == []


def test_a_corrected_word_joins_the_vocabulary_only_when_asked(visit):
    page = visit("/write")
    draw(page, line_of("ask Zoë"))
    expect(page.locator("#reading button")).to_have_count(2)
    page.wait_for_timeout(600)
    page.locator("#reading button").last.click()
    page.fill("#word", "Zoë,")
    page.get_by_label("Add it to my words").check()
    press(page, "Correct")
    page.get_by_text("My words", exact=False).first.click()
    expect(page.locator("#words .glyph")).to_have_text(["Zoë"])
    press(page, "Clear")
    draw(page, line_of("Zoë now", 1))
    reads(page, "Zoë now")
    press(page, "Remove Zoë")
    expect(page.locator("#reading")).not_to_contain_text("ë")


@pytest.mark.parametrize("way", ["scratching", "the tool", "the pen's end"])
def test_a_word_can_be_erased(visit, way):
    page = visit("/write")
    strokes = on_screen(page, page_of("GOOD BOX"))
    trace(page, strokes)
    reads(page, "GOOD BOX")
    last_word = np.concatenate(strokes[-len(page_of("BOX")) :])
    (left, top), (right, bottom) = last_word.min(axis=0), last_word.max(axis=0)
    zigzag = [[right if n % 2 else left, y] for n, y in enumerate(np.linspace(top, bottom, 7))]
    if way == "the tool":
        press(page, "Eraser")
    if way == "the pen's end":  # the protocol has no such button, so the real event is relabelled
        page.evaluate("""addEventListener("pointerdown",
            (event) => Object.defineProperty(event, "button", {value: 5}), true)""")
    trace(
        page,
        [
            zigzag
            if way == "scratching"
            else [[left, (top + bottom) / 2], [right, (top + bottom) / 2]]
        ],
        "pen",
    )
    reads(page, "GOOD")
    page.click("#undo")
    reads(page, "GOOD BOX")


def test_accepting_after_a_pause_is_off_until_chosen(visit):
    page = visit("/write")
    draw(page, page_of("HI"))
    page.wait_for_timeout(2600)
    holds(page, "")
    page.get_by_label("Accept after a pause").check()
    page.reload()
    draw(page, page_of("HI"))
    holds(page, "HI")


def test_ink_is_kept_if_accepting_fails(visit, complaints):
    page = visit("/write")
    page.route("**/read", lambda route: route.abort())
    draw(page, page_of("HI"))
    page.click("#accept")
    expect(page.locator("#toast")).to_contain_text("could not be reached")
    page.unroute("**/read")
    complaints.clear()
    page.click("#accept")
    holds(page, "HI")


@pytest.mark.parametrize(
    ("path", "shown"), [("/write", "#reading button"), ("/", "#candidates li")]
)
def test_on_a_phone_targets_are_large_and_stay_put_when_an_answer_arrives(visit, path, shown):
    page = visit(path, **PHONE)
    page.wait_for_load_state("networkidle")
    before = page.evaluate(PLACES)
    assert [name for name, box in before if min(box["width"], box["height"]) < 43.9] == []
    assert page.locator("#pad").bounding_box()["width"] == 375
    draw(page, page_of("HI" if path == "/write" else "H"), "touch")
    expect(page.locator(shown).first).to_be_visible()
    page.wait_for_load_state("networkidle")
    assert page.evaluate(PLACES) == before
    # In one step, since the answer to a later stroke replaces the element.
    box = page.evaluate("(s) => document.querySelector(s).getBoundingClientRect().toJSON()", shown)
    assert min(box["width"], box["height"]) >= 44


def test_the_language_starts_as_the_browsers_and_is_remembered(visit):
    page = visit("/write", locale="de-AT")
    draw(page, line_of("schöne Grüße"), fill=0.85)
    reads(page, "schöne Grüße")
    page.select_option("#language", "fr")
    page.reload()
    expect(page.locator("#language")).to_have_value("fr")


def test_undo_takes_back_a_word_of_this_tabs_typing_and_redo_brings_it_back(visit):
    page = visit("/write")
    page.locator("#text").press_sequentially("one two three")
    other = page.context.new_page()
    other.goto("/write")
    other.fill("#text", "zero one two three")
    other.fill("#text", "zero one two three four")
    holds(page, "zero one two three four")
    for text in ("zero one two  four", "zero one  four"):
        page.click("#undo")
        holds(page, text)
    for text in ("zero one two  four", "zero one two three four"):
        press(page, "Redo")
        holds(page, text)
    holds(other, "zero one two three four")


def test_accepting_can_be_undone_and_redone(visit):
    page = visit("/write")
    draw(page, page_of("HI"))
    page.click("#accept")
    holds(page, "HI")
    page.keyboard.press("Control+z")
    reads(page, "HI")
    page.keyboard.press("Control+Shift+z")
    holds(page, "HI")
    expect(page.locator("#reading button")).to_have_count(0)


def test_a_superseded_reading_is_aborted(visit):
    page = visit("/write")
    draw(page, page_of("HI"))
    reads(page, "HI")
    page.route("**/read", lambda _route: None)
    page.select_option("#language", "fr")
    with page.expect_event("requestfailed") as failed:
        page.select_option("#language", "de")
    assert failed.value.failure == "net::ERR_ABORTED"
    expect(page.locator("#toast")).to_be_empty()
