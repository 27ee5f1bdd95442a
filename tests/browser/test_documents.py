import base64
import io
import re
from pathlib import Path
from random import Random

import pytest
from playwright.sync_api import expect
from pypdf import PdfWriter

import glyphmap
from benchmarks import paper
from tests.browser.driving import PHONE, assert_accessible, press
from tests.browser.test_hands import LEARNING, lines
from tests.formats.output import pdfs
from tests.reading.hand.test_learning import ROWS, picture_of
from tests.support import CASES, ODD_LINES, UNTAUGHT_LINE, in_odd_hand, line_of

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files)
    dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
NOTE = picture_of(*map(line_of, ROWS))


def drop(page, files):
    page.evaluate(DROP, [(name, base64.b64encode(data).decode()) for name, data in files.items()])
    all_read(page)


def all_read(page):
    expect(page.locator("#state")).to_have_attribute("data-state", "done", **LEARNING)


def shows(page, rows, **options):
    expect(page.locator("#transcript li")).to_have_text(rows, **options)


def confirm(page, text):
    page.fill("#line-text", text)
    page.press("#line-text", "Enter")


def selected_in(page):
    return page.locator("#line-text").evaluate(
        "f => f.value.slice(f.selectionStart, f.selectionEnd)"
    )


def downloaded(page, kind):
    with page.expect_download(**LEARNING) as download:
        page.click(f"#download-{kind}")
    return Path(download.value.path()).read_bytes()


def test_three_real_pages_go_from_the_drop_to_a_pdf_with_a_correction_and_a_reload(
    visit, corpus_folder
):
    scans = [scan.glyph for scan in paper.load(corpus_folder, "en-pages-test")[:3]]
    page = visit("/documents")
    drop(page, {f"{n}.png": scan for n, scan in enumerate(scans)})
    wanted = []
    for text in (glyphmap.read(glyphmap.load(), scan) for scan in scans):
        wanted.append((text.pages[0][2], [(word.text, word.box) for word in text.words]))
    confirm(page, "Żółw⌂ " + page.input_value("#line-text").partition(" ")[2])
    wanted[0][1][0] = ("Żółw⌂", wanted[0][1][0][1])
    expect(page.locator("#state")).to_contain_text("1 of")
    page.wait_for_load_state("networkidle")
    page.reload()
    all_read(page)
    pdfs.assert_words_lie_in_their_boxes(downloaded(page, "pdf"), wanted)
    texts = downloaded(page, "text").decode().split("\f")
    assert [text.split() for text in texts] == [[word for word, _ in words] for _, words in wanted]


def test_confirmed_lines_teach_and_only_untouched_lines_are_read_again(visit):
    page = visit("/documents")
    later = picture_of(in_odd_hand(UNTAUGHT_LINE, 9), in_odd_hand("a hard task", 4))
    drop(page, {"a.png": picture_of(*map(in_odd_hand, ODD_LINES)), "b.png": later})
    page.locator("#rail button").last.click()
    page.locator("#transcript button").last.click()
    page.fill("#line-text", "typed <b>, not confirmed")
    untaught = page.locator("#transcript li").first.inner_text().split()
    assert untaught != UNTAUGHT_LINE.split()
    page.locator("#rail button").first.click()
    for text in ODD_LINES:
        confirm(page, text)
    page.locator("#rail button").last.click()
    shows(page, [UNTAUGHT_LINE, "typed <b>, not confirmed"], **LEARNING)
    changed = page.locator("#transcript ins").all_inner_texts()
    assert changed == [word for word in UNTAUGHT_LINE.split() if word not in untaught]
    page.get_by_role("button", name=f"Your hand has changed {len(changed)} word").click()
    assert selected_in(page) == changed[0]
    assert page.locator("#alternatives bdi").first.inner_text() in untaught
    assert lines(page) == list(ODD_LINES)


