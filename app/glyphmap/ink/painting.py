"""Strokes as pixels, with a round pen."""

from collections.abc import Iterable

from PIL import Image, ImageDraw

from glyphmap.arrays import Floats


def painted(strokes: Iterable[Floats], side: int, pen: int) -> Image.Image:
    """White on a black square. The strokes are in its pixels."""
    image = Image.new("L", (side, side))
    draw = ImageDraw.Draw(image)
    for stroke in strokes:
        path = [tuple(point) for point in stroke.tolist()]
        draw.line([*path, path[-1]], 255, pen)
        for point in path:
            draw.circle(point, pen // 2, 255)
    return image
