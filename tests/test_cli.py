import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

import glyphmap
from benchmarks.pictures import render, saved
from benchmarks.server import Client
from glyphmap.cli import main
from glyphmap.formats.own import jsonl, workspace_file
from glyphmap.formats.shared.contents import KeptModel
from glyphmap.recognition.methods import METHODS
from glyphmap.workspace.database import FILE_NAME, Database, sqlite_url
from tests.support import HOUSE, ODD_LINES, alphabet, font, in_odd_hand, line_of, page_of, written


@pytest.fixture(autouse=True)
def _in_a_folder_with_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hand.jsonl").write_bytes(jsonl.write(alphabet("LTX")).data)


def run(command, status=0, **options):
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result


def test_recognize_prints_a_label_or_an_answer_a_line_in_input_order():
    Path("k.png").write_bytes(saved(render(written("K"))))
    assert run("recognize k.png hand.jsonl --only upper").stdout == "\n".join("KLLLTTTXXX") + "\n"
    piped = run("recognize - --json --label X", input=Path("hand.jsonl").read_bytes())
    assert [json.loads(line)["label"] for line in piped.stdout.splitlines()] == ["X"] * 9


def test_read_prints_each_text():
    Path("note.json").write_text(json.dumps({"strokes": page_of("ROOM 205", "OPEN")}))
    Path("note.jpg").write_bytes(saved(render(page_of("BREAD")), "JPEG"))
    assert run("read note.json note.jpg").stdout == "ROOM 205\nOPEN\nBREAD\n"
    assert len(json.loads(run("read note.jpg --json").stdout)["characters"]) == 5


def test_adapt_and_evaluate_take_records_and_pictures_with_their_texts_beside_them():
    Path("scans").mkdir()
    for name, text in zip(("a.png", "b.bin.png"), ODD_LINES, strict=False):
        Path("scans", name).write_bytes(saved(render(in_odd_hand(text))))
        Path("scans", f"{name[0]}.gt.txt").write_text(f"{text}\r\n", "utf-16")
    Path("scans/untold.png").write_bytes(saved(render(line_of("no text"))))
    Path("pen.jsonl").write_text(
        json.dumps({"label": "we had tea", "strokes": in_odd_hand("we had tea")})
    )
    told = run("adapt scans pen.jsonl --out hand.npz").stderr
    assert "Left out 1 file with no NAME.gt.txt: untold.png" in told
    assert "from 3 lines" in told
    untaught, taught = (
        json.loads(run(f"evaluate --text --json scans/a.png scans/b.bin.png {model}").stdout)
        for model in ("", "--model hand.npz")
    )
    assert (taught["total"], taught["character_error"]) == (2, 0)
    assert untaught["character_error"] > 0
    assert "NAME.gt.txt" in run("adapt scans/untold.png --out other.npz", 1).stderr


@pytest.mark.parametrize(("command", "answer"), [("read", "K\nK"), ("recognize", "K\n\n\nK")])
def test_a_bad_file_fails_the_command_but_not_the_rest_of_its_batch(command, answer):
    Path("k.png").write_bytes(saved(render(written("K"))))
    Path("blank.png").write_bytes(saved(Image.new("L", (99, 99), 255)))
    words = f"{command} k.png blank.png missing.png k.png --only upper"
    plain = run(words, 1)
    assert plain.stdout == answer + "\n"
    assert "blank.png: there is no ink" in plain.stderr
    rows = list(map(json.loads, run(f"{words} --json", 1).stdout.splitlines()))
    assert [row.get("file") for row in rows if "error" in row] == ["blank.png", "missing.png"]
    assert len(rows) == 4


def test_a_backup_says_what_it_replaces_and_a_failed_one_leaves_the_old_file(monkeypatch):
    Path("store").mkdir()
    Database.open(sqlite_url(Path("store", FILE_NAME))).close()
    assert "replaces" not in run("backup --data store --out copy").stderr
    assert "replaces the file that was there" in run("backup --data store --out copy").stderr
    before = Path("copy").read_bytes()

    def fill_disk(*_tables):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("glyphmap.workspace.admin._copy_table", fill_disk)
    assert "no space left" in run("backup --data store --out copy", 1).stderr
    assert Path("copy").read_bytes() == before


