from defusedxml import ElementTree

import glyphmap
from glyphmap.formats.output import hocr
from tests.support import CASES, HOUSE, moved, page_of, sample


def elements(document, kind):
    return ElementTree.fromstring(document.encode()).findall(f".//*[@class='{kind}']")


def bbox(element):
    return [int(side) for side in element.get("title").split(";")[0].split()[1:]]


def test_pages_lines_and_words_have_their_boxes():
    text = glyphmap.read(glyphmap.load(), (CASES / "two-pages.tif").read_bytes())
    document = hocr.write([text, text])
    assert [bbox(page) for page in elements(document, "ocr_page")] == [
        list(box) for box in text.pages
    ] * 2
    assert len(elements(document, "ocr_line")) == 4
    for element, word in zip(elements(document, "ocrx_word"), text.words * 2, strict=True):
        assert element.text == word.text
        assert all(
            abs(whole - exact) < 1 for whole, exact in zip(bbox(element), word.box, strict=True)
        )


def test_ink_in_any_units_gets_boxes_within_its_page():
    strokes = [stroke / 5000 for stroke in moved(page_of("RED HEN"), -900, -900)]
    document = hocr.write([glyphmap.read(glyphmap.load(), strokes)])
    red, hen = map(bbox, elements(document, "ocrx_word"))
    assert red[0] == 0 < red[2] < hen[0] < hen[2] == bbox(elements(document, "ocr_page")[0])[2]


def test_a_label_stays_text():
    model = glyphmap.load().with_lessons([sample("</span>&", HOUSE)], ())
    assert elements(hocr.write([glyphmap.read(model, HOUSE)]), "ocrx_word")[0].text == "</span>&"


def test_a_notebook_keeps_its_pages_size_and_each_words_place():
    text = glyphmap.read(glyphmap.load(), (CASES / "note.xopp").read_bytes())
    document = hocr.write([text])
    assert bbox(elements(document, "ocr_page")[0]) == [0, 0, 2000, 800]
    assert bbox(elements(document, "ocrx_word")[0]) == list(text.words[0].box)
    assert text.words[0].box[0] >= 100
