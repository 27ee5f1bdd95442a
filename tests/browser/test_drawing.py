import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.pictures import render, saved
from tests.browser.driving import PHONE, draw, on_screen, press, touch, trace, upload
from tests.support import ARROW, HOUSE, LETTER_L, LETTER_T, wobbled, written

INK_AT = """([x, y]) => {
  const pad = document.querySelector("#pad"), box = pad.getBoundingClientRect();
  const copy = new OffscreenCanvas(pad.width, pad.height).getContext("2d");
  copy.drawImage(pad, 0, 0);
  const at = [(x - box.left) * pad.width / box.width, (y - box.top) * pad.height / box.height];
  return copy.getImageData(...at, 1, 1).data[3] > 200;
}"""


def answers(page, label):
    expect(page.locator("#answer")).to_have_text(label)


def teach(page, label):
    page.fill("#label", label)
    press(page, "Teach")
    expect(page.locator("#toast")).to_contain_text(f"Taught “{label}”")


def test_draw_teach_train_restart_and_recognise(visit, server):
    page = visit()
    answers(page, "")
    draw(page, written("A"))
    answers(page, "A")
    expect(page.locator("#insides figure")).to_have_count(6)
    expect(page.locator("#neuron")).to_contain_text("fired")
    expect(page.locator(".marker")).to_be_visible()
    press(page, "Clear")
    draw(page, HOUSE)
    teach(page, "house")
    page.get_by_role("link", name="Train", exact=True).click()
    press(page, "Train")
    expect(page.locator("#state")).to_have_text("done")
    expect(page.locator("#fit")).to_contain_text("topographic error")
    cookies = page.context.storage_state()
    page.close()
    server.stop()
    server.start()
    page = visit(storage_state=cookies)
    expect(page.locator("#neuron")).to_contain_text("Your map")
    draw(page, wobbled(HOUSE))
    answers(page, "house")


def test_a_letter_draws_itself_and_is_read_until_the_pad_is_touched(visit):
    page = visit()
    expect(page.locator("#demonstration path").first).to_be_attached()
    expect(page.locator(".marker")).to_have_text("Winner: A")
    draw(page, LETTER_L)
    expect(page.locator(".marker")).to_have_text("Winner: L")
    expect(page.locator("#demonstration path")).to_have_count(0)


def test_with_less_motion_the_example_stands_still_and_a_button_draws_one(visit):
    page = visit(reduced_motion="reduce")
    expect(page.locator("#reason")).to_contain_text("nearer to A")
    expect(page.locator("#demonstration path")).to_have_count(0)
    press(page, "Example")
    answers(page, "A")
    expect(page.locator("#reason")).to_contain_text("The marked cells decided")
    expect(page.locator(".marked").first).to_be_visible()
    page.goto("/write")
    press(page, "Example")
    press(page, "Accept")
    expect(page.locator("#text")).to_have_value("Meet me at the harbour")


def test_undo_clear_sets_and_shortcuts(visit):
    page = visit()
    draw(page, LETTER_T)
    answers(page, "T")
    page.keyboard.press("Control+z")
    answers(page, "-")
    page.keyboard.press("Escape")
    answers(page, "")
    draw(page, written("O", sloppiness=0))
    page.get_by_label("0–9").check()
    answers(page, "0")


def test_a_click_on_a_runner_up_teaches_it_and_can_be_undone(visit):
    page = visit()
    draw(page, written("C"))
    answers(page, "C")
    page.click("[data-label='c']")
    answers(page, "c")
    page.locator("#toast").get_by_text("Undo").click()
    answers(page, "C")


def test_replacing_a_letter_switches_the_starters_off_until_undone(visit):
    page = visit()
    draw(page, ARROW)
    page.check("#replace")
    teach(page, "T")
    draw(page, LETTER_T)
    expect(page.locator("#answer")).not_to_have_text("T")
    page.locator("#toast").get_by_text("Undo").click()
    answers(page, "T")


def test_labels_stay_text_and_a_scribble_looks_unsure(visit):
    page = visit()
    for seed, label in enumerate(["<b>x</b>", "é", "猫", "👩‍🔬"]):
        draw(page, [np.random.default_rng(seed).uniform(0, 99, (14, 2))])
        if seed == 0:
            expect(page.locator("#verdict")).to_have_attribute("data-state", "unsure")
            expect(page.locator("#verdict")).not_to_contain_text("%")
        teach(page, label)
        answers(page, label)
    page.goto("/samples")
    expect(page.locator(".group h2")).to_have_text(["<b>x</b>", "é", "猫", "👩‍🔬"])