def test_read_takes_a_language_a_vocabulary_and_a_format():
    Path("note.json").write_text(json.dumps({"strokes": line_of("grüße Zoë")}))
    Path("words.txt").write_text(" Anna \r\n\r\nZoë\r\n", "utf-16")
    command = "read note.json --language de --vocabulary words.txt"
    assert run(command).stdout == "grüße Zoë\n"
    assert run(f"{command} --format json").stdout == run(f"{command} --json").stdout
    assert ">Zoë</span>" in run(f"{command} --format hocr").stdout
    assert "none.txt: no such file" in run("read note.json --vocabulary none.txt", 1).stderr
    assert "either --json or --format" in run(f"{command} --json --format hocr", 2).stderr


def test_evaluate_scores_texts_of_any_length():
    line = "THE RED HEN RAN AFTER THE BEAR AND THE MARE"
    records = [{"label": label, "strokes": page_of(line)} for label in (line, line[:-1] + "K")]
    Path("lines.json").write_text(json.dumps(records))
    result = json.loads(run("evaluate lines.json --text --json").stdout)
    assert result == {"total": 2, "character_error": 1 / 86, "word_error": 1 / 20}
    assert run("evaluate lines.json --text").stdout.startswith("1.2% character error and 5.0% word")
    Path("bare.json").write_text(json.dumps({"strokes": page_of("HI")}))
    assert "line 1: to be scored" in run("evaluate bare.json --text", 1).stderr


@pytest.mark.parametrize("old", ["old.glyphmap", "old.npz"])
def test_samples_joined_to_a_trained_map_answer_at_once(old):
    run("train hand.jsonl --out old.npz")
    trained = KeptModel(glyphmap.load("old.npz"), trained_on=9)
    Path("old.glyphmap").write_bytes(workspace_file.write(alphabet("LTX"), [trained]).data)
    Path("new.jsonl").write_text(json.dumps({"label": "house", "strokes": HOUSE}))
    for files in (
        f"new.jsonl {old}",
        f"{old} new.jsonl",
        f"{old} new.jsonl --label house --label L",
    ):
        run(f"convert {files} --out joined.glyphmap")
        assert run("recognize new.jsonl --model joined.glyphmap").stdout == "house\n"


def test_evaluate_counts_labels_and_confusions():
    result = json.loads(run("evaluate hand.jsonl --label L --label T --json").stdout)
    assert (result["total"], result["correct"], result["accuracy"]) == (9, 6, 6 / 9)
    assert result["labels"]["X"] == {"total": 3, "correct": 0, "accuracy": 0}
    assert sum(mistake["count"] for mistake in result["confusions"]) == 3


@pytest.mark.parametrize("method", METHODS)
def test_each_method_trains_saves_and_evaluates(method):
    assert run(f"train hand.jsonl --out m.npz --method {method}").stdout == ""
    assert glyphmap.load("m.npz").labels == ("L", "T", "X")
    assert run("evaluate hand.jsonl --model m.npz").stdout.startswith("100.0% correct")


def test_a_methods_settings_are_flags():
    run("train hand.jsonl --out m.npz --method receptors --kept 7 --no-scaled")
    assert (len(glyphmap.load("m.npz").lines), glyphmap.load("m.npz").scaled) == (7, False)


def test_ctrl_c_halts_training_and_keeps_the_best_so_far():
    command = "train hand.jsonl --out m.npz --epochs 1000 --neurons 4000"
    code = (
        "import os, signal; from glyphmap.recognition.training import Report; add = Report.add;"
        "Report.add = lambda *args: (add(*args), os.kill(os.getpid(), signal.SIGINT));"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from glyphmap.cli import main; main()"
    )
    result = subprocess.run(
        [sys.executable, "-c", code, *command.split()], capture_output=True, text=True, check=True
    )
    assert "Halted" in result.stderr
    assert glyphmap.load("m.npz").labels == ("L", "T", "X")


def test_sample_dat_is_saved_with_a_warning_and_trains_as_classic():
    assert "lost all finer detail" in run("convert hand.jsonl --out SAMPLE.DAT").stderr
    assert "classic" in run("train SAMPLE.DAT --out m.npz").stderr
    assert run("recognize SAMPLE.DAT --model m.npz").stdout.split() == list("LLLTTTXXX")
    assert "SAMPLE.DAT, line 1: a bare 5×7 grid" in run("recognize SAMPLE.DAT", 1).stderr


