"""A page in a form that any browser can show, and that can be read again by itself."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image

from glyphmap.errors import InputError
from glyphmap.limits import Limits
from glyphmap.paper.decoding.photo import Photo
from glyphmap.reading.leaves import Leaf, Scanned

_QUALITY = 92
_RESOLUTION = 200
_MOST_COLOURS_OF_DRAWING = 32  # JPEG would put fringes round its clean edges


def copy_of(leaf: Leaf, limits: Limits) -> dict[str, Any]:
    """Ready for JSON. A page that cannot be decoded has its fault instead."""
    if not isinstance(leaf, Scanned):
        strokes = leaf.drawing.to_lists() if leaf.drawing else []
        return {"page": leaf.number, "box": leaf.box, "strokes": strokes}
    try:
        photo = leaf.photo(limits)
    except InputError as fault:
        return {"page": leaf.number, "fault": str(fault)}
    return {"page": leaf.number, "box": (0, 0, *photo.size), **_picture(photo)}


def _picture(photo: Photo) -> dict[str, Any]:
    image = Image.fromarray(np.rint(255 * photo.colours).astype(np.uint8))
    file, kind = io.BytesIO(), "PNG" if image.getcolors(_MOST_COLOURS_OF_DRAWING) else "JPEG"
    # Only the ratio of the resolutions counts, by which a fax is read again as it was.
    dpi = round(_RESOLUTION * photo.aspect), _RESOLUTION
    image.save(file, kind, quality=_QUALITY, subsampling=0, compress_level=3, dpi=dpi)
    encoded = base64.b64encode(file.getvalue()).decode()
    return {"picture": encoded, "type": Image.MIME[kind], "scale": photo.scale}
