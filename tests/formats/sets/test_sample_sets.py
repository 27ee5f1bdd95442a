"""Sets of samples as other programs save them."""

import gzip
import io
import json

import numpy as np
import pytest
from click.testing import CliRunner

import glyphmap
from benchmarks.datasets import as_idx
from benchmarks.pictures import render, saved
from glyphmap import InputError
from glyphmap.cli import main
from glyphmap.formats.own import jsonl
from glyphmap.formats.sets import dat
from glyphmap.formats.shared.bundles import folder_files, zipped
from glyphmap.limits import DEFAULT_LIMITS, Limits
from tests.formats.test_samples import RIGHT, SAVINGS, contents_of, labels_in
from tests.support import CASES, LETTER_L, alphabet

PICTURE = saved(render(LETTER_L))
PIXELS = np.loadtxt(CASES / "pixels.csv", np.uint8, delimiter=",")[:, 1:]
DIGITS = PIXELS.reshape(3, 28, 28)


def pictures(*names):
    return dict.fromkeys(names, PICTURE)


def labels_and_answers(data, **options):
    samples = contents_of(data, **options).samples()
    answers = glyphmap.load().recognize_many([one.glyph for one in samples], "digits")
    return "".join(one.label for one in samples), "".join(one.label for one in answers)


@pytest.mark.parametrize("name", RIGHT["labels"])
def test_each_case_gives_its_labels_as_a_path_and_as_a_zip_and_says_what_it_understood(name):
    path = CASES / name
    assert [one.label for one in glyphmap.load_samples(path)] == RIGHT["labels"][name]
    files = folder_files(path, DEFAULT_LIMITS) if path.is_dir() else {name: path.read_bytes()}
    assert labels_and_answers(zipped(files)) == ("247", "247")
    result = CliRunner().invoke(main, ["evaluate", str(path), "--only", "digits"])
    assert "3 of 3" in result.stdout
    assert result.stderr.startswith("3 pictures, labels from ")
    assert result.stderr.endswith(": 2, 4, 7.\n")


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["A_01.png", "7 (2).jpg", "B.png", "c copy.png"], ["A", "7", "B", "c"]),
        (["A1.png", "A2.png"], ["A", "A"]),
        (["star_01.png", "left_arrow-2.png", "003_tick.png"], ["star", "left_arrow", "tick"]),
        (["e\u0301_1.png", "-_1.png", "__1.png"], ["é", "-", "_"]),
        (["1_A.png", "2_A.png", "10_t-shirt.png"], ["A", "A", "t-shirt"]),
        (["7_a.png", "7_b.png"], ["7", "7"]),
        ([f"{n}.png" for n in range(10)], [*"0123456789"]),
    ],
)
def test_a_flat_folders_names_are_its_labels(names, labels):
    assert labels_in(zipped(pictures(*names))) == labels


@pytest.mark.parametrize(
    ("names", "doubt"),
    [
        (["IMG_2041.jpg", "DSC0003.jpg"], "a camera's"),
        (["hand_1.png", "hand_2.png"], "all alike"),
        (["WhatsApp Image 2026-01-02 at 10.png", "3fa85f64.png"], "a program's"),
        (["digit_0.png", "letter_A.png"], "end in a letter"),
        (["0_7.png", "1_2.png", "2_1.png"], "serial numbers"),
        ([f"{n}.png" for n in range(1, 11)], "serial numbers"),
        (["001.png", "002.png"], "serial numbers"),
        (["1.png", "2.png", "3.png"], "serial numbers"),
        ([f"{n}_{n % 2}.png" for n in range(12)], "serial numbers"),
    ],
)
def test_names_that_may_not_be_labels_are_taken_only_when_asked(names, doubt):
    data = zipped(pictures(*names))
    with pytest.raises(InputError, match=f"{doubt}.*--labels-from names"):
        labels_in(data)
    assert len(labels_in(data, labels_from="names")) == len(names)
    assert len(contents_of(data, needs_labels=False).records) == len(names)


def test_a_folder_keeps_giving_its_label_with_a_note_if_the_names_might():
    data = zipped(pictures("set/A_01.png", "set/B_01.png"))
    assert labels_in(data) == ["set", "set"]
    assert "look like labels too: A and B" in contents_of(data).notes[-1]
    assert labels_in(data, labels_from="names") == ["A", "B"]
    assert contents_of(zipped(pictures("star/1.png", "star/2.png"))).notes == (
        "2 pictures, labels from their folders: star.",
    )


def test_a_folder_given_by_itself_can_lend_its_own_name(tmp_path):
    (tmp_path / "star").mkdir()
    (tmp_path / "star" / "001.png").write_bytes(PICTURE)
    [sample] = glyphmap.load_samples(tmp_path / "star", labels_from="folders")
    assert sample.label == "star"


