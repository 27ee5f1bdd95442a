"""No command writes over what it reads, or reads what it wrote."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.pictures import render, saved
from glyphmap.formats.own import jsonl
from tests.support import CASES, alphabet, page_of
from tests.test_cli import run


@pytest.fixture(autouse=True)
def _in_a_folder_with_scans_and_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scans/old").mkdir(parents=True)
    Path("scans/a.png").write_bytes(saved(render(page_of("RED HEN"))))
    Path("scans/a.gt.txt").write_text("RED HEN")
    Path("scans/old/letter.pdf").write_bytes((CASES / "two-pages.pdf").read_bytes())
    Path("links").mkdir()
    Path("links/one.png").symlink_to("../scans/a.png")
    Path("set").mkdir()
    for name in ("hand.jsonl", "more.txt"):
        Path("set", name).write_bytes(jsonl.write(alphabet("LT")).data)


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "read scans --out scans/old/letter.pdf",
        "read . --out links/../scans/old/letter.pdf",
        "read links --out scans/a.png",
        "read set --out set/more.txt",
        "adapt scans --out scans/a.gt.txt",
        "adapt scans/a.png --out scans/a.gt.txt",
        "convert set --out set/hand.jsonl",
        "train set --out set/hand.jsonl",
        "map scans --out scans/a.png",
    ],
)
def test_an_input_is_not_overwritten_however_it_is_reached(command):
    before = everything()
    assert "also an input" in run(command, 1).stderr
    assert everything() == before


def test_the_file_behind_standard_input_is_not_overwritten():
    before = everything()
    command = [sys.executable, "-m", "glyphmap", "convert", "-", "--out", "set/hand.jsonl"]
    with Path("set/hand.jsonl").open("rb") as piped:
        result = subprocess.run(command, stdin=piped, capture_output=True, check=False)
    assert b"also an input" in result.stderr
    assert everything() == before


@pytest.mark.parametrize(
    "command", ["read links --out links/all.pdf", "convert set --out set/all.jsonl"]
)
def test_a_second_run_does_not_read_the_result_of_the_first(command):
    run(command)
    before = everything()
    assert "old result" in run(command, 1).stderr
    assert everything() == before


@pytest.mark.parametrize(
    "command", ["read links --out links/all.txt", "train set --epochs 2 --out set/model.npz"]
)
def test_a_result_that_is_never_read_from_a_folder_may_be_made_there_again(command):
    run(command)
    result = Path(command.split()[-1])
    first = result.stat().st_ino
    run(command)
    assert result.stat().st_ino != first


def test_what_a_killed_run_had_begun_to_write_is_not_read():
    Path("links/.all.pdf.4711.part").write_bytes(Path("scans/old/letter.pdf").read_bytes())
    assert run("read links").stdout == run("read scans/a.png").stdout


@pytest.mark.parametrize(
    "command",
    [
        "read scans --stages scans/old/stages",
        "read stages/page-1-2-lines.png --stages stages",
        "read links --stages stages",
    ],
)
def test_the_pictures_of_the_stages_neither_replace_an_input_nor_become_one(command):
    Path("stages").mkdir()
    Path("scans/a.png").rename("stages/page-1-2-lines.png")
    Path("scans/a.png").symlink_to("../stages/page-1-2-lines.png")
    before = everything()
    assert "--stages" in run(command, 1).stderr
    assert everything() == before
