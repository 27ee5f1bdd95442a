"""Other recognisers, run on the same data."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

from glyphmap.ink.directions import direction_grids


def fastest(task, repeats=3):
    """The least of a few timings, in seconds."""
    timings = []
    for _ in range(repeats):
        began = time.perf_counter()
        task()
        timings.append(time.perf_counter() - began)
    return min(timings)


def svm(taught, tested):
    """An RBF support vector machine on our features: percent correct, and seconds to predict."""
    from sklearn.svm import SVC  # it would swell every process whose memory is measured

    machine = SVC(C=10).fit(direction_grids([s.glyph for s in taught]), [s.label for s in taught])
    grids = direction_grids([sample.glyph for sample in tested])
    began = time.perf_counter()
    answers = machine.predict(grids)
    return 100 * np.mean(answers == [s.label for s in tested]), time.perf_counter() - began


def zinnia(taught, tested):
    """Percent correct, and seconds for the `zinnia` command to read the tested samples."""
    if not shutil.which("zinnia"):
        raise SystemExit("this part needs Zinnia: apt-get install zinnia-utils")
    # Its labels must be under 16 bytes, so they are numbered.
    numbers = {label: n for n, label in enumerate(sorted({s.label for s in [*taught, *tested]}))}

    def expression(sample):
        strokes = (
            "".join(f"({x:.0f} {y:.0f})" for x, y in stroke) for stroke in sample.glyph.strokes
        )
        body = "".join(f"({stroke})" for stroke in strokes)
        return (
            f"(character (value {numbers[sample.label]})(width 240)(height 240)(strokes {body}))\n"
        )

    with tempfile.TemporaryDirectory() as folder:

        def run(*command):
            return subprocess.run(
                command, cwd=folder, capture_output=True, text=True, check=True
            ).stdout

        for name, samples in (("taught", taught), ("tested", tested)):
            Path(folder, name).write_text("".join(map(expression, samples)))
        run("zinnia_learn", "taught", "model")
        command = ("zinnia", "-n", "1", "-m", "model", "tested")
        answers = re.findall(r"Answer: (\d+)\n(\d+)", run(*command))
        return 100 * sum(a == b for a, b in answers) / len(tested), fastest(lambda: run(*command))


def tesseract(pictures, layout, characters):
    """Its reading of each picture. The layout is its --psm: 6 a block, 8 a word, 10 a character."""
    if not shutil.which("tesseract"):
        raise SystemExit("this part needs Tesseract: apt-get install tesseract-ocr")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.png") for number in range(len(pictures))]
        for path, picture in zip(paths, pictures, strict=True):
            path.write_bytes(picture)
        Path(folder, "list").write_text("\n".join(map(str, paths)))
        limit = ["-c", f"tessedit_char_whitelist={characters}"] if characters else []
        output = subprocess.run(
            ["tesseract", Path(folder, "list"), "stdout", "--psm", str(layout), *limit],
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            capture_output=True,
            text=True,
            check=True,
        ).stdout
    return [re.sub(r"\n+", "\n", page).strip() for page in output.split("\f")[: len(pictures)]]


def rapidocr(pictures, finds_lines=True):
    """Its reading of each picture on one thread, and the seconds that each took on average."""
    steps = {"use_det": finds_lines, "use_cls": finds_lines, "use_rec": True}
    _rapidocr_engine()(pictures[0], **steps)
    began = time.process_time()
    texts = ["\n".join(_rapidocr_engine()(picture, **steps).txts or ()) for picture in pictures]
    return texts, (time.process_time() - began) / len(pictures)


@cache
def _rapidocr_engine():
    try:
        import cv2
        from rapidocr import RapidOCR
    except ImportError:
        raise SystemExit("this part needs RapidOCR: pip install rapidocr onnxruntime") from None
    cv2.setNumThreads(1)
    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    return RapidOCR(params=threads | {"Global.log_level": "error"})


def peak_megabytes(process="self"):
    """From /proc, since getrusage would count a parent's peak."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000
