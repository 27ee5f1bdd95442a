import gzip
import io
import json
import unicodedata
import zipfile
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import glyphmap
from benchmarks.pictures import render, saved
from glyphmap import Drawing, InputError, Sample
from glyphmap.formats.own import workspace_file
from glyphmap.formats.reading import read_bytes
from glyphmap.formats.shared.bundles import folder_files, unzipped, zipped
from glyphmap.formats.shared.contents import KeptModel, Wanted
from glyphmap.formats.writing import SAMPLE_WRITERS
from glyphmap.ink.bits import Grid
from glyphmap.limits import DEFAULT_LIMITS, Limits
from glyphmap.recognition.archive import pack
from glyphmap.recognition.labels import parse_label
from glyphmap.recognition.sample import as_cells, crop_of, glyph_record
from tests.ink.test_drawings import any_strokes
from tests.support import AWKWARD_LABELS, CASES, GRID_L, LETTER_L, alphabet, font, sample, written

CELLS = "".join(GRID_L)
RIGHT = json.loads((CASES / "right.json").read_text("utf-8"))
INK_CASES = [CASES / name for name, text in RIGHT["text"].items() if text == "HARBOR"]


def contents_of(data, **options):
    return read_bytes(data.encode() if isinstance(data, str) else data, "file", Wanted(**options))


def records(samples):
    return [(one.label, glyph_record(one.glyph)) for one in samples]


def labels_in(data, **options):
    return [one.label for one in contents_of(data, **options).samples()]


def is_label(text):
    with suppress(InputError):
        return parse_label(text) == text
    return False


labels = st.sampled_from(AWKWARD_LABELS) | st.text(min_size=1, max_size=32).filter(is_label)
drawn = st.lists(st.builds(Sample, labels, any_strokes.map(Drawing.parse)), min_size=1, max_size=4)


@pytest.mark.parametrize(
    "write", [SAMPLE_WRITERS["jsonl"], SAMPLE_WRITERS["inkml"], workspace_file.write]
)
@given(samples=drawn)
def test_strokes_and_labels_survive_a_round_trip(write, samples):
    assert records(contents_of(write(samples).data).samples()) == records(samples)


