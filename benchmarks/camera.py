"""Photograph written lines in software, and set characters in the layouts of forms."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageOps
from scipy import ndimage

from benchmarks import pages, pictures

INKS = ((25, 25, 35), (35, 55, 150), (190, 40, 45), (30, 120, 80), (125, 125, 130))
PAPERS = ((245, 245, 240), (245, 245, 240), (250, 240, 170), (200, 200, 200), (250, 205, 215))
SCENES = ("plain", "ruled", "squared", "shadow", "desk", "chalk", "turned")


def stacked(lines, height=60, pitch=1.35):
    """The strokes of single lines, one under another, with ink of about equal size."""
    strokes = []
    for row, line in enumerate(lines):
        points = np.concatenate(line)
        scale = height / 4.6 / points[:, 1].std()
        origin = (points[:, 0].min(), points[:, 1].mean())
        strokes += [(stroke - origin) * scale + (0, row * pitch * height) for stroke in line]
    return strokes


def photograph(strokes, scene, rng):
    """A JPEG with perspective, uneven light, blur and grain, and what the scene adds."""
    ink = ImageOps.invert(pictures.render(strokes, pen=rng.uniform(2.2, 4.5), margin=110))
    pressure = 1 + 0.15 * _clouds(ink.size, 12, rng)
    ink = Image.fromarray((np.asarray(ink) * pressure).clip(0, 255).astype(np.uint8))
    paper, pen = PAPERS[rng.integers(len(PAPERS))], INKS[rng.integers(len(INKS))]
    if scene == "chalk":
        paper, pen = (45, 65, 55), (225, 225, 215)
    sheet = Image.new("RGB", ink.size, paper)
    if scene in ("ruled", "squared"):
        _rule(sheet, scene == "squared", rng)
    sheet.paste(pen, mask=ink)
    shot = _at_an_angle(sheet, scene == "desk", rng)
    y, x = np.indices(shot.shape[:2]) / np.reshape(shot.shape[:2], (2, 1, 1))
    light = rng.uniform(0.7, 1) * (1 - rng.uniform(0, 0.35) * x) * (1 - rng.uniform(0, 0.2) * y)
    if scene == "shadow":
        shade = _clouds(shot.shape[1::-1], 250, rng) > 0.2
        light *= 1 - rng.uniform(0.3, 0.55) * ndimage.gaussian_filter(
            1.0 * shade, rng.uniform(1, 6)
        )
    lit = Image.fromarray((shot * light[..., None]).astype(np.uint8))
    blurred = np.asarray(lit.filter(ImageFilter.GaussianBlur(rng.uniform(0.4, 1.2))))
    grainy = blurred + rng.normal(0, rng.uniform(1, 6), (*light.shape, 1))
    image = Image.fromarray(grainy.clip(0, 255).astype(np.uint8))
    if scene == "turned":
        image = image.rotate(90 * rng.integers(1, 4), expand=True)
    return pictures.saved(image, "JPEG", quality=int(rng.integers(55, 90)))


def _clouds(size, grain, rng):
    """Smooth noise with a standard deviation of about 1."""
    coarse = rng.standard_normal((size[1] // grain + 2, size[0] // grain + 2), np.float32)
    return np.asarray(Image.fromarray(coarse).resize(size, Image.Resampling.BICUBIC))


def _rule(sheet, squared, rng):
    draw, pitch = ImageDraw.Draw(sheet), 32 if squared else 81
    colour = ((150, 175, 215), (140, 140, 145))[rng.integers(2)]
    for position in range(rng.integers(pitch), max(sheet.size), pitch):
        draw.line([0, position, sheet.width, position], colour, 2)
        if squared:
            draw.line([position, 0, position, sheet.height], colour, 2)
    draw.line([170, 0, 170, sheet.height], (220, 110, 120), 2)
    for y in range(90, sheet.height, 260):
        draw.ellipse([30, y, 62, y + 32], (60, 50, 45))


def _at_an_angle(sheet, on_desk, rng):
    width, height = sheet.size
    corners = np.array([[0, 0], [0, height], [width, height], [width, 0]], float)
    inward = np.sign(corners.mean(axis=0) - corners)
    seen = corners + inward * (
        rng.uniform(-170, -50, (4, 2)) if on_desk else rng.uniform(0, 60, (4, 2))
    )
    warped = sheet.convert("RGBA").transform(
        sheet.size, Image.Transform.QUAD, seen.ravel(), Image.Resampling.BICUBIC
    )
    streaks = _clouds((width // 30 + 1, height), 3, rng).repeat(30, axis=1)[:, :width]
    wood = (1 + 0.16 * streaks + 0.1 * _clouds(sheet.size, 40, rng))[..., None] * (140, 90, 50)
    desk = Image.fromarray(wood.clip(0, 255).astype(np.uint8))
    desk.paste(warped, mask=warped)
    return np.asarray(desk)


def in_cells(characters, rng, comb=False, apart=0):
    """Each character in a box of its own, or over a comb."""
    pitch, height = 76 + apart, 90
    strokes = []
    for place, written in enumerate(characters):
        points = np.concatenate(written)
        scale = rng.uniform(52, 66) / max(*(np.ptp(points, axis=0) * (1.1, 1)), 1)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        centre = np.array([place * pitch + 38, height / 2]) + rng.normal(0, 3.5, 2)
        strokes += [(stroke - middle) * scale + centre for stroke in written]
    low = np.concatenate(strokes).min(axis=0)
    image = pictures.render(strokes, pen=4, margin=80)
    draw = ImageDraw.Draw(image)
    for place in range(len(characters)):
        left, top = 80 - low + (place * pitch, 0)
        right, bottom, rise = left + 76, top + height, top + (64 if comb else 0)
        outline = [left, rise, left, bottom, right, bottom, right, rise]
        draw.line(outline if comb else [*outline, left, top], 0, 2)
    return pictures.saved(image)


def underlined(text, write, rng):
    strokes = pages.compose([text], write, rng, height=60)
    image = pictures.render(strokes, pen=4)
    feet = [(stroke[:, 0].mean(), stroke[:, 1].max()) for stroke in strokes]
    low = np.concatenate(strokes).min(axis=0)
    x, y = (np.array(feet) - low + 40).T
    foot = np.polyfit(x[y > np.median(y)], y[y > np.median(y)], 1) + np.array(
        [0, rng.uniform(-6, 3)]
    )
    ends = np.array([20, image.width - 20])
    ImageDraw.Draw(image).line(list(zip(ends, np.polyval(foot, ends), strict=True)), 0, 2)
    return pictures.saved(image)


def touching(characters):
    """Each character is slid to the left until its ink meets the one before."""
    placed, reach = [], np.zeros(31)
    for written in characters:
        points = np.concatenate(written)
        scaled = [(s - points.min(axis=0)) * 60 / max(*np.ptp(points, axis=0), 1) for s in written]
        fine = np.concatenate(
            [np.linspace(s[:-1], s[1:], 8).reshape(-1, 2) for s in scaled] + scaled
        )
        rows = (fine[:, 1] / 2).astype(int)
        shift = (reach[rows] - fine[:, 0]).max() + 2
        placed += [stroke + np.array([shift, 0]) for stroke in scaled]
        reach = np.maximum(reach, shift + 0.3 * fine[:, 0].max())
        np.maximum.at(reach, rows, fine[:, 0] + shift)
    return pictures.saved(pictures.render(placed, pen=4))
