"""Which way a picture's lines run. The finder says, and where it is in doubt, they are read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glyphmap.reading.finder.lines import FoundLine
from glyphmap.reading.pictures.line import PictureLine
from glyphmap.reading.pictures.picture import OpenedPicture
from glyphmap.reading.readers import Reader

_PLAINLY = 1.5  # the finder's logit, beyond which much writing is not read to make sure
_MUCH_WRITING = 150  # spreads of line, about 60 characters
_SAMPLE_LINES = 3
_SAMPLE_LENGTH = 70  # spreads of each
# In nats of a glance. Most pictures are taken upright, and 69 reads as well either way.
_FOR_UPRIGHT = 4.0
_CLEAR = 3.0  # about one plain word


def forward(
    lines: Sequence[FoundLine], picture: OpenedPicture, reader: Reader, is_level: bool
) -> list[FoundLine]:
    """The lines, or each of them reversed; or none, if they are the back of the page's."""
    if not lines:
        return []
    lengths = np.array([line.length / line.spread for line in lines])
    logit = np.average([line.upside_down for line in lines], weights=lengths)
    backward = [line.reversed() for line in lines]
    if abs(logit) > _PLAINLY and lengths.sum() > _MUCH_WRITING:
        return backward if logit > 0 else list(lines)
    sample = np.argsort(-lengths * [max(line.logit, 1) for line in lines])[:_SAMPLE_LINES]
    strips = [
        [PictureLine.cut(picture, _shortened(way[n])) for n in sample] for way in (lines, backward)
    ]
    as_found, as_reversed = (sum(map(reader.glance, way)) for way in strips)
    # The back of a page has its writing mirrored, but still the way up that the finder sees.
    in_mirror = sum(reader.glance(line.mirrored()) for line in strips[int(logit > 0)])
    if in_mirror > max(as_found, as_reversed, 0) + _FOR_UPRIGHT:
        return []
    return backward if as_reversed + logit > as_found + _FOR_UPRIGHT * is_level else list(lines)


def reads_clearly(line: FoundLine, picture: OpenedPicture, reader: Reader) -> bool:
    """In one direction or the other."""
    strips = (PictureLine.cut(picture, _shortened(way)) for way in (line, line.reversed()))
    return any(reader.glance(strip) > _CLEAR for strip in strips)


def _shortened(line: FoundLine) -> FoundLine:
    """Its middle part, which is the same whichever way it runs."""
    spare = max(int(len(line.middle) * (1 - _SAMPLE_LENGTH * line.spread / line.length) / 2), 0)
    return replace(line, middle=line.middle[spare : len(line.middle) - spare])
