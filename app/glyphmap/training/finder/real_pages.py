"""Transcribed pages at sizes that the finder meets, with their targets."""

import pickle
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from glyphmap.arrays import Floats
from glyphmap.paper.extremes import largest
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.finder.network import Map
from glyphmap.training.finder.camera import CROP
from glyphmap.training.finder.targets import COUNTS, KnownLine, targets_of
from glyphmap.training.sources.pages import frame_of, pictures_in

_SPREADS = (3.2, 4.6, 6.8)  # pixels
# Far from any transcribed line, a page may well have writing that was not transcribed.
_REACH, _COUNTS_ELSEWHERE = 9, 0.15  # the first in cells


def real_pages(source: Path, kept_in: Path) -> list[tuple[np.ndarray, Floats]]:
    kept = kept_in / f"{source.stem}-whole.pickle"
    if not kept.exists():
        kept.write_bytes(pickle.dumps(list(_prepared(source))))
    pages: list[tuple[np.ndarray, Floats]] = pickle.loads(kept.read_bytes())
    return pages


def _prepared(source: Path) -> Iterator[tuple[np.ndarray, Floats]]:
    for page in pictures_in(source):
        picture = Pyramid.of(page.image)
        lines = [
            KnownLine(
                frame.origin + frame.unit * (frame.middle[0] + 1j * frame.middle[1]),
                abs(frame.unit),
            )
            for frame in filter(None, (frame_of(line, picture) for line in page.lines))
            if len(frame.middle[0]) > 1
        ]
        for spread in _SPREADS if lines else ():
            scale = spread / np.median([line.spread for line in lines])
            size = tuple(round(side * scale) for side in page.image.size)
            if min(size) > CROP:
                greys = np.asarray(page.image.resize(size, Image.Resampling.BILINEAR))
                targets = targets_of([line.moved(scale) for line in lines], greys.shape)
                is_near = largest(targets[Map.MIDDLE] + targets[Map.SIDEWAYS], _REACH) > 0
                targets[COUNTS] *= np.where(is_near, 1, _COUNTS_ELSEWHERE)
                yield greys, targets.astype(np.float16)
