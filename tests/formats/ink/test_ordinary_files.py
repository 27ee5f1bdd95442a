"""Files as people really have them, which were once refused or misread."""

import json

import numpy as np
import pytest

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap import InputError
from glyphmap.formats.shared.bundles import zipped
from glyphmap.limits import Limits
from tests.formats.ink.test_other_ink import board, notebook, outline, run, strokes_in, svg
from tests.formats.test_samples import SAVINGS, contents_of
from tests.support import CASES, LETTER_L, line_of, page_of, text_of

FILES = CASES / "files"
RIGHT = json.loads((FILES / "right.json").read_text())
COMPRESSED = (CASES / "compressed.excalidraw.md").read_text()


def paths(strokes, **style):
    attributes = " ".join(f'{name.replace("_", "-")}="{value}"' for name, value in style.items())
    return "".join(f'<path {attributes} d="M{" ".join(map(str, np.ravel(s)))}"/>' for s in strokes)


@pytest.mark.parametrize("name", RIGHT)
def test_each_file_gives_its_words_to_the_command_and_to_python(name):
    assert run("read", FILES / name).split() == RIGHT[name].split()
    assert text_of((FILES / name).read_bytes()).split() == RIGHT[name].split()


def test_python_reads_several_pictures_as_pages_and_gives_a_files_notes():
    pictures = {f"{word}.png": saved(render(page_of(word))) for word in ("BREAD", "JAM")}
    assert text_of(zipped(pictures)) == "BREAD\fJAM"
    text = glyphmap.read(glyphmap.load(), (CASES / "highlighted.inkml").read_bytes())
    assert text.notes == ("the file: left out 1 highlighter stroke.",)


def test_a_highlighter_is_what_lies_along_other_ink_and_is_not_writing():
    word = page_of("BREAD")
    (left, top), (right, bottom) = np.vstack(word).min(axis=0), np.vstack(word).max(axis=0)
    across = [[[left, (top + bottom) / 2], [right, (top + bottom) / 2]]]
    below = [np.add(stroke, (0, 2 * (bottom - top))) for stroke in word]
    pen = paths(word, stroke_width=2)
    for more, count in (
        (paths(across, stroke_width=bottom - top), 0),
        (paths(across, stroke_width=bottom - top, opacity=0.3), 0),
        (paths(below, stroke_width=10), len(word)),
        (paths(below, stroke_width=2, opacity=0.3), len(word)),
        (paths(word, stroke_width=2, opacity=0.3), len(word)),
    ):
        assert len(strokes_in(svg(pen + more))) == len(word) + count, more[:60]


def test_only_pages_with_ink_count_towards_the_limit():
    book = notebook(*[[]] * 200, LETTER_L, [], LETTER_L)
    assert len(contents_of(book, limits=Limits(max_pages=2, max_text_pieces=10**6)).records) == 2
    with pytest.raises(
        InputError, match=r"ink on more than the limit of 1 pages \(GLYPHMAP_MAX_PAGES\)"
    ):
        contents_of(book, limits=Limits(max_pages=1, max_text_pieces=10**6))


@pytest.mark.parametrize(
    "body",
    [
        '<polyline transform="translate(0 140)" points="0-140 0,0 80,0"/>',
        '<path d="M 000 000 V 0140. H 080"/>',
        '<path style="transform: translate3d(5px, 0, 0)" d="M-5 0v140h80"/>',
        '<path style="transform: rotate(0.5turn)" d="M0 0v-140h-80"/>',
        '<path transform="translate(-1in) scaleX(2)" d="M48 0v140h40"/>',
        '<line x2="0" y2="105pt"/><line y1="105pt" x2="5pc" y2="105pt"/>',
    ],
    ids=range(6),
)
def test_valid_svg_is_read_as_a_browser_would(body):
    assert strokes_in(svg(body)) == LETTER_L


def test_a_closed_point_is_a_dot_and_an_arcs_flags_may_be_spaced_anyhow():
    assert strokes_in(svg('<path d="M10 10z"/>')) == [[[10, 10], [10, 10]]]
    arcs = ("M0 0a5 5 0 1 0 9 0", "M0 0a5 5 0 1&#10;0 9 0", "M0 0a5,5,0,109,0")
    first, *others = (strokes_in(svg(f'<path d="{arc}"/>')) for arc in arcs)
    assert others == [first, first]


def test_a_filled_outline_gives_back_the_way_that_the_pen_went():
    turns = np.linspace(0, 9, 60)
    loop = np.stack([12 * turns + 30 * np.sin(turns), 40 * np.cos(turns)], axis=1)
    for stroke in (loop, loop[::-1]):
        [found] = strokes_in(f'<svg><path d="{outline(stroke)}"/></svg>')
        assert np.array(found)[[0, -1]] == pytest.approx(stroke[[0, -1]], abs=5)


@pytest.mark.parametrize("saving", SAVINGS)
def test_obsidians_compressed_drawing_is_the_plain_one_however_it_was_saved(saving):
    plain = (FILES / "board.excalidraw.md").read_bytes()
    assert strokes_in(SAVINGS[saving](COMPRESSED)) == strokes_in(plain)


def test_a_compressed_drawing_is_bounded_and_a_damaged_one_is_refused():
    with pytest.raises(InputError, match="GLYPHMAP_MAX_JSON_BYTES"):
        contents_of(COMPRESSED, limits=Limits(max_json_bytes=1000))
    with pytest.raises(InputError, match="damaged or cut off"):
        contents_of(COMPRESSED[:600] + "\n```")
    with pytest.raises(InputError, match="missing or cut off"):
        contents_of(COMPRESSED[:600])


def test_a_pasted_picture_does_not_count_towards_a_drawings_size():
    pasted = json.loads(board({})) | {"files": {"a": {"dataURL": "data:," + "A" * 300_000}}}
    assert strokes_in(json.dumps(pasted), limits=Limits(max_json_bytes=1000)) == strokes_in(
        board({})
    )


def test_each_svg_of_a_web_page_is_a_page():
    one, other = (svg(paths(line_of(word))) for word in ("bread", "jam"))
    icon = '<svg width=16 height=16><path d="M0 4h16M0 8h16" stroke=red /></svg>'
    page = f"<!doctype html><h1>{icon}<script>'<svg>'</script><p>&nbsp;<br>{one}<div>{other}</div>"
    assert text_of(page.encode()) == "bread\fjam"


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b'{"tldrawFileFormatVersion": 1, "records": []}', "tldraw's own format: export it as SVG"),
        (b"reMarkable .lines file, version=6   \0\1", "reMarkable's own format: export it as PDF"),
        (zipped({"a.content": b"{}", "a/1.rm": b"\0"}), "reMarkable's"),
        (b"noteSN_FILE_VER_20230015\0\0", "Supernote's"),
        (zipped({"index.notes.pb": b"", "thumbnail.jpg": saved(render(LETTER_L))}), "GoodNotes's"),
        (zipped({"note.note": b"\0", "pageIdInfo.dat": b"\0"}), "Samsung Notes's"),
    ],
    ids=range(6),
)
def test_a_notebook_that_cannot_be_read_says_what_to_export(data, advice):
    with pytest.raises(InputError, match=advice):
        text_of(data)
