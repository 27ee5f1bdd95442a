"""Documents on the server: several of them, other tabs and devices, outages, and moving in."""

import json
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.pictures import render, saved
from benchmarks.server import wait_for
from tests.browser.driving import PHONE, assert_accessible, press, upload
from tests.browser.test_documents import (
    NOTE,
    all_read,
    confirm,
    downloaded,
    drop,
    selected_in,
    shows,
)
from tests.formats.output import pdfs
from tests.formats.own.test_models import FIXTURES
from tests.reading.hand.test_learning import ROWS
from tests.support import page_of, text_of
from tests.web.documents.making import TWO_PAGES

BREAD = saved(render(page_of("FRESH BREAD")))
OLD_STACK = json.loads((FIXTURES / "browser-stack.json").read_text("utf-8"))
"""As the last release that kept one left it in IndexedDB."""
OLD_TEXT = "482536\n\f\nŻółw, confirmed\ntyped, not confirmed\n\f\nFRESH BREAD\n".encode()
LEAVE_STACK = """({ pages, files }) => new Promise((resolve) => {
  const request = indexedDB.open("glyphmap / documents", 1);
  request.onupgradeneeded = () => {
    const records = request.result.createObjectStore("pages", { keyPath: "id" });
    const blobs = request.result.createObjectStore("files");
    const workspace = document.querySelector("#menu").dataset.shown;
    for (const page of pages) records.put({ ...page, workspace });
    for (const [key, data] of Object.entries(files))
      blobs.put(new Blob([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))]), key);
  };
  request.onsuccess = () => resolve(request.result.close());
})"""


def begin(visit, files, **options):
    page = visit("/documents", **options)
    page.uncheck("#learn-hand")
    drop(page, files)
    return page


def stored_text(page):
    [last, *_] = page.request.get("/api/v1/documents").json()["documents"]
    return page.request.get(f"/api/v1/documents/{last['id']}/export").text().splitlines()


def another_tab(page):
    other = page.context.new_page()
    other.goto("/documents")
    all_read(other)
    return other


def choose(page, action):
    page.click("#shelf summary")
    page.locator("#shelf").get_by_role("button", name=action).click()


def test_pages_added_on_a_phone_are_proofread_and_saved_in_another_browser_with_a_key(visit):
    phone = visit("/documents", **PHONE)
    expect(phone.get_by_text("They are kept on this server")).to_be_visible()
    key = phone.request.post("/api/v1/keys", data={"scope": "full"}).json()["key"]
    phone.set_input_files(
        "#files",
        [
            {"name": f"{n}.png", "mimeType": "image/png", "buffer": x}
            for n, x in enumerate([NOTE, BREAD])
        ],
    )
    expect(phone.locator("#rail li")).to_have_count(2)
    phone.close()
    laptop = visit("/keep")
    laptop.request.post("/api/v1/session", data={"key": key})
    laptop.goto("/documents")
    all_read(laptop)
    confirm(laptop, "Corrected elsewhere")
    text = "\n".join(["Corrected elsewhere", *ROWS[1:], "\f", "FRESH BREAD\n"])
    assert downloaded(laptop, "text").decode() == text
    pages = pdfs.by_pdfium(downloaded(laptop, "pdf"))
    assert [word for words in pages for word, _ in words] == text.split()


def test_documents_are_named_searched_from_one_another_reopened_and_deleted(visit):
    page = begin(visit, {"first.png": NOTE})
    choose(page, "New document")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")
    drop(page, {"second.png": BREAD})
    choose(page, "Rename this document")
    page.get_by_label("Its name").fill("<b>Baking")
    press(page, "Rename")
    expect(page.locator("#document-name")).to_have_text("<b>Baking")
    page.keyboard.press("Control+K")
    page.keyboard.type("COMMO")
    expect(page.locator("#hits mark")).to_have_text("common")
    page.wait_for_function("() => document.querySelector('#hits img').naturalWidth > 20")
    assert_accessible(page)
    page.press("#search", "Enter")
    expect(page.locator("#line-text")).to_have_value(ROWS[1])
    expect(page.locator("#search")).to_be_focused()
    assert selected_in(page) == "common"
    page.click("#hits button")
    expect(page.locator("#line-text")).to_be_focused()
    assert selected_in(page) == "common"
    page.wait_for_load_state("networkidle")
    page.reload()
    expect(page.locator("#document-name")).to_have_text("first")
    expect(page.locator("#line-text")).to_have_value(ROWS[1])
    choose(page, "Delete this document")
    press(page, "Delete")
    shows(page, ["FRESH BREAD"])


def test_two_tabs_see_each_others_work_and_neither_overwrites_it_unasked(visit, complaints):
    page = begin(visit, {"a.png": NOTE})
    other = another_tab(page)
    other.locator("#transcript button").last.click()
    other.fill("#line-text", "from the other tab")
    page.fill("#line-text", "from this tab")
    for tab in (page, other):
        shows(tab, ["from this tab", ROWS[1], "from the other tab"])
    for choice, theirs, winner in (("Take the other", "one", "one"), ("Keep mine", "two", "mine")):
        page.route("**/api/**", lambda route: route.abort())
        page.locator("#transcript button").first.click()
        confirm(page, "mine")
        other.locator("#transcript button").first.click()
        with other.expect_response("**/lines/*"):
            confirm(other, theirs)
        page.unroute("**/api/**")
        expect(page.locator("#conflicts q")).to_have_text(["mine", theirs])
        assert stored_text(page)[0] == theirs
        press(page, choice)
        for tab in (page, other):
            expect(tab.locator("#transcript li").first).to_have_text(winner)
    complaints.clear()


