from pathlib import Path

from click.testing import CliRunner
from playwright.sync_api import expect

from benchmarks.pictures import render, saved
from glyphmap.cli import main
from glyphmap.formats.own import jsonl
from tests.browser.driving import draw, press, upload
from tests.support import HOUSE, LETTER_L, alphabet, line_of, need, page_of


def test_an_import_whose_answer_is_lost_is_found_and_reported(visit, complaints):
    page = visit("/keep")
    data = jsonl.write(alphabet("LT")).data

    def lose_the_answer(route):
        if route.request.method != "POST":
            return route.continue_()
        file = {"name": "hand.jsonl", "mimeType": "text/plain", "buffer": data}
        page.request.post("/api/v1/imports", multipart={"file": file})
        return route.fulfill(status=504, body="Gateway Time-out")

    page.route("**/imports*", lose_the_answer)
    upload(page, "#files", data)
    expect(page.locator("#report")).to_contain_text("Added 6 samples.")
    page.unroute("**/imports*")
    page.route("**/imports*", lambda r: r.abort() if r.request.method == "POST" else r.continue_())
    upload(page, "#files", data, name="again")
    expect(page.locator("#report")).to_contain_text("It is not known whether")
    complaints.clear()


def test_a_page_waits_visibly_for_a_busy_server(visit, complaints):
    page = visit("/documents")
    page.wait_for_load_state("networkidle")
    page.route(
        "**/api/v1/documents",
        lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}),
        times=2,
    )
    upload(page, "#files", saved(render(page_of("BREAD"))))
    expect(page.locator("#toast")).to_contain_text("The server is busy")
    expect(page.locator("#transcript")).to_have_text("BREAD")
    expect(page.locator("#toast")).to_be_empty()
    complaints.clear()


def test_an_invitations_link_opens_its_workspace_and_a_typed_label_is_trimmed(visit, server):
    words = ["workspaces", "invite", "--url", server.url, "--data", str(server.settings["data"])]
    link, _ = CliRunner().invoke(main, words).stdout.split()
    page = visit("/keep")
    page.goto(link)
    page.wait_for_url(f"{server.url}/")
    draw(page, HOUSE)
    page.fill("#label", " house ")
    page.press("#label", "Enter")
    expect(page.locator("#toast")).to_contain_text("house")
    headers = {"Authorization": f"Bearer {link.partition('#key=')[2]}"}
    [sample] = page.request.get("/api/v1/samples", headers=headers).json()["samples"]
    assert sample["label"] == "house"


def test_a_real_export_of_signature_pad_is_read_as_data_and_as_svg(visit):
    library = Path(__file__).parents[2] / "node_modules/signature_pad/dist/signature_pad.umd.js"
    need(library.exists(), "signature_pad is not installed: run `npm install`")
    page = visit("about:blank")
    page.set_content('<canvas id="pad" width="900" height="300"></canvas>')
    page.add_script_tag(path=library)
    page.evaluate("window.signature = new SignaturePad(pad, {throttle: 0, minDistance: 2}); 0")
    draw(page, line_of("Fresh bread"), fill=0.8)
    exports = page.evaluate("[JSON.stringify(signature.toData()), signature.toSVG()]")
    page.goto("/documents")
    for export in exports:
        upload(page, "#files", export.encode())
        expect(page.locator("#transcript")).to_have_text("Fresh bread")
        press(page, "Discard the page")
        expect(page.locator("#state")).to_have_attribute("data-state", "empty")


def test_an_import_says_what_it_understood_and_how_to_choose_where_it_cannot(visit):
    page = visit("/keep")
    picture = saved(render(HOUSE))
    files = [{"name": f"house_{n}.png", "mimeType": "", "buffer": picture} for n in (1, 2)]
    page.set_input_files("#files", files)
    expect(page.locator("#report")).to_contain_text("choose that under “How to read the files”")
    page.get_by_label("Take labels from").select_option("names")
    page.set_input_files("#files", files)
    expect(page.locator("#report")).to_contain_text(
        "2 pictures, labels from the files' names: house"
    )


def test_a_backup_opens_as_a_workspace_of_its_own_beside_other_work(visit):
    source, page = visit(), visit("/keep")
    source.request.post("/api/v1/samples", data={"label": "house", "strokes": HOUSE})
    page.request.post("/api/v1/samples", data={"label": "corner", "strokes": LETTER_L})
    backup = source.request.get("/api/v1/export?format=workspace").body()
    upload(page, "#files", backup, "Shapes.glyphmap")
    with page.expect_event("load"):
        page.locator("dialog").get_by_text("Import", exact=True).click()
    expect(page.locator("#report")).to_contain_text("Added 1 sample")
    expect(page.locator("#workspace-name")).to_have_text("Shapes")
    for held, label in zip(
        page.request.get("/api/v1/workspaces").json()["workspaces"],
        ("corner", "house"),
        strict=True,
    ):
        reply = page.request.get("/api/v1/samples", headers={"Glyphmap-Workspace": held["id"]})
        assert [one["label"] for one in reply.json()["samples"]] == [label]
