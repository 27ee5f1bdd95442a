import pytest
from playwright.sync_api import expect

from glyphmap.formats.sets import dat
from tests.browser.driving import PHONE, assert_accessible, draw, press, touch, upload
from tests.browser.test_drawing import answers, teach
from tests.browser.test_pages import train
from tests.support import HOUSE, LETTER_L, alphabet, written


def test_with_no_samples_train_plays_the_lesson_to_its_end_and_changes_nothing(visit):
    page = visit("/train")
    before = page.request.get("/api/v1/workspace").json()
    page.click("#start")
    expect(page.locator("#play")).to_have_text("Pause")
    expect(page.locator("#stage")).to_be_in_viewport(ratio=1)
    expect(page.locator("#verdict")).to_contain_text("Each letter has a region", timeout=120_000)
    draw(page, written("T"))
    expect(page.locator("#landing")).to_contain_text("among the T neurons")
    assert page.request.get("/api/v1/workspace").json() == before
    assert_accessible(page)


def test_the_lesson_is_stepped_paused_replayed_and_changed(visit, complaints):
    page = visit("/lesson")
    current = page.locator("#topics [aria-current=true]")
    for topic in ("Noise", "A sample", "The winner", "Its neighbourhood"):
        expect(current).to_contain_text(topic)
        press(page, "Step")
    press(page, "Play")
    expect(current).to_contain_text("The radius")
    press(page, "Pause")
    step = page.inner_text("#now-step")
    page.wait_for_timeout(800)
    assert page.inner_text("#now-step") == step
    press(page, "Replay")
    expect(current).to_contain_text("Noise")
    page.fill("[name=radius]", "0.1")
    expect(page.locator("#now-radius")).to_have_text("0.10")
    page.locator("#moment").press("End")
    expect(page.locator("#verdict")).to_contain_text("resemble no letter")
    page.fill("[name=letters]", "A")
    page.press("[name=letters]", "Tab")
    expect(page.locator("#toast")).to_contain_text("2 to 12 different letters")
    complaints.clear()


def test_every_page_that_answers_owns_up_to_a_historical_method_and_offers_the_way_back(visit):
    page = visit("/train")
    page.check("[name=method][value=classic]")
    page.get_by_text("More settings").first.click()
    page.select_option("[name='classic.only']", "upper")
    press(page, "Train")
    press(page, "Cancel")
    assert page.request.get("/api/v1/training").json()["state"] == "idle"
    press(page, "Train")
    with page.expect_navigation():
        press(page, "Train and use it")
    expect(page.locator("#state")).to_have_text("done")
    expect(page.locator("#legend")).to_contain_text("no neighbours")
    expect(page.get_by_label("Borders")).to_be_disabled()
    for path in ("/train", "/write", "/"):
        page.goto(path)
        expect(page.locator("#answering")).to_contain_text("Your classic model is answering")
    expect(page.get_by_label("0–9")).to_be_disabled()
    draw(page, written("7"))
    expect(page.locator("#insides figure")).to_have_count(5)
    press(page, "Back to the usual model")
    answers(page, "7")
    expect(page.locator("#answering")).to_be_hidden()
    expect(page.get_by_label("0–9")).to_be_enabled()


def test_only_what_can_work_is_offered_and_a_refused_run_does_not_say_done(visit, complaints):
    page = visit("/keep")
    upload(page, "#files", dat.write(alphabet()).data)
    expect(page.locator("#report")).to_contain_text("Added")
    train(page, "cosine-som")
    expect(page.locator("[name=method]:enabled")).to_have_count(2)
    page.locator("#training summary:visible").click()
    expect(page.locator("[name='cosine-som.only'] :enabled")).to_have_text(["all", "upper"])
    page.fill("[name='cosine-som.seed']", "-1")
    press(page, "Train")
    expect(page.locator("#fit")).to_contain_text("quantisation")
    expect(page.locator("#state")).to_have_text("refused")
    complaints.clear()


def test_after_a_lesson_only_the_new_neuron_is_fetched(visit):
    page = visit()
    draw(page, HOUSE)
    expect(page.locator(".marker")).to_be_visible()
    with page.expect_response("**/map/atlas*") as fetched:
        teach(page, "house")
    assert len(fetched.value.json()["neurons"]) == 1
    expect(page.locator(".marker")).to_have_text("Winner: house")
    press(page, "Find the winner")
    expect(page.locator(".won figure")).to_have_count(1)


@pytest.mark.parametrize("way", ["mouse", "keyboard", "touch"])
def test_the_map_is_zoomed_and_panned(visit, way):
    page = visit(**PHONE if way == "touch" else {})
    draw(page, LETTER_L)
    expect(page.locator(".runner-up").first).to_be_visible()
    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    session = page.context.new_cdp_session(page)

    def marker():
        page.evaluate("new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r)))")
        return page.locator(".marker").bounding_box()

    whole = marker()
    if way == "mouse":
        page.mouse.move(x, y)
        for _ in range(2):
            page.mouse.wheel(0, -150)
    elif way == "keyboard":
        for key in ("+", "+", "ArrowDown"):
            page.locator("#map").press(key)
    else:
        touch(session, "Start", (x - 20, y), (x + 20, y))
        for gap in (30, 45, 60):
            touch(session, "Move", (x - gap, y), (x + gap, y))
        touch(session, "End")
    expect(page.locator("#zoom-whole")).to_be_enabled()
    near = marker()
    assert near["width"] > 1.5 * whole["width"]
    if way == "mouse":
        page.mouse.down()
        page.mouse.move(x - 40, y)
        page.mouse.up()
    elif way == "keyboard":
        page.keyboard.press("ArrowRight")
        expect(page.locator("#chosen")).to_contain_text("stands for")
    else:
        touch(session, "Start", (x, y))
        touch(session, "Move", (x - 40, y))
        touch(session, "End")
    assert marker()["x"] < near["x"] - 10