def test_proofreading_reads_nothing_again_and_goes_on_where_teaching_is_off_or_refused(
    visit, serve
):
    page = visit(f"{serve(max_workspace_bytes=100, workers=1).url}/documents")
    drop(page, {"a.png": NOTE})
    confirm(page, "The first of these lines")
    expect(page.locator("#untaught")).to_contain_text("a workspace may hold")
    page.get_by_label("Learn my hand").uncheck()
    with page.expect_response("**/lines/*"):
        confirm(page, "Second")
    shows(page, ["The first of these lines", "Second", ROWS[2]])
    [document] = page.request.get(page.url.replace("documents", "api/v1/documents")).json()[
        "documents"
    ]
    assert document["state"] == "done"


@pytest.mark.parametrize("options", [{}, PHONE], ids=["desk", "phone"])
def test_keys_lead_from_doubt_to_doubt_and_through_a_words_readings(visit, options):
    page = visit("/documents", **options)
    assert_accessible(page)
    drop(page, {"a.png": picture_of(line_of(ROWS[0]), *map(in_odd_hand, ODD_LINES))})
    doubtful = page.locator("#transcript .unsure").all_inner_texts()
    for word in doubtful[:2]:
        page.press("#line-text", "Tab")
        assert selected_in(page) == word
    other = page.locator("#alternatives button").first.inner_text()
    page.press("#line-text", "Alt+ArrowDown")
    assert selected_in(page) == other
    expect(page.locator("#transcript [aria-current]")).to_contain_text(other)
    assert_accessible(page)
    page.locator("#transcript button").last.click()
    expect(page.locator("#line-text")).to_be_in_viewport(ratio=1)


def test_a_removed_line_stays_away_and_a_dragged_box_adds_one(visit):
    page = visit("/documents")
    drop(page, {"a.png": NOTE})
    page.press("#line-text", "ArrowDown")
    box = page.locator("#sheet .in-hand").bounding_box()
    press(page, "Remove the line")
    shows(page, [ROWS[0], ROWS[2]])
    page.select_option("#language", "none")
    expect(page.locator("#state")).to_contain_text("again")
    expect(page.locator("#state")).to_contain_text("0 of 2 lines")
    page.mouse.move(box["x"] - 5, box["y"] - 3)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + 5, box["y"] + box["height"] + 3)
    page.mouse.up()
    shows(page, list(ROWS))


def test_what_was_left_out_is_shown_and_a_press_or_the_keys_read_it_after_all(visit):
    page = visit("/documents")
    drop(page, {"a.png": (CASES / "notes" / "struck-once.png").read_bytes()})
    shows(page, ["meet on Friday"])
    expect(page.locator("#left-out")).to_contain_text("1 crossed-out word")
    page.click("#left-out summary")
    expect(page.get_by_title("Read this crossed-out word").locator("image")).to_have_count(1)
    page.locator("#sheet .left-out").first.click(force=True)
    expect(page.locator("#transcript li")).to_have_text(re.compile(r"meet on \S+ Friday"))
    expect(page.locator("#toast")).to_contain_text("added to its line")
    assert selected_in(page) == page.input_value("#line-text").split()[2]
    press(page, "Undo")
    shows(page, ["meet on Friday"])
    page.press("#line-text", "Escape")
    for key in ("Shift+Tab",) * 3 + ("Enter",):
        page.keyboard.press(key)
    expect(page.locator("#transcript li")).to_have_text(re.compile(r"meet on \S+ Friday"))


def test_a_french_page_that_is_read_as_english_offers_its_language(visit):
    page = visit("/documents")
    rows = ("Le chat est dans la maison", "et nous partons avec les enfants", "pour la journée")
    drop(page, {"a.png": picture_of(*map(line_of, rows)), "b.png": NOTE})
    page.locator("#rail button").last.click()
    expect(page.locator("#language-hint")).to_be_hidden()
    page.locator("#rail button").first.click()
    page.click("#language-hint button")
    expect(page.locator("#language")).to_have_value("fr")
    expect(page.locator("#transcript")).to_contain_text("journée")
    expect(page.locator("#language-hint")).to_be_hidden()


