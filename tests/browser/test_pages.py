import pytest
from playwright.sync_api import expect

from glyphmap.formats.own import jsonl
from glyphmap.recognition.methods import METHODS
from tests.browser.driving import PHONE, assert_accessible, draw, press, upload
from tests.browser.test_drawing import answers
from tests.support import ARROW, HOUSE, LETTER_L, alphabet, page_of, sample, wobbled, written

MAIN_ACTIONS = {
    "/": "#pad",
    "/write": "#accept",
    "/documents": ".add-files",
    "/teach": "#plan .primary",
    "/sentences": "#next",
    "/together": "#invite .primary",
    "/samples": "#none .primary",
    "/train": "#start",
    "/check": "#validation .start",
    "/lesson": "#play",
    "/keep": "#exports .primary",
}
DESK = {"viewport": {"width": 1366, "height": 768}}
TALL_PHONE = PHONE | {"viewport": {"width": 390, "height": 844}, "device_scale_factor": 1}
DARK = {"color_scheme": "dark"}


def load(page, samples, path):
    page.goto("/keep")
    upload(page, "#files", jsonl.write(samples).data)
    expect(page.locator("#report")).to_contain_text(f"Added {len(samples):,} sample")
    page.goto(path)


def train(page, method):
    page.goto("/train")
    page.check(f"[name=method][value={method}]")
    with page.expect_navigation():
        press(page, "Train")
        if page.locator("dialog[open]").count():
            press(page, "Train and use it")
    expect(page.locator("#state")).to_have_text("done")


def test_a_guided_run_allows_skip_and_redo_and_ends_trained(visit):
    page = visit("/teach")
    page.fill("#labels", "house, skipped arrow")
    press(page, "Begin")
    draw(page, LETTER_L)
    page.keyboard.press("Enter")
    expect(page.locator("#position")).to_have_text("2 of 3")
    press(page, "Redo the last one")
    for prompt, strokes, action in (
        ("house", HOUSE, "Next"),
        ("skipped", ARROW, "Skip"),
        ("arrow", ARROW, "Next"),
    ):
        expect(page.locator("#prompt")).to_have_text(prompt)
        draw(page, strokes)
        press(page, action)
    expect(page.locator("#ending-title")).to_have_text("Trained")
    expect(page.locator("#gains")).to_have_text("It has learned 2 new labels: house, arrow.")
    assert page.request.get("/api/v1/samples").json()["total"] == 2
    page.get_by_role("link", name="Try it").click()
    draw(page, wobbled(HOUSE))
    answers(page, "house")


def test_samples_are_relabelled_deleted_with_undo_and_all_deleted_after_asking(visit):
    page = visit("/samples")
    expect(page.get_by_text("No samples of characters yet")).to_be_visible()
    load(page, [*alphabet("LT"), sample("L", written("X"))], "/samples")
    page.locator("#suspects button").click()
    press(page, "Relabel")
    expect(page.locator(".group .muted")).to_have_text(["3 samples", "3 samples", "1 sample"])
    expect(page.locator("#suspects")).to_be_hidden()
    page.locator(".group .thumbnails button").first.click()
    page.click("#delete")
    expect(page.locator("#summary")).to_contain_text("6 samples")
    press(page, "Undo")
    expect(page.locator("#summary")).to_contain_text("7 samples")
    page.click("#starter summary")
    with page.expect_response("**/starter"):
        page.uncheck("#starter [value=Q]")
    assert "Q" not in page.request.get("/api/v1/workspace").json()["model"]["labels"]
    press(page, "Rename X")
    page.keyboard.type("T")
    page.keyboard.press("Enter")
    press(page, "Merge")
    expect(page.locator(".group h2")).to_have_text(["L", "T"])
    for choice, summary in (("Cancel", "7 samples"), ("Delete everything", "")):
        press(page, "Delete everything…")
        press(page, choice)
        expect(page.locator("#summary")).to_contain_text(summary)
    expect(page.get_by_text("No samples of characters yet")).to_be_visible()


def test_ten_thousand_samples_are_fetched_only_as_they_come_into_view(visit):
    page = visit()
    load(page, [sample(f"{n % 200:03}", [[[0, 0], [n, 9]]]) for n in range(10_000)], "/samples")
    expect(page.locator(".group")).to_have_count(200)
    expect(page.locator(".group svg").first).to_be_visible()
    assert page.locator(".group svg").count() < 400
    page.locator(".group").last.scroll_into_view_if_needed()
    page.locator(".group").last.get_by_text("More").click()
    expect(page.locator(".group").last.locator("svg")).to_have_count(50)


def test_the_form_works_without_javascript_and_shows_one_methods_settings(visit):
    page = visit("/train", java_script_enabled=False)
    page.check("[name=method][value=classic]")
    expect(page.locator(".settings:visible")).to_have_count(1)
    page.select_option("[name='classic.start']", "starter")
    press(page, "Train")
    expect(page.locator("#state")).to_have_text("done")
    expect(page.locator("[name='classic.start']")).to_have_value("starter")


