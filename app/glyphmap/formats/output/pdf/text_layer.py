"""Invisible words. One glyph stands for every character, so that any text at all can be found."""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.transform import Transform
from fontTools.pens.ttGlyphPen import TTGlyphPen

from glyphmap.errors import LimitError
from glyphmap.formats.output.pdf.objects import Indirect, as_stream, operands
from glyphmap.formats.output.pdf.proofs import Placed, Row

FONT = "GlyphmapInvisible"
# In thousandths of the font's size. Viewers judge gaps by that size, and a hand leaves far wider
# ones than type, so the glyph is low. A space is narrow, so that it never reaches the next word.
_ASCENT, _DESCENT, _WIDTH, _WIDTH_OF_SPACE = 300, -75, 500, 40
_ROUNDING = 20  # by which PDFium may round a glyph outward
_SHARE_OF_LOW_WORDS = 0.15
_OTHER_SIZE = 1.6  # times the page's usual height, or that fraction of it
_MOST_CODES = 0xFFFF
_MOST_IN_BLOCK = 100  # of a CMap
_SMALLEST_WORD = 1.0  # in points, each way: a dash has no height, nor has an I any width
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


class TextLayer:
    """For all the pages of one part, which share its font."""

    def __init__(self, rows: Iterable[Row]):
        characters = {c for row in rows for word in row.words for c in word.text} - {" "}
        if len(characters) >= _MOST_CODES:
            raise LimitError(f"the text has more than {_MOST_CODES:,} different characters")
        self._codes = {c: f"{n:04X}" for n, c in enumerate([" ", *sorted(characters)], 1)}
        self.font = self._font()

    def operators(self, rows: Sequence[Row], to_page: Transform, font: str) -> bytes:
        """`to_page` leads from the words' boxes to the page, which has the font by that name."""
        upright = [(row.upright(), row.turns) for row in rows if row.words]
        usual = _low_height([word for words, _ in upright for word in words])
        words = (
            operators
            for words, turns in upright
            for operators in self._row(
                _levelled(words, usual), to_page.rotate(-turns * np.pi / 2), font
            )
        )
        return "\n".join(["q BT 3 Tr", *words, "ET Q\n"]).encode()

    def _row(self, words: Iterable[Placed], to_page: Transform, font: str) -> Iterator[str]:
        scale = float(np.hypot(*to_page[:2]))
        least = _SMALLEST_WORD / scale
        for text, (left, top, right, bottom) in words:
            width, height = max(right - left, least), max(bottom - top, least)
            size = 1000 * height / (_ASCENT - _DESCENT)
            start = (left + right - width) / 2, (top + bottom + height) / 2 + size * _DESCENT / 1000
            matrix = to_page.translate(*start).scale(1 / scale, -1 / scale)
            stretch = 100 * width / (size * len(text) * _WIDTH / 1000)
            codes = "".join(self._codes[character] for character in f"{text} ")
            yield (
                f"/{font} {operands(size * scale)} Tf {operands(stretch)} Tz "
                f"{operands(*matrix)} Tm <{codes}> Tj"
            )

    def _font(self) -> Any:
        pairs = [f"<{code}> <{c.encode('utf-16-be').hex()}>" for c, code in self._codes.items()]
        blocks = (pairs[n : n + _MOST_IN_BLOCK] for n in range(0, len(pairs), _MOST_IN_BLOCK))
        mapping = "\n".join("\n".join([f"{len(b)} beginbfchar", *b, "endbfchar"]) for b in blocks)
        descriptor = {
            "Type": "FontDescriptor",
            "FontName": FONT,
            "Flags": 4,
            "FontBBox": [0, _DESCENT, _WIDTH, _ASCENT],
            "Ascent": _ASCENT,
            "Descent": _DESCENT,
            "CapHeight": _ASCENT,
            "ItalicAngle": 0,
            "StemV": 80,
            "FontFile2": as_stream(_true_type(), Length1=len(_true_type())),
        }
        glyphs = {
            "Type": "Font",
            "Subtype": "CIDFontType2",
            "BaseFont": FONT,
            "CIDSystemInfo": {"Registry": b"Adobe", "Ordering": b"Identity", "Supplement": 0},
            "FontDescriptor": Indirect(descriptor),
            "DW": _WIDTH,
            "W": [1, [_WIDTH_OF_SPACE]],
            "CIDToGIDMap": as_stream(b"\0\0\0\2" + b"\0\1" * len(pairs)),
        }
        font = {
            "Type": "Font",
            "Subtype": "Type0",
            "BaseFont": FONT,
            "Encoding": "Identity-H",
            "DescendantFonts": [Indirect(glyphs)],
            "ToUnicode": as_stream(_TO_UNICODE.format(mapping).encode()),
        }
        return Indirect(font)


def _low_height(words: Sequence[Placed]) -> float:
    """That of words with neither loops nor tails."""
    return float(np.quantile([word.box[3] - word.box[1] for word in words], _SHARE_OF_LOW_WORDS))


def _levelled(words: list[Placed], usual: float) -> Iterator[Placed]:
    """Of one height and on one line, as far as their boxes allow, or a viewer would part them."""
    own = _low_height(words)
    height = usual if usual / _OTHER_SIZE < own < usual * _OTHER_SIZE else own
    middle = float(np.median([word.box[1::2] for word in words], axis=0).mean())
    for text, (left, top, right, bottom) in words:
        half = min(height, bottom - top) / 2
        y = min(max(middle, top + half), bottom - half)
        yield Placed(text, (left, y - half, right, y + half))


@cache
def _true_type() -> bytes:
    """A block and a space. Some viewers measure a word by its glyphs' outlines."""
    block, empty = TTGlyphPen(None), TTGlyphPen(None).glyph()
    low, high = _DESCENT + _ROUNDING, _ASCENT - _ROUNDING
    block.moveTo((0, low))
    for corner in ((0, high), (_WIDTH, high), (_WIDTH, low)):
        block.lineTo(corner)
    block.closePath()
    widths = {".notdef": _WIDTH, "block": _WIDTH, "space": _WIDTH_OF_SPACE}
    builder = FontBuilder(1000)
    builder.updateHead(created=0x80000000, modified=0x80000000)  # so that output is repeatable
    builder.setupGlyphOrder(list(widths))
    builder.setupCharacterMap({32: "space"})
    builder.setupGlyf(dict.fromkeys(widths, empty) | {"block": block.glyph()})
    builder.setupHorizontalMetrics({name: (width, 0) for name, width in widths.items()})
    builder.setupHorizontalHeader(ascent=_ASCENT, descent=_DESCENT)
    builder.setupNameTable({"familyName": FONT, "styleName": "Regular"})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return file.getvalue()
