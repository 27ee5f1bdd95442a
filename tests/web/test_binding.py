import base64
import io
import json

import pytest
from pikepdf import Name, NameTree
from PIL import Image

from benchmarks.pictures import render, saved
from tests.formats.output import pdfs
from tests.formats.output.making import as_bytes, everything_in, opened, typed
from tests.formats.output.test_pdf_originals import report
from tests.support import CASES, page_of

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
TWO_PAGES = (CASES / "two-pages.pdf").read_bytes()
NOTE = page_of("FRESH BREAD", "AND JAM")


def rows_of(reply):
    with reply:
        return list(map(json.loads, reply.text.splitlines()))


def test_a_reading_can_be_a_pdf_of_some_pages(user):
    reply = user.upload(TWO_PAGES, "read", format="pdf", pages="2")
    assert reply.mimetype == "application/pdf"
    assert [[text for text, _ in page] for page in pdfs.by_poppler(reply.data)] == [["482536"]]
    assert "no page 3" in user.upload(TWO_PAGES, "read", pages="3-7").json["error"]["message"]
    from_pad = user.post("/api/v1/read", json={"strokes": NOTE, "format": "pdf"})
    assert len(pdfs.by_pdfium(from_pad.data)[0]) == 4


@pytest.mark.parametrize(
    "data", [saved(render(NOTE)), json.dumps(NOTE).encode()], ids=["png", "ink"]
)
def test_a_region_is_read_by_itself_in_the_pages_units_and_its_ink_can_be_taught(user, data):
    box = user.upload(data, "read").json["lines"][1]["box"]
    region = [box[0] - 20, box[1] - 20, box[2] + 20, box[3] + 20]
    [line] = user.upload(data, "read", region=json.dumps(region), teachable="true").json["lines"]
    assert (line["text"], line["box"]) == ("AND JAM", pytest.approx(box, abs=4))
    taught = user.post("/api/v1/lines", json={"text": "AND JAM", **line["ink"]})
    assert taught.json["doubtful"] is False


def test_a_page_is_read_the_way_up_that_the_caller_says(user):
    data = (CASES / "upside-down.png").read_bytes()
    found = user.upload(data, "read", teachable="true").json
    assert {line["turns"] for line in found["lines"]} == {2}
    assert user.upload(data, "read", turns="2").json["text"] == found["text"]
    assert user.upload(data, "read", turns="0").json["text"] != found["text"]


def test_a_file_comes_apart_into_pages_that_can_be_read_by_themselves(user):
    first, second, last = rows_of(user.upload(TWO_PAGES, "pages"))
    assert (first["page"], second["page"], second["pages"], last) == (0, 1, 2, {"notes": []})
    copy = base64.b64decode(second["picture"])
    assert Image.open(io.BytesIO(copy)).width * second["scale"] == pytest.approx(
        second["box"][2], 0.01
    )
    assert user.upload(copy, "read").json["text"] == "482536"
    [inked, _] = rows_of(user.upload((CASES / "files/long-book.xopp").read_bytes(), "pages"))
    assert inked["strokes"]


def test_corrected_pages_are_bound_a_file_at_a_time_and_nothing_is_stored(user):
    line = {"text": "two words", "words": [{"text": "one", "box": [10, 10, 100, 40]}]}
    proofs = [json.dumps({"page": 1, "lines": [line], "turns": 1}), '{"page": 0}']
    first = user.upload(TWO_PAGES, "pdf", proofs=proofs)
    after = first.headers["Glyphmap-After"]
    second = user.upload(
        saved(render(NOTE)), "pdf", proofs=json.dumps({"page": 0, "lines": [line]}), after=after
    )
    pages = pdfs.by_pdfium(first.data + second.data)
    assert [[text for text, _ in page] for page in pages] == [
        ["two", "words"],
        [],
        ["two", "words"],
    ]
    assert pdfs.sizes_of(first.data)[0] == pdfs.sizes_of(TWO_PAGES)[1][::-1]
    assert user.get_cookie(user.cookie_name) is None


def test_what_a_file_holds_besides_pages_is_carried_on_in_a_header_that_proxies_allow(user):
    document = report("One")
    target = [document.pages[0].obj, Name.Fit]
    document.Root.Dests = {f"/section {number}": target for number in range(500)}
    proofs = [json.dumps({"page": number}) for number in range(3)]
    first = user.upload(as_bytes(document), "pdf", proofs=proofs)
    assert len(str(first.headers)) < 4000
    after = first.headers["Glyphmap-After"]
    second = user.upload(as_bytes(report("Two")), "pdf", proofs=proofs, after=after)
    assert [page for _, _, page in pdfs.bookmarks_of(first.data + second.data)] == [*range(6)]
    with opened(first.data + second.data) as result:
        assert [field.V for field in result.Root.AcroForm.Fields] == ["One", "Two"]
        assert len(NameTree(result.Root.Names.Dests)) == 501
    assert "named destinations" in second.headers["Glyphmap-Losses"]


def line_of_words(old, new):
    words = [{"text": word, "box": [n, 10, n + 1, 20]} for n, word in enumerate(old)]
    return {"text": " ".join(new), "words": words}


def test_a_very_long_line_is_placed_and_too_many_words_are_refused(user):
    def bind(*lines):
        page = as_bytes(typed(b""))
        return user.upload(page, "pdf", proofs=json.dumps({"page": 0, "lines": lines}))

    pdf = bind(line_of_words("a" * 2000, "ab" * 500)).data
    assert everything_in(pdf).count(b" Tj") == 1000
    refusal = bind(*[line_of_words("a", "b" * 1000)] * 101)
    assert refusal.status_code == 413
    assert "101,000 words; the limit is 100,000" in refusal.json["error"]["message"]
    many = [json.dumps({"page": 0, "lines": [line_of_words("", "")] * 2000})] * 13
    assert "26,000 lines" in user.upload(TWO_PAGES, "pdf", proofs=many).json["error"]["message"]


def test_a_file_as_large_as_can_be_read_can_be_saved_with_long_proofs(make_app):
    user = make_app(max_picture_bytes=len(TWO_PAGES)).test_client()
    proofs = json.dumps({"page": 0, "lines": [line_of_words("a" * 50, "b" * 50)] * 100})
    assert len(proofs) > 200_000
    assert user.upload(TWO_PAGES, "pdf", proofs=proofs).status_code == 200
    assert user.upload(TWO_PAGES + b" ", "pdf", proofs='{"page": 0}').status_code == 413


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "proofs: field required"),
        ({"proofs": "{"}, "proofs.0"),
        ({"proofs": '{"page": 2}'}, "no page 2"),
        ({"proofs": ['{"page": 0}'] * 2}, "twice"),
        ({"proofs": '{"page": 0}', "after": "{}"}, "after: length"),
        (
            {"proofs": '{"page":0,"lines":[{"text":"a","words":[{"text":"","box":[9,0,0,0]}]}]}'},
            "box",
        ),
        ({"proofs": r'{"page":0,"lines":[{"text":"\ud800","words":[]}]}'}, "proofs.0"),
    ],
)
def test_bad_proofs_are_refused_with_the_cause(user, fields, cause):
    reply = user.upload(TWO_PAGES, "pdf", **fields)
    assert reply.status_code == 400
    assert cause in reply.json["error"]["message"]