def test_the_map_is_watched_halted_explored_and_saved(visit):
    page = visit()
    load(page, alphabet(), "/train")
    page.select_option("[name='som.start']", "blank")
    page.check("[name=slow_motion]")
    press(page, "Train")
    expect(page.locator("#preview")).to_contain_text("The new map at epoch")
    expect(page.locator("#curves svg").first).to_contain_text("epochquantisation error")
    press(page, "Halt")
    expect(page.locator("#state")).to_have_text("halted")
    expect(page.locator("#models")).to_contain_text("your map")
    expect(page.locator("#fit")).to_contain_text("quantisation error")
    lattice = page.request.get("/api/v1/map").json()
    index = next(n for n, neuron in enumerate(lattice["neurons"]) if neuron["hits"])
    box, side = page.locator("#map").bounding_box(), lattice["columns"]
    tile = min(box["width"], box["height"]) / side
    row, column = (at + 0.5 - side / 2 for at in divmod(index, side))
    x, y = box["width"] / 2 + column * tile, box["height"] / 2 + row * tile
    page.click("#map", position={"x": x, "y": y})
    expect(page.locator(".won figure")).to_have_count(lattice["neurons"][index]["hits"])
    page.get_by_label("Borders").check()
    expect(page.locator("#legend .ramp")).to_be_visible()
    with page.expect_download() as download:
        page.click("#save-map")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    press(page, "Use the one before")
    expect(page.locator("#models")).to_contain_text("the built-in map")


def test_binary_som_removes_noise_and_receptors_light_up(visit):
    page = visit()
    load(page, alphabet(), "/")
    train(page, "binary-som")
    page.goto("/")
    draw(page, LETTER_L)
    page.fill("#noise", "0.1")
    expect(page.locator("#insides")).to_contain_text("Restored as L")
    train(page, "receptors")
    page.goto("/")
    draw(page, LETTER_L)
    expect(page.locator(".receptors line")).to_have_count(100)
    assert 0 < page.locator(".receptors .active").count() < 100


def test_accuracy_is_measured_and_methods_are_compared(visit):
    page = visit("/check")
    expect(page.locator("#validation")).to_contain_text("too few samples")
    load(page, [*alphabet("LTX"), sample("house", HOUSE)], "/check")
    press(page, "Measure")
    expect(page.locator(".headline")).to_contain_text("9 of 9")
    expect(page.locator("#validation .caveat")).to_contain_text("too few to trust")
    expect(page.locator("#validation")).to_contain_text("expect 70 to 100%")
    expect(page.locator(".confusions .right")).to_have_text(["3"] * 3)
    expect(page.locator("#validation .advice")).to_contain_text("house")
    press(page, "Compare")
    expect(page.locator(".trials tbody th")).to_have_text(list(METHODS))
    expect(page.locator("#pad")).to_be_visible()
    draw(page, LETTER_L)
    expect(page.locator("#readings .glyph")).to_have_text(["L"] * 6)
    assert_accessible(page)


def test_work_is_downloaded_and_opened_elsewhere_with_a_key_until_revoked(visit):
    desk, tablet = visit(permissions=["clipboard-read", "clipboard-write"]), visit("/keep")
    load(desk, [sample("house", HOUSE)], "/keep")
    expect(desk.get_by_role("link", name="sample.dat")).to_be_disabled()
    desk.request.post("/api/v1/samples", data={"label": "L", "strokes": LETTER_L})
    desk.reload()
    with desk.expect_download() as download:
        desk.get_by_role("link", name="sample.dat").click()
    assert download.value.suggested_filename == "sample.dat"
    expect(desk.locator("#toast")).to_contain_text("left out 1 sample of house")
    press(desk, "Make a key")
    expect(desk.locator("#secret")).to_be_visible()
    press(desk, "Copy the key")
    tablet.fill("#key", desk.evaluate("navigator.clipboard.readText()"))
    press(tablet, "Open its workspace")
    expect(tablet.locator(".group h2")).to_have_text(["L", "house"])
    tablet.goto("/keep")
    expect(tablet.locator("#keys li")).to_have_count(1)
    press(desk, "Revoke")
    desk.locator("dialog").get_by_text("Revoke", exact=True).click()
    expect(desk.locator("#keys li")).to_have_count(0)
    tablet.goto("/samples")
    expect(tablet.get_by_role("alert")).to_contain_text("revoked")
    press(desk, "Leave…")
    expect(desk.locator("dialog")).to_contain_text("never come back")


def test_the_pages_work_under_a_prefix(visit, serve):
    page = visit(serve("prefixed", url_prefix="/ink").url + "/")
    draw(page, LETTER_L)
    answers(page, "L")
    page.get_by_role("link", name="Teach", exact=True).click()
    page.get_by_role("link", name="Samples", exact=True).click()
    expect(page.get_by_text("No samples of characters yet")).to_be_visible()


@pytest.mark.parametrize(
    "options",
    [DESK, DESK | DARK, TALL_PHONE, TALL_PHONE | DARK],
    ids=["desk", "dark desk", "phone", "dark phone"],
)
def test_every_page_is_accessible_and_has_its_main_action_in_view(visit, options):
    page = visit(**options)
    for path, action in MAIN_ACTIONS.items():
        page.goto(path)
        assert_accessible(page)
        box, bar = (page.locator(part).bounding_box() for part in (action, ".destinations"))
        lowest = bar["y"] if bar["y"] > box["y"] else page.viewport_size["height"]
        assert box["y"] + box["height"] <= lowest, path


@pytest.mark.parametrize("options", [DESK, PHONE | DARK], ids=["desk", "dark phone"])
def test_the_pages_are_accessible_and_fit_when_in_use(visit, options):
    page = visit(**options)
    load(page, [*alphabet(), sample("W" * 32, HOUSE), sample("L", written("X", 9))], "/")
    train(page, "som")
    for path, strokes, shown in (
        ("/", HOUSE, "#candidates li"),
        ("/write", page_of("HI"), "#reading button"),
    ):
        page.goto(path)
        draw(page, strokes)
        page.locator(shown).first.click()
        assert_accessible(page)
    for path in ("/samples", "/train"):
        page.goto(path)
        assert_accessible(page)
    page.goto("/teach")
    press(page, "Begin")
    assert_accessible(page)
