"""Transcribed pictures: pages with ALTO or PAGE XML beside them, or lines with a `truth.jsonl`."""

import io
import json
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import ElementTree
from PIL import Image, ImageDraw

from glyphmap.arrays import Points
from glyphmap.paper.pyramid import Pyramid
from glyphmap.reading.network.strip import HEIGHT, INK, Frame, middle_of
from glyphmap.reading.pictures.strips import ink_along

_SPREADS_IN_OUTLINE = 6  # a first guess, from top to bottom
_LEAST_INK = 12  # pixels of a strip
_PLAIN_MARKS = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "–": "-", "—": "-", "¬": "-"})

Folder = Path | zipfile.Path


@dataclass(frozen=True, eq=False)
class Outlined:
    """A line as its transcribers marked it, in the picture's pixels."""

    text: str
    baseline: Points
    outline: Points


@dataclass(frozen=True, eq=False)
class Transcribed:
    image: Image.Image
    lines: list[Outlined]


def opened(source: Path) -> Folder:
    return source if source.is_dir() else zipfile.Path(source)


def is_by_pen(source: Path) -> bool:
    return source.suffix == ".gz"


def has_pages(source: Path) -> bool:
    """Rather than single lines, or writing by pen."""
    return not is_by_pen(source) and not (opened(source) / "truth.jsonl").exists()


def pictures_in(source: Path) -> Iterator[Transcribed]:
    """Of a folder or a ZIP, in which a writer's pictures follow each other."""
    folder = opened(source)
    if has_pages(source):
        yield from _pages_in(folder)
        return
    for record in map(json.loads, (folder / "truth.jsonl").read_text("utf-8").splitlines()):
        image = _image(folder / record["file"])
        corners = np.array([0, 1, 1, 0]) * image.width + 1j * np.array([0, 0, 1, 1]) * image.height
        baseline = corners[:2] + 0.6j * image.height
        yield Transcribed(image, [Outlined(_plain(record["text"]), baseline, corners)])


def frame_of(line: Outlined, picture: Pyramid) -> Frame | None:
    """The middle and the spread of the ink inside the line's outline, if it has any."""
    area = abs((line.outline.conj() * np.roll(line.outline, 1)).imag.sum()) / 2
    length = abs(line.baseline[-1] - line.baseline[0])
    if not area * length:
        return None
    frame, height = Frame.along(line.baseline, area / length / _SPREADS_IN_OUTLINE), 2 * HEIGHT
    for _ in range(2):  # the first strip may be of the wrong size to tell ink from paper
        corners = frame.to_strip(np.stack([line.outline.real, line.outline.imag], axis=1))
        mask = Image.new("1", (frame.width, height))
        ImageDraw.Draw(mask).polygon([(p.real, p.imag + HEIGHT / 2) for p in corners], 1)
        ink = ink_along(picture, frame, height=height)
        y, x = np.nonzero((ink > INK) & np.asarray(mask))
        if len(x) < _LEAST_INK:
            return None
        points = (frame.to_page(x + 0.5 + 1j * (y + 0.5 - HEIGHT / 2)) - frame.origin) / frame.unit
        along, middle = middle_of(points)
        spread = max((points.imag - np.interp(points.real, along, middle)).std(), 0.3)
        frame = Frame.along(
            (along + 1j * middle) * frame.unit + frame.origin, spread * abs(frame.unit)
        )
    return frame


def _pages_in(folder: Folder) -> Iterator[Transcribed]:
    files = {file.name: file for file in folder.iterdir()}
    for name, file in sorted(files.items()):
        if file.is_dir():
            yield from _pages_in(file)
        elif name.endswith(".xml"):
            beside = [n for n in files if n != name and Path(n).stem == Path(name).stem]
            if beside:
                yield _page(ElementTree.fromstring(file.read_bytes()), _image(files[beside[0]]))


def _page(root: Element, image: Image.Image) -> Transcribed:
    page = next(root.iterfind(".//{*}Page"))
    # Pictures are often published smaller than they were transcribed.
    scale = image.width / float(page.get("WIDTH") or page.attrib["imageWidth"])
    lines = []
    for line in page.iterfind(".//{*}TextLine"):
        text = " ".join(word.attrib["CONTENT"] for word in line.iterfind("{*}String"))
        text = text or line.findtext("{*}TextEquiv/{*}Unicode") or ""
        baseline = line.get("BASELINE") or _attribute(line, "{*}Baseline", "points")
        outline = _attribute(line, ".//{*}Polygon", "POINTS") or _attribute(
            line, "{*}Coords", "points"
        )
        if baseline and outline:
            lines.append(
                Outlined(_plain(text), scale * _points(baseline), scale * _points(outline))
            )
    return Transcribed(image, lines)


def _attribute(element: Element, path: str, name: str) -> str:
    return next((child.get(name, "") for child in element.iterfind(path)), "")


def _points(numbers: str) -> Points:
    points: Points = np.array(re.split("[ ,]+", numbers.strip()), float).reshape(-1, 2) @ (1, 1j)
    return points


def _image(file: Folder) -> Image.Image:
    return Image.open(io.BytesIO(file.read_bytes())).convert("L")


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).translate(_PLAIN_MARKS).split())