def test_a_correction_made_while_the_server_is_away_is_kept_and_sent_later(
    visit, serve, complaints
):
    server = serve(workers=1)
    page = visit(f"{server.url}/documents")
    drop(page, {"a.png": NOTE})
    server.kill()
    confirm(page, "Made in the dark")
    page.fill("#line-text", "and this")
    expect(page.locator("#unsent")).to_contain_text("This page keeps 2 corrections")
    server.start()
    expect(page.locator("#unsent")).to_be_hidden()
    page.reload()
    shows(page, ["Made in the dark", "and this", ROWS[2]])
    complaints.clear()


def test_a_correction_outlasts_its_tab_and_a_lost_acknowledgement(visit, complaints):
    def lose_reply(route):
        route.fetch()
        route.abort()

    page = begin(visit, {"a.png": NOTE})
    page.route("**/lines/*", lose_reply, times=1)
    page.fill("#line-text", "stored, but")
    expect(page.locator("#unsent")).to_contain_text("1 correction")
    page.route("**/lines/*", lambda route: route.abort())
    page.fill("#line-text", "stored, but then changed")
    page.on("dialog", lambda leaving: leaving.accept())
    page.goto("/lesson")
    page.unroute("**/lines/*")
    page.goto("/documents")
    wait_for(lambda: stored_text(page)[0] == "stored, but then changed")
    expect(page.locator("#conflicts")).to_be_hidden()
    complaints.clear()


def test_each_workspace_has_its_own_documents_and_a_deleted_ones_turn_up_nowhere(visit):
    page = begin(visit, {"first.png": BREAD})
    first = page.get_attribute("#menu", "data-shown")
    page.goto("/lesson")
    page.request.post("/api/v1/workspaces", data={"name": "Another writer"})
    for _ in ("before", "after"):
        page.goto("/documents", wait_until="networkidle")
        expect(page.locator("#state")).to_have_attribute("data-state", "empty")
        page.request.delete("/api/v1/workspace", headers={"Glyphmap-Workspace": first})


def test_write_hands_files_over_and_leaving_keeps_them_for_a_key(visit):
    page = visit("/write")
    expect(page.get_by_text("is kept on this server")).to_be_visible()
    upload(page, "#picture", BREAD)
    shows(page, ["FRESH BREAD"])
    key = page.request.post("/api/v1/keys", data={"scope": "full"}).json()["key"]
    page.goto("/keep")
    page.click("#leave")
    press(page, "Leave")
    page.wait_for_url("**/")
    page.goto("/documents", wait_until="networkidle")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")
    page.request.post("/api/v1/session", data={"key": key})
    page.reload()
    shows(page, ["FRESH BREAD"])


def test_a_full_workspace_says_so_and_its_work_can_still_be_saved(visit, serve, complaints):
    page = visit(f"{serve(max_document_bytes=400_000, workers=1).url}/documents")
    drop(page, {"a.png": NOTE, "b.png": BREAD, "c.png": BREAD})
    expect(page.locator("#faults")).to_contain_text("b.png: a workspace may hold 0.4 MB")
    assert len(pdfs.by_poppler(downloaded(page, "pdf"))[0]) == len(" ".join(ROWS).split())
    press(page, "Discard the page")
    expect(page.locator("#state")).to_have_attribute("data-state", "empty")
    press(page, "Send them again")
    shows(page, ["FRESH BREAD"])
    complaints.clear()


def test_an_uninvited_visitor_reads_a_file_and_copies_its_text(visit, serve):
    url = serve(invite_only=True, workers=1).url
    page = visit(f"{url}/documents", permissions=["clipboard-read", "clipboard-write"])
    drop(page, {"a.png": BREAD})
    press(page, "Copy")
    assert page.evaluate("navigator.clipboard.readText()") == "FRESH BREAD"
    assert_accessible(page)
    page.goto(f"{url}/write")
    upload(page, "#picture", BREAD)
    expect(page.locator("#text")).to_have_value("FRESH BREAD")


def test_an_earlier_releases_stack_leaves_the_browser_only_once_it_has_moved_in(visit, complaints):
    page = visit("/documents")
    page.evaluate(LEAVE_STACK, OLD_STACK)
    page.reload()
    with page.expect_download() as download:
        press(page, "Save its text")
    assert Path(download.value.path()).read_bytes() == OLD_TEXT
    assert page.request.get("/api/v1/documents").json()["documents"] == []
    assert_accessible(page)
    page.route("**/documents/import", lambda route: route.abort(), times=1)
    page.click("#move-in")
    expect(page.locator("#toast")).to_contain_text("could not be reached")
    page.reload()
    page.click("#move-in")
    expect(page.locator("#toast")).to_contain_text("bad.txt: this is not a picture")
    all_read(page)
    read_again = text_of(TWO_PAGES).split("\f")[1].encode()  # since nobody had touched it
    assert downloaded(page, "text") == OLD_TEXT.replace(b"482536", read_again)
    expect(page.locator("#state")).to_have_text("3 pages. 1 of 4 lines confirmed.")
    expect(page.locator("#old-stack")).to_contain_text("“bad”, a stack of 1 page")
    press(page, "Delete it…")
    press(page, "Delete")
    expect(page.locator("#old-stack")).to_be_hidden()
    assert page.evaluate("indexedDB.databases()") == []
    complaints.clear()
