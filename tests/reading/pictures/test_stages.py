"""The stages of a picture that follow the finder, each by itself, and the pictures of them."""

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw, ImageOps

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap import Drawing
from glyphmap.cli import main
from glyphmap.limits import DEFAULT_LIMITS
from glyphmap.paper.decoding.photo import decode
from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.finder.segmentation import Segmentation
from glyphmap.reading.layout.lines import Line
from glyphmap.reading.layout.pieces import pieces_of_drawing
from glyphmap.reading.network.strip import HEIGHT, Frame
from glyphmap.reading.pictures.line import PictureLine
from glyphmap.reading.pictures.order import rows_in_order
from glyphmap.reading.pictures.picture import OpenedPicture
from tests.support import line_of

STROKES = line_of("a slanting hand", slant=0.5)


def opened(image, **options):
    return OpenedPicture.of(decode(saved(image, "TIFF", **options), DEFAULT_LIMITS))


@pytest.mark.parametrize(
    ("dpi", "size"),
    [((200, 100), (80, 120)), ((200, 400), (80, 30)), ((204, 196), (80, 60)), ((300, 1), (80, 60))],
)
def test_oblong_pixels_are_made_square_and_boxes_go_back_to_the_files(dpi, size):
    picture = opened(Image.new("L", (80, 60), 255), dpi=dpi)
    assert picture.greys.size == size
    assert picture.on_page(np.array([0, 0, *size])) == pytest.approx((0, 0, 80, 60))


def test_shaded_grainy_paper_is_blank_and_a_pencil_stroke_is_not():
    greys = np.linspace(120, 220, 1600) + np.random.default_rng(0).normal(0, 3, (1200, 1600))
    paper = Image.fromarray(greys.astype(np.uint8))
    assert opened(paper).is_blank()
    ImageDraw.Draw(paper).line((1200, 300, 1260, 340), 150, 3)
    assert not opened(paper).is_blank()


def cut(image, is_light=False):
    """Along the line that its strokes have, rather than the finder's."""
    pieces = pieces_of_drawing(drawing := Drawing.parse(STROKES, 10**5), DEFAULT_LIMITS)
    frame = Line(pieces, 0).frame
    middle = (frame.middle[0] + 1j * frame.middle[1]) * frame.unit + frame.origin
    middle += 40 + 40j - complex(*drawing.box[:2])
    return PictureLine.cut(
        opened(image), FoundLine(middle, abs(frame.unit), 0, is_light=is_light)
    ), frame


def test_a_pictures_strip_is_as_upright_and_as_wide_as_that_of_its_strokes():
    line, by_pen = cut(render(STROKES))
    assert line.frame.slant == pytest.approx(by_pen.slant, abs=0.15)
    assert line.frame.stretch == pytest.approx(by_pen.stretch, rel=0.15)
    assert line.strip(1.3).shape[1] == pytest.approx(line.frame.stretched(1.3).width, abs=1)


def test_a_strip_is_the_same_in_pencil_in_shade_and_in_chalk():
    image = render(STROKES)
    shaded = (0.7 * 255 + 0.3 * np.asarray(image)) * np.linspace(0.6, 1, image.width)
    plain = cut(image)[0].strip()
    for other in (cut(Image.fromarray(shaded.astype(np.uint8))), cut(ImageOps.invert(image), True)):
        width = min(plain.shape[1], (drawn := other[0].strip()).shape[1])
        assert drawn[..., 0].mean() == pytest.approx(plain[..., 0].mean(), rel=0.15)
        assert width > 0.95 * plain.shape[1]


def test_a_rule_is_in_the_strip_but_not_in_the_lines_own_ink():
    plain, ruled = render(STROKES), render(STROKES)
    ImageDraw.Draw(ruled).line((0, 145, ruled.width, 145), 0, 4)
    (one, _), (other, _) = cut(plain), cut(ruled)
    assert other.ink.mean() > 1.15 * one.ink.mean()
    assert other.own.mask.mean() == pytest.approx(one.own.mask.mean(), rel=0.12)


