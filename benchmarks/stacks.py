"""A stack of real pages to a searchable PDF, by the command and by the Documents page."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from benchmarks import paper, peers
from benchmarks.server import Server, children_of

_WATCH_FRAMES = """() => {
  window.gaps = [];
  const frame = (last) => requestAnimationFrame((now) => (gaps.push(now - last), frame(now)));
  frame(performance.now());
}"""


def stack_of(folder, scratch, count):
    scans = paper.load(folder, "en-pages-test") + paper.load(folder, "fr-pages-test")[:2]
    paths = [Path(scratch, f"{number:03}") for number in range(count)]
    for path, scan in zip(paths, islice(cycle(scans), count), strict=True):
        path.write_bytes(scan.glyph)
    return paths


def _peak_of(process):
    """The most that it or any child of its own takes, while it runs."""
    peak = 0
    while process.poll() is None:
        for pid in (process.pid, *children_of(process.pid)):
            with suppress(OSError, IndexError):
                peak = max(peak, peers.peak_megabytes(pid))
        time.sleep(0.3)
    assert process.returncode == 0
    return peak


def stack_by_command(folder):
    seconds = []
    for count in (10, 100):
        with tempfile.TemporaryDirectory() as scratch:
            command = [
                "-m",
                "glyphmap",
                "read",
                *stack_of(folder, scratch, count),
                "--out",
                f"{scratch}/all.pdf",
            ]
            began = time.perf_counter()
            yield (
                f"{count} pages: a process's peak megabytes",
                _peak_of(subprocess.Popen([sys.executable, *command])),
            )
            seconds.append(time.perf_counter() - began)
        yield f"{count} pages: seconds", seconds[-1]
    yield "100 pages, times 10", seconds[1] / seconds[0]


def stack_in_browser(folder):
    from playwright.sync_api import expect, sync_playwright

    from tests.browser.driving import launch

    with (
        tempfile.TemporaryDirectory() as scratch,
        Server(scratch) as server,
        sync_playwright() as driver,
    ):
        page = launch(driver).new_page()
        page.goto(f"{server.url}/documents")
        began = time.perf_counter()
        page.set_input_files("#files", stack_of(folder, scratch, 100))
        page.locator("#transcript li").first.wait_for()
        yield "100 pages: seconds until the first can be proofread", time.perf_counter() - began
        page.evaluate(_WATCH_FRAMES)
        page.locator("#line-text").press_sequentially("typing while it reads " * 5, delay=100)
        gaps = page.evaluate("gaps")
        yield "milliseconds between frames while typing: 99th percentile", np.percentile(gaps, 99)
        expect(page.locator("#state")).to_have_attribute("data-state", "done", timeout=3_600_000)
        yield "seconds until all are read", time.perf_counter() - began
        with page.expect_download(timeout=600_000):
            page.click("#download-pdf")
        yield "seconds until the PDF is there", time.perf_counter() - began
        yield "a worker's peak megabytes", max(map(peers.peak_megabytes, server.workers))
