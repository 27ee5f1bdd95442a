"""Write a ZIP of LABEL/*.png. It has a manifest, since many labels are no folder names."""

import json
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from glyphmap.errors import InputError, counted
from glyphmap.formats.shared.bundles import zipped
from glyphmap.formats.shared.contents import Written
from glyphmap.formats.shared.file import File
from glyphmap.ink.drawing import Drawing
from glyphmap.ink.painting import painted
from glyphmap.paper.character.picture import SIDE, Picture
from glyphmap.recognition.sample import Sample, number_labels

MANIFEST = "manifest.json"
_PEN = 5


def manifest_labels(file: File) -> dict[str, Any]:
    """Each folder's label. Another tool's manifest gives none."""
    try:
        manifest = json.loads(file.text)
    except (ValueError, RecursionError):
        raise InputError(f"{file.name}: not valid JSON") from None
    labels = manifest.get("labels") if isinstance(manifest, dict) else None
    return labels if isinstance(labels, dict) else {}


def write(samples: Sequence[Sample]) -> Written:
    kept = [sample for sample in samples if not sample.is_grid]
    labels, classes = number_labels(kept)
    folders = [f"{number:04}-{_hint(label)}".rstrip("-") for number, label in enumerate(labels, 1)]
    manifest = {"labels": dict(zip(folders, labels, strict=True))}
    files = {MANIFEST: json.dumps(manifest, ensure_ascii=False, indent=2).encode()}
    for number, (sample, folder) in enumerate(zip(kept, classes, strict=True), 1):
        glyph = sample.glyph
        picture = _drawn(glyph) if isinstance(glyph, Drawing) else glyph
        assert isinstance(picture, Picture)
        files[f"{folders[folder]}/{number:06}.png"] = picture.to_png()
    losses = []
    if grids := len(samples) - len(kept):
        losses.append(f"A bare grid has no picture: left out {counted(grids, 'sample')}.")
    if drawn := sum(isinstance(sample.glyph, Drawing) for sample in kept):
        losses.append(f"Pictures keep no strokes: {counted(drawn, 'sample')} lost them.")
    return Written(zipped(files), tuple(losses))


def _hint(label: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", label) if c.isascii() and c.isalnum())


def _drawn(drawing: Drawing) -> Picture:
    low = drawing.points.min(axis=0)
    side = np.ptp(drawing.points, axis=0).max() or 1
    strokes = [(stroke - low) / side * (SIDE - 2 * _PEN) + _PEN for stroke in drawing.strokes]
    return Picture.from_mask(np.asarray(painted(strokes, SIDE, _PEN)) > 0)
