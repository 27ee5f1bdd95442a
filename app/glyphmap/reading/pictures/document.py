"""Read a page of a picture or a PDF."""

from dataclasses import replace

from glyphmap.errors import InputError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.paper.page.cleaning import clean_page
from glyphmap.reading.layout.pieces import Piece
from glyphmap.reading.leaves import Scanned
from glyphmap.reading.page import Asked, line_of
from glyphmap.reading.pictures.doubts import Reading, worth_keeping, writing_among
from glyphmap.reading.pictures.phrases import as_one_word, phrases_of
from glyphmap.reading.pictures.sheet import Sheet, traced
from glyphmap.reading.pictures.turning import upright
from glyphmap.reading.readers import Reader
from glyphmap.reading.text import ReadPage, Word

_LEAST_FAINT_INK = 0.005
_MOST_FAINT_LINES = 40
_LEAST_FAINT_LINE = 4  # of ink, in heights of the clear writing: a short word in small letters
_CLEAR_ENOUGH = 0.4


def read_photo(reader: Reader, leaf: Scanned, limits: Limits, asked: Asked) -> ReadPage:
    if asked.region:
        return _read_region(reader, leaf.photo(limits), limits, asked)
    sheet = sheet_of(reader, leaf.photo(limits), limits, asked.turns)
    lines = list(filter(None, _lines(reader, sheet)))
    if sheet.page.is_dithered and not lines:
        raise InputError("it is dithered grey, with no writing to be made out: scan it in greys")
    return _as_read(lines, sheet, asked)


def _read_region(reader: Reader, photo: Photo, limits: Limits, asked: Asked) -> ReadPage:
    """It is cleaned by itself, since the rest of the page may be why it was missed."""
    assert asked.region
    part, corner = photo.within(asked.region)
    page = clean_page(part, limits)
    pieces = traced(page.ink, page, limits) if page.ink.any() else []
    sheet = Sheet(page, pieces, asked.turns or 0)
    longest = sorted(sheet.lines, key=lambda line: line.length)[-1:]
    read = _as_read(reader.read(longest, sheet.draw), sheet, asked, corner)
    return replace(read, box=(0, 0, *photo.size), has_ink=True)


def _as_read(
    lines: list[list[Word]], sheet: Sheet, asked: Asked, corner: tuple[float, float] = (0, 0)
) -> ReadPage:
    to_teach = (line_of(words, sheet.lines[0].slope) for words in lines if asked.with_ink)
    return ReadPage(
        (0, 0, *sheet.page.size),
        [[word.on_page(sheet.turns, corner) for word in words] for words in lines],
        turns=sheet.turns,
        inks=list(map(sheet.cut_out, to_teach)),
        has_ink=bool(sheet.as_shot),
    )


def sheet_of(reader: Reader, photo: Photo, limits: Limits, turns: int | None = None) -> Sheet:
    """Clean, and the right way up."""
    page = clean_page(photo, limits)
    if not page.ink.any():
        return Sheet(page, [])
    sheet = Sheet(page, traced(page.ink, page, limits), turns or 0)
    if turns is None:
        sheet = upright(sheet, reader)
    if page.faint_ink.sum() > _LEAST_FAINT_INK * page.ink.sum():
        sheet = _with_faint_writing(sheet, traced(page.faint_ink, page, limits), reader)
    return sheet


def _lines(reader: Reader, sheet: Sheet) -> list[list[Word]]:
    phrases = [phrase for line in sheet.lines for phrase in phrases_of(line, sheet)]
    read = reader.read([phrase.line for phrase in phrases], sheet.draw)
    readings = {
        phrase: Reading.of(phrase.line, [as_one_word(words)] if phrase.is_boxed else words, sheet)
        for phrase, words in zip(phrases, read, strict=True)
    }
    writing = set(writing_among(list(readings.values())))
    lines: list[list[Word]] = []
    for phrase in phrases:
        if phrase.starts_line:
            lines.append([])
        if readings[phrase] in writing:
            lines[-1] += worth_keeping(readings[phrase].words)
    return lines


def _with_faint_writing(sheet: Sheet, faint: list[Piece], reader: Reader) -> Sheet:
    """Pencil reads well, and the other side's writing, being mirrored, does not."""
    legible, usual_height = set(), max(sheet.lines, key=lambda line: line.length).height
    lines = sorted(replace(sheet, as_shot=faint).lines, key=lambda line: -line.length)
    for line in lines[:_MOST_FAINT_LINES]:
        if line.length < _LEAST_FAINT_LINE * usual_height:
            break
        count, clarity = reader.glance(line, sheet.draw)
        if count >= 4 and clarity > _CLEAR_ENOUGH:
            legible |= {piece.source for piece in line.pieces}
    found = [piece for piece in faint if piece.source in legible]
    return replace(sheet, as_shot=sheet.as_shot + found) if found else sheet
