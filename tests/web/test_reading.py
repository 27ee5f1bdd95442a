import json

from PIL import Image

from benchmarks.pictures import render, saved
from tests.paper.decoding.test_documents import document
from tests.support import CASES, line_of, page_of


def test_language_and_vocabulary_go_with_strokes_and_with_uploads(user):
    strokes = line_of("grüße Zoë")
    options = {"language": "de", "vocabulary": ["Anna\nZoë"]}
    assert (
        user.post("/api/v1/read", json={"strokes": strokes, **options}).json["text"] == "grüße Zoë"
    )
    options["vocabulary"] += [f"name{number}" for number in range(9998)]
    assert user.upload(saved(render(strokes)), "read", **options).json["text"] == "grüße Zoë"


def test_an_unknown_language_and_an_oversized_vocabulary_are_refused(user):
    for options, status, cause in (
        ({"language": "xx"}, 400, "unknown language 'xx'"),
        ({"vocabulary": ["word"] * 10_001}, 413, "10,000 words"),
    ):
        reply = user.post("/api/v1/read", json={"strokes": page_of("HI"), **options})
        assert reply.status_code == status
        assert cause in reply.json["error"]["message"]


def test_a_document_can_come_as_hocr_or_page_by_page(user):
    data = (CASES / "two-pages.pdf").read_bytes()
    assert user.upload(data, "read", format="hocr").text.count('class="ocr_page"') == 2
    for _ in range(3):  # more often than there are places for heavy work
        with user.upload(data, "read", format="progress") as reply:
            *progress, answer = map(json.loads, reply.text.splitlines())
    assert progress == [{"read": 1, "pages": 2}, {"read": 2, "pages": 2}]
    assert answer == user.upload(data, "read").json


def test_a_fault_after_the_first_page_ends_the_progress_with_an_error(user):
    blank = Image.new("L", (300, 200), 255)
    with user.upload(document("TIFF", blank, blank), "read", format="progress") as reply:
        assert "blank paper" in json.loads(reply.text.splitlines()[-1])["error"]["message"]
    assert user.upload(b"%PDF-1.7 and no more", "read", format="progress").status_code == 400
