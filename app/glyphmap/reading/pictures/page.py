"""The way of a picture: find its lines, put them in order, cut their strips, and read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.finder.segmentation import Segmentation, segment
from glyphmap.reading.hand.taught import Cutout
from glyphmap.reading.layout.pieces import drawing_of
from glyphmap.reading.page import Asked
from glyphmap.reading.pictures.direction import forward, reads_clearly
from glyphmap.reading.pictures.faults import faults_of
from glyphmap.reading.pictures.line import PictureLine
from glyphmap.reading.pictures.marks import line_around
from glyphmap.reading.pictures.order import rows_in_order
from glyphmap.reading.pictures.picture import OpenedPicture
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import LeftOut, ReadPage

_MOST_CROSSING = 2  # notes in the margin that are tried, since a page has two margins
_SPREADS_PER_MARK = 2.5  # of a line, about a letter, against the limit on a page's marks


@dataclass(frozen=True, eq=False)
class Layout:
    """A picture's lines, ready to be read."""

    rows: list[list[PictureLine]]
    """In reading order. A row has several where wide gaps part it."""
    drawings: Floats
    turns: int
    mirrored: list[FoundLine]
    """What shows through from the other side."""


def read_photo(reader: Reader, photo: Photo, limits: Limits, asked: Asked) -> ReadPage:
    picture = OpenedPicture.of(photo, asked.region)
    layout = layout_of(picture, reader, limits, asked)
    in_order = list(chain.from_iterable(layout.rows))
    readings = reader.read(in_order)
    takes_all = bool(asked.region) or reader.reads_by_cutting
    verdicts = iter(zip(readings, faults_of(in_order, readings, takes_all), strict=True))
    lines, inks = [], []
    left_out = [LeftOut("drawing", picture.on_page(box), ()) for box in layout.drawings]
    left_out += [LeftOut("unreadable", picture.on_page(x.box), ()) for x in layout.mirrored]
    for row in layout.rows:
        kept, cutouts = [], []
        for line in row:
            words, kinds = next(verdicts)
            read = [word.on_page(line.turns, picture.aspect) for word in words]
            dropped = [(kind, word) for kind, word in zip(kinds, read, strict=True) if kind]
            left_out += [LeftOut(kind, word.box, ()) for kind, word in dropped]
            kept += [word for kind, word in zip(kinds, read, strict=True) if not kind]
            if asked.with_ink and len(dropped) < len(read):
                cutouts.append(line.teachable([word.upright_box for _, word in dropped]))
        if kept:
            lines.append(kept)
            inks += [Cutout.joined(cutouts)] if cutouts else []
    if (
        not any(len(word.characters) > 1 for line in lines for word in line)
        and picture.is_dithered()
    ):
        raise InputError("it is dithered grey, with no writing to be made out: scan it in greys")
    return ReadPage(
        (0, 0, *photo.size),
        lines,
        turns=layout.turns,
        inks=inks,
        has_ink=bool(lines or left_out or asked.region) or not picture.is_blank(),
        left_out=left_out,
    )


def layout_of(picture: OpenedPicture, reader: Reader, limits: Limits, asked: Asked) -> Layout:
    found = segment(picture.greys)
    marks = sum(line.length / line.spread for line in (*found.level, *found.sideways))
    if marks / _SPREADS_PER_MARK > limits.max_text_pieces:
        cause = f"the picture has more than the limit of {limits.max_text_pieces:,} marks"
        raise LimitError(cause, setting="max_text_pieces")
    is_taken_as_it_comes = asked.region or reader.reads_by_cutting
    turns = (asked.turns or 0) if is_taken_as_it_comes else asked.turns
    main, notes, turns = _by_direction(found, picture, reader, turns)
    level, sideways = (notes, main) if turns % 2 else (main, notes)
    mirrored = [*(() if level else found.level), *(() if sideways else found.sideways)]
    if asked.region:
        main, notes = sorted(main, key=lambda line: line.length)[-1:], []
    drawings = found.drawings[:0] if asked.region or reader.takes_all else found.drawings
    symbols = dict(_symbols_among(drawings, picture, reader, turns))
    main += symbols.values()
    is_missed = not (found.level or found.sideways or symbols or len(drawings))
    if is_missed or (asked.region and not main):
        main = line_around((0, 0, *picture.greys.size), picture, turns)
    rows = [
        [PictureLine.cut(picture, line) for line in row]
        for lines in (main, notes)
        for row in rows_in_order(lines, found, picture.greys)
    ]
    return Layout(rows, np.delete(drawings, list(symbols), axis=0), turns, mirrored)


def _by_direction(
    found: Segmentation, picture: OpenedPicture, reader: Reader, turns: int | None
) -> tuple[list[FoundLine], list[FoundLine], int]:
    """The page's own lines, those at right angles to them, and the turns that set it upright."""
    groups = [found.level, found.sideways]
    for note in sorted(found.crossing, key=lambda line: -line.logit * line.length)[:_MOST_CROSSING]:
        if reads_clearly(note, picture, reader):
            groups = [[part for line in group for part in line.clear_of(note)] for group in groups]
            groups[1].append(note)
    if turns is None:
        level, sideways = (sum(x.length / x.spread * max(x.logit, 0) for x in g) for g in groups)
        is_sideways = bool(sideways > level)
        main = forward(groups[is_sideways], picture, reader, not is_sideways)
        way = sum(line.direction for line in main or groups[is_sideways])
        turns = round(-np.angle(way) / (np.pi / 2)) % 4
    else:
        main = [x.reversed() if turns in (1, 2) else x for x in groups[turns % 2]]
    return main, forward(groups[1 - turns % 2], picture, reader, is_level=False), turns


def _symbols_among(
    drawings: Floats, picture: OpenedPicture, reader: Reader, turns: int
) -> Iterator[tuple[int, FoundLine]]:
    """Each drawing that is a taught symbol, by its number."""
    for number, box in enumerate(drawings.tolist() if reader.knows_symbols else ()):
        for line in line_around(box, picture, turns):
            pieces = PictureLine.cut(picture, line).own.pieces
            if pieces and reader.knows_symbols and reader.knows_symbols([drawing_of(pieces)])[0]:
                yield number, line
