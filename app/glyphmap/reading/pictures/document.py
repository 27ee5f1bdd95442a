"""Read a page of a picture or a PDF."""

from collections.abc import Callable
from dataclasses import replace

from glyphmap.errors import InputError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.paper.page.cleaning import clean_page
from glyphmap.reading.layout.pieces import Piece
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


def read_photo(reader: Reader, decode: Callable[[], Photo], limits: Limits) -> ReadPage:
    sheet = sheet_of(reader, decode(), limits)
    lines = _lines(reader, sheet)
    if sheet.page.is_dithered and not any(lines):
        raise InputError("it is dithered grey, with no writing to be made out: scan it in greys")
    return ReadPage((0, 0, *sheet.page.size), lines)


def sheet_of(reader: Reader, photo: Photo, limits: Limits) -> Sheet:
    """Clean, and the right way up."""
    page = clean_page(photo, limits)
    if not page.ink.any():
        return Sheet(page, [])
    sheet = upright(Sheet(page, traced(page.ink, page, limits)), reader)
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
            lines[-1] += (_on_page(w, sheet.turns) for w in worth_keeping(readings[phrase].words))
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


def _on_page(word: Word, turns: int) -> Word:
    return replace(word, characters=tuple(replace(c, turns=turns) for c in word.characters))
