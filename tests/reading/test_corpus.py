"""Guards on the figures for text in docs/benchmarks.md, a little worse than them."""

import io

import numpy as np
import pytest
from PIL import Image

from benchmarks import corpus, lines, pages, photos, pictures, reading


def texts_of(sources, **options):
    return [text.text for text in lines.read_all(sources, **options)[0]]


@pytest.mark.parametrize(("name", "most"), [("lines-test", 3.4), ("joined-test", 6.6)])
def test_real_lines_are_read_whole_and_doubted_where_wrong(corpus_folder, name, most):
    written = corpus.load(corpus_folder, name)
    texts, _ = lines.read_all([line.glyph for line in written])
    assert lines.error_of(written, [text.text for text in texts]) <= most
    assert sum(len(text.lines) > 1 for text in texts) <= 1
    of_wrong, of_right = lines.doubts(written, texts)
    assert of_wrong >= (67 if name == "lines-test" else 62)
    assert of_right <= (15 if name == "lines-test" else 25)


@pytest.mark.parametrize(("name", "most"), [("lines-test", 5), ("joined-test", 12)])
def test_pictures_of_real_lines_are_read(corpus_folder, name, most):
    written = corpus.load(corpus_folder, name)[::3]
    assert lines.error_of(written, texts_of(list(map(lines.as_picture, written)))) <= most


def test_words_in_capitals_are_read(corpus_folder):
    words = corpus.load(corpus_folder, "words")[::2]
    assert lines.error_of(words, texts_of([word.glyph for word in words], only="upper")) <= 3


def test_pages_keep_their_lines_and_spaces(corpus_folder):
    written = reading.written_pages(corpus_folder, pages.CAPITAL_LINES)
    figures = dict(reading.page_scores("\n".join(pages.CAPITAL_LINES), texts_of(written)))
    assert figures["character errors"] <= 7
    assert figures["pages with every line"] == 100
    assert figures["lines with the right number of words"] >= 90
    assert figures["O, o and 0 told apart"] >= 93


def test_codes_do_not_turn_into_words(corpus_folder):
    assert dict(lines.codes(corpus_folder))["four-character codes"] <= 11


def test_real_photographs_are_read(corpus_folder):
    truths, files = photos.real(corpus_folder)
    errors = photos.errors(truths, map(photos.text_in, files))
    assert np.mean(errors) <= 8
    assert max(errors) <= 30


def test_the_desks_grain_does_not_hide_a_pages_slope(corpus_folder):
    [truth, *_], [file, *_] = photos.real(corpus_folder)
    tilted = Image.open(io.BytesIO(file)).rotate(20, Image.BICUBIC, expand=True, fillcolor="white")
    assert photos.errors([truth], [photos.text_in(pictures.saved(tilted))])[0] <= 35


def test_forms_are_read_in_strangers_hands(corpus_folder):
    for name, truths, files in photos.form_layouts(corpus_folder):
        most = 20 if name == "touching digits" else 10
        assert pages.error_rate(truths, map(photos.text_in, files)) <= most, name
