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
from glyphmap.paper.page.blobs import (
    Blobs,
    by_strength,
    without_edges,
    without_holes,
    without_specks,
)
from glyphmap.paper.page.desk import off_the_sheet, without_desk_marks
from glyphmap.paper.page.dither import dithered_blocks, undithered
from glyphmap.paper.page.light import contrast_of
from glyphmap.paper.page.printing import without_print
from glyphmap.paper.page.scraps import without_scraps

# A stroke may run along a printed line, so the network is still shown a trace of that.
_TRACE_OF_PRINT = 0.45
# Smaller writing is enlarged before it is traced, which keeps its curves.
_LEAST_TEXT_HEIGHT = 24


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
    """(cells, 4), in the file's pixels: the boxes of a form that hold one character each."""
    rings: Floats
    """Likewise: the bounds of what was drawn around other ink."""
    is_dithered: bool
    """Most of it is."""


def clean_page(photo: Photo, limits: Limits) -> Page:
    dithered = dithered_blocks(photo.colours)
    colours = undithered(photo.colours, dithered)
    contrast = contrast_of(colours)
    marks, darkness = contrast.ink, contrast.darkness
    if (count := len(components(marks)[1])) > 10 * limits.max_text_pieces:
        raise LimitError(
            f"the picture has {count:,} separate marks, too many to be writing",
            setting="max_text_pieces",
        )
    paper = _paper(colours, marks)
    is_off = off_the_sheet(paper)
    if is_off.any():
        marks = without_desk_marks(Blobs.of(marks), darkness, is_off).ink
    ink, cells, rings = without_print(marks, contrast)
    ink = without_scraps(ink, marks & ~ink, darkness, contrast.pen)
    darkness[largest(marks & ~ink, 3) & ~ink] *= _TRACE_OF_PRINT
    clear, faint = by_strength(ink, darkness)
    blobs = without_specks(without_edges(without_holes(clear), darkness))
    ink, faint_ink = blobs.ink, without_specks(faint).ink
    room = int((2 * WORKING_PIXELS / ink.size) ** 0.5)
    if (factor := min(-(-_LEAST_TEXT_HEIGHT // blobs.text_height), room, 4)) > 1:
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
        rings * photo.scale,
        bool(dithered.mean() > 0.5),
    )


def _paper(colours: Floats, marks: Bools) -> Floats:
    """The picture very small, with each mark filled in from beside it."""
    step = max(marks.shape) // 100 + 1
    is_marked = largest(marks, 5)[::step, ::step]
    nearest = ndimage.distance_transform_edt(is_marked, return_distances=False, return_indices=True)
    paper: Floats = ndimage.median_filter(colours[::step, ::step][tuple(nearest)], (5, 5, 1))
    return paper


def _enlarged(ink: Bools, darkness: Floats) -> Bools:
    """To the size of `darkness`, whose smooth outlines it takes."""
    near_ink = resized(ink, len(darkness), darkness.shape[1], Image.Resampling.BILINEAR) > 0.2
    peaks = largest(darkness, 3 * len(darkness) // len(ink))
    # A hairline's pixels touch only at their corners, where the smooth value dips.
    return near_ink & (darkness > (0.5 if pen_width(ink) > 2 else 0.33) * peaks)