def test_scraps_of_ruling_are_not_offered_as_drawings(visit, corpus_folder):
    scan = paper.load(corpus_folder, "en-pages-train")[0].glyph
    page = visit("/documents")
    drop(page, {"a.png": scan})
    expect(page.locator("#sheet .in-hand")).to_be_visible()
    expect(page.locator("#left-out")).to_be_hidden()


def test_pages_are_moved_turned_removed_and_searched_and_a_bad_file_is_named(visit, complaints):
    page = visit("/documents")
    files = {"<i>two.pdf": (CASES / "two-pages.pdf").read_bytes(), "bad.txt": b"only text"}
    drop(page, files | {"note.xopp": (CASES / "note.xopp").read_bytes(), "a.png": NOTE})
    expect(page.locator("#faults")).to_contain_text("bad.txt: this is not a picture")
    complaints.clear()
    expect(page.locator("#page-name")).to_have_text("<i>two.pdf, page 1")
    page.locator("#rail [tabindex='0']").press("ArrowDown")
    expect(page.locator("#page-name")).to_have_text("<i>two.pdf, page 2")
    page.keyboard.press("ArrowUp")
    press(page, "Move down in the document")
    page.fill("#search", "hÄrb")
    page.press("#search", "Enter")
    expect(page.locator("#line-text")).to_have_value("HARBOR")
    page.fill("#search", "")
    confirm(page, "Harbour")
    expect(page.locator("#page-name")).to_have_text("a.png")
    press(page, "Discard the page")
    expect(page.locator("#toast")).to_contain_text("is discarded")
    page.get_by_title("note.xopp").click()
    press(page, "Rotate the page")
    expect(page.locator("#toast")).to_contain_text("is rotated")
    assert downloaded(page, "text") == b"482536\n\f\nFRESH BREAD\n\f\nHarbour\n"
    assert pdfs.sizes_of(downloaded(page, "pdf"))[2] == (800, 2000)


def test_turning_a_page_that_was_read_well_keeps_its_text(visit):
    page = visit("/documents")
    drop(page, {"a.png": NOTE})
    press(page, "Rotate the page")
    expect(page.locator("#state")).to_contain_text("again")
    expect(page.locator("#state")).to_contain_text("0 of 3 lines")
    shows(page, list(ROWS))
    page.fill("#search", f"{ROWS[0].split()[-1]} {ROWS[1].split()[0]}")
    expect(page.locator("#found")).to_have_text("1 line on 1 page")
    press(page, "Undo")
    expect(page.locator("#sheet svg > g")).to_have_attribute("transform", "rotate(0)")


def test_the_words_of_a_large_pdf_are_saved_in_the_places_where_they_were_read(visit):
    writer = PdfWriter(clone_from=CASES / "two-pages.pdf")
    writer.add_attachment("ballast", Random(0).randbytes(2_100_000))
    writer.write(large := io.BytesIO())
    page = visit("/documents")
    drop(page, {"large.pdf": large.getvalue()})
    text = glyphmap.read(glyphmap.load(), large.getvalue())
    wanted = [
        (box[2], [(word.text, word.box) for word in line.words])
        for box, line in zip(text.pages, text.lines, strict=True)
    ]
    pdfs.assert_words_lie_in_their_boxes(downloaded(page, "pdf"), wanted)


def test_a_correction_replaces_a_pdfs_old_reading_unless_that_is_to_be_kept(visit):
    page = visit("/documents")
    page.uncheck("#learn-hand")
    drop(page, {"old.pdf": (CASES / "pages/stale-layer.pdf").read_bytes()})
    confirm(page, "FLESH")
    assert [text for text, _ in pdfs.by_poppler(downloaded(page, "pdf"))[0]] == ["FLESH"]
    expect(page.get_by_text("old.pdf: Replaced the old invisible text")).to_be_visible()
    page.check("#keep-invisible-text")
    assert pdfs.by_poppler(downloaded(page, "pdf"))[0][0][0] == "xqzv"