def test_a_finger_draws_on_a_dense_phone_without_scrolling_and_the_ink_survives_a_turn(visit):
    page = visit(**PHONE)
    session = page.context.new_cdp_session(page)
    for selector in ("#pad", "#answer", "nav > :last-child", ".brand"):
        expect(page.locator(selector)).to_be_in_viewport(ratio=1)
    [[top, corner, end]] = on_screen(page, LETTER_L)
    touch(session, "Start", end)
    touch(session, "Move", corner)
    touch(session, "Move", corner, end)  # a second finger is ignored
    touch(session, "Move", top, end)
    touch(session, "End")
    answers(page, "L")
    page.wait_for_function(INK_AT, arg=corner)
    assert not page.evaluate(INK_AT, [corner[0] + 8, corner[1] - 8])
    assert page.evaluate("[scrollY, pad.width / pad.clientWidth]") == [0, 3]
    page.set_viewport_size({"width": 667, "height": 375})
    expect(page.locator("#answer")).to_be_in_viewport()
    page.set_viewport_size(PHONE["viewport"])
    page.wait_for_function(INK_AT, arg=corner)
    press(page, "Clear")
    page.touchscreen.tap(*corner)
    answers(page, ".")


def test_a_tap_right_after_a_quick_stroke_is_not_swallowed(visit):
    page = visit(**PHONE)
    session = page.context.new_cdp_session(page)
    clear = page.locator("#clear").bounding_box()
    touch(session, "Start", (100, 150))
    for y in range(180, 400, 30):
        touch(session, "Move", (100, y))
    touch(session, "End")
    answers(page, "l")
    page.touchscreen.tap(clear["x"] + 9, clear["y"] + 9)
    answers(page, "")


def test_a_refused_picture_leaves_the_drawing_to_be_taught(visit, complaints):
    page = visit()
    draw(page, HOUSE)
    upload(page, "#picture", b"only text")
    expect(page.locator("#toast")).to_contain_text("not a picture")
    complaints.clear()
    teach(page, "house")
    answers(page, "house")


@pytest.mark.parametrize("zoom", [0.75, 1.5])
def test_ink_lies_under_the_pointer_when_zoomed(visit, zoom):
    page = visit(device_scale_factor=1.25)
    page.evaluate(f"document.body.style.zoom = {zoom}")
    trace(page, [[[200, 260], [200, 360]]])
    page.wait_for_function(INK_AT, arg=[200, 355])
    assert not page.evaluate(INK_AT, [210, 355])


def test_a_pen_beats_a_resting_palm(visit):
    page = visit(has_touch=True)
    session = page.context.new_cdp_session(page)
    [points] = on_screen(page, LETTER_L)
    touch(session, "Start", (points[2][0], points[0][1]))
    touch(session, "Move", (points[2][0] - 40, points[0][1] + 40))
    with page.expect_request("**/recognize") as asked:
        trace(page, [points], "pen")
    touch(session, "End")
    assert len(asked.value.post_data_json["strokes"]) == 1
    answers(page, "L")
    page.wait_for_timeout(1500)  # the writer stops to think, and the hand comes down again
    trace(page, [[points[0], points[2]]], "touch")
    press(page, "Undo")
    answers(page, "")


def test_the_guide_lines_tell_a_small_letter_from_its_capital_until_they_are_taken_away(visit):
    page = visit()
    with page.expect_request("**/recognize") as asked:
        draw(page, [[[0, 0]]])
    guide, box = asked.value.post_data_json["guide"], page.locator("#pad").bounding_box()
    corner = np.array([box["x"] + 100, box["y"] + guide["baseline"]])
    [shape] = np.array(written("C", sloppiness=0))
    for height, label in ((1, "C"), (0.55, "c")):
        press(page, "Clear")
        scale = height * guide["height"] / np.ptp(shape[:, 1])
        trace(page, [((shape - (0, shape[:, 1].max())) * scale + corner).tolist()])
        answers(page, label)
    page.get_by_label("Lines").uncheck()
    answers(page, "C")


def test_a_late_reply_never_replaces_a_newer_one(visit):
    page, held = visit(), []
    page.route("**/recognize", lambda route: route.fallback() if held else held.append(route))
    draw(page, LETTER_T)
    answers(page, "T")
    with page.expect_request_finished():
        held[0].fallback()
    page.wait_for_timeout(200)
    assert page.inner_text("#answer") == "T"


def test_a_failed_request_says_so_and_keeps_the_drawing(visit, complaints):
    page = visit()
    page.route("**/samples", lambda route: route.abort())
    draw(page, HOUSE)
    page.fill("#label", "house")
    press(page, "Teach")
    expect(page.locator("#toast")).to_contain_text("could not be reached")
    complaints.clear()
    page.unroute("**/samples")
    press(page, "Teach")
    answers(page, "house")


@pytest.mark.parametrize("way", ["choose", "drop", "paste"])
def test_a_picture_can_be_chosen_dropped_or_pasted(visit, way):
    page, data = visit(), saved(render(written("R")))
    if way == "choose":
        upload(page, "#picture", data)
    else:
        page.evaluate(
            """([way, bytes]) => {
              const data = new DataTransfer();
              data.items.add(new File([new Uint8Array(bytes)], "r.png"));
              dispatchEvent(way === "drop" ? new DragEvent(way, {dataTransfer: data})
                : new ClipboardEvent(way, {clipboardData: data}));
            }""",
            [way, list(data)],
        )
    answers(page, "R")
    teach(page, "rook")
    answers(page, "rook")
