"""From a page of a picture or a PDF to its surface."""

from dataclasses import replace

from glyphmap.errors import InputError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.paper.page.cleaning import clean_page
from glyphmap.reading.layout.pieces import Piece
from glyphmap.reading.page import Asked, read_surface
from glyphmap.reading.pictures.sheet import Sheet, pieces_on, traced
from glyphmap.reading.pictures.turning import upright
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage

_LEAST_FAINT_INK = 0.005  # of the clear ink
_MOST_FAINT_LINES = 40
# A short word in small letters: its ink, in heights of the clear writing, and its characters.
_LEAST_FAINT_LINE, _LEAST_FAINT_CHARACTERS = 4, 4
_CLEAR_ENOUGH = 0.4


def read_photo(reader: Reader, photo: Photo, limits: Limits, asked: Asked) -> ReadPage:
    # A region is cleaned by itself, since the rest of the page may be why it was missed.
    part, corner = photo.within(asked.region) if asked.region else (photo, (0, 0))
    sheet = sheet_of(reader, part, limits, asked.turns or (0 if asked.region else asked.turns))
    page = read_surface(sheet, (0, 0, *photo.size), asked)
    has_words = any(len(word.characters) > 1 for line in page.lines for word in line)
    if sheet.page.is_dithered and not has_words:
        raise InputError("it is dithered grey, with no writing to be made out: scan it in greys")
    if not asked.region:
        return page
    lines = [[word.on_page(sheet.turns, corner) for word in line] for line in page.lines]
    return replace(page, lines=lines, has_ink=True)


def sheet_of(reader: Reader, photo: Photo, limits: Limits, turns: int | None = None) -> Sheet:
    """Clean, and the right way up."""
    page = clean_page(photo, limits)
    pieces = pieces_on(page, limits)
    sheet = Sheet(
        page=page, pieces=pieces, reader=reader, turns=turns or 0, takes_all=reader.takes_all
    )
    if pieces and turns is None:
        sheet = upright(sheet)
    if sheet.lines and page.faint_ink.sum() > _LEAST_FAINT_INK * page.ink.sum():
        sheet = _with_faint_writing(sheet, traced(page.faint_ink, page, limits))
    return sheet


def _with_faint_writing(sheet: Sheet, faint: list[Piece]) -> Sheet:
    """Pencil reads well, and the other side's writing, being mirrored, does not."""
    legible, usual_height = set(), max(sheet.lines, key=lambda line: line.length).height
    lines = sorted(
        replace(sheet, pieces=faint, takes_all=True).lines, key=lambda line: -line.length
    )
    for line in lines[:_MOST_FAINT_LINES]:
        if line.length < _LEAST_FAINT_LINE * usual_height:
            break
        count, clarity = sheet.reader.glance(line, sheet.draw)
        if count >= _LEAST_FAINT_CHARACTERS and clarity > _CLEAR_ENOUGH:
            legible |= {piece.source for piece in line.pieces}
    found = [piece for piece in faint if piece.source in legible]
    return replace(sheet, pieces=sheet.pieces + found) if found else sheet