LISTED = pictures("set/img/a.png", "set/img/b.png")
TABLES = {
    "plain": "image,label\nimg/a.png,é\nimg/b.png,7\n",
    "Hugging Face": "file_name,writer,label\nimg/a.png,x,é\nimg/b.png,y,7\n",
    "no header": "é,a.png\n7,b.png\n",
    "an empty column": ",a.png,,é\n,b.png,,7.0\n",
    "spaces": "a.jpg é\nb.jpg 7\n",
    "stems": "id,class\na,é\nb,7\n",
    "pandas": ",path,ground truth\n0,./img/a.png,é\n1,./img/b.png,7\n",
    "a spreadsheet": 'Mine, 2026;;\n;;\nDatei;Zeichen;\n"img\\a.png";é;\n;;\nimg\\b.png ; 7;\n',
    "tabs": "sep=\t\nfile\tlabel\nimg/a.png\té\nimg/b.png\t7\n",
    "JSON Lines": '{"file_name": "img/a.png", "label": "é"}\n'
    '{"file_name": "img/b.png", "label": 7}\n',
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_labels_the_pictures_that_it_lists(kind):
    name = "set/metadata.jsonl" if kind == "JSON Lines" else "set/labels.csv"
    assert labels_in(zipped(LISTED | {name: TABLES[kind].encode()})) == ["é", "7"]


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_as_people_save_it_reads_like_a_clean_one(saving):
    table = SAVINGS[saving](TABLES["plain"])
    assert labels_in(zipped(LISTED | {"set/labels.csv": table})) == ["é", "7"]


def test_a_quotation_mark_can_be_a_label():
    for table in (b'a.png\t"\nb.png\t"', b'a.png,""""\nb.png,""""'):
        assert labels_in(zipped(LISTED | {"set/labels.txt": table})) == ['"', '"']


def test_what_a_table_does_not_list_is_left_out_with_a_note():
    contents = contents_of(zipped(LISTED | {"set/t.csv": b"image,label\nimg/a.png,x"}))
    assert contents.notes == (
        "1 picture, labels from t.csv: x.",
        "Left out 1 file not listed in t.csv: set/img/b.png.",
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("image,label\nimg/gone.png,1\nimg/a.png,2", "t.csv, line 2: there is no picture"),
        ("image,label\nimg/a.png,1\nimg/b.png,", "line 3: it has no label"),
        ("image,label\nimg/a.png,\nimg/b.png,1", "line 2: it has no label"),
        ("image,label\nimg/a.png,NaN", "line 2: it has no label"),
        ("image,label\nimg/a.png,1\nimg/a.png,2", "line 3: 'img/a.png' is listed before"),
        ("image,label\nx.png,1", "no row has both a label and a picture"),
        ('image,label\nimg/a.png,"cut', "line 2: not valid CSV"),
        ("image,mine,yours\nimg/a.png,1,2", "any of mine and yours: .*--label-column"),
    ],
)
def test_a_table_that_is_wrong_or_ambiguous_says_so(table, message):
    with pytest.raises(InputError, match=message):
        labels_in(zipped(LISTED | {"set/t.csv": table.encode()}))


@pytest.mark.parametrize(
    "other",
    [
        {"info.csv": b"file,writer\nA/1.png,anna\nB/2.png,bob"},
        {"A/1.svg": b'<svg><path d="M0 0h9" stroke="red"/></svg>', "badge.svg": b"<svg/>"},
        {"confusion.csv": (b"1," * 25 + b"1\n") * 26},
        {"classes.json": b'["A", "B"]', "labels.txt": b"A\nB"},
    ],
)
def test_other_files_beside_sorted_pictures_change_nothing(other):
    assert labels_in(zipped(pictures("A/1.png", "B/2.png") | other)) == ["A", "B"]


def test_a_folder_of_drawings_is_labelled_as_one_of_pictures_is():
    drawing = (CASES / "paths.svg").read_bytes()
    files = {"port/1.svg": drawing, "dock/1.svg": drawing, "info.json": b'{"version": 1}'}
    assert labels_in(zipped(files)) == ["port", "dock"]


def test_a_file_of_labels_that_is_not_understood_is_not_passed_over():
    with pytest.raises(InputError, match=r"labels\.json: expected a table"):
        labels_in(zipped(LISTED | {"set/labels.json": b'{"a.png": "1"}'}))


def test_an_option_chooses_the_column_or_the_folders():
    data = zipped(LISTED | {"set/t.csv": b"image,mine,yours\nimg/a.png,1,2\nimg/b.png,3,4"})
    assert labels_in(data, label_column="Yours") == labels_in(data, label_column="3") == ["2", "4"]
    assert labels_in(data, labels_from="folders") == ["img", "img"]


