import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import glyphmap
from benchmarks.server import wait_for
from glyphmap.formats.own import script
from tests.browser.driving import DEVICES, assert_accessible, draw, press
from tests.support import GESTURES, HOUSE, line_of, wobbled, written
from tests.test_docs import examples


@pytest.fixture
def site(tmp_path):
    """Another origin, which serves the test's folder."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{other.server_port}"
        other.shutdown()


@pytest.fixture
def server(serve, site):
    return serve(workers=1, allowed_origins=site)


@pytest.fixture
def embed(visit, server, site, tmp_path):
    def open_page(body, script_type="text/javascript", origin=server.url, **options):
        tag = f'<script type="{script_type}" src="{origin}/static/glyphmap-pad.js"></script>'
        (tmp_path / "index.html").write_text(
            '<!doctype html><html lang="en"><meta charset="utf-8"><title>A form</title>'
            '<link rel="icon" href="data:,">' + ("" if "glyphmap-pad.js" in body else tag) + body,
            "utf-8",
        )
        return visit(site, **options)

    return open_page


def write(page, strokes, device="mouse", pad="canvas"):
    """Until it has been typed."""
    page.evaluate("window.typed = new Promise((r) => addEventListener('glyphmap-typed', r)); 0")
    draw(page, strokes, device, pad=pad)
    page.evaluate("typed.then(() => {})")


@pytest.mark.parametrize("script_type", ["text/javascript", "module"])
def test_another_site_embeds_the_pad_with_one_script_tag(visit, embed, site, script_type):
    page = visit("/teach")
    page.request.post("/api/v1/samples", data={"label": "house", "strokes": HOUSE})
    key = page.request.post("/api/v1/keys", data={"scope": "recognize"}).json()["key"]
    embed(
        f'<input id="field"><glyphmap-pad key="{key}" for="field"></glyphmap-pad>'
        '<script>addEventListener("glyphmap-answer", (e) => document.title = e.detail.label)'
        "</script>",
        script_type,
    )
    page.goto(site)
    with page.expect_request("**/recognize") as asked:
        draw(page, wobbled(HOUSE), pad="canvas")
    expect(page.locator("#field")).to_have_value("house")
    expect(page).to_have_title("house")
    assert "cookie" not in asked.value.all_headers()


@pytest.mark.parametrize("device", DEVICES)
def test_the_manuals_example_takes_a_pin_and_a_name(embed, server, device):
    [example] = examples("docs/api.md", "html")
    page = embed(example.replace("https://ink.example", server.url), has_touch=True)
    for digit in "27346":
        write(page, written(digit, sloppiness=0.2), device, "[for=pin] canvas")
    expect(page.locator("#pin")).to_have_value("2734")
    expect(page.locator(".failure")).to_have_text("The field takes no more.")
    page.locator("glyphmap-pad[for=pin]").get_by_role("button", name="Backspace").click()
    expect(page.locator("#pin")).to_have_value("273")
    if device == "mouse":
        for word in ("Anna", "Smith"):
            write(page, line_of(word), pad="[for=name] canvas")
        expect(page.locator("#name")).to_have_value("Anna Smith")
        assert_accessible(page, "glyphmap-pad")


@pytest.mark.parametrize(
    "field",
    [
        '<input id="field" value="AB">',
        '<textarea id="field">AB</textarea>',
        '<div id="field" contenteditable><b>AB</b></div>',
    ],
)
def test_it_types_at_the_caret_and_tells_the_page(embed, field):
    page = embed(f'{field}<glyphmap-pad for="field" only="digits" append></glyphmap-pad>')
    page.evaluate("""() => {
      window.heard = [];
      for (const name of ["beforeinput", "input", "change"])
        addEventListener(name, (event) => heard.push(`${name} ${event.data}`));
    }""")

    def holds(text):
        page.wait_for_function("(text) => (field.value ?? field.textContent) === text", arg=text)

    write(page, written("2"))
    holds("AB2")
    assert page.evaluate("heard") == ["beforeinput 2", "input 2", "change undefined"]
    page.locator("#field").press("Home")
    page.keyboard.press("ArrowRight")
    for digit in "37":
        write(page, written(digit))
    holds("A37B2")
    for _ in range(4):
        press(page, "Backspace")
    holds("B2")


def test_a_slow_server_neither_merges_nor_reorders_characters(embed):
    page = embed('<input id="f"><glyphmap-pad for="f" only="digits" append></glyphmap-pad>')
    held = []
    page.route("**/recognize", lambda route: held.append(route))  # noqa: PLW0108
    for digit in "23":
        draw(page, written(digit), pad="canvas")
        page.wait_for_function("!document.querySelector('glyphmap-pad').strokes.length")
    for route in reversed(held):
        route.continue_()
    expect(page.locator("#f")).to_have_value("23")


def test_a_site_that_is_not_allowed_is_told_so_and_so_is_the_operator(
    embed, serve, site, complaints
):
    closed = serve("closed", workers=1)
    page = embed("<glyphmap-pad></glyphmap-pad>", origin=closed.url)
    draw(page, written("2"), pad="canvas")
    advice = f"add {site} to its GLYPHMAP_ALLOWED_ORIGINS"
    expect(page.locator(".failure")).to_contain_text(advice)
    assert any(advice in complaint for complaint in complaints)
    wait_for(lambda: f"{site}': to allow it, add it to GLYPHMAP_ALLOWED" in closed.log.read_text())
    closed.kill()
    draw(page, written("2"), pad="canvas")
    expect(page.locator(".failure")).to_contain_text("could not be reached")
    complaints.clear()


def test_a_field_for_numbers_gets_a_point_with_the_digit_after_it(embed):
    page = embed(
        '<input id="f" type="number"><glyphmap-pad for="f" labels="4 7 ." append></glyphmap-pad>'
        '<script>told = []; addEventListener("glyphmap-typed", (e) => told.push(e.detail.text))'
        "</script>"
    )
    for strokes in (written("4"), [[[0, 0]]], written("7")):
        write(page, strokes)
    expect(page.locator("#f")).to_have_value("4.7")
    assert page.evaluate("told") == ["4", "", ".7"]


@pytest.mark.parametrize(
    ("instead", "value"), [("", ""), ("setTimeout(() => f.value += e.data)", "2")]
)
def test_a_cancelled_event_counts_as_typed_only_if_the_page_typed_it(embed, instead, value):
    page = embed(
        '<input id="f"><glyphmap-pad for="f" only="digits" append pause="400"></glyphmap-pad>'
        f"<script>f.onbeforeinput = (e) => {{ e.preventDefault(); {instead} }}; told = [];"
        'addEventListener("glyphmap-typed", (e) => told.push(e.detail.text))</script>'
    )
    write(page, written("2"))
    page.wait_for_timeout(900)
    assert (page.evaluate("told"), page.input_value("#f")) == ([value], value)
    has_ink = page.evaluate("document.querySelector('glyphmap-pad').strokes.length > 0")
    assert has_ink == page.locator(".failure").is_visible() == (not value)


SENT = (
    "<script>sent = []; document.forms[0].addEventListener('submit', (event) => {"
    "event.preventDefault(); sent.push([...new FormData(event.target, event.submitter).values()])"
    "})</script>"
)


def form_with(pad, field=""):
    return (
        f'<form><input id="f" name="f" {field}>'
        '<button name="by" value="button">Send</button></form>'
        f'<glyphmap-pad for="f" only="digits" {pad}></glyphmap-pad>{SENT}'
    )


def held_requests(page):
    held = []
    page.route("**/recognize", lambda route: held.append(route))  # noqa: PLW0108 - no built-ins
    return held


def sent_by(page):
    page.wait_for_function("sent.length")
    return page.evaluate("sent")


@pytest.mark.parametrize("pad", ['append pause="600000"', ""])
@pytest.mark.parametrize(
    ("field", "send", "values"),
    [
        ("required", lambda page: page.dblclick("form button"), ["7", "button"]),
        ("", lambda page: page.press("#f", "Enter"), ["7", "button"]),
        ("", lambda page: page.evaluate("document.forms[0].requestSubmit()"), ["7"]),
    ],
    ids=["clicked twice", "enter", "script"],
)
def test_a_form_waits_for_the_last_ink_and_is_sent_once(embed, pad, field, send, values):
    page = embed(form_with(pad, field))
    held = held_requests(page)
    draw(page, written("7"), pad="canvas")
    send(page)
    assert page.evaluate("sent") == []
    page.unroute("**/recognize")
    assert held
    assert sent_by(page) == [values]


def test_a_form_stays_if_its_last_ink_fails_and_goes_when_it_is_sent_again(embed, complaints):
    page = embed(form_with('append pause="600000"', 'value="1"'))
    held = held_requests(page)
    draw(page, [[[0, 0], [0, 100]]], pad="canvas")
    page.click("form button")
    held[0].abort()
    page.unroute("**/recognize")
    expect(page.locator(".failure")).to_be_visible()
    assert page.evaluate("sent") == []
    page.click("form button")
    assert sent_by(page) == [["1", "button"]]
    complaints.clear()


@pytest.mark.parametrize(("attribute", "event"), [("", "typed"), ("sure-only", "unsure")])
def test_a_stray_tap_among_gestures_is_told_as_unsure(embed, tmp_path, attribute, event):
    (tmp_path / "model.mjs").write_bytes(script.write(glyphmap.train(GESTURES[0])).data)
    page = embed(
        f'<input id="f"><glyphmap-pad for="f" model="model.mjs" guide="off" append {attribute}>'
        "</glyphmap-pad><script>told = []; for (const name of ['typed', 'unsure'])"
        "addEventListener(`glyphmap-${name}`, (e) => told.push([name, e.detail.unsure]))</script>"
    )
    write(page, [[[0, 50], [100, 52], [200, 50]]])
    draw(page, [[[0, 0]]], pad="canvas")
    page.wait_for_function("told.length > 1")
    assert page.evaluate("told") == [["typed", False], [event, True]]
    assert (page.input_value("#f") == "right") == bool(attribute)
