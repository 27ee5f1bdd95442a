"""One line of writing with its text: the truth that a hand is made from."""

import base64
import binascii
import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from PIL import Image

from glyphmap.arrays import Floats
from glyphmap.errors import InputError, LimitError, counted, quoted
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import Limits
from glyphmap.reading.language import decoding
from glyphmap.reading.language.repertoire import WRITTEN_AS
from glyphmap.reading.network import strip
from glyphmap.reading.network.layers import STEP, Network, line_network
from glyphmap.reading.network.strip import HEIGHT, Frame
from glyphmap.scribe.characters import SCRIBBLE
from glyphmap.scribe.letters import unaccented

LONGEST_TEXT = 300
FINENESS = 2
"""A line cut from a picture is kept this many times as fine as its strip."""
_WIDEST_STRIP = 20 * LONGEST_TEXT
# No hand is narrower than this many of a strip's pixels a character; about 11 is usual.
_LEAST_PITCH = STEP + 0.5
# A hard hand's worst lines are read with half of their characters wrong, and another line's text
# is four fifths wrong. A short line is allowed a little more.
_MOST_MISREAD, _ALLOWANCE = 0.58, 2
# Keyboards put these in by themselves, for marks that a pen makes alike.
_PLAIN_MARKS = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "…": "..."})


@dataclass(frozen=True)
class Cutout:
    """A line cut from a picture: level, upright, and dark on white."""

    png: bytes

    @classmethod
    def of(cls, greys: Floats) -> Self:
        file = io.BytesIO()
        # Sixteen greys are as many as the network can use, and take half the room.
        Image.fromarray(255 - 17 * np.rint(15 * greys).astype(np.uint8)).save(file, "PNG")
        return cls(file.getvalue())

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """End to end, with their margins as spaces."""
        if len(parts) == 1:
            return parts[0]
        images = [np.asarray(Image.open(io.BytesIO(part.png))) for part in parts]
        return cls.of(1 - np.hstack(images) / np.float32(255))

    @classmethod
    def parse(cls, encoded: Any) -> Self:
        try:
            cutout = cls(base64.b64decode(encoded, validate=True))
            cutout.greys()
        except (OSError, TypeError, ValueError, SyntaxError, binascii.Error):
            raise InputError(
                f"picture must be a line as Glyphmap cuts it: a PNG {FINENESS * HEIGHT} pixels "
                "high, in base64. Send any other picture as a file"
            ) from None
        return cutout

    def greys(self) -> Floats:
        """(HEIGHT, width) of ink."""
        width, height = (int.from_bytes(self.png[at : at + 4]) for at in (16, 20))
        if height != FINENESS * HEIGHT or not STEP <= width / FINENESS <= _WIDEST_STRIP:
            raise ValueError("it is of another size")
        with Image.open(io.BytesIO(self.png), formats=["PNG"]) as image:
            greys = np.asarray(image.convert("L").reduce(FINENESS), np.float32)
        return strip.evenly_dark(1 - greys / 255)


@dataclass(frozen=True, eq=False)
class TaughtLine:
    text: str
    ink: Drawing | Cutout

    @classmethod
    def checked(cls, text: Any, ink: Drawing | Cutout) -> Self:
        line = cls(parse_text(text), ink)
        if (width := line.frame.width if isinstance(ink, Drawing) else 0) > _WIDEST_STRIP:
            raise LimitError("the line is too long to learn from: teach it in parts")
        width = width or line.strip().shape[1]
        if len(line.spelling) > width / _LEAST_PITCH:
            raise InputError(
                f"the text has {counted(len(line.text), 'character')}, far more than its ink can "
                "hold: the text and the writing must be the same words"
            )
        return line

    @classmethod
    def parse(cls, record: Any, limits: Limits) -> Self:
        """The reverse of `record`."""
        if not isinstance(record, dict):
            raise InputError(f'expected {{"text": …, "strokes": …}}, found {quoted(record)}')
        return cls.checked(record.get("text"), parse_ink(record, limits))

    def record(self) -> dict[str, Any]:
        return {"text": self.text, **record_of(self.ink)}

    @property
    def is_by_pen(self) -> bool:
        return isinstance(self.ink, Drawing)

    @cached_property
    def spelling(self) -> str:
        """The text in the network's characters."""
        return spelling_of(self.text)

    @cached_property
    def frame(self) -> Frame:
        assert isinstance(self.ink, Drawing)
        return Frame.around(self.ink)

    def strip(self, stretch: float = 1.0) -> Floats:
        if isinstance(self.ink, Drawing):
            return strip.with_plain_pen(strip.draw(self.ink, self.frame.stretched(stretch)))
        return strip.without_pen(strip.stretched(self.ink.greys(), stretch))

    def is_doubtful(self, network: Network | None = None) -> bool:
        """Whether the text is plainly not what the ink says."""
        network = network or line_network()
        known = set(network.alphabet)
        unknown = sum(character not in known for character in self.spelling)
        edits = distance(glimpse(network, self.strip()), self.spelling)
        return edits - unknown > _MOST_MISREAD * len(self.spelling) + _ALLOWANCE


def record_of(ink: Drawing | Cutout) -> dict[str, Any]:
    if isinstance(ink, Drawing):
        return {"strokes": ink.to_lists()}
    return {"picture": base64.b64encode(ink.png).decode()}


def parse_ink(record: dict[str, Any], limits: Limits) -> Drawing | Cutout:
    if (record.get("strokes") is None) == (record.get("picture") is None):
        raise InputError("there is no ink, or two kinds: give either strokes or a picture")
    if record.get("picture") is None:
        return Drawing.parse(record["strokes"], limits.max_text_points, "max_text_points")
    return Cutout.parse(record["picture"])


def parse_text(text: Any, longest: int = LONGEST_TEXT) -> str:
    """In NFC, with single spaces."""
    if not isinstance(text, str | None):
        raise InputError(f"the text must be a string, not {quoted(text)}")
    plain = " ".join(unicodedata.normalize("NFC", text or "").split())
    if len(plain) > longest:
        raise LimitError(f"the text has {len(plain):,} characters; the limit is {longest:,}")
    for character in plain:
        if character == SCRIBBLE or unicodedata.category(character) in ("Cc", "Cs", "Cn", "Co"):
            raise InputError(f"the text holds U+{ord(character):04X}, which cannot be written")
    if not spelling_of(plain).strip():
        raise InputError("there is no text for the writing, or it is empty")
    return plain


def spelling_of(text: str) -> str:
    """Less what has no ink, such as a soft hyphen."""
    for character, written in WRITTEN_AS.items():
        text = text.replace(written, character)
    return "".join(filter(str.isprintable, text.translate(_PLAIN_MARKS)))


def glimpse(network: Network, drawn: Floats) -> str:
    """What the network alone makes of a strip, with no language and no map."""
    labels = decoding.greedy(network.log_odds(drawn))[0]
    return "".join(network.alphabet[label] for label in labels).strip()


def distance(one: str, other: str) -> int:
    """In edits, overlooking case and accents."""
    from rapidfuzz.distance import Levenshtein  # no other command needs it

    return Levenshtein.distance(plain(one), plain(other))


def plain(text: str) -> str:
    return "".join(unaccented(character).lower()[0] for character in text)
