"""Lines set in handwriting fonts and traced to strokes, and lines in ordinary type."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from random import Random
from typing import Self

import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from glyphmap.arrays import Floats
from glyphmap.ink.drawing import Drawing
from glyphmap.paper.trace import trace
from glyphmap.reading.network.strip import HEIGHT, Frame, evenly_dark
from glyphmap.scribe.letters import unaccented
from glyphmap.scribe.line import WrittenLine
from glyphmap.scribe.phrases import ALPHABET, LIST_MARKS

# In pixels: large enough for tracing to keep the loops, and no larger, since it is slow.
_X_HEIGHT, _BASELINE, _PAGE_HEIGHT = 19, 66, 108
_FAINTEST_HAIRLINE = 70
_CHANCES = {"hand": 4, "school": 2, "script": 1}


@dataclass(frozen=True, eq=False)
class Font:
    faces: dict[str, ImageFont.FreeTypeFont]
    """By character, since a font has one file for the commoner letters and one for the rest."""

    @classmethod
    def load(cls, paths: list[Path]) -> Self:
        """The first file has the letters a to z."""
        trial = ImageFont.truetype(paths[0], 100)
        height = np.median([-trial.getbbox(letter, anchor="ls")[1] for letter in "acemnouvx"])
        size = min(100 * _X_HEIGHT / height, -100 * 52 / trial.getbbox("HBl", anchor="ls")[1])
        faces: dict[str, ImageFont.FreeTypeFont] = {}
        for path in reversed(paths):
            face, mapped = ImageFont.truetype(path, float(size)), TTFont(path).getBestCmap()
            for character in set(ALPHABET) - set(LIST_MARKS):
                if ord(character) in mapped and face.getmask(character).getbbox():
                    faces[character] = face
        return cls(faces)

    def settable(self, text: str) -> str:
        """The text without the accents and signs that this font lacks."""
        plain = (c if c in self.faces else unaccented(c) for c in text)
        return " ".join("".join(c for c in plain if c in self.faces or c == " ").split()) or "a"


@dataclass(frozen=True)
class Fonts:
    folder: Path

    def write(self, text: str, rng: Random) -> tuple[str, WrittenLine]:
        """In a hand of one font, or of one that borrows some letters from another."""
        names = [name for kind, n in _CHANCES.items() for name in listed()[kind] * n]
        font, other = (_font(self.folder, name) for name in rng.sample(names, 2))
        text, share = font.settable(text), rng.choice((0, 0, 0.15, 0.4))
        borrowed = {c: other.faces[c] for c in text if c in other.faces and rng.random() < share}
        page, borders = _set(text, font.faces | borrowed, rng, rng.choice((0, 0.2, 0.5, 1)))
        drawing = Drawing.from_arrays(_as_a_pen_might_go(trace(page > _FAINTEST_HAIRLINE)))
        owners = borders.searchsorted(drawing.points[:, 0]).clip(0, len(text) - 1)
        return text, WrittenLine(drawing, owners)

    def typeset(self, text: str, rng: Random) -> tuple[str, Floats]:
        """(HEIGHT, width) of ink, with the font's own thick and thin."""
        kind = rng.choice(("type", "type", "script", "hand"))
        font = _font(self.folder, rng.choice(listed()[kind]))
        text = font.settable(text)
        page, _ = _set(text, font.faces, rng, 0)
        frame = Frame.around(Drawing.from_arrays(trace(page > _FAINTEST_HAIRLINE)))
        y, x = np.indices((HEIGHT, frame.width)) + 0.5
        places = frame.to_page((x + 1j * y).ravel()) - (0.5 + 0.5j)
        smooth = ndimage.gaussian_filter(page.astype(np.float32), 0.3 * frame.pixel)
        ink = ndimage.map_coordinates(smooth, [places.imag, places.real], order=1)
        return text, evenly_dark(ink.reshape(x.shape))


@cache
def listed() -> dict[str, list[str]]:
    """The names of fonts.txt, by kind."""
    kinds: dict[str, list[str]] = {}
    for row in files(__package__).joinpath("fonts.txt").read_text("utf-8").splitlines():
        if row and not row.startswith("#"):
            kind, package, _licence = row.split()
            kinds.setdefault(kind, []).append(package.split("/")[1].split("@")[0])
    return kinds


@cache
def _font(folder: Path, name: str) -> Font:
    common, rest = (folder / f"{name}-{part}-400-normal.woff" for part in ("latin", "latin-ext"))
    return Font.load([common, rest] if rest.exists() else [common])


def _set(
    text: str, faces: dict[str, ImageFont.FreeTypeFont], rng: Random, lifts: float
) -> tuple[np.ndarray, Floats]:
    """The page in bytes, and where each character ends. `lifts` is the chance of a pen lift."""
    page = Image.new("L", (4 * _X_HEIGHT * (len(text) + 3), _PAGE_HEIGHT))
    gap, space = rng.uniform(-1.5, 5) * (lifts > 0), rng.uniform(0.55, 1.9) * _X_HEIGHT
    runs = np.cumsum([rng.random() < lifts for _ in text])
    x, borders = 2.0 * _X_HEIGHT, []
    for (face, _), run in groupby(zip(text, runs, strict=True), lambda c: (faces.get(c[0]), c[1])):
        letters = "".join(letter for letter, _ in run)
        if face is None:
            x += space * rng.lognormvariate(0, 0.2) + 1.5 * max(gap, 0)
            borders.append(x)
            continue
        baseline = _BASELINE + rng.gauss(0, 0.8 * lifts)
        ImageDraw.Draw(page).text((round(x), round(baseline)), letters, 255, face, "ls")
        borders += [x + face.getlength(letters[: end + 1]) for end in range(len(letters))]
        x = borders[-1] + gap + rng.gauss(0, lifts)
    return np.asarray(page)[:, : int(x) + 2 * _X_HEIGHT], np.array(borders)


def _as_a_pen_might_go(strokes: list[Floats]) -> list[Floats]:
    """A font has no direction, but most strokes start further up and to the left than they end."""
    return [stroke if (stroke[-1] - stroke[0]).sum() >= 0 else stroke[::-1] for stroke in strokes]