@given(
    st.lists(
        st.builds(
            Sample,
            (st.characters() | st.sampled_from(":{[< ")).filter(is_label),
            any_strokes.map(Drawing.parse),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_grids_survive_a_round_trip_through_sample_dat(samples):
    samples = [one for one in samples if one.label != "\ufeff" and as_cells(one.glyph).any()]
    assume(samples)
    expected = [Sample(one.label, Grid(as_cells(one.glyph))) for one in samples]
    assert records(contents_of(SAMPLE_WRITERS["dat"](samples).data).samples()) == records(expected)


@given(drawn)
def test_pictures_survive_a_round_trip_under_harmless_names(samples):
    data = SAMPLE_WRITERS["pictures"](samples).data
    pictures = contents_of(data).samples()
    assert [one.label for one in pictures] == [one.label for one in samples]
    assert records(contents_of(SAMPLE_WRITERS["pictures"](pictures).data).samples()) == records(
        pictures
    )
    assert all(name.isascii() and ".." not in name for name in unzipped(data, DEFAULT_LIMITS))


def test_a_format_says_what_it_loses():
    mixed = [sample("A", LETTER_L), sample("house", LETTER_L), Sample("L", Grid.parse(GRID_L))]
    losses = {name: " ".join(write(mixed).losses) for name, write in SAMPLE_WRITERS.items()}
    assert losses["jsonl"] == ""
    assert "1 sample of house" in losses["dat"]
    assert "lost all finer detail" in losses["dat"]
    assert "1 bare grid" in losses["inkml"]
    assert "2 samples lost" in losses["pictures"]


SAVINGS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and spaces": lambda text: ("\n " + text.replace("\n", " \t\n\n  ")).encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("file_format", ["jsonl", "dat", "inkml"])
def test_a_file_as_people_save_it_reads_like_a_clean_one(file_format, saving):
    clean = SAMPLE_WRITERS[file_format]([sample(label, LETTER_L) for label in "é:€A"]).data
    assert records(contents_of(SAVINGS[saving](clean.decode())).samples()) == records(
        contents_of(clean).samples()
    )


def test_json_may_be_one_record_a_list_or_the_apis_reply():
    record = {"label": 7, "writer": "ignored", "strokes": LETTER_L}
    for value, count in ((record, 1), ([record] * 2, 2), ({"samples": [record] * 3}, 3)):
        assert labels_in(json.dumps(value, indent=2)) == ["7"] * count


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (f"A:{CELLS}\n\nG:{CELLS[1:]}", 'file, line 3: expected 35 cells after "G:", found 34'),
        (f"A:{CELLS[1:]}2", "line 1: expected only 0 and 1"),
        (f"AB:{CELLS}", "line 1: expected one character"),
        ("A:" + "0" * 35, "line 1: there is no ink"),
        (
            '{"label":"A","strokes":[[[0,0]]]}\n{"label":"B","strokes":[[[0',
            "line 2: not valid JSON",
        ),
        ('\n{"label":"A","strokes":[[[0,NaN]]]}', "line 2: stroke 1, point 1"),
        ('{"strokes":[[[0,0]]]}', "line 1: a sample needs a label"),
        ('{"label":"a\\u0000","strokes":[[[0,0]]]}', "control characters"),
        ('{"label":"\\ud800","strokes":[[[0,0]]]}', "control characters"),
        ('{"strokes":' + "[" * 100_000, "too deeply nested"),
        (" \n", "the file is empty"),
        ("label,x,y\nA,1,2", "nor ink or samples that Glyphmap reads; it begins 'label,x,y'"),
        (b"\x00\x81\xfe binary \x00", "no format that Glyphmap reads"),
        (gzip.compress(b"A:1" * 999)[:25], "cut off"),
        (zipped({"notes.txt": b"hello"}), "no pictures or samples"),
        (zipped({"A/1.png": b"not one"}), "file: A/1.png: this is not a picture"),
        (saved(render(LETTER_L)), "put it in a folder named after it"),
    ],
    ids=range(17),
)
def test_a_broken_file_is_refused_with_its_name_line_and_cause(data, message):
    with pytest.raises(InputError, match=message):
        contents_of(data).samples()


@pytest.mark.parametrize("squeeze", [gzip.compress, lambda data: zipped({"a.jsonl": data})])
def test_unpacking_is_bounded(squeeze):
    with pytest.raises(InputError, match="limit of 1 MB"):
        contents_of(squeeze(b" " * 3_000_000), limits=Limits(max_import_bytes=1_000_000))


def test_records_are_bounded_in_size_and_number():
    line = json.dumps({"label": "A", "strokes": LETTER_L}) + "\n"
    assert len(labels_in(line * 500, limits=Limits(max_json_bytes=200))) == 500
    with pytest.raises(InputError, match=r"line 1: the limit is .* a record"):
        labels_in(json.dumps({"strokes": LETTER_L * 50}), limits=Limits(max_json_bytes=200))
    with pytest.raises(InputError, match="line 3: the limit is 2 samples"):
        labels_in(line * 3, limits=Limits(max_samples=2))


def test_a_zip_from_a_mac_reads_and_no_path_in_it_touches_the_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    picture = saved(render(written("e")))
    litter = dict.fromkeys(["__MACOSX/set/A/._1.png", "set/.DS_Store", "set/A/Thumbs.db"], b"\0\5")
    data = zipped(
        {"set/A/1.PNG": picture, "set/xyz/1.png": picture, "../../B/1.png": picture, **litter}
    )
    # A Mac's names are decomposed UTF-8, without the flag that says so.
    assert labels_in(data.replace(b"set/xyz/", "set/e\u0301/".encode())) == ["A", "é", "B"]
    assert not list(tmp_path.iterdir())


def test_a_font_gives_the_chosen_characters_and_reports_those_it_lacks():
    contents = contents_of(font().read_bytes(), only="digits", labels=("é", "猫", " "))
    assert "".join(one.label for one in contents.samples()) == "0123456789é"
    assert contents.notes == ("file lacks   and 猫.",)


@cache
def sound_files():
    samples = alphabet("AL", 1)
    model = glyphmap.train(samples, method="classic")
    return {
        **{name: write(samples).data for name, write in SAMPLE_WRITERS.items()},
        "model": pack(model),
        "workspace": workspace_file.write(samples, [KeptModel(model)]).data,
        "gzip": gzip.compress(SAMPLE_WRITERS["jsonl"](samples).data),
        **{path.name: path.read_bytes() for path in INK_CASES},
        "notebook": gzip.decompress((CASES / "note.xopp").read_bytes()),
        "pixels.csv": (CASES / "pixels.csv").read_bytes(),
        **{name: zipped(folder_files(CASES / name, DEFAULT_LIMITS)) for name in ("idx", "listed")},
        **{
            kind: zipped({"A/1": saved(render(LETTER_L), kind)})
            for kind in ("PNG", "JPEG", "TIFF", "GIF", "WEBP", "BMP")
        },
    }


def damaged(data, draw):
    start = draw(st.integers(0, len(data) - 1) | st.integers(0, min(200, len(data) - 1)))
    return (
        data[:start]
        + draw(st.binary(max_size=4))
        + data[start + draw(st.sampled_from([0, 1, 4, 40, 10**9])) :]
    )


@pytest.mark.filterwarnings("ignore:::PIL")
@pytest.mark.parametrize("name", ["font", *sound_files()])
@given(st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(name, choices):
    data = font().read_bytes() if name == "font" else sound_files()[name]
    if zipfile.is_zipfile(io.BytesIO(data)) and choices.draw(st.booleans()):
        files = unzipped(data, DEFAULT_LIMITS)
        inner = choices.draw(st.sampled_from(sorted(files)))
        data = zipped(files | {inner: damaged(files[inner], choices.draw)})
    else:
        data = damaged(data, choices.draw)
    try:
        outcome = contents_of(data, labels=("A",))
        assert all(np.isfinite(crop_of(one.glyph(DEFAULT_LIMITS))).all() for one in outcome.records)
        outcome.samples()
    except InputError as error:
        outcome = str(error)
    assert (
        outcome.startswith("file")
        if isinstance(outcome, str)
        else outcome.records or outcome.models
    )


@pytest.mark.parametrize("size", [1001, 1200, 1300, 5000])
@pytest.mark.parametrize("filler", ['"note": "%s"', '"note": [%s0]'])
def test_a_record_past_the_limit_is_called_that_however_far_past_it_is(size, filler):
    def record(length):
        bare = f'{{"label": "L", "strokes": {LETTER_L}, {filler}}}'
        return bare % (" " * (length - len(bare) + 2))

    limits = Limits(max_json_bytes=1000)
    assert labels_in(f"{record(1000)}\n" * 3, limits=limits) == ["L"] * 3
    with pytest.raises(InputError, match=r"line 2: the limit is 0\.001 MB a record"):
        labels_in(f"{record(200)}\n{record(size)}\n{record(200)}", limits=limits)


def test_an_author_is_kept_on_one_line_or_else_left_out_with_a_note():
    authors = ["Ada\tLovelace", "Bo\r\nLi\n", "Cy\u2028D", 7, "", None, "x" * 65, ["Di"], "a\0"]
    records = [{"label": "L", "strokes": [[[0, 0], [0, 9]]], "author": one} for one in authors]
    contents = contents_of("\n".join(map(json.dumps, records)).encode())
    names = ["Ada Lovelace", "Bo Li", "Cy D", "7", *[None] * 5]
    assert [one.author for one in contents.samples()] == names
    [note] = contents.notes
    assert "author of 3 samples" in note
    assert "line 7: a name must have 1 to 64 characters" in note
