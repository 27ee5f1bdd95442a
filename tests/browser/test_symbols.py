"""Workspaces of one's own symbols: gestures, contributors, and a map that runs without us."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import glyphmap
from benchmarks import scripts
from glyphmap.formats.own import script, workspace_file
from glyphmap.formats.shared.contents import KeptModel
from tests.browser.driving import PHONE, assert_accessible, draw, press
from tests.browser.test_drawing import answers, teach
from tests.support import GESTURES, HOUSE, LETTER_L, alphabet, wobbled

RIGHT, LEFT = (GESTURES[0][n].glyph.to_lists() for n in (0, 3))


def from_menu(page, name):
    page.click("#menu summary")
    page.locator("#menu").get_by_text(name, exact=True).click()


def make_workspace(page, name):
    from_menu(page, "New workspace…")
    page.keyboard.type(name)
    page.get_by_label("With nothing").check()
    press(page, "Make it")
    expect(page.locator("#workspace-name")).to_have_text(name)


def labels(page):
    page.get_by_role("link", name="Teach", exact=True).click()
    page.get_by_role("link", name="Samples", exact=True).click()
    return expect(page.locator(".group h2"))


def test_gestures_in_a_blank_workspace_answer_at_once_and_go_into_a_page_of_their_own(
    visit, tmp_path, complaints
):
    page = visit()
    make_workspace(page, "Größe <b>")
    page.goto("/", wait_until="networkidle")
    for label, strokes in (("swipe-right", RIGHT), ("swipe-left", LEFT), ("back", LEFT)):
        draw(page, strokes)
        teach(page, label)
    expect(page.locator("#reason")).to_contain_text("were taught so alike")
    draw(page, wobbled(RIGHT))
    answers(page, "swipe-right")
    expect(page.get_by_text("The pen's way")).to_be_visible()
    expect(page.locator("#answering")).to_be_hidden()
    assert_accessible(page)
    from_menu(page, "Use it on your own site")
    expect(page.locator("#snippet")).to_contain_text("glyphmap-typed")
    expect(page.locator("#snippet")).to_contain_text("sure-only")
    with page.expect_download() as download:
        press(page, "A working page")
    assert download.value.suggested_filename == "Größe-b.html"
    download.value.save_as(tmp_path / "own.html")
    page.goto((tmp_path / "own.html").as_uri())
    draw(page, RIGHT)
    answers(page, "swipe-right")
    assert complaints == [page.url]
    complaints.clear()


def test_a_tab_keeps_its_workspace_while_another_switches_renames_and_deletes(visit):
    page = visit()
    other = page.context.new_page()
    other.goto("/")
    make_workspace(other, "Greek")
    draw(page, HOUSE)
    teach(page, "house")
    labels(page).to_have_text(["house"])
    labels(other).to_have_count(0)
    from_menu(other, "Rename this one…")
    other.keyboard.type("Old")
    other.keyboard.press("Enter")
    expect(other.locator("#workspace-name")).to_have_text("Old")
    from_menu(other, "My workspace")
    expect(other.locator(".group h2")).to_have_text(["house"])
    from_menu(other, "Delete this one…")
    press(other, "Delete everything")
    expect(other.locator("#workspace-name")).to_have_text("Old")


def test_labels_that_were_chosen_come_along_into_a_new_workspace(visit):
    page = visit("/teach")
    page.fill("#labels", "a&b ←")
    press(page, "New empty workspace…")
    page.keyboard.type("Signs")
    page.keyboard.press("Enter")
    expect(page.locator("#workspace-name")).to_have_text("Signs")
    expect(page.locator("#labels")).to_have_value("a&b ←")
    expect(page.locator("#keep-starter")).not_to_be_checked()


def test_two_contributors_go_from_the_link_to_a_trained_map(visit, complaints):
    owner = visit()
    make_workspace(owner, "Class")
    from_menu(owner, "Link for contributors")
    owner.fill("#labels", "house corner")
    press(owner, "Make the link")
    expect(owner.locator("#qr svg")).to_be_visible()
    link = owner.inner_text("#link")
    code = owner.request.post("/api/v1/qr", data={"link": link}).json()["rows"]
    squares = np.pad([[cell == "0" for cell in row] for row in code], 4, constant_values=True)
    shown = Image.open(io.BytesIO(owner.locator("#qr svg").screenshot())).convert("L")
    assert np.mean((np.asarray(shown.resize(squares.shape, Image.BOX)) > 128) == squares) > 0.98
    for seed, name in enumerate(("Ada", "<Bo>")):
        guest = visit(link, **PHONE)
        guest.fill("#author", name)
        press(guest, "Begin")
        for label, strokes in (("house", HOUSE), ("corner", LETTER_L)):
            expect(guest.locator("#prompt")).to_have_text(label)
            draw(guest, wobbled(strokes, seed))
            press(guest, "Send")
        expect(guest.locator("#drawn button")).to_have_count(2)
    press(guest, "Try the map")
    draw(guest, wobbled(HOUSE, 7))
    expect(guest.locator("#position")).to_have_text("It reads house")
    guest.reload()
    press(guest, "Take back your drawing of corner")
    expect(owner.locator(".author summary")).to_have_text(["<Bo> 1 drawing", "Ada 2 drawings"])
    press(owner, "Test each person")
    expect(owner.locator(".author").first).to_contain_text("100% read rightly")
    expect(owner.locator(".author").last.locator(".thumbnails button")).to_have_count(2)
    for page in (owner, guest):
        assert_accessible(page)
    press(owner, "Remove every drawing by <Bo>")
    owner.locator("dialog").get_by_text("Remove", exact=True).click()
    expect(owner.locator(".author")).to_have_count(1)
    press(owner, "Close it")
    press(owner, "Close the link")
    press(owner, "Train")
    owner.get_by_role("link", name="Try it").click()
    expect(owner.locator("#neuron")).to_contain_text("Your map")
    draw(owner, wobbled(HOUSE, 5))
    answers(owner, "house")
    guest.reload()
    expect(guest.locator("#ending-title")).to_have_text("This link is closed")
    assert ["401" in complaint for complaint in complaints] == [True]
    complaints.clear()


def test_several_imported_workspaces_are_offered_to_be_trained_on_together(visit):
    def packed(letters):
        samples = alphabet(letters)
        data = workspace_file.write(
            samples, [KeptModel(glyphmap.train(samples), len(samples))]
        ).data
        return {"name": "workspace.glyphmap", "mimeType": "", "buffer": data}

    page = visit("/keep")
    page.set_input_files("#files", [packed("LT"), packed("XO")])
    press(page, "Train on all 12 together")
    expect(page.locator("#report")).to_contain_text("Trained.")
    assert page.request.get("/api/v1/workspace").json()["model"]["labels"] == list("LOTX")


def test_a_pad_with_a_model_types_and_sends_nothing(visit, server):
    model = script.write(glyphmap.train(GESTURES[0])).data
    page, asked = visit("about:blank"), []
    site = f"""<script src="{server.url}/static/glyphmap-pad.js"></script>
    <input id="move"><glyphmap-pad for="move" model="own.mjs"></glyphmap-pad>"""
    page.route("**/site", lambda route: route.fulfill(body=site, content_type="text/html"))
    page.route(
        "**/own.mjs", lambda route: route.fulfill(body=model, content_type="text/javascript")
    )
    page.on("request", lambda request: "/api/" in request.url and asked.append(request.url))
    page.goto("/site")
    draw(page, LEFT, pad="canvas")
    expect(page.locator("#move")).to_have_value("left")
    assert asked == []


@pytest.mark.parametrize("start", ["blank", "starter"])
def test_the_module_answers_in_chromium_as_the_model_does(visit, start):
    model = glyphmap.train(GESTURES[0], start=start)
    drawings = [one.glyph.to_lists() for one in (*GESTURES[1], *alphabet())]
    got, _ = scripts.in_page(visit("about:blank"), script.write(model).data, drawings, {})
    assert [one["label"] for one in got] == [a.label for a in model.recognize_many(drawings)]
