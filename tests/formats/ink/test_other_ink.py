"""Ink as other programs save it."""

import gzip
import json

import numpy as np
import pytest
from click.testing import CliRunner

from glyphmap import InputError
from glyphmap.cli import main
from glyphmap.formats.shared.bundles import zipped
from glyphmap.limits import Limits
from tests.formats.test_samples import INK_CASES, SAVINGS, contents_of
from tests.support import CASES, LETTER_L, line_of, page_of


def strokes_in(data, **options):
    [record] = contents_of(data, **options).records
    return [stroke.round(6).tolist() for stroke in record.ink.strokes]


def run(*words, data=None):
    result = CliRunner().invoke(main, list(map(str, words)), data)
    assert result.exit_code == 0, result.stderr
    return result.stdout.removesuffix("\n")


@pytest.mark.parametrize("path", INK_CASES, ids=lambda path: path.name)
def test_each_case_is_read_and_survives_conversion(path, tmp_path):
    assert run("read", path) == "HARBOR"
    for name in ("out.jsonl", "out.inkml"):
        run("convert", path, "--out", tmp_path / name)
        assert run("read", tmp_path / name) == "HARBOR"


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_the_api_reads_each_case_and_recognises_and_learns_one_character(user):
    for path in INK_CASES:
        assert user.upload(path.read_bytes(), "read").json["text"] == "HARBOR", path.name
    assert user.upload((CASES / "highlighted.inkml").read_bytes(), "read").json["notes"] == [
        "upload: left out 1 highlighter stroke."
    ]
    groups = json.loads((CASES / "signature-pad.json").read_text())
    assert user.post("/api/v1/read", json={"strokes": groups}).json["text"] == "HARBOR"
    letter = json.dumps(LETTER_L).encode()
    answer = user.upload(letter, "recognize", explain="true").json
    assert (answer["label"], answer["explain"]["strokes"]) == ("L", LETTER_L)
    user.upload(letter, "samples", label="corner")
    assert user.samples[0]["strokes"] == LETTER_L
    two = (CASES / "quick-draw.ndjson").read_bytes().strip() + b"\n"
    assert "holds 2 drawings" in user.upload(2 * two, "recognize").json["error"]["message"]
    assert user.upload(2 * two, "read").json["text"] == "HARBOR\fHARBOR"


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", ["paths.svg", "board.excalidraw", "signature-pad.json"])
def test_ink_as_people_save_it_reads_like_a_clean_file(name, saving):
    clean = (CASES / name).read_text()
    assert strokes_in(SAVINGS[saving](clean)) == strokes_in(clean)


def test_quick_draws_raw_strokes_have_times_and_its_word_is_the_label():
    raw = {"word": "corner", "drawing": [[[0, 0, 80], [0, 140, 140], [0, 16, 33]]]}
    [sample] = contents_of(json.dumps(raw)).samples()
    assert (sample.label, sample.glyph.to_lists()) == ("corner", LETTER_L)


def group(points, **style):
    return {"points": [{"x": x, "y": y} for x, y in points], **style}


def test_signature_pads_highlighter_is_left_out_and_its_eraser_erases():
    groups = [
        group([(0, 0), (10, 0), (20, 0), (30, 0)]),
        group([(0, 5), (30, 5)], penColor="rgba(255, 255, 0, 0.4)"),
        group([(10, -50), (10, 50)], compositeOperation="destination-out"),
    ]
    assert strokes_in(json.dumps(groups)) == [[[0, 0]], [[20, 0], [30, 0]]]
    assert strokes_in(json.dumps(groups[1:2])) == [[[0, 5], [30, 5]]]  # by itself, a pencil


def board(*elements):
    free = [{"type": "freedraw", "points": [[0, 0], [20, 0]], **more} for more in elements]
    return json.dumps({"elements": free, "type": "excalidraw"})


def test_excalidraws_elements_are_placed_and_turned_and_some_left_out():
    left_out = [{"isDeleted": True}, {"type": "arrow"}, {"opacity": 30, "x": 100, "y": 50}]
    data = board({"x": 100, "y": 50, "angle": np.pi / 2}, *left_out)
    assert strokes_in(data) == [[[110, 40], [110, 60]]]


def notebook(*pages):
    def layer(strokes):
        lines = (" ".join(map(str, np.ravel(stroke))) for stroke in strokes)
        return "<layer>" + "".join(f'<stroke tool="pen">{s}</stroke>' for s in lines) + "</layer>"

    glow = '<layer><stroke tool="highlighter" width="9">0 90 900 95</stroke></layer>'
    body = "".join(f"<page>{layer(p[:2])}{glow}{layer(p[2:])}</page>" for p in pages)
    return f'<?xml version="1.0" standalone="no"?>\n<xournal>{body}</xournal>'.encode()


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, lambda xml: zipped({"mimetype": b"application/xournal++", "content.xml": xml})],
)
def test_every_page_and_layer_of_a_notebook_is_read(pack):
    data = pack(notebook(page_of("FRESH"), [], page_of("BREAD")))
    assert run("read", "-", data=data) == "FRESH\n\f\n\fBREAD"
    assert json.loads(run("read", "-", "--json", data=data))["text"] == "FRESH\f\fBREAD"
    assert "ocr_page" in run("read", "-", "--format", "hocr", data=data)
    assert [record.place for record in contents_of(data).records] == [
        "file, page 1",
        "file, page 3",
    ]


