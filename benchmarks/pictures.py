"""Strokes as pictures, in the ways that people save and shoot them."""

import io

import numpy as np
from PIL import ExifTags, Image, ImageDraw, ImageOps


def render(strokes, pen=7, scale=1.0, margin=40):
    """Black on white, smoothed by drawing at three times the size."""
    points = np.concatenate([np.asarray(stroke, float) for stroke in strokes])
    low = points.min(axis=0)
    size = (np.ptp(points, axis=0) * scale + 2 * margin).astype(int) + 1
    zoom = 3 if pen > 1 and size.max() < 2000 else 1
    image = Image.new("L", tuple(size * zoom), 255)
    draw = ImageDraw.Draw(image)
    radius = pen * zoom / 2
    for stroke in strokes:
        path = [tuple(p) for p in ((np.asarray(stroke) - low) * scale + margin) * zoom]
        draw.line([*path, path[-1]], fill=0, width=round(pen * zoom))
        for x, y in path if pen > 1 else ():
            draw.ellipse([x - radius, y - radius, x + radius, y + radius], fill=0)
    return image.reduce(zoom)


def saved(image, file_format="PNG", **options):
    file = io.BytesIO()
    image.save(file, file_format, **options)
    return file.getvalue()


def transparent(strokes, colour="black"):
    ink = ImageOps.invert(render(strokes))
    image = Image.new("RGB", ink.size, colour)
    image.putalpha(ink)
    return saved(image)


def shadow_and_noise(strokes):
    grey = np.asarray(render(strokes), float) * 0.75 + 45
    y, x = np.indices(grey.shape) / np.reshape(grey.shape, (2, 1, 1))
    light = (1 - 0.35 * x) * (1 - 0.4 / (1 + np.exp(-40 * (x + 0.4 * y - 0.7))))
    noisy = grey * light + np.random.default_rng(0).normal(0, 7, grey.shape)
    return saved(Image.fromarray(noisy.clip(0, 255).astype(np.uint8)), "JPEG", quality=80)


def exif_rotated(strokes):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return saved(render(strokes).transpose(Image.Transpose.ROTATE_90), "JPEG", exif=exif)


def on_paper(strokes, *, squared, rule=(150, 180, 220), turn=0):
    ink = render(strokes, margin=90)
    paper = Image.new("RGB", ink.size, (250, 248, 240))
    draw = ImageDraw.Draw(paper)
    for position in range(25, max(ink.size), 60 if squared else 85):
        draw.line([0, position, ink.width, position], fill=rule, width=2)
        if squared:
            draw.line([position, 0, position, ink.height], fill=rule, width=2)
    paper.paste((20, 20, 60), mask=ImageOps.invert(ink))
    return saved(paper.rotate(turn, Image.Resampling.BICUBIC, fillcolor=(250, 248, 240)))


def specks_and_frame(strokes):
    image = render(strokes, margin=70)
    draw = ImageDraw.Draw(image)
    draw.rectangle([12, 12, image.width - 12, image.height - 12], outline=0, width=4)
    for x, y in np.random.default_rng(0).random((25, 2)) * image.size:
        draw.ellipse([x, y, x + 2, y + 2], fill=40)
    return saved(image)


def tiny(strokes):
    image = render(strokes, pen=18)
    return saved(ImageOps.pad(image, (28, 28), Image.Resampling.LANCZOS, color=255))


def huge(strokes):
    image = ImageOps.pad(render(strokes, margin=150), (8000, 6000), Image.Resampling.BILINEAR, 255)
    return saved(image, "JPEG")


WAYS = {
    "clean scan": lambda s: saved(render(s)),
    "cropped to the ink": lambda s: saved(render(s, margin=4)),
    "transparent background": transparent,
    "white on transparent": lambda s: transparent(s, "white"),
    "light on dark": lambda s: saved(ImageOps.invert(render(s))),
    "hairline": lambda s: saved(render(s, pen=1)),
    "marker": lambda s: saved(render(s, pen=22)),
    "red on green": lambda s: saved(ImageOps.colorize(render(s), "#d02020", "#40a050"), "WEBP"),
    "shadow and noise": shadow_and_noise,
    "EXIF rotation": exif_rotated,
    "16-bit": lambda s: saved(
        Image.fromarray(np.asarray(render(s), np.uint16) * 200 + 9000), "TIFF"
    ),
    "CMYK": lambda s: saved(render(s).convert("CMYK"), "JPEG"),
    "palette": lambda s: saved(ImageOps.colorize(render(s), "navy", "ivory").quantize(8), "GIF"),
    "one bit": lambda s: saved(render(s).convert("1", dither=Image.Dither.NONE), "BMP"),
    "28 pixels": tiny,
    "48 megapixels": huge,
    "skewed by 4°": lambda s: saved(
        render(s).rotate(4, Image.Resampling.BICUBIC, True, fillcolor=255)
    ),
    "ruled paper": lambda s: on_paper(s, squared=False, turn=2),
    "squared paper": lambda s: on_paper(s, squared=True),
    "dark squared paper": lambda s: on_paper(s, squared=True, rule=(70, 70, 90), turn=-2),
    "specks and a frame": specks_and_frame,
}
