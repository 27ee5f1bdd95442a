"""Invisible words. One glyph stands for every character, so that any text at all can be found."""

import io
import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.misc.transform import Transform
from fontTools.pens.ttGlyphPen import TTGlyphPen

from glyphmap.errors import LimitError
from glyphmap.formats.output.pdf.objects import Indirect, as_pdf, as_stream, operands
from glyphmap.formats.output.pdf.proofs import Row
from glyphmap.formats.output.pdf.typesetting import SetWord, typeset

_FONT = "GlyphmapInvisible"
# In thousandths of the font's size. A space is narrow, so that it never reaches the next word.
_WIDTH, _WIDTH_OF_SPACE = 500, 10
_ROUNDING = 16  # by which PDFium may round a glyph outward
_LARGEST_SIZE = 60  # in points, at which that rounding comes to one
_MOST_CODES = 0xFFFF
_MOST_IN_BLOCK = 100  # of a CMap
_NARROWEST_WORD = 0.2  # in points: an I has no width
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


class TextLayer:
    """For all the pages of one part, which share its fonts."""

    def __init__(self, rows: Iterable[Row]):
        characters = {c for row in rows for word in row.words for c in word.text} - {" "}
        if len(characters) >= _MOST_CODES:
            raise LimitError(f"the text has more than {_MOST_CODES:,} different characters")
        self._codes = {c: f"{n:04X}" for n, c in enumerate([" ", *sorted(characters)], 1)}
        pairs = [f"<{code}> <{c.encode('utf-16-be').hex()}>" for c, code in self._codes.items()]
        blocks = (pairs[n : n + _MOST_IN_BLOCK] for n in range(0, len(pairs), _MOST_IN_BLOCK))
        mapping = "\n".join("\n".join([f"{len(b)} beginbfchar", *b, "endbfchar"]) for b in blocks)
        self._to_unicode = as_stream(_TO_UNICODE.format(mapping).encode())
        self._to_glyphs = as_stream(b"\0\0\0\2" + b"\0\1" * len(pairs))
        self._fonts: dict[tuple[int, int], Indirect] = {}

    def contents(self, rows: Sequence[Row], to_page: Transform, fonts: Any) -> bytes:
        """`to_page` leads from the words' boxes to the page, to whose `fonts` it adds its own."""
        rows, scale = [row for row in rows if row.words], math.hypot(*to_page[:2])
        ways = [to_page.rotate(-turns * math.pi / 2) for turns in range(4)]
        names: dict[tuple[int, int], str] = {}
        lines = ["q BT 3 Tr"]
        upright = [row.upright() for row in rows]
        for row, words in zip(rows, typeset(upright, _LARGEST_SIZE / scale), strict=True):
            for word in words:
                if (reach := (word.ascent, word.descent)) not in names:
                    # The page may have words of ours already.
                    names[reach] = next(
                        n for k in count() if f"/{(n := f'{_FONT}{k}')}" not in fonts
                    )
                    fonts.update(as_pdf({names[reach]: self._font(*reach)}))
                lines.append(f"/{names[reach]} {self._shown(word, ways[row.turns], scale)}")
        return "\n".join([*lines, "ET Q\n"]).encode()

    def _shown(self, word: SetWord, to_page: Transform, scale: float) -> str:
        """The operators that follow the font's name."""
        width = max(word.right - word.left, _NARROWEST_WORD / scale)
        start = to_page.transformPoint(((word.left + word.right - width) / 2, word.baseline))
        xx, xy, yx, yy = (part / scale for part in to_page[:4])
        stretch = 100 * width / (word.size * max(len(word.text), 1) * _WIDTH / 1000)
        codes = "".join(self._codes[character] for character in f"{word.text} ")
        return (
            f"{operands(word.size * scale)} Tf {operands(stretch)} Tz "
            f"{operands(xx, xy, -yx, -yy, *start)} Tm <{codes}> Tj"
        )

    def _font(self, ascent: int, descent: int) -> Indirect:
        if (ascent, descent) in self._fonts:
            return self._fonts[ascent, descent]
        name, file = f"{_FONT}-{ascent}-{descent}", _true_type(ascent, descent)
        descriptor = {
            "Type": "FontDescriptor",
            "FontName": name,
            "Flags": 4,
            "FontBBox": [0, -descent, _WIDTH, ascent],
            "Ascent": ascent,
            "Descent": -descent,
            "CapHeight": ascent,
            "ItalicAngle": 0,
            "StemV": 80,
            "FontFile2": as_stream(file, Length1=len(file)),
        }
        glyphs = {
            "Type": "Font",
            "Subtype": "CIDFontType2",
            "BaseFont": name,
            "CIDSystemInfo": {"Registry": b"Adobe", "Ordering": b"Identity", "Supplement": 0},
            "FontDescriptor": Indirect(descriptor),
            "DW": _WIDTH,
            "W": [1, [_WIDTH_OF_SPACE]],
            "CIDToGIDMap": self._to_glyphs,
        }
        font = {
            "Type": "Font",
            "Subtype": "Type0",
            "BaseFont": name,
            "Encoding": "Identity-H",
            "DescendantFonts": [Indirect(glyphs)],
            "ToUnicode": self._to_unicode,
        }
        return self._fonts.setdefault((ascent, descent), Indirect(font))


@cache
def _true_type(ascent: int, descent: int) -> bytes:
    """A block and a space. Some viewers measure a word by its glyphs' outlines."""
    block, empty = TTGlyphPen(None), TTGlyphPen(None).glyph()
    low, high = -max(descent - _ROUNDING, 1), max(ascent - _ROUNDING, 1)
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
    builder.setupHorizontalHeader(ascent=ascent, descent=-descent)
    builder.setupNameTable({"familyName": _FONT, "styleName": "Regular"})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return file.getvalue()
