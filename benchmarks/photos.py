"""Real photographs, test lines photographed in software, and forms, beside RapidOCR."""

import json
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from PIL import Image, ImageOps
from threadpoolctl import threadpool_limits

from benchmarks import camera, corpus, pages, peers, pictures
from benchmarks.paper import text_in


def errors(truths, texts):
    """Of each picture, with blanks ignored, at most 100."""
    return [
        min(pages.error_rate(["".join(truth.split())], ["".join(text.split())]), 100)
        for truth, text in zip(truths, texts, strict=True)
    ]


def real(folder):
    """The right texts, and the files."""
    records = list(map(json.loads, (folder / "photos" / "truth.jsonl").read_text().splitlines()))
    return [r["text"] for r in records], [
        (folder / "photos" / r["file"]).read_bytes() for r in records
    ]


def real_photos(folder):
    truths, files = real(folder)
    for way, texts in (("Glyphmap", map(text_in, files)), ("RapidOCR", peers.rapidocr(files)[0])):
        each = errors(truths, texts)
        yield f"{way}: mean", np.mean(each)
        yield f"{way}: worst", max(each)


def photographed(folder):
    rng = np.random.default_rng(0)
    by_writer = corpus.grouped(corpus.load(folder, "lines-test"), lambda line: line.writer)
    writers = [lines for lines in by_writer.values() if len(lines) >= 4]
    for scene in camera.SCENES:
        notes = [[lines[n] for n in rng.choice(len(lines), 4, replace=False)] for lines in writers]
        truths = ["\n".join(line.label for line in note) for note in notes]
        files = [
            camera.photograph(camera.stacked([line.glyph.strokes for line in note]), scene, rng)
            for note in notes
        ]
        yield scene, np.mean(errors(truths, map(text_in, files)))
        yield f"{scene}, RapidOCR", np.mean(errors(truths, peers.rapidocr(files)[0]))


def form_layouts(folder):
    """Each layout's right texts and pictures, one for each test writer."""
    rng = np.random.default_rng(0)
    writers = corpus.hands(folder, ("upper", "digits"), "FRESHBAD0123456789", rng)

    def note(write, number, degrees):
        lines = ["FRESH BREAD", number]
        image = pictures.render(pages.compose(lines, write, rng, 60), pen=4)
        return "\n".join(lines), pictures.saved(image.rotate(degrees, expand=True))

    layouts = {
        "boxes": lambda write, number: (number, camera.in_cells(list(map(write, number)), rng)),
        "separate boxes": lambda write, number: (
            number,
            camera.in_cells(list(map(write, number)), rng, apart=12),
        ),
        "a comb": lambda write, number: (
            number,
            camera.in_cells(list(map(write, number)), rng, comb=True),
        ),
        "underlined": lambda write, _: (
            "FRESH BREAD",
            camera.underlined("FRESH BREAD", write, rng),
        ),
        "touching digits": lambda write, number: (
            number,
            camera.touching(list(map(write, number))),
        ),
        "sideways": lambda write, number: note(write, number, 90),
        "upside down": lambda write, number: note(write, number, 180),
    }
    for name, make in layouts.items():
        made = [make(write, "".join(rng.choice(list("0123456789"), 6))) for write in writers]
        yield name, *zip(*made, strict=True)


def forms(folder):
    for name, truths, files in form_layouts(folder):
        yield name, pages.error_rate(truths, map(text_in, files))
        yield f"{name}, RapidOCR", pages.error_rate(truths, peers.rapidocr(files)[0])


def full_page_photo(folder):
    """The text, and a JPEG of 12 megapixels."""
    lines = corpus.load(folder, "lines-test")[::11]
    strokes = camera.stacked([line.glyph.strokes for line in lines], height=110)
    sheet = ImageOps.pad(pictures.render(strokes, pen=6, margin=150), (3000, 4000), color=255)
    lit = np.asarray(sheet) * np.linspace(0.6, 0.8, 3000) + np.random.default_rng(0).normal(
        35, 4, (4000, 3000)
    )
    photo = pictures.saved(
        Image.fromarray(lit.clip(0, 255).astype(np.uint8)).convert("RGB"), "JPEG"
    )
    return "\n".join(line.label for line in lines), photo


def full_page(folder):
    truth, photo = full_page_photo(folder)
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        text, seconds, megabytes = fresh.submit(_read_alone, photo).result()
    (peer,), peer_seconds = peers.rapidocr([photo])
    yield "characters on 12 megapixels", len(truth)
    yield from zip(("error", "error, RapidOCR"), errors([truth] * 2, [text, peer]), strict=True)
    yield "seconds", seconds
    yield "times RapidOCR's time", seconds / peer_seconds
    yield "peak megabytes", megabytes


def _read_alone(photo):
    with threadpool_limits(1):
        text_in(pictures.saved(pictures.render([[[0, 0], [0, 100], [60, 100]]])))
        began = time.process_time()
        return text_in(photo), time.process_time() - began, peers.peak_megabytes()
