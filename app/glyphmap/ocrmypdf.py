"""Glyphmap as OCRmyPDF's engine: `ocrmypdf --plugin glyphmap.ocrmypdf in.pdf out.pdf`."""

import logging
import os
import re
from argparse import ArgumentParser
from collections.abc import Set
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from ocrmypdf import OcrEngine, OrientationConfidence, hookimpl
from ocrmypdf.exceptions import BadArgsError
from PIL import Image
from threadpoolctl import threadpool_limits

from glyphmap.config import Config
from glyphmap.errors import InputError
from glyphmap.formats import load_with_words
from glyphmap.formats.output import hocr
from glyphmap.ink.drawing import turned_box
from glyphmap.reading.language.vocabulary import Vocabulary
from glyphmap.reading.leaves import leaves_of
from glyphmap.reading.reader import read_leaf
from glyphmap.reading.readers import Reader, reader_for
from glyphmap.reading.text import ReadPage, Text
from glyphmap.recognition.model import Model

# OCRmyPDF and paperless-ngx name languages as Tesseract does.
_LANGUAGES = {
    **{"eng": "en", "deu": "de", "spa": "es", "fra": "fr", "ita": "it", "nld": "nl", "por": "pt"},
    **{"ces": "cs", "dan": "da", "fin": "fi", "hun": "hu", "nor": "nb", "pol": "pl", "ron": "ro"},
    **{"swe": "sv", "tur": "tr"},
}
_VERY_CONFIDENT = 15  # on OCRmyPDF's scale
_IS_VERSION_16 = version("ocrmypdf").startswith("16.")
_TURNED_LINE = re.compile(r'title="bbox (\d+) (\d+) (\d+) (\d+)(;[^"<>]*textangle (180|270)")')
_FEWEST_FOR_SLOPE = 5  # characters in a line; the heights of fewer say more than its slope does


@hookimpl
def initialize(plugin_manager: Any) -> None:
    """Remove Tesseract's check, which would otherwise demand a program that is never run."""
    if tesseract := plugin_manager.get_plugin("ocrmypdf.builtin_plugins.tesseract_ocr"):
        for hook in plugin_manager.get_hookcallers(tesseract):
            if hook.name == "check_options":
                hook._remove_plugin(tesseract)


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    parser.add_argument_group("Glyphmap").add_argument(
        "--glyphmap-model",
        metavar="MODEL",
        help="A model or workspace file, whose hand is used. Default: GLYPHMAP_MODEL, or none.",
    )


@hookimpl(tryfirst=True)
def check_options(options: Any) -> None:
    if options.pdf_renderer == "sandwich":
        raise BadArgsError("Glyphmap gives hOCR: leave out --pdf-renderer sandwich")
    if options.pdf_renderer == "auto" and _IS_VERSION_16:
        options.pdf_renderer = "hocr"  # that version leaves the choice to Tesseract's check
    try:
        _reader(options)
    except InputError as error:
        raise BadArgsError(str(error)) from None


@hookimpl
def get_ocr_engine() -> OcrEngine:
    return Engine()


class Engine(OcrEngine):
    @staticmethod
    def version() -> str:
        return version("glyphmap")

    @staticmethod
    def creator_tag(options: Any) -> str:  # noqa: ARG004
        return str(Engine())

    def __str__(self) -> str:
        return f"Glyphmap {self.version()}"

    @staticmethod
    def languages(options: Any) -> Set[str]:  # noqa: ARG004
        return _LANGUAGES.keys()

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = _read(input_file, options)
        return OrientationConfidence(-90 * page.turns % 360, _VERY_CONFIDENT * bool(page.lines))

    @staticmethod
    def get_deskew(input_file: Path, options: Any) -> float:
        """In degrees, anticlockwise: the median of the lines' slopes, each as its length counts."""
        from scipy.stats import theilslopes  # slow to import

        page = _read(input_file, options)
        slopes: list[float] = []
        for line in page.lines:
            boxes = [turned_box(c.box, page.turns) for word in line for c in word.characters]
            x, y = np.reshape(boxes, (-1, 2, 2)).mean(axis=1).T
            if len(x) >= _FEWEST_FOR_SLOPE and np.ptp(x):
                slopes += [theilslopes(y, x).slope] * len(x)
        return float(np.degrees(np.arctan(np.median(slopes)))) if slopes else 0.0

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        text = Text.of([_read(input_file, options)])
        document = hocr.write([text])
        if _IS_VERSION_16:
            document = _TURNED_LINE.sub(_moved_by_its_height, document)
        output_hocr.write_text(document, "utf-8")
        output_text.write_text(f"{text.text}\n", "utf-8")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        raise NotImplementedError("check_options refuses the renderer that asks for this")


def _moved_by_its_height(line: re.Match[str]) -> str:
    """OCRmyPDF 16 sets a line that is turned by 180° or 270° that far to the other side."""
    left, top, right, bottom = map(int, line.groups()[:4])
    across, down = (0, bottom - top) if line[6] == "180" else (right - left, 0)
    return f'title="bbox {left + across} {top + down} {right + across} {bottom + down}{line[5]}'


def _read(picture: Path, options: Any) -> ReadPage:
    """A page that cannot be read is left without words, and the others go on."""
    data = picture.read_bytes()
    # OCRmyPDF has made the picture itself, within limits of its own.
    sizes = {"max_picture_bytes": len(data), "max_picture_pixels": 10**9}
    limits = Config.load().model_copy(update=sizes)
    [leaf] = leaves_of(data, limits)
    with threadpool_limits(1):
        page = read_leaf(_reader(options), leaf, limits)
    if page.fault:
        logging.getLogger(__name__).warning("Glyphmap could not read it: %s", page.fault)
        with Image.open(picture) as image:
            return ReadPage((0, 0, *image.size), [])
    return page


def _reader(options: Any) -> Reader:
    path = getattr(options, "glyphmap_model", None) or os.environ.get("GLYPHMAP_MODEL") or None
    # It reads in one language at a time, so of several the first counts. OCRmyPDF 16 fills in its
    # default only after the options are checked.
    language = _LANGUAGES.get(next(iter(options.languages or ()), "eng"), "en")
    model, words = _loaded(path)
    return reader_for(model, alternatives=1, language=language, kept_words=Vocabulary.parse(words))


@cache
def _loaded(path: str | None) -> tuple[Model, tuple[str, ...]]:
    return load_with_words(path, Config.load())