def csv_of(rows, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def labelled(values=PIXELS):
    return [[label, *row] for label, row in zip((2, 4, 7), values.tolist(), strict=True)]


PIXEL_TABLES = {
    "Kaggle": csv_of([["label", *(f"pixel{n}" for n in range(784))], *labelled()]),
    "the label last": csv_of([*row[1:], row[0]] for row in labelled()),
    "an empty column": csv_of([row[0], "", *row[1:]] for row in labelled()),
    "dark on light": csv_of(labelled(255 - PIXELS)),
    "pandas": csv_of([["", *range(785)], *([n, *row] for n, row in enumerate(labelled()))]),
    "decimal commas": "Ziffern\n\n"
    + csv_of(([float(row[0]), *row[1:]] for row in labelled(PIXELS / 255)), ";").replace(".", ","),
}


@pytest.mark.parametrize("kind", PIXEL_TABLES)
def test_a_table_of_pixels_is_read_with_or_without_a_header(kind):
    assert labels_and_answers(PIXEL_TABLES[kind].encode("utf-8-sig")) == ("247", "247")


def test_the_label_column_is_found_in_a_set_that_is_sorted_by_label():
    rows = ([*PIXELS[0], label] for label in np.repeat([0, 1], 400))
    assert [record.label for record in contents_of(csv_of(rows)).records[::400]] == ["0", "1"]


def test_pixels_without_labels_can_still_be_recognised():
    assert CliRunner().invoke(main, ["recognize", "-"], csv_of(PIXELS)).stdout.count("\n") == 3


IMAGES, LABELS = as_idx(DIGITS), as_idx(np.array([2, 4, 7]))


def test_idx_files_are_paired_by_content_gzipped_or_not_and_count_once():
    files = {"a-images.gz": gzip.compress(IMAGES), "a-images": IMAGES, "a-labels": LABELS}
    more = {
        "b-images": as_idx(DIGITS[::-1]),
        "b-labels.gz": gzip.compress(as_idx(np.array([7, 4, 2]))),
    }
    assert labels_and_answers(zipped(files | more)) == ("247742", "247742")


def test_a_mapping_is_only_for_its_own_set():
    files = {
        "i": IMAGES,
        "l": LABELS,
        "emnist-digits-mapping.txt": b"2 65\n4 66",
        "n": b"2 99\n4 98",
    }
    assert labels_and_answers(zipped(files)) == ("247", "247")


def test_emnists_pictures_are_turned_back_and_its_classes_mapped():
    files = {
        "emnist-x-train-images": as_idx(DIGITS.swapaxes(1, 2)),
        "emnist-x-train-labels": as_idx(np.array([10, 11, 0])),
        "emnist-x-mapping.txt": b"0 55\n10 65 97\n11 66 98\n",
        "emnist-y-mapping.txt": b"0 48\n1 49\n",
    }
    assert labels_and_answers(zipped(files)) == ("AB7", "247")
    assert labels_and_answers(zipped(files), transposed=False)[1] != "247"
    with pytest.raises(InputError, match="need its mapping"):
        labels_in(zipped(dict(list(files.items())[:2])))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (IMAGES, "its labels are in another IDX file"),
        (LABELS, "give the file of pictures too"),
        (zipped({"i": IMAGES[:-5], "l": LABELS}), "file: i: the IDX file is cut off"),
        (zipped({"i": IMAGES, "l": as_idx(np.array([1]))}), "3 pictures, but l has 1 labels"),
        (
            zipped({"i": IMAGES, "l": LABELS, "m": LABELS[:-1] + b"\0"}),
            "both l and m could be its labels",
        ),
        (
            zipped({"a-i": IMAGES, "a-l": LABELS, "b-i": as_idx(DIGITS[::-1])}),
            "b-i: its labels are in another",
        ),
        (csv_of([["id", *range(784)], *labelled()]), "no column of labels"),
        (as_idx(np.ones((11, 5, 5))), "11 pictures; the limit is 10"),
        (csv_of([*labelled(), [1, 2]]), "line 4: expected 785 cells, found 2"),
        (csv_of([*labelled(), [1, *PIXELS[0][:-1], "x"]]), "line 4: pixel 784 must be a number"),
        (csv_of([[0] * 40]), "40 cells are not a label and a square"),
        (csv_of(PIXELS), "no column of labels"),
        (csv_of([*row[:-1], 9] for row in labelled()), "first or last in each row"),
    ],
    ids=range(13),
)
def test_a_bad_set_is_refused_with_the_file_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        labels_in(data, limits=Limits(max_samples=10))


def test_a_command_pairs_the_files_that_it_is_given(tmp_path):
    words = ["train", *map(str, sorted((CASES / "idx").iterdir())), "--out", str(tmp_path / "m")]
    assert CliRunner().invoke(main, words).exit_code == 0
    assert glyphmap.load(tmp_path / "m").labels == ("2", "4", "7")


def test_an_upload_of_several_files_goes_by_content_and_skips_the_rest(user):
    files = {
        "hand.txt": jsonl.write(alphabet("L", 1)).data,
        "grids": dat.write(alphabet("T", 1)).data,
        "more.bin": zipped(pictures("X/1.png")),
        "one.gz": gzip.compress(IMAGES),
        "two": LABELS,
        "README.txt": b"Collected at 10:00, with thanks",
        "dataset_info.json": json.dumps({"version": 1}).encode(),
    }
    parts = [(io.BytesIO(data), name) for name, data in files.items()]
    report = user.post("/api/v1/import", data={"file": parts}).json
    assert [one["label"] for one in user.samples] == [*"LTX247"]
    assert "skipped 2 other files, README.txt and dataset_info.json" in report["notes"][-1]
    user.run(start="blank")
    assert user.get("/api/v1/training").json["traced"] == 1
