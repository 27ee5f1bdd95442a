"""A photograph or a scan of a page to its writing, and nothing else as far as can be told."""

from dataclasses import dataclass

from PIL import Image
from scipy import ndimage

from glyphmap.arrays import Bools, Floats
from glyphmap.errors import LimitError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import WORKING_PIXELS, Photo
from glyphmap.paper.extremes import largest
from glyphmap.paper.masks import components, pen_width, resized
from glyphmap.paper.page.blobs import Blobs
from glyphmap.paper.page.desk import off_the_sheet, without_desk_marks
from glyphmap.paper.page.dither import dithered_blocks, undithered
from glyphmap.paper.page.headings import with_headings_inverted
from glyphmap.paper.page.light import contrast_of
from glyphmap.paper.page.litter import (
    by_strength,
    without_edges,
    without_holes,
    without_specks,
)
from glyphmap.paper.page.printing import without_print
from glyphmap.paper.page.scraps import without_scraps
from glyphmap.paper.trace import tracer

# A stroke may run along a printed line, so the network is still shown a trace of that.
_TRACE_OF_PRINT = 0.45
# Smaller writing is enlarged before it is traced, which keeps its curves.
_LEAST_TEXT_HEIGHT = 24
_SHORTEST_LINE = 6  # points. What is shorter is the stub of a letter that it crossed.
_MOST_ENLARGEMENT = 4
_MARKS_PER_PIECE = 10  # against the limit, since most marks of a grainy picture are soon dropped
_PAPER_PIXELS, _PAPER_WINDOW = 100, 5  # the paper's colour is kept so coarse, and so smoothed
# When enlarging: the share of a pixel that was ink, and of the darkness nearby that it must have.
_NEAR_INK, _HALF_DARK, _HAIRLINE_DARK = 0.2, 0.5, 0.33


@dataclass(frozen=True, eq=False)
class Page:
    ink: Bools
    faint_ink: Bools
    """Much fainter than the rest, so that it is writing only if it reads well."""
    darkness: Floats
    """Of the same shape: the ink in greys, from 0 on the paper."""
    pen: float
    """The width of the writing's lines, in these pixels."""
    scale: float
    """How many of the file's pixels one of these spans."""
    size: tuple[float, float]
    """The width and height in the file's pixels."""
    paper: Floats
    """(rows, columns, 3): the picture's colours, very small."""
    cells: Floats
    """(cells, 4), in the file's pixels: the boxes of a form or a table."""
    drawn: list[Floats]
    """Strokes, in the file's pixels: the straight lines that were taken off, if a pen made them."""
    is_dithered: bool
    """Most of it is."""


def clean_page(photo: Photo, limits: Limits) -> Page:
    dithered = dithered_blocks(photo.colours)
    colours = with_headings_inverted(undithered(photo.colours, dithered))
    contrast = contrast_of(colours)
    marks, darkness = contrast.ink, contrast.darkness
    if (count := len(components(marks)[1])) > _MARKS_PER_PIECE * limits.max_text_pieces:
        raise LimitError(
            f"the picture has {count:,} separate marks, too many to be writing",
            setting="max_text_pieces",
        )
    paper = _paper(colours, marks)
    is_off = off_the_sheet(paper)
    if is_off.any():
        marks = without_desk_marks(Blobs.of(marks), darkness, is_off).ink
    ink, cells, drawn = without_print(marks, contrast)
    ink = without_scraps(ink, marks & ~ink, darkness, contrast.pen)
    darkness[largest(marks & ~ink, 3) & ~ink] *= _TRACE_OF_PRINT
    clear, faint = by_strength(ink, darkness)
    blobs = without_specks(without_edges(without_holes(clear), darkness))
    ink, faint_ink = blobs.ink, without_specks(faint).ink
    room = int((2 * WORKING_PIXELS / ink.size) ** 0.5)
    if (factor := min(-(-_LEAST_TEXT_HEIGHT // blobs.text_height), room, _MOST_ENLARGEMENT)) > 1:
        darkness = resized(
            darkness, factor * len(ink), factor * ink.shape[1], Image.Resampling.BICUBIC
        ).clip(0)
        ink, faint_ink = _enlarged(ink, darkness), _enlarged(faint_ink, darkness)
    scale = photo.scale * len(marks) / len(ink)
    return Page(
        ink,
        faint_ink,
        darkness,
        pen_width(ink),
        scale,
        photo.size,
        paper,
        cells * photo.scale,
        [line * photo.scale for line in _centre_lines(drawn)],
        bool(dithered.mean() > 0.5),
    )


def _centre_lines(lines: Bools) -> list[Floats]:
    strokes = tracer(lines)(True) if lines.any() else []
    return [stroke for stroke in strokes if len(stroke) > _SHORTEST_LINE]


def _paper(colours: Floats, marks: Bools) -> Floats:
    """The picture very small, with each mark filled in from beside it."""
    step = max(marks.shape) // _PAPER_PIXELS + 1
    is_marked = largest(marks, _PAPER_WINDOW)[::step, ::step]
    nearest = ndimage.distance_transform_edt(is_marked, return_distances=False, return_indices=True)
    paper: Floats = ndimage.median_filter(
        colours[::step, ::step][tuple(nearest)], (_PAPER_WINDOW, _PAPER_WINDOW, 1)
    )
    return paper


def _enlarged(ink: Bools, darkness: Floats) -> Bools:
    """To the size of `darkness`, whose smooth outlines it takes."""
    near_ink = resized(ink, len(darkness), darkness.shape[1], Image.Resampling.BILINEAR) > _NEAR_INK
    peaks = largest(darkness, 3 * len(darkness) // len(ink))
    # A hairline's pixels touch only at their corners, where the smooth value dips.
    return near_ink & (darkness > (_HALF_DARK if pen_width(ink) > 2 else _HAIRLINE_DARK) * peaks)