def svg(body):
    return (
        f'<!-- <b> --><svg xmlns="http://www.w3.org/2000/svg" stroke="red" fill="none">{body}</svg>'
    )


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0,0v140h80"/>',
        '<polyline points="0,0 0,140 80,140"/>',
        '<path d="m0 0l0 140"/><line x1="0" y1="140" x2="80" y2="140"/>',
        '<g transform="translate(0 140) rotate(-90)">'
        '<path transform="scale(2)" d="M70 0H0V40"/></g>',
        '<defs><path id="l" d="M-5 0v140h80"/></defs><use href="#l" x="5"/><use href="o.svg#l"/>',
        '<style>.a, .b{display:none}</style><path class="b" d="M5 5h9"/><path d="M0 0v140h80"/>',
        '<path d="M0 0v140h80"/><g opacity=".4"><path stroke-width="30" d="M0 70h80"/></g>',
        '<path d="M-9-9h200v200H-9z" fill="#fff" stroke="none"/><path d="M0 0v140h80"/>',
        '<script>fetch("/")</script><image href="/etc/passwd"/><path d="M0 0v140h80"/>',
        "".join(f'<path d="M-9 {30 * n}h900"/>' for n in range(6)) + '<path d="M0 0v140h80"/>',
        "".join(f'<circle r="1" cx="{n % 6}0" cy="{n // 6}0"/>' for n in range(30))
        + '<path d="M0 0v140h80"/>',
        '<path stroke-width="40" d="M0 70h80"/><path d="M0 0v140"/><path class="b" d="M-5 140h80"/>'
        "<style>#a path.b{transform:translate(5px,0)}</style>",
    ],
    ids=range(12),
)
def test_svgs_many_ways_to_draw_an_l_give_the_same_stroke(body):
    assert strokes_in(svg(body)) == LETTER_L


def test_svgs_curves_and_arcs_are_followed():
    [arc, bend] = strokes_in(svg('<path d="M50 0A50 50 0 1 1 0-50M0 0Q50 100 100 0"/>'))
    assert np.linalg.norm(arc, axis=1) == pytest.approx(50, abs=0.1)
    x, y = np.transpose(bend)
    assert len(x) > 5
    assert y == pytest.approx(2 * x * (1 - x / 100), abs=1e-4)


def outline(stroke, radius=3):
    """As pens that vary in width save a stroke: out along one side, and back along the other."""
    points = np.array(stroke) @ (1, 1j)
    points = points[np.append(True, np.diff(points) != 0)]
    points = np.append(points, points[-1] + 1) if len(points) < 2 else points
    heading = np.gradient(points) / np.abs(np.gradient(points) + 1e-9)
    cap = radius * np.exp(-1j * np.linspace(-np.pi / 2, np.pi / 2, 7))
    side = 1j * radius * heading
    ring = [
        points + side,
        points[-1] + heading[-1] * cap,
        (points - side)[::-1],
        points[0] - heading[0] * cap,
    ]
    return "M" + "L".join(f"{z.real:.2f} {z.imag:.2f}" for z in np.concatenate(ring)) + "Z"


@pytest.mark.parametrize("as_one", [False, True])
def test_ink_that_is_saved_as_filled_outlines_reads_too(as_one):
    paths = [
        outline(stroke) for stroke in line_of("Fresh bread is 2.50", 1, cursive=0.5, joins=0.5)
    ]
    body = "".join(f'<path d="{d}"/>' for d in (["".join(paths)] if as_one else paths))
    assert run("read", "-", data=f"<svg>{body}</svg>") == "Fresh bread is 2.50"


def doubling_uses():
    uses = "".join(f'<g id="{n + 1}"><use href="#{n}"/><use href="#{n}"/></g>' for n in range(60))
    return svg(f'<defs><g id="0"/>{uses}</defs><use href="#60"/>')


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("[[[0, 0]],\n[[1, null]]]", "file, line 2: stroke 2: point 1: a coordinate must be"),
        ('[{"points": [{"x": 1, "y": 2}]}, 7]', "line 1: group 2: expected"),
        ('{"word": "a", "drawing": [[[1, 2], [3]]]}', "line 1: stroke 1 must be a list of x and"),
        (board({}, {"x": "left"}), "file, element 2: its x must be a number"),
        (board({"type": "text"}), "it is an Excalidraw drawing, but has no strokes of a pen"),
        (board({})[:-9], "line 1: not valid JSON"),
        ('{"type": "excalidraw", "elements":' + "[" * 100_000, "too deeply nested"),
        (
            "<xournal><page><layer>\n<stroke>1 2 3</stroke></layer></page></xournal>",
            "line 2: its points",
        ),
        (notebook(*[LETTER_L] * 101), "ink on more than the limit of 100 pages"),
        (svg('\n\n<path d="M0 0L5"/>'), "line 3: its path is not valid"),
        (svg('<path transform="rotate(1 2)" d="M0 0h5"/>'), "transform rotate with 2 numbers"),
        (svg('<path d="M0 0L1e999 5"/>'), "not finite"),
        (svg('<g id="a"><use href="#a"/></g>'), "uses itself"),
        (svg("<g>" * 5000 + "</g>" * 5000), "nested more than 200 deep"),
        (svg("<text>hello</text>"), "it is an SVG, but has no strokes"),
        (doubling_uses(), "uses elements again more than 10,000 times"),
        (json.dumps([[[0, 0]] * 100] * 100), "stroke 21: the ink has more than the limit"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "file:///none">]><svg>&a;</svg>', "entities are not"),
        ("<html/>", "expected InkML's <ink>, <svg> or <xournal>, found 'html'"),
    ],
    ids=range(19),
)
def test_bad_ink_is_refused_with_the_file_the_place_and_the_cause(data, message):
    limits = Limits(max_text_points=10_000 if "nested more" in message else 2000)
    with pytest.raises(InputError, match=message):
        contents_of(data, limits=limits)