@pytest.mark.parametrize("out", ["a.jsonl.gz", "a.inkml", "a.zip", "folder", "a.glyphmap"])
def test_convert_writes_the_format_that_the_name_says(out):
    run(f"convert hand.jsonl --out {out}")
    assert run(f"evaluate {out} --only upper").stdout.startswith("100.0% correct: 9 of 9")


def test_convert_picks_labels_and_writes_real_json_or_standard_output():
    run("convert hand.jsonl --label T --out t.json")
    assert [record["label"] for record in json.loads(Path("t.json").read_text())] == ["T"] * 3
    assert run("convert hand.jsonl --out -").stdout == Path("hand.jsonl").read_text()


def test_a_fonts_capitals_keep_their_feet_on_the_grid():
    grids = dict(
        line.split(":")
        for line in run(f"convert {font()} --only upper --format dat --out -").stdout.split()
    )
    assert [grids[letter][-5:] for letter in "ELZ"] == ["11111"] * 3


def test_a_font_trains_the_chosen_characters():
    assert (
        "lacks 猫" in run(f"train {font()} --out m.npz --only digits --label é --label 猫").stderr
    )
    assert "".join(glyphmap.load("m.npz").labels) == "0123456789é"


def test_compare_gives_a_row_for_each_method():
    rows = [
        json.loads(line)
        for line in run("compare hand.jsonl --drawing hand.jsonl --json").stdout.splitlines()
    ]
    assert [(row["method"], row["total"], row["reads"]) for row in rows] == [
        (m, 3, "L") for m in METHODS
    ]


def test_the_map_is_saved_as_a_picture():
    assert (
        "quantisation error" in run("map hand.jsonl --view hits --width 400 --out map.png").stdout
    )
    with Image.open("map.png") as picture:
        assert picture.size == (400, 480)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("recognize missing.jsonl", "missing.jsonl: no such file"),
        (
            "evaluate hand.jsonl broken.dat",
            'broken.dat, line 2: expected 35 cells after "G:", found 2',
        ),
        ("recognize hand.jsonl --only greek", "unknown label set"),
        ("recognize hand.jsonl --model hand.jsonl", "not a Glyphmap model"),
        ("train --out m.npz", "nothing to train on"),
        ("train hand.jsonl --out m.npz --epochs many", "epochs: input should be a valid integer"),
        ("train hand.jsonl --out nowhere/m.npz", "no such folder"),
        ("train hand.jsonl --out ./hand.jsonl", "would be overwritten"),
        ("convert hand.jsonl --format dat --out hand.jsonl", "would be overwritten"),
        ("convert hand.jsonl --only digits --out a.dat", "no samples to write"),
        ("convert hand.jsonl --out a.docx", "cannot tell the format"),
        ("convert hand.jsonl --out m.npz", "hold no model"),
        ("backup --out copy --data nowhere", "no Glyphmap database"),
        ("restore hand.jsonl --data new", "not a Glyphmap backup"),
        ("serve --data hand.jsonl/data", "chown -R"),
    ],
)
def test_bad_input_exits_with_the_cause_and_no_results(command, cause):
    Path("broken.dat").write_text("\nG:01")
    result = run(command, status=1)
    assert cause in result.stderr
    assert result.stdout == ""
    assert not Path("m.npz").exists()


def test_a_port_in_use_or_a_bad_setting_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert (
            "another --port" in run(f"serve --data data --port {taken.getsockname()[1]}", 1).stderr
        )
    assert (
        "GLYPHMAP_MAX_SAMPLES: input"
        in run("serve --data data", 1, env={"GLYPHMAP_MAX_SAMPLES": "lots"}).stderr
    )


def test_the_operator_backs_up_restores_lists_and_removes(serve):
    with Client(serve().url) as client:
        client.call("POST", "/api/v1/samples", {"label": "house", "strokes": HOUSE})
    run("backup --out copy --data server/data")
    for live in (FILE_NAME, f"{FILE_NAME}-wal"):
        refused = run(f"backup --out server/data/{live} --data server/data", 1)
        assert "the database itself" in refused.stderr
    run("restore copy --data new")
    workspace, _, samples, _ = run("workspaces list --data new").stdout.split("\t")
    assert samples == "1"
    run(f"workspaces remove {workspace} --data new")
    assert run("workspaces list --data new").stdout == ""
