"""Small stand-ins for the public sources and the fonts, written by the scribe."""

import gzip
import json
import string
from itertools import chain

import numpy as np
import pytest

from benchmarks.pictures import render, saved
from glyphmap.training.line_network import fonts
from glyphmap.training.sources.prepared import Sources
from tests.support import font, line_of

ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout><Page WIDTH="{width}">
<TextLine BASELINE="{baseline}"><Shape><Polygon POINTS="{outline}"/></Shape>
<String CONTENT="written"/><String CONTENT="in ALTO"/></TextLine></Page></Layout></alto>"""
PAGE = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
<Page imageWidth="{width}"><TextLine><Coords points="{outline}"/><Baseline points="{baseline}"/>
<TextEquiv><Unicode>written in PAGE</Unicode></TextEquiv></TextLine></Page></PcGts>"""


def write_pens(path, labels):
    def record(label):
        strokes = [np.array(stroke) for stroke in line_of(label)]
        corner = np.concatenate(strokes).min(axis=0)
        return {
            "label": label,
            "writer": "scribe",
            "strokes": [(s - corner).tolist() for s in strokes],
        }

    path.write_bytes(gzip.compress("\n".join(json.dumps(record(x)) for x in labels).encode()))


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    for name in chain(*fonts.listed().values()):
        (folder / f"{name}-latin-400-normal.woff").symlink_to(font())
    (lines := folder / "lines").mkdir()
    texts = {"0.png": "these stand in", "1.png": "for real lines", "2.png": "not what it says"}
    for name, text in texts.items():
        (lines / name).write_bytes(saved(render(line_of(text))))
    texts["2.png"] = "QUIZ BY MUCH WAX"
    records = (json.dumps({"file": name, "text": text}) for name, text in texts.items())
    (lines / "truth.jsonl").write_text("\n".join(records))
    (pages := folder / "pages").mkdir()
    for name, xml in (("ALTO", ALTO), ("PAGE", PAGE)):
        image = render(line_of(f"written in {name}"))
        (pages / f"{name}.png").write_bytes(saved(image))
        width, height = 2 * image.width, 2 * image.height  # transcribed at twice the size
        outline = f"0,0 {width},0 {width},{height} 0,{height}"
        baseline = f"80,{height - 80} {width - 80},{height - 80}"
        (pages / f"{name}.xml").write_text(
            xml.format(width=width, outline=outline, baseline=baseline)
        )
    write_pens(folder / "characters.jsonl.gz", string.digits + "ABC/")
    write_pens(folder / "words.jsonl.gz", ["apple", "garden", "parted at spaces"])
    return folder


@pytest.fixture(scope="session")
def sources(folder):
    names = ("lines", "pages", "characters.jsonl.gz", "words.jsonl.gz")
    return Sources.prepared([folder / name for name in names], folder / "kept")