def test_a_border_that_falls_on_a_letter_moves_to_the_gap_before_it():
    ink = np.zeros((64, 120), np.float32)
    ink[24:40, 20:40] = ink[24:40, 60:100] = 1
    frame = Frame.along(np.array([0, 44 + 0j]), HEIGHT / 7)
    one, other = PictureLine(ink, frame, 0, 1).slices(np.array([15.0, 44]), np.array([33.0]))
    assert other.box[0] - one.box[2] == pytest.approx(10, abs=0.1)


def order_of(places, is_drawn=None):
    lines = [FoundLine(np.linspace(start, end, 5), 5.0, 1.0) for start, end in places]
    grid = np.zeros((100, 200), bool) if is_drawn is None else is_drawn
    paper = opened(Image.new("L", (800, 400), 255)).greys
    rows = rows_in_order(lines, Segmentation(lines, [], np.zeros((0, 4)), grid, 4), paper)
    return [[lines.index(line) for line in row] for row in rows]


TWO_COLUMNS = [(x + 1j * y, x + 250 + 1j * y) for x in (0, 400) for y in (20, 60, 100, 140)]


def test_columns_are_read_one_after_the_other():
    assert order_of(TWO_COLUMNS) == [[n] for n in range(8)]


def test_a_ruled_table_is_read_row_by_row():
    is_drawn = np.zeros((100, 200), bool)
    is_drawn[10:40:10] = True
    assert order_of(TWO_COLUMNS, is_drawn) == [[n, n + 4] for n in range(4)]


def test_a_sloping_note_at_the_foot_is_not_a_part_of_the_line_that_it_climbs_to():
    places = [(20j, 600 + 20j), (60j, 600 + 60j), (100j, 200 + 100j), (220 + 102j, 400 + 170j)]
    assert order_of(places) == [[0], [1], [2], [3]]


@pytest.mark.parametrize("degrees", [0, 15, 90, 180])
def test_a_baseline_runs_under_the_letters_from_their_start_to_their_end(degrees):
    strokes = line_of("the black kettle has boiled")
    top = np.concatenate(strokes)[:, 1].min()
    image = render(strokes, pen=4, scale=0.5)
    ends = np.array([40, image.width - 40]) + 1j * (40 - top / 2) - complex(*image.size) / 2
    image = image.rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    ends = ends * np.exp(-1j * np.radians(degrees)) + complex(*image.size) / 2
    [line] = glyphmap.read(glyphmap.load(), saved(image)).to_dict()["lines"]
    assert (np.array(line["baseline"]) @ (1, 1j))[[0, -1]] == pytest.approx(ends, abs=14)


def test_strokes_have_a_baseline_too():
    [line] = glyphmap.read(glyphmap.load(), line_of("happy young puppies go by")).lines
    assert [y for _, y in line.baseline] == pytest.approx([0] * len(line.baseline), abs=14)


def test_the_command_saves_a_picture_of_each_stage_of_each_page(tmp_path):
    (tmp_path / "a.png").write_bytes(saved(render(line_of("a picture"))))
    (tmp_path / "b.json").write_text(str(line_of("some strokes")))
    files = [str(tmp_path / name) for name in ("a.png", "b.json")]
    result = CliRunner().invoke(main, ["read", *files, "--stages", str(tmp_path / "stages")])
    assert result.stdout.split() == ["a", "picture", "some", "strokes"]
    stages = ("1-opened", "2-lines", "3-order", "4-strips", "5-read")
    pictures = {file.name: file.read_bytes() for file in (tmp_path / "stages").iterdir()}
    assert sorted(pictures) == [f"page-{n}-{stage}.png" for n in (1, 2) for stage in stages]
    assert len(set(pictures.values())) == len(pictures)
