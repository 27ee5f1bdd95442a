"""What a page looks like, as JPEGs that any browser can show. They span the page's box."""

import io
from typing import NamedTuple, Self

import numpy as np
from PIL import Image, ImageDraw
from sqlalchemy import select

from glyphmap.errors import NotFoundError
from glyphmap.ink.drawing import Box, box_around
from glyphmap.limits import Limits
from glyphmap.reading.leaves import Inked, Leaf
from glyphmap.workspace.documents import originals, pages
from glyphmap.workspace.tables import page_pictures
from glyphmap.workspace.workspace import Workspace

_QUALITY = 75
_THUMBNAIL = 160, 160
_LARGEST_CUTTING = 640, 160
# Strokes are drawn twice as fine and then reduced, which smooths their edges.
_INK_PIXELS, _PEN_PIXELS, _FINER = 2000, 3, 2
_ROOM_AROUND_INK = 0.02  # of its longer side
_ROOM_AROUND_CUTTING = 0.25  # of its shorter side


class Pictures(NamedTuple):
    box: Box
    picture: bytes
    thumbnail: bytes

    @classmethod
    def of(cls, leaf: Leaf, limits: Limits) -> Self:
        if isinstance(leaf, Inked):
            box, image = _drawn(leaf)
        else:
            photo = leaf.photo(limits)
            box = (0, 0, *photo.size)
            image = Image.fromarray((255 * photo.colours + 0.5).astype(np.uint8))
        picture = _jpeg(image)
        image.thumbnail(_THUMBNAIL)
        return cls(box, picture, _jpeg(image))


def stored(workspace: Workspace, document_id: int, page_id: int, kind: str) -> bytes | None:
    """The `picture` or the `thumbnail`. None until a reader has come to the page."""
    with workspace.database.snapshot() as connection:
        pages.row_of(workspace, connection, document_id, page_id)
        query = select(page_pictures.c[kind]).where(page_pictures.c.page_id == page_id)
        found: bytes | None = connection.scalar(query)
    return found


def made_now(workspace: Workspace, document_id: int, page_id: int) -> Pictures:
    with workspace.database.snapshot() as connection:
        page = pages.row_of(workspace, connection, document_id, page_id)
        leaves = originals.leaves_of(connection, page.file_id, workspace.limits)
    return Pictures.of(originals.leaf_at(leaves, page.number), workspace.limits)


def cutting(
    workspace: Workspace, document_id: int, page_id: int, picture: bytes, box: Box
) -> bytes:
    """That part of the page's picture with a little around it, turned as the page is shown."""
    with workspace.database.reading() as connection:
        page = pages.row_of(workspace, connection, document_id, page_id)
    if page.box is None:
        raise NotFoundError("the page has not been read yet")
    corner, end = np.reshape(page.box, (2, 2))
    with Image.open(io.BytesIO(picture), formats=["JPEG"]) as image:
        low, high = (np.reshape(box, (2, 2)) - corner) * image.size / np.maximum(end - corner, 1e-9)
        room = _ROOM_AROUND_CUTTING * min(high - low) + _PEN_PIXELS
        low = (low - room).clip(0, np.subtract(image.size, 1)).astype(int)
        high = (high + room).clip(low + 1, image.size).astype(int)
        part = image.crop((*low, *high)).rotate(-90 * page.turns, expand=True)
    part.thumbnail(_LARGEST_CUTTING)
    return _jpeg(part)


def _drawn(leaf: Inked) -> tuple[Box, Image.Image]:
    box = leaf.box
    if leaf.drawing:
        low, high = np.reshape(leaf.drawing.box, (2, 2))
        room = _ROOM_AROUND_INK * max(high - low) or 1
        box = box_around([box, (*(low - room).tolist(), *(high + room).tolist())])
    corner, end = np.reshape(box, (2, 2))
    scale = _INK_PIXELS / (max(end - corner) or 1)
    width, height = (_FINER * np.rint((end - corner) * scale).clip(1).astype(int)).tolist()
    image = Image.new("L", (width, height), "white")
    draw, pen = ImageDraw.Draw(image), _FINER * _PEN_PIXELS
    for stroke in leaf.drawing.strokes if leaf.drawing else ():
        path = list(map(tuple, (_FINER * scale * (stroke - corner)).tolist()))
        draw.line([*path, path[-1]], "black", pen)
        for point in path:
            draw.circle(point, pen / 2, "black")
    return box, image.reduce(_FINER)


def _jpeg(image: Image.Image) -> bytes:
    image.save(file := io.BytesIO(), "JPEG", quality=_QUALITY)
    return file.getvalue()
