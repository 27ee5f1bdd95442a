"""Fit what has just been read among the lines that a page has, by where the words stand."""

from collections.abc import Sequence

import numpy as np

from glyphmap.arrays import Floats
from glyphmap.formats.own.document_file import Word
from glyphmap.ink.drawing import Box, box_around, turned_box
from glyphmap.workspace.documents.pages import StoredLine

# The boxes of neighbouring lines share their loops and tails, and more if they slope.
_SAME_PLACE = 0.5  # of the smaller box
_WIDEST_SPACE = 2.5  # in the word's heights

Lines = Sequence[StoredLine]


def merged(earlier: Lines, fresh: Lines) -> list[StoredLine]:
    """A new reading, in which touched and removed lines stay as they are.

    A line that is read again keeps its id, so that a correction which is on its way still arrives.
    """
    placed: list[StoredLine] = []
    taken: set[int] = set()
    for line in fresh:
        same = [n for n, one in enumerate(earlier) if lies_on(line, one) or lies_on(one, line)]
        kept = [n for n in same if is_kept(earlier[n])]
        # A scrap that was removed must not keep away the long line that it now belongs to.
        if any(not earlier[n].removed or lies_on(line, earlier[n]) for n in kept):
            # An untouched part of the same writing stays too, or nothing would stand for it.
            placed += (earlier[n] for n in same if n not in taken)
            taken.update(same)
        elif (twin := next((n for n in same if n not in {*taken, *kept}), None)) is None:
            placed.append(line)
        else:
            identity = {"id": earlier[twin].id, "version": earlier[twin].version}
            placed.append(line.model_copy(update=identity))
            taken.add(twin)
    for number, line in enumerate(earlier):
        if is_kept(line) and number not in taken:
            placed = with_line(placed, line)
    return placed


def compared_with(earlier: Lines, fresh: Lines) -> list[StoredLine]:
    """Each word notes what stood in its place when the page was first read."""
    words = [word for line in earlier for word in line.words]
    boxes = np.reshape([word.box for word in words], (-1, 4))

    def compared(word: Word) -> Word:
        in_place = (words[n] for n in np.flatnonzero(_overlaps([word.box], boxes) > _SAME_PLACE))
        was = dict.fromkeys(one.text if one.was is None else one.was for one in in_place)
        return word.model_copy(update={"was": " ".join(filter(None, was))})

    return [line.model_copy(update={"words": list(map(compared, line.words))}) for line in fresh]


def with_line(lines: Lines, line: StoredLine) -> list[StoredLine]:
    """After the last line that stands above it."""

    def level(one: StoredLine) -> float:
        return sum(turned_box(one.box, line.turns)[1::2])

    place = max((n + 1 for n, one in enumerate(lines) if level(one) <= level(line)), default=0)
    return [*lines[:place], line, *lines[place:]]


def host_of(stray: StoredLine, lines: Lines) -> StoredLine | None:
    """The line in which it stands: level with a word, and no further from it than a wide space."""
    left, top, right, bottom = turned_box(stray.box, stray.turns)

    def is_beside(word: Word) -> bool:
        start, high, end, low = turned_box(word.box, stray.turns)
        is_level = min(low, bottom) - max(high, top) > _SAME_PLACE * min(low - high, bottom - top)
        return is_level and max(start - right, left - end) < _WIDEST_SPACE * (bottom - top)

    hosts = (line for line in lines if line.turns == stray.turns and not line.removed)
    return next((line for line in hosts if any(map(is_beside, line.words))), None)


def joined(host: StoredLine, stray: StoredLine) -> StoredLine:
    """A new line of both. It has no ink to teach, since the host's was cut without the stray."""

    def is_before(box: Box) -> bool:
        return turned_box(box, stray.turns)[0] < turned_box(stray.box, stray.turns)[0]

    texts = host.text.split()
    texts.insert(sum(is_before(placed.box) for placed, _ in host.placed_words()), stray.text)
    place = sum(is_before(word.box) for word in host.words)
    return StoredLine(
        text=" ".join(texts),
        box=box_around([host.box, stray.box]),
        turns=host.turns,
        words=[*host.words[:place], *stray.words, *host.words[place:]],
        touched=True,
        regions=[*host.regions, *stray.regions],
    )


def is_kept(line: StoredLine) -> bool:
    return line.touched or line.confirmed or line.removed


def lies_on(line: StoredLine, other: StoredLine) -> bool:
    """Whether most of a line's words stand where the other's do."""
    if line.box[1] > other.box[3] or other.box[1] > line.box[3]:  # as most do, at no cost
        return False
    own, others = ([word.box for word in one.words] or [one.box] for one in (line, other))
    return bool((_overlaps(own, others) > _SAME_PLACE).any(axis=1).mean() > 0.5)


def _overlaps(boxes: Sequence[Box], others: Sequence[Box] | Floats) -> Floats:
    """(boxes, others): the share of the smaller of two that lies in the other."""
    one, other = np.reshape(boxes, (-1, 1, 2, 2)), np.reshape(others, (1, -1, 2, 2))
    low, high = np.maximum(one[:, :, 0], other[:, :, 0]), np.minimum(one[:, :, 1], other[:, :, 1])
    least = np.minimum(one[:, :, 1] - one[:, :, 0], other[:, :, 1] - other[:, :, 0])
    # A dash has no height, and lies wholly in whatever it touches.
    shares = np.divide(high - low, least, out=np.ones(least.shape), where=least > 0)
    overlaps: Floats = np.where(high < low, 0, shares).prod(axis=2)
    return overlaps
