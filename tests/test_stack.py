"""`glyphmap read` on many pages."""

import json
import os
import pickle
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import glyphmap
from benchmarks.pictures import render, saved
from benchmarks.server import children_of, wait_for
from glyphmap.formats.shared.bundles import zipped
from glyphmap.formats.writing import write_folder
from glyphmap.reading.readers import reader_for
from tests.formats.output import pdfs
from tests.formats.own.test_models import FIXTURES
from tests.support import CASES, need, page_of
from tests.test_cli import run


@pytest.fixture(autouse=True)
def _in_a_folder_with_pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.png").write_bytes(saved(render(page_of("RED HEN"))))
    Path("b.pdf").write_bytes((CASES / "two-pages.pdf").read_bytes())
    Path("c.json").write_text(json.dumps(page_of("BOX")))


def texts_in(path):
    return [" ".join(text for text, _ in page) for page in pdfs.by_poppler(Path(path).read_bytes())]


def test_one_pdf_has_all_the_pages_and_a_bad_file_costs_only_itself():
    Path("blank.png").write_bytes(saved(Image.new("L", (300, 400), 255)))
    Path("cut.png").write_bytes(Path("a.png").read_bytes()[:200])
    result = run("read a.png cut.png b.pdf lost.jpg blank.png c.json --format pdf --out all", 1)
    assert texts_in("all") == ["RED HEN", "FRESH BREAD", "482536", "", "BOX"]
    assert "cut.png: the picture is damaged" in result.stderr
    assert "lost.jpg: no such file" in result.stderr


def test_pages_are_counted_through_the_files_and_out_takes_any_format():
    assert run("read a.png b.pdf c.json --pages 1,3-").stdout == "RED HEN\n482536\nBOX\n"
    assert run("read b.pdf --pages 2-9 --out o.json").stdout == ""
    assert [line["page"] for line in json.loads(Path("o.json").read_text())["lines"]] == [1]
    run("read b.pdf --pages 2 --out o.pdf")
    run("read b.pdf --pages 2 --out o.hocr")
    assert texts_in("o.pdf") == ["482536"]
    assert ">482536</span>" in Path("o.hocr").read_text()


@pytest.mark.parametrize(
    ("given", "suffix"), [("box", "png"), ("box", "json"), ("box.zip", "json")]
)
def test_the_pages_of_a_folder_or_zip_come_in_the_order_of_their_numbers(given, suffix):
    names = ["9/page", "9/page-2", "9/Page-3", "9/page-10", "10/page-1"]
    words = ["RED", "HEN", "BOX", "FRESH", "BREAD"]
    files = {
        f"{name}.{suffix}": saved(render(page)) if suffix == "png" else json.dumps(page).encode()
        for name, page in sorted(zip(names, map(page_of, words), strict=True))
    }
    write_folder(Path("box"), files)
    Path("box.zip").write_bytes(zipped(files))
    assert run(f"read {given}").stdout.split() == words


def test_an_old_reading_in_a_pdf_is_replaced_unless_it_is_to_be_kept():
    Path("old.pdf").write_bytes((CASES / "pages/stale-layer.pdf").read_bytes())
    assert "old.pdf: Replaced the old invisible text" in run("read old.pdf --out new.pdf").stderr
    run("read old.pdf --keep-invisible-text --out kept.pdf")
    assert texts_in("new.pdf") + texts_in("kept.pdf") == ["FRESH", "xqzv wkpj mmmm"]


def test_only_the_chosen_pages_count_towards_the_limit():
    assert run("read b.pdf --pages 1", env={"GLYPHMAP_MAX_PAGES": "1"}).stdout == "FRESH BREAD\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("b.pdf --pages 3 --out c.json", "no page 3, only 2 pages"),
        ("b.pdf --pages 2-1 --out c.json", "pages must look like 3-7"),
        ("b.pdf --pages 0 --out c.json", "pages must look like 3-7"),
        ("lost.png --out c.json --format pdf", "no such file"),
        ("a.png c.json --out c.json", "also an input"),
    ],
)
def test_a_refusal_leaves_the_output_file_as_it_was(words, cause):
    assert cause in run(f"read {words}", 1).stderr
    assert json.loads(Path("c.json").read_text()) == page_of("BOX")


def test_a_long_stack_keeps_its_order_on_several_cores_and_shows_a_bar_on_a_terminal():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "glyphmap", "read", *["b.pdf", "a.png"] * 2]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True)
    assert result.stdout.decode() == "FRESH BREAD\n\f482536\nRED HEN\n" * 2
    assert b"100%" in os.read(screen, 10_000)
    for end in (screen, terminal):
        os.close(end)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, check=False)
    return state.stdout.strip()[:1] not in (b"", b"Z")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_workers_end_when_the_command_is_killed(how):
    need(os.cpu_count() > 1, "one core reads without workers")
    command = [sys.executable, "-m", "glyphmap", "read", *["a.png"] * 200]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as reading:
        reading.stdout.readline()
        workers = children_of(reading.pid)
        reading.send_signal(how)
    try:
        assert len(workers) > 1
        wait_for(lambda: not any(map(is_running, workers)), 30)
    finally:
        for worker in filter(is_running, workers):
            os.kill(worker, signal.SIGKILL)


def test_a_reader_can_be_sent_to_another_process_where_there_is_no_fork():
    reader = reader_for(glyphmap.load(FIXTURES / "model-2.npz"), language="de")
    assert pickle.loads(pickle.dumps(reader)).repertoire.labels == reader.repertoire.labels
