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
from benchmarks.pictures import render, saved
from tests.browser.driving import PHONE, assert_accessible, press, upload
from tests.browser.test_hands import LEARNING, lines
from tests.formats.output import pdfs
from tests.reading.hand.test_learning import ROWS, picture_of
from tests.support import CASES, ODD_LINES, UNTAUGHT_LINE, in_odd_hand, line_of, page_of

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
    visit, serve, complaints
):
    page = visit(f"{serve(invite_only=True).url}/documents")
    drop(page, {"a.png": NOTE})
    page.on("request", lambda request: "/read" in request.url and complaints.append("read again"))
    confirm(page, "The first of these lines")
    expect(page.locator("#untaught")).to_contain_text("only invited people")
    assert ["403" in complaint for complaint in complaints] == [True]
    complaints.clear()
    page.get_by_label("Learn my hand").uncheck()
    confirm(page, "Second")
    shows(page, ["The first of these lines", "Second", ROWS[2]])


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
    with page.expect_response("**/read*"):
        page.select_option("#language", "none")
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
    press(page, "Move down in the stack")
    page.fill("#search", "hÄrb")
    page.press("#search", "Enter")
    expect(page.locator("#line-text")).to_have_value("HARBOR")
    page.fill("#search", "")
    confirm(page, "Harbour")
    press(page, "Discard the page")
    page.get_by_title("note.xopp").click()
    press(page, "Rotate the page")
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


def test_two_tabs_lose_none_of_each_others_corrections(visit):
    page = visit("/documents")
    drop(page, {"a.png": NOTE})
    other = page.context.new_page()
    other.goto("/documents")
    other.locator("#transcript button").last.click()
    other.fill("#line-text", "from the other tab")
    page.fill("#line-text", "from this tab")
    for tab in (page, other):
        shows(tab, ["from this tab", ROWS[1], "from the other tab"])


def test_each_workspace_has_its_own_stack_and_a_deleted_ones_is_not_lost(visit):
    page = visit("/documents")
    drop(page, {"first.png": NOTE})
    confirm(page, "Corrected")
    first = page.get_attribute("#menu", "data-shown")
    page.request.post("/api/v1/workspaces", data={"name": "Another writer"})
    page.goto("/documents", wait_until="networkidle")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")
    drop(page, {"second.png": NOTE})
    press(page, "Clear the stack")
    press(page, "Clear")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")
    page.request.delete("/api/v1/workspace", headers={"Glyphmap-Workspace": first})
    page.goto("/documents")
    expect(page.locator("#rail button")).to_have_count(1)
    shows(page, ["Corrected", *ROWS[1:]])


def test_write_hands_files_over_and_leaving_the_workspace_clears_them(visit):
    page = visit("/write")
    upload(page, "#picture", saved(render(page_of("FRESH BREAD"))))
    shows(page, ["FRESH BREAD"])
    page.goto("/keep")
    page.click("#leave")
    press(page, "Leave")
    page.wait_for_url("**/")
    page.goto("/documents", wait_until="networkidle")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")


def test_a_browser_without_room_says_so_and_the_work_can_still_be_saved(visit, server):
    page = visit("/write")
    quota = {"origin": server.url, "quotaSize": 2000}
    page.context.new_cdp_session(page).send("Storage.overrideQuotaForOrigin", quota)
    page.goto("/documents", wait_until="networkidle")
    drop(page, {"a.png": NOTE})
    expect(page.locator("#at-risk")).to_be_visible()
    assert len(pdfs.by_poppler(downloaded(page, "pdf"))[0]) == len(" ".join(ROWS).split())


def test_a_large_files_pages_are_read_from_their_copies_in_the_same_places(visit):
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
