"""The exported JavaScript module, in Node and in Chromium, beside the model that it came from."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import glyphmap
from benchmarks import corpus, gestures
from glyphmap.formats.own import script

_ANSWER_ALL = """async ([address, drawings, options]) => {
  const { recognize } = await import(address);
  const began = performance.now();
  const answers = drawings.map((strokes) => recognize(strokes, options));
  return [answers, (performance.now() - began) / drawings.length];
}"""


def in_node(code, drawings, options):
    """The answers, and the milliseconds for each."""
    with tempfile.TemporaryDirectory() as folder:
        module = Path(folder, "model.mjs")
        module.write_bytes(code)
        task = f"""const given = JSON.parse(require("fs").readFileSync(0));
        ({_ANSWER_ALL})(given).then((result) => console.log(JSON.stringify(result)));"""
        given = json.dumps([module.as_uri(), drawings, options])
        return json.loads(subprocess.check_output(["node", "-e", task], input=given, text=True))


def in_page(page, code, drawings, options):
    as_address = "(code) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))"
    given = json.dumps([page.evaluate(as_address, code.decode()), drawings, options])
    return page.evaluate(f"(given) => ({_ANSWER_ALL})(JSON.parse(given))", given)


def in_chromium(*task):
    from playwright.sync_api import sync_playwright

    from tests.browser.driving import launch

    with sync_playwright() as driver:
        return in_page(launch(driver).new_page(), *task)


def javascript(folder):
    taught, tested = next(gestures.with_reversals(folder, 10))
    own = glyphmap.train(taught)
    yield "kilobytes for 20 gestures", len(script.write(own).data) / 1000
    yield "kilobytes for the starter", len(script.write(glyphmap.load()).data) / 1000
    for name, model, samples in (
        ("capitals", glyphmap.load(), corpus.load(folder, "upper-test")),
        ("gestures", own, tested),
    ):
        drawings = [sample.glyph.to_lists() for sample in samples]
        began = time.perf_counter()
        wanted = [model.recognize(strokes).label for strokes in drawings]
        in_python = 1000 * (time.perf_counter() - began) / len(drawings)
        for place, run in (("Node", in_node), ("Chromium", in_chromium)):
            answers, each = run(script.write(model).data, drawings, {})
            same = [one["label"] == label for one, label in zip(answers, wanted, strict=True)]
            yield f"{name} in {place}: the same label", 100 * np.mean(same)
            yield f"{name} in {place}: milliseconds each", each
            yield f"{name} in {place}: times Python's time", each / in_python
